/**
 * A matrix whose every row is one short run of entries, as a row of B-spline values is. In a cyclic matrix a run
 * that passes the last column carries on from the first.
 */
export interface AlmostBlockDiagonal {
  columns: number;
  cyclic: boolean;
  /** The length of each run. */
  width: number;
  /** The column in which each row's run starts. */
  first: Int32Array;
  /** Entry (i, first[i] + k) is values[i · width + k]. */
  values: Float64Array;
}

/** A factored square matrix A. */
export interface FactoredMatrix {
  /** ‖A⁻¹‖∞, or an estimate of it from below. */
  inverseNorm: number;
  /** Overwrites B with the X of A X = B, for three right-hand sides interleaved as points are. */
  solve: (points: Float64Array) => Float64Array;
}

/**
 * Where each column stands when the matrix is factored, listed far enough for the runs that wrap. A cyclic matrix
 * is folded into the order 0, n − 1, 1, n − 2, …, in which neighbours on the ring are at most two columns apart.
 * That makes it an ordinary band of twice the width, with no corner blocks to treat apart.
 */
export function foldedColumns({ columns, cyclic, width }: AlmostBlockDiagonal): Int32Array {
  const permutation = new Int32Array(columns + width);
  for (let k = 0; k < permutation.length; k++) {
    const j = k % columns;
    permutation[k] = cyclic ? Math.min(2 * j, 2 * (columns - j) - 1) : j;
  }
  return permutation;
}

/** Flat xyz whose point i is point indices[i] of `points`. */
export function gatherPoints(
  points: Float64Array,
  indices: Int32Array,
  gathered: Float64Array = new Float64Array(3 * indices.length),
): Float64Array {
  for (let i = 0; 3 * i < gathered.length; i++) {
    const from = 3 * indices[i];
    gathered[3 * i] = points[from];
    gathered[3 * i + 1] = points[from + 1];
    gathered[3 * i + 2] = points[from + 2];
  }
  return gathered;
}

/** The upper triangle of a band. Entry (i, j), for i ≤ j ≤ last[i], is values[i · stride + j + offset]. */
export interface UpperBand {
  values: Float64Array;
  stride: number;
  offset: number;
  last: Int32Array;
}

/** Solves U X = B in place for three right-hand sides, interleaved as points are. */
export function backSubstitute({ values, stride, offset, last }: UpperBand, points: Float64Array): void {
  for (let i = last.length - 1; i >= 0; i--) {
    const row = i * stride + offset;
    let x = points[3 * i];
    let y = points[3 * i + 1];
    let z = points[3 * i + 2];
    for (let j = last[i]; j > i; j--) {
      const entry = values[row + j];
      x -= entry * points[3 * j];
      y -= entry * points[3 * j + 1];
      z -= entry * points[3 * j + 2];
    }
    const inverse = 1 / values[row + i];
    points[3 * i] = x * inverse;
    points[3 * i + 1] = y * inverse;
    points[3 * i + 2] = z * inverse;
  }
}
