// Deflate and its wrappers. Data are unpacked a little at a time, so that a false size stops the work at once.
import crc32 from 'crc-32';
import { Gunzip, Inflate, Unzlib } from 'fflate/browser';
import { KnotworkError } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { joinBytes } from '../bytes';

/** Deflate packs at most about a thousand bytes into one. */
const BEST_RATIO = 1032;
const STEP_BYTES = 1 << 14;

export const damagedData = (): KnotworkError =>
  new KnotworkError(
    'format',
    'The compressed data are damaged or cut short. Copy or download the file again.',
  );

/** Counts the bytes that are about to be unpacked for one file, however many archives and blocks it has. */
export type Allowance = (bytes: number) => void;

export function newAllowance(): Allowance {
  let total = 0;
  return (bytes) => checkLimit('unpackedBytes', (total += bytes));
}

function feed(stream: { push: (chunk: Uint8Array, final: boolean) => void }, packed: Uint8Array): void {
  try {
    for (let at = 0; at < packed.length; at += STEP_BYTES)
      stream.push(packed.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= packed.length);
  } catch (error) {
    throw error instanceof KnotworkError ? error : damagedData();
  }
}

/** Exactly `size` bytes from raw Deflate, or from the zlib format around it. */
export function inflate(
  packed: Uint8Array,
  wrapper: 'raw' | 'zlib',
  size: number,
  allow: Allowance,
): Uint8Array {
  allow(size);
  if (size > BEST_RATIO * packed.length) throw damagedData();
  const bytes = new Uint8Array(size);
  let length = 0;
  const take = (chunk: Uint8Array): void => {
    if (length + chunk.length > size) throw damagedData();
    bytes.set(chunk, length);
    length += chunk.length;
  };
  feed(wrapper === 'raw' ? new Inflate(take) : new Unzlib(take), packed);
  if (length < size) throw damagedData();
  return bytes;
}

export const isGzip = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;

/** A gzip file is one member or more, each ending in its checksum and its size. Only the last can be found beforehand. */
export function gunzip(packed: Uint8Array, allow: Allowance): Uint8Array {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  if (packed.length < 18) throw damagedData();
  const stated = view.getUint32(packed.length - 4, true);
  if (stated > BEST_RATIO * packed.length) throw damagedData();
  allow(stated);

  const chunks: Uint8Array[] = [];
  let [total, crc] = [0, 0];
  const stream = new Gunzip((chunk) => {
    total += chunk.length;
    allow(Math.max(0, Math.min(chunk.length, total - stated)));
    chunks.push(chunk);
    crc = crc32.buf(chunk, crc);
  });
  const endMember = (end: number): void => {
    if (view.getInt32(end - 8, true) !== crc) throw damagedData();
    crc = 0;
  };
  stream.onmember = endMember;
  feed(stream, packed);
  endMember(packed.length);
  return joinBytes(chunks);
}
