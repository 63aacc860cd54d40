import { canCollapse, collapseEdge, editableCopy, withoutRemoved } from './edit';
import { headOf, isBoundaryVertex, nextInFan, tipOf, type HalfedgeMesh } from './halfedges';
import { meshArea, squaredBetween, vertexCount, vertexNormals } from './mesh';

export interface Decimated extends HalfedgeMesh {
  /** For each original vertex, the one that it was merged into. */
  representatives: Uint32Array;
}

/** How much longer, squared, an edge counts for each unit by which the cosine between its normals falls. */
const BEND_COST = 8;
/** The farthest that a collapse may move the rim, relative to the edge length being removed. */
const RIM_SLACK = 0.1;
/** The longest edge that it may make, likewise. */
const LONGEST_EDGE = 2.5;
/**
 * The length under which edges collapse: at first and at the goal, over the spacing of the vertices then; and its
 * growth in a sweep, before the goal and past it.
 */
const LENGTH = { first: 1.6, goal: 0.7, stride: 1.7, creep: 1.15 };
/** A large mesh is first brought down roughly, to this many times the target. */
const ROUGH = 16;
/** The squared cosine of the most that a collapse may turn a triangle. */
const MOST_TURN = 0.15;

interface DecimationOptions {
  /** That of the piece, if it is known. */
  area?: number;
  /** Half-edges, one for each edge, whose lines stay in place as the boundary does. */
  creases?: number[];
}

/**
 * A mesh of the same topology with about `target` vertices, all of them original, evenly spread but closer where
 * the surface bends. Half-edges are collapsed in sweeps under a growing length, which needs no priority queue.
 */
export function decimate(
  piece: HalfedgeMesh,
  target: number,
  { area = meshArea(piece), creases = [] }: DecimationOptions = {},
): Decimated {
  if (vertexCount(piece) < 4 * ROUGH * target || creases.length > 0) {
    return collapseTo(piece, target, area, vertexNormals(piece), creases);
  }
  // Most collapses are of edges so short that the bend does not matter, and any fold they make is gone by the end.
  const rough = collapseTo(piece, ROUGH * target, area);
  const coarse = collapseTo(rough, target, area, vertexNormals(rough));
  return {
    ...coarse,
    representatives: rough.representatives.map((vertex) => coarse.representatives[vertex]),
  };
}

/** A decimation under way. */
interface Decimation {
  mesh: HalfedgeMesh;
  /** Without them, only the topology and the boundary are looked after. */
  normals: Float64Array | undefined;
  /** For each vertex on a crease, its neighbours along it. */
  lines: Map<number, number[]>;
  /** For each vertex, itself or one that took it in. */
  mergedInto: Uint32Array;
}

function collapseTo(
  piece: HalfedgeMesh,
  target: number,
  area: number,
  normals?: Float64Array,
  creases: number[] = [],
): Decimated {
  const mergedInto = new Uint32Array(vertexCount(piece)).map((_, vertex) => vertex);
  const lines = new Map<number, number[]>();
  for (const h of creases) {
    const ends = [piece.triangles[h], headOf(piece, h)];
    ends.forEach((end, i) => lines.set(end, [...(lines.get(end) ?? []), ends[1 - i]]));
  }
  const state = { mesh: editableCopy(piece), normals, lines, mergedInto };
  const goal = LENGTH.goal * Math.sqrt(area / target);
  let alive: Uint32Array = mergedInto.slice();
  let length = Math.min(goal, LENGTH.first * Math.sqrt(area / alive.length));
  for (;;) {
    // Noise can leave vertices that no tidy collapse removes; past this length, only the topology is kept.
    alive = sweep(state, alive, length, length < 3 * goal);
    if ((length >= goal && (!normals || alive.length <= 1.25 * target)) || length > 100 * goal) break;
    length = length < goal ? Math.min(goal, LENGTH.stride * length) : LENGTH.creep * length;
  }

  const { vertices, ...coarse } = withoutRemoved(state.mesh);
  const representatives = new Uint32Array(mergedInto.length);
  vertices.forEach((vertex, i) => (representatives[vertex] = i));
  for (let vertex = 0; vertex < mergedInto.length; vertex++) {
    let root = vertex;
    while (mergedInto[root] !== root) root = mergedInto[root] = mergedInto[mergedInto[root]];
    representatives[vertex] = representatives[root];
  }
  return { ...coarse, representatives };
}

/** Tries to merge each vertex into its nearest neighbour within `length`, and returns those that remain. */
function sweep(state: Decimation, vertices: Uint32Array, length: number, careful: boolean): Uint32Array {
  const { mesh, normals, lines, mergedInto } = state;
  // A vertex that has taken in another stays for this sweep, or a chain of merges would drag its edges far.
  const settled = new Uint8Array(mergedInto.length);
  let kept = 0;
  for (let i = 0; i < vertices.length; i++) {
    const vertex = vertices[i];
    const spared = settled[vertex] || kept + vertices.length - i <= 4;
    const edge = spared ? -1 : chooseEdge(state, vertex, length, careful);
    if (edge < 0) {
      vertices[kept++] = vertex;
      continue;
    }
    const head = (mergedInto[vertex] = headOf(mesh, edge));
    settled[head] = 1;
    collapseEdge(mesh, edge);
    if (lines.size > 0) bypass(lines, vertex);
    if (normals) mixNormals(normals, 3 * vertex, 3 * head);
  }
  return vertices.subarray(0, kept);
}

/** The first that may collapse of a vertex's three cheapest half-edges, or −1. It stays on its boundary or crease. */
function chooseEdge(state: Decimation, vertex: number, length: number, careful: boolean): number {
  const { mesh, lines } = state;
  const onBoundary = isBoundaryVertex(mesh, vertex);
  const checked = careful && (state.normals !== undefined || onBoundary);
  const along = lines.size > 0 ? lines.get(vertex) : undefined;
  // The ends and corners of creases stay.
  if (along && (onBoundary || along.length !== 2)) return -1;
  if (along && !isNearChord(mesh.positions, 3 * vertex, 3 * along[0], 3 * along[1], length)) return -1;
  for (let floor = -1, tries = 0; tries < 3; tries++) {
    let best = -1;
    let least = length * length;
    for (let h = mesh.leaving[vertex]; h >= 0; h = onBoundary ? -1 : nextInFan(mesh, h)) {
      if (along && !along.includes(headOf(mesh, h))) continue;
      // The normals say nothing of how a crease runs.
      const cost = costOf(mesh, along ? undefined : state.normals, 3 * vertex, 3 * headOf(mesh, h));
      if (cost < least && cost > floor) {
        best = h;
        least = cost;
      }
    }
    if (best < 0 || ((!checked || keepsShape(mesh, best, length)) && canCollapse(mesh, best))) return best;
    floor = least;
  }
  return -1;
}

/** Joins the two neighbours of a vertex that has left its crease. */
function bypass(lines: Map<number, number[]>, vertex: number): void {
  lines.get(vertex)?.forEach((end, i, ends) => {
    const onward = lines.get(end)!;
    onward[onward.indexOf(vertex)] = ends[1 - i];
  });
}

/** Whether a line may run straight from b to d, and leave out a. */
const isNearChord = (p: Float64Array, a: number, b: number, d: number, length: number): boolean =>
  normalsProduct(p, a, a, b, d) <= squaredBetween(p, b, d) * (RIM_SLACK * length) ** 2;

function costOf(mesh: HalfedgeMesh, n: Float64Array | undefined, a: number, b: number): number {
  const squared = squaredBetween(mesh.positions, a, b);
  if (!n) return squared;
  const cosine = n[a] * n[b] + n[a + 1] * n[b + 1] + n[a + 2] * n[b + 2];
  return squared * (1 + BEND_COST * Math.min(1, 1 - cosine));
}

/** Whether no triangle acd turns over or becomes a needle as a moves to b, and the boundary stays in place. */
function keepsShape(mesh: HalfedgeMesh, edge: number, length: number): boolean {
  const { positions: p } = mesh;
  const vertex = mesh.triangles[edge];
  const a = 3 * vertex;
  const b = 3 * headOf(mesh, edge);
  let d = b;
  for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h)) {
    const c = 3 * headOf(mesh, h);
    d = 3 * tipOf(mesh, h);
    if (c === b || d === b) continue;
    if (squaredBetween(p, b, c) > Math.max(squaredBetween(p, a, c), (LONGEST_EDGE * length) ** 2))
      return false;
    const before = normalsProduct(p, a, a, c, d);
    const thin = 1e-2 * squaredBetween(p, c, d) ** 2;
    if (!(before > thin)) continue;
    const after = normalsProduct(p, b, b, c, d);
    const turn = normalsProduct(p, a, b, c, d);
    if (!(turn > 0 && turn * turn > MOST_TURN * before * after) || after < 0.3 * thin) return false;
  }
  return !isBoundaryVertex(mesh, vertex) || isNearChord(p, a, b, d, length);
}

/** The dot product of the doubled area vectors of acd and bcd, for offsets into `p`, by Lagrange's identity. */
function normalsProduct(p: Float64Array, a: number, b: number, c: number, d: number): number {
  let ab = 0;
  let ad = 0;
  let bd = 0;
  for (let k = 0; k < 3; k++) {
    const toA = p[a + k] - p[c + k];
    const toB = p[b + k] - p[c + k];
    const toD = p[d + k] - p[c + k];
    ab += toA * toB;
    ad += toA * toD;
    bd += toB * toD;
  }
  return ab * squaredBetween(p, c, d) - ad * bd;
}

/** Averaging as vertices merge keeps the normals at the scale of the edges, and so free of finer noise. */
function mixNormals(n: Float64Array, from: number, into: number): void {
  for (let c = 0; c < 3; c++) n[into + c] += 0.5 * n[from + c];
  const size = Math.sqrt(n[into] ** 2 + n[into + 1] ** 2 + n[into + 2] ** 2) || 1;
  for (let c = 0; c < 3; c++) n[into + c] /= size;
}
