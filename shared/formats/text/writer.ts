import { KnotworkError } from '../../core/errors';
import { POINT, ZERO } from './ascii';
import { POWERS_OF_TEN } from './numbers';

const CHUNK_BYTES = 1 << 18;
/** In characters. The engine's encoder is quicker than a loop, but slow to start. */
const LONG_TEXT = 1000;

/** Builds UTF-8 text in chunks, so that a large file is never one string. Numbers do not depend on the locale. */
export class TextWriter {
  private readonly full: Uint8Array[] = [];
  private chunk = new Uint8Array(CHUNK_BYTES);
  private at = 0;

  text(text: string): this {
    if (text.length > LONG_TEXT) return this.bytes(new TextEncoder().encode(text));
    this.reserve(3 * text.length);
    const { chunk, at } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) {
        const encoded = new TextEncoder().encode(text);
        chunk.set(encoded, at);
        this.at += encoded.length;
        return this;
      }
      chunk[at + i] = code;
    }
    this.at += text.length;
    return this;
  }

  /** Text that is encoded already. The array becomes the writer's own. */
  bytes(bytes: Uint8Array): this {
    this.full.push(this.chunk.subarray(0, this.at), bytes);
    this.chunk = this.chunk.subarray(this.at);
    this.at = 0;
    return this;
  }

  line(text = ''): this {
    return this.text(text).text('\n');
  }

  /** The shortest decimal that reads back as exactly this value. */
  number(value: number): this {
    return this.text(String(finite(value)));
  }

  /** Each value as `number` writes it, with `separator` between them. */
  numbers(values: ArrayLike<number>, separator: string): this {
    return this.text(joinNumbers(values, separator));
  }

  /** As C's `%.6f` for 6 decimals, but never "-0.000000". */
  fixed(value: number, decimals: number): this {
    const scaled = Math.abs(finite(value)) * POWERS_OF_TEN[decimals];
    const units = Math.round(scaled);
    // The product was rounded, so near a tie only `toFixed` knows which way the true value goes.
    if (units >= 2 ** 31 || Math.abs(scaled - units) > 0.499) {
      return this.text(value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ''));
    }
    if (value < 0 && units > 0) this.text('-');
    return this.digits(units, decimals);
  }

  /** A whole number from 0 to 2³¹ − 1. */
  index(value: number): this {
    return this.digits(value, 0);
  }

  /** Everything written, in order. */
  finish(): Uint8Array[] {
    return [...this.full, this.chunk.slice(0, this.at)];
  }

  /** Writes units / 10^decimals. */
  private digits(units: number, decimals: number): this {
    let count = decimals + 1;
    while (units >= POWERS_OF_TEN[count]) count++;
    this.reserve(count + 1);
    const { chunk } = this;
    let at = (this.at += decimals > 0 ? count + 1 : count);
    for (let place = 0, rest = units | 0; place < count; place++, rest = (rest / 10) | 0) {
      if (place === decimals && place > 0) chunk[--at] = POINT;
      chunk[--at] = ZERO + (rest % 10);
    }
    return this;
  }

  private reserve(bytes: number): void {
    if (this.at + bytes <= this.chunk.length) return;
    this.full.push(this.chunk.subarray(0, this.at));
    this.chunk = new Uint8Array(Math.max(CHUNK_BYTES, bytes));
    this.at = 0;
  }
}

/** Lets no NaN or infinity into a file. */
export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new KnotworkError('geometry', `The geometry holds ${value}, so it cannot be written.`);
}

/** Each is the shortest decimal that reads back as exactly its value. */
export function joinNumbers(values: ArrayLike<number>, separator: string): string {
  const text: string = Array.prototype.join.call(values, separator);
  if (/NaN|Infinity/.test(text)) Array.from(values, finite);
  return text;
}
