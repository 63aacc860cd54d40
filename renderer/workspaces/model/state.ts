// What the Model workspace knows beside the document: the tool in hand, the picked points and the switches.
import { batch, computed, effect, signal } from '@preact/signals';
import type { Vec3 } from '../../../shared/core/vector';
import { boundsOf } from '../../../shared/core/bounds';
import { sum } from '../../../shared/core/statistics';
import type { CurveObject, DocumentObject, ObjectId, SurfaceObject } from '../../../shared/document/document';
import {
  addObject,
  findObject,
  objectsOfKind,
  referencesOf,
  reordered,
  updateObject,
  type NewObject,
} from '../../../shared/document/edit';
import { curveTrack } from '../../../shared/document/build';
import { gripsOf, pointsOf, type Grip, type PlacedGrip } from '../../../shared/document/grips';
import { trackOf, type Shape } from '../../../shared/document/shape';
import { doc, edit, loads, select, selectedObjects, selection } from '../../app/store';
import { tryBuilding } from './geometry';

/** Curves that are not being worked on show their points only if they are this few in all. */
const MOST_IDLE_POINTS = 200;

export const isEmpty = computed(() => doc.value.objects.length === 0);

/** The kind of curve that clicks draw, and the curve itself once it has a point. */
export interface Pen {
  type: Shape['type'];
  /** What the next click adds to an outline, if not a line. */
  mode?: 'arc' | 'rectangle';
  id?: ObjectId;
}

export const pen = signal<Pen | undefined>(undefined);

/** What has been typed for the next point. */
export const typed = signal('');

export const chosenAxis = signal<number | undefined>(undefined);

/**
 * The number of the axis across the drawing plane, which the flat viewport faces. Until one is chosen it is that of
 * the front view, or with z up, the one along which the first curve is thinnest.
 */
export const drawingAxis = computed(() => {
  if (chosenAxis.value !== undefined) return chosenAxis.value;
  if (doc.value.view.up === 'y') return 2;
  const [first] = doc.value.objects.flatMap((object) => {
    if (object.kind !== 'curve') return object.kind === 'spline' && object.curve ? [object.curve] : [];
    return tryBuilding(() => curveTrack(doc.value, object.id)).result?.curve ?? [];
  });
  const { min, max } = boundsOf(first?.points ?? [0, 0, 0]);
  return [1, 2, 0].reduce((best, axis) => (max[axis] - min[axis] < max[best] - min[best] ? axis : best));
});

/** The coordinate of the drawing plane along that axis. */
export const drawingLevel = signal(0);

/** In an empty document there is nothing to do but draw. */
export const drawingType = computed(() => pen.value?.type ?? (isEmpty.value ? 'bspline' : undefined));

/** Undefined again if undo takes it away. */
export const curveBeingDrawn = computed(() => {
  const curve = findObject(doc.value, pen.value?.id, 'curve');
  return curve && curve.shape.type === pen.value?.type ? curve : undefined;
});

/** Where the pointer would put or take a point, and what it has snapped to. */
export const cursor = signal<{ position: Vec3; snap?: string } | undefined>(undefined);

export const snaps = signal({ grid: false, axes: true, points: true, scans: true });
export const overlays = signal({ frames: false, comb: false, normals: false, wireframe: false });

/** The selected objects, and the curves that they are built from. */
export const activeIds = computed(
  () => new Set(selectedObjects.value.flatMap((object) => [object.id, ...referencesOf(object)])),
);

const chosen = signal<{ id: ObjectId; grips: readonly Grip[] } | undefined>(undefined);

/** The picked grips, all of one curve. They lapse with its selection. */
export const picked = computed<{ curve: CurveObject; grips: PlacedGrip[] } | undefined>(() => {
  const curve = findObject(doc.value, chosen.value?.id, 'curve');
  if (!chosen.value || !curve?.visible || !activeIds.value.has(curve.id)) return undefined;
  const wanted = new Set(chosen.value.grips.map(({ index, part }) => `${index} ${part}`));
  const grips = gripsOfCurve(curve).filter(({ index, part }) => wanted.has(`${index} ${part}`));
  return grips.length > 0 ? { curve, grips } : undefined;
});

effect(() => {
  void loads.value;
  pen.value = cursor.value = chosen.value = chosenAxis.value = undefined;
  drawingLevel.value = 0;
});

export function pick(id: ObjectId, grips: readonly Grip[]): void {
  batch(() => {
    if (!activeIds.peek().has(id)) select([id]);
    chosen.value = { id, grips };
  });
}

export function unpick(): void {
  chosen.value = undefined;
}

/** A free tangent gets its handles when its point is picked alone. */
export function gripsOfCurve({ id, shape }: CurveObject): PlacedGrip[] {
  const grips = chosen.value?.id === id && activeIds.value.has(id) ? chosen.value.grips : [];
  return gripsOf(shape, grips.length === 1 ? [grips[0].index] : []);
}

const sources = computed(() => new Set(doc.value.objects.flatMap(referencesOf)));

/** The curves that lie along a surface. A sweep's profile does not: it is drawn wherever there is room. */
function spinesOf(object: DocumentObject): ObjectId[] {
  if ('transform' in object) return [];
  return object.kind === 'sweep' ? [object.path] : referencesOf(object);
}

/** A loft's curves are worked on together: whoever has one in hand sees the others. */
const spines = computed(() => {
  const lofts = objectsOfKind(doc.value, 'loft').filter(
    ({ visible, sections }) => !visible || sections.some((id) => selection.value.includes(id)),
  );
  return new Set([...selection.value, ...[...selectedObjects.value, ...lofts].flatMap(spinesOf)]);
});

/** The free viewport shows the result: of the curves behind it, only those that are being worked on where it lies. */
export function showsInSpace({ id }: DocumentObject): boolean {
  return !sources.value.has(id) || picked.value?.curve.id === id || spines.value.has(id);
}

/** Another curve of its loft is selected. They lie over each other in a flat view, so this one recedes. */
export function isBackdrop(id: ObjectId): boolean {
  const isSelected = (curve: ObjectId): boolean => selection.value.includes(curve);
  const lofts = objectsOfKind(doc.value, 'loft').filter(({ sections }) => sections.includes(id));
  return !isSelected(id) && lofts.some(({ sections }) => sections.some(isSelected));
}

export function grippableCurves(flat: boolean): CurveObject[] {
  const shown = objectsOfKind(doc.value, 'curve').filter(({ visible }) => visible);
  const countOf = ({ shape }: CurveObject): number => pointsOf(shape).length;
  const few = shown.filter((curve) => countOf(curve) <= MOST_IDLE_POINTS);
  const idle = sum(few.map(countOf)) <= MOST_IDLE_POINTS ? few.filter(({ id }) => !isBackdrop(id)) : [];
  // A whole stack of sections in hand would bury the view in points.
  const active = shown.filter(({ id }) => activeIds.value.has(id));
  const inHand = active.length <= 2 || sum(active.map(countOf)) <= MOST_IDLE_POINTS ? active : [];
  return shown.filter(
    (curve) =>
      (flat || showsInSpace(curve)) &&
      (idle.includes(curve) || inHand.includes(curve) || picked.value?.curve === curve),
  );
}

/** A function that changes a surface's settings, as one step called "Change …". */
export function setterOf<T extends SurfaceObject>({
  id,
}: T): (what: string, changes: Partial<Omit<T, 'id' | 'kind'>>) => void {
  return (what, changes) =>
    edit(`Change ${what}`, (document) => reordered(updateObject<T>(document, id, changes), id));
}

/** Throws, and changes nothing, if the shape is not one that can be built. */
export function editShape(label: string, id: ObjectId, shape: Shape): void {
  trackOf(shape, 1);
  edit(label, (document) => updateObject<CurveObject>(document, id, { shape }));
}

/** Adds an object and selects it. */
export function create(label: string, draft: NewObject, document = doc.peek()): ObjectId {
  const added = addObject(document, draft);
  batch(() => {
    edit(label, () => added.document);
    select([added.id]);
    unpick();
  });
  return added.id;
}
