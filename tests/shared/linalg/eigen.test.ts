import { expect, it } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { cross, dot, length, normalize, perpendicular, rotateAbout } from '../../../shared/core/vector';
import { eigenvectors, leastDirections } from '../../../shared/linalg/eigen';

it.each([
  [1, 2, 3],
  [-5, 0, 1e-3],
  [0, 1e-6, 1],
  [1, 1, 4],
  [0, 0, 1e-200],
  [1e150, 1e150, 1e150],
  [0, 0, 0],
])('finds the axes of a matrix whose eigenvalues are %d, %d and %d', (...values) => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 50; trial++) {
    const x = normalize([random() - 0.5, random() - 0.5, random() - 0.5]);
    const y = rotateAbout(x, 7 * random(), perpendicular(x));
    const axes = [x, y, cross(x, y)];
    const rows = [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) => axes.reduce((total, axis, k) => total + values[k] * (axis[i] * axis[j]), 0)),
    );
    const found = eigenvectors(rows.flat());
    const size = Math.max(...values.map(Math.abs));
    found.forEach((vector, k) => {
      expect(length(cross(vector, found[(k + 1) % 3]))).toBeCloseTo(1, 14);
      rows.forEach((row, i) =>
        expect(Math.abs(dot(row, vector) - values[k] * vector[i])).toBeLessThanOrEqual(1e-14 * size),
      );
    });
  }
});

it('orders directions by how far weighted vectors reach', () => {
  const vectors = [
    [2, 0, 0],
    [0, 1, 0],
  ];
  expect(leastDirections(vectors).flat()).toEqual([0, 0, 1, 0, 1, 0, 1, 0, 0]);
  expect(leastDirections(vectors, [1, 5]).flat()).toEqual([0, 0, 1, 1, 0, 0, 0, 1, 0]);
});
