import { BATCH, withKernels } from '../core/kernels';
import type { Pair } from '../core/vector';
import { putBases, type Basis } from './surface/basis';

/** A polynomial surface, prepared for descent. */
export interface Target {
  bases: Pair<Basis>;
  /** Whether a descent may pass over the ends of v. */
  poles: boolean;
  control: Float64Array;
}

export interface Descent {
  /** Of the surface, for each point, at most. With none, the points are measured where they are. */
  evaluations: number;
  /** One step crosses at most so many knot spans of average width. */
  reach: number;
  /** Distances below this are rounding. */
  noise: number;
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
  const feet = {
    distances: new Float64Array(count),
    settled: new Uint8Array(count),
    normals: new Float32Array(3 * count),
    gaps: new Float32Array(3 * count),
  };
  projectInto(feet, target, points, uv, descent);
  return feet;
}

/** The same, for only those of the arrays that are given. */
export function projectInto(
  feet: Partial<Feet>,
  target: Target,
  points: Float64Array,
  uv: Float64Array,
  descent: Descent,
): void {
  const count = points.length / 3;
  withKernels((kernels, heap) => {
    const surface = { ...putBases(heap, target.bases), control: heap.put(target.control) };
    const task = {
      patches: kernels.openPatches({ ...surface, evaluations: count }),
      poles: target.poles,
      oriented: Boolean(feet.normals ?? feet.gaps),
      ...descent,
    };
    const most = Math.min(count, BATCH);
    const batch = {
      points: heap.reserve(Float64Array, 3 * most),
      uv: heap.reserve(Float64Array, 2 * most),
      distances: heap.reserve(Float64Array, most),
      settled: heap.reserve(Uint8Array, most),
      normals: heap.reserve(Float32Array, 3 * most),
      gaps: heap.reserve(Float32Array, 3 * most),
    };
    for (let from = 0; from < count; from += BATCH) {
      const to = Math.min(from + BATCH, count);
      batch.points.write(points.subarray(3 * from, 3 * to));
      batch.uv.write(uv.subarray(2 * from, 2 * to));
      kernels.project({ ...task, ...batch, count: to - from });
      batch.uv.read(uv.subarray(2 * from, 2 * to));
      if (feet.distances) batch.distances.read(feet.distances.subarray(from, to));
      if (feet.settled) batch.settled.read(feet.settled.subarray(from, to));
      if (feet.normals) batch.normals.read(feet.normals.subarray(3 * from, 3 * to));
      if (feet.gaps) batch.gaps.read(feet.gaps.subarray(3 * from, 3 * to));
    }
  });
}
