// How a face lies on its primitive, which CAD formats give parameters of their own.
import {
  across,
  dot,
  length,
  normalize,
  perpendicular,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { normalEvaluator } from '../spline/differential';
import { surfaceDomain, surfaceEvaluator } from '../spline/surface';
import type { BodyFace } from './body';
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
