// Sparse Cholesky, P A Pᵀ = L Lᵀ, in an order of minimum degree and by supernodes. A supernode is a run of columns of
// L with the same rows below it. The algorithms are in kernels/minimum-degree.ts and kernels/cholesky.ts.
import { withKernels } from '../core/kernels';
import { checkLimit } from '../core/limits';
import type { SparseMatrix, SparsePattern } from './sparse';

/** What depends only on where a matrix has entries. It serves every matrix with that pattern. */
export interface CholeskyAnalysis {
  /** The row of A that is eliminated at each step, and the step of each row. */
  order: Int32Array;
  steps: Int32Array;
  /** Supernode s has the columns from firsts[s] up to firsts[s + 1]. */
  firsts: Int32Array;
  /** Its rows are listed from rowStarts[s] on, in rising order. They begin with its own columns. */
  rowStarts: Int32Array;
  rows: Int32Array;
  /** Where it starts among the factor's panels. */
  offsets: Int32Array;
}

export interface CholeskyFactor extends CholeskyAnalysis {
  /** The entries of each supernode, row by row. */
  panels: Float64Array;
}

/** The pattern must be symmetric, with both halves stored and no entry twice. */
export function analyseCholesky({ starts, columns }: SparsePattern): CholeskyAnalysis {
  const size = starts.length - 1;
  return withKernels((kernels, heap) => {
    const pattern = { ...heap.putAll({ starts, columns }), order: heap.reserve(Int32Array, size) };
    kernels.orderByMinimumDegree(pattern);
    const order = pattern.order.copy();
    const steps = new Int32Array(size);
    for (let step = 0; step < size; step++) steps[order[step]] = step;

    const found = {
      firsts: heap.reserve(Int32Array, size + 1),
      rowStarts: heap.reserve(Int32Array, size + 1),
    };
    const listed = kernels.findSupernodes({ ...pattern, steps: heap.put(steps), ...found });
    const count = found.firsts.view().indexOf(size);
    const [firsts, rowStarts] = [found.firsts.copy(count + 1), found.rowStarts.copy(count + 1)];
    const rows = heap.at(Int32Array, listed).copy(rowStarts[count]);
    const offsets = new Int32Array(count + 1);
    let entries = 0;
    for (let s = 0; s < count; s++) {
      const { length } = rows.subarray(rowStarts[s], rowStarts[s + 1]).sort();
      offsets[s + 1] = entries += length * (firsts[s + 1] - firsts[s]);
    }
    checkLimit('bandEntries', entries);
    return { order, steps, firsts, rowStarts, rows, offsets };
  });
}

/**
 * The factor of a symmetric matrix with both halves stored, plus `shift` on its diagonal; or undefined if that is not
 * positive definite.
 */
export function factorCholesky(
  { starts, columns, values }: SparseMatrix,
  analysis = analyseCholesky({ starts, columns }),
  shift = 0,
): CholeskyFactor | undefined {
  return withKernels((kernels, heap) => {
    const given = heap.putAll({ ...analysis, starts, columns, values });
    const panels = heap.reserve(Float64Array, analysis.offsets.at(-1)!);
    return kernels.factorSupernodes({ ...given, shift, panels })
      ? { ...analysis, panels: panels.copy() }
      : undefined;
  });
}

/**
 * For normal equations that may leave some unknowns free. If they do, the diagonal is raised by just enough to
 * outweigh the rounding, so that those come out near zero and the others all but unchanged (Tikhonov 1963).
 */
export function factorSemidefinite(matrix: SparseMatrix): CholeskyFactor {
  const analysis = analyseCholesky(matrix);
  let factor = factorCholesky(matrix, analysis);
  for (let share = 1e-13; !factor; share *= 100) {
    if (share > 1) throw new Error('The matrix is not positive semidefinite.');
    factor = factorCholesky(matrix, analysis, share * matrix.values.reduce((a, b) => Math.max(a, b)));
  }
  return factor;
}

/** The columns of B that one pass over the factor serves. */
const LANES = 4;

/** Solves A X = B in place. B may have several columns, interleaved as the coordinates of points are. */
export function solveCholesky(
  { order, firsts, rowStarts, rows, offsets, panels }: CholeskyFactor,
  right: Float64Array,
): void {
  const columns = right.length / order.length;
  withKernels((kernels, heap) => {
    const factor = heap.putAll({ firsts, rowStarts, rows, offsets, panels });
    const x = heap.reserve(Float64Array, LANES * order.length);
    const lanes = x.view();
    for (let first = 0; first < columns; first += LANES) {
      const count = Math.min(LANES, columns - first);
      for (let i = 0; i < order.length; i++) {
        for (let c = 0; c < count; c++) lanes[LANES * i + c] = right[columns * order[i] + first + c];
      }
      kernels.solveSupernodes({ ...factor, x });
      for (let i = 0; i < order.length; i++) {
        for (let c = 0; c < count; c++) right[columns * order[i] + first + c] = lanes[LANES * i + c];
      }
    }
  });
}
