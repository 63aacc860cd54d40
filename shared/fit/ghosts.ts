// A reflection makes a scanner see a second surface over the true one. A line through a solid enters and leaves it in
// turn, so of two sheets that follow each other and face the same way, one is no part of the object. A fin, a strut
// or a handle, however thin, has a far wall that faces the other way.
import { addScaled, dot, pointAt, scale, type Vec3 } from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { triangleNormal, vertexNormals, type Mesh } from '../mesh/mesh';
import { raycast } from '../mesh/raycast';
import { nearnessTester } from './verify/inherited';

/**
 * Over the diagonal: how far the true surface may lie along a ghost's normal, and how far a crumple may stand out of
 * the ghost; and the least cosine between the two surfaces. A ghost across the corner of a counterbore, in the scan
 * of an oil cup, needs 0.023, 0.003 and 0.5.
 */
const GHOST = { depth: 0.03, crumple: 0.005, cosine: 0.4 };
/** Of the diagonal: a ray starts this far from its vertex, to clear the triangles there. */
const CLEARANCE = 1e-7;

/** Those of the `suspects` among a scan's vertices that double the rest of it: close by, facing alike, with no far wall. */
export function ghostsAmong(scan: Mesh, suspects: number[], size: number): number[] {
  if (suspects.length === 0) return [];
  const [bvh, normals, suspected] = [buildBvh(scan), vertexNormals(scan), new Set(suspects)];
  const at = (vertex: number): Vec3 => pointAt(scan.positions, vertex);
  const isDouble = (vertex: number): boolean => {
    const normal = pointAt(normals, vertex);
    const walls = [-1, 1].flatMap((sign) => {
      const direction = scale(normal, sign);
      const origin = addScaled(at(vertex), direction, CLEARANCE * size);
      const hit = raycast(bvh, scan, { origin, direction });
      if (!hit || hit.distance > GHOST.depth * size) return [];
      const isOwn = pointAt(scan.triangles, hit.element).every((corner) => suspected.has(corner));
      return { isOwn, cosine: dot(normal, triangleNormal(scan, hit.element)) };
    });
    return (
      walls.some(({ isOwn, cosine }) => !isOwn && cosine > GHOST.cosine) &&
      !walls.some(({ isOwn, cosine }) => isOwn && cosine < 0)
    );
  };

  const isNear = nearnessTester([...suspected].filter(isDouble).map(at), GHOST.crumple * size);
  return [...suspected].filter((vertex) => isNear(at(vertex)));
}
