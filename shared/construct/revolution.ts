import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import { crossesItself } from '../core/polygon';
import {
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  listPoints,
  normalize,
  perpendicular,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { formatPoint } from '../core/words';
import { joinMeshes } from '../mesh/join';
import type { ShadedMesh } from '../mesh/mesh';
import { triangulatePolygon } from '../mesh/polygon';
import { segmentOf } from '../spline/insertion';
import { onUnitCircle } from '../spline/arc';
import { latheOf, type Axis, type Lathe } from './lathe';
import { hasRim, lids, wall } from './lining';
import { enclosedArea, revolve, type Generator, type Made } from './revolve';
import { emptyGrid, stitch, type VertexGrid } from './stitch';
import { COINCIDENT, sampleTrack, type Track, type TrackPoint } from './track';

export interface RevolutionOptions {
  axis: Axis;
  /** In degrees, above 0 and up to 360, counter-clockwise about the axis. */
  angle: number;
  /** The segments of the mesh around the axis. */
  steps: number;
  /** Face inward. */
  flip: boolean;
  /** Closes a profile that leaves a rim: with a wall of this thickness behind it, or with flat ends. */
  wall?: number | 'solid';
}

export const DEFAULT_REVOLUTION: RevolutionOptions = {
  axis: { origin: [0, 0, 0], direction: [0, 1, 0] },
  angle: 360,
  steps: 64,
  flip: false,
};

/** A stretch of the profile that meets the axis at its ends at most, and so makes one sheet. */
interface Meridian {
  track: Track;
  from: number;
  to: number;
  /** Whether it must be turned from the last angle back to the first, for its front to be where it is wanted. */
  backward: boolean;
}

/**
 * Cuts the profile where it meets the axis, and leaves out what runs along it. The sheets on each side of the axis
 * face the way that gives them a positive volume, ∫ π r² dh, so that the wall of a hollow faces into it.
 */
function meridiansOf(
  profile: Track,
  lathe: Lathe,
  flip: boolean,
): { meridians: Meridian[]; crosses: boolean } {
  const probes = Math.max(4, Math.ceil(Math.min(64, 4096 / profile.pieces)));
  const found: { from: number; to: number; side: 0 | 1 }[] = [];
  const volumes = [0, 0];
  let side: 0 | 1 = 0;
  let last: TrackPoint | undefined;
  let cut = true;
  for (let piece = 0; piece < profile.pieces; piece++) {
    for (let k = 0; k <= probes; k++) {
      const probe = profile.at(piece + k / probes, k > 0 ? 'before' : 'after');
      if (lathe.onAxis(probe.point)) {
        cut ||= k === 0 || k === probes;
        continue;
      }
      const crossed = last !== undefined && crossing(profile, lathe, last, probe);
      if (crossed !== false) side = side === 0 ? 1 : 0;
      if (cut) found.push({ from: piece, to: piece, side });
      else if (crossed !== false) {
        found[found.length - 1].to = crossed;
        found.push({ from: crossed, to: crossed, side });
      } else if (last) {
        const rise = dot(subtract(probe.point, last.point), lathe.direction);
        volumes[side] += dot(lathe.arm(probe.point), lathe.arm(last.point)) * rise;
      }
      found[found.length - 1].to = piece + 1;
      [last, cut] = [probe, false];
    }
  }
  if (found.length === 0)
    throw new KnotworkError('geometry', 'The profile lies on the axis. Move it to one side.');
  return {
    meridians: found.map(({ from, to, side }) => ({
      track: profile,
      from,
      to,
      backward: volumes[side] < 0 !== flip,
    })),
    crosses: found.some(({ side }) => side === 1),
  };
}

/** How the warning about such a profile begins. */
export const CROSSES_AXIS = 'The profile crosses the axis';

interface Sheets {
  /** Those of the profile, then those of whatever closes it. */
  meridians: Meridian[];
  warnings: string[];
  /** With the axis they bound a flat region, which closes each end of a partial turn. */
  bounded: boolean;
}

function sheetsOf(profile: Track, lathe: Lathe, options: RevolutionOptions): Sheets {
  const { meridians, crosses } = meridiansOf(profile, lathe, options.flip);
  const isClosed = !hasRim(profile, lathe);
  if (crosses) {
    const result =
      options.wall === undefined || isClosed ? 'the surface may pass through itself' : 'it cannot be closed';
    return { meridians, warnings: [`${CROSSES_AXIS}, so ${result}.`], bounded: false };
  }
  if (options.wall === undefined || isClosed)
    return { meridians, warnings: [], bounded: isClosed && boundsRegion(meridians, profile.size) };
  // The lining carries on from the profile, and so is turned the same way.
  const { backward } = meridians[0];
  const { track: lining, shut } =
    options.wall === 'solid'
      ? { track: lids(profile, lathe), shut: undefined }
      : wall(profile, lathe, options.wall, backward === options.flip ? 1 : -1);
  checkLimit('builtTriangles', 2 * lining.pieces * lining.steps * options.steps);
  const inner = meridiansOf(lining, lathe, false).meridians.map((meridian) => ({ ...meridian, backward }));
  const all = [...meridians, ...inner];
  const warnings = shut
    ? [
        `The wall meets itself at ${formatPoint(shut, 4)}, so the hollow beyond is filled. Make it thinner to keep that open.`,
      ]
    : [];
  return { meridians: all, warnings, bounded: boundsRegion(all, profile.size) };
}

/** The corners of the polygon that meridians make, by their own steps. */
function outlineOf(meridians: Meridian[]): Vec3[] {
  return meridians.flatMap(({ track, from, to }) => sampleTrack(track, from, to).map(({ point }) => point));
}

/** Whether the outline lies in one plane, and does not cross itself. */
function boundsRegion(meridians: Meridian[], size: number): boolean {
  const outline = outlineOf(
    meridians.map((meridian) => ({ ...meridian, track: { ...meridian.track, steps: 8 } })),
  );
  const normal = normalize(enclosedArea(outline));
  const x = perpendicular(normal);
  const offsets = outline.map((point) => subtract(point, outline[0]));
  if (length(normal) === 0 || offsets.some((offset) => Math.abs(dot(offset, normal)) > COINCIDENT * size))
    return false;
  const corners = offsets
    .filter((offset, k) => distance(offset, offsets.at(k - 1)!) > COINCIDENT * size)
    .map((offset): Pair => [dot(offset, x), dot(offset, cross(normal, x))]);
  return !crossesItself([corners]);
}

/** The place between two points at which the profile goes through the axis, by bisection. */
function crossing(profile: Track, lathe: Lathe, before: TrackPoint, after: TrackPoint): number | false {
  const arm = lathe.arm(before.point);
  if (dot(arm, lathe.arm(after.point)) >= 0) return false;
  let [low, high] = [before.place, after.place];
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    if (dot(arm, lathe.arm(profile.at(middle).point)) > 0) low = middle;
    else high = middle;
  }
  return lathe.onAxis(profile.at(high).point) && high;
}

/** The mesh of a revolution. Each pole is one vertex, whose normal lies along the axis. */
export function revolveMesh(
  profile: Track,
  options: RevolutionOptions,
): { mesh: ShadedMesh; warnings: string[] } {
  checkLimit('builtTriangles', 2 * profile.pieces * profile.steps * options.steps);
  const lathe = latheOf(options.axis, profile.size);
  const { meridians, warnings, bounded } = sheetsOf(profile, lathe, options);
  const grids = meridians.map((meridian) => turnMeridian(meridian, lathe, options));
  const ends = bounded && options.angle < 360 ? endMeshes(grids) : [];
  return {
    mesh: joinMeshes([...grids.map(stitch), ...ends]),
    warnings,
  };
}

function turnMeridian(
  { track, from, to, backward }: Meridian,
  lathe: Lathe,
  options: RevolutionOptions,
): VertexGrid {
  const { direction } = lathe;
  const turns = options.angle / 360;
  const steps = Math.max(options.steps, Math.ceil(3 * turns));
  const angles = Array.from({ length: steps + 1 }, (_, k) =>
    onUnitCircle(turns * ((backward ? steps - k : k) / steps)),
  );
  const samples = sampleTrack(track, from, to);
  const grid = emptyGrid(angles.length, samples.length);
  const front = backward ? -1 : 1;

  const turnInto = (out: Float64Array, column: number, fixed: Vec3, arm: Vec3): void => {
    const ahead = cross(direction, arm);
    for (let row = 0, at = 3 * column; row < angles.length; row++, at += 3 * samples.length) {
      const angle = angles[row];
      for (let c = 0; c < 3; c++) out[at + c] = fixed[c] + angle[0] * arm[c] + angle[1] * ahead[c];
    }
  };

  samples.forEach(({ point, tangent }, column) => {
    const [first, last] = [column === 0, column === samples.length - 1];
    const pole = (first || last) && lathe.onAxis(point);
    const arm: Vec3 = pole ? [0, 0, 0] : lathe.arm(point);
    const across = normalize(cross(cross(direction, arm), tangent));
    const normal = scale(length(across) > 0 ? across : direction, pole && first ? -front : front);
    const axial = scale(direction, dot(normal, direction));
    turnInto(grid.positions, column, lathe.foot(point), arm);
    turnInto(grid.normals, column, axial, pole ? arm : subtract(normal, axial));
  });
  return grid;
}

/** The flat ends of a partial turn, on the very vertices of the first and last rows. Both are cut alike. */
function endMeshes(grids: VertexGrid[]): ShadedMesh[] {
  const [first, last] = [0, 1].map((end) =>
    grids.flatMap(({ columns, positions }) =>
      listPoints(end ? positions.subarray(-3 * columns) : positions.subarray(0, 3 * columns)),
    ),
  );
  const kept = [...first.keys()].filter((k) => distance(first[k], first.at(k - 1)!) > 0);
  const outlines = [first, last].map((row) => kept.map((k) => row[k]));
  const triangles = Uint32Array.from(triangulatePolygon(flattenPoints(outlines[0])));
  return outlines.map((outline, end) => {
    const normal = scale(normalize(enclosedArea(outline)), end ? -1 : 1);
    return {
      positions: flattenPoints(outline),
      normals: flattenPoints(outline.map(() => normal)),
      triangles: end ? triangles.toReversed() : triangles,
    };
  });
}

/** A revolution as exact surfaces: one for each stretch between meetings with the axis, then any end faces. */
export function revolveTrack(profile: Track, options: RevolutionOptions): Made {
  const lathe = latheOf(options.axis, profile.size);
  const { meridians, bounded } = sheetsOf(profile, lathe, options);
  const generators = meridians.map(({ track, from, to, backward }): Generator => {
    const closed = track.closed && from === 0 && to === track.pieces && !lathe.onAxis(track.at(0).point);
    const curve = segmentOf(track.curve, track.parameter(from), track.parameter(to));
    const points = listPoints(curve.points);
    if (track.closed && to === track.pieces)
      points[points.length - 1] = closed ? points[0] : track.at(0).point;
    const snapped = points.map((point) => (lathe.onAxis(point) ? lathe.foot(point) : point));
    return { curve: { ...curve, points: flattenPoints(snapped), closed }, backward };
  });
  const cyclic = profile.closed || meridians.at(-1)!.track !== profile;
  return revolve(generators, { ...options.axis, direction: lathe.direction }, options.angle / 360, {
    cyclic,
    ends: bounded,
  });
}
