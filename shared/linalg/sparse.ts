import { inBatches, withKernels, type Heap, type Kernels, type OnHeap } from '../core/kernels';

/** A matrix in compressed rows. Row i has the entries from starts[i] up to starts[i + 1], in any order. */
export interface SparseMatrix extends SparsePattern {
  values: Float64Array;
}

export interface SparsePattern {
  starts: Int32Array;
  columns: Int32Array;
}

/** The matrix times points, which are flat xyz. */
export function timesPoints({ starts, columns, values }: SparseMatrix, points: Float64Array): Float64Array {
  const product = new Float64Array(3 * (starts.length - 1));
  for (let row = 0; row + 1 < starts.length; row++) {
    let x = 0, y = 0, z = 0; // prettier-ignore
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const j = 3 * columns[at];
      x += values[at] * points[j];
      y += values[at] * points[j + 1];
      z += values[at] * points[j + 2];
    }
    product[3 * row] = x;
    product[3 * row + 1] = y;
    product[3 * row + 2] = z;
  }
  return product;
}

/** The transpose of a matrix that has `width` columns. */
export function transposeSparse({ starts, columns, values }: SparseMatrix, width: number): SparseMatrix {
  const ends = new Int32Array(width + 2);
  for (let at = 0; at < columns.length; at++) ends[columns[at] + 2]++;
  for (let j = 2; j < ends.length; j++) ends[j] += ends[j - 1];
  const turned = { starts: ends.subarray(0, width + 1), columns: columns.slice(), values: values.slice() };
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const to = ends[columns[at] + 1]++;
      turned.columns[to] = row;
      turned.values[to] = values[at];
    }
  }
  return turned;
}

/** Room in the kernels for a matrix of so many rows and entries. */
export function reserveSparse(heap: Heap, rows: number, entries: number): OnHeap<SparseMatrix> {
  return {
    starts: heap.reserve(Int32Array, rows + 1),
    columns: heap.reserve(Int32Array, entries),
    values: heap.reserve(Float64Array, entries),
  };
}

export const putSparse = (heap: Heap, { starts, columns, values }: SparseMatrix): OnHeap<SparseMatrix> =>
  heap.putAll({ starts, columns, values });

export function copySparse({ starts, columns, values }: OnHeap<SparseMatrix>): SparseMatrix {
  return { starts: starts.copy(), columns: columns.copy(), values: values.copy() };
}

/** The product of two matrices, of which the second has `width` columns. It keeps any zeros. */
export function multiplySparse(a: SparseMatrix, b: SparseMatrix, width: number): SparseMatrix {
  return withKernels((kernels, heap) =>
    copySparse(multiplyOnHeap(kernels, heap, putSparse(heap, a), putSparse(heap, b), width)),
  );
}

/** A row of a product is the work of many samples, so a call of a kernel takes fewer than a `BATCH` of them. */
const ROWS = 256;

/** The same within the kernels, which spares a chain of products the copies between them. */
export function multiplyOnHeap(
  kernels: Kernels,
  heap: Heap,
  a: OnHeap<SparseMatrix>,
  b: OnHeap<SparseMatrix>,
  width: number,
): OnHeap<SparseMatrix> {
  const height = a.starts.view().length - 1;
  const given = {
    leftStarts: a.starts,
    leftColumns: a.columns,
    leftValues: a.values,
    rightStarts: b.starts,
    rightColumns: b.columns,
    rightValues: b.values,
    ...heap.putAll({ seenBy: new Int32Array(width).fill(-1), places: new Int32Array(width).fill(-1) }),
  };
  const starts = heap.reserve(Int32Array, height + 1);
  inBatches(height, (from, to) => kernels.countProduct({ ...given, from, to, starts }), ROWS);
  const product = { ...reserveSparse(heap, 0, starts.view()[height]), starts };
  inBatches(height, (from, to) => kernels.fillProduct({ ...given, from, to, ...product }), ROWS);
  return product;
}

/** The matrix of the listed rows. */
export function rowsOf({ starts, columns, values }: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const ends = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (ends[i + 1] = ends[i] + starts[row + 1] - starts[row]));
  const picked = {
    starts: ends,
    columns: new Int32Array(ends[rows.length]),
    values: new Float64Array(ends[rows.length]),
  };
  rows.forEach((row, i) => {
    picked.columns.set(columns.subarray(starts[row], starts[row + 1]), ends[i]);
    picked.values.set(values.subarray(starts[row], starts[row + 1]), ends[i]);
  });
  return picked;
}

/** The rows of one matrix, and below them those of another. */
export function stackSparse(upper: SparseMatrix, lower: SparseMatrix): SparseMatrix {
  const joined = <T extends Int32Array | Float64Array>(into: T, first: T, second: T): T => {
    into.set(first);
    into.set(second, first.length);
    return into;
  };
  const below = lower.starts.subarray(1).map((at) => at + upper.columns.length);
  const count = upper.columns.length + lower.columns.length;
  return {
    starts: joined<Int32Array>(new Int32Array(upper.starts.length + below.length), upper.starts, below),
    columns: joined<Int32Array>(new Int32Array(count), upper.columns, lower.columns),
    values: joined<Float64Array>(new Float64Array(count), upper.values, lower.values),
  };
}
