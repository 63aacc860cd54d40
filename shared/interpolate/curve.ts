import { oneOf } from '../core/checks';
import { sum } from '../core/statistics';
import { distance } from '../core/vector';
import { evaluateCurve, type Curve } from '../spline/curve';
import {
  conditionsOf,
  degreeFor,
  describeData,
  prepareCurve,
  type CurveData,
  type CurveResult,
} from './data';
import { sampleCurve } from './distance';
import { moveSeam, unclamp } from './ends';
import { adviceFor, interpolatorFor } from './interpolator';
import { occtScheme, occtSpace, withEndTangents } from './occt';
import { CURVE_METHODS, schemeOf, type InterpolationOptions, type Scheme } from './options';
import { spaceFor, type Space } from './space';
import { checkSolved, judgeOpenEnds } from './trust';

/**
 * The curve through flat xyz points, in time proportional to their number (Piegl and Tiller, A9.1). Its domain is
 * [0, 1], or the summed chord length with the method `occt`.
 */
export function interpolateCurve(points: Float64Array, options: InterpolationOptions = {}): CurveResult {
  const scheme = schemeOf(options);
  if (oneOf('method', options.method ?? 'standard', CURVE_METHODS) === 'standard') {
    return interpolateData(prepareCurve(points, scheme, options), scheme);
  }
  const fixed = occtScheme(scheme);
  const data = withEndTangents(prepareCurve(points, fixed, options));
  const { curve, parameters, ...rest } = solveIn(occtSpace(data), data, fixed);
  const total = sum(data.chords);
  const stretch = (values: Float64Array): Float64Array => values.map((t) => t * total);
  return { ...rest, curve: { ...curve, knots: stretch(curve.knots) }, parameters: stretch(parameters) };
}

export function interpolateData(data: CurveData, scheme: Scheme): CurveResult {
  const { sites } = conditionsOf(data);
  const warnings = [...data.warnings];
  const degree = degreeFor(scheme.degree, sites.length, describeData(data), warnings);
  return solveIn(spaceFor(sites, degree, data.closed, scheme.knots), { ...data, warnings }, scheme);
}

function solveIn(space: Space, data: CurveData, scheme: Scheme): CurveResult {
  const conditions = conditionsOf(data);
  const { condition, solve } = interpolatorFor(space, conditions, adviceFor(scheme));
  return finishCurve(solve(conditions.targets), condition, space, data, scheme);
}

/** Judges a clamped or closed solution, and gives it the ends that the scheme asks for. */
export function finishCurve(
  solved: Curve,
  condition: number,
  { shift }: Space,
  { points, parameters, size, tangents, warnings }: CurveData,
  scheme: Scheme,
): CurveResult {
  const solution = { condition, control: solved.points, sample: () => sampleCurve(solved, 4).points };
  const doubts = checkSolved(solution, size, adviceFor(scheme));
  // Whoever gives a tangent at the first point looks for it at the start of the curve.
  const reseam = shift > 0 && tangents.has(0);
  const curve = scheme.type === 'open' ? unclamp(solved) : reseam ? moveSeam(solved, shift) : solved;
  if (scheme.type === 'open') doubts.push(...judgeOpenEnds(endDrift(solved, curve) / size));
  return {
    curve,
    points,
    parameters: shifted(parameters.subarray(0, points.length / 3), reseam ? 0 : shift),
    warnings: [...warnings, ...doubts],
  };
}

/** How far apart two forms of one curve are at its ends and in its end spans. */
function endDrift(clamped: Curve, open: Curve): number {
  const { knots, degree } = clamped;
  const [first, last] = [knots[degree + 1], knots[knots.length - degree - 2]];
  const places = [0, 0.25, 0.5, 1].flatMap((share) => [share * first, 1 - share * (1 - last)]);
  return Math.max(...places.map((t) => distance(evaluateCurve(clamped, t)[0], evaluateCurve(open, t)[0])));
}

function shifted(parameters: Float64Array, shift: number): Float64Array {
  return shift > 0 ? parameters.map((t) => (t + shift) % 1) : parameters;
}
