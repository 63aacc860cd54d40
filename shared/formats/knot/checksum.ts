import crc32 from 'crc-32';

/** The CRC-32 of zip and PNG, in eight hexadecimal digits. */
export function checksum(chunks: Uint8Array[]): string {
  const crc = chunks.reduce((seed, bytes) => crc32.buf(bytes, seed), 0);
  return (crc >>> 0).toString(16).padStart(8, '0');
}
