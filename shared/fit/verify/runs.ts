// A deviation is measured in runs of vertices, which threads share out.
import { sharedArray } from '../../core/parallel';
import { summarizeDeviation } from '../../core/statistics';
import type { Deviation } from '../result';

/** Of some consecutive vertices. */
export type Run = Omit<Deviation, 'summary'>;

/** The vertices in a run. */
export const RUN = 16_384;

export const runCount = (positions: Float64Array): number => Math.ceil(positions.length / 3 / RUN);

export const pointsOfRun = (positions: Float64Array, run: number): Float64Array =>
  positions.subarray(3 * RUN * run, 3 * RUN * (run + 1));

/** Room for all the vertices, in which any thread can store its runs. */
export const sharedRun = (positions: Float64Array): Run => ({
  distances: sharedArray(Float64Array, positions.length / 3),
  parameters: sharedArray(Float64Array, (2 * positions.length) / 3),
  faces: sharedArray(Uint16Array, positions.length / 3),
});

export function storeRun(all: Run, run: number, { distances, parameters, faces }: Run): void {
  all.distances.set(distances, RUN * run);
  all.parameters.set(parameters, 2 * RUN * run);
  all.faces.set(faces, RUN * run);
}

export const withSummary = (all: Run): Deviation => ({ ...all, summary: summarizeDeviation(all.distances) });
