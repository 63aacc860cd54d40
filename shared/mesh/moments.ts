import type { Transform } from '../core/transform';
import { add, cross, pointAt, scale } from '../core/vector';
import { eigenvectors } from '../linalg/eigen';
import { areaVector, triangleCount, vertexCount, type Mesh } from './mesh';

/**
 * The centroid and the principal axes of a mesh's area or a cloud's points, as a right-handed frame: x is the direction
 * in which it spreads most, and z least. It does not depend on how the area is cut into triangles.
 */
export function principalFrame(mesh: Mesh): Transform {
  const { positions: p, triangles } = mesh;
  // The first moments and then the whole weight, and the upper triangle of the second.
  const [first, second] = [new Float64Array(4), new Float64Array(9)];
  const normal = new Float64Array(3);
  const addMidpoint = (a: number, b: number, weight: number): void => {
    // From the first vertex, not the origin, which may be far away.
    const x = (p[3 * a] + p[3 * b]) / 2 - p[0];
    const y = (p[3 * a + 1] + p[3 * b + 1]) / 2 - p[1];
    const z = (p[3 * a + 2] + p[3 * b + 2]) / 2 - p[2];
    first[0] += weight * x;
    first[1] += weight * y;
    first[2] += weight * z;
    first[3] += weight;
    second[0] += weight * x * x;
    second[1] += weight * x * y;
    second[2] += weight * x * z;
    second[4] += weight * y * y;
    second[5] += weight * y * z;
    second[8] += weight * z * z;
  };
  // The midpoints of its sides integrate a quadratic over a triangle exactly.
  for (let t = 0; t < triangleCount(mesh); t++) {
    const weight = areaVector(mesh, t, normal);
    for (let k = 0; k < 3; k++) addMidpoint(triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)], weight);
  }
  if (first[3] === 0)
    for (let vertex = 0; vertex < vertexCount(mesh); vertex++) addMidpoint(vertex, vertex, 1);

  const mean = scale(pointAt(first, 0), 1 / first[3]);
  const covariance = [0, 1, 2].flatMap((i) =>
    [0, 1, 2].map((j) => second[3 * Math.min(i, j) + Math.max(i, j)] / first[3] - mean[i] * mean[j]),
  );
  const [, y, x] = eigenvectors(covariance);
  return { x, y, z: cross(x, y), origin: add(pointAt(p, 0), mean) };
}
