// VTK's legacy format, up to version 5.1: lines of keywords, each followed by its numbers as text or big-endian binary.
import { KnotworkError, type Warn } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import type { Contents, SourceFile } from '../format';
import { LINE_FEED } from '../text/ascii';
import { narrowText } from '../text/decode';
import { cutShort, quoted } from '../text/errors';
import { Scanner } from '../text/scanner';
import { bytesIn, numbersIn, type ValueType } from '../values';
import { CELL, contentsOfPieces, type CellList, type VtkPiece } from './cells';

const TYPES = new Map<string, ValueType>(
  Object.entries({
    i1: 'char signed_char vtktypeint8',
    u1: 'unsigned_char vtktypeuint8',
    i2: 'short vtktypeint16',
    u2: 'unsigned_short vtktypeuint16',
    i4: 'int vtkidtype vtktypeint32',
    u4: 'unsigned_int vtktypeuint32',
    i8: 'long vtktypeint64',
    u8: 'unsigned_long vtktypeuint64',
    f4: 'float',
    f8: 'double',
  }).flatMap(([type, names]) => names.split(' ').map((name) => [name, type as ValueType] as const)),
);

const CELL_LISTS = new Map([
  ['vertices', CELL.vertices],
  ['lines', CELL.line],
  ['polygons', CELL.polygon],
  ['triangle_strips', CELL.strip],
]);

export function readLegacyVtk(file: SourceFile, warn: Warn): Contents {
  const bytes = narrowText(file.bytes);
  const scanner = new Scanner(bytes);
  const word = (): string => (scanner.hasWord() ? scanner.word().toLowerCase() : '');
  const afterLine = (at: number): number => bytes.indexOf(LINE_FEED, at) + 1 || bytes.length;
  // The first line names the format, and the second is any title.
  scanner.position = afterLine(afterLine(0));
  const encoding = word();
  if (!['ascii', 'binary'].includes(encoding) || word() !== 'dataset')
    throw scanner.error('This is not a VTK file, whose title is followed by ASCII or BINARY, and DATASET.');
  const dataset = word();
  if (!['polydata', 'unstructured_grid', 'structured_grid'].includes(dataset))
    throw scanner.error(`${quoted(dataset)} is not a surface. Extract one first, as ParaView can.`);

  const numbers = (count: number, typeName: string): Float64Array => {
    const type = TYPES.get(typeName);
    if (!type) throw scanner.error(`${quoted(typeName)} is not a type of number that is read.`);
    if (encoding === 'binary') {
      const start = afterLine(scanner.position);
      const data = bytes.subarray(start, (scanner.position = start + count * bytesIn(type)));
      if (scanner.bytesLeft < 0) throw cutShort(Math.floor(data.length / bytesIn(type)), count, 'numbers');
      return numbersIn(data, type, false);
    }
    const values = new Float64Array(Math.min(count, scanner.bytesLeft));
    for (let i = 0; i < count; i++) {
      if (!scanner.hasWord()) throw cutShort(i, count, 'numbers');
      values[i] = scanner.number();
    }
    return values;
  };
  /** As text, each string is a line. In binary it follows its length, whose top two bits say how many bytes that takes. */
  const skipField = (count: number, typeName: string): void => {
    if (!['string', 'utf8_string', 'variant'].includes(typeName)) return void numbers(count, typeName);
    let at = afterLine(scanner.position);
    for (let i = 0; i < count; i++) {
      if (at >= bytes.length) throw cutShort(i, count, 'strings');
      if (encoding === 'ascii' || typeName === 'variant') at = afterLine(at);
      else {
        const length = bytes.subarray(at, at + (8 >> (bytes[at] >> 6)));
        at += length.length + length.reduce((all, byte, k) => 256 * all + (k > 0 ? byte : byte & 63), 0);
      }
    }
    scanner.position = Math.min(at, bytes.length);
  };
  const accept = (keyword: string): boolean => scanner.hasWord() && scanner.accept(keyword);
  /** What may follow any array, up to an empty line. */
  const skipMetadata = (): void => {
    if (!accept('metadata')) return;
    do scanner.position = afterLine(scanner.position);
    while (scanner.hasWordOnLine());
    if (scanner.bytesLeft === 0)
      throw scanner.error('The file ends inside METADATA. It may have been cut short.');
  };
  const readCells = (types: number): CellList => {
    const [count, size] = [scanner.count(), scanner.count()];
    const start = scanner.position;
    if (accept('offsets')) {
      const ends = numbers(count, word()).subarray(1);
      skipMetadata();
      if (!accept('connectivity')) throw scanner.error('CONNECTIVITY must follow OFFSETS.');
      return { ends, connectivity: numbers(size, word()), types };
    }
    scanner.position = start;
    return { ...splitCounted(numbers(size, 'int'), count), types };
  };

  const piece: VtkPiece = { points: new Float64Array(), cells: [] };
  for (let keyword = word(); keyword && !keyword.endsWith('_data'); skipMetadata(), keyword = word()) {
    if (keyword === 'points') {
      const count = scanner.count();
      checkLimit('points', count);
      piece.points = numbers(3 * count, word());
    } else if (keyword === 'cells' || CELL_LISTS.has(keyword))
      piece.cells.push(readCells(CELL_LISTS.get(keyword) ?? CELL.polygon));
    else if (keyword === 'cell_types' && piece.cells.length > 0)
      piece.cells.at(-1)!.types = numbers(scanner.count(), 'int');
    else if (keyword === 'dimensions') scanner.skipLine();
    else if (keyword === 'field') {
      word();
      for (let left = scanner.count(); left > 0; left--, skipMetadata()) {
        if (word() !== 'null_array') skipField(scanner.count() * scanner.count(), word());
      }
    } else throw scanner.error(`${quoted(keyword)} is not a keyword of VTK. Check the counts above it.`);
  }
  // The values at points and cells follow. A cloud's normals are usually the first of them.
  scanner.skipLine();
  if (accept('normals') && word()) piece.normals = numbers(piece.points.length, word());
  return contentsOfPieces([piece], warn);
}

/** Before version 5 each cell is its count of points, followed by those points. */
function splitCounted(list: Float64Array, count: number): Omit<CellList, 'types'> {
  const ends = new Float64Array(Math.min(count, list.length));
  let [from, to] = [0, 0];
  for (let i = 0; i < ends.length && list[from] >= 0; i++) {
    const size = list[from++];
    list.copyWithin(to, from, (from += size));
    ends[i] = to += size;
  }
  if (from !== list.length || to + count !== from)
    throw new KnotworkError('format', 'The cells do not add up to their stated size. The file is damaged.');
  return { ends, connectivity: list.subarray(0, to) };
}
