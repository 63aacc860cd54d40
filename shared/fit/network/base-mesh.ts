// The coarse meshes from which layouts are made. kernels/network/collapse.ts collapses one, and carries along the map
// from the scaffold's vertices onto it.
import { withKernels, type Heap, type Kernels } from '../../core/kernels';
import { pointAt } from '../../core/vector';
import { putMesh, withoutRemoved } from '../../mesh/edit';
import { REMOVED, triangleOf, type HalfedgeMesh } from '../../mesh/halfedges';
import { areaVector, gather, triangleCount, vertexCount } from '../../mesh/mesh';
import type { Features } from './layout';
import { rimRadiusFinder } from './rims';
import type { Scaffold } from './scaffold';

/** A coarse mesh, and the place on it of each vertex of the scaffold. */
export interface BaseMesh extends HalfedgeMesh, Features {
  /** For each of its own vertices: the area of the cluster, and its mean position and mean normal. */
  masses: Float64Array;
  means: Float64Array;
  /** For each vertex of the scaffold: a triangle, and the weights of its three corners. */
  hosts: Int32Array;
  weights: Float64Array;
}

/** The distance that counts as much as a radian between two normals. */
const BEND = 0.08;

/** Within this radius around a rim, the patches shrink toward it. */
const SMALL_RIM = 0.08;

/** The scaffold as its own base mesh. */
export function baseMeshOf(scaffold: Scaffold): BaseMesh {
  const { positions, triangles, twins, leaving, sharp, sectors, normals } = scaffold;
  const masses = new Float64Array(vertexCount(scaffold)).fill(1e-12);
  const normal = new Float64Array(3);
  triangles.forEach((vertex, h) => (masses[vertex] += areaVector(scaffold, triangleOf(h), normal) / 6));
  const radiusAt = rimRadiusFinder(scaffold);
  // A cost goes with the fourth power of a cluster's width, so this makes the width go with the radius.
  masses.forEach(
    (_, vertex) => (masses[vertex] *= Math.max(1, SMALL_RIM / radiusAt(pointAt(positions, vertex))) ** 4),
  );
  const means = new Float64Array(6 * masses.length);
  const weights = new Float64Array(3 * masses.length);
  leaving.forEach((h, vertex) => {
    weights[3 * vertex + (h % 3)] = 1;
    for (let c = 0; c < 3; c++) {
      means[6 * vertex + c] = positions[3 * vertex + c];
      means[6 * vertex + 3 + c] = BEND * normals[3 * vertex + c];
    }
  });
  return {
    positions,
    triangles,
    twins,
    leaving,
    sharp,
    sectors,
    masses,
    means,
    hosts: leaving.map(triangleOf),
    weights,
  };
}

/** Collapsing stops at the first of these to be reached. */
export interface Goal {
  vertices: number;
  cost: number;
}

/** A coarser base mesh of the same topology, with the same rims, creases and corners. */
export function collapseTo(base: BaseMesh, goal: Goal): BaseMesh {
  return withKernels((kernels, heap) => {
    const { collapser, result } = putBase(kernels, heap, base);
    kernels.collapseDown({ collapser, ...goal });
    return result();
  });
}

/** The base mesh without the cheapest of the given half-edges that can go, or undefined if none can. */
export function collapseOneOf(base: BaseMesh, edges: number[]): BaseMesh | undefined {
  return withKernels((kernels, heap) => {
    const { collapser, result } = putBase(kernels, heap, base);
    return kernels.collapseCheapest({ collapser, edges: heap.put(Int32Array.from(edges)) })
      ? result()
      : undefined;
  });
}

/** A collapser of a copy of the base mesh, and a function that gives what it has left. */
function putBase(
  kernels: Kernels,
  heap: Heap,
  base: BaseMesh,
): { collapser: number; result: () => BaseMesh } {
  const { sharp, sectors, masses, means, hosts, weights } = base;
  const mesh = putMesh(kernels, heap, base);
  const copy = heap.putAll({ sharp, sectors, masses, means, hosts, weights });
  const result = (): BaseMesh => {
    const collapsed = mesh.view();
    const { vertices, ...kept } = withoutRemoved(collapsed);
    const isKept = (_: number, h: number): boolean => collapsed.twins[h] !== REMOVED;
    let count = 0;
    const renumbered = new Int32Array(triangleCount(base)).map((_, t) => (isKept(0, 3 * t) ? count++ : -1));
    return {
      ...kept,
      sharp: copy.sharp.view().filter(isKept),
      sectors: copy.sectors.view().filter(isKept),
      masses: gather(copy.masses.view(), vertices, 1),
      means: gather(copy.means.view(), vertices, 6),
      hosts: copy.hosts.view().map((t) => renumbered[t]),
      weights: copy.weights.copy(),
    };
  };
  return { collapser: kernels.openCollapser({ mesh: mesh.address, ...copy }), result };
}
