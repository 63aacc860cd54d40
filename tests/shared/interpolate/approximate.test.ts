import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { distance, listPoints, normalize } from '../../../shared/core/vector';
import { approximateCurve } from '../../../shared/interpolate/approximate';
import { curveDeviation, sampleCurve } from '../../../shared/interpolate/distance';
import { KNOT_PLACEMENTS, SPLINE_TYPES } from '../../../shared/interpolate/options';
import { evaluateCurve } from '../../../shared/spline/curve';
import { distinctCount } from '../../../shared/spline/knots';
import { expectClose } from '../../support/close';
import { flat, pointsAt, sampled, seamJump } from '../../support/curves';

const flower = sampled(300, (t) => {
  const radius = 5 + Math.cos(10 * Math.PI * t);
  return [radius * Math.cos(2 * Math.PI * t), radius * Math.sin(2 * Math.PI * t)];
});
const controlOf = ({ knots, degree, closed }) => distinctCount(knots, degree, closed);

describe('with a given number of control points', () => {
  test('C5: a line with a gap stays the line', () => {
    const points = sampled(62, (_, i) => [
      i / 100 + (i > 30 ? 0.39 : 0),
      2 * (i / 100 + (i > 30 ? 0.39 : 0)) + 1,
    ]);
    const { curve } = approximateCurve(points, { control: 23, knots: 'uniform' });
    const { parameters, points: along } = sampleCurve(curve, 4);
    expectClose(
      along,
      [...parameters].map((t) => [t, 2 * t + 1, 0]),
      1e-7,
    );
  });

  test('C6: 49 control points of degree 5 for 50 uneven points', () => {
    const random = seededRandom(6);
    const xs = Array.from({ length: 50 }, () => 6 * random()).sort((a, b) => a - b);
    const result = approximateCurve(flat(xs.map((x) => [x, Math.sin(x)])), { degree: 5, control: 49 });
    expect(Math.max(...result.curve.points.map(Math.abs))).toBeLessThan(7);
    expect(Math.max(...curveDeviation(result))).toBeLessThan(1e-5);
  });

  test('C7: two control points of degree 1 give the segment', () => {
    const { curve } = approximateCurve(
      sampled(3, (_, i) => [i, i, i]),
      { degree: 1, control: 2 },
    );
    expect([...curve.points]).toEqual([0, 0, 0, 2, 2, 2]);
  });

  test('a closed curve is the dense least-squares solution', () => {
    const { curve, parameters } = approximateCurve(flower, { type: 'closed', control: 17 });
    const columns = Array.from({ length: 17 }, (_, j) => {
      const unit = { ...curve, points: curve.points.map((_x, k) => Number(Math.floor(k / 3) % 17 === j)) };
      return pointsAt(unit, parameters).map(([x]) => x);
    });
    const dense = solve(new Matrix(columns).transpose(), new Matrix(listPoints(flower)));
    expectClose(curve.points.slice(0, 51), dense.to2DArray(), 1e-9);
  });

  test('a clamped curve keeps its ends, and follows a tangent', () => {
    const tangents = [{ index: 0, vector: [0, 1, 0] }];
    const { curve } = approximateCurve(flower, { control: 20, tangents });
    expect(pointsAt(curve, [0, 1])).toEqual([listPoints(flower)[0], listPoints(flower)[299]]);
    expectClose(normalize(evaluateCurve(curve, 0, 1)[1]), [0, 1, 0], 1e-7);
  });
});

describe('to a tolerance', () => {
  const cases = SPLINE_TYPES.flatMap((type) => KNOT_PLACEMENTS.map((knots) => ({ type, knots })));

  test.each(cases)('$type, $knots knots: every point is near enough', (scheme) => {
    const { curve } = approximateCurve(flower, { ...scheme, tolerance: 0.02 });
    const dense = listPoints(sampleCurve(curve, 200).points);
    const nearest = (point) => dense.reduce((least, on) => Math.min(least, distance(point, on)), Infinity);
    // The samples lie about 0.005 apart, which adds at most 1% to a distance of 0.02.
    expect(Math.max(...listPoints(flower).map(nearest))).toBeLessThan(0.0204);
    expect(controlOf(curve)).toBeLessThan(70);
    if (curve.closed) expect(seamJump(curve, 2)).toBeLessThan(1e-9);
  });

  test('a long noisy list is not searched one knot at a time', () => {
    const random = seededRandom(1);
    const arc = sampled(10_000, (t) => [Math.cos(6 * t) + 5e-3 * random(), Math.sin(6 * t)]);
    expect(controlOf(approximateCurve(arc, { tolerance: 5e-5 }).curve)).toBe(10_000);
  });

  test('below the noise, the curve goes through the points', () => {
    const random = seededRandom(1);
    const noisy = flower.map((x) => x + 0.01 * random());
    expect(Math.max(...curveDeviation(approximateCurve(noisy, { tolerance: 1e-10 })))).toBeLessThan(1e-10);
  });
});
