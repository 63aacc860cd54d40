import { oneOf } from '../core/checks';
import { KnotworkError, type Warn } from '../core/errors';
import { trimmed, withRoom } from '../core/growth';
import { checkLimit, isUsablePoint } from '../core/limits';
import { plural } from '../core/words';
import { normalizeAll } from '../mesh/mesh';
import {
  TABLE_KINDS,
  type Contents,
  type Format,
  type PointList,
  type ReadOptions,
  type SourceFile,
  type TableKind,
} from './format';
import { joinAerofoilSides } from './points/aerofoil';
import { findColumns, guessColumns, guessNormals } from './points/columns';
import { judgeMatrix, readHeights, type Matrix } from './points/heights';
import { strayLabelTest } from './points/labels';
import { isAbsent, isTable, layoutOf, type TableLayout } from './points/layout';
import { AMBIGUOUS, MOST_FIELDS, Rows, tableBytes } from './points/rows';
import { isBinary } from './text/decode';
import { lineError, listLines, quoted } from './text/errors';

export const points: Format = {
  id: 'points',
  label: 'Point list or table of heights',
  extensions: ['xyz', 'csv', 'dat', 'txt', 'tsv', 'pts', 'asc', 'pwn', 'xyzn'],
  read,
};

/** Enough of a file for the first rows of even a wide table. */
const START_BYTES = 1 << 20;

/** For a file that nothing else claims. */
export function looksLikeTable(file: Uint8Array): boolean {
  return !isBinary(file) && isTable(tableBytes(file.subarray(0, START_BYTES)));
}

/** The start of a table, for choosing how to read it. */
export interface PointPreview {
  /** Each column's name, or "" where the file gives none. */
  names: string[];
  /** The first rows of data, as written. */
  rows: string[][];
  /** The columns that are read as x, y and perhaps z unless others are chosen, counted from 0. */
  columns: number[];
  /** Why those columns may be the wrong ones. Empty when there is no doubt. */
  doubts: string[];
  /** How it is read unless the user chooses. */
  table: TableKind;
}

export function previewPoints(file: Uint8Array, rowCount = 8): PointPreview {
  const { bytes, layout, matrix } = tableOf(file);
  const table = matrix.verdict === 'heights' ? 'heights' : 'points';
  const doubts: string[] = [];
  const columns =
    table === 'heights'
      ? layout.numeric.slice(0, 3)
      : guessColumns(bytes, layout, (sentence) => doubts.push(sentence));
  if (matrix.verdict === 'either' && !guessNormals(bytes, layout, columns)) doubts.push(MAY_BE_HEIGHTS);
  const names = Array.from({ length: layout.width }, (_, column) => layout.names?.[column] ?? '');
  const rows: string[][] = [];
  for (const cursor = new Rows(bytes, layout.dialect); rows.length < rowCount && cursor.next();) {
    if (cursor.line >= layout.firstLine && cursor.count > 0) rows.push(names.map((_, i) => cursor.text(i)));
  }
  return { names, rows, columns, doubts, table };
}

const MAY_BE_HEIGHTS = 'This table was read as a point in each row, but it could be a grid of heights.';

function tableOf(file: Uint8Array): { bytes: Uint8Array; layout: TableLayout; matrix: Matrix } {
  if (isBinary(file)) {
    throw new KnotworkError('format', 'This is not a text file. Save the points as CSV or plain text.');
  }
  const bytes = tableBytes(file);
  const layout = layoutOf(bytes);
  return { bytes, layout, matrix: judgeMatrix(bytes, layout) };
}

function read(file: SourceFile, warn: Warn, options: ReadOptions): Contents {
  const { bytes, layout, matrix } = tableOf(file.bytes);
  if (options.table === 'heights' && options.columns)
    throw new KnotworkError('usage', 'A table of heights has no columns to choose: every cell is a point.');
  const chosen = options.table ? oneOf('table', options.table, TABLE_KINDS) : options.columns && 'points';
  if ((chosen ?? matrix.verdict) === 'heights')
    return { kind: 'points', ...readHeights(bytes, layout.dialect, matrix, warn) };
  if (layout.width === MOST_FIELDS) {
    throw new KnotworkError(
      'format',
      'Its lines are too long for a point list, which has one point on each.',
    );
  }
  const columns = options.columns ? findColumns(options.columns, layout) : guessColumns(bytes, layout, warn);
  const normals =
    guessNormals(bytes, layout, columns) ??
    (/\.(?:pwn|xyzn)$/i.test(file.name) && layout.width === 6 ? [3, 4, 5] : undefined);
  if (!chosen && matrix.verdict === 'either' && !normals)
    warn(`${MAY_BE_HEIGHTS} To read it so, use --table heights.`);
  const list = readRows(bytes, layout, columns, normals, warn);
  return { kind: 'points', ...(layout.width === 2 ? { points: joinAerofoilSides(list.points) } : list) };
}

/** Every row becomes a point, a warning or an error. */
function readRows(
  bytes: Uint8Array,
  layout: TableLayout,
  columns: number[],
  normalColumns: number[] | undefined,
  warn: Warn,
): PointList {
  const rows = new Rows(bytes, layout.dialect);
  const hasStrayLabel = strayLabelTest(bytes, layout, columns);
  const gaps = new LineTally();
  const remarks = new LineTally();
  const labelled = new LineTally();
  let list = new Float64Array(3 * 1024);
  let normals = new Float64Array(0);
  let length = 0;
  while (rows.next()) {
    if (rows.line < layout.firstLine || rows.count === 0) continue;
    const x = rows.number(columns[0]);
    const y = rows.number(columns[1]);
    const z = columns.length > 2 ? rows.number(columns[2]) : 0;
    if (hasStrayLabel(rows)) labelled.add(rows.line);
    else if (isUsablePoint(x, y, z)) {
      if (rows.count !== layout.width) checkAlignment(rows, layout);
      if (length === list.length) {
        checkLimit('points', length / 3);
        list = withRoom(list, length + 3);
      }
      if (normalColumns) {
        normals = withRoom(normals, list.length);
        for (let c = 0; c < 3; c++) normals[length + c] = rows.number(normalColumns[c]);
      }
      list[length++] = x;
      list[length++] = y;
      list[length++] = z;
    } else if (isRemark(rows, columns)) remarks.add(rows.line);
    else {
      for (const column of columns) checkField(rows, column);
      gaps.add(rows.line);
    }
  }
  checkLimit('points', length / 3);
  if (length === 0) {
    const empty = columns.find((column) => !layout.numeric.includes(column)) ?? columns[0];
    throw new KnotworkError('format', `Column ${empty + 1} holds no usable numbers. Choose other columns.`);
  }
  if (gaps.count > 0)
    warn(`Left out ${plural(gaps.count, 'row')} with a missing coordinate (${gaps.where()}).`);
  if (remarks.count > 0) warn(`Left out ${plural(remarks.count, 'line')} of text (${remarks.where()}).`);
  if (labelled.count > 0)
    warn(
      `Left out ${plural(labelled.count, 'line')} with a label that the points do not have (${labelled.where()}).`,
    );
  return {
    points: trimmed(list, length),
    ...(normalColumns && { normals: normalizeAll(trimmed(normals, length)) }),
  };
}

/** A line of words among the data or below them: a repeated header, the name of a section, a total. */
function isRemark(rows: Rows, columns: number[]): boolean {
  const numbers = columns.filter((column) => !Number.isNaN(rows.number(column))).length;
  if (/^\p{L}/u.test(rows.text(0)) && !isAbsent(rows.text(0)) && rows.count <= Math.max(...columns))
    return true;
  return (
    numbers === 0 &&
    columns.some((column) => /\p{L}/u.test(rows.text(column)) && !isAbsent(rows.text(column)))
  );
}

function checkField(rows: Rows, column: number): void {
  const text = rows.text(column);
  if (!Number.isNaN(rows.number(column)) || isAbsent(text)) return;
  throw lineError(
    rows.line,
    AMBIGUOUS.test(text)
      ? `The mark in ${quoted(text)} could stand for decimals or thousands. Save the numbers without thousands marks.`
      : `${quoted(text)} in column ${column + 1} is not a number. Correct it, or remove the row.`,
  );
}

/** A row with a number too many, or between blanks one too few, may have its values in the wrong columns. */
function checkAlignment(rows: Rows, { width, names, numeric, dialect }: TableLayout): void {
  const room = Math.max(width, names?.length ?? 0);
  const tooMany = rows.count > room && !Number.isNaN(rows.number(room));
  const tooFew = dialect.separator === ' ' && numeric.some((column) => column >= rows.count);
  if (!tooMany && !tooFew) return;
  throw lineError(
    rows.line,
    `This row has ${rows.count} values where the others have ${width}. Look for a stray separator or a missing value.`,
  );
}

/** Counts lines, and remembers the first few for a message. */
class LineTally {
  count = 0;
  private readonly first: number[] = [];

  add(line: number): void {
    if (this.count++ < 5) this.first.push(line);
  }

  where(): string {
    return listLines(this.first, this.count);
  }
}
