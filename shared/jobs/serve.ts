import { toFailure } from '../core/errors';
import { JOBS } from '../jobs';
import type { JobRequest } from './host';
import type { Job } from './job';
import type { WorkerMessage } from './pool';

const PROGRESS_MILLISECONDS = 40;

/** A worker starts its helping threads at the first of these. Opening a scan is one, so they are ready for its fit. */
const THREADED: (keyof typeof JOBS)[] = [
  'open',
  'read',
  'fit',
  'meshOfCloud',
  'solid',
  'compare',
  'register',
];

type Post = (message: WorkerMessage) => void;

/** The worker's side of a pool: a function that runs one job to its end, posting what it says. */
export function jobServer(
  startHelpers: () => Promise<void>,
): (request: JobRequest, post: Post) => Promise<void> {
  let started: Promise<void> | undefined;
  return async ({ name, input }, post) => {
    let reported = { step: '', at: 0 };
    try {
      if (!Object.hasOwn(JOBS, name)) throw new Error(`no job is called ${name}`);
      if (THREADED.some((each) => each === name)) await (started ??= startHelpers());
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
  };
}
