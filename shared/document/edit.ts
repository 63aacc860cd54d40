import { checkLimit } from '../core/limits';
import type { Anchor, DocumentObject, KnotDocument, Measurement, ObjectId } from './document';

// Every edit returns a new document. An object always comes after the objects that it refers to.

export type Kind = DocumentObject['kind'];
export type ObjectOf<K extends Kind> = Extract<DocumentObject, { kind: K }>;

/** An object that is not in a document yet. It is visible unless it says otherwise. */
export type NewObject<T = DocumentObject> = T extends unknown
  ? Omit<T, 'id' | 'visible'> & { visible?: boolean }
  : never;

/** The object with this id, provided that it is of the kind given. */
export function findObject<K extends Kind = Kind>(
  document: KnotDocument,
  id: ObjectId | undefined,
  kind?: K,
): ObjectOf<K> | undefined {
  return document.objects.find(
    (object): object is ObjectOf<K> => object.id === id && (kind === undefined || object.kind === kind),
  );
}

export function objectsOfKind<K extends Kind>(document: KnotDocument, kind: K): ObjectOf<K>[] {
  return document.objects.filter((object): object is ObjectOf<K> => object.kind === kind);
}

/** The same object, referring to `renumber(id)` wherever it referred to `id`. */
function withReferences(object: DocumentObject, renumber: (id: ObjectId) => ObjectId): DocumentObject {
  switch (object.kind) {
    case 'fit':
      return { ...object, scan: renumber(object.scan) };
    case 'solid':
      return { ...object, source: renumber(object.source) };
    case 'comparison':
      return { ...object, scan: renumber(object.scan), reference: renumber(object.reference) };
    case 'revolution':
      return { ...object, profile: renumber(object.profile) };
    case 'sweep':
      return { ...object, profile: renumber(object.profile), path: renumber(object.path) };
    case 'extrusion':
      return { ...object, profile: renumber(object.profile), holes: object.holes.map(renumber) };
    case 'loft':
      return { ...object, sections: object.sections.map(renumber) };
    default:
      return object;
  }
}

/** The objects that this one is built from. */
export function referencesOf(object: DocumentObject): ObjectId[] {
  const ids: ObjectId[] = [];
  withReferences(object, (id) => ids.push(id));
  return ids;
}

/** The scan that a curve was cut from. That is no reference, since the curve can do without it. */
export const cutFrom = (object: DocumentObject): ObjectId | undefined =>
  object.kind === 'curve' ? object.cut?.scan : undefined;

/** The same object, unless it is a section whose scan `renumber` gives another id, or none. */
function withCutFrom(
  object: DocumentObject,
  renumber: (id: ObjectId) => ObjectId | undefined,
): DocumentObject {
  if (object.kind !== 'curve' || object.cut?.scan === undefined) return object;
  const [{ normal }, scan] = [object.cut, renumber(object.cut.scan)];
  return scan === object.cut.scan ? object : { ...object, cut: { normal, ...(scan && { scan }) } };
}

/** The objects, with no section tied to a scan that is not among them. */
function withoutLooseCuts(objects: readonly DocumentObject[]): DocumentObject[] {
  const ids = new Set(objects.map(({ id }) => id));
  return objects.map((object) => withCutFrom(object, (id) => (ids.has(id) ? id : undefined)));
}

/** Hands out names that are not taken: "crown", then "crown 2", "crown 3". */
export function namer(objects: readonly { name: string }[]): (wanted: string) => string {
  const taken = new Set(objects.map(({ name }) => name));
  const counts = new Map<string, number>();
  return (wanted) => {
    const stem = wanted.replace(/ \d+$/, '');
    let name = wanted;
    while (taken.has(name)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      name = `${stem} ${counts.get(stem)}`;
    }
    taken.add(name);
    return name;
  };
}

/** The id that the next object will get. */
export function nextId(document: KnotDocument): ObjectId {
  return document.objects.reduce((most, { id }) => Math.max(most, id), 0) + 1;
}

/** Appends copies of objects under new ids and unique names. References among them follow the copies. */
function append(
  document: KnotDocument,
  objects: readonly DocumentObject[],
): { document: KnotDocument; ids: ObjectId[] } {
  checkLimit('objects', document.objects.length + objects.length);
  const first = nextId(document);
  const renumbered = new Map(objects.map(({ id }, i) => [id, first + i]));
  const unique = namer(document.objects);
  const renumber = (id: ObjectId): ObjectId => renumbered.get(id) ?? id;
  const copies = objects.map((object, i) => ({
    ...withCutFrom(withReferences(object, renumber), renumber),
    id: first + i,
    name: unique(object.name),
  }));
  return {
    document: { ...document, objects: [...document.objects, ...copies] },
    ids: [...renumbered.values()],
  };
}

/** Appends an object, numbering its name if that is taken. */
export function addObject(
  document: KnotDocument,
  draft: NewObject,
): { document: KnotDocument; id: ObjectId } {
  const id = nextId(document);
  return { document: append(document, [{ visible: true, ...draft, id }]).document, id };
}

/** Sets some fields of an object, and removes those given as undefined. An unknown id changes nothing. */
export function updateObject<T extends DocumentObject = DocumentObject>(
  document: KnotDocument,
  id: ObjectId,
  changes: Partial<Omit<T, 'id' | 'kind'>>,
): KnotDocument {
  if (!findObject(document, id)) return document;
  const changed = (object: DocumentObject): DocumentObject => {
    const updated = { ...object, ...changes };
    for (const [field, value] of Object.entries(changes)) {
      if (value === undefined) Reflect.deleteProperty(updated, field);
    }
    return updated;
  };
  return {
    ...document,
    objects: document.objects.map((object) => (object.id === id ? changed(object) : object)),
  };
}

/** Renames an object, numbering the name if another has it. A blank name changes nothing. */
export function renameObject(document: KnotDocument, id: ObjectId, name: string): KnotDocument {
  if (name.trim() === '' || findObject(document, id)?.name === name) return document;
  const others = document.objects.filter((object) => object.id !== id);
  return updateObject(document, id, { name: namer(others)(name) });
}

/** The object without what it can spare of these: its holes, or its sections while two are left. */
function without(object: DocumentObject, gone: ReadonlySet<ObjectId>): DocumentObject {
  const left = (ids: readonly ObjectId[]): ObjectId[] => ids.filter((id) => !gone.has(id));
  if (!referencesOf(object).some((id) => gone.has(id))) return object;
  if (object.kind === 'extrusion') return { ...object, holes: left(object.holes) };
  const sections = object.kind === 'loft' ? left(object.sections) : [];
  return object.kind === 'loft' && sections.length > 1 ? { ...object, sections } : object;
}

/** These objects, and all that cannot be built without them. */
export function withDependants(document: KnotDocument, ids: Iterable<ObjectId>): Set<ObjectId> {
  const all = new Set(ids);
  for (const object of document.objects) {
    if (referencesOf(without(object, all)).some((id) => all.has(id))) all.add(object.id);
  }
  return all;
}

export function withMeasurements(document: KnotDocument, measurements: readonly Measurement[]): KnotDocument {
  const { measurements: _, ...rest } = document;
  return measurements.length > 0 ? { ...rest, measurements } : rest;
}

/** The measurements, with each of their points changed. One whose points all stay is the same object. */
export function mapAnchors(
  { measurements = [] }: KnotDocument,
  change: (anchor: Anchor) => Anchor,
): Measurement[] {
  return measurements.map((measurement) => {
    const picks = measurement.picks.map(change);
    return picks.every((pick, i) => pick === measurement.picks[i]) ? measurement : { ...measurement, picks };
  });
}

/** A measurement goes with any object that it is of. */
function withOnly(document: KnotDocument, objects: readonly DocumentObject[]): KnotDocument {
  const ids = new Set(objects.map(({ id }) => id));
  const left = document.measurements?.filter(({ picks }) => picks.every(({ object }) => ids.has(object)));
  return withMeasurements({ ...document, objects }, left ?? []);
}

/** Removes objects, and all that cannot be built without them. */
export function removeObjects(document: KnotDocument, ids: Iterable<ObjectId>): KnotDocument {
  const removed = withDependants(document, ids);
  const kept = document.objects.filter(({ id }) => !removed.has(id));
  return withOnly(document, withoutLooseCuts(kept.map((object) => without(object, removed))));
}

/** Puts an object back after all that it refers to, once it has been given a later one. Its dependants go along. */
export function reordered(document: KnotDocument, id: ObjectId): KnotDocument {
  const { objects } = document;
  const sources = referencesOf(findObject(document, id)!);
  const end = 1 + objects.findLastIndex((object) => sources.includes(object.id));
  const moved = withDependants(document, [id]);
  const [stay, go] = [false, true].map((goes) =>
    objects.slice(0, end).filter((object) => moved.has(object.id) === goes),
  );
  return { ...document, objects: [...stay, ...go, ...objects.slice(end)] };
}

/** The document with only these objects, and those that they are built from. */
export function keepObjects(document: KnotDocument, ids: Iterable<ObjectId>): KnotDocument {
  const kept = new Set(ids);
  for (const object of document.objects.toReversed()) {
    if (kept.has(object.id)) for (const id of referencesOf(object)) kept.add(id);
  }
  return withOnly(
    document,
    document.objects.filter(({ id }) => kept.has(id)),
  );
}

/** Copies objects. A copy is built from the same objects as its original, unless those are copied with it. */
export function duplicateObjects(
  document: KnotDocument,
  ids: Iterable<ObjectId>,
): { document: KnotDocument; ids: ObjectId[] } {
  const chosen = new Set(ids);
  return append(
    document,
    document.objects.filter(({ id }) => chosen.has(id)),
  );
}

/** Adds the objects of `other`, and its measurements. An empty document takes its units, view and stage too. */
export function importDocument(
  document: KnotDocument,
  other: KnotDocument,
): { document: KnotDocument; ids: ObjectId[] } {
  const added = append(
    document.objects.length === 0 ? { ...other, objects: [] } : document,
    withoutLooseCuts(other.objects),
  );
  const renumbered = new Map(other.objects.map(({ id }, i) => [id, added.ids[i]]));
  const measurements = mapAnchors(other, ({ object, point }) => ({ object: renumbered.get(object)!, point }));
  return {
    ...added,
    document: withMeasurements(added.document, [...(document.measurements ?? []), ...measurements]),
  };
}
