// Tables in which every cell is a point: a matrix of heights, bare or with its axes, and a hull's table of offsets.
import { KnotworkError, type Warn } from '../../core/errors';
import { trimmed, withRoom } from '../../core/growth';
import { checkLimit, isUsablePoint, LIMITS } from '../../core/limits';
import { sum } from '../../core/statistics';
import { formatCount, listFirst, plural } from '../../core/words';
import type { PointList } from '../format';
import { lineError, quoted } from '../text/errors';
import { parseDecimal } from '../text/numbers';
import { isAbsent, type TableLayout } from './layout';
import { Rows, type Dialect } from './rows';

/** A table seen as a matrix. */
export interface Matrix {
  /** What its content speaks for. */
  verdict: 'points' | 'heights' | 'either';
  /** The line of the first row of heights. */
  firstLine: number;
  /** How many heights the longest of the first rows has. */
  width: number;
  /** The coordinate of each column, if a header gives it. */
  columnAxis?: number[];
  /** The names of the columns after the heights, such as a hull's sheer and keel. */
  others: string[];
  /** Whether each row starts with its coordinate. */
  hasRowAxis: boolean;
  /** Its axes are in doubt, since they carry on the surface as heights would. */
  mayBeBare: boolean;
  /** A label with a hyphen that is no minus, among those of the columns and of the rows. */
  dashed: [column?: string, row?: string];
  /** Its labels are a hull's. */
  isHull: boolean;
  /** The axes along which lie a column's coordinate, a row's, and the value in a cell. */
  axes: readonly [number, number, number];
}

const HEIGHTS = [0, 1, 2] as const;
/** A hull has its stations along x, its half-breadths along y and its waterlines along z. */
const WATERLINE_COLUMNS = [2, 0, 1] as const;
const WATERLINE_ROWS = [0, 2, 1] as const;
const BUTTOCK_COLUMNS = [1, 0, 2] as const;
const BUTTOCK_ROWS = [0, 1, 2] as const;

const WATERLINE = /(?<![a-z])(?:d?wl|water ?lines?)(?![a-z])/i;
const BUTTOCK = /(?<![a-z])(?:bl|butt(?:ock)?s?)(?![a-z])/i;
const STATION = /(?<![a-z])(?:st|sta|stn|stations?|frames?)(?![a-z])/i;

/** A position with a colour and a normal takes nine columns. A smooth table of fewer than this may well be points. */
const FEWEST_SURE_COLUMNS = 8;
/** No list of points has this many columns without naming them. */
const TOO_MANY_FOR_POINTS = 32;
const SAMPLE_ROWS = 50;

export function judgeMatrix(bytes: Uint8Array, layout: TableLayout): Matrix {
  const lines = sample(bytes, layout);
  const start = Math.max(
    0,
    lines.findIndex(
      (line) => isTableRow(line, layout) || (line.fields.length >= layout.width - 1 && isRow(line.fields)),
    ),
  );
  const [top, ...below] = lines.slice(start);
  const widest = Math.max(0, ...below.map(({ fields }) => fields.length));

  // Between blanks an empty corner cannot be seen, and the header is one field short.
  const isShort =
    top.fields.length === widest - 1 &&
    below.every(({ fields, cells }) => fields.length === widest && cells > top.cells);
  const header = isShort ? ['', ...top.fields] : [...top.fields];
  const afterWaterlines = header.findIndex((text, i) => i > 0 && !WATERLINE.test(text));
  const others = afterWaterlines > 3 ? header.splice(afterWaterlines) : [];
  const isCorner = (text: string): boolean => Number.isNaN(parseDecimal(text)) && !/^nan$/i.test(text);
  const labels = axisOf(header.slice(1));
  const numbers = lines.slice(start).map(({ fields }) => fields.map(parseDecimal));
  // Whatever is in the first cell, the rest of its row and of its column may carry on the surface.
  const carriesOn =
    !isShort &&
    numbers.length >= 4 &&
    numbers[0].slice(1).every(Number.isFinite) &&
    ![numbers, firstColumns(numbers)].some(standsApart);
  const isGap = carriesOn && isAbsent(header[0]) && !(labels && isEven(labels));
  const hasCorner = isCorner(header[0]) && labels !== undefined && !axisOf(header) && !isGap;
  const isWorded = header.some((text) => isCorner(text) && !isAbsent(text));
  const hasHeader =
    hasCorner ||
    (isWorded && !numbers[0].slice(1).some(Number.isFinite)) ||
    (labels !== undefined && standsApart(numbers));

  const body = hasHeader ? below : [top, ...below];
  const values = numbers.slice(hasHeader ? 1 : 0);
  const rowLabels = axisOf(body.map(({ fields }) => fields[0]));
  const hasRowAxis =
    hasCorner ||
    (rowLabels !== undefined &&
      (isCorner(body[0].fields[0]) ||
        (hasHeader && labels !== undefined && isEven(rowLabels)) ||
        standsApart(firstColumns(values))));
  const heights = values.map((row) => row.slice(hasRowAxis ? 1 : 0));
  const columnAxis = hasHeader ? axisOf(header.slice(hasRowAxis ? 1 : 0)) : undefined;
  const width = columnAxis?.length ?? Math.max(0, ...heights.map(({ length }) => length));
  const axes = axesOf(header, body[0]?.fields[0] ?? '');
  const dashed: Matrix['dashed'] = [
    columnAxis && dashedAmong(header.slice(hasRowAxis ? 1 : 0)),
    hasRowAxis ? dashedAmong(body.map(({ fields }) => fields[0])) : undefined,
  ];
  const isHull =
    [header[1], body[0]?.fields[0]].some((text = '') => WATERLINE.test(text) || BUTTOCK.test(text)) ||
    ([STATION, WATERLINE].some((word) => word.test(header[0])) && Number.isFinite(numbers[0][1]));
  const matrix = {
    firstLine: (body[0] ?? top).line,
    width,
    columnAxis,
    others,
    hasRowAxis,
    mayBeBare: hasCorner && carriesOn && !isHull,
    dashed,
    isHull,
    axes,
  };

  // Programs number the columns that have no names: "0, 1, 2" or "V1, V2, V3".
  const isMeasured = columnAxis?.some(
    (value, i) => value !== columnAxis[0] + i || Math.abs(columnAxis[0]) > 1,
  );
  if (width >= 3 && body.length >= 2 && hasCorner && rowLabels && (isMeasured || isHull))
    return { ...matrix, verdict: 'heights' };
  const isNamed = (hasHeader || layout.names?.some((name) => !isAbsent(name))) && !columnAxis;
  const isWide = width >= TOO_MANY_FOR_POINTS;
  // The map of a round part starts with more gaps than numbers.
  const isNumeric =
    layout.numeric.length >= layout.width / 2 || (isWide && body.every((line) => isTableRow(line, layout)));
  if (width < 4 || body.length < 4 || isNamed || !isNumeric) return { ...matrix, verdict: 'points' };
  const { isAlike, isSmooth } = compareColumns(heights);
  const isSure = isWide || (isAlike && (isMeasured || (isSmooth && width >= FEWEST_SURE_COLUMNS)));
  return {
    ...matrix,
    verdict: isSure ? 'heights' : isAlike || width >= FEWEST_SURE_COLUMNS ? 'either' : 'points',
  };
}

interface SampledLine {
  line: number;
  fields: string[];
  /** How many fields it has with the empty ones at its end. */
  cells: number;
}

/** The first lines that are not comments, from just above the data or the rows of gaps before them. */
function sample(bytes: Uint8Array, layout: TableLayout): SampledLine[] {
  const lines: SampledLine[] = [];
  for (const rows = wideRows(bytes, layout.dialect); lines.length < SAMPLE_ROWS && rows.next();) {
    if (rows.count === 0) continue;
    checkLimit('tableColumns', rows.count);
    const fields = Array.from({ length: rows.count }, (_, i) => rows.text(i));
    const line = { line: rows.line, fields, cells: rows.cells() };
    if (rows.line < layout.firstLine && !isTableRow(line, layout)) lines.length = 0;
    lines.push(line);
  }
  return lines;
}

/** Only numbers and gaps, across the whole table. */
function isTableRow({ fields, cells }: SampledLine, { width }: TableLayout): boolean {
  return cells >= width && fields.every((text) => isAbsent(text) || !Number.isNaN(parseDecimal(text)));
}

const wideRows = (bytes: Uint8Array, dialect: Dialect): Rows =>
  new Rows(bytes, dialect, LIMITS.tableColumns.most + 1);

/** Numbers, numbered labels or gaps, as opposed to a title or the names of columns. Names may follow waterlines. */
function isRow([, ...fields]: string[]): boolean {
  const isNumbered = (text: string): boolean => isAbsent(text) || !Number.isNaN(labelOf(text).value);
  return fields.length > 0 && (WATERLINE.test(fields[0]) ? fields.slice(0, 3) : fields).every(isNumbered);
}

/** Between a word and its number, a hyphen that every label has is no minus. This gives the first of such labels. */
const dashedAmong = (texts: string[]): string | undefined =>
  texts.every((text) => /\p{L}-\d/u.test(text)) ? texts[0] : undefined;

/** The number in a label such as "WL 100", "x=2.5" or "40 mm", and the words around it. */
function labelOf(text: string, isDashed = false): { value: number; words: string } {
  const plain = parseDecimal(text);
  if (!Number.isNaN(plain)) return { value: plain, words: '' };
  const [, before = '', number = '', after = ''] =
    /^(\D*?)(-?\d+(?:[.,]\d+)?)(\D*)$/.exec(isDashed ? text.replace('-', ' ') : text) ?? [];
  return { value: parseDecimal(number), words: (before + after).trim() };
}

/** The numbers of labels that have the same words and rise or fall throughout. */
function axisOf(texts: string[]): number[] | undefined {
  const isDashed = dashedAmong(texts) !== undefined;
  const labels = texts.map((text) => labelOf(text, isDashed));
  const direction = Math.sign(labels[1]?.value - labels[0]?.value);
  const isAxis = labels.every(
    ({ value, words }, i) =>
      i === 0 || (words === labels[0].words && direction * (value - labels[i - 1].value) > 0),
  );
  return isAxis && labels.length >= 2 ? labels.map(({ value }) => value) : undefined;
}

/** In equal steps, but for rounding. */
function isEven(axis: number[]): boolean {
  const step = (axis.at(-1)! - axis[0]) / (axis.length - 1);
  return axis.every((value, i) => Math.abs(value - axis[0] - i * step) <= 0.01 * Math.abs(step));
}

const firstColumns = (rows: number[][]): number[][] => [0, 1, 2, 3].map((i) => rows.map((row) => row[i]));

/** Whether the first line is no part of the surface that the next three sample: its second difference dwarfs theirs. */
function standsApart(lines: number[][]): boolean {
  if (lines.length < 4) return false;
  const [a, b, c, d] = lines;
  const total = (size: (i: number) => number): number =>
    sum(a.map((_, i) => (i > 0 && Math.abs(size(i))) || 0));
  const own = total((i) => a[i] - 2 * b[i] + c[i]);
  return (
    own > 3 * (total((i) => b[i] - 2 * c[i] + d[i]) + total((i) => b[i] - c[i]) + total((i) => c[i] - d[i]))
  );
}

/**
 * Whether neighbouring columns hold the same quantity. Unrelated columns differ by 1.4 standard deviations of the whole
 * on average, and a change of quantity, as from positions to colours, is a single step of 2 or more. A few columns
 * can pass that by chance, but are seldom also as smooth as a wave that is seven cells long.
 */
function compareColumns(rows: number[][]): { isAlike: boolean; isSmooth: boolean } {
  const rms = (values: number[]): number => {
    const known = values.filter(Number.isFinite);
    return Math.sqrt(sum(known.map((value) => value * value)) / (known.length || 1));
  };
  const all = rows.flat().filter(Number.isFinite);
  const mean = sum(all) / all.length;
  const spread = rms(all.map((value) => value - mean));
  const steps = rows[0].slice(1).map((_, i) => rms(rows.map((row) => row[i + 1] - row[i])));
  const falls = rows.slice(1).flatMap((row, j) => row.map((value, i) => value - rows[j][i]));
  const bends = rows.flatMap((row) => row.slice(2).map((value, i) => value - 2 * row[i + 1] + row[i]));
  // From one point of a long list to the next, all columns hardly change.
  const isList = rows.length >= SAMPLE_ROWS - 1 && 20 * rms(falls) < rms(steps);
  return {
    isAlike: rms(steps) <= spread && steps.every((step) => step <= 1.6 * spread),
    isSmooth: rms(bends) <= 0.75 * spread && !isList,
  };
}

function axesOf([corner, column = '']: string[], row: string): Matrix['axes'] {
  if (WATERLINE.test(column)) return WATERLINE_COLUMNS;
  if (BUTTOCK.test(column)) return BUTTOCK_COLUMNS;
  if (BUTTOCK.test(row)) return BUTTOCK_ROWS;
  if (WATERLINE.test(row) || (WATERLINE.test(corner) && corner.search(WATERLINE) === 0))
    return WATERLINE_ROWS;
  if (STATION.test(corner)) return WATERLINE_COLUMNS;
  // "x\y" has x down the side and y along the top.
  return /^x\s*[\\/]\s*y$|^x$/i.test(corner) ? [1, 0, 2] : HEIGHTS;
}

/** A point for each cell that has a value, row by row. A missing axis counts from 0. */
export function readHeights(bytes: Uint8Array, dialect: Dialect, matrix: Matrix, warn: Warn): PointList {
  const { firstLine, columnAxis, others, hasRowAxis, mayBeBare, dashed, isHull, axes } = matrix;
  const first = hasRowAxis ? 1 : 0;
  let { width } = matrix;
  let points = new Float64Array(0);
  let [length, rowCount] = [0, 0];
  const places: number[] = [];
  let previous: { cells: number; emptyRows: number } | undefined;
  for (const rows = wideRows(bytes, dialect); rows.next();) {
    if (rows.line < firstLine || rows.count === 0) continue;
    if (previous && !hasRowAxis) rowCount += rows.emptyRows - previous.emptyRows;
    // Columns that were empty so far may start to have values.
    if (previous && !columnAxis && rows.count <= previous.cells) width = Math.max(width, rows.count - first);
    previous = { cells: rows.cells(), emptyRows: rows.emptyRows };
    const fields = first + width + others.length;
    // Between blanks, a missing value would shift the rest of its row.
    if (rows.count > fields || (dialect.separator === ' ' && rows.count < fields))
      throw lineError(rows.line, `This row has ${rows.count} values where the others have ${fields}.`);
    // The table's own way of writing numbers comes first, as it may part the thousands.
    const place = hasRowAxis
      ? rows.number(0) || labelOf(rows.text(0), dashed[1] !== undefined).value
      : rowCount;
    if (Number.isNaN(place))
      throw lineError(rows.line, `${quoted(rows.text(0))} does not give the place of its row.`);
    checkLimit('points', ++rowCount * width);
    places.push(place);
    points = withRoom(points, length + 3 * width);
    for (let i = 0; i < width; i++) {
      const value = rows.number(first + i);
      if (Number.isNaN(value) && !isAbsent(rows.text(first + i)))
        throw lineError(
          rows.line,
          `${quoted(rows.text(first + i))} in column ${first + i + 1} is not a number.`,
        );
      const across = columnAxis?.[i] ?? i;
      if (!isUsablePoint(across, place, value)) continue;
      points[length + axes[0]] = across;
      points[length + axes[1]] = place;
      points[length + axes[2]] = value;
      length += 3;
    }
  }
  if (others.length > 0)
    warn(`Read the waterlines, and left out ${listFirst(others.slice(0, 3).map(quoted), others.length)}.`);
  if (mayBeBare)
    warn('Read the first row and column as axes. If they are heights too, put a number in the first cell.');
  const dash = dashed[0] ?? dashed[1];
  if (dash) warn(`Read the hyphen in labels such as ${quoted(dash)} as no minus sign.`);
  const isCounting = (axis: number[]): boolean =>
    axis.every((value, i) => i === 0 || Math.abs(value - axis[i - 1]) === 1);
  if (isHull && [columnAxis, hasRowAxis && places].some((axis) => axis && isCounting(axis)))
    warn(
      'Labels that count by one were taken as distances. If they only number the lines, put distances in their place.',
    );
  const counted = [
    ...(columnAxis ? [] : ['x counts the columns']),
    ...(hasRowAxis ? [] : ['y counts the rows']),
  ];
  if (counted.length > 0) {
    warn(
      `Read a grid of ${formatCount(width)} × ${formatCount(rowCount)} heights. It gives no spacing, so ${counted.join(' and ')}, from 0.`,
    );
  }
  return gridOf(trimmed(points, length), width, rowCount, warn);
}

/** The points of those cells of a grid that have a value. */
export function gridOf(points: Float64Array, columns: number, rows: number, warn: Warn): PointList {
  if (points.length === 0) throw new KnotworkError('format', 'No cell of the grid has a value.');
  const gaps = columns * rows - points.length / 3;
  if (gaps === 0) return { points, grid: [columns, rows] };
  warn(`Left out ${plural(gaps, 'cell')} with no value.`);
  return { points };
}
