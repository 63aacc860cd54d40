import { BATCH, withKernels } from '../../core/kernels';
import { clamp } from '../../core/vector';
import { addToBanded, bandedMatrix, factorBanded, type BandedMatrix } from '../../linalg/banded';
import { distinctCount, putBasis } from './basis';
import type { Fairing } from './fairing';
import type { Net } from './net';
import type { Data } from './samples';

/** The normal equations of Σ w |S(u, v) − point|², on the stored control points. */
export interface NormalEquations {
  /**
   * A tensor product couples (i, j) with (i + a, j + b) just as it couples (i, j + b) with (i + a, j). So only
   * the entries for a and b from 0 to the degrees are kept, in the order i, a, j, b with b running fastest.
   */
  products: Float64Array;
  right: Float64Array;
}

/** Sums the equations sample by sample. The design matrix is never stored. */
export function assemble({ bases: [u, v] }: Net, { points, uv, weights }: Data): NormalEquations {
  const products = new Float64Array(u.count * v.count * (u.degree + 1) * (v.degree + 1));
  const sums = new Float64Array(4 * u.count * v.count);
  withKernels((kernels, heap) => {
    const bases = [putBasis(heap, u), putBasis(heap, v)];
    const totals = [heap.reserve(products.byteLength), heap.reserve(sums.byteLength)];
    const batch = [3, 2, 1].map((doubles) => heap.reserve(8 * doubles * BATCH));
    for (let from = 0; from < weights.length; from += BATCH) {
      const to = Math.min(weights.length, from + BATCH);
      heap.write(batch[0], points.subarray(3 * from, 3 * to));
      heap.write(batch[1], uv.subarray(2 * from, 2 * to));
      heap.write(batch[2], weights.subarray(from, to));
      kernels.assemble(...bases, to - from, ...batch, ...totals);
    }
    heap.read(totals[0], products);
    heap.read(totals[1], sums);
  });
  // The kernel sums pairs, so each point has a fourth coordinate.
  return { products, right: sums.filter((_, at) => at % 4 < 3) };
}

/** The Cholesky factor of the equations with their fairing, on the unknowns; undefined if they are singular. */
export function factorEquations(
  net: Net,
  { products }: NormalEquations,
  fairing: Fairing,
): BandedMatrix | undefined {
  const { starts, ties, shares } = net;
  const [u, v] = net.bases;
  const matrix = bandedMatrix(envelopeOf(net));
  /** Adds to the entry of two stored control points, and to its mirror image. */
  const add = (one: number, other: number, value: number): void => {
    for (let k = starts[one]; k < starts[one + 1]; k++) {
      for (let l = starts[other]; l < starts[other + 1]; l++) {
        addToBanded(matrix, ties[k], ties[l], (ties[k] === ties[l] ? 2 : 1) * shares[k] * shares[l] * value);
      }
    }
  };
  for (let i = 0, at = 0; i < u.count; i++) {
    for (let a = 0; a <= u.degree; a++) {
      for (let j = 0; j < v.count; j++) {
        for (let b = 0; b <= v.degree; b++, at++) {
          if (products[at] === 0) continue;
          const near = i * v.count + j;
          const far = near + a * v.count;
          add(near, far + b, a + b > 0 ? products[at] : products[at] / 2);
          if (a > 0 && b > 0) add(near + b, far, products[at]);
        }
      }
    }
  }
  const { points, coefficients } = fairing;
  for (let k = 0; k < points.length; k++) {
    add(points[k], points[k], coefficients[k] ** 2 / 2);
    for (let l = k - (k % 4); l < k; l++) add(points[k], points[l], coefficients[k] * coefficients[l]);
  }
  return factorBanded(matrix) > 0 ? matrix : undefined;
}

/** For each unknown, the first that a sample or the fairing can couple it with. */
function envelopeOf({ bases: [u, v], starts, ties, unknowns }: Net): Int32Array {
  const first = new Int32Array(unknowns).map((_, row) => row);
  const [reachU, reachV] = [Math.max(2, u.degree), Math.max(2, v.degree)];
  const around = distinctCount(u);
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < v.count; j++) {
      let least = unknowns;
      for (let a = i - reachU; a <= i + reachU; a++) {
        const row = u.periodic ? (a + around) % around : clamp(a, 0, around - 1);
        // Unknowns rise along v.
        least = Math.min(least, ties[starts[row * v.count + Math.max(0, j - reachV)]]);
      }
      const point = i * v.count + j;
      for (let k = starts[point]; k < starts[point + 1]; k++)
        first[ties[k]] = Math.min(first[ties[k]], least);
    }
  }
  return first;
}
