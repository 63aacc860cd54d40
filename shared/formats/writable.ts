import { usesOf } from '../brep/loops';
import { sew } from '../brep/sew';
import { KnotworkError, type Warn } from '../core/errors';
import { formatCount, listFirst } from '../core/words';
import type { Part } from '../document/part';
import { DisjointSets } from '../mesh/disjoint-sets';
import { quoted } from './text/errors';

/** What `pick` finds in each part, for a format that holds only `kinds`. Warns of the parts that have none. */
export function writable<T>(
  parts: Part[],
  kinds: string,
  warn: Warn,
  pick: (part: Part) => T | undefined,
): T[] {
  const picks = parts.map(pick);
  const found = picks.filter((item) => item !== undefined);
  if (found.length === 0) {
    throw new KnotworkError(
      'geometry',
      `This format holds ${kinds}, and there are none. Choose another format.`,
    );
  }
  const names = parts.filter((_, i) => picks[i] === undefined).map(({ name }) => quoted(name));
  if (names.length > 0) {
    warn(`Left out ${listFirst(names.slice(0, 3), names.length)}: this format holds only ${kinds}.`);
  }
  return found;
}

/** As `writable`, for a format in which faces can make a solid. Also warns of trimmed faces that stay apart. */
export function writableSurfaces<T>(
  parts: Part[],
  kinds: string,
  warn: Warn,
  pick: (part: Part) => T | undefined,
): T[] {
  const found = writable(parts, kinds, warn, pick);
  warnOfLooseSheets(parts, warn);
  return found;
}

export function warnOfLooseSheets(parts: Part[], warn: Warn): void {
  for (const part of parts) {
    const sheets = countLooseSheets(part);
    if (sheets < 2) continue;
    warn(
      `${quoted(part.name)} is written as ${formatCount(sheets)} separate sheets, since loose faces are not sewn along ` +
        'their trims. A fit keeps its edges in a .knot document, but not in a spline file.',
    );
  }
}

/** The open shells of a part that has trimmed faces and does not say how they meet. */
function countLooseSheets({ faces = [], body, draft, fitted }: Part): number {
  if (body || draft || fitted || faces.length < 2 || !faces.some(({ trim }) => trim)) return 0;
  const sewn = sew(faces, 0).faces;
  const sources = [...usesOf(sewn).values()].map((uses) => uses.map(({ face }) => sewn[face].source));
  const joined = new DisjointSets(faces.length);
  for (const [a, b = a] of sources) joined.union(a, b);
  return new Set(sources.flatMap(([a, b]) => (b === undefined ? joined.find(a) : []))).size;
}
