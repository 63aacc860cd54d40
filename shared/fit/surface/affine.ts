// Parameters that are an affine function of the point, as over a plane.
import { BATCH, inBatches, withKernels } from '../../core/kernels';
import type { Pair, Vec3 } from '../../core/vector';

/** u and v are `slopes` · (point − `centre`) + `middle`. */
export interface AffineMap {
  centre: Vec3;
  middle: Pair;
  slopes: Pair<Vec3>;
  /** Whether they are then brought into the unit square. */
  clamped: boolean;
}

export const MAP_LENGTH = 15;

/** As `mapPoints` in kernels/passes.ts reads it. */
export function layOutMap({ centre, middle, slopes: [ofU, ofV], clamped }: AffineMap): Float64Array {
  const [low, high] = clamped ? [0, 1] : [-Infinity, Infinity];
  const pairs = ofU.flatMap((slope, c) => [slope, ofV[c]]);
  return Float64Array.of(...pairs, ...middle, low, low, high, high, ...centre);
}

/** Flat (u, v) for flat xyz points. */
export function mapAffinely(map: AffineMap, points: Float64Array): Float64Array {
  const uv = new Float64Array((2 * points.length) / 3);
  rangesUnder(map, points, uv);
  return uv;
}

/** The range of u and that of v over some points. Their (u, v) are kept only if there is an array for them. */
export function rangesUnder(map: AffineMap, points: Float64Array, into?: Float64Array): Pair<Pair> {
  const most = Math.min(BATCH, points.length / 3);
  return withKernels((kernels, heap) => {
    const batch = {
      map: heap.put(layOutMap(map)),
      ranges: heap.put(Float64Array.of(Infinity, Infinity, -Infinity, -Infinity)),
      points: heap.reserve(Float64Array, 3 * most),
      uv: heap.reserve(Float64Array, 2 * most),
    };
    inBatches(points.length / 3, (from, to) => {
      batch.points.write(points.subarray(3 * from, 3 * to));
      kernels.mapPoints({ ...batch, count: to - from });
      if (into) batch.uv.read(into.subarray(2 * from, 2 * to));
    });
    const [left, bottom, right, top] = batch.ranges.view();
    return [
      [left, right],
      [bottom, top],
    ];
  });
}
