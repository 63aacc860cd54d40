// Loops in (u, v): how makers state the usual ones, and how they are read as polygons and regions.
import { boundsOf, diagonalOf } from '../core/bounds';
import { encloses, signedArea } from '../core/polygon';
import {
  addScaled,
  cross,
  distance,
  dot,
  flattenPoints,
  listPoints,
  normalize,
  perpendicular,
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { DisjointSets } from '../mesh/disjoint-sets';
import { curveEvaluator, type Curve } from '../spline/curve';
import { domainOf, sampleParameters } from '../spline/knots';
import { roundingOf } from '../spline/rounding';
import { surfaceDomain, surfaceEvaluator, type Face, type Surface } from '../spline/surface';
import { POLE, type BodyFace, type Coedge, type Loop } from './body';
import type { Plane } from './primitive';

/** The stretch of a parameter line on which direction `d` stays at `level`. Its parameter is the other coordinate. */
export function isoline(d: number, level: number, [from, to]: Pair): Curve {
  return {
    degree: 1,
    knots: Float64Array.of(from, from, to, to),
    points:
      d === 0 ? Float64Array.of(level, from, 0, level, to, 0) : Float64Array.of(from, level, 0, to, level, 0),
    closed: false,
  };
}

/**
 * The border of a whole surface, from the edges at its least v, greatest u, greatest v and least u. Each edge runs
 * with the rising parameter, unless it is `opposed`; surfaces that share one must give it the same domain.
 */
export function borderLoop(
  surface: Surface,
  edges: readonly number[],
  opposed: readonly boolean[] = [],
): Loop {
  const [us, vs] = surfaceDomain(surface);
  const sides = [isoline(1, vs[0], us), isoline(0, us[1], vs), isoline(1, vs[1], us), isoline(0, us[0], vs)];
  return sides.map((side, k) => ({
    edge: edges[k],
    backward: k >= 2 !== Boolean(opposed[k]),
    pcurve: opposed[k] ? { ...side, points: flattenPoints(listPoints(side.points).reverse()) } : side,
  }));
}

/** The same loop, run the other way. */
export const reverseLoop = <T extends { backward: boolean }>(loop: readonly T[]): T[] =>
  loop.toReversed().map((coedge) => ({ ...coedge, backward: !coedge.backward }));

/** A use of an edge by a flat face, with the edge's clamped curve in space. */
export interface FlatCoedge extends Omit<Coedge, 'pcurve'> {
  curve: Curve;
}

/** A surface that is a parallelogram. Its parameters are affine, so they map any spline exactly. */
export interface Parallelogram {
  plane: Plane;
  parametersOf: (point: Vec3) => Pair;
}

export function parallelogramOf(surface: Surface): Parallelogram | undefined {
  if (surface.points.length !== 12 || surface.weights) return undefined;
  const [origin, atV, atU, opposite] = listPoints(surface.points);
  const [du, dv] = [subtract(atU, origin), subtract(atV, origin)];
  const area = cross(du, dv);
  if (distance(addScaled(atU, dv, 1), opposite) > roundingOf(surface) || dot(area, area) === 0)
    return undefined;
  const [perU, perV] = [cross(dv, area), cross(area, du)].map((dual) => scale(dual, 1 / dot(area, area)));
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  return {
    plane: { kind: 'plane', origin, axis: normalize(area) },
    parametersOf: (point) => [
      u0 + (u1 - u0) * dot(subtract(point, origin), perU),
      v0 + (v1 - v0) * dot(subtract(point, origin), perV),
    ],
  };
}

/** A rectangle in a plane that holds some points with a margin. It faces along the axis, and u and v are lengths. */
export function rectangleAround({ origin, axis }: Plane, points: readonly Vec3[]): Surface {
  const x = perpendicular(axis);
  const y = cross(axis, x);
  const offsets = points.map((point) => subtract(point, origin));
  const bounds = boundsOf(offsets.flatMap((offset) => [dot(offset, x), dot(offset, y), 0]));
  const margin = 0.05 * diagonalOf(bounds);
  const [us, vs] = [0, 1].map((d) => [bounds.min[d] - margin, bounds.max[d] + margin]);
  const knotsOf = ([low, high]: number[]): Float64Array => Float64Array.of(low, low, high, high);
  return {
    degree: [1, 1],
    knots: [knotsOf(us), knotsOf(vs)],
    points: flattenPoints(us.flatMap((u) => vs.map((v) => addScaled(addScaled(origin, x, u), y, v)))),
    closed: [false, false],
  };
}

/** The face of a parallelogram within loops that have it on their left, seen from its front. */
export function flatFace(surface: Surface, loops: readonly FlatCoedge[][], source: number): BodyFace {
  const { plane, parametersOf } = parallelogramOf(surface)!;
  const project = ({ curve, ...use }: FlatCoedge): Coedge => {
    const points = flattenPoints(listPoints(curve.points).map((point) => [...parametersOf(point), 0]));
    return { ...use, pcurve: { ...curve, points } };
  };
  return {
    surface,
    primitive: plane,
    reversed: false,
    loops: loops.map((loop) => loop.map(project)),
    source,
  };
}

/** Where a coedge starts (0) or ends (1) in (u, v), as its loop runs. */
export function endOf({ pcurve: { points }, backward }: Coedge, end: number): Pair {
  const at = backward === (end === 0) ? points.length - 3 : 0;
  return [points[at], points[at + 1]];
}

/** A coedge in space, as a function of its edge's parameter. */
export function liftedCurve(surface: Surface, pcurve: Curve): (t: number) => Vec3 {
  const [inDomain, inSpace] = [curveEvaluator(pcurve), surfaceEvaluator(surface)];
  return (t) => {
    const uv = inDomain(t);
    return pointAt(inSpace(uv[0], uv[1]), 0);
  };
}

/** The points at some shares of a coedge's domain, in the edge's own direction. */
export function liftedPoints(surface: Surface, pcurve: Curve, shares: readonly number[]): Vec3[] {
  const [start, end] = domainOf(pcurve.knots, pcurve.degree);
  const at = liftedCurve(surface, pcurve);
  return shares.map((share) => at(start + share * (end - start)));
}

/** The corners of a polygon that follows a loop, with each curved coedge in at least so many steps. */
export function loopPolygon(loop: Loop, least = 16): Pair[] {
  return loop.flatMap(({ pcurve, backward }) => {
    const { knots, degree } = pcurve;
    const spans = new Set(knots).size - 1;
    const steps = degree === 1 ? 1 : Math.max(4, Math.ceil(least / spans));
    const evaluate = curveEvaluator(pcurve);
    const corners = Array.from(sampleParameters(knots, degree, steps), (t): Pair => {
      const [u, v] = evaluate(t);
      return [u, v];
    });
    return (backward ? corners.reverse() : corners).slice(0, -1);
  });
}

/** A face with polygons for its loops, as the library and the spline file hold one. */
export function polygonalFace({ surface, loops, reversed }: BodyFace, least?: number): Face {
  const trim = loops.map((loop) => Float64Array.from(loopPolygon(loop, least).flat()));
  return { surface, trim, ...(reversed && { reversed }) };
}

/** Sorts loops into connected regions: each an outline, then the holes that it is the smallest outline around. */
export function regionsOf(loops: Loop[]): Loop[][] {
  if (loops.length < 2) return loops.map((loop) => [loop]);
  const rings = loops.map((loop) => {
    const polygon = loopPolygon(loop);
    return { loop, polygon, area: signedArea(polygon) };
  });
  const outlines = rings.filter(({ area }) => area > 0);
  const smallestFirst = outlines.toSorted((a, b) => a.area - b.area);
  const regions = new Map(outlines.map((outline) => [outline, [outline.loop]]));
  for (const { loop, polygon, area } of rings.filter((ring) => ring.area < 0)) {
    // A corner may touch another loop; the middle of a side hardly does.
    const [[u0, v0], [u1, v1]] = polygon;
    const holds = (outline: (typeof rings)[number]): boolean =>
      outline.area > -area && encloses(outline.polygon, [(u0 + u1) / 2, (v0 + v1) / 2]);
    regions.get(smallestFirst.find(holds) ?? smallestFirst.at(-1)!)?.push(loop);
  }
  return [...regions.values()];
}

/** A coedge, with the number of its face. */
export interface Use {
  face: number;
  coedge: Coedge;
}

/** The one or two uses of each edge, in the order of the faces. */
export function usesOf(faces: readonly BodyFace[]): Map<number, Use[]> {
  const uses = new Map<number, Use[]>();
  faces.forEach(({ loops }, face) => {
    for (const coedge of loops.flat()) {
      if (coedge.edge === POLE) continue;
      if (!uses.get(coedge.edge)?.push({ face, coedge })) uses.set(coedge.edge, [{ face, coedge }]);
    }
  });
  return uses;
}

/** The first edge number that no face uses. */
export const unusedEdge = (faces: readonly BodyFace[]): number =>
  faces.reduce(
    (next, { loops }) => loops.flat().reduce((most, { edge }) => Math.max(most, edge + 1), next),
    0,
  );

/** The vertices at the start and end of each edge, numbered from 0. They follow from the loops alone. */
export function edgeEnds(faces: readonly BodyFace[]): { ends: Map<number, Pair>; count: number } {
  const sets = new DisjointSets(2 * unusedEdge(faces));
  const slot = ({ edge, backward }: Coedge, end: number): number => 2 * edge + (backward ? 1 - end : end);
  const loops = faces.flatMap((face) => face.loops).map((loop) => loop.filter(({ edge }) => edge !== POLE));
  for (const loop of loops)
    loop.forEach((coedge, k) => sets.union(slot(loop.at(k - 1)!, 1), slot(coedge, 0)));
  const numbers = new Map<number, number>();
  const vertexAt = (at: number): number => {
    const root = sets.find(at);
    return numbers.get(root) ?? numbers.set(root, numbers.size).size - 1;
  };
  const ends = new Map<number, Pair>();
  for (const { edge } of loops.flat()) ends.set(edge, [vertexAt(2 * edge), vertexAt(2 * edge + 1)]);
  return { ends, count: numbers.size };
}
