import { describe, expect, it } from 'vitest';
import { fitScan } from '../../../shared/fit/fit';
import { ghostsAmong } from '../../../shared/fit/ghosts';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import { repairScan, sortPieces } from '../../../shared/fit/parts';
import { judge } from '../../../shared/fit/verify/judge';
import { vertexCount } from '../../../shared/mesh/mesh';
import { valid } from '../../support/bodies';
import { gridScan, joinedMeshes, sizeOf } from '../../support/scans';

const { sin, cos, PI } = Math;

/** A torus that faces outward, or a surface at some height over it. Its top is at v = 1/4. */
function over(u, v, height = 0) {
  const out = 1 + (0.35 + height) * cos(2 * PI * v);
  return [out * cos(2 * PI * u), out * sin(2 * PI * u), (0.35 + height) * sin(2 * PI * v)];
}
const torus = gridScan(48, 20, (u, v) => over(u % 1, v % 1));

/** Twice as far as the judge lets a model miss a point. */
const HIGH = 0.02 * sizeOf(torus);

const isThread = (u, v) => Math.floor(21 * u) % 4 === 0 || Math.floor(21 * v) % 4 === 0;
const laceAt = (height, from = 0) =>
  gridScan(21, 21, (u, v) => over(from + 0.04 * u, 0.2 + 0.1 * v, height), isThread);
const ghost = laceAt(HIGH);
const reversed = (mesh) => ({ ...mesh, triangles: mesh.triangles.toReversed() });

const strut = (foot, top) =>
  gridScan(6, 8, (u, v) =>
    over(0.001 * cos(2 * PI * u), 0.25 + 0.003 * sin(2 * PI * u), foot + (top - foot) * v),
  );

/** A wire around the path that `along` gives as the u and the height over the torus's top. */
const wire = (along) =>
  gridScan(24, 6, (s, t) => {
    const [u, height] = along(s);
    return over(
      u + 0.001 * sin(2 * PI * t) * cos(PI * s),
      0.25 + 0.003 * cos(2 * PI * t),
      height + 0.006 * sin(2 * PI * t) * sin(PI * s),
    );
  });

describe('what a fit has left out', () => {
  const model = fitScan(torus, { shape: 'network', patches: 24 });
  const faultsWithout = (shred, place = (mesh) => mesh) => {
    const shreds = Array.from({ length: vertexCount(shred) }, (_, i) => vertexCount(torus) + i);
    const scan = place(joinedMeshes(torus, shred));
    const ghosts = ghostsAmong(scan, shreds, sizeOf(scan));
    const criteria = { ...DEFAULT_FIT_OPTIONS, tolerance: 1e-3 * sizeOf(torus), ghosts };
    const { faults } = judge(scan, model, criteria);
    return [...new Set(faults.map(({ kind }) => kind))];
  };

  it('is no fault if it is a ghost, whichever way the scan faces', () => {
    expect(faultsWithout(ghost)).toEqual([]);
    expect(faultsWithout(ghost, reversed)).toEqual([]);
  });

  it.each([
    ['a fin with no thickness', gridScan(12, 6, (u, v) => over(0.04 * u, 0.25, HIGH * v))],
    [
      'a fin with two walls',
      gridScan(12, 12, (u, v) => over(0.04 * u, 0.25 + 0.002 * cos(PI * v), HIGH * sin(PI * v))),
    ],
    ['a strut', strut(0, HIGH)],
    ['a small handle', wire((s) => [-0.012 * cos(PI * s), HIGH * sin(PI * s)])],
    ['a thin grille with two sides', joinedMeshes(ghost, reversed(laceAt(0.9 * HIGH)))],
    ['lace that faces the surface', reversed(ghost)],
    ['lace far over the surface', laceAt(2 * HIGH)],
    ['a strut on a ghost', joinedMeshes(ghost, strut(HIGH, 1.5 * HIGH))],
  ])('is missed if it is %s', (_, feature) => {
    expect(faultsWithout(feature)).toEqual(['miss']);
  });
});

describe('loose lace', () => {
  it('is set aside if it is a ghost, and its points still count', () => {
    const { faces, faults, outliers, toleranceMet, body, warnings } = fitScan(joinedMeshes(torus, ghost), {
      patches: 24,
    });
    expect(valid(body).shells).toMatchObject([{ closed: true }]);
    expect([faces[0].shape, faults, toleranceMet]).toEqual(['network', [], false]);
    expect(outliers).toHaveLength(vertexCount(ghost));
    expect(warnings).toContainEqual(expect.stringMatching(/near \(.*\) for a reflection/));
  });

  const plate = gridScan(20, 20, (u, v) => [100 * u, 100 * v, 0]);
  it.each([
    ['over a sheet', [plate]],
    ['in a channel', [plate, gridScan(20, 20, (u, v) => [100 * v, 100 * u, 30])]],
  ])('is a part if it lies %s, where no far wall was scanned', (_, walls) => {
    const grille = gridScan(21, 21, (u, v) => [40 + 12 * u, 40 + 12 * v, 3], isThread);
    const scan = joinedMeshes(...walls, grille);
    const { parts, shreds } = sortPieces(repairScan(scan, sizeOf(scan), false), 'auto');
    expect([parts.length, shreds]).toEqual([walls.length + 1, []]);
  });

  it.each([
    ['stands alone', [laceAt(4 * HIGH)]],
    ['is a narrow band', [gridScan(60, 3, (u, v) => over(u % 1, 0.25 + 0.003 * v, HIGH))]],
    ['is much', [1, 2, 3, 4, 5, 6].map((k) => laceAt(HIGH, 0.1 * k))],
  ])('is a part if it %s', (_, others) => {
    const scan = joinedMeshes(torus, ...others);
    const { parts, shreds } = sortPieces(repairScan(scan, sizeOf(scan), false), 'auto');
    expect([parts.length, shreds]).toEqual([1 + others.length, []]);
  });
});
