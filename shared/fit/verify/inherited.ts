// A scan may pass through itself, and then so must any model that follows it.
import { flattenPoints, lerp, pointAt, type Vec3 } from '../../core/vector';
import { buildBvh } from '../../mesh/bvh';
import { headOf } from '../../mesh/halfedges';
import { somePiercing } from '../../mesh/intersection';
import type { Mesh } from '../../mesh/mesh';
import { nearestFinder } from '../../mesh/nearest';

/** Of the diagonal. Where two sheets cross at a shallow angle, a small deviation moves the crossing far. */
const REACH = 0.02;

/** A function that tells whether a scan, whose diagonal is `size`, passes through itself near a point. */
export function selfCrossingTester(scan: Mesh, size: number): (point: Vec3) => boolean {
  const points: Vec3[] = [];
  somePiercing(scan, buildBvh(scan), ({ halfedge, share }) => {
    const [from, to] = [scan.triangles[halfedge], headOf(scan, halfedge)].map((end) =>
      pointAt(scan.positions, end),
    );
    points.push(lerp(from, to, share));
    return false;
  });
  return nearnessTester(points, REACH * size);
}

/** A function that tells whether any of some points lies within `reach` of another. */
export function nearnessTester(points: Vec3[], reach: number): (point: Vec3) => boolean {
  if (points.length === 0) return () => false;
  const cloud = { positions: flattenPoints(points), triangles: new Uint32Array() };
  const nearest = nearestFinder(buildBvh(cloud), cloud);
  return (point) => nearest(point).distance < reach;
}
