// A deviation is measured in runs of vertices, which threads share out.
import { joinFields } from '../../core/growth';
import { summarizeDeviation } from '../../core/statistics';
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

export const joinRuns = (runs: Run[]): Run => joinFields(runs.length > 0 ? runs : [emptyRun(0)]);
