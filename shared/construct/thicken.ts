// A wall on any body: its faces, their offsets, and a ruled strip between the two along every rim.
import { POLE, type Body, type BodyFace, type Coedge, type Draft } from '../brep/body';
import { borderCurve, exactCurve } from '../brep/curves';
import { borderLoop, flatFace, liftedCurve, rectangleAround, usesOf } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import { cross, dot, listPoints, normalize, subtract, type Vec3 } from '../core/vector';
import type { Curve } from '../spline/curve';
import { roundingOf } from '../spline/rounding';
import { evaluateSurface } from '../spline/surface';
import { followBoth, pathOf, RIM_ACCURACY, ruled } from './band';
import { offsetShell, type WallReading } from './offset';

/**
 * A solid wall on the front of a body, or with a negative thickness on its back. A closed body so becomes hollow. The
 * body's faces keep their `source`, and the new ones are numbered from `sources` on. `cramped` is as for
 * `offsetShell`.
 */
export function thicken(
  body: Body,
  thickness: number,
  sources: number,
  cramped?: Vec3[],
): { draft: Draft; misses: WallReading[] } | undefined {
  const { edges, vertices } = body;
  const size = sizeOfBody(body);

  // The edges of the offset come after the body's, and then one across the wall at each vertex.
  const [outer, across] = [edges.length, 2 * edges.length];
  const faces: BodyFace[] = [];
  const curves = new Map(edges.map(({ curve }, edge) => [edge, curve]));
  const misses: WallReading[][] = [];
  for (const shell of body.shells) {
    const own = shell.faces.map((k) => (thickness < 0 ? turnedOver(body.faces[k]) : body.faces[k]));
    const offset = offsetShell({ faces: own, edges, vertices }, Math.abs(thickness), cramped);
    if (!offset) return undefined;
    misses.push(offset.misses);
    for (const [edge, curve] of offset.curves) curves.set(outer + edge, curve);
    const renumbered = (coedge: Coedge): Coedge =>
      coedge.edge === POLE ? coedge : { ...coedge, edge: outer + coedge.edge };
    faces.push(
      ...own.map(turnedOver),
      ...offset.faces.map((face) => ({
        ...face,
        loops: face.loops.map((loop) => loop.map(renumbered)),
        source: sources++,
      })),
    );

    for (const [edge, [{ face, coedge }, other]] of usesOf(own)) {
      if (other) continue;
      const { curve, start, end } = edges[edge];
      const [base, moved] = [offset.bases[face], offset.faces[face].surface];
      const rails = offset.curves.has(edge)
        ? [curve, offset.curves.get(edge)]
        : [base, moved].map((surface) => exactCurve(surface, coedge.pcurve));
      const paths = [pathOf(curve), rails[1] ? pathOf(rails[1]) : liftedCurve(moved, coedge.pcurve)] as const;
      const surface = ruled(
        areAlike(rails) ? rails : followBoth(paths, coedge.pcurve, RIM_ACCURACY * size),
        start === end,
      );
      const loop = borderLoop(surface, [edge, across + end, outer + edge, across + start]);
      const strip = {
        surface,
        reversed: coedge.backward !== own[face].reversed,
        loops: [loop],
        source: sources++,
      };
      faces.push(flattened(strip, curves) ?? strip);
    }
  }
  return { draft: { faces, curves }, misses: misses.flat() };
}

export const turnedOver = (face: BodyFace): BodyFace => ({ ...face, reversed: !face.reversed });

/** Whether two curves have the same basis, so that a ruled surface can have both for its borders. */
function areAlike(curves: (Curve | undefined)[]): curves is Curve[] {
  const [a, b] = curves;
  return a !== undefined && b !== undefined && `${a.knots} ${a.weights}` === `${b.knots} ${b.weights}`;
}

/** A strip as a plane, if it lies in one. */
function flattened(
  { surface, loops, reversed, source }: BodyFace,
  curves: Map<number, Curve>,
): BodyFace | undefined {
  const { point: origin, du, dv } = evaluateSurface(surface, surface.knots[0][0], 0);
  const axis = normalize(cross(du, dv));
  const points = listPoints(surface.points);
  const slack = 100 * roundingOf(surface);
  if (surface.closed[0] || points.some((point) => !(Math.abs(dot(subtract(point, origin), axis)) <= slack)))
    return undefined;
  const bounds = loops[0].map(({ edge, backward, pcurve }) => ({
    edge,
    backward,
    curve: curves.get(edge) ?? borderCurve(surface, pcurve)!,
  }));
  return {
    ...flatFace(rectangleAround({ kind: 'plane', origin, axis }, points), [bounds], source),
    reversed,
  };
}
