import fc from 'fast-check';
import { Ray, Triangle, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { distance, listPoints, normalize } from '../../../shared/core/vector';
import { buildBvh } from '../../../shared/mesh/bvh';
import { elementsInBall, nearestFinder } from '../../../shared/mesh/nearest';
import { raycast, raycastOnce } from '../../../shared/mesh/raycast';
import { expectClose } from '../../support/close';

/** Small triangles strewn through the unit cube, as a mesh and as three.js has them. */
function soup(seed) {
  const random = seededRandom(seed);
  const point = () => [random(), random(), random()];
  const corners = Array.from({ length: 200 }, point).map((at) =>
    [0, 1, 2].map(() => at.map((x) => x + 0.3 * random())),
  );
  const mesh = {
    positions: Float64Array.from(corners.flat(2)),
    triangles: new Uint32Array(600).map((_, i) => i),
  };
  const triangles = corners.map((three) => new Triangle(...three.map((at) => new Vector3(...at))));
  return { mesh, bvh: buildBvh(mesh), triangles, point };
}

test('the nearest point, and the triangles in a ball, are those that a full search finds', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { mesh, bvh, triangles, point } = soup(seed);
      const nearest = nearestFinder(bvh, mesh);
      for (const target of [point(), point(), [9, -3, 2]]) {
        const at = new Vector3(...target);
        const gaps = triangles.map((triangle) =>
          triangle.closestPointToPoint(at, new Vector3()).distanceTo(at),
        );
        const found = nearest(target);
        expectClose(
          [found.distance, distance(found.point, target), gaps[found.element]],
          Array(3).fill(Math.min(...gaps)),
          1e-12,
        );
        expect(new Set(elementsInBall(bvh, mesh, target, 0.2))).toEqual(
          new Set([...gaps.keys()].filter((i) => gaps[i] < 0.2)),
        );
      }
    }),
  );
});

test('a ray meets the first triangle in its way', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { mesh, bvh, triangles, point } = soup(seed);
      const [origin, direction] = [point(), normalize(point())];
      const ray = new Ray(new Vector3(...origin), new Vector3(...direction));
      const reach = triangles.map(
        ({ a, b, c }) => ray.intersectTriangle(a, b, c, false, new Vector3())?.distanceTo(ray.origin) ?? 99,
      );
      expectClose(raycast(bvh, mesh, { origin, direction })?.distance ?? 99, Math.min(...reach), 1e-9);
      expectClose(raycastOnce(mesh, { origin, direction })?.distance ?? 99, Math.min(...reach), 1e-9);
    }),
  );
});

test('a ray along an axis does not slip through a shared edge or corner', () => {
  const mesh = {
    positions: Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
  for (const t of [0, 0.1, 1]) {
    expect(raycast(buildBvh(mesh), mesh, { origin: [t, t, 2], direction: [0, 0, -1] }).distance).toBe(2);
    expect(raycastOnce(mesh, { origin: [t, t, 2], direction: [0, 0, -1] }).distance).toBe(2);
  }
});

test('the points of a cloud are found, repeated ones too', () => {
  const positions = Float64Array.from([...soup(1).mesh.positions, ...Array(300).fill(5)]);
  const cloud = { positions, triangles: new Uint32Array() };
  const bvh = buildBvh(cloud);
  const least = Math.min(...listPoints(positions).map((point) => distance(point, [0.5, 0.5, 0.5])));
  expectClose(nearestFinder(bvh, cloud)([0.5, 0.5, 0.5]).distance, least, 1e-12);
  expect(elementsInBall(bvh, cloud, [5, 5, 5], 0.1)).toHaveLength(100);
  expect(raycast(bvh, cloud, { origin: [5.05, 5, 9], direction: [0, 0, -1] }, 0.1).point).toEqual([5, 5, 5]);
});
