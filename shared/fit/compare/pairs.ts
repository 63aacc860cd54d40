// Poses that lay one shape on another, voted for by pairs of points (Drost, Ulrich, Navab and Ilic 2010). No more than
// a part of each need match. Unlike theirs, the normals here have no sign.
import { compose, inverseOf, rotation, type Transform } from '../../core/transform';
import { cross, dot, perpendicular, scale, type Vec3 } from '../../core/vector';
import type { Likeness } from './likeness';

/** Steps in a half turn, as in the paper. */
const STEPS = 15;
/** The points of the scan that each propose a pose. */
const PIVOTS = 60;
/** Pairs in a plane all look alike and say little. No more than so many of one look are asked. */
const MOST_ALIKE = 200;

/** One for each pivot of the scan, the best supported first. `spacing` is that of both likenesses. */
export function posesByPairs(scan: Likeness, reference: Likeness, spacing: number): Transform[] {
  // For each look, the pivots of the reference that have such a pair, each followed by the pair's bearing.
  const table = new Map<number, number[]>();
  const frames = reference.points.map((point, i) => frameAt(point, reference.normals[i]));
  frames.forEach((frame, pivot) =>
    forEachPair(frame, reference, spacing, (look, bearing) => {
      if (!table.has(look)) table.set(look, []);
      table.get(look)!.push(pivot, bearing);
    }),
  );

  const votes = new Uint32Array(2 * STEPS * frames.length);
  const propose = (frame: Transform): { pose: Transform; support: number } => {
    votes.fill(0);
    forEachPair(frame, scan, spacing, (look, bearing) => {
      const alike = table.get(look) ?? [];
      const stride = 2 * Math.ceil(alike.length / (2 * MOST_ALIKE));
      for (let k = 0; k < alike.length; k += stride)
        votes[2 * STEPS * alike[k] + (Math.round(alike[k + 1] - bearing + 2 * STEPS) % (2 * STEPS))]++;
    });
    const peak = votes.reduce((best, count, at) => (count > votes[best] ? at : best), 0);
    const turn = rotation([0, 0, 1], ((peak % (2 * STEPS)) * 180) / STEPS);
    return {
      pose: compose(frames[Math.floor(peak / (2 * STEPS))], turn, inverseOf(frame)),
      support: votes[peak],
    };
  };
  const bySupport = (a: { support: number }, b: { support: number }): number => b.support - a.support;
  return scan.points
    .slice(0, PIVOTS)
    .map(
      (point, i) =>
        [1, -1].map((sign) => propose(frameAt(point, scale(scan.normals[i], sign)))).toSorted(bySupport)[0],
    )
    .toSorted(bySupport)
    .map(({ pose }) => pose);
}

function frameAt(origin: Vec3, z: Vec3): Transform {
  const x = perpendicular(z);
  return { x, y: cross(z, x), z, origin };
}

/** A pair's look is its length and three angles, rounded into one number. Its bearing about the pivot's normal is in steps. */
function forEachPair(
  { x, y, z, origin }: Transform,
  { points, normals }: Likeness,
  spacing: number,
  visit: (look: number, bearing: number) => void,
): void {
  const stepOf = (cosine: number): number =>
    Math.round((STEPS * Math.acos(Math.max(-1, Math.min(1, cosine)))) / Math.PI);
  points.forEach((point, i) => {
    const offset: Vec3 = [point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]];
    const apart = Math.sqrt(dot(offset, offset));
    if (apart === 0) return;
    let look = Math.round(apart / spacing);
    look = (STEPS + 1) * look + stepOf(dot(z, offset) / apart);
    look = (STEPS + 1) * look + stepOf(Math.abs(dot(normals[i], offset)) / apart);
    look = (STEPS + 1) * look + stepOf(Math.abs(dot(normals[i], z)));
    visit(look, (STEPS * Math.atan2(dot(y, offset), dot(x, offset))) / Math.PI);
  });
}
