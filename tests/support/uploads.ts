// Small files for tests of the window, as `{ name, bytes }`.
import { documentFromParts } from '../../shared/document/create';
import { exportOf } from '../../shared/formats/contents';
import { writeAny } from '../../shared/formats/table';
import { hills, pebble } from './faces';

export const textFile = (name, text) => ({ name, bytes: Buffer.from(text) });

/** In the format of the name's extension. */
export function partsFile(name, parts) {
  const [{ chunks }] = writeAny(name, exportOf(documentFromParts(parts, 'mm'))).files;
  return { name, bytes: Buffer.concat(chunks) };
}

/** Two finished surfaces, "Hills" and "Pebble". */
export const surfacesFile = (name = 'surfaces.knot') =>
  partsFile(name, [
    { name: 'Hills', faces: [{ surface: hills(4) }] },
    { name: 'Pebble', faces: [{ surface: pebble() }] },
  ]);

/** A mesh as a file for the window to open. */
export const stlFile = (name, mesh) => ({
  name,
  bytes: Buffer.concat(writeAny('scan.stl', { units: 'mm', parts: [{ name, mesh }] }).files[0].chunks),
});
