import { countUpTo } from '../core/statistics';
// Level sets on a mesh: plane sections, and the lines of constant u or v.
import { dot, type Vec3 } from '../core/vector';
import { vertexCount, type Mesh } from './mesh';

export interface CuttingPlane {
  point: Vec3;
  /** Of unit length. */
  normal: Vec3;
}

/** The signed distance of each vertex from a plane. */
export function heightsAbove({ positions }: Mesh, { point, normal }: CuttingPlane): Float64Array {
  const [x, y, z] = normal;
  const offset = dot(point, normal);
  const heights = new Float64Array(positions.length / 3);
  for (let i = 0; i < heights.length; i++) {
    heights[i] = x * positions[3 * i] + y * positions[3 * i + 1] + z * positions[3 * i + 2] - offset;
  }
  return heights;
}

/**
 * Where a value given at the vertices, and linear on each triangle, equals one of the rising `levels`: the ends of
 * line segments, two by two, as flat xyz. A vertex on a level counts as above it, so no segment is found twice.
 */
export function contours(mesh: Mesh, values: ArrayLike<number>, levels: ArrayLike<number>): Float64Array {
  const { positions, triangles } = mesh;
  const bands = new Int32Array(vertexCount(mesh));
  for (let i = 0; i < bands.length; i++) bands[i] = countUpTo(levels, values[i]);

  const ends: number[] = [];
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const a = bands[triangles[corner]];
    const b = bands[triangles[corner + 1]];
    const c = bands[triangles[corner + 2]];
    for (let level = Math.min(a, b, c); level < Math.max(a, b, c); level++) {
      for (let k = 0; k < 3; k++) {
        const from = triangles[corner + k];
        const to = triangles[corner + ((k + 1) % 3)];
        if (bands[from] > level === bands[to] > level) continue;
        const t = (levels[level] - values[from]) / (values[to] - values[from]);
        for (let axis = 0; axis < 3; axis++) {
          ends.push(positions[3 * from + axis] + t * (positions[3 * to + axis] - positions[3 * from + axis]));
        }
      }
    }
  }
  return Float64Array.from(ends);
}

/** The segments in which a plane cuts a mesh. Of a cloud, the points within `reach`, as segments of no length. */
export function sectionOf(mesh: Mesh, plane: CuttingPlane, reach = 0): Float64Array {
  const heights = heightsAbove(mesh, plane);
  if (mesh.triangles.length > 0) return contours(mesh, heights, [0]);
  const ends: number[] = [];
  heights.forEach((height, i) => {
    if (Math.abs(height) > reach) return;
    const point = mesh.positions.subarray(3 * i, 3 * i + 3);
    ends.push(...point, ...point);
  });
  return Float64Array.from(ends);
}
