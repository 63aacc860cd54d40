// Files inside gzip, ZIP and tar.
import { KnotworkError, type Warn } from '../core/errors';
import { listFirst } from '../core/words';
import type { ReadOptions, SourceFile } from './format';
import { gunzip, isGzip, type Allowance } from './packed/deflate';
import { isTar, listTar } from './packed/tar';
import { isZip, listZip } from './packed/zip';
import { quoted } from './text/errors';

export const ARCHIVE_EXTENSIONS = ['zip', 'gz', 'tar', 'tgz'];

export const isArchive = (bytes: Uint8Array): boolean => isZip(bytes) || isGzip(bytes) || isTar(bytes);

/** What systems add to an archive, and the notes that come with a model. */
const CLUTTER = /(?:^|\/)(?:__MACOSX\/|\.[^./]|(?:readme|licen[cs]e)[^/]*\.txt$)/i;

/**
 * The file in an archive and the way to those beside it that it refers to. Of several, it is the largest of the highest
 * `rankOf` their names; a rank of zero is for a name that says nothing.
 */
export function openArchive(
  { name, bytes }: SourceFile,
  rankOf: (name: string) => number,
  allow: Allowance,
  warn: Warn,
): { file: SourceFile; linked?: ReadOptions['linked']; warnOfRest?: () => void } {
  if (isGzip(bytes)) return { file: { name: name.replace(/\.gz$/i, ''), bytes: gunzip(bytes, allow) } };

  const entries = (isZip(bytes) ? listZip(bytes) : listTar(bytes)).filter(({ path }) => !CLUTTER.test(path));
  const [chosen, ...others] = entries
    .filter(({ path }) => rankOf(path) > 0 || entries.length === 1)
    .toSorted((a, b) => rankOf(b.path) - rankOf(a.path) || b.size - a.size);
  if (!chosen) throw new KnotworkError('format', 'This archive holds no file of a kind that Knotwork opens.');

  const folders = chosen.path.split('/');
  const file = { name: folders.pop()!, bytes: chosen.unpack(allow) };
  const unused = new Set(others);
  return {
    file,
    linked(reference) {
      const wanted = resolved(folders, reference);
      const entry = entries.find(({ path }) => path === wanted);
      if (entry) unused.delete(entry);
      return entry?.unpack(allow);
    },
    warnOfRest() {
      const names = [...unused].slice(0, 3).map(({ path }) => quoted(path));
      if (unused.size > 0)
        warn(
          `Read ${quoted(chosen.path)}, and left out ${listFirst(names, unused.size)}. Unpack the archive to open those.`,
        );
    },
  };
}

function resolved(folders: string[], reference: string): string {
  const steps = [...folders];
  for (const step of reference.split(/[/\\]/)) {
    if (step === '..') steps.pop();
    else if (step !== '.') steps.push(step);
  }
  return steps.join('/');
}
