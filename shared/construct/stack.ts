// Which of some curves a loft can pass through, and in what order.
import type { Plane } from '../brep/primitive';
import {
  add,
  AXES,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { sampled } from './correspondence';
import { liesIn, planeThrough } from './figure';
import { COINCIDENT, type Track } from './track';

/** A straight section does not show the plane that cut it. It may know that one's normal. */
type Section = Track & { normal?: Vec3 };

const middleOf = (track: Track): Vec3 => sampled({ at: (u) => track.at(u * track.pieces).point }).centre;

/** A difference of size counts as a distance, at this rate. That tells apart rings that lie within each other. */
const SIZE_RATE = 1 / 8;

/**
 * Sections of a scan come with strays: an inner wall or a speck beside the outline, the other side of a sheet, and open
 * curves where a plane grazes a rim. This keeps one curve of each plane, and of those the commoner kind, open or closed,
 * as long as that leaves a stack.
 */
export function withoutStrayCurves<T extends Section>(tracks: readonly T[]): T[] {
  const strand = strandThrough(byPlane(tracks));
  const kept = tracks.filter((track) => strand.length <= 2 || strand.includes(track));
  const [closed, open] = [true, false].map((kind) =>
    kept.filter((track) => track.size === 0 || track.closed === kind),
  );
  const commoner = closed.length >= open.length ? closed : open;
  return commoner.length > 1 ? commoner : kept;
}

const planeAt = (track: Track, axis: Vec3): Plane => ({ kind: 'plane', origin: track.at(0).point, axis });

const planeOf = (track: Section, normal = track.normal): Plane | undefined =>
  planeThrough(track) ?? (normal && planeAt(track, normal));

/**
 * The normal of the planes that cut a stack, for its straight lines that do not know it. Where most curves show their
 * plane, it is theirs. Otherwise any row of parallel lines lies in many stacks of planes, so it takes the marks of a thin
 * sheet's two sides: most planes hold several curves, and in two successive ones a curve is nearest to its own twin.
 * A profile of lines that is merely symmetric, such as an arch or a wave, has such twins only where it turns.
 */
function stackingNormal(tracks: readonly Section[]): Vec3 | undefined {
  const curves = tracks.filter(({ size }) => size > 0);
  const shown = curves.flatMap((track) => planeOf(track) ?? []).map(({ axis }) => axis);
  if (shown.length === curves.length || curves.length < 3) return undefined;
  const size = Math.max(...curves.map((track) => track.size));
  const holdsAll = (axis: Vec3): boolean =>
    curves.every((track) => liesIn(planeAt(track, axis), track, size));
  if (2 * shown.length > curves.length) return shown.find(holdsAll);

  const centres = curves.map(middleOf);
  const nearest = centres.map((centre, i) => {
    const gaps = centres.map((other, k) => (k === i ? Infinity : distance(centre, other)));
    return gaps.indexOf(Math.min(...gaps));
  });
  const showsTwoSides = (axis: Vec3): boolean => {
    const heights = centres.map((centre) => dot(centre, axis));
    const levels: number[][] = [];
    for (const i of [...heights.keys()].sort((a, b) => heights[a] - heights[b])) {
      const last = levels.at(-1);
      if (last && heights[i] - heights[last[0]] <= COINCIDENT * size) last.push(i);
      else levels.push([i]);
    }
    const twinned = levels.map((level) => level.some((i) => level.includes(nearest[i])));
    const shared = levels.filter((level) => level.length > 1);
    return 2 * shared.length > levels.length && twinned.some((is, k) => is && twinned[k + 1]);
  };
  const throughTwins = curves
    .map((track, i) => cross(track.at(0).tangent, subtract(centres[nearest[i]], centres[i])))
    .filter((normal) => length(normal) > COINCIDENT * size)
    .map(normalize);
  return [...shown, ...AXES, ...throughTwins].find((axis) => showsTwoSides(axis) && holdsAll(axis));
}

/** The curves of each plane, the largest first, without those of under half its size. */
function byPlane<T extends Section>(tracks: readonly T[]): T[][] {
  const levels: { plane?: Plane; curves: T[] }[] = [];
  const normal = stackingNormal(tracks);
  for (const track of tracks.toSorted((a, b) => b.size - a.size)) {
    const own = planeOf(track, track.normal ?? normal);
    const level = own && levels.find(({ plane, curves }) => plane && liesIn(plane, track, curves[0].size));
    if (!level) levels.push({ plane: own, curves: [track] });
    else if (2 * track.size >= level.curves[0].size) level.curves.push(track);
  }
  return levels.map(({ curves }) => curves);
}

/**
 * From each plane, the curve that carries on the one before. Between planes of equally many curves, places count from
 * their mean, so that a strand keeps to its side of a thin sheet however that leans.
 */
function strandThrough<T extends Track>(levels: T[][]): T[] {
  const strand: T[] = [];
  let before: { count: number; centre: Vec3; mean: Vec3 } | undefined;
  for (const k of loftOrder(levels.map(([largest]) => largest))) {
    const [curves, centres] = [levels[k], levels[k].map(middleOf)];
    const mean = scale(centres.reduce(add), 1 / curves.length);
    const drift: Vec3 = before?.count === curves.length ? subtract(mean, before.mean) : [0, 0, 0];
    const expected = before ? add(before.centre, drift) : centres[0];
    const costs = curves.map(({ size }, i) => distance(centres[i], expected) - SIZE_RATE * size);
    const best = costs.indexOf(Math.min(...costs));
    strand.push(curves[best]);
    before = { count: curves.length, centre: centres[best], mean };
  }
  return strand;
}

/** The order in which to loft some curves: the given one, unless cheapest insertion finds a shorter way through them. */
export function loftOrder(tracks: readonly Track[]): number[] {
  const centres = tracks.map(middleOf);
  const gap = (a: number, b: number): number =>
    Math.hypot(distance(centres[a], centres[b]), SIZE_RATE * (tracks[a].size - tracks[b].size));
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
