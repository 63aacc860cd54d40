import { describe, expect, it } from 'vitest';
import { meshOfCloud } from '../../../shared/cloud/reconstruct';
import { bulkOf, strataOf } from '../../../shared/cloud/strata';
import { KnotworkError } from '../../../shared/core/errors';
import { seededRandom } from '../../../shared/core/random';
import { sizeWithin } from '../../../shared/core/statistics';
import { fitPrepared, fitScan, preparationOf, prepareScan } from '../../../shared/fit/fit';
import { completeOptions } from '../../../shared/fit/options';
import { measureDeviation } from '../../../shared/fit/verify/deviation';
import { judge } from '../../../shared/fit/verify/judge';
import { withWarnings } from '../../../shared/fit/verify/words';
import { scanOf } from '../../../shared/formats/contents';
import { readAny } from '../../../shared/formats/table';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import { weld } from '../../../shared/mesh/weld';
import { tessellateBody } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { areaOf, cylinder, egg, onLines, panel, sampled, scattered } from '../../support/clouds';
import { dataFile, hasData } from '../../support/data';
import { cloudFrom, gaussianStream, joinedMeshes, moved } from '../../support/scans';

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

  it('is not all that a robust fit believes', () => {
    const cloud = sampled(panel, [...scattered(600), ...spot(8000, 0.1, [0.4, 0.4])], 0.01);
    const fit = fitScan(cloud, { robust: true });
    expect([fit.toleranceMet, fit.outliers.length < 10]).toEqual([true, true]);
    expect(fit.bodies[0].area / areaOf(panel)).toBeCloseTo(1, 1);
  });

  it('does not make a sheet of a sparse pipe', () => {
    const pipe = cylinder(20, 100);
    const cloud = sampled(pipe, [...scattered(900), ...spot(6000, 0.15, [0.3, 0.3])], 0.002);
    expectSurface(cloud, { shape: 'tube', rims: 2, area: areaOf(pipe), within: 0.08 });
  });

  it('does not outvote the rest in the verdict', () => {
    const flat = (u, v) => [100 * v, 60 * u, 0];
    const fit = fitScan(sampled(flat, onLines(20, 20)));
    const lifted = (height) => {
      const field = moved(sampled(flat, onLines(12, 12)), ([x, y]) => [x, y, x > 70 ? height : 0]);
      const cloud = joinedMeshes(field, sampled(flat, spot(20_000, 0.05, [0.4, 0.4])));
      return withWarnings({ ...fit, ...judge(cloud, fit, { ...completeOptions({}), tolerance: 0.1 }) }, 99);
    };
    expect(lifted(0.5)).toMatchObject({
      toleranceMet: false,
      warnings: [
        expect.stringMatching(/99.\d+% of the points .* under 99% of those where the cloud is sparse/),
      ],
    });
    expect(lifted(3).faults.map(({ kind }) => kind)).toContain('miss');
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
    ['a pipe in slices further apart than its radius', cylinder(20, 100), onLines(4, 200)],
    ['a thin pipe in slices', cylinder(5, 100), onLines(9, 100)],
    ['a funnel in slices', (u, v) => cylinder(30 - 20 * v, 30)(u, v), onLines(6, 200)],
    ['a vase in few slices', (u, v) => cylinder(12 + 5 * sin(5 * v), 80)(u, v), onLines(8, 150)],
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

describe('a pipe with few points around it', () => {
  const pipe = (count, seed) => sampled(cylinder(10, 100), scattered(count, seed));
  const doubt = expect.stringMatching(/too sparse to show every opening/);

  it.each([100, 160, 230, 310, 640])('of %i in all has two open ends, or else a warning', (count) => {
    for (const seed of [1, 2, 3]) {
      const { mesh, warnings } = meshOfCloud(pipe(count, seed));
      expect(warnings).toEqual(countBoundaryLoops(mesh) === 2 ? [] : [doubt]);
    }
  });

  it('has that warning in its fit too', () => {
    expect(fitScan(pipe(110, 1), { control: [8, 8] }).warnings).toContainEqual(doubt);
  });
});

describe('points that lie apart', () => {
  it.each([
    ['a zero among map coordinates', panel, [[-5e5, -4e6, -200]], /^Set aside 1 far point.* 117\.$/],
    ['one far above', panel, [[50, 30, 2000]], /1 far point/],
    ['a far clump', panel, [0, 1, 2, 3, 4].map((i) => [5000 + i, 3000 + i * i, i % 2]), /5 far points/],
    ['one far from a closed shape', egg(), [[1e6, 5e5, 3e5]], /1 far point/],
    ['one beside the sheet', panel, [[130, 30, 0]], /1 stray point/],
    ['one above the sheet', panel, [[50, 30, 40]], /1 stray point/],
  ])('%s is set aside, with a warning', (_, shape, points, warning) => {
    const fit = fitScan(joinedMeshes(sampled(shape, scattered(2000)), cloudFrom(points)));
    expect([fit.warnings, fit.toleranceMet, fit.sound]).toEqual([
      [expect.stringMatching(warning)],
      true,
      true,
    ]);
    expect(fit.tolerance).toBeLessThan(0.15);
    expect(valid(fit.body) && fit.bodies[0].area / areaOf(shape)).toBeCloseTo(1, 1);
  });

  it('the field around a tiny spot is not far, though it holds few of the points', () => {
    const spot = scattered(10_000).map(([u, v]) => [0.4 + u / 1000, 0.4 + v / 1000]);
    expect(bulkOf(sampled(panel, [...scattered(100), ...spot]).positions).points).toBeUndefined();
  });
});

describe('the two roads', () => {
  it('falls back on the plane if the fit of the mesh is refused', () => {
    const options = completeOptions({ control: [6, 6] });
    const prepared = prepareScan(sampled(cylinder(20, 40, 170), scattered(1000)), preparationOf(options), {});
    const refuse = () => {
      throw new KnotworkError('geometry', 'No.');
    };
    const fit = fitPrepared({ ...prepared, fitters: [refuse] }, options, {});
    expect([fit.faces[0].shape, fit.warnings[0]]).toEqual(['plane', expect.stringMatching(/refused: No\.$/)]);
  });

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
