// Some thousands of searches of a very large mesh do not pay for a hierarchy over all its elements. One pass gathers
// them in clusters, by the cube of space that each lies in, and the hierarchy is over those.
import { inBatches, withKernels, type Heap, type HeapArray, type Kernels } from '../core/kernels';
import { hierarchyOf, putElements, type HeapElements } from './bvh';
import type { Mesh } from './mesh';

/** For each of some targets, its nearest triangle or point, and how far that is. */
export interface Nearests {
  elements: Uint32Array;
  distances: Float64Array;
}

/**
 * Lends `work` a function from flat targets to the nearest elements of a mesh or cloud whose diagonal is about `size`, or
 * to the first that it finds within `enough`. Targets that come in order are found fastest.
 */
export function withNearestSearch<T>(
  mesh: Mesh,
  size: number,
  work: (nearest: (targets: Float64Array, enough?: number) => Nearests) => T,
): T {
  return withKernels((kernels, heap) => {
    const own = putElements(heap, mesh);
    const { count, ...clusters } = clustersOf(kernels, heap, own, size);
    const tree = hierarchyOf(kernels, heap, { ...own, positions: clusters.spans, corners: 2, count });
    const stack = heap.reserve(Float64Array, 2 * (count + 1));
    return work((points, enough = 0) => {
      const total = points.length / 3;
      const [found, distances] = [heap.reserve(Uint32Array, total), heap.reserve(Float64Array, total)];
      const search = {
        ...own,
        ...clusters,
        ...tree,
        stack,
        enough,
        targets: heap.put(points),
        found,
        distances,
      };
      inBatches(total, (from, to) => kernels.findNearest({ ...search, from, to }), SEARCHES);
      return { elements: found.copy(), distances: distances.copy() };
    });
  });
}

/** In one call of the kernel. */
const SEARCHES = 256;

interface Clusters {
  count: number;
  /** Lists of elements, counted from 1 and ended by 0: the first of each cluster, and the next after each element. */
  heads: HeapArray<Int32Array>;
  links: HeapArray<Int32Array>;
  /** The box of each, as in a `Bvh`. */
  spans: HeapArray<Float64Array>;
}

/** A cluster has at most so many elements, and on average at least so many. */
const CLUSTER = { most: 64, least: 6 };
/** A cube's face is this share of the squared diagonal for each element. On a usual scan it then holds about twenty. */
const CUBE = 12;
/** With fewer elements than this, each is a cluster of its own. */
const WORTH = 50_000;
/** Points that coincide crowd any cube. */
const MOST_SHRINKINGS = 8;

/** The cubes grow while there are too many clusters, and shrink while most are full. */
function clustersOf(kernels: Kernels, heap: Heap, own: HeapElements, size: number): Clusters {
  const single = own.count < WORTH;
  const room = single ? own.count : Math.ceil(own.count / CLUSTER.least);
  const bits = single ? 1 : Math.ceil(Math.log2(2 * room));
  const arrays = {
    heads: heap.reserve(Int32Array, room),
    links: heap.reserve(Int32Array, own.count),
    spans: heap.reserve(Float64Array, 6 * room),
  };
  const [table, cubes] = [heap.reserve(Int32Array, 2 ** bits), heap.reserve(Int32Array, 2 * room)];
  const tally = heap.reserve(Int32Array, 2);
  const gathering = {
    ...own,
    ...arrays,
    fullSize: single ? 1 : CLUSTER.most,
    table,
    bits,
    cubes,
    room,
    tally,
  };
  let side = single ? Infinity : size * Math.sqrt(CUBE / own.count) || Infinity;
  for (let shrinkings = single ? 0 : MOST_SHRINKINGS; ;) {
    inBatches(own.count, (from, to) => kernels.gatherClusters({ ...gathering, side, from, to }));
    const [count, full] = tally.view();
    if (count > room) [side, shrinkings] = [2 * side, 0];
    else if (2 * full > count && shrinkings-- > 0) side /= 2;
    else return { ...arrays, count };
    for (const used of [table, tally]) used.view().fill(0);
  }
}
