import { expect, test } from 'vitest';
import { parallelMesh, signedDistanceTo } from '../../../shared/construct/parallel-mesh';
import { listPoints } from '../../../shared/core/vector';
import { meshLevelSet } from '../../../shared/mesh/level-set';
import { topologyOf } from '../../../shared/mesh/topology';

const [WALL, CELL] = [1, 0.5];

function farSide(field, low, high) {
  const base = meshLevelSet(field, low, high, 0.4);
  const heightOf = signedDistanceTo(base);
  const pieces = parallelMesh(base, heightOf, WALL, CELL);
  const heights = pieces.flatMap(({ positions }) =>
    listPoints(positions).map((point) => heightOf(point).height),
  );
  return { genera: pieces.map((piece) => topologyOf(piece).genus), heights: heights.sort((a, b) => a - b) };
}

test.each([
  [1.2, 0],
  [2.4, 1],
])('a bore of radius %d leaves the far side %d handles', (radius, genus) => {
  const ring = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - radius - 2, z) - 2;
  const { genera, heights } = farSide(ring, [-7, -7, -2.5], [7, 7, 2.5]);
  expect(genera).toEqual([genus]);
  expect(heights[0]).toBeGreaterThan(0.99 * WALL);
  expect(heights[heights.length >> 1]).toBeLessThan(1.05 * WALL);
});

test('a hollow that thins out to a slanting wedge has no handles or crumbs', () => {
  const lens = ([x, y, z]) => 1 - Math.hypot(x / 12, y / 9, (z - 0.23 * x - 0.11 * y) / 2.6);
  expect(farSide(lens, [-13, -10, -5], [13, 10, 5]).genera).toEqual([0]);
});
