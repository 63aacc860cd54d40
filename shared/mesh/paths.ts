import FlatQueue from 'flatqueue';
import { ringOf, type HalfedgeMesh } from './halfedges';
import { distanceBetween, vertexCount } from './mesh';

export interface ShortestPaths {
  /** Infinity for a vertex that was not reached. */
  distances: Float64Array;
  /** For each vertex reached, the one before it on its path; −1 for a source. */
  parents: Int32Array;
  /** The vertices reached, nearest first. */
  order: number[];
}

type PathFinder = (sources: Iterable<number>, reach?: number) => ShortestPaths;

/** Dijkstra's shortest paths along the edges, from the nearest of `sources`. */
export const shortestPaths = (mesh: HalfedgeMesh, sources: Iterable<number>): ShortestPaths =>
  pathFinder(mesh)(sources);

/** The same for many searches, as far as `reach`. Each costs only what it reaches, and overwrites the one before. */
export function pathFinder(mesh: HalfedgeMesh): PathFinder {
  const distances = new Float64Array(vertexCount(mesh)).fill(Infinity);
  const parents = new Int32Array(distances.length);
  const queue = new FlatQueue<number>();
  let order: number[] = [];
  const offer = (vertex: number, parent: number, distance: number): void => {
    if (!(distance < distances[vertex])) return;
    distances[vertex] = distance;
    parents[vertex] = parent;
    queue.push(vertex, distance);
  };
  return (sources, reach = Infinity) => {
    for (const vertex of order) distances[vertex] = Infinity;
    order = [];
    for (const vertex of sources) offer(vertex, -1, 0);
    while (queue.length > 0) {
      const distance = queue.peekValue()!;
      const vertex = queue.pop()!;
      if (distance > distances[vertex]) continue;
      order.push(vertex);
      for (const neighbour of ringOf(mesh, vertex)) {
        const further = distance + distanceBetween(mesh, vertex, neighbour);
        if (further <= reach) offer(neighbour, vertex, further);
      }
    }
    return { distances, parents, order };
  };
}
