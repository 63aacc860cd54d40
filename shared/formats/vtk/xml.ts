// VTK's XML formats for polygons and unstructured grids. An array is text, Base64, or a place in data at the file's end.
import { KnotworkError, type Warn } from '../../core/errors';
import { withRoom } from '../../core/growth';
import { checkLimit } from '../../core/limits';
import { bytesOf, fromBase64, joinBytes, viewOf } from '../bytes';
import type { Contents, ReadContext, SourceFile } from '../format';
import { inflate, newAllowance, type Allowance } from '../packed/deflate';
import { decodeText } from '../text/decode';
import { quoted } from '../text/errors';
import { Scanner } from '../text/scanner';
import { walkXml, type Attributes } from '../text/xml';
import { bytesIn, numbersIn, type ValueType } from '../values';
import { CELL, contentsOfPieces, type VtkPiece } from './cells';

interface DataArray {
  /** The element that holds it. */
  owner: string;
  attributes: Attributes;
  text: string;
}

const CELL_LISTS = { Lines: CELL.line, Polys: CELL.polygon, Strips: CELL.strip, Cells: undefined };

export function readXmlVtk(
  { bytes }: SourceFile,
  warn: Warn,
  { allow = newAllowance() }: ReadContext,
): Contents {
  const { markup, appended } = splitAppended(bytes);
  let file: Attributes = {};
  let encoding: string | undefined;
  const pieces: { attributes: Attributes; arrays: DataArray[] }[] = [];
  walkXml(markup, {
    open(name, attributes, parents) {
      if (name === 'VTKFile') file = attributes;
      else if (name === 'AppendedData') ({ encoding } = attributes);
      else if (name === 'Piece') pieces.push({ attributes, arrays: [] });
      else if (name === 'DataArray')
        pieces.at(-1)?.arrays.push({ owner: parents.at(-1) ?? '', attributes, text: '' });
    },
    text(text, parents) {
      const array = pieces.at(-1)?.arrays.at(-1);
      if (array && parents.at(-1) === 'DataArray') array.text += text;
    },
  });
  if (!['PolyData', 'UnstructuredGrid', 'StructuredGrid'].includes(file.type ?? ''))
    throw new KnotworkError(
      'format',
      `${quoted(file.type ?? '')} is not a surface of VTK. Extract one first, as ParaView can.`,
    );

  const offsets = pieces.flatMap(({ arrays }) => arrays.map(({ attributes }) => Number(attributes.offset)));
  const numbersOf = ({ attributes, text }: DataArray): Float64Array => {
    if (attributes.format === 'ascii') return parseNumbers(text);
    const start = Number(attributes.offset);
    const end = offsets.reduce(
      (least, offset) => (offset > start ? Math.min(least, offset) : least),
      appended.length,
    );
    const own = appended.subarray(start, end);
    const block =
      attributes.format !== 'appended'
        ? fromBase64(text)
        : encoding === 'raw'
          ? own
          : fromBase64(decodeText(own).split('<', 1)[0]);
    const data = unpackBlock(block, file, allow);
    // Several arrays may name the same data.
    if (!file.compressor) allow(data.length);
    return numbersIn(data, typeOf(attributes.type), file.byte_order !== 'BigEndian');
  };

  return contentsOfPieces(
    pieces.map(({ attributes, arrays }): VtkPiece => {
      const find = (owner: string, name = /(?:)/): Float64Array => {
        const array = arrays.find((each) => each.owner === owner && name.test(each.attributes.Name ?? ''));
        return array ? numbersOf(array) : new Float64Array();
      };
      const counted = (values: Float64Array, things: string, width = 1): Float64Array => {
        if (values.length === width * Number(attributes[`NumberOf${things}`] ?? values.length / width))
          return values;
        throw new KnotworkError(
          'format',
          `A piece does not hold its NumberOf${things}. The file is damaged.`,
        );
      };
      const cells = Object.entries(CELL_LISTS)
        .filter(([owner]) => Number(attributes[`NumberOf${owner}`]) !== 0)
        .map(([owner, type]) => ({
          ends: counted(find(owner, /^offsets$/), owner),
          connectivity: find(owner, /^connectivity$/),
          types: type ?? find(owner, /^types$/),
        }));
      const isCloud = cells.every(({ ends }) => ends.length === 0);
      return {
        points: counted(find('Points'), 'Points', 3),
        normals: isCloud ? find('PointData', /^normals$/i) : undefined,
        cells,
      };
    }),
    warn,
  );
}

/** Appended data start after an underscore, and are no XML. */
function splitAppended(bytes: Uint8Array): { markup: string; appended: Uint8Array } {
  const tag = new TextEncoder().encode('<AppendedData');
  for (let at = bytes.indexOf(tag[0]); at >= 0; at = bytes.indexOf(tag[0], at + 1)) {
    if (!tag.every((byte, k) => bytes[at + k] === byte)) continue;
    const mark = bytes.indexOf('_'.charCodeAt(0), at);
    if (mark < 0) break;
    return {
      markup: `${decodeText(bytes.subarray(0, mark))}</AppendedData></VTKFile>`,
      appended: bytes.subarray(mark + 1),
    };
  }
  return { markup: decodeText(bytes), appended: new Uint8Array() };
}

function typeOf(name = ''): ValueType {
  const [, kind, bits] = /^(?:(U?Int)(?=8|16|32|64)|Float(?=32|64))(8|16|32|64)$/.exec(name) ?? [];
  if (bits) return `${kind?.[0].toLowerCase() ?? 'f'}${Number(bits) / 8}` as ValueType;
  throw new KnotworkError('format', `${quoted(name)} is not a type of number.`);
}

function parseNumbers(text: string): Float64Array {
  let numbers = new Float64Array(0);
  let length = 0;
  for (const scanner = new Scanner(new TextEncoder().encode(text)); scanner.hasWord();) {
    checkLimit('arrayNumbers', length + 1);
    numbers = withRoom(numbers, length + 1);
    numbers[length++] = scanner.number();
  }
  return numbers.subarray(0, length);
}

/**
 * Plain data follow their size. Compressed data follow the number of their parts, the size of a part and of the last
 * one, and the packed size of each.
 */
function unpackBlock(block: Uint8Array, file: Attributes, allow: Allowance): Uint8Array {
  const type = file.header_type === 'UInt64' ? 'u8' : 'u4';
  const width = bytesIn(type);
  const words = (first: number, count: number): Float64Array =>
    numbersIn(bytesOf(viewOf(block, width * first, width * count)), type, file.byte_order !== 'BigEndian');
  if (!file.compressor) return bytesOf(viewOf(block, width, words(0, 1)[0]));
  if (file.compressor !== 'vtkZLibDataCompressor')
    throw new KnotworkError(
      'format',
      `It is packed by ${quoted(file.compressor)}. Save it with ZLib, or with no compression.`,
    );
  const [count, size, lastSize] = words(0, 3);
  checkLimit('unpackedBytes', size * (count - 1) + (lastSize || size));
  let at = width * (3 + count);
  return joinBytes(
    Array.from(words(3, count), (packedSize, i) => {
      const packed = bytesOf(viewOf(block, (at += packedSize) - packedSize, packedSize));
      return inflate(packed, 'zlib', (i === count - 1 && lastSize) || size, allow);
    }),
  );
}
