// The shape of some objects, as aligning and measuring take it.
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import type { Transform } from '../core/transform';
import { alignment } from '../fit/align';
import { vertexCount, type Mesh } from '../mesh/mesh';
import { meshOf, polylineOf } from '../tessellate/part';
import { partsOf } from './derive';
import type { KnotDocument, ObjectId } from './document';
import { objectsOfKind, referencesOf } from './edit';

/** A surface is meshed to this share of its diagonal, which keeps a girth within about 0.02%. */
const CHORD = 5e-5;

/** One mesh of these objects, fine enough to measure on. Curves and clouds add vertices that no triangle uses. */
export function meshOfObjects(document: KnotDocument, ids: readonly ObjectId[]): Mesh {
  const meshes = partsOf(document, { ids }).flatMap((part): Mesh[] => {
    const size = diagonalOf(boundsOf(part.faces?.flatMap(({ surface }) => Object.values(boundsOf(surface.points)).flat()) ?? []));
    const mesh = part.faces ? meshOf({ faces: part.faces, body: part.body }, CHORD * size) : part.mesh;
    const positions = polylineOf(part);
    return mesh ? [mesh] : positions ? [{ positions, triangles: new Uint32Array() }] : [];
  });
  if (meshes.length === 0) throw new KnotworkError('geometry', 'There is no geometry yet.');
  return meshes.reduce((a, b) => {
    const positions = new Float64Array(a.positions.length + b.positions.length);
    const triangles = new Uint32Array(a.triangles.length + b.triangles.length);
    positions.set(a.positions);
    positions.set(b.positions, a.positions.length);
    triangles.set(a.triangles);
    triangles.set(b.triangles.map((vertex) => vertex + vertexCount(a)), a.triangles.length);
    return { positions, triangles };
  });
}

/** The `alignment` of a whole document. A scan speaks for its fits, but a machined part's faces are more exact. */
export function documentAlignment(document: KnotDocument): Transform {
  const exact = objectsOfKind(document, 'fit').filter(
    ({ region, result }) => !region && result?.sound && result.faces.every(({ shape }) => shape === 'machined'),
  );
  const sources = new Set(document.objects.flatMap(referencesOf));
  const counted = document.objects.filter((object) => {
    if (object.kind === 'fit') return exact.includes(object);
    return object.kind === 'scan' ? !exact.some(({ scan }) => scan === object.id) : !sources.has(object.id);
  });
  return alignment(meshOfObjects(document, counted.map(({ id }) => id)));
}
