// Polygons and segments in a plane.
import { clamp, type Pair } from './vector';

/** Positive if the polygon runs counter-clockwise. */
export function signedArea(polygon: readonly Pair[]): number {
  const doubled = (sum: number, [u, v]: Pair, i: number): number =>
    sum + (polygon.at(i - 1)![0] - u) * (polygon.at(i - 1)![1] + v);
  return polygon.reduce(doubled, 0) / 2;
}

/** Whether the segment from a to b passes below (u, v). A corner right under it counts for one of its two sides. */
export function passesBelow(a: Pair, b: Pair, u: number, v: number): boolean {
  return a[0] <= u !== b[0] <= u && a[1] + ((u - a[0]) / (b[0] - a[0])) * (b[1] - a[1]) < v;
}

export function encloses(polygon: readonly Pair[], [u, v]: Pair): boolean {
  let inside = false;
  for (let i = 0, j = polygon.length - 1; i < polygon.length; j = i++) {
    if (passesBelow(polygon[j], polygon[i], u, v)) inside = !inside;
  }
  return inside;
}

export function distanceToSegment([u, v]: Pair, a: Pair, b: Pair): number {
  const [du, dv] = [b[0] - a[0], b[1] - a[1]];
  const share = clamp(((u - a[0]) * du + (v - a[1]) * dv) / (du * du + dv * dv) || 0, 0, 1);
  return Math.hypot(u - a[0] - share * du, v - a[1] - share * dv);
}

/** A short chord of a curve, which stays within `sag` of it. */
export interface Chord {
  from: Pair;
  to: Pair;
  sag: number;
}

/**
 * The chords of some closed rings that cross, or whose curves may, though they are not neighbours. The first two are
 * such a pair. Rings may touch in a corner, unless they must stay `apart`. By a sweep along u.
 */
export function clashingChords<T extends Chord>(rings: readonly T[][], apart = false): T[] {
  const boxes = rings.flatMap((ring) =>
    ring.map((chord, k) => {
      const { from, to, sag } = chord;
      const [left, bottom] = [0, 1].map((d) => Math.min(from[d], to[d]) - sag);
      const [right, top] = [0, 1].map((d) => Math.max(from[d], to[d]) + sag);
      return { chord, previous: ring.at(k - 1), left, right, bottom, top };
    }),
  );
  boxes.sort((a, b) => a.left - b.left);
  const found = new Set<T>();
  boxes.forEach((a, i) => {
    for (let j = i + 1; j < boxes.length && boxes[j].left <= a.right; j++) {
      const b = boxes[j];
      if (b.bottom > a.top || a.bottom > b.top || a.previous === b.chord || b.previous === a.chord) continue;
      if (clash(a.chord, b.chord, apart)) found.add(a.chord).add(b.chord);
    }
  });
  return [...found];
}

/** Whether two sides of some polygons cross. */
export function crossesItself(polygons: readonly Pair[][]): boolean {
  const sides = polygons.map((polygon) => polygon.map((to, i) => ({ from: polygon.at(i - 1)!, to, sag: 0 })));
  return clashingChords(sides).length > 0;
}

function clash(
  { from: a, to: b, sag }: Chord,
  { from: c, to: d, sag: otherSag }: Chord,
  apart: boolean,
): boolean {
  const turn = (p: Pair, q: Pair, r: Pair): number =>
    (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
  if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return true;
  const gaps = [
    distanceToSegment(a, c, d),
    distanceToSegment(b, c, d),
    distanceToSegment(c, a, b),
    distanceToSegment(d, a, b),
  ];
  return gaps.some((gap) => (apart || gap > 0) && gap < sag + otherSag);
}
