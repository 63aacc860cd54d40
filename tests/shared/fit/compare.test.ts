import { describe, expect, test } from 'vitest';
import { molarCrown } from '../../../scripts/examples/molar';
import { IDENTITY, mapPoints, rotation, rowsOfTransform } from '../../../shared/core/transform';
import { length, listPoints } from '../../../shared/core/vector';
import { finePart } from '../../../shared/document/derive';
import { compareScan, registerOnto } from '../../../shared/fit/compare/compare';
import { readAny } from '../../../shared/formats/table';
import { submesh, triangleCount, vertexNormals } from '../../../shared/mesh/mesh';
import { mapMesh } from '../../../shared/mesh/transform';
import { expectClose } from '../../support/close';
import { turnedAway, worn } from '../../support/comparing';
import { dataFile, hasData } from '../../support/data';
import { exactSphere } from '../../support/quadrics';
import { cloudFrom, gridScan, meshFrom, moved, noisy, sizeOf } from '../../support/scans';

const OPTIONS = { tolerance: { value: 0.1, percent: true }, within: 99 };
const compare = (scan, mesh) => compareScan(scan, [{ mesh }], OPTIONS);
const insideOut = (mesh) => ({ ...mesh, triangles: mesh.triangles.toReversed() });
const tooth = molarCrown(4000);

/** The triangles of the tooth that lie between two shares of the way along an axis. */
function slab(axis, from, to) {
  const along = (t) => tooth.positions[3 * tooth.triangles[3 * t] + axis];
  const all = Uint32Array.from({ length: triangleCount(tooth) }, (_, t) => t).sort(
    (a, b) => along(a) - along(b),
  );
  return submesh(tooth, all.slice(from * all.length, to * all.length));
}

describe('deviation', () => {
  // A knife edge along y, where the nearest triangle alone would give the wrong side.
  const wedge = meshFrom(
    [
      [0, -9, 0],
      [0, 9, 0],
      [-9, 0, 1],
      [-9, 0, -1],
    ],
    [
      [0, 1, 2],
      [1, 0, 3],
      [0, 2, 3],
      [1, 3, 2],
    ],
  );

  test.each([
    ['outward', wedge],
    ['inside out', insideOut(wedge)],
  ])('is positive outside a solid that is wound %s', (_, solid) => {
    const probes = cloudFrom([
      [0.6, 0, 0.8],
      [0.6, 0, -0.8],
      [-4.5, 0, 0],
    ]);
    expectClose(compare(probes, solid).deviation.distances, [1, 1, -4.5 / Math.sqrt(82)], 1e-12);
  });

  test('from a model is from its exact faces', () => {
    const points = listPoints(tooth.positions);
    const { deviation } = compareScan(
      cloudFrom(points),
      [finePart({ name: '', faces: [{ surface: exactSphere(6) }] })],
      OPTIONS,
    );
    expectClose(
      deviation.distances,
      points.map((point) => length(point) - 6),
      1e-4,
    );
  });

  test('from an open sheet or a cloud is positive on the side that the scan faces', () => {
    const sheet = gridScan(30, 30, (u, v) => [u, v, 0]);
    const raised = gridScan(7, 7, (u, v) => [0.1 + 0.8 * u, 0.1 + 0.8 * v, 0.01]);
    for (const reference of [sheet, insideOut(sheet), cloudFrom(listPoints(sheet.positions))]) {
      const { deviation, toleranceMet } = compare(raised, reference);
      expectClose(
        deviation.distances,
        deviation.distances.map(() => 0.01),
        1e-12,
      );
      expect(toleranceMet).toBe(false);
    }
  });

  test('keeps its sign when a scan with normals is turned over to register it', () => {
    const built = worn(tooth, -0.2);
    const turned = mapMesh(rotation([1, 0, 0], 180), { ...built, normals: vertexNormals(built) });
    const { deviation } = compareScan(turned, [{ mesh: tooth }], { ...OPTIONS, register: true });
    expectClose(deviation.distances, compare(built, tooth).deviation.distances, 1e-4);
  });

  test('of a single point is refused, since its size and so its tolerance would be 0', () => {
    expect(() => compare(cloudFrom([[1, 1, 1]]), wedge)).toThrow(/single point/);
  });

  test('says why two things lie far apart, and what lies past the reference', () => {
    expect(compare(tooth, tooth)).toMatchObject({ toleranceMet: true, warnings: [] });
    expect(compare(turnedAway(tooth, 1), tooth).warnings[0]).toMatch(/Register it/);
    expect(
      compare(
        moved(tooth, (point) => point.map((x) => 25.4 * x)),
        tooth,
      ).warnings[0],
    ).toMatch(/25\.4 times/);
    expect(compare(tooth, slab(0, 0, 0.75)).warnings[0]).toMatch(/past the edge/);
  });
});

describe('registration', () => {
  /** How far a copy of `scan` ends from where it belongs, as a share of the size. */
  function errorOf(scan, reference, seed) {
    const away = turnedAway(scan, seed);
    const back = mapPoints(registerOnto(away, [{ mesh: reference }]), away.positions);
    return back.reduce((most, x, i) => Math.max(most, Math.abs(x - scan.positions[i])), 0) / sizeOf(scan);
  }

  test.each([
    ['a copy', () => [tooth, tooth], 1e-9],
    ['a cloud of its vertices', () => [cloudFrom(listPoints(tooth.positions)), tooth], 1e-9],
    ['a noisy part', () => [noisy(slab(0, 0, 0.35), 0.005), tooth], 1e-3],
    ['the whole, onto a part', () => [tooth, slab(1, 0.55, 1)], 1e-9],
    ['a part, onto another that overlaps it', () => [slab(0, 0, 0.75), slab(0, 0.25, 1)], 1e-6],
    ['a worn copy, by what is not worn', () => [worn(tooth, 0.5), tooth], 1e-6],
  ])('brings back %s', (name, make, limit) => expect(errorOf(...make(), name.length)).toBeLessThan(limit));

  test('does not turn a symmetric part that is in place', () => {
    const barrel = gridScan(24, 8, (u, v) => [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u), 3 * v]);
    expectClose(
      rowsOfTransform(registerOnto(barrel, [{ mesh: barrel }])).flat(),
      rowsOfTransform(IDENTITY).flat(),
      1e-9,
    );
  });

  test.skipIf(!hasData).each(['femur', 'vertebra', 'molar-crown-a'])(
    'brings back a turned copy of %s',
    (name) => {
      const { mesh } = readAny(dataFile(`scans/${name}.stl`));
      expect(errorOf(mesh, mesh, 7)).toBeLessThan(1e-6);
    },
  );
});
