import { inBatches, withKernels, type Heap, type HeapArray, type Kernels } from '../core/kernels';
import { triangleCount, vertexCount, type Mesh } from './mesh';

/** A bounding-volume hierarchy over the elements of a mesh: its triangles, or the points of a cloud. */
export interface Bvh {
  /** For each node, the least x, y, z and then the greatest. Node 0 is the root. */
  boxes: Float64Array;
  /** Two numbers a node. A leaf has its first place in `elements` and its count; others their first child and 0. */
  nodes: Uint32Array;
  /** Ordered so that those of a leaf are adjacent. */
  elements: Uint32Array;
}

export const elementCount = (mesh: Mesh): number => triangleCount(mesh) || vertexCount(mesh);

/** Splits the box of the elements' centres across its longest side, until few are left. */
export function buildBvh(mesh: Mesh): Bvh {
  return withKernels((kernels, heap) => hierarchyOf(kernels, heap, putElements(heap, mesh)));
}

/** So many elements, as `cornerOf` in kernels/boxes.ts reads them. */
export interface HeapElements {
  positions: HeapArray<Float64Array>;
  triangles: HeapArray<Uint32Array>;
  corners: number;
  count: number;
}

export function putElements(heap: Heap, mesh: Mesh): HeapElements {
  const { positions, triangles } = mesh;
  return {
    ...heap.putAll({ positions, triangles }),
    corners: triangles.length > 0 ? 3 : 1,
    count: elementCount(mesh),
  };
}

/** As `buildBvh`, for elements that are on the heap. */
export function hierarchyOf(kernels: Kernels, heap: Heap, given: HeapElements): Bvh {
  const elements = heap.reserve(Uint32Array, given.count);
  const nodes = heap.borrow(() => {
    const items = heap.reserve(Float32Array, 4 * given.count);
    inBatches(given.count, (from, to) => kernels.placeCentres({ ...given, items, from, to }));
    const split = splitItems(kernels, heap, items, given.count);
    inBatches(given.count, (from, to) => kernels.listElements({ items, elements, from, to }));
    return split;
  });
  const count = nodes.length / 2;
  const tree = { nodes: heap.put(nodes), elements, boxes: heap.reserve(Float64Array, 6 * count) };
  inBatches(count, (from, to) => kernels.fitBoxes({ ...given, ...tree, last: count - 1, from, to }), NODES);
  return { boxes: tree.boxes.copy(), nodes, elements: elements.copy() };
}

/** In one call of a kernel. */
const NODES = 1024;

/** Sorts so many items, and gives the nodes over them. */
function splitItems(
  kernels: Kernels,
  heap: Heap,
  items: HeapArray<Float32Array>,
  total: number,
): Uint32Array {
  let nodes = heap.put<Uint32Array>(Uint32Array.of(0, total));
  let count = Math.min(1, total);
  for (let from = 0, to, room = 1; from < count; from = to) {
    to = Math.min(count, from + NODES);
    if (count + 2 * (to - from) > room) {
      room = 2 * (count + 2 * (to - from));
      const before = nodes;
      nodes = heap.reserve(Uint32Array, 2 * room).write(before.view());
    }
    count = kernels.splitNodes({ items, nodes, count, from, to });
  }
  return nodes.copy(2 * count);
}

/**
 * Branch and bound. `bound` gives the least cost possible in the box at an offset of `bvh.boxes`, and `visit` the
 * cost of an element. Elements are visited, in the cheaper box first, while they may cost less than `limit` and
 * than the best so far. Returns the cheapest, or −1.
 */
export function searchBvh(
  { nodes, elements }: Bvh,
  limit: number,
  bound: (offset: number) => number,
  visit: (element: number) => number,
): number {
  let best = -1;
  const pending = nodes.length > 0 ? [0, bound(0)] : [];
  while (pending.length > 0) {
    const least = pending.pop()!;
    const node = pending.pop()!;
    if (!(least < limit)) continue;
    const first = nodes[2 * node];
    const size = nodes[2 * node + 1];
    if (size === 0) {
      const left = bound(6 * first);
      const right = bound(6 * first + 6);
      if (left < right) pending.push(first + 1, right, first, left);
      else pending.push(first, left, first + 1, right);
    }
    for (let i = first; i < first + size; i++) {
      const cost = visit(elements[i]);
      if (!(cost < limit)) continue;
      limit = cost;
      best = elements[i];
    }
  }
  return best;
}
