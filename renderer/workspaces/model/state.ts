// What the Model workspace knows beside the document: the tool in hand, the picked points and the switches.
import { batch, computed, effect, signal } from '@preact/signals';
import type { Vec3 } from '../../../shared/core/vector';
import type { CurveObject, DocumentObject, ObjectId } from '../../../shared/document/document';
import {
  addObject,
  findObject,
  objectsOfKind,
  referencesOf,
  updateObject,
  type NewObject,
} from '../../../shared/document/edit';
import { gripsOf, pointsOf, type Grip, type PlacedGrip } from '../../../shared/document/grips';
import { trackOf, type Shape } from '../../../shared/document/shape';
import { doc, edit, loads, select, selectedObjects } from '../../app/store';

/** A curve that is not being worked on shows its points only if they are this few. */
const MOST_IDLE_POINTS = 200;

export const isEmpty = computed(() => doc.value.objects.length === 0);

/** The kind of curve that clicks draw, and the curve itself once it has a point. */
export const pen = signal<{ type: Shape['type']; id?: ObjectId } | undefined>(undefined);

/** In an empty document there is nothing to do but draw. */
export const drawingType = computed(() => pen.value?.type ?? (isEmpty.value ? 'bspline' : undefined));

/** Undefined again if undo takes it away. */
export const curveBeingDrawn = computed(() => {
  const curve = findObject(doc.value, pen.value?.id, 'curve');
  return curve && curve.shape.type === pen.value?.type ? curve : undefined;
});

/** Where the pointer would put or take a point, and what it has snapped to. */
export const cursor = signal<{ position: Vec3; snap?: string } | undefined>(undefined);

export const snaps = signal({ grid: false, axes: true, points: true });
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
  pen.value = cursor.value = chosen.value = undefined;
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

/** The curve that lies along a surface. A sweep's profile does not: it is drawn wherever there is room. */
const spineOf = (object: DocumentObject): ObjectId | undefined =>
  object.kind === 'sweep' ? object.path : object.kind === 'revolution' ? object.profile : undefined;

/** The free viewport shows the result: of the curves behind it, only those that are being worked on where it lies. */
export function showsInSpace({ id }: DocumentObject): boolean {
  if (!sources.value.has(id) || picked.value?.curve.id === id) return true;
  return selectedObjects.value.some(
    (object) => object.id === id || (!('transform' in object) && spineOf(object) === id),
  );
}

export function grippableCurves(flat: boolean): CurveObject[] {
  return objectsOfKind(doc.value, 'curve').filter(
    (curve) =>
      curve.visible &&
      (flat || showsInSpace(curve)) &&
      (activeIds.value.has(curve.id) || pointsOf(curve.shape).length <= MOST_IDLE_POINTS),
  );
}

/** Throws, and changes nothing, if the shape is not one that can be built. */
export function editShape(label: string, id: ObjectId, shape: Shape): void {
  trackOf(shape, 1);
  edit(label, (document) => updateObject<CurveObject>(document, id, { shape }));
}

/** Adds an object and selects it. A document that begins here has y up, as its flat view does. */
export function create(label: string, draft: NewObject, document = doc.peek()): ObjectId {
  const added = addObject(isEmpty.peek() ? { ...document, view: { up: 'y' } } : document, draft);
  batch(() => {
    edit(label, () => added.document);
    select([added.id]);
    unpick();
  });
  return added.id;
}
