// The map from a scaffold to its layout. kernels/network/relax.ts smooths it, so that the seams and corners slide over
// the scan.
import { withKernels, type Heap, type Kernels, type OnHeap } from '../../core/kernels';
import { copySparse, reserveSparse, type SparseMatrix } from '../../linalg/sparse';
import { putMesh } from '../../mesh/edit';
import { boundaryHalfedges } from '../../mesh/halfedges';
import { triangleCount, vertexCount } from '../../mesh/mesh';
import { atlasOf, putLayout, type Atlas, type Sites } from './layout';
import type { Mapping } from './pairing';
import type { Scaffold } from './scaffold';

/** What relaxing needs to know of a scaffold, under any layout. */
export interface Membrane {
  scaffold: Scaffold;
  /** The mean-value weights of each vertex's neighbours. */
  weights: SparseMatrix;
  /** Of each triangle. These and the weights are measured with the normals as three more coordinates. */
  areas: Float64Array;
  /** For each vertex: 0 if it is free, 1 if it slides along a rim or a crease, and 2 if it is pinned at a corner. */
  freedom: Uint8Array;
}

export function membraneOf(scaffold: Scaffold): Membrane {
  const { normals, sharp, sectors } = scaffold;
  const entries = sharp.length + boundaryHalfedges(scaffold).length;
  return withKernels((kernels, heap) => {
    const [freedom, areas] = [
      heap.reserve(Uint8Array, vertexCount(scaffold)),
      heap.reserve(Float64Array, triangleCount(scaffold)),
    ];
    const weights = reserveSparse(heap, vertexCount(scaffold), entries);
    const given = {
      mesh: putMesh(kernels, heap, scaffold).address,
      ...heap.putAll({ normals, sharp, sectors }),
    };
    kernels.weighMembrane({ ...given, freedom, areas, ...weights });
    return { scaffold, weights: copySparse(weights), areas: areas.copy(), freedom: freedom.copy() };
  });
}

/** A mapping that is being relaxed. Its arrays change in place. */
export interface Relaxed extends Mapping {
  atlas: Atlas;
  /** For each vertex, a factor of at most 1 on its weight as a neighbour. */
  slack: Float64Array;
  /** For each vertex, the area of the scan around it over that of the domain, relative to the whole. */
  crush: Float64Array;
}

export function unrelaxed(mapping: Mapping): Relaxed {
  const ones = (): Float64Array => new Float64Array(mapping.sites.patches.length).fill(1);
  return { ...mapping, atlas: atlasOf(mapping.layout), slack: ones(), crush: ones() };
}

export function relaxMap(membrane: Membrane, map: Relaxed, sweeps: number): void {
  withKernels((kernels, heap) => {
    const { mapping, patches, uv } = putMapping(kernels, heap, membrane, map);
    const state = heap.putAll({
      ...membrane.weights,
      areas: membrane.areas,
      slack: map.slack,
      crush: map.crush,
    });
    const relaxer = kernels.openRelaxer({ mapping, ...state });
    for (let i = 0; i < sweeps; i++) kernels.relaxOnce({ relaxer });
    patches.read(map.sites.patches);
    uv.read(map.sites.uv);
    state.slack.read(map.slack);
    state.crush.read(map.crush);
  });
}

/** The address of a copy of the map in the kernels, and its sites there. */
export function putMapping(
  kernels: Kernels,
  heap: Heap,
  { scaffold: { triangles }, freedom }: Membrane,
  map: Relaxed,
): OnHeap<Sites> & { mapping: number } {
  const atlas = kernels.openAtlas({
    layout: putLayout(kernels, heap, map.layout),
    ...heap.putAll({ ...map.atlas }),
  });
  const copy = heap.putAll({ triangles, freedom, ...map.sites });
  return { ...copy, mapping: kernels.openMapping({ atlas, ...copy }) };
}
