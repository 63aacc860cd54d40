import { KnotworkError } from '../../core/errors';
import { isMissingValue, parseDecimal } from '../text/numbers';
import { axisColumns } from './axes';
import { AMBIGUOUS, Rows, SEPARATORS, type Dialect } from './rows';

/** How a table is laid out, as judged from its first lines. */
export interface TableLayout {
  dialect: Dialect;
  /** The line of the first row of data. */
  firstLine: number;
  /** How many fields a row has, up to `MOST_FIELDS`. */
  width: number;
  /** The columns that hold numbers. */
  numeric: number[];
  /** The name of each column, if there is a header. */
  names?: string[];
}

interface Line {
  number: number;
  text: string;
  fields: string[];
  /** For each field, whether it is a number. */
  numeric: boolean[];
}

/** The sample ends after this many lines with numbers in them, or that many lines of any kind. */
const SAMPLE_ROWS = 200;
const SAMPLE_LINES = 2000;

const MOST_TITLES = 30;

const numbersIn = (line: Line): number => line.numeric.filter(Boolean).length;

export function layoutOf(bytes: Uint8Array): TableLayout {
  const readings = SEPARATORS.map((separator) => readingWith(bytes, separator));
  const { dialect, lines, rows } = readings.reduce((best, next) => (next.score > best.score ? next : best));
  if (rows.length === 0) {
    const cause = lines.length === 0 ? 'The file is empty' : 'No line holds two or three numbers';
    throw new KnotworkError('format', `${cause}. A point list has x, y and perhaps z on each line.`);
  }
  const width = rows[0].fields.length;
  const numeric = [...Array(width).keys()].filter(
    (column) => 2 * rows.filter((row) => row.numeric[column]).length >= rows.length,
  );

  // The data start at the first faultless row, or at odd rows just above it, which must not pass for titles.
  const faultless = rows.find((row) => numeric.every((column) => row.numeric[column])) ?? rows[0];
  let first = lines.indexOf(faultless);
  for (
    let i = first - 1;
    i >= 0 && (lines[i].fields.length === 0 || isOddRow(lines[i], width, numeric, dialect));
    i--
  ) {
    if (lines[i].fields.length > 0) first = i;
  }
  // pandas numbers the columns that have no names, and leaves the corner above its index empty.
  if (lines[first].fields.every((field, i) => field === (i > 0 ? String(i - 1) : '')) && lines[first + 1]) {
    return { dialect, firstLine: lines[first + 1].number, width, numeric, names: lines[first].fields };
  }
  const names = headerAmong(lines.slice(0, first), width, dialect);
  return { dialect, firstLine: lines[first].number, width, numeric, names };
}

/** Whether a file of no known name is a table: after a few titles, nearly every line of its start is a row. */
export function isTable(bytes: Uint8Array): boolean {
  return SEPARATORS.some((separator) => {
    const { lines, rows } = readingWith(bytes, separator);
    const filled = lines.filter(({ fields }) => fields.length > 0);
    const titles = filled.slice(0, filled.indexOf(rows[0]));
    // Brackets that open above the rows belong to some other format, in which the rows are one block of many.
    const isNested = titles.some(({ text }) => /^<|[{[]$/.test(text));
    return (
      rows.length >= 3 &&
      !isNested &&
      titles.length <= MOST_TITLES &&
      rows.length >= 0.8 * (filled.length - titles.length)
    );
  });
}

/** Whether a field says that there is no value, as programs and spreadsheets do. */
export function isAbsent(field: string): boolean {
  return /^(?:|-+|n\/?a|null|none|#[\w/]+[!?]?)$/i.test(field) || isMissingValue(field);
}

interface Reading {
  dialect: Dialect;
  lines: Line[];
  /** The lines of the commonest width that hold a point. */
  rows: Line[];
  /** The number of rows, each counted by the share of its fields that are numbers. */
  score: number;
}

function readingWith(bytes: Uint8Array, separator: Dialect['separator']): Reading {
  let dialect: Dialect = { separator, decimal: '.' };
  let lines = sample(bytes, dialect);
  if (hasDecimalCommas(lines)) lines = sample(bytes, (dialect = { separator, decimal: ',' }));

  const byWidth = new Map<number, Line[]>();
  for (const line of lines.filter((candidate) => numbersIn(candidate) >= 2)) {
    byWidth.set(line.fields.length, [...(byWidth.get(line.fields.length) ?? []), line]);
  }
  const rows = [...byWidth.values()].reduce((most, next) => (next.length > most.length ? next : most), []);
  const score = rows.reduce((sum, row) => sum + numbersIn(row) / row.fields.filter(Boolean).length, 0);
  return { dialect, lines, rows, score };
}

function sample(bytes: Uint8Array, dialect: Dialect): Line[] {
  const rows = new Rows(bytes, dialect);
  const lines: Line[] = [];
  for (let found = 0; found < SAMPLE_ROWS && lines.length < SAMPLE_LINES && rows.next();) {
    const text = rows.wholeLine();
    const fields = Array.from({ length: rows.count }, (_, column) => rows.text(column));
    const numeric = fields.map((_, column) => !Number.isNaN(rows.number(column)));
    lines.push({ number: rows.line, text, fields, numeric });
    if (fields.length > 0 && /\d/.test(text)) found++;
  }
  return lines;
}

/** By a vote of the numbers whose mark cannot stand for thousands or, if there are none, of all. */
function hasDecimalCommas(lines: Line[]): boolean {
  const marked = lines
    .flatMap(({ fields }) => fields)
    .filter((field) => /^[-+−]?\d*[.,]\d+(?:e.*)?$/i.test(field));
  const sure = marked.filter((field) => !AMBIGUOUS.test(field));
  const voters = sure.length > 0 ? sure : marked;
  return 2 * voters.filter((field) => field.includes(',')).length > voters.length;
}

function isOddRow(line: Line, width: number, columns: number[], { separator }: Dialect): boolean {
  const { text, fields, numeric } = line;
  if (columns.every((column) => numeric[column])) return true;
  const words = text.split(/[\s,;|]+/);
  if (words.length > 1 && words.every((word) => !Number.isNaN(parseDecimal(word)))) return true;
  if (numbersIn(line) === 0 || fields.length === 1) return false;
  if (fields.every((field, column) => numeric[column] || isAbsent(field))) return true;
  // Between blanks, one number among words is a title such as "NACA 2412".
  return fields.length === width && (separator !== ' ' || numbersIn(line) >= 2);
}

/** The nearest line above the data that names x and y, even in a comment; or else one with a word a column. */
function headerAmong(lines: Line[], width: number, { separator }: Dialect): string[] | undefined {
  const above = lines.toReversed();
  const candidates = above.flatMap(({ text, fields }) => {
    const bare = text.replace(/^[#/%!\s]+(?:(?:variables|columns|fields)\s*[=:]?\s*)?/i, '');
    // A unit in brackets belongs to the name before it.
    const words = bare.match(/"[^"]*"|[^\s,;]+(?:\s+[([][^)\]]*[)\]])?/g) ?? [];
    return [fields, bare.split(separator), words].map((names) =>
      names.map((name) => name.trim().replace(/^"(.*)"$/, '$1')),
    );
  });
  const named = candidates.filter((names) => axisColumns(names) !== undefined);
  return (
    named.find((names) => names.length === width) ??
    // A header that is wider or narrower than the rows is believed only if it is a line of the table itself.
    named.find((names) => above.some(({ fields }) => separator !== ' ' && fields.join() === names.join())) ??
    named.find((names) => names.join().toLowerCase() === 'x,y,z') ??
    above.find((line) => line.fields.length === width && numbersIn(line) === 0)?.fields
  );
}
