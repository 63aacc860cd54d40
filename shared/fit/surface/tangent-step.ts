import { BATCH, withKernels, type Heap, type Kernels } from '../../core/kernels';
import type { BandedMatrix } from '../../linalg/banded';
import { putBasis } from './basis';
import { addFairing, type Fairing } from './fairing';
import { expand, contract, type Net } from './net';
import type { Feet } from '../project';
import type { Samples } from './samples';

/** What one round minimises: Σ w ((1 − slide) (n · r)² + slide |r|²) and the fairing, where r = S(u, v) − point. */
export interface TangentProblem {
  net: Net;
  samples: Samples;
  weights: Float64Array;
  feet: Feet;
  /** What sliding along the surface costs beside leaving it. Rims always pay in full, or they would creep. */
  slide: number;
  fairing: Fairing;
  /** The share of the fairing that acts on the surface. All of it acts on the change, as damping. */
  tension: number;
  /** The diagonal of the scan. */
  size: number;
}

/** The Cholesky factor of the point-distance equations, in single precision. */
export type Preconditioner = Omit<BandedMatrix, 'values'> & { values: Float32Array };

export function preconditionerOf({ first, offset, values }: BandedMatrix): Preconditioner {
  const rounded = new Float32Array(values);
  // Fill dies away into subnormal numbers, on which some processors crawl.
  for (let i = 0; i < rounded.length; i++) if (Math.abs(rounded[i]) < 1e-15) rounded[i] = 0;
  return { first, offset, values: rounded };
}

const MOST_ITERATIONS = 10;
/** The share of the squared residual that may be left. */
const CONVERGED = 0.003;

/**
 * Improves `unknowns` in place under tangent-plane distance (Wang, Pottmann and Liu 2006). That couples x, y and z,
 * so it goes by conjugate gradients, preconditioned by the uncoupled equations. Only the change is solved for, in
 * units of the diagonal, so single precision is enough for it.
 */
export function tangentStep(problem: TangentProblem, factor: Preconditioner, unknowns: Float64Array): void {
  withKernels((kernels, heap) => {
    const { residual, respond } = prepareForces(problem, unknowns, kernels, heap);
    const arrays = [heap.put(factor.first), heap.put(factor.offset), heap.put(factor.values)];
    const solved = new Vectors(heap, factor.first.length);
    const direction = new Float64Array(unknowns.length);
    let first = 0;
    let previous = Infinity;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      solved.write(residual);
      kernels.solveSingle(factor.first.length, ...arrays, solved.address);
      const preconditioned = solved.read();
      const size = inner(residual, preconditioned);
      first ||= size;
      if (!(size > CONVERGED * first)) break;
      for (let i = 0; i < direction.length; i++)
        direction[i] = preconditioned[i] + (size / previous) * direction[i];
      const response = respond(direction);
      const length = size / inner(direction, response);
      if (!(length > 0 && length < Infinity)) break;
      for (let i = 0; i < direction.length; i++) {
        unknowns[i] += problem.size * length * direction[i];
        residual[i] -= length * response[i];
      }
      previous = size;
    }
  });
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The forces on the unknowns as they are, and the problem's matrix as a function. */
function prepareForces(
  { net, samples, weights, feet, slide, fairing, tension, size }: TangentProblem,
  unknowns: Float64Array,
  kernels: Kernels,
  heap: Heap,
): { residual: Float64Array; respond: (direction: Float64Array) => Float64Array } {
  const bases = net.bases.map((axis) => putBasis(heap, axis));
  const recordBytes = net.bases.reduce((bytes, { degree }) => bytes + 16 * Math.ceil((degree + 1) / 4), 20);
  const records = heap.reserve(recordBytes * weights.length);
  const [moves, forces] = [0, 1].map(() => new Vectors(heap, net.starts.length - 1));
  const batch = [16, 8, 12, 12].map((bytes) => heap.reserve(bytes * BATCH));
  const [firstOnRim] = samples.rimStarts;
  for (let from = 0, to; from < weights.length; from = to) {
    to = Math.min(from + BATCH, from < firstOnRim ? firstOnRim : weights.length);
    heap.write(batch[0], samples.uv.subarray(2 * from, 2 * to));
    heap.write(batch[1], weights.subarray(from, to));
    heap.write(batch[2], feet.normals.subarray(3 * from, 3 * to));
    heap.write(batch[3], feet.gaps.subarray(3 * from, 3 * to));
    const costs = [from < firstOnRim ? slide : 1, 1 / size];
    kernels.prepareForces(
      ...bases,
      ...costs,
      to - from,
      ...batch,
      records + recordBytes * from,
      forces.address,
    );
  }
  const withFairing = (control: Float64Array, factor: number): Float64Array => {
    const total = forces.read();
    addFairing(fairing, control, factor, total);
    return contract(net, total);
  };
  return {
    residual: withFairing(expand(net, unknowns), -tension / size),
    respond: (direction) => {
      const control = expand(net, direction);
      moves.write(control);
      forces.clear();
      kernels.addForces(...bases, weights.length, records, moves.address, forces.address);
      return withFairing(control, 1);
    },
  };
}

/** Flat xyz doubles on this side, and four floats each on the heap. */
class Vectors {
  readonly address: number;
  private readonly floats: Float32Array;

  constructor(
    private readonly heap: Heap,
    count: number,
  ) {
    this.floats = new Float32Array(4 * count);
    this.address = heap.reserve(this.floats.byteLength);
  }

  write(values: Float64Array): void {
    const { floats } = this;
    for (let i = 0, at = 0; i < values.length; i += 3, at += 4) {
      for (let c = 0; c < 3; c++) floats[at + c] = values[i + c];
    }
    this.heap.write(this.address, floats);
  }

  read(): Float64Array {
    const floats = this.heap.read(this.address, this.floats);
    const values = new Float64Array((3 * floats.length) / 4);
    for (let i = 0, at = 0; i < values.length; i += 3, at += 4) {
      for (let c = 0; c < 3; c++) values[i + c] = floats[at + c];
    }
    return values;
  }

  clear(): void {
    this.heap.clear(this.address, this.floats.byteLength);
  }
}
