import { BATCH, withKernels } from '../core/kernels';
import type { Pair } from '../core/vector';
import { putBasis, type Basis } from './surface/basis';

/** A polynomial surface, prepared for descent. */
export interface Target {
  bases: Pair<Basis>;
  /** Whether a descent may pass over the ends of v. */
  poles: boolean;
  control: Float64Array;
}

export interface Descent {
  /** Of the surface, for each point, at most. */
  evaluations: number;
  /** One step crosses at most so many pieces of average width. */
  reach: number;
  /** Distances below this are rounding. */
  noise: number;
  /** The points after so many keep their parameters, and are measured there. */
  moving?: number;
}

export interface Feet {
  /** Signed along du × dv. */
  distances: Float64Array;
  /** 1 where the descent arrived at a foot. */
  settled: Uint8Array;
  /** Unit normals, or zero where there is none. */
  normals: Float32Array;
  /** From each foot to its point. */
  gaps: Float32Array;
}

/** Moves each `uv` in place toward the locally nearest foot of its point. */
export function project(target: Target, points: Float64Array, uv: Float64Array, descent: Descent): Feet {
  const count = points.length / 3;
  const { evaluations, reach, noise, moving = count } = descent;
  const feet = {
    distances: new Float64Array(count),
    settled: new Uint8Array(count),
    normals: new Float32Array(3 * count),
    gaps: new Float32Array(3 * count),
  };
  withKernels((kernels, heap) => {
    const surface = [
      ...target.bases.map((axis) => putBasis(heap, axis)),
      heap.put(target.control),
      Number(target.poles),
    ];
    const batch = [24, 16, 8, 1, 12, 12].map((bytes) => heap.reserve(bytes * Math.min(count, BATCH)));
    for (let from = 0, to; from < count; from = to) {
      to = Math.min(from + BATCH, from < moving ? moving : count);
      heap.write(batch[0], points.subarray(3 * from, 3 * to));
      heap.write(batch[1], uv.subarray(2 * from, 2 * to));
      kernels.project(...surface, from < moving ? evaluations : 0, reach, noise, to - from, ...batch);
      heap.read(batch[1], uv.subarray(2 * from, 2 * to));
      heap.read(batch[2], feet.distances.subarray(from, to));
      heap.read(batch[3], feet.settled.subarray(from, to));
      heap.read(batch[4], feet.normals.subarray(3 * from, 3 * to));
      heap.read(batch[5], feet.gaps.subarray(3 * from, 3 * to));
    }
  });
  return feet;
}
