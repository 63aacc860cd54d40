// A quick, rough simplification that keeps the topology. The vertices are parted into small clusters, each of which could
// be collapsed to a point, and all are contracted at once: a triangle stays if it joins three of them. Unlike collapsing
// edge by edge, that walks around each vertex only once, and edits nothing.
import { inBatches, withKernels } from '../core/kernels';
import { canFlip, flipEdge, putMesh } from './edit';
import { fanOf, headOf, ringOf, type HalfedgeMesh } from './halfedges';
import { triangleCount, vertexCount } from './mesh';

export interface Decimated extends HalfedgeMesh {
  /** For each original vertex, the one that it was merged into. */
  representatives: Uint32Array;
}

/**
 * A mesh of some of the vertices, about `radius` apart, and of all those on the boundary. Its triangles may fold.
 * Undefined if a handle, or the whole of a closed mesh, is too small to survive.
 */
export function contractClusters(piece: HalfedgeMesh, radius: number): Decimated | undefined {
  const { coarse, doubled } = withKernels((kernels, heap) => {
    const mesh = putMesh(kernels, heap, piece).address;
    const clusters = heap.reserve(Uint32Array, vertexCount(piece));
    const contraction = kernels.openContraction({ mesh, radius, clusters });
    let [vertices, kept] = [0, 0];
    inBatches(vertexCount(piece), (from, to) => (vertices = kernels.growClusters({ contraction, from, to })));
    inBatches(triangleCount(piece), (from, to) => (kept = kernels.keepTriangles({ contraction, from, to })));

    const arrays = {
      positions: heap.reserve(Float64Array, 3 * vertices),
      triangles: heap.reserve(Uint32Array, 3 * kept),
      twins: heap.reserve(Int32Array, 3 * kept),
      leaving: heap.reserve(Int32Array, vertices),
    };
    const found = heap.reserve(Uint32Array, 3 * kept);
    const count = kernels.linkClusters({ contraction, coarse: kernels.openMesh(arrays), doubled: found });
    return {
      doubled: [...new Set(found.copy(count))],
      coarse: {
        positions: arrays.positions.copy(),
        triangles: arrays.triangles.copy(),
        twins: arrays.twins.copy(),
        leaving: arrays.leaving.copy(),
        representatives: clusters.copy(),
      },
    };
  });
  if (vertexCount(coarse) < 4) return undefined;
  return doubled.every((vertex) => flipDoubledEdges(coarse, vertex)) ? coarse : undefined;
}

/**
 * Two clusters that meet in two places are joined by two edges. Those make a loop, which parts the tips of either edge
 * unless it goes around a handle. So that edge can be flipped (Wagner 1936). Says whether all at a vertex could.
 */
function flipDoubledEdges(mesh: HalfedgeMesh, vertex: number): boolean {
  for (;;) {
    const ring = ringOf(mesh, vertex);
    const isDoubled = (h: number): boolean =>
      ring.indexOf(headOf(mesh, h)) !== ring.lastIndexOf(headOf(mesh, h));
    const edges = fanOf(mesh, vertex).filter(isDoubled);
    const edge = edges.find((h) => canFlip(mesh, h));
    if (edge === undefined) return edges.length === 0;
    flipEdge(mesh, edge);
  }
}
