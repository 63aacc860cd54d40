// What the judge needs to know of a scan whatever the model, so that another thread can find it out beforehand.
import { inBatches, withKernels, type Heap, type Kernels } from '../../core/kernels';
import { routine } from '../../core/parallel';
import { putElements, type HeapElements } from '../../mesh/bvh';
import { clustersOf, type Clusters } from '../../mesh/clusters';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';

export interface ScanIndex {
  clusters: Clusters;
  /** Not zero for the vertices on a rim. */
  rims: Int32Array;
  /** The triangles whose centres may lie further than `reach` from their corners. */
  large: Uint32Array;
}

/** `size` is the scan's diagonal. */
export const indexScan = routine(
  'indexScan',
  ({ scan, size, reach }: { scan: Mesh; size: number; reach: number }) =>
    (): ScanIndex =>
      withKernels((kernels, heap) => {
        const own = putElements(heap, scan);
        const sighted = heap.borrow(() => sightTriangles(kernels, heap, scan, own, reach));
        return { ...sighted, clusters: clustersOf(kernels, heap, own, size) };
      }),
);

export const rimMarks = (scan: Mesh): Int32Array =>
  withKernels((kernels, heap) => sightTriangles(kernels, heap, scan, putElements(heap, scan), Infinity).rims);

function sightTriangles(
  kernels: Kernels,
  heap: Heap,
  scan: Mesh,
  own: HeapElements,
  reach: number,
): Omit<ScanIndex, 'clusters'> {
  const count = triangleCount(scan);
  const [marks, found] = [heap.reserve(Int32Array, vertexCount(scan)), heap.reserve(Uint32Array, count)];
  let listed = 0;
  inBatches(count, (from, to) => {
    kernels.markRims({ ...own, marks, from, to });
    listed = kernels.listLarge({ ...own, reach, found, listed, from, to });
  });
  return { rims: marks.copy(), large: found.copy(listed) };
}
