// What the user has chosen about the view: layers, viewports and cameras. Each workspace keeps its own.
import { batch, computed, signal } from '@preact/signals';
import { addScaled, dot, normalize, subtract, type Vec3 } from '../../shared/core/vector';
import { centreOf } from '../../shared/core/bounds';
import type { SavedView } from '../../shared/document/document';
import { doc } from '../app/store';
import { workspace, workspaceId, type WorkspaceId } from '../app/workspace';
import { aim, basisOf, frameBeside, rangeOf, zoom, type Camera, type Rectangle } from './camera';
import { outlinePoints, sceneBounds } from './extent';
import { sightOfFront } from './front';
import type { Drawable, Layer } from './scene';

type UpAxis = SavedView['up'];

/** The free viewport, and the flat ones by the axis that each looks along. */
export type PaneName = 'free' | 'x' | 'y' | 'z';

export interface Pane {
  name: PaneName;
  area: Rectangle;
  camera: Camera;
}

interface Placement {
  camera: Camera;
  /** Until the camera is moved: what it was framed on, and in what room. It follows any change of that room. */
  framing?: { points: readonly Vec3[]; slack: number; room: string };
}

interface View {
  layers: Record<Layer, boolean>;
  count?: 1 | 2 | 4;
  /** Those that have been placed. The others frame the scene as soon as there is one. */
  cameras: Partial<Record<PaneName, Placement>>;
  /** The up axis for which the cameras were placed. */
  up?: UpAxis;
}

const NEW_VIEW: View = { layers: { geometry: true, data: true, control: true }, cameras: {} };
const views = signal<Record<WorkspaceId, View>>({ fit: NEW_VIEW, model: NEW_VIEW, lab: NEW_VIEW });
const view = computed(() => views.value[workspaceId.value]);

function change(changes: Partial<View>, id = workspaceId.peek()): void {
  views.value = { ...views.peek(), [id]: { ...views.peek()[id], ...changes } };
}

export const scene = computed(() => workspace.value.scene());
export const layers = computed(() => view.value.layers);
export const viewportCount = computed(() => view.value.count ?? workspace.value.viewports?.() ?? 1);
export const upAxis = computed<UpAxis>(() => workspace.value.up?.() ?? doc.value.view.up);
export const vertical = computed<Vec3>(() => (upAxis.value === 'y' ? [0, 1, 0] : [0, 0, 1]));
/** Of all viewports together, in CSS pixels. */
export const size = signal({ width: 800, height: 600 });

export const shownDrawables = computed(() =>
  scene.value.drawables.filter(({ layer }) => !layer || layers.value[layer]),
);

export function belongsIn({ only }: Drawable, name: PaneName): boolean {
  return !only || (only === 'free') === (name === 'free');
}

export function showLayer(layer: Layer, shown: boolean, id = workspaceId.peek()): void {
  change({ layers: { ...views.peek()[id].layers, [layer]: shown } }, id);
}

export function setViewportCount(count: 1 | 2 | 4): void {
  change({ count });
}

/** The line of sight and the top of the screen, as they are with z up. */
const STANDARD_VIEWS = {
  Front: { direction: [0, 1, 0], up: [0, 0, 1] },
  Back: { direction: [0, -1, 0], up: [0, 0, 1] },
  Right: { direction: [-1, 0, 0], up: [0, 0, 1] },
  Left: { direction: [1, 0, 0], up: [0, 0, 1] },
  Top: { direction: [0, 0, -1], up: [0, 1, 0] },
  Bottom: { direction: [0, 0, 1], up: [0, -1, 0] },
  Corner: { direction: [-0.55, 1, -0.7], up: [0, 0, 1] },
} satisfies Record<string, { direction: Vec3; up: Vec3 }>;

export type StandardView = keyof typeof STANDARD_VIEWS;

export function standardViewOf(name: PaneName, up: UpAxis): StandardView {
  return name === 'free' ? 'Corner' : name === 'x' ? 'Right' : name === up ? 'Top' : 'Front';
}

function aimAt(camera: Camera, standard: StandardView): Camera {
  const upright = ([x, y, z]: Vec3): Vec3 => (upAxis.value === 'y' ? [x, z, -y] : [x, y, z]);
  return aim(camera, upright(STANDARD_VIEWS[standard].direction), upright(STANDARD_VIEWS[standard].up));
}

const LENS = 30;
const HOME: Camera = { eye: [0, 0, 20], target: [0, 0, 0], up: [0, 1, 0], angle: LENS, orthographic: false };

const placed = computed(() => (view.value.up === upAxis.value ? view.value.cameras : {}));

export const panes = computed<Pane[]>(() => {
  const count = viewportCount.value;
  const other = upAxis.value === 'y' ? 'z' : 'y';
  const names: PaneName[] =
    count === 1
      ? ['free']
      : count === 2
        ? [workspace.value.flat?.() ?? 'z', 'free']
        : [upAxis.value, 'free', other, 'x'];
  const width = size.value.width / Math.min(count, 2);
  const height = size.value.height / (count === 4 ? 2 : 1);
  return names.map((name, i) => ({
    name,
    area: { x: (i % 2) * width, y: (i >> 1) * height, width, height },
    camera:
      placed.value[name]?.camera ??
      aimAt({ ...HOME, orthographic: name !== 'free' }, standardViewOf(name, upAxis.value)),
  }));
});

export const freePane = computed(() => panes.value.find(({ name }) => name === 'free') ?? panes.value[0]);

export function setCamera(name: PaneName, camera: Camera, framing?: Placement['framing']): void {
  change({ cameras: { ...placed.peek(), [name]: { camera, framing } }, up: upAxis.peek() });
}

/** What a legend with ticks like −0.00025 takes of its pane's width, in CSS pixels. */
const LEGEND_WIDTH = 96;

const stripOf = ({ name }: Pane): number =>
  name === 'free' && (workspace.peek().expectsLegend ?? scene.peek().legend) ? LEGEND_WIDTH : 0;

const roomOf = (pane: Pane): string => String([pane.area.width, pane.area.height, stripOf(pane)]);

/** Moves a pane's camera until the points fill the room that the legend leaves, or with `slack` that much less. */
export function frameIn(pane: Pane, points: readonly Vec3[], slack = 1): void {
  const framed = frameBeside(pane.camera, points, pane.area, stripOf(pane));
  setCamera(pane.name, zoom(framed, framed.target, slack), { points, slack, room: roomOf(pane) });
}

function framePanes(chosen: readonly Pane[]): void {
  batch(() => {
    for (const pane of chosen) {
      const points = outlinePoints(
        shownDrawables.peek().filter((drawable) => !drawable.guide && belongsIn(drawable, pane.name)),
      );
      if (points.length > 0) frameIn(pane, points);
    }
  });
}

export function frameAll(): void {
  framePanes(panes.peek());
}

/** Frames the scene in the viewports that have no camera yet, and frames again where only the room has changed. */
export function keepFramed(): void {
  for (const pane of panes.peek()) {
    const framing = placed.peek()[pane.name]?.framing;
    if (framing && framing.room !== roomOf(pane)) frameIn(pane, framing.points, framing.slack);
  }
  const { facing } = scene.peek();
  const turned = ({ camera, ...pane }: Pane): Pane => ({
    ...pane,
    camera:
      facing && pane.name === 'free'
        ? aim(camera, sightOfFront(facing, basisOf(camera).forward, vertical.peek()), camera.up)
        : camera,
  });
  framePanes(
    panes
      .peek()
      .filter(({ name }) => !placed.peek()[name])
      .map(turned),
  );
}

/** Keeps the cameras where they are, so that what the user begins to draw does not move them. */
export function holdCameras(): void {
  for (const { name, camera } of panes.peek()) if (!placed.peek()[name]) setCamera(name, camera);
}

export function showStandardView(standard: StandardView): void {
  batch(() => {
    setCamera('free', aimAt({ ...freePane.peek().camera, angle: LENS }, standard));
    framePanes([freePane.peek()]);
  });
}

export interface Viewpoint {
  eye: Vec3;
  direction: Vec3;
  up: Vec3;
  /** The vertical field of view, in degrees. */
  angle: number;
}

/** A camera at a viewpoint, which turns about the point ahead that is nearest to the middle of the scene. */
export function cameraAt({ eye, direction, up, angle }: Viewpoint): Camera {
  const forward = normalize(direction);
  const bounds = sceneBounds(shownDrawables.peek().filter(({ guide }) => !guide));
  const depth = bounds ? dot(subtract(centreOf(bounds), eye), forward) : 0;
  const target = addScaled(eye, forward, depth > 0 ? depth : rangeOf(HOME));
  return { eye, target, up, angle, orthographic: false };
}

export function lookFrom(viewpoint: Viewpoint): void {
  setCamera('free', cameraAt(viewpoint));
}

/** Forgets the cameras of these workspaces, and gives the present one the camera that a document was saved with. */
export function resetCameras(ids: readonly WorkspaceId[], saved?: SavedView['camera']): void {
  batch(() => {
    for (const id of ids) change({ cameras: {} }, id);
    if (saved) setCamera('free', { ...HOME, up: vertical.peek(), ...saved });
  });
}

export function savedCamera(): SavedView['camera'] {
  const { eye, target, up, angle, orthographic } = freePane.peek().camera;
  return { eye, target, up, angle, orthographic };
}
