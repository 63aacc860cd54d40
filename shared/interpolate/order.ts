// Finds the order of points that lie along one line but are listed anyhow (after Lee 2000, "Curve reconstruction from
// unorganized points"): the longest path of their minimum spanning tree runs along the line.
import { quantile, sum } from '../core/statistics';
import { angleBetween, clamp, distance, dot, lerp, pointAt, subtract } from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { gather, squaredBetween } from '../mesh/mesh';
import { nearestFinder } from '../mesh/nearest';
import { chordsOf, gap, sizeOf } from './parameters';

export interface Ordering {
  /** Flat xyz. */
  points: Float64Array;
  /** For each of them, its place in the list as given. Absent if the order was kept. */
  places?: Uint32Array;
  warnings: string[];
}

/** Fewer points can be joined in many sensible ways. */
const FEWEST_POINTS = 8;
/** The tree takes quadratic time, so it is grown on a sample. */
const MOST_IN_TREE = 3000;
/** The mean turn at which a line still looks like one. That of a tree through scattered points is about 60°. */
const SMOOTH_TURN = (35 * Math.PI) / 180;

/**
 * Puts points in order along their line if they plainly are not: the list jumps to and fro, and is at least twice as
 * long as a smooth line that passes them all. Laps, spirals, stars, zigzags and teeth stay as they are.
 */
export function putInOrder(points: Float64Array): Ordering {
  const count = points.length / 3;
  const asGiven = { points, warnings: [] };
  if (count < FEWEST_POINTS) return asGiven;
  const size = sizeOf(points);
  const chords = chordsOf(points, false);
  const jumps = jumpsOf(points, chords, size);
  const isPattern = jumps.length > Math.min(chords.length / 2, FEWEST_POINTS) && isSteady(jumps);
  if (sum(jumps) <= size || isPattern) return asGiven;

  const stride = Math.ceil(count / MOST_IN_TREE);
  const sample = gather(
    points,
    new Uint32Array(Math.ceil(count / stride)).map((_, i) => i * stride),
    3,
  );
  const { spine, treeLength } = longestPath(sample);
  const steps = chordsOf(spine, false);
  const { along, farthest } = project(points, spine, steps);
  const length = sum(steps);
  if (sum(jumps) < length || sum(chords) < 2 * length) return asGiven;

  const isOneLine = farthest <= 0.05 * size && Math.max(...steps) <= length / 3 && isSmooth(spine);
  if (!isOneLine) {
    const doubt =
      'The points seem to be out of order, but they follow no single line, so they were left as given.';
    return sum(chords) > 5 * treeLength ? { points, warnings: [doubt] } : asGiven;
  }
  const places = new Uint32Array(count).map((_, i) => i).sort((a, b) => along[a] - along[b] || a - b);
  if (along[0] > length / 2) places.reverse();
  const warnings = ['The points were out of order, and were put in order along their line.'];
  return { points: gather(points, places, 3), places, warnings };
}

/** The lengths of the long chords at which the list turns back. */
function jumpsOf(points: Float64Array, chords: Float64Array, size: number): Float64Array {
  const turnsBack = (i: number): boolean =>
    i > 0 && i < chords.length && gap(points, i - 1, i + 1) ** 2 <= chords[i - 1] ** 2 + chords[i] ** 2;
  return chords.filter((chord, i) => chord > 0.1 * size && (turnsBack(i) || turnsBack(i + 1)));
}

/** Whether most lengths are too nearly equal to be chance, whose spread is a third of their mean or more. */
function isSteady(lengths: Float64Array): boolean {
  const median = quantile(lengths.slice(), 0.5);
  return lengths.filter((length) => Math.abs(length - median) < 0.2 * median).length > 0.85 * lengths.length;
}

/** Noise turns a line at every point, so it is also looked at through every second point, every fourth, and so on. */
function isSmooth(line: Float64Array): boolean {
  const count = line.length / 3;
  for (let stride = 1; count / stride >= (stride > 1 ? 12 : 3); stride *= 2) {
    const turns: number[] = [];
    for (let i = stride; i + stride < count; i += stride) {
      const [a, b, c] = [i - stride, i, i + stride].map((k) => pointAt(line, k));
      turns.push(angleBetween(subtract(b, a), subtract(c, b)));
    }
    if (sum(turns) <= SMOOTH_TURN * turns.length) return true;
  }
  return false;
}

/** The points along the longest path of the minimum spanning tree. It ends at the point farthest from any root. */
function longestPath(points: Float64Array): { spine: Float64Array; treeLength: number } {
  const deepest = (depths: Float64Array): number => depths.indexOf(Math.max(...depths));
  const { parents, depths, treeLength } = spanningTree(points, deepest(spanningTree(points, 0).depths));
  const path: number[] = [];
  for (let i = deepest(depths); i >= 0; i = parents[i]) {
    if (parents[i] < 0 || gap(points, i, parents[i]) > 0) path.push(i);
  }
  return { spine: gather(points, path, 3), treeLength };
}

/** Prim's algorithm. A point's depth is its distance from the root through the tree. */
function spanningTree(
  points: Float64Array,
  root: number,
): { parents: Int32Array; depths: Float64Array; treeLength: number } {
  const count = points.length / 3;
  const parents = new Int32Array(count).fill(-1);
  const depths = new Float64Array(count);
  const reach = new Float64Array(count).fill(Infinity);
  const outside = Array.from({ length: count }, (_, i) => i).filter((i) => i !== root);
  let treeLength = 0;
  for (let last = root; outside.length > 0;) {
    let best = 0;
    for (let k = 0; k < outside.length; k++) {
      const i = outside[k];
      const squared = squaredBetween(points, 3 * i, 3 * last);
      if (squared < reach[i]) [reach[i], parents[i]] = [squared, last];
      if (reach[i] < reach[outside[best]]) best = k;
    }
    [last] = outside.splice(best, 1);
    depths[last] = depths[parents[last]] + Math.sqrt(reach[last]);
    treeLength += Math.sqrt(reach[last]);
  }
  return { parents, depths, treeLength };
}

/** How far along a polyline, continued past its ends, each point lies; and how far from it the farthest does. */
function project(
  points: Float64Array,
  line: Float64Array,
  steps: Float64Array,
): { along: Float64Array; farthest: number } {
  const cloud = { positions: line, triangles: new Uint32Array() };
  const nearest = nearestFinder(buildBvh(cloud), cloud);
  let reached = 0;
  const starts = steps.map((step) => (reached += step) - step);
  let farthest = 0;
  const along = new Float64Array(points.length / 3).map((_, i) => {
    const point = pointAt(points, i);
    const { element } = nearest(point);
    let best = { away: Infinity, along: 0 };
    for (let k = Math.max(element - 1, 0); k <= Math.min(element, steps.length - 1); k++) {
      const [a, b] = [pointAt(line, k), pointAt(line, k + 1)];
      const share = dot(subtract(point, a), subtract(b, a)) / steps[k] ** 2;
      const t = clamp(share, k > 0 ? 0 : -Infinity, k < steps.length - 1 ? 1 : Infinity);
      const away = distance(point, lerp(a, b, t));
      if (away < best.away) best = { away, along: starts[k] + t * steps[k] };
    }
    farthest = Math.max(farthest, best.away);
    return best.along;
  });
  return { along, farthest };
}
