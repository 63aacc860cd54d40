// How a face lies on its primitive, which CAD formats give parameters of their own.
import {
  across,
  add,
  angleAbout,
  cross,
  dot,
  flattenPoints,
  length,
  listPoints,
  normalize,
  perpendicular,
  pointAt,
  rotateAbout,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import type { Curve } from '../spline/curve';
import { normalEvaluator } from '../spline/differential';
import { reverseCurve } from '../spline/insertion';
import { evaluateSurface, surfaceDomain, surfaceEvaluator } from '../spline/surface';
import type { BodyFace } from './body';
import { borderCurve } from './curves';
import { isoline } from './loops';
import { distanceField, type Primitive } from './primitive';

export interface Placement {
  /** The direction across the axis from which angles count. It points away from the face, which so avoids the seam. */
  x: Vec3;
  /** The face's front is the side away from the axis or centre, or for a plane the side of its axis. */
  outward: boolean;
}

export function placementOf({ surface, reversed }: BodyFace, primitive: Primitive): Placement {
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const evaluate = surfaceEvaluator(surface);
  const [u, v] = [(u0 + u1) / 2, (v0 + v1) / 2];
  const middle = pointAt(evaluate(u, v), 0);
  const outside = new Float64Array(3);
  distanceField(primitive)(...middle, outside);
  const outward = dot(normalEvaluator(surface)(u, v), pointAt(outside, 0)) > 0 !== reversed;
  const arm = across(subtract(middle, primitive.origin), primitive.axis);
  const isOffAxis =
    primitive.kind !== 'plane' && length(arm) > 1e-6 * length(subtract(middle, primitive.origin));
  return { x: isOffAxis ? scale(normalize(arm), -1) : perpendicular(primitive.axis), outward };
}

/**
 * The line or arc that a face on a round primitive is turned from, brought into the half-plane of `x`. Its tangent
 * crossed with the direction of turning points to the face's front.
 */
export function meridianOf({ surface, reversed }: BodyFace, { origin, axis }: Primitive, x: Vec3): Curve {
  const [[u0], [v0, v1]] = surfaceDomain(surface);
  const border = borderCurve(surface, isoline(0, u0, [v0, v1]))!;
  const { point, du } = evaluateSurface(surface, u0, (v0 + v1) / 2);
  const arm = across(subtract(point, origin), axis);
  const angle = angleAbout(axis, arm, x);
  const turned = listPoints(border.points).map((each) =>
    add(origin, rotateAbout(axis, angle, subtract(each, origin))),
  );
  const meridian = { ...border, points: flattenPoints(turned) };
  return dot(du, cross(axis, arm)) > 0 === reversed ? meridian : reverseCurve(meridian);
}
