import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import {
  analyseCholesky,
  factorCholesky,
  factorSemidefinite,
  solveCholesky,
} from '../../../shared/linalg/cholesky';
import type { SparseMatrix } from '../../../shared/linalg/sparse';

function compress(dense: Matrix): SparseMatrix {
  const rows = dense.to2DArray().map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (starts[i + 1] = starts[i] + row.length));
  return {
    starts,
    columns: Int32Array.from(rows.flat(), ([column]) => column),
    values: Float64Array.from(rows.flat(), ([, value]) => value),
  };
}

/** Symmetric and diagonally dominant, with entries where `linked` says. */
function positive(size: number, linked: (i: number, j: number) => boolean, random: () => number): Matrix {
  const dense = Matrix.eye(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      if (!linked(i, j)) continue;
      const value = random() - 0.5;
      dense.set(i, j, value).set(j, i, value);
      for (const k of [i, j]) dense.set(k, k, dense.get(k, k) + Math.abs(value));
    }
  }
  return dense;
}

const onGrid = (side: number, reach: number) => (i: number, j: number) =>
  Math.abs((i % side) - (j % side)) <= reach &&
  Math.abs(Math.floor(i / side) - Math.floor(j / side)) <= reach;

describe('sparse Cholesky', () => {
  const random = seededRandom(1);

  it.each([
    ['one entry', 1, () => false, 1],
    ['a diagonal', 9, () => false, 2],
    ['scattered entries', 150, () => random() < 0.02, 3],
    ['a full matrix', 150, () => true, 4],
    ['a bicubic stencil', 225, onGrid(15, 3), 7],
  ])('agrees with dense algebra on %s', (_, size, linked, columns) => {
    const dense = positive(size, linked, random);
    const right = Matrix.rand(size, columns, { random });
    const found = Float64Array.from(right.to1DArray());
    solveCholesky(factorCholesky(compress(dense))!, found);
    const errors = solve(dense, right)
      .to1DArray()
      .map((x, i) => Math.abs(x - found[i]));
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });

  it('uses one analysis for several matrices', () => {
    const [one, other] = [0, 1].map(() => positive(100, onGrid(10, 1), random));
    const right = Float64Array.from(other.getColumn(7));
    solveCholesky(factorCholesky(compress(other), analyseCholesky(compress(one)))!, right);
    right.forEach((x, i) => expect(x).toBeCloseTo(Number(i === 7), 12));
  });

  it('gives no factor of an indefinite matrix', () => {
    expect(factorCholesky(compress(Matrix.ones(2, 2).set(1, 1, 0.5)))).toBeUndefined();
  });

  it('makes no fill in an arrow, and less than a band on a grid', () => {
    const stored = (dense: Matrix): number => analyseCholesky(compress(dense)).offsets.at(-1)!;
    expect(stored(positive(200, (_, j) => j === 0, random))).toBeLessThan(410);
    expect(stored(positive(1600, onGrid(40, 1), random))).toBeLessThan(0.7 * 1600 * 42);
  });
});

describe('normal equations that leave unknowns free', () => {
  it('give zero for one that appears nowhere, and the others as they are', () => {
    const matrix = compress(
      new Matrix([
        [2, 0, 1],
        [0, 0, 0],
        [1, 0, 3],
      ]),
    );
    expect(factorCholesky(matrix)).toBeUndefined();
    const right = Float64Array.of(4, 0, 7);
    solveCholesky(factorSemidefinite(matrix), right);
    [1, 0, 2].forEach((x, i) => expect(right[i]).toBeCloseTo(x, 10));
  });
});
