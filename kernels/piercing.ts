// Where a mesh passes through itself. shared/mesh/intersection.ts documents the arrays.
import { BOX_BYTES, cornerOf, greatest, least, toFloats } from './boxes';
import { double, int, setDouble } from './memory';

/** A triangle, with all that is asked of it again and again. */
@unmanaged
class Facet {
  /** Its box, in floats. Rounding keeps the order of numbers, and so loses no overlap. */
  low: v128;
  high: v128;
  /** The addresses of its corners, with the first repeated. */
  corners: v128;
  /** Its unit normal, which is NaN where it has no area. */
  x: f64;
  y: f64;
  z: f64;
  doubledArea: f64;
}

const FACET_BYTES = 80;

function facetAt(facets: usize, i: i32): Facet {
  return changetype<Facet>(facets + FACET_BYTES * i);
}

function cornerAt(facet: Facet, k: i32): usize {
  return load<usize>(changetype<usize>(facet) + 4 * k, offsetof<Facet>('corners'));
}

/** In the order of the hierarchy's elements. */
export function placeFacets(
  positions: usize,
  triangles: usize,
  elements: usize,
  facets: usize,
  from: i32,
  to: i32,
): void {
  for (let i = from; i < to; i++) {
    const facet = facetAt(facets, i);
    const a = inline.always(cornerOf(positions, triangles, 3, int(elements, i), 0));
    const b = inline.always(cornerOf(positions, triangles, 3, int(elements, i), 1));
    const c = inline.always(cornerOf(positions, triangles, 3, int(elements, i), 2));
    facet.low = inline.always(toFloats(least(a, b, c), least(a + 8, b + 8, c + 8), positions));
    facet.high = inline.always(toFloats(greatest(a, b, c), greatest(a + 8, b + 8, c + 8), positions));
    facet.corners = i32x4(<i32>a, <i32>b, <i32>c, <i32>a);
    const x = turnAbout(a, b, c, 1, 2);
    const y = turnAbout(a, b, c, 2, 0);
    const z = turnAbout(a, b, c, 0, 1);
    const area = (facet.doubledArea = sqrt(x * x + y * y + z * z));
    facet.x = x / area;
    facet.y = y / area;
    facet.z = z / area;
  }
}

/** The component of (b − a) × (c − a) that is neither d nor e. */
function turnAbout(a: usize, b: usize, c: usize, d: i32, e: i32): f64 {
  return (
    (double(b, d) - double(a, d)) * (double(c, e) - double(a, e)) -
    (double(b, e) - double(a, e)) * (double(c, d) - double(a, d))
  );
}

/** NaN for a corner of the facet itself, and over one of no area. */
function heightOver(facet: Facet, point: usize): f64 {
  let corner: usize = 0;
  for (let k = 0; k < 3; k++) {
    corner = cornerAt(facet, k);
    if (
      i64x2.all_true(f64x2.eq(v128.load(corner), v128.load(point))) &&
      double(corner, 2) === double(point, 2)
    )
      return NaN;
  }
  return (
    facet.x * (double(point, 0) - double(corner, 0)) +
    facet.y * (double(point, 1) - double(corner, 1)) +
    facet.z * (double(point, 2) - double(corner, 2))
  );
}

function holds(facet: Facet, point: usize): bool {
  for (let k = 0; k < 3; k++) {
    const a = cornerAt(facet, k);
    const b = cornerAt(facet, k + 1);
    const inside =
      facet.x * turnAbout(a, b, point, 1, 2) +
      facet.y * turnAbout(a, b, point, 2, 0) +
      facet.z * turnAbout(a, b, point, 0, 1);
    if (inside < -1e-12 * facet.doubledArea) return false;
  }
  return true;
}

const heights = memory.data(4 * 8, 8);
const crossing = memory.data(3 * 8, 8);

/** Lists the sides of facet i that go through facet j. Returns the new end of the list. */
function pierce(facets: usize, elements: usize, i: i32, j: i32, out: usize): usize {
  const facet = facetAt(facets, i);
  const pierced = facetAt(facets, j);
  for (let k = 0; k < 3; k++) setDouble(heights, k, inline.always(heightOver(pierced, cornerAt(facet, k))));
  setDouble(heights, 3, double(heights, 0));
  for (let k = 0; k < 3; k++) {
    if (!(double(heights, k) * double(heights, k + 1) <= 0)) continue;
    // A side that lies in the plane differs from it by rounding.
    const drop = double(heights, k) - double(heights, k + 1);
    if (drop * drop <= 1e-12 * pierced.doubledArea) continue;
    const share = double(heights, k) / drop;
    const from = cornerAt(facet, k);
    const to = cornerAt(facet, k + 1);
    for (let c = 0; c < 3; c++)
      setDouble(crossing, c, double(from, c) + share * (double(to, c) - double(from, c)));
    if (!holds(pierced, crossing)) continue;
    setDouble(out, 0, 3 * int(elements, i) + k);
    setDouble(out, 1, share);
    setDouble(out, 2, int(elements, j));
    out += 24;
  }
  return out;
}

/** Most pairs are like this: neighbours that face within 60° of each other, and so lie side by side. */
function areSideBySide(one: Facet, other: Facet): bool {
  const own = one.corners;
  const same = v128.or(
    v128.or(i32x4.eq(own, other.corners), i32x4.eq(own, v128.shuffle<i32>(other.corners, own, 1, 2, 0, 1))),
    i32x4.eq(own, v128.shuffle<i32>(other.corners, own, 2, 0, 1, 2)),
  );
  return v128.any_true(same) && one.x * other.x + one.y * other.y + one.z * other.z > 0.5;
}

function floatsOverlap(facet: Facet, low: v128, high: v128): bool {
  return !v128.any_true(v128.or(f32x4.gt(facet.low, high), f32x4.gt(low, facet.high)));
}

function boxesOverlap(a: usize, b: usize): bool {
  const apart = v128.or(
    v128.or(f64x2.gt(v128.load(a), v128.load(b, 24)), f64x2.gt(v128.load(b), v128.load(a, 24))),
    v128.or(f64x2.gt(v128.load(a, 8), v128.load(b, 32)), f64x2.gt(v128.load(b, 8), v128.load(a, 32))),
  );
  return !v128.any_true(apart);
}

function push(top: usize, b: i32, a: i32): usize {
  store<i32>(top, b);
  store<i32>(top, a, 4);
  return top + 8;
}

/**
 * Descends the hierarchy against itself (Ericson, Real-Time Collision Detection, 6.3), for so many `steps`, or until
 * two leaves give piercings. Returns how many. `pending` holds the number of pairs of nodes that are left, and from its
 * third place on those pairs.
 */
export function findPiercings(
  positions: usize,
  nodes: usize,
  elements: usize,
  boxes: usize,
  facets: usize,
  pending: usize,
  steps: i32,
  found: usize,
): i32 {
  let top = pending + 8 + 8 * int(pending, 0);
  let out = found;
  for (; top > pending + 8 && out === found && steps > 0; steps--) {
    top -= 8;
    const a = int(top, 1);
    const b = int(top, 0);
    const boxB = boxes + BOX_BYTES * b;
    if (!inline.always(boxesOverlap(boxes + BOX_BYTES * a, boxB))) continue;
    const firstA = int(nodes, 2 * a);
    const firstB = int(nodes, 2 * b);
    const sizeA = int(nodes, 2 * a + 1);
    const sizeB = int(nodes, 2 * b + 1);
    if (a === b && sizeA === 0)
      top = push(push(push(top, firstA, firstA), firstA + 1, firstA + 1), firstA, firstA + 1);
    // Nodes are numbered level by level, so this opens the one nearer the root.
    else if (sizeA === 0 && (sizeB > 0 || a < b)) top = push(push(top, firstA, b), firstA + 1, b);
    else if (sizeB === 0) top = push(push(top, a, firstB), a, firstB + 1);
    else {
      const low = inline.always(toFloats(v128.load(boxB), v128.load(boxB, 8), positions));
      const high = inline.always(toFloats(v128.load(boxB, 24), v128.load(boxB, 32), positions));
      for (let i = firstA; i < firstA + sizeA; i++) {
        const one = facetAt(facets, i);
        if (!floatsOverlap(one, low, high)) continue;
        for (let j = a === b ? i + 1 : firstB; j < firstB + sizeB; j++) {
          const other = facetAt(facets, j);
          if (!floatsOverlap(one, other.low, other.high) || inline.always(areSideBySide(one, other)))
            continue;
          out = pierce(facets, elements, j, i, pierce(facets, elements, i, j, out));
        }
      }
    }
  }
  store<i32>(pending, (<i32>(top - pending - 8)) >> 3);
  return <i32>(out - found) / 24;
}
