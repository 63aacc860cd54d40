import { signal } from '@preact/signals';
import { KnotworkError } from '../../shared/core/errors';
import type { JOBS } from '../../shared/jobs';
import type { Task } from '../../shared/jobs/host';
import type { JobContext } from '../../shared/jobs/job';
import { host } from '../host/host';

type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type OutputOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
type StageOf<Name extends JobName> =
  Parameters<(typeof JOBS)[Name]> extends [unknown, JobContext<infer Stage>] ? Stage : never;

export interface RunOptions<Stage> {
  /** Shown in the status bar, with progress and Cancel. A job with none runs unseen. */
  title?: string;
  /** Jobs of one lane replace each other: only the latest counts. */
  lane?: string;
  /** Waits for the lane's running job, in place of cancelling it, so that results keep coming during a drag. */
  patient?: boolean;
  onStage?: (stage: Stage) => void;
}

interface Activity {
  id: number;
  title?: string;
  lane?: string;
  step: string;
  fraction: number;
}

/** The jobs under way. */
export const activities = signal<readonly Activity[]>([]);

/** For each lane, the patient job that waits for its turn: told whether to start or to give up. */
const waiting = new Map<string, (start: boolean) => void>();
let lastId = 0;

/** Runs a job in a worker. Resolves to undefined if it was cancelled or replaced, and rejects if it failed. */
export function runJob<Name extends JobName>(
  name: Name,
  input: InputOf<Name>,
  options: RunOptions<StageOf<Name>> = {},
): Promise<OutputOf<Name> | undefined> {
  return runTask({ name, input }, options);
}

export function runTask<Output, Stage>(task: Task, options: RunOptions<Stage>): Promise<Output | undefined> {
  const { lane, patient } = options;
  if (lane === undefined) return start(task, options);
  if (!patient) cancelLane(lane);
  if (!activities.peek().some((activity) => activity.lane === lane)) return start(task, options);
  waiting.get(lane)?.(false);
  return new Promise((resolve) => {
    waiting.set(lane, (go) => {
      waiting.delete(lane);
      resolve(go ? start(task, options) : undefined);
    });
  });
}

/** Whether any work shows in the status bar. */
export const isBusy = (): boolean => activities.peek().some(({ title }) => title !== undefined);

export function cancelLane(lane: string): void {
  waiting.get(lane)?.(false);
  cancelJobs((activity) => activity.lane === lane);
}

export function cancelJobs(matches: (activity: Activity) => boolean): void {
  const cancelled = activities.peek().filter(matches);
  if (cancelled.length > 0) activities.value = activities.peek().filter((activity) => !matches(activity));
  for (const { id, lane } of cancelled) {
    host.cancel(id);
    if (lane !== undefined) waiting.get(lane)?.(false);
  }
}

/** Unlike a timer, a message is not held back in a window that is hidden. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

async function start<Output, Stage>(task: Task, options: RunOptions<Stage>): Promise<Output | undefined> {
  const { title, lane, onStage } = options;
  const id = ++lastId;
  // The page decides what is stale: a result may already be on its way when its job is cancelled.
  const wanted = (): boolean => activities.peek().some((activity) => activity.id === id);
  activities.value = [...activities.peek(), { id, title, lane, step: '', fraction: 0 }];
  // The page first shows the change that led to the job. Sending may take long, and the worker competes for the cores.
  await nextTask();
  if (!wanted()) return undefined;

  const outcome = await host.run(id, task, (update) => {
    if (!wanted()) return;
    if (update.kind === 'stage') return onStage?.(update.stage as Stage);
    const { step, fraction } = update;
    activities.value = activities.peek().map((old) => (old.id === id ? { ...old, step, fraction } : old));
  });
  // To receive a large result is work enough for one task, and to show it for another.
  await nextTask();
  if (!wanted()) return undefined;
  activities.value = activities.peek().filter((activity) => activity.id !== id);
  if (lane !== undefined) waiting.get(lane)?.(true);

  if (outcome.kind === 'cancelled') return undefined;
  if (outcome.kind === 'done') return outcome.output as Output;
  const { kind, message } = outcome.failure;
  // A bug has been put into words already, and must not be wrapped a second time.
  throw new KnotworkError(kind === 'internal' ? 'geometry' : kind, message);
}
