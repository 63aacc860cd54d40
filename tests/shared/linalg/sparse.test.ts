import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { multiplySparse, stackSparse, transposeSparse } from '../../../shared/linalg/sparse';

function compressed(dense) {
  const rows = dense.to2DArray().map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const starts = new Int32Array(rows.length + 1);
  rows.forEach(({ length }, i) => (starts[i + 1] = starts[i] + length));
  const entries = rows.flat();
  return {
    starts,
    columns: Int32Array.from(entries, ([column]) => column),
    values: Float64Array.from(entries, ([, value]) => value),
  };
}

function expanded({ starts, columns, values }, width) {
  const dense = Matrix.zeros(starts.length - 1, width);
  for (let row = 0; row < dense.rows; row++)
    for (let at = starts[row]; at < starts[row + 1]; at++) dense.set(row, columns[at], values[at]);
  return dense;
}

it('stacks, transposes and multiplies as dense algebra does, with empty rows and over several batches', () => {
  const random = seededRandom(3);
  const whole = () => (random() < 0.05 ? Math.ceil(9 * random()) : 0);
  const [upper, lower, right] = [400, 200, 30].map((rows) => Matrix.rand(rows, 40, { random: whole }));
  const left = stackSparse(compressed(upper), compressed(lower));
  const product = multiplySparse(left, transposeSparse(compressed(right), 40), 30);
  const expected = new Matrix([...upper.to2DArray(), ...lower.to2DArray()]).mmul(right.transpose());
  expect(expanded(product, 30).to2DArray()).toEqual(expected.to2DArray());
  expect(product.columns).toHaveLength(compressed(expected).columns.length);
});
