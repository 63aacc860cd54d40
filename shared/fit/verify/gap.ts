import { boundsOf, diagonalOf } from '../../core/bounds';
import { dot, subtract, type Vec3 } from '../../core/vector';
import type { Bvh } from '../../mesh/bvh';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../../mesh/nearest';

/** How far to the side of a surface point the scan may end, as a share of its diagonal, and still count as there. */
const REACH = 0.005;

function reachOf(scan: Mesh): number {
  const spacing = triangleCount(scan) > 0 ? 0 : 1 / Math.sqrt(vertexCount(scan));
  return (REACH + 2 * spacing) * diagonalOf(boundsOf(scan.positions));
}

/** A scan with the signed deviation of each vertex. NaN where none was measured. */
export interface MeasuredScan {
  scan: Mesh;
  distances: Float64Array;
}

/**
 * Carries a deviation map over to the surface: a function from a surface point to the map's value at the nearest
 * point of the scan. NaN where that is out of `reach`, and so was not measured against this place.
 */
export function deviationFinder(
  { scan, distances }: MeasuredScan,
  bvh: Bvh,
  reach = reachOf(scan),
): (point: Vec3) => number {
  const [nearest, foot] = [nearestFinder(bvh, scan), new Float64Array(5)];
  const inTriangle = (triangle: number, point: Vec3): number => {
    footOnTriangle(scan, triangle, point, foot);
    const at = (corner: number): number => distances[scan.triangles[3 * triangle + corner]];
    return at(0) + foot[3] * (at(1) - at(0)) + foot[4] * (at(2) - at(0));
  };
  return (point) => {
    const { element, distance } = nearest(point);
    const deviation = triangleCount(scan) > 0 ? inTriangle(element, point) : distances[element];
    return distance <= reach + Math.SQRT2 * Math.abs(deviation) ? deviation : NaN;
  };
}

/**
 * Deviation as seen from the surface: a function from a surface point and its unit normal to the height of the
 * scan's nearest point over the tangent plane. NaN where the scan lies beside the point, as over a hole. Between
 * the vertices it includes the sag of the facets, and so may differ from the map even in sign.
 */
export function gapFinder(scan: Mesh, bvh: Bvh): (point: Vec3, normal: Vec3) => number {
  const [nearest, reach] = [nearestFinder(bvh, scan), reachOf(scan)];
  return (point, normal) => {
    const found = nearest(point);
    const height = dot(subtract(found.point, point), normal);
    return found.distance <= reach + Math.SQRT2 * Math.abs(height) ? height : NaN;
  };
}
