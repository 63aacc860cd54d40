// Passes over all the triangles of a mesh, for mesh.ts and rims.ts in shared/mesh, and for the judge.
import { Doubles, Ints } from './heap';
import { double, high, low, plus2 } from './memory';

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

/** Lists the vertices whose marks are not zero, and returns their number. */
export function listMarked(marks: Ints, found: Ints): i32 {
  let listed = 0;
  for (let vertex = 0; vertex < marks.length; vertex++) if (marks[vertex] !== 0) found[listed++] = vertex;
  return listed;
}

/** As `markRims`, but a neighbour cancels only between an edge that leaves the vertex and one that arrives. */
export function sumBalances(triangles: Ints, balances: Ints, from: i32, to: i32): void {
  for (let at = 3 * from; at < 3 * to; at += 3) {
    const a = triangles[at];
    const b = triangles[at + 1];
    const c = triangles[at + 2];
    const keyA = inline.always(scramble(a));
    const keyB = inline.always(scramble(b));
    const keyC = inline.always(scramble(c));
    balances[a] += keyB - keyC;
    balances[b] += keyC - keyA;
    balances[c] += keyA - keyB;
  }
}

/** Adds to so many `listed`, while there is room, the half-edges that have a balance at both ends. Returns the new count. */
export function listUnbalanced(
  triangles: Ints,
  balances: Ints,
  found: Ints,
  listed: i32,
  from: i32,
  to: i32,
): i32 {
  for (let at = 3 * from; at < 3 * to; at += 3) {
    // Any two corners include one of the first two.
    if ((balances[triangles[at]] | balances[triangles[at + 1]]) === 0) continue;
    for (let k = 0; k < 3 && listed < found.length; k++)
      if (balances[triangles[at + k]] && balances[triangles[at + ((k + 1) % 3)]]) found[listed++] = at + k;
  }
  return listed;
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

/**
 * Adds some triangles to the `sums`: their area, how many have none, and their shadows along `direction` where they face
 * it and where they do not. `swept` gets the first of those sums after each.
 */
export function sweepAreas(
  positions: usize,
  triangles: Ints,
  direction: Doubles,
  sums: Doubles,
  swept: Doubles,
  from: i32,
  to: i32,
): void {
  let total = sums[0];
  let degenerate = 0;
  let front = sums[2];
  let back = sums[3];
  for (let t = from; t < to; t++) {
    const a = positions + 24 * triangles[3 * t];
    const b = positions + 24 * triangles[3 * t + 1];
    const c = positions + 24 * triangles[3 * t + 2];
    const ux = double(b, 0) - double(a, 0);
    const uy = double(b, 1) - double(a, 1);
    const uz = double(b, 2) - double(a, 2);
    const vx = double(c, 0) - double(a, 0);
    const vy = double(c, 1) - double(a, 1);
    const vz = double(c, 2) - double(a, 2);
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const area = sqrt(x * x + y * y + z * z) / 2;
    swept[t - from] = total += area;
    degenerate += <i32>(area === 0);
    const shadow = (x * direction[0] + y * direction[1] + z * direction[2]) / 4;
    front += abs(shadow) + shadow;
    back += abs(shadow) - shadow;
  }
  sums[0] = total;
  sums[1] += degenerate;
  sums[2] = front;
  sums[3] = back;
}

/**
 * One point at random in each equal share of the area. Writes the triangle of each, and its (u, v) between the `uvs` of
 * the corners.
 */
export function spreadSamples(triangles: Ints, uvs: usize, swept: Doubles, found: Ints, places: usize): void {
  for (let k = 0, triangle = 0; k < found.length; k++) {
    const reached = (swept[swept.length - 1] * (k + randomAt(3 * k))) / found.length;
    while (swept[triangle] < reached) triangle++;
    const across = sqrt(randomAt(3 * k + 1));
    const along = randomAt(3 * k + 2);
    const a = v128.load(uvs + 16 * triangles[3 * triangle]);
    const toB = f64x2.sub(v128.load(uvs + 16 * triangles[3 * triangle + 1]), a);
    const toC = f64x2.sub(v128.load(uvs + 16 * triangles[3 * triangle + 2]), a);
    const place = plus2(plus2(a, toB, f64x2.splat(across * along)), toC, f64x2.splat(across * (1 - along)));
    v128.store(places + 16 * k, place);
    found[k] = triangle;
  }
}

/** The number at a place in the stream of `seededRandom(1)`, in shared/core/random.ts. */
function randomAt(place: u32): f64 {
  let bits: u32 = 1 + (place + 1) * 0x9e3779b9;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
  return <f64>(bits ^ (bits >> 16)) / 4294967296;
}
