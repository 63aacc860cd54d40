import { addScaled, flattenPoints, listPoints, type Vec3 } from '../core/vector';
import { curveEvaluator, type Curve } from './curve';
import { breakpoints, clampedKnots, findSpan } from './knots';

/** Bézier curves of one degree that share their end points. */
export function bezierPieces(points: readonly Vec3[], degree: number, closed: boolean): Curve {
  const pieces = (points.length - 1) / degree;
  const inner = Array.from(
    { length: degree * (pieces - 1) },
    (_, k) => (Math.floor(k / degree) + 1) / pieces,
  );
  return { degree, knots: clampedKnots([0, ...inner, 1], degree), points: flattenPoints(points), closed };
}

/** The 3k + 1 control points of a polynomial spline of degree three or less, from the derivatives at its joints. */
export function bezierControls(curve: Curve): Vec3[] {
  const evaluate = curveEvaluator(curve, 1);
  const breaks = [...breakpoints(curve.knots, curve.degree)];
  return breaks.slice(1).flatMap((to, i) => {
    const span = findSpan(curve.knots, curve.degree, breaks[i]);
    const [[start, leaving], [end, arriving]] = [breaks[i], to].map((t) => listPoints(evaluate(t, span)));
    const third = (to - breaks[i]) / 3;
    return [
      ...(i === 0 ? [start] : []),
      addScaled(start, leaving, third),
      addScaled(end, arriving, -third),
      end,
    ];
  });
}

/** The polyline through flat (u, v) corners, as (u, v, 0), with corner k at the parameter k. */
export function polylineCurve(corners: ArrayLike<number>): Curve {
  const count = corners.length / 2;
  const points = new Float64Array(3 * count);
  for (let k = 0; k < count; k++) points.set([corners[2 * k], corners[2 * k + 1]], 3 * k);
  const breaks = Array.from({ length: count }, (_, k) => k);
  return { degree: 1, knots: clampedKnots(breaks, 1), points, closed: false };
}
