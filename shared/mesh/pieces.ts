import { trimmed, withRoom } from '../core/growth';
import { inBatches, withKernels, type Heap, type HeapArray, type Kernels } from '../core/kernels';
import { arrayBeside, begin, routine } from '../core/parallel';
import {
  halfedgeMesh,
  type HalfedgeMesh,
  nextHalfedge,
  previousHalfedge,
  putFans,
  REMOVED,
  triangleOf,
  type Twinned,
} from './halfedges';
import { gather, isLargeMesh, triangleCount, vertexCount, type Mesh, type Submesh } from './mesh';

/** A connected part of a repaired scan. It may share its arrays with the scan, so edits need an `editableCopy`. */
export interface Piece extends HalfedgeMesh, Submesh {
  /** Of a piece that was meshed from a cloud: the points that lie on it but are none of its vertices, as flat xyz. */
  others?: Float64Array;
}

/**
 * Splits a mesh wherever `twins` does not join it, giving each fan of triangles a vertex of its own. Twins must
 * run against each other. `pinches` counts the vertices that this adds.
 */
export function splitIntoPieces(mesh: Mesh, twins: Int32Array): { pieces: Piece[]; pinches: number } {
  const whole = asOnePiece({ positions: mesh.positions, triangles: mesh.triangles, twins });
  if (whole) return { pieces: [whole], pinches: 0 };
  const { fans, vertices, pinches } = labelFans(mesh, twins);
  if (isConnected(fans, vertices.length)) {
    const positions = gather(mesh.positions, vertices, 3);
    return { pieces: [{ ...halfedgeMesh({ positions, triangles: fans }, twins), vertices }], pinches };
  }

  const newTriangle = new Uint32Array(triangleCount(mesh));
  const newVertex = new Int32Array(vertices.length).fill(-1);
  const pieces = joinedTriangles(twins).map((group) => {
    group.sort().forEach((t, i) => (newTriangle[t] = i));
    const piece = { triangles: new Uint32Array(3 * group.length), twins: new Int32Array(3 * group.length) };
    const used: number[] = [];
    for (let corner = 0; corner < piece.twins.length; corner++) {
      const h = 3 * group[triangleOf(corner)] + (corner % 3);
      if (newVertex[fans[h]] < 0) newVertex[fans[h]] = used.push(vertices[fans[h]]) - 1;
      piece.triangles[corner] = newVertex[fans[h]];
      piece.twins[corner] = twins[h] < 0 ? twins[h] : 3 * newTriangle[triangleOf(twins[h])] + (twins[h] % 3);
    }
    const positions = gather(mesh.positions, used, 3);
    return { ...halfedgeMesh({ ...piece, positions }, piece.twins), vertices: Uint32Array.from(used) };
  });
  return { pieces, pinches };
}

function upTo(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** The mesh itself, if it is connected and `labelFans` would change nothing: the vertices come in order, and each has one fan. */
function asOnePiece(mesh: Twinned): Piece | undefined {
  const { triangles } = mesh;
  const vertices = vertexCount(mesh);
  // A file that lists its vertices mostly has them in an order of its own, which shows at once.
  if (triangles.subarray(0, 3).some((vertex, k) => vertex !== k)) return undefined;
  const numbered = begin(inspectNumbering, { triangles, vertices }, 1, isLargeMesh(mesh));
  const leaving = withKernels((kernels, heap) => {
    const arrays = putFans(kernels, heap, mesh);
    if (arrays.leaving.view().includes(REMOVED)) return undefined;
    let corners = 0;
    inBatches(vertices, (from, to) => (corners += kernels.countFanCorners({ ...arrays, from, to })));
    return corners === triangles.length && arrays.leaving.read(arrayBeside(triangles, Int32Array, vertices));
  });
  return numbered()[0] && leaving ? { ...mesh, leaving, vertices: upTo(vertices) } : undefined;
}

/** Whether the triangles meet all of so many vertices in order, and are connected. */
export const inspectNumbering = routine(
  'inspectNumbering',
  ({ triangles, vertices }: { triangles: Uint32Array; vertices: number }) =>
    (): boolean =>
      withKernels((kernels, heap) => {
        const arrays = { triangles: heap.put(triangles), tally: heap.reserve(Int32Array, 2) };
        inBatches(triangles.length / 3, (from, to) => kernels.meetVertices({ ...arrays, from, to }));
        const [met, starts] = arrays.tally.view();
        return (
          met === vertices && (starts === 1 || countSets(kernels, heap, arrays.triangles, vertices) === 1)
        );
      }),
);

/** Whether the triangles join all of so many vertices. */
export const isConnected = (triangles: Uint32Array, vertices: number): boolean =>
  withKernels((kernels, heap) => countSets(kernels, heap, heap.put(triangles), vertices) === 1);

function countSets(
  kernels: Kernels,
  heap: Heap,
  triangles: HeapArray<Uint32Array>,
  vertices: number,
): number {
  const drops = heap.reserveTable(vertices);
  let apart = vertices;
  inBatches(
    triangles.view().length / 3,
    (from, to) => (apart -= kernels.uniteCorners({ triangles, drops, from, to })),
  );
  return apart;
}

/** Numbers the fans, and gives the fan of each corner and the vertex of each fan. */
function labelFans(
  mesh: Mesh,
  twins: Int32Array,
): { fans: Uint32Array; vertices: Uint32Array; pinches: number } {
  const UNSEEN = 0xffffffff;
  const fans = new Uint32Array(twins.length).fill(UNSEEN);
  const seen = new Uint8Array(vertexCount(mesh));
  let vertices = new Uint32Array(seen.length);
  let count = 0;
  let pinches = 0;
  for (let start = 0; start < twins.length; start++) {
    if (fans[start] !== UNSEEN) continue;
    const fan = count++;
    vertices = withRoom(vertices, count);
    vertices[fan] = mesh.triangles[start];
    pinches += seen[mesh.triangles[start]];
    seen[mesh.triangles[start]] = 1;
    let h = start;
    for (; h >= 0 && fans[h] === UNSEEN; h = twins[previousHalfedge(h)]) fans[h] = fan;
    if (h >= 0) continue;
    for (h = start; twins[h] >= 0;) fans[(h = nextHalfedge(twins[h]))] = fan;
  }
  return { fans, vertices: trimmed(vertices, count), pinches };
}

/** The sets of triangles that hang together by twins. `reach` is told the half-edge that leads to each new one. */
export function joinedTriangles(twins: Int32Array, reach?: (from: number) => void): Uint32Array[] {
  const queue = new Uint32Array(twins.length / 3);
  const queued = new Uint8Array(queue.length);
  const groups: Uint32Array[] = [];
  for (let seed = 0, end = 0; seed < queue.length; seed++) {
    if (queued[seed]) continue;
    const start = end;
    queued[(queue[end++] = seed)] = 1;
    for (let next = start; next < end; next++) {
      for (let h = 3 * queue[next]; h < 3 * queue[next] + 3; h++) {
        if (twins[h] < 0 || queued[triangleOf(twins[h])]) continue;
        queued[(queue[end++] = triangleOf(twins[h]))] = 1;
        reach?.(h);
      }
    }
    groups.push(queue.subarray(start, end));
  }
  return groups;
}

/** The same mesh with the chosen triangles wound the other way. */
export function flipTriangles(mesh: Twinned, chosen: (triangle: number) => boolean): Twinned {
  // Swapping the last two corners reverses every half-edge, and swaps the first with the last.
  const moved = (h: number): number => (h >= 0 && chosen(triangleOf(h)) ? h + 2 - 2 * (h % 3) : h);
  const triangles = new Uint32Array(mesh.triangles.length);
  const twins = new Int32Array(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    triangles[moved(h)] = mesh.triangles[chosen(triangleOf(h)) ? nextHalfedge(h) : h];
    twins[moved(h)] = moved(mesh.twins[h]);
  }
  return { positions: mesh.positions, triangles, twins };
}

/** The same piece, facing the other way. */
export function insideOut(piece: Piece): Piece {
  const flipped = flipTriangles(piece, () => true);
  return { ...halfedgeMesh(flipped, flipped.twins), vertices: piece.vertices, others: piece.others };
}
