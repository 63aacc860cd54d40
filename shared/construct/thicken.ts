// A wall on any body: its faces, their offsets, and a ruled strip between the two along every rim.
import { POLE, type Body, type BodyFace, type Coedge, type Draft } from '../brep/body';
import { borderCurve, exactCurve } from '../brep/curves';
import { follow, type Path } from '../brep/follow';
import { borderLoop, flatFace, liftedCurve, rectangleAround, usesOf } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import { KnotworkError } from '../core/errors';
import {
  cross,
  distance,
  dot,
  flattenPoints,
  listPoints,
  normalize,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { curveEvaluator, type Curve } from '../spline/curve';
import { onDomain } from '../spline/insertion';
import { breakpoints, domainOf } from '../spline/knots';
import { roundingOf } from '../spline/rounding';
import { evaluateSurface, type Surface } from '../spline/surface';
import { offsetShell, type WallReading } from './offset';

/** A wall is at least this share of its body's size, below which its two sides could not be told apart. */
const THINNEST = 1e-5;
/** The strips follow their rims to this share of the body's size. */
const RIM_ACCURACY = 1e-6;

/**
 * A solid wall on the front of a body, or with a negative thickness on its back. A closed body so becomes hollow. The
 * body's faces keep their `source`, and the new ones are numbered from `sources` on. Near the places in `cramped`
 * the wall is made thinner.
 */
export function thicken(
  body: Body,
  thickness: number,
  sources: number,
  cramped: Vec3[] = [],
): { draft: Draft; misses: WallReading[] } {
  const { edges, vertices } = body;
  const size = sizeOfBody(body);
  if (!(Math.abs(thickness) >= THINNEST * size))
    throw new KnotworkError('geometry', 'The wall is too thin to tell its sides apart. Make it thicker.');

  // The edges of the offset come after the body's, and then one across the wall at each vertex.
  const [outer, across] = [edges.length, 2 * edges.length];
  const faces: BodyFace[] = [];
  const curves = new Map(edges.map(({ curve }, edge) => [edge, curve]));
  const misses: WallReading[][] = [];
  for (const shell of body.shells) {
    const own = shell.faces.map((k) => (thickness < 0 ? turnedOver(body.faces[k]) : body.faces[k]));
    const offset = offsetShell({ faces: own, edges, vertices }, Math.abs(thickness), cramped);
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

const turnedOver = (face: BodyFace): BodyFace => ({ ...face, reversed: !face.reversed });

function pathOf(curve: Curve): (t: number) => Vec3 {
  const evaluate = curveEvaluator(curve);
  return (t) => pointAt(evaluate(t), 0);
}

/** Whether two curves have the same basis, so that a ruled surface can have both for its borders. */
function areAlike(curves: (Curve | undefined)[]): curves is Curve[] {
  const [a, b] = curves;
  return a !== undefined && b !== undefined && `${a.knots} ${a.weights}` === `${b.knots} ${b.weights}`;
}

/** Cubics on the same knots, for two paths that have the parameter of a curve. */
function followBoth(paths: Pair<(t: number) => Vec3>, { knots, degree }: Curve, tolerance: number): Curve[] {
  const [start, end] = domainOf(knots, degree);
  const [first, second] = paths.map((at): Path => ({
    at: (share) => at(share === 1 ? end : start + share * (end - start)),
    closed: false,
    marks: new Float64Array(),
    stray: distance,
    tolerance,
    finest: 1e-7,
  }));
  for (let breaks: Float64Array = breakpoints(knots, degree).map((t) => (t - start) / (end - start)); ;) {
    const one = follow(first, breaks);
    const other = follow(second, one.breaks);
    if (other.breaks.length === one.breaks.length)
      return [one, other].map(({ curve }) => onDomain(curve, [start, end]));
    breaks = other.breaks;
  }
}

/** With u along the curves, and v from the first to the second. */
function ruled([a, b]: Curve[], closed: boolean): Surface {
  return {
    degree: [a.degree, 1],
    knots: [a.knots, Float64Array.of(0, 0, 1, 1)],
    points: flattenPoints(listPoints(a.points).flatMap((point, i) => [point, pointAt(b.points, i)])),
    ...(a.weights && { weights: Float64Array.from([...a.weights].flatMap((weight) => [weight, weight])) }),
    closed: [closed, false],
  };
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
