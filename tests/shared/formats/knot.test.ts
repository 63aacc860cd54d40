import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { measureBody } from '../../../shared/brep/measure';
import { validateBody } from '../../../shared/brep/validate';
import { assemble } from '../../../shared/construct/assemble';
import { partsOf } from '../../../shared/document/derive';
import { updateObject } from '../../../shared/document/edit';
import { pack, unpack } from '../../../shared/formats/knot/container';
import { readAny, writeAny } from '../../../shared/formats/table';
import { valid } from '../../support/bodies';
import { expectClose } from '../../support/close';
import { dataFile, hasData } from '../../support/data';
import { documents } from '../../support/documents';
import { survey } from '../../support/solids';

const save = (document) =>
  Buffer.concat(writeAny('a.knot', { units: document.units, parts: [], document }).files[0].chunks);
const open = (bytes, name = 'a.knot') => readAny({ name, bytes }).document;

/** Written by the first release. It must never be made again. */
const VERSION_1 = readFileSync(new URL('../../fixtures/version-1.knot', import.meta.url));
/** A hollow solid whose cavity has a control point pulled out, and a sheet with a hole. It too must never be made again. */
const VERSION_2 = readFileSync(new URL('../../fixtures/version-2.knot', import.meta.url));
/** A moved and cropped scan with a fit, a wall and a comparison; an extrusion, a loft and a measurement. Nor must this. */
const VERSION_3 = readFileSync(new URL('../../fixtures/version-3.knot', import.meta.url));

const fitsOf = ({ objects }) => objects.filter(({ result }) => result);

test('any document reopens equal, and saves again to the same bytes', () => {
  fc.assert(
    fc.property(documents, (document) => {
      const bytes = save(document);
      expect(open(bytes)).toEqual(document);
      expect(save(open(bytes)).equals(bytes)).toBe(true);
    }),
    { numRuns: 150 },
  );
});

test('a version 1 file still opens, whatever it is called, and builds the same shapes', () => {
  const document = open(VERSION_1, 'backup.bak');
  expect(new Set(document.objects.map(({ kind }) => kind)).size).toBe(8);
  const volumes = Object.fromEntries(
    partsOf(document).flatMap(({ name, mesh }) => (mesh ? [[name, survey(mesh).volume]] : [])),
  );
  // A square prism of half-diagonal 1 and height 2, doubled in size; a 2 × 2 bar along a leg of 3 and a leg of 4.
  expect(volumes).toMatchObject({ can: expect.closeTo(32, 9), elbow: expect.closeTo(28, 9) });
});

/** Every object of a version 1 file is there, and each fit has the same surfaces, now with a valid body. */
function expectMigrated(bytes) {
  const [stored, document] = [unpack(bytes), open(bytes)];
  const without = ({ objects }) => objects.map((object) => ({ ...object, result: undefined }));
  expect([stored.version, without(document)]).toEqual([1, without(stored.data)]);
  const fits = fitsOf(document).map(({ result }) => result);
  expect(fits.length).toBeGreaterThan(0);
  fitsOf(stored.data).forEach(({ result }, k) => {
    expect(fits[k].faces).toEqual(result.faces);
    expect([fits[k].deviation, fits[k].outliers]).toEqual([result.deviation, result.outliers]);
    expect(validateBody(fits[k].body)).toEqual([]);
    expect(new Set(fits[k].body.faces.map(({ source }) => source)).size).toBe(result.faces.length);
  });
  expect(open(save(document))).toEqual(document);
  return fits;
}

describe('the fits of version 1 are sewn and judged', () => {
  test('in the first file', () => void expectMigrated(VERSION_1));

  test.skipIf(!hasData).each(['residual-limb', 'vertebra'])('in the released %s', (name) => {
    expectMigrated(dataFile(`released/${name}.knot`).bytes);
  });

  test('even with a trim that crosses itself, which is then a fault', () => {
    const { data } = unpack(VERSION_1);
    fitsOf(data)[0].result.faces[0].trim = [Float64Array.of(0, 0, 1, 1, 1, 0, 0, 0.5)];
    const bytes = Buffer.concat(pack(data));
    bytes.write('KNOTWORK 1');
    const [fit] = expectMigrated(bytes);
    expect([fit.sound, fit.warnings.join()]).toEqual([
      false,
      expect.stringMatching(/crosses itself.*untrimmed/),
    ]);
  });

  test('and what their warnings said of them is found again or kept', () => {
    const { data } = unpack(VERSION_1);
    const [{ result }] = fitsOf(data);
    const { surface } = result.faces[0];
    result.faces[0].surface = { ...surface, points: surface.points.map((x, at) => x + (at === 2 ? 3 : 0)) };
    result.warnings = [
      'Control points were moved after the fit. The deviation is that of the moved surface; fitting again undoes the moves.',
      'Repaired for the fit: 1 flipped triangle.',
      'The surface folds or wrinkles: 3% of it faces the wrong way. Try more smoothing, another shape, or regions.',
    ];
    const bytes = Buffer.concat(pack(data));
    bytes.write('KNOTWORK 1');
    const [fit] = expectMigrated(bytes);
    expect(fit).toMatchObject({ reshaped: true, sound: false, notes: [result.warnings[1]] });
    expect(fit.warnings.join()).toMatch(/^Control points.*Repaired.*The model bulges/);
    expect(fit.warnings.join()).not.toMatch(/wrinkles/);
  });
});

test('a version 2 file opens with its bodies and verdicts', () => {
  const document = open(VERSION_2);
  const [hollow, sheet] = fitsOf(document).map(({ result }) => result);
  expect([hollow, sheet].flatMap(({ body }) => validateBody(body))).toEqual([]);
  expect(hollow).toMatchObject({ sound: false, reshaped: true, bodies: [{ surfaces: [0, 1] }] });
  expect(hollow.faults.map(({ kind }) => kind)).toContain('crossing');
  expect(sheet).toMatchObject({ sound: true, bodies: [{ volume: null }] });
  expect(partsOf(document).map(({ body }) => body)).toEqual([hollow.body, sheet.body]);
  expect(open(save(document))).toEqual(document);
});

test('a version 3 file opens with its wall, extrusion, loft, original scan and measurement', () => {
  const document = open(VERSION_3);
  const [scan, , , comparison] = document.objects;
  expect([scan.original.positions.length, scan.placement.origin]).toEqual([3 * 11 * 11, [0, 0, 5]]);
  expect(comparison).toMatchObject({ kind: 'comparison', reference: 2, within: 95 });
  expect(document.measurements).toMatchObject([{ kind: 'distance' }]);
  const volumes = partsOf(document).map(
    ({ body, draft }) => measureBody(valid(body ?? assemble(draft))).volume,
  );
  // The sheet is a parabola of length 40.265 that turns by 0.395, and its wall lies outside.
  const exact = [20 * 2 * (40.265 + 0.395), 5 * (800 + 34 * Math.PI), 1750 * Math.PI];
  expectClose(
    volumes.map((volume, i) => volume / exact[i]),
    [1, 1, 1],
    1e-3,
  );
  expect(open(save(document))).toEqual(document);
});

test('a surface that several faces share is stored once, and is shared again on opening', () => {
  const document = open(VERSION_2);
  const [, { id, result }] = fitsOf(document);
  const withSurface = (surface) => {
    const body = { ...result.body, faces: result.body.faces.map((face) => ({ ...face, surface })) };
    return save(updateObject(document, id, { result: { ...result, body } }));
  };
  const { surface } = result.faces[0];
  const shared = withSurface(surface);
  expect(withSurface(structuredClone(surface)).length - shared.length).toBeGreaterThan(
    surface.points.byteLength,
  );
  const { faces, body } = fitsOf(open(shared))[1].result;
  expect(body.faces[0].surface).toBe(faces[0].surface);
});

test.each([
  ['an edge', ({ body }) => (body.faces[0].loops[0][0].edge = body.edges.length)],
  ['a vertex', ({ body }) => (body.edges[0].end = body.vertices.length / 3)],
  ['a face', ({ body }) => (body.shells[0].faces[0] = body.faces.length)],
  ['a shell', ({ body }) => (body.shells[1].within = 2)],
  ['a surface', ({ body }) => (body.faces[0].source = 2)],
  ['the surface of a solid', ({ bodies }) => bodies[0].surfaces.push(2)],
])('a body that names %s which is not there is refused', (_, damage) => {
  const document = open(VERSION_2);
  damage(fitsOf(document)[0].result);
  expect(() => open(Buffer.concat(pack(document)))).toThrow(/damaged: at .*result.*(do not match|not there)/);
});

describe('a file is refused with its cause', () => {
  const edited = (from, to) => Buffer.from(VERSION_1.toString('latin1').replace(from, to), 'latin1');
  const changed = (name, changes) => {
    const document = open(VERSION_1);
    return Buffer.concat(
      pack(updateObject(document, document.objects.find((object) => object.name === name).id, changes)),
    );
  };
  test.each([
    ['newer', () => edited('KNOTWORK 1', 'KNOTWORK 4'), /^a\.knot: .*version 4, from a newer Knotwork/],
    ['empty', () => Buffer.alloc(0), /empty/],
    ['cut short', () => VERSION_1.subarray(0, -5), /cut short by 5/],
    ['changed in one byte', () => edited('elbow', 'elbov'), /checksum/],
    ['claiming to be huge', () => edited(/ 1 (\d+) \d+/, ' 1 $1 99000000000'), /over the limit/],
    [
      'with a lost curve',
      () => changed('elbow', { path: 99 }),
      /"elbow" is built from a curve that is not there/,
    ],
    [
      'with a billion steps',
      () => changed('can', { steps: 1e9 }),
      /steps" is missing, unknown or out of range/,
    ],
    [
      'with a stray triangle',
      () => changed('scan', { mesh: { positions: new Float64Array(9), triangles: Uint32Array.of(0, 1, 3) } }),
      /lacks a vertex/,
    ],
    [
      'with a NaN',
      () =>
        changed('scan', { mesh: { positions: new Float64Array(3).fill(NaN), triangles: new Uint32Array() } }),
      /not finite/,
    ],
  ])('%s', (_, bytes, cause) => expect(() => open(bytes())).toThrow(cause));
});

test('a document that would not open again is not saved', () => {
  const document = open(VERSION_1);
  expect(() => save(updateObject(document, 1, { steps: NaN }))).toThrow('cannot be saved');
});
