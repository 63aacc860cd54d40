import { DisjointSets } from './disjoint-sets';
import { boundaryHalfedges, boundaryLoops, findTwins, headOf, type HalfedgeMesh } from './halfedges';
import { triangleCount, vertexCount, type Mesh } from './mesh';

/** The triangles of each piece of the mesh that hangs together by its vertices, in order of appearance. */
export function connectedComponents(mesh: Mesh): Uint32Array[] {
  const { triangles } = mesh;
  const sets = new DisjointSets(vertexCount(mesh));
  for (let h = 0; h < triangles.length; h += 3) {
    sets.union(triangles[h], triangles[h + 1]);
    sets.union(triangles[h], triangles[h + 2]);
  }
  const labels = new Int32Array(vertexCount(mesh)).fill(-1);
  const sizes: number[] = [];
  for (let h = 0; h < triangles.length; h += 3) {
    const root = sets.find(triangles[h]);
    if (labels[root] < 0) labels[root] = sizes.push(0) - 1;
    sizes[labels[root]]++;
  }
  const components = sizes.map((size) => new Uint32Array(size));
  for (let t = triangleCount(mesh) - 1; t >= 0; t--) {
    const label = labels[sets.find(triangles[3 * t])];
    components[label][--sizes[label]] = t;
  }
  return components;
}

/** The number of connected boundaries in any welded mesh, however it is wound. */
export function countBoundaryLoops(mesh: Mesh): number {
  const sets = new DisjointSets(vertexCount(mesh));
  const edges = boundaryHalfedges({ ...mesh, twins: findTwins(mesh) }).filter(
    (h) => mesh.triangles[h] !== headOf(mesh, h),
  );
  for (const h of edges) sets.union(mesh.triangles[h], headOf(mesh, h));
  return new Set(edges.map((h) => sets.find(mesh.triangles[h]))).size;
}

/** What a connected surface is, but for its shape. One spline surface can cover it just when its genus is 0. */
export interface Topology {
  /** The number of handles. */
  genus: number;
  loops: Uint32Array[];
}

/** By Euler's formula, V − E + F = 2 − 2 genus − loops, for a connected mesh with nothing marked REMOVED. */
export function topologyOf(piece: HalfedgeMesh): Topology {
  const loops = boundaryLoops(piece);
  const edges = loops.reduce((halfedges, loop) => halfedges + loop.length, piece.twins.length) / 2;
  return { genus: (2 - loops.length - (vertexCount(piece) - edges + triangleCount(piece))) / 2, loops };
}
