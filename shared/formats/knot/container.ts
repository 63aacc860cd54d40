// The layout of a .knot file:
//
//   KNOTWORK <version> <bytes of text> <bytes of arrays> <CRC-32 of both, in hexadecimal>\n
//   {"arrays": [[type, length], …], "document": …}     JSON, in which {"$array": i} stands for array i
//   the arrays, one after another, little-endian
//
// Nothing is compressed: measured coordinates hardly shrink, and a file then never unpacks to more than its size.
import * as v from 'valibot';
import { KnotworkError } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { formatCount } from '../../core/words';
import { checksum } from './checksum';

const VERSION = 3;
const MAGIC = 'KNOTWORK ';
const ARRAY_TYPES = { float64: Float64Array, uint32: Uint32Array, uint16: Uint16Array };

type ArrayType = keyof typeof ARRAY_TYPES;
type NumberArray = Float64Array | Uint32Array | Uint16Array;

const TYPE_NAMES = Object.keys(ARRAY_TYPES) as ArrayType[];
const typeOf = (value: unknown): ArrayType | undefined =>
  TYPE_NAMES.find((name) => value instanceof ARRAY_TYPES[name]);

export function damaged(cause: string): KnotworkError {
  return new KnotworkError('format', `This document is damaged: ${cause}. Try a backup copy.`);
}

const headOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, 80));

export function isContainer(bytes: Uint8Array): boolean {
  return new RegExp(`^${MAGIC}\\d`).test(headOf(bytes));
}

/** Plain data as the chunks of a file. An array that is used twice is stored once. */
export function pack(document: unknown): Uint8Array[] {
  const arrays = new Map<NumberArray, number>();
  const encode = (value: unknown): string => {
    if (typeOf(value)) {
      const array = value as NumberArray;
      if (!arrays.has(array)) arrays.set(array, arrays.size);
      return `{"$array":${arrays.get(array)}}`;
    }
    if (Array.isArray(value)) return `[${value.map(encode).join(',')}]`;
    // JSON has a negative zero, though `stringify` never writes it.
    if (typeof value !== 'object' || value === null)
      return Object.is(value, -0) ? '-0' : JSON.stringify(value);
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${encode(field)}`).join(',')}}`;
  };
  const body = encode(document);
  const table = JSON.stringify([...arrays.keys()].map((array) => [typeOf(array), array.length]));
  const text = new TextEncoder().encode(`{"arrays":${table},"document":${body}}\n`);
  // Copied, so that a worker can hand the chunks over and still have its document.
  const blocks = [...arrays.keys()].map((array) => new Uint8Array(array.slice().buffer));
  const arrayBytes = blocks.reduce((sum, block) => sum + block.length, 0);
  checkLimit('textBytes', text.length);
  checkLimit('documentBytes', text.length + arrayBytes);
  const header = `${MAGIC}${VERSION} ${text.length} ${arrayBytes} ${checksum([text, ...blocks])}\n`;
  return [new TextEncoder().encode(header), text, ...blocks];
}

/** The plain data of a file that is whole. What it means is not checked here. */
export function unpack(bytes: Uint8Array): { version: number; data: unknown } {
  if (!isContainer(bytes)) {
    throw bytes.length === 0
      ? damaged('the file is empty')
      : new KnotworkError('format', 'This is not a Knotwork document, or its start is damaged.');
  }
  const head = headOf(bytes);
  const version = parseInt(head.slice(MAGIC.length), 10);
  if (version > VERSION) {
    throw new KnotworkError(
      'format',
      `This document is of version ${version}, from a newer Knotwork; this one reads up to version ${VERSION}. Update Knotwork to open it.`,
    );
  }
  const header = /^\w+ [1-9]\d* (\d+) (\d+) ([\da-f]{8})\n/.exec(head);
  if (!header) throw damaged('its first line cannot be read');
  const [textBytes, arrayBytes] = [Number(header[1]), Number(header[2])];
  checkLimit('textBytes', textBytes);
  checkLimit('documentBytes', textBytes + arrayBytes);
  const body = bytes.subarray(header[0].length);
  const missing = textBytes + arrayBytes - body.length;
  if (missing > 0) throw damaged(`it is cut short by ${formatCount(missing)} of its bytes`);
  if (missing < 0) throw damaged('it is longer than when it was saved');
  if (checksum([body]) !== header[3]) throw damaged('its content does not match its checksum');

  const { arrays, document } = parseText(body.subarray(0, textBytes));
  return { version, data: revive(document, readArrays(arrays, body.subarray(textBytes)), 0) };
}

const TEXT = v.object({
  arrays: v.array(v.tuple([v.picklist(TYPE_NAMES), v.pipe(v.number(), v.safeInteger(), v.minValue(0))])),
  document: v.unknown(),
});

function parseText(bytes: Uint8Array): v.InferOutput<typeof TEXT> {
  try {
    return v.parse(TEXT, JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw damaged('its text cannot be read');
  }
}

function readArrays(table: [ArrayType, number][], bytes: Uint8Array): NumberArray[] {
  const sizes = table.map(([type, length]) => length * ARRAY_TYPES[type].BYTES_PER_ELEMENT);
  if (sizes.reduce((sum, size) => sum + size, 0) !== bytes.length)
    throw damaged('its arrays do not add up to its size');
  let at = 0;
  return table.map(([type, length], i) => {
    const array = new ARRAY_TYPES[type](length);
    new Uint8Array(array.buffer).set(bytes.subarray(at, (at += sizes[i])));
    return array;
  });
}

function revive(value: unknown, arrays: NumberArray[], depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  checkLimit('nesting', depth);
  if (Array.isArray(value)) return value.map((item) => revive(item, arrays, depth + 1));
  if ('$array' in value) return typeof value.$array === 'number' ? arrays[value.$array] : undefined;
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [key, revive(field, arrays, depth + 1)]),
  );
}
