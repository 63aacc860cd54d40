import { inBatches, withKernels } from '../core/kernels';
import {
  backSubstitute,
  foldedColumns,
  gatherPoints,
  type AlmostBlockDiagonal,
} from './almost-block-diagonal';

/**
 * The X that minimises ‖A X − B‖, for three right-hand sides interleaved as points are. A must have full rank.
 *
 * Givens rotations take one row at a time into a banded triangle (Lawson and Hanson, chapter 27). Unlike the normal
 * equations they do not square the condition number, so rows may differ in weight by many powers of ten.
 */
export function solveByGivens(matrix: AlmostBlockDiagonal, points: Float64Array): Float64Array {
  const { columns, width, first, values } = matrix;
  const permutation = foldedColumns(matrix);
  return withKernels((kernels, heap) => {
    const [leads, order] = [heap.reserve(Int32Array, first.length), heap.reserve(Int32Array, first.length)];
    const rows = { width, ...heap.putAll({ first, values, permutation, points }), leads, order };
    const band = kernels.sortRows(rows);
    const [triangle, right] = [
      heap.reserve(Float64Array, columns * band),
      heap.reserve(Float64Array, 3 * columns),
    ];
    inBatches(first.length, (from, to) => kernels.rotateRows({ ...rows, band, triangle, right, from, to }));
    const last = new Int32Array(columns).map((_, i) => Math.min(i + band, columns) - 1);
    backSubstitute({ values: triangle.view(), stride: band - 1, offset: 0, last }, right.view());
    return gatherPoints(right.view(), permutation.subarray(0, columns));
  });
}
