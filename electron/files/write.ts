import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { KnotworkError } from '../../shared/core/errors';
import { onFile } from './system-errors';

/**
 * Writes each file whole or not at all, and never over one of `inputs`. All are first written beside their places
 * and flushed, and only then renamed, so a full disk changes none of them and a kill leaves each old or new.
 */
export function writeFiles(files: { path: string; chunks: Uint8Array[] }[], inputs: string[] = []): void {
  const places = files.map(({ path }) => onFile(path, () => placeFor(path, inputs)));
  const drafts = new Map<number, string>();
  try {
    files.forEach(({ path, chunks }, i) =>
      onFile(path, () => {
        const draft = join(
          dirname(places[i].target),
          `.knotwork-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
        );
        const descriptor = fs.openSync(draft, 'wx', places[i].mode);
        drafts.set(i, draft);
        fill(descriptor, chunks, places[i].mode);
      }),
    );
    for (const [i, draft] of drafts) {
      onFile(files[i].path, () => fs.renameSync(draft, places[i].target));
      drafts.delete(i);
    }
  } finally {
    for (const draft of drafts.values()) attempt(() => fs.unlinkSync(draft));
  }
}

/** The file that a path leads to, through any links, and its permissions if it exists. */
function placeFor(path: string, inputs: string[]): { target: string; mode?: number } {
  const old = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!old) return { target: path };
  if (!old.isFile()) throw new KnotworkError('file', 'This is a folder or a device. Choose another name.');
  const target = fs.realpathSync.native(path);
  const isTarget = (input: string): boolean => {
    const stats = fs.statSync(input, { bigint: true, throwIfNoEntry: false });
    // Some network drives give every file the number 0.
    if (stats?.ino === 0n) return fs.realpathSync.native(input) === target;
    return stats?.ino === old.ino && stats.dev === old.dev;
  };
  if (inputs.some(isTarget)) throw new KnotworkError('file', 'This is an input file. Choose another name.');
  // A rename would replace a file that is protected against writing.
  fs.accessSync(target, fs.constants.W_OK);
  return { target, mode: Number(old.mode) & 0o777 };
}

function fill(descriptor: number, chunks: Uint8Array[], mode?: number): void {
  try {
    // On a disk that is filling up, a write succeeds with fewer bytes than it was given.
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length;) at += fs.writeSync(descriptor, chunk, at);
    }
    if (mode !== undefined) attempt(() => fs.fchmodSync(descriptor, mode));
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function attempt(work: () => void): void {
  try {
    work();
  } catch {
    // Not every disk keeps permissions, and a failure to tidy up must not hide the failure that caused it.
  }
}
