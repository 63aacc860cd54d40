// Edits that change how many points a curve has, their order, or its kind.
import { clamp, distance, lerp, scale, subtract, type Vec3 } from '../core/vector';
import { planeThrough } from '../construct/figure';
import { clampedKnots, findSpan, periodicKnots } from '../spline/knots';
import { splitSide } from './outline';
import {
  cubicControls,
  curveOf,
  effectiveDegree,
  trackOf,
  type BSpline,
  type Cubics,
  type Handles,
  type PointShape,
  type Shape,
} from './shape';

const opposite = (vector: Vec3): Vec3 => subtract([0, 0, 0], vector);

/** A curve of any kind on these points. Cubic pieces get the smooth handles of a Catmull–Rom spline. */
export function shapeOn(type: PointShape['type'], points: readonly Vec3[], closed = false): PointShape {
  if (type === 'bspline') return { type, points, closed, degree: 3, clamped: true };
  if (type === 'through') return { type, points, closed, tangents: points.map(() => null) };
  if (type === 'outline') {
    const normal = planeThrough(trackOf({ type: 'polyline', points, closed }, 1))?.axis ?? [0, 0, 1];
    return { type, points, closed, normal, bulges: points.map(() => 0) };
  }
  if (type !== 'cubics') return { type, points, closed };
  const handles = points.map((_, i) => {
    const [previous, next] = [i - 1, i + 1].map((k) =>
      closed ? points.at(k % points.length)! : points[clamp(k, 0, points.length - 1)],
    );
    const after = scale(subtract(next, previous), closed || (i > 0 && i < points.length - 1) ? 1 / 6 : 1 / 3);
    return { before: opposite(after), after, smooth: true };
  });
  return { type, points, closed, handles };
}

function uniform(shape: BSpline): BSpline {
  const { knots: _, ...rest } = shape;
  return rest;
}

/**
 * A B-spline with other points at its end, or other ends. Knots that are not even are kept, and spans are added or
 * dropped at the end, so the curve stays as it is wherever the change does not reach.
 */
function withEnd(shape: BSpline, changes: Partial<Pick<BSpline, 'points' | 'closed' | 'clamped'>>): BSpline {
  const changed = { ...uniform(shape), ...changes };
  const { knots } = shape;
  const degree = effectiveDegree(shape);
  const spans = changed.points.length - (changed.closed ? 0 : degree);
  if (!knots || spans < 1 || effectiveDegree(changed) !== degree) return changed;
  // Insertion only narrows spans, so the widest is as they all were.
  const width = knots.reduce((most, knot, i) => Math.max(most, knot - (knots[i - 1] ?? knot)), 0);
  const breaks = knots.slice(degree, -degree).slice(0, spans + 1);
  while (breaks.length <= spans) breaks.push(breaks.at(-1)! + width);
  const [start, end] = [breaks[0], breaks[spans]];
  if (breaks[spans - 1] === end) return changed;
  const outward = changed.clamped ? 0 : width;
  const whole = changed.closed
    ? periodicKnots(breaks, degree)
    : clampedKnots(breaks, degree).map(
        (knot, i) => knot + outward * (Math.min(0, i - degree) + Math.max(0, i - degree - spans)),
      );
  return { ...changed, knots: Array.from(whole, (knot) => (knot - start) / (end - start)) };
}

/** Adds a point at the end. Cubic pieces get a corner there, with a straight piece unless the last joint is smooth. */
export function appendPoint(shape: PointShape, point: Vec3): PointShape {
  const points = [...shape.points, point];
  if (shape.type === 'through') return { ...shape, points, tangents: [...shape.tangents, null] };
  if (shape.type === 'bspline') return withEnd(shape, { points });
  if (shape.type === 'outline') return { ...shape, points, bulges: [...shape.bulges.slice(0, -1), 0, 0] };
  if (shape.type !== 'cubics') return { ...shape, points };
  const after = scale(subtract(point, shape.points.at(-1)!), 1 / 3);
  const last = shape.handles.at(-1)!;
  const pulled = last.smooth && distance(last.after, [0, 0, 0]) > 0;
  const handles = shape.handles.with(-1, pulled ? last : { ...last, after, smooth: false });
  return { ...shape, points, handles: [...handles, { before: opposite(after), after, smooth: false }] };
}

/** Adds a point near a place of the curve's track, and gives its index. Only a curve through points changes shape. */
export function insertPoint(shape: PointShape, place: number): { shape: PointShape; index: number } {
  const track = trackOf(shape, 1);
  const piece = clamp(Math.floor(place), 0, track.pieces - 1);
  // Clear of the joints, so that no piece vanishes and no knot repeats.
  const inside = piece + clamp(place - piece, 0.02, 0.98);
  const [t, { point }] = [track.parameter(inside), track.at(inside)];
  const { points, closed } = shape;
  const legs = points.length - (closed ? 0 : 1);
  const leg = Math.floor(t * legs);
  switch (shape.type) {
    case 'polyline':
      return { shape: { ...shape, points: points.toSpliced(leg + 1, 0, point) }, index: leg + 1 };
    case 'outline':
      return splitSide(shape, t, point);
    case 'cubics':
      return { shape: splitPiece(shape, leg, t * legs - leg), index: leg + 1 };
    case 'bspline':
      return insertKnot(shape, t);
    case 'bezier': {
      // Degree elevation (Piegl and Tiller, equation 5.36).
      const inner = Array.from({ length: legs }, (_, i) =>
        lerp(points[(i + 1) % points.length], points[i], (i + 1) / (legs + 1)),
      );
      return {
        shape: { ...shape, points: [points[0], ...inner, ...(closed ? [] : points.slice(-1))] },
        index: leg + 1,
      };
    }
    case 'through': {
      const index = 1 + legAt(shape, t);
      return {
        shape: {
          ...shape,
          points: points.toSpliced(index, 0, point),
          tangents: shape.tangents.toSpliced(index, 0, null),
        },
        index,
      };
    }
  }
}

/** The chord on which a share of all the chords' length ends. */
function legAt({ points, closed }: PointShape, share: number): number {
  let travelled = 0;
  const ends = points
    .slice(0, closed && points.length > 2 ? undefined : -1)
    .map((point, i) => (travelled += distance(point, points[(i + 1) % points.length])));
  return ends.findIndex((end) => end >= share * travelled);
}

/** De Casteljau's construction. */
function splitPiece(shape: Cubics, piece: number, t: number): Cubics {
  const [a, b, c, d] = cubicControls(shape).slice(3 * piece);
  const [ab, bc, cd] = [lerp(a, b, t), lerp(b, c, t), lerp(c, d, t)];
  const [left, right] = [lerp(ab, bc, t), lerp(bc, cd, t)];
  const point = lerp(left, right, t);
  const next = (piece + 1) % shape.points.length;
  const handles = [...shape.handles];
  handles[piece] = { ...handles[piece], after: subtract(ab, a) };
  handles[next] = { ...handles[next], before: subtract(cd, d) };
  handles.splice(piece + 1, 0, {
    before: subtract(left, point),
    after: subtract(right, point),
    smooth: true,
  });
  return { ...shape, points: shape.points.toSpliced(piece + 1, 0, point), handles };
}

/** Boehm's algorithm (Piegl and Tiller, A5.1), with indices that wrap if the curve is closed. */
function insertKnot(shape: BSpline, t: number): { shape: BSpline; index: number } {
  const { degree, knots } = curveOf(shape);
  const span = findSpan(knots, degree, t);
  const count = shape.points.length;
  const old = (i: number): Vec3 => shape.points[i % count];
  const first = shape.closed ? span - degree + 1 : 0;
  const points: Vec3[] = Array.from({ length: count + 1 });
  for (let i = first; i <= first + count; i++) {
    const share = (t - knots[i]) / (knots[i + degree] - knots[i]);
    points[i % (count + 1)] =
      i <= span - degree ? old(i) : i > span ? old(i - 1) : lerp(old(i - 1), old(i), share);
  }
  const finer = [...knots].toSpliced(span + 1, 0, t);
  return {
    shape: { ...shape, degree, points, knots: wrapped(finer, degree, shape.closed) },
    index: (span - (degree >> 1)) % (count + 1),
  };
}

/** Makes the knots outside the domain follow those inside it, on a closed curve. */
function wrapped(knots: number[], degree: number, closed: boolean): number[] {
  return closed ? [...periodicKnots(knots.slice(degree, -degree), degree)] : knots;
}

/** Undefined if no point is left. */
export function removePoints(shape: PointShape, indices: readonly number[]): PointShape | undefined {
  const removed = new Set(indices);
  const keep = <T>(items: readonly T[]): T[] => items.filter((_, i) => !removed.has(i));
  const points = keep(shape.points);
  if (points.length === 0) return undefined;
  if (shape.type === 'cubics') return { ...shape, points, handles: keep(shape.handles) };
  if (shape.type === 'through') return { ...shape, points, tangents: keep(shape.tangents) };
  if (shape.type === 'outline') {
    // An arc that loses its end is straightened.
    const bulges = shape.bulges.map((bulge, i) => (removed.has((i + 1) % shape.points.length) ? 0 : bulge));
    return { ...shape, points, bulges: keep(bulges) };
  }
  if (shape.type !== 'bspline') return { ...shape, points };
  if (!shape.closed && indices.every((index) => index >= points.length)) return withEnd(shape, { points });
  const degree = effectiveDegree(shape);
  if (!shape.knots || points.length <= degree + 1) return { ...uniform(shape), points };
  // Each point takes the knot that it pulls on most, so that the far parts of the curve stay as they are.
  const knots = [...shape.knots];
  for (const index of [...removed].sort((a, b) => b - a)) {
    knots.splice(clamp(index + 1 + (degree >> 1), degree + 1, knots.length - degree - 2), 1);
  }
  return { ...shape, points, knots: wrapped(knots, degree, shape.closed) };
}

/** Closing drops a last point that lies on the first. */
export function setClosed(shape: PointShape, closed: boolean): PointShape {
  const { points } = shape;
  const repeats = closed && points.length > 2 && distance(points[0], points.at(-1)!) === 0;
  const rest = (repeats && removePoints(shape, [points.length - 1])) || shape;
  if (rest.type === 'bspline') return withEnd(rest, { closed });
  if (repeats && shape.type === 'outline')
    return { ...shape, points: rest.points, bulges: shape.bulges.slice(0, -1), closed };
  if (rest.type !== 'cubics' || !closed) return { ...rest, closed };
  // The new piece is straight at an end that is a corner.
  const chord = scale(subtract(rest.points[0], rest.points.at(-1)!), 1 / 3);
  const straighten = (handles: Handles, side: Partial<Handles>): Handles =>
    handles.smooth ? handles : { ...handles, ...side };
  const started = rest.handles.with(0, straighten(rest.handles[0], { before: opposite(chord) }));
  return { ...rest, closed, handles: started.with(-1, straighten(started.at(-1)!, { after: chord })) };
}

/** Another degree gets even knots, since those that it had do not suit. */
export function restyle(shape: BSpline, changes: Partial<Pick<BSpline, 'degree' | 'clamped'>>): BSpline {
  return changes.degree === undefined ? withEnd(shape, changes) : { ...uniform(shape), ...changes };
}

/** The same shape, run the other way. */
export function reverseShape(shape: Shape): Shape {
  if (shape.type === 'circle') return { ...shape, normal: opposite(shape.normal) };
  const reverse = <T>(items: readonly T[], start = shape.closed ? 0 : -1): T[] =>
    items.map((_, i) => items.at((start - i) % items.length)!);
  const points = reverse(shape.points);
  switch (shape.type) {
    case 'cubics':
      return {
        ...shape,
        points,
        handles: reverse(shape.handles).map(({ before, after, smooth }) => ({
          before: after,
          after: before,
          smooth,
        })),
      };
    case 'outline':
      return {
        ...shape,
        points,
        bulges: reverse(shape.bulges, shape.closed ? -1 : -2).map((bulge) => 0 - bulge),
      };
    case 'through':
      return {
        ...shape,
        points,
        tangents: reverse(shape.tangents).map((tangent) => tangent && opposite(tangent)),
      };
    case 'bspline': {
      const { knots, closed } = shape;
      return {
        ...shape,
        // A closed curve ends on the last of its wrapped points.
        points: closed ? reverse(shape.points, effectiveDegree(shape) - 1) : points,
        ...(knots && { knots: knots.toReversed().map((knot) => 1 - knot) }),
      };
    }
    default:
      return { ...shape, points };
  }
}
