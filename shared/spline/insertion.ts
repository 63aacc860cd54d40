import { flattenPoints, listPoints, type Pair } from '../core/vector';
import type { Curve } from './curve';
import { controlCount, domainOf, findSpan } from './knots';
import { netSize, surfaceDomain, type Surface } from './surface';

/** A polynomial spline whose coefficients are rows of any length: weighted points, or whole rows of a net. */
interface Rows {
  degree: number;
  knots: Float64Array;
  rows: Float64Array[];
}

/** The same curve with both end knots repeated, as CAD formats want it. */
export function clampCurve(curve: Curve): Curve {
  return mapCurve(curve, clampRows);
}

/** The part of a curve between two parameters, clamped. */
export function segmentOf(curve: Curve, from: number, to: number): Curve {
  const { degree, points, weights } = curve;
  const { knots, first, end } = supportOf(curve.knots, degree, [from, to]);
  const net = {
    points: points.subarray(3 * first, 3 * end),
    ...(weights && { weights: weights.subarray(first, end) }),
  };
  return mapCurve({ degree, knots, ...net, closed: false }, (spline) => clampRows(spline, [from, to]));
}

/** The same curve, clamped as it is, with its parameter stretched to another domain. */
export function onDomain(curve: Curve, [low, high]: Pair): Curve {
  const [start, end] = domainOf(curve.knots, curve.degree);
  if (start === low && end === high) return curve;
  const stretch = (t: number): number =>
    t === end ? high : low + ((t - start) / (end - start)) * (high - low);
  return { ...curve, knots: curve.knots.map(stretch) };
}

/** The same curve, run backward over the same knots' range. */
export function reverseCurve(curve: Curve): Curve {
  const { knots, points, weights } = curve;
  const [low, high] = [knots[0], knots[knots.length - 1]];
  return {
    ...curve,
    knots: knots.toReversed().map((knot) => (knot === low ? high : low + (high - knot))),
    points: flattenPoints(listPoints(points).reverse()),
    ...(weights && { weights: weights.toReversed() }),
  };
}

/** The same surface with the end knots repeated in both directions. */
export function clampSurface(surface: Surface): Surface {
  return sliceSurface(surface, surfaceDomain(surface));
}

/** The part of a surface within a range of u and one of v, clamped. It is the surface itself if that changes nothing. */
export function sliceSurface(surface: Surface, ranges: Pair<Pair>): Surface {
  const { degree, points, weights } = surface;
  const isAll = (d: number): boolean =>
    ranges[d][0] === surface.knots[d][0] && ranges[d][1] === surface.knots[d].at(-1);
  const [countV, domain] = [netSize(surface)[1], surfaceDomain(surface)];
  if (isAll(0) && isAll(1)) return surface;

  const [inU, inV] = [0, 1].map((d) => supportOf(surface.knots[d], degree[d], ranges[d]));
  const block = (values: Float64Array, stride: number): Float64Array => {
    const width = stride * (inV.end - inV.first);
    const kept = new Float64Array((inU.end - inU.first) * width);
    for (let i = inU.first; i < inU.end; i++) {
      const start = stride * (i * countV + inV.first);
      kept.set(values.subarray(start, start + width), (i - inU.first) * width);
    }
    return kept;
  };
  const staysClosed = (d: number): boolean =>
    surface.closed[d] && ranges[d].every((end, k) => end === domain[d][k]);
  const support: Surface = {
    degree,
    knots: [inU.knots, inV.knots],
    points: block(points, 3),
    ...(weights && { weights: block(weights, 1) }),
    closed: [staysClosed(0), staysClosed(1)],
  };
  const clampAlongU = (given: Surface, range: Pair): Surface =>
    given.knots[0][0] === range[0] && given.knots[0].at(-1) === range[1]
      ? given
      : mapAlongU(given, (spline) => clampRows(spline, range));
  return transposeSurface(clampAlongU(transposeSurface(clampAlongU(support, ranges[0])), ranges[1]));
}

/** The coefficients that bear on a range, from `first` to before `end`, and their knots. */
function supportOf(
  knots: Float64Array,
  degree: number,
  [from, to]: Pair,
): { knots: Float64Array; first: number; end: number } {
  const low = findSpan(knots, degree, from);
  let high = findSpan(knots, degree, to);
  while (high > low && knots[high] >= to) high--;
  return { knots: knots.slice(low - degree, high + degree + 2), first: low - degree, end: high + 1 };
}

/** Exchanges u and v, which turns the surface over. */
export function transposeSurface(surface: Surface): Surface {
  const { degree, knots, closed, points, weights } = surface;
  const [countU, countV] = netSize(surface);
  const transpose = (values: Float64Array, stride: number): Float64Array => {
    const turned = new Float64Array(values.length);
    for (let i = 0, at = 0; i < countU; i++) {
      for (let j = 0; j < countV; j++) {
        for (let c = 0; c < stride; c++) turned[(j * countU + i) * stride + c] = values[at++];
      }
    }
    return turned;
  };
  return {
    degree: [degree[1], degree[0]],
    knots: [knots[1], knots[0]],
    closed: [closed[1], closed[0]],
    points: transpose(points, 3),
    ...(weights && { weights: transpose(weights, 1) }),
  };
}

/** The same surface on knots that include its own. */
export function refineSurface(surface: Surface, knots: Pair<Float64Array>): Surface {
  return knots.reduce((given, finer) => {
    const isFiner = finer.length > given.knots[0].length;
    return transposeSurface(isFiner ? mapAlongU(given, (spline) => onKnots(spline, finer)) : given);
  }, surface);
}

/** The same surface, which must be clamped, with at least this degree in both directions. */
export function elevateSurface(surface: Surface, least: number): Surface {
  const inU = (given: Surface): Surface =>
    given.degree[0] < least ? inU(mapAlongU(given, elevated)) : given;
  return transposeSurface(inU(transposeSurface(inU(surface))));
}

/** The blossom of the polynomial piece on a span (Ramshaw 1989). */
function blossom({ degree, knots, rows }: Rows, span: number, parameters: Float64Array): Float64Array {
  const work = rows.slice(span - degree, span + 1);
  for (let level = 1; level <= degree; level++) {
    const t = parameters[degree - level];
    for (let j = degree; j >= level; j--) {
      const low = knots[span - degree + j];
      const share = (t - low) / (knots[span + j + 1 - level] - low);
      const before = work[j - 1];
      work[j] = work[j].map((value, c) => (1 - share) * before[c] + share * value);
    }
  }
  return work[degree];
}

/** Each new coefficient is the blossom at its own inner knots (the Oslo algorithm). */
function onKnots(spline: Rows, finer: Float64Array): Rows {
  const { degree, knots, rows } = spline;
  const refined = Array.from({ length: controlCount(finer, degree) }, (_, i) => {
    const span = findSpan(knots, degree, finer[i]);
    const inner = finer.subarray(i + 1, i + degree + 1);
    for (let same = span - degree; same <= span; same++) {
      if (inner.every((knot, k) => knot === knots[same + 1 + k])) return rows[same];
    }
    return blossom(spline, span, inner);
  });
  return { degree, knots: finer, rows: refined };
}

/** One degree higher, the blossom is the mean of those that leave out one parameter each. */
function elevated(spline: Rows): Rows {
  const degree = spline.degree + 1;
  const knots = Float64Array.from([...spline.knots, ...new Set(spline.knots)]).sort();
  const rows = Array.from({ length: controlCount(knots, degree) }, (_, i) => {
    const span = findSpan(spline.knots, spline.degree, knots[i]);
    const inner = knots.subarray(i + 1, i + degree + 1);
    const without = (left: number): Float64Array => inner.filter((_, k) => k !== left);
    const terms = Array.from(inner, (_, left) => blossom(spline, span, without(left)));
    return terms[0].map((_, c) => terms.reduce((total, term) => total + term[c], 0) / degree);
  });
  return { degree, knots, rows };
}

function clampRows(spline: Rows, [start, end] = domainOf(spline.knots, spline.degree)): Rows {
  const repeated = (knot: number): number[] => Array.from({ length: spline.degree + 1 }, () => knot);
  const inner = spline.knots.filter((knot) => knot > start && knot < end);
  return onKnots(spline, Float64Array.from([...repeated(start), ...inner, ...repeated(end)]));
}

type Net = Pick<Curve, 'points' | 'weights'>;

/** Rows of `width` homogeneous points (w x, w y, w z, w). */
function toRows({ points, weights }: Net, width: number): Float64Array[] {
  return Array.from({ length: points.length / 3 / width }, (_, row) => {
    const values = new Float64Array(4 * width);
    for (let j = 0, i = row * width; j < width; j++, i++) {
      const weight = (values[4 * j + 3] = weights ? weights[i] : 1);
      for (let c = 0; c < 3; c++) values[4 * j + c] = weight * points[3 * i + c];
    }
    return values;
  });
}

function fromRows(rows: Float64Array[], rational: boolean): Net {
  const weights = new Float64Array((rows.length * rows[0].length) / 4);
  const points = new Float64Array(3 * weights.length);
  let i = 0;
  for (const row of rows) {
    for (let at = 0; at < row.length; at += 4, i++) {
      weights[i] = rational ? row[at + 3] : 1;
      for (let c = 0; c < 3; c++) points[3 * i + c] = row[at + c] / weights[i];
    }
  }
  return rational ? { points, weights } : { points };
}

function mapCurve(curve: Curve, change: (spline: Rows) => Rows): Curve {
  const { knots, rows } = change({ degree: curve.degree, knots: curve.knots, rows: toRows(curve, 1) });
  return { ...curve, knots, ...fromRows(rows, curve.weights !== undefined) };
}

function mapAlongU(surface: Surface, change: (spline: Rows) => Rows): Surface {
  const along = {
    degree: surface.degree[0],
    knots: surface.knots[0],
    rows: toRows(surface, netSize(surface)[1]),
  };
  const { degree, knots, rows } = change(along);
  return {
    ...surface,
    degree: [degree, surface.degree[1]],
    knots: [knots, surface.knots[1]],
    ...fromRows(rows, surface.weights !== undefined),
  };
}
