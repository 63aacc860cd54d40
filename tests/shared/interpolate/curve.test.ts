import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { listPoints, normalize } from '../../../shared/core/vector';
import { interpolateCurve } from '../../../shared/interpolate/curve';
import { curveDeviation, sampleCurve } from '../../../shared/interpolate/distance';
import { KNOT_PLACEMENTS, PARAMETER_RULES, SPLINE_TYPES } from '../../../shared/interpolate/options';
import { collocate, spaceFor } from '../../../shared/interpolate/space';
import { basisFunctions } from '../../../shared/spline/basis';
import { evaluateCurve } from '../../../shared/spline/curve';
import occt from '../../oracles/occt-interpolate.json';
import scipy from '../../oracles/scipy-splines.json';
import { expectClose } from '../../support/close';
import { flat, pointsAt, sampled, seamJump } from '../../support/curves';

/** An uneven, wavy loop in space. */
function loop(count, seed) {
  const random = seededRandom(seed);
  return sampled(count, (share) => {
    const angle = 2 * Math.PI * (share + (0.5 * random()) / count);
    const radius = 3 + (random() - 0.5) / count;
    return [radius * Math.cos(angle), radius * Math.sin(angle), Math.sin(2 * angle)];
  });
}

const loops = fc.tuple(fc.integer({ min: 9, max: 40 }), fc.nat()).map(([count, seed]) => loop(count, seed));
const schemes = fc.record({
  degree: fc.integer({ min: 1, max: 7 }),
  type: fc.constantFrom(...SPLINE_TYPES),
  parameters: fc.constantFrom(...PARAMETER_RULES),
});

describe('other programs', () => {
  test.each(occt.cases)('Open CASCADE: $name', ({ points, tangents, degree, knots, controlPoints }) => {
    const given = Object.entries(tangents).map(([index, vector]) => ({ index: Number(index), vector }));
    const { curve } = interpolateCurve(flat(points), { method: 'occt', tangents: given });
    expect(curve.degree).toBe(degree);
    expectClose([curve.knots, curve.points], [knots, controlPoints], 1e-9);
  });

  test.each(scipy.interpolation)('SciPy: $type, $parameters, degree $degree', (oracle) => {
    const { type, parameters, degree, knotMethod: knots } = oracle;
    const { curve } = interpolateCurve(flat(oracle.points), { type, parameters, degree, knots });
    expectClose(pointsAt(curve, oracle.t), oracle.point, 1e-9);
    if (oracle.knots) expectClose([curve.knots, curve.points], [oracle.knots, oracle.controlPoints], 1e-9);
  });
});

describe('worked cases', () => {
  test('C1: five points, chordal parameters and average knots', () => {
    // prettier-ignore
    const { curve } = interpolateCurve(flat([[0, 0], [3, 4], [-1, 4], [-4, 0], [-4, -3]]));
    expectClose(curve.knots, [0, 0, 0, 0, 28 / 51, 1, 1, 1, 1], 1e-15);
    expectClose(listPoints(curve.points)[1], [7.3169635171, 3.6867775258, 0], 1e-10);
  });

  test('C2: a closed cubic through a square', () => {
    // prettier-ignore
    const square = [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]];
    const { curve } = interpolateCurve(flat(square), { type: 'closed' });
    const scaled = square.flat().map((x) => 1.5 * x);
    expectClose(curve.points.slice(3, 15), scaled, 1e-14);
    expectClose(pointsAt(curve, [1 / 8]), [0.6875, 0.6875, 0], 1e-14);
  });

  test('C3: a closed curve does not depend on where it starts, or on a repeated first point', () => {
    // prettier-ignore
    const ring = [[0, 0], [4, -1], [5, 2], [2.5, 6], [-1, 1.5]];
    const first = interpolateCurve(flat(ring), { type: 'closed' });
    const shares = [0, 0.11, 0.37, 0.58, 0.93];
    for (const start of ring.keys()) {
      const turned = [...ring.slice(start), ...ring.slice(0, start)];
      const same = shares.map((t) => (t + first.parameters[start]) % 1);
      for (const points of [turned, [...turned, turned[0]]]) {
        const { curve, warnings } = interpolateCurve(flat(points), { type: 'closed' });
        expectClose(pointsAt(curve, shares), pointsAt(first.curve, same), 1e-12);
        expect(seamJump(curve, 2)).toBeLessThan(1e-12);
        expect(warnings).toEqual([]);
      }
    }
  });

  test('C4: a repeated point is merged and named', () => {
    // prettier-ignore
    const points = [[0, 0], [1, 1], [1, 1], [2, 0], [3, 1], [4, 0]];
    const { curve, warnings } = interpolateCurve(flat(points));
    expect(curve).toEqual(interpolateCurve(flat(points.toSpliced(2, 1))).curve);
    expect(warnings).toEqual([expect.stringContaining('Point 2 (1, 1, 0)')]);
  });

  test.each([2, 4, 20])('C10: closed, degree %i, an even number of equally spaced points', (degree) => {
    const points = sampled(24, (t) => [Math.cos(2 * Math.PI * t), Math.sin(2 * Math.PI * t)]);
    for (const knots of KNOT_PLACEMENTS) {
      const { curve, parameters, warnings } = interpolateCurve(points, { type: 'closed', degree, knots });
      expectClose(pointsAt(curve, parameters), points, 1e-12);
      expect(warnings).toEqual([]);
    }
  });
});

describe('properties', () => {
  test('the curve passes through its points', () => {
    fc.assert(
      fc.property(loops, schemes, (points, scheme) => {
        const { curve, parameters } = interpolateCurve(points, scheme);
        expect(curve.degree).toBe(scheme.degree);
        expectClose(pointsAt(curve, parameters), points, 1e-9);
      }),
    );
  });

  test('a closed curve has degree − 1 continuous derivatives at its seam', () => {
    fc.assert(
      fc.property(loops, schemes, (points, scheme) => {
        const { curve } = interpolateCurve(points, { ...scheme, type: 'closed' });
        expect(seamJump(curve, curve.degree - 1)).toBeLessThan(1e-6);
      }),
    );
  });

  test('moving and turning the points moves and turns the curve', () => {
    const angles = fc.double({ min: -3, max: 3, noNaN: true });
    fc.assert(
      fc.property(loops, schemes, angles, angles, (points, scheme, a, b) => {
        const turn = (x, y, by) => [x * Math.cos(by) - y * Math.sin(by), x * Math.sin(by) + y * Math.cos(by)];
        const move = (list) =>
          flat(
            listPoints(list).map(([x, y, z]) => {
              const [u, v] = turn(x, y, a);
              return [u + 40, ...turn(v - 7, z, b)];
            }),
          );
        const shape = (list) => sampleCurve(interpolateCurve(list, scheme).curve, 3).points;
        expectClose(shape(move(points)), move(shape(points)), 1e-8);
      }),
    );
  });

  test('an open curve is the clamped one on knots that carry on', () => {
    const [open, clamped] = ['open', 'clamped'].map((type) => interpolateCurve(loop(12, 1), { type }).curve);
    expectClose(sampleCurve(open, 5).points, sampleCurve(clamped, 5).points, 1e-12);
    expectClose(
      open.knots.slice(0, 4),
      [-3, -2, -1, 0].map((k) => k * open.knots[4]),
      1e-15,
    );
  });

  test('every combination up to degree 20 passes through the points, or says what to choose', () => {
    const points = loop(41, 5);
    for (let degree = 1; degree <= 20; degree++) {
      for (const type of SPLINE_TYPES) {
        for (const parameters of PARAMETER_RULES) {
          for (const knots of KNOT_PLACEMENTS) {
            let result;
            try {
              result = interpolateCurve(points, { degree, type, parameters, knots });
            } catch (error) {
              expect(`${knots}: ${error.message}`).toMatch(/^uniform: .*singular.*Choose average knots/);
              continue;
            }
            const label = `degree ${degree}, ${type}, ${parameters}, ${knots}`;
            const advised = result.warnings.some((warning) => warning.includes('Choose'));
            expect(Math.max(...curveDeviation(result)), label).toBeLessThan(advised ? 1e-3 : 2e-8);
          }
        }
      }
    }
  });
});

test('the unrolled cubic basis is the general one', () => {
  const { parameters: sites } = interpolateCurve(loop(30, 1));
  const space = spaceFor(sites, 3, false, 'average');
  const { first, values } = collocate(space, { sites, steps: new Map() });
  const plain = new Float64Array(values.length);
  sites.forEach((t, i) => basisFunctions(space.knots, 3, first[i] + 3, t, 0, plain.subarray(4 * i)));
  expect(values).toEqual(plain);
});

describe('tangents', () => {
  test('are followed at any point of any type of curve', () => {
    const places = fc.uniqueArray(fc.nat(8), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(loops, schemes, places, (points, scheme, indices) => {
        const list = listPoints(points);
        const tangents = indices.map((index) => ({
          index,
          vector: normalize([-list[index][1], list[index][0], 1]),
        }));
        const degree = Math.max(2, scheme.degree);
        const { curve, parameters } = interpolateCurve(points, { ...scheme, degree, tangents });
        expectClose(pointsAt(curve, parameters), points, 1e-8);
        for (const { index, vector } of tangents) {
          expectClose(normalize(evaluateCurve(curve, parameters[index], 1)[1]), vector, 1e-7);
        }
        if (curve.closed) expect(seamJump(curve, degree - 1)).toBeLessThan(1e-6);
      }),
      { numRuns: 150 },
    );
  });

  test('are derivatives by chord length', () => {
    // prettier-ignore
    const points = flat([[0, 0], [3, 4], [6, 0]]);
    const { curve } = interpolateCurve(points, { tangents: [{ index: 0, vector: [0, 2, 0] }] });
    expectClose(evaluateCurve(curve, 0, 1)[1], [0, 20, 0], 1e-12);
  });
});

describe('awkward input', () => {
  const line = sampled(4, (_, i) => [i, i * i]);

  test('too few points lower the degree, with a warning', () => {
    const { curve, warnings } = interpolateCurve(line, { degree: 9 });
    expect(curve.degree).toBe(3);
    expect(warnings).toEqual([expect.stringContaining('lowered from 9 to 3')]);
  });

  test('open ends that cost digits are reported, and refused when few are left', () => {
    const open = (degree) => interpolateCurve(loop(60, 2), { type: 'open', degree });
    expect(open(20).warnings).toEqual([expect.stringMatching(/Rounding at the open ends.*clamped/)]);
    expect(() => open(27)).toThrow(/Open ends.*singular/);
  });

  test('the merge distance can be set', () => {
    expect(interpolateCurve(line, { merge: 1.5 }).points.length).toBe(9);
  });

  test.each([1e-9, 1e9])('a curve scaled by %d keeps its shape', (factor) => {
    const scaled = interpolateCurve(line.map((x) => x * factor)).curve.points;
    expectClose(
      scaled.map((x) => x / factor),
      interpolateCurve(line).curve.points,
      1e-12,
    );
  });

  test.each([
    [line.slice(0, 3), {}, /at least two distinct points/],
    [line.slice(0, 6), { type: 'closed' }, /at least three distinct points/],
    [line.with(4, NaN), {}, /finite coordinates/],
    [line, { degree: 41 }, /limit of 40/],
    [line, { tangents: [{ index: 4, vector: [1, 0, 0] }] }, /no point 4/],
    [line, { tangents: [{ index: 1, vector: [0, 0, 0] }] }, /no direction/],
    [line, { method: 'occt', degree: 5 }, /choose the method standard/],
  ])('is refused with its cause (%#)', (points, options, message) => {
    expect(() => interpolateCurve(points, options)).toThrow(message);
  });
});
