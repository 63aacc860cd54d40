// Sparse Cholesky, P A Pᵀ = L Lᵀ, left-looking by supernodes (Ng and Peyton 1993). A supernode is a run of columns of
// L with the same rows below it. It is stored as a dense panel, row by row, so that all the work is in inner products.
// shared/linalg/cholesky.ts documents the arrays.
import { blockProducts, multiplyBlock } from './block';
import { Doubles, Ints, ints, withRoom } from './heap';
import { double, inner, plus2, setDouble } from './memory';

/** Wider panels fall out of the cache. */
const WIDEST = 64;

/** Lists of supernodes, one for each column. A supernode is in one at most. */
class Waiting {
  first: Ints;
  next: Ints;

  constructor(size: i32) {
    this.first = ints(size).fill(-1);
    this.next = ints(size);
  }

  add(column: i32, node: i32): void {
    this.next[node] = this.first[column];
    this.first[column] = node;
  }
}

/** Writes `firsts` and `rowStarts`, up to the supernode that begins past the last column. Returns `rows`, unsorted. */
export function findSupernodes(
  starts: Ints,
  columns: Ints,
  order: Ints,
  steps: Ints,
  firsts: Ints,
  rowStarts: Ints,
): Ints {
  const size = order.length;
  const finder = new RowFinder(starts, columns, order, steps, rowStarts);
  for (let node = 0, j = 0; j < size; firsts[++node] = j) {
    finder.rows = withRoom(finder.rows, rowStarts[node] + size);
    const end = (rowStarts[node + 1] = finder.list(node, j, rowStarts[node]));
    const widest = min(size, j + WIDEST);
    for (j++; j < widest && finder.listedIn[j] === node && finder.list(node, j, end) === end;) j++;
    let parent = size;
    for (let at = rowStarts[node]; at < end; at++)
      if (finder.rows[at] >= j) parent = min(parent, finder.rows[at]);
    if (parent < size) finder.children.add(parent, node);
  }
  return finder.rows;
}

/** A column's rows are its own in A and those of its children in the elimination tree. */
class RowFinder {
  rows: Ints;
  /** The last supernode that listed each row. */
  listedIn: Ints;
  children: Waiting;

  constructor(
    private starts: Ints,
    private columns: Ints,
    private order: Ints,
    private steps: Ints,
    private rowStarts: Ints,
  ) {
    this.rows = ints(columns.length);
    this.listedIn = ints(order.length).fill(-1);
    this.children = new Waiting(order.length);
  }

  /** Writes from `end` on the rows of a column that a supernode does not have yet, and returns the new end. */
  list(node: i32, column: i32, end: i32): i32 {
    const row = this.order[column];
    end = this.take(node, column, column, end);
    for (let at = this.starts[row]; at < this.starts[row + 1]; at++)
      end = this.take(node, column, this.steps[this.columns[at]], end);
    for (let child = this.children.first[column]; child >= 0; child = this.children.next[child]) {
      for (let at = this.rowStarts[child]; at < this.rowStarts[child + 1]; at++)
        end = this.take(node, column, this.rows[at], end);
    }
    return end;
  }

  private take(node: i32, column: i32, row: i32, end: i32): i32 {
    if (row < column || this.listedIn[row] === node) return end;
    this.listedIn[row] = node;
    this.rows[end] = row;
    return end + 1;
  }
}

/** Writes the panels of the factor of a matrix plus `shift` on its diagonal. False if that is not positive definite. */
export function factorSupernodes(
  starts: Ints,
  columns: Ints,
  values: Doubles,
  shift: f64,
  order: Ints,
  steps: Ints,
  firsts: Ints,
  rowStarts: Ints,
  rows: Ints,
  offsets: Ints,
  panels: Doubles,
): bool {
  /** Each finished supernode waits at the column of its first row that is not dealt with, which is at `done`. */
  const waiting = new Waiting(order.length);
  const done = ints(firsts.length);
  /** For each row of the present panel, the index that its entry in column 0 would have. */
  const places = ints(order.length);
  const base = changetype<usize>(panels);
  for (let s = 0; s + 1 < firsts.length; s++) {
    const first = firsts[s];
    const end = firsts[s + 1];
    const width = end - first;
    const height = rowStarts[s + 1] - rowStarts[s];
    for (let r = 0; r < height; r++) places[rows[rowStarts[s] + r]] = offsets[s] + r * width - first;
    for (let j = first; j < end; j++) {
      for (let at = starts[order[j]]; at < starts[order[j] + 1]; at++) {
        const i = steps[columns[at]];
        if (i >= j) panels[places[i] + j] = values[at];
      }
      panels[places[j] + j] += shift;
    }
    for (let j = first; j < end; j++) {
      for (let d = waiting.first[j], next = 0; d >= 0; d = next) {
        next = waiting.next[d];
        const from = done[d];
        const last = rowStarts[d + 1];
        let to = from;
        while (to < last && rows[to] < end) to++;
        const across = firsts[d + 1] - firsts[d];
        const row = base + 8 * (offsets[d] + (from - rowStarts[d]) * across);
        subtractProducts(panels, places, row, across, rows, from, to, last);
        done[d] = to;
        if (to < last) waiting.add(rows[to], d);
      }
    }
    if (!factorPanel(base + 8 * offsets[s], width, height)) return false;
    done[s] = rowStarts[s] + width;
    if (width < height) waiting.add(rows[done[s]], s);
  }
  return true;
}

/**
 * Takes the products of a finished panel's rows `from` to `last`, which begin at `panel`, with its rows `from` to `to`,
 * off the present panel. Four rows meet two at a time, so that each number loaded is used at least twice. What this
 * writes above the diagonal is never read.
 */
function subtractProducts(
  panels: Doubles,
  places: Ints,
  panel: usize,
  width: i32,
  rows: Ints,
  from: i32,
  to: i32,
  last: i32,
): void {
  const stride = 8 * width;
  let r = from;
  let a = panel;
  for (; r + 4 <= last; r += 4, a += 4 * stride) {
    const b = a + stride;
    const c = b + stride;
    const d = c + stride;
    const intoA = places[rows[r]];
    const intoB = places[rows[r + 1]];
    const intoC = places[rows[r + 2]];
    const intoD = places[rows[r + 3]];
    for (let q = from, end = min(to, r + 4), near = panel; q < end; q += 2, near += 2 * stride) {
      const far = q + 1 < end ? near + stride : near;
      inline.always(multiplyBlock(a, b, c, d, near, far, 0, width));
      for (let k = 0; k < min(2, end - q); k++) {
        const column = rows[q + k];
        panels[intoA + column] -= double(blockProducts, k);
        panels[intoB + column] -= double(blockProducts, k + 2);
        panels[intoC + column] -= double(blockProducts, k + 4);
        panels[intoD + column] -= double(blockProducts, k + 6);
      }
    }
  }
  for (; r < last; r++, a += stride) {
    for (let q = from, near = panel; q < to && q <= r; q++, near += stride)
      panels[places[rows[r]] + rows[q]] -= inner(a, near, 0, width);
  }
}

/** Dense Cholesky of a panel's top square, and the solve for the rows below it. False at a pivot that is not positive. */
function factorPanel(panel: usize, width: i32, height: i32): bool {
  for (let j = 0; j < width; j++) {
    const own = panel + 8 * j * width;
    const rest = double(own, j) - inner(own, own, 0, j);
    if (!(rest > 0)) return false;
    setDouble(own, j, sqrt(rest));
    const inverse = 1 / sqrt(rest);
    for (let r = j + 1, row = own + 8 * width; r < height; r++, row += 8 * width)
      setDouble(row, j, (double(row, j) - inner(row, own, 0, j)) * inverse);
  }
  return true;
}

/** Solves L Lᵀ X = B in place, where each row of B is four numbers. */
export function solveSupernodes(
  firsts: Ints,
  rowStarts: Ints,
  rows: Ints,
  offsets: Ints,
  panels: usize,
  x: usize,
): void {
  for (let s = 0; s + 1 < firsts.length; s++)
    substituteForward(
      panels + 8 * offsets[s],
      firsts[s + 1] - firsts[s],
      rows,
      rowStarts[s],
      rowStarts[s + 1],
      x,
    );
  for (let s = firsts.length - 2; s >= 0; s--)
    substituteBack(
      panels + 8 * offsets[s],
      firsts[s + 1] - firsts[s],
      rows,
      rowStarts[s],
      rowStarts[s + 1],
      x,
    );
}

function substituteForward(panel: usize, width: i32, rows: Ints, from: i32, to: i32, x: usize): void {
  const solved = x + 32 * rows[from];
  for (let r = 0; r < to - from; r++, panel += 8 * width) {
    const own = x + 32 * rows[from + r];
    let left = f64x2.splat(0);
    let right = left;
    for (let k = 0, end = min(r, width); k < end; k++) {
      const entry = v128.load64_splat(panel + 8 * k);
      left = plus2(left, entry, v128.load(solved + 32 * k));
      right = plus2(right, entry, v128.load(solved + 32 * k, 16));
    }
    const inverse = f64x2.splat(r < width ? 1 / double(panel, r) : 1);
    v128.store(own, f64x2.mul(f64x2.sub(v128.load(own), left), inverse));
    v128.store(own, f64x2.mul(f64x2.sub(v128.load(own, 16), right), inverse), 16);
  }
}

function substituteBack(panel: usize, width: i32, rows: Ints, from: i32, to: i32, x: usize): void {
  for (let k = width - 1; k >= 0; k--) {
    const own = x + 32 * rows[from + k];
    const diagonal = panel + 8 * (k * width + k);
    let left = f64x2.splat(0);
    let right = left;
    for (let r = from + k + 1, at = diagonal + 8 * width; r < to; r++, at += 8 * width) {
      const entry = v128.load64_splat(at);
      left = plus2(left, entry, v128.load(x + 32 * rows[r]));
      right = plus2(right, entry, v128.load(x + 32 * rows[r], 16));
    }
    v128.store(own, f64x2.div(f64x2.sub(v128.load(own), left), v128.load64_splat(diagonal)));
    v128.store(own, f64x2.div(f64x2.sub(v128.load(own, 16), right), v128.load64_splat(diagonal)), 16);
  }
}
