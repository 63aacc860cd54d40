import { blockProducts, multiplyBlock } from './block';
import { double, inner, int, plus2, plus4, setDouble } from './memory';

/**
 * Factors the rows `from` to `to`, in groups of four that share their first column. Returns the least ratio of a
 * pivot to its diagonal entry, or 0 at one that is not positive.
 */
export function factorRows(first: usize, offset: usize, values: usize, from: i32, to: i32): f64 {
  let weakest = 1.0;
  for (let i = from; i < to; i++) {
    const group = i & ~3;
    const whole = group + 4 <= to;
    if (whole && i === group) factorGroup(first, offset, values, group);
    const row = values + 8 * int(offset, i);
    for (let j = whole ? group : int(first, i); j <= i; j++) {
      const other = values + 8 * int(offset, j);
      const rest = double(row, j) - inner(row, other, max(int(first, i), int(first, j)), j);
      if (j < i) {
        setDouble(row, j, rest / double(other, j));
      } else {
        if (!(rest > 0)) return 0;
        weakest = min(weakest, rest / double(row, i));
        setDouble(row, i, sqrt(rest));
      }
    }
  }
  return weakest;
}

/** Finds the entries of a group's rows that lie left of the group. Every row starts at an even column. */
function factorGroup(first: usize, offset: usize, values: usize, group: i32): void {
  const a = values + 8 * int(offset, group);
  const b = values + 8 * int(offset, group + 1);
  const c = values + 8 * int(offset, group + 2);
  const d = values + 8 * int(offset, group + 3);
  for (let j = int(first, group); j < group; j += 2) {
    const near = values + 8 * int(offset, j);
    const far = values + 8 * int(offset, j + 1);
    const from = max(int(first, group), int(first, j));
    inline.always(multiplyBlock(a, b, c, d, near, far, from, j));
    const nearPivot = 1 / double(near, j);
    const farPivot = 1 / double(far, j + 1);
    const link = double(far, j);
    finishPair(a + 8 * j, blockProducts, nearPivot, link, farPivot);
    finishPair(b + 8 * j, blockProducts + 16, nearPivot, link, farPivot);
    finishPair(c + 8 * j, blockProducts + 32, nearPivot, link, farPivot);
    finishPair(d + 8 * j, blockProducts + 48, nearPivot, link, farPivot);
  }
}

function finishPair(at: usize, products: usize, nearPivot: f64, link: f64, farPivot: f64): void {
  const entry = (double(at, 0) - double(products, 0)) * nearPivot;
  v128.store(at, f64x2(entry, (double(at, 1) - double(products, 1) - entry * link) * farPivot));
}

/** Solves L Lᵀ X = B in place, where each row of B is three doubles. */
export function solveDouble(rows: i32, first: usize, offset: usize, values: usize, points: usize): void {
  substituteForward(first, offset, values, points, 0, rows);
  substituteBack(first, offset, values, points, 0, rows);
}

/** Its first half, for some rows. Those before them come first. */
export function substituteForward(
  first: usize,
  offset: usize,
  values: usize,
  points: usize,
  from: i32,
  to: i32,
): void {
  for (let i = from; i < to; i++) {
    let entry = values + 8 * (int(offset, i) + int(first, i));
    const own = points + 24 * i;
    let xy = f64x2.splat(0);
    let z = 0.0;
    for (let at = points + 24 * int(first, i); at < own; at += 24, entry += 8) {
      xy = plus2(xy, v128.load64_splat(entry), v128.load(at));
      z += double(entry, 0) * double(at, 2);
    }
    v128.store(own, f64x2.div(f64x2.sub(v128.load(own), xy), v128.load64_splat(entry)));
    setDouble(own, 2, (double(own, 2) - z) / double(entry, 0));
  }
}

/** Its second half. The rows after these come first. */
export function substituteBack(
  first: usize,
  offset: usize,
  values: usize,
  points: usize,
  from: i32,
  to: i32,
): void {
  for (let i = to - 1; i >= from; i--) {
    const own = points + 24 * i;
    const pivot = double(values, int(offset, i) + i);
    const xy = f64x2.div(v128.load(own), f64x2.splat(pivot));
    const z = double(own, 2) / pivot;
    v128.store(own, xy);
    setDouble(own, 2, z);
    let entry = values + 8 * (int(offset, i) + int(first, i));
    for (let at = points + 24 * int(first, i); at < own; at += 24, entry += 8) {
      v128.store(at, f64x2.sub(v128.load(at), f64x2.mul(v128.load64_splat(entry), xy)));
      setDouble(at, 2, double(at, 2) - double(entry, 0) * z);
    }
  }
}

/** Solves L Lᵀ X = B in place, in single precision, where each row of B is four floats. */
export function solveSingle(rows: i32, first: usize, offset: usize, values: usize, points: usize): void {
  for (let i = 0; i < rows; i++) {
    let entry = values + 4 * (int(offset, i) + int(first, i));
    let at = points + 16 * int(first, i);
    const own = points + 16 * i;
    // Two sums, so that neither waits for the other's addition.
    let even = f32x4.splat(0);
    let odd = even;
    for (; at + 16 < own; at += 32, entry += 8) {
      even = plus4(even, v128.load32_splat(entry), v128.load(at));
      odd = plus4(odd, v128.load32_splat(entry, 4), v128.load(at, 16));
    }
    if (at < own) even = plus4(even, v128.load32_splat(entry), v128.load(at));
    const pivot = v128.load32_splat(values + 4 * (int(offset, i) + i));
    v128.store(own, f32x4.div(f32x4.sub(v128.load(own), f32x4.add(even, odd)), pivot));
  }
  for (let i = rows - 1; i >= 0; i--) {
    const own = points + 16 * i;
    const solved = f32x4.div(v128.load(own), v128.load32_splat(values + 4 * (int(offset, i) + i)));
    v128.store(own, solved);
    const negated = f32x4.neg(solved);
    let entry = values + 4 * (int(offset, i) + int(first, i));
    for (let at = points + 16 * int(first, i); at < own; at += 16, entry += 4) {
      v128.store(at, plus4(v128.load(at), v128.load32_splat(entry), negated));
    }
  }
}
