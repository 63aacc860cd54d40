// The bicubic surfaces over a layout that are tangent across its smooth seams, as a linear map from free unknowns to
// control points. Along a seam with the curve c, the derivatives into the two patches add up to α c′, where
// α = a (1 − t / h)² on the span of length h at a vertex, with a = 2 cos(the angle of a patch there), and is 0 elsewhere
// (after Peters 2000). A vertex has a point, tangents, and a twist for each patch; where a ≠ 0, these fix the first
// span of each seam, which is a parabola. A seam has only the knots that both its patches have, so that each patch
// can be refined on its own.
import type { Draft } from '../../brep/body';
import { borderLoop } from '../../brep/loops';
import type { Pair } from '../../core/vector';
import type { SparseMatrix } from '../../linalg/sparse';
import { BOUNDARY } from '../../mesh/halfedges';
import { findSpan } from '../../spline/knots';
import type { Surface } from '../../spline/surface';
import { nextSide, patchCount, SECTOR, sectorsByVertex, type Layout } from './layout';

/** For each patch, its distinct knots in u and in v. They run from 0 to 1, and are exact in binary. */
export type Breaks = Pair<number[]>[];

export interface NetworkSpace {
  layout: Layout;
  breaks: Breaks;
  knots: Pair<Float64Array>[];
  /** The control points of all patches are numbered in a row. Those of patch p start at firsts[p]. */
  firsts: Int32Array;
  /** A row for each control point, and a column for each unknown. */
  map: SparseMatrix;
  unknowns: number;
}

/** A linear combination of unknowns. */
interface Form {
  unknowns: number[];
  factors: number[];
}

/** The sum of some forms, each times its factor. */
function combine(factors: ArrayLike<number>, forms: Form[]): Form {
  const total: Form = { unknowns: [], factors: [] };
  for (let i = 0; i < forms.length; i++) {
    if (Math.abs(factors[i]) < 1e-14) continue;
    const form = forms[i];
    for (let k = 0; k < form.unknowns.length; k++) {
      const at = total.unknowns.indexOf(form.unknowns[k]);
      if (at >= 0) total.factors[at] += factors[i] * form.factors[k];
      else {
        total.unknowns.push(form.unknowns[k]);
        total.factors.push(factors[i] * form.factors[k]);
      }
    }
  }
  return total;
}

/** The corner of a patch at the tail of a side: the derivatives along that side, away from it, and by both. */
interface Corner {
  point: Form;
  along: Form;
  across: Form;
  twist: Form;
  /** The a of the seams in its sector. */
  lean: number;
}

/** Every patch needs the breaks 0, ¼, ½, ¾ and 1, so that the two ends of a seam are independent. */
export function spaceOf(layout: Layout, breaks: Breaks): NetworkSpace {
  let unknowns = 0;
  const fresh = (): Form => ({ unknowns: [unknowns++], factors: [1] });
  const corners = cornersOf(layout, fresh);
  const seams = Array.from(layout.twins, (_, h) => seamKnots(layout, breaks, corners, h));
  const knots = breaks.map((own, p): Pair<Float64Array> => {
    const [u, v] = own.map((values, k) => {
      const doubled = new Set([...doubles(seams[4 * p + k]), ...mirrored(doubles(seams[4 * p + k + 2]))]);
      return clamped([...values, ...doubled]);
    });
    return [u, v];
  });
  const sizes = knots.map(([u, v]) => [u.length - 4, v.length - 4]);
  const nets = sizes.map(([countU, countV]) => Array<Form | undefined>(countU * countV).fill(undefined));

  /** Sets the two rows of control points along a side, from the seam's curve and the derivative into the patch. */
  const border = (h: number, curve: Form[], across: Form[] | undefined): void => {
    const [p, k] = [h >> 2, h & 3];
    const [along, from] = [k, k + 1].map((side) =>
      side & 2 ? Float64Array.from(mirrored(knots[p][side & 1])) : knots[p][side & 1],
    );
    const step = from[4] / 3;
    const edge = refined(curve, seams[h], along);
    const slopes = across && refined(across, seams[h], along);
    edge.forEach((point, i) => {
      nets[p][controlIndex(sizes[p], k, i, 0)] = point;
      if (slopes && i >= 2) nets[p][controlIndex(sizes[p], k, i, 1)] = combine([1, step], [point, slopes[i]]);
    });
    const { across: slope, twist } = corners[h];
    nets[p][controlIndex(sizes[p], k, 1, 1)] = combine(
      [1, step, (step * along[4]) / 3],
      [edge[1], slope, twist],
    );
  };

  layout.twins.forEach((twin, h) => {
    if (twin > h) return;
    const count = seams[h].length - 4;
    const smooth = !layout.sharp[h];
    const [start, end] = [corners[h], corners[nextSide(h)]];
    const head = seamEnd(start.point, start.along, seams[h], smooth ? [start, corners[nextSide(twin)]] : []);
    const back = Float64Array.from(mirrored(seams[h]));
    const tail = seamEnd(end.point, end.across, back, smooth ? [end, corners[twin]] : []);
    const curve = [
      ...head,
      ...Array.from({ length: count - head.length - tail.length }, fresh),
      ...tail.reverse(),
    ];
    const middle = smooth ? Array.from({ length: count - 4 }, fresh) : [];
    const across = (side: number, inner: Form[]): Form[] => {
      const [first, last] = [corners[side], corners[nextSide(side)]];
      const [near, far] = [seams[side][4] / 3, (1 - seams[side][count - 1]) / 3];
      const second = combine([1, near], [first.across, first.twist]);
      return [first.across, second, ...inner, combine([1, far], [last.along, last.twist]), last.along];
    };
    border(h, curve, smooth ? across(h, middle) : undefined);
    if (twin === BOUNDARY) return;
    const opposite = middle.map((form) => combine([-1], [form])).reverse();
    border(twin, curve.toReversed(), smooth ? across(twin, opposite) : undefined);
  });

  const firsts = new Int32Array(patchCount(layout) + 1);
  nets.forEach(({ length }, p) => (firsts[p + 1] = firsts[p] + length));
  const starts = new Int32Array(firsts[nets.length] + 1);
  const [columns, values]: number[][] = [[], []];
  let row = 0;
  for (const net of nets) {
    for (const given of net) {
      const form = given ?? fresh();
      for (let k = 0; k < form.unknowns.length; k++) {
        columns.push(form.unknowns[k]);
        values.push(form.factors[k]);
      }
      starts[++row] = columns.length;
    }
  }
  const map = { starts, columns: new Int32Array(columns), values: new Float64Array(values) };
  return { layout, breaks, knots, firsts, map, unknowns };
}

/** For each side, the corner at its tail. The tangents t of a sector obey t[k − 1] + t[k + 1] = a t[k]. */
function cornersOf(layout: Layout, fresh: () => Form): Corner[] {
  const corners: Corner[] = [];
  for (const sectors of sectorsByVertex(layout)) {
    const point = fresh();
    const closed = layout.twins[sectors[0][0]] !== BOUNDARY;
    // The last sector of a ring must end on the first tangent, which a straight one is not free to do.
    const bent = closed ? sectors.findIndex(([h]) => layout.sectors[h] !== SECTOR.straight) + 1 : 0;
    const first = fresh();
    let begin = first;
    [...sectors.slice(bent), ...sectors.slice(0, bent)].forEach((fan, s) => {
      const quarters = layout.sectors[fan[0]];
      const angle = (quarters * Math.PI) / 2 / fan.length;
      const flat = quarters === SECTOR.straight || quarters === SECTOR.whole;
      // The tangent at a quarter turn from the first. A convex sector ends on it, and a reflex one on its opposite.
      const last = closed && s === sectors.length - 1 && !flat;
      const square = last ? combine([quarters === SECTOR.convex ? 1 : -1], [first]) : fresh();
      const tangent = (k: number): Form =>
        combine([Math.cos(k * angle), Math.sin(k * angle)], [begin, square]);
      const lean = quarters === fan.length ? 0 : 2 * Math.cos(angle);
      fan.forEach((h, k) => {
        const twist = k > 0 && lean === 0 ? combine([-1], [corners[fan[k - 1]].twist]) : fresh();
        corners[h] = { point, along: tangent(k), across: tangent(k + 1), twist, lean };
      });
      begin = tangent(fan.length);
    });
  }
  return corners;
}

/** The knots of the seam of a side, in its direction. One is doubled where α ends, since α is only C¹ there. */
function seamKnots({ twins, sharp }: Layout, breaks: Breaks, corners: Corner[], h: number): Float64Array {
  const breaksAlong = (side: number): number[] => {
    const own = breaks[side >> 2][side & 1];
    return side & 2 ? mirrored(own) : own;
  };
  const other = twins[h] === BOUNDARY ? undefined : new Set(mirrored(breaksAlong(twins[h])));
  const shared = breaksAlong(h).filter((t) => other?.has(t) ?? true);
  const leans = (side: number): boolean => !sharp[h] && corners[side].lean !== 0;
  return clamped([
    ...shared,
    ...(leans(h) ? [shared[1]] : []),
    ...(leans(nextSide(h)) ? [shared.at(-2)!] : []),
  ]);
}

/** The control points of a seam's curve that its vertex fixes, given the corners on both sides of a smooth one. */
function seamEnd(point: Form, tangent: Form, knots: Float64Array, [left, right]: Corner[]): Form[] {
  const h = knots[4];
  const second = combine([1, h / 3], [point, tangent]);
  if (!left?.lean) return [point, second];
  // The derivative at the end of the parabola, from the derivative of the condition at the vertex.
  const slope = combine([3, h / left.lean, h / left.lean], [tangent, left.twist, right.twist]);
  const joint = combine([1, h / 2, h / 2], [point, tangent, slope]);
  return [
    point,
    second,
    combine([1, -h / 3], [joint, slope]),
    combine([1, (knots[6] - h) / 3], [joint, slope]),
  ];
}

/** The coefficients of a cubic spline on finer knots, each a blossom of it (Cohen, Lyche and Riesenfeld 1980). */
function refined(coefficients: Form[], knots: Float64Array, finer: Float64Array): Form[] {
  if (finer.length === knots.length) return coefficients;
  const forms: Form[] = [];
  const shares = new Float64Array(4);
  for (let i = 0; i < finer.length - 4; i++) {
    const span = findSpan(knots, 3, finer[i]);
    shares.fill(0)[0] = 1;
    for (let level = 1; level <= 3; level++) {
      for (let j = level - 1; j >= 0; j--) {
        const low = knots[span + j + 1 - level];
        const rising = (shares[j] * (finer[i + level] - low)) / (knots[span + j + 1] - low);
        shares[j] -= rising;
        shares[j + 1] += rising;
      }
    }
    forms.push(combine(shares, coefficients.slice(span - 3, span + 1)));
  }
  return forms;
}

const mirrored = (values: ArrayLike<number>): number[] =>
  Array.from(values)
    .map((t) => 1 - t)
    .reverse();
const clamped = (breaks: number[]): Float64Array => Float64Array.of(0, 0, 0, ...breaks, 1, 1, 1).sort();
const doubles = (knots: Float64Array): number[] =>
  [...knots].filter((t, i) => t > 0 && t < 1 && t === knots[i + 1]);

/** The number within its patch of the control point that is i along side k, and j away from it. */
export function controlIndex(size: readonly number[], k: number, i: number, j: number): number {
  const [u, v] = k & 1 ? [j, i] : [i, j];
  return (k === 1 || k === 2 ? size[0] - 1 - u : u) * size[1] + (k & 2 ? size[1] - 1 - v : v);
}

/** The patches, given all their control points. */
export function surfacesOf({ knots, firsts }: NetworkSpace, control: Float64Array): Surface[] {
  return knots.map((pair, p) => ({
    degree: [3, 3],
    knots: pair,
    points: control.slice(3 * firsts[p], 3 * firsts[p + 1]),
    closed: [false, false],
  }));
}

/** How the patches meet. An edge has the number and the direction of the greater of its half-edges. */
export function networkDraft({ twins }: Layout, patches: readonly { surface: Surface }[]): Draft {
  return {
    faces: patches.map(({ surface }, source) => {
      const sides = [0, 1, 2, 3].map((k) => 4 * source + k);
      const edges = sides.map((h) => Math.max(h, twins[h]));
      const opposed = sides.map((h, k) => k >= 2 === (edges[k] === h));
      return { surface, reversed: false, loops: [borderLoop(surface, edges, opposed)], source };
    }),
  };
}
