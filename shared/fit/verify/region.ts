// Whether a face holds (u, v), by the parity of the sides below it in its own strip of u.
import type { BodyFace } from '../../brep/body';
import { loopPolygon } from '../../brep/loops';
import { BATCH, inBatches, withKernels } from '../../core/kernels';
import type { Deviation } from '../result';
import { rangeOf } from '../surface/rectangle';

export interface Strips {
  left: number;
  right: number;
  /** Strips for each unit of u. */
  density: number;
  /** Where the sides of each strip start in `sides`, and then where all end. */
  starts: Int32Array;
  /** The u and v of one end, and of the other. */
  sides: Float64Array;
}

/** A whole circle in so many steps strays from its polygon by 2e-5 of its radius. */
const STEPS = 512;
/** A face with many loops gets a strip for so many sides. */
const SIDES = 128;

export function stripsAcross({ loops }: BodyFace): Strips {
  const all: number[] = [];
  let [left, right] = [Infinity, -Infinity];
  for (const loop of loops) {
    loopPolygon(loop, STEPS).forEach((corner, k, polygon) => {
      const before = polygon.at(k - 1)!;
      all.push(before[0], before[1], corner[0], corner[1]);
      left = Math.min(left, corner[0]);
      right = Math.max(right, corner[0]);
    });
  }
  const count = Math.min(all.length / 4, Math.max(STEPS, Math.ceil(all.length / 4 / SIDES)));
  const frame = { left, right, density: count / (right - left), starts: new Int32Array(count + 1) };
  const { starts } = frame;
  const forEachPlace = (visit: (strip: number, side: number) => void): void => {
    for (let side = 0; side < all.length; side += 4) {
      const last = stripAt(frame, Math.max(all[side], all[side + 2]));
      for (let strip = stripAt(frame, Math.min(all[side], all[side + 2])); strip <= last; strip++)
        visit(strip, side);
    }
  };
  // Each start is first the strip's end, and is counted down as that is filled.
  forEachPlace((strip) => (starts[strip] += 4));
  for (let strip = 1; strip <= count; strip++) starts[strip] += starts[strip - 1];
  const sides = new Float64Array(starts[count]);
  forEachPlace((strip, side) => {
    starts[strip] -= 4;
    for (let k = 0; k < 4; k++) sides[starts[strip] + k] = all[side + k];
  });
  return { ...frame, sides };
}

const stripAt = ({ left, density, starts }: Omit<Strips, 'sides'>, u: number): number =>
  Math.min(starts.length - 2, (density * (u - left)) | 0);

/** A corner right under the point counts for one of its two sides. */
export function stripsHold(strips: Strips, u: number, v: number): boolean {
  if (!(u >= strips.left && u <= strips.right)) return false;
  const { starts, sides } = strips;
  const strip = stripAt(strips, u);
  let inside = false;
  for (let at = starts[strip]; at < starts[strip + 1]; at += 4) {
    if (sides[at] <= u === sides[at + 2] <= u) continue;
    const share = (u - sides[at]) / (sides[at + 2] - sides[at]);
    if (sides[at + 1] + share * (sides[at + 3] - sides[at + 1]) < v) inside = !inside;
  }
  return inside;
}

/**
 * For each strip, a range of v that the face holds all across it, which spares most points the test. It is the gap between
 * the sides at the middle of their heights, and may be empty.
 */
function coresOf(strips: Strips): Float64Array {
  const { left, density, starts, sides } = strips;
  const cores = new Float64Array(2 * (starts.length - 1));
  for (let strip = 0; strip < starts.length - 1; strip++) {
    const own = sides.subarray(starts[strip], starts[strip + 1]);
    const [bottom, top] = rangeOf(own, 1);
    const middle = (bottom + top) / 2;
    let low = bottom;
    let high = top;
    for (let at = 0; at < own.length; at += 4) {
      if (Math.min(own[at + 1], own[at + 3]) <= middle) low = Math.max(low, own[at + 1], own[at + 3]);
      if (Math.max(own[at + 1], own[at + 3]) >= middle) high = Math.min(high, own[at + 1], own[at + 3]);
    }
    if (!stripsHold(strips, left + (strip + 0.5) / density, middle)) continue;
    cores[2 * strip] = low;
    cores[2 * strip + 1] = high;
  }
  return cores;
}

/** Marks the feet on the surface `source` that lie in the `coresOf` a region of it. */
export function markCored(
  { parameters, faces }: Pick<Deviation, 'parameters' | 'faces'>,
  source: number,
  region: Strips,
  marks: Uint8Array,
): void {
  withKernels((kernels, heap) => {
    const cored = { ...region, source, cores: heap.put(coresOf(region)) };
    const batch = {
      parameters: heap.reserve(Float64Array, 2 * BATCH),
      faces: heap.reserve(Uint16Array, BATCH),
      marks: heap.reserve(Uint8Array, BATCH),
    };
    inBatches(faces.length, (from, to) => {
      batch.parameters.write(parameters.subarray(2 * from, 2 * to));
      batch.faces.write(faces.subarray(from, to));
      batch.marks.write(marks.subarray(from, to));
      kernels.markCored({ ...cored, ...batch, count: to - from });
      batch.marks.read(marks.subarray(from, to));
    });
  });
}
