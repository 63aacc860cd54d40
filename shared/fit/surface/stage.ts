import { KnotworkError } from '../../core/errors';
import { clamp, type Pair } from '../../core/vector';
import { vertexCount } from '../../mesh/mesh';
import { evenBreaks } from '../../spline/knots';
import { knotDemand, quantileBreaks, redistribute } from './knots';
import type { Parameterization } from './parameterization';
import { makeNet, wrapsAround } from './net';
import type { FitTask } from '../fitter';
import { DEFAULT_FIT_OPTIONS, lengthOf } from '../options';
import { drawSamples, drawVertices, type Samples, type SampleSet } from './samples';
import { meanSquare, solve, type Solution } from './solve';

export interface SurfaceTask extends FitTask {
  parameterization: Parameterization;
}

/** How many more control points than pieces each direction has. */
function endRows({ parameterization, options: { degree } }: SurfaceTask): Pair {
  return [wrapsAround(parameterization.shape) ? 0 : degree[0], degree[1]];
}

/** The fewest pieces in each direction. A closed surface needs two rows at each pole and one between them. */
export function fewestPieces({ parameterization: { shape }, options: { degree } }: SurfaceTask): Pair {
  return [
    wrapsAround(shape) ? Math.max(3, degree[0] + 1) : 1,
    shape === 'closed' ? Math.max(1, 5 - degree[1]) : 1,
  ];
}

export function controlPointsIn(task: SurfaceTask, pieces: Pair): number {
  const ends = endRows(task);
  return (pieces[0] + ends[0]) * (pieces[1] + ends[1]);
}

/** A smaller net that is far from the tolerance only steers the growth, and needs no polish. */
const STEERING_NET = 400;

/** Fits a net of so many pieces. Adaptive knots go where the `earlier` solution shows that they are needed. */
export function fitStage(task: SurfaceTask, pieces: Pair, earlier?: Solution): Solution {
  const { parameterization, options, size } = task;
  const samples = samplesFor(task, controlPointsIn(task, pieces));
  // Plain least squares has one right answer, which takes every vertex.
  const plain = options.smoothing === 0 && options.rounds === 0 && !options.robust;
  const allVertices = (): SampleSet => drawVertices(parameterization, vertexCount(parameterization.mesh), 1);
  const data = plain ? allVertices() : undefined;
  const quantiled = options.knots === 'quantile' ? (data ?? allVertices()) : undefined;
  const demand = earlier && options.knots === 'adaptive' ? knotDemand(earlier) : undefined;
  const [inU, inV] = pieces.map((count, k) => {
    if (earlier && demand) return redistribute(earlier.net.bases[k], demand[k], count);
    if (!quantiled) return evenBreaks(count);
    const { uv } = quantiled;
    return quantileBreaks(
      new Float64Array(uv.length / 2).map((_, i) => uv[2 * i + k]),
      count,
    );
  });
  const net = makeNet(parameterization.shape, options.degree, [inU, inV]);
  const steering = !options.control && net.unknowns < STEERING_NET;
  const hopeless = steering ? lengthOf(options.tolerance, size) : Infinity;
  return solve(net, samples, { ...options, size, hopeless }, data && [data]);
}

/** How often the knots of a fixed net move to where the error is, at most. */
const KNOT_PASSES = 2;

/** Fits the net that the user fixed. */
export function fitFixedNet(task: SurfaceTask, control: Pair, told: (stage: Solution) => void): Solution {
  const [ends, fewest] = [endRows(task), fewestPieces(task)];
  const pieces: Pair = [control[0] - ends[0], control[1] - ends[1]];
  if (pieces[0] < fewest[0] || pieces[1] < fewest[1]) {
    throw new KnotworkError(
      'usage',
      `The shape "${task.parameterization.shape}" at degree ${task.options.degree.join(' × ')} needs at least ` +
        `${fewest[0] + ends[0]} × ${fewest[1] + ends[1]} control points. Ask for more, or for a lower degree.`,
    );
  }
  let best = fitStage(task, pieces);
  for (let pass = 0; task.options.knots === 'adaptive' && pass < KNOT_PASSES; pass++) {
    told(best);
    const moved = fitStage(task, pieces, best);
    const gain = meanSquare(best) / meanSquare(moved);
    if (gain > 1) best = moved;
    if (!(gain > 1.1)) break;
  }
  return best;
}

/** Enough to settle a net of so many control points. Inside points make up for a lack of vertices. */
function samplesFor({ parameterization, options, size }: SurfaceTask, control: number): Samples {
  // Flat triangles pull the surface off the vertices, which a tolerance tighter than the usual one cannot afford.
  const usual = lengthOf(DEFAULT_FIT_OPTIONS.tolerance, size);
  const support = options.control ? 1 : clamp(lengthOf(options.tolerance, size) / usual, 1e-3, 1);
  return drawSamples(parameterization, {
    vertices: clamp(24 * control, 8000, 400_000),
    interior: clamp(
      Math.max(5 * control, 16 * control - 8 * vertexCount(parameterization.mesh)),
      1000,
      150_000,
    ),
    controlPoints: control,
    support: options.smoothing > 0 ? support : 0,
  });
}
