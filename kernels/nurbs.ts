// Any spline surface, rational or not, at many places. shared/spline/sampling.ts documents the arrays.
import { doubles, Doubles, Ints } from './heap';
import { double, high, int, low, plus2, setDouble, square } from './memory';

/** One direction of a surface, with the basis functions at the parameter that was asked for last. */
@unmanaged
class Direction {
  degree: i32;
  /** Of control points. */
  count: i32;
  knots: usize;
  /** A row of degree + 1 for the values, and one for each derivative. */
  basis: usize;
  span: i32;
  /** Of the domain. */
  start: f64;
  end: f64;
  t: f64;

  load(degree: i32, count: i32, knots: usize, basis: usize): void {
    this.degree = this.span = degree;
    this.count = count;
    this.knots = knots;
    this.basis = basis;
    this.start = double(knots, degree);
    this.end = double(knots, count);
    this.t = NaN;
  }

  confine(t: f64): f64 {
    return t < this.start ? this.start : t > this.end ? this.end : t;
  }
}

const inU = changetype<Direction>(memory.data(offsetof<Direction>(), 8));
const inV = changetype<Direction>(memory.data(offsetof<Direction>(), 8));
/** w x, w y, w z and w for each control point. */
let net: usize = 0;
/** Those of the curve in v at the last u, as far as one span needs them, and then those of its derivatives in u. */
let column: usize = 0;
let rational = false;

const POINT_BYTES = 32;
/** S, Su, Sv, Suu, Suv and Svv, each with a fourth number for the weight. */
const partials = memory.data(6 * POINT_BYTES, 16);

/** Readies the surface that the other kernels of this file work on. They must all ask for the same order. */
export function loadSurface(
  degreeU: i32,
  degreeV: i32,
  countU: i32,
  countV: i32,
  knotsU: usize,
  knotsV: usize,
  points: usize,
  weights: Doubles,
): void {
  rational = weights.length > 0;
  net = changetype<usize>(doubles(4 * countU * countV + 15 * (degreeV + 1) + 3 * (degreeU + 1)));
  column = net + POINT_BYTES * countU * countV;
  inU.load(degreeU, countU, knotsU, column + 3 * POINT_BYTES * (degreeV + 1));
  inV.load(degreeV, countV, knotsV, inU.basis + 24 * (degreeU + 1));
  for (let i = 0; i < countU * countV; i++) {
    const weight = rational ? weights[i] : 1;
    for (let c = 0; c < 3; c++) setDouble(net, 4 * i + c, weight * double(points, 3 * i + c));
    setDouble(net, 4 * i + 3, weight);
  }
}

/** As `findSpan` in shared/spline/knots.ts. */
function findSpan(d: Direction, t: f64): i32 {
  if (double(d.knots, d.span) <= t && t < double(d.knots, d.span + 1)) return d.span;
  let from = d.degree;
  let to = d.count;
  t = d.confine(t);
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    if (t < double(d.knots, middle) || double(d.knots, middle) === d.end) to = middle;
    else from = middle;
  }
  return from;
}

/** As `basisFunctions` in shared/spline/basis.ts. Derivatives beyond the degree stay zero. */
function moveTo(d: Direction, t: f64, order: i32): void {
  const degree = d.degree;
  const out = d.basis;
  d.span = inline.always(findSpan(d, t));
  d.t = t;
  const above = d.knots + 8 * (d.span + 1);
  setDouble(out, 0, 1);
  for (let level = 1; level <= degree; level++) {
    const branch = degree - level + 1;
    for (let k = min(order, degree); k >= branch; k--) {
      const row = out + 8 * k * (degree + 1);
      const from = k === branch ? out : row;
      let carried = 0.0;
      for (let j = 0; j < level; j++) {
        const slope = (level * double(from, j)) / (double(above, j) - double(above, j - level));
        setDouble(row, j, carried - slope);
        carried = slope;
      }
      setDouble(row, level, carried);
    }
    let carried = 0.0;
    for (let j = 0; j < level; j++) {
      const below = double(above, j - level);
      const rising = double(out, j) * ((t - below) / (double(above, j) - below));
      setDouble(out, j, carried + (double(out, j) - rising));
      carried = rising;
    }
    setDouble(out, level, carried);
  }
}

/** The sum of some points, `stride` bytes apart, times the k-th derivatives of a direction's basis functions. */
function blend(d: Direction, k: i32, points: usize, stride: i32, out: usize): void {
  const width = 8 * (d.degree + 1);
  let xy = f64x2.splat(0);
  let zw = xy;
  for (let at = d.basis + k * width, end = at + width; at < end; at += 8, points += stride) {
    const factor = v128.load64_splat(at);
    xy = plus2(xy, factor, v128.load(points));
    zw = plus2(zw, factor, v128.load(points, 16));
  }
  v128.store(out, xy);
  v128.store(out, zw, 16);
}

/** Takes from partial k the partial `lower` times the weight's partial `other`. */
function reduce(k: i32, lower: i32, other: i32): void {
  const factor = f64x2.splat(-double(partials, 4 * other + 3));
  const at = partials + POINT_BYTES * k;
  v128.store(at, plus2(v128.load(at), factor, v128.load(partials + POINT_BYTES * lower)));
  setDouble(at, 2, double(at, 2) + low(factor) * double(partials, 4 * lower + 2));
}

function divide(k: i32): void {
  const weight = v128.load64_splat(partials, 24);
  const at = partials + POINT_BYTES * k;
  v128.store(at, f64x2.div(v128.load(at), weight));
  setDouble(at, 2, double(at, 2) / high(weight));
}

/** Piegl and Tiller, equations 4.21 to 4.24. */
function applyQuotientRule(order: i32): void {
  divide(0);
  for (let k = 1; k <= 2 && order > 0; k++) {
    reduce(k, 0, k);
    divide(k);
  }
  for (let k = 3; k <= 5 && order > 1; k++) {
    const first = k < 5 ? 1 : 2;
    const second = k < 4 ? 1 : 2;
    reduce(k, first, second);
    reduce(k, second, first);
    reduce(k, 0, k);
    divide(k);
  }
}

/** Fills `partials`. It costs least where u is the same as before. */
function evaluate(order: i32, u: f64, v: f64): void {
  const width = POINT_BYTES * (inV.degree + 1);
  const sameU = inU.t === u;
  const spanV = inV.span;
  if (!sameU) moveTo(inU, u, order);
  if (inV.t !== v) moveTo(inV, v, order);
  if (!sameU || inV.span !== spanV) {
    const stride = POINT_BYTES * inV.count;
    const corner = net + stride * (inU.span - inU.degree) + POINT_BYTES * (inV.span - inV.degree);
    for (let i = 0; i <= order; i++) {
      for (let b = 0; b < width; b += POINT_BYTES)
        inline.always(blend(inU, i, corner + b, stride, column + i * width + b));
    }
  }
  for (let total = 0, out = partials; total <= order; total++) {
    for (let j = 0; j <= total; j++, out += POINT_BYTES)
      inline.always(blend(inV, j, column + (total - j) * width, POINT_BYTES, out));
  }
  if (rational) applyQuotientRule(order);
}

/** The component of Su × Sv that is neither c nor d. */
function crossed(c: i32, d: i32): f64 {
  return (
    double(partials, 4 + c) * double(partials, 8 + d) - double(partials, 4 + d) * double(partials, 8 + c)
  );
}

export function sampleSurface(order: i32, count: i32, uv: usize, out: usize): void {
  const end = partials + (POINT_BYTES * (order + 1) * (order + 2)) / 2;
  for (let i = 0; i < count; i++) {
    evaluate(order, double(uv, 2 * i), double(uv, 2 * i + 1));
    for (let at = partials; at < end; at += POINT_BYTES, out += 24) {
      v128.store(out, v128.load(at));
      setDouble(out, 2, double(at, 2));
    }
  }
}

/**
 * Adds to `sums` the area of some strips and the volume of their cones from `apex`. Each is three numbers: its u, the v
 * at which it ends, and its width. It is cut at `cuts`, and each piece is integrated by `rule`: nodes and weights in turn.
 */
export function integrateStrips(
  cuts: Doubles,
  rule: Doubles,
  apex: usize,
  strips: usize,
  sums: usize,
  from: i32,
  to: i32,
): void {
  for (let strip = strips + 24 * from; strip < strips + 24 * to; strip += 24) {
    const end = double(strip, 1);
    for (let i = 1; i < cuts.length && cuts[i - 1] < end; i++) {
      const half = (min(end, cuts[i]) - cuts[i - 1]) / 2;
      for (let k = 0; k < rule.length; k += 2) {
        evaluate(1, double(strip, 0), cuts[i - 1] + half * (1 + rule[k]));
        const x = inline.always(crossed(1, 2));
        const y = inline.always(crossed(2, 0));
        const z = inline.always(crossed(0, 1));
        const cone =
          x * (double(partials, 0) - double(apex, 0)) +
          y * (double(partials, 1) - double(apex, 1)) +
          z * (double(partials, 2) - double(apex, 2));
        const weight = f64x2.splat(half * rule[k + 1] * double(strip, 2));
        v128.store(sums, plus2(v128.load(sums), weight, f64x2(sqrt(x * x + y * y + z * z), cone / 3)));
      }
    }
  }
}

/** Writes Su × Sv and its squared length, which is zero where it is under the share `singular` of the squared speeds. */
function areaAt(u: f64, v: f64, singular: f64, out: usize): void {
  evaluate(1, inU.confine(u), inV.confine(v));
  const x = inline.always(crossed(1, 2));
  const y = inline.always(crossed(2, 0));
  const z = inline.always(crossed(0, 1));
  const aspect = (inU.end - inU.start) / (inV.end - inV.start);
  const least = singular * (squaredLength(1) * aspect + squaredLength(2) / aspect);
  const squared = x * x + y * y + z * z;
  v128.store(out, f64x2(x, y));
  v128.store(out, f64x2(z, sqrt(squared) > least ? squared : 0), 16);
}

function squaredLength(k: i32): f64 {
  const xy = v128.load(partials + POINT_BYTES * k);
  const z = double(partials, 4 * k + 2);
  return low(xy) * low(xy) + high(xy) * high(xy) + z * z;
}

export function sampleAreas(uv: usize, singular: f64, areas: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) areaAt(double(uv, 2 * i), double(uv, 2 * i + 1), singular, areas + 32 * i);
}

/** Whether two such area elements differ by more than about a share of the larger. Rounding errs toward yes. */
function differ(a: usize, b: usize, share: f64): bool {
  const xy = f64x2.sub(v128.load(a), v128.load(b));
  const z = double(a, 2) - double(b, 2);
  const larger = double(a, 3) > double(b, 3) ? double(a, 3) : double(b, 3);
  return !(low(xy) * low(xy) + high(xy) * high(xy) + z * z < 0.999 * share * share * larger);
}

const centre = memory.data(32, 16);

/** Lists the triangles whose area element is not `steady` among their corners and centre. Vertices count from `first`. */
export function listUnsteady(
  triangles: usize,
  first: i32,
  uv: usize,
  areas: usize,
  singular: f64,
  steady: f64,
  found: usize,
  listed: i32,
  from: i32,
  to: i32,
): i32 {
  for (let t = from; t < to; t++) {
    let sum = f64x2.splat(0);
    for (let k = 0; k < 3; k++)
      sum = f64x2.add(sum, v128.load(uv + 16 * (int(triangles, 3 * t + k) - first)));
    areaAt(low(sum) / 3, high(sum) / 3, singular, centre);
    for (let k = 0, before = areas + 32 * (int(triangles, 3 * t + 2) - first); k < 3; k++) {
      const corner = areas + 32 * (int(triangles, 3 * t + k) - first);
      if (inline.always(differ(corner, before, steady)) || inline.always(differ(corner, centre, steady))) {
        store<i32>(found + 4 * listed++, t);
        break;
      }
      before = corner;
    }
  }
  return listed;
}

/**
 * For some `cells` between the breaks `us` and `vs`, writes the greatest |Suu|, |Suv| and |Svv| on a lattice in each, with
 * the cell scaled to a unit square. The lattice is at the shares `across` and `along` of it.
 */
export function findBends(
  cells: Ints,
  us: Doubles,
  vs: Doubles,
  across: Doubles,
  along: Doubles,
  bends: Doubles,
  from: i32,
  to: i32,
): void {
  for (let place = from; place < to; place++) {
    const cell = cells[place];
    const i = cell / (vs.length - 1);
    const j = cell % (vs.length - 1);
    const du = us[i + 1] - us[i];
    const dv = vs[j + 1] - vs[j];
    for (let s = 0; s < across.length; s++) {
      for (let t = 0; t < along.length; t++) {
        evaluate(2, us[i] + across[s] * du, vs[j] + along[t] * dv);
        for (let k = 0; k < 3; k++) {
          const at = partials + POINT_BYTES * (3 + k);
          const squared = square(double(at, 0)) + square(double(at, 1)) + square(double(at, 2));
          bends[3 * cell + k] = max(bends[3 * cell + k], squared);
        }
      }
    }
    bends[3 * cell] = sqrt(bends[3 * cell]) * (du * du);
    bends[3 * cell + 1] = sqrt(bends[3 * cell + 1]) * du * dv;
    bends[3 * cell + 2] = sqrt(bends[3 * cell + 2]) * (dv * dv);
  }
}
