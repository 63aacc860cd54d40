import { boundsOf, diagonalOf } from '../core/bounds';
import { checkLimit } from '../core/limits';
import { length, pointAt } from '../core/vector';
import type { AlmostBlockDiagonal } from '../linalg/almost-block-diagonal';
import { solveByGivens } from '../linalg/givens-qr';
import type { Curve } from '../spline/curve';
import { grevilleAbscissae } from '../spline/knots';
import type { Conditions } from './data';
import { curveIn } from './ends';
import { aboutFirstPoint, pinEnds } from './interpolator';
import { collocate, type Space } from './space';
import { SWINGING } from './trust';

// Weights beside the 1 of a point. They enter squared, so the first acts as a constraint (Lawson and Hanson,
// chapter 22), and the second decides only what the points leave open.
const BINDING = 1e7;
const FAINT = 1e-7;

export interface LeastSquaresProblem extends Conditions {
  /** The curve starts on the first point and ends on the last. */
  pinned: boolean;
  /** The diagonal of the points' box. */
  size: number;
}

/**
 * The curve of the space that comes nearest to the points at their parameters, and follows the tangents. `missed`
 * lists the rows of any tangents that the space has too few control points to follow.
 */
export function fitInSpace(space: Space, problem: LeastSquaresProblem): { curve: Curve; missed: number[] } {
  const { sites, targets, steps, pinned, size } = problem;
  checkLimit('splineSystem', (sites.length + space.knots.length) * (space.degree + 1));
  const rows = collocate(space, problem);
  const weights = new Float64Array(sites.length).fill(1);
  for (const row of steps.keys()) weights[row] = BINDING;
  if (pinned) weights[0] = weights[sites.length - (steps.has(sites.length - 1) ? 2 : 1)] = BINDING;

  let missed: number[] = [];
  const control = aboutFirstPoint(targets, steps, (local) => {
    const weighted = new Float64Array(local.length + 3 * rows.columns);
    for (let k = 0; k < local.length; k++) weighted[k] = local[k] * weights[Math.floor(k / 3)];
    let found = solveByGivens(withFairing(rows, weights, space, FAINT), weighted);
    if (diagonalOf(boundsOf(found)) > SWINGING * size) {
      // A control point that the data barely touch has run off after their noise. Charge it one typical
      // residual for a kink of the size of the model.
      const noise = Math.sqrt(
        sites.reduce((total, _, i) => total + residual(rows, found, local, i) ** 2, 0) / sites.length,
      );
      found = solveByGivens(
        withFairing(rows, weights, space, Math.max(FAINT, (10 * noise) / size)),
        weighted,
      );
    }
    missed = [...steps.keys()].filter(
      (i) => residual(rows, found, local, i) > 1e-6 * length(pointAt(local, i)),
    );
    return found;
  });
  if (pinned) pinEnds(control, targets, steps);
  return { curve: curveIn(space, control), missed };
}

/** The weighted rows, then a row for each control point that asks it to lie in line with its neighbours. */
function withFairing(
  rows: AlmostBlockDiagonal,
  weights: Float64Array,
  space: Space,
  fairing: number,
): AlmostBlockDiagonal {
  const { columns, cyclic } = rows;
  const count = weights.length;
  const width = Math.max(rows.width, 3);
  const first = new Int32Array(count + columns);
  const values = new Float64Array(first.length * width);
  first.set(rows.first);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < rows.width; k++) values[i * width + k] = weights[i] * rows.values[i * rows.width + k];
  }
  // Spacing the three by their Greville abscissae leaves every straight line free of charge.
  const sites = grevilleAbscissae(space.knots, space.degree);
  for (let j = 0; j < (cyclic ? columns : columns - 2); j++) {
    const third = j + 2 < sites.length ? sites[j + 2] : sites[j + 2 - columns] + 1;
    const share = (sites[j + 1] - sites[j]) / (third - sites[j]);
    first[count + j] = j;
    values.set([fairing * (1 - share), -fairing, fairing * share], (count + j) * width);
  }
  return { columns, cyclic, width, first, values };
}

function residual(
  rows: AlmostBlockDiagonal,
  control: Float64Array,
  targets: Float64Array,
  i: number,
): number {
  const { columns, width, first, values } = rows;
  let squared = 0;
  for (let c = 0; c < 3; c++) {
    let offset = -targets[3 * i + c];
    for (let k = 0; k < width; k++)
      offset += values[i * width + k] * control[3 * ((first[i] + k) % columns) + c];
    squared += offset * offset;
  }
  return Math.sqrt(squared);
}
