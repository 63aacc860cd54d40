import { dot, pointAt, subtract } from '../core/vector';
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
import { compact, distanceBetween, vertexCount, type Mesh } from './mesh';
import { crowdedBalls, elementsInBall } from './nearest';

/** A gap is a crack only while it is this thin beside the edges along it; wider ones are real. */
const CRACK_ASPECT = 0.05;

/**
 * Closes cracks no wider than `widest`: merges rim vertices that nearly coincide, then splits each rim edge at
 * the vertices that lie on it (T-junctions). Positions and their numbering are kept.
 */
export function stitchCracks(mesh: Twinned, widest: number): { mesh: Mesh; joined: number } {
  const rim = boundaryHalfedges(mesh);
  const near = nearOtherRims(mesh, rim, widest);
  if (near.size === 0) return { mesh, joined: 0 };
  const merged = mergeVertices(mesh, rim, near);
  if (merged.joined === 0) return splitEdges(mesh, rim, near);
  const left = boundaryHalfedges({ ...merged.mesh, twins: findTwins(merged.mesh) });
  const split = splitEdges(merged.mesh, left, nearOtherRims(merged.mesh, left, widest));
  return { mesh: split.mesh, joined: merged.joined + split.joined };
}

/** Whether `stitchCracks` may find any, given the half-edges that have no twin. */
export const mayBeCracked = (mesh: Mesh, rim: number[], widest: number): boolean =>
  nearOtherRims(mesh, rim, widest).size > 0;

/** Each edge as a triangle of no width. */
function segmentsOf({ positions, triangles }: Mesh, rim: number[]): Mesh {
  const corners = new Uint32Array(3 * rim.length);
  rim.forEach((h, k) => {
    corners[3 * k] = triangles[h];
    corners[3 * k + 1] = corners[3 * k + 2] = triangles[nextHalfedge(h)];
  });
  return { positions, triangles: corners };
}

/** The rim vertices that have other rim edges than their own within reach, and how far each may reach across a crack. */
function nearOtherRims(mesh: Mesh, rim: number[], widest: number): Map<number, number> {
  if (rim.length === 0) return new Map();
  const { vertices, ...segments } = compact(segmentsOf(mesh, rim));
  const { positions, triangles } = segments;
  const balls = new Float64Array(4 * vertices.length).fill(widest);
  const own = new Int32Array(vertices.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const allowed = CRACK_ASPECT * distanceBetween(segments, triangles[at], triangles[at + 1]);
    for (let k = at; k < at + 2; k++) {
      const end = triangles[k];
      for (let c = 0; c < 3; c++) balls[4 * end + c] = positions[3 * end + c];
      balls[4 * end + 3] = Math.min(balls[4 * end + 3], allowed);
      own[end]++;
    }
  }
  return new Map(crowdedBalls(segments, balls, own).map((k) => [vertices[k], balls[4 * k + 3]]));
}

function mergeVertices(
  mesh: Mesh,
  rim: number[],
  reach: Map<number, number>,
): { mesh: Mesh; joined: number } {
  const { positions, vertices } = compact(segmentsOf(mesh, rim));
  const cloud = { positions, triangles: new Uint32Array() };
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

function splitEdges(mesh: Mesh, rim: number[], reach: Map<number, number>): { mesh: Mesh; joined: number } {
  const { positions, triangles } = mesh;
  const segments = segmentsOf(mesh, rim);
  const bvh = buildBvh(segments);
  const stops = new Map<number, { vertex: number; along: number }[]>();
  let joined = 0;
  for (const [vertex, radius] of reach) {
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
