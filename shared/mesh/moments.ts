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
  const [first, second] = [new Float64Array(3), new Float64Array(9)];
  const [offset, normal] = [new Float64Array(3), new Float64Array(3)];
  let total = 0;
  const addMidpoint = (a: number, b: number, weight: number): void => {
    // From the first vertex, not the origin, which may be far away.
    for (let c = 0; c < 3; c++) offset[c] = (p[3 * a + c] + p[3 * b + c]) / 2 - p[c];
    for (let i = 0; i < 3; i++) {
      first[i] += weight * offset[i];
      for (let j = 0; j < 3; j++) second[3 * i + j] += weight * (offset[i] * offset[j]);
    }
    total += weight;
  };
  // The midpoints of its sides integrate a quadratic over a triangle exactly.
  for (let t = 0; t < triangleCount(mesh); t++) {
    const weight = areaVector(mesh, t, normal);
    for (let k = 0; k < 3; k++) addMidpoint(triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)], weight);
  }
  if (total === 0) for (let vertex = 0; vertex < vertexCount(mesh); vertex++) addMidpoint(vertex, vertex, 1);

  const mean = scale(pointAt(first, 0), 1 / total);
  const [, y, x] = eigenvectors(
    second.map((moment, k) => moment / total - mean[k % 3] * mean[Math.floor(k / 3)]),
  );
  return { x, y, z: cross(x, y), origin: add(pointAt(p, 0), mean) };
}
