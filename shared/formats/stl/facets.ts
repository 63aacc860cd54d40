import { trimmed, withRoom } from '../../core/growth';
import { withKernels } from '../../core/kernels';
import { checkLimit, COORDINATE_BOUND } from '../../core/limits';
import { sharedArray } from '../../core/parallel';
import { vertexCount, type Mesh } from '../../mesh/mesh';
import { WELD_BATCH, Welder } from '../../mesh/weld';

export interface Facets {
  mesh: Mesh;
  /** How many were left out for a corner that is not a usable point. */
  unusable: number;
}

/** How many triangles wait to be welded together. */
const WAITING = 1024;

/**
 * Welds about `expected` loose triangles as `read` adds them, so that their corners are never all in memory.
 * With `shared`, other threads can use the mesh without a copy.
 */
export function weldFacets(expected: number, read: (sink: FacetSink) => void, shared = false): Facets {
  return withKernels((kernels, heap) => {
    // By Euler's formula a large mesh has half as many vertices as triangles, and a few more for its rims.
    const welder = new Welder(
      kernels,
      heap,
      Math.ceil(0.51 * expected) + Math.min(WELD_BATCH, 3 * Math.ceil(expected)),
    );
    const corners = 3 * Math.ceil(expected);
    const sink = new FacetSink(welder, shared ? sharedArray(Uint32Array, corners) : new Uint32Array(corners));
    read(sink);
    const triangles = sink.finish();
    return { mesh: { positions: welder.positions(shared), triangles }, unusable: sink.unusable };
  });
}

export class FacetSink {
  unusable = 0;
  private length = 0;
  private readonly waiting = new Float64Array(9 * WAITING);
  private filled = 0;

  constructor(
    private readonly welder: Welder,
    private triangles: Uint32Array,
  ) {}

  /** Adds the triangle whose corners are the first nine numbers. */
  add(corners: Float64Array): void {
    const { waiting, filled } = this;
    let size = 0;
    for (let k = 0; k < 9; k++) size += Math.abs((waiting[filled + k] = corners[k]));
    if (size < COORDINATE_BOUND) this.filled += 9;
    else this.unusable++;
    if (this.filled === waiting.length) this.weldWaiting();
  }

  /** Adds triangles of nine numbers each, all of which are usable. */
  addUsable(points: Float64Array): void {
    this.weldWaiting();
    this.weld(points);
  }

  /** Adds `count` triangles of nine little-endian floats each, which start `stride` bytes apart. */
  addPacked(bytes: Uint8Array, stride: number, count: number): void {
    const written = this.welder.addTriangles(bytes, stride, this.roomFor(3 * count));
    this.unusable += count - written / 3;
    this.length += written;
  }

  /** Adds triangles that have been welded among themselves. */
  addWelded({ mesh, unusable }: Facets): void {
    const numbers = new Uint32Array(vertexCount(mesh));
    this.welder.add(mesh.positions, numbers);
    const corners = this.roomFor(mesh.triangles.length);
    for (let at = 0; at < corners.length; at++) corners[at] = numbers[mesh.triangles[at]];
    this.unusable += unusable;
    this.length += corners.length;
  }

  finish(): Uint32Array {
    this.weldWaiting();
    return trimmed(this.triangles, this.length);
  }

  private weldWaiting(): void {
    this.weld(this.waiting.subarray(0, this.filled));
    this.filled = 0;
  }

  private weld(points: Float64Array): void {
    const corners = this.roomFor(points.length / 3);
    this.welder.add(points, corners);
    this.length += corners.length;
  }

  private roomFor(corners: number): Uint32Array {
    const length = this.length + corners;
    checkLimit('triangles', length / 3);
    this.triangles = withRoom(this.triangles, length);
    return this.triangles.subarray(this.length, length);
  }
}
