import { LIMITS } from '../../core/limits';
import { sizeWithin } from '../../core/statistics';
import { clamp, type Pair } from '../../core/vector';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { spanCount } from './basis';
import { knotDemand, preferredSkew } from './knots';
import { FEWEST_PER_UNKNOWN, isNoise, predictedError } from './noise';
import type { Solution } from './solve';
import { controlPointsIn, fewestPieces, fitStage, type SurfaceTask } from './stage';

/** A net grows no further than this many control points. */
export const GROWTH_CAP = 25_600;

export interface Grown {
  solution: Solution;
  /** Why it stopped: the tolerance held, only noise was left, more did not help, or the cap. */
  stop: 'met' | 'noise' | 'stalled' | 'cap';
}

interface Stage {
  solution: Solution;
  /** The number of control points. */
  count: number;
  /** The deviation that matters, over the tolerance. */
  excess: number;
}

/** The flat triangles of a coarse mesh are no target to hit exactly: the surface only has to stay near them. */
const INSIDE_SLACK = { tolerances: 4, diagonals: 0.004 };
/** Other programs sample and interpolate a percentile in their own ways, and should still find the tolerance met. */
const SAFETY = 1.015;
/** The errors of a net with fewer control points say little about where a larger one needs its knots. */
const FIRST_USEFUL = 50;
/** A stage aims a little past the predicted net, and multiplies the control points by a factor in this range. */
const GROWTH = { aim: 1.05, least: 1.12, most: 4 };
/** Tries at a smaller net once one is good enough, while they promise to keep at most this share of it. */
const RETREAT = { tries: 4, aim: 1.03, share: 0.9 };
/** A fit this near to the tolerance goes on, noise or not; further on a sparse scan, whose detail looks like noise. */
const NEAR = { dense: 1.5, sparse: 2, perUnknown: 8 };
/** A net of this size has stalled when so many times the control points leave this share of the error. */
const STALL = { from: 1000, times: 3, share: 0.85 };

/** Finds about the smallest net that holds `tolerance`, going on from `start` if there is one. */
export function growNet(
  task: SurfaceTask,
  tolerance: number,
  told: (stage: Solution) => void,
  start?: Solution,
): Grown {
  const judged = (solution: Solution): Stage => ({
    solution,
    count: controlPointsIn(task, piecesOf(solution)),
    excess: excessOf(task, solution, tolerance),
  });
  const refit = (from: Stage, count: number): Stage => {
    told(from.solution);
    const guide = from.count >= FIRST_USEFUL ? from.solution : undefined;
    return judged(fitStage(task, piecesFor(task, count, from.solution), guide));
  };

  const stages = [judged(start ?? fitStage(task, fewestPieces(task)))];
  let last = stages[0];
  while (last.excess > 1) {
    const stopped = reasonToStop(task.parameterization.mesh, stages);
    if (stopped) return stopped;
    stages.push((last = refit(last, nextCount(task.parameterization.mesh, stages))));
  }

  // An earlier net that failed sets no floor, since its knots were placed with less to go on.
  for (let tries = 0, failed = stages.at(-2), tooFew = 0; failed && tries < RETREAT.tries; tries++) {
    const wanted = Math.max(
      RETREAT.aim * last.count * neededGrowth(failed, last),
      Math.sqrt(tooFew * last.count),
    );
    if (wanted > RETREAT.share * last.count) break;
    const tried = refit(last, wanted);
    if (tried.count >= last.count) break;
    if (tried.excess <= 1) last = tried;
    else [failed, tooFew] = [tried, tried.count];
  }
  return { solution: last.solution, stop: 'met' };
}

/** Triangles say where the surface is between the vertices, so a mesh bears a finer net than a cloud. */
function largestNet(mesh: Mesh): number {
  const vertices = vertexCount(mesh);
  return Math.min(GROWTH_CAP, triangleCount(mesh) > 0 ? Math.max(4000, 3 * vertices) : 1.5 * vertices);
}

function nextCount(mesh: Mesh, stages: Stage[]): number {
  const last = stages.at(-1)!;
  const wanted =
    last.count * clamp(GROWTH.aim * neededGrowth(stages.at(-2), last), GROWTH.least, GROWTH.most);
  // It pauses on the way at the largest net that can still tell noise from detail, if that is a real step.
  const telling = vertexCount(mesh) / FEWEST_PER_UNKNOWN;
  const pauses = last.count >= FIRST_USEFUL && telling > GROWTH.least ** 3 * last.count;
  return Math.min(wanted, largestNet(mesh), pauses ? telling : Infinity);
}

/** What to settle for, if a larger net would not hold the tolerance either. */
function reasonToStop(mesh: Mesh, stages: Stage[]): Grown | undefined {
  const [before, last] = [stages.at(-2), stages.at(-1)!];
  const near = last.count * NEAR.perUnknown < vertexCount(mesh) ? NEAR.dense : NEAR.sparse;
  if (before && before.excess > near && isNoise(before.solution, last.solution)) {
    const finerIsBetter = predictedError(last.solution) < predictedError(before.solution);
    return { solution: (finerIsBetter ? last : before).solution, stop: 'noise' };
  }

  // A net with nearly as many control points as a cloud has points is worth having only if it meets the tolerance.
  const isSupported = ({ count }: Stage): boolean =>
    triangleCount(mesh) > 0 || 2 * count <= vertexCount(mesh);
  const { solution } = stages.reduce((a, b) => (b.excess < a.excess && isSupported(b) ? b : a));
  const largest = largestNet(mesh);
  if (last.count * GROWTH.least > largest)
    return { solution, stop: largest < GROWTH_CAP ? 'stalled' : 'cap' };
  const stalled = stages.some(
    ({ count, excess }) =>
      count >= STALL.from && last.count >= STALL.times * count && last.excess > STALL.share * excess,
  );
  return stalled ? { solution, stop: 'stalled' } : undefined;
}

const piecesOf = ({ net }: Solution): Pair => [spanCount(net.bases[0]), spanCount(net.bases[1])];

/**
 * The factor on the control points of `after` that would just meet the tolerance. The error falls as a power of their
 * number: 2 for cubics on a smooth shape, and less on a rough one.
 */
function neededGrowth(before: Stage | undefined, after: Stage): number {
  const seen = before && Math.log(before.excess / after.excess) / Math.log(after.count / before.count);
  return after.excess ** (1 / clamp(seen || 1, 0.7, 2));
}

function excessOf(
  { parameterization, options, size }: SurfaceTask,
  solution: Solution,
  tolerance: number,
): number {
  const { vertices, interior, net } = solution;
  const drawn = vertices.weights.length;
  const reached = ({ distances, weights }: Solution['vertices']): number => {
    const counted = distances.filter((_, i) => weights[i] > 0);
    return counted.length > 0 ? sizeWithin(counted, options.within) : 0;
  };
  // The vertices that were not drawn lie a little farther off than those that were.
  const unseen = 1 - drawn / vertexCount(parameterization.mesh);
  const optimism = SAFETY + Math.sqrt(unseen) * (0.02 + (2 * net.unknowns) / drawn);
  const slack = Math.max(INSIDE_SLACK.tolerances * tolerance, INSIDE_SLACK.diagonals * size);
  return Math.max((optimism * reached(vertices)) / tolerance, reached(interior) / slack);
}

/** Shares about `count` control points between u and v: at first as the scan extends, then as the errors ask. */
function piecesFor(task: SurfaceTask, count: number, earlier: Solution): Pair {
  const [inU, inV] = piecesOf(earlier);
  const { extent } = task.parameterization;
  const ratio =
    controlPointsIn(task, [inU, inV]) < FIRST_USEFUL
      ? extent[0] / extent[1]
      : (inU / inV) * clamp(preferredSkew(knotDemand(earlier)), 0.5, 2);
  const fewest = fewestPieces(task);
  let pieces = fewest;
  while (controlPointsIn(task, pieces) < count) {
    const [u, v] = pieces;
    const alongU = u + 0.5 < ratio * (v + 0.5) ? u < LONGEST : v >= LONGEST;
    pieces = alongU ? [u + 1, v] : [u, v + 1];
  }
  return pieces;
}

const LONGEST = LIMITS.netSide.most - LIMITS.fitDegree.most;
