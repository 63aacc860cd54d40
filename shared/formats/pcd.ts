import { KnotworkError, type Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import { sum } from '../core/statistics';
import type { Contents, Format, ReadContext, SourceFile } from './format';
import { MeshBuilder } from './mesh-builder';
import { newAllowance, type Allowance } from './packed/deflate';
import { unpackLzf } from './packed/lzf';
import { textStart } from './text/decode';
import { cutShort, SURPLUS_WARNING } from './text/errors';
import type { Scanner } from './text/scanner';
import { binaryValues, bytesIn, openHeader, textValues, type ValueType } from './values';

export const pcd: Format = {
  id: 'pcd',
  label: 'PCD point cloud',
  extensions: ['pcd'],
  recognize: (bytes) =>
    [/^[ \t]*FIELDS\s/im, /^[ \t]*DATA[ \t]+(?:ascii|binary)/im].every((line) => line.test(textStart(bytes))),
  read,
};

/** The fields that are read. */
const SLOTS = ['x', 'y', 'z', 'normal_x', 'normal_y', 'normal_z'];

/** A translation and a quaternion that move nothing. */
const PLAIN_VIEWPOINT = [0, 0, 0, 1, 0, 0, 0];

/** The Point Cloud Library's format. As in that library, the viewpoint does not move the points. */
function read({ bytes }: SourceFile, warn: Warn, { allow = newAllowance() }: ReadContext): Contents {
  const { scanner, rest } = openHeader(bytes);
  const header = readHeader(scanner);
  const encoding = ['ascii', 'binary', 'binary_compressed'].find((name) => scanner.accept(name));
  if (!encoding) throw scanner.error('DATA must be ascii, binary or binary_compressed.');
  const isText = encoding === 'ascii';
  const fields = fieldsOf(header, encoding, scanner);
  const [stated, width, height = 1] = ['points', 'width', 'height'].map((key) =>
    header.has(key) ? Number(header.get(key)?.[0]) : undefined,
  );
  const count = stated ?? (width ?? NaN) * height;
  if (!Number.isInteger(count)) throw scanner.error('The header does not give the number of POINTS.');
  checkLimit('points', count);

  if (header.get('viewpoint')?.some((word, i) => Number(word) !== PLAIN_VIEWPOINT[i])) {
    warn(
      'The VIEWPOINT of the header was not applied: the points are as the file lists them, and may not line up with other scans.',
    );
  }

  const values = isText
    ? textValues(scanner)
    : binaryValues(encoding === 'binary' ? rest() : unpackRecords(rest(), fields, count, allow), true);
  const hasNormals = [3, 4, 5].every((slot) => fields.some(({ axis }) => axis === slot));
  const builder = new MeshBuilder();
  const point = new Float64Array(SLOTS.length);
  for (let i = 0; i < count; i++) {
    if (!values.nextRecord()) throw cutShort(i, count, 'points');
    for (const { axis, type, repeats } of fields) {
      if (axis >= 0) point[axis] = values.read(type);
      for (let k = axis >= 0 ? 1 : 0; k < repeats; k++) values.skip(type);
    }
    builder.addVertex(point[0], point[1], point[2]);
    if (hasNormals) builder.setNormal(i, point[3], point[4], point[5]);
  }
  // Binary files are padded to a whole page.
  if (isText && values.nextRecord()) warn(SURPLUS_WARNING);
  return builder.finish(warn);
}

/** Compressed data give their packed and unpacked sizes, then hold each field of all points in turn. */
function unpackRecords(data: Uint8Array, fields: Field[], count: number, allow: Allowance): Uint8Array {
  const sizes = binaryValues(data, true);
  const [packedSize, size] = [sizes.read('u4'), sizes.read('u4')];
  allow(size);
  const widths = fields.map(({ type, repeats }) => bytesIn(type) * repeats);
  const stride = sum(widths);
  if (size !== stride * count)
    throw new KnotworkError(
      'format',
      'The size of the compressed data does not suit the header. The file is damaged.',
    );
  const byField = unpackLzf(data.subarray(8, 8 + packedSize), size);
  const records = new Uint8Array(size);
  let [from, offset] = [0, 0];
  for (const width of widths) {
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < width; k++) records[i * stride + offset + k] = byField[from++];
    }
    offset += width;
  }
  return records;
}

/** The words of each line by its keyword, all in lower case, up to the keyword DATA. */
function readHeader(scanner: Scanner): Map<string, string[]> {
  const header = new Map<string, string[]>();
  while (scanner.hasWord() && !scanner.atNumber) {
    if (scanner.accept('data')) return header;
    const words: string[] = [];
    while (scanner.hasWordOnLine()) checkLimit('fields', words.push(scanner.word().toLowerCase()));
    checkLimit('fields', header.set(words[0], words.slice(1)).size);
  }
  throw scanner.error('This is not a PCD file, whose header ends with a DATA line.');
}

interface Field {
  /** Its place among the slots, or −1. */
  axis: number;
  type: ValueType;
  repeats: number;
}

function fieldsOf(header: Map<string, string[]>, encoding: string, scanner: Scanner): Field[] {
  const names = header.get('fields') ?? header.get('columns') ?? [];
  if (![...'xyz'].every((axis) => names.includes(axis))) {
    throw scanner.error('The FIELDS of the header do not include x, y and z.');
  }
  return names.flatMap((name, i) => {
    const type = encoding === 'ascii' ? 'f8' : `${header.get('type')?.[i]}${header.get('size')?.[i]}`;
    const repeats = Number(header.get('count')?.[i] ?? 1);
    if (!/^(?:[iu][1248]|f[48])$/.test(type) || !Number.isInteger(repeats) || repeats < 1) {
      throw scanner.error(`The header gives field ${i + 1} no valid SIZE, TYPE and COUNT.`);
    }
    // "_" is padding, which only plain binary data have.
    return encoding !== 'binary' && name === '_'
      ? []
      : { axis: SLOTS.indexOf(name), type: type as ValueType, repeats };
  });
}
