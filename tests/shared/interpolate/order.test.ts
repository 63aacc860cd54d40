import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { sum } from '../../../shared/core/statistics';
import { flattenPoints } from '../../../shared/core/vector';
import { interpolateGrid } from '../../../shared/interpolate/grid';
import { putInOrder } from '../../../shared/interpolate/order';
import { chordsOf } from '../../../shared/interpolate/parameters';

const TURN = 2 * Math.PI;
const along = (count, at) => Array.from({ length: count }, (_, i) => at(i / count, i));
const lengthOf = (points) => sum(chordsOf(points, false));
const circle = (t) => [Math.cos(TURN * t), Math.sin(TURN * t), 0];

function shuffled(points, seed = 1) {
  const random = seededRandom(seed);
  return points
    .map((point) => [random(), point])
    .sort(([a], [b]) => a - b)
    .map(([, point]) => point);
}

const LINES = {
  wave: (t) => [100 * t, 25 * Math.sin(TURN * t), 0],
  circle,
  helix: (t) => [Math.cos(3 * TURN * t), Math.sin(3 * TURN * t), 3 * t],
  spiral: (t) => circle(2 * t).map((x) => x * (1 + 3 * t)),
  straight: (t) => [1e6 + t, 2 * t, -t],
  corner: (t) => [Math.min(t, 0.6), Math.max(t, 0.6), 0],
};

describe('P6', () => {
  describe.each(Object.entries(LINES))('a shuffled %s', (_, at) => {
    test.each([40, 200, 8000])('of %i points is put in order', (count) => {
      const line = along(count, at);
      const { points, warnings } = putInOrder(flattenPoints(shuffled(line)));
      expect(lengthOf(points) / lengthOf(flattenPoints(line))).toBeCloseTo(1, 2);
      expect(warnings).toEqual([expect.stringMatching(/out of order, and were put in order/)]);
    });
  });

  test.each([1, 2, 3])('noise, uneven spacing and repeats do not matter (seed %i)', (seed) => {
    const random = seededRandom(seed);
    const ts = along(400, () => random());
    const given = [...ts, ...ts.slice(0, 9)].map((t) =>
      LINES.wave(t).map((x, c) => x + 0.4 * Math.sin(1e5 * t * (c + 1))),
    );
    const xs = putInOrder(flattenPoints(given)).points.filter((_, at) => at % 3 === 0);
    const direction = Math.sign(xs.at(-1) - xs[0]);
    expect(Math.min(...xs.subarray(1).map((x, i) => direction * (x - xs[i])))).toBeGreaterThan(-1.5);
  });

  test('an outline that was sorted by x, and a list with a few points misplaced', () => {
    const outline = along(60, (t) => circle(t + 0.003));
    const wave = along(100, LINES.wave);
    const misplaced = wave.map((point, i) => ([5, 20, 79, 94].includes(i) ? wave[99 - i] : point));
    expect(lengthOf(putInOrder(flattenPoints(outline.toSorted((a, b) => a[0] - b[0]))).points)).toBeCloseTo(
      lengthOf(flattenPoints(outline)),
      9,
    );
    expect(putInOrder(flattenPoints(misplaced)).points).toEqual(flattenPoints(wave));
  });

  const random = seededRandom(5);
  test.each(
    Object.entries({
      ...Object.fromEntries(Object.entries(LINES).map(([name, at]) => [name, along(50, at)])),
      'five laps': along(203, (t) => circle(5 * t)),
      'a star': along(12, (t) => circle(5 * t)),
      'a zigzag': along(40, (t, i) => [40 * t, 10 * (i % 2), 0]),
      'a square wave': along(80, (_, i) => [2.5 * Math.ceil(i / 2), 25 * ((i >> 1) % 2), 0]),
      'fins on a base': [
        [0, -8, 0],
        ...along(80, (_, i) => [2.5 * (i >> 1), 25 * (((i + 1) >> 1) % 2), 0]),
        [97.5, -8, 0],
        [0, -8, 0],
      ],
      'there and back': along(60, (t) => LINES.wave(1 - Math.abs(1 - 2 * t))),
      'a half disc': [...along(30, (t) => circle(t / 2)), circle(0)],
      waypoints: along(12, () => [random(), random(), random()]),
    }),
  )('%s stays as given', (_, list) => {
    const points = flattenPoints(list);
    expect(putInOrder(points)).toEqual({ points, warnings: [] });
  });

  test('a jumble that is no single line is left, with a warning', () => {
    const points = flattenPoints(
      shuffled([...along(100, (t) => [t, 0, 0]), ...along(100, (t) => [0.5, t - 0.5, 0])]),
    );
    expect(putInOrder(points)).toEqual({
      points,
      warnings: [expect.stringMatching(/out of order.*left as given/)],
    });
  });
});

describe.each([
  ['a sheet', (u, v) => [100 * u, 60 * v, 6 * Math.sin(5 * u)]],
  ['a narrow strip', (u, v) => [u, 500 * v, u * v]],
  ['a tube', (u, v) => [...circle(u).slice(0, 2), 4 * v]],
])('P7: %s', (_, at) => {
  test.each([
    [12, 8],
    [6, 20],
    [20, 4],
    [7, 6],
  ])('of %i × %i is noticed only when its counts are swapped', (n, m) => {
    const points = flattenPoints(along(m, (v) => along(n, (u) => at(u, v))).flat());
    expect(interpolateGrid(points, [n, m]).warnings).toEqual([]);
    expect(interpolateGrid(points, [m, n]).warnings.join(' ')).toContain(`as ${n}x${m} they do not`);
  });
});
