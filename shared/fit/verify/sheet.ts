// A proof, from its net alone, that a surface is one gentle sheet. A point near enough to it then has a single foot, and
// no search is needed: neither for where to start, nor for a rival.
import { sum } from '../../core/statistics';
import { cross, dot, length, listPoints, pointAt, scale, type Pair, type Vec3 } from '../../core/vector';
import { grevilleAbscissae } from '../../spline/knots';
import { netSize, type Surface } from '../../spline/surface';
import { spreadIndices } from '../surface/samples';

export interface GentleSheet {
  /** u and v are about `slopes` · (point − `centre`) + `middle`; exactly, on a height field over an even plane. */
  centre: Vec3;
  middle: Pair;
  slopes: Pair<Vec3>;
  /** A locally nearest point that is nearer than this is the nearest of all. */
  clearance: number;
}

/**
 * For a polynomial surface with no inner knot repeated. A derivative lies in the hull of its own net, which
 * gives bounds m ≤ |S′| ≤ L and |S″| ≤ M. A foot at the distance d has any rival within 2 d / m in (u, v), and that
 * far the squared distance is convex if d (1 + 2 L / m) M < m².
 */
export function gentleSheetOf(surface: Surface): GentleSheet | undefined {
  if (surface.degree.includes(1) || surface.closed.includes(true)) return undefined;
  const map = affineMapOf(surface);
  const [inU, inV] = [derivativeOf(surface, 0), derivativeOf(surface, 1)];
  const [[uu, vu], [uv, vv]] = [inU, inV].map((net) => map.slopes.map((slope) => rangeAlong(net, slope)));
  // The least eigenvalue of the symmetric part of the map's Jacobian: by that much it keeps any two points apart.
  const shear = (Math.max(-vu[0], vu[1]) + Math.max(-uv[0], uv[1])) / 2;
  const spread = (uu[0] + vv[0]) / 2 - Math.hypot((uu[0] - vv[0]) / 2, shear);
  if (!(spread > 0)) return undefined;
  const least = spread / Math.hypot(...map.slopes.map(length));
  const most = Math.hypot(longestIn(inU), longestIn(inV));
  const bend =
    Math.max(longestIn(derivativeOf(inU, 0)), longestIn(derivativeOf(inV, 1))) +
    longestIn(derivativeOf(inU, 1));
  return { ...map, clearance: least ** 2 / (bend * (1 + (2 * most) / least)) };
}

/** Flat (u, v) for flat points. */
export function startsOnSheet({ centre, middle, slopes }: GentleSheet, points: Float64Array): Float64Array {
  const uv = new Float64Array((2 * points.length) / 3);
  slopes.forEach(([x, y, z], d) => {
    const offset = middle[d] - dot([x, y, z], centre);
    for (let at = 0, k = d; at < points.length; at += 3, k += 2)
      uv[k] = offset + x * points[at] + y * points[at + 1] + z * points[at + 2];
  });
  return uv;
}

/** Any map would do for the proof, so it is fitted to so many rows and columns of the net. */
const LINES = 12;

/** From control points to their Greville abscissae, by least squares. */
function affineMapOf({ points, knots, degree }: Surface): Omit<GentleSheet, 'clearance'> {
  const [us, vs] = [0, 1].map((d) => grevilleAbscissae(knots[d], degree[d]));
  const [rows, columns] = [us, vs].map(({ length }) => [...spreadIndices(length, LINES)]);
  const sites = rows.flatMap((i) =>
    columns.map((j) => [...pointAt(points, i * vs.length + j), us[i], vs[j]]),
  );
  const means = sites[0].map((_, c) => sum(sites.map((site) => site[c])) / sites.length);
  // Of x, y and z, with each of x, y, z, u and v.
  const moments = new Float64Array(15);
  for (const site of sites) {
    for (let c = 0; c < 5; c++) {
      for (let d = 0; d < 3; d++) moments[3 * c + d] += (site[c] - means[c]) * (site[d] - means[d]);
    }
  }
  // A flat net says nothing of the way across it.
  const ridge = 1e-12 * (moments[0] + moments[4] + moments[8]);
  for (const at of [0, 4, 8]) moments[at] += ridge;
  const [x, y, z, u, v] = listPoints(moments);
  const duals = [cross(y, z), cross(z, x), cross(x, y)];
  const solve = (given: Vec3): Vec3 =>
    scale([dot(duals[0], given), dot(duals[1], given), dot(duals[2], given)], 1 / dot(duals[0], x));
  return { centre: pointAt(means, 0), middle: [means[3], means[4]], slopes: [solve(u), solve(v)] };
}

/** Piegl and Tiller, equation 3.24. */
function derivativeOf(surface: Surface, d: number): Surface {
  const [knots, degree] = [surface.knots[d], surface.degree[d]];
  const [countU, countV] = netSize(surface);
  const [rows, columns, step] = d === 0 ? [countU - 1, countV, 3 * countV] : [countU, countV - 1, 3];
  const points = new Float64Array(3 * rows * columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const k = d === 0 ? i : j;
      const factor = degree / (knots[k + degree + 1] - knots[k + 1]);
      for (let c = 0, from = 3 * (i * countV + j); c < 3; c++, from++)
        points[at++] = factor * (surface.points[from + step] - surface.points[from]);
    }
  }
  const replaced = <T>(pair: Pair<T>, value: T): Pair<T> => (d === 0 ? [value, pair[1]] : [pair[0], value]);
  return {
    ...surface,
    degree: replaced(surface.degree, degree - 1),
    knots: replaced(surface.knots, knots.subarray(1, -1)),
    points,
  };
}

function rangeAlong({ points }: Surface, [x, y, z]: Vec3): Pair {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const along = x * points[at] + y * points[at + 1] + z * points[at + 2];
    low = Math.min(low, along);
    high = Math.max(high, along);
  }
  return [low, high];
}

function longestIn({ points: p }: Surface): number {
  let squared = 0;
  for (let at = 0; at < p.length; at += 3)
    squared = Math.max(squared, p[at] * p[at] + p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2]);
  return Math.sqrt(squared);
}
