import { double, int, plus2 } from './memory';

// A basis is a record of integers, which `putBases` in shared/fit/surface/basis.ts writes.

export function widthOf(basis: usize): i32 {
  return int(basis, 0);
}

export function spansOf(basis: usize): i32 {
  return int(basis, 1);
}

export function countOf(basis: usize): i32 {
  return int(basis, 2);
}

export function isPeriodic(basis: usize): bool {
  return int(basis, 3) !== 0;
}

/** Rows of the net are summed four points at a time, so bases are padded with zeros to whole fours. */
export function padded(width: i32): i32 {
  return (width + 3) & ~3;
}

/** Room for the pairs of a padded basis of the highest degree. */
export const BASIS_BYTES = 12 * 16;

/** The span that holds t, which is in [0, 1]. */
export function spanAt(basis: usize, t: f64): i32 {
  const spans = spansOf(basis);
  let span = int(int(basis, 5), <i32>(t * (8 * spans)));
  while (double(int(basis, 4), span + 1) <= t && span < spans - 1) span++;
  return span;
}

/** How far t lies past the middle of a span. The span's polynomials are in that. */
export function offsetIn(basis: usize, span: i32, t: f64): f64 {
  return t - double(int(basis, 6), span);
}

/** The address of a span's polynomials. */
export function powersOf(basis: usize, span: i32): usize {
  return int(basis, 7) + 16 * span * padded(widthOf(basis)) * widthOf(basis);
}

/** Writes the value and the slope, as a pair, of each basis function that is not zero at t. Returns the span. */
export function basisAt(basis: usize, t: f64, out: usize): i32 {
  const width = widthOf(basis);
  const span = inline.always(spanAt(basis, t));
  const x = f64x2.splat(inline.always(offsetIn(basis, span, t)));
  for (let j = 0; j < width; j += 4, out += 64) {
    let powers = inline.always(powersOf(basis, span)) + 16 * j;
    let a = v128.load(powers);
    let b = v128.load(powers, 16);
    let c = v128.load(powers, 32);
    let d = v128.load(powers, 48);
    for (let k = 1; k < width; k++) {
      powers += 16 * padded(width);
      a = plus2(v128.load(powers), a, x);
      b = plus2(v128.load(powers, 16), b, x);
      c = plus2(v128.load(powers, 32), c, x);
      d = plus2(v128.load(powers, 48), d, x);
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
  return span;
}
