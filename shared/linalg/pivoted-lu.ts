import {
  backSubstitute,
  foldedColumns,
  gatherPoints,
  type AlmostBlockDiagonal,
  type FactoredMatrix,
  type UpperBand,
} from './almost-block-diagonal';

/** P A = L U for a square matrix. The multipliers of L lie in the band too, up to `offset` below the diagonal. */
interface BandLu extends UpperBand {
  rowPermutation: Int32Array;
  columnPermutation: Int32Array;
  /** The row that was exchanged with each row in turn. */
  pivots: Int32Array;
}

/**
 * Gaussian elimination with partial pivoting (Golub and Van Loan, section 4.3), in time proportional to the number
 * of rows, which must be in the order of their runs. Undefined if the pattern of the entries makes the matrix singular.
 */
export function factorPivoted(matrix: AlmostBlockDiagonal): FactoredMatrix | undefined {
  const shift = diagonalShift(matrix);
  if (shift === undefined) return undefined;
  const lu = layOut(matrix, shift);
  eliminate(lu);
  const work = new Float64Array(3 * matrix.columns);
  const substitute = (sides: Float64Array): Float64Array => {
    forwardSubstitute(lu, sides);
    backSubstitute(lu, sides);
    return sides;
  };
  return {
    inverseNorm: largestSize(substitute(trialSides(lu.rowPermutation, work))) || Infinity,
    solve: (points) =>
      gatherPoints(substitute(scatter(points, lu.rowPermutation, work)), lu.columnPermutation, points),
  };
}

function eliminate(lu: BandLu): void {
  const { values, stride, offset, last, pivots } = lu;
  const count = pivots.length;
  for (let k = 0; k < count; k++) {
    const row = k * stride + offset;
    const bottom = Math.min(k + offset, count - 1);
    let pivot = k;
    let largest = Math.abs(values[row + k]);
    for (let i = k + 1; i <= bottom; i++) {
      const size = Math.abs(values[i * stride + offset + k]);
      if (size <= largest) continue;
      largest = size;
      pivot = i;
    }
    pivots[k] = pivot;
    if (pivot !== k) exchangeRows(lu, k, pivot);
    // A pivot lost to rounding is given the size of that rounding; the condition number then tells the story.
    if (largest === 0) values[row + k] = Number.EPSILON ** 2;
    const end = last[k];
    for (let i = k + 1; i <= bottom; i++) {
      const other = i * stride + offset;
      if (values[other + k] === 0) continue;
      const multiplier = (values[other + k] /= values[row + k]);
      for (let j = k + 1; j <= end; j++) values[other + j] -= multiplier * values[row + j];
      if (last[i] < end) last[i] = end;
    }
  }
}

function scatter(points: Float64Array, permutation: Int32Array, out: Float64Array): Float64Array {
  for (let i = 0; i < permutation.length; i++) {
    const to = 3 * permutation[i];
    out[to] = points[3 * i];
    out[to + 1] = points[3 * i + 1];
    out[to + 2] = points[3 * i + 2];
  }
  return out;
}

/**
 * Three right-hand sides of ±1, whose solutions bound ‖A⁻¹‖∞ from below. The first alternates, which attains the norm of
 * a totally positive matrix (de Boor, A Practical Guide to Splines, XIII). The others cover cyclic matrices and derivative rows.
 */
function trialSides(permutation: Int32Array, out: Float64Array): Float64Array {
  for (let i = 0; i < permutation.length; i++) {
    const to = 3 * permutation[i];
    const sign = i & 1 ? -1 : 1;
    out[to] = sign;
    out[to + 1] = sign * (2 * i < permutation.length ? 1 : -1);
    out[to + 2] = (Math.imul(Math.imul(i, 0x9e37), i ^ 0x5ebca6b) >> 31) | 1;
  }
  return out;
}

function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** A number s such that the run of every row i covers column i + s, if there is one. Only a ring may be turned. */
function diagonalShift({ first, width, cyclic }: AlmostBlockDiagonal): number | undefined {
  const least = first.reduce((most, start, i) => Math.max(most, start - i), first[0]);
  const most = first.reduce((fewest, start, i) => Math.min(fewest, start - i), first[0]) + width - 1;
  const shift = cyclic ? Math.floor((least + most) / 2) : 0;
  return least <= shift && shift <= most ? shift : undefined;
}

/** Copies the matrix into band storage, with room above the band for what the row exchanges bring in. */
function layOut(matrix: AlmostBlockDiagonal, shift: number): BandLu {
  const { columns } = matrix;
  const columnPermutation = foldedColumns(matrix);
  const turn = (shift + columns) % columns;
  const rowPermutation = new Int32Array(columns);
  rowPermutation.set(columnPermutation.subarray(turn, columns));
  rowPermutation.set(columnPermutation.subarray(0, turn), columns - turn);
  const last = new Int32Array(columns);
  const { below, above } = reachOf(matrix, rowPermutation, columnPermutation, last);
  const stride = 2 * below + above;
  const values = new Float64Array(columns * (stride + 1));
  const lu = {
    values,
    stride,
    offset: below,
    last,
    rowPermutation,
    columnPermutation,
    pivots: new Int32Array(columns),
  };
  copyEntries(matrix, lu);
  return lu;
}

/** How far the entries lie from the diagonal once they are placed. Notes where each row ends in `last`. */
function reachOf(
  { width, first, values }: AlmostBlockDiagonal,
  rowPermutation: Int32Array,
  columnPermutation: Int32Array,
  last: Int32Array,
): { below: number; above: number } {
  const reach = { below: 0, above: 0 };
  for (let i = 0; i < rowPermutation.length; i++) {
    const row = rowPermutation[i];
    let start = row;
    let end = row;
    for (let k = 0; k < width; k++) {
      if (values[i * width + k] === 0) continue;
      start = Math.min(start, columnPermutation[first[i] + k]);
      end = Math.max(end, columnPermutation[first[i] + k]);
    }
    last[row] = end;
    reach.below = Math.max(reach.below, row - start);
    reach.above = Math.max(reach.above, end - row);
  }
  return reach;
}

function copyEntries({ width, first, values: entries }: AlmostBlockDiagonal, lu: BandLu): void {
  const { values, stride, offset, rowPermutation, columnPermutation } = lu;
  for (let i = 0; i < rowPermutation.length; i++) {
    const row = rowPermutation[i] * stride + offset;
    for (let k = 0; k < width; k++) {
      const entry = entries[i * width + k];
      if (entry !== 0) values[row + columnPermutation[first[i] + k]] += entry;
    }
  }
}

/** Exchanges row k with a later one, from column k on. */
function exchangeRows({ values, stride, offset, last }: UpperBand, k: number, later: number): void {
  const end = last[k];
  last[k] = last[later];
  last[later] = Math.max(end, later);
  for (let j = Math.max(end, last[k]); j >= k; j--) {
    const held = values[k * stride + offset + j];
    values[k * stride + offset + j] = values[later * stride + offset + j];
    values[later * stride + offset + j] = held;
  }
}

function forwardSubstitute({ values, stride, offset, pivots }: BandLu, points: Float64Array): void {
  const count = pivots.length;
  for (let k = 0; k < count; k++) {
    const from = 3 * pivots[k];
    const x = points[from];
    const y = points[from + 1];
    const z = points[from + 2];
    if (from !== 3 * k) {
      for (let c = 0; c < 3; c++) points[from + c] = points[3 * k + c];
      points[3 * k] = x;
      points[3 * k + 1] = y;
      points[3 * k + 2] = z;
    }
    for (let i = Math.min(k + offset, count - 1); i > k; i--) {
      const multiplier = values[i * stride + offset + k];
      if (multiplier === 0) continue;
      points[3 * i] -= multiplier * x;
      points[3 * i + 1] -= multiplier * y;
      points[3 * i + 2] -= multiplier * z;
    }
  }
}
