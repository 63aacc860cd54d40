// What happens where the polynomial pieces of a spline meet: creases, poles, seams, and knots that stand too often.
import { KnotworkError } from '../core/errors';
import { cross, distance, length, pointAt, scale, type Pair, type Vec3 } from '../core/vector';
import { formatNumber } from '../core/words';
import type { Curve } from './curve';
import { normalEvaluator } from './differential';
import { transposeSurface } from './insertion';
import { breakpoints, controlCount, domainOf, evenBreaks, findSpan, sampleParameters } from './knots';
import { roundingOf } from './rounding';
import { netSize, surfaceDomain, surfaceEvaluator, type Surface } from './surface';

/** The step, as a share of the domain, at which a line's two sides are told apart. */
const SIDE_STEP = 1e-11;

/** Directions further apart than this, in radians, make a crease. */
export const CREASE_ANGLE = 1e-3;

/** The outer control points of an unclamped surface can lie far away, so its rounding is taken from samples. */
export function surfaceRounding(surface: Surface): number {
  const isClamped = surface.knots.every(
    (knots, d) => knots[0] === knots[surface.degree[d]] && knots.at(-1) === knots.at(-1 - surface.degree[d]),
  );
  if (isClamped) return roundingOf(surface);
  const evaluate = surfaceEvaluator(surface);
  const [us, vs] = surfaceDomain(surface).map(([start, end]) =>
    Array.from(evenBreaks(3), (share) => start + share * (end - start)),
  );
  return roundingOf({ points: Float64Array.from(us.flatMap((u) => vs.flatMap((v) => [...evaluate(u, v)]))) });
}

/** The surface as a function of t in direction d and s in the other, with values of s that tell two lines apart. */
function linesOf(surface: Surface, d: number): { at: (t: number, s: number) => Vec3; along: Float64Array } {
  const evaluate = surfaceEvaluator(surface);
  const degree = surface.degree[1 - d];
  return {
    at: (t, s) => pointAt(d === 0 ? evaluate(t, s) : evaluate(s, t), 0),
    along: sampleParameters(surface.knots[1 - d], degree, Math.min(degree, 4) + 1),
  };
}

/** Whether the first and last lines across direction d are one curve, whatever the surface says of itself. */
export function endsMeet(surface: Surface, d: number, rounding: number): boolean {
  const { at, along } = linesOf(surface, d);
  const [start, end] = surfaceDomain(surface)[d];
  return along.every((s) => distance(at(start, s), at(end, s)) <= rounding);
}

/**
 * The inner knots of direction d at which a surface is not smooth: its normal jumps, the whole line is one point, or
 * a span begins or ends on which it stands still.
 */
export function creasesOf(surface: Surface, d: number, rounding: number): number[] {
  const [knots, degree] = [surface.knots[d], surface.degree[d]];
  const inner = [...breakpoints(knots, degree).subarray(1, -1)];
  if (inner.length === 0) return [];
  const { at, along } = linesOf(surface, d);
  const normalAt = normalEvaluator(surface);
  const [start, end] = domainOf(knots, degree);
  const probes = along.subarray(1).map((s, k) => (s + along[k]) / 2);
  const normal = (t: number, s: number, side: number): Vec3 => {
    const beside = t + side * Math.max(SIDE_STEP * (end - start), 4 * Number.EPSILON * Math.abs(t));
    return d === 0 ? normalAt(beside, s) : normalAt(s, beside);
  };

  const counts = netSize(surface);
  const point = (row: number, k: number): Vec3 =>
    pointAt(surface.points, d === 0 ? row * counts[1] + k : k * counts[1] + row);
  const repeats = Array.from({ length: counts[d] }, (_, row) => {
    for (let k = 0; row > 0 && k < counts[1 - d]; k++) {
      if (distance(point(row, k), point(row - 1, k)) > rounding) return false;
    }
    return row > 0;
  });
  const standsStill = (span: number): boolean => repeats.slice(span - degree + 1, span + 1).every(Boolean);

  return inner.filter((t) => {
    const [before, after] = [knots.indexOf(t) - 1, findSpan(knots, degree, t)];
    if (standsStill(before) || standsStill(after)) return standsStill(before) !== standsStill(after);
    const first = at(t, along[0]);
    if (along.subarray(1).every((s) => distance(at(t, s), first) <= rounding)) return true;
    // Elsewhere the derivative across the line is continuous, and vanishes only where rows repeat.
    const mayTurn = after - before >= degree || repeats.slice(after - degree, after + 1).includes(true);
    return mayTurn && probes.some((s) => distance(normal(t, s, -1), normal(t, s, 1)) > CREASE_ANGLE);
  });
}

/** False for a surface that is only a point or a curve, but for rounding. */
export function hasArea(surface: Surface, rounding: number): boolean {
  const evaluate = surfaceEvaluator(surface, 1);
  const [us, vs] = [0, 1].map((d) => breakpoints(surface.knots[d], surface.degree[d]));
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const isWide = (i: number, j: number): boolean => {
    // Off the middle, where a symmetric piece may happen to be singular.
    const partials = evaluate(0.6 * us[i] + 0.4 * us[i + 1], 0.45 * vs[j] + 0.55 * vs[j + 1]);
    const [du, dv] = [scale(pointAt(partials, 1), u1 - u0), scale(pointAt(partials, 2), v1 - v0)];
    return length(cross(du, dv)) > rounding * Math.max(length(du), length(dv));
  };
  return us.subarray(1).some((_, i) => vs.subarray(1).some((__, j) => isWide(i, j)));
}

/** The same clamped curve with no inner knot repeated beyond the degree, as CAD formats demand. */
export function mergeCurveJoints(curve: Curve): Curve {
  return { ...curve, ...mergeJoints(curve, curve.degree, 1) };
}

export function mergeSurfaceJoints(surface: Surface): Surface {
  if (![0, 1].some((d) => doubledRows(surface.knots[d], surface.degree[d]).size > 0)) return surface;
  const alongU = (given: Surface): Surface => {
    const rows = { ...given, knots: given.knots[0] };
    const { knots, ...net } = mergeJoints(rows, given.degree[0], netSize(given)[1]);
    return transposeSurface({ ...given, ...net, knots: [knots, given.knots[1]] as Pair<Float64Array> });
  };
  return alongU(alongU(surface));
}

type Net = Pick<Curve, 'knots' | 'points' | 'weights'>;

/** Where Bézier pieces were put end to end, a knot stands degree + 1 times and a row twice. These are the second ones. */
function doubledRows(knots: Float64Array, degree: number): Set<number> {
  const rows = new Set<number>();
  for (let row = 1; row < controlCount(knots, degree); row++) {
    const isInner = knots[row] > knots[degree] && knots[row] < knots.at(-1 - degree)!;
    if (isInner && knots[row] === knots[row + degree]) rows.add(row);
  }
  return rows;
}

function mergeJoints(net: Net, degree: number, width: number): Net {
  const { knots, points } = net;
  const weights = net.weights?.slice();
  const rounding = roundingOf(net);
  const doubled = doubledRows(knots, degree);
  for (const row of doubled) {
    // The weights of a piece may all be scaled by one factor.
    const at = row * width;
    const factor = weights ? weights[at - width] / weights[at] : 1;
    if (weights) for (let i = at; i < weights.length; i++) weights[i] *= factor;
    for (let i = at; i < at + width; i++) {
      const apart = distance(pointAt(points, i), pointAt(points, i - width)) > rounding;
      if (!apart && (!weights || Math.abs(weights[i] / weights[i - width] - 1) <= 1e-9)) continue;
      throw new KnotworkError(
        'geometry',
        `The spline comes apart at its knot ${formatNumber(knots[row])}. CAD formats need it in one piece.`,
      );
    }
  }
  const kept = (values: Float64Array, stride: number): Float64Array =>
    values.filter((_, k) => !doubled.has(Math.floor(k / stride)));
  return {
    knots: kept(knots, 1),
    points: kept(points, 3 * width),
    ...(weights && { weights: kept(weights, width) }),
  };
}
