// A solid follows its source. It is slow to make, so it keeps the last result with a fingerprint of what that was made from.
import { assemble, bodyOfFaces } from '../construct/assemble';
import { sizeOfBody } from '../brep/measure';
import { KnotworkError } from '../core/errors';
import type { Progress } from '../core/progress';
import { makeSolid, type BoundedModel, type Solid, type SolidOptions } from '../fit/solid';
import { buildExact, isSurface } from './build';
import type { DocumentObject, KnotDocument, ObjectId, SolidObject } from './document';
import { addObject, findObject, keepObjects, objectsOfKind, removeObjects, updateObject } from './edit';

/** Whether it has faces to cap or thicken, or will have. */
export function isSheet(object: DocumentObject): boolean {
  if (object.kind === 'spline') return object.face !== undefined;
  return object.kind === 'fit' || (isSurface(object) && object.kind !== 'mesh');
}

/** Shows or hides a solid's source and that one's scan, which lie in its very surface. */
function withSourceVisible(document: KnotDocument, source: DocumentObject, visible: boolean): KnotDocument {
  const covered = source.kind === 'fit' ? [source.id, source.scan] : [source.id];
  return covered.reduce((all, each) => updateObject(all, each, { visible }), document);
}

/** Removes objects. The source of a solid that goes is shown again, unless another solid stands in its place. */
export function removeAndUncover(document: KnotDocument, ids: Iterable<ObjectId>): KnotDocument {
  const left = removeObjects(document, ids);
  const solids = objectsOfKind(left, 'solid');
  return objectsOfKind(document, 'solid').reduce((all, { id, source }) => {
    const isCovered = solids.some((solid) => solid.id === id || (solid.source === source && solid.visible));
    const surface = findObject(all, source);
    return !surface || surface.visible || isCovered ? all : withSourceVisible(all, surface, true);
  }, left);
}

/** Adds a solid, and hides its source. */
export function addSolid(
  document: KnotDocument,
  id: ObjectId,
  options: SolidOptions,
): { document: KnotDocument; id: ObjectId } {
  const source = findObject(document, id)!;
  const { name, color } = source;
  return addObject(withSourceVisible(document, source, false), {
    kind: 'solid',
    name: `${name} solid`,
    source: id,
    ...(color && { color }),
    ...options,
  });
}

/** A hash of all that a solid's shape depends on. Undefined while its source is a fit that has no result. */
export function fingerprintOf(
  document: KnotDocument,
  { source, cap, thickness }: SolidObject,
): number | undefined {
  const fit = findObject(document, source, 'fit');
  if (fit) return fit.result && hashOf([cap, thickness, fit.result.body.faces, fit.result.tolerance]);
  const recipe = keepObjects(document, [source]).objects.map((object) => {
    return { ...object, name: undefined, visible: undefined, color: undefined, cut: undefined };
  });
  return hashOf([cap, thickness, recipe]);
}

/** Two lanes of multiply and shift, for 53 bits. The order of an object's fields makes no difference. */
function hashOf(data: unknown): number {
  let [low, high] = [1, 2];
  const mix = (words: Uint32Array): void => {
    for (const word of words) {
      low = Math.imul(low ^ word ^ (low >>> 15), 0x9e3779b1);
      high = Math.imul(high ^ word ^ (high >>> 13), 0x85ebca77);
    }
  };
  const visit = (value: unknown): void => {
    if (value instanceof Float64Array) mix(new Uint32Array(value.buffer, value.byteOffset, 2 * value.length));
    else if (value instanceof Uint32Array) mix(value);
    else if (typeof value !== 'object' || !value)
      mix(Uint32Array.from(`${value};`, (sign) => sign.charCodeAt(0)));
    else {
      const fields = Object.entries(value).filter(([, field]) => field !== undefined);
      for (const field of fields.sort(([a], [b]) => (a < b ? -1 : 1))) field.forEach(visit);
    }
  };
  visit(data);
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Whether the result that it has kept is up to date. */
export const isMade = (document: KnotDocument, object: SolidObject): boolean =>
  object.made !== undefined && object.made.from === fingerprintOf(document, object);

/** The solid that it has kept, if its source is still the same, and otherwise a new one. */
export function solidOf(document: KnotDocument, object: SolidObject, progress?: Progress): Solid {
  if (isMade(document, object)) return object.made!.solid;
  const source = findObject(document, object.source)!;
  const model = modelOf(document, source);
  const known = source.kind === 'fit' ? (source.result!.tolerance ?? 0) : 0;
  return makeSolid(model, object, Math.max(2 * known, LEAST_SLACK * sizeOfBody(model.body)), progress);
}

/** A rim counts as flat within twice the tolerance of its fit, and always within this share of the model's size. */
const LEAST_SLACK = 1e-3;

function modelOf(document: KnotDocument, source: DocumentObject): BoundedModel {
  if (source.kind === 'fit' && source.result) {
    // A closed fit becomes the solid as it is, so it must bring nothing that a solid cannot be saved with.
    const { faces, body } = source.result;
    return { faces: faces.map(({ shape: _shape, triangles: _triangles, ...face }) => face), body };
  }
  if (source.kind === 'spline' && source.face) {
    const faces = [source.face, ...(source.joined ?? [])];
    return { faces, body: bodyOfFaces(faces) };
  }
  const made = isSurface(source) && buildExact(document, source);
  if (!made) throw new KnotworkError('geometry', `"${source.name}" has no surface yet.`);
  return { faces: made.faces, body: assemble(made.draft) };
}

/** The document with a result kept as up to date: the one given, or else the one that the solid has. */
export function withSolidKept(document: KnotDocument, id: ObjectId, given?: Solid): KnotDocument {
  const object = findObject(document, id, 'solid')!;
  const made = { from: fingerprintOf(document, object)!, solid: given ?? object.made!.solid };
  return updateObject<SolidObject>(document, id, { made });
}

export const withSolidMade = (document: KnotDocument, id: ObjectId, progress?: Progress): KnotDocument =>
  withSolidKept(document, id, solidOf(document, findObject(document, id, 'solid')!, progress));
