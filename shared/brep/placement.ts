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
import type { BodyFace, Coedge, Loop } from './body';
import { borderCurve } from './curves';
import { endOf, isoline, regionsOf, usesOf } from './loops';
import { distanceField, type Primitive } from './primitive';
import { traceLoops } from './split';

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

/** A face, and if it goes all the way round its primitive, the direction of its seam. */
export interface WholeFace extends BodyFace {
  seam?: Vec3;
}

/**
 * The faces, with one seam for all the halves of a round primitive. With `join` these are one face again, which uses
 * its seam twice and has only the `surface` of its first half. A whole ball or ring has no other edge, and stays split.
 */
export function withSeams(faces: readonly BodyFace[], join: boolean): WholeFace[] {
  const groups = new Map<number | BodyFace, BodyFace[]>();
  for (const face of faces) {
    const key = face.primitive && face.primitive.kind !== 'plane' ? face.source : face;
    if (!groups.get(key)?.push(face)) groups.set(key, [face]);
  }
  return [...groups.values()].flatMap((halves): WholeFace[] => {
    const uses = usesOf(halves);
    if (halves.length === 1)
      return join && halves[0].primitive ? untangled(halves[0], halves[0].loops) : halves;
    const isCut = ({ edge }: Coedge): boolean => {
      const [a, b] = uses.get(edge) ?? [];
      return b !== undefined && endOf(a.coedge, 0).join() === endOf(b.coedge, 1).join();
    };
    const startOf = ({ surface }: BodyFace): number => surfaceDomain(surface)[0][0];
    const first = halves.reduce((a, b) => (startOf(b) < startOf(a) ? b : a));
    const [, [v0, v1]] = surfaceDomain(first.surface);
    const { origin, axis } = first.primitive!;
    const seam = normalize(
      across(subtract(evaluateSurface(first.surface, startOf(first), (v0 + v1) / 2).point, origin), axis),
    );
    if (!join || [...uses.values()].every(({ length: count }) => count === 2))
      return halves.map((half) => ({ ...half, seam }));
    const kept = halves.flatMap(({ loops }) => loops.flat()).filter((coedge) => !isCut(coedge));
    return untangled({ ...first, seam }, traceLoops(kept));
  });
}

/** Open CASCADE misreads a loop that touches itself, so it becomes loops that touch each other. */
function untangled(face: WholeFace, loops: Loop[]): WholeFace[] {
  const simple = loops.flatMap((loop) => {
    const [found, path]: [Loop[], Loop] = [[], []];
    for (const coedge of loop) {
      path.push(coedge);
      const end = endOf(coedge, 1).join();
      const start = path.findIndex((each) => endOf(each, 0).join() === end);
      if (start >= 0) found.push(path.splice(start));
    }
    return path.length > 0 ? [loop] : found;
  });
  return regionsOf(simple).map((region) => ({ ...face, loops: region }));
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
