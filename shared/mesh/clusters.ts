// Some thousands of searches of a very large mesh do not pay for a hierarchy over all its elements. One pass gathers
// them in clusters, by the cube of space that each lies in, and the hierarchy is over those.
import { inBatches, withKernels, type Heap, type Kernels } from '../core/kernels';
import { hierarchyOf, putElements, type Bvh, type HeapElements } from './bvh';
import type { Mesh } from './mesh';

export interface Clusters {
  /** Cluster k has the `members` from `starts[k]` to before `starts[k + 1]`. */
  starts: Int32Array;
  members: Int32Array;
  /** The box of each, as in a `Bvh`. */
  spans: Float64Array;
  bvh: Bvh;
}

/** For each of some targets, its nearest triangle or point, and how far that is. */
export interface Nearests {
  elements: Uint32Array;
  distances: Float64Array;
}

/**
 * Lends `work` a function from flat targets to the nearest elements of a mesh or cloud, or
 * to the first that it finds within `enough`. Targets that come in order are found fastest. It is `given` the mesh's
 * clusters, or else about its diagonal.
 */
export function withNearestSearch<T>(
  mesh: Mesh,
  given: Clusters | number,
  work: (nearest: (targets: Float64Array, enough?: number) => Nearests) => T,
): T {
  return withKernels((kernels, heap) => {
    const own = putElements(heap, mesh);
    const gathered = (size: number, members = new Int32Array(own.count)): Clusters => ({
      ...heap.borrow(() => clustersOf(kernels, heap, own, size, members)),
      members,
    });
    const { bvh, ...lists } = typeof given === 'number' ? gathered(given) : given;
    const scene = {
      ...own,
      ...heap.putAll({ ...lists, ...bvh }),
      stack: heap.reserve(Float64Array, 2 * (lists.starts.length + CLUSTER.most + 1)),
    };
    return work((points, enough = 0) => {
      const total = points.length / 3;
      const [found, distances] = [heap.reserve(Uint32Array, total), heap.reserve(Float64Array, total)];
      const search = {
        ...scene,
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

/** A cluster has at most so many elements, and on average at least so many. */
const CLUSTER = { most: 64, least: 6 };
/** A cube's face is this share of the squared diagonal for each element. On a usual scan it then holds about twenty. */
const CUBE = 12;
/** With fewer elements than this, each is a cluster of its own. */
const WORTH = 50_000;
/** Points that coincide crowd any cube. */
const MOST_SHRINKINGS = 8;

/**
 * The members are written `into` an array. `size` is about the diagonal. The cubes grow while there are too many clusters,
 * and shrink while most are full.
 */
export function clustersOf(
  kernels: Kernels,
  heap: Heap,
  own: HeapElements,
  size: number,
  into: Int32Array,
): Omit<Clusters, 'members'> {
  const single = own.count < WORTH;
  const room = single ? own.count : Math.ceil(own.count / CLUSTER.least);
  const bits = single ? 1 : Math.ceil(Math.log2(2 * room));
  const arrays = {
    owners: heap.reserve(Int32Array, own.count),
    spans: heap.reserve(Float64Array, 6 * room),
  };
  const [table, cubes] = [heap.reserveTable(2 ** bits), heap.reserve(Int32Array, 2 * room)];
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
    else break;
    for (const used of [table, tally]) used.view().fill(0);
  }
  const { owners, spans } = arrays;
  const [count] = tally.view();
  const [starts, members] = [heap.reserve(Int32Array, count + 1), heap.reserve(Int32Array, own.count)];
  kernels.listMembers({ cubes, count, owners, starts, members });
  const bvh = hierarchyOf(kernels, heap, { ...own, positions: spans, corners: 2, count });
  members.read(into);
  return { starts: starts.copy(), spans: spans.copy(6 * count), bvh };
}
