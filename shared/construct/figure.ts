// Curves that lie in one plane, as extrusions and caps need them: their plane, and whether they cross or enclose.
import { KnotworkError } from '../core/errors';
import { clashingChords, distanceToSegment, encloses, signedArea, type Chord } from '../core/polygon';
import {
  across,
  addScaled,
  cross,
  dot,
  length,
  listPoints,
  normalize,
  perpendicular,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { formatPoint } from '../core/words';
import type { Plane } from '../brep/primitive';
import { curveEvaluator } from '../spline/curve';
import { measureCurve } from '../spline/measure';
import { COINCIDENT, type Track } from './track';

/** A track, with the name by which messages speak of it. */
export interface NamedTrack extends Track {
  name: string;
}

/** Curves are followed to this share of their size. Two that come nearer than twice that count as touching. */
const SAG = 2e-5;

/**
 * The plane through three control points that lie far apart; undefined for a straight curve. The greatest coordinate
 * of its normal is positive, whichever way the curve runs. The curve need not lie in it.
 */
export function planeThrough({ curve, size }: Track): Plane | undefined {
  const points = listPoints(curve.points);
  const [origin] = points;
  const longest = (vectors: Vec3[]): Vec3 => vectors.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  const x = normalize(longest(points.map((point) => subtract(point, origin))));
  const y = longest(points.map((point) => across(subtract(point, origin), x)));
  if (length(y) <= COINCIDENT * size) return undefined;
  const normal = normalize(cross(x, y));
  const leading = normal.reduce((a, b) => (Math.abs(b) > Math.abs(a) + COINCIDENT ? b : a));
  return { kind: 'plane', origin, axis: scale(normal, Math.sign(leading)) };
}

/** `size` is that of the model, to which being in the plane is relative. */
export function liesIn({ origin, axis }: Plane, { curve }: Track, size: number): boolean {
  return listPoints(curve.points).every(
    (point) => Math.abs(dot(subtract(point, origin), axis)) <= COINCIDENT * size,
  );
}

/** A curve in the coordinates of a plane. */
export interface Figure {
  name: string;
  closed: boolean;
  chords: Chord[];
  corners: Pair[];
  /** Positive if it runs counter-clockwise about the plane's normal. */
  area: number;
  inSpace: (point: Pair) => Vec3;
}

export function figureOf(track: NamedTrack, { origin, axis }: Plane): Figure {
  const x = perpendicular(axis);
  const y = cross(axis, x);
  const evaluate = curveEvaluator(track.curve);
  const at = (place: number): Pair => {
    const [a, b, c] = evaluate(track.parameter(place));
    const offset = subtract([a, b, c], origin);
    return [dot(offset, x), dot(offset, y)];
  };
  const chords: Chord[] = [];
  const follow = (start: number, end: number, from: Pair, to: Pair): void => {
    const [early, middle, late] = [0.25, 0.5, 0.75].map((share) => at(start + share * (end - start)));
    const sag = Math.max(...[early, middle, late].map((point) => distanceToSegment(point, from, to)));
    if (sag <= SAG * track.size) {
      // Between the samples a curve can stray a little further.
      chords.push({ from, to, sag: 1.25 * sag + 1e-3 * COINCIDENT * track.size });
      return;
    }
    follow(start, (start + end) / 2, from, middle);
    follow((start + end) / 2, end, middle, to);
  };
  for (let piece = 0; piece < track.pieces; piece++) follow(piece, piece + 1, at(piece), at(piece + 1));
  const corners = chords.map(({ from }) => from);
  return {
    name: track.name,
    closed: track.closed,
    chords,
    corners,
    area: signedArea(corners),
    inSpace: ([a, b]) => addScaled(addScaled(origin, x, a), y, b),
  };
}

/** The length of a curve, and the area within it if it is closed and flat, and does not cross itself. */
export function measureTrack(track: Track): { length: number; area?: number } {
  const { length, areaVector } = measureCurve(track.curve);
  const plane = track.closed && planeThrough(track);
  if (!plane || !liesIn(plane, track, track.size)) return { length };
  const [clash] = clashingChords([figureOf({ ...track, name: '' }, plane).chords], true);
  return clash ? { length } : { length, area: Math.abs(dot(areaVector, plane.axis)) };
}

/** Whether any part of a figure lies inside a closed one. */
export const reachesInto = (figure: Figure, around: Figure): boolean =>
  figure.corners.some((corner) => encloses(around.corners, corner));

/** Refuses an outline and holes that do not bound one region: they cross or touch, or a hole is not in the material. */
export function checkRegion(outline: Figure, holes: readonly Figure[]): void {
  const figures = [outline, ...holes];
  const rings = figures.map((figure) => figure.chords.map((chord) => ({ ...chord, figure })));
  const [one, other] = clashingChords(rings, true);
  if (one) {
    const whom = one.figure === other.figure ? 'itself' : `"${other.figure.name}"`;
    const place = outline.inSpace(spanOf(one) < spanOf(other) ? meeting(one, other) : meeting(other, one));
    const near = formatPoint(
      place.map((value) => (Math.abs(value) < one.sag ? 0 : value)),
      4,
    );
    throw new KnotworkError(
      'geometry',
      `"${one.figure.name}" crosses or touches ${whom} near ${near}. Move them apart.`,
    );
  }
  for (const hole of holes) {
    const holds = (figure: Figure): boolean => figure !== hole && encloses(figure.corners, hole.corners[0]);
    const around = holes.find(holds);
    if (holds(outline) && !around) continue;
    const where = around ? `inside the hole "${around.name}"` : `outside "${outline.name}"`;
    throw new KnotworkError('geometry', `The hole "${hole.name}" lies ${where}. Move it, or leave it out.`);
  }
}

const spanOf = ({ from, to }: Chord): number => Math.hypot(to[0] - from[0], to[1] - from[1]);

/** The point of a chord that is nearest to the line of another. */
function meeting({ from, to }: Chord, { from: a, to: b }: Chord): Pair {
  const [start, end] = [from, to].map(([u, v]) => (b[0] - a[0]) * (v - a[1]) - (b[1] - a[1]) * (u - a[0]));
  const share = Math.max(0, Math.min(1, start / (start - end) || 0));
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}
