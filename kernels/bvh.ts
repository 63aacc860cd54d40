// The hierarchy of shared/mesh/bvh.ts. It is sorted in items of 16 bytes: the centre of an element, and its number.
import { BOX_BYTES, cornerOf, emptyBox, toFloats, widenBox } from './boxes';
import { int } from './memory';

const LEAF_SIZE = 8;
/** A sample of this many centres shows well enough where to split. */
const SPLIT_SAMPLE = 24;

const extremes = memory.data(32, 16);

function meanOf(a: usize, b: usize, c: usize): v128 {
  return f64x2.div(f64x2.add(f64x2.add(v128.load(a), v128.load(b)), v128.load(c)), f64x2.splat(3));
}

/** Floats suffice to sort by, once they are measured from a point of the mesh. */
export function placeCentres(
  positions: usize,
  triangles: usize,
  corners: i32,
  items: usize,
  from: i32,
  to: i32,
): void {
  for (let element = from; element < to; element++) {
    const a = inline.always(cornerOf(positions, triangles, corners, element, 0));
    const b = inline.always(cornerOf(positions, triangles, corners, element, 1));
    const c = inline.always(cornerOf(positions, triangles, corners, element, 2));
    const centre = inline.always(toFloats(meanOf(a, b, c), meanOf(a + 8, b + 8, c + 8), positions));
    v128.store(items + 16 * element, i32x4.replace_lane(centre, 3, element));
  }
}

/** Partitions some items across the longest side of their box. Returns how many come first. */
function split(start: usize, count: i32): i32 {
  const end = start + 16 * count;
  let lows = f32x4.splat(Infinity);
  let highs = f32x4.splat(-Infinity);
  for (let at = start, stride = 16 * ((count + SPLIT_SAMPLE - 1) / SPLIT_SAMPLE); at < end; at += stride) {
    // Read as a float, the element's number would be denormal, which is slow.
    const centre = i32x4.replace_lane(v128.load(at), 3, 0);
    lows = f32x4.pmin(lows, centre);
    highs = f32x4.pmax(highs, centre);
  }
  v128.store(extremes, lows);
  v128.store(extremes, highs, 16);
  let axis: usize = 0;
  let widest = -1.0;
  let plane = 0.0;
  for (let c: usize = 0; c < 12; c += 4) {
    const low = <f64>load<f32>(extremes + c);
    const high = <f64>load<f32>(extremes + c, 16);
    if (high - low <= widest) continue;
    axis = c;
    widest = high - low;
    plane = (low + high) / 2;
  }

  let i = start;
  for (let j = end - 16; ; i += 16, j -= 16) {
    while (i <= j && <f64>load<f32>(i + axis) < plane) i += 16;
    while (i <= j && !(<f64>load<f32>(j + axis) < plane)) j -= 16;
    if (i > j) break;
    const item = v128.load(i);
    v128.store(i, v128.load(j));
    v128.store(j, item);
  }
  return i > start && i < end ? (<i32>(i - start)) >> 4 : count >> 1;
}

/**
 * Every node starts as a leaf. Children are appended, so they follow their parent and each other. Returns how many
 * nodes there are then.
 */
export function splitNodes(items: usize, nodes: usize, count: i32, from: i32, to: i32): i32 {
  for (let node = from; node < to; node++) {
    const start = int(nodes, 2 * node);
    const size = int(nodes, 2 * node + 1);
    if (size <= LEAF_SIZE) continue;
    const before = split(items + 16 * start, size);
    store<i32>(nodes + 8 * node, count);
    store<i32>(nodes + 8 * node, 0, 4);
    v128.store(nodes + 8 * count, i32x4(start, before, start + before, size - before));
    count += 2;
  }
  return count;
}

export function listElements(items: usize, elements: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) store<i32>(elements + 4 * i, int(items, 4 * i + 3));
}

/** Counts the nodes back from `last`, since children come first. */
export function fitBoxes(
  positions: usize,
  triangles: usize,
  corners: i32,
  nodes: usize,
  elements: usize,
  boxes: usize,
  last: i32,
  from: i32,
  to: i32,
): void {
  for (let node = last - from; node > last - to; node--) {
    const first = int(nodes, 2 * node);
    const size = int(nodes, 2 * node + 1);
    const box = boxes + BOX_BYTES * node;
    emptyBox(box);
    for (let k = 0; k < 2 && size === 0; k++) {
      const child = boxes + BOX_BYTES * (first + k);
      widenBox(box, child, child, child + 24);
    }
    for (let i = first; i < first + size; i++) {
      const element = int(elements, i);
      const a = inline.always(cornerOf(positions, triangles, corners, element, 0));
      const b = inline.always(cornerOf(positions, triangles, corners, element, 1));
      const c = inline.always(cornerOf(positions, triangles, corners, element, 2));
      inline.always(widenBox(box, a, b, c));
    }
  }
}
