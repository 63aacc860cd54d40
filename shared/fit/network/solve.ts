// The least-squares fit of a network. Each sample keeps the site that the map gave it. The map is one-to-one, so the
// surface has no cause to slide over itself, which is how a fit to nearest points folds. On public bones, pulling along
// the normals at nearest points as well saved under a tenth of the control points, at twice the time.
import { withKernels } from '../../core/kernels';
import { factorSemidefinite, solveCholesky } from '../../linalg/cholesky';
import {
  copySparse,
  multiplyOnHeap,
  putSparse,
  reserveSparse,
  timesPoints,
  transposeSparse,
} from '../../linalg/sparse';
import { putCells, type Cells } from './cells';
import type { NetworkSamples } from './samples';

/**
 * The weight of the squared second derivatives, by the size of their cell, against the squared gaps. It takes about a
 * tenth off a ripple of one cell's length, and next to nothing off longer ones.
 */
const FAIRING = 1e-3;
/** So much fairing is done where none is asked for. */
const LEAST_SMOOTHING = 1e-3;
/** A bicubic control point shares a cell with so many at most, itself included. */
const STENCIL = 49;

/** The control points of all patches. `smoothing` is a factor on the fairing. */
export function solveNetwork(
  cells: Cells,
  { points, sites, sides }: NetworkSamples,
  smoothing: number,
): Float64Array {
  const { map, unknowns, firsts } = cells.space;
  const count = firsts.at(-1)!;
  const transposed = transposeSparse(map, unknowns);
  const [normal, solved] = withKernels((kernels, heap) => {
    const [matrix, right] = [
      reserveSparse(heap, count, STENCIL * count),
      heap.reserve(Float64Array, 3 * count),
    ];
    kernels.sumNormalEquations({
      cells: putCells(kernels, heap, cells),
      ...heap.putAll({ points, ...sites, sides }),
      fairing: FAIRING * Math.max(LEAST_SMOOTHING, smoothing),
      ...matrix,
      right,
    });
    const half = multiplyOnHeap(kernels, heap, matrix, putSparse(heap, map), unknowns);
    const whole = multiplyOnHeap(kernels, heap, putSparse(heap, transposed), half, unknowns);
    return [copySparse(whole), timesPoints(transposed, right.view())] as const;
  });
  solveCholesky(factorSemidefinite(normal), solved);
  return timesPoints(map, solved);
}
