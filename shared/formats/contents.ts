import { KnotworkError } from '../core/errors';
import type { Units } from '../core/units';
import { partsOf, type PartOptions } from '../document/derive';
import { EMPTY_DOCUMENT, type KnotDocument } from '../document/document';
import { addObject, keepObjects } from '../document/edit';
import type { Mesh } from '../mesh/mesh';
import { cloudOf } from '../mesh/weld';
import type { Contents, Export, PointList } from './format';

/** What a file held, as a document. A scan or a list of points becomes one object called `name`. */
export function documentFrom(contents: Contents, name: string): KnotDocument {
  if (contents.kind === 'document') return contents.document;
  const mesh = contents.kind === 'scan' ? contents.mesh : listedCloud(contents);
  const units = unitsOf(contents) ?? EMPTY_DOCUMENT.units;
  return addObject({ ...EMPTY_DOCUMENT, units }, { kind: 'scan', name, mesh }).document;
}

/** The points of a list as a cloud, repeats included. */
export function listedCloud({ points, normals }: PointList): Mesh {
  return { positions: points, triangles: new Uint32Array(), ...(normals && { normals }) };
}

/** The unit that a file states. */
export function unitsOf(contents: Contents): Units | undefined {
  if (contents.kind === 'points') return undefined;
  return contents.kind === 'scan' ? contents.units : contents.document.units;
}

/** A document, or some of its objects, ready for any writer. */
export function exportOf(document: KnotDocument, options: PartOptions = {}): Export {
  return {
    units: document.units,
    parts: partsOf(document, options),
    document: options.ids ? keepObjects(document, options.ids) : document,
    chord: options.chord,
  };
}

/** The mesh or the cloud of distinct points that a file held. */
export function scanOf(contents: Contents): Mesh {
  if (contents.kind === 'scan') return contents.mesh;
  if (contents.kind === 'points') return cloudOf(contents.points, contents.normals);
  const [scan, ...others] = partsOf(contents.document, {
    ids: contents.document.objects.filter(({ kind }) => kind === 'scan').map(({ id }) => id),
  });
  if (scan?.mesh && others.length === 0) return scan.mesh;
  const held = scan ? 'several scans' : 'no scan';
  throw new KnotworkError(
    'format',
    `This file holds ${held}. Convert it to STL first, or open it in the window.`,
  );
}
