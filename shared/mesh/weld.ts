import { trimmed, withRoom } from '../core/growth';
import { gather, type Mesh } from './mesh';

/** Points are hashed this many at a time, so that they and their slots stay in the cache. */
const BATCH = 1024;

/** Numbers distinct points in order of appearance, through a hash table with linear probing. −0 equals 0. */
export class Welder {
  private points: Float64Array;
  /**
   * 0 in a free slot; at most half are taken. A taken one has one more than its point's number in the low bits, and
   * the point's hash in the bits above the mask, so that a collision rarely costs a look at the point.
   */
  private slots: Int32Array;
  private count = 0;
  private readonly keys = new Float64Array(3 * BATCH);
  private readonly words = new Int32Array(this.keys.buffer);
  private readonly hashes = new Int32Array(BATCH + 1);

  /** `expected` is a guess at the number of distinct points. */
  constructor(expected: number) {
    this.points = new Float64Array(3 * Math.ceil(expected));
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * (expected + BATCH))));
  }

  /** Writes the number of each flat xyz point to `numbers`, adding the points that are new. */
  add(points: Float64Array, numbers: Uint32Array): void {
    for (let first = 0; first < numbers.length; first += BATCH) {
      const size = Math.min(BATCH, numbers.length - first);
      if (2 * (this.count + size) > this.slots.length) this.grow();
      this.hashBatch(points, first, size);
      this.numberBatch(size, numbers, first);
    }
  }

  /** The distinct points, as flat xyz. */
  positions(): Float64Array {
    return trimmed(this.points, 3 * this.count);
  }

  /** Mixes all the bits of each point: those of round or single-precision values end in many zeros. */
  private hashBatch(points: Float64Array, first: number, size: number): void {
    const { keys, words, hashes, slots } = this;
    keys.set(points.subarray(3 * first, 3 * (first + size)));
    for (let i = 0, at = 0; i < size; i++, at += 6) {
      let bits = Math.imul(fold(words[at], words[at + 1]), 0x9e3779b1);
      bits = Math.imul(bits ^ (bits >>> 15) ^ fold(words[at + 2], words[at + 3]), 0x85ebca6b);
      bits = Math.imul(bits ^ (bits >>> 15) ^ fold(words[at + 4], words[at + 5]), 0xc2b2ae35);
      bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
      hashes[i] = bits ^ (bits >>> 15);
    }
    // These reads only fetch the slots. With no branch between them, their cache misses overlap.
    let fetched = 0;
    for (let i = 0, mask = slots.length - 1; i < size; i++) fetched ^= slots[hashes[i] & mask];
    hashes[BATCH] = fetched;
  }

  private numberBatch(size: number, numbers: Uint32Array, first: number): void {
    const { keys, hashes, slots } = this;
    const mask = slots.length - 1;
    let { points, count } = this;
    for (let i = 0; i < size; i++) {
      const x = keys[3 * i];
      const y = keys[3 * i + 1];
      const z = keys[3 * i + 2];
      const tag = hashes[i] & ~mask;
      let slot = hashes[i] & mask;
      for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
        if ((slots[slot] & ~mask) !== tag) continue;
        const at = 3 * ((slots[slot] & mask) - 1);
        if (points[at] === x && points[at + 1] === y && points[at + 2] === z) break;
      }
      if (slots[slot] === 0) {
        if (3 * count >= points.length) points = this.points = withRoom(points, 3 * count + 3);
        // Adding zero turns −0 into 0.
        points[3 * count] = x + 0;
        points[3 * count + 1] = y + 0;
        points[3 * count + 2] = z + 0;
        slots[slot] = tag | ++count;
      }
      numbers[first + i] = (slots[slot] & mask) - 1;
    }
    this.count = count;
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(2 * this.slots.length));
    const mask = slots.length - 1;
    for (let first = 0; first < this.count; first += BATCH) {
      const size = Math.min(BATCH, this.count - first);
      this.hashBatch(this.points, first, size);
      for (let i = 0; i < size; i++) {
        let slot = this.hashes[i] & mask;
        while (slots[slot] !== 0) slot = (slot + 1) & mask;
        slots[slot] = (this.hashes[i] & ~mask) | (first + i + 1);
      }
    }
  }
}

/** The two halves of a little-endian double as one word, which is the same for −0 as for 0. */
function fold(low: number, high: number): number {
  return high << 1 === 0 ? low : low ^ high;
}

/** The distinct ones of some flat xyz points, and the number that each point has among those. */
export function distinctPoints(points: Float64Array): { positions: Float64Array; numbers: Uint32Array } {
  const numbers = new Uint32Array(points.length / 3);
  const welder = new Welder(numbers.length);
  welder.add(points, numbers);
  return { positions: welder.positions(), numbers };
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
