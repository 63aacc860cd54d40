// Passes over all the triangles of a scan, for shared/fit/verify/scan-index.ts.
import { Ints } from './heap';
import { double, high, low } from './memory';

/** No two numbers give the same bits. */
function scramble(number: i32): i32 {
  const bits = <u32>(number + 1) * 0x9e3779b1;
  return (bits ^ (bits >>> 15)) * 0x85ebca6b;
}

/**
 * Around a vertex that is not on a rim, each neighbour comes up in two triangles, and so cancels in an exclusive or.
 * That needs no table of edges, and does not mind how the triangles are wound.
 */
export function markRims(triangles: Ints, marks: Ints, from: i32, to: i32): void {
  for (let at = 3 * from; at < 3 * to; at += 3) {
    const a = triangles[at];
    const b = triangles[at + 1];
    const c = triangles[at + 2];
    const keyA = inline.always(scramble(a));
    const keyB = inline.always(scramble(b));
    const keyC = inline.always(scramble(c));
    marks[a] ^= keyB ^ keyC;
    marks[b] ^= keyC ^ keyA;
    marks[c] ^= keyA ^ keyB;
  }
}

function squaredBetween(a: usize, b: usize): f64 {
  const xy = f64x2.sub(v128.load(a), v128.load(b));
  const z = double(a, 2) - double(b, 2);
  return low(xy) * low(xy) + high(xy) * high(xy) + z * z;
}

/** Adds to so many `listed` those whose centres may lie further than `reach` from their corners. Returns the new count. */
export function listLarge(
  positions: usize,
  triangles: Ints,
  reach: f64,
  found: Ints,
  listed: i32,
  from: i32,
  to: i32,
): i32 {
  for (let t = from; t < to; t++) {
    const a = positions + 24 * triangles[3 * t];
    const b = positions + 24 * triangles[3 * t + 1];
    const c = positions + 24 * triangles[3 * t + 2];
    if (inline.always(squaredBetween(a, b)) + inline.always(squaredBetween(a, c)) > 4.5 * reach * reach)
      found[listed++] = t;
  }
  return listed;
}
