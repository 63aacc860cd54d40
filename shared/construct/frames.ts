import {
  across,
  addScaled,
  angleAbout,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { nearestAcross } from './circle';
import type { Side, Track, TrackPoint } from './track';

/** `minimal` never turns about the tangent; `frenet` keeps N towards the bend; `fixed` keeps B near an axis. */
export const FRAME_MODES = ['minimal', 'frenet', 'fixed'] as const;

export interface FrameOptions {
  frames: (typeof FRAME_MODES)[number];
  /** What `fixed` frames keep their binormal near. */
  axis: Vec3;
}

/** A frame, as the rotation-minimising one and a turn about the tangent. */
export interface Station extends TrackPoint {
  /** The length of the path up to here. */
  travelled: number;
  /** The binormal of the rotation-minimising frame. */
  up: Vec3;
  /** In radians, counter-clockwise about the tangent. */
  roll: number;
}

export interface FrameField {
  length: number;
  /** On a closed path, the turn about the tangent that takes the last frame to the first; otherwise 0. */
  mismatch: number;
  at: (place: number, side?: Side) => Station;
}

/** The most that the tangent turns between stations, in radians. The frames' error goes with its fourth power. */
const MOST_TURN = 0.1;
const MOST_HALVINGS = 8;

/** N and B at a station, turned on by `extraRoll`. T, N and B are right-handed. */
export function frameAt({ tangent, up, roll }: Station, extraRoll = 0): { normal: Vec3; binormal: Vec3 } {
  const binormal = addScaled(
    scale(up, Math.cos(roll + extraRoll)),
    cross(tangent, up),
    Math.sin(roll + extraRoll),
  );
  return { normal: cross(binormal, tangent), binormal };
}

/**
 * Carries a vector across the path from one point to the next without turning it about the tangent (Wang, Jüttler,
 * Zheng and Liu 2008, table 1). Where both points are one, as at a corner, this is the least rotation between the tangents.
 */
export function doubleReflection(up: Vec3, from: TrackPoint, to: TrackPoint): Vec3 {
  const chord = subtract(to.point, from.point);
  const first = length(chord) > 1e-10 * length(to.point) ? chord : from.tangent;
  const second = subtract(to.tangent, reflect(from.tangent, first));
  const carried = length(second) > 1e-6 ? reflect(reflect(up, first), second) : reflect(up, first);
  return normalize(across(carried, to.tangent));
}

function reflect(vector: Vec3, mirror: Vec3): Vec3 {
  return addScaled(vector, mirror, (-2 * dot(vector, mirror)) / dot(mirror, mirror));
}

function advance(from: Station, to: TrackPoint): Station {
  // An arc is longer than its chord by a 24th of the square of its angle.
  const arc = distance(from.point, to.point) * (1 + distance(from.tangent, to.tangent) ** 2 / 24);
  const { place, point, tangent, bend } = to;
  return {
    place,
    point,
    tangent,
    bend,
    travelled: from.travelled + arc,
    up: doubleReflection(from.up, from, to),
    roll: 0,
  };
}

/** The stations of each piece, both ends included, as close as the path's bends need and whatever its steps. */
function survey(path: Track): Station[][] {
  const start = path.at(0);
  let last: Station = {
    ...start,
    travelled: 0,
    up: nearestAcross(start.tangent, [0, 0, 1], [0, 1, 0]),
    roll: 0,
  };
  const least = 2 * Math.max(2, path.curve.degree);
  return Array.from({ length: path.pieces }, (_, piece) => {
    const stations = [(last = advance(last, path.at(piece, 'after')))];
    const reach = (target: TrackPoint, halvings: number): void => {
      if (halvings < MOST_HALVINGS && distance(last.tangent, target.tangent) > MOST_TURN) {
        reach(path.at((last.place + target.place) / 2), halvings + 1);
        reach(target, halvings + 1);
      } else stations.push((last = advance(last, target)));
    };
    for (let k = 1; k <= least; k++) reach(path.at(piece + k / least, 'before'), 0);
    return stations;
  });
}

/** The roll that the mode asks for at a station; undefined on a straight stretch, or along the fixed axis. */
type Guide = (station: Station) => number | undefined;

function guideOf({ frames, axis }: FrameOptions, size: number): Guide {
  const direction = normalize(axis);
  return ({ tangent, bend, up }) => {
    if (frames === 'frenet' && length(bend) * size > 1e-4)
      return angleAbout(tangent, up, cross(tangent, bend));
    if (frames === 'fixed' && length(cross(tangent, direction)) > 1e-3)
      return angleAbout(tangent, up, direction);
    return undefined;
  };
}

/** The angle plus the half turns that bring it nearest to `near`: a guide that reverses must not flip the frame. */
const unflipped = (angle: number, near: number): number =>
  angle + Math.PI * Math.round((near - angle) / Math.PI);

/** Rolls each station as the guide asks, and evenly across the stretches where it has no wish. */
function followGuide(stations: Station[], guide: Guide): void {
  let known: Station | undefined;
  let waiting: Station[] = [];
  for (const station of stations) {
    const wanted = guide(station);
    if (wanted === undefined) {
      station.roll = known?.roll ?? 0;
      waiting.push(station);
      continue;
    }
    station.roll = known ? unflipped(wanted, known.roll) : wanted;
    for (const between of waiting) between.roll = rollBetween(known ?? station, station, between);
    [known, waiting] = [station, []];
  }
}

function rollBetween(before: Station, after: Station, { travelled }: Station): number {
  const gap = after.travelled - before.travelled;
  return gap > 0
    ? before.roll + ((after.roll - before.roll) * (travelled - before.travelled)) / gap
    : before.roll;
}

/** A frame at every place of a path, continuous along it. The first has B as near to z as the tangent allows. */
export function frameField(path: Track, options: FrameOptions): FrameField {
  const pieces = survey(path);
  const guide = guideOf(options, path.size);
  if (options.frames !== 'minimal') followGuide(pieces.flat(), guide);

  const at = (place: number, side: Side = place < path.pieces ? 'after' : 'before'): Station => {
    const piece =
      side === 'before' ? Math.max(0, Math.ceil(place) - 1) : Math.min(Math.floor(place), path.pieces - 1);
    const stations = pieces[piece];
    const next = Math.max(
      1,
      stations.findIndex((station) => station.place >= place),
    );
    const station = advance(stations[next - 1], path.at(place, side));
    const estimate = rollBetween(stations[next - 1], stations[next], station);
    // The guide may jump where two pieces meet. The frame cannot, so it catches up along the later piece.
    const jump = piece > 0 ? stations[0].roll - pieces[piece - 1].at(-1)!.roll : 0;
    station.roll = unflipped(guide(station) ?? estimate, estimate) - jump * (piece + 1 - place);
    return station;
  };

  const [first, last] = [at(0), at(path.pieces)];
  const up = doubleReflection(last.up, { ...last, point: first.point }, first);
  const arriving = frameAt({ ...first, up, roll: last.roll }).binormal;
  const mismatch = path.closed ? angleAbout(first.tangent, arriving, frameAt(first).binormal) : 0;
  return { length: last.travelled, mismatch, at };
}
