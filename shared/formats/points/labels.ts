import { isAbsent, type TableLayout } from './layout';
import { Rows } from './rows';

/** With no digits: "P12" and "BM1" name points. */
const WORD = /^\p{L}[\p{L}_ -]*[:=]?$/u;

/** More labels than this are the names of the points. */
const MOST_LABELS = 16;

/**
 * A test for the few lines that start with a word where the points have a number or another word, such as "origin 0 0 0"
 * among plain points, or the colour "d 1 0 0" among lines of "p x y z".
 */
export function strayLabelTest(
  bytes: Uint8Array,
  layout: TableLayout,
  columns: number[],
): (row: Rows) => boolean {
  const isWord = (text: string): boolean => WORD.test(text) && !isAbsent(text);
  if (layout.numeric.includes(0)) {
    // A column that a header names may hold anything; a coordinate may not.
    if (layout.names && !columns.includes(0)) return () => false;
    return (row) =>
      Number.isNaN(row.number(0)) &&
      isWord(row.text(0)) &&
      row.count > (columns.includes(0) ? layout.width : 1) &&
      !Number.isNaN(row.number(row.count - 1));
  }
  const usual = layout.names ? undefined : usualLabel(bytes, layout);
  return (row) => usual !== undefined && row.text(0) !== usual && isWord(row.text(0));
}

/** The first field of all rows but a few. */
function usualLabel(bytes: Uint8Array, { dialect, firstLine }: TableLayout): string | undefined {
  const counts = new Map<string, number>();
  let total = 0;
  for (const rows = new Rows(bytes, dialect); counts.size <= MOST_LABELS && rows.next();) {
    if (rows.line < firstLine || rows.count === 0) continue;
    const label = rows.text(0);
    counts.set(label, (counts.get(label) ?? 0) + 1);
    total++;
  }
  const few = Math.min(total / 4, Math.max(10, total / 100));
  return counts.size > MOST_LABELS ? undefined : [...counts].find(([, count]) => total - count <= few)?.[0];
}
