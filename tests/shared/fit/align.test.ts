import { describe, expect, it } from 'vitest';
import { bracket } from '../../../scripts/examples/bracket';
import { boundsOf } from '../../../shared/core/bounds';
import { determinant, mapPoint } from '../../../shared/core/transform';
import { listPoints, subtract } from '../../../shared/core/vector';
import { alignment, alignmentByPoints, findGround } from '../../../shared/fit/align';
import { mapMesh } from '../../../shared/mesh/transform';
import { expectClose } from '../../support/close';
import { tumbled } from '../../support/parts';
import { cloudFrom, gridScan, noisy } from '../../support/scans';
import { boxMesh, limbScan, tableScan, turnedMesh } from '../../support/shapes';

function aligned(mesh) {
  const transform = alignment(mesh);
  expect(determinant(transform)).toBeCloseTo(1, 12);
  const { min, max } = boundsOf(mapMesh(transform, mesh).positions);
  return [...min, ...max];
}

describe.each([1, 2])('from position %d', (seed) => {
  it('a box lies on its largest face, with x along it', () => {
    expectClose(aligned(tumbled(boxMesh(10, 30, 20), seed)), [-15, -10, 0, 15, 10, 10], 1e-4);
  });

  it('a cube, which has no principal axes, is square to the axes', () => {
    expectClose(aligned(tumbled(boxMesh(10, 10, 10), seed)), [-5, -5, 0, 5, 5, 10], 1e-4);
  });

  it('a bracket stands on its base', () => {
    const part = bracket(15);
    const { min, max } = boundsOf(part.positions);
    const [x, y, z] = subtract(max, min);
    expectClose(aligned(tumbled(part, seed)), [-x / 2, -y / 2, 0, x / 2, y / 2, z], 1e-4);
  });

  it('a shaft, whose ends are too small to stand on, is centred along z', () => {
    expectClose(
      aligned(
        tumbled(
          turnedMesh([
            [5, 0],
            [5, 40],
            [3, 40],
            [3, 80],
          ]),
          seed,
        ),
      ),
      [-5, -5, -40, 5, 5, 40],
      2e-3,
    );
  });

  it('a limb has z for its length and x for its width', () => {
    expectClose(aligned(tumbled(limbScan(), seed)), [-57.75, -52.25, -120, 57.75, 52.25, 120], 1e-4);
  });

  it('a rough table is z = 0, with what stands on it above, as a mesh and as a cloud', () => {
    const scan = tumbled(noisy(tableScan(), 0.15), seed);
    for (const mesh of [scan, cloudFrom(listPoints(scan.positions))]) {
      const [, , low, , , high] = aligned(mesh);
      expect(low).toBeGreaterThan(-5);
      expect(high).toBeCloseTo(boundsOf(tableScan().positions).max[2], 0);
    }
    expect(findGround(scan).roughness).toBeLessThan(0.6);
  });
});

it('a gently curved panel has no base, and a limb no ground', () => {
  const [, , low, , , high] = aligned(gridScan(40, 40, (u, v) => [100 * u, 60 * v, 16 * (u - 0.5) ** 2]));
  expect([low, high]).toEqual([expect.closeTo(-50), expect.closeTo(50)]);
  expect(findGround(limbScan())).toBeUndefined();
});

it('what is about upright is not turned over', () => {
  expect(mapPoint(alignment(limbScan()), [0, 0, 240])[2]).toBeCloseTo(120);
});

it('a point, a line and a triangle with no area are only centred', () => {
  expectClose(aligned(cloudFrom([[1, 2, 3]])), [0, 0, 0, 0, 0, 0], 1e-12);
  const line = cloudFrom([
    [0, 0, 0],
    [1, 2, 2],
    [2, 4, 4],
  ]);
  for (const mesh of [line, { ...line, triangles: Uint32Array.of(0, 1, 2) }])
    expectClose(aligned(mesh), [0, 0, -3, 0, 0, 3], 1e-9);
});

it('three points give the origin, the x axis and the plane z = 0', () => {
  const points = [
    [1, 2, 3],
    [1, 2, 8],
    [5, 2, 4],
  ];
  expectClose(
    points.map((point) => mapPoint(alignmentByPoints(points), point)),
    [
      [0, 0, 0],
      [5, 0, 0],
      [1, 4, 0],
    ],
    1e-12,
  );
  expect(() =>
    alignmentByPoints([
      [0, 0, 0],
      [1, 1, 1],
      [2, 2, 2],
    ]),
  ).toThrow('lie in a line');
});
