// One step of shared/fit/surface/correct.ts: the change of a net's unknowns that minimises Σ w ((1 − slide) (n · r)² +
// slide |r|²) and the penalties, where r = S(u, v) − point. That is tangent-plane distance (Wang, Pottmann and Liu 2006).
// It couples x, y and z, so it goes by conjugate gradients, preconditioned by the uncoupled equations. Only the change is
// solved for, in units of the diagonal, so single precision is enough. Points and forces are four floats each.
import { solveSingle } from './banded';
import { BASIS_BYTES, basisAt, countOf, padded, widthOf } from './basis';
import { Doubles, Ints, ints } from './heap';
import { double, high, low, plus2, plus4 } from './memory';

const MOST_ITERATIONS = 10;
/** The share of the squared residual that may be left. */
const CONVERGED = 0.003;
/** An engine optimises a function only between calls, so each call takes this many samples. */
const RUN = 256;

const basisValues = memory.data(BASIS_BYTES, 16);

/** Compressed rows: those of row i are from starts[i] to starts[i + 1]. */
class Rows {
  constructor(
    readonly starts: Ints,
    readonly columns: Ints,
    readonly values: Doubles,
  ) {}
}

export function openRows(starts: Ints, columns: Ints, values: Doubles): Rows {
  return new Rows(starts, columns, values);
}

/**
 * `net` takes the unknowns to the control points. The penalties are the squares of the `fairing`'s rows, four to a row
 * on whole control points, and of the `springs`, on single coordinates. The envelope is the preconditioner's factor.
 */
export function openTangentStep(
  basisU: usize,
  basisV: usize,
  samples: i32,
  net: Rows,
  fairingPoints: Ints,
  fairingValues: Doubles,
  springs: Rows,
  first: Ints,
  offset: usize,
  values: usize,
): TangentStep {
  const tangent = new TangentSprings(basisU, basisV, samples);
  return new TangentStep(tangent, net, fairingPoints, fairingValues, springs, first, offset, values);
}

/** Ties the samples `from` to `to` to the surface for the next step. Their gaps are multiplied by `scale`. */
export function attachSamples(
  step: TangentStep,
  uv: usize,
  weights: usize,
  normals: usize,
  gaps: usize,
  slide: f64,
  scale: f32,
  from: i32,
  to: i32,
): void {
  for (let i = from; i < to; i++) {
    if (double(weights, i) === 0) continue;
    const gap = f32x4.mul(v128.load(gaps + 12 * i), f32x4.splat(scale));
    step.tangent.attach(
      uv + 16 * i,
      double(weights, i),
      slide,
      v128.load(normals + 12 * i),
      gap,
      step.forces,
    );
  }
}

/**
 * Adds `scale` times the step to the flat xyz `unknowns`, and lets the samples go. `pulls` are the forces of the
 * penalties on the control points.
 */
export function takeTangentStep(step: TangentStep, pulls: Doubles, scale: f64, unknowns: Doubles): void {
  step.take(pulls, scale, unknowns);
  step.tangent.count = 0;
}

/** So many zero vectors. */
function vectors(count: i32): usize {
  return changetype<usize>(ints(4 * count));
}

function addScaled(to: usize, factor: f64, vector: v128): void {
  v128.store(to, plus4(v128.load(to), f32x4.splat(<f32>factor), vector));
}

class TangentStep {
  /** On the control points. */
  readonly forces: usize;
  private moves: usize;
  /** On the unknowns. */
  private residual: usize;
  private direction: usize;
  private response: usize;

  constructor(
    readonly tangent: TangentSprings,
    private net: Rows,
    private fairingPoints: Ints,
    private fairingValues: Doubles,
    private springs: Rows,
    private first: Ints,
    private offset: usize,
    private values: usize,
  ) {
    this.forces = vectors(net.starts.length - 1);
    this.moves = vectors(net.starts.length - 1);
    this.residual = vectors(first.length);
    this.direction = vectors(first.length);
    this.response = vectors(first.length);
  }

  take(pulls: Doubles, scale: f64, unknowns: Doubles): void {
    const count = this.first.length;
    const residual = this.residual;
    const direction = this.direction;
    const response = this.response;
    for (let i = 0; i < pulls.length; i++) {
      const at = this.forces + placeOf(i);
      store<f32>(at, load<f32>(at) + <f32>pulls[i]);
    }
    this.contract(residual);
    memory.fill(direction, 0, 16 * count);
    for (let iteration = 0, first = 0.0, previous = Infinity; iteration < MOST_ITERATIONS; iteration++) {
      memory.copy(response, residual, 16 * count);
      solveSingle(count, changetype<usize>(this.first), this.offset, this.values, response);
      const left = innerSingle(residual, response, count);
      if (iteration === 0) first = left;
      if (!(left > CONVERGED * first)) break;
      const kept = f32x4.splat(<f32>(left / previous));
      for (let at = 0; at < 16 * count; at += 16)
        v128.store(direction + at, plus4(v128.load(response + at), kept, v128.load(direction + at)));
      this.respond();
      const length = left / innerSingle(direction, response, count);
      if (!(length > 0 && length < Infinity)) break;
      for (let i = 0; i < 3 * count; i++) unknowns[i] += scale * length * load<f32>(direction + placeOf(i));
      for (let at = 0; at < 16 * count; at += 16) addScaled(residual + at, -length, v128.load(response + at));
      previous = left;
    }
  }

  /** The forces with which all resists a move along the direction. */
  private respond(): void {
    const count = this.tangent.count;
    this.expand();
    for (let from = 0; from < count; from += RUN)
      this.tangent.resist(this.moves, this.forces, from, min(count, from + RUN));
    this.resistBending();
    this.resistStretching();
    this.contract(this.response);
  }

  private expand(): void {
    const net = this.net;
    memory.fill(this.moves, 0, 16 * (net.starts.length - 1));
    for (let point = 0; point < net.starts.length - 1; point++) {
      for (let k = net.starts[point]; k < net.starts[point + 1]; k++)
        addScaled(this.moves + 16 * point, net.values[k], v128.load(this.direction + 16 * net.columns[k]));
    }
  }

  /** Passes the forces on to the unknowns, and leaves them zero. Their fourth floats are rubbish. */
  private contract(out: usize): void {
    const net = this.net;
    memory.fill(out, 0, 16 * this.first.length);
    for (let point = 0; point < net.starts.length - 1; point++) {
      const force = f32x4.replace_lane(v128.load(this.forces + 16 * point), 3, 0);
      for (let k = net.starts[point]; k < net.starts[point + 1]; k++)
        addScaled(out + 16 * net.columns[k], net.values[k], force);
    }
    memory.fill(this.forces, 0, 16 * (net.starts.length - 1));
  }

  private resistBending(): void {
    const points = this.fairingPoints;
    const values = this.fairingValues;
    for (let row = 0; row < points.length; row += 4) {
      let bend = f32x4.splat(0);
      for (let k = row; k < row + 4; k++)
        bend = plus4(bend, f32x4.splat(<f32>values[k]), v128.load(this.moves + 16 * points[k]));
      for (let k = row; k < row + 4; k++) addScaled(this.forces + 16 * points[k], values[k], bend);
    }
  }

  private resistStretching(): void {
    const springs = this.springs;
    for (let row = 0; row < springs.starts.length - 1; row++) {
      let stretch = 0.0;
      for (let k = springs.starts[row]; k < springs.starts[row + 1]; k++)
        stretch += springs.values[k] * load<f32>(this.moves + placeOf(springs.columns[k]));
      for (let k = springs.starts[row]; k < springs.starts[row + 1]; k++) {
        const at = this.forces + placeOf(springs.columns[k]);
        store<f32>(at, load<f32>(at) + <f32>(stretch * springs.values[k]));
      }
    }
  }
}

/** Where a coordinate of flat xyz lies among vectors of four floats. */
function placeOf(coordinate: i32): usize {
  return 4 * (coordinate + <u32>coordinate / 3);
}

/** Summed in double precision, since the squares of small forces would vanish. */
function innerSingle(a: usize, b: usize, count: i32): f64 {
  let sum = f64x2.splat(0);
  for (let at = 0; at < 16 * count; at += 8) {
    sum = plus2(
      sum,
      f64x2.promote_low_f32x4(v128.load64_zero(a + at)),
      f64x2.promote_low_f32x4(v128.load64_zero(b + at)),
    );
  }
  return low(sum) + high(sum);
}

/**
 * Each sample is a record of floats: its normal times √(w (1 − slide)), then w · slide; its basis in u and in v, both
 * padded; and the offset of its first control point.
 */
class TangentSprings {
  count: i32 = 0;
  private widthU: i32;
  private widthV: i32;
  /** In bytes: from a row of the net to the next, and of a record. */
  private stride: i32;
  private bytes: i32;
  private records: usize;

  constructor(
    private basisU: usize,
    private basisV: usize,
    most: i32,
  ) {
    const floats = 5 + padded(widthOf(basisU)) + padded(widthOf(basisV));
    this.widthU = widthOf(basisU);
    this.widthV = widthOf(basisV);
    this.stride = 16 * countOf(basisV);
    this.bytes = 4 * floats;
    this.records = changetype<usize>(ints(floats * most));
  }

  /** Writes the record of a sample, and adds to `forces` those that close its gap. */
  attach(uv: usize, weight: f64, slide: f64, normal: v128, gap: v128, forces: usize): void {
    const record = this.records + this.bytes * this.count++;
    const scaled = f32x4.mul(normal, f32x4.splat(<f32>sqrt(weight * (1 - slide))));
    v128.store(record, f32x4.replace_lane(scaled, 3, <f32>(weight * slide)));
    const widthU = this.widthU;
    const widthV = this.widthV;
    const stride = this.stride;
    const spanU = storeBasis(this.basisU, double(uv, 0), record + 16);
    const spanV = storeBasis(this.basisV, double(uv, 1), record + 16 + 4 * padded(widthU));
    const corner = spanU * stride + 16 * spanV;
    store<i32>(record + this.bytes - 4, corner);
    inline.always(scatter(record, widthU, widthV, stride, gap, forces + corner));
  }

  /** Adds to `forces` those with which the samples `from` to `to` resist `moves` of the control points. */
  resist(moves: usize, forces: usize, from: i32, to: i32): void {
    const widthU = this.widthU;
    const widthV = this.widthV;
    const stride = this.stride;
    const bytes = this.bytes;
    for (
      let record = this.records + bytes * from, end = this.records + bytes * to;
      record < end;
      record += bytes
    ) {
      const corner = load<i32>(record + bytes - 4);
      const move = inline.always(gather(record, widthU, widthV, stride, moves + corner));
      inline.always(scatter(record, widthU, widthV, stride, move, forces + corner));
    }
  }
}

/** Writes the values of a basis as floats, and returns the span. */
function storeBasis(basis: usize, t: f64, out: usize): i32 {
  const span = basisAt(basis, t, basisValues);
  for (let j = 0; j < widthOf(basis); j += 4) {
    const pairs = basisValues + 16 * j;
    const near = f32x4.demote_f64x2_zero(v128.shuffle<f64>(v128.load(pairs), v128.load(pairs, 16), 0, 2));
    const far = f32x4.demote_f64x2_zero(v128.shuffle<f64>(v128.load(pairs, 32), v128.load(pairs, 48), 0, 2));
    v128.store(out + 4 * j, v128.shuffle<f64>(near, far, 0, 2));
  }
  return span;
}

/** How far a sample's foot goes with the `moves` of its control points. */
function gather(record: usize, widthU: i32, widthV: i32, stride: i32, moves: usize): v128 {
  let move = f32x4.splat(0);
  for (let b = 0; b < widthV; b += 4) {
    let p = f32x4.splat(0);
    let q = p;
    let r = p;
    let s = p;
    for (let a = 0, at = moves + 16 * b; a < widthU; a++, at += stride) {
      const inU = v128.load32_splat(record + 4 * a, 16);
      p = plus4(p, inU, v128.load(at));
      q = plus4(q, inU, v128.load(at, 16));
      r = plus4(r, inU, v128.load(at, 32));
      s = plus4(s, inU, v128.load(at, 48));
    }
    const inV = record + 16 + 4 * (padded(widthU) + b);
    move = plus4(plus4(move, p, v128.load32_splat(inV)), q, v128.load32_splat(inV, 4));
    move = plus4(plus4(move, r, v128.load32_splat(inV, 8)), s, v128.load32_splat(inV, 12));
  }
  return move;
}

/** Spreads over a sample's control points the force that an offset from it causes. */
function scatter(record: usize, widthU: i32, widthV: i32, stride: i32, offset: v128, forces: usize): void {
  const normal = v128.load(record);
  const terms = f32x4.mul(normal, offset);
  const along = f32x4.extract_lane(terms, 0) + f32x4.extract_lane(terms, 1) + f32x4.extract_lane(terms, 2);
  const force = plus4(f32x4.mul(offset, v128.load32_splat(record, 12)), normal, f32x4.splat(along));
  for (let b = 0; b < widthV; b += 4) {
    const inV = record + 16 + 4 * (padded(widthU) + b);
    const p = f32x4.mul(force, v128.load32_splat(inV));
    const q = f32x4.mul(force, v128.load32_splat(inV, 4));
    const r = f32x4.mul(force, v128.load32_splat(inV, 8));
    const s = f32x4.mul(force, v128.load32_splat(inV, 12));
    for (let a = 0, at = forces + 16 * b; a < widthU; a++, at += stride) {
      const inU = v128.load32_splat(record + 4 * a, 16);
      v128.store(at, plus4(v128.load(at), inU, p));
      v128.store(at, plus4(v128.load(at, 16), inU, q), 16);
      v128.store(at, plus4(v128.load(at, 32), inU, r), 32);
      v128.store(at, plus4(v128.load(at, 48), inU, s), 48);
    }
  }
}
