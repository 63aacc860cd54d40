import { KnotworkError, type Warn } from '../../core/errors';
import { mapHeap } from '../../core/kernels';
import { checkLimit } from '../../core/limits';
import { begin } from '../../core/parallel';
import { formatCount, plural } from '../../core/words';
import { weldFacets, type Facets, type FacetSink } from './facets';

/** 80 bytes of anything, then the number of triangles. */
export const HEADER_BYTES = 84;
/** A normal and three corners as little-endian floats, then two spare bytes. */
export const RECORD_BYTES = 50;

/** Where the corners start in a record. */
const NORMAL_BYTES = 12;

/** A run of triangle records. */
interface Run {
  start: number;
  count: number;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Whether the file is exactly as long as its header says. The word "solid" tells nothing: many headers have it. */
export function isWholeBinaryStl(bytes: Uint8Array): boolean {
  return wholeRuns(viewOf(bytes)) !== undefined;
}

export function readBinaryStl(bytes: Uint8Array, warn: Warn): Facets {
  const view = viewOf(bytes);
  const runs = wholeRuns(view) ?? [salvagedRun(bytes, warn)];
  const total = runs.reduce((sum, { count }) => sum + count, 0);
  checkLimit('triangles', total);
  return weldFacets(total, (sink) => {
    for (const { start, count } of runs)
      sink.addPacked(bytes.subarray(start + NORMAL_BYTES), RECORD_BYTES, count);
  });
}

/** Fills `block` with a file's bytes from `position` on. */
export type ReadBlock = (block: Uint8Array, position: number) => void;

const BLOCK_RECORDS = 8192;

/** Reads through one small buffer. Undefined unless the file is one binary STL whose count accounts for its size. */
export function streamBinaryStl(size: number, readBlock: ReadBlock): Facets | undefined {
  const count = (size - HEADER_BYTES) / RECORD_BYTES;
  if (count < 1 || !Number.isInteger(count)) return undefined;
  const block = new Uint8Array(RECORD_BYTES * BLOCK_RECORDS);
  const view = viewOf(block);
  readBlock(block.subarray(0, HEADER_BYTES), 0);
  if (view.getUint32(HEADER_BYTES - 4, true) !== count) return undefined;
  checkLimit('triangles', count);
  // The first task of another thread will be to copy the mesh, of which a triangle takes 24 bytes. Nothing waits for this.
  begin(mapHeap, 24 * count, 1);
  const read = (sink: FacetSink): void => {
    for (let first = 0; first < count; first += BLOCK_RECORDS) {
      const records = Math.min(BLOCK_RECORDS, count - first);
      readBlock(block.subarray(0, RECORD_BYTES * records), HEADER_BYTES + RECORD_BYTES * first);
      sink.addPacked(block.subarray(NORMAL_BYTES), RECORD_BYTES, records);
    }
  };
  return weldFacets(count, read, true);
}

/** The records of one complete file, or of several joined end to end; undefined if the counts do not add up. */
function wholeRuns(view: DataView): Run[] | undefined {
  const runs: Run[] = [];
  for (let start = HEADER_BYTES; start <= view.byteLength;) {
    const count = view.getUint32(start - 4, true);
    runs.push({ start, count });
    const end = start + RECORD_BYTES * count;
    if (end === view.byteLength) return runs;
    if (count === 0) break;
    start = end + HEADER_BYTES;
  }
  return undefined;
}

/** The records of a file whose length does not match its count, if they can be trusted. */
function salvagedRun(bytes: Uint8Array, warn: Warn): Run {
  if (bytes.length < HEADER_BYTES + RECORD_BYTES) {
    throw new KnotworkError('format', 'The file is too short to hold a triangle. Copy or export it again.');
  }
  const view = viewOf(bytes);
  const stated = view.getUint32(HEADER_BYTES - 4, true);
  const room = Math.floor((bytes.length - HEADER_BYTES) / RECORD_BYTES);
  const rest = bytes.subarray(HEADER_BYTES + RECORD_BYTES * stated);
  const padded = stated > 0 && stated <= room && rest.every((byte) => byte === 0 || byte === rest[0]);
  const miscounted = !padded && (stated === 0 || stated > room || rest.length % RECORD_BYTES === 0);
  const run = { start: HEADER_BYTES, count: miscounted ? room : stated };

  if (wasDecodedAsText(bytes)) {
    throw new KnotworkError(
      'format',
      'This binary STL was damaged by being saved or sent as text, and its coordinates are lost. Get the original again.',
    );
  }
  if (!looksLikeTriangles(view, run)) {
    throw new KnotworkError(
      'format',
      'This is not an STL file, or it is damaged: its length does not match its header, and its data are not triangles.',
    );
  }
  if (miscounted) {
    const cause = stated > room ? ' It may have been cut short.' : '';
    warn(
      `The header promises ${plural(stated, 'triangle')}, but the file holds ${formatCount(room)}.${cause}`,
    );
  } else if (!padded && rest.length >= RECORD_BYTES) {
    warn(`The ${plural(rest.length, 'byte')} after the last triangle were ignored.`);
  }
  return run;
}

/** A UTF-8 decoder leaves U+FFFD, the bytes EF BF BD, wherever the data were not text. */
function wasDecodedAsText(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(HEADER_BYTES, 4096);
  return (
    sample.filter((byte, i) => byte === 0xef && sample[i + 1] === 0xbf && sample[i + 2] === 0xbd).length > 2
  );
}

/** Bytes that are not floats, or are out of step, give wild exponents. Any slip has happened by the last records. */
function looksLikeTriangles(view: DataView, { start, count }: Run): boolean {
  const tried = Math.min(count, 200);
  let wild = 0;
  for (let t = count - tried; t < count; t++) {
    const sizes = Array.from({ length: 9 }, (_, k) =>
      Math.abs(view.getFloat32(start + RECORD_BYTES * t + NORMAL_BYTES + 4 * k, true)),
    );
    if (!sizes.every((size) => size === 0 || (size > 1e-30 && size < 1e12))) wild++;
  }
  return wild <= 0.1 * tried;
}
