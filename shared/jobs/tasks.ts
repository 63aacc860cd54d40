import { toFailure } from '../core/errors';
import type { OutputFile, SourceFile } from '../formats/format';
import type { Reading } from './files';
import type { FileHandle, Host, Outcome, Task, Update } from './host';
import type { Pool } from './pool';

/** A host's access to the files behind its handles. */
export interface Storage {
  read: (file: FileHandle) => Promise<SourceFile>;
  /** Those of the files that `source` refers to that can be had, by the paths written in it. */
  readLinked: (source: FileHandle, paths: string[]) => Promise<Map<string, Uint8Array>>;
  /** Writes the first file to the target, and its companions beside it. */
  write: (target: FileHandle, files: OutputFile[], spare: FileHandle[]) => Promise<void>;
}

/** The part of a host that runs tasks: read the source, run the job, write the target. */
export function createTaskRunner(pool: Pool, storage: Storage): Pick<Host<never>, 'run' | 'cancel'> {
  const cancellers = new Map<number, () => void>();

  async function perform(id: number, task: Task, onUpdate: (update: Update) => void): Promise<Outcome> {
    const { name, input, source, target, spare = [] } = task;
    const work = async (additions?: object): Promise<Outcome> => {
      if (!cancellers.has(id)) return { kind: 'cancelled' };
      const job = pool.run(
        { name, input: additions ? { ...(input as object), ...additions } : input },
        onUpdate,
      );
      cancellers.set(id, job.cancel);
      return job.outcome;
    };

    // A pool may hand the bytes over to its worker, so they are read afresh for each job.
    const outcome = await work(source && { file: await storage.read(source) });
    if (outcome.kind !== 'done') return outcome;
    if (target) {
      if (!cancellers.has(id)) return { kind: 'cancelled' };
      const { files, ...output } = outcome.output as { files: OutputFile[] };
      await storage.write(target, files, spare);
      return { kind: 'done', output };
    }
    // A worker cannot wait for files, so a reading that lacked some is done again with them at hand.
    const missing = (source && (outcome.output as Partial<Reading>).missing) ?? [];
    if (!source || missing.length === 0) return outcome;
    const linked = await storage.readLinked(source, missing);
    // One that could not go on is repeated even with none, and then says what it lacks.
    if (linked.size === 0 && (outcome.output as Partial<Reading>).opened) return outcome;
    return work({ file: await storage.read(source), linked });
  }

  return {
    async run(id, task, onUpdate) {
      cancellers.set(id, () => {});
      try {
        return await perform(id, task, onUpdate);
      } catch (error) {
        return { kind: 'failed', failure: toFailure(error) };
      } finally {
        cancellers.delete(id);
      }
    },
    cancel(id) {
      cancellers.get(id)?.();
      cancellers.delete(id);
    },
  };
}
