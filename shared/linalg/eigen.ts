// Eigenvectors of symmetric 3 × 3 matrices, by Jacobi's rotations (Golub and Van Loan, section 8.5).
import { pointAt, type Vec3 } from '../core/vector';

/** The error is squared with each, so no finite matrix needs half as many. */
const MOST_SWEEPS = 20;

/** Of nine numbers, row by row: three unit vectors at right angles, beginning with that of the least eigenvalue. */
export function eigenvectors(matrix: ArrayLike<number>): Vec3[] {
  const a = Array.from(matrix);
  const vectors = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < 3; p++) {
      const q = (p + 1) % 3;
      const off = a[3 * p + q];
      if (!(Math.abs(off) > 1e-17 * (Math.abs(a[4 * p]) + Math.abs(a[4 * q])))) continue;
      const angle = Math.atan((2 * off) / (a[4 * q] - a[4 * p])) / 2;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      for (let k = 0; k < 3; k++) turn(a, 3 * k + p, 3 * k + q, cos, sin);
      for (let k = 0; k < 3; k++) turn(a, 3 * p + k, 3 * q + k, cos, sin);
      for (let k = 0; k < 3; k++) turn(vectors, 3 * p + k, 3 * q + k, cos, sin);
      a[3 * p + q] = a[3 * q + p] = 0;
      turned = true;
    }
  }
  return [0, 1, 2].sort((i, j) => a[4 * i] - a[4 * j]).map((k) => pointAt(vectors, k));
}

function turn(values: number[], i: number, j: number, cos: number, sin: number): void {
  const first = values[i];
  values[i] = cos * first - sin * values[j];
  values[j] = sin * first + cos * values[j];
}

/** The eigenvectors of the weighted sum of v vᵀ, beginning with the direction in which the vectors reach least. */
export function leastDirections(vectors: readonly Vec3[], weights?: readonly number[]): Vec3[] {
  const moments = Array<number>(9).fill(0);
  for (let k = 0; k < vectors.length; k++) {
    const v = vectors[k];
    const weight = weights ? weights[k] : 1;
    for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) moments[3 * i + j] += weight * (v[i] * v[j]);
  }
  return eigenvectors(moments);
}
