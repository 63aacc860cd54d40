// The curves of edges in space: how they follow from pcurves, and which of them are lines, circles and ellipses.
import {
  across,
  add,
  addScaled,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  lerp,
  listPoints,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { gather } from '../mesh/mesh';
import { curvePoints, type Curve } from '../spline/curve';
import { onDomain, reverseCurve, segmentOf } from '../spline/insertion';
import { breakpoints, domainOf, sampleParameters } from '../spline/knots';
import { roundingOf } from '../spline/rounding';
import { netSize, surfaceDomain, surfaceEvaluator, type Surface } from '../spline/surface';
import { parallelogramOf } from './loops';

/** The image of a pcurve, where that is a spline of the same size: on a border or on a parallelogram. */
export function exactCurve(surface: Surface, pcurve: Curve): Curve | undefined {
  if (!parallelogramOf(surface)) return borderCurve(surface, pcurve);
  const evaluate = surfaceEvaluator(surface);
  const points = listPoints(pcurve.points).map(([u, v]) => pointAt(evaluate(u, v), 0));
  return { ...pcurve, points: flattenPoints(points) };
}

/** The image of a pcurve that runs straight along the border of a clamped surface: a stretch of the net's outer row. */
export function borderCurve(surface: Surface, pcurve: Curve): Curve | undefined {
  if (pcurve.points.length !== 6 || pcurve.weights) return undefined;
  const [from, to] = listPoints(pcurve.points);
  const d = from[1] === to[1] ? 0 : 1;
  const side = from[1 - d] === to[1 - d] ? surfaceDomain(surface)[1 - d].indexOf(from[1 - d]) : -1;
  if (side < 0) return undefined;
  const counts = netSize(surface);
  const line = side * (counts[1 - d] - 1);
  const row = Array.from({ length: counts[d] }, (_, k) =>
    d === 0 ? k * counts[1] + line : line * counts[1] + k,
  );
  const whole: Curve = {
    degree: surface.degree[d],
    knots: surface.knots[d],
    points: gather(surface.points, row, 3),
    ...(surface.weights && { weights: gather(surface.weights, row, 1) }),
    closed: false,
  };
  const rising = segmentOf(whole, Math.min(from[d], to[d]), Math.max(from[d], to[d]));
  return onDomain(from[d] < to[d] ? rising : reverseCurve(rising), domainOf(pcurve.knots, 1));
}

export interface Line {
  kind: 'line';
  from: Vec3;
  to: Vec3;
}

/** An arc runs counter-clockwise about `axis`. `x` is the direction of the major radius; a circle's arc starts there. */
export interface Ellipse {
  kind: 'circle' | 'ellipse';
  centre: Vec3;
  axis: Vec3;
  x: Vec3;
  radius: number;
  minorRadius: number;
}

export type Conic = Line | Ellipse;

/** What a clamped curve is to rounding, if it is a line, a circle or an ellipse, or an arc of one. */
export function conicOf(curve: Curve): Conic | undefined {
  return lineOf(curve) ?? (curve.degree === 2 && curve.weights ? ellipseOf(curve) : undefined);
}

function lineOf(curve: Curve): Line | undefined {
  const rounding = roundingOf(curve);
  const points = listPoints(curve.points);
  const [from, to] = [points[0], points.at(-1)!];
  const direction = normalize(subtract(to, from));
  const goesOn = (point: Vec3, k: number): boolean =>
    length(across(subtract(point, from), direction)) <= rounding &&
    dot(subtract(point, points[k - 1] ?? from), direction) >= -rounding;
  return distance(from, to) > rounding && points.every(goesOn) ? { kind: 'line', from, to } : undefined;
}

/** The conic of the widest span, by its conjugate radii (Piegl and Tiller, 7.6), if the whole curve keeps to it. */
function ellipseOf(curve: Curve): Ellipse | undefined {
  const breaks = breakpoints(curve.knots, 2);
  const joints = listPoints(curvePoints(curve, breaks));
  const chords = joints.slice(1).map((joint, k) => distance(joint, joints[k]));
  const widest = chords.reduce((best, chord, k) => (chord > chords[best] ? k : best), 0);
  const span = segmentOf(curve, breaks[widest], breaks[widest + 1]);
  const [first, corner, last] = listPoints(span.points);
  const [w0, w1, w2] = span.weights!;
  const cos = w1 / Math.sqrt(w0 * w2);
  const squaredSin = 1 - cos * cos;
  if (!(squaredSin > 1e-10)) return undefined;

  const middle = lerp(first, last, 0.5);
  const a = scale(subtract(corner, middle), cos / squaredSin);
  const b = scale(subtract(last, first), 0.5 / Math.sqrt(squaredSin));
  const [centre, axis] = [addScaled(middle, a, -cos), normalize(cross(a, b))];
  const angle = Math.atan2(2 * dot(a, b), dot(a, a) - dot(b, b)) / 2;
  const major = add(scale(a, Math.cos(angle)), scale(b, Math.sin(angle)));
  const radius = distance(joints[0], centre);
  const candidates: Ellipse[] = [
    { kind: 'circle', centre, axis, x: normalize(subtract(joints[0], centre)), radius, minorRadius: radius },
    {
      kind: 'ellipse',
      centre,
      axis,
      x: normalize(major),
      radius: length(major),
      minorRadius: length(cross(a, b)) / length(major),
    },
  ];
  const samples = listPoints(curvePoints(curve, sampleParameters(curve.knots, 2, 4)));
  const rounding = roundingOf(curve);
  return candidates.find((ellipse) => {
    const angles = samples.map((point) => angleOn(ellipse, point));
    const steps = angles.slice(1).map((next, k) => (next - angles[k] + 2 * Math.PI) % (2 * Math.PI));
    const goesRoundOnce = steps.reduce((sum, step) => sum + step) < 2 * Math.PI + 1e-9;
    return (
      goesRoundOnce && samples.every((point, k) => distance(point, pointOn(ellipse, angles[k])) <= rounding)
    );
  });
}

/** The eccentric angle of a point of an ellipse, from −π to π. */
export function angleOn({ centre, axis, x, radius, minorRadius }: Ellipse, point: Vec3): number {
  const offset = subtract(point, centre);
  return Math.atan2(dot(offset, cross(axis, x)) / minorRadius, dot(offset, x) / radius);
}

function pointOn({ centre, axis, x, radius, minorRadius }: Ellipse, angle: number): Vec3 {
  return addScaled(
    addScaled(centre, x, radius * Math.cos(angle)),
    cross(axis, x),
    minorRadius * Math.sin(angle),
  );
}
