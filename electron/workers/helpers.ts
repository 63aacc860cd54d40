import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { KnotworkError } from '../../shared/core/errors';
import { MOST_THREADS, setHelpers } from '../../shared/core/parallel';

/** How many threads each of so many processes should use. */
export function threadCount(processes = 1): number {
  const given = process.env.KNOTWORK_THREADS;
  if (!given) return Math.min(Math.ceil(availableParallelism() / processes), MOST_THREADS);
  if (/^[1-9]\d?$/.test(given)) return Number(given);
  throw new KnotworkError('usage', `KNOTWORK_THREADS is "${given}". Give a whole number from 1 to 99.`);
}

/**
 * Starts threads on the built `helper.ts` at `script`, and says whether there are any. Nothing waits for them: they join
 * the work when they are ready.
 */
export function startHelpers(script: string, threads = threadCount()): boolean {
  setHelpers(
    Array.from({ length: threads - 1 }, () => {
      const worker = new Worker(script);
      // What a helper does not do, its caller does.
      worker.on('error', () => {}).unref();
      return (assignment) => worker.postMessage(assignment);
    }),
  );
  return threads > 1;
}
