import { KnotworkError } from '../core/errors';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  normalize,
  rotateAbout,
  scale,
  type Pair,
  type Vec3,
} from '../core/vector';
import { frameAt, frameField, type FrameField, type FrameOptions, type Station } from './frames';
import { taper } from './taper';
import { isCrease, type Side, type Track } from './track';

export interface RingOptions extends FrameOptions {
  /** Degrees by which the profile turns along the whole path. A closed seam takes whole turns only. */
  twist: number;
  /** Factors on the profile's size, evenly spaced along the path. */
  scale: readonly number[];
  /** On a closed path, spread the mismatch of the frames so that the ends meet. */
  closeSeam: boolean;
}

/** A place of the profile in space: its point (a, b) goes to origin + a x + b y. */
export interface Ring {
  origin: Vec3;
  x: Vec3;
  y: Vec3;
  /** The frame, without the scale and the mitre's slant that x and y have. */
  tangent: Vec3;
  normal: Vec3;
  binormal: Vec3;
  /** In radians, from the rotation-minimising frame. */
  roll: number;
  size: number;
}

/** A stretch over which the ring moves smoothly. It starts on the ring with which the one before it ends. */
export interface Stretch {
  ringAt: (share: number) => Ring;
  steps: number;
  /** The surface has a crease where this stretch starts. */
  creased: boolean;
}

export interface Course {
  stretches: Stretch[];
  /** The last ring is the first. */
  closed: boolean;
  /** In radians: see `FrameField`. */
  mismatch: number;
}

/** A mitre grows without bound as the path turns back, so past 150° the ring swings round instead. */
const SHARPEST_MITRE = Math.cos((150 * Math.PI) / 180);
/** The most that a ring rolls or swings in one step, in radians. */
const MOST_TURN = Math.PI / 24;

/** The slant of the ring at one end of a leg: how far along the tangent a unit of N and of B reach, before any roll. */
interface Mitre {
  slant: Pair;
  travelled: number;
}

/** From corner to corner. */
interface Leg {
  from: number;
  to: number;
  mitres: Mitre[];
}

/** How a profile of the given radius moves along a path. */
export function courseOf(path: Track, radius: number, options: RingOptions): Course {
  if (path.pieces === 0) throw new KnotworkError('geometry', 'The path is a single point.');
  const field = frameField(path, options);
  const closed = path.closed && options.closeSeam;
  const twist = closed
    ? field.mismatch + 2 * Math.PI * Math.round(options.twist / 360)
    : (options.twist * Math.PI) / 180;
  const sizeAt = taper(options.scale, path.closed);
  const shareOf = ({ travelled, place }: Station): number =>
    field.length > 0 ? travelled / field.length : place / path.pieces;
  const tapers = options.scale.some((factor) => factor !== options.scale[0]);
  const reach = radius * Math.max(...options.scale);
  const { joints, legs } = findLegs(path, field);

  const stretches = legs.flatMap((leg, piece) => {
    const ringAt = (share: number): Ring => {
      const station = field.at(piece + share, share > 0 ? 'before' : 'after');
      return ringOf(
        station,
        twist * shareOf(station),
        sizeAt(shareOf(station)),
        slantAt(leg, station.travelled, reach),
      );
    };
    const [start, end] = [joints[piece].after, joints[piece + 1].before];
    const covered = shareOf(end) - shareOf(start);
    const rolled = Math.abs(end.roll - start.roll + twist * covered);
    const needed = Math.max(rolled / MOST_TURN, tapers ? 8 * options.scale.length * covered : 0);
    const stretch = {
      ringAt,
      steps: Math.max(path.steps, Math.ceil(needed - 1e-6)),
      creased: isCrease(joints[piece].before, start),
    };
    const next = joints[piece + 1].after;
    const swings = dot(end.tangent, next.tangent) < SHARPEST_MITRE && (closed || piece + 1 < path.pieces);
    return swings ? [stretch, swing(ringAt(1), next.tangent, end.up)] : [stretch];
  });
  return { stretches, closed, mismatch: field.mismatch };
}

/** The stations on both sides of each joint, the ends included, and the leg that each piece belongs to. */
function findLegs(path: Track, field: FrameField): { joints: Record<Side, Station>[]; legs: Leg[] } {
  const [first, last] = [field.at(0), field.at(path.pieces)];
  const joints = Array.from({ length: path.pieces + 1 }, (_, place) => ({
    before: place > 0 ? field.at(place, 'before') : path.closed ? last : first,
    after: place < path.pieces ? field.at(place, 'after') : path.closed ? first : last,
  }));
  let leg: Leg = { from: 0, to: field.length, mitres: [] };
  const legs = joints.map(({ before, after }, place) => {
    if (distance(before.tangent, after.tangent) < 1e-7) return leg;
    const mitred = dot(before.tangent, after.tangent) >= SHARPEST_MITRE;
    const plane = add(before.tangent, after.tangent);
    if (place > 0) leg.to = before.travelled;
    if (place > 0 && mitred) leg.mitres.push(mitreOf(before, plane));
    leg = { from: after.travelled, to: field.length, mitres: mitred ? [mitreOf(after, plane)] : [] };
    return leg;
  });
  return { joints, legs: legs.slice(0, -1) };
}

/** Slides the ring along its tangent into the plane that halves the corner, where both legs give the same ring. */
function mitreOf({ tangent, up, travelled }: Station, plane: Vec3): Mitre {
  const slide = (across: Vec3): number => -dot(across, plane) / dot(tangent, plane);
  return { slant: [slide(cross(up, tangent)), slide(up)], travelled };
}

/** A mitre's slant fades along its leg, slowly enough that no ring overtakes the next. */
function slantAt({ from, to, mitres }: Leg, travelled: number, reach: number): Pair {
  let [n, b] = [0, 0];
  for (const mitre of mitres) {
    const room = 4 * reach * Math.max(1, Math.hypot(...mitre.slant));
    const away = Math.abs(travelled - mitre.travelled);
    const weight = to - from <= room ? 1 - away / (to - from) : Math.max(0, 1 - away / room) ** 3;
    n += weight * mitre.slant[0];
    b += weight * mitre.slant[1];
  }
  return [n, b];
}

function ringOf(station: Station, extraRoll: number, size: number, [n, b]: Pair): Ring {
  const { point: origin, tangent } = station;
  const { normal, binormal } = frameAt(station, extraRoll);
  const roll = station.roll + extraRoll;
  const [cos, sin] = [Math.cos(roll), Math.sin(roll)];
  const x = scale(addScaled(normal, tangent, cos * n + sin * b), size);
  const y = scale(addScaled(binormal, tangent, cos * b - sin * n), size);
  return { origin, x, y, tangent, normal, binormal, roll, size };
}

/** Turns a ring on the spot until it faces along `tangent`: about `up`, if that is straight back. */
function swing(ring: Ring, tangent: Vec3, up: Vec3): Stretch {
  const sine = cross(ring.tangent, tangent);
  const hinge = length(sine) > 1e-6 ? normalize(sine) : up;
  const angle = angleBetween(ring.tangent, tangent);
  const ringAt = (share: number): Ring => {
    const turn = (vector: Vec3): Vec3 => rotateAbout(hinge, share * angle, vector);
    const { x, y, normal, binormal } = ring;
    return {
      ...ring,
      x: turn(x),
      y: turn(y),
      tangent: turn(ring.tangent),
      normal: turn(normal),
      binormal: turn(binormal),
    };
  };
  return { ringAt, steps: Math.ceil(angle / (2 * MOST_TURN)), creased: true };
}

export function placeOnRing({ origin, x, y }: Pick<Ring, 'origin' | 'x' | 'y'>, [a, b]: Pair): Vec3 {
  return [origin[0] + a * x[0] + b * y[0], origin[1] + a * x[1] + b * y[1], origin[2] + a * x[2] + b * y[2]];
}
