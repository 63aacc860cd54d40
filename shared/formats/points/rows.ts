import { COMMA, HASH, LINE_FEED, POINT, QUOTE, RETURN, SEMICOLON, SPACE } from '../text/ascii';
import { decodeText, narrowText } from '../text/decode';
import { decimalBetween, parseDecimal } from '../text/numbers';

/** In order of preference, where two explain a file equally well. A blank stands for any run of white space. */
export const SEPARATORS = [';', '\t', '|', ' ', ','] as const;

export interface Dialect {
  separator: (typeof SEPARATORS)[number];
  /** The usual decimal mark. The other one is read too, unless it could be marking thousands. */
  decimal: '.' | ',';
}

/** # (but not a spreadsheet's #N/A), //, %, ! or the fence around pasted code. */
const COMMENT = /^(?:#(?![A-Z/0]{3,5}[!?]|N\/A)|\/\/|%|!|```)/;
const COMMENT_INITIALS = new Set([...'#/%!`'].map((sign) => sign.charCodeAt(0)));

/** A point in brackets, as Python, Rhino and JSON list them. */
const BRACKETED = /^[[({\s]+([^[\](){}]*)[\])}\s]+$/;
const OPENERS = new Set([...'([{'].map((sign) => sign.charCodeAt(0)));

/** A table's text as UTF-8, with full-width signs and no-break spaces as their ASCII equals. */
export function tableBytes(file: Uint8Array): Uint8Array {
  const { buffer, byteOffset, length } = narrowText(file);
  const bytes = new Uint8Array(buffer, byteOffset, length);
  for (let at = 0; at < length; at++) {
    if (bytes[at] > 127) return new TextEncoder().encode(decodeText(bytes).normalize('NFKC'));
  }
  return bytes;
}

/** A cursor over the lines of a table that are not empty. It makes no string for a plain number. */
export class Rows {
  /** Counted from 1. */
  line = 0;
  /** How many fields the line has, leaving out empty ones at its end. A comment has none. */
  count = 0;
  /** How many lines of nothing but separators have been passed. */
  emptyRows = 0;
  private at = 0;
  private lineStart = 0;
  private lineEnd = 0;
  /** The start and the end of each field. */
  private readonly fields: number[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    private readonly dialect: Dialect,
    private readonly mostFields = MOST_FIELDS,
  ) {}

  /** Moves to the next line. False at the end of the file. */
  next(): boolean {
    const { bytes } = this;
    while (this.at < bytes.length) {
      let from = this.at;
      let to = from;
      let hasHash = false;
      for (; to < bytes.length && bytes[to] !== LINE_FEED && bytes[to] !== RETURN; to++) {
        if (bytes[to] === HASH) hasHash = true;
      }
      this.at = to + (bytes[to] === RETURN && bytes[to + 1] === LINE_FEED ? 2 : 1);
      this.line++;
      if (hasHash) to = this.beforeComment(from, to);
      while (to > from && (bytes[to - 1] <= SPACE || bytes[to - 1] === COMMA || bytes[to - 1] === SEMICOLON))
        to--;
      while (from < to && bytes[from] === SPACE) from++;
      if (from === to) {
        if (this.separatorsAfter(to) > 0) this.emptyRows++;
        continue;
      }
      this.lineStart = from;
      this.lineEnd = to;
      this.count = 0;
      if (COMMENT_INITIALS.has(bytes[from]) && COMMENT.test(this.wholeLine())) return true;
      if (OPENERS.has(bytes[from]) && BRACKETED.test(this.wholeLine())) {
        while (OPENERS.has(bytes[from])) from++;
        while (to > from && /[\])}]/.test(String.fromCharCode(bytes[to - 1]))) to--;
      }
      this.split(from, to);
      if (this.count > 0) return true;
    }
    return false;
  }

  /** As `count`, with the empty fields at the end. */
  cells(): number {
    return this.count + this.separatorsAfter(this.lineEnd);
  }

  wholeLine(): string {
    return this.decode(this.lineStart, this.lineEnd);
  }

  text(column: number): string {
    if (column >= this.count) return '';
    return this.decode(this.fields[2 * column], this.fields[2 * column + 1]).replaceAll('""', '"');
  }

  /** NaN if the field is not a number, or could be either of two. */
  number(column: number): number {
    if (column >= this.count) return NaN;
    const { bytes, dialect } = this;
    const from = this.fields[2 * column];
    const to = this.fields[2 * column + 1];
    const unusual = dialect.decimal === '.' ? COMMA : POINT;
    let at = from;
    while (at < to && bytes[at] !== unusual) at++;
    const value = at === to && to > from ? decimalBetween(bytes, from, to) : NaN;
    return Number.isNaN(value) ? parseField(this.text(column), dialect.decimal) : value;
  }

  private separatorsAfter(from: number): number {
    const { separator } = this.dialect;
    if (separator === ' ') return 0;
    return this.bytes.subarray(from, this.at).filter((byte) => byte === separator.charCodeAt(0)).length;
  }

  /** The end of the numbers on a line that may go on with a comment, as "1 2 3 # tip" does. */
  private beforeComment(from: number, to: number): number {
    const hash = this.bytes.indexOf(HASH, from);
    const followsNumbers = this.bytes[hash - 1] <= SPACE && /^[-+.,;\de\s]+$/i.test(this.decode(from, hash));
    return followsNumbers && COMMENT.test(this.decode(hash, to)) ? hash : to;
  }

  private split(from: number, to: number): void {
    const { bytes, fields } = this;
    const separator = this.dialect.separator.charCodeAt(0);
    const blank = separator === SPACE;
    for (let at = from, column = 0; at < to; at++, column++) {
      while (at < to && bytes[at] <= SPACE && (blank || bytes[at] !== separator)) at++;
      let start = at;
      if (bytes[at] === QUOTE) {
        for (let open = true; ++at < to && (open || bytes[at] === QUOTE);)
          if (bytes[at] === QUOTE) open = !open;
      }
      while (at < to && (blank ? bytes[at] > SPACE : bytes[at] !== separator)) at++;
      let end = at;
      while (end > start && bytes[end - 1] <= SPACE) end--;
      if (end - start > 1 && bytes[start] === QUOTE && bytes[end - 1] === QUOTE)
        [start, end] = [start + 1, end - 1];
      if (column >= this.mostFields) return;
      fields[2 * column] = start;
      fields[2 * column + 1] = end;
      if (end > start) this.count = column + 1;
    }
  }

  private decode(from: number, to: number): string {
    return UTF8.decode(this.bytes.subarray(from, Math.min(to, from + MOST_CHARACTERS))).trim();
  }
}

/** Wider than any table of points. The rest of a line is never examined, so a file of one line costs little. */
export const MOST_FIELDS = 256;
const MOST_CHARACTERS = 1024;
const UTF8 = new TextDecoder();

/** "1,234" or "1.234": a number with three decimals, or a thousand times that. */
export const AMBIGUOUS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

/** "1,234.5", "1.234,5", "1 234,5" or "1'234.5". */
const GROUPED = /^[-+−]?\d{1,3}(?:(?:,\d{3})+\.|(?:[. ]\d{3})+,|(?:['’]\d{3})+[.,])\d+$/;

function parseField(text: string, decimal: Dialect['decimal']): number {
  if (GROUPED.test(text)) return parseDecimal(text.replace(/[.,'’ ](?=.*[.,])/g, ''));
  if (AMBIGUOUS.test(text) && !text.includes(decimal)) return NaN;
  // A comma at either end separates fields.
  return /^,|,$/.test(text) ? NaN : parseDecimal(text);
}
