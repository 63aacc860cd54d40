import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { listPoints } from '../../../shared/core/vector';
import { fitScan } from '../../../shared/fit/fit';
import { boundaryLoops, halfedgeMesh } from '../../../shared/mesh/halfedges';
import { repairMesh } from '../../../shared/mesh/repair';
import { soundRims } from '../../../shared/mesh/rims';
import {
  gridScan,
  hillScan,
  joinedMeshes,
  meshFrom,
  moved,
  potatoScan,
  trianglesOf,
} from '../../support/scans';

const CRACK = 1e-3;
const withTriangles = (mesh, change) => meshFrom(listPoints(mesh.positions), change(trianglesOf(mesh)));
const plate = (keep?) => gridScan(6, 6, (u, v) => [u, v, 0], keep);
const sheet = hillScan(12);
const MIDDLE = 150;

it('finds the rims that the twins do, of just those sheets with holes that need no repair', () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(71), { maxLength: 4 }), (gone) => {
      const mesh = withTriangles(plate(), (all) => all.filter((_, t) => !gone.includes(t)));
      const [rims, { pieces, repairs }] = [soundRims(mesh, CRACK), repairMesh(mesh, CRACK)];
      outcomes.add(rims?.length);
      if (rims) expect(rims).toEqual(boundaryLoops(halfedgeMesh(mesh)));
      const isSound = pieces.length === 1 && Object.values(repairs).every((count) => count === 0);
      // A corner that has lost its triangles is a vertex that nothing joins.
      const isUsed = new Set(mesh.triangles).size === mesh.positions.length / 3;
      if (rims || isUsed) expect(rims !== undefined).toBe(isSound);
    }),
    { numRuns: 200 },
  );
  expect([...outcomes]).toEqual(expect.arrayContaining([undefined, 1, 2, 3]));
});

describe.each([
  ['a flipped triangle', withTriangles(sheet, (all) => all.with(MIDDLE, all[MIDDLE].toReversed()))],
  ['a repeated triangle', withTriangles(sheet, (all) => [...all, all[MIDDLE]])],
  ['a triangle with two sides', withTriangles(sheet, (all) => [...all, all[MIDDLE].toReversed()])],
  [
    'a crack',
    joinedMeshes(
      plate(),
      moved(plate(), ([x, y, z]) => [x + 1 + CRACK / 10, y, z]),
    ),
  ],
  [
    'an island that faces the other way',
    joinedMeshes(
      plate(),
      moved(plate(), ([x, y]) => [1.21 - x / 100, y / 20, 0]),
    ),
  ],
])('a sheet with %s', (_, mesh) => {
  it('is left to the repair', () => expect(soundRims(mesh, CRACK)).toBeUndefined());

  it('is fitted whole over a plane', () => {
    const fit = fitScan(mesh, {
      shape: 'plane',
      direction: [0, 0, 1],
      within: 100,
      tolerance: { value: 0.01, percent: false },
    });
    expect(fit.held).toBe(mesh.positions.length / 3);
  });
});

it('leaves a closed mesh to the repair too', () => expect(soundRims(potatoScan(), CRACK)).toBeUndefined());

it('a fit over a plane keeps an island that is drawn from both sides, and says so', () => {
  const island = moved(plate(), ([x, y]) => [1.1 + x / 25, y / 25, 0]);
  const twoSided = withTriangles(island, (all) => all.flatMap((corners) => [corners, corners.toReversed()]));
  const mesh = joinedMeshes(plate(), twoSided);
  const fit = fitScan(mesh, { shape: 'plane' });
  expect(fit.held).toBe(mesh.positions.length / 3);
  expect(fit.sound).toBe(true);
  expect(fit.warnings.join()).toMatch(/repeated triangles/);
});
