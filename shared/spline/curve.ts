import { listPoints, type Vec3 } from '../core/vector';
import { basisFunctions } from './basis';
import { findSpan } from './knots';

/** A B-spline curve, rational if it has weights. */
export interface Curve {
  degree: number;
  /** Non-decreasing, with count + degree + 1 entries. */
  knots: Float64Array;
  /** Control points as flat xyz, not multiplied by their weights. */
  points: Float64Array;
  weights?: Float64Array;
  /** The ends meet. The control points that wrap around the seam are stored twice. */
  closed: boolean;
}

/**
 * A function from t to the point and its derivatives up to `order`, as flat xyz. It returns the same array on
 * every call. At a knot it evaluates the following piece, unless a span is given.
 */
export function curveEvaluator(curve: Curve, order = 0): (t: number, span?: number) => Float64Array {
  const { degree, knots, points, weights } = curve;
  const basis = new Float64Array((order + 1) * (degree + 1));
  const out = new Float64Array(3 * (order + 1));
  const denominator = new Float64Array(order + 1);
  return (t, span = findSpan(knots, degree, t)) => {
    basisFunctions(knots, degree, span, t, order, basis);
    for (let k = 0; k <= order; k++) {
      let x = 0;
      let y = 0;
      let z = 0;
      let w = 0;
      for (let j = 0, i = span - degree; j <= degree; j++, i++) {
        const factor = basis[k * (degree + 1) + j] * (weights ? weights[i] : 1);
        x += factor * points[3 * i];
        y += factor * points[3 * i + 1];
        z += factor * points[3 * i + 2];
        w += factor;
      }
      out[3 * k] = x;
      out[3 * k + 1] = y;
      out[3 * k + 2] = z;
      denominator[k] = w;
    }
    if (weights) divideByLeibniz(out, denominator);
    return out;
  };
}

/** The point at t, followed by its derivatives up to `order`. */
export function evaluateCurve(curve: Curve, t: number, order = 0): Vec3[] {
  return listPoints(curveEvaluator(curve, order)(t));
}

/** The points at these parameters, as flat xyz. */
export function curvePoints(curve: Curve, parameters: Float64Array): Float64Array {
  const evaluate = curveEvaluator(curve);
  const points = new Float64Array(3 * parameters.length);
  parameters.forEach((t, i) => points.set(evaluate(t), 3 * i));
  return points;
}

/** Turns the derivatives of w C into those of C (Piegl and Tiller, A4.2). */
function divideByLeibniz(derivatives: Float64Array, w: Float64Array): void {
  for (let k = 0; k < w.length; k++) {
    let binomial = 1;
    for (let i = 1; i <= k; i++) {
      binomial = (binomial * (k - i + 1)) / i;
      for (let c = 0; c < 3; c++) derivatives[3 * k + c] -= binomial * w[i] * derivatives[3 * (k - i) + c];
    }
    for (let c = 0; c < 3; c++) derivatives[3 * k + c] /= w[0];
  }
}
