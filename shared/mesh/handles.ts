// Handles, and the removal of those that are noise. A handle is known by its cycles: closed paths, around it or
// through it, that do not cut the surface in two.
import { seededRandom } from '../core/random';
import { quantile } from '../core/statistics';
import { add, distance, pointAt, scale, type Vec3 } from '../core/vector';
import { plural } from '../core/words';
import { DisjointSets } from './disjoint-sets';
import {
  BOUNDARY,
  boundaryLoops,
  edgeBetween,
  fanOf,
  headOf,
  nextHalfedge,
  previousHalfedge,
  ringOf,
  triangleOf,
  type HalfedgeMesh,
} from './halfedges';
import { distanceBetween, meshArea, triangleCount, triangleNormal, vertexCount } from './mesh';
import { pathFinder } from './paths';
import { splitIntoPieces, type Piece } from './pieces';
import { capHoles } from './refine';
import { topologyOf } from './topology';

/** A closed path of edges that meets no vertex twice. */
interface Cycle {
  vertices: number[];
  length: number;
}

/**
 * A handle is noise where the triangles barely resolve it. Its cycle is then at most `sides` triangle sides long;
 * and, since a coarse mesh resolves nothing well, that count times its length over the root of the area is at most
 * `product`. On the 18 public bones, figures and parts that have handles, the product is 0.04 at a pinhole in an
 * occipital bone, and from 0.8 up at every foramen and bore.
 */
const NOISE = { sides: 20, product: 0.4 };
/** In radians: about what single precision leaves of a flat face. */
const FLAT = 1e-4;

/** Cuts through each handle that is noise and closes both ends. The others stay, and a piece with no such handle is unchanged. */
export function withoutNoiseHandles(scanned: Piece): { piece: Piece; notes: string[] } {
  const { genus } = topologyOf(scanned);
  let piece = scanned;
  let left = genus;
  // Cycles that touch cannot be cut together, so a tangle takes several rounds.
  while (left > 0) {
    const cycles = noiseCycles(piece);
    const healed = cycles.length > 0 && cutAndCap(piece, cycles);
    if (!healed || topologyOf(healed).genus >= left) break;
    [piece, left] = [healed, topologyOf(healed).genus];
  }
  const notes = left < genus ? [`Closed ${plural(genus - left, 'tiny handle')} for the fit.`] : [];
  if (piece !== scanned && new Set(piece.vertices).size < new Set(scanned.vertices).size)
    notes.push('Set aside the shreds that hung on them.');
  return { piece, notes };
}

/** The shortest cycle of any handle of a small, connected mesh; undefined if it has none. */
export function shortestHandleCycle(mesh: HalfedgeMesh): Cycle | undefined {
  let best: Cycle | undefined;
  for (const cycle of shortCycles(mesh, () => best?.length ?? Infinity)) best = cycle;
  return best;
}

/** Cycles of noise that share no vertex, shortest first. */
function noiseCycles(mesh: HalfedgeMesh): Cycle[] {
  const size = Math.sqrt(meshArea(mesh));
  const lengthOf = (h: number): number => distanceBetween(mesh, mesh.triangles[h], headOf(mesh, h));
  const fansOf = (vertices: number[]): number[] => vertices.flatMap((vertex) => fanOf(mesh, vertex));
  // The shortest side is the one that follows the shape: the others of a sliver only reach across a face.
  const shortestSide = (h: number): number =>
    Math.min(...[h, nextHalfedge(h), previousHalfedge(h)].map(lengthOf));
  const longestNoise = (vertices: number[]): number => {
    const side = quantile(Float64Array.from(fansOf(vertices), shortestSide), 0.5);
    return Math.min(NOISE.sides * side, Math.sqrt(NOISE.product * side * size));
  };
  // A CAD export draws even a square hole with four edges. It is told by its long edges within flat faces.
  const isFlat = (h: number): boolean =>
    mesh.twins[h] >= 0 &&
    distance(triangleNormal(mesh, triangleOf(h)), triangleNormal(mesh, triangleOf(mesh.twins[h]))) < FLAT;
  const isDrawn = ({ vertices, length }: Cycle): boolean =>
    vertices.length > 3 && fansOf(vertices).some((h) => lengthOf(h) > length / 2 && isFlat(h));

  // One vertex tells the size of the triangles only roughly, so the search goes further.
  const found = [...shortCycles(mesh, (source) => 1.5 * longestNoise([source]))];
  const taken = new Set<number>();
  return found
    .sort((a, b) => a.length - b.length)
    .filter((cycle) => {
      if (cycle.vertices.some((vertex) => taken.has(vertex))) return false;
      if (cycle.length > longestNoise(cycle.vertices) || isDrawn(cycle)) return false;
      for (const vertex of cycle.vertices) taken.add(vertex);
      return true;
    });
}

/**
 * Searches from enough vertices to meet every cycle of every handle, and gives the shortest found from each, if it is
 * within the limit there. It is two shortest paths joined by one edge (Erickson and Har-Peled 2004).
 */
function* shortCycles(mesh: HalfedgeMesh, limitAt: (source: number) => number): Generator<Cycle> {
  const signatures = homologySignatures(mesh);
  const search = pathFinder(mesh);
  const carried = new Int32Array(vertexCount(mesh));
  /** No cycle through the vertex is shorter. Searching twice as far as needed sets this for many at once. */
  const bounds = new Float64Array(carried.length);
  for (let signed = 0; signed < signatures.length; signed++) {
    if (signatures[signed] === 0 || mesh.twins[signed] > signed) continue;
    const source = mesh.triangles[signed];
    const limit = limitAt(source);
    if (bounds[source] >= limit) continue;
    const { distances, parents, order } = search([source], limit);
    for (const a of order) {
      carried[a] = a === source ? 0 : carried[parents[a]] ^ signatures[edgeBetween(mesh, parents[a], a)];
    }
    let least = 2 * limit;
    let closing = -1;
    for (const a of order) {
      for (const h of fanOf(mesh, a)) {
        const b = headOf(mesh, h);
        if ((carried[a] ^ carried[b]) === signatures[h]) continue;
        const total = distances[a] + distanceBetween(mesh, a, b) + distances[b];
        if (total < least) [closing, least] = [h, total];
      }
    }
    for (const a of order) bounds[a] = Math.max(bounds[a], least - 2 * distances[a]);
    if (least >= limit) continue;

    const [out, back] = [mesh.triangles[closing], headOf(mesh, closing)].map((end) => {
      const path: number[] = [];
      for (let vertex = end; vertex >= 0; vertex = parents[vertex]) path.push(vertex);
      return path;
    });
    // The stretch that the two paths share is no part of the cycle.
    let fork = source;
    while (out.length > 0 && out.at(-1) === back.at(-1)) [fork] = [out.pop()!, back.pop()];
    yield { vertices: [fork, ...out.toReversed(), ...back], length: least - 2 * distances[fork] };
  }
}

/**
 * Bits for the half-edges, alike in twins, whose exclusive or around a cycle is zero just when the cycle bounds part
 * of the surface. The edges that a tree and a dual tree leave over (Eppstein 2003) get random bits, which the dual
 * tree then cancels around every face. A hole counts as a face.
 */
function homologySignatures(mesh: HalfedgeMesh): Int32Array {
  const { triangles, twins, leaving } = mesh;
  const holes = boundaryLoops(mesh).map((loop) => Array.from(loop, (vertex) => leaving[vertex]));
  const holeAt = new Map(holes.flatMap((hole, i) => hole.map((h) => [h, triangleCount(mesh) + i])));
  const rightOf = (h: number): number => (twins[h] < 0 ? holeAt.get(h)! : triangleOf(twins[h]));
  const across = (face: number, h: number): number => (face === triangleOf(h) ? rightOf(h) : triangleOf(h));

  // The dual tree grows breadth first, so that its paths are short and few edges get bits.
  const faces = new Int32Array(triangleCount(mesh) + holes.length);
  const entries = new Int32Array(faces.length).fill(-1);
  for (let next = 0, end = 1; next < end; next++) {
    const face = faces[next];
    const sides =
      face < triangleCount(mesh) ? [3 * face, 3 * face + 1, 3 * face + 2] : holes[face - triangleCount(mesh)];
    for (const h of sides) {
      const other = across(face, h);
      if (other !== 0 && entries[other] < 0) entries[(faces[end++] = other)] = Math.max(h, twins[h]);
    }
  }

  const signatures = new Int32Array(twins.length);
  const unbalanced = new Int32Array(faces.length);
  const sign = (h: number, bits: number): void => {
    signatures[h] = bits;
    if (twins[h] >= 0) signatures[twins[h]] = bits;
    unbalanced[triangleOf(h)] ^= bits;
    unbalanced[rightOf(h)] ^= bits;
  };
  const tree = new DisjointSets(vertexCount(mesh));
  const random = seededRandom(1);
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] > h || entries[triangleOf(h)] === h || entries[rightOf(h)] === h) continue;
    if (!tree.union(triangles[h], headOf(mesh, h))) sign(h, (random() * 2 ** 32) | 0 || 1);
  }
  for (let i = faces.length - 1; i > 0; i--) sign(entries[faces[i]], unbalanced[faces[i]]);
  return signatures;
}

/** Undefined if over a hundredth of the area would fall off, as it can between a cycle and a boundary that it touches. */
function cutAndCap(piece: Piece, cycles: Cycle[]): Piece | undefined {
  const twins = cutTwins(piece, cycles);
  const { pieces } = splitIntoPieces(piece, twins);
  const opened = pieces.reduce((a, b) => (meshArea(b) > meshArea(a) ? b : a));
  if (meshArea(opened) < 0.99 * meshArea(piece)) return undefined;

  // An end that has run into a boundary stays open, as a part of it.
  const onCycle = new Set(cycles.flatMap(({ vertices }) => vertices));
  const isCut = (a: number, b: number): boolean => {
    const h = onCycle.has(a) ? edgeBetween(piece, a, b) : -1;
    return h >= 0 && twins[h] !== piece.twins[h];
  };
  const ends = boundaryLoops(opened).filter((loop) =>
    loop.every((vertex, i) => isCut(opened.vertices[vertex], opened.vertices[loop[(i + 1) % loop.length]])),
  );
  const centreOf = ({ positions }: HalfedgeMesh, vertices: number[]): Vec3 =>
    scale(vertices.map((vertex) => pointAt(positions, vertex)).reduce(add), 1 / vertices.length);
  const capped = capHoles(
    opened,
    ends.map((vertices) => ({ vertices, centre: centreOf(opened, [...vertices]) })),
  );

  // The two caps of a cut lie on each other. Smoothing draws each back towards its own side.
  const loose = ends.flatMap((loop, i) => [...loop, vertexCount(opened) + i]);
  for (let round = 0; round < 3; round++) {
    for (const vertex of loose) capped.positions.set(centreOf(capped, ringOf(capped, vertex)), 3 * vertex);
  }
  const vertices = new Uint32Array(vertexCount(capped)).map(
    (_, vertex) =>
      piece.vertices[opened.vertices[vertex] ?? opened.vertices[ends[vertex - vertexCount(opened)][0]]],
  );
  return { ...capped, vertices, others: piece.others };
}

/** The twins after cutting along as many of the cycles, earliest first, as leave the surface in one piece. */
function cutTwins(mesh: HalfedgeMesh, cycles: Cycle[]): Int32Array {
  const twins = mesh.twins.slice();
  const cuts = cycles.map(({ vertices }) =>
    vertices
      .map((a, i) => edgeBetween(mesh, a, vertices[(i + 1) % vertices.length]))
      .filter((h) => twins[h] >= 0),
  );
  for (const h of cuts.flat()) twins[h] = twins[mesh.twins[h]] = BOUNDARY;

  const regions = new DisjointSets(triangleCount(mesh));
  for (let h = 0; h < twins.length; h++) if (twins[h] > h) regions.union(triangleOf(h), triangleOf(twins[h]));
  for (const loop of boundaryLoops(mesh)) {
    for (const vertex of loop)
      regions.union(triangleOf(mesh.leaving[loop[0]]), triangleOf(mesh.leaving[vertex]));
  }
  for (const cut of cuts.toReversed()) {
    const joins = cut.filter((h) => regions.union(triangleOf(h), triangleOf(mesh.twins[h])));
    if (joins.length > 0) for (const h of cut) twins[(twins[h] = mesh.twins[h])] = h;
  }
  return twins;
}
