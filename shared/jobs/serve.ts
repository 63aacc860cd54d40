import { toFailure } from '../core/errors';
import { JOBS } from '../jobs';
import type { JobRequest } from './host';
import type { Job } from './job';
import type { WorkerMessage } from './pool';

const PROGRESS_MILLISECONDS = 40;

/** The worker's side of a pool: runs one job to its end, posting what it says. */
export async function serveJob(
  { name, input }: JobRequest,
  post: (message: WorkerMessage) => void,
): Promise<void> {
  let reported = { step: '', at: 0 };
  try {
    if (!Object.hasOwn(JOBS, name)) throw new Error(`no job is called ${name}`);
    const job = JOBS[name as keyof typeof JOBS] as Job<unknown, unknown, unknown>;
    const output = await job(input, {
      progress(step, fraction) {
        if (step === reported.step && Date.now() < reported.at + PROGRESS_MILLISECONDS) return;
        reported = { step, at: Date.now() };
        post({ kind: 'progress', step, fraction });
      },
      stage: (stage) => post({ kind: 'stage', stage }),
    });
    post({ kind: 'done', output });
  } catch (error) {
    post({ kind: 'failed', failure: toFailure(error) });
  }
}
