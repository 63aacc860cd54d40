// Most vertices of a dense scan need no search for a start. One in each cube of space leads, and the rest step from its foot.
import { BATCH, inBatches, withKernels } from '../../core/kernels';
import { sharedArray } from '../../core/parallel';
import { cross, dot, length, pointAt, scale } from '../../core/vector';
import { surfaceDomain, surfaceEvaluator, type Face } from '../../spline/surface';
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
  const leaderOf = sharedArray(Uint32Array, positions.length / 3);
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
  const evaluators = faces.map(({ surface }) => surfaceEvaluator(surface, 1));
  const steepest = faces.map(({ surface }) =>
    surfaceDomain(surface).map(([start, end]) => (STEEPEST * (end - start)) / side),
  );
  const frames = new Float64Array(9 * feet.faces.length);
  feet.faces.forEach((face, k) => {
    const partials = evaluators[face](feet.parameters[2 * k], feet.parameters[2 * k + 1]);
    const area = cross(pointAt(partials, 1), pointAt(partials, 2));
    const ofU = scale(cross(pointAt(partials, 2), area), 1 / dot(area, area));
    const ofV = scale(cross(area, pointAt(partials, 1)), 1 / dot(area, area));
    if (!(length(ofU) < steepest[face][0] && length(ofV) < steepest[face][1])) return;
    for (let c = 0; c < 3; c++) {
      frames[9 * k + c] = partials[c];
      frames[9 * k + 3 + c] = ofU[c];
      frames[9 * k + 6 + c] = ofV[c];
    }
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
