import { KnotworkError, type Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import type { Contents } from './format';
import { LINE_FEED, RETURN, ZERO } from './text/ascii';
import { narrowText } from './text/decode';
import { SURPLUS_WARNING } from './text/errors';
import { Scanner } from './text/scanner';

/** How a number is stored in binary: signed, unsigned or floating, and in how many bytes. */
export type ValueType = 'i1' | 'u1' | 'i2' | 'u2' | 'i4' | 'u4' | 'i8' | 'u8' | 'f4' | 'f8';

export const bytesIn = (type: ValueType): number => type.charCodeAt(1) - ZERO;

/** The records that follow a header, as one stream of numbers whether they are text or binary. */
export interface Values {
  /** Moves to the next record. False if the file has no more. */
  nextRecord(): boolean;
  read(type: ValueType): number;
  skip(type: ValueType): void;
  error(sentence: string): KnotworkError;
}

/** How records lie in text: one on each line; broken anywhere; or broken, but each starting a line. */
const WRAPPINGS = ['lines', 'flowing', 'continued'] as const;

export type Wrapping = (typeof WRAPPINGS)[number];

/**
 * Reads text as a record on each line or, failing that, as records that are broken across lines. A missing value
 * would then shift all that follow, so such a reading counts only if it ends exactly where the file does.
 */
export function readWrapped(read: (wrapping: Wrapping, warn: Warn) => Contents, warn: Warn): Contents {
  let byLines: (() => Contents) | undefined;
  for (const wrapping of WRAPPINGS) {
    const warnings: string[] = [];
    try {
      const contents = read(wrapping, (sentence) => warnings.push(sentence));
      const accept = (): Contents => {
        warnings.forEach((sentence) => warn(sentence));
        return contents;
      };
      if (!warnings.includes(SURPLUS_WARNING)) return accept();
      byLines ??= accept;
    } catch (error) {
      if (!(error instanceof KnotworkError)) throw error;
      byLines ??= () => {
        throw error;
      };
    }
  }
  return byLines!();
}

/** The records that start after the scanner's line. */
export function textValues(scanner: Scanner, wrapping: Wrapping = 'lines'): Values {
  const crossesLines = wrapping !== 'lines';
  scanner.skipLine();
  return {
    nextRecord() {
      if (wrapping !== 'flowing') scanner.skipLine();
      return scanner.hasWord();
    },
    read() {
      if (crossesLines) scanner.hasWord();
      return scanner.number();
    },
    skip() {
      if (!(crossesLines ? scanner.hasWord() : scanner.hasWordOnLine()))
        throw scanner.error('This line has fewer values than the header lists.');
      scanner.skipWord();
    },
    error: (sentence) => scanner.error(sentence),
  };
}

export function binaryValues(bytes: Uint8Array, littleEndian: boolean): Values {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const error = (sentence: string): KnotworkError => new KnotworkError('format', sentence);
  let position = 0;
  const pass = (type: ValueType): number => {
    const at = position;
    position += bytesIn(type);
    if (position > bytes.length) throw error('The file ends inside a record. It may have been cut short.');
    return at;
  };
  const read = (type: ValueType): number => valueAt(view, pass(type), type, littleEndian);
  return { nextRecord: () => position < bytes.length, read, skip: pass, error };
}

export function valueAt(view: DataView, at: number, type: ValueType, littleEndian: boolean): number {
  if (type === 'f4') return view.getFloat32(at, littleEndian);
  if (type === 'i4') return view.getInt32(at, littleEndian);
  if (type === 'u1') return view.getUint8(at);
  if (type === 'u4') return view.getUint32(at, littleEndian);
  if (type === 'f8') return view.getFloat64(at, littleEndian);
  if (type === 'i1') return view.getInt8(at);
  if (type === 'i2') return view.getInt16(at, littleEndian);
  if (type === 'u2') return view.getUint16(at, littleEndian);
  return Number(type === 'i8' ? view.getBigInt64(at, littleEndian) : view.getBigUint64(at, littleEndian));
}

/** Binary numbers of one type, side by side. */
export function numbersIn(bytes: Uint8Array, type: ValueType, littleEndian: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = bytesIn(type);
  checkLimit('arrayNumbers', Math.floor(bytes.length / size));
  return new Float64Array(Math.floor(bytes.length / size)).map((_, i) =>
    valueAt(view, size * i, type, littleEndian),
  );
}

/** A scanner for a text header, and a way to get the binary data that follow the line it has reached. */
export function openHeader(file: Uint8Array): { scanner: Scanner; rest: () => Uint8Array } {
  const bytes = narrowText(file);
  const scanner = new Scanner(bytes);
  const rest = (): Uint8Array => {
    let at = scanner.position;
    // The data may start with any byte, so only the lines above tell whether a line feed follows a return.
    const above = bytes.subarray(0, at);
    const hasFeeds = above.includes(LINE_FEED) || !above.includes(RETURN);
    while (at < bytes.length && bytes[at] !== (hasFeeds ? LINE_FEED : RETURN)) at++;
    return bytes.subarray(at + 1);
  };
  return { scanner, rest };
}
