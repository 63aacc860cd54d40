// Which of some curves a loft can pass through, and in what order.
import { distance } from '../core/vector';
import { sampled } from './correspondence';
import { liesIn, planeThrough } from './figure';
import { COINCIDENT, type Track } from './track';

/**
 * Sections of a scan come with strays: an inner wall or a speck beside the outline, and open curves where a plane grazes
 * a rim. This keeps the largest curve of each plane, and of those the commoner kind, open or closed, as long as that
 * leaves a stack.
 */
export function withoutStrayCurves<T extends Track>(tracks: readonly T[]): T[] {
  const planes = tracks.map(planeThrough);
  const isOutdone = (track: T, k: number): boolean =>
    tracks.some(
      (other, j) => planes[k] && planes[j] && other.size > track.size && liesIn(planes[j], track, other.size),
    );
  const largest = tracks.filter((track, k) => !isOutdone(track, k));
  const kept = largest.length > 2 ? largest : [...tracks];
  const [closed, open] = [true, false].map((kind) =>
    kept.filter((track) => track.size === 0 || track.closed === kind),
  );
  const commoner = closed.length >= open.length ? closed : open;
  return commoner.length > 1 ? commoner : kept;
}

/**
 * The order in which to loft some curves: the given one, unless cheapest insertion finds a shorter way through them.
 * Their sizes count as a fourth coordinate, which orders rings that lie within each other.
 */
export function loftOrder(tracks: readonly Track[]): number[] {
  const centres = tracks.map((track) => sampled({ at: (u) => track.at(u * track.pieces).point }).centre);
  const gap = (a: number, b: number): number =>
    Math.hypot(distance(centres[a], centres[b]), (tracks[a].size - tracks[b].size) / 8);
  const lengthOf = (order: number[]): number =>
    order.slice(1).reduce((sum, k, i) => sum + gap(order[i], k), 0);
  const given = [...tracks.keys()];
  const chain: number[] = [];
  // Each curve goes where it lengthens the chain least, the farthest from the first before the others.
  for (const next of given.toSorted((a, b) => gap(0, b) - gap(0, a))) {
    const detours = Array.from({ length: chain.length + 1 }, (_, k) => {
      const beside = chain.slice(Math.max(0, k - 1), k + 1);
      return beside.reduce((sum, other) => sum + gap(other, next), 0) - lengthOf(beside);
    });
    chain.splice(detours.indexOf(Math.min(...detours)), 0, next);
  }
  return lengthOf(chain) < (1 - COINCIDENT) * lengthOf(given) ? chain : given;
}
