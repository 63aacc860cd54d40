import { BASIS_BYTES, basisAt, countOf, widthOf } from './basis';
import { Doubles, Ints } from './heap';
import { double, plus2, setDouble } from './memory';

const valuesU = memory.data(BASIS_BYTES, 16);
const valuesV = memory.data(BASIS_BYTES, 16);
/** One sample's share of a row of `products` and of `sums`, but for the factors in u. */
const rowProducts = memory.data(8 * 104, 16);
const rowSums = memory.data(8 * 44, 16);

/** Adds `count` samples to the normal equations. */
export function assemble(
  basisU: usize,
  basisV: usize,
  count: i32,
  points: usize,
  uv: usize,
  weights: usize,
  products: usize,
  sums: usize,
): void {
  const widthU = widthOf(basisU);
  const widthV = widthOf(basisV);
  const countV = countOf(basisV);
  memory.fill(rowProducts, 0, 8 * 104);
  memory.fill(rowSums, 0, 8 * 44);
  for (let sample = 0; sample < count; sample++, points += 24) {
    const weight = double(weights, sample);
    if (weight === 0) continue;
    const spanU = basisAt(basisU, double(uv, 2 * sample), valuesU);
    const spanV = basisAt(basisV, double(uv, 2 * sample + 1), valuesV);
    const xy = v128.load(points);
    const z1 = f64x2(double(points, 2), 1);
    for (let j = 0; j < widthV; j++) {
      const pull = weight * double(valuesV, 2 * j);
      v128.store(rowSums + 32 * j, f64x2.mul(f64x2.splat(pull), xy));
      v128.store(rowSums + 32 * j, f64x2.mul(f64x2.splat(pull), z1), 16);
      for (let b = 0; j + b < widthV; b++)
        setDouble(rowProducts, j * widthV + b, pull * double(valuesV, 2 * (j + b)));
    }
    for (let i = 0; i < widthU; i++) {
      const value = double(valuesU, 2 * i);
      addRow(sums + 32 * ((spanU + i) * countV + spanV), value, rowSums, 4 * widthV);
      for (let a = 0; i + a < widthU; a++) {
        const row = products + 8 * widthV * (((spanU + i) * widthU + a) * countV + spanV);
        addRow(row, value * double(valuesU, 2 * (i + a)), rowProducts, widthV * widthV);
      }
    }
  }
}

/** to += factor · from, in whole eights. */
function addRow(to: usize, factor: f64, from: usize, length: i32): void {
  const scale = f64x2.splat(factor);
  for (const end = from + 8 * length; from < end; from += 64, to += 64) {
    v128.store(to, plus2(v128.load(to), scale, v128.load(from)));
    v128.store(to, plus2(v128.load(to, 16), scale, v128.load(from, 16)), 16);
    v128.store(to, plus2(v128.load(to, 32), scale, v128.load(from, 32)), 32);
    v128.store(to, plus2(v128.load(to, 48), scale, v128.load(from, 48)), 48);
  }
}

/**
 * Adds to the entry of two stored control points, and to its mirror image. The first three arrays are those of a `Net`,
 * and the other two those of a `BandedMatrix` on its unknowns.
 */
function couple(
  rowStarts: Ints,
  columns: Ints,
  values: Doubles,
  offset: Ints,
  matrix: Doubles,
  one: i32,
  other: i32,
  value: f64,
): void {
  for (let k = rowStarts[one]; k < rowStarts[one + 1]; k++) {
    for (let l = rowStarts[other]; l < rowStarts[other + 1]; l++) {
      const at = offset[max(columns[k], columns[l])] + min(columns[k], columns[l]);
      matrix[at] += (columns[k] === columns[l] ? 2 : 1) * values[k] * values[l] * value;
    }
  }
}

/** Adds the `products` of some rows of the net to the matrix. */
export function spreadProducts(
  rowStarts: Ints,
  columns: Ints,
  values: Doubles,
  offset: Ints,
  matrix: Doubles,
  products: Doubles,
  countV: i32,
  widthU: i32,
  widthV: i32,
  from: i32,
  to: i32,
): void {
  for (let i = from, at = from * widthU * countV * widthV; i < to; i++) {
    for (let a = 0; a < widthU; a++) {
      for (let j = 0; j < countV; j++) {
        for (let b = 0; b < widthV; b++, at++) {
          const product = products[at];
          if (product === 0) continue;
          const near = i * countV + j;
          const far = near + a * countV;
          couple(
            rowStarts,
            columns,
            values,
            offset,
            matrix,
            near,
            far + b,
            a + b > 0 ? product : product / 2,
          );
          if (a > 0 && b > 0) couple(rowStarts, columns, values, offset, matrix, near + b, far, product);
        }
      }
    }
  }
}

/** Adds the squares of some differences of a `Fairing` to the matrix. */
export function spreadFairing(
  rowStarts: Ints,
  columns: Ints,
  values: Doubles,
  offset: Ints,
  matrix: Doubles,
  points: Ints,
  coefficients: Doubles,
  from: i32,
  to: i32,
): void {
  for (let k = 4 * from; k < 4 * to; k++) {
    const own = coefficients[k];
    couple(rowStarts, columns, values, offset, matrix, points[k], points[k], (own * own) / 2);
    for (let l = k & ~3; l < k; l++)
      couple(rowStarts, columns, values, offset, matrix, points[k], points[l], own * coefficients[l]);
  }
}
