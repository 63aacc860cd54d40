// The facets of a text STL file, for as long as they are written in the usual way. Anything else is left to the reader in
// shared/formats/stl/text.ts, which would read these facets to the same numbers.
import { Bytes, Doubles, Ints } from './heap';

const SPACE = 32;
const TAB = 9;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;

/** The powers of ten that doubles hold exactly. */
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
]);

// Each reader takes an address and returns the one after what it has read, or FAILED, which the next passes on: the
// bytes there are zeros. The text ends with zeros too, and they are neither blanks nor part of a word.
const FAILED = memory.data(32, 16);

function byteAt(at: usize): i32 {
  return load<u8>(at);
}

/** The first byte from `at` on that is no blank, tab or line break. Sixteen are tried at a time. */
function pastBlanks(at: usize): usize {
  let others: i32;
  while (
    (others = i8x16.bitmask(i8x16.ge_u(i8x16.sub(v128.load(at), i8x16.splat(1)), i8x16.splat(<i8>SPACE)))) ===
    0
  )
    at += 16;
  return at + ctz(others);
}

function endsWord(at: usize): bool {
  return <u32>(byteAt(at) - 1) < <u32>SPACE;
}

/** A word of up to eight letters in any case. `keyword` is in lower case. */
function pastKeyword(at: usize, keyword: string, length: i32): usize {
  at = inline.always(pastBlanks(at));
  const letters = v128.or(i16x8.extend_low_i8x16_u(v128.load(at)), i16x8.splat(32));
  const same = i16x8.bitmask(i16x8.eq(letters, v128.load(changetype<usize>(keyword))));
  return ctz(~same) >= length && inline.always(endsWord(at + length)) ? at + length : FAILED;
}

/** A short word that starts as a number does. */
function pastNumber(at: usize): usize {
  at = inline.always(pastBlanks(at));
  const lead = byteAt(at);
  if (<u32>(lead - ZERO) > 9 && lead !== MINUS && lead !== PLUS) return FAILED;
  const ends = i8x16.bitmask(i8x16.le_u(v128.load(at), i8x16.splat(<i8>SPACE)));
  const later = i8x16.bitmask(i8x16.le_u(v128.load(at, 16), i8x16.splat(<i8>SPACE)));
  return (ends | later) !== 0 ? at + ctz(ends | (later << 16)) : FAILED;
}

/**
 * Writes the next number of this line to `out`, if its digits and its power of ten are both exact, so that one product or
 * quotient is correctly rounded (Clinger 1990).
 */
function pastCoordinate(at: usize, out: usize): usize {
  while (byteAt(at) === SPACE || byteAt(at) === TAB) at++;
  const lead = byteAt(at);
  const first = at + <i32>((lead === MINUS) | (lead === PLUS));
  let digits: u64 = 0;
  let digit = 0;
  for (at = first; <u32>(digit = byteAt(at) - ZERO) < 10; at++) digits = 10 * digits + digit;
  if (at === first) return FAILED;
  let power = 0;
  if (byteAt(at) === POINT) {
    for (at++; <u32>(digit = byteAt(at) - ZERO) < 10; at++, power--) digits = 10 * digits + digit;
  }
  if (at - first > 19 || digits >> 53 !== 0) return FAILED;

  if ((byteAt(at) | 32) === LOWER_E) {
    const sign = byteAt(++at);
    const start = at + <i32>((sign === MINUS) | (sign === PLUS));
    let exponent = 0;
    for (at = start; <u32>(digit = byteAt(at) - ZERO) < 10; at++) exponent = 10 * exponent + digit;
    if (at === start || at - start > 3) return FAILED;
    power += select(-exponent, exponent, sign === MINUS);
  }
  if (abs(power) > 22 || !inline.always(endsWord(at))) return FAILED;
  const scale = load<f64>(POWERS_OF_TEN + 8 * abs(power));
  const size = power < 0 ? <f64>(<i64>digits) / scale : <f64>(<i64>digits) * scale;
  store<f64>(out, select(-size, size, lead === MINUS));
  return at;
}

/**
 * Reads facets from the start of `text` into `corners`, nine numbers each, until one is unusual, cut short or has sizes that do not add up
 * to less than `bound`, or until there is no room. `tally` gets the counts of facets and of bytes.
 */
export function scanFacets(text: Bytes, bound: f64, corners: Doubles, tally: Ints): void {
  let end = changetype<usize>(text);
  let count = 0;
  for (; 9 * count < corners.length; count++) {
    let at = pastKeyword(pastKeyword(end, 'facet', 5), 'normal', 6);
    at = pastNumber(pastNumber(pastNumber(at)));
    at = pastKeyword(pastKeyword(at, 'outer', 5), 'loop', 4);
    let size = 0.0;
    for (let k = 9 * count; k < 9 * count + 9; k++) {
      if (k % 3 === 0) at = pastKeyword(at, 'vertex', 6);
      at = pastCoordinate(at, changetype<usize>(corners) + 8 * k);
      size += abs(corners[k]);
    }
    at = pastKeyword(pastKeyword(at, 'endloop', 7), 'endfacet', 8);
    if (at === FAILED || !(size < bound)) break;
    end = at;
  }
  tally[0] = count;
  tally[1] = <i32>(end - changetype<usize>(text));
}
