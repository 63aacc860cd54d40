import { KnotworkError, type Warn } from '../../core/errors';
import { quoted } from '../text/errors';
import { axisColumns, normalColumns, plainName } from './axes';
import type { TableLayout } from './layout';
import { Rows } from './rows';

const INDEX_NAME =
  /^(?:i|n|no|nr|num|number|idx|index|id|unnamed 0|(?:point|pt|node|vertex) ?(?:id|no|number)?)$/;

/** The columns of x, y and perhaps z, counted from 0. Warns wherever it had to guess. */
export function guessColumns(bytes: Uint8Array, layout: TableLayout, warn: Warn): number[] {
  const { names, numeric, width } = layout;
  const label = (column: number): string => (names?.[column] ? quoted(names[column]) : `${column + 1}`);
  const listed = (columns: number[]): string =>
    `${columns.length > 1 ? 'columns' : 'column'} ${columns.map(label).join(', ')}`;
  const counts = (): boolean => countsRows(bytes, layout);
  const indexName = names?.[numeric[0]];
  const namedIndex =
    indexName !== undefined && (/^#?$/.test(indexName) || INDEX_NAME.test(plainName(indexName)));

  const named = names && axisColumns(names);
  if (named) {
    // R writes no name above its row names.
    const shift = names.length === width - 1 && (numeric[0] > 0 || counts()) ? 1 : 0;
    if (names.length + shift < width && numeric.at(-1) === width - 1 && width >= 2 * names.length) {
      throw new KnotworkError(
        'format',
        `The header names ${names.length} columns, but the rows have ${width}. If commas mark the decimals, separate the columns with semicolons.`,
      );
    }
    const columns = named.map((column) => column + shift);
    const others = numeric
      .slice(namedIndex ? 1 : 0)
      .filter((column) => column >= shift && !columns.includes(column));
    if (columns.length === 2 && others.length > 0) {
      warn(`No column is named z, so the points are flat. Left out ${listed(others)}.`);
    }
    return columns;
  }

  const indexed = namedIndex ? numeric.length > 2 : numeric.length > 3 && counts();
  const columns = numeric.slice(indexed ? 1 : 0).slice(0, 3);
  const normals = guessNormals(bytes, layout, columns) ?? [];
  if (numeric.length > columns.length + normals.length + (namedIndex ? 1 : 0)) {
    warn(`Read ${listed(columns)} as x, y and z. Choose the columns if that is wrong.`);
  } else if (columns.length === 2 && width > 2) {
    warn(
      `The points are flat: only ${listed(columns)} hold plain numbers. Check the separators if that is wrong.`,
    );
  } else if (!names && numeric.length === 3 && countsRows(bytes, layout, 10)) {
    warn('Column 1 counts the rows, but was read as x. Choose the columns if it is an index.');
  }
  return columns;
}

/** The columns of a normal: those that are named so, or else three after the position that hold unit vectors. */
export function guessNormals(
  bytes: Uint8Array,
  layout: TableLayout,
  position: number[],
): number[] | undefined {
  const { names, numeric, dialect, firstLine } = layout;
  if (position.length < 3) return undefined;
  const named = names && normalColumns(names);
  if (named) return names.length === layout.width ? named : undefined;
  const later = numeric.filter((column) => column > Math.max(...position));
  return later
    .slice(2)
    .map((_, i) => later.slice(i, i + 3))
    .find((columns) => {
      const sizes: number[] = [];
      for (const rows = new Rows(bytes, dialect); sizes.length < 200 && rows.next();) {
        const size = Math.hypot(...columns.map((column) => rows.number(column)));
        if (rows.line >= firstLine && size > 0) sizes.push(size);
      }
      // The margin lets through normals of two decimals.
      return sizes.filter((size) => Math.abs(size - 1) < 0.02).length > 0.95 * sizes.length;
    });
}

/** The columns that the user chose, by name or by number from 1. */
export function findColumns(wanted: string[], { names = [], width }: TableLayout): number[] {
  const columns = wanted.map((given) => {
    const name = given.normalize('NFKC').trim();
    const column = /^\d+$/.test(name)
      ? Number(name) - 1
      : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
    if (column >= 0 && column < Math.max(width, names.length)) return column;
    const choice = names.length > 0 ? `${names.map(quoted).join(', ')}, or ` : '';
    throw new KnotworkError(
      'format',
      `There is no column ${quoted(given)}. Choose from ${choice}1 to ${width}.`,
    );
  });
  if (columns.length < 2 || columns.length > 3 || new Set(columns).size < columns.length) {
    throw new KnotworkError('usage', 'Choose two or three different columns.');
  }
  return columns;
}

/** Whether the first column of numbers rises by one from each row to the next, over `least` rows or more. */
function countsRows(bytes: Uint8Array, { dialect, firstLine, numeric }: TableLayout, least = 2): boolean {
  const rows = new Rows(bytes, dialect);
  let count = 0;
  for (let previous = NaN; rows.next();) {
    const value = rows.number(numeric[0]);
    if (rows.line < firstLine || Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || (count++ > 0 && value !== previous + 1)) return false;
    previous = value;
  }
  return count >= least;
}
