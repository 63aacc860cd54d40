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

/** Horner's rule written out, since nearly every basis is cubic. */
function cubicAt(powers: usize, x: v128): v128 {
  const linear = plus2(v128.load(powers, 64), v128.load(powers), x);
  return plus2(v128.load(powers, 192), plus2(v128.load(powers, 128), linear, x), x);
}

/** Writes the value and the slope, as a pair, of each basis function that is not zero at t. Returns the span. */
export function basisAt(basis: usize, t: f64, out: usize): i32 {
  const width = widthOf(basis);
  const spans = spansOf(basis);
  const breaks = <usize>int(basis, 4);
  let span = int(int(basis, 5), <i32>(t * 8 * spans));
  while (span < spans - 1 && double(breaks, span + 1) <= t) span++;
  const x = f64x2.splat(t - double(breaks, span));
  let powers = <usize>(int(basis, 6) + 16 * span * padded(width) * width);
  if (width === 4) {
    v128.store(out, inline.always(cubicAt(powers, x)));
    v128.store(out, inline.always(cubicAt(powers + 16, x)), 16);
    v128.store(out, inline.always(cubicAt(powers + 32, x)), 32);
    v128.store(out, inline.always(cubicAt(powers + 48, x)), 48);
    return span;
  }
  for (let j = 0; j < width; j += 4, out += 64) {
    let a = v128.load(powers);
    let b = v128.load(powers, 16);
    let c = v128.load(powers, 32);
    let d = v128.load(powers, 48);
    powers += 64;
    for (let k = 1; k < width; k++, powers += 64) {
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
