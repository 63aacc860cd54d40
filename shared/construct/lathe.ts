import { KnotworkError } from '../core/errors';
import { addScaled, dot, length, normalize, subtract, type Vec3 } from '../core/vector';
import { COINCIDENT } from './track';

export interface Axis {
  origin: Vec3;
  direction: Vec3;
}

/** Splits points into a foot on the axis and an arm at right angles to it. */
export interface Lathe {
  direction: Vec3;
  foot: (point: Vec3) => Vec3;
  arm: (point: Vec3) => Vec3;
  onAxis: (point: Vec3) => boolean;
}

/** `size` is that of the profile, to which being on the axis is relative. */
export function latheOf({ origin, direction: given }: Axis, size: number): Lathe {
  const direction = normalize(given);
  if (length(direction) === 0) throw new KnotworkError('geometry', 'The axis has no direction.');
  const foot = (point: Vec3): Vec3 => addScaled(origin, direction, dot(subtract(point, origin), direction));
  const arm = (point: Vec3): Vec3 => subtract(point, foot(point));
  return { direction, foot, arm, onAxis: (point) => length(arm(point)) <= COINCIDENT * size };
}
