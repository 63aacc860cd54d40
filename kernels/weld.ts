import { Bytes, Doubles, Ints } from './heap';

/** The two halves of a double as one word, which is the same for −0 as for 0. */
function fold(x: f64): u32 {
  const bits = reinterpret<u64>(x + 0);
  return <u32>(bits ^ (bits >> 32));
}

/** Mixes all the bits of a point: those of round or single-precision values end in many zeros. */
function hashOf(x: f64, y: f64, z: f64): u32 {
  let bits = fold(x) * 0x9e3779b1;
  bits = (bits ^ (bits >> 15) ^ fold(y)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 15) ^ fold(z)) * 0xc2b2ae35;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
  return bits ^ (bits >> 15);
}

/**
 * Writes the number of each of `count` keys to `numbers`. One that is not among the `known` points is added to them,
 * and their new count is returned. `slots` is a hash table with linear probing, whose length is a power of two. A free
 * slot has 0. A taken one has one more than its point's number in the low bits, and the point's hash in the bits above
 * the mask, so that a collision rarely costs a look at the point.
 */
export function numberPoints(
  count: i32,
  keys: Doubles,
  numbers: Ints,
  known: i32,
  points: Doubles,
  slots: Ints,
): i32 {
  const mask = slots.length - 1;
  for (let i = 0; i < count; i++) numbers[i] = hashOf(keys[3 * i], keys[3 * i + 1], keys[3 * i + 2]);
  // These reads only fetch the slots. With little else between them, their cache misses overlap.
  let fetched = 0;
  for (let i = 0; i < count; i++) fetched ^= slots[numbers[i] & mask];
  numbers[count] = fetched;

  for (let i = 0; i < count; i++) {
    const x = keys[3 * i];
    const y = keys[3 * i + 1];
    const z = keys[3 * i + 2];
    const tag = numbers[i] & ~mask;
    let slot = numbers[i] & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if ((slots[slot] & ~mask) !== tag) continue;
      const at = 3 * ((slots[slot] & mask) - 1);
      if (points[at] === x && points[at + 1] === y && points[at + 2] === z) break;
    }
    if (slots[slot] === 0) {
      // Adding zero turns −0 into 0.
      points[3 * known] = x + 0;
      points[3 * known + 1] = y + 0;
      points[3 * known + 2] = z + 0;
      slots[slot] = tag | ++known;
    }
    numbers[i] = (slots[slot] & mask) - 1;
  }
  return known;
}

/**
 * Turns `count` triangles of nine floats each, which start `stride` bytes apart, into keys, and writes the number of each
 * corner's key to `corners`. A triangle whose sizes do not add up to less than `bound` is left out. `tally` gets the
 * counts of keys and of corners.
 *
 * Most corners were met a moment ago. Those are found, without a branch, in the `recent` ones: a table of three floats and
 * a key's number for each hash, whose length is a power of two. One that has dropped out of it only gets a second key.
 */
export function unpackTriangles(
  count: i32,
  packed: Bytes,
  stride: i32,
  bound: f32,
  recent: Ints,
  keys: Doubles,
  corners: Ints,
  tally: Ints,
): void {
  // No usable float has all its bits set.
  memory.fill(changetype<usize>(recent), 255, 4 * recent.length);
  const shift = clz(recent.length / 4) + 1;
  let known = 0;
  let filled = 0;
  for (let t = 0, at = changetype<usize>(packed); t < count; t++, at += stride) {
    const sizes = f32x4.add(f32x4.abs(v128.load(at)), f32x4.abs(v128.load(at, 16)));
    const pairs = f32x4.add(sizes, v128.shuffle<f32>(sizes, sizes, 2, 3, 0, 1));
    if (!(f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1) + abs(load<f32>(at, 32)) < bound))
      continue;
    for (let corner = at; corner < at + 36; corner += 12) {
      const hash =
        (load<u32>(corner) ^ rotl(load<u32>(corner, 4), 11) ^ rotl(load<u32>(corner, 8), 22)) * 0x9e3779b1;
      const entry = changetype<usize>(recent) + 16 * (hash >> shift);
      const floats = v128.load(corner);
      const isNew = (i32x4.bitmask(i32x4.ne(floats, v128.load(entry))) & 7) !== 0;
      const key = select(known, load<i32>(entry, 12), isNew);
      v128.store(entry, i32x4.replace_lane(floats, 3, key));
      v128.store(changetype<usize>(keys) + 24 * known, f64x2.promote_low_f32x4(floats));
      keys[3 * known + 2] = load<f32>(corner, 8);
      known += <i32>isNew;
      corners[filled++] = key;
    }
  }
  tally[0] = known;
  tally[1] = filled;
}

/** Replaces each of `count` corners by its entry in `numbers`. */
export function renumberCorners(count: i32, corners: Ints, numbers: Ints): void {
  for (let at = 0; at < count; at++) corners[at] = numbers[corners[at]];
}
