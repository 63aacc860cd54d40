// The directory of a ZIP archive (PKWARE's APPNOTE 6.3), which tells each file's size and checksum before it is unpacked.
import crc32 from 'crc-32';
import { Zip, ZipDeflate } from 'fflate/browser';
import { KnotworkError } from '../../core/errors';
import { bytesOf, startsWith, viewOf } from '../bytes';
import { decodeText } from '../text/decode';
import { quoted } from '../text/errors';
import { damagedData, inflate, type Allowance } from './deflate';

export interface ArchiveEntry {
  /** With forward slashes, and none in front. */
  path: string;
  size: number;
  unpack: (allow: Allowance) => Uint8Array;
}

const [END, END_64_LOCATOR, ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
const [END_BYTES, LOCATOR_BYTES, ENTRY_BYTES, LOCAL_BYTES] = [22, 20, 46, 30];
const [STORED, DEFLATED] = [0, 8];
/** Stands for a value that is given in 64 bits elsewhere. */
const WIDE = 0xffffffff;

export const isZip = (bytes: Uint8Array): boolean =>
  startsWith(bytes, 'PK\x03\x04') && bytes.length >= LOCAL_BYTES;

/** The files of an archive, without its folders. */
export function listZip(bytes: Uint8Array): ArchiveEntry[] {
  const entries: ArchiveEntry[] = [];
  for (let at = directoryStart(bytes); viewOf(bytes, at, 4).getUint32(0, true) === ENTRY;) {
    const record = viewOf(bytes, at, ENTRY_BYTES);
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((k) =>
      record.getUint16(k, true),
    );
    const path = decodeText(bytesOf(viewOf(bytes, at + ENTRY_BYTES, nameBytes)))
      .replaceAll('\\', '/')
      .replace(/^\/+/, '');
    const wide = wideValues(bytesOf(viewOf(bytes, at + ENTRY_BYTES + nameBytes, extraBytes)));
    const [size, packedSize, offset] = [24, 20, 42]
      .map((k) => record.getUint32(k, true))
      .map((value) => (value === WIDE ? (wide.shift() ?? value) : value));
    at += ENTRY_BYTES + nameBytes + extraBytes + commentBytes;

    const unpack = (allow: Allowance): Uint8Array => {
      if (flags & 1 || (method !== STORED && method !== DEFLATED)) {
        const cause = flags & 1 ? 'needs a password' : 'is packed by a method other than Deflate';
        throw new KnotworkError('format', `${quoted(path)} ${cause}. Unpack the archive first.`);
      }
      const local = viewOf(bytes, offset, LOCAL_BYTES);
      const start = offset + LOCAL_BYTES + local.getUint16(26, true) + local.getUint16(28, true);
      const packed = bytesOf(viewOf(bytes, start, packedSize));
      if (method === STORED) allow(packedSize);
      const content = method === STORED ? packed : inflate(packed, 'raw', size, allow);
      if (crc32.buf(content) !== record.getInt32(16, true)) throw damagedData();
      return content;
    };
    if (!path.endsWith('/')) entries.push({ path, size, unpack });
  }
  return entries;
}

/** The last record says where the directory is. A comment of up to 64 kB may follow it. */
function directoryStart(bytes: Uint8Array): number {
  const whole = viewOf(bytes, 0, bytes.length);
  for (
    let at = bytes.length - END_BYTES;
    at >= Math.max(LOCATOR_BYTES, bytes.length - END_BYTES - 0xffff);
    at--
  ) {
    if (whole.getUint32(at, true) !== END) continue;
    if (whole.getUint32(at - LOCATOR_BYTES, true) !== END_64_LOCATOR) return whole.getUint32(at + 16, true);
    const end64 = Number(whole.getBigUint64(at - LOCATOR_BYTES + 8, true));
    return Number(viewOf(bytes, end64 + 48, 8).getBigUint64(0, true));
  }
  throw damagedData();
}

/** The numbers in the ZIP64 field, whose tag is 1, among an entry's extra fields. */
function wideValues(extra: Uint8Array): number[] {
  for (let at = 0; at + 4 <= extra.length;) {
    const [tag, length] = [0, 2].map((k) => viewOf(extra, at, 4).getUint16(k, true));
    if (tag === 1) {
      const field = viewOf(extra, at + 4, length);
      return Array.from({ length: length >> 3 }, (_, i) => Number(field.getBigUint64(8 * i, true)));
    }
    at += 4 + length;
  }
  return [];
}

/** An archive of files that are each given in chunks. Its dates are fixed, so that the same files give the same bytes. */
export function writeZip(files: Record<string, Uint8Array[]>): Uint8Array[] {
  const archive: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    archive.push(chunk);
  });
  for (const [path, chunks] of Object.entries(files)) {
    const file = Object.assign(new ZipDeflate(path, { level: 3 }), { mtime: new Date(2000, 0, 1) });
    zip.add(file);
    chunks.forEach((chunk, i) => file.push(chunk, i === chunks.length - 1));
  }
  zip.end();
  return archive;
}
