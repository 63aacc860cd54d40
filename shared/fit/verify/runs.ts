// A deviation is measured in runs of vertices, which threads share out.
import { sum, summarizeDeviation } from '../../core/statistics';
import type { Deviation } from '../result';

/** Of some consecutive vertices. */
export type Run = Omit<Deviation, 'summary'>;

/** The vertices in a run. */
export const RUN = 16_384;

export const runCount = (positions: Float64Array): number => Math.ceil(positions.length / 3 / RUN);

export const pointsOfRun = (positions: Float64Array, run: number): Float64Array =>
  positions.subarray(3 * RUN * run, 3 * RUN * (run + 1));

export const emptyRun = (count: number): Run => ({
  distances: new Float64Array(count),
  parameters: new Float64Array(2 * count),
  faces: new Uint16Array(count),
});

export const withSummary = (all: Run): Deviation => ({ ...all, summary: summarizeDeviation(all.distances) });

export function joinRuns(runs: Run[]): Run {
  const all = emptyRun(sum(runs.map(({ distances }) => distances.length)));
  runs.forEach(({ distances, parameters, faces }, k) => {
    all.distances.set(distances, RUN * k);
    all.parameters.set(parameters, 2 * RUN * k);
    all.faces.set(faces, RUN * k);
  });
  return all;
}
