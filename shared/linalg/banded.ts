import { inBatches, withKernels, type HeapArray, type Kernels, type OnHeap } from '../core/kernels';
import { checkLimit } from '../core/limits';

/**
 * A symmetric matrix with a band of varying width (an envelope), of which the lower half is stored. A cyclic
 * band fits too: only its last rows reach back to column 0, and Cholesky fills nothing outside the envelope.
 */
export interface BandedMatrix {
  /** The first stored column of each row. */
  first: Int32Array;
  /** Entry (i, j), for first[i] ≤ j ≤ i, is values[offset[i] + j]. */
  offset: Int32Array;
  values: Float64Array;
}

/** Rows are factored in groups of this many, which share an even first column and each pass over earlier rows. */
const GROUP = 4;

/** The zero matrix whose row i holds at least the columns needed[i] to i. */
export function bandedMatrix(needed: Int32Array): BandedMatrix {
  const { first, offset, stored } = envelopeFor(needed);
  return { first, offset, values: new Float64Array(stored) };
}

/** The same, with only the number of its values. */
export function envelopeFor(needed: Int32Array): Omit<BandedMatrix, 'values'> & { stored: number } {
  const first = needed.slice();
  for (let i = 0; i + GROUP <= first.length; i += GROUP) {
    first.fill(Math.min(first[i], first[i + 1], first[i + 2], first[i + 3]) & ~1, i, i + GROUP);
  }
  const offset = new Int32Array(first.length);
  let stored = 0;
  for (let i = 0; i < first.length; i++) {
    offset[i] = stored - first[i];
    stored += i - first[i] + 1;
  }
  checkLimit('bandEntries', stored);
  return { first, offset, stored };
}

/** Adds to entry (i, j) and so, by symmetry, to (j, i). */
export function addToBanded(matrix: BandedMatrix, i: number, j: number, value: number): void {
  matrix.values[i < j ? matrix.offset[j] + i : matrix.offset[i] + j] += value;
}

/**
 * Overwrites the matrix with its Cholesky factor L, where A = L Lᵀ (Jennings 1966). Returns the least ratio of
 * a pivot to its diagonal entry: near rounding error for a singular matrix, and 0 if the factorisation broke down.
 */
export function factorBanded({ first, offset, values }: BandedMatrix): number {
  return withKernels((kernels, heap) => {
    const matrix = heap.putAll({ first, offset, values });
    const weakest = factorOnHeap(kernels, matrix);
    matrix.values.read(values);
    return weakest;
  });
}

/** As `factorBanded`. */
export function factorOnHeap(kernels: Kernels, matrix: OnHeap<BandedMatrix>): number {
  const rows = matrix.first.view().length;
  let weakest = 1;
  for (let from = 0; from < rows && weakest > 0; from += 16 * GROUP)
    weakest = Math.min(
      weakest,
      kernels.factorRows({ ...matrix, from, to: Math.min(rows, from + 16 * GROUP) }),
    );
  return weakest;
}

/** Solves L Lᵀ X = B in place. B may have several columns, interleaved as the coordinates of points are. */
export function solveBanded({ first, offset, values }: BandedMatrix, right: Float64Array): void {
  const rows = first.length;
  const columns = right.length / rows;
  withKernels((kernels, heap) => {
    const factor = heap.putAll({ first, offset, values });
    const points = heap.reserve(Float64Array, 3 * rows);
    const three = points.view();
    for (let from = 0; from < columns; from += 3) {
      const width = Math.min(3, columns - from);
      for (let i = 0; i < rows; i++)
        for (let c = 0; c < width; c++) three[3 * i + c] = right[columns * i + from + c];
      solveOnHeap(kernels, factor, points);
      for (let i = 0; i < rows; i++)
        for (let c = 0; c < width; c++) right[columns * i + from + c] = three[3 * i + c];
    }
  });
}

/** The same for three columns. */
export function solveOnHeap(
  kernels: Kernels,
  factor: OnHeap<BandedMatrix>,
  points: HeapArray<Float64Array>,
): void {
  const [rows, system] = [factor.first.view().length, { ...factor, points }];
  inBatches(rows, (from, to) => kernels.substituteForward({ ...system, from, to }), SOLVED_ROWS);
  inBatches(
    rows,
    (from, to) => kernels.substituteBack({ ...system, from: rows - to, to: rows - from }),
    SOLVED_ROWS,
  );
}

/** In one call of a kernel. */
const SOLVED_ROWS = 256;
