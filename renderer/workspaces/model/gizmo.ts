// Three arrows that move the picked points along an axis, in the free viewport.
import { computed } from '@preact/signals';
import { boundsOf, centreOf } from '../../../shared/core/bounds';
import { addScaled, AXES, flattenPoints, lerp, type Vec3 } from '../../../shared/core/vector';
import { projectionOf } from '../../viewport/camera';
import type { Drawable } from '../../viewport/scene';
import type { Pointer } from '../../viewport/tool';
import { freePane, layers } from '../../viewport/views';
import { AXIS_NAMES, pixelsFrom, REACH } from './snapping';
import { picked } from './state';

const ARROW_PIXELS = 64;

/** An arrow that points at the eye is left out, since it could not be dragged. */
export const gizmo = computed<{ centre: Vec3; arrows: { axis: number; tip: Vec3 }[] } | undefined>(() => {
  if (!picked.value || !layers.value.control) return undefined;
  const centre = centreOf(boundsOf(flattenPoints(picked.value.grips.map(({ position }) => position))));
  const { pixelSize, forward } = projectionOf(freePane.value.camera, freePane.value.area);
  const arrows = AXES.map((direction, axis) => ({
    axis,
    tip: addScaled(centre, direction, ARROW_PIXELS * pixelSize(centre)),
  }));
  return { centre, arrows: arrows.filter(({ axis }) => Math.abs(forward[axis]) < 0.98) };
});

/** The axis of the arrow under the pointer. */
export function arrowUnder(pointer: Pointer): number | undefined {
  const shown = pointer.flat ? undefined : gizmo.peek();
  const hits = (tip: Vec3): boolean =>
    [0.4, 0.55, 0.7, 0.85, 1].some((share) => pixelsFrom(pointer, lerp(shown!.centre, tip, share)) <= REACH);
  return shown?.arrows.find(({ tip }) => hits(tip))?.axis;
}

export function gizmoDrawables(): Drawable[] {
  if (!gizmo.value) return [];
  const { centre, arrows } = gizmo.value;
  return arrows.flatMap(({ axis, tip }): Drawable[] => {
    const color = AXIS_NAMES[axis];
    const look = { color, only: 'free', onTop: true, guide: true } as const;
    return [
      {
        ...look,
        kind: 'lines',
        id: `gizmo ${color}`,
        positions: flattenPoints([lerp(centre, tip, 0.15), tip]),
        width: 3,
      },
      { ...look, kind: 'points', id: `gizmo ${color} tip`, positions: flattenPoints([tip]), size: 12 },
    ];
  });
}
