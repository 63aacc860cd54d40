import { inBatches, withKernels } from '../core/kernels';
import { contractClusters, type Decimated } from './contraction';
import { putMesh, withoutRemoved } from './edit';
import type { HalfedgeMesh } from './halfedges';
import { meshArea, vertexCount } from './mesh';

/**
 * The length under which edges collapse: at first and at the goal, over the spacing of the vertices then; and its
 * growth in a sweep, before the goal and past it.
 */
const LENGTH = { first: 1.6, goal: 0.7, stride: 1.7, creep: 1.15 };
/** A mesh of `from` times the target is first brought down roughly, to about `to` times. */
const ROUGH = { from: 64, to: 6 };

interface DecimationOptions {
  /** That of the piece, if it is known. */
  area?: number;
  /** Half-edges, one for each edge, whose lines stay in place as the boundary does. */
  creases?: number[];
}

/**
 * A mesh of the same topology with about `target` vertices, all of them original, evenly spread but closer where
 * the surface bends. Half-edges are collapsed in sweeps under a growing length, which needs no priority queue.
 */
export function decimate(
  piece: HalfedgeMesh,
  target: number,
  { area = meshArea(piece), creases = [] }: DecimationOptions = {},
): Decimated {
  // Most collapses would be of edges so short that the bend does not matter, and a fold among those is gone by the end.
  const isLarge = vertexCount(piece) >= ROUGH.from * target && creases.length === 0;
  const rough = isLarge && contractClusters(piece, Math.sqrt(area / (ROUGH.to * target)));
  if (!rough) return collapseTo(piece, target, area, creases);
  const coarse = collapseTo(rough, target, area, []);
  const { representatives } = rough;
  for (let vertex = 0; vertex < representatives.length; vertex++)
    representatives[vertex] = coarse.representatives[representatives[vertex]];
  return { ...coarse, representatives };
}

function collapseTo(piece: HalfedgeMesh, target: number, area: number, creases: number[]): Decimated {
  const count = vertexCount(piece);
  return withKernels((kernels, heap) => {
    const mesh = putMesh(kernels, heap, piece);
    const [mergedInto, settled] = [heap.reserve(Uint32Array, count), heap.reserve(Uint8Array, count)];
    const decimation = kernels.openDecimation({
      mesh: mesh.address,
      creases: heap.put(Int32Array.from(creases)),
      mergedInto,
    });
    const goal = LENGTH.goal * Math.sqrt(area / target);
    for (let left = count, length = Math.min(goal, LENGTH.first * Math.sqrt(area / count)); ;) {
      // Noise can leave vertices that no tidy collapse removes; past this length, only the topology is kept.
      const sweep = { decimation, length, careful: length < 3 * goal, settled };
      settled.view().fill(0);
      inBatches(count, (from, to) => (left = kernels.sweepVertices({ ...sweep, from, to })));
      if ((length >= goal && left <= 1.25 * target) || length >= 100 * goal) break;
      length = length < goal ? Math.min(goal, LENGTH.stride * length) : LENGTH.creep * length;
    }

    const { vertices, ...coarse } = withoutRemoved(mesh.view());
    const representatives = heap.reserve(Uint32Array, count);
    kernels.findRepresentatives({ mergedInto, vertices: heap.put(vertices), representatives });
    return { ...coarse, representatives: representatives.copy() };
  });
}
