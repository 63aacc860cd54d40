/** Why an operation failed: the user's options, a file's content, a limit, the geometry, or the disk. */
export type FailureKind = 'usage' | 'format' | 'limit' | 'geometry' | 'file';

/** An expected failure. Its message is for the user: one or two sentences with the cause and what to try. */
export class KnotworkError extends Error {
  override readonly name = 'KnotworkError';

  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message);
  }
}

/** An error as plain data, which keeps its tag across workers and IPC. `internal` marks a bug of ours. */
export interface Failure {
  kind: FailureKind | 'internal';
  message: string;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof KnotworkError) return { kind: error.kind, message: error.message };
  const cause = error instanceof Error ? error.message : String(error);
  return { kind: 'internal', message: `Knotwork hit an internal error (${cause}). Please report it.` };
}

/** Runs `work`, putting the name of the file or object that it concerns before any expected failure. */
export function concerning<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof KnotworkError)) throw error;
    throw new KnotworkError(error.kind, `${subject}: ${error.message}`);
  }
}

/** Undefined where `work` fails as expected, for a caller who has another way. The user's own mistakes still throw. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof KnotworkError && error.kind !== 'usage') return undefined;
    throw error;
  }
}

/** Told of anything that was repaired, skipped or lost, in a full sentence. */
export type Warn = (sentence: string) => void;
