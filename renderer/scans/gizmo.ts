// The arrows and rings that move and turn the selection. During a drag only the picture moves; the release edits.
import { computed, signal } from '@preact/signals';
import {
  IDENTITY,
  mapPoint,
  mapPoints,
  rotation,
  translation,
  type Transform,
} from '../../shared/core/transform';
import {
  addScaled,
  angleAbout,
  AXES,
  dot,
  flattenPoints,
  length,
  perpendicular,
  rotateAbout,
  scale,
  subtract,
  type Vec3,
} from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import { triangleCount, vertexCount, type Mesh } from '../../shared/mesh/mesh';
import { crossingOf } from '../../shared/mesh/raycast';
import { mapMesh } from '../../shared/mesh/transform';
import { clusterVertices } from '../../shared/mesh/vertex-clustering';
import { doc } from '../app/store';
import { memoized } from '../inspect/derived';
import { projectionOf } from '../viewport/camera';
import type { Drawable } from '../viewport/scene';
import type { Drag, Pointer, Projection } from '../viewport/tool';
import { panes } from '../viewport/views';
import { AXIS_NAMES, meetLine, pixelsFrom, REACH } from '../workspaces/model/snapping';
import { about, moveBy, moving, stance } from './moving';

/** In pixels. */
const [ARROW, RING] = [104, 68];
/** Turns go by these many degrees, and with Shift by those. */
const [FINE_TURN, COARSE_TURN] = [1, 15];

interface Handle {
  /** The middle slides in the plane of the view. */
  kind: 'arrow' | 'ring' | 'middle';
  axis: number;
  line: Vec3[];
}

export const hoveredHandle = signal<string | undefined>(undefined);
const nameOf = ({ kind, axis }: Handle): string => `${kind} ${AXIS_NAMES[axis]}`;

/** The drag under way, and by how much it would move or turn. */
const dragged = signal<{ transform: Transform; amount: number; unit: string } | undefined>(undefined);

/** An arrow that points at the eye and a ring that is seen edge-on are left out, since they could not be dragged. */
function handlesIn({ pixelSize, forward }: Projection, centre: Vec3): Handle[] {
  const pixel = pixelSize(centre);
  const along = (count: number, at: (share: number) => Vec3): Vec3[] =>
    Array.from({ length: count + 1 }, (_, k) => at(k / count));
  const handles = AXES.flatMap((direction, axis): Handle[] => {
    const arm = scale(perpendicular(direction), RING * pixel);
    const arrow = along(12, (share) => addScaled(centre, direction, (0.15 + 0.85 * share) * ARROW * pixel));
    const ring = along(64, (share) => addScaled(centre, rotateAbout(direction, 2 * Math.PI * share, arm), 1));
    const facing = Math.abs(forward[axis]);
    return [
      ...(facing < 0.98 ? [{ kind: 'arrow', axis, line: arrow } as const] : []),
      ...(facing > 0.15 ? [{ kind: 'ring', axis, line: ring } as const] : []),
    ];
  });
  return [{ kind: 'middle', axis: 0, line: [centre] }, ...handles];
}

function handleUnder(pointer: Pointer): Handle | undefined {
  const centre = stance.peek()?.centre;
  // Where an arrow crosses a ring, the arrow is meant.
  const gapTo = ({ kind, line }: Handle): number =>
    Math.min(...line.map((point) => pixelsFrom(pointer, point))) + (kind === 'ring' ? 2 : 0);
  const [nearest] = (centre ? handlesIn(pointer.view, centre) : []).sort((a, b) => gapTo(a) - gapTo(b));
  return nearest && gapTo(nearest) <= REACH + 2 ? nearest : undefined;
}

export function hoverGizmo(pointer: Pointer | undefined): void {
  const handle = pointer && handleUnder(pointer);
  hoveredHandle.value = handle && nameOf(handle);
}

export function dragGizmo(start: Pointer): Drag | undefined {
  const [handle, centre] = [handleUnder(start), stance.peek()?.centre];
  if (!handle || !centre) return undefined;
  const { kind, axis } = handle;
  const meet = (pointer: Pointer): Vec3 =>
    kind === 'arrow'
      ? (meetLine(pointer, centre, axis) ?? centre)
      : crossingOf(pointer.ray, { point: centre, normal: kind === 'ring' ? AXES[axis] : start.view.forward });
  const from = meet(start);
  const cancel = (): void => void (dragged.value = undefined);
  return {
    move(pointer) {
      const to = meet(pointer);
      if (!to.every(Number.isFinite)) return;
      if (kind === 'ring') {
        const step = pointer.shift ? COARSE_TURN : FINE_TURN;
        const angle = angleAbout(AXES[axis], subtract(from, centre), subtract(to, centre));
        const degrees = step * Math.round((180 * angle) / Math.PI / step);
        dragged.value = {
          transform: about(centre, rotation(AXES[axis], degrees)),
          amount: degrees,
          unit: '°',
        };
        return;
      }
      // To the digit that a pixel can tell.
      const step = pointer.shift
        ? pointer.gridStep
        : 10 ** Math.floor(Math.log10(pointer.view.pixelSize(centre)));
      const [x, y, z] = subtract(to, from).map((each) => step * Math.round(each / step));
      const amount = kind === 'arrow' ? dot([x, y, z], AXES[axis]) : length([x, y, z]);
      dragged.value = { transform: translation([x, y, z]), amount, unit: ` ${doc.peek().units}` };
    },
    end() {
      const done = dragged.peek();
      cancel();
      if (done?.amount) moveBy(kind === 'ring' ? 'Turn' : 'Move', done.transform);
    },
    cancel,
  };
}

/** Several flat viewports share one gizmo, at the scale of the first and with every handle. */
export const gizmoDrawables = computed((): Drawable[] => {
  if (!stance.value) return [];
  const centre = mapPoint(dragged.value?.transform ?? IDENTITY, stance.value.centre);
  const drawables = (['free', 'flat'] as const).flatMap((only) => {
    const pane = panes.value.find(({ name }) => (name === 'free') === (only === 'free'));
    if (!pane) return [];
    const view = projectionOf(pane.camera, pane.area);
    const handles = handlesIn(
      only === 'free' || panes.value.length === 2 ? view : { ...view, forward: [0.5, 0.5, 0.5] },
      centre,
    );
    return handles.flatMap((handle): Drawable[] => {
      const { kind, axis, line } = handle;
      const isHot = hoveredHandle.value === nameOf(handle);
      const id = `gizmo ${only} ${nameOf(handle)}`;
      const look = {
        only,
        onTop: true,
        guide: true,
        color: kind === 'middle' ? 'ink' : AXIS_NAMES[axis],
      } as const;
      const width = (kind === 'ring' ? 2 : 3) + (isHot ? 2 : 0);
      const shaft = { ...look, kind: 'lines', id, positions: flattenPoints(line), width } as const;
      const tip = {
        ...look,
        kind: 'points',
        id: `${id} tip`,
        positions: flattenPoints(line.slice(-1)),
        size: isHot ? 16 : 12,
      } as const;
      return kind === 'ring' ? [shaft] : kind === 'arrow' ? [shaft, tip] : [tip];
    });
  });
  const text = dragged.value && formatNumber(dragged.value.amount, 5) + dragged.value.unit;
  return text
    ? [...drawables, { kind: 'label', id: 'gizmo words', position: centre, text, guide: true }]
    : drawables;
});

/** More triangles or points than this are too slow to map in every frame. */
const MOST_DRAGGED = 100_000;
const likenessOf = memoized((positions: Float64Array, triangles?: Uint32Array) =>
  clusterVertices({ positions, triangles: triangles ?? new Uint32Array() }, MOST_DRAGGED / 2),
);

/** What is drawn, with all that belongs to the moving objects where the drag would put it. */
export function underDrag(drawables: readonly Drawable[]): readonly Drawable[] {
  const transform = dragged.value?.transform;
  if (!transform) return drawables;
  const ids = new Set(moving.value.map(({ id }) => id));
  return drawables.map((drawable): Drawable => {
    if (!ids.has(Number(/^\w+ (\d+)$/.exec(drawable.id)?.[1]))) return drawable;
    if (drawable.kind === 'label') return { ...drawable, position: mapPoint(transform, drawable.position) };
    if (drawable.kind === 'lines')
      return { ...drawable, positions: mapPoints(transform, drawable.positions) };
    const mesh: Mesh =
      drawable.kind === 'mesh'
        ? drawable.mesh
        : { positions: drawable.positions, triangles: new Uint32Array() };
    const isHeavy = (triangleCount(mesh) || vertexCount(mesh)) > MOST_DRAGGED;
    const light = isHeavy
      ? likenessOf(mesh.positions, drawable.kind === 'mesh' ? mesh.triangles : undefined)
      : mesh;
    const [moved, scalars] = [mapMesh(transform, light), isHeavy ? undefined : drawable.scalars];
    return drawable.kind === 'mesh'
      ? { ...drawable, mesh: moved, scalars }
      : { ...drawable, positions: moved.positions, scalars };
  });
}
