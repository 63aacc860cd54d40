import type { KnotworkError } from '../../core/errors';
import { BACKSLASH, HASH, LINE_FEED, NINE, PLUS, RETURN, SLASH, SPACE } from './ascii';
import { decodeText, narrowText } from './decode';
import { lineError, quoted } from './errors';
import { decimalBetween, isMissingValue, parseDecimal, scanDecimal, type Decimal } from './numbers';

/**
 * Reads words and numbers straight from the bytes of a text file, in any encoding and with any line ending.
 * A word that starts with # or // begins a comment, and a backslash at the end of a line continues it.
 */
export class Scanner {
  private readonly bytes: Uint8Array;
  private at = 0;
  private readonly decimal: Decimal = { value: NaN, end: 0 };

  constructor(file: Uint8Array) {
    const { buffer, byteOffset, length } = withPlainSpaces(narrowText(file));
    // Always a plain array, never Node's Buffer, so that the hot loops see one type.
    this.bytes = new Uint8Array(buffer, byteOffset, length);
  }

  /** In bytes, for a later `error` or to go back to. */
  get position(): number {
    return this.at;
  }

  set position(at: number) {
    this.at = at;
  }

  get bytesLeft(): number {
    return this.bytes.length - this.at;
  }

  /** Moves to the next word, on this line or a later one. False at the end of the file. */
  hasWord(): boolean {
    while (!this.hasWordOnLine()) {
      if (this.at >= this.bytes.length) return false;
      this.at++;
    }
    return true;
  }

  /** Moves to the next word of this line. False, and at the line's end, if it has no more. */
  hasWordOnLine(): boolean {
    const { bytes } = this;
    let { at } = this;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === SPACE) continue;
      if (byte === LINE_FEED || byte === RETURN) break;
      if (byte < SPACE) continue;
      if (byte === HASH || (byte === SLASH && bytes[at + 1] === SLASH)) {
        at = this.lineEnd(at);
        break;
      }
      const end = byte === BACKSLASH ? this.continuationEnd(at) : at;
      if (end === at) {
        this.at = at;
        return true;
      }
      at = end - 1;
    }
    this.at = at;
    return false;
  }

  /** Moves to the next word, on any line, whose first byte is marked by `initials`. False if there is none. */
  seek(starts: Uint8Array): boolean {
    const { bytes } = this;
    for (let { at } = this, { length } = bytes; at < length; at++) {
      if (starts[bytes[at]] === 0 || (at > 0 && bytes[at - 1] > SPACE)) continue;
      this.at = at;
      if (this.hasWordOnLine()) return true;
      at = this.at;
    }
    this.at = bytes.length;
    return false;
  }

  /** The first byte of the word that the scanner has moved to, in lower case if it is a letter. */
  get initial(): number {
    return this.bytes[this.at] | 32;
  }

  /** Whether the word that the scanner has moved to starts with a digit, a sign or a point. */
  get atNumber(): boolean {
    return this.bytes[this.at] >= PLUS && this.bytes[this.at] <= NINE;
  }

  /** Passes the next word of this line if it is `keyword`, which is given in lower case, in any case. */
  accept(keyword: string): boolean {
    if (!this.hasWordOnLine()) return false;
    const { bytes, at } = this;
    const end = at + keyword.length;
    if (end > bytes.length || (end < bytes.length && bytes[end] > SPACE)) return false;
    for (let i = 0; i < keyword.length; i++) {
      if ((bytes[at + i] | 32) !== (keyword.charCodeAt(i) | 32)) return false;
    }
    this.at = end;
    return true;
  }

  /** The next word of this line, or "" at its end. */
  word(): string {
    if (!this.hasWordOnLine()) return '';
    const from = this.at;
    this.skipWord();
    return decodeText(this.bytes.subarray(from, Math.min(this.at, from + 256)));
  }

  skipWord(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] > SPACE) at++;
    this.at = at;
  }

  skipLine(): void {
    while (this.hasWordOnLine()) this.skipWord();
  }

  /** The next word of this line as a number, which is NaN only where the file says "nan" or "inf". */
  number(): number {
    if (!this.hasWordOnLine()) {
      throw this.error(
        this.bytesLeft > 0 ? 'A number is missing.' : 'The file ends where a number should be.',
      );
    }
    const { bytes, at, decimal } = this;
    scanDecimal(bytes, at, bytes.length, decimal);
    const { value, end } = decimal;
    if (Number.isNaN(value) || (end < bytes.length && bytes[end] > SPACE)) return this.unusualNumber(at);
    this.at = end;
    return value;
  }

  /** The whole number that starts the next word of this line, as 7 starts "7/2/5". */
  integer(): number {
    if (!this.hasWordOnLine()) throw this.error('A whole number is missing.');
    const { bytes, at: from } = this;
    let to = from;
    while (to < bytes.length && bytes[to] > HASH && bytes[to] !== SLASH && bytes[to] !== BACKSLASH) to++;
    let value = decimalBetween(bytes, from, to);
    if (Number.isNaN(value)) value = this.unusualNumber(from);
    if (!Number.isInteger(value)) {
      this.at = from;
      throw this.error(`${quoted(this.word())} is not a whole number.`);
    }
    while (to < bytes.length && bytes[to] > SPACE && bytes[to] !== HASH && bytes[to] !== BACKSLASH) to++;
    this.at = to;
    return value;
  }

  /** The next word of this line as a whole number that is not negative. */
  count(): number {
    const value = this.integer();
    if (value < 0) throw this.error(`${value} must not be negative.`);
    return value;
  }

  /** A fault at the line that the scanner has reached. Lines are counted only now, to keep reading fast. */
  error(sentence: string, position = this.at): KnotworkError {
    const { bytes } = this;
    let line = 1;
    for (let at = 0; at < position; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) line++;
    }
    return lineError(line, sentence);
  }

  private unusualNumber(from: number): number {
    this.at = from;
    const word = this.word();
    if (isMissingValue(word)) return NaN;
    const glued = word.search(/[#\\]/);
    if (glued > 0) this.at = this.bytes.indexOf(word.charCodeAt(glued), from);
    const value = parseDecimal(glued > 0 ? word.slice(0, glued) : word);
    if (Number.isNaN(value)) throw this.error(`${quoted(word)} is not a number.`);
    return value;
  }

  private lineEnd(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    return at;
  }

  /** The start of the next line if only blanks follow the backslash at `from`; otherwise `from`. */
  private continuationEnd(from: number): number {
    const { bytes } = this;
    for (let at = from + 1; at < bytes.length && bytes[at] <= SPACE; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) return at + 1;
    }
    return from;
  }
}

/** For `seek`: marks these letters in either case, and the signs that may start a comment. */
export function initials(letters: string): Uint8Array {
  const starts = new Uint8Array(256);
  for (const sign of `${letters}${letters.toUpperCase()}#/`) starts[sign.charCodeAt(0)] = 1;
  return starts;
}

/** No larger file was pasted from a web page, where blanks become no-break spaces. */
const PASTED_BYTES = 1 << 22;

/** Each no-break space of UTF-8 as two blanks, so that every position stays the same. */
function withPlainSpaces(bytes: Uint8Array): Uint8Array {
  if (bytes.length > PASTED_BYTES || !bytes.includes(0xc2)) return bytes;
  const plain = new Uint8Array(bytes);
  for (let at = 0; at < plain.length; at++) {
    if (plain[at] === 0xc2 && plain[at + 1] === 0xa0) plain.fill(SPACE, at, at + 2);
  }
  return plain;
}
