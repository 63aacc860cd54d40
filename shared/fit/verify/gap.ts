import { boundsOf, diagonalOf } from '../../core/bounds';
import { dot, subtract, type Vec3 } from '../../core/vector';
import type { Bvh } from '../../mesh/bvh';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { nearestFinder } from '../../mesh/nearest';

/** How far to the side of a surface point the scan may end, as a share of its diagonal, and still count as there. */
const REACH = 0.005;

/**
 * Deviation as seen from the surface: a function from a surface point and its unit normal to the height of the
 * scan's nearest point over the tangent plane. NaN where the scan lies beside the point, as over a hole.
 */
export function gapFinder(scan: Mesh, bvh: Bvh): (point: Vec3, normal: Vec3) => number {
  const nearest = nearestFinder(bvh, scan);
  const spacing = triangleCount(scan) > 0 ? 0 : 1 / Math.sqrt(vertexCount(scan));
  const reach = (REACH + 2 * spacing) * diagonalOf(boundsOf(scan.positions));
  return (point, normal) => {
    const found = nearest(point);
    const height = dot(subtract(found.point, point), normal);
    return found.distance <= reach + Math.SQRT2 * Math.abs(height) ? height : NaN;
  };
}
