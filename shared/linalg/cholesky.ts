// Sparse Cholesky, P A Pᵀ = L Lᵀ, left-looking by supernodes (Ng and Peyton 1993). A supernode is a run of columns of
// L with the same rows below it. It is stored as a dense panel, row by row, so that all the work is in inner products.
import { checkLimit } from '../core/limits';
import { minimumDegreeOrder } from './minimum-degree';
import type { SparseMatrix, SparsePattern } from './sparse';

/** What depends only on where a matrix has entries. It serves every matrix with that pattern. */
export interface CholeskyAnalysis {
  /** The row of A that is eliminated at each step, and the step of each row. */
  order: Int32Array;
  steps: Int32Array;
  /** Supernode s has the columns from firsts[s] up to firsts[s + 1]. */
  firsts: Int32Array;
  /** Its rows in rising order, which begin with its own columns. */
  rows: Int32Array[];
  /** Where its panel starts among the factor's values. */
  offsets: Float64Array;
}

export interface CholeskyFactor extends CholeskyAnalysis {
  values: Float64Array;
}

/** Wider panels fall out of the cache. */
const WIDEST = 64;

/** The pattern must be symmetric, with both halves stored and no entry twice. */
export function analyseCholesky(pattern: SparsePattern): CholeskyAnalysis {
  const { starts, columns } = pattern;
  const order = minimumDegreeOrder(pattern);
  const size = order.length;
  const steps = new Int32Array(size);
  order.forEach((row, step) => (steps[row] = step));

  // A column's rows are its own in A and those of its children in the elimination tree.
  const firsts: number[] = [];
  const rows: Int32Array[] = [];
  const children = Array.from({ length: size }, (): Int32Array[] => []);
  const listedIn = new Int32Array(size).fill(-1);
  for (let j = 0; j < size;) {
    const node = firsts.push(j) - 1;
    const unlisted = (column: number): number[] => {
      const found: number[] = [];
      const take = (i: number): void => {
        if (i < column || listedIn[i] === node) return;
        listedIn[i] = node;
        found.push(i);
      };
      take(column);
      for (let at = starts[order[column]]; at < starts[order[column] + 1]; at++) take(steps[columns[at]]);
      for (const below of children[column]) below.forEach(take);
      return found;
    };
    const own = Int32Array.from(unlisted(j)).sort();
    let width = 1;
    while (width < WIDEST && own[width] === j + width && unlisted(j + width).length === 0) width++;
    if (width < own.length) children[own[width]].push(own.subarray(width));
    rows.push(own);
    j += width;
  }
  firsts.push(size);

  const offsets = new Float64Array(firsts.length);
  rows.forEach(({ length }, s) => (offsets[s + 1] = offsets[s] + length * (firsts[s + 1] - firsts[s])));
  checkLimit('bandEntries', offsets[rows.length]);
  return { order, steps, firsts: Int32Array.from(firsts), rows, offsets };
}

/**
 * The factor of a symmetric matrix with both halves stored, plus `shift` on its diagonal; or undefined if that is not
 * positive definite.
 */
export function factorCholesky(
  matrix: SparseMatrix,
  analysis = analyseCholesky(matrix),
  shift = 0,
): CholeskyFactor | undefined {
  const { order, steps, firsts, rows, offsets } = analysis;
  const values = new Float64Array(offsets[rows.length]);
  const nodeOf = new Int32Array(order.length);
  rows.forEach((_, s) => nodeOf.fill(s, firsts[s], firsts[s + 1]));
  /** The earlier supernodes that have rows in each one's columns, and how many rows of each are dealt with. */
  const waiting = rows.map((): number[] => []);
  const done = new Int32Array(rows.length);
  /** For each row of the present panel, the index that its entry in column 0 would have. */
  const places = new Int32Array(order.length);
  const passOn = (s: number, count: number): void => {
    done[s] = count;
    if (count < rows[s].length) waiting[nodeOf[rows[s][count]]].push(s);
  };

  for (let s = 0; s < rows.length; s++) {
    const [first, end] = [firsts[s], firsts[s + 1]];
    const width = end - first;
    for (let r = 0; r < rows[s].length; r++) places[rows[s][r]] = offsets[s] + r * width - first;
    for (let j = first; j < end; j++) {
      for (let at = matrix.starts[order[j]]; at < matrix.starts[order[j] + 1]; at++) {
        const i = steps[matrix.columns[at]];
        if (i >= j) values[places[i] + j] = matrix.values[at];
      }
      values[places[j] + j] += shift;
    }
    for (const d of waiting[s]) {
      let to = done[d];
      while (to < rows[d].length && rows[d][to] < end) to++;
      subtractProducts(values, offsets[d] | 0, firsts[d + 1] - firsts[d], rows[d], done[d], to, places);
      passOn(d, to);
    }
    if (!factorPanel(values, offsets[s] | 0, width, rows[s].length)) return undefined;
    passOn(s, width);
  }
  return { ...analysis, values };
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

/**
 * Takes the products of a finished panel's rows, from `from` on, with its rows `from` to `to`, off the present panel.
 * Four rows meet two at a time, so that each number loaded is used at least twice. What this writes above the
 * diagonal is never read.
 */
function subtractProducts(
  values: Float64Array,
  panel: number,
  width: number,
  rows: Int32Array,
  from: number,
  to: number,
  places: Int32Array,
): void {
  let r = from;
  for (; r + 4 <= rows.length; r += 4) {
    const a = panel + r * width;
    const b = a + width;
    const c = b + width;
    const d = c + width;
    const [intoA, intoB, intoC, intoD] = [
      places[rows[r]],
      places[rows[r + 1]],
      places[rows[r + 2]],
      places[rows[r + 3]],
    ];
    for (let q = from, last = Math.min(to, r + 4) - 1; q <= last; q += 2) {
      const near = panel + q * width;
      const far = q < last ? near + width : near;
      let a0 = 0, a1 = 0, b0 = 0, b1 = 0, c0 = 0, c1 = 0, d0 = 0, d1 = 0; // prettier-ignore
      for (let k = 0; k < width; k++) {
        const x = values[near + k];
        const y = values[far + k];
        let entry = values[a + k];
        a0 += entry * x;
        a1 += entry * y;
        entry = values[b + k];
        b0 += entry * x;
        b1 += entry * y;
        entry = values[c + k];
        c0 += entry * x;
        c1 += entry * y;
        entry = values[d + k];
        d0 += entry * x;
        d1 += entry * y;
      }
      values[intoA + rows[q]] -= a0;
      values[intoB + rows[q]] -= b0;
      values[intoC + rows[q]] -= c0;
      values[intoD + rows[q]] -= d0;
      if (q === last) break;
      values[intoA + rows[q + 1]] -= a1;
      values[intoB + rows[q + 1]] -= b1;
      values[intoC + rows[q + 1]] -= c1;
      values[intoD + rows[q + 1]] -= d1;
    }
  }
  for (; r < rows.length; r++) {
    for (let q = from; q < to && q <= r; q++) {
      values[places[rows[r]] + rows[q]] -= inner(values, panel + r * width, panel + q * width, width);
    }
  }
}

function inner(values: Float64Array, a: number, b: number, count: number): number {
  let total = 0;
  for (let k = 0; k < count; k++) total += values[a + k] * values[b + k];
  return total;
}

/** Dense Cholesky of a panel's top square, and the solve for the rows below it. False at a pivot that is not positive. */
function factorPanel(values: Float64Array, panel: number, width: number, height: number): boolean {
  for (let r = 0; r < height; r++) {
    const row = panel + r * width;
    for (let j = 0; j < width && j <= r; j++) {
      const other = panel + j * width;
      const rest = values[row + j] - inner(values, row, other, j);
      if (j === r && !(rest > 0)) return false;
      values[row + j] = j === r ? Math.sqrt(rest) : rest / values[other + j];
    }
  }
  return true;
}

/** Solves A X = B in place. B may have several columns, interleaved as the coordinates of points are. */
export function solveCholesky(factor: CholeskyFactor, right: Float64Array): void {
  const { order } = factor;
  const columns = right.length / order.length;
  // Reading the factor is the cost, so each pass over it serves three columns.
  for (let first = 0; first < columns; first += 3) {
    const count = Math.min(3, columns - first);
    const x = new Float64Array(3 * order.length);
    for (let i = 0; i < order.length; i++) {
      for (let c = 0; c < count; c++) x[3 * i + c] = right[columns * order[i] + first + c];
    }
    substituteForward(factor, x);
    substituteBack(factor, x);
    for (let i = 0; i < order.length; i++) {
      for (let c = 0; c < count; c++) right[columns * order[i] + first + c] = x[3 * i + c];
    }
  }
}

function substituteForward({ firsts, rows, offsets, values }: CholeskyFactor, x: Float64Array): void {
  for (let s = 0; s < rows.length; s++) {
    const own = rows[s];
    const width = firsts[s + 1] - firsts[s];
    for (let r = 0, row = offsets[s] | 0; r < own.length; r++, row += width) {
      const i = 3 * own[r];
      let a = x[i], b = x[i + 1], c = x[i + 2]; // prettier-ignore
      for (let at = row, end = row + Math.min(r, width), j = 3 * firsts[s]; at < end; at++, j += 3) {
        const entry = values[at];
        a -= entry * x[j];
        b -= entry * x[j + 1];
        c -= entry * x[j + 2];
      }
      const inverse = r < width ? 1 / values[row + r] : 1;
      x[i] = a * inverse;
      x[i + 1] = b * inverse;
      x[i + 2] = c * inverse;
    }
  }
}

function substituteBack({ firsts, rows, offsets, values }: CholeskyFactor, x: Float64Array): void {
  for (let s = rows.length - 1; s >= 0; s--) {
    const own = rows[s];
    const width = firsts[s + 1] - firsts[s];
    for (let k = width - 1; k >= 0; k--) {
      const j = 3 * own[k];
      const diagonal = (offsets[s] | 0) + k * width + k;
      let a = x[j], b = x[j + 1], c = x[j + 2]; // prettier-ignore
      for (let r = k + 1, at = diagonal + width; r < own.length; r++, at += width) {
        const entry = values[at];
        const i = 3 * own[r];
        a -= entry * x[i];
        b -= entry * x[i + 1];
        c -= entry * x[i + 2];
      }
      x[j] = a / values[diagonal];
      x[j + 1] = b / values[diagonal];
      x[j + 2] = c / values[diagonal];
    }
  }
}
