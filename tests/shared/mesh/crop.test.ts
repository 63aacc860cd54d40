import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { angleBetween, listPoints, normalize, pointAt, scale, subtract } from '../../../shared/core/vector';
import { buildBvh } from '../../../shared/mesh/bvh';
import { cropMesh, planeField, strokeField } from '../../../shared/mesh/crop';
import { boundaryLoops, halfedgeMesh, validateHalfedges } from '../../../shared/mesh/halfedges';
import { meshArea, meshVolume, triangleCount } from '../../../shared/mesh/mesh';
import { nearestFinder } from '../../../shared/mesh/nearest';
import { likelierUnits, scanSize } from '../../../shared/mesh/size';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import { cloudFrom, gridScan, torusScan, trianglesOf } from '../../support/scans';
import { boxMesh, limbScan, turnedMesh } from '../../support/shapes';

const above = (z, sign = 1) => planeField({ point: [0, 0, z], normal: [0, 0, sign] });
const rimOf = (mesh) =>
  boundaryLoops(halfedgeMesh(mesh)).flatMap((loop) => Array.from(loop, (v) => pointAt(mesh.positions, v)));
const leastAngle = (mesh) =>
  Math.min(
    ...trianglesOf(mesh).flatMap((corners) => {
      const points = corners.map((v) => pointAt(mesh.positions, v));
      return points.map(
        (p, k) =>
          (180 / Math.PI) * angleBetween(subtract(points[(k + 1) % 3], p), subtract(points[(k + 2) % 3], p)),
      );
    }),
  );

describe('a plane', () => {
  it('leaves a manifold on the scan, with its rim in the plane and no slivers', () => {
    const torus = torusScan(10, 4, [90, 40]);
    const nearest = nearestFinder(buildBvh(torus), torus);
    const part = fc.double({ min: -1, max: 1, noNaN: true });
    fc.assert(
      fc.property(part, part, part, (x, y, offset) => {
        const normal = normalize([x, y, 0.7]);
        const field = planeField({ point: scale(normal, 3 * offset), normal });
        const [{ mesh, sources }, rest] = [cropMesh(torus, field), cropMesh(torus, (point) => -field(point))];
        expect(validateHalfedges(halfedgeMesh(mesh))).toEqual([]);
        expect(Math.max(...rimOf(mesh).map((point) => Math.abs(field(point))))).toBeLessThan(1e-5);
        expect(Math.max(...rimOf(mesh).map((point) => nearest(point).distance))).toBeLessThan(4e-3);
        expect((meshArea(mesh) + meshArea(rest.mesh)) / meshArea(torus)).toBeCloseTo(1, 4);
        expect(sources.length).toBe(triangleCount(mesh));
        expect(leastAngle(mesh)).toBeGreaterThan(1);
      }),
      { seed: 1, numRuns: 12 },
    );
  });

  it('makes no slivers beside a row of vertices', () => {
    const sheet = gridScan(20, 20, (u, v) => [u, 0, v]);
    for (const z of [0.5 - 1e-5, 0.5, 0.5 + 1e-5, 0.51])
      expect(leastAngle(cropMesh(sheet, above(z)).mesh)).toBeGreaterThan(20);
  });

  it.each([0.3, 5, 9.7])('moves no corner of a box to spare one, at %d', (z) => {
    const { mesh } = cropMesh(boxMesh(30, 20, 10), above(z));
    expect(scanSize(mesh)).toMatchObject({
      openings: 1,
      volume: expect.closeTo(600 * (10 - z), 8),
      area: expect.closeTo(600 + 100 * (10 - z), 8),
    });
  });

  it('keeps the base of a solid that rests on it, and nothing of one that only touches it', () => {
    expect(meshVolume(cropMesh(boxMesh(3, 2, 1), above(0)).mesh)).toBeCloseTo(6, 12);
    expect(countBoundaryLoops(cropMesh(boxMesh(3, 2, 0.1), above(Math.fround(0.1), -1)).mesh)).toBe(0);
    expect(triangleCount(cropMesh(boxMesh(3, 2, 1), above(1)).mesh)).toBe(0);
  });

  it('keeps the points of a cloud with their normals', () => {
    const cloud = {
      ...cloudFrom([
        [0, 0, -1],
        [0, 0, 0],
        [1, 0, 2],
      ]),
      normals: Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1),
    };
    const { mesh, sources } = cropMesh(cloud, above(0));
    expect([[...sources], [...mesh.normals], listPoints(mesh.positions)]).toEqual([
      [1, 2],
      [0, 1, 0, 0, 0, 1],
      [
        [0, 0, 0],
        [1, 0, 2],
      ],
    ]);
  });
});

describe('a drawn line', () => {
  const front = {
    eye: [0, -600, 120],
    forward: [0, 1, 0],
    right: [1, 0, 0],
    up: [0, 0, 1],
    orthographic: true,
  };
  const along = (count, at) => Array.from({ length: count + 1 }, (_, k) => at(k / count));

  it('is followed smoothly, however the hand shook', () => {
    const wave = (x) => 170 + 20 * Math.cos(x / 25);
    const stroke = along(160, (t) => [80 - 160 * t, 0, wave(80 - 160 * t) + 0.5 * Math.sin(400 * t)]);
    const { mesh } = cropMesh(limbScan(), strokeField(front, stroke));
    expect(countBoundaryLoops(mesh)).toBe(1);
    expect(boundsOf(mesh.positions).min[2]).toBe(0);
    expect(Math.max(...rimOf(mesh).map(([x, , z]) => Math.abs(z - wave(x))))).toBeLessThan(0.3);
  });

  it('that is straight is a plane through the eye, and goes on beyond its ends', () => {
    const field = strokeField({ ...front, orthographic: false }, [
      [5, 0, 180],
      [-5, 0, 180],
    ]);
    const rim = rimOf(cropMesh(limbScan(), field).mesh);
    expect(Math.max(...rim.map(([, y, z]) => Math.abs(z - 180 - y / 10)))).toBeLessThan(1e-4);
  });

  it('that is a loop cuts a window, even within one triangle', () => {
    const stroke = along(60, (t) => [75 + 8 * Math.cos(6.2 * t), 0, 20 + 8 * Math.sin(6.2 * t)]);
    const inside = strokeField(front, stroke);
    const { mesh } = cropMesh(boxMesh(100, 10, 100), (point) => -inside(point));
    expect(validateHalfedges(halfedgeMesh(mesh))).toEqual([]);
    expect(countBoundaryLoops(mesh)).toBe(2);
    expect((24_000 - meshArea(mesh)) / (2 * 64 * Math.PI)).toBeCloseTo(1, 1);
  });
});

describe('the size of a scan', () => {
  it('has the volume under a lid on each opening, whichever way it faces', () => {
    const tube = cropMesh(
      cropMesh(
        turnedMesh(
          [
            [5, 0],
            [5, 30],
          ],
          1,
        ),
        above(10),
      ).mesh,
      above(20, -1),
    ).mesh;
    for (const triangles of [tube.triangles, tube.triangles.toReversed()]) {
      const { openings, volume } = scanSize({ ...tube, triangles });
      expect([openings, volume / (250 * Math.PI)]).toEqual([2, expect.closeTo(1, 3)]);
    }
  });

  it('suggests other units only where its own is unlikely', () => {
    expect([
      likelierUnits(0.31, 'mm'),
      likelierUnits(5, 'mm'),
      likelierUnits(0.31, 'm'),
      likelierUnits(310, 'm'),
    ]).toEqual([['m', 'cm', 'in'], [], [], ['mm', 'cm', 'in']]);
  });
});
