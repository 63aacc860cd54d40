/** A matrix in compressed rows. Row i has the entries from starts[i] up to starts[i + 1], in any order. */
export interface SparseMatrix extends SparsePattern {
  values: Float64Array;
}

export interface SparsePattern {
  starts: Int32Array;
  columns: Int32Array;
}
