import { listPoints, type Pair, type Vec3 } from '../core/vector';
import { basisFunctions } from './basis';
import { controlCount, distinctCount, domainOf, findSpan } from './knots';

/** A tensor-product B-spline surface, rational if it has weights. Its front is the side of du × dv. */
export interface Surface {
  degree: Pair;
  knots: Pair<Float64Array>;
  /** Flat xyz, not multiplied by the weights. Point (i, j), with i along u, is number i · countV + j. */
  points: Float64Array;
  weights?: Float64Array;
  /** The two edges across that direction meet. Control points that wrap around a seam are stored twice. */
  closed: Pair<boolean>;
}

/** A surface, or the part of it inside a trim. */
export interface Face {
  surface: Surface;
  /**
   * Simple, disjoint polygons within the domain, as flat (u, v) with no repeated end: outlines counter-clockwise,
   * holes clockwise. A region that crosses a seam is cut there, so that a side lying on a seam has a twin with
   * the same v on the opposite edge of the domain. Such sides, and those on a pole, are not boundary.
   */
  trim?: Float64Array[];
  /** The face's front is the surface's back. Meshes, CAD faces and the sign of deviation follow the face. */
  reversed?: boolean;
}

/** The sides of the stored net, wrapped control points included. */
export function netSize({ knots, degree }: Surface): Pair {
  return [controlCount(knots[0], degree[0]), controlCount(knots[1], degree[1])];
}

/** The sides of the net as users count them, without wrapped control points. */
export function distinctNetSize({ knots, degree, closed }: Surface): Pair {
  return [distinctCount(knots[0], degree[0], closed[0]), distinctCount(knots[1], degree[1], closed[1])];
}

/** The range of u and the range of v. */
export function surfaceDomain({ knots, degree }: Surface): Pair<Pair> {
  return [domainOf(knots[0], degree[0]), domainOf(knots[1], degree[1])];
}

/** Where the partial derivative that is taken i times in u and j times in v goes: S, Su, Sv, Suu, Suv, Svv. */
const placeOf = (i: number, j: number): number => (((i + j) * (i + j + 1)) >> 1) + j;

/**
 * A function from (u, v) to S, then Su, Sv from order 1, then Suu, Suv, Svv at order 2, as flat xyz. It returns
 * the same array on every call. On a knot it evaluates the following piece, unless the spans are given.
 */
export function surfaceEvaluator(
  surface: Surface,
  order: 0 | 1 | 2 = 0,
): (u: number, v: number, spanU?: number, spanV?: number) => Float64Array {
  const { points, weights } = surface;
  const [p, q] = surface.degree;
  const [knotsU, knotsV] = surface.knots;
  const countV = controlCount(knotsV, q);
  const partials = ((order + 1) * (order + 2)) / 2;
  const basisU = new Float64Array((order + 1) * (p + 1));
  const basisV = new Float64Array((order + 1) * (q + 1));
  const out = new Float64Array(3 * partials);
  const denominator = new Float64Array(partials);
  const last = Float64Array.of(NaN, NaN, NaN, NaN);

  return (u, v, spanU = findSpan(knotsU, p, u), spanV = findSpan(knotsV, q, v)) => {
    // Callers mostly walk along a parameter line.
    if (u !== last[0] || spanU !== last[1]) basisFunctions(knotsU, p, spanU, u, order, basisU);
    if (v !== last[2] || spanV !== last[3]) basisFunctions(knotsV, q, spanV, v, order, basisV);
    last[0] = u;
    last[1] = spanU;
    last[2] = v;
    last[3] = spanV;
    for (let k = 0; k < partials; k++) out[3 * k] = out[3 * k + 1] = out[3 * k + 2] = denominator[k] = 0;
    // Each row of the net is summed along v once for all the derivatives in u (Piegl and Tiller, A3.6).
    for (let a = 0; a <= p; a++) {
      const row = (spanU - p + a) * countV + spanV - q;
      for (let j = 0; j <= order; j++) {
        let x = 0;
        let y = 0;
        let z = 0;
        let w = 0;
        for (let b = 0, at = 3 * row; b <= q; b++, at += 3) {
          const factor = weights ? basisV[j * (q + 1) + b] * weights[row + b] : basisV[j * (q + 1) + b];
          x += factor * points[at];
          y += factor * points[at + 1];
          z += factor * points[at + 2];
          w += factor;
        }
        for (let i = 0; i + j <= order; i++) {
          const k = placeOf(i, j);
          const factor = basisU[i * (p + 1) + a];
          out[3 * k] += factor * x;
          out[3 * k + 1] += factor * y;
          out[3 * k + 2] += factor * z;
          denominator[k] += factor * w;
        }
      }
    }
    if (weights) divideByQuotientRule(out, denominator);
    return out;
  };
}

export interface SurfacePoint {
  point: Vec3;
  du: Vec3;
  dv: Vec3;
  duu: Vec3;
  duv: Vec3;
  dvv: Vec3;
}

export function evaluateSurface(surface: Surface, u: number, v: number): SurfacePoint {
  const [point, du, dv, duu, duv, dvv] = listPoints(surfaceEvaluator(surface, 2)(u, v));
  return { point, du, dv, duu, duv, dvv };
}

/** Turns the partial derivatives of w S into those of S (Piegl and Tiller, equations 4.21 to 4.24). */
function divideByQuotientRule(d: Float64Array, w: Float64Array): void {
  for (let c = 0; c < 3; c++) {
    const s = (d[c] /= w[0]);
    if (w.length === 1) continue;
    const su = (d[3 + c] = (d[3 + c] - w[1] * s) / w[0]);
    const sv = (d[6 + c] = (d[6 + c] - w[2] * s) / w[0]);
    if (w.length === 3) continue;
    d[9 + c] = (d[9 + c] - 2 * w[1] * su - w[3] * s) / w[0];
    d[12 + c] = (d[12 + c] - w[1] * sv - w[2] * su - w[4] * s) / w[0];
    d[15 + c] = (d[15 + c] - 2 * w[2] * sv - w[5] * s) / w[0];
  }
}
