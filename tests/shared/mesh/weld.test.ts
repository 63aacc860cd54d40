import { expect, test } from 'vitest';
import { withKernels } from '../../../shared/core/kernels';
import { seededRandom } from '../../../shared/core/random';
import { listPoints } from '../../../shared/core/vector';
import { distinctPoints, weld, Welder } from '../../../shared/mesh/weld';

test.each([0, 30_000])('a welder that expects %i points numbers them as a Map does', (expected) => {
  const random = seededRandom(5);
  const points = Float64Array.from({ length: 3 * 30_001 }, () => Math.round(24 * (random() - 0.5)) / 4);
  const numbers = new Uint32Array(points.length / 3);
  const positions = withKernels((kernels, heap) => {
    const welder = new Welder(kernels, heap, expected);
    welder.add(points, numbers);
    return welder.positions();
  });

  const plain = new Map();
  const keys = listPoints(points).map(String);
  for (const key of keys) if (!plain.has(key)) plain.set(key, plain.size);
  expect([...numbers]).toEqual(keys.map((key) => plain.get(key)));
  expect(listPoints(positions).map(String)).toEqual([...plain.keys()]);
});

test('only exactly equal positions merge, and −0 equals 0', () => {
  const positions = Float64Array.of(0, 1, 2, -0, 1, 2, 0, 1 + Number.EPSILON, 2);
  expect([...weld({ positions, triangles: Uint32Array.of(0, 1, 2) }).triangles]).toEqual([0, 0, 1]);
});

test('packed triangles are welded as their corners are, however long ago each was met', () => {
  const random = seededRandom(7);
  const floats = Float32Array.from({ length: 9 * 20_000 }, () => Math.round(36 * (random() - 0.5)) / 4);
  const numbers = new Uint32Array(floats.length / 3);
  const positions = withKernels((kernels, heap) => {
    const welder = new Welder(kernels, heap, 0);
    expect(welder.addTriangles(new Uint8Array(floats.buffer), 36, numbers)).toBe(numbers.length);
    return welder.positions();
  });
  expect({ positions, numbers }).toEqual(distinctPoints(Float64Array.from(floats)));
});
