import type { AlmostBlockDiagonal } from '../linalg/almost-block-diagonal';
import { basisFunctions } from '../spline/basis';
import { clampedKnots, controlCount, evenBreaks, periodicKnots } from '../spline/knots';
import type { Conditions } from './data';
import type { KnotPlacement } from './options';

/** The splines among which a solution is sought. An open spline is found as a clamped one, and unclamped after. */
export interface Space {
  degree: number;
  knots: Float64Array;
  closed: boolean;
  /** Added to every site. A seam must lie on a knot, so where the first point does not, it comes this much later. */
  shift: number;
}

/** The space on `breaks`, which span a range of length one that starts at or just before 0. */
export function spaceOn(breaks: Float64Array, degree: number, closed: boolean): Space {
  const shift = 0 - breaks[0];
  const moved = shift > 0 ? breaks.map((at, i) => (i === breaks.length - 1 ? 1 : at + shift)) : breaks;
  return { degree, closed, shift, knots: (closed ? periodicKnots : clampedKnots)(moved, degree) };
}

/** A space with one control point for each site. A site is listed twice where it has a tangent. */
export function spaceFor(sites: Float64Array, degree: number, closed: boolean, rule: KnotPlacement): Space {
  if (rule === 'average')
    return spaceOn((closed ? ringBreaks : averageBreaks)(sites, degree), degree, closed);
  const breaks = evenBreaks(closed ? sites.length : sites.length - degree);
  // A B-spline of even degree peaks in the middle of a span, and that is where its point belongs.
  const offset = closed && degree % 2 === 0 ? breaks[1] / 2 : 0;
  return spaceOn(
    breaks.map((at) => at - offset),
    degree,
    closed,
  );
}

/** Each inner knot is the mean of `degree` sites, which always gives a solvable system (Piegl and Tiller, 9.8). */
function averageBreaks(sites: Float64Array, degree: number): Float64Array {
  const breaks = new Float64Array(sites.length - degree + 1);
  breaks[breaks.length - 1] = 1;
  for (let j = 1; j < breaks.length - 1; j++) {
    let total = 0;
    for (let k = 0; k < degree; k++) total += sites[j + k];
    breaks[j] = total / degree;
  }
  return breaks;
}

/**
 * Knots on the sites for an odd degree, and midway between them for an even one, where the former can be singular.
 * A site with a tangent gets a knot on either side, since a double knot would cost a continuous derivative.
 */
function ringBreaks(sites: Float64Array, degree: number): Float64Array {
  const count = sites.length;
  const breaks = new Float64Array(count + 1);
  const startsDouble = sites[1] === 0;
  const wrapped = sites[count - 1] - 1;
  for (let i = 0; i < count; i++) {
    const before = i > 0 ? sites[i - 1] : wrapped;
    const after = i + 1 < count ? sites[i + 1] : 1;
    const here = sites[i];
    if (degree % 2 === 0) breaks[i] = (here + (startsDouble ? after : before)) / 2;
    else breaks[i] = here === before || here === after ? (before + here + after) / 3 : here;
    if (i === 0) breaks[count] = breaks[0] + 1;
  }
  return breaks;
}

/** The matrix that takes distinct control points to the conditions' targets. The sites must not fall. */
export function collocate(space: Space, { sites, steps }: Omit<Conditions, 'targets'>): AlmostBlockDiagonal {
  const { degree, knots, closed, shift } = space;
  const width = degree + 1;
  const columns = controlCount(knots, degree) - (closed ? degree : 0);
  const first = new Int32Array(sites.length);
  const values = new Float64Array(sites.length * width);
  const basis = new Float64Array(2 * width);
  fillValues(space, sites, first, values);
  for (const [i, step] of steps) {
    basisFunctions(knots, degree, first[i] + degree, sites[i] + shift, 1, basis);
    for (let k = 0; k < width; k++) values[i * width + k] = step * basis[width + k];
  }
  return { columns, cyclic: closed, width, first, values };
}

function fillValues(
  { degree, knots, shift }: Space,
  sites: Float64Array,
  first: Int32Array,
  values: Float64Array,
): void {
  const width = degree + 1;
  const lastSpan = controlCount(knots, degree) - 1;
  const basis = new Float64Array(width);
  for (let i = 0, span = degree; i < sites.length; i++) {
    const t = sites[i] + shift;
    while (span < lastSpan && knots[span + 1] <= t) span++;
    first[i] = span - degree;
    if (degree === 3) cubicBasis(knots, span, t, values, i * width);
    else {
      basisFunctions(knots, degree, span, t, 0, basis);
      values.set(basis, i * width);
    }
  }
}

/** The values of `basisFunctions` for the usual degree, to the bit, with its loops unrolled. */
function cubicBasis(knots: Float64Array, span: number, t: number, out: Float64Array, at: number): void {
  const low1 = knots[span];
  const low2 = knots[span - 1];
  const low3 = knots[span - 2];
  const high1 = knots[span + 1];
  const high2 = knots[span + 2];
  const linear = (t - low1) / (high1 - low1);
  const rising = (1 - linear) * ((t - low2) / (high1 - low2));
  const right = linear * ((t - low1) / (high2 - low1));
  const left = 1 - linear - rising;
  const middle = rising + (linear - right);
  const fromLeft = left * ((t - low3) / (high1 - low3));
  const fromMiddle = middle * ((t - low2) / (high2 - low2));
  const fromRight = right * ((t - low1) / (knots[span + 3] - low1));
  out[at] = left - fromLeft;
  out[at + 1] = fromLeft + (middle - fromMiddle);
  out[at + 2] = fromMiddle + (right - fromRight);
  out[at + 3] = fromRight;
}
