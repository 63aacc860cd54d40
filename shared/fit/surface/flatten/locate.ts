import { inBatches, withKernels } from '../../../core/kernels';
import { pointAt } from '../../../core/vector';
import { buildBvh } from '../../../mesh/bvh';
import type { HalfedgeMesh } from '../../../mesh/halfedges';
import { gather, meshArea, triangleCount, vertexCount, type Mesh } from '../../../mesh/mesh';
import { nearestFinder } from '../../../mesh/nearest';
import type { Parameterization } from '../parameterization';

/** A walk that ends farther off than this share of a triangle's size may have taken a wrong turn. */
const ASTRAY = 0.3;

/**
 * Gives a point of the scan the (u, v) of the nearest point of the coarse mesh, whose `corners` have theirs. It
 * walks there from the vertex's representative, and so stays on the right side of a thin wall.
 */
export function locator(
  coarse: HalfedgeMesh,
  corners: Float64Array,
  representatives: Uint32Array,
): Parameterization['locate'] {
  const { positions, triangles, twins, leaving } = coarse;
  const nearest = nearestFinder(buildBvh(coarse), coarse);
  const near = (ASTRAY ** 2 * meshArea(coarse)) / triangleCount(coarse);
  const walk = (points: Float64Array, starts: Uint32Array): { squares: Float64Array; uv: Float64Array } =>
    withKernels((kernels, heap) => {
      const onHeap = {
        mesh: kernels.openMesh(heap.putAll({ positions, triangles, twins, leaving })),
        ...heap.putAll({ corners, points, starts }),
        tried: heap.reserve(Int32Array, triangleCount(coarse)),
        squares: heap.reserve(Float64Array, starts.length),
        uv: heap.reserve(Float64Array, 2 * starts.length),
      };
      inBatches(starts.length, (from, to) => kernels.walkToFeet({ ...onHeap, near, from, to }));
      return { squares: onHeap.squares.copy(), uv: onHeap.uv.copy() };
    });

  return (points, vertices) => {
    const { squares, uv } = walk(
      points,
      vertices.map((vertex) => representatives[vertex]),
    );
    const [strays, starts]: number[][] = [[], []];
    squares.forEach((squared, i) => {
      if (!(squared > near)) return;
      const { element, distance } = nearest(pointAt(points, i));
      if (!(distance ** 2 < 0.1 * squared)) return;
      strays.push(i);
      starts.push(triangles[3 * element]);
    });
    const again = walk(gather(points, strays, 3), Uint32Array.from(starts)).uv;
    strays.forEach((i, k) => uv.set(again.subarray(2 * k, 2 * k + 2), 2 * i));
    // The seam of a cylinder need not be straight, so u may lie a turn out.
    for (let at = 0; at < uv.length; at += 2) uv[at] -= Math.floor(uv[at]);
    return uv;
  };
}

/** Extends `locate` to `count` points, of which a mesh has the first. Each of the others goes by the nearest of those. */
export function forOthers(
  locate: Parameterization['locate'],
  mesh: Mesh,
  count: number,
): Parameterization['locate'] {
  if (count === vertexCount(mesh)) return locate;
  const cloud = { positions: mesh.positions, triangles: new Uint32Array() };
  const nearest = nearestFinder(buildBvh(cloud), cloud);
  const beside = new Int32Array(count).map((_, vertex) => (vertex < vertexCount(mesh) ? vertex : -1));
  return (points, vertices) =>
    locate(
      points,
      vertices.map((vertex, i) => {
        if (beside[vertex] < 0) beside[vertex] = nearest(pointAt(points, i)).element;
        return beside[vertex];
      }),
    );
}
