import { determinant, IDENTITY, mapPoints, type Transform } from '../core/transform';
import { cross, scale } from '../core/vector';
import { normalizeAll, type Mesh } from './mesh';

/** What faced outward still does: a mirror reverses the order of the triangles, and of their corners. */
export function mapMesh(transform: Transform, mesh: Mesh): Mesh {
  const { x, y, z } = transform;
  const sign = Math.sign(determinant(transform));
  const mapped = {
    positions: mapPoints(transform, mesh.positions),
    triangles: sign < 0 ? mesh.triangles.toReversed() : mesh.triangles,
  };
  if (!mesh.normals) return mapped;
  // Normals go by the cofactors, which are the inverse transpose times the determinant.
  const [u, v, w] = [cross(y, z), cross(z, x), cross(x, y)].map((cofactor) => scale(cofactor, sign));
  return { ...mapped, normals: normalizeAll(mapPoints({ ...IDENTITY, x: u, y: v, z: w }, mesh.normals)) };
}
