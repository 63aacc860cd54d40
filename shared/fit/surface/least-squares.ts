// The surface nearest to points at given parameters: faired normal equations, and one Cholesky factor for x, y and z.
import { KnotworkError } from '../../core/errors';
import { BATCH, inBatches, withKernels, type Heap, type Kernels, type OnHeap } from '../../core/kernels';
import { clamp } from '../../core/vector';
import { envelopeFor, factorOnHeap, solveOnHeap, type BandedMatrix } from '../../linalg/banded';
import { grevilleAbscissae } from '../../spline/knots';
import { layOutMap, MAP_LENGTH } from './affine';
import { putBases, spanCount } from './basis';
import { contract, expand, type Net } from './net';
import type { FittedSet } from './samples';

export interface LeastSquares {
  unknowns: Float64Array;
  /** Of the normal equations, fairing included, in single precision. */
  factor: Omit<BandedMatrix, 'values'> & { values: Float32Array };
  fairing: Fairing;
}

/** The default fairing, beside data of unit weight in each cell of the net. */
const FAIRING = 1e-4;
/** Too weak to bend the fit, but enough to settle the control points that no data reach. */
const FAINT_FAIRING = 1e-9;
/** Of the greatest coordinate: a change too small to be worth another pass. */
const SETTLED = 1e-10;

/** Minimises Σ w |S(u, v) − point|² and the fairing, which is `smoothing` times the default. */
export function leastSquares(net: Net, data: Iterable<FittedSet>, smoothing: number): LeastSquares {
  // This comes first, since it refuses a net that is too large.
  const { first, offset, stored } = envelopeFor(envelopeOf(net));
  const { products, right } = sumEquations(net, data);
  const cells = spanCount(net.bases[0]) * spanCount(net.bases[1]);
  for (let least = FAINT_FAIRING; least < 1; least *= 1000) {
    const fairing = thinPlate(net, Math.max(least, smoothing * FAIRING) / cells);
    const solved = withKernels((kernels, heap) => {
      const matrix = { ...heap.putAll({ first, offset }), values: heap.reserve(Float64Array, stored) };
      spreadEquations(kernels, heap, net, products, fairing, matrix);
      if (!(factorOnHeap(kernels, matrix) > 0)) return undefined;
      const solve = (forces: Float64Array): Float64Array => {
        const points = heap.put(contract(net, forces));
        solveOnHeap(kernels, matrix, points);
        return points.copy();
      };
      const unknowns = smoothing > 0 ? solve(right) : solveUnbiased(net, right, fairing, solve);
      return { unknowns, fairing, factor: { first, offset, values: new Float32Array(matrix.values.view()) } };
    });
    if (solved) return solved;
  }
  throw new KnotworkError('geometry', 'The points do not determine a surface: they lie on one curve.');
}

/** Fairing only the change from the last answer takes its bias out (iterated Tikhonov regularisation). */
function solveUnbiased(
  net: Net,
  right: Float64Array,
  fairing: Fairing,
  solve: (forces: Float64Array) => Float64Array,
): Float64Array {
  let unknowns = solve(right);
  const noise = SETTLED * unknowns.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  for (let pass = 0; pass < 3; pass++) {
    const [before, forces] = [unknowns, right.slice()];
    addFairing(fairing, expand(net, before), 1, forces);
    unknowns = solve(forces);
    if (unknowns.every((x, i) => Math.abs(x - before[i]) <= noise)) break;
  }
  return unknowns;
}

/** The normal equations of Σ w |S(u, v) − point|², on the stored control points. */
interface NormalEquations {
  /**
   * A tensor product couples (i, j) with (i + a, j + b) just as it couples (i, j + b) with (i + a, j). So only
   * the entries for a and b from 0 to the degrees are kept, in the order i, a, j, b with b running fastest.
   */
  products: Float64Array;
  right: Float64Array;
}

/** Sums the equations sample by sample. The design matrix is never stored. */
function sumEquations({ bases }: Net, data: Iterable<FittedSet>): NormalEquations {
  const [u, v] = bases;
  return withKernels((kernels, heap) => {
    const { basisU, basisV } = putBases(heap, bases);
    const batch = {
      moments: kernels.openMoments({ basisU, basisV }),
      points: heap.reserve(Float64Array, 3 * BATCH),
      origin: heap.reserve(Float64Array, 3),
      uv: heap.reserve(Float64Array, 2 * BATCH),
      weights: heap.reserve(Float64Array, BATCH),
    };
    const [map, ranges] = [heap.reserve(Float64Array, MAP_LENGTH), heap.reserve(Float64Array, 4)];
    for (const { points, origin = new Float64Array(3), uv, weights } of data) {
      batch.origin.write(origin);
      inBatches(weights.length, (from, to) => {
        batch.points.write(points.subarray(3 * from, 3 * to));
        if (uv instanceof Float64Array) batch.uv.write(uv.subarray(2 * from, 2 * to));
        else kernels.mapPoints({ ...batch, map: map.write(layOutMap(uv)), ranges, count: to - from });
        batch.weights.write(weights.subarray(from, to));
        kernels.addMoments({ ...batch, count: to - from });
      });
    }
    const assembly = {
      moments: batch.moments,
      productsU: kernels.multiplyBasis({ basis: basisU }),
      productsV: kernels.multiplyBasis({ basis: basisV }),
      strip: heap.reserve(Float64Array, v.count * Math.max(3, v.degree + 1)),
      products: heap.reserve(Float64Array, u.count * v.count * (u.degree + 1) * (v.degree + 1)),
      sums: heap.reserve(Float64Array, 3 * u.count * v.count),
    };
    for (let spanU = 0; spanU < spanCount(u); spanU++) kernels.assembleSpan({ ...assembly, spanU });
    return { products: assembly.products.copy(), right: assembly.sums.copy() };
  });
}

/** Adds the `products` of the equations and their fairing to a matrix on the unknowns. */
function spreadEquations(
  kernels: Kernels,
  heap: Heap,
  { bases: [u, v], rowStarts, columns, values }: Net,
  products: Float64Array,
  fairing: Fairing,
  { offset, values: matrix }: OnHeap<BandedMatrix>,
): void {
  const arrays = { ...heap.putAll({ rowStarts, columns, values, products, ...fairing }), offset, matrix };
  const sizes = { countV: v.count, widthU: u.degree + 1, widthV: v.degree + 1 };
  inBatches(u.count, (from, to) => kernels.spreadProducts({ ...arrays, ...sizes, from, to }), 8);
  inBatches(fairing.points.length / 4, (from, to) => kernels.spreadFairing({ ...arrays, from, to }));
}

/** For each unknown, the first that a sample or the fairing can couple it with. */
function envelopeOf({ bases: [u, v], rowStarts, columns, unknowns }: Net): Int32Array {
  const first = new Int32Array(unknowns).map((_, row) => row);
  const [reachU, reachV] = [Math.max(2, u.degree), Math.max(2, v.degree)];
  const around = u.distinct;
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < v.count; j++) {
      let least = unknowns;
      for (let a = i - reachU; a <= i + reachU; a++) {
        const row = u.periodic ? (a + around) % around : clamp(a, 0, around - 1);
        // Unknowns rise along v.
        least = Math.min(least, columns[rowStarts[row * v.count + Math.max(0, j - reachV)]]);
      }
      const point = i * v.count + j;
      for (let k = rowStarts[point]; k < rowStarts[point + 1]; k++)
        first[columns[k]] = Math.min(first[columns[k]], least);
    }
  }
  return first;
}

/**
 * A thin-plate energy, as the sum of the squares of second differences of the control net (Eilers and Marx 1996).
 * Unlike the integral it also holds a surface of degree one. The differences are divided at the Greville abscissae,
 * so that flat nets cost nothing, and scaled to the local spacing, so that the strength is the same for any net.
 */
export interface Fairing {
  /** Four stored control points for each difference. */
  points: Uint32Array;
  /** Their coefficients, with the root of the strength in them. */
  coefficients: Float64Array;
}

function thinPlate({ bases: [u, v] }: Net, strength: number): Fairing {
  const [atU, atV] = [u, v].map(({ knots, degree }) => grevilleAbscissae(knots, degree));
  const around = u.distinct;
  const root = Math.sqrt(strength);
  // A control point begins three differences at most.
  const [points, coefficients] = [
    new Uint32Array(12 * around * v.count),
    new Float64Array(12 * around * v.count),
  ];
  let count = 0;
  const add = (point: number, coefficient: number): void => {
    points[count] = point;
    coefficients[count++] = coefficient;
  };
  const second = (first: number, middle: number, last: number, before: number, after: number): void => {
    const left = (2 * root * after) / (before + after);
    const right = (2 * root * before) / (before + after);
    add(first, left);
    add(middle, -left - right);
    add(last, right);
    add(middle, 0);
  };
  const twist = Math.SQRT2 * root;
  for (let i = 0; i < around; i++) {
    const back = (i + around - 1) % around;
    const [previous, own, next] = [back, i, (i + 1) % around].map((row) => row * v.count);
    const hasNextU = u.periodic || i + 1 < around;
    for (let j = 0; j < v.count; j++) {
      if (hasNextU && (u.periodic || i > 0))
        second(previous + j, own + j, next + j, atU[back + 1] - atU[back], atU[i + 1] - atU[i]);
      if (j + 1 === v.count) continue;
      if (j > 0) second(own + j - 1, own + j, own + j + 1, atV[j] - atV[j - 1], atV[j + 1] - atV[j]);
      if (!hasNextU) continue;
      add(own + j, twist);
      add(next + j, -twist);
      add(own + j + 1, -twist);
      add(next + j + 1, twist);
    }
  }
  return { points: points.subarray(0, count), coefficients: coefficients.subarray(0, count) };
}

export function fairingEnergy(fairing: Fairing, control: Float64Array): number {
  const forces = new Float64Array(control.length);
  addFairing(fairing, control, 1, forces);
  return forces.reduce((sum, force, i) => sum + force * control[i], 0);
}

/** Adds `factor` times the energy's matrix times `control` to `out`. */
export function addFairing(fairing: Fairing, control: Float64Array, factor: number, out: Float64Array): void {
  const { points, coefficients } = fairing;
  for (let row = 0; row < points.length; row += 4) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let k = row; k < row + 4; k++) {
      const at = 3 * points[k];
      x += coefficients[k] * control[at];
      y += coefficients[k] * control[at + 1];
      z += coefficients[k] * control[at + 2];
    }
    for (let k = row; k < row + 4; k++) {
      const at = 3 * points[k];
      const share = factor * coefficients[k];
      out[at] += share * x;
      out[at + 1] += share * y;
      out[at + 2] += share * z;
    }
  }
}
