import { distance, dot, pointAt, subtract } from '../core/vector';
import { buildBvh } from './bvh';
import { DisjointSets } from './disjoint-sets';
import {
  boundaryHalfedges,
  findTwins,
  nextHalfedge,
  previousHalfedge,
  triangleOf,
  type Twinned,
} from './halfedges';
import { gather, vertexCount, type Mesh } from './mesh';
import { elementsInBall } from './nearest';

/** A gap is a crack only while it is this thin beside the edges along it; wider ones are real. */
const CRACK_ASPECT = 0.05;

/**
 * Closes cracks no wider than `widest`: merges rim vertices that nearly coincide, then splits each rim edge at
 * the vertices that lie on it (T-junctions). Positions and their numbering are kept.
 */
export function stitchCracks(mesh: Twinned, widest: number): { mesh: Mesh; joined: number } {
  const rim = boundaryHalfedges(mesh);
  const merged = mergeVertices(mesh, rim, widest);
  const left = merged.joined > 0 ? boundaryHalfedges({ ...merged.mesh, twins: findTwins(merged.mesh) }) : rim;
  const split = splitEdges(merged.mesh, left, widest);
  return { mesh: split.mesh, joined: merged.joined + split.joined };
}

/** For each rim vertex, how far it may reach across a crack. */
function reaches({ positions, triangles }: Mesh, rim: number[], widest: number): Map<number, number> {
  const reach = new Map<number, number>();
  for (const h of rim) {
    const ends = [triangles[h], triangles[nextHalfedge(h)]];
    const allowed = CRACK_ASPECT * distance(pointAt(positions, ends[0]), pointAt(positions, ends[1]));
    for (const end of ends) reach.set(end, Math.min(reach.get(end) ?? widest, allowed));
  }
  return reach;
}

function mergeVertices(mesh: Mesh, rim: number[], widest: number): { mesh: Mesh; joined: number } {
  const reach = reaches(mesh, rim, widest);
  const vertices = [...reach.keys()];
  const cloud = { positions: gather(mesh.positions, vertices, 3), triangles: new Uint32Array() };
  const bvh = buildBvh(cloud);
  const sets = new DisjointSets(vertexCount(mesh));
  let joined = 0;
  for (const [vertex, radius] of reach) {
    if (sets.find(vertex) !== vertex) continue;
    for (const near of elementsInBall(bvh, cloud, pointAt(mesh.positions, vertex), radius)) {
      if (sets.union(vertex, vertices[near])) joined++;
    }
  }
  if (joined === 0) return { mesh, joined };
  return {
    mesh: { positions: mesh.positions, triangles: mesh.triangles.map((vertex) => sets.find(vertex)) },
    joined,
  };
}

function splitEdges(mesh: Mesh, rim: number[], widest: number): { mesh: Mesh; joined: number } {
  const { positions, triangles } = mesh;
  const corners = rim.flatMap((h) => [triangles[h], triangles[nextHalfedge(h)], triangles[nextHalfedge(h)]]);
  const segments = { positions, triangles: Uint32Array.from(corners) };
  const bvh = buildBvh(segments);
  const stops = new Map<number, { vertex: number; along: number }[]>();
  let joined = 0;
  for (const [vertex, radius] of reaches(mesh, rim, widest)) {
    const point = pointAt(positions, vertex);
    for (const h of elementsInBall(bvh, segments, point, radius).map((segment) => rim[segment])) {
      if (triangles.subarray(h - (h % 3), h - (h % 3) + 3).includes(vertex)) continue;
      const tail = pointAt(positions, triangles[h]);
      const edge = subtract(pointAt(positions, triangles[nextHalfedge(h)]), tail);
      const along = dot(subtract(point, tail), edge) / dot(edge, edge);
      if (!(along > 0 && along < 1)) continue;
      stops.set(h, [...(stops.get(h) ?? []), { vertex, along }]);
      joined++;
      break;
    }
  }
  if (joined === 0) return { mesh, joined };

  const added: number[] = [];
  const split = new Set([...stops.keys()].map(triangleOf));
  for (const t of split) {
    const sides = [0, 1, 2].map((k) => {
      const inner = (stops.get(3 * t + k) ?? []).sort((a, b) => a.along - b.along);
      return [triangles[3 * t + k], ...inner.map(({ vertex }) => vertex)];
    });
    fanOut(sides, added);
  }
  const kept = triangles.filter((_, h) => !split.has(triangleOf(h)));
  const all = new Uint32Array(kept.length + added.length);
  all.set(kept);
  all.set(added, kept.length);
  return { mesh: { positions, triangles: all }, joined };
}

/** Triangulates a triangle whose sides each list their first corner and the further vertices along them. */
function fanOut(sides: number[][], out: number[]): void {
  const k = sides.findIndex((side) => side.length > 1);
  if (k < 0) {
    out.push(sides[0][0], sides[1][0], sides[2][0]);
    return;
  }
  const [side, following, preceding] = [sides[k], sides[nextHalfedge(k)], sides[previousHalfedge(k)]];
  const middle = side.length >> 1;
  fanOut([side.slice(0, middle), [side[middle]], preceding], out);
  fanOut([side.slice(middle), following, [preceding[0]]], out);
}
