// Each long loop here has a function to itself. V8 compiles a loop while it runs, and would leave that code again
// at the first statement after it.
import type { AlmostBlockDiagonal, FactoredMatrix } from './almost-block-diagonal';

/**
 * Factors a square, totally positive matrix, as B-spline values at rising sites are. Such a matrix needs no pivoting
 * (de Boor and Pinkus 1977), so nothing fills in and the factors overwrite it. Undefined, with the matrix spoilt, if a
 * pivot is not positive.
 */
export function factorTotallyPositive(matrix: AlmostBlockDiagonal): FactoredMatrix | undefined {
  const signs = new Float64Array(matrix.columns);
  if (!eliminate(matrix, signs)) return undefined;
  return {
    inverseNorm: largestUnknown(matrix, signs) || Infinity,
    solve: (points) => backward(matrix, forward(matrix, points)),
  };
}

/**
 * Leaves reciprocals on the diagonal, and carries along a right-hand side of alternating ones. The inverse has the
 * signs of a chessboard, so that side attains its norm.
 */
function eliminate({ columns, width, first, values }: AlmostBlockDiagonal, signs: Float64Array): boolean {
  for (let i = 0; i < columns; i++) {
    const row = i * width - first[i];
    if (first[i] > i || first[i] + width <= i) return false;
    let side = i & 1 ? -1 : 1;
    for (let k = first[i]; k < i; k++) {
      const above = k * width - first[k];
      const multiplier = (values[row + k] *= values[above + k]);
      for (let j = k + 1, end = first[k] + width; j < end; j++)
        values[row + j] -= multiplier * values[above + j];
      side -= multiplier * signs[k];
    }
    if (!(values[row + i] > 0)) return false;
    values[row + i] = 1 / values[row + i];
    signs[i] = side;
  }
  return true;
}

function largestUnknown({ columns, width, first, values }: AlmostBlockDiagonal, side: Float64Array): number {
  let largest = 0;
  for (let i = columns - 1; i >= 0; i--) {
    const row = i * width - first[i];
    let x = side[i];
    for (let j = first[i] + width - 1; j > i; j--) x -= values[row + j] * side[j];
    side[i] = x * values[row + i];
    largest = Math.max(largest, Math.abs(side[i]));
  }
  return largest;
}

function forward({ columns, width, first, values }: AlmostBlockDiagonal, points: Float64Array): Float64Array {
  for (let i = 0; i < columns; i++) reduce(values, i * width - first[i], first[i], i, points, i, 1);
  return points;
}

function backward(
  { columns, width, first, values }: AlmostBlockDiagonal,
  points: Float64Array,
): Float64Array {
  for (let i = columns - 1; i >= 0; i--) {
    const row = i * width - first[i];
    reduce(values, row, i + 1, first[i] + width, points, i, values[row + i]);
  }
  return points;
}

/** Takes from point i what its row holds in a range of columns, and scales the rest. */
function reduce(
  values: Float64Array,
  row: number,
  from: number,
  to: number,
  points: Float64Array,
  i: number,
  factor: number,
): void {
  let x = points[3 * i];
  let y = points[3 * i + 1];
  let z = points[3 * i + 2];
  for (let j = from; j < to; j++) {
    const entry = values[row + j];
    x -= entry * points[3 * j];
    y -= entry * points[3 * j + 1];
    z -= entry * points[3 * j + 2];
  }
  points[3 * i] = x * factor;
  points[3 * i + 1] = y * factor;
  points[3 * i + 2] = z * factor;
}
