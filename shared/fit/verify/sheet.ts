// A proof, from its net alone, that a surface is one gentle sheet. A point near enough to it then has a single foot, and
// no search is needed: neither for where to start, nor for a rival.
import { withKernels } from '../../core/kernels';
import { sum } from '../../core/statistics';
import { cross, dot, length, listPoints, pointAt, scale, type Pair, type Vec3 } from '../../core/vector';
import { grevilleAbscissae } from '../../spline/knots';
import { netSize, type Surface } from '../../spline/surface';
import { rangesUnder, type AffineMap } from '../surface/affine';
import { spreadIndices } from '../surface/samples';

/** The map gives about the u and v of a point; exactly, on a height field over an even plane. */
export interface GentleSheet extends AffineMap {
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
  const linear: AffineMap = { centre: [0, 0, 0], middle: [0, 0], slopes: map.slopes, clamped: false };
  const [[uu, vu], [uv, vv]] = [inU, inV].map(({ points }) => rangesUnder(linear, points));
  // The least eigenvalue of the symmetric part of the map's Jacobian: by that much it keeps any two points apart.
  const shear = (Math.max(-vu[0], vu[1]) + Math.max(-uv[0], uv[1])) / 2;
  const spread = (uu[0] + vv[0]) / 2 - Math.hypot((uu[0] - vv[0]) / 2, shear);
  if (!(spread > 0)) return undefined;
  const least = spread / Math.hypot(...map.slopes.map(length));
  const most = Math.hypot(inU.longest, inV.longest);
  const bend =
    Math.max(derivativeOf(inU, 0).longest, derivativeOf(inV, 1).longest) + derivativeOf(inU, 1).longest;
  return { ...map, clearance: least ** 2 / (bend * (1 + (2 * most) / least)) };
}

/** Any map would do for the proof, so it is fitted to so many rows and columns of the net. */
const LINES = 12;

/** From control points to their Greville abscissae, by least squares. */
function affineMapOf({ points, knots, degree }: Surface): AffineMap {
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
  return {
    centre: pointAt(means, 0),
    middle: [means[3], means[4]],
    slopes: [solve(u), solve(v)],
    clamped: true,
  };
}

/** Piegl and Tiller, equation 3.24. With it comes the length of its longest control point. */
function derivativeOf(surface: Surface, d: number): Surface & { longest: number } {
  const [knots, degree, counts] = [surface.knots[d], surface.degree[d], netSize(surface)];
  const factors = new Float64Array(counts[d] - 1).map(
    (_, k) => degree / (knots[k + degree + 1] - knots[k + 1]),
  );
  const replaced = <T>(pair: Pair<T>, value: T): Pair<T> => (d === 0 ? [value, pair[1]] : [pair[0], value]);
  return withKernels((kernels, heap) => {
    const out = heap.reserve(Float64Array, 3 * factors.length * counts[1 - d]);
    const net = {
      ...heap.putAll({ points: surface.points, factors }),
      columns: counts[1],
      alongU: d === 0,
      out,
    };
    return {
      ...surface,
      degree: replaced(surface.degree, degree - 1),
      knots: replaced(surface.knots, knots.subarray(1, -1)),
      longest: kernels.differentiateNet(net),
      points: out.copy(),
    };
  });
}
