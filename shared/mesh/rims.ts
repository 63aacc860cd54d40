// The rims of a mesh without its twins. Around a vertex that is on none, each neighbour is met once by an edge that leaves
// and once by one that arrives. So one pass of sums finds the few vertices that need a closer look.
import { inBatches, withKernels } from '../core/kernels';
import { mayBeCracked } from './cracks';
import { headOf } from './halfedges';
import { triangleCount, vertexCount, type Mesh } from './mesh';
import { isConnected } from './pieces';

/** With more half-edges between such vertices, it is quicker to pair them all. */
const MOST_HALFEDGES = 50_000;

/**
 * The vertices of each rim, as `boundaryLoops` gives them. Undefined if there is none, or if the mesh may need a repair
 * that changes them. A part that is closed or drawn from both sides shows only in Euler's formula, as does a point where
 * two sheets touch inside their rims. So it misses those whose counts happen to cancel.
 */
export function soundRims(mesh: Mesh, widestCrack: number): Uint32Array[] | undefined {
  const halfedges = unbalancedHalfedges(mesh);
  if (!halfedges?.length) return undefined;
  const { triangles } = mesh;
  const keyOf = (tail: number, head: number): number => tail * vertexCount(mesh) + head;
  const keys = new Set(halfedges.map((h) => keyOf(triangles[h], headOf(mesh, h))));
  const rim = halfedges.filter((h) => !keys.has(keyOf(headOf(mesh, h), triangles[h])));
  const next = new Map(rim.map((h) => [triangles[h], headOf(mesh, h)]));
  // No edge may be run twice in one direction, and no rim may touch another.
  if (keys.size < halfedges.length || next.size < rim.length || mayBeCracked(mesh, rim, widestCrack))
    return undefined;
  const loops: Uint32Array[] = [];
  for (const start of next.keys()) {
    const loop: number[] = [];
    for (let vertex = start, head; (head = next.get(vertex)) !== undefined; vertex = head) {
      loop.push(vertex);
      next.delete(vertex);
    }
    loops.push(Uint32Array.from(loop));
  }
  const edges = (triangles.length + rim.length) / 2;
  if (vertexCount(mesh) - edges + triangleCount(mesh) !== 2 - loops.length) return undefined;
  // Of several pieces, some may face the other way.
  return loops.length === 1 || isConnected(triangles, vertexCount(mesh)) ? loops : undefined;
}

/** Those at both of whose ends the sums are not zero, in rising order. Undefined if they are too many. */
function unbalancedHalfedges(mesh: Mesh): number[] | undefined {
  return withKernels((kernels, heap) => {
    const arrays = { triangles: heap.put(mesh.triangles), balances: heap.reserveTable(vertexCount(mesh)) };
    const found = heap.reserve(Uint32Array, MOST_HALFEDGES);
    let listed = 0;
    inBatches(triangleCount(mesh), (from, to) => kernels.sumBalances({ ...arrays, from, to }));
    inBatches(
      triangleCount(mesh),
      (from, to) => (listed = kernels.listUnbalanced({ ...arrays, found, listed, from, to })),
    );
    return listed < MOST_HALFEDGES ? Array.from(found.copy(listed)) : undefined;
  });
}
