import earcut from 'earcut';
import { add, cross, listPoints, subtract, type Vec3 } from '../core/vector';
import { nextHalfedge } from './halfedges';

/**
 * Splits a roughly flat polygon of n corners, given as flat xyz, into n − 2 triangles of its corner numbers, wound
 * as it is. They stay inside a concave outline, and use every side once, so that no crack opens beside it.
 */
export function triangulatePolygon(corners: Float64Array): number[] {
  const count = corners.length / 3;
  const ears = earcut(inPlane(listPoints(corners)));
  // Earcut leaves out corners that repeat, that lie on a line with their neighbours, or at which the outline
  // crosses itself. So only its diagonals are taken, and any gap between them is closed too.
  const reaches = Array.from({ length: count }, (_, i) => [i + 1]);
  ears.forEach((a, h) => {
    const b = ears[nextHalfedge(h)];
    reaches[Math.min(a, b)].push(Math.max(a, b));
  });
  for (const ends of reaches) ends.sort((a, b) => a - b);

  const triangles: number[] = [];
  for (const open = [[0, count - 1]]; open.length > 0;) {
    const [first, last] = open.pop()!;
    if (last - first < 2) continue;
    while (reaches[first].at(-1)! >= last) reaches[first].pop();
    const middle = reaches[first].at(-1)!;
    triangles.push(first, middle, last);
    open.push([middle, last], [first, middle]);
  }
  return triangles;
}

/** Flat coordinates of the polygon as seen along the axis nearest to its normal. */
function inPlane(points: Vec3[]): number[] {
  const spokes = points.map((point) => subtract(point, points[0]));
  let normal: Vec3 = [0, 0, 0];
  for (let i = 2; i < spokes.length; i++) normal = add(normal, cross(spokes[i - 1], spokes[i]));
  const sizes = normal.map(Math.abs);
  const axis = Math.max(0, sizes.indexOf(Math.max(...sizes)));
  return spokes.flatMap((spoke) => [spoke[(axis + 1) % 3], spoke[(axis + 2) % 3]]);
}
