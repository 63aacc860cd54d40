// A plane that cuts the model open, and the profiles of scan and surface in it.
import { centreOf } from '../../shared/core/bounds';
import {
  across,
  addScaled,
  cross,
  dot,
  flattenPoints,
  length,
  perpendicular,
  scale,
  subtract,
  type Vec3,
} from '../../shared/core/vector';
import type { Ray } from '../../shared/mesh/raycast';
import { sectionOf, type CuttingPlane } from '../../shared/mesh/section';
import { positionsOf, sceneBounds } from '../viewport/extent';
import type { Drawable } from '../viewport/scene';
import type { Drag, Pointer } from '../viewport/tool';
import { memoized } from './derived';
import { adjust, type SectionSettings } from './settings';

export interface Cut extends CuttingPlane {
  /** Half the sides of the model's box. */
  extent: Vec3;
}

/** How far the model's box reaches from its middle in a direction. */
export function reachOf({ extent }: Cut, direction: Vec3): number {
  return extent.reduce((sum, half, c) => sum + half * Math.abs(direction[c]), 0);
}

const isScan = ({ id }: Drawable): boolean => id.startsWith('scan ');
const isModel = (drawable: Drawable): boolean => isScan(drawable) || drawable.id.startsWith('surface ');

export function cutThrough(
  drawables: readonly Drawable[],
  { normal, offset }: SectionSettings,
): Cut | undefined {
  // Scans alone place it where there are any, so that it stays put while a fit changes.
  const bounds = sceneBounds(drawables.filter(drawables.some(isScan) ? isScan : isModel));
  if (!bounds) return undefined;
  const middle = centreOf(bounds);
  return { point: addScaled(middle, normal, offset), normal, extent: subtract(bounds.max, middle) };
}

const latestProfile = memoized((_positions: Float64Array) => ({
  plane: '',
  ends: new Float64Array() as Float64Array,
}));

/** The scan is a pale band and the surface a dark line, so that both show where one lies on the other, in either theme. */
const BAND: Vec3 = [1, 0.68, 0.8];
const STROKE: Vec3 = [0.12, 0.2, 0.62];

function profileOf(drawable: Drawable, cut: Cut): Drawable {
  const positions = positionsOf(drawable);
  const mesh = drawable.kind === 'mesh' ? drawable.mesh : { positions, triangles: new Uint32Array() };
  const latest = latestProfile(positions);
  const plane = JSON.stringify(cut);
  if (latest.plane !== plane) {
    // A cloud gives the points in a slab about as thick as they are apart.
    Object.assign(latest, {
      plane,
      ends: sectionOf(mesh, cut, length(cut.extent) / Math.sqrt(positions.length / 3)),
    });
  }
  const common = {
    id: `profile of ${drawable.id}`,
    layer: drawable.layer,
    positions: latest.ends,
    onTop: true,
  };
  if (drawable.kind !== 'mesh') return { ...common, kind: 'points', color: 'warning', size: 4 };
  const [color, width] = isScan(drawable) ? ([BAND, 8] as const) : ([STROKE, 1.5] as const);
  return { ...common, kind: 'lines', segments: 'pairs', color, width };
}

function outlineOf(cut: Cut): Float64Array {
  const across = perpendicular(cut.normal);
  const [a, b] = [across, cross(cut.normal, across)].map((side) => scale(side, 1.05 * reachOf(cut, side)));
  const corner = (s: number, t: number): Vec3 => addScaled(addScaled(cut.point, a, s), b, t);
  return flattenPoints([corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1), corner(-1, -1)]);
}

export function sectioned(drawables: readonly Drawable[], cut: Cut, profileOnly: boolean): Drawable[] {
  const tip = addScaled(cut.point, cut.normal, 0.25 * length(cut.extent));
  const model = drawables.filter(isModel);
  const guide = { guide: true, color: 'selected' } as const;
  return [
    ...(profileOnly
      ? []
      : drawables.map((drawable) =>
          drawable.onTop || drawable.only === 'flat' ? drawable : { ...drawable, clip: cut },
        )),
    // The surface's line goes over the scan's band.
    ...model
      .toSorted((a, b) => Number(isScan(b)) - Number(isScan(a)))
      .map((drawable) => profileOf(drawable, cut)),
    { ...guide, kind: 'lines', id: 'section plane', positions: outlineOf(cut), width: 1 },
    {
      ...guide,
      kind: 'lines',
      id: 'section normal',
      positions: flattenPoints([cut.point, tip]),
      onTop: true,
    },
    {
      ...guide,
      kind: 'points',
      id: 'section handle',
      positions: flattenPoints([cut.point]),
      size: 13,
      onTop: true,
    },
  ];
}

/** Pixels from a handle within which a press takes it. */
export const GRIP = 9;

/** How far along a line the point nearest to a ray lies. NaN where they are too nearly parallel to tell. */
export function slideAlong(point: Vec3, direction: Vec3, { origin, direction: sight }: Ray): number {
  const seen = across(direction, sight);
  return dot(seen, seen) < 0.003 ? NaN : dot(subtract(origin, point), seen) / dot(seen, seen);
}

/** Slides the plane along its normal, if the pointer is on its handle. */
export function dragSection(start: Pointer, cut: Cut, section: SectionSettings): Drag | undefined {
  const [x, y] = start.view.project(cut.point);
  if (Math.hypot(x - start.x, y - start.y) > GRIP) return undefined;
  const along = ({ ray }: Pointer): number => slideAlong(cut.point, cut.normal, ray);
  return {
    move(pointer) {
      const offset = Number((section.offset + along(pointer) - along(start)).toPrecision(4));
      if (Math.abs(offset) <= reachOf(cut, cut.normal)) adjust({ section: { ...section, offset } });
    },
    cancel: () => adjust({ section }),
  };
}
