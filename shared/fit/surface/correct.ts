// Rounds that move the control points and the parameters in turn (Hoschek 1988). The samples stay in the kernels' heap
// from the first round to the last.
import { inBatches, withKernels, type Heap, type Kernels, type OnHeap } from '../../core/kernels';
import { sum } from '../../core/statistics';
import type { SparseMatrix } from '../../linalg/sparse';
import type { Descent, Feet } from '../project';
import { putBases } from './basis';
import { addFairing, fairingEnergy, type Fairing, type LeastSquares } from './least-squares';
import { expand, type Net } from './net';
import { eachKind, KINDS, type SampleKind, type Samples, type SampleSet } from './samples';

/** A surface on one net, and its samples, each at its foot. An outlier's weight is discounted. */
export type Solution = { [Each in SampleKind]: Samples[Each] & Feet } & {
  net: Net;
  unknowns: Float64Array;
  /** The stored control points, in the coordinates of the samples. */
  control: Float64Array;
};

export function meanSquare({ vertices, interior, rims }: Solution): number {
  let squares = 0;
  for (const { distances, weights } of [vertices, interior, rims]) {
    for (let i = 0; i < distances.length; i++) squares += weights[i] * distances[i] * distances[i];
  }
  return squares;
}

const sampleCount = (solution: Solution): number => sum(KINDS.map((kind) => solution[kind].weights.length));

/** Parameter correction: every sample but the anchors descends to its foot. */
export function descentOf(kind: SampleKind, size: number): Descent {
  return { evaluations: kind === 'anchors' ? 0 : 4, reach: 1, noise: 1e-7 * size };
}

/** What all the rounds on one net share. */
export interface System {
  smoothing: number;
  /** The diagonal of the scan. */
  size: number;
  fairing: Fairing;
  /** The Cholesky factor of the point-distance equations. */
  preconditioner: LeastSquares['factor'];
}

export function systemOf(
  { factor, fairing }: LeastSquares,
  { smoothing, size }: Pick<System, 'smoothing' | 'size'>,
): System {
  const values = factor.values.slice();
  // Fill dies away into subnormal numbers, on which some processors crawl.
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) < 1e-15) values[i] = 0;
  return { smoothing, size, fairing, preconditioner: { ...factor, values } };
}

/** A penalty on moving the stored control points: the squares of some rows on their coordinates. */
export interface Springs {
  rows: SparseMatrix;
  /** Their forces on the points as they are. */
  pulls: Float64Array;
}

/** The rounds let the fairing cost at most this share of the squared error, so it never limits the accuracy. */
const FAIRING_BUDGET = 0.3;

/**
 * Lends `work` a copy of a solution, and a function that changes it in place by one round: a step of the control points
 * (kernels/tangent.ts), in which sliding along the surface costs `slide`, and then one of the parameters. It is
 * told the `meanSquare` so far. Between rounds, `work` may write into the weights.
 */
export function inRounds(
  start: Solution,
  system: System,
  work: (solution: Solution, round: (slide: number, squaredError: number) => void) => void,
  springs?: Springs,
): Solution {
  const { net } = start;
  const { size } = system;
  return withKernels((kernels, heap) => {
    const bases = putBases(heap, net.bases);
    const [unknowns, control] = [heap.put(start.unknowns), heap.put(start.control)];
    const pulls = heap.reserve(Float64Array, start.control.length);
    const sets = eachKind((kind) => putSet(heap, start[kind]));
    const step = kernels.openTangentStep({
      ...bases,
      ...putEquations(kernels, heap, start, system, springs),
    });
    const patches = kernels.openPatches({ ...bases, control, evaluations: sampleCount(start) });
    const solutionBy = (way: 'view' | 'copy'): Solution =>
      ({
        net,
        unknowns: unknowns[way](),
        control: control[way](),
        ...eachKind((kind) => ({
          ...start[kind],
          ...Object.fromEntries(CHANGING.map((name) => [name, sets[kind][name][way]()])),
        })),
      }) as Solution;

    const solution = solutionBy('view');
    work(solution, (slide, squaredError) => {
      for (const kind of KINDS) {
        // Rims and anchors pay in full for sliding, or they would creep.
        const tie = {
          step,
          ...sets[kind],
          slide: kind === 'rims' || kind === 'anchors' ? 1 : slide,
          scale: 1 / size,
        };
        inBatches(start[kind].weights.length, (from, to) => kernels.attachSamples({ ...tie, from, to }));
      }
      kernels.takeTangentStep({
        step,
        pulls: pulls.write(pullsOn(solution.control, squaredError, system, springs)),
        scale: size,
        unknowns,
      });
      control.write(expand(net, solution.unknowns));
      kernels.forgetPatches({ patches });
      for (const kind of KINDS) {
        const descent = { patches, poles: net.poles, oriented: true, ...descentOf(kind, size) };
        inBatches(start[kind].weights.length, (from, to) =>
          kernels.project({ ...descent, ...setFrom(sets[kind], from), count: to - from }),
        );
      }
    });
    return solutionBy('copy');
  });
}

/**
 * The forces of the penalties, over the diagonal. Only a share of the fairing acts on the surface, but all of it damps
 * the step.
 */
function pullsOn(
  control: Float64Array,
  squaredError: number,
  { fairing, smoothing, size }: System,
  springs?: Springs,
): Float64Array {
  const tension = Math.min(
    1,
    (FAIRING_BUDGET * smoothing * squaredError) / fairingEnergy(fairing, control) || 0,
  );
  const pulls = springs?.pulls.map((pull) => pull / size) ?? new Float64Array(control.length);
  addFairing(fairing, control, -tension / size, pulls);
  return pulls;
}

/** What `openTangentStep` takes, but for the bases. */
function putEquations(
  kernels: Kernels,
  heap: Heap,
  solution: Solution,
  { fairing, preconditioner }: System,
  springs?: Springs,
): Omit<Parameters<Kernels['openTangentStep']>[0], 'basisU' | 'basisV'> {
  const { rowStarts, columns, values } = solution.net;
  const putRows = (rows: SparseMatrix): number => kernels.openRows(heap.putAll({ ...rows }));
  return {
    samples: sampleCount(solution),
    net: putRows({ starts: new Int32Array(rowStarts), columns: new Int32Array(columns), values }),
    springs: putRows(
      springs?.rows ?? { starts: Int32Array.of(0), columns: new Int32Array(), values: new Float64Array() },
    ),
    ...heap.putAll({ fairingPoints: fairing.points, fairingValues: fairing.coefficients, ...preconditioner }),
  };
}

const CHANGING = ['uv', 'weights', 'distances', 'settled', 'normals', 'gaps'] as const;
type SetOnHeap = OnHeap<Omit<SampleSet, 'protrusions'> & Feet>;

function putSet(
  heap: Heap,
  { points, uv, weights, distances, settled, normals, gaps }: SampleSet & Feet,
): SetOnHeap {
  return heap.putAll({ points, uv, weights, distances, settled, normals, gaps });
}

/** The samples from one on. */
function setFrom(set: SetOnHeap, first: number): SetOnHeap {
  return {
    points: set.points.from(3 * first),
    uv: set.uv.from(2 * first),
    weights: set.weights.from(first),
    distances: set.distances.from(first),
    settled: set.settled.from(first),
    normals: set.normals.from(3 * first),
    gaps: set.gaps.from(3 * first),
  };
}
