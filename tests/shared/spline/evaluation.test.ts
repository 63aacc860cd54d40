import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { dot, length, pointAt } from '../../../shared/core/vector';
import { evaluateCurve } from '../../../shared/spline/curve';
import { clampCurve, clampSurface, segmentOf } from '../../../shared/spline/insertion';
import { clampedKnots, distinctCount, evenBreaks, periodicKnots } from '../../../shared/spline/knots';
import { visitSamples } from '../../../shared/spline/sampling';
import { evaluateSurface, surfaceEvaluator } from '../../../shared/spline/surface';
import oracle from '../../oracles/scipy-splines.json';
import { expectClose } from '../../support/close';

const flat = (lists) => Float64Array.from(lists.flat(2));

function randomCurve(seed, degree, spans, knotsFor) {
  const random = seededRandom(seed);
  const breaks = evenBreaks(spans).map((t, i) => (i % spans ? t + (0.4 * random()) / spans : t));
  const points = Float64Array.from({ length: 3 * (spans + degree) }, random);
  const weights = Float64Array.from({ length: spans + degree }, () => 0.5 + random());
  return { degree, knots: knotsFor(breaks, degree), points, weights, closed: false };
}
const curves = (...kinds) =>
  fc
    .tuple(
      fc.nat(),
      fc.integer({ min: 1, max: 9 }),
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom(...kinds),
    )
    .map((args) => randomCurve(...args));

describe('against SciPy', () => {
  test.each(oracle.evaluation)('$name', ({ degree, knots, controlPoints, t, point, first, second }) => {
    const curve = { degree, knots: flat(knots), points: flat(controlPoints), closed: false };
    t.forEach((at, i) => expectClose(evaluateCurve(curve, at, 2), [point[i], first[i], second[i]], 1e-10));
  });

  test('a surface and its partial derivatives', () => {
    const { degree, knots, controlPoints, samples } = oracle.surface;
    const surface = { degree, knots: knots.map(flat), points: flat(controlPoints), closed: [false, false] };
    for (const sample of samples) {
      const values = Object.entries(evaluateSurface(surface, sample.u, sample.v));
      for (const [name, value] of values) expectClose(value, sample[name], 1e-10);
    }
  });
});

test('a clamped curve starts and ends exactly on its end control points', () => {
  fc.assert(
    fc.property(curves(clampedKnots), (rational) => {
      const curve = { ...rational, weights: undefined };
      expect(evaluateCurve(curve, 0)[0]).toEqual(pointAt(curve.points, 0));
      expect(evaluateCurve(curve, 1)[0]).toEqual(pointAt(curve.points, curve.points.length / 3 - 1));
    }),
  );
});

test('a weighted quadratic is a circle, with its derivatives', () => {
  const points = flat([
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ]);
  const arc = {
    degree: 2,
    knots: clampedKnots([0, 1], 2),
    points,
    weights: flat([1, Math.SQRT1_2, 1]),
    closed: false,
  };
  for (const t of [0, 0.3, 0.8, 1]) {
    const [c, first, second, third] = evaluateCurve(arc, t, 3);
    // |c|² = 1, differentiated once, twice and three times.
    const identities = [
      length(c),
      dot(c, first),
      dot(c, second) + dot(first, first),
      dot(c, third) + 3 * dot(first, second),
    ];
    expectClose(identities, [1, 0, 0, 0], 1e-13);
  }
});

test('cutting and clamping keep the shape', () => {
  fc.assert(
    fc.property(curves(clampedKnots, periodicKnots), (curve) => {
      const [clamped, segment] = [clampCurve(curve), segmentOf(curve, 0.111, 0.93)];
      for (const t of evenBreaks(17)) {
        expectClose(evaluateCurve(clamped, t), evaluateCurve(curve, t), 1e-11);
        const inside = 0.111 + t * (0.93 - 0.111);
        expectClose(evaluateCurve(segment, inside), evaluateCurve(curve, inside), 1e-11);
      }
    }),
  );
});

describe('a rational surface on periodic knots', () => {
  const random = seededRandom(1);
  const surface = {
    degree: [3, 2],
    knots: [periodicKnots(evenBreaks(4), 3), periodicKnots(evenBreaks(3), 2)],
    points: Float64Array.from({ length: 3 * 35 }, random),
    weights: Float64Array.from({ length: 35 }, () => 0.5 + random()),
    closed: [false, false],
  };

  test('has derivatives that match finite differences', () => {
    const h = 1e-6;
    const slope = (name, du, dv) => {
      const [before, after] = [-h, h].map((s) => evaluateSurface(surface, 0.4 + s * du, 0.55 + s * dv)[name]);
      return after.map((x, c) => (x - before[c]) / (2 * h));
    };
    const { du, dv, duu, duv, dvv } = evaluateSurface(surface, 0.4, 0.55);
    const slopes = [
      slope('point', 1, 0),
      slope('point', 0, 1),
      slope('du', 1, 0),
      slope('du', 0, 1),
      slope('dv', 0, 1),
    ];
    expectClose([du, dv, duu, duv, dvv], slopes, 1e-7);
  });

  test('keeps its shape when clamped', () => {
    const clamped = clampSurface(surface);
    expect(clamped.knots[0][0]).toBe(0);
    for (const t of evenBreaks(9)) {
      expectClose(evaluateSurface(clamped, t, t * t).point, evaluateSurface(surface, t, t * t).point, 1e-12);
    }
  });
});

test('control points repeated at a seam count once', () => {
  expect(distinctCount(periodicKnots(evenBreaks(8), 3), 3, true)).toBe(8);
  expect(distinctCount(clampedKnots(evenBreaks(8), 3), 3, true)).toBe(10);
  expect(distinctCount(clampedKnots(evenBreaks(8), 3), 3, false)).toBe(11);
});

test('samples a surface in the kernels as its evaluator does', () => {
  const sides = curves(clampedKnots, periodicKnots);
  fc.assert(
    fc.property(sides, sides, fc.boolean(), fc.constantFrom(0, 1, 2), (inU, inV, rational, order) => {
      const random = seededRandom(1);
      const length = inU.weights.length * inV.weights.length;
      const surface = {
        degree: [inU.degree, inV.degree],
        knots: [inU.knots, inV.knots],
        points: Float64Array.from({ length: 3 * length }, random),
        weights: rational ? Float64Array.from({ length }, () => 0.5 + random()) : undefined,
        closed: [false, false],
      };
      const lines = [0, random(), random(), inU.knots[inU.degree + 1], 1, random()];
      const places = lines.flatMap((u) => lines.map((v) => [u, v]));
      const [evaluate, found] = [surfaceEvaluator(surface, order), []];
      visitSamples(surface, order, flat(places), (derivatives) => found.push(...derivatives));
      const expected = places.flatMap(([u, v]) => [...evaluate(u, v)]);
      expectClose(found, expected, 1e-12 * Math.max(...expected.map(Math.abs)));
    }),
    { seed: 1, numRuns: 60 },
  );
});
