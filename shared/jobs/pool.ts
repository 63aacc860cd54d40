import { toFailure } from '../core/errors';
import type { JobRequest, Outcome, Update } from './host';

export type WorkerMessage = Update | Outcome;

/** A thread that answers requests with a `jobServer`: a Web Worker, or one of Node's. */
export interface JobWorker {
  post: (request: JobRequest) => void;
  terminate: () => void;
}

export type StartWorker = (hear: (message: WorkerMessage) => void, die: (cause: string) => void) => JobWorker;

export interface RunningJob {
  outcome: Promise<Outcome>;
  cancel: () => void;
}

export interface Pool {
  run: (request: JobRequest, onUpdate: (update: Update) => void) => RunningJob;
}

interface Member {
  worker: JobWorker;
  hear?: (message: WorkerMessage) => void;
}

const MOST_IDLE = 3;

/** Long enough for a short job that is no longer wanted to end by itself, which saves its warmed-up worker. */
const GRACE_MILLISECONDS = 100;

/**
 * Gives each job a worker to itself, so that a job is cancelled by ending its worker. One is always kept ready,
 * and the one used last is used first.
 */
export function createPool(start: StartWorker): Pool {
  let idle: Member[] = [];

  function hire(): Member {
    const member: Member = {
      worker: start(
        (message) => member.hear?.(message),
        (cause) => {
          member.hear?.({ kind: 'failed', failure: deathOf(cause) });
          retire(member);
        },
      ),
    };
    return member;
  }

  function retire(member: Member): void {
    idle = idle.filter((other) => other !== member);
    member.hear = undefined;
    member.worker.terminate();
  }

  function release(member: Member): void {
    member.hear = undefined;
    idle.push(member);
    if (idle.length > MOST_IDLE) retire(idle[0]);
  }

  idle.push(hire());
  return {
    run(request, onUpdate) {
      const member = idle.pop() ?? hire();
      let state: 'running' | 'cancelled' | 'ended' = 'running';
      let settle: (outcome: Outcome) => void;
      const outcome = new Promise<Outcome>((resolve) => (settle = resolve));
      member.hear = (message) => {
        if (message.kind === 'progress' || message.kind === 'stage') {
          if (state === 'running') onUpdate(message);
          return;
        }
        state = 'ended';
        release(member);
        settle(message);
      };
      try {
        member.worker.post(request);
      } catch (error) {
        member.hear({ kind: 'failed', failure: toFailure(error) });
      }
      if (idle.length === 0) idle.push(hire());
      return {
        outcome,
        cancel() {
          if (state !== 'running') return;
          state = 'cancelled';
          settle({ kind: 'cancelled' });
          setTimeout(() => state === 'cancelled' && retire(member), GRACE_MILLISECONDS);
        },
      };
    },
  };
}

function deathOf(cause: string): { kind: 'internal'; message: string } {
  return {
    kind: 'internal',
    message: `The background worker stopped (${cause}), perhaps for lack of memory. Your document is unchanged.`,
  };
}

declare function setTimeout(action: () => void, milliseconds: number): unknown;
