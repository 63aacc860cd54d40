// Small files for tests of the window, as `{ name, bytes }`.
import { documentFromParts } from '../../shared/document/create';
import { exportOf } from '../../shared/formats/contents';
import { writeAny } from '../../shared/formats/table';
import { hills, pebble } from './faces';

export const textFile = (name, text) => ({ name, bytes: Buffer.from(text) });

/** Two finished surfaces, "Hills" and "Pebble", in the format of the name's extension. */
export function surfacesFile(name = 'surfaces.knot') {
  const parts = [
    { name: 'Hills', faces: [{ surface: hills(4) }] },
    { name: 'Pebble', faces: [{ surface: pebble() }] },
  ];
  const [{ chunks }] = writeAny(name, exportOf(documentFromParts(parts, 'mm'))).files;
  return { name, bytes: Buffer.concat(chunks) };
}

/** A mesh as a file for the window to open. */
export const stlFile = (name, mesh) => ({
  name,
  bytes: Buffer.concat(writeAny('scan.stl', { units: 'mm', parts: [{ name, mesh }] }).files[0].chunks),
});
