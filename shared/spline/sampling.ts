// A surface at many places at once, in the kernels. Places that follow each other with the same u cost least.
import { withKernels, type Heap, type Kernels } from '../core/kernels';
import { netSize, type Surface } from './surface';

/** So many places are evaluated at a time, so that their results stay in the processor's cache. */
const PLACES = 512;

/** Makes it the surface that the kernels work on. */
export function putSurface(kernels: Kernels, heap: Heap, surface: Surface): void {
  const { degree, knots, points, weights = new Float64Array() } = surface;
  const [countU, countV] = netSize(surface);
  kernels.loadSurface({
    degreeU: degree[0],
    degreeV: degree[1],
    countU,
    countV,
    ...heap.putAll({ knotsU: knots[0], knotsV: knots[1], points, weights }),
  });
}

/**
 * Shows `visit` the derivatives at flat (u, v), some places at a time: for each from `first` on, what
 * `surfaceEvaluator` gives. The array is void afterwards.
 */
export function visitSamples(
  surface: Surface,
  order: 0 | 1 | 2,
  uvs: Float64Array,
  visit: (derivatives: Float64Array, first: number) => void,
): void {
  const [total, stride] = [uvs.length / 2, (3 * (order + 1) * (order + 2)) / 2];
  if (total === 0) return;
  withKernels((kernels, heap) => {
    putSurface(kernels, heap, surface);
    const most = Math.min(total, PLACES);
    const [uv, out] = [heap.reserve(Float64Array, 2 * most), heap.reserve(Float64Array, stride * most)];
    for (let first = 0; first < total; first += PLACES) {
      const count = Math.min(PLACES, total - first);
      kernels.sampleSurface({
        order,
        count,
        uv: uv.write(uvs.subarray(2 * first, 2 * (first + count))),
        out,
      });
      visit(out.view().subarray(0, stride * count), first);
    }
  });
}

/** The points at flat (u, v), as flat xyz. */
export function surfacePoints(surface: Surface, uvs: Float64Array): Float64Array {
  const points = new Float64Array((3 * uvs.length) / 2);
  visitSamples(surface, 0, uvs, (some, first) => points.set(some, 3 * first));
  return points;
}
