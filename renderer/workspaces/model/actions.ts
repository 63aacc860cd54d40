// What the workspace's commands do.
import { batch } from '@preact/signals';
import { boundsOf, diagonalOf } from '../../../shared/core/bounds';
import { KnotworkError } from '../../../shared/core/errors';
import { add, AXES, distance, listPoints, type Vec3 } from '../../../shared/core/vector';
import { formatNumber, listFirst } from '../../../shared/core/words';
import { curveTrack, isCurve } from '../../../shared/document/build';
import type {
  CurveObject,
  DocumentObject,
  LoftObject,
  ObjectId,
  RevolutionObject,
} from '../../../shared/document/document';
import {
  addObject,
  findObject,
  referencesOf,
  removeObjects,
  updateObject,
} from '../../../shared/document/edit';
import { moveGrips, pointsOf } from '../../../shared/document/grips';
import { removePoints, setClosed, shapeOn } from '../../../shared/document/reshape';
import { DEFAULT_STEPS, trackOf, type PointShape, type Shape } from '../../../shared/document/shape';
import { stemOf } from '../../../shared/formats/table';
import { loftOrder, withoutStrayCurves } from '../../../shared/construct/stack';
import { regionAround } from '../../../shared/construct/extrusion';
import type { NamedTrack } from '../../../shared/construct/figure';
import { DEFAULT_LOFT } from '../../../shared/construct/loft';
import { latheOf } from '../../../shared/construct/lathe';
import { hasRim } from '../../../shared/construct/lining';
import { DEFAULT_REVOLUTION, revolveMesh } from '../../../shared/construct/revolution';
import { DEFAULT_SWEEP } from '../../../shared/construct/sweep';
import { nearestPlace, type Track } from '../../../shared/construct/track';
import { notify, type NextStep } from '../../app/notices';
import { documentName, saveBytes } from '../../app/saving';
import { doc, edit, select, selectedObjects } from '../../app/store';
import { snapshot } from '../../viewport/display';
import { outlinePoints } from '../../viewport/extent';
import {
  belongsIn,
  frameAll,
  frameIn,
  freePane,
  holdCameras,
  shownDrawables,
  vertical,
} from '../../viewport/views';
import { finishDrawing } from './drawing';
import { everyPoint, insertAt } from './editing';
import { tryBuilding } from './geometry';
import { SHEET } from './scene';
import { axesOf, onDrawingPlane, withCoordinate } from './snapping';
import { chosenAxis, create, drawingAxis, editShape, pick, picked, unpick } from './state';

const trackFor = ({ id }: DocumentObject): Track => curveTrack(doc.peek(), id);
const namedTrackFor = (curve: DocumentObject): NamedTrack & { id: ObjectId } => ({
  ...trackFor(curve),
  id: curve.id,
  name: curve.name,
});
const tidy = (value: number): number => Number(formatNumber(value, 2));

/** The curves that a new surface might be built from: the selected ones, then those that are unused, latest first. */
function candidates(): DocumentObject[] {
  const { objects } = doc.value;
  const used = new Set(objects.flatMap(referencesOf));
  const idle = objects.filter(({ id, visible }) => visible && !used.has(id)).reverse();
  return [...new Set([...selectedObjects.value, ...idle])].filter(isCurve);
}

export const canBuild = (): boolean => candidates().length > 0;

function firstCandidates(): DocumentObject[] {
  finishDrawing();
  const found = candidates();
  if (found.length === 0) throw new KnotworkError('usage', 'Draw or select a curve first.');
  return found;
}

/** Leaves room for the shape to grow. The flat viewports keep still, since the user is about to work in them. */
function frameResult(): void {
  const shown = shownDrawables.peek().filter((drawable) => !drawable.guide && belongsIn(drawable, 'free'));
  if (shown.length > 0) frameIn(freePane.peek(), outlinePoints(shown), 1.15);
}

/** A wall of about a seventieth of the profile's size: 2 mm on a vase. */
export const usualWall = (profile: Track): number => Number(formatNumber(profile.size / 70, 1));

/** About the upright axis of the plane that the profile lies in. An open profile gets a wall, where one fits. */
export function revolve(): void {
  const [curve] = firstCandidates();
  const profile = trackFor(curve);
  const { min, max } = boundsOf(profile.curve.points);
  const [rises, facesY] = [min[2] < max[2], min[1] === max[1]];
  const aboutZ = doc.peek().view.up === 'z' ? rises || facesY : rises && facesY;
  const sheet = {
    ...DEFAULT_REVOLUTION,
    axis: { ...DEFAULT_REVOLUTION.axis, direction: AXES[aboutZ ? 2 : 1] },
  };
  const walled = { ...sheet, wall: usualWall(profile) };
  const fits =
    hasRim(profile, latheOf(sheet.axis, profile.size)) &&
    tryBuilding(() => revolveMesh(profile, { ...walled, steps: 3 })).result?.warnings.length === 0;
  const draft: Omit<RevolutionObject, 'id' | 'visible'> = {
    kind: 'revolution',
    name: 'revolution',
    profile: curve.id,
    ...(fits ? walled : sheet),
  };
  create('Revolve', draft);
  frameResult();
}

/** Of two curves, the smaller is the profile. A path alone gets a round one. */
export function sweep(): void {
  const curves = firstCandidates().slice(0, 2);
  const [path, other] = curves.sort((a, b) => trackFor(b).size - trackFor(a).size);
  const { document, id } = other
    ? { document: doc.peek(), id: other.id }
    : addObject(doc.peek(), roundProfile(trackFor(path)));
  const settings = { ...DEFAULT_SWEEP, axis: vertical.peek() };
  create('Sweep', { kind: 'sweep', name: 'sweep', profile: id, path: path.id, ...settings }, document);
  frameResult();
}

/** Several selected curves are an outline and its holes. One finds its own, among the curves that are unused. */
export function extrude(): void {
  const tracks = firstCandidates().map(namedTrackFor);
  const chosen = tracks.slice(0, selectedObjects.peek().filter(isCurve).length);
  const [profile, ...holes] =
    chosen.length > 1 ? chosen.sort((a, b) => b.size - a.size) : regionAround(tracks[0], tracks.slice(1));
  create('Extrude', {
    kind: 'extrusion',
    name: 'extrusion',
    profile: profile.id,
    holes: holes.map(({ id }) => id),
    height: Number(formatNumber(profile.size / 10, 1)),
    symmetric: false,
    caps: true,
  });
  frameResult();
}

/** Through the selected curves, or with fewer than two of those, through all that are unused. */
export function loft(): void {
  const all = firstCandidates();
  const chosen = selectedObjects.peek().filter(isCurve);
  const curves = chosen.length > 1 ? chosen : all.sort((a, b) => a.id - b.id);
  if (curves.length < 2)
    throw new KnotworkError(
      'usage',
      'A loft needs two curves or more. Draw another, or duplicate this one and move it.',
    );
  const tracks = curves.map((curve) => ({
    ...namedTrackFor(curve),
    normal: curve.kind === 'curve' ? curve.cut?.normal : undefined,
  }));
  const stack = withoutStrayCurves(tracks);
  const inOrder = (some: typeof tracks): ObjectId[] => loftOrder(some).map((k) => some[k].id);
  const id = create('Loft', { kind: 'loft', name: 'loft', sections: inOrder(stack), ...DEFAULT_LOFT });
  frameResult();
  const strays = tracks.filter((track) => !stack.includes(track)).map(({ name }) => `"${name}"`);
  if (strays.length === 0) return;
  const rule = `The loft takes one ${stack.some(({ closed }) => closed) ? 'closed' : 'open'} curve in each plane`;
  const made = doc.peek();
  const useAll: NextStep = {
    label: 'Use all the curves',
    run: () =>
      edit('Use all the curves', (document) =>
        updateObject<LoftObject>(document, id, { sections: inOrder(tracks) }),
      ),
    holds: () => doc.value === made,
  };
  const alike = new Set(tracks.filter(({ size }) => size > 0).map(({ closed }) => closed)).size === 1;
  const text = `${rule}, so it left out ${listFirst(strays.slice(0, 3), strays.length)}. Its panel can add others.`;
  notify('info', text, ...(alike ? [useAll] : []));
}

function roundProfile(path: Track): Omit<CurveObject, 'id' | 'visible'> {
  const radius = tidy(path.size / 40);
  const { min, max } = boundsOf(path.curve.points);
  const across = drawingAxis.peek();
  const [x, y] = axesOf({ across });
  const centre = withCoordinate(withCoordinate([0, 0, 0], x, tidy(max[x])), y, tidy(min[y] - 3 * radius));
  return {
    kind: 'curve',
    name: 'profile',
    shape: { type: 'circle', centre, normal: AXES[across], radius },
    steps: 32,
  };
}

/** Adds a ready-made curve in scale with what is there. A profile is small, and goes beside the rest. */
export function insertPreset(
  name: string,
  make: (radius: number) => PointShape,
  role: 'profile' | 'path',
): void {
  finishDrawing();
  const { objects, units } = doc.peek();
  const sizes = objects.filter(isCurve).map((curve) => tryBuilding(() => trackFor(curve).size).result ?? 0);
  const largest = Math.max(0, ...sizes) || SHEET[units];
  // A path that comes second must have room for the profile that came first.
  const radius = tidy(
    role === 'profile'
      ? largest / 22
      : sizes.length === 1
        ? Math.max(2.5 * largest, SHEET[units] / 3)
        : largest / 3,
  );
  const offset: Vec3 = role === 'profile' ? [tidy(8 * radius), tidy(-7 * radius), 0] : [0, 0, 0];
  const made = make(radius);
  const shape = { ...made, points: made.points.map((point) => onDrawingPlane(add(point, offset))) };
  const steps = role === 'path' ? Math.ceil(400 / shape.points.length) : DEFAULT_STEPS[shape.type];
  chosenAxis.value = drawingAxis.peek();
  create(`Add ${name}`, { kind: 'curve', name, shape, steps });
  if (role === 'profile' && objects.length === 0) holdCameras();
  else frameAll();
}

/** A list that ends on its first point gives a closed curve. A long one gets few steps for each of its pieces. */
export function importCurve(type: PointShape['type'], name: string, flat: Float64Array): void {
  const points = listPoints(flat);
  const closes =
    points.length > 3 && distance(points[0], points.at(-1)!) <= 1e-9 * diagonalOf(boundsOf(flat));
  const shape = shapeOn(type, closes ? points.slice(0, -1) : points, closes);
  trackOf(shape, 1);
  const steps = Math.max(1, Math.min(DEFAULT_STEPS[type], Math.floor(1000 / points.length)));
  create(`Import ${name}`, { kind: 'curve', name, shape, steps });
}

/** The curve that the commands on curves apply to. */
export function currentCurve(): CurveObject | undefined {
  return picked.value?.curve ?? findObject(doc.value, selectedObjects.value.at(-1)?.id, 'curve');
}

export function reshapeCurrent(label: string, change: (shape: Shape) => Shape): void {
  const curve = currentCurve();
  if (!curve) return;
  editShape(label, curve.id, change(curve.shape));
  unpick();
}

export function toggleClosed(): void {
  const shape = currentCurve()?.shape;
  if (shape && shape.type !== 'circle')
    reshapeCurrent(shape.closed ? 'Open curve' : 'Close curve', () => setClosed(shape, !shape.closed));
}

/** Between the picked point and the next, or the one before it at the end of an open curve. */
export function insertAfterPicked(): void {
  const { curve, grips } = picked.peek()!;
  const points = pointsOf(curve.shape);
  const { index } = grips[0];
  const open = curve.shape.type !== 'circle' && !curve.shape.closed;
  const other =
    points[open && index === points.length - 1 ? Math.max(0, index - 1) : (index + 1) % points.length];
  const squares = (point: Vec3): number => distance(point, points[index]) ** 2 + distance(point, other) ** 2;
  insertAt(curve, nearestPlace(trackFor(curve), squares));
}

/** Removes the picked points; or frees the tangents, or draws in the handles, that are picked without their points. */
export function deletePicked(): void {
  const { curve, grips } = picked.peek()!;
  const { id, shape } = curve;
  const indices = grips.filter(({ part }) => part === 'point').map(({ index }) => index);
  batch(() => {
    if (indices.length === 0) {
      const drawnIn = grips.reduce<Shape>(
        (result, grip) => moveGrips(result, [grip], () => pointsOf(shape)[grip.index]),
        shape,
      );
      if (shape.type !== 'circle') editShape('Delete handle', id, drawnIn);
      return unpick();
    }
    const rest = shape.type === 'circle' ? undefined : removePoints(shape, indices);
    if (!rest) return edit('Delete', (document) => removeObjects(document, [id]));
    editShape('Delete point', id, rest);
    // Picking a neighbour keeps a second press of the key from deleting the whole object.
    pick(id, [{ index: Math.max(0, Math.min(indices[0] - 1, rest.points.length - 1)), part: 'point' }]);
  });
}

export function pickAllPoints(): void {
  const curve = currentCurve();
  if (curve) pick(curve.id, everyPoint(curve));
}

/** The scene as its own camera sees it, at that camera's size, and with nothing marked as selected. */
export function saveStagePicture(): Promise<void> {
  const camera = doc.peek().stage!.camera!;
  return saveBytes(`${stemOf(documentName.peek())}.png`, { name: 'PNG picture', extensions: ['png'] }, () => {
    select([]);
    return snapshot({ camera, width: camera.width, height: camera.height });
  });
}
