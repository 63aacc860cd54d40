// The connectivity of a mesh. shared/mesh/halfedges.ts says what twins and fans are.
import { BOUNDARY, nextHalfedge, previousHalfedge } from './editable-mesh';
import { Ints } from './heap';

const NON_MANIFOLD = -2;

function enlist(twins: Ints, lists: Ints, h: i32, lower: i32): void {
  twins[h] = lists[lower];
  lists[lower] = h + 1;
}

/**
 * Lists the half-edges of some triangles by their lower vertex. The lists count from 1 and end with 0. Until its twin
 * is known, each half-edge has the next of its list in that place.
 */
export function listHalfedges(triangles: Ints, twins: Ints, lists: Ints, from: i32, to: i32): void {
  for (let first = 3 * from; first < 3 * to; first += 3) {
    const a = triangles[first];
    const b = triangles[first + 1];
    const c = triangles[first + 2];
    inline.always(enlist(twins, lists, first, min(a, b)));
    inline.always(enlist(twins, lists, first + 1, min(b, c)));
    inline.always(enlist(twins, lists, first + 2, min(c, a)));
  }
}

/**
 * Pairs the half-edges in the lists of some vertices, where equal upper vertices mark the same edge. For each upper vertex,
 * `seen` has one more than the lower one that last met it, and the first half-edge between them. Returns whether all are regular.
 */
export function pairLists(triangles: Ints, twins: Ints, lists: Ints, seen: Ints, from: i32, to: i32): bool {
  let faults = 0;
  for (let lower = from; lower < to; lower++) {
    for (let h = lists[lower] - 1, next = 0; h >= 0; h = next - 1) {
      next = twins[h];
      const upper = lower ^ triangles[h] ^ triangles[inline.always(nextHalfedge(h))];
      const first = seen[2 * upper + 1];
      faults |= <i32>(upper === lower);
      if (seen[2 * upper] !== lower + 1) {
        seen[2 * upper] = lower + 1;
        seen[2 * upper + 1] = h;
        twins[h] = BOUNDARY;
      } else if (twins[first] === BOUNDARY) {
        twins[first] = h;
        twins[h] = first;
        faults |= <i32>(triangles[h] === triangles[first]);
        faults |= <i32>(
          (triangles[inline.always(previousHalfedge(h))] ===
            triangles[inline.always(previousHalfedge(first))])
        );
      } else {
        if (twins[first] >= 0) twins[twins[first]] = NON_MANIFOLD;
        twins[first] = twins[h] = NON_MANIFOLD;
        faults = 1;
      }
    }
  }
  return faults === 0;
}

/** Lets some half-edges begin the fans of their tails: the first of each, or else the last that is on a boundary. */
export function beginFans(triangles: Ints, twins: Ints, leaving: Ints, from: i32, to: i32): void {
  for (let h = from; h < to; h++) {
    const known = leaving[triangles[h]];
    leaving[triangles[h]] = select(h, known, (<i32>(known < 0)) | (<i32>(twins[h] === BOUNDARY)));
  }
}

/** The corners in the fans of some vertices, each of which is in a triangle. */
export function countFanCorners(twins: Ints, leaving: Ints, from: i32, to: i32): i32 {
  let corners = 0;
  for (let vertex = from; vertex < to; vertex++) {
    const start = leaving[vertex];
    let h = start;
    do corners++;
    while ((h = twins[inline.always(previousHalfedge(h))]) >= 0 && h !== start);
  }
  return corners;
}

/**
 * Follows the order in which some triangles meet the vertices. `tally` has how many were met so far, or −1 once a new one
 * was not the next; and how many triangles had only new ones, of which each piece has one at least.
 */
export function meetVertices(triangles: Ints, tally: Ints, from: i32, to: i32): void {
  let met = tally[0];
  let starts = tally[1];
  for (let first = 3 * from; first < 3 * to && met >= 0; first += 3) {
    starts += <i32>(min(triangles[first], min(triangles[first + 1], triangles[first + 2])) >= met);
    for (let h = first; h < first + 3; h++)
      met = select(-1, met + <i32>(triangles[h] === met), triangles[h] > met);
  }
  tally[0] = met;
  tally[1] = starts;
}

/** With path halving. Each vertex has how far below it its parent is, so that zeros are sets of one. */
function rootOf(drops: Ints, vertex: i32): i32 {
  while (drops[vertex] !== 0) vertex -= drops[vertex] += drops[vertex - drops[vertex]];
  return vertex;
}

/** Unites the corners of each of some triangles, and returns how many fewer sets that leaves. */
export function uniteCorners(triangles: Ints, drops: Ints, from: i32, to: i32): i32 {
  let unions = 0;
  for (let h = 3 * from; h < 3 * to; h += 3) {
    let root = inline.always(rootOf(drops, triangles[h]));
    for (let k = 1; k < 3; k++) {
      const other = inline.always(rootOf(drops, triangles[h + k]));
      drops[max(root, other)] = abs(root - other);
      unions += <i32>(root !== other);
      root = min(root, other);
    }
  }
  return unions;
}
