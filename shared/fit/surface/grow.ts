// The choice of a net: grown until it holds the tolerance, or fixed by the user, with knots where the error is.
//
// The figures beside the constants are geometric means over the twelve scans of docs/figures.md, with one constant
// changed at a time, unless they name other data. Work is the number of samples, summed over all rounds. A change of
// under 3% in either work or control points is chance.
import { KnotworkError } from '../../core/errors';
import { LIMITS } from '../../core/limits';
import { quantile, sum } from '../../core/statistics';
import { clamp, type Pair } from '../../core/vector';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { evenBreaks } from '../../spline/knots';
import type { FitTask } from '../fitter';
import { DEFAULT_FIT_OPTIONS, lengthOf } from '../options';
import { spanAt, spanCount } from './basis';
import { meanSquare, type Solution } from './correct';
import { knotDemand, preferredSkew, quantileBreaks, redistribute } from './knots';
import { makeNet, wrapsAround, type Net } from './net';
import type { Parameterization } from './parameterization';
import { drawVertices, everyVertex, type Sampler, type Samples } from './samples';
import { solve, type Solved } from './solve';

export interface SurfaceTask extends FitTask {
  parameterization: Parameterization;
  draw: Sampler;
  /** Told of each net that is not the last. */
  show: (stage: Solution) => void;
  /** Stop as soon as so many control points look too few for the tolerance, since another fitter can take over. */
  giveUpAt?: number;
}

/** A net grows no further than this many control points: 160 × 160, whose Cholesky factor takes 100 to 200 MB. */
export const GROWTH_CAP = 25_600;

export interface Grown {
  solution: Solution;
  /** Why it stopped: the tolerance held, only noise was left, more did not help, or the cap. */
  stop: 'met' | 'noise' | 'stalled' | 'cap';
}

interface Stage {
  solution: Solved;
  /** The number of control points. */
  count: number;
  excess: number;
}

/**
 * A stage aims past the predicted net, which saves 7% of the work, but grows it by `most` at most. A factor of 2 takes
 * 37% more work, and one of 8 ends with 7% more control points.
 */
const GROWTH = { aim: 1.05, most: 4 };
/** The errors of a smaller net are no guide for a larger one. Heeding them took from 2% to 14% more work. */
const FIRST_USEFUL = 50;
/**
 * Once a net is good enough, smaller ones are tried while they promise at most this share of it. That saves 7% of the
 * control points for 20% more work; 0.95 would save another 2% for 15%.
 */
const RETREAT = 0.9;
/** A net that is inside this share of the tolerance before its last round makes the rest only if no smaller one will do. */
const AMPLE = 0.5;

/** Finds about the smallest net that holds the tolerance, going on from `start` if there is one. */
export function growNet(task: SurfaceTask, start?: Solution): Grown {
  const judged = (solution: Solved): Stage => ({
    solution,
    count: controlPointsIn(task, spansOf(solution)),
    excess: excessOf(task, solution),
  });
  const refit = (from: Stage, count: number): Stage => {
    task.show(from.solution);
    const guide = from.count >= FIRST_USEFUL ? guideOf(from.solution) : undefined;
    return judged(fitNet(task, spansFor(task, count, guide), guide));
  };

  const stages = [judged(start ?? fitNet(task, fewestSpans(task)))];
  let last = stages[0];
  while (last.excess > 1) {
    const stopped = reasonToStop(task, stages);
    if (stopped) return stopped;
    stages.push((last = refit(last, nextCount(task.parameterization.mesh, stages))));
  }

  // An earlier net that failed sets no floor, since its knots were placed with less to go on.
  for (let failed = stages.at(-2), tooFew = 0; failed;) {
    const wanted = Math.max(last.count * neededGrowth(failed, last), Math.sqrt(tooFew * last.count));
    if (wanted > RETREAT * last.count) break;
    const tried = refit(last, wanted);
    if (tried.count >= last.count) break;
    if (tried.excess <= 1) last = tried;
    else [failed, tooFew] = [tried, tried.count];
  }
  return { solution: last.solution.finish?.() ?? last.solution, stop: 'met' };
}

/**
 * The knots of a fixed net move to where the error is, at most so often, while that divides the squared error by
 * `gain`. At 32 × 32 the first move takes 15% off the RMS, and the second 6%. A gain of 1 would take off another 1%
 * for 23% more work.
 */
const KNOT_PASSES = { most: 3, gain: 1.1 };

/** Fits the net that the user fixed. */
export function fitFixedNet(task: SurfaceTask, control: Pair): Solution {
  const [ends, fewest] = [endRows(task), fewestSpans(task)];
  const spans: Pair = [control[0] - ends[0], control[1] - ends[1]];
  if (spans[0] < fewest[0] || spans[1] < fewest[1]) {
    throw new KnotworkError(
      'usage',
      `The shape "${task.parameterization.shape}" at degree ${task.options.degree.join(' × ')} needs at least ` +
        `${fewest[0] + ends[0]} × ${fewest[1] + ends[1]} control points. Ask for more, or for a lower degree.`,
    );
  }
  let best = fitNet(task, spans);
  for (let pass = 0; task.options.knots === 'adaptive' && pass < KNOT_PASSES.most; pass++) {
    task.show(best);
    const moved = fitNet(task, spans, guideOf(best));
    const gain = meanSquare(best) / meanSquare(moved);
    if (gain > 1) best = moved;
    if (!(gain > KNOT_PASSES.gain)) break;
  }
  return best;
}

/** An earlier net, and where its errors show that knots are needed. */
interface Guide {
  net: Net;
  demand: Pair<Float64Array>;
}

const guideOf = (solution: Solution): Guide => ({ net: solution.net, demand: knotDemand(solution) });

/** Fits a net of so many knot spans. Adaptive knots follow the `guide`. */
function fitNet(task: SurfaceTask, spans: Pair, guide?: Guide): Solved {
  const { parameterization, options, tolerance, size } = task;
  // Plain least squares has one right answer, which takes every vertex.
  const isPlain = options.smoothing === 0 && options.rounds === 0 && !options.robust;
  const uv =
    options.knots === 'quantile'
      ? drawVertices(parameterization, vertexCount(parameterization.mesh)).uv
      : undefined;
  const [inU, inV] = spans.map((count, k) => {
    if (guide && options.knots === 'adaptive')
      return redistribute(guide.net.bases[k], guide.demand[k], count);
    return uv
      ? quantileBreaks(
          uv.filter((_, at) => at % 2 === k),
          count,
        )
      : evenBreaks(count);
  });
  const net = makeNet(parameterization.shape, options.degree, [inU, inV]);
  // A net whose RMS is over the tolerance only steers the growth, and needs no polish.
  const hopeless = options.control ? Infinity : tolerance;
  const isAmple = (solution: Solution): boolean => !options.control && excessOf(task, solution) < AMPLE;
  // Its samples then serve only to choose the next net. With none to choose, only a cloud's are looked at.
  const isLast = isPlain && options.control && options.knots !== 'adaptive';
  const samples =
    isLast && triangleCount(parameterization.mesh) > 0
      ? task.draw({ vertices: 0, interior: 0, controlPoints: 1, support: 0 })
      : samplesFor(task, isLast ? 1 : controlPointsIn(task, spans));
  return solve(
    net,
    samples,
    { ...options, size, hopeless, isAmple },
    isPlain ? everyVertex(parameterization) : undefined,
  );
}

/** For each control point, and in all. Half of `each` ends with 5% more control points; half of `least` retries more. */
const VERTICES = { each: 24, least: 8000 };
/**
 * The same for interior points, and `alone` for each that lacks vertices. With 2 for `each`, folds stayed in two of the
 * scans. A hexagonal prism bulges by 0.12%; without `alone` by 0.44%, and without `least` by 0.30%.
 */
const INTERIOR = { each: 5, alone: 16, least: 1000 };

/** The control points that the vertices settle by themselves: two vertices to each leave as many to check it by. */
const supportedNet = (mesh: Mesh): number => vertexCount(mesh) / 2;

/** Enough to settle a net of so many control points. Interior points make up for a lack of vertices. */
function samplesFor({ parameterization, draw, options, size }: SurfaceTask, controlPoints: number): Samples {
  // Flat triangles pull the surface off the vertices, which a tolerance tighter than the usual one cannot afford:
  // at full pull, a smooth grid of 61² points stalls short of 0.001%.
  const usual = lengthOf(DEFAULT_FIT_OPTIONS.tolerance, size);
  const tolerance = options.control ? usual : lengthOf(options.tolerance, size);
  // Nor are the triangles between the points of a sparse cloud any part of its shape.
  const support = Math.min(1, tolerance / usual, (tolerance / (parameterization.sag ?? 0)) ** 2);
  // A fixed net may be far past the cap, and memory is then the limit.
  const counted = Math.min(controlPoints, GROWTH_CAP);
  const lacking = INTERIOR.alone * (counted - supportedNet(parameterization.mesh));
  return draw({
    vertices: Math.max(VERTICES.each * counted, VERTICES.least),
    interior: Math.max(INTERIOR.each * counted, lacking, INTERIOR.least),
    controlPoints,
    support: options.smoothing > 0 ? support : 0,
  });
}

/**
 * The flat triangles of a coarse mesh are no target to hit exactly: the surface may be this many tolerances off. With 1,
 * a ball of 16 × 10 cells takes 1,400 control points, not 520; with no bound, a hexagonal prism bulges by 2.1%.
 */
const INTERIOR_SLACK = 4;
/**
 * Other programs sample and interpolate a percentile in their own ways, and should still find the tolerance met. This
 * leaves the nearest of the scans 5% inside it, not 1%, for 3% more control points.
 */
const SAFETY = 1.015;

/** The deviation that matters, over the tolerance. */
export function excessOf(
  { parameterization: { sag = 0 }, options: { within }, tolerance, size }: SurfaceTask,
  solution: Solution,
): number {
  const { vertices, interior } = solution;
  // A tighter tolerance than the usual one does not make the triangles any finer.
  const slack = INTERIOR_SLACK * Math.max(tolerance, sag, lengthOf(DEFAULT_FIT_OPTIONS.tolerance, size));
  const { sparse = 0 } = vertices;
  const worst = Math.max(reached(vertices, within, 0, sparse), reached(vertices, within, sparse));
  return Math.max((SAFETY * worst) / tolerance, reached(interior, within) / slack);
}

/** The distance that `percent` of some samples keep within, leaving out those that count for nothing. */
function reached(
  { distances, weights }: Solution['interior'],
  percent: number,
  from = 0,
  to = weights.length,
): number {
  const sizes = new Float64Array(to - from);
  let count = 0;
  for (let i = from; i < to; i++) if (weights[i] > 0) sizes[count++] = Math.abs(distances[i]);
  return count > 0 ? quantile(sizes.subarray(0, count), percent / 100) : 0;
}

/**
 * The factor on the control points of `after` that would just meet the tolerance. The error falls as a power of their
 * number: 2 for cubics on a smooth shape, and 1 across a crease. Taking 1 throughout doubles the work on a smooth
 * cloud at a tolerance of 0.00014%.
 */
function neededGrowth(before: Stage | undefined, after: Stage): number {
  const seen = before && Math.log(before.excess / after.excess) / Math.log(after.count / before.count);
  return after.excess ** (1 / clamp(seen || 1, 1, 2));
}

function nextCount(mesh: Mesh, stages: Stage[]): number {
  const last = stages.at(-1)!;
  const wanted = last.count * Math.min(GROWTH.aim * neededGrowth(stages.at(-2), last), GROWTH.most);
  // It pauses on the way at the largest net that can still tell noise from detail, if that is a real step.
  const telling = vertexCount(mesh) / FEWEST_PER_UNKNOWN;
  return Math.min(wanted, largestNet(mesh), telling > PAUSE * last.count ? telling : Infinity);
}

/** The least growth that is worth a pause. Without one, a noisy grid of 41² points got 2,025 control points, not 256. */
const PAUSE = 1.4;
/**
 * Control points for each point of a cloud, and the number that a mesh of however few vertices may have: without that, a
 * hexagonal prism stops at a bulge of 2.4%. A smooth cloud of 36 points meets the tolerance only with 42.
 */
const LARGEST = { cloud: 1.5, anyMesh: 4000 };

/** Triangles say where the surface is between the vertices, so each bears a control point, as a vertex does. */
function largestNet(mesh: Mesh): number {
  const [vertices, triangles] = [vertexCount(mesh), triangleCount(mesh)];
  const borne = triangles > 0 ? Math.max(LARGEST.anyMesh, vertices + triangles) : LARGEST.cloud * vertices;
  return Math.min(GROWTH_CAP, borne);
}

/** So near the tolerance, growth goes on, noise or not. With 1, two noisy grids of three stopped short of one they can meet. */
const NEAR = 1.5;
/**
 * A net of this size has stalled when so many times the control points leave this share of the error, where even a
 * crease would leave a third. On a noisy grid of 121² points, going on took 39% more work, and met the tolerance only
 * with 5,184 control points.
 */
const STALL = { from: 1000, times: 3, share: 0.85 };

/** What to settle for, if a larger net would not hold the tolerance either. */
function reasonToStop(
  { parameterization: { mesh }, giveUpAt }: SurfaceTask,
  stages: Stage[],
): Grown | undefined {
  const [before, last] = [stages.at(-2), stages.at(-1)!];
  if (before && before.excess > NEAR && isNoise(before.solution, last.solution)) {
    const finerIsBetter = predictedError(last.solution) < predictedError(before.solution);
    return { solution: (finerIsBetter ? last : before).solution, stop: 'noise' };
  }

  // A net with nearly as many control points as a cloud has points is worth having only if it meets the tolerance.
  // A sparse cloud of the bunny so keeps 165 control points, not 621.
  const isSupported = ({ count }: Stage): boolean => triangleCount(mesh) > 0 || count <= supportedNet(mesh);
  const { solution } = stages.reduce((a, b) => (b.excess < a.excess && isSupported(b) ? b : a));
  const largest = largestNet(mesh);
  if (last.count * GROWTH.aim > largest) return { solution, stop: largest < GROWTH_CAP ? 'stalled' : 'cap' };
  const stalled = stages.some(
    ({ count, excess }) =>
      count >= STALL.from && last.count >= STALL.times * count && last.excess > STALL.share * excess,
  );
  if (stalled) return { solution, stop: 'stalled' };
  if (!giveUpAt) return undefined;
  // No net does better than to bring the error down with the square of its size.
  const doomed =
    (last.count >= STALL.from && last.count * neededGrowth(before, last) > GROWTH_CAP) ||
    (last.count * GROWTH.most >= giveUpAt && last.count * Math.sqrt(last.excess) > giveUpAt);
  return doomed && !hasNoPattern(last.solution) ? { solution, stop: 'cap' } : undefined;
}

/** With fewer vertices for each unknown, detail cannot be told from noise. */
const FEWEST_PER_UNKNOWN = 2.5;
/** Deviations whose neighbours agree less than this have no pattern. */
const NO_PATTERN = 0.15;

/** The RMS deviation to expect at a vertex that was left out: generalised cross-validation (Craven and Wahba 1979). */
function predictedError({ net, vertices: { uv, distances, weights } }: Solution): number {
  const [u, v] = net.bases;
  const occupied = new Uint8Array(spanCount(u) * spanCount(v));
  let squares = 0;
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    squares += weights[i] * distances[i] ** 2;
    total += weights[i];
    occupied[spanAt(u, uv[2 * i]) * spanCount(v) + spanAt(v, uv[2 * i + 1])] = 1;
  }
  // Control points over empty cells are no freedom to follow the vertices.
  const freedom = (net.unknowns * sum(occupied)) / occupied.length;
  return Math.sqrt(squares / total) / Math.max(0, 1 - freedom / weights.length);
}

/** Whether a finer net predicts the scan hardly better than a coarser one, and what it leaves has no pattern. */
function isNoise(coarser: Solution, finer: Solution): boolean {
  if (finer.vertices.weights.length < 0.8 * FEWEST_PER_UNKNOWN * finer.net.unknowns) return false;
  const growth = finer.net.unknowns / coarser.net.unknowns;
  return predictedError(finer) > growth ** -0.1 * predictedError(coarser) && hasNoPattern(finer);
}

/** Goes by the correlation between the deviations of neighbouring vertices: near 1 for shape, and 0 for noise. */
export function hasNoPattern({ vertices: { uv, distances, weights } }: Solution): boolean {
  const side = Math.ceil(Math.sqrt(weights.length / 2));
  const previous = new Int32Array((side + 1) ** 2).fill(-1);
  let products = 0;
  let squares = 0;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    const bin = Math.floor(side * uv[2 * i]) * (side + 1) + Math.floor(side * uv[2 * i + 1]);
    if (previous[bin] >= 0) {
      products += distances[i] * distances[previous[bin]];
      squares += (distances[i] ** 2 + distances[previous[bin]] ** 2) / 2;
    }
    previous[bin] = i;
  }
  return products < NO_PATTERN * squares;
}

const spansOf = ({ net }: { net: Net }): Pair => [spanCount(net.bases[0]), spanCount(net.bases[1])];

/** How many more control points than spans each direction has. */
function endRows({ parameterization, options: { degree } }: SurfaceTask): Pair {
  return [wrapsAround(parameterization.shape) ? 0 : degree[0], degree[1]];
}

/** The fewest spans in each direction. A closed surface needs two rows at each pole and one between them. */
function fewestSpans({ parameterization: { shape }, options: { degree } }: SurfaceTask): Pair {
  return [
    wrapsAround(shape) ? Math.max(3, degree[0] + 1) : 1,
    shape === 'closed' ? Math.max(1, 5 - degree[1]) : 1,
  ];
}

function controlPointsIn(task: SurfaceTask, spans: Pair): number {
  const ends = endRows(task);
  return (spans[0] + ends[0]) * (spans[1] + ends[1]);
}

/** Shares about `count` control points between u and v: as the errors of a `guide` ask, or else as the scan extends. */
function spansFor(task: SurfaceTask, count: number, guide?: Guide): Pair {
  const [inU, inV] = guide ? spansOf(guide) : task.parameterization.extent;
  const ratio = (inU / inV) * (guide ? preferredSkew(guide.demand) : 1);
  const longest = LIMITS.netSide.most - LIMITS.fitDegree.most;
  let spans = fewestSpans(task);
  while (controlPointsIn(task, spans) < count) {
    const [u, v] = spans;
    const alongU = u + 0.5 < ratio * (v + 0.5) ? u < longest : v >= longest;
    spans = alongU ? [u + 1, v] : [u, v + 1];
  }
  return spans;
}
