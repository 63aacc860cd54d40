import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { formatNumber } from '../core/words';
import { SAME_POINT } from './parameters';

/** Past this condition number, rounding alone can change the fourth digit of a control point. */
export const ILL_CONDITIONED = 1e12;

/** Control points this many times farther apart than the data cancel away all but nine digits of the shape. */
const CANCELLING = 1e7;

/** A shape this many times the size of its points is oscillating, not following them. */
export const SWINGING = 3;

/** A solved system, to be judged. */
export interface SolvedSystem {
  condition: number;
  /** Flat xyz. */
  control: Float64Array;
  /** Points spread over the result, as flat xyz. Asked for only if the control points lie far out. */
  sample: () => Float64Array;
}

/** Refuses a result that rounding has ruined, and warns of a doubtful one. `size` is the diagonal of the data. */
export function checkSolved(
  { condition, control, sample }: SolvedSystem,
  size: number,
  advice: string,
): string[] {
  const spread = diagonalOf(boundsOf(control)) / size;
  const figure = Number.isFinite(condition) ? ` (condition number ${condition.toExponential(0)})` : '';
  if (!(condition < 1 / Number.EPSILON && spread < CANCELLING)) {
    throw new KnotworkError('geometry', `The system is singular or nearly so${figure}. ${advice}`);
  }
  if (condition > ILL_CONDITIONED) {
    return [
      `The system is ill-conditioned${figure}, so the shape between the points is not reliable. ${advice}`,
    ];
  }
  const swing = spread > SWINGING ? diagonalOf(boundsOf(sample())) / size : 1;
  if (swing <= SWINGING) return [];
  return [`The spline swings out to ${formatNumber(swing, 2)} times the size of its points. ${advice}`];
}

/**
 * The outer control points of an open spline move out with the factorial of the degree, and take digits with them.
 * `drift` is how far that has moved the spline, as a share of its size.
 */
export function judgeOpenEnds(drift: number): string[] {
  if (drift <= SAME_POINT) return [];
  const advice = 'Choose the type clamped, which gives the same shape, or a lower degree.';
  if (!(drift < ILL_CONDITIONED * Number.EPSILON)) {
    throw new KnotworkError(
      'geometry',
      `Open ends of this degree are singular to working precision. ${advice}`,
    );
  }
  return [`Rounding at the open ends moves the spline by ${drift.toExponential(0)} of its size. ${advice}`];
}
