import type { Heap } from '../../core/kernels';
import { basisFunctions } from '../../spline/basis';
import { breakpoints, controlCount } from '../../spline/knots';

/** One direction of a fitted surface, on [0, 1] with no inner knot repeated, prepared for fast evaluation. */
export interface Basis {
  degree: number;
  knots: Float64Array;
  periodic: boolean;
  /** Piece i lies between breaks i and i + 1, and depends on control points i to i + degree. */
  breaks: Float64Array;
  /** The number of control points as stored, wrapped ones included. */
  count: number;
  /**
   * The basis functions and their slopes as polynomials in t − breaks[piece]. For each piece, each four of its
   * functions and each power from the highest down: four pairs of coefficients, value and slope.
   */
  powers: Float64Array;
  /** The piece in which each of many equal parts of [0, 1] starts. */
  index: Int32Array;
}

export function makeBasis(knots: Float64Array, degree: number, periodic: boolean): Basis {
  const breaks = breakpoints(knots, degree);
  const pieces = breaks.length - 1;
  const width = degree + 1;
  const powers: number[] = [];
  const derivatives = new Float64Array(width * width);
  const factorials = [1];
  for (let k = 1; k <= degree; k++) factorials.push(k * factorials[k - 1]);
  const taylor = (order: number, j: number): number =>
    order < width && j < width ? derivatives[order * width + j] : 0;
  for (let piece = 0; piece < pieces; piece++) {
    basisFunctions(knots, degree, piece + degree, breaks[piece], degree, derivatives);
    for (let four = 0; four < width; four += 4) {
      for (let k = degree; k >= 0; k--) {
        for (let j = four; j < four + 4; j++)
          powers.push(taylor(k, j) / factorials[k], taylor(k + 1, j) / factorials[k]);
      }
    }
  }
  const index = new Int32Array(8 * pieces + 1);
  for (let part = 0, piece = 0; part < index.length; part++) {
    while (piece < pieces - 1 && breaks[piece + 1] <= part / (8 * pieces)) piece++;
    index[part] = piece;
  }
  return {
    degree,
    knots,
    periodic,
    breaks,
    count: controlCount(knots, degree),
    powers: Float64Array.from(powers),
    index,
  };
}

export const spanCount = (axis: Basis): number => axis.breaks.length - 1;

/** The number of control points, not counting wrapped ones. */
export const distinctCount = (axis: Basis): number => (axis.periodic ? spanCount(axis) : axis.count);

export function spanAt({ breaks, index }: Basis, t: number): number {
  let piece = index[(t * (index.length - 1)) | 0];
  while (piece < breaks.length - 2 && breaks[piece + 1] <= t) piece++;
  return piece;
}

/** Copies an axis to the heap as the record that kernels/axis.ts reads. */
export function putBasis(heap: Heap, axis: Basis): number {
  const counts = [axis.degree + 1, spanCount(axis), axis.count, Number(axis.periodic)];
  return heap.put(
    Int32Array.of(...counts, heap.put(axis.breaks), heap.put(axis.index), heap.put(axis.powers)),
  );
}
