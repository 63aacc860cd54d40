// Curves turned about an axis, as exact surfaces and as the draft of a body. A line or an arc in a plane with the axis
// gives a plane, cylinder, cone, sphere or torus.
import { POLE, type BodyFace, type Draft } from '../brep/body';
import { borderCurve, conicOf, type Conic } from '../brep/curves';
import {
  borderLoop,
  flatFace,
  parallelogramOf,
  polygonalFace,
  rectangleAround,
  reverseLoop,
  type FlatCoedge,
} from '../brep/loops';
import type { Primitive } from '../brep/primitive';
import { KnotworkError } from '../core/errors';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  listPoints,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { unitArc } from '../spline/arc';
import { bezierPieces } from '../spline/bezier';
import { curvePoints, type Curve } from '../spline/curve';
import { segmentOf } from '../spline/insertion';
import { CREASE_ANGLE } from '../spline/joints';
import { breakpoints, sampleParameters } from '../spline/knots';
import { roundingOf } from '../spline/rounding';
import type { Face, Surface } from '../spline/surface';
import { latheOf, type Axis, type Lathe } from './lathe';

/** A shape as users see it, with a face for each surface, and as a draft whose `source`s index those faces. */
export interface Made {
  faces: Face[];
  draft: Draft;
}

/** A clamped curve to be turned. Wherever it ends off the axis, the next one carries on. */
export interface Generator {
  curve: Curve;
  /** It is turned from the last angle back to the first, which turns its surface over. */
  backward: boolean;
}

/** The surface that a curve sweeps about an axis, with u around it (Piegl and Tiller, A8.1). */
function revolveCurve(curve: Curve, axis: Axis, turns: number, backward = false): Surface {
  const { direction, foot, arm } = latheOf(axis, 0);
  const arc = unitArc(turns);
  const points = listPoints(curve.points);
  const net = (backward ? arc.points.toReversed() : arc.points).flatMap(([cos, sin]) =>
    points.map((point) =>
      add(foot(point), addScaled(scale(arm(point), cos), cross(direction, arm(point)), sin)),
    ),
  );
  const weights = [...arc.weights].flatMap((weight) =>
    points.map((_, j) => weight * (curve.weights?.[j] ?? 1)),
  );
  return {
    degree: [2, curve.degree],
    knots: [arc.knots, curve.knots],
    points: flattenPoints(net),
    weights: Float64Array.from(weights),
    closed: [turns === 1, curve.closed],
  };
}

/**
 * `cyclic` says that the last generator leads back to the first. With `ends`, a partial turn is closed by a flat face
 * on either side, for which the generators must lie in one plane and, with stretches of the axis, bound a region.
 */
export function revolve(
  generators: readonly Generator[],
  axis: Axis,
  turns: number,
  { cyclic, ends }: { cyclic: boolean; ends: boolean },
): Made {
  const lathe = latheOf(axis, 0);
  const rounding = Math.max(...generators.map(({ curve }) => roundingOf(curve)));
  const pieces = generators.flatMap(({ curve, backward }, source) =>
    smoothPieces(curve, rounding).map((piece) => ({ ...piece, backward, source })),
  );
  // Piece k has the edges 3k at its start, 3k + 1 at its first angle, and 3k + 2 at its last.
  let next = 3 * pieces.length + 1;
  const walls = pieces.map(({ curve, conic, backward, source }, k): BodyFace => {
    const rimAt = (end: number): number => {
      if (length(lathe.arm(endPoint(curve, end))) <= rounding) return POLE;
      return 3 * (cyclic ? (k + end) % pieces.length : k + end);
    };
    const surface = revolveCurve(curve, axis, turns, backward);
    const loop = borderLoop(surface, [rimAt(0), 3 * k + (turns < 1 ? 2 : 1), rimAt(1), 3 * k + 1]);
    const primitive = conic && primitiveOf(conic, curve, lathe, rounding);
    return { surface, ...(primitive && { primitive }), reversed: false, loops: [loop], source };
  });

  const faces = generators.map(({ curve, backward }) => ({
    surface: revolveCurve(curve, axis, turns, backward),
  }));
  const caps = ends && turns < 1 ? endFaces(walls, faces.length, rounding, () => next++) : [];
  return {
    faces: [...faces, ...caps.map((cap) => polygonalFace(cap, 256))],
    draft: {
      faces: [...walls.map((wall) => (wall.primitive?.kind === 'plane' ? flattened(wall) : wall)), ...caps],
    },
  };
}

const endPoint = ({ points }: Curve, end: number): Vec3 => pointAt(points, end * (points.length / 3 - 1));

/** A curve cut at its corners, and where a line or an arc begins or ends. Spans on which it stands still are left out. */
export function smoothPieces(curve: Curve, rounding: number): { curve: Curve; conic?: Conic }[] {
  const breaks = breakpoints(curve.knots, curve.degree);
  const runs: { from: number; to: number; conic?: Conic; heading: Vec3 }[] = [];
  for (let i = 1; i < breaks.length; i++) {
    const span = segmentOf(curve, breaks[i - 1], breaks[i]);
    const points = listPoints(span.points);
    const [first, last] = [points[0], points.at(-1)!];
    const second = points.find((point) => distance(point, first) > rounding);
    if (!second) continue;
    const [conic, run] = [conicOf(span), runs.at(-1)];
    const heading = normalize(
      subtract(last, points.findLast((point) => distance(point, last) > rounding) ?? first),
    );
    const isSmooth =
      run?.to === breaks[i - 1] && distance(run.heading, normalize(subtract(second, first))) <= CREASE_ANGLE;
    // A fine polyline is no curve: each of its sides is a line of its own.
    const merged = isSmooth && run.conic && conic && conicOf(segmentOf(curve, run.from, breaks[i]));
    if (merged || (isSmooth && !run.conic && !conic))
      Object.assign(run, { to: breaks[i], conic: merged, heading });
    else runs.push({ from: breaks[i - 1], to: breaks[i], conic, heading });
  }
  return runs.map(({ from, to, conic }) => ({
    curve: { ...segmentOf(curve, from, to), closed: curve.closed && runs.length === 1 },
    conic,
  }));
}

/** What a line or an arc sweeps, if it lies in a plane with the axis and on one side of it. */
function primitiveOf(conic: Conic, curve: Curve, lathe: Lathe, rounding: number): Primitive | undefined {
  const { direction: axis, foot, arm } = lathe;
  const arms = listPoints(curvePoints(curve, sampleParameters(curve.knots, curve.degree, 8))).map(arm);
  const outward = normalize(arms.reduce((a, b) => (length(b) > length(a) ? b : a)));
  const radiusAt = (point: Vec3): number => dot(arm(point), outward);
  if (arms.some((each) => distance(each, scale(outward, length(each))) > rounding)) return undefined;

  if (conic.kind === 'line') {
    const [narrow, wide] = [conic.from, conic.to].sort((a, b) => radiusAt(a) - radiusAt(b));
    const [origin, radius] = [foot(wide), radiusAt(wide)];
    const [rise, spread] = [dot(subtract(wide, narrow), axis), radius - radiusAt(narrow)];
    if (Math.abs(rise) <= rounding) return { kind: 'plane', origin, axis };
    if (spread <= rounding) return { kind: 'cylinder', origin, axis, radius };
    return {
      kind: 'cone',
      origin,
      axis: scale(axis, Math.sign(rise)),
      radius,
      angle: Math.atan2(spread, Math.abs(rise)),
    };
  }
  if (conic.kind !== 'circle') return undefined;
  const [origin, radius] = [foot(conic.centre), radiusAt(conic.centre)];
  if (Math.abs(radius) <= rounding) return { kind: 'sphere', origin, axis, radius: conic.radius };
  // An arc about a centre beyond the axis makes a spindle, which few programs know as a torus.
  return radius > 0 ? { kind: 'torus', origin, axis, radius, minorRadius: conic.radius } : undefined;
}

/** The sides of a wall in the order of `borderLoop`, with their curves in space. */
export const borderOfWall = ({ surface, loops }: BodyFace): FlatCoedge[] =>
  loops[0].map(({ edge, backward, pcurve }) => ({ edge, backward, curve: borderCurve(surface, pcurve)! }));

/** Twice the area that a closed run of points encloses, along its normal. */
export const enclosedArea = (points: Vec3[]): Vec3 =>
  points
    .map((point, k) => cross(subtract(points.at(k - 1)!, points[0]), subtract(point, points[0])))
    .reduce(add, [0, 0, 0]);

function pointsAlong(loop: readonly FlatCoedge[]): Vec3[] {
  return loop.flatMap(({ curve, backward }) => {
    const points = listPoints(curvePoints(curve, sampleParameters(curve.knots, curve.degree, 4)));
    return backward ? points.reverse() : points;
  });
}

/** The face within some loops that lie in one plane. */
export function faceWithin(loops: FlatCoedge[][], source: number): BodyFace {
  const hull = loops.flat().flatMap(({ curve }) => listPoints(curve.points));
  const axis = normalize(loops.map((loop) => enclosedArea(pointsAlong(loop))).reduce(add));
  const rectangle = rectangleAround({ kind: 'plane', origin: hull[0], axis }, hull);
  if (!parallelogramOf(rectangle))
    throw new KnotworkError('geometry', 'Its flat end has no area. Open the curve, or give it some width.');
  return flatFace(rectangle, loops, source);
}

/** A flat ring or disc as one face on a rectangle, where it needs neither seam nor pole. */
function flattened(wall: BodyFace): BodyFace {
  const sides = borderOfWall(wall);
  const loops = wall.surface.closed[0] ? [[sides[0]], [sides[2]]] : [sides];
  const edged = loops
    .map((loop) => loop.filter(({ edge }) => edge !== POLE))
    .filter(({ length }) => length > 0);
  return faceWithin(edged, wall.source);
}

/** The faces at the first and the last angle. They share the stretches of the axis that lie between the walls. */
function endFaces(walls: BodyFace[], source: number, rounding: number, newEdge: () => number): BodyFace[] {
  const sides = walls.map(borderOfWall);
  const alongAxis = sides.map(([, side, rim], k): FlatCoedge[] => {
    const [from, to] = [endPoint(side.curve, 1), endPoint(sides[(k + 1) % sides.length][1].curve, 0)];
    if (rim.edge !== POLE || distance(from, to) <= rounding) return [];
    return [{ edge: newEdge(), backward: false, curve: bezierPieces([from, to], 1, false) }];
  });
  const [first, last] = [3, 1].map((place) =>
    sides.flatMap((wall, k) => [{ ...wall[place], backward: false }, ...alongAxis[k]]),
  );
  return [first, reverseLoop(last)].map((loop, k) => faceWithin([loop], source + k));
}
