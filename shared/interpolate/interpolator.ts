import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import { pointAt, type Vec3 } from '../core/vector';
import { factorPivoted } from '../linalg/pivoted-lu';
import { factorTotallyPositive } from '../linalg/totally-positive';
import type { Curve } from '../spline/curve';
import type { Conditions } from './data';
import { curveIn } from './ends';
import type { Scheme } from './options';
import { collocate, type Space } from './space';

/** A factored interpolation problem, to be solved for any number of sets of points. */
export interface Interpolator {
  /** The most by which a change in the points is magnified in the control points; an estimate from below. */
  condition: number;
  solve: (targets: Float64Array) => Curve;
}

/** Refuses conditions that no spline of the space can meet, with `advice` on what to choose instead. */
export function interpolatorFor(
  space: Space,
  rows: Omit<Conditions, 'targets'>,
  advice: string,
): Interpolator {
  checkLimit('splineSystem', rows.sites.length * (space.degree + 1));
  // Wrapping and rows of derivatives both spoil total positivity.
  const positive = !space.closed && rows.steps.size === 0;
  const solver =
    (positive && factorTotallyPositive(collocate(space, rows))) || factorPivoted(collocate(space, rows));
  if (!solver) {
    const cause = 'some knot spans hold too many of the points and others too few';
    throw new KnotworkError('geometry', `The system is singular: ${cause}. ${advice}`);
  }
  return {
    condition: solver.inverseNorm,
    solve: (targets) => {
      const control = aboutFirstPoint(targets, rows.steps, solver.solve);
      if (!space.closed) pinEnds(control, targets, rows.steps);
      return curveIn(space, control);
    },
  };
}

/**
 * Solves with the first point as the origin. Rounding then scales with the size of the shape and not with its distance
 * from the origin, and a coordinate that never changes, as on a flat curve or at a pole, comes out exact.
 */
export function aboutFirstPoint(
  targets: Float64Array,
  steps: Conditions['steps'],
  solve: (local: Float64Array) => Float64Array,
): Float64Array {
  const [x, y, z] = pointAt(targets, 0);
  const local = translate(targets.slice(), [-x, -y, -z]);
  for (const row of steps.keys()) local.set(pointAt(targets, row), 3 * row);
  return translate(solve(local), [x, y, z]);
}

function translate(points: Float64Array, [x, y, z]: Vec3): Float64Array {
  for (let k = 0; k < points.length; k += 3) {
    points[k] += x;
    points[k + 1] += y;
    points[k + 2] += z;
  }
  return points;
}

/** Makes a clamped curve end on its end points to the last bit, so that curves which share them join. */
export function pinEnds(control: Float64Array, targets: Float64Array, steps: Conditions['steps']): void {
  const last = targets.length / 3 - 1;
  control.set(pointAt(targets, 0));
  control.set(pointAt(targets, steps.has(last) ? last - 1 : last), control.length - 3);
}

/** What to try when these choices give a singular or wild result. */
export function adviceFor({ knots, parameters, degree }: Scheme): string {
  if (knots === 'uniform') return 'Choose average knots, which follow the points.';
  if (degree > 3) return `Choose a lower degree${parameters === 'uniform' ? '' : ', or uniform parameters'}.`;
  return 'Choose centripetal parameters, or merge the points that nearly coincide.';
}
