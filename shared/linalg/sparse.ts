import { withRoom } from '../core/growth';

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
  for (const column of columns) ends[column + 2]++;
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

/** The product of two matrices, of which the second has `width` columns (Gustavson 1978). It keeps any zeros. */
export function multiplySparse(a: SparseMatrix, b: SparseMatrix, width: number): SparseMatrix {
  const starts = new Int32Array(a.starts.length);
  let columns = new Int32Array(a.columns.length + b.columns.length + width);
  let values = new Float64Array(columns.length);
  const places = new Int32Array(width).fill(-1);
  for (let row = 0, count = 0; row + 1 < starts.length; starts[++row] = count) {
    columns = withRoom(columns, count + width);
    values = withRoom(values, count + width);
    const first = count;
    for (let at = a.starts[row]; at < a.starts[row + 1]; at++) {
      const factor = a.values[at];
      for (let k = b.starts[a.columns[at]], end = b.starts[a.columns[at] + 1]; k < end; k++) {
        const column = b.columns[k];
        if (places[column] < first) columns[(places[column] = count++)] = column;
        values[places[column]] += factor * b.values[k];
      }
    }
  }
  const count = starts[starts.length - 1];
  return { starts, columns: columns.subarray(0, count), values: values.subarray(0, count) };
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
  return {
    starts: Int32Array.from([
      ...upper.starts,
      ...lower.starts.subarray(1).map((at) => at + upper.columns.length),
    ]),
    columns: Int32Array.from([...upper.columns, ...lower.columns]),
    values: Float64Array.from([...upper.values, ...lower.values]),
  };
}
