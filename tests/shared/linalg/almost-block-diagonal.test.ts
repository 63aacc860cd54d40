import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { listPoints } from '../../../shared/core/vector';
import { collocate, spaceFor } from '../../../shared/interpolate/space';
import { factorPivoted } from '../../../shared/linalg/pivoted-lu';
import { factorTotallyPositive } from '../../../shared/linalg/totally-positive';
import { solveByGivens } from '../../../shared/linalg/givens-qr';
import { expectClose } from '../../support/close';

/** A random matrix with `repeats` rows for each column, and the dense solution for random right-hand sides. */
function problem({ columns, width, cyclic, seed }, repeats) {
  const random = seededRandom(seed);
  const first = new Int32Array(repeats * columns).map((_, i) => {
    const column = Math.floor(i / repeats);
    return cyclic ? column : Math.max(0, Math.min(column - (width >> 1), columns - width));
  });
  const values = new Float64Array(first.length * width).map(() => random() - 0.5);
  const points = new Float64Array(3 * first.length).map(random);
  const dense = Matrix.zeros(first.length, columns);
  first.forEach((start, i) => {
    for (let k = 0; k < width; k++) dense.set(i, (start + k) % columns, values[i * width + k]);
  });
  const expected = solve(dense, new Matrix(listPoints(points))).to2DArray();
  return { matrix: { columns, cyclic, width, first, values }, points, expected };
}

const shapes = fc.record({
  columns: fc.integer({ min: 7, max: 16 }),
  width: fc.integer({ min: 2, max: 7 }),
  cyclic: fc.boolean(),
  seed: fc.nat(),
});

test('elimination agrees with a dense solver', () => {
  fc.assert(
    fc.property(shapes, (shape) => {
      const { matrix, points, expected } = problem(shape, 1);
      expectClose(factorPivoted(matrix).solve(points), expected, 1e-7);
    }),
  );
});

test('on B-spline values, elimination without pivoting agrees with that with it', () => {
  fc.assert(
    fc.property(shapes, ({ columns, width, seed }) => {
      const random = seededRandom(seed);
      const sites = new Float64Array(columns).map(
        (_, i) => (i + (i % (columns - 1) && 0.6 * random())) / (columns - 1),
      );
      const matrix = () =>
        collocate(spaceFor(sites, width - 1, false, 'average'), { sites, steps: new Map() });
      const points = new Float64Array(3 * columns).map(random);
      const [quick, plain] = [factorTotallyPositive(matrix()), factorPivoted(matrix())];
      expectClose(quick.solve(points.slice()), plain.solve(points.slice()), 1e-10);
      expectClose(quick.inverseNorm, plain.inverseNorm, 1e-10);
    }),
  );
});

test('least squares agrees with a dense solver', () => {
  fc.assert(
    fc.property(shapes, (shape) => {
      const { matrix, points, expected } = problem(shape, 3);
      expectClose(solveByGivens(matrix, points), expected, 1e-9);
    }),
  );
});

test('a matrix with a column that no row reaches has no factors', () => {
  const values = new Float64Array(6).fill(1);
  expect(
    factorPivoted({ columns: 3, cyclic: false, width: 2, first: new Int32Array(3), values }),
  ).toBeUndefined();
});
