// The connectivity of a triangle mesh, as directed edges (Campagna, Kobbelt and Seidel 1998). Half-edge h = 3t + k
// runs from corner k of triangle t to the next corner, with the triangle on its left. So its tail is triangles[h],
// and only its twin has to be stored.
import { BATCH, inBatches, withKernels, type Heap, type Kernels, type OnHeap } from '../core/kernels';
import { arrayBeside } from '../core/parallel';
import { triangleCount, vertexCount, type Mesh } from './mesh';

/** Any welded mesh, however it is wound, with the `findTwins` of it. */
export interface Twinned extends Mesh {
  twins: Int32Array;
}

/**
 * An oriented manifold: twins run against each other, no two edges join the same vertices, and the triangles at a
 * vertex form one fan. `validateHalfedges` checks this, and the edits of edit.ts keep it.
 */
export interface HalfedgeMesh extends Twinned {
  /**
   * For each vertex, the half-edge at which its fan begins: on a boundary, the one along it. REMOVED for a vertex
   * in no triangle.
   */
  leaving: Int32Array;
}

/** The twin of a half-edge that only one triangle has. */
export const BOUNDARY = -1;
/** The twin of a half-edge that three or more triangles share. */
export const NON_MANIFOLD = -2;
/** The twin of each half-edge of a triangle that an edit took away. */
export const REMOVED = -3;

export const nextHalfedge = (h: number): number => (h % 3 === 2 ? h - 2 : h + 1);
export const previousHalfedge = (h: number): number => (h % 3 === 0 ? h + 2 : h - 1);
export const triangleOf = (h: number): number => (h / 3) | 0;
export const headOf = ({ triangles }: Mesh, h: number): number => triangles[nextHalfedge(h)];
/** The corner that faces a half-edge in its triangle. */
export const tipOf = ({ triangles }: Mesh, h: number): number => triangles[previousHalfedge(h)];

/** For each half-edge, the other one on the same two vertices, whichever way it runs. */
export const findTwins = (mesh: Mesh): Int32Array => pairHalfedges(mesh).twins;

/**
 * The twins, and whether the mesh is `regular`: no triangle names a vertex twice or has the vertices of another, no
 * edge is overfull, and neighbours are wound alike.
 */
export function pairHalfedges(mesh: Mesh): { twins: Int32Array; regular: boolean } {
  const count = vertexCount(mesh);
  return withKernels((kernels, heap) => {
    const arrays = {
      triangles: heap.put(mesh.triangles),
      twins: heap.reserve(Int32Array, mesh.triangles.length),
      lists: heap.reserve(Int32Array, count),
      seen: heap.reserve(Int32Array, 2 * count),
    };
    let regular = true;
    inBatches(triangleCount(mesh), (from, to) => kernels.listHalfedges({ ...arrays, from, to }));
    inBatches(count, (from, to) => (regular = kernels.pairLists({ ...arrays, from, to }) === 1 && regular));
    return {
      twins: arrays.twins.read(arrayBeside(mesh.triangles, Int32Array, mesh.triangles.length)),
      regular,
    };
  });
}

/** The connectivity of a mesh that is known to be an oriented manifold. A scan gets its own from `repairMesh`. */
export function halfedgeMesh(mesh: Mesh, twins = findTwins(mesh)): HalfedgeMesh {
  const { positions, triangles } = mesh;
  const leaving = withKernels((kernels, heap) => putFans(kernels, heap, { ...mesh, twins }).leaving.copy());
  return { positions, triangles, twins, leaving };
}

/** The connectivity of a `HalfedgeMesh`, on the heap. */
export function putFans(
  kernels: Kernels,
  heap: Heap,
  mesh: Twinned,
): OnHeap<Omit<HalfedgeMesh, 'positions' | 'normals'>> {
  const { triangles, twins } = mesh;
  const arrays = {
    ...heap.putAll({ triangles, twins }),
    leaving: heap.reserve(Int32Array, vertexCount(mesh)),
  };
  arrays.leaving.view().fill(REMOVED);
  inBatches(twins.length, (from, to) => kernels.beginFans({ ...arrays, from, to }), 3 * BATCH);
  return arrays;
}

export const isBoundaryVertex = ({ twins, leaving }: HalfedgeMesh, vertex: number): boolean =>
  twins[leaving[vertex]] === BOUNDARY;

/**
 * The next half-edge counter-clockwise about the tail of h, or −1 where the fan ends. Every triangle at a vertex
 * is met by `for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h))`.
 */
export function nextInFan({ triangles, twins, leaving }: HalfedgeMesh, h: number): number {
  const next = twins[previousHalfedge(h)];
  return next === leaving[triangles[h]] ? -1 : next;
}

/** The half-edges that leave a vertex, counter-clockwise: one in each of its triangles. */
export function fanOf(mesh: HalfedgeMesh, vertex: number): number[] {
  const fan: number[] = [];
  for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h)) fan.push(h);
  return fan;
}

/** The neighbours of a vertex, counter-clockwise. On a boundary they are one more than its triangles. */
export function ringOf(mesh: HalfedgeMesh, vertex: number): number[] {
  const ring: number[] = [];
  for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h)) {
    ring.push(headOf(mesh, h));
    if (mesh.twins[previousHalfedge(h)] === BOUNDARY) ring.push(tipOf(mesh, h));
  }
  return ring;
}

/** The half-edge from a to b; failing that the one from b to a, along a boundary; and −1 if no edge joins them. */
export function edgeBetween(mesh: HalfedgeMesh, a: number, b: number): number {
  let last = -1;
  for (let h = mesh.leaving[a]; h >= 0; h = nextInFan(mesh, h)) {
    if (headOf(mesh, h) === b) return h;
    last = h;
  }
  return last >= 0 && tipOf(mesh, last) === b ? previousHalfedge(last) : -1;
}

/** The half-edges that have no twin, in rising order. */
export function boundaryHalfedges({ twins }: Twinned): number[] {
  const found: number[] = [];
  for (let h = twins.indexOf(BOUNDARY); h >= 0; h = twins.indexOf(BOUNDARY, h + 1)) found.push(h);
  return found;
}

/** The vertices of each boundary loop, in order, with the surface on their left. */
export function boundaryLoops(mesh: HalfedgeMesh): Uint32Array[] {
  const unvisited = new Set(boundaryHalfedges(mesh));
  const loops: Uint32Array[] = [];
  for (const start of unvisited) {
    const loop: number[] = [];
    for (let h = start; unvisited.delete(h); h = mesh.leaving[headOf(mesh, h)]) loop.push(mesh.triangles[h]);
    loops.push(Uint32Array.from(loop));
  }
  return loops;
}

/** The invariants of a HalfedgeMesh that are broken, in sentences. */
export function validateHalfedges(mesh: HalfedgeMesh): string[] {
  const { triangles, twins, leaving } = mesh;
  if (twins.length !== triangles.length || leaving.length !== vertexCount(mesh)) {
    return ['The arrays disagree in length.'];
  }
  const faults: string[] = [];
  const corners = new Uint32Array(leaving.length);
  twins.forEach((twin, h) => {
    if ((twin === REMOVED) !== (twins[nextHalfedge(h)] === REMOVED)) {
      faults.push(`Triangle ${triangleOf(h)} is partly removed.`);
    }
    if (twin === REMOVED) return;
    corners[triangles[h]]++;
    if (!(leaving[triangles[h]] >= 0)) faults.push(`Half-edge ${h} leaves a vertex that is not there.`);
    if (triangles[h] === headOf(mesh, h)) faults.push(`Half-edge ${h} ends where it begins.`);
    if (twin !== BOUNDARY && (twins[twin] !== h || triangles[twin] !== headOf(mesh, h))) {
      faults.push(`Half-edge ${h} and its twin do not run against each other.`);
    }
  });
  leaving.forEach((h, vertex) => {
    if (h !== REMOVED && (triangles[h] !== vertex || twins[h] === REMOVED)) {
      faults.push(`The fan of vertex ${vertex} begins at a half-edge that does not leave it.`);
    }
  });
  // Only now is a walk around a vertex sure to end.
  if (faults.length > 0) return faults;
  corners.forEach((count, vertex) => {
    const ring = ringOf(mesh, vertex);
    if (fanOf(mesh, vertex).length !== count) faults.push(`The fan of vertex ${vertex} misses a triangle.`);
    if (new Set(ring).size < ring.length) faults.push(`Two edges join vertex ${vertex} to one neighbour.`);
  });
  return faults;
}
