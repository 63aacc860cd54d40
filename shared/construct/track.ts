import { boundsOf, diagonalOf } from '../core/bounds';
import { checkLimit } from '../core/limits';
import {
  across,
  addScaled,
  distance,
  dot,
  length,
  listPoints,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { curveEvaluator, type Curve } from '../spline/curve';
import { arcParameter, onUnitCircle } from '../spline/arc';
import { circleAxes, circleCurve, type Circle } from './circle';

/** Where two pieces meet, which of them is meant. */
export type Side = 'before' | 'after';

export interface TrackPoint {
  /** The number of the piece, plus the share of it that lies behind. */
  place: number;
  point: Vec3;
  /** A unit vector, even where the curve comes to a halt. */
  tangent: Vec3;
  /** The curvature vector; zero where it has no value. */
  bend: Vec3;
}

/** A curve as a surface is built from it: smooth pieces, each with a tangent everywhere. */
export interface Track {
  curve: Curve;
  /** None if the curve is a single point. */
  pieces: number;
  /** The segments into which a mesh cuts each piece. */
  steps: number;
  /** The ends meet, whether or not the curve says so. */
  closed: boolean;
  /** The diagonal of the box around the control points. */
  size: number;
  circle?: Circle;
  at: (place: number, side?: Side) => TrackPoint;
  /** The parameter of `curve` at a place. */
  parameter: (place: number) => number;
}

/** Points this close, as a share of the curve's size, were meant to be one: files hold about six digits. */
export const COINCIDENT = 1e-6;

/** Tangents that differ by more than this, in radians, make a crease in the shading. */
const CREASE = 1e-3;

/** One piece, passed at an even pace. Its frames do not depend on its radius, which may be zero. */
export function circleTrack(circle: Circle, steps: number): Track {
  const { centre, radius } = circle;
  const [x, y] = circleAxes(circle);
  const at = (place: number): TrackPoint => {
    const [cos, sin] = onUnitCircle(place);
    const outward = addScaled(scale(x, cos), y, sin);
    return {
      place,
      point: addScaled(centre, outward, radius),
      tangent: addScaled(scale(y, cos), x, -sin),
      bend: scale(outward, radius > 0 ? -1 / radius : 0),
    };
  };
  // Areas are roots of fourth powers. A circle for which those underflow is a point.
  const size = radius ** 4 > 0 ? 2 * Math.SQRT2 * radius : 0;
  return {
    curve: circleCurve(circle),
    pieces: 1,
    steps: Math.max(3, steps),
    closed: true,
    size,
    circle,
    at,
    parameter: arcParameter,
  };
}

/** A piece for each knot span on which the curve moves. */
export function splineTrack(given: Curve, steps: number): Track {
  const size = diagonalOf(boundsOf(given.points));
  const curve = given.closed ? given : mergeNearRepeats(given, size);
  const { degree, knots, points } = curve;
  const spans: number[] = [];
  for (let span = degree; span < points.length / 3; span++) {
    const extent = diagonalOf(boundsOf(points.subarray(3 * (span - degree), 3 * (span + 1))));
    if (knots[span] < knots[span + 1] && extent > 1e-12 * size) spans.push(span);
  }

  const locate = (place: number, side: Side): { span: number; t: number } => {
    const wanted = side === 'before' ? Math.ceil(place) - 1 : Math.floor(place);
    const piece = Math.max(0, Math.min(spans.length - 1, wanted));
    const [span, share] = [spans[piece] ?? degree, place - piece];
    return { span, t: (1 - share) * knots[span] + share * knots[span + 1] };
  };

  const evaluate = curveEvaluator(curve, 2);
  const evaluateFully = curveEvaluator(curve, degree);
  const at = (place: number, side: Side = place < spans.length ? 'after' : 'before'): TrackPoint => {
    const { span, t } = locate(place, side);
    const values = evaluate(t, span);
    const [point, first, second] = [pointAt(values, 0), pointAt(values, 1), pointAt(values, 2)];
    const [speed, width] = [length(first), knots[span + 1] - knots[span]];
    if (speed * width <= 1e-8 * size) {
      const step = side === 'before' ? -width : width;
      return {
        place,
        point,
        tangent: tangentAtHalt(listPoints(evaluateFully(t, span)), step),
        bend: [0, 0, 0],
      };
    }
    const tangent = scale(first, 1 / speed);
    return {
      place,
      point,
      tangent,
      bend: scale(across(second, tangent), speed ** -2),
    };
  };

  const closed = spans.length > 0 && (curve.closed || endsMeet(at(0), at(spans.length), size));
  return {
    curve,
    pieces: spans.length,
    steps,
    closed,
    size,
    at,
    parameter: (place) => locate(place, 'after').t,
  };
}

/** A curve that comes back along itself has not gone round anything. */
function endsMeet(start: TrackPoint, end: TrackPoint, size: number): boolean {
  return distance(start.point, end.point) <= COINCIDENT * size && dot(start.tangent, end.tangent) > -0.999;
}

/** The direction of travel where the derivative vanishes: that of the first Taylor term that does not. */
function tangentAtHalt(derivatives: Vec3[], step: number): Vec3 {
  let factor = Math.sign(step);
  const terms = derivatives.slice(1).map((derivative, k) => scale(derivative, (factor *= step / (k + 1))));
  const largest = Math.max(...terms.map(length));
  return normalize(terms.find((term) => length(term) > 0.01 * largest) ?? [1, 0, 0]);
}

/**
 * Authors pin the end of an unclamped spline by repeating a point with offsets in its last digit. Such an
 * offset would decide the tangent there, so the repeats are made exact.
 */
function mergeNearRepeats(curve: Curve, size: number): Curve {
  const points = curve.points.slice();
  const count = points.length / 3;
  const reach = size * Math.min(10 * COINCIDENT, 1e-3 / count);
  for (let i = 1; i < count; i++) {
    if (distance(pointAt(points, i), pointAt(points, i - 1)) <= reach)
      points.copyWithin(3 * i, 3 * i - 3, 3 * i);
  }
  return { ...curve, points };
}

export function isCrease(before: TrackPoint, after: TrackPoint): boolean {
  return length(subtract(before.tangent, after.tangent)) > CREASE;
}

/**
 * The points at which a mesh cuts a track, or the stretch of it between two places. A corner comes twice, with
 * one position and each of its tangents, and a closed track ends exactly where it starts.
 */
export function sampleTrack(track: Track, from = 0, to = track.pieces): TrackPoint[] {
  const { steps } = track;
  checkLimit('curvePoints', (to - from) * steps);
  const samples = [track.at(from, 'after')];
  // A step that would end very near either end is left out, since it would make slivers.
  for (let k = Math.floor(from * steps + 1.01); k < to * steps - 0.01; k++) {
    const sample = track.at(k / steps, 'after');
    const before = k % steps === 0 && track.at(k / steps, 'before');
    if (before && isCrease(before, sample)) samples.push({ ...before, point: sample.point });
    samples.push(sample);
  }
  const [first, last] = [samples[0], track.at(to, 'before')];
  if (!track.closed || to < track.pieces) return [...samples, last];
  const start = from === 0 ? first : track.at(0);
  return [...samples, { ...(isCrease(last, start) ? last : start), place: to, point: start.point }];
}

/** The place whose point has the least `gap`: the best of many samples, refined by ternary search. */
export function nearestPlace(track: Track, gap: (point: Vec3) => number): number {
  const step = 1 / Math.max(2, Math.ceil(512 / Math.max(1, track.pieces)));
  const gapAt = (place: number): number => gap(track.at(place).point);
  let [best, least] = [0, Infinity];
  for (let k = 0; k * step <= track.pieces; k++) {
    const found = gapAt(k * step);
    if (found < least) [best, least] = [k * step, found];
  }
  let [low, high] = [Math.max(0, best - step), Math.min(track.pieces, best + step)];
  for (let round = 0; round < 40; round++) {
    const third = (high - low) / 3;
    if (gapAt(low + third) < gapAt(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}
