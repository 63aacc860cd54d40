import { clamp, distance, pointAt, type Vec3 } from '../core/vector';
import { curveEvaluator, curvePoints, type Curve } from '../spline/curve';
import { domainOf, findSpan, sampleParameters } from '../spline/knots';
import type { CurveResult } from './data';
import { chordsOf, SAME_POINT, sizeOf } from './parameters';

/** Points that cut every piece of the curve into `steps`, with their parameters. */
export function sampleCurve(curve: Curve, steps: number): { parameters: Float64Array; points: Float64Array } {
  const parameters = sampleParameters(curve.knots, curve.degree, steps);
  return { parameters, points: curvePoints(curve, parameters) };
}

/**
 * A function that walks downhill from t, and returns the distance from a point to the curve there, or the first
 * distance that is small `enough`. Newton's method (Piegl and Tiller, 6.1), halving any step that does not help.
 */
export function localDistance(curve: Curve, enough: number): (point: Vec3, t: number) => number {
  const evaluate = curveEvaluator(curve, 2);
  const [start, end] = domainOf(curve.knots, curve.degree);
  const period = end - start;
  const inside = (t: number): number =>
    curve.closed ? t - period * Math.floor((t - start) / period) : clamp(t, start, end);

  return (point, from) => {
    let best = Infinity;
    let t = from;
    let step = 0;
    for (let round = 0; round < 40; round++) {
      const next = inside(t + step);
      const at = evaluate(next);
      let squared = 0;
      let slope = 0;
      let speed = 0;
      let bend = 0;
      for (let c = 0; c < 3; c++) {
        const offset = at[c] - point[c];
        squared += offset * offset;
        slope += offset * at[3 + c];
        speed += at[3 + c] * at[3 + c];
        bend += offset * at[6 + c];
      }
      if (squared < best) {
        best = squared;
        t = next;
        step = -slope / Math.max(speed + bend, speed / 4);
      } else {
        step /= 2;
      }
      // The next step could shorten the distance by only a part in 1e8.
      if (best <= enough * enough || !(step * step * speed > 1e-8 * best)) break;
    }
    return Math.sqrt(best);
  };
}

/** The distance from each of a result's points to the nearest point of its curve. */
export function curveDeviation({ curve, points, parameters }: CurveResult): Float64Array {
  const negligible = SAME_POINT * sizeOf(points);
  const descend = localDistance(curve, negligible);
  let search: ReturnType<typeof wholeSearch> | undefined;
  return parameters.map((t, i) => {
    const point = pointAt(points, i);
    const local = descend(point, t);
    return local <= negligible ? local : (search ??= wholeSearch(curve, descend))(point, local);
  });
}

/**
 * Looks along the whole curve for a place nearer than `best`. From a sample at distance d, the curve cannot come
 * nearer within an arc of d − best, so the walk covers the far parts in a few long strides.
 */
function wholeSearch(
  curve: Curve,
  descend: (point: Vec3, t: number) => number,
): (point: Vec3, best: number) => number {
  const { parameters, points } = sampleCurve(curve, 2 * curve.degree + 2);
  const chords = chordsOf(points, false);
  const arcs = new Float64Array(parameters.length);
  chords.forEach((chord, k) => (arcs[k + 1] = arcs[k] + chord));

  return (point, best) => {
    const away = (k: number): number => distance(point, pointAt(points, clamp(k, 0, chords.length)));
    for (let k = 0; k <= chords.length;) {
      const here = away(k);
      const slack = Math.max(chords[k - 1] ?? 0, chords[k] ?? 0);
      if (here - slack < best && here <= away(k - 1) && here <= away(k + 1)) {
        best = Math.min(best, descend(point, parameters[k]));
      }
      k = Math.max(k + 1, findSpan(arcs, 0, arcs[k] + here - best));
    }
    return best;
  };
}
