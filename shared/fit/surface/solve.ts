import { KnotworkError } from '../../core/errors';
import { dot, pointAt } from '../../core/vector';
import { solveBanded, type BandedMatrix } from '../../linalg/banded';
import { spanCount } from './basis';
import { addFairing, fairingEnergy, thinPlate, type Fairing } from './fairing';
import { expand, contract, type Net } from './net';
import { assemble, factorEquations } from './normal-equations';
import { outlierShares } from '../outliers';
import { project, type Feet } from '../project';
import { firstAnchor, type Data, type Samples } from './samples';
import { preconditionerOf, tangentStep } from './tangent-step';

export interface SolveOptions {
  smoothing: number;
  /** Null to go on while they help. */
  rounds: number | null;
  robust: boolean;
  /** The diagonal of the scan. */
  size: number;
  /** Rounds that go on while they help stop early at an RMS deviation above this. */
  hopeless: number;
}

/** A surface fitted on one net. The parameters of its samples are those of the last correction. */
export interface Solution extends Feet {
  net: Net;
  /** The stored control points, in the coordinates of the samples. */
  control: Float64Array;
  samples: Samples;
  /** The weights of the samples, with outliers discounted. */
  weights: Float64Array;
}

/** The default fairing, beside data of unit weight in each cell of the net. */
const FAIRING = 1e-4;
/** Too weak to bend the fit, but enough to settle the control points that no data reach. */
const FAINT_FAIRING = 1e-9;
/** The rounds let the fairing cost at most this share of the squared error, so it never limits the accuracy. */
const FAIRING_BUDGET = 0.3;
const MOST_ROUNDS = 10;
/** The rounds end with one that leaves this share of the squared error. */
const LITTLE_GAIN = 0.95;
/** A robust fit starts too stiff to reach for an outlier, and softens by these steps (graduated non-convexity). */
const ROBUST_SMOOTHINGS = [1e4, 1e3, 100, 10];

/** What sliding costs in each round. It starts near point distance, which is safe far from the answer. */
const SLIDES = [0.3, 0.09, 0.03, 0.01];

/** Least squares on `data`, then rounds of parameter correction (Hoschek 1988) on the samples. */
export function solve(
  net: Net,
  samples: Samples,
  { smoothing, rounds, robust, size, hopeless }: SolveOptions,
  data: Data = samples,
): Solution {
  const moving = firstAnchor(samples);
  let weights = samples.weights;
  const smoothings = [
    ...(robust ? ROBUST_SMOOTHINGS.map((each) => Math.max(each, smoothing)) : []),
    smoothing,
  ];
  let { unknowns, factor, fairing } = leastSquares(net, data, smoothings[0]);
  const measure = (uv: Float64Array): Solution => {
    const control = expand(net, unknowns);
    const descent = { evaluations: 4, reach: 1, noise: 1e-7 * size, moving };
    const feet = project({ ...net, control }, samples.points, uv, descent);
    return { net, control, samples, weights, ...feet, distances: feet.distances.subarray(0, moving) };
  };
  const discounted = (full: Float64Array, { distances }: Solution): Float64Array => {
    const shares = outlierShares(distances, samples.uv, size);
    return full.map((weight, i) => weight * shares[i < moving ? i : i - moving + samples.firstAnchored]);
  };

  for (const softer of smoothings.slice(1)) {
    // Outliers have bent the surface so far, so it must not move the parameters yet.
    weights = discounted(samples.weights, measure(samples.uv.slice()));
    ({ unknowns, factor, fairing } = leastSquares(net, { ...samples, weights }, softer));
  }
  if (rounds === 0) return measure(samples.uv.slice());

  let solution = measure(samples.uv);
  let error = meanSquare(solution);
  const preconditioner = preconditionerOf(factor);
  const held = samples.weights.slice();
  for (let round = 0; round < (rounds ?? MOST_ROUNDS) && error > (1e-12 * size) ** 2; round++) {
    tightenAnchors(solution, error, held);
    weights = robust ? discounted(held, solution) : held;
    const slide = SLIDES[Math.min(round, SLIDES.length - 1)];
    const tension = Math.min(
      1,
      (FAIRING_BUDGET * smoothing * error) / fairingEnergy(fairing, solution.control) || 0,
    );
    tangentStep(
      { net, samples, weights, feet: solution, slide, fairing, tension, size },
      preconditioner,
      unknowns,
    );
    solution = measure(samples.uv);
    const before = error;
    error = meanSquare(solution);
    const converged = round >= SLIDES.length - 1 && error > LITTLE_GAIN * before;
    if (rounds === null && (converged || (round > 0 && error > hopeless ** 2))) break;
  }
  return solution;
}

/** An anchor is in trouble where the surface has turned this far from the scan, or left it by so many times the RMS. */
const TROUBLE = { cosine: 0.3, errors: 10 };
const TIGHTENING = { step: 10, most: 1000 };

/** Raises the `weights` of the anchors at which a fold or a bulge is starting. */
function tightenAnchors({ samples, normals, gaps }: Solution, error: number, weights: Float64Array): void {
  const { facings } = samples;
  for (let i = firstAnchor(samples), k = 0; i < weights.length; i++, k++) {
    // A cloud faces no way of its own.
    const facing = facings.length > 0 ? pointAt(facings, k) : pointAt(normals, i);
    const turned = dot(facing, pointAt(normals, i)) < TROUBLE.cosine;
    if (turned || dot(facing, pointAt(gaps, i)) ** 2 > TROUBLE.errors ** 2 * error) {
      weights[i] = Math.min(TIGHTENING.step * weights[i], TIGHTENING.most * samples.weights[i]);
    }
  }
}

export function meanSquare({ distances, weights }: Solution): number {
  let sum = 0;
  for (let i = 0; i < distances.length; i++) sum += weights[i] * distances[i] ** 2;
  return sum;
}

/** The surface nearest to the data at their parameters, by point distance. */
export function leastSquares(
  net: Net,
  data: Data,
  smoothing: number,
): { unknowns: Float64Array; factor: BandedMatrix; fairing: Fairing } {
  const equations = assemble(net, data);
  const cells = spanCount(net.bases[0]) * spanCount(net.bases[1]);
  for (let least = FAINT_FAIRING; least < 1; least *= 1000) {
    const strength = Math.max(least, smoothing * FAIRING) / cells;
    const fairing = thinPlate(net, strength);
    const factor = factorEquations(net, equations, fairing);
    if (!factor) continue;
    let unknowns = contract(net, equations.right);
    solveBanded(factor, unknowns);
    // Fairing only the change from the last answer takes its bias out (iterated Tikhonov regularisation).
    for (let pass = 0; smoothing === 0 && pass < 3; pass++) {
      const right = equations.right.slice();
      addFairing(fairing, expand(net, unknowns), 1, right);
      solveBanded(factor, (unknowns = contract(net, right)));
    }
    return { unknowns, factor, fairing };
  }
  throw new KnotworkError('geometry', 'The points do not determine a surface: they lie on one curve.');
}
