import type { Heap, HeapArray } from '../../core/kernels';
import type { Pair } from '../../core/vector';
import { basisFunctions } from '../../spline/basis';
import { breakpoints, controlCount } from '../../spline/knots';

/** The B-spline basis of one direction of a surface, on [0, 1] with no inner knot repeated, prepared for fast evaluation. */
export interface Basis {
  degree: number;
  knots: Float64Array;
  periodic: boolean;
  /** Span i lies between breaks i and i + 1, and depends on control points i to i + degree. */
  breaks: Float64Array;
  /** The number of control points as stored, wrapped ones included. */
  count: number;
  /** Their number without the wrapped ones. */
  distinct: number;
  /** Of the spans. Polynomials about them lose the fewest digits. */
  middles: Float64Array;
  /**
   * The basis functions and their slopes as polynomials in t − middles[span]. For each span, each power from the
   * highest down, and each of its functions, which zeros make up to whole fours: the coefficients of value and slope.
   */
  powers: Float64Array;
  /** The span in which each of many equal parts of [0, 1] starts. */
  index: Int32Array;
}

export function makeBasis(knots: Float64Array, degree: number, periodic: boolean): Basis {
  const breaks = breakpoints(knots, degree);
  const spans = breaks.length - 1;
  const width = degree + 1;
  const middles = breaks.subarray(1).map((end, span) => (breaks[span] + end) / 2);
  const powers: number[] = [];
  const derivatives = new Float64Array(width * width);
  const factorials = [1];
  for (let k = 1; k <= degree; k++) factorials.push(k * factorials[k - 1]);
  const taylor = (order: number, j: number): number =>
    order < width && j < width ? derivatives[order * width + j] : 0;
  for (let span = 0; span < spans; span++) {
    basisFunctions(knots, degree, span + degree, middles[span], degree, derivatives);
    for (let k = degree; k >= 0; k--) {
      for (let j = 0; j < width || j % 4 > 0; j++)
        powers.push(taylor(k, j) / factorials[k], taylor(k + 1, j) / factorials[k]);
    }
  }
  const index = new Int32Array(8 * spans + 1);
  for (let part = 0, span = 0; part < index.length; part++) {
    while (span < spans - 1 && breaks[span + 1] <= part / (8 * spans)) span++;
    index[part] = span;
  }
  return {
    degree,
    knots,
    periodic,
    breaks,
    middles,
    count: controlCount(knots, degree),
    distinct: periodic ? spans : controlCount(knots, degree),
    powers: Float64Array.from(powers),
    index,
  };
}

export const spanCount = (basis: Basis): number => basis.breaks.length - 1;

export function spanAt({ breaks, index }: Basis, t: number): number {
  let span = index[(t * (index.length - 1)) | 0];
  while (span < breaks.length - 2 && breaks[span + 1] <= t) span++;
  return span;
}

/** Copies the bases of a surface to the heap, as the records that kernels/basis.ts reads. */
export function putBases(heap: Heap, bases: Pair<Basis>): Record<'basisU' | 'basisV', HeapArray<Int32Array>> {
  const [basisU, basisV] = bases.map((basis) => {
    const counts = [basis.degree + 1, spanCount(basis), basis.count, Number(basis.periodic)];
    const arrays = [basis.breaks, basis.index, basis.middles, basis.powers].map(
      (values) => heap.put(values).address,
    );
    return heap.put(Int32Array.of(...counts, ...arrays));
  });
  return { basisU, basisV };
}
