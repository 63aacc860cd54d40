import { seededRandom } from '../core/random';
import { DisjointSets } from './disjoint-sets';
import { edgeGraph, shortestPaths } from './graph';
import { BOUNDARY, boundaryLoops, findTwins, halfedgeMesh, nextHalfedge, triangleOf } from './halfedges';
import { triangleCount, vertexCount, type Mesh } from './mesh';
import { splitIntoPieces, type Piece } from './pieces';

/** A closed path of vertices. */
export interface Loop {
  vertices: number[];
  length: number;
}

/** The shortest loop that does not cut a small, connected manifold in two; undefined if it has no handle. */
export function shortestHandleLoop(mesh: Mesh): Loop | undefined {
  const signatures = homologySignatures(mesh);
  if (signatures.size === 0) return undefined;
  const count = vertexCount(mesh);
  const signature = (a: number, b: number): number => signatures.get(edgeKey(a, b, count)) ?? 0;
  const graph = edgeGraph(mesh);
  const carried = new Int32Array(count);
  let best: Loop = { vertices: [], length: Infinity };
  // Every such loop has a signed edge, and is two shortest paths from any of its vertices joined by one edge
  // (Erickson and Har-Peled 2004).
  for (const source of new Set([...signatures.keys()].map((key) => key % count))) {
    const { distances, parents, order } = shortestPaths(graph, [source], best.length / 2);
    const pathTo = (end: number): number[] => (end === source ? [] : [...pathTo(parents[end]), end]);
    for (const a of order) carried[a] = a === source ? 0 : carried[parents[a]] ^ signature(parents[a], a);
    for (const a of order) {
      for (const { to: b, length } of graph[a]) {
        const total = distances[a] + length + distances[b];
        if (!(total < best.length) || (carried[a] ^ carried[b]) === signature(a, b)) continue;
        best = { vertices: [source, ...pathTo(a), ...pathTo(b).reverse()], length: total };
      }
    }
  }
  return best;
}

/** The mesh opened along a loop, and the length of the shortest way from one side of the cut to the other. */
export function cutAlong(mesh: Mesh, { vertices }: Loop): { piece: Piece; across: number } {
  const count = vertexCount(mesh);
  const cut = new Set(vertices.map((a, i) => edgeKey(a, vertices[(i + 1) % vertices.length], count)));
  const twins = findTwins(mesh).map((twin, h) =>
    cut.has(edgeKey(mesh.triangles[h], mesh.triangles[nextHalfedge(h)], count)) ? BOUNDARY : twin,
  );
  const { pieces } = splitIntoPieces(mesh, twins);
  const piece = pieces.reduce((a, b) => (triangleCount(b) > triangleCount(a) ? b : a));
  const graph = edgeGraph(piece);
  let across = Infinity;
  for (const vertex of vertices) {
    const [one, other] = [piece.vertices.indexOf(vertex), piece.vertices.lastIndexOf(vertex)];
    if (one !== other) across = Math.min(across, shortestPaths(graph, [one], across).distances[other]);
  }
  return { piece, across };
}

const edgeKey = (a: number, b: number, count: number): number => Math.min(a, b) * count + Math.max(a, b);

/**
 * Bits for the edges, whose exclusive or around a loop is zero just when the loop bounds part of the surface. The
 * edges that a tree and a dual tree leave over (Eppstein 2003) get random bits, which the dual tree then cancels
 * around every face. A hole counts as a face. Edges with no bits are left out.
 */
function homologySignatures(mesh: Mesh): Map<number, number> {
  const { triangles } = mesh;
  const twins = findTwins(mesh);
  const holes = boundaryLoops(halfedgeMesh(mesh, twins));
  const holeAt = new Map(holes.flatMap((loop, i) => [...loop].map((v) => [v, triangleCount(mesh) + i])));
  const faceCount = triangleCount(mesh) + holes.length;
  const tree = new DisjointSets(vertexCount(mesh));
  const cotree = new DisjointSets(faceCount);
  const links = Array.from({ length: faceCount }, (): { face: number; key: number }[] => []);
  const unbalanced = new Int32Array(faceCount);
  const signatures = new Map<number, number>();
  const random = seededRandom(1);
  twins.forEach((twin, h) => {
    const [a, b] = [triangles[h], triangles[nextHalfedge(h)]];
    if (twin > h || tree.union(a, b)) return;
    const [left, right] = [triangleOf(h), twin < 0 ? holeAt.get(a)! : triangleOf(twin)];
    const key = edgeKey(a, b, vertexCount(mesh));
    if (cotree.union(left, right)) {
      links[left].push({ face: right, key });
      links[right].push({ face: left, key });
    } else {
      const bits = (random() * 2 ** 32) | 0 || 1;
      signatures.set(key, bits);
      unbalanced[left] ^= bits;
      unbalanced[right] ^= bits;
    }
  });

  const visits = [{ face: 0, parent: -1, key: -1 }];
  for (const { face, parent } of visits) {
    for (const link of links[face]) if (link.face !== parent) visits.push({ ...link, parent: face });
  }
  for (const { face, parent, key } of visits.slice(1).reverse()) {
    if (unbalanced[face] !== 0) signatures.set(key, unbalanced[face]);
    unbalanced[parent] ^= unbalanced[face];
  }
  return signatures;
}
