import type { Pair } from '../core/vector';

/** The number of control points, wrapped ones included. */
export function controlCount(knots: Float64Array, degree: number): number {
  return knots.length - degree - 1;
}

/** The number of control points, counting once those that a closed spline repeats at its seam. */
export function distinctCount(knots: Float64Array, degree: number, closed: boolean): number {
  if (!closed) return controlCount(knots, degree);
  const multiplicity = knots.filter((knot) => knot === knots[degree]).length;
  return controlCount(knots, degree) - Math.max(1, degree + 1 - multiplicity);
}

/** The range of parameters on which the basis functions sum to one. */
export function domainOf(knots: Float64Array, degree: number): Pair {
  return [knots[degree], knots[knots.length - degree - 1]];
}

/** The distinct knots of the domain, both ends included. The spline is one polynomial between neighbours. */
export function breakpoints(knots: Float64Array, degree: number): Float64Array {
  const inside = knots.subarray(degree, knots.length - degree);
  return inside.filter((knot, i) => i === 0 || knot > inside[i - 1]);
}

/** `spans` + 1 evenly spaced values from 0 to 1. */
export function evenBreaks(spans: number): Float64Array {
  return Float64Array.from({ length: spans + 1 }, (_, i) => i / spans);
}

/** Knots that repeat both end breaks, so that the spline starts and ends on its end control points. */
export function clampedKnots(breaks: ArrayLike<number>, degree: number): Float64Array {
  const knots = new Float64Array(breaks.length + 2 * degree).fill(breaks[0]);
  knots.set(breaks, degree);
  return knots.fill(breaks[breaks.length - 1], degree + breaks.length);
}

/** Knots that continue the breaks periodically. The last `degree` control points must repeat the first. */
export function periodicKnots(breaks: ArrayLike<number>, degree: number): Float64Array {
  const spans = breaks.length - 1;
  const period = breaks[spans] - breaks[0];
  const knots = new Float64Array(spans + 2 * degree + 1);
  knots.set(breaks, degree);
  for (let k = 1; k <= degree; k++) {
    for (const place of [-k, spans + k]) {
      const turns = Math.floor(place / spans);
      knots[degree + place] = breaks[place - turns * spans] + turns * period;
    }
  }
  return knots;
}

/** The parameter that each control point pulls on most: the mean of its inner knots. */
export function grevilleAbscissae(knots: Float64Array, degree: number): Float64Array {
  return Float64Array.from({ length: controlCount(knots, degree) }, (_, i) => {
    let sum = 0;
    for (let k = 1; k <= degree; k++) sum += knots[i + k];
    return sum / degree;
  });
}

/** Parameters that cut every piece of the spline into `steps` equal parts. */
export function sampleParameters(knots: Float64Array, degree: number, steps: number): Float64Array {
  const breaks = breakpoints(knots, degree);
  return subdivideBreaks(breaks, new Float64Array(breaks.length - 1).fill(steps));
}

/**
 * The index s of the non-empty span with knots[s] ≤ t < knots[s + 1] (Piegl and Tiller, A2.1). The end of the
 * domain belongs to the last span, and parameters outside it to the nearest.
 */
export function findSpan(knots: Float64Array, degree: number, t: number): number {
  let low = degree;
  let high = knots.length - degree - 1;
  const end = knots[high];
  if (t < knots[low]) t = knots[low];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (t < knots[middle] || knots[middle] === end) high = middle;
    else low = middle;
  }
  return low;
}

/** The breaks, with the gap after each cut into its count of equal steps. */
export function subdivideBreaks(breaks: ArrayLike<number>, counts: ArrayLike<number>): Float64Array {
  const lines = [breaks[0]];
  for (let i = 0; i < counts.length; i++) {
    for (let k = 1; k < counts[i]; k++) lines.push(breaks[i] + ((breaks[i + 1] - breaks[i]) * k) / counts[i]);
    lines.push(breaks[i + 1]);
  }
  return new Float64Array(lines);
}
