// One net is fitted: least squares, then rounds that move the parameters (Hoschek 1988) and the control points in turn.
import { joinFields } from '../../core/growth';
import { BATCH, withKernels, type Heap, type HeapArray, type Kernels } from '../../core/kernels';
import { inParallel, routine } from '../../core/parallel';
import type { BandedMatrix } from '../../linalg/banded';
import { outlierShares } from '../outliers';
import { project, type Feet, type Target } from '../project';
import { putBases } from './basis';
import { addFairing, fairingEnergy, leastSquares, type Fairing, type LeastSquares } from './least-squares';
import { contract, expand, type Net } from './net';
import type { Samples, SampleSet } from './samples';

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

/** A surface on one net, and its samples, each at its foot. An outlier's weight is discounted. */
export type Solution = { [Kind in keyof Samples]: Samples[Kind] & Feet } & {
  net: Net;
  unknowns: Float64Array;
  /** The stored control points, in the coordinates of the samples. */
  control: Float64Array;
};

/** The rounds let the fairing cost at most this share of the squared error, so it never limits the accuracy. */
const FAIRING_BUDGET = 0.3;
const MOST_ROUNDS = 10;
/** The rounds end with one that leaves this share of the squared error. */
const LITTLE_GAIN = 0.95;
/** A robust fit starts too stiff to reach for an outlier, and softens by these steps (graduated non-convexity). */
const ROBUST_SMOOTHINGS = [1e4, 1e3, 100, 10];
/** What sliding costs in each round. It starts near point distance, which is safe far from the answer. */
const SLIDES = [0.3, 0.09, 0.03, 0.01];

export const setsOf = <T>(all: Record<keyof Samples, T>): T[] => [
  all.vertices,
  all.interior,
  all.rims,
  all.anchors,
];

/** Fits a net to samples. The first solve takes `data` in their place, if there are any. */
export function solve(
  net: Net,
  samples: Samples,
  options: SolveOptions,
  data: Iterable<SampleSet> = setsOf(samples),
): Solution {
  const { smoothing, rounds, robust, size, hopeless } = options;
  const smoothings = [...(robust ? ROBUST_SMOOTHINGS : []), 0].map((each) => Math.max(each, smoothing));
  let first = leastSquares(net, data, smoothings[0]);
  let solution = findFeet(net, first.unknowns, samples, size);
  for (const softer of smoothings.slice(1)) {
    // Outliers have bent the surface so far, so it must not move the parameters yet.
    const discounted = discountOutliers(samples, samples, solution, size);
    first = leastSquares(net, setsOf(discounted), softer);
    solution = findFeet(net, first.unknowns, discounted, size);
  }
  if (rounds === 0) return solution;

  const system = systemOf(first, options);
  let { anchors } = samples;
  let error = meanSquare(solution);
  for (let round = 0; round < (rounds ?? MOST_ROUNDS) && error > (1e-12 * size) ** 2; round++) {
    anchors = { ...anchors, weights: tightenAnchors(solution, anchors.weights, samples.anchors.weights[0]) };
    const weighted = robust
      ? discountOutliers(solution, { ...samples, anchors }, solution, size)
      : { ...solution, anchors: { ...solution.anchors, weights: anchors.weights } };
    solution = correct(weighted, system, SLIDES[Math.min(round, SLIDES.length - 1)]);
    const before = error;
    error = meanSquare(solution);
    const converged = round >= SLIDES.length - 1 && error > LITTLE_GAIN * before;
    if (rounds === null && (converged || (round > 0 && error > hopeless ** 2))) break;
  }
  return solution;
}

export function meanSquare({ vertices, interior, rims }: Solution): number {
  let sum = 0;
  for (const { distances, weights } of [vertices, interior, rims]) {
    for (let i = 0; i < distances.length; i++) sum += weights[i] * distances[i] ** 2;
  }
  return sum;
}

/** A run of samples of one kind, for a thread to take. */
interface Descending extends Pick<SampleSet, 'points' | 'uv'> {
  kind: keyof Samples;
}

export const descendSamples = routine(
  'descendSamples',
  ({ target, runs, size }: { target: Target; runs: Descending[]; size: number }) =>
    (k): Feet & Pick<SampleSet, 'uv'> => {
      const uv = runs[k].uv.slice();
      const descent = { evaluations: runs[k].kind === 'anchors' ? 0 : 4, reach: 1, noise: 1e-7 * size };
      return { uv, ...project(target, runs[k].points, uv, descent) };
    },
);

/** Parameter correction: every sample but the anchors descends to its foot. */
function findFeet(net: Net, unknowns: Float64Array, samples: Samples, size: number): Solution {
  const control = expand(net, unknowns);
  const runs = (['vertices', 'interior', 'rims', 'anchors'] as const).flatMap((kind) => {
    const { points, uv, weights } = samples[kind];
    return Array.from({ length: Math.ceil(weights.length / BATCH) || 1 }, (_, k) => ({
      kind,
      points: points.subarray(3 * BATCH * k, 3 * BATCH * (k + 1)),
      uv: uv.subarray(2 * BATCH * k, 2 * BATCH * (k + 1)),
    }));
  });
  const target = { bases: net.bases, poles: net.poles, control };
  const found = inParallel(descendSamples, { target, runs, size }, runs.length);
  const descended = <Kind extends keyof Samples>(kind: Kind): Samples[Kind] & Feet => ({
    ...samples[kind],
    ...joinFields(found.filter((_, k) => runs[k].kind === kind)),
  });
  return {
    net,
    unknowns,
    control,
    vertices: descended('vertices'),
    interior: descended('interior'),
    rims: descended('rims'),
    anchors: descended('anchors'),
  };
}

/** `samples` with the weights of `full`, less for those that lie far from the surface of `solution`. */
function discountOutliers<T extends Samples>(samples: T, full: Samples, solution: Solution, size: number): T {
  const [vertices, interior, rims] = [solution.vertices, solution.interior, solution.rims].map((set) =>
    outlierShares(set, size),
  );
  const discounted = (kind: keyof Samples, shares: Float64Array): SampleSet => ({
    ...samples[kind],
    weights: full[kind].weights.map((weight, i) => weight * shares[i]),
  });
  return {
    ...samples,
    vertices: discounted('vertices', vertices),
    interior: discounted('interior', interior),
    rims: discounted('rims', rims),
    anchors: discounted('anchors', interior.length > 0 ? interior : vertices),
  };
}

/** An anchor is in trouble where the surface has turned this far from the scan, or left it by so many times the RMS. */
const TROUBLE = { cosine: 0.3, errors: 10 };
const TIGHTENING = { step: 10, most: 1000 };

/** The `weights` of the anchors, raised where a fold or a bulge is starting. At first each weighed `slack`. */
function tightenAnchors(solution: Solution, weights: Float64Array, slack: number): Float64Array {
  const { normals, gaps } = solution.anchors;
  // A cloud faces no way of its own.
  const facings = solution.anchors.facings.length > 0 ? solution.anchors.facings : normals;
  const farthest = TROUBLE.errors * Math.sqrt(meanSquare(solution));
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

/** What all the rounds on one net share. */
export interface System extends Pick<SolveOptions, 'smoothing' | 'size'> {
  fairing: Fairing;
  /** The Cholesky factor of the point-distance equations, in single precision. */
  preconditioner: Omit<BandedMatrix, 'values'> & { values: Float32Array };
}

export function systemOf(
  { factor, fairing }: LeastSquares,
  { smoothing, size }: Pick<SolveOptions, 'smoothing' | 'size'>,
): System {
  const values = new Float32Array(factor.values);
  // Fill dies away into subnormal numbers, on which some processors crawl.
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) < 1e-15) values[i] = 0;
  return { smoothing, size, fairing, preconditioner: { ...factor, values } };
}

/** A quadratic cost of moving the stored control points, by its forces. */
export interface Penalty {
  /** Adds `factor` times the forces on the points as they are to `out`. */
  pull: (factor: number, out: Float64Array) => void;
  /** Adds the forces with which it resists `moves` to `out`. */
  resist: (moves: Float64Array, out: Float64Array) => void;
}

/** One round: a step of the control points, and then of the parameters. */
export function correct(solution: Solution, system: System, slide: number, penalty?: Penalty): Solution {
  const { fairing, smoothing, size } = system;
  const { net, control } = solution;
  // This share of the fairing acts on the surface. All of it acts on the change, as damping.
  const tension = Math.min(
    1,
    (FAIRING_BUDGET * smoothing * meanSquare(solution)) / fairingEnergy(fairing, control) || 0,
  );
  const faired: Penalty = {
    pull: (factor, out) => addFairing(fairing, control, -tension * factor, out),
    resist: (moves, out) => addFairing(fairing, moves, 1, out),
  };
  return findFeet(
    net,
    tangentStep(solution, system, slide, penalty ? [faired, penalty] : [faired]),
    solution,
    size,
  );
}

const MOST_ITERATIONS = 10;
/** The share of the squared residual that may be left. */
const CONVERGED = 0.003;

/**
 * The unknowns that minimise Σ w ((1 − slide) (n · r)² + slide |r|²) and the penalties, where r = S(u, v) − point:
 * tangent-plane distance (Wang, Pottmann and Liu 2006). That couples x, y and z, so it goes by conjugate gradients,
 * preconditioned by the uncoupled equations. Only the change is solved for, in units of the diagonal, so single
 * precision is enough for it.
 */
function tangentStep(
  solution: Solution,
  { preconditioner, size }: System,
  slide: number,
  penalties: Penalty[],
): Float64Array {
  const { net } = solution;
  return withKernels((kernels, heap) => {
    const springs = tangentSprings(solution, slide, size, kernels, heap);
    for (const { pull } of penalties) pull(1 / size, springs.forces);
    const residual = contract(net, springs.forces);
    const respond = (direction: Float64Array): Float64Array => {
      const moves = expand(net, direction);
      const forces = springs.resist(moves);
      for (const { resist } of penalties) resist(moves, forces);
      return contract(net, forces);
    };

    const factor = {
      rows: net.unknowns,
      first: heap.put(preconditioner.first),
      offset: heap.put(preconditioner.offset),
      values: heap.put(preconditioner.values),
      points: heap.reserve(Float32Array, 4 * net.unknowns),
    };
    const unknowns = solution.unknowns.slice();
    const direction = new Float64Array(unknowns.length);
    for (let iteration = 0, first = 0, previous = Infinity; iteration < MOST_ITERATIONS; iteration++) {
      writeVectors(factor.points, residual);
      kernels.solveSingle(factor);
      const preconditioned = readVectors(factor.points);
      const left = inner(residual, preconditioned);
      first ||= left;
      if (!(left > CONVERGED * first)) break;
      for (let i = 0; i < direction.length; i++)
        direction[i] = preconditioned[i] + (left / previous) * direction[i];
      const response = respond(direction);
      const length = left / inner(direction, response);
      if (!(length > 0 && length < Infinity)) break;
      for (let i = 0; i < direction.length; i++) {
        unknowns[i] += size * length * direction[i];
        residual[i] -= length * response[i];
      }
      previous = left;
    }
    return unknowns;
  });
}

/** The forces of the samples on the stored control points, over `size`, and how they resist a move of those. */
function tangentSprings(
  solution: Solution,
  slide: number,
  size: number,
  kernels: Kernels,
  heap: Heap,
): { forces: Float64Array; resist: (moves: Float64Array) => Float64Array } {
  const { net, vertices, interior, rims, anchors } = solution;
  const count = setsOf<SampleSet>(solution).reduce((sum, { weights }) => sum + weights.length, 0);
  // The record of a sample is laid out in kernels/tangent.ts.
  const recordLength = net.bases.reduce((floats, { degree }) => floats + 4 * Math.ceil((degree + 1) / 4), 5);
  const onHeap = {
    ...putBases(heap, net.bases),
    records: heap.reserve(Float32Array, recordLength * count),
    moves: heap.reserve(Float32Array, (4 * solution.control.length) / 3),
    forces: heap.reserve(Float32Array, (4 * solution.control.length) / 3),
    uv: heap.reserve(Float64Array, 2 * BATCH),
    weights: heap.reserve(Float64Array, BATCH),
    normals: heap.reserve(Float32Array, 3 * BATCH),
    gaps: heap.reserve(Float32Array, 3 * BATCH),
  };
  let { records } = onHeap;
  const attach = ({ uv, weights, normals, gaps }: SampleSet & Feet, cost: number): void => {
    for (let from = 0; from < weights.length; from += BATCH) {
      const to = Math.min(from + BATCH, weights.length);
      onHeap.uv.write(uv.subarray(2 * from, 2 * to));
      onHeap.weights.write(weights.subarray(from, to));
      onHeap.normals.write(normals.subarray(3 * from, 3 * to));
      onHeap.gaps.write(gaps.subarray(3 * from, 3 * to));
      kernels.prepareForces({ ...onHeap, records, slide: cost, scale: 1 / size, count: to - from });
      records = records.from(recordLength * (to - from));
    }
  };
  attach(vertices, slide);
  attach(interior, slide);
  // These pay in full for sliding, or they would creep.
  attach(rims, 1);
  attach(anchors, 1);
  return {
    forces: readVectors(onHeap.forces),
    resist: (moves) => {
      writeVectors(onHeap.moves, moves);
      onHeap.forces.view().fill(0);
      kernels.addForces({ ...onHeap, count });
      return readVectors(onHeap.forces);
    },
  };
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Vectors are flat xyz doubles on this side, and four floats each on the heap. */
function writeVectors(to: HeapArray<Float32Array>, values: Float64Array): void {
  const floats = to.view();
  for (let i = 0, at = 0; i < values.length; i += 3, at += 4) {
    for (let c = 0; c < 3; c++) floats[at + c] = values[i + c];
  }
}

function readVectors(from: HeapArray<Float32Array>): Float64Array {
  const floats = from.view();
  const values = new Float64Array((3 * floats.length) / 4);
  for (let i = 0, at = 0; i < values.length; i += 3, at += 4) {
    for (let c = 0; c < 3; c++) values[i + c] = floats[at + c];
  }
  return values;
}
