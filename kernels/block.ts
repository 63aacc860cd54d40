// The inner step of both Cholesky factorisations: four rows against two, so that each number loaded is used at least twice.
import { plus2 } from './memory';

/** For each of the four rows, its inner products with `near` and with `far`, as `multiplyBlock` last left them. */
export const blockProducts = memory.data(4 * 16, 16);

/** Over the columns `from` to `to` of rows of doubles. */
export function multiplyBlock(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  near: usize,
  far: usize,
  from: i32,
  to: i32,
): void {
  let a0 = f64x2.splat(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0; // prettier-ignore
  for (let k = 8 * from; k < 8 * to; k += 16) {
    // An odd last number is paired with zero.
    const isPair = k + 8 < 8 * to;
    const x = isPair ? v128.load(near + k) : v128.load64_zero(near + k);
    const y = isPair ? v128.load(far + k) : v128.load64_zero(far + k);
    let entry = v128.load(a + k);
    a0 = plus2(a0, entry, x);
    a1 = plus2(a1, entry, y);
    entry = v128.load(b + k);
    b0 = plus2(b0, entry, x);
    b1 = plus2(b1, entry, y);
    entry = v128.load(c + k);
    c0 = plus2(c0, entry, x);
    c1 = plus2(c1, entry, y);
    entry = v128.load(d + k);
    d0 = plus2(d0, entry, x);
    d1 = plus2(d1, entry, y);
  }
  v128.store(blockProducts, inline.always(totals(a0, a1)));
  v128.store(blockProducts, inline.always(totals(b0, b1)), 16);
  v128.store(blockProducts, inline.always(totals(c0, c1)), 32);
  v128.store(blockProducts, inline.always(totals(d0, d1)), 48);
}

/** The sum of each of two pairs, as a pair. */
function totals(one: v128, other: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(one, other, 0, 2), v128.shuffle<f64>(one, other, 1, 3));
}
