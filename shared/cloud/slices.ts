// A stack of slices: a cloud whose points lie in a few parallel planes.
import { countUpTo, sum } from '../core/statistics';
import { dot, normalize, pointAt, subtract, type Vec3 } from '../core/vector';
import { leastDirections } from '../linalg/eigen';
import { buildBvh } from '../mesh/bvh';
import { gather } from '../mesh/mesh';
import { FEWEST, neighbourhoodFinder } from './neighbours';
import type { CloudSites } from './sites';

export interface Stack {
  /** The unit normal of the planes. */
  axis: Vec3;
  /** For each point of the cloud, the number of its slice. */
  slices: Uint32Array;
}

/** Gaps of at least this share of the widest lie between slices, and they make up this share of the stack's height. */
const STACK = { gap: 0.1, height: 0.9 };
/** So many sites tell the axis. */
const SAMPLE = 500;

export function findStack(cloud: Float64Array, { points }: CloudSites): Stack | undefined {
  if (points.length <= FEWEST) return undefined;
  // The nearest site to each is in its own slice, so the axis is the direction in which those steps have no part.
  const positions = gather(cloud, points, 3);
  const around = neighbourhoodFinder(positions, buildBvh({ positions, triangles: new Uint32Array() }));
  const steps = [...points.keys()]
    .filter((site) => site % Math.ceil(points.length / SAMPLE) === 0)
    .map((site) => {
      const [, nearest] = around(site, { fewest: 1, horizon: 0 }).members;
      return normalize(subtract(pointAt(positions, nearest), pointAt(positions, site)));
    });
  const rough = leastDirections(steps)[0];
  const axis = leastDirections(steps.filter((step) => Math.abs(dot(step, rough)) < Math.SQRT1_2 / 2))[0];

  const levels = Float64Array.from(points, (point) => dot(pointAt(cloud, point), axis)).sort();
  const gaps = levels.subarray(1).map((level, i) => level - levels[i]);
  const widest = gaps.reduce((a, b) => Math.max(a, b));
  const between = [...gaps.keys()].filter((i) => gaps[i] > STACK.gap * widest);
  const isStack =
    between.length > 0 &&
    between.length < points.length / FEWEST &&
    sum(between.map((i) => gaps[i])) >= STACK.height * sum(gaps);
  if (!isStack) return undefined;
  const middles = between.map((i) => levels[i] + gaps[i] / 2);
  const slices = new Uint32Array(cloud.length / 3).map((_, i) =>
    countUpTo(middles, dot(pointAt(cloud, i), axis)),
  );
  return { axis, slices };
}

/** Flat xyz, scaled along a unit axis. */
export function squashed(points: Float64Array, axis: Vec3, factor: number): Float64Array {
  return points.map((x, i) => x + (factor - 1) * axis[i % 3] * dot(pointAt(points, Math.floor(i / 3)), axis));
}
