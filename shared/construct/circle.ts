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
import { unitArc } from '../spline/arc';
import type { Curve } from '../spline/curve';

/** Runs counter-clockwise about its normal, from the direction nearest to x. */
export interface Circle {
  centre: Vec3;
  normal: Vec3;
  radius: number;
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

export function circleCurve(circle: Circle): Curve {
  const [x, y] = circleAxes(circle).map((axis) => scale(axis, circle.radius));
  const { knots, points, weights } = unitArc(1);
  const placed = points.map(([cos, sin]) => addScaled(addScaled(circle.centre, x, cos), y, sin));
  return { degree: 2, knots, points: flattenPoints(placed), weights, closed: true };
}
