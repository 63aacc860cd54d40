// The bulk of an OBJ file, for shared/formats/obj/write.ts. Each function writes whole lines, and returns their length.
import { Bytes, Doubles, Ints } from './heap';

const LINE_FEED = 10;
const SPACE = 32;
const MINUS = 45;
const POINT = 46;
const SLASH = 47;
const ZERO = 48;
const LOWER_F = 102;

/** So many digits of a number, from `at` on. Returns their end. */
function putDigits(text: Bytes, at: i32, number: u32, count: i32): i32 {
  for (let place = at + count - 1; place >= at; place--, number /= 10)
    text[place] = <u8>(ZERO + (number % 10));
  return at + count;
}

function putWhole(text: Bytes, at: i32, number: u32): i32 {
  let count = 1;
  for (let rest = number; rest >= 10; rest /= 10) count++;
  return putDigits(text, at, number, count);
}

/** So many rows of `width` numbers of a modest size, each row after the `keyword`, with eight decimals and never as −0. */
export function writeFixedRows(keyword: Bytes, count: i32, width: i32, values: Doubles, text: Bytes): i32 {
  let at = 0;
  for (let row = 0; row < count; row++) {
    for (let k = 0; k < keyword.length; k++) text[at++] = keyword[k];
    for (let k = width * row; k < width * (row + 1); k++) {
      const units = <u64>(abs(values[k]) * 1e8 + 0.5);
      text[at++] = <u8>SPACE;
      if (values[k] < 0 && units > 0) text[at++] = <u8>MINUS;
      at = putWhole(text, at, <u32>(units / 100_000_000));
      text[at++] = <u8>POINT;
      at = putDigits(text, at, <u32>(units % 100_000_000), 8);
    }
    text[at++] = <u8>LINE_FEED;
  }
  return at;
}

/**
 * So many triangles. A corner has the number of its position, counted from `v`, and that of its vertex, counted from `vt`
 * for the texture and from `vn` for the normal. Where one of those two is 0, the mesh has none.
 */
export function writeCorners(
  count: i32,
  positions: Ints,
  vertices: Ints,
  v: i32,
  vt: i32,
  vn: i32,
  text: Bytes,
): i32 {
  let at = 0;
  for (let first = 0; first < 3 * count; first += 3) {
    text[at++] = <u8>LOWER_F;
    for (let corner = first; corner < first + 3; corner++) {
      text[at++] = <u8>SPACE;
      at = putWhole(text, at, v + positions[corner]);
      if (vn === 0) continue;
      text[at++] = <u8>SLASH;
      if (vt > 0) at = putWhole(text, at, vt + vertices[corner]);
      text[at++] = <u8>SLASH;
      at = putWhole(text, at, vn + vertices[corner]);
    }
    text[at++] = <u8>LINE_FEED;
  }
  return at;
}
