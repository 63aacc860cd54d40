import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { KnotworkError } from '../../shared/core/errors';
import { seededRandom } from '../../shared/core/random';
import { partsOf } from '../../shared/document/derive';
import { documentFrom } from '../../shared/formats/contents';
import { meshOf, polylineOf } from '../../shared/tessellate/part';
import { HILL_MODEL, PACKED_CLOUDS, PACKED_MESHES, threeMfOf } from '../support/containers';
import { open, SAMPLES } from '../support/samples';
import { mutate } from './mutate';

const SEEDS = {
  ...SAMPLES,
  ...PACKED_MESHES,
  ...PACKED_CLOUDS,
  'model.3mf': HILL_MODEL,
  'heights.csv': ',0,2.5,5,7.5\n0,1,2,3,4\n5,2,3,,5\n10,3,4,5,6\n15,4,5,6,7.5\n',
  'offsets.txt': 'Station WL0 WL100 WL200\n0 0 1 2\n600 0 55 100\n1200 0 97.8 177.8\n',
  'dashes.csv': ',St-0,St-1,St-2\nWL-1,0,1,2\nWL-2,0,55,100\nWL-3,0,97.8,177.8\n',
  'heights.asc': 'ncols 3\nnrows 2\nxllcorner 0\nyllcorner 5\ncellsize 2.5\nNODATA_value -9\n1 2 3\n4 -9 6\n',
  'labels.cpt': `d 1 1 0 0 0 1\n${'p 1 2 3 0 0.6 0.8\np 4 5 6 1 0 0\n'.repeat(3)}`,
  'units.step':
    "ISO-10303-21;\n#1=(LENGTH_UNIT()SI_UNIT(.CENTI.,.METRE.));\n#2=(CONVERSION_BASED_UNIT('INCH',#3));\nEND-ISO-10303-21;",
  'units.igs': [
    ['', 'S'],
    ['1H,,1H;,1.,2,2HMM,1;', 'G'],
    ['', 'T'],
  ]
    .map(([text, section]) => `${text.padEnd(72)}${section}      1\n`)
    .join(''),
  'wide.stl': Buffer.from(`\ufeff${SAMPLES['hill.stl']}`, 'utf16le'),
  'polygons.obj': 'v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 1 0\nv 0 2 0\nv 3 3 1\nf -6 -5 -4 \\\n -3 -2\nl 3 6\n',
  'sheet.csv':
    'Survey\r\n"Nr";"Y";"X";"Note"\r\n1;2,5;1.234,5;"a;b"\r\n2;3,5;7,25;\r\n3;;8,5;c\r\n4;4,5;9;d\r\n',
  'aerofoil.dat': 'Foil\n3. 3.\n\n0 0\n0.5 0.1\n1 0\n\n0 0\n0.5 -0.05\n1 0\n',
  'document.knot': readFileSync(new URL('../fixtures/version-1.knot', import.meta.url)),
  'fits.knot': readFileSync(new URL('../fixtures/version-2.knot', import.meta.url)),
};

export const SEED_NAMES = Object.keys(SEEDS);

/** The same name and number always give the same bytes. */
export function inputOf(name, number) {
  const random = seededRandom(crc32(`${name} ${number}`));
  const other = SEEDS[SEED_NAMES[Math.floor(random() * SEED_NAMES.length)]];
  const bytes = mutate(Buffer.from(SEEDS[name]), Buffer.from(other), random);
  // Packed after the change, which would otherwise only fail the checksum.
  if (name === 'model.3mf') return threeMfOf(bytes);
  return name.endsWith('.knot') && random() < 0.9
    ? resealed(bytes, SEEDS[name].toString('latin1', 9, 10))
    : bytes;
}

/** Mends a document's sizes and checksum, so that the damage reaches the checks behind them. */
function resealed(bytes, version) {
  const body = bytes.subarray(bytes.indexOf('\n') + 1);
  const text = body.indexOf('\n') + 1;
  const checksum = crc32(body).toString(16).padStart(8, '0');
  return Buffer.concat([
    Buffer.from(`KNOTWORK ${version} ${text} ${body.length - text} ${checksum}\n`),
    body,
  ]);
}

/** Of a CAD file only the frame and the unit are ours to read, so any mesh stands in for Open CASCADE's. */
const decoder = (name) =>
  name === 'cad' ? () => ({ meshes: [open('a.obj', SAMPLES['hill.obj']).mesh], failedFaces: 0 }) : undefined;

/** Opens a file and builds all its geometry. Gives "read" or "refused", and throws on anything else. */
export function tryInput(name, bytes) {
  try {
    for (const part of partsOf(documentFrom(open(name, bytes, { decoder }), 'scan'))) {
      const { positions = [], normals = [], triangles = [] } = meshOf(part) ?? {};
      const nets = (part.faces ?? []).map(({ surface }) => surface.points);
      for (const numbers of [positions, normals, polylineOf(part) ?? [], ...nets]) {
        assert.ok(numbers.every(Number.isFinite), `${part.name} is not finite`);
      }
      assert.ok(
        triangles.every((vertex) => 3 * vertex < positions.length),
        `${part.name} has a stray index`,
      );
    }
    return 'read';
  } catch (error) {
    if (!(error instanceof KnotworkError)) throw error;
    assert.match(error.message, /^[^\p{Cc}]{10,600}$/u, 'The message is not one short line');
    return 'refused';
  }
}
