import { DisjointSets } from './disjoint-sets';
import { BOUNDARY, findTwins, nextHalfedge } from './halfedges';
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

/** The number of connected rims in any welded mesh, however it is wound. */
export function countBoundaryLoops(mesh: Mesh, twins = findTwins(mesh)): number {
  const sets = new DisjointSets(vertexCount(mesh));
  const rim: number[] = [];
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] !== BOUNDARY || mesh.triangles[h] === mesh.triangles[nextHalfedge(h)]) continue;
    sets.union(mesh.triangles[h], mesh.triangles[nextHalfedge(h)]);
    rim.push(mesh.triangles[h]);
  }
  return new Set(rim.map((vertex) => sets.find(vertex))).size;
}
