import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { add, cross, distance, dot, listPoints, normalize, scale } from '../../../shared/core/vector';
import { fitScan } from '../../../shared/fit/fit';
import { distinctNetSize, evaluateSurface, surfaceEvaluator } from '../../../shared/spline/surface';
import { expectClose } from '../../support/close';
import {
  cloudFrom,
  franke,
  gridScan,
  hillScan,
  inspectFit,
  joinedMeshes,
  meshFrom,
  moved,
  noisy,
  pipeScan,
  potatoScan,
  sizeOf,
  torusScan,
  trianglesOf,
} from '../../support/scans';

const { sin, cos, hypot } = Math;

/** Fits with no options, and checks that the result lies on the scan and covers it. */
function expectSound(scan, shape, rims, options = {}) {
  const fit = fitScan(scan, options);
  expect(fit.faces.map((face) => face.shape)).toEqual([shape]);
  expect(fit.toleranceMet).toBe(true);
  const seen = inspectFit(scan, fit);
  expect(seen.rims).toBe(rims);
  expect(seen.bulge).toBeLessThan(0.006);
  expect(seen.uncovered).toBeLessThan(fit.deviation.summary.max / sizeOf(scan) + 0.0005);
  expect(Math.abs(seen.area - 1)).toBeLessThan(0.01);
  return { ...fit, ...seen };
}

function normalAt(surface, u, v) {
  const { du, dv } = evaluateSurface(surface, u, v);
  return normalize(cross(du, dv));
}

describe('shapes', () => {
  it.each([
    ['a bowl that overhangs', () => potatoScan((_, v) => v < 0.8), 'patch', 1],
    ['a comb', () => hillScan(48, (u, v) => v < 0.2 || (6 * u) % 1 < 0.6), 'patch', 1],
    [
      'a scroll',
      () => gridScan(300, 4, (u, v) => [(1 + 3 * u) * cos(20 * u), (1 + 3 * u) * sin(20 * u), v]),
      'patch',
      1,
    ],
    ['a barrel', () => potatoScan((_, v) => v > 0.2 && v < 0.8), 'tube', 2],
    [
      'a pipe with a window on its seam',
      () => pipeScan((u, v) => hypot(((u + 0.5) % 1) - 0.5, v - 0.5) > 0.12),
      'tube',
      3,
    ],
  ])('fits %s', (_, make, shape, rims) => {
    expect(expectSound(make(), shape, rims).warnings).toEqual([]);
  });

  it('closes a tube smoothly across its seam', () => {
    const { surface } = expectSound(pipeScan(), 'tube', 2).faces[0];
    for (const v of [0.1, 0.6]) {
      expectClose(
        Object.values(evaluateSurface(surface, 0, v)),
        Object.values(evaluateSurface(surface, 1, v)),
        1e-9,
      );
    }
  });

  it('makes a closed scan watertight, with one tangent plane at each pole', () => {
    const { faces, volume } = expectSound(potatoScan(), 'closed', 0);
    expect(Math.abs(volume - 1)).toBeLessThan(0.01);
    for (const v of [1e-7, 1 - 1e-7]) {
      for (const u of [0.13, 0.4, 0.77]) {
        expect(distance(normalAt(faces[0].surface, u, v), normalAt(faces[0].surface, 0, v))).toBeLessThan(
          1e-4,
        );
      }
    }
  });

  it('turns a closed scan outward', () => {
    const potato = potatoScan();
    const inverted = { ...potato, triangles: potato.triangles.toReversed() };
    const { volume, warnings } = expectSound(inverted, 'closed', 0);
    expect(volume).toBeCloseTo(-1, 1);
    expect(warnings.join()).toMatch(/faces inward/);
  });

  it('keeps or bridges the holes of a nearly closed scan', () => {
    const scan = potatoScan((u, v) => hypot(u - 0.3, v - 0.5) > 0.04 && v < 0.97);
    expectSound(scan, 'closed', 2);
    const bridged = inspectFit(potatoScan(), fitScan(scan, { holes: 'bridge' }));
    expect(bridged.rims).toBe(0);
    expect(bridged.bulge).toBeLessThan(0.005);
  });

  it('faces as the scan does, and signs the deviation by that', () => {
    for (const side of [1, -1]) {
      const scan = gridScan(20, 20, (u, v) => [side * u, v, u === 0.5 && v === 0.5 ? 0.05 : 0]);
      const { faces, deviation } = fitScan(scan, { control: [5, 5] });
      expect(side * normalAt(faces[0].surface, 0.5, 0.5)[2]).toBeGreaterThan(0.9);
      expect(Math.max(...deviation.distances.map((d) => side * d))).toBeGreaterThan(0.04);
    }
  });

  it('fits each part, largest first, and sets specks aside', () => {
    const at = (mesh, size, x) => moved(mesh, (p) => add(scale(p, size), [x, 0, 0]));
    const scan = joinedMeshes(at(hillScan(20), 1, 3), at(hillScan(1), 0.01, 5), potatoScan());
    const { faces, deviation, warnings } = fitScan(scan);
    expect(faces.map(({ shape }) => shape)).toEqual(['closed', 'patch']);
    expect(warnings.join()).toMatch(/Set aside 1 speck with 2 triangles/);
    expect(deviation.faces[0]).toBe(1);
    expect(deviation.summary.max).toBeGreaterThan(0.9);
  });

  it('fits loose triangles as a cloud, and counts them when another shape is asked for', () => {
    const isKept = (t) => Math.floor(80 * t) % 2 === 0;
    const confetti = hillScan(80, (u, v) => isKept(u) && isKept(v));
    expect(fitScan(confetti).warnings[0]).toBe(
      'The triangles fall into 1,600 loose pieces, so they are fitted as a cloud.',
    );
    expect(() => fitScan(confetti, { shape: 'patch' })).toThrow(
      'The triangles fall into 1,600 loose pieces. Try the shape "plane".',
    );
  });

  it('trims a cloud to its outline and its hole', () => {
    const random = seededRandom(3);
    const keep = (u, v) => hypot(u - 0.4, v - 0.4) > 0.15 && (u < 0.7 || v < 0.7);
    const places = Array.from({ length: 8000 }, () => [random(), random()]).filter(([u, v]) => keep(u, v));
    const fit = fitScan(cloudFrom(places.map(([u, v]) => [u, v, 0.3 * franke(u, v)])));
    const { rims, area } = inspectFit(hillScan(100, keep), fit);
    expect([fit.faces[0].shape, fit.toleranceMet, rims]).toEqual(['plane', true, 2]);
    expect(Math.abs(area - 1)).toBeLessThan(0.05);
  });

  it('gives a staircase of triangles a clean edge', () => {
    const fit = fitScan(hillScan(150, (u, v) => hypot(u - 0.5, v - 0.5) < 0.45));
    const evaluate = surfaceEvaluator(fit.faces[0].surface);
    const [loop] = fit.faces[0].trim;
    const rim = Array.from({ length: loop.length / 2 }, (_, k) =>
      evaluate(loop[2 * k], loop[2 * k + 1]).slice(),
    );
    const perimeter = rim.reduce(
      (sum, [x, y], k) => sum + hypot(x - rim.at(k - 1)[0], y - rim.at(k - 1)[1]),
      0,
    );
    // The staircase itself is 4/π times as long as the circle.
    expect(perimeter / (0.9 * Math.PI)).toBeLessThan(1.05);
  });

  it('refuses one surface over a real handle, by its place', () => {
    expect(() => fitScan(torusScan(), { shape: 'closed' })).toThrow(
      /has a handle, 2\.\d+ around, at \(.*\).*regions/,
    );
  });

  it('warns of a surface that folds, and of a cloud that is no sheet', () => {
    const bowl = potatoScan((_, v) => v < 0.8);
    const projected = fitScan(bowl, { shape: 'plane', direction: [0, 0, 1], control: [16, 16] });
    expect(projected.warnings.join()).toMatch(/overhangs.*The model folds.*bulges/);
    expect(fitScan(cloudFrom(listPoints(potatoScan().positions)), { shape: 'plane' }).warnings[0]).toMatch(
      /not lie in one sheet/,
    );
  });
});

describe('growing the net', () => {
  const ridge = gridScan(120, 30, (u, v) => [u, v, 0.08 * Math.exp(-(((u - 0.3) / 0.04) ** 2))]);

  it('adds knots where the error is, and only in the direction that needs them', () => {
    const [adaptive, uniform] = ['adaptive', 'uniform'].map((knots) => fitScan(ridge, { knots }));
    const [inU, inV] = distinctNetSize(adaptive.faces[0].surface);
    expect([adaptive.toleranceMet, uniform.toleranceMet]).toEqual([true, true]);
    expect(Math.max(inU, inV)).toBeGreaterThan(2 * Math.min(inU, inV));
    expect(Math.max(inU, inV)).toBeLessThan(Math.max(...distinctNetSize(uniform.faces[0].surface)));
  });

  it('tells of each stage, and ends with the result', () => {
    const stages = [];
    const { faces } = fitScan(ridge, {}, { stage: (each) => stages.push(each) });
    expect(stages.length).toBeGreaterThan(2);
    expect(stages.at(-1)).toEqual(faces);
  });

  it('holds the tolerance for the share of points that is asked', () => {
    const { deviation, tolerance } = fitScan(hillScan(150), { within: 100 });
    expect(deviation.summary.max).toBeLessThanOrEqual(tolerance);
  });
});

describe('damaged meshes', () => {
  const potato = potatoScan();
  const points = listPoints(potato.positions);
  const triangles = trianglesOf(potato);
  const [a, b] = triangles[1500];
  const beside = (size) => scale(points[a], 1 + size);

  it.each([
    [
      'flipped triangles',
      points,
      triangles.map((t, i) => (i % 7 === 0 ? t.toReversed() : t)),
      /426 flipped triangles/,
    ],
    [
      'repeated triangles',
      points,
      [...triangles, triangles[9], triangles[70].toReversed()],
      /2 repeated triangles/,
    ],
    ['a zero-area triangle', points, [...triangles, [a, b, b]], /1 zero-area triangle/],
    ['a fin', [...points, beside(0.002)], [...triangles, [a, b, points.length]], /1 non-manifold edge/],
    [
      'a pinched flake',
      [...points, beside(0.002), add(beside(0.002), [0.002, 0, 0])],
      [...triangles, [a, points.length, points.length + 1]],
      /1 pinched vertex/,
    ],
  ])('repairs %s', (_, damagedPoints, damagedTriangles, report) => {
    const fit = fitScan(meshFrom(damagedPoints, damagedTriangles));
    expect(fit.warnings.join()).toMatch(report);
    const { rims, volume } = inspectFit(potato, fit);
    expect([fit.faces.length, fit.toleranceMet, rims]).toEqual([1, true, 0]);
    expect(Math.abs(volume - 1)).toBeLessThan(0.01);
  });

  it('stitches triangles that do not quite meet', () => {
    const soup = noisy(
      meshFrom(
        triangles.flat().map((vertex) => points[vertex]),
        [...potato.triangles.keys()],
      ),
      1e-6,
    );
    expect(expectSound(soup, 'closed', 0).warnings.join()).toMatch(/along cracks/);
  });

  it('closes a tiny handle', () => {
    const hill = hillScan(60);
    const all = trianglesOf(hill);
    const [one, other] = [all[3660], all[3666].toReversed()];
    const tunnel = one.flatMap((corner, k) => [
      [corner, one[(k + 1) % 3], other[(k + 1) % 3]],
      [corner, other[(k + 1) % 3], other[k]],
    ]);
    const scan = meshFrom(listPoints(hill.positions), [
      ...all.toSpliced(3666, 1).toSpliced(3660, 1),
      ...tunnel,
    ]);
    const fit = fitScan(scan);
    expect(fit.warnings).toEqual(['Closed 1 tiny handle for the fit.']);
    expect(inspectFit(hill, fit).bulge).toBeLessThan(0.004);
    expect(dot(normalAt(fit.faces[0].surface, 0.5, 0.5), [0, 0, 1])).toBeGreaterThan(0);
  });

  it('keeps a hundred pinholes', () => {
    const inPinhole = (t) => Math.floor(60 * t) % 6 === 3;
    expectSound(
      hillScan(60, (u, v) => !(inPinhole(u) && inPinhole(v))),
      'patch',
      101,
    );
  });
});
