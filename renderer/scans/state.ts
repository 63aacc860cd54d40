// Which of the three tools is in hand, and the points that have been picked for it.
import { batch, computed, effect, signal } from '@preact/signals';
import type { ComponentType } from 'preact';
import { pointAt, type Vec3 } from '../../shared/core/vector';
import type { Anchor, ObjectId } from '../../shared/document/document';
import type { Mesh } from '../../shared/mesh/mesh';
import { doc, loads } from '../app/store';
import { workspaceId } from '../app/workspace';
import { castPast } from '../inspect/probe';
import type { Drawable, Scene } from '../viewport/scene';
import type { Pointer, Tool } from '../viewport/tool';
import { shownDrawables } from '../viewport/views';
import { pixelsFrom, REACH } from '../workspaces/model/snapping';

/** A tool that takes the pointer and the right panel until it is put down. */
export interface Mode {
  tool: () => Tool;
  /** The workspace's scene, as the tool wants it shown. */
  scene: (scene: Scene) => Scene;
  Panel: ComponentType;
  Overlay?: ComponentType;
  /** Drops what is half done, and says whether anything was. */
  cancel: () => boolean;
}

const taken = signal<Mode | undefined>(undefined);
export const mode = computed(() => (doc.value.objects.length > 0 ? taken.value : undefined));

export function takeMode(next: Mode | undefined): void {
  batch(() => {
    taken.peek()?.cancel();
    dropPicks();
    taken.value = next;
  });
}

/** The points picked so far, and the one under the pointer. */
export const picks = signal<readonly Anchor[]>([]);
export const hovered = signal<Anchor | undefined>(undefined);

export function dropPicks(): boolean {
  const had = picks.peek().length > 0;
  picks.value = [];
  hovered.value = undefined;
  return had;
}

effect(() => {
  void [loads.value, workspaceId.value];
  takeMode(undefined);
});
// After an undo, a point would be left where its object no longer is.
doc.subscribe(() => void (picks.peek().length > 0 && dropPicks()));

/** Takes `count` points by clicks, and then hands them over. */
export function pickingTool(count: number, finish: (picked: readonly Anchor[]) => void): Tool {
  return {
    cursor: 'crosshair',
    hover: (pointer) => (hovered.value = pointer && anchorUnder(pointer, count > 1)),
    click(pointer) {
      const anchor = anchorUnder(pointer, count > 1);
      if (!anchor) return;
      picks.value = [...picks.peek(), anchor];
      const picked = picks.peek();
      if (picked.length < count) return;
      dropPicks();
      finish(picked);
    },
  };
}

/** The object that a drawable is the mesh or the line of. */
function ownerOf({ id }: Drawable): ObjectId | undefined {
  const match = /^(?:scan|surface|curve) (\d+)$/.exec(id);
  return match ? Number(match[1]) : undefined;
}

/** The point of what is drawn in front. With `snaps` it may be on a curve, and is drawn to a corner nearby unless Alt is held. */
export function anchorUnder(pointer: Pointer, snaps = false): Anchor | undefined {
  const found = shownDrawables.peek().flatMap((drawable) => {
    const object = ownerOf(drawable);
    if (object === undefined || drawable.kind === 'label' || (drawable.kind === 'lines' && !snaps)) return [];
    const point =
      drawable.kind === 'mesh'
        ? pointOn(drawable.mesh, pointer, snaps && !pointer.alt, drawable)
        : vertexUnder(drawable.positions, pointer);
    if (!point) return [];
    const ahead =
      (drawable.lift ?? 0) + (drawable.kind === 'lines' ? REACH * pointer.view.pixelSize(point) : 0);
    return [{ object, point, depth: pointer.view.project(point)[2] - ahead }];
  });
  const [nearest] = found.sort((a, b) => a.depth - b.depth);
  return nearest && { object: nearest.object, point: nearest.point };
}

function pointOn(mesh: Mesh, pointer: Pointer, snaps: boolean, { clip }: Drawable): Vec3 | undefined {
  const hit = castPast(clip, undefined, mesh, pointer.ray);
  if (!snaps) return hit?.point;
  // A corner on the outline is as often missed as hit.
  if (!hit) return clip ? undefined : vertexUnder(mesh.positions, pointer);
  const corners = [0, 1, 2].map((k) => pointAt(mesh.positions, mesh.triangles[3 * hit.element + k]));
  const [corner] = corners.sort((a, b) => pixelsFrom(pointer, a) - pixelsFrom(pointer, b));
  return pixelsFrom(pointer, corner) <= REACH ? corner : hit.point;
}

/** Of the points within reach of the pointer, the best: a pixel to the side counts as much as a few farther away. */
function vertexUnder(positions: Float64Array, { ray, view }: Pointer): Vec3 | undefined {
  const [[ox, oy, oz], [dx, dy, dz]] = [ray.origin, ray.direction];
  const pixel = view.pixelSize(view.target);
  let [best, least] = [-1, Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i] - ox;
    const y = positions[i + 1] - oy;
    const z = positions[i + 2] - oz;
    const along = x * dx + y * dy + z * dz;
    const aside = Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2 + (z - along * dz) ** 2);
    if (along > 0 && aside <= REACH * pixel && along + 4 * aside < least)
      [best, least] = [i / 3, along + 4 * aside];
  }
  return best < 0 ? undefined : pointAt(positions, best);
}

/** Marks for the points so far, and for the one that a click would add. */
export function pickMarks(): Drawable[] {
  const anchors = [...picks.value, ...(hovered.value ? [hovered.value] : [])];
  const positions = Float64Array.from(anchors.flatMap(({ point }) => point));
  const look = { positions, color: 'selected', onTop: true, guide: true } as const;
  return [
    ...(anchors.length > 1 ? [{ ...look, kind: 'lines', id: 'picks line' } as const] : []),
    ...(anchors.length > 0 ? [{ ...look, kind: 'points', id: 'picks', size: 9 } as const] : []),
  ];
}
