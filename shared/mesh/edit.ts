// The three local edits of a half-edge mesh: flips and splits here, and collapses in kernels/editable-mesh.ts. They work
// in place on a copy, move no vertex, and renumber no vertex or triangle: what they take away is marked REMOVED until
// `withoutRemoved`, and what they add comes last.
import type { Heap, Kernels } from '../core/kernels';
import type { Vec3 } from '../core/vector';
import {
  BOUNDARY,
  edgeBetween,
  halfedgeMesh,
  headOf,
  nextHalfedge,
  REMOVED,
  tipOf,
  triangleOf,
  type HalfedgeMesh,
} from './halfedges';
import { compact, triangleCount, vertexCount, type Submesh } from './mesh';

/** A mesh whose connectivity may be edited without harm to the original. The positions are shared. */
export function editableCopy({ positions, triangles, twins, leaving }: HalfedgeMesh): HalfedgeMesh {
  return { positions, triangles: triangles.slice(), twins: twins.slice(), leaving: leaving.slice() };
}

/** What the edits have left, numbered afresh. The triangles keep their order. */
export function withoutRemoved(mesh: HalfedgeMesh): HalfedgeMesh & Submesh {
  const renumbered = new Uint32Array(triangleCount(mesh));
  let count = 0;
  for (let t = 0; t < renumbered.length; t++) if (mesh.twins[3 * t] !== REMOVED) renumbered[t] = count++;
  const moved = (h: number): number => (h < 0 ? h : 3 * renumbered[triangleOf(h)] + (h % 3));
  const triangles = new Uint32Array(3 * count);
  const twins = new Int32Array(3 * count);
  for (let t = 0, at = 0; t < renumbered.length; t++) {
    if (mesh.twins[3 * t] === REMOVED) continue;
    for (let h = 3 * t; h < 3 * t + 3; h++, at++) {
      triangles[at] = mesh.triangles[h];
      twins[at] = moved(mesh.twins[h]);
    }
  }
  const kept = compact({ positions: mesh.positions, triangles });
  return { ...halfedgeMesh(kept, twins), vertices: kept.vertices };
}

/** A copy of a mesh in the kernels, for them to collapse. */
export interface HeapMesh {
  address: number;
  /** The mesh as it is now, for as long as views of the heap last. */
  view(): HalfedgeMesh;
}

export function putMesh(
  kernels: Kernels,
  heap: Heap,
  { positions, triangles, twins, leaving }: HalfedgeMesh,
): HeapMesh {
  const copy = heap.putAll({ positions, triangles, twins, leaving });
  return {
    address: kernels.openMesh(copy),
    view: () => ({
      positions,
      triangles: copy.triangles.view(),
      twins: copy.twins.view(),
      leaving: copy.leaving.view(),
    }),
  };
}

/** Whether an edge has two triangles, whose tips no edge joins yet. */
export function canFlip(mesh: HalfedgeMesh, edge: number): boolean {
  if (mesh.twins[edge] < 0) return false;
  const [c, d] = [tipOf(mesh, edge), tipOf(mesh, mesh.twins[edge])];
  return c !== d && edgeBetween(mesh, c, d) < 0;
}

/**
 * Turns an edge that `canFlip` to join the tips of its triangles, and returns its half-edge from c to d.
 *
 *        c                c
 *      /   \            / | \
 *     a --> b    to    a  |  b
 *      \   /            \ | /
 *        d                d
 */
export function flipEdge(mesh: HalfedgeMesh, edge: number): number {
  const { triangles, twins } = mesh;
  const twin = twins[edge];
  const [bc, ad] = [nextHalfedge(edge), nextHalfedge(twin)];
  const [beyondBc, beyondAd] = [twins[bc], twins[ad]];
  // The triangles abc and bad become adc and bcd.
  triangles[bc] = tipOf(mesh, twin);
  triangles[ad] = tipOf(mesh, edge);
  join(mesh, edge, beyondAd);
  join(mesh, twin, beyondBc);
  join(mesh, bc, ad);
  handOver(mesh, ad, edge);
  handOver(mesh, bc, twin);
  return ad;
}

/**
 * Cuts an edge and each of its triangles in two at a new vertex, which it returns; `edge` then ends there. The
 * mesh's arrays are replaced by longer ones.
 */
export function splitEdge(mesh: HalfedgeMesh, edge: number, point: Vec3): number {
  const vertex = vertexCount(mesh);
  const twin = mesh.twins[edge];
  // Until `leaving` has grown, the positions are the original's, and any room behind them is not ours.
  const grown = mesh.leaving.byteLength < mesh.leaving.buffer.byteLength;
  mesh.positions = lengthened(grown ? mesh.positions : mesh.positions.slice(), 3);
  mesh.positions.set(point, 3 * vertex);
  mesh.leaving = lengthened(mesh.leaving, 1);
  const onward = (mesh.leaving[vertex] = splitTriangle(mesh, edge, vertex));
  if (twin >= 0) {
    join(mesh, edge, splitTriangle(mesh, twin, vertex));
    join(mesh, twin, onward);
  }
  return vertex;
}

/** Makes amc of the triangle abc of half-edge ab, and adds mbc. Returns mb, which has no twin yet. */
function splitTriangle(mesh: HalfedgeMesh, ab: number, m: number): number {
  const mb = mesh.triangles.length;
  const bc = nextHalfedge(ab);
  mesh.triangles = lengthened(mesh.triangles, 3);
  mesh.twins = lengthened(mesh.twins, 3);
  mesh.triangles.set([m, headOf(mesh, ab), tipOf(mesh, ab)], mb);
  mesh.triangles[bc] = m;
  mesh.twins[mb] = BOUNDARY;
  join(mesh, mb + 1, mesh.twins[bc]);
  join(mesh, mb + 2, bc);
  handOver(mesh, bc, mb + 1);
  return mb;
}

function join({ twins }: HalfedgeMesh, h: number, twin: number): void {
  twins[h] = twin;
  if (twin >= 0) twins[twin] = h;
}

/** A fan that began at a half-edge begins at the one that has taken its place. */
function handOver({ triangles, leaving }: HalfedgeMesh, old: number, successor: number): void {
  if (leaving[triangles[successor]] === old) leaving[triangles[successor]] = successor;
}

/** A longer view of the array's buffer, which is doubled when it is full. */
function lengthened<T extends Float64Array | Uint32Array | Int32Array>(array: T, more: number): T {
  const View = array.constructor as new (buffer: ArrayBufferLike, offset: number, length: number) => T;
  const length = array.length + more;
  const bytes = length * array.BYTES_PER_ELEMENT;
  if (bytes <= array.buffer.byteLength) return new View(array.buffer, 0, length);
  const longer = new View(new ArrayBuffer(2 * bytes), 0, length);
  longer.set(array);
  return longer;
}
