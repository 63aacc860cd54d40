// From the pointer to a place in the model.
import { boundsOf } from '../../../shared/core/bounds';
import { addScaled, dot, flattenPoints, subtract, type Vec3 } from '../../../shared/core/vector';
import { objectsOfKind } from '../../../shared/document/edit';
import { pointsOf } from '../../../shared/document/grips';
import type { Shape } from '../../../shared/document/shape';
import { latheOf } from '../../../shared/construct/lathe';
import { doc } from '../../app/store';
import type { Pointer } from '../../viewport/tool';
import { grippableCurves, snaps } from './state';

/** How near the pointer must come, in pixels, to take hold of something or snap to it. */
export const REACH = 8;

export const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
export const AXIS_NAMES = ['x', 'y', 'z'] as const;

/** The points whose coordinate number `across` is that of `through`. */
export interface Plane {
  across: number;
  through: Vec3;
}

export function pixelsFrom({ x, y, view }: Pointer, point: Vec3): number {
  const [across, down, depth] = view.project(point);
  return depth > 0 ? Math.hypot(across - x, down - y) : Infinity;
}

function withCoordinate(point: Vec3, axis: number, value: number): Vec3 {
  const [x, y, z] = point.with(axis, value);
  return [x, y, z];
}

/** The plane in which a point moves: that of a flat curve unless it is seen edge-on, or else the one that faces the eye. */
export function planeFor({ view }: Pointer, through: Vec3, shape?: Shape): Plane {
  const facing = view.forward.map(Math.abs);
  const { min, max } = boundsOf(flattenPoints(shape ? pointsOf(shape) : []));
  const own = [2, 1, 0].find((axis) => (!shape || min[axis] === max[axis]) && facing[axis] > 0.25);
  return { across: own ?? facing.indexOf(Math.max(...facing)), through };
}

/** Undefined above the plane's horizon. */
export function meetPlane({ ray }: Pointer, { across, through }: Plane): Vec3 | undefined {
  const along = (through[across] - ray.origin[across]) / ray.direction[across];
  return Number.isFinite(along) && along > 0
    ? withCoordinate(addScaled(ray.origin, ray.direction, along), across, through[across])
    : undefined;
}

/** The point of a line along a coordinate axis that is nearest to the pointer's ray. */
export function meetLine({ ray }: Pointer, through: Vec3, axis: number): Vec3 | undefined {
  const apart = subtract(ray.origin, through);
  const cosine = ray.direction[axis];
  const along = (apart[axis] - cosine * dot(apart, ray.direction)) / (1 - cosine ** 2);
  return Number.isFinite(along) ? addScaled(through, AXES[axis], along) : undefined;
}

/**
 * Draws a point to another point, an axis or the grid, changing only its `free` coordinates. Otherwise it is rounded
 * to the digits that a pixel can tell apart. Alt holds all snapping off.
 */
export function snap(
  pointer: Pointer,
  point: Vec3,
  free: number[],
  ignored: readonly Vec3[] = [],
): { position: Vec3; snap?: string } {
  const on = pointer.alt ? { grid: false, axes: false, points: false } : snaps.peek();
  const [x, y] = pointer.view.project(point);
  const isNear = (other: Vec3): boolean => pixelsFrom({ ...pointer, x, y }, other) <= REACH;
  const taking = (other: Vec3): Vec3 =>
    free.reduce((result, axis) => withCoordinate(result, axis, other[axis]), point);

  const skipped = new Set(ignored);
  const others = on.points ? grippableCurves(pointer.flat).flatMap(({ shape }) => pointsOf(shape)) : [];
  const other = others.find(
    (candidate) => !skipped.has(candidate) && isNear(candidate) && isNear(taking(candidate)),
  );
  if (other) return { position: taking(other), snap: 'point' };

  const step = on.grid ? pointer.gridStep : 10 ** Math.floor(Math.log10(2 * pointer.view.pixelSize(point)));
  const rounded = (value: number): number => Number((Math.round(value / step) * step).toPrecision(14)) + 0;
  const zeroed = on.axes ? free.filter((axis) => isNear(withCoordinate(point, axis, 0))) : [];
  const position = free.reduce(
    (result, axis) => withCoordinate(result, axis, zeroed.includes(axis) ? 0 : rounded(point[axis])),
    point,
  );
  if (zeroed.length > 0) return { position, snap: 'axis' };

  const feet = on.axes
    ? objectsOfKind(doc.peek(), 'revolution').map(({ axis }) => taking(latheOf(axis, 0).foot(position)))
    : [];
  const foot = feet.find(isNear);
  return foot ? { position: foot, snap: 'axis' } : { position, ...(on.grid && { snap: 'grid' }) };
}

export const axesOf = ({ across }: Plane): number[] => [0, 1, 2].filter((axis) => axis !== across);
