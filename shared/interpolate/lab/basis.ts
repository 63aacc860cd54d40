import { checkWhole } from '../../core/checks';
import { KnotworkError } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import type { Pair } from '../../core/vector';
import { basisFunctions } from '../../spline/basis';
import {
  clampedKnots,
  controlCount,
  domainOf,
  evenBreaks,
  findSpan,
  sampleParameters,
} from '../../spline/knots';

/** The B-splines of one degree on knots from 0 to 1. */
export interface LabBasis {
  degree: number;
  knots: Float64Array;
}

export interface BasisTable {
  parameters: Float64Array;
  /** For each function, its value at each parameter. */
  values: Float64Array[];
  /** Likewise its first derivative. */
  slopes: Float64Array[];
}

function checkBasis(count: number, degree: number): void {
  checkWhole('number of basis functions', count, 1);
  checkWhole('degree', degree, 0);
  checkLimit('basisFunctions', count);
  checkLimit('degree', degree);
}

/** The Bernstein polynomials: B-splines with no inner knot. */
export function bernsteinBasis(degree: number): LabBasis {
  checkBasis(degree + 1, degree);
  return { degree, knots: clampedKnots([0, 1], degree) };
}

export function uniformBasis(count: number, degree: number): LabBasis {
  checkBasis(count, degree);
  return { degree, knots: evenBreaks(count + degree) };
}

/** The range on which the functions sum to one, if there is any. */
export function validRange({ knots, degree }: LabBasis): Pair | undefined {
  const [start, end] = domainOf(knots, degree);
  return start < end ? [start, end] : undefined;
}

/** All of the knots' range, or only the valid part. Refuses the latter where there is none. */
export function plottedRange(basis: LabBasis, valid: boolean): Pair {
  const range: Pair | undefined = valid ? validRange(basis) : [0, 1];
  if (range) return range;
  const cause = `These functions of degree ${basis.degree} sum to one nowhere.`;
  throw new KnotworkError('usage', `${cause} Choose a count of at least ${basis.degree + 1}.`);
}

/** Samples every function closely enough to draw it, over the `plottedRange`. */
export function tabulateBasis(basis: LabBasis, valid: boolean): BasisTable {
  const { degree } = basis;
  const count = controlCount(basis.knots, degree);
  // Repeating the end knots makes the whole range valid. It adds functions at both ends, and changes none.
  const added = valid ? 0 : degree;
  const knots = valid ? basis.knots : clampedKnots(basis.knots, degree);
  const pieces = sampleParameters(knots, degree, 1).length - 1;
  const parameters = sampleParameters(knots, degree, 2 * Math.max(4, Math.ceil(200 / pieces)));
  const columns = (): Float64Array[] =>
    Array.from({ length: count }, () => new Float64Array(parameters.length));
  const [values, slopes] = [columns(), columns()];
  const local = new Float64Array(2 * (degree + 1));
  parameters.forEach((t, k) => {
    const span = findSpan(knots, degree, t);
    basisFunctions(knots, degree, span, t, 1, local);
    for (let j = 0, i = span - degree - added; j <= degree; j++, i++) {
      if (i < 0 || i >= count) continue;
      values[i][k] = local[j];
      slopes[i][k] = local[degree + 1 + j];
    }
  });
  return { parameters, values, slopes };
}
