import {
  across,
  addScaled,
  cross,
  flattenPoints,
  length,
  normalize,
  scale,
  type Pair,
  type Vec3,
} from '../core/vector';
import type { Curve } from '../spline/curve';

/** Runs counter-clockwise about its normal, from the direction nearest to x. */
export interface Circle {
  centre: Vec3;
  normal: Vec3;
  radius: number;
}

/** The cosine and sine of a fraction of a turn. They are exact at the quarters, so that seams close exactly. */
export function onUnitCircle(turns: number): Pair {
  const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
  return Number.isInteger(4 * turns) ? [Math.round(cos) + 0, Math.round(sin) + 0] : [cos, sin];
}

/** The unit vector at right angles to the unit vector `normal` that is nearest to `wanted`, or else to `spare`. */
export function nearestAcross(normal: Vec3, wanted: Vec3, spare: Vec3): Vec3 {
  return normalize(across(length(across(wanted, normal)) > 1e-6 ? wanted : spare, normal));
}

/** The unit vectors from a circle's centre to its start, and to a quarter turn on. */
export function circleAxes({ normal }: Pick<Circle, 'normal'>): Pair<Vec3> {
  const axis = normalize(normal);
  const x = nearestAcross(axis, [1, 0, 0], [0, 1, 0]);
  return [x, cross(axis, x)];
}

/** An arc of the unit circle as a rational quadratic on [0, 1], in pieces of at most 90° (Piegl and Tiller, A7.1). */
export function unitArc(turns: number): { knots: Float64Array; points: Pair[]; weights: Float64Array } {
  const pieces = Math.ceil(4 * turns);
  const middleWeight = Math.cos((Math.PI * turns) / pieces);
  const weights = Float64Array.from({ length: 2 * pieces + 1 }, (_, i) => (i % 2 ? middleWeight : 1));
  const points = Array.from(weights, (weight, i): Pair => {
    const [cos, sin] = onUnitCircle((turns * i) / (2 * pieces));
    return [cos / weight, sin / weight];
  });
  const doubled = Array.from({ length: 2 * pieces + 2 }, (_, k) => (k >> 1) / pieces);
  return { knots: Float64Array.from([0, ...doubled, 1]), points, weights };
}

export function circleCurve(circle: Circle): Curve {
  const [x, y] = circleAxes(circle).map((axis) => scale(axis, circle.radius));
  const { knots, points, weights } = unitArc(1);
  const placed = points.map(([cos, sin]) => addScaled(addScaled(circle.centre, x, cos), y, sin));
  return { degree: 2, knots, points: flattenPoints(placed), weights, closed: true };
}

/** The parameter at which `circleCurve` has gone through a fraction of its turn. */
export function circleParameter(turns: number): number {
  const quarter = Math.floor(4 * turns);
  if (quarter === 4 * turns) return turns;
  const fromMiddle = (4 * turns - quarter - 0.5) * (Math.PI / 2);
  return (quarter + 0.5 + Math.tan(fromMiddle / 2) / (2 * Math.tan(Math.PI / 8))) / 4;
}
