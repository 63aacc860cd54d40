import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { addScaled, cross, flattenPoints, normalize, pointAt } from '../../../../shared/core/vector';
import { seededRandom } from '../../../../shared/core/random';
import { RUN } from '../../../../shared/fit/verify/runs';
import { gentleSheetOf } from '../../../../shared/fit/verify/sheet';
import {
  evaluateSurface,
  measureDeviation,
  readParts,
  tessellateFaces,
  weld,
} from '../../../../shared/library';
import { buildBvh } from '../../../../shared/mesh/bvh';
import { withNearestSearch } from '../../../../shared/mesh/clusters';
import { triangleCount } from '../../../../shared/mesh/mesh';
import { nearestFinder } from '../../../../shared/mesh/nearest';
import { evenBreaks } from '../../../../shared/spline/knots';
import { surfacePoints } from '../../../../shared/spline/sampling';
import { hills, netSurface } from '../../../support/faces';
import { cloudFrom, hillScan, sizeOf } from '../../../support/scans';

describe('B5: the deviation from any faces', () => {
  it.each(['torus', 'vase'])('puts the mesh of the example %s within its chord', (name) => {
    const bytes = readFileSync(new URL(`../../../../resources/examples/${name}.knot`, import.meta.url));
    const { faces } = readParts(`${name}.knot`, bytes).parts.find((part) => part.faces);
    const chord = 1e-3 * sizeOf(tessellateFaces(faces));
    const mesh = weld(tessellateFaces(faces, chord));
    expect(measureDeviation(mesh, faces).summary.max).toBeLessThan(1e-3 * chord);

    const centres = Array.from({ length: triangleCount(mesh) }, (_, t) =>
      pointAt(mesh.triangles, t).reduce(
        (sum, at) => addScaled(sum, pointAt(mesh.positions, at), 1 / 3),
        [0, 0, 0],
      ),
    );
    const { max } = measureDeviation(cloudFrom(centres), faces).summary;
    expect([max > 0.05 * chord, max < chord]).toEqual([true, true]);
  });

  it('is zero on a flat patch over [0, 2]², and gives its own parameters', () => {
    const breaks = evenBreaks(3).map((t) => 2 * t);
    const surface = netSurface((u, v) => [u, v, 0], [breaks, breaks]);
    const points = [0, 0.3, 1.1, 2].flatMap((x) => [0, 0.7, 1.9].map((y) => [x, y, 0]));
    const { summary, parameters } = measureDeviation(cloudFrom(points), [{ surface }]);
    expect(summary.max).toBeLessThan(1e-8);
    expect([...parameters]).toEqual(points.flatMap(([x, y]) => [expect.closeTo(x, 7), expect.closeTo(y, 7)]));
  });

  it('gives known offsets from a rational surface far from the unit square, with their signs', () => {
    const random = seededRandom(4);
    const plain = hills();
    const surface = {
      ...plain,
      knots: [plain.knots[0].map((t) => 1000 * t - 400), plain.knots[1].map((t) => 5 + t / 100)],
      weights: Float64Array.from({ length: plain.points.length / 3 }, () => 0.8 + 0.4 * random()),
    };
    const offsets = Array.from({ length: 300 }, () => 0.4 * random() - 0.2);
    const points = offsets.map((offset) => {
      const { point, du, dv } = evaluateSurface(surface, 1000 * random() - 400, 5 + random() / 100);
      return addScaled(point, normalize(cross(du, dv)), offset);
    });
    const { distances } = measureDeviation(cloudFrom(points), [{ surface, reversed: true }]);
    expect([...distances]).toEqual(offsets.map((offset) => expect.closeTo(-offset, 5)));
  });
});

it('finds the nearest points of a scan by its clusters as a full hierarchy does, whatever size it is told', () => {
  const random = seededRandom(2);
  const targets = Array.from({ length: 200 }, () => [1.2 * random(), 1.2 * random(), 0.4 * random()]);
  const meshes = [hillScan(230), hillScan(20)];
  for (const scan of meshes.flatMap((mesh) => [mesh, { ...mesh, triangles: new Uint32Array() }])) {
    const plain = targets.map(nearestFinder(buildBvh(scan), scan));
    for (const factor of [1, 0, 0.01, 100]) {
      const { distances } = withNearestSearch(scan, factor * sizeOf(scan), (nearest) =>
        nearest(flattenPoints(targets)),
      );
      expect([...distances]).toEqual(plain.map(({ distance }) => expect.closeTo(distance, 12)));
    }
  }
});

describe('a gentle sheet', () => {
  const breaks = [evenBreaks(8), evenBreaks(8)];
  const valley = netSurface((u, v) => [u, v, 2 * (u - 0.5) ** 2 + 0.2 * u * v], breaks);

  it('is not proved of a surface that doubles back', () => {
    expect(
      gentleSheetOf(netSurface((u, v) => [u + 0.3 * Math.sin(6.3 * u), v, 0.1 * Math.sin(9 * u)], breaks)),
    ).toBeUndefined();
  });

  it('joins its runs of vertices into a plain deviation', () => {
    const [count, random] = [RUN + 100, seededRandom(4)];
    const parameters = Float64Array.from({ length: 2 * count }, random);
    const cloud = { positions: surfacePoints(valley, parameters), triangles: new Uint32Array() };
    const deviation = measureDeviation(cloud, [{ surface: valley }]);
    expect(Object.keys(deviation).sort()).toEqual(['distances', 'faces', 'parameters', 'summary']);
    expect(parameters.every((t, k) => Math.abs(t - deviation.parameters[k]) < 1e-6)).toBe(true);
  });

  it('leaves to the search the points beyond its clearance, which may have two feet', () => {
    const { clearance } = gentleSheetOf(valley);
    expect(clearance).toBeGreaterThan(1e-4);
    const random = seededRandom(3);
    const points = Array.from({ length: 600 }, (_, k) => {
      const { point } = evaluateSurface(valley, random(), random());
      return addScaled(point, [0, 0, 1], k % 4 ? clearance * (random() - 0.5) : random());
    });
    const cloud = { positions: flattenPoints(points), triangles: new Uint32Array() };
    const face = { surface: valley, reversed: true };
    const far = { surface: { ...valley, points: valley.points.map((x) => x + 50) } };
    const [alone, searched] = [[face], [face, far]].map((faces) => measureDeviation(cloud, faces).distances);
    expect([...alone]).toEqual(Array.from(searched, (distance) => expect.closeTo(distance, 4)));
  });
});
