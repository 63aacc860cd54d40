import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { add, cross, dot, listPoints, normalize, pointAt, scale } from '../../../shared/core/vector';
import { fitScan } from '../../../shared/fit/fit';
import * as library from '../../../shared/library';
import { distinctNetSize, evaluateSurface, surfaceEvaluator } from '../../../shared/spline/surface';
import { expectClose } from '../../support/close';
import {
  cloudFrom,
  franke,
  gaussianStream,
  gridScan,
  hillScan,
  inspectFit,
  meshFrom,
  moved,
  noisy,
  trianglesOf,
} from '../../support/scans';

const ALONG_Z = { shape: 'plane', direction: [0, 0, 1] };
const PLAIN = { ...ALONG_Z, knots: 'uniform', smoothing: 0, rounds: 0 };
const frankeGrid = () => gridScan(100, 100, (u, v) => [u, v, franke(u, v)]);
const rms = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

function heightErrors({ faces: [{ surface }] }, points) {
  const evaluate = surfaceEvaluator(surface);
  return points.map(([x, y, z]) => evaluate(x, y)[2] - z);
}

describe('least squares over a plane', () => {
  it.each([
    [8, 1.009e-2],
    [16, 3.034e-4],
    [32, 5.189e-6],
  ])("F1: fits Franke's function with a net of side %i as SciPy does", (side, expected) => {
    const scan = frankeGrid();
    const fit = fitScan(scan, { ...PLAIN, control: [side, side] });
    expect(rms(heightErrors(fit, listPoints(scan.positions))) / expected).toBeCloseTo(1, 2);
  });

  it('F2: spans a hole in noisy data calmly', () => {
    const all = listPoints(frankeGrid().positions);
    const inHole = ([x, y]) => Math.hypot(x - 0.5, y - 0.5) < 0.2;
    const noise = gaussianStream(2);
    const cloud = cloudFrom(all.filter((p) => !inHole(p)).map(([x, y, z]) => [x, y, z + 0.001 * noise()]));
    const fit = fitScan(cloud, { ...ALONG_Z, control: [32, 32], trim: false });
    expect(fit.faces[0].trim).toBeUndefined();
    expect(Math.max(...heightErrors(fit, all.filter(inHole)).map(Math.abs))).toBeLessThan(0.06);
  });

  it('F3: interpolates a 3 × 3 grid on quantile knots', () => {
    const points = [1, 2, 4].flatMap((x) => [1, 2, 3].map((y) => [x, y, Math.sin(x * y)]));
    const fit = fitScan(cloudFrom(points), { ...PLAIN, knots: 'quantile', degree: [1, 1], control: [3, 3] });
    expect(fit.deviation.summary.max).toBeLessThan(1e-12);
  });

  it('places quantile knots by the KTP rule', () => {
    const random = seededRandom(5);
    const points = Array.from({ length: 203 }, () => [random() ** 2, random(), random() / 100]);
    const { faces } = fitScan(cloudFrom(points), {
      ...PLAIN,
      knots: 'quantile',
      degree: [4, 4],
      control: [9, 9],
    });
    const xs = points.map(([x]) => x).sort((a, b) => a - b);
    const sorted = xs.map((x) => (x - xs[0]) / (xs[202] - xs[0]));
    const inner = [1, 2, 3, 4].map((j) => {
      const [i, a] = [Math.floor((j * 202) / 5), ((j * 202) / 5) % 1];
      return (1 - a) * sorted[i - 1] + a * sorted[i];
    });
    expectClose(faces[0].surface.knots[0].subarray(5, 9), inner, 1e-12);
  });

  it('keeps du × dv along a given direction, and signs the deviation by the scan', () => {
    const bump = gridScan(10, 10, (u, v) => [v, u, u === 0.5 && v === 0.5 ? 0.1 : 0]);
    const { faces, deviation } = fitScan(bump, { ...PLAIN, control: [4, 4] });
    const { du, dv } = evaluateSurface(faces[0].surface, 0.5, 0.5);
    expect(cross(du, dv)[2]).toBeGreaterThan(0);
    expect(faces[0].reversed).toBe(true);
    expect(Math.min(...deviation.distances)).toBeLessThan(-0.09);
  });
});

describe('hard cases', () => {
  it.each([40, 120])('F4: stops at the noise of a grid of side %i', (side) => {
    const fit = fitScan(noisy(hillScan(side), 0.002), { tolerance: { value: 0.0005, percent: false } });
    expect(fit.toleranceMet).toBe(false);
    expect(fit.warnings.at(-1)).toMatch(/^Tolerance not reached.*scatter/);
    expect(Math.max(...distinctNetSize(fit.faces[0].surface))).toBeLessThan(30);
    const { area, bulge } = inspectFit(hillScan(120), fit);
    expect(Math.abs(area - 1)).toBeLessThan(0.02);
    expect(bulge).toBeLessThan(0.006);
  });

  it.each([1, 30])('F5: keeps a plate of %i² cells flat, whole and square-cornered', (cells) => {
    const plate = gridScan(cells, cells, (u, v) => [100 * u, 20 * v, 3]);
    const fit = fitScan(plate);
    expect(distinctNetSize(fit.faces[0].surface)).toEqual([4, 4]);
    for (const [, , z] of listPoints(fit.faces[0].surface.points)) expect(z).toBeCloseTo(3, 12);
    expect(fit.deviation.summary.max).toBeLessThan(1e-6);
    const { uncovered, bulge, area } = inspectFit(plate, fit);
    expect(uncovered).toBeLessThan(1e-9);
    expect(bulge).toBeLessThan(1e-4);
    expect(area).toBeCloseTo(1, 3);
  });

  describe('F6: fits alike wherever the scan lies', () => {
    const scan = gridScan(40, 40, (u, v) => [u + 0.1 * v * v, v, 0.3 * franke(u, v)]);
    const errorOf = (mesh) => fitScan(mesh, { control: [12, 12] }).deviation.summary.rms;
    const axis = normalize([1, 2, 3]);
    const turn = (p) => add(cross(axis, p), scale(axis, dot(axis, p)));
    it.each([
      ['turned', turn, 1],
      ['far away', (p) => add(p, [400000, 800000, 0]), 1],
      ['tiny', (p) => scale(p, 1e-6), 1e-6],
      ['huge', (p) => scale(p, 1e6), 1e6],
    ])('%s', (_, move, factor) => {
      expect(Math.abs(errorOf(moved(scan, move)) / factor / errorOf(scan) - 1)).toBeLessThan(0.1);
    });
  });

  it.each([
    [[20, 20], 1],
    [null, 1],
    [[20, 20], 50],
  ])('F7: discounts and counts outliers, with the net %j and at %i times the distance', (control, far) => {
    const clean = listPoints(noisy(hillScan(80), 0.0002).positions);
    const isOutlier = (i) => i % 100 === 37;
    const random = seededRandom(7);
    const dirty = clean.map(([x, y, z], i) => [x, y, z + (isOutlier(i) ? far * (0.1 + 0.3 * random()) : 0)]);
    const errorOf = ({ deviation }) => rms(deviation.distances.filter((_, i) => !isOutlier(i)));
    const robust = fitScan(cloudFrom(dirty), { control, robust: true, within: 98 });
    expect(errorOf(robust)).toBeLessThan(2 * errorOf(fitScan(cloudFrom(clean), { control, within: 98 })));
    expect([...robust.outliers]).toEqual([...clean.keys()].filter(isOutlier));
    expect(robust.deviation.summary.max).toBeGreaterThan(0.2);
    expect(robust.warnings.join()).toContain('66 outliers');
  });

  it('F7: discounts the spikes of a mesh', () => {
    const clean = hillScan(60);
    const spiked = { ...clean, positions: clean.positions.map((x, at) => x + (at % 600 === 332 ? 0.2 : 0)) };
    const fit = fitScan(spiked, { robust: true });
    expect([fit.toleranceMet, fit.outliers.length]).toEqual([true, 19]);
    expect(inspectFit(clean, fit).bulge).toBeLessThan(0.003);
  });

  it('F7: discounts spikes that stand side by side, and low ones', () => {
    const clean = hillScan(60);
    const heights = new Map([
      [700, 0.2],
      [701, 0.25],
      [2000, 0.01],
      [2500, -0.01],
      [2501, -0.012],
    ]);
    const positions = clean.positions.map((x, at) => x + (heights.get((at - 2) / 3) ?? 0));
    const fit = fitScan({ ...clean, positions }, { robust: true });
    expect([...fit.outliers]).toEqual([...heights.keys()]);
    expect(inspectFit(clean, fit).bulge).toBeLessThan(0.003);
  });

  it.each([
    ['a wide cone', 96, 1, 2],
    ['a tall cone', 96, 1, 6],
    ['a thin pencil', 12, 0.1, 1.4],
  ])('B8: a robust fit keeps the clean tip of %s', (_, sides, radius, height) => {
    const scan = gridScan(sides, 21, (u, v) =>
      v === 1
        ? [0, 0, height]
        : [radius * Math.cos(2 * Math.PI * u), radius * Math.sin(2 * Math.PI * u), 1.05 * v],
    );
    const tip = listPoints(scan.positions).findIndex(([, , z]) => z === height);
    const [plain, robust] = [false, true].map((each) => fitScan(scan, { robust: each }));
    expect([robust.outliers.length, robust.toleranceMet]).toEqual([0, true]);
    expect(Math.abs(robust.deviation.distances[tip])).toBeLessThan(
      Math.abs(plain.deviation.distances[tip]) + 2 * plain.tolerance,
    );
  });

  it('B7: the library fits a scan afresh after its positions have changed in place', () => {
    const scan = hillScan(20);
    const before = library.fitScan(scan);
    scan.positions.forEach((x, at) => (scan.positions[at] = (at % 3 === 0 ? 3 : 1) * x));
    const after = library.fitScan(scan);
    expect(after.faces).not.toEqual(before.faces);
    expect(after.faces).toEqual(library.fitScan(structuredClone(scan)).faces);
  });

  it('F8: follows the triangles of a tube that has vertices only on its rims', () => {
    const wing = gridScan(80, 1, (u, v) => {
      const angle = 2 * Math.PI * u;
      return [(1 - 0.4 * v) * Math.cos(angle), 0.12 * Math.sin(angle) * (1 + 0.6 * Math.cos(angle)), 3 * v];
    });
    const fit = fitScan(wing, { control: [24, 16] });
    expect(fit.faces[0].shape).toBe('tube');
    const { bulge, area } = inspectFit(wing, fit);
    expect(bulge).toBeLessThan(0.002);
    expect(area).toBeCloseTo(1, 1);
  });

  it('F9: takes a sheet with a three-edge hole, and a flat ring, for patches', () => {
    const hill = hillScan(20);
    const pierced = meshFrom(listPoints(hill.positions), trianglesOf(hill).toSpliced(421, 1));
    const ring = gridScan(48, 4, (u, v) => [
      (2 - v) * Math.cos(2 * Math.PI * u),
      (2 - v) * Math.sin(2 * Math.PI * u),
      0,
    ]);
    for (const scan of [pierced, ring]) {
      const fit = fitScan(scan);
      expect(fit.faces[0].shape).toBe('patch');
      expect(inspectFit(scan, fit).rims).toBe(2);
    }
  });

  it('F10: names too few points, and points on a line', () => {
    expect(() =>
      fitScan(
        cloudFrom([
          [0, 0, 0],
          [1, 2, 3],
        ]),
      ),
    ).toThrow(/three distinct points.*only 2/);
    const line = Array.from({ length: 50 }, (_, i) => scale([0.1, 0.7, 0.3], i).map(Math.fround));
    expect(() => fitScan(cloudFrom(line))).toThrow(/on one line/);
    expect(() => fitScan(meshFrom(line, [0, 1, 2]))).toThrow(/on one line/);
  });

  it('reaches a tolerance far below the default on exact data', () => {
    const cloud = cloudFrom(listPoints(hillScan(150).positions));
    const fit = fitScan(cloud, { tolerance: { value: 2e-6, percent: false } });
    expect(fit.toleranceMet).toBe(true);
    expect(Math.max(...distinctNetSize(fit.faces[0].surface))).toBeLessThan(60);
  });

  it('reaches a tolerance far below the sag of the triangles', () => {
    const fit = fitScan(hillScan(60), { tolerance: { value: 0.001, percent: true } });
    expect([fit.toleranceMet, fit.warnings]).toEqual([true, []]);
  });

  it('smooths more as asked, whatever the number of points', () => {
    const errorOf = (side, smoothing) =>
      fitScan(hillScan(side), { control: [20, 20], smoothing }).deviation.summary.rms;
    const smooth = errorOf(40, 300);
    expect(smooth).toBeGreaterThan(3 * errorOf(40, 1));
    expect(Math.abs(errorOf(90, 300) / smooth - 1)).toBeLessThan(0.2);
  });

  it('gives the same surface every time', () => {
    const [first, second] = [0, 1].map(() => fitScan(hillScan(30)));
    expect(second).toEqual(first);
    expect(pointAt(first.faces[0].surface.points, 0).every(Number.isFinite)).toBe(true);
  });

  it.each([
    [{ control: [3, 8] }, /at least 4 × 4/],
    [{ control: [1000, 1000] }, /over the limit/],
    [{ degree: [12, 3] }, /over the limit/],
    [{ within: 0 }, /share of points/],
    [{ smoothing: NaN }, /smoothing/],
    [{ shape: 'plane', direction: [0, 0, 0] }, /direction/],
    [{ shape: 'tube' }, /only one rim/],
  ])('refuses the options %j', (options, message) => {
    expect(() => fitScan(hillScan(5), options)).toThrow(message);
  });
});
