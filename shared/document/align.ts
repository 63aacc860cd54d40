// The shape of some objects, as aligning and measuring take it.
import { KnotworkError } from '../core/errors';
import type { Transform } from '../core/transform';
import { alignment } from '../fit/align';
import { vertexCount, type Mesh } from '../mesh/mesh';
import { polylineOf } from '../tessellate/part';
import { finePart, partsOf } from './derive';
import type { DocumentObject, KnotDocument, ObjectId } from './document';
import { cutFrom, findObject, keepObjects, objectsOfKind, referencesOf } from './edit';

/** The objects that have a shape of their own: not fits or comparisons, nor the curves behind a surface. */
export function freestanding({ objects }: KnotDocument): DocumentObject[] {
  const shapes = objects.filter(({ kind }) => kind !== 'fit' && kind !== 'comparison');
  const sources = new Set(shapes.flatMap(referencesOf));
  return shapes.filter(({ id, kind }) => kind === 'scan' || !sources.has(id));
}

/** One mesh of these objects, fine enough to measure on. Curves and clouds add vertices that no triangle uses. */
export function meshOfObjects(document: KnotDocument, ids: readonly ObjectId[]): Mesh {
  const meshes = partsOf(document, { ids }).flatMap((part): Mesh[] => {
    const [mesh, positions] = [finePart(part)?.mesh, polylineOf(part)];
    return mesh ? [mesh] : positions ? [{ positions, triangles: new Uint32Array() }] : [];
  });
  if (meshes.length === 0) throw new KnotworkError('geometry', 'There is no geometry yet.');
  return meshes.reduce((a, b) => {
    const positions = new Float64Array(a.positions.length + b.positions.length);
    const triangles = new Uint32Array(a.triangles.length + b.triangles.length);
    positions.set(a.positions);
    positions.set(b.positions, a.positions.length);
    triangles.set(a.triangles);
    triangles.set(
      b.triangles.map((vertex) => vertex + vertexCount(a)),
      a.triangles.length,
    );
    return { positions, triangles };
  });
}

/** The `alignment` of a whole document. A scan speaks for its fits and its sections, but a machined part's faces are more exact. */
export function documentAlignment(document: KnotDocument): Transform {
  const exact = objectsOfKind(document, 'fit').filter(
    ({ region, result }) =>
      !region && result?.sound && result.faces.every(({ shape }) => shape === 'machined'),
  );
  const isCut = (id: ObjectId): boolean =>
    keepObjects(document, [id]).objects.some((object) => findObject(document, cutFrom(object)));
  const others = freestanding(document).filter(
    ({ id }) => !isCut(id) && !exact.some(({ scan }) => scan === id),
  );
  return alignment(
    meshOfObjects(
      document,
      [...others, ...exact].map(({ id }) => id),
    ),
  );
}
