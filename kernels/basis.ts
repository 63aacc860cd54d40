import { double, int, plus2 } from './memory';

// An axis is a record of integers, which `putAxis` in shared/fit/axis.ts writes.

export function widthOf(axis: usize): i32 {
  return int(axis, 0);
}

export function piecesOf(axis: usize): i32 {
  return int(axis, 1);
}

export function countOf(axis: usize): i32 {
  return int(axis, 2);
}

export function isPeriodic(axis: usize): bool {
  return int(axis, 3) !== 0;
}

/** Rows of the net are summed four points at a time, so bases are padded with zeros to whole fours. */
export function padded(width: i32): i32 {
  return (width + 3) & ~3;
}

/** Room for the pairs of a padded basis of the highest degree. */
export const BASIS_BYTES = 12 * 16;

/** Writes the value and the slope, as a pair, of each basis function that is not zero at t. Returns the piece. */
export function basisAt(axis: usize, t: f64, out: usize): i32 {
  const width = widthOf(axis);
  const pieces = piecesOf(axis);
  const breaks = <usize>int(axis, 4);
  let piece = int(int(axis, 5), <i32>(t * 8 * pieces));
  while (piece < pieces - 1 && double(breaks, piece + 1) <= t) piece++;
  const x = f64x2.splat(t - double(breaks, piece));
  let powers = <usize>(int(axis, 6) + 16 * piece * padded(width) * width);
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
  return piece;
}
