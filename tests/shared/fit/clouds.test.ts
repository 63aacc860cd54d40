import { describe, expect, it } from 'vitest';
import { strataOf } from '../../../shared/cloud/sheet';
import { seededRandom } from '../../../shared/core/random';
import { sizeWithin } from '../../../shared/core/statistics';
import { fitScan } from '../../../shared/fit/fit';
import { measureDeviation } from '../../../shared/fit/verify/deviation';
import { scanOf } from '../../../shared/formats/contents';
import { readAny } from '../../../shared/formats/table';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import { weld } from '../../../shared/mesh/weld';
import { tessellateBody } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { areaOf, cylinder, egg, onLines, panel, sampled, scattered } from '../../support/clouds';
import { dataFile, hasData } from '../../support/data';
import { cloudFrom, gaussianStream, moved } from '../../support/scans';

const { sin, cos, exp, hypot, sqrt, log, PI } = Math;
const open = (file) => scanOf(readAny(dataFile(file)));

/** Fits with no options, and expects one sound surface that holds the tolerance, with so many rims and this area. */
function expectSurface(cloud, { shape = undefined, rims, area, within }) {
  const fit = fitScan(cloud);
  expect([fit.warnings, fit.toleranceMet, fit.sound]).toEqual([[], true, true]);
  expect(fit.faces.map((face) => face.shape)).toEqual([shape ?? expect.stringMatching(/plane|patch/)]);
  expect(countBoundaryLoops(weld(tessellateBody(valid(fit.body))))).toBe(rims);
  expect(Math.abs(fit.bodies[0].area / area - 1)).toBeLessThan(within);
  return fit;
}

describe.skipIf(!hasData)('the cases on file', () => {
  it.each([
    ['P1', 'lines-panel.xyz', { shape: 'plane', rims: 1, area: 6142, within: 0.03 }],
    ['P2', 'cyl-half-short.xyz', { rims: 1, area: 942, within: 0.05 }],
    ['P3', 'uneven.xyz', { shape: 'plane', rims: 1, area: 6142, within: 0.07 }],
    ['P4', 'cyl-whole.xyz', { shape: 'tube', rims: 2, area: 12_566, within: 0.03 }],
    ['P4', 'contours.csv', { shape: 'tube', rims: 2, area: 10_655, within: 0.03 }],
  ])('%s: %s', (_, file, expected) => void expectSurface(open(`cases/${file}`), expected));

  it.each(['bun0.pcd', 'terrain-hradek.csv'])('%s stays over its plane', (file) => {
    expect(fitScan(open(`scans/${file}`)).faces.map((face) => face.shape)).toEqual(['plane']);
  });
});

describe('P1: scan lines', () => {
  const whole = { shape: 'plane', rims: 1, area: areaOf(panel), within: 0.03 };
  it.each([
    ['5 lines', onLines(5, 600), 0.01],
    ['40 lines', onLines(40, 300), 0.01],
    ['noisy lines', onLines(12, 2500), 0.025],
    ['uneven gaps', onLines([0, 0.04, 0.15, 0.2, 0.38, 0.45, 0.5, 0.7, 0.78, 0.82, 1], 400), 0.01],
    [
      'doubled lines',
      onLines(
        [0, 1, 2, 3, 4, 5, 6, 7].flatMap((k) => [k / 7.08, (k + 0.08) / 7.08]),
        300,
      ),
      0.01,
    ],
    ['crossed lines', [...onLines(7, 300), ...onLines(5, 500).map(([u, v]) => [v, u])], 0.01],
    ['a zigzag', Array.from({ length: 8001 }, (_, i) => [Math.abs(((i / 200) % 2) - 1), i / 8000]), 0.01],
  ])('%s', (_, places, noise) => {
    const fit = expectSurface(sampled(panel, places, noise), whole);
    // Most of the surface is far from every point, and that is no bulge.
    expect(fit.bulge.max).toBeLessThan(2.5);
  });

  it('covers the summit of contour lines', () => {
    const hill = (u, v) => {
      const radius = 25 * sqrt(-log(0.1 + 0.8 * v));
      return [1.3 * radius * cos(2 * PI * u), radius * sin(2 * PI * u), 12 * (0.1 + 0.8 * v)];
    };
    const area = areaOf(hill) + 1.3 * PI * 625 * -log(0.9);
    expectSurface(sampled(hill, onLines(11, 300)), { shape: 'plane', rims: 1, area, within: 0.03 });
  });

  it('keeps a hole that cuts across the lines', () => {
    const places = onLines(41, 300).filter(([u, v]) => hypot(60 * u - 30, 100 * v - 50) > 12);
    expectSurface(sampled(panel, places), { ...whole, rims: 2, area: whole.area - PI * 144 });
  });
});

describe('P2: curved strips', () => {
  it.each([
    [20, 15, 90],
    [20, 10, 150],
    [20, 15, 180],
    [30, 8, 270],
    [10, 60, 200],
  ])('radius %d, length %d, %d degrees', (radius, length, degrees) => {
    const strip = cylinder(radius, length, degrees);
    expectSurface(sampled(strip, scattered(5000), 0.005), { rims: 1, area: areaOf(strip), within: 0.05 });
  });

  it('follows a strip that curves in its plane', () => {
    const bow = (u, v) => [(30 + 8 * v) * cos(4.5 * u), (30 + 8 * v) * sin(4.5 * u), sin(4 * u)];
    expectSurface(sampled(bow, scattered(5000)), {
      shape: 'plane',
      rims: 1,
      area: areaOf(bow),
      within: 0.05,
    });
  });
});

describe('P3: a dense spot', () => {
  const spot = (count, side, [u0, v0]) => scattered(count, 2).map(([u, v]) => [u0 + side * u, v0 + side * v]);
  it.each([
    [600, 6000, 0.2, [0.4, 0.4]],
    [400, 60_000, 0.05, [0.2, 0.7]],
    [1500, 10_000, 0.3, [0, 0]],
  ])('%d points, and %d more in a side of %d', (sparse, dense, side, corner) => {
    const field = scattered(sparse);
    const cloud = sampled(panel, [...field, ...spot(dense, side, corner)], 0.01);
    const fit = expectSurface(cloud, { shape: 'plane', rims: 1, area: areaOf(panel), within: 0.07 });
    const { distances } = measureDeviation(sampled(panel, field), fit.faces);
    expect(sizeWithin(distances, 98)).toBeLessThan(fit.tolerance);
  });

  it('is not what a sheet is among strays that fill a volume', () => {
    const random = seededRandom(3);
    const strays = Array.from({ length: 600 }, () => 300 * random() - 100);
    expect(
      strataOf(Float64Array.from([...sampled(panel, scattered(20_000)).positions, ...strays])),
    ).toBeUndefined();
  });

  it('does not outvote the rest of a closed shape', () => {
    const lumpy = (u, v) =>
      egg()(u, v).map((x, _, [a, b, c]) => x * (1 + 0.04 * sin(a / 6) * cos(b / 5 + c / 7)));
    const field = sampled(lumpy, scattered(2500));
    const fit = fitScan(sampled(lumpy, [...scattered(2500), ...spot(60_000, 0.06, [0.3, 0.5])]));
    expect([fit.faces[0].shape, fit.toleranceMet, fit.sound]).toEqual(['closed', true, true]);
    expect(sizeWithin(measureDeviation(field, fit.faces).distances, 98)).toBeLessThan(fit.tolerance);
  });
});

describe('P4: tubes', () => {
  const vase = (u, v) => cylinder(15 + 5 * sin(5 * v), 80)(u, v);
  it.each([
    ['a long pipe at random', cylinder(8, 120), scattered(4000)],
    ['a short band at random', cylinder(30, 20), scattered(8000)],
    ['a pipe in 6 slices', cylinder(20, 100), onLines(6, 300)],
    ['a vase in slices', vase, onLines(17, 150)],
    ['an egg in slices', egg(0.9), onLines(19, 120)],
    ['an egg in close slices', egg(0.95), onLines(39, 150)],
    [
      'a pipe in lines along it',
      cylinder(20, 100),
      onLines(25, 300)
        .slice(300)
        .map(([u, v]) => [v, u]),
    ],
    ['a helix', cylinder(20, 100), Array.from({ length: 8000 }, (_, i) => [i / 160, i / 8000])],
  ])('%s', (_, shape, places) => {
    expectSurface(sampled(shape, places, 0.005), {
      shape: 'tube',
      rims: 2,
      area: areaOf(shape),
      within: 0.03,
    });
  });
});

describe('the two roads', () => {
  it('makes a solid of a closed cloud, and measures every point', () => {
    const fit = expectSurface(sampled(egg(), scattered(6000), 0.02), {
      shape: 'closed',
      rims: 0,
      area: areaOf(egg()),
      within: 0.01,
    });
    expect(fit.bodies[0].volume / ((4 / 3) * PI * 30 * 20 * 40)).toBeCloseTo(1, 2);
    expect(fit.deviation.distances).toHaveLength(6000);
  });

  it('keeps to the plane under a direction, and meshes for any other shape', () => {
    const strip = sampled(cylinder(20, 40, 170), scattered(2000));
    expect(fitScan(strip, { direction: [0, 0, 1] }).faces[0].shape).toBe('plane');
    expect(fitScan(sampled(panel, scattered(2000)), { shape: 'patch' }).faces[0].shape).toBe('patch');
    expect(() => fitScan(sampled(panel, scattered(9)), { shape: 'patch' })).toThrow(
      /too few or too scattered/,
    );
  });

  it('keeps ground with trees on it over its plane', () => {
    const noise = gaussianStream(1);
    const wooded = moved(sampled(panel, scattered(8000)), ([x, y, z]) => [
      x,
      y,
      z + 6 * Math.abs(noise()) * Number(exp(sin(x / 3) * sin(y / 3)) > 2),
    ]);
    expect(fitScan(wooded, { control: [8, 8] }).faces.map((face) => face.shape)).toEqual(['plane']);
  });

  it('says so when the points lie on no surface', () => {
    const noise = gaussianStream(2);
    const fit = fitScan(cloudFrom(Array.from({ length: 3000 }, () => [noise(), noise(), noise()])), {
      control: [4, 4],
    });
    expect(fit.warnings[0]).toMatch(/too scattered to be meshed/);
  });
});
