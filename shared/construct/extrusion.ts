// A plane figure moved along its normal. Every face is exact: a line gives a plane, and an arc a cylinder.
import type { Conic } from '../brep/curves';
import type { Plane } from '../brep/primitive';
import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import {
  addScaled,
  cross,
  dot,
  flattenPoints,
  listPoints,
  normalize,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { bezierPieces } from '../spline/bezier';
import type { Curve } from '../spline/curve';
import { reverseCurve, segmentOf } from '../spline/insertion';
import { roundingOf } from '../spline/rounding';
import type { Surface } from '../spline/surface';
import { checkRegion, figureOf, liesIn, planeThrough, reachesInto, type NamedTrack } from './figure';
import { smoothPieces, type Made } from './revolve';
import { joinStrips, type Strip } from './strips';
import { COINCIDENT, type Track } from './track';

export interface ExtrusionOptions {
  /** Along the normal that `planeThrough` gives the profile; if negative, against it. */
  height: number;
  /** Half of the height goes to each side of the profile. */
  symmetric: boolean;
  /** Close both ends, where the profile is closed. */
  caps: boolean;
}

/** The walls of the profile, those of each hole, and then the caps. They face away from the material. */
export function extrudeTrack(
  profile: NamedTrack,
  holes: readonly NamedTrack[],
  { height, symmetric, caps }: ExtrusionOptions,
): Made {
  const plane = commonPlane(profile, holes);
  if (Math.abs(height) <= COINCIDENT * profile.size)
    throw new KnotworkError('geometry', 'Its distance is zero. Give it one.');
  const tracks = [profile, ...holes];
  const figures = tracks.map((track) => figureOf(track, plane));
  checkRegion(figures[0], figures.slice(1));

  const low = symmetric ? -Math.abs(height) / 2 : Math.min(0, height);
  const levels: Pair = [low, low + Math.abs(height)];
  const rows = tracks.map((track, k) => {
    // Seen from above, the material is on the left.
    const flat = flattened(track, plane);
    const curve = track.closed && figures[k].area > 0 !== (k === 0) ? reverseCurve(flat) : flat;
    const pieces = smoothPieces(curve, roundingOf(curve));
    return pieces.map((piece) => wallOf(piece.curve, piece.conic, plane.axis, levels));
  });
  const end = caps && profile.closed ? 'cap' : 'open';
  return joinStrips(rows, { closed: profile.closed, ends: [end, end], flip: false });
}

/**
 * The outline that a curve belongs to, and then its holes: of the closed curves in its plane, the largest that the curve
 * reaches into, and all that reach into that. A hole across the edge is among them, so that it is not lost in silence.
 */
export function regionAround<T extends NamedTrack>(given: T, others: readonly T[]): T[] {
  const plane = planeThrough(given);
  if (!plane || !given.closed) return [given];
  const level = others.filter((track) => track.closed && track.size > 0 && liesIn(plane, track, track.size));
  const all = [given, ...level].map((track) => ({ track, figure: figureOf(track, plane) }));
  const outline = all
    .filter(({ figure }, k) => k === 0 || reachesInto(all[0].figure, figure))
    .reduce((a, b) => (b.track.size > a.track.size ? b : a));
  const holes = all.filter((each) => each !== outline && reachesInto(each.figure, outline.figure));
  return [outline, ...holes.reverse()].map(({ track }) => track);
}

function commonPlane(profile: NamedTrack, holes: readonly NamedTrack[]): Plane {
  const refuse = ({ name }: NamedTrack, fault: string): never => {
    throw new KnotworkError('geometry', `"${name}" ${fault}`);
  };
  for (const track of [profile, ...holes]) {
    checkLimit('corners', track.pieces);
    if (!planeThrough(track)) refuse(track, 'is a point or a straight line. Give it a corner or a bend.');
    if (holes.length > 0 && !track.closed)
      refuse(track, 'is open. Close it, since holes need closed curves.');
  }
  const plane = planeThrough(profile)!;
  if (!liesIn(plane, profile, profile.size))
    refuse(profile, 'does not lie in one plane. Only a flat curve can be extruded.');
  for (const hole of holes) {
    if (!liesIn(plane, hole, profile.size)) refuse(hole, `does not lie in the plane of "${profile.name}".`);
  }
  return plane;
}

/** The clamped curve, exactly in the plane, and ending exactly where it starts if it is closed. */
function flattened(track: Track, { origin, axis }: Plane): Curve {
  const curve = segmentOf(track.curve, track.parameter(0), track.parameter(track.pieces));
  const points = listPoints(curve.points).map((point) =>
    addScaled(point, axis, dot(subtract(origin, point), axis)),
  );
  return {
    ...curve,
    points: flattenPoints(track.closed ? points.with(-1, points[0]) : points),
    closed: track.closed,
  };
}

/** Piegl and Tiller, 8.3. */
function wallOf(given: Curve, conic: Conic | undefined, axis: Vec3, levels: Pair): Strip {
  const curve = conic?.kind === 'line' ? bezierPieces([conic.from, conic.to], 1, false) : given;
  const { degree, knots, weights, closed } = curve;
  const net = listPoints(curve.points).flatMap((point) => levels.map((z) => addScaled(point, axis, z)));
  const surface: Surface = {
    degree: [degree, 1],
    knots: [knots, Float64Array.of(0, 0, 1, 1)],
    points: flattenPoints(net),
    ...(weights && { weights: Float64Array.from(net, (_, k) => weights[k >> 1]) }),
    closed: [closed, false],
  };
  if (conic?.kind === 'line') {
    const normal = normalize(cross(subtract(conic.to, conic.from), axis));
    return { surface, primitive: { kind: 'plane', origin: net[0], axis: normal } };
  }
  if (conic?.kind !== 'circle') return { surface };
  return { surface, primitive: { kind: 'cylinder', origin: conic.centre, axis, radius: conic.radius } };
}
