// One net is fitted: least squares, and then rounds of correction.
import { outlierShares } from '../outliers';
import { project, type Feet } from '../project';
import { descentOf, inRounds, meanSquare, systemOf, type Solution, type System } from './correct';
import { leastSquares } from './least-squares';
import { expand, type Net } from './net';
import {
  eachKind,
  KINDS,
  setsOf,
  type FittedSet,
  type SampleKind,
  type Samples,
  type SampleSet,
} from './samples';

export interface SolveOptions {
  smoothing: number;
  /** Null to go on while they help. */
  rounds: number | null;
  robust: boolean;
  /** The diagonal of the scan. */
  size: number;
  /** Rounds that go on while they help stop early at an RMS deviation above this. */
  hopeless: number;
  /** They also pause at a solution that is so good that it will hardly be kept. */
  isAmple: (solution: Solution) => boolean;
}

export interface Solved extends Solution {
  /** If the rounds have paused, this makes the rest of them. */
  finish?: () => Solution;
}

const MOST_ROUNDS = 10;
/** The rounds end with one that leaves this share of the squared error. */
const LITTLE_GAIN = 0.95;
/** A robust fit starts too stiff to reach for an outlier, and softens by these steps (graduated non-convexity). */
const ROBUST_SMOOTHINGS = [1e4, 1e3, 100, 10];
/** What sliding costs in each round. It starts near point distance, which is safe far from the answer. */
const SLIDES = [0.3, 0.09, 0.03, 0.01];

/** Fits a net to samples. The first solve takes `data` in their place, if there are any. */
export function solve(
  net: Net,
  samples: Samples,
  options: SolveOptions,
  data: Iterable<FittedSet> = setsOf(samples),
): Solved {
  const { smoothing, rounds, robust, size } = options;
  const smoothings = [...(robust ? ROBUST_SMOOTHINGS : []), 0].map((each) => Math.max(each, smoothing));
  let first = leastSquares(net, data, smoothings[0]);
  let solution = findFeet(net, first.unknowns, samples, size);
  for (const softer of smoothings.slice(1)) {
    // Outliers have bent the surface so far, so it must not move the parameters yet.
    const weights = discountOutliers(samples, solution, size);
    const discounted = eachKind((kind) => ({ ...samples[kind], weights: weights[kind] })) as Samples;
    first = leastSquares(net, setsOf(discounted), softer);
    solution = findFeet(net, first.unknowns, discounted, size);
  }
  return rounds === 0
    ? solution
    : runRounds(solution, samples, systemOf(first, options), options, 0, samples.anchors.weights);
}

/** The rounds from the `first` on. `anchors` are the weights of those as tightened so far, with no discount. */
function runRounds(
  start: Solution,
  samples: Samples,
  system: System,
  options: SolveOptions,
  first: number,
  anchors: Float64Array,
): Solved {
  const { rounds, robust, size, hopeless, isAmple } = options;
  let next: number | undefined;
  const solution = inRounds(start, system, (current, correct) => {
    let error = meanSquare(current);
    for (let round = first; round < (rounds ?? MOST_ROUNDS) && error > (1e-12 * size) ** 2; round++) {
      anchors = tightenAnchors(current.anchors, error, anchors, samples.anchors.weights[0]);
      current.anchors.weights.set(anchors);
      if (robust) {
        const weights = discountOutliers(
          { ...samples, anchors: { ...samples.anchors, weights: anchors } },
          current,
          size,
        );
        for (const kind of KINDS) current[kind].weights.set(weights[kind]);
      }
      correct(SLIDES[Math.min(round, SLIDES.length - 1)], robust ? meanSquare(current) : error);
      const before = error;
      error = meanSquare(current);
      if (rounds !== null || round === 0) continue;
      if (error > hopeless ** 2 || (round >= SLIDES.length - 1 && error > LITTLE_GAIN * before)) break;
      if (isAmple(current)) {
        next = round + 1;
        break;
      }
    }
  });
  if (next === undefined) return solution;
  return {
    ...solution,
    finish: () => runRounds(solution, samples, system, { ...options, isAmple: () => false }, next!, anchors),
  };
}

function findFeet(net: Net, unknowns: Float64Array, samples: Samples, size: number): Solution {
  const control = expand(net, unknowns);
  const descended = (kind: SampleKind): SampleSet & Feet => {
    const uv = samples[kind].uv.slice();
    return {
      ...samples[kind],
      uv,
      ...project({ ...net, control }, samples[kind].points, uv, descentOf(kind, size)),
    };
  };
  return { net, unknowns, control, ...eachKind(descended) } as Solution;
}

/** The weights of the samples, less for those that lie far from the surface of `solution`. */
function discountOutliers(
  samples: Samples,
  solution: Solution,
  size: number,
): Record<SampleKind, Float64Array> {
  const [vertices, interior, rims] = [solution.vertices, solution.interior, solution.rims].map((set) =>
    outlierShares(set, size),
  );
  const shares = { vertices, interior, rims, anchors: interior.length > 0 ? interior : vertices };
  return eachKind((kind) => samples[kind].weights.map((weight, i) => weight * shares[kind][i]));
}

/** An anchor is in trouble where the surface has turned this far from the scan, or left it by so many times the RMS. */
const TROUBLE = { cosine: 0.3, errors: 10 };
const TIGHTENING = { step: 10, most: 1000 };

/** The `weights` of the anchors, raised where a fold or a bulge is starting. At first each weighed `slack`. */
function tightenAnchors(
  { normals, gaps, facings: given }: Solution['anchors'],
  squaredError: number,
  weights: Float64Array,
  slack: number,
): Float64Array {
  // A cloud faces no way of its own.
  const facings = given.length > 0 ? given : normals;
  const farthest = TROUBLE.errors * Math.sqrt(squaredError);
  return weights.map((weight, i) => {
    let cosine = 0;
    let height = 0;
    for (let at = 3 * i; at < 3 * i + 3; at++) {
      cosine += facings[at] * normals[at];
      height += facings[at] * gaps[at];
    }
    const troubled = cosine < TROUBLE.cosine || Math.abs(height) > farthest;
    return troubled ? Math.min(TIGHTENING.step * weight, TIGHTENING.most * slack) : weight;
  });
}
