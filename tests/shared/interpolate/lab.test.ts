import { describe, expect, test } from 'vitest';
import { length, listPoints } from '../../../shared/core/vector';
import { bernsteinBasis, tabulateBasis, uniformBasis } from '../../../shared/interpolate/lab/basis';
import { runExperiment } from '../../../shared/interpolate/lab/experiment';
import { pictureOf } from '../../../shared/interpolate/lab/picture';
import { DEFAULT_LAB, labPoints } from '../../../shared/interpolate/lab/setup';
import { labPart } from '../../../shared/interpolate/lab/specimen';
import { runStudy } from '../../../shared/interpolate/lab/study';
import { PARAMETER_RULES, SPLINE_TYPES } from '../../../shared/interpolate/options';
import { meshVolume } from '../../../shared/mesh/mesh';
import { evaluateSurface } from '../../../shared/spline/surface';
import { tessellateCurve } from '../../../shared/tessellate/curve';
import { tessellateFaces } from '../../../shared/tessellate/body';
import { expectClose } from '../../support/close';

const both = (value) => (Array.isArray(value) ? value : [value, value]);

function setupOf(shape, { points = 12, degree = 3, type = 'closed', ...rest } = {}) {
  return { ...DEFAULT_LAB, shape, points: both(points), degree: both(degree), type: both(type), ...rest };
}

const reportOf = (shape, changes) => runExperiment(setupOf(shape, changes)).report;

describe('the circle', () => {
  test.each([
    [8, '1.152e-3'],
    [16, '6.435e-5'],
    [32, '3.908e-6'],
  ])('C11: a closed cubic through %i points is off by %s', (points, largest) => {
    const { error, sampledError, reliable } = reportOf('circle', { points });
    expect(error.max.toExponential(3)).toBe(largest);
    expect(sampledError.max / error.max).toBeCloseTo(1, 1);
    expect(reliable).toBe(true);
  });

  test('of degree 1 is a polygon', () => {
    expectClose(reportOf('circle', { degree: 1 }).error.max, 1 - Math.cos(Math.PI / 12), 1e-14);
  });

  test('the rules for parameters agree on even points, and differ on uneven ones', () => {
    const errors = (uneven) =>
      PARAMETER_RULES.map((parameters) => reportOf('circle', { uneven, parameters }).error.max);
    const [even] = errors(0);
    expectClose(errors(0), [even, even, even], 1e-13);
    const [chordal, centripetal, uniform] = errors(0.9);
    expect(chordal).toBeLessThan(centripetal);
    expect(centripetal).toBeLessThan(uniform);
  });

  test('noise follows its seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => labPoints(setupOf('circle', { noise: 0.1, seed })));
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test('an open one of high degree is drawn as finely as a clamped one', () => {
    const [open, clamped] = ['open', 'clamped'].map((type) => {
      const { specimen } = runExperiment(setupOf('circle', { points: 30, degree: 15, type }));
      return tessellateCurve(labPart(specimen).curve).length;
    });
    expect(open).toBe(clamped);
  });
});

describe('reliability', () => {
  test('with uniform knots a high degree ruins open and clamped splines, and average knots cure them', () => {
    const last = (knots) =>
      runStudy(setupOf('circle', { points: 60, knots }), 'degree').series.map(({ errors, reliable }) => [
        errors[19] < 1e-9,
        reliable[19],
      ]);
    // prettier-ignore
    expect(last('uniform')).toEqual([[false, false], [false, false], [true, true]]);
    expect(last('average').flat()).not.toContain(false);
  });

  test('no result with a large error is called reliable', () => {
    for (const knots of ['uniform', 'average']) {
      for (const type of SPLINE_TYPES) {
        for (const degree of [5, 9, 14, 20]) {
          for (const points of [24, 40]) {
            const { error, reliable, warnings } = reportOf('sphere', { points, degree, type, knots });
            if (reliable) expect(error.max).toBeLessThan(1e-4);
            else expect(warnings.join()).toMatch(/Choose/);
          }
        }
      }
    }
  });

  test('a singular system is reported, with what to choose', () => {
    const changes = { points: 120, degree: 1, type: 'clamped', knots: 'uniform', noise: 0.2 };
    expect(reportOf('circle', changes)).toMatchObject({
      error: null,
      reliable: false,
      warnings: [expect.stringMatching(/singular.*average knots/)],
    });
  });
});

describe('the sphere', () => {
  const cases = SPLINE_TYPES.flatMap((type) =>
    [16, 17].flatMap((points) => [3, 4, 12].map((degree) => ({ type, points, degree }))),
  );

  test.each(cases)('is covered once, facing out: $type, $points points, degree $degree', (changes) => {
    const setup = setupOf('sphere', changes);
    const experiment = runExperiment(setup);
    const { faces } = labPart(experiment.specimen);
    const poles = [0, 1].map((v) => evaluateSurface(faces[0].surface, 0.3, v).point);
    expectClose(poles, [0, 0, -1, 0, 0, 1], 1e-3);
    for (const mesh of [tessellateFaces(faces, 5e-3), pictureOf(setup, experiment).spline.mesh]) {
      expectClose(meshVolume(mesh), (4 * Math.PI) / 3, 0.01);
    }
  });

  test('has one point at each pole, even with noise', () => {
    const points = listPoints(labPoints(setupOf('sphere', { noise: 0.1, uneven: 1 })));
    for (const row of [0, 6]) {
      const pole = points.slice(12 * row, 12 * row + 12);
      expectClose(
        pole,
        pole.map(() => [0, 0, pole[0][2]]),
        0,
      );
      expect(length(pole[0])).not.toBe(1);
    }
  });
});

describe('basis functions', () => {
  test('Bernstein polynomials and their derivatives match the formula', () => {
    const { parameters, values, slopes } = tabulateBasis(bernsteinBasis(4), false);
    expectClose(
      values[1],
      parameters.map((t) => 4 * t * (1 - t) ** 3),
      1e-14,
    );
    expectClose(
      slopes[1],
      parameters.map((t) => 4 * (1 - t) ** 3 - 12 * t * (1 - t) ** 2),
      1e-13,
    );
  });

  test.each([
    [7, 3],
    [2, 5],
    [30, 20],
  ])('each of %i B-splines of degree %i has its whole area, outside the valid range too', (count, degree) => {
    const { parameters, values } = tabulateBasis(uniformBasis(count, degree), false);
    const areas = values.map(
      (column) => column.reduce((sum, value) => sum + value) / (parameters.length - 1),
    );
    expectClose(
      areas,
      values.map(() => 1 / (count + degree)),
      1e-12,
    );
  });

  test('in the valid range they sum to one, on repeated knots too', () => {
    const knots = Float64Array.of(0, 0, 0.2, 0.5, 0.5, 0.5, 0.7, 0.9, 1);
    const { parameters, values } = tabulateBasis({ degree: 2, knots }, true);
    expect([parameters[0], parameters.at(-1)]).toEqual([0.2, 0.7]);
    const sums = parameters.map((_, k) => values.reduce((sum, column) => sum + column[k], 0));
    expectClose(
      sums,
      sums.map(() => 1),
      1e-14,
    );
  });
});
