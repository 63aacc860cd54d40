// ASPRS LAS 1.0 to 1.4, and LAZ, which is LAS with its point records compressed.
import { KnotworkError, type Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import { bytesOf, startsWith, viewOf } from './bytes';
import { decoderFor } from './decoders/decoder';
import type { Contents, Format, ReadContext, SourceFile } from './format';
import { MeshBuilder } from './mesh-builder';
import { newAllowance } from './packed/deflate';
import { cutShort } from './text/errors';

const MAGIC = 'LASF';
/** Where the fields of the header start. */
const AT = {
  minor: 25,
  headerSize: 94,
  points: 96,
  records: 100,
  format: 104,
  recordSize: 105,
  count: 107,
  scale: 131,
  offset: 155,
  wideCount: 247,
};
const [LEAST_HEADER_BYTES, RECORD_HEADER_BYTES] = [227, 54];
/** LAZ sets a high bit in the number of the point format. */
const isCompressed = (bytes: Uint8Array): boolean => bytes[AT.format] >= 64;

export const las: Format = {
  id: 'las',
  label: 'LAS point cloud',
  extensions: ['las'],
  recognize: (bytes) => startsWith(bytes, MAGIC) && !isCompressed(bytes),
  read,
};

export const laz: Format = {
  id: 'laz',
  label: 'LAZ point cloud',
  extensions: ['laz'],
  recognize: (bytes) => startsWith(bytes, MAGIC) && isCompressed(bytes),
  read,
};

function read({ bytes }: SourceFile, warn: Warn, context: ReadContext): Contents {
  if (!startsWith(bytes, MAGIC))
    throw new KnotworkError('format', `This is not a LAS file, which starts with "${MAGIC}".`);
  const header = viewOf(bytes, 0, LEAST_HEADER_BYTES);
  const wideCount = bytes[AT.minor] >= 4 ? Number(viewOf(bytes, AT.wideCount, 8).getBigUint64(0, true)) : 0;
  const count = wideCount || header.getUint32(AT.count, true);
  const size = header.getUint16(AT.recordSize, true);
  checkLimit('points', count);
  if (size < 20) throw new KnotworkError('format', `A point cannot take ${size} bytes. The file is damaged.`);
  const [scale, offset] = [AT.scale, AT.offset].map((start) =>
    [0, 8, 16].map((k) => header.getFloat64(start + k, true)),
  );

  const builder = new MeshBuilder();
  // Every point format starts with x, y and z as whole numbers.
  const add = (records: DataView, at: number): void =>
    builder.addVertex(
      records.getInt32(at, true) * scale[0] + offset[0],
      records.getInt32(at + 4, true) * scale[1] + offset[1],
      records.getInt32(at + 8, true) * scale[2] + offset[2],
    );
  if (isCompressed(bytes)) {
    (context.allow ?? newAllowance())(count * size);
    decoderFor('laz', context)(bytes, count, (record) => add(record, 0));
  } else {
    const start = header.getUint32(AT.points, true);
    const found = Math.floor(Math.max(0, bytes.length - start) / size);
    if (found < count) throw cutShort(found, count, 'points');
    const records = viewOf(bytes, start, count * size);
    for (let i = 0; i < count; i++) add(records, i * size);
  }

  const unit = unitOf(bytes, header);
  if (unit === 'foot')
    warn('The coordinates are in feet, for which there is no label. They were not scaled.');
  return { ...builder.finish(warn), ...(unit === 'metre' && { units: 'm' }) };
}

/** The ids of the records that describe the coordinate system, and of GeoTIFF's key for the unit of length. */
const [GEO_KEYS, WELL_KNOWN_TEXT, LINEAR_UNIT] = [34_735, 2112, 3076];
const EPSG_UNITS: Partial<Record<number, string>> = { 9001: 'metre', 9002: 'foot', 9003: 'foot' };

/** The unit of x and y, if one of the records after the header states it. */
function unitOf(bytes: Uint8Array, header: DataView): string | undefined {
  let at = header.getUint16(AT.headerSize, true);
  for (let left = header.getUint32(AT.records, true); left > 0; left--) {
    const [id, length] = [18, 20].map((k) => viewOf(bytes, at, RECORD_HEADER_BYTES).getUint16(k, true));
    const data = viewOf(bytes, at + RECORD_HEADER_BYTES, length);
    at += RECORD_HEADER_BYTES + length;
    for (let key = 8; id === GEO_KEYS && key + 8 <= length; key += 8) {
      if (data.getUint16(key, true) === LINEAR_UNIT) return EPSG_UNITS[data.getUint16(key + 6, true)];
    }
    if (id !== WELL_KNOWN_TEXT) continue;
    // The last unit of the horizontal system is that of its axes.
    const [horizontal] = new TextDecoder().decode(bytesOf(data)).split(/VERT_?C/);
    const [, name = ''] = [...horizontal.matchAll(/UNIT\["([^"]*)"/g)].at(-1) ?? [];
    if (/^met(?:re|er)|f(?:oo|ee)t/i.test(name)) return /^met/i.test(name) ? 'metre' : 'foot';
  }
  return undefined;
}
