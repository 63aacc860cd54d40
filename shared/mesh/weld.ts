import { withKernels, type Heap, type HeapArray, type Kernels } from '../core/kernels';
import { COORDINATE_BOUND } from '../core/limits';
import { sharedArray } from '../core/parallel';
import { gather, type Mesh } from './mesh';

/** Points are hashed this many at a time, so that they and their slots stay in the cache. It is a multiple of three. */
export const WELD_BATCH = 12_288;
/** The corners that `unpackTriangles` remembers. */
const RECENT = 8192;
/** Of the floats of a triangle. */
const TRIANGLE_BYTES = 36;

/** The arrays of kernels/weld.ts. */
interface Table {
  keys: HeapArray<Float64Array>;
  numbers: HeapArray<Uint32Array>;
  packed: HeapArray<Uint8Array>;
  recent: HeapArray<Int32Array>;
  corners: HeapArray<Uint32Array>;
  tally: HeapArray<Int32Array>;
  points: HeapArray<Float64Array>;
  slots: HeapArray<Int32Array>;
}

/** Numbers distinct points in order of appearance. −0 equals 0. It has the heap to itself. */
export class Welder {
  private table: Table;
  private known = 0;

  /** `room` is a guess at the number of distinct points. */
  constructor(
    private readonly kernels: Kernels,
    private readonly heap: Heap,
    private room: number,
  ) {
    this.table = this.emptyTable();
  }

  /** Writes the number of each flat xyz point to `numbers`, adding the points that are new. */
  add(points: Float64Array, numbers: Uint32Array): void {
    for (let first = 0; first < numbers.length; first += WELD_BATCH) {
      const count = Math.min(WELD_BATCH, numbers.length - first);
      this.makeRoom(count);
      this.table.keys.write(points.subarray(3 * first, 3 * (first + count)));
      this.numberKeys(count);
      this.table.numbers.read(numbers.subarray(first, first + count));
    }
  }

  /**
   * The same for the corners of triangles that are nine little-endian floats each, and start `stride` bytes apart, 64
   * at most. One with a corner that is not a usable point is left out. Returns how many numbers were written.
   */
  addTriangles(bytes: Uint8Array, stride: number, numbers: Uint32Array): number {
    let written = 0;
    for (let first = 0; 3 * first < numbers.length; first += WELD_BATCH / 3) {
      const count = Math.min(WELD_BATCH, numbers.length - 3 * first) / 3;
      this.makeRoom(3 * count);
      const { kernels, table } = this;
      table.packed.write(bytes.subarray(stride * first, stride * (first + count - 1) + TRIANGLE_BYTES));
      kernels.unpackTriangles({ ...table, count, stride, bound: COORDINATE_BOUND });
      const [keys, corners] = table.tally.view();
      this.numberKeys(keys);
      kernels.renumberCorners({ ...table, count: corners });
      table.corners.read(numbers.subarray(written, (written += corners)));
    }
    return written;
  }

  /** The distinct points, as flat xyz. */
  positions(shared = false): Float64Array {
    const length = 3 * this.known;
    return this.table.points.read(shared ? sharedArray(Float64Array, length) : new Float64Array(length));
  }

  private numberKeys(count: number): void {
    this.known = this.kernels.numberPoints({ ...this.table, count, known: this.known });
  }

  private makeRoom(count: number): void {
    if (this.known + count <= this.room) return;
    const points = this.positions();
    this.room = 2 * (this.known + count);
    this.known = 0;
    this.table = this.emptyTable();
    this.add(points, new Uint32Array(points.length / 3));
  }

  private emptyTable(): Table {
    const { heap, room } = this;
    const batch = Math.min(WELD_BATCH, room);
    heap.clear();
    return {
      keys: heap.reserve(Float64Array, 3 * batch),
      numbers: heap.reserve(Uint32Array, batch + 1),
      packed: heap.reserve(Uint8Array, 64 * Math.ceil(batch / 3)),
      recent: heap.reserve(Int32Array, 4 * Math.min(RECENT, 2 ** Math.ceil(Math.log2(batch + 2)))),
      corners: heap.reserve(Uint32Array, batch),
      tally: heap.reserve(Int32Array, 2),
      // At most half are taken.
      slots: heap.reserveTable(2 ** Math.ceil(Math.log2(2 * room + 1))),
      points: heap.reserve(Float64Array, 3 * room),
    };
  }
}

/** The distinct ones of some flat xyz points, and the number that each point has among those. */
export function distinctPoints(points: Float64Array): { positions: Float64Array; numbers: Uint32Array } {
  const numbers = new Uint32Array(points.length / 3);
  return withKernels((kernels, heap) => {
    const welder = new Welder(kernels, heap, numbers.length);
    welder.add(points, numbers);
    return { positions: welder.positions(), numbers };
  });
}

/**
 * Merges vertices at exactly the same position. Every triangle stays, and so does a vertex in no triangle. Each point
 * of a cloud keeps the normal that it had first.
 */
export function weld(mesh: Mesh): Mesh {
  const { positions, numbers } = distinctPoints(mesh.positions);
  const triangles = new Uint32Array(mesh.triangles.length);
  for (let corner = 0; corner < triangles.length; corner++)
    triangles[corner] = numbers[mesh.triangles[corner]];
  if (triangles.length > 0 || !mesh.normals) return { positions, triangles };
  const firsts = new Uint32Array(positions.length / 3);
  for (let i = numbers.length - 1; i >= 0; i--) firsts[numbers[i]] = i;
  return { positions, triangles, normals: gather(mesh.normals, firsts, 3) };
}

/** The distinct ones of some flat xyz points, as a cloud. */
export function cloudOf(points: Float64Array, normals?: Float64Array): Mesh {
  return weld({ positions: points, triangles: new Uint32Array(0), normals });
}
