// Most vertices of a dense scan need no search for a start. One in each cube of space leads, and the rest step from its foot.
import { BATCH, inBatches, withKernels } from '../../core/kernels';
import { gather } from '../../mesh/mesh';
import { visitSamples } from '../../spline/sampling';
import { surfaceDomain, type Face } from '../../spline/surface';
import type { Run } from './runs';

/** The feet of one vertex from each cube of space, and for every vertex the number of its own cube's. */
export interface Leaders extends Pick<Run, 'parameters' | 'faces'> {
  leaderOf: Uint32Array;
  /** Nine numbers for each: the foot, and the gradients of u and of v in its tangent plane. */
  frames: Float64Array;
}

/** Of the table of cubes, which is several times as many as a scan meets. */
const SLOTS = 1 << 18;

/** One vertex from each cube of space, and for every vertex the place in that list of its own cube's. */
export function chooseLeaders(
  positions: Float64Array,
  side: number,
): { leaders: Uint32Array; leaderOf: Uint32Array } {
  const leaderOf = new Uint32Array(positions.length / 3);
  return withKernels((kernels, heap) => {
    const arrays = {
      origin: heap.put(positions.subarray(0, 3)),
      points: heap.reserve(Float64Array, 3 * BATCH),
      table: heap.reserveTable(SLOTS),
      leaders: heap.reserve(Uint32Array, Math.min(SLOTS, leaderOf.length)),
      leaderOf: heap.reserve(Uint32Array, BATCH),
    };
    let known = 0;
    inBatches(leaderOf.length, (first, to) => {
      arrays.points.write(positions.subarray(3 * first, 3 * to));
      known = kernels.chooseLeaders({ ...arrays, count: to - first, first, side, known });
      arrays.leaderOf.read(leaderOf.subarray(first, to));
    });
    return { leaders: arrays.leaders.copy(known), leaderOf };
  });
}

/** Across a cube, u and v may change by this share of their domains. A faster change is that beside a pole. */
const STEEPEST = 0.1;

/** The gradients are zero where they are too steep to be followed over cubes with this side. */
export function framesAt(faces: Face[], feet: Run, side: number): Float64Array {
  const frames = new Float64Array(9 * feet.faces.length);
  faces.forEach(({ surface }, face) => {
    const [steepestU, steepestV] = surfaceDomain(surface).map(
      ([start, end]) => (STEEPEST * (end - start)) / side,
    );
    const own = [...feet.faces.keys()].filter((k) => feet.faces[k] === face);
    visitSamples(surface, 1, gather(feet.parameters, own, 2), (partials, first) => {
      for (let at = 0; at < partials.length; at += 9) {
        let e = 0;
        let f = 0;
        let g = 0;
        for (let c = at; c < at + 3; c++) {
          e += partials[c + 3] * partials[c + 3];
          f += partials[c + 3] * partials[c + 6];
          g += partials[c + 6] * partials[c + 6];
        }
        // The gradients are the dual basis of du and dv, whose squared lengths are g and e over this.
        const determinant = e * g - f * f;
        if (!(g < determinant * steepestU ** 2 && e < determinant * steepestV ** 2)) continue;
        for (let c = at, to = 9 * own[first + at / 9]; c < at + 3; c++, to++) {
          frames[to] = partials[c];
          frames[to + 3] = (g * partials[c + 3] - f * partials[c + 6]) / determinant;
          frames[to + 6] = (e * partials[c + 6] - f * partials[c + 3]) / determinant;
        }
      }
    });
  });
  return frames;
}

/** Puts `feet` one step in the tangent plane from those of their leaders. The points are the vertices from `first` on. */
export function stepBehind(
  { leaderOf: all, parameters, frames, faces: leaderFaces }: Leaders,
  points: Float64Array,
  first: number,
  feet: Run,
): void {
  const leaderOf = all.subarray(first, first + points.length / 3);
  withKernels((kernels, heap) => {
    const [uv, faces] = [
      heap.reserve(Float64Array, 2 * leaderOf.length),
      heap.reserve(Uint16Array, leaderOf.length),
    ];
    kernels.stepFromLeaders({
      ...heap.putAll({ points, leaderOf, parameters, frames, leaderFaces }),
      uv,
      faces,
    });
    uv.read(feet.parameters);
    faces.read(feet.faces);
  });
}
