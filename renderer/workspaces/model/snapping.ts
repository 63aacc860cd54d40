// From the pointer to a place in the model.
import { boundsOf, diagonalOf } from '../../../shared/core/bounds';
import {
  across,
  add,
  addScaled,
  AXES,
  clamp,
  distance,
  dot,
  flattenPoints,
  lerp,
  listPoints,
  subtract,
  type Vec3,
} from '../../../shared/core/vector';
import { objectsOfKind } from '../../../shared/document/edit';
import { pointsOf } from '../../../shared/document/grips';
import type { Shape } from '../../../shared/document/shape';
import { latheOf } from '../../../shared/construct/lathe';
import { COINCIDENT } from '../../../shared/construct/track';
import { submesh } from '../../../shared/mesh/mesh';
import { elementsInBall } from '../../../shared/mesh/nearest';
import { raycast } from '../../../shared/mesh/raycast';
import { sectionOf, type CuttingPlane } from '../../../shared/mesh/section';
import { doc } from '../../app/store';
import { indexOf } from '../../inspect/specimens';
import type { Pointer } from '../../viewport/tool';
import { layers } from '../../viewport/views';
import { drawingAxis, grippableCurves, snaps } from './state';

/** How near the pointer must come, in pixels, to take hold of something or snap to it. */
export const REACH = 8;

/** A plane is seen edge-on if the cosine between its normal and the line of sight is less. */
export const FACING = 0.25;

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

export function withCoordinate(point: Vec3, axis: number, value: number): Vec3 {
  const [x, y, z] = point.with(axis, value);
  return [x, y, z];
}

/** The numbers of the axes along which a curve has no extent. */
export function flatAcross(shape: Shape): number[] {
  const bounds = boundsOf(flattenPoints(pointsOf(shape)));
  const isThin = (axis: number): boolean =>
    bounds.max[axis] - bounds.min[axis] <= COINCIDENT * diagonalOf(bounds);
  const thin = [2, 1, 0].filter(isThin);
  // A first point, or a first line, lies in several planes.
  const own = 'normal' in shape ? thin.filter((axis) => Math.abs(shape.normal[axis]) > COINCIDENT) : [];
  return own.length === 1 ? own : thin;
}

/** The plane in which a point moves: that of a flat curve unless it is seen edge-on, or else the one that faces the eye. */
export function planeFor({ view }: Pointer, through: Vec3, shape?: Shape): Plane {
  const facing = view.forward.map(Math.abs);
  const axes = shape ? flatAcross(shape) : [2, 1, 0];
  const own = [...axes.filter((axis) => axis === drawingAxis.peek()), ...axes].find(
    (axis) => facing[axis] > FACING,
  );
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

/** Where a point goes, and what it has snapped to. */
export interface Place {
  position: Vec3;
  snap?: string;
}

interface SnapOptions {
  /** Points not to snap to. */
  ignored?: readonly Vec3[];
  /** Points to come level with, or in line with. */
  anchors?: readonly Vec3[];
  /** The point may leave its plane, for the place on a scan that is under the pointer. */
  roams?: boolean;
}

/** The nearest place within reach of a plane's point where a scan meets that plane; or if it roams, the first under the pointer. */
export function onScan({ ray, view, alt }: Pointer, plane: CuttingPlane, roams = false): Vec3 | undefined {
  if (alt || !snaps.peek().scans) return undefined;
  const { point, normal } = plane;
  const reach = REACH * view.pixelSize(point);
  const scans = objectsOfKind(doc.peek(), 'scan').filter(({ visible }) => visible && layers.peek().data);
  const places = scans.flatMap((scan): Vec3[] => {
    const [{ mesh }, bvh] = [scan, indexOf(scan)?.bvh];
    if (!bvh) return [];
    if (roams) return [raycast(bvh, mesh, ray, reach / 2)?.point].filter((hit) => hit !== undefined);
    const near = submesh(mesh, Uint32Array.from(elementsInBall(bvh, mesh, point, reach)));
    const ends = listPoints(sectionOf(near, plane, reach / 2));
    return Array.from({ length: ends.length / 2 }, (_, k) => {
      const [from, to] = ends.slice(2 * k, 2 * k + 2);
      const share = dot(subtract(point, from), subtract(to, from)) / distance(from, to) ** 2 || 0;
      return add(point, across(subtract(lerp(from, to, clamp(share, 0, 1)), point), normal));
    }).filter((foot) => distance(foot, point) <= reach);
  });
  const from = roams ? ray.origin : point;
  return places.sort((a, b) => distance(a, from) - distance(b, from)).at(0);
}

/**
 * Draws a point to another point, a scan, an axis or the grid, changing only its `free` coordinates. Otherwise it is
 * rounded to the digits that a pixel can tell apart. Alt holds all snapping off.
 */
export function snap(
  pointer: Pointer,
  point: Vec3,
  free: number[],
  { ignored = [], anchors = [], roams }: SnapOptions = {},
): Place {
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
  const normal = AXES.find((_, axis) => !free.includes(axis))!;
  const scanned = free.length === 2 && onScan(pointer, { point, normal }, roams);
  if (scanned) return { position: scanned, snap: 'scan' };

  const step = on.grid ? pointer.gridStep : 10 ** Math.floor(Math.log10(2 * pointer.view.pixelSize(point)));
  const rounded = (value: number): number => Number((Math.round(value / step) * step).toPrecision(14)) + 0;
  const origin: Vec3 = [0, 0, 0];
  const guides = free.map((axis) =>
    (on.axes ? [origin, ...anchors] : []).find((guide) => isNear(withCoordinate(point, axis, guide[axis]))),
  );
  const position = free.reduce(
    (result, axis, k) => withCoordinate(result, axis, guides[k]?.[axis] ?? rounded(point[axis])),
    point,
  );
  if (guides.some(Boolean)) return { position, snap: guides.includes(origin) ? 'axis' : 'in line' };

  const feet = on.axes
    ? objectsOfKind(doc.peek(), 'revolution').map(({ axis }) => taking(latheOf(axis, 0).foot(position)))
    : [];
  const foot = feet.find(isNear);
  return foot ? { position: foot, snap: 'axis' } : { position, ...(on.grid && { snap: 'grid' }) };
}

export const axesOf = ({ across }: Pick<Plane, 'across'>): number[] =>
  [0, 1, 2].filter((axis) => axis !== across);

/** Turns a point about the origin, so that the plane of x and y becomes the drawing plane. */
export function onDrawingPlane([x, y, z]: Vec3): Vec3 {
  const across = drawingAxis.value;
  return across === 2 ? [x, y, z] : across === 1 ? [x, 0 - z, y] : [z, x, y];
}
