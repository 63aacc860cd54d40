import { BATCH, inBatches, withKernels } from './kernels';
import { distance, lerp, pointAt, type Vec3 } from './vector';

export interface Bounds {
  min: Vec3;
  max: Vec3;
}

/** So many numbers pay for a visit to the kernels. */
const MANY = BATCH;

/** The box around flat xyz points. With no points, min is +∞ and max is −∞. */
export function boundsOf(points: ArrayLike<number>): Bounds {
  const box = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
  if (points instanceof Float64Array && points.length > MANY) widenByKernel(box, points);
  else widen(box, points);
  return { min: pointAt(box, 0), max: pointAt(box, 1) };
}

function widen(box: Float64Array, points: ArrayLike<number>): void {
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    if (x < box[0]) box[0] = x;
    if (y < box[1]) box[1] = y;
    if (z < box[2]) box[2] = z;
    if (x > box[3]) box[3] = x;
    if (y > box[4]) box[4] = y;
    if (z > box[5]) box[5] = z;
  }
}

function widenByKernel(box: Float64Array, all: Float64Array): void {
  withKernels((kernels, heap) => {
    const arrays = { box: heap.put(box), points: heap.reserve(Float64Array, 3 * BATCH) };
    inBatches(all.length / 3, (from, to) => {
      arrays.points.write(all.subarray(3 * from, 3 * to));
      kernels.widenByPoints({ ...arrays, count: to - from });
    });
    arrays.box.read(box);
  });
}

/** The model's size, to which tolerances are relative. */
export function diagonalOf({ min, max }: Bounds): number {
  return distance(min, max);
}

export function centreOf({ min, max }: Bounds): Vec3 {
  return lerp(min, max, 0.5);
}
