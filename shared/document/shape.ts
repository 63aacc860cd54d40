// The kinds of curve that people draw. Each becomes a B-spline, so that all that follows is written once.
import { checkLimit } from '../core/limits';
import { add, distance, flattenPoints, type Vec3 } from '../core/vector';
import { interpolateCurve } from '../interpolate/curve';
import { bezierPieces } from '../spline/bezier';
import type { Curve } from '../spline/curve';
import { clampedKnots, evenBreaks } from '../spline/knots';
import type { Circle } from '../construct/circle';
import { circleTrack, splineTrack, type Track } from '../construct/track';
import { curveOfOutline } from './outline';

interface Points {
  /** At least one. A closed curve does not repeat the first. */
  points: readonly Vec3[];
  closed: boolean;
}

export interface Polyline extends Points {
  type: 'polyline';
}

/** Lines and circular arcs. */
export interface Outline extends Points {
  type: 'outline';
  /** Across the plane of its arcs. */
  normal: Vec3;
  /** For the side after each point, tan(θ / 4), where it turns by θ counter-clockwise about the normal. */
  bulges: readonly number[];
}

/** One Bézier curve, of the degree that its points give. Closed, it returns to the first of them. */
export interface Bezier extends Points {
  type: 'bezier';
}

/** The inner control points on both sides of a joint, measured from it. Smooth ones are kept in line. */
export interface Handles {
  before: Vec3;
  after: Vec3;
  smooth: boolean;
}

/** Cubic Bézier pieces that join at the points. */
export interface Cubics extends Points {
  type: 'cubics';
  handles: readonly Handles[];
}

export interface BSpline extends Points {
  type: 'bspline';
  /** Lower in effect while there are too few points for it. */
  degree: number;
  /** Unless it is closed, the curve starts and ends on its end points. */
  clamped: boolean;
  /** The whole knot vector, wrapped points counted, where it is not uniform. */
  knots?: readonly number[];
}

/** The cubic spline through the points. */
export interface Through extends Points {
  type: 'through';
  /** For each point, the derivative by chord length, or null where it is free. */
  tangents: readonly (Vec3 | null)[];
}

export interface CircleShape extends Circle {
  type: 'circle';
}

export type PointShape = Polyline | Outline | Bezier | Cubics | BSpline | Through;
export type Shape = PointShape | CircleShape;

/** Steps for each piece that make a curve of each kind look smooth. */
export const DEFAULT_STEPS: Record<Shape['type'], number> = {
  polyline: 1,
  outline: 16,
  bezier: 64,
  cubics: 24,
  bspline: 16,
  through: 16,
  circle: 64,
};

export function trackOf(shape: Shape, steps: number): Track {
  return shape.type === 'circle' ? circleTrack(shape, steps) : splineTrack(curveOf(shape), steps);
}

export function curveOf(shape: PointShape): Curve {
  const { points, closed } = shape;
  checkLimit('curvePoints', points.length);
  if (points.length === 1) return bezierPieces([points[0], points[0]], 1, false);
  const round = closed ? [...points, points[0]] : points;
  switch (shape.type) {
    case 'polyline':
      return bezierPieces(round, 1, closed);
    case 'outline':
      return curveOfOutline(shape);
    case 'bezier':
      checkLimit('degree', round.length - 1);
      return bezierPieces(round, round.length - 1, closed);
    case 'cubics':
      return bezierPieces(cubicControls(shape), 3, closed);
    case 'bspline':
      return bsplineCurve(shape);
    case 'through':
      return throughCurve(shape);
  }
}

/** The 3k + 1 control points of k pieces. */
export function cubicControls({ points, handles, closed }: Cubics): Vec3[] {
  const pieces = points.slice(0, closed ? undefined : -1).flatMap((point, i) => {
    const next = (i + 1) % points.length;
    return [add(point, handles[i].after), add(points[next], handles[next].before), points[next]];
  });
  return [points[0], ...pieces];
}

export function effectiveDegree({
  degree,
  points,
  closed,
}: Pick<BSpline, 'degree' | 'points' | 'closed'>): number {
  return Math.max(1, Math.min(degree, closed ? points.length : points.length - 1));
}

function bsplineCurve(shape: BSpline): Curve {
  const { closed, clamped } = shape;
  const degree = effectiveDegree(shape);
  const points = closed ? [...shape.points, ...shape.points.slice(0, degree)] : shape.points;
  const spans = points.length - degree;
  const uniform = (): Float64Array =>
    clamped && !closed
      ? clampedKnots(evenBreaks(spans), degree)
      : Float64Array.from({ length: spans + 2 * degree + 1 }, (_, k) => (k - degree) / spans);
  return {
    degree,
    knots: shape.knots ? Float64Array.from(shape.knots) : uniform(),
    points: flattenPoints(points),
    closed,
  };
}

function throughCurve({ points, tangents, closed }: Through): Curve {
  const far = points.find((point) => distance(point, points[0]) > 0);
  if (!far) return bezierPieces([points[0], points[0]], 1, false);
  return interpolateCurve(flattenPoints(points), {
    type: closed && points.length > 2 ? 'closed' : 'clamped',
    tangents: tangents.flatMap((vector, index) => (vector ? [{ index, vector }] : [])),
  }).curve;
}
