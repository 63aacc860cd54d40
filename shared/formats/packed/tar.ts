// POSIX tar: blocks of 512 bytes, with one of text before each file.
import { bytesOf, startsWith, viewOf } from '../bytes';
import { decodeText } from '../text/decode';
import { damagedData } from './deflate';
import type { ArchiveEntry } from './zip';

const BLOCK = 512;
/** Where the fields of a header start. */
const AT = { size: 124, type: 156, magic: 257, prefix: 345 };

export const isTar = (bytes: Uint8Array): boolean =>
  ['ustar\0', 'ustar  \0'].some((magic) => startsWith(bytes.subarray(AT.magic), magic));

/** The plain files of an archive. Links are passed over. */
export function listTar(bytes: Uint8Array): ArchiveEntry[] {
  const entries: ArchiveEntry[] = [];
  let longPath: string | undefined;
  for (let at = 0; isTar(bytes.subarray(at));) {
    const field = (start: number, length: number): string =>
      textOf(bytes.subarray(at + start, at + start + length));
    const size = parseInt(field(AT.size, 12), 8);
    if (!(size >= 0)) throw damagedData();
    const content = bytesOf(viewOf(bytes, at + BLOCK, size));
    const type = field(AT.type, 1);
    // GNU's own variant keeps other things where the prefix is.
    const prefix = field(AT.magic, 6) === 'ustar' ? field(AT.prefix, 155) : '';
    const path = (longPath ?? `${prefix}/${field(0, 100)}`).replace(/^(?:\.?\/)+/, '');
    if (type === '0' || type === '') entries.push({ path, size, unpack: () => content });
    // A long path is the content of an entry before its own.
    longPath =
      type === 'L'
        ? textOf(content)
        : type === 'x'
          ? /^\d+ path=(.*)/m.exec(textOf(content))?.[1]
          : undefined;
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return entries;
}

function textOf(bytes: Uint8Array): string {
  return decodeText(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes);
}
