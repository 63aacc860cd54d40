// Least squares with a handful of unknowns, of which a segmentation solves tens of thousands.

/** Gathers equations `row · x = target`, and finds the x that misses them least. */
export class NormalEquations {
  // Plain arrays, since a typed one of this size takes longer to make than to solve.
  private readonly matrix: number[];
  private readonly right: number[];

  constructor(private readonly size: number) {
    this.matrix = Array(size * size).fill(0);
    this.right = Array(size).fill(0);
  }

  add(row: ArrayLike<number>, target: number, weight = 1): void {
    const { size, matrix, right } = this;
    for (let i = 0; i < size; i++) {
      const share = weight * row[i];
      right[i] += share * target;
      for (let j = 0; j <= i; j++) matrix[i * size + j] += share * row[j];
    }
  }

  /**
   * By Cholesky's method, with the diagonal raised by the share `damping` and by `ridge`. An unknown that the
   * equations leave open is zero.
   */
  solve(damping = 0, ridge = 0): number[] {
    const { size } = this;
    const factor = this.matrix.slice();
    const x = this.right.slice();
    for (let i = 0; i < size; i++) {
      const diagonal = (factor[i * size + i] = factor[i * size + i] * (1 + damping) + ridge);
      for (let j = 0; j <= i; j++) {
        let rest = factor[i * size + j];
        for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
        if (j < i) x[i] -= (factor[i * size + j] = rest / factor[j * size + j]) * x[j];
        else x[i] /= factor[i * size + i] = rest > 1e-15 * diagonal ? Math.sqrt(rest) : Infinity;
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= factor[k * size + i] * x[k];
      x[i] /= factor[i * size + i];
    }
    return x;
  }
}
