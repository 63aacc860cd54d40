import { KnotworkError } from '../core/errors';

export function joinBytes(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

export function startsWith(bytes: Uint8Array, magic: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, magic.length)) === magic;
}

/** A view of `length` bytes from `start`, which must all be there. */
export function viewOf(bytes: Uint8Array, start: number, length: number): DataView {
  if (start >= 0 && length >= 0 && start + length <= bytes.length)
    return new DataView(bytes.buffer, bytes.byteOffset + start, length);
  throw new KnotworkError('format', 'The file is damaged or cut short. Copy or export it again.');
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Unlike `atob`, this takes pieces that were each padded and then joined, as VTK writes them. */
export function fromBase64(text: string): Uint8Array {
  const digits = new Int8Array(128).fill(-1);
  [...BASE64].forEach((sign, digit) => (digits[sign.charCodeAt(0)] = digit));
  const bytes = new Uint8Array(Math.ceil(0.75 * text.length));
  let [length, bits, held] = [0, 0, 0];
  for (let i = 0; i < text.length; i++) {
    const digit = digits[text.charCodeAt(i)];
    if (digit >= 0) {
      bits = (bits << 6) | digit;
      held += 6;
      if (held >= 8) bytes[length++] = bits >> (held -= 8);
    } else if (text[i] === '=') held = 0;
    else if (text[i] > ' ')
      throw new KnotworkError('format', 'Its Base64 data are damaged. Copy or export it again.');
  }
  return bytes.subarray(0, length);
}
