// What the judge needs to know of a scan whatever the model, so that another thread can find it out beforehand.
import { inBatches, withKernels, type Heap, type Kernels } from '../../core/kernels';
import { begin, routine, sharedArray } from '../../core/parallel';
import { elementCount, putElements, type HeapElements } from '../../mesh/bvh';
import { clustersOf, type Clusters } from '../../mesh/clusters';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { sizeOfScan } from '../parts';

export interface ScanIndex {
  clusters: Clusters;
  /** The vertices on a rim, in rising order. */
  rims: Uint32Array;
  /** The triangles whose centres may lie further than the least straying from their corners. */
  large: Uint32Array;
}

/** Of the diagonal: model and scan may always lie this far apart. */
export const LEAST_STRAYING = 0.01;

export interface Indexing {
  scan: Mesh;
  /** Its diagonal. */
  size: number;
  join: () => ScanIndex;
}

/** Lets another thread start on the index. */
export function beginIndex(
  { positions, triangles }: Mesh,
  size = sizeOfScan({ positions, triangles }),
): Indexing {
  const scan = { positions, triangles };
  const members = sharedArray(Int32Array, elementCount(scan));
  const indexed = begin(indexScan, { scan, size, members }, 1);
  const join = (): ScanIndex => {
    const [{ clusters, ...sighted }] = indexed();
    return { ...sighted, clusters: { ...clusters, members } };
  };
  return { scan, size, join };
}

/** The largest array, that of the `members`, is written in place. */
export const indexScan = routine(
  'indexScan',
  ({ scan, size, members }: Omit<Indexing, 'join'> & Pick<Clusters, 'members'>) =>
    (): Omit<ScanIndex, 'clusters'> & { clusters: Omit<Clusters, 'members'> } =>
      withKernels((kernels, heap) => {
        const own = putElements(heap, scan);
        const sighted = heap.borrow(() => sightTriangles(kernels, heap, scan, own, LEAST_STRAYING * size));
        return { ...sighted, clusters: clustersOf(kernels, heap, own, size, members) };
      }),
);

export const rimVertices = (scan: Mesh): Uint32Array =>
  withKernels((kernels, heap) => sightTriangles(kernels, heap, scan, putElements(heap, scan), Infinity).rims);

function sightTriangles(
  kernels: Kernels,
  heap: Heap,
  scan: Mesh,
  own: HeapElements,
  reach: number,
): Omit<ScanIndex, 'clusters'> {
  const count = triangleCount(scan);
  const [marks, found] = [heap.reserveTable(vertexCount(scan)), heap.reserve(Uint32Array, count)];
  let listed = 0;
  inBatches(count, (from, to) => {
    kernels.markRims({ ...own, marks, from, to });
    listed = kernels.listLarge({ ...own, reach, found, listed, from, to });
  });
  const rims = heap.reserve(Uint32Array, vertexCount(scan));
  return { rims: rims.copy(kernels.listMarked({ marks, found: rims })), large: found.copy(listed) };
}
