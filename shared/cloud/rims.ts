// The rim of a mesh through some of a cloud's points is ragged, and passes inside others. It is mended in both ways.
import FlatQueue from 'flatqueue';
import { addScaled, cross, dot, length, normalize, pointAt, subtract, type Vec3 } from '../core/vector';
import { buildBvh, searchBvh } from '../mesh/bvh';
import { boundaryHalfedges, boundaryLoops, edgeBetween, headOf, type HalfedgeMesh } from '../mesh/halfedges';
import { distanceBetween, vertexCount, vertexNormals } from '../mesh/mesh';
import { footOnTriangle, squaredToBox } from '../mesh/nearest';
import { OPENING } from './openings';

/** The cosine of the most that a triangle in a notch may lean from the surface at its corners. */
const NOTCH_LEAN = 0.94;

/** The triangles of a surface, and more that bridge the notches of its rims, narrowest first. */
export function bridgeRimNotches(mesh: HalfedgeMesh, spacings: Float64Array): Uint32Array {
  const edges = boundaryHalfedges(mesh);
  if (edges.length === 0) return mesh.triangles;
  const normals = vertexNormals(mesh);
  const [next, previous] = [0, 1].map(() => new Int32Array(vertexCount(mesh)).fill(-1));
  for (const h of edges) previous[(next[mesh.triangles[h]] = headOf(mesh, h))] = mesh.triangles[h];
  const queue = new FlatQueue<number>();
  const widthAt = (b: number): number => distanceBetween(mesh, previous[b], next[b]);
  for (const h of edges) queue.push(mesh.triangles[h], widthAt(mesh.triangles[h]));

  const added: number[] = [];
  while (queue.length > 0) {
    const width = queue.peekValue()!;
    const b = queue.pop()!;
    const [a, c] = [previous[b], next[b]];
    if (c < 0 || width !== widthAt(b) || width > OPENING * spacings[b]) continue;
    if (next[next[c]] === a || next[c] === a || edgeBetween(mesh, a, c) >= 0) continue;
    const [toA, toC] = [a, c].map((end) =>
      subtract(pointAt(mesh.positions, end), pointAt(mesh.positions, b)),
    );
    const facing = cross(toA, toC);
    const lean = dot(normalize(facing), pointAt(normals, b));
    if (lean < NOTCH_LEAN || length(facing) < 0.02 * width ** 2) continue;
    added.push(a, c, b);
    previous[(next[a] = c)] = a;
    next[b] = -1;
    for (const end of [a, c]) queue.push(end, widthAt(end));
  }
  const triangles = new Uint32Array(mesh.triangles.length + added.length);
  triangles.set(mesh.triangles);
  triangles.set(added, mesh.triangles.length);
  return triangles;
}

/** Of the spacing. A point further beyond the rim is a stray. */
const FARTHEST_PUSH = 0.5;

/** The positions of a surface, with each rim pushed out along the surface until it encloses the `points` beside it. */
export function withRimsAround(
  mesh: HalfedgeMesh,
  spacings: Float64Array,
  points: Float64Array,
): Float64Array {
  const { positions } = mesh;
  const normals = vertexNormals(mesh);
  const outward = new Map<number, Vec3>();
  // Each edge of a rim is searched as a triangle with no area.
  const ends: number[] = [];
  for (const loop of boundaryLoops(mesh)) {
    loop.forEach((vertex, i) => {
      const [before, after] = [loop.at(i - 1)!, loop[(i + 1) % loop.length]];
      const along = subtract(pointAt(positions, after), pointAt(positions, before));
      outward.set(vertex, normalize(cross(along, pointAt(normals, vertex))));
      ends.push(vertex, after, after);
    });
  }
  if (ends.length === 0) return positions;
  const edges = { positions, triangles: Uint32Array.from(ends) };
  const bvh = buildBvh(edges);
  const reach = FARTHEST_PUSH * ends.reduce((most, vertex) => Math.max(most, spacings[vertex]), 0);

  const pushes = new Float64Array(vertexCount(mesh));
  const foot = new Float64Array(5);
  for (let i = 0; i < points.length / 3; i++) {
    const point = pointAt(points, i);
    const squaredTo = (edge: number): number => footOnTriangle(edges, edge, point, foot);
    const edge = searchBvh(bvh, reach ** 2, (offset) => squaredToBox(bvh.boxes, offset, point), squaredTo);
    if (edge < 0 || squaredTo(edge) > (FARTHEST_PUSH * spacings[ends[3 * edge]]) ** 2) continue;
    const offset = subtract(point, pointAt(foot, 0));
    const pair = [ends[3 * edge], ends[3 * edge + 1]];
    const along = subtract(pointAt(positions, pair[1]), pointAt(positions, pair[0]));
    for (const end of pair) {
      // At a corner, a vertex moves aslant to its edges, and so must go further.
      const [across, direction] = [normalize(cross(along, pointAt(normals, end))), outward.get(end)!];
      const square = dot(offset, across) / Math.max(0.5, dot(direction, across));
      pushes[end] = Math.max(pushes[end], square, dot(offset, direction));
    }
  }
  const pushed = positions.slice();
  for (const [vertex, direction] of outward)
    pushed.set(addScaled(pointAt(positions, vertex), direction, pushes[vertex]), 3 * vertex);
  return pushed;
}
