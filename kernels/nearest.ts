// The nearest elements of a mesh to many targets. shared/mesh/clusters.ts and shared/fit/verify/candidates.ts
// document the arrays.
import { BOX_BYTES, cornerOf, emptyBox, squaredToBox, squaredToSpan, widenBox } from './boxes';
import { Ints } from './heap';
import { double, high, int, low, setDouble } from './memory';

export function hashOfCube(point: usize, origin: usize, perSide: f64): u32 {
  const scale = f64x2.splat(perSide);
  // Adding 1.5 × 2⁵² leaves the nearest whole number in the low bits.
  const rounder = f64x2.splat(6755399441055744);
  const xy = f64x2.add(f64x2.mul(f64x2.sub(v128.load(point), v128.load(origin)), scale), rounder);
  const yz = f64x2.add(f64x2.mul(f64x2.sub(v128.load(point, 8), v128.load(origin, 8)), scale), rounder);
  return (
    <u32>i32x4.extract_lane(xy, 0) * 0x9e3779b1 +
    <u32>i32x4.extract_lane(xy, 2) * 0x85ebca6b +
    <u32>i32x4.extract_lane(yz, 2) * 0xc2b2ae35
  );
}

/**
 * Adds each element to the open cluster of the cube that its first corner lies in. The hash `table` holds those clusters,
 * counted from 1, and `cubes` the hash and the size of each. `tally` counts the clusters, which ends at one more than
 * there is `room` for, and then those that were closed when full. `owners` gets the cluster of each element.
 */
export function gatherClusters(
  positions: usize,
  triangles: usize,
  corners: i32,
  side: f64,
  fullSize: i32,
  table: usize,
  bits: i32,
  cubes: usize,
  room: i32,
  tally: usize,
  owners: usize,
  spans: usize,
  from: i32,
  to: i32,
): void {
  const perSide = 1 / side;
  let count = int(tally, 0);
  for (let element = from; element < to && count <= room; element++) {
    const a = inline.always(cornerOf(positions, triangles, corners, element, 0));
    const b = inline.always(cornerOf(positions, triangles, corners, element, 1));
    const c = inline.always(cornerOf(positions, triangles, corners, element, 2));
    const hash = inline.always(hashOfCube(a, positions, perSide));
    let slot = hash >>> (32 - bits);
    while (int(table, slot) > 0 && load<u32>(cubes + 8 * (int(table, slot) - 1)) !== hash)
      slot = (slot + 1) & ((1 << bits) - 1);
    let cluster = int(table, slot) - 1;
    if (cluster < 0 || int(cubes, 2 * cluster + 1) === fullSize) {
      if (cluster >= 0) store<i32>(tally, int(tally, 1) + 1, 4);
      cluster = count++;
      if (count > room) break;
      store<i32>(table + 4 * slot, count);
      store<u64>(cubes + 8 * cluster, hash);
      emptyBox(spans + BOX_BYTES * cluster);
    }
    store<i32>(cubes + 8 * cluster, int(cubes, 2 * cluster + 1) + 1, 4);
    store<i32>(owners + 4 * element, cluster);
    inline.always(widenBox(spans + BOX_BYTES * cluster, a, b, c));
  }
  store<i32>(tally, count);
}

/** Sorts the elements by their `owners`, given the sizes of so many clusters in `cubes`. */
export function listMembers(cubes: Ints, count: i32, owners: Ints, starts: Ints, members: Ints): void {
  // Each start is first the cluster's end, and is counted down as that is filled.
  for (let cluster = 0, end = 0; cluster < count; cluster++) starts[cluster] = end += cubes[2 * cluster + 1];
  starts[count] = owners.length;
  for (let element = 0; element < owners.length; element++) members[--starts[owners[element]]] = element;
}

function toUnit(t: f64): f64 {
  return t > 0 ? (t < 1 ? t : 1) : 0;
}

function dot(xy: v128, z: f64, otherXy: v128, otherZ: f64): f64 {
  const products = f64x2.mul(xy, otherXy);
  return low(products) + high(products) + z * otherZ;
}

/** The s and t of the last `squaredToTriangle`. */
export const footShares = memory.data(16, 16);

/** As `footOnTriangle` in shared/mesh/nearest.ts. */
export function squaredToTriangle(a: usize, b: usize, c: usize, target: usize): f64 {
  const toB = f64x2.sub(v128.load(b), v128.load(a));
  const toC = f64x2.sub(v128.load(c), v128.load(a));
  const toTarget = f64x2.sub(v128.load(target), v128.load(a));
  const toBz = double(b, 2) - double(a, 2);
  const toCz = double(c, 2) - double(a, 2);
  const toTargetZ = double(target, 2) - double(a, 2);
  const bb = inline.always(dot(toB, toBz, toB, toBz));
  const bc = inline.always(dot(toB, toBz, toC, toCz));
  const cc = inline.always(dot(toC, toCz, toC, toCz));
  const bt = inline.always(dot(toB, toBz, toTarget, toTargetZ));
  const ct = inline.always(dot(toC, toCz, toTarget, toTargetZ));
  const determinant = bb * cc - bc * bc;
  let s = (cc * bt - bc * ct) / determinant;
  let t = (bb * ct - bc * bt) / determinant;
  if (!(determinant > 1e-12 * bb * cc && s >= 0 && t >= 0 && s + t <= 1)) {
    const onAB = inline.always(toUnit(bt / bb));
    const onAC = inline.always(toUnit(ct / cc));
    t = inline.always(toUnit((ct - bt + bb - bc) / (bb - 2 * bc + cc)));
    s = 1 - t;
    const costAB = onAB * (onAB * bb - 2 * bt);
    const costAC = onAC * (onAC * cc - 2 * ct);
    if (min(costAB, costAC) < s * (s * bb + 2 * t * bc - 2 * bt) + t * (t * cc - 2 * ct)) {
      s = costAB < costAC ? onAB : 0;
      t = costAB < costAC ? 0 : onAC;
    }
  }
  v128.store(footShares, f64x2(s, t));
  const gap = f64x2.sub(toTarget, f64x2.add(f64x2.mul(f64x2.splat(s), toB), f64x2.mul(f64x2.splat(t), toC)));
  const gapZ = toTargetZ - (s * toBz + t * toCz);
  return inline.always(dot(gap, gapZ, gap, gapZ));
}

/** To an element, or only to its box, which is the same for a point. */
function squaredToElement(
  positions: usize,
  triangles: usize,
  corners: i32,
  element: i32,
  target: usize,
  exact: bool,
): f64 {
  const a = inline.always(cornerOf(positions, triangles, corners, element, 0));
  const b = inline.always(cornerOf(positions, triangles, corners, element, 1));
  const c = inline.always(cornerOf(positions, triangles, corners, element, 2));
  return exact && corners === 3
    ? squaredToTriangle(a, b, c, target)
    : inline.always(squaredToSpan(a, b, c, target));
}

/** Puts a node on the stack, with the squared distance to its box. */
export function push(top: usize, node: i32, squared: f64): usize {
  store<f64>(top, squared);
  store<i32>(top, node, 8);
  return top + 16;
}

/** The nearer child is on top. */
export function pushChildren(top: usize, boxes: usize, first: i32, target: usize): usize {
  const left = inline.always(squaredToBox(boxes + BOX_BYTES * first, target));
  const right = inline.always(squaredToBox(boxes + BOX_BYTES * (first + 1), target));
  const isLeft = left < right;
  top = push(top, first + <i32>isLeft, isLeft ? right : left);
  return push(top, first + <i32>!isLeft, isLeft ? left : right);
}

/** Branch and bound over a hierarchy of clusters. Each search starts from the answer before it. */
export function findNearest(
  positions: usize,
  triangles: usize,
  corners: i32,
  starts: usize,
  members: usize,
  spans: usize,
  nodes: usize,
  elements: usize,
  boxes: usize,
  stack: usize,
  enough: f64,
  targets: usize,
  found: usize,
  distances: usize,
  from: i32,
  to: i32,
): void {
  const near = enough * enough;
  let best = from > 0 ? int(found, from - 1) : 0;
  for (let k = from; k < to; k++) {
    const target = targets + 24 * k;
    let least = squaredToElement(positions, triangles, corners, best, target, true);
    for (let top = push(stack, 0, 0); top > stack && least > near;) {
      top -= 16;
      if (!(load<f64>(top) < least)) continue;
      const first = int(nodes, 2 * int(top, 2));
      const size = int(nodes, 2 * int(top, 2) + 1);
      if (size === 0) top = pushChildren(top, boxes, first, target);
      // The clusters of a leaf are sorted on the stack, so that the nearest is opened first.
      const bottom = top;
      for (let i = first; i < first + size; i++) {
        const cluster = int(elements, i);
        const squared = inline.always(squaredToBox(spans + BOX_BYTES * cluster, target));
        if (!(squared < least)) continue;
        let at = top;
        for (top += 16; at > bottom && load<f64>(at - 16) < squared; at -= 16)
          v128.store(at, v128.load(at - 16));
        push(at, cluster, squared);
      }
      for (; top > bottom; top -= 16) {
        if (!(load<f64>(top - 16) < least && least > near)) continue;
        // The elements lie all over memory. With no branch on what is read, the processor fetches many at once.
        let end = top;
        for (let i = int(starts, int(top - 16, 2)), last = int(starts, int(top - 16, 2) + 1); i < last; i++) {
          const squared = inline.always(
            squaredToElement(positions, triangles, corners, int(members, i), target, false),
          );
          push(end, int(members, i), squared);
          end += 16 * <i32>(squared < least);
        }
        while (end > top && least > near) {
          let nearest = top;
          for (let at = top + 16; at < end; at += 16)
            nearest = load<f64>(at) < load<f64>(nearest) ? at : nearest;
          if (!(load<f64>(nearest) < least)) break;
          const element = int(nearest, 2);
          v128.store(nearest, v128.load((end -= 16)));
          const squared = squaredToElement(positions, triangles, corners, element, target, true);
          if (!(squared < least)) continue;
          least = squared;
          best = element;
        }
      }
    }
    store<i32>(found + 4 * k, best);
    setDouble(distances, k, sqrt(least));
  }
}

/** How many triangles reach into each of some balls, given as a centre and a radius. A count stops once it is over its `most`. */
export function countInBalls(
  positions: usize,
  triangles: usize,
  nodes: usize,
  elements: usize,
  boxes: usize,
  stack: usize,
  balls: usize,
  most: usize,
  counts: usize,
  from: i32,
  to: i32,
): void {
  for (let k = from; k < to; k++) {
    const centre = balls + 32 * k;
    const squared = double(centre, 3) * double(centre, 3);
    let count = 0;
    for (let top = push(stack, 0, 0); top > stack && count <= int(most, k);) {
      top -= 16;
      if (!(load<f64>(top) < squared)) continue;
      const first = int(nodes, 2 * int(top, 2));
      const size = int(nodes, 2 * int(top, 2) + 1);
      if (size === 0) top = pushChildren(top, boxes, first, centre);
      for (let i = first; i < first + size; i++)
        count += <i32>(squaredToElement(positions, triangles, 3, int(elements, i), centre, true) < squared);
    }
    store<i32>(counts + 4 * k, count);
  }
}

/** Five doubles: its owner, its triangle, its distance, and the s and t of its foot. */
const CANDIDATE_BYTES = 40;

/** Adds the last foot to those from `start` to `end`, unless its owner has a nearer one. Returns their new end. */
function propose(start: usize, end: usize, owner: i32, element: i32, distance: f64): usize {
  let at = start;
  while (at < end && double(at, 0) !== owner) at += CANDIDATE_BYTES;
  if (at < end && double(at, 2) <= distance) return end;
  v128.store(at, f64x2(owner, element));
  setDouble(at, 2, distance);
  v128.store(at, v128.load(footShares), 24);
  return at < end ? end : end + CANDIDATE_BYTES;
}

/**
 * For each target, the nearest triangle of each owner that is within `margin` of the nearest of all. It stops when it
 * has found `enough`, and returns the target that is next. `ends` counts the candidates up to each target.
 */
export function findCandidates(
  positions: usize,
  triangles: usize,
  nodes: usize,
  elements: usize,
  boxes: usize,
  owners: usize,
  margin: f64,
  stack: usize,
  targets: usize,
  enough: i32,
  found: usize,
  ends: usize,
  from: i32,
  to: i32,
): i32 {
  let k = from;
  for (let start = found, best = 0; k < to && start < found + CANDIDATE_BYTES * enough; k++) {
    const target = targets + 24 * k;
    let least = sqrt(squaredToElement(positions, triangles, 3, best, target, true));
    let end = propose(start, start, int(owners, best), best, least);
    for (let top = push(stack, 0, 0); top > stack;) {
      top -= 16;
      if (!(load<f64>(top) < (least + margin) * (least + margin))) continue;
      const first = int(nodes, 2 * int(top, 2));
      const size = int(nodes, 2 * int(top, 2) + 1);
      if (size === 0) top = pushChildren(top, boxes, first, target);
      for (let i = first; i < first + size; i++) {
        const element = int(elements, i);
        const bound = inline.always(squaredToElement(positions, triangles, 3, element, target, false));
        if (bound > (least + margin) * (least + margin)) continue;
        const distance = sqrt(squaredToElement(positions, triangles, 3, element, target, true));
        if (distance > least + margin) continue;
        end = propose(start, end, int(owners, element), element, distance);
        if (!(distance < least)) continue;
        least = distance;
        best = element;
      }
    }
    for (let at = start; at < end; at += CANDIDATE_BYTES) {
      if (double(at, 2) > least + margin) continue;
      if (at > start) memory.copy(start, at, CANDIDATE_BYTES);
      start += CANDIDATE_BYTES;
    }
    store<i32>(ends + 4 * k, <i32>(start - found) / CANDIDATE_BYTES);
  }
  return k;
}
