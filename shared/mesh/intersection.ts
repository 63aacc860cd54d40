// Where a mesh passes through itself. The mesh need not be welded: corners in the same place count as one.
import { BATCH, inBatches, withKernels } from '../core/kernels';
import { buildBvh, type Bvh } from './bvh';
import { triangleCount, type Mesh } from './mesh';

/** A side of one triangle that goes through another, with which that side shares no corner. */
export interface Piercing {
  /** The side runs from this corner, 3 t + k, to the next of its triangle. */
  halfedge: number;
  /** How far along the side, from 0 to 1. */
  share: number;
  pierced: number;
}

export function intersectsItself(mesh: Mesh): boolean {
  return somePiercing(mesh, buildBvh(mesh), () => true);
}

/** Every side of two full leaves might pierce every triangle of the other. */
const MOST_AT_ONCE = 6 * 8 * 8;

/** Goes through the piercings, until one is `enough`. */
export function somePiercing(
  mesh: Mesh,
  { nodes, boxes, elements }: Bvh,
  enough: (piercing: Piercing) => boolean,
): boolean {
  const { positions, triangles } = mesh;
  const count = triangleCount(mesh);
  if (count === 0) return false;
  return withKernels((kernels, heap) => {
    const search = {
      ...heap.putAll({ positions, triangles, nodes, boxes, elements }),
      facets: heap.reserve(Float64Array, 10 * count),
      pending: heap.reserve(Int32Array, 2 * nodes.length + 8).write(Int32Array.of(1)),
      steps: BATCH / 4,
      found: heap.reserve(Float64Array, 3 * MOST_AT_ONCE),
    };
    inBatches(count, (from, to) => kernels.placeFacets({ ...search, from, to }));
    while (search.pending.view()[0] > 0) {
      const end = 3 * kernels.findPiercings(search);
      const found = search.found.view();
      for (let at = 0; at < end; at += 3) {
        if (enough({ halfedge: found[at], share: found[at + 1], pierced: found[at + 2] })) return true;
      }
    }
    return false;
  });
}
