import { describe, expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { IDENTITY } from '../../../shared/core/transform';
import { partsOf } from '../../../shared/document/derive';
import { addObject, updateObject } from '../../../shared/document/edit';
import { describeObjects } from '../../../shared/document/summary';
import { mapShape } from '../../../shared/document/transform';
import { exportOf } from '../../../shared/formats/contents';
import { readAny, writeAny } from '../../../shared/formats/table';
import { MODELS } from '../../../scripts/examples/models';
import { expectClose } from '../../support/close';
import { SWP } from '../../support/course';
import { dataFile, hasData } from '../../support/data';
import { expectSound, survey } from '../../support/solids';

const open = (text, name = 'a.swp') => readAny({ name, bytes: Buffer.from(text) });
function write(document) {
  const { files, warnings } = writeAny('a.swp', exportOf(document));
  return { text: Buffer.concat(files[0].chunks).toString(), warnings };
}
const meshes = (document) => partsOf(document).flatMap(({ mesh }) => mesh ?? []);

test('every keyword opens as an editable object', () => {
  const { document, warnings } = open(SWP);
  expect(warnings).toEqual([]);
  expect(document.objects.map(({ name, kind, shape }) => [name, shape?.type ?? kind, shape?.closed])).toEqual(
    [
      ['side', 'cubics', false],
      ['drum', 'revolution', undefined],
      ['wire', 'circle', undefined],
      ['loop', 'bspline', true],
      ['sweep', 'sweep', undefined],
      ['curve', 'cubics', false],
      ['curve 2', 'bspline', false],
    ],
  );
  const [drum, tube] = meshes(document);
  // Seven points are two cubics: here a cone of radius 1.5 and height 3 on a square, and its base.
  expect(survey(drum)).toMatchObject({ open: 0, volume: expect.closeTo(4.5, 9) });
  expect(survey(tube)).toMatchObject({ open: 0, euler: 0 });
});

test.each([
  ['one line', (text) => text.replaceAll('\n', ' ').replaceAll('] [', '][')],
  ['capitals in keywords', (text) => text.replace(/^[a-z]/gm, (first) => first.toUpperCase())],
  ['comments', (text) => `# made by me\n${text.replaceAll('\n', ' // note\r\n')}`],
  ['decimal commas', (text) => text.replace(/(\d)\.(\d)/g, '$1,$2')],
  ['commas between coordinates', (text) => text.replace(/\[.*?\]/g, (point) => point.replaceAll(' ', ', '))],
  ['commas and no blanks', (text) => text.replace(/\[.*?\]/g, (point) => point.replaceAll(' ', ','))],
  ['round brackets', (text) => text.replaceAll('[', '( ').replaceAll(']', ' )')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('a file with %s reads the same, under a wrong extension too', (_, change) => {
  expect(open(change(SWP), 'a.txt').document).toEqual(open(SWP).document);
});

test('a missing bracket is mended, with a warning', () => {
  const { document, warnings } = open(SWP.replace('[0.5 0]', '[0.5 0'));
  expect(document).toEqual(open(SWP).document);
  expect(warnings).toEqual([expect.stringMatching(/^Line 2: .*lacks its "\]"/)]);
});

test.each([
  ['circ a 8 1\ncmr2 b 8 4', /Line 2: Unknown keyword "cmr2"/],
  ['circ a 8 1\n\ncirc a 8 2', /Line 3: The name "a" is used twice/],
  ['circ . 8 1\nsrev b 8 .', /Line 2: Expected the name of an earlier curve/],
  ['bez3 a 8 4 [0 0 0][1 0 1][2 0 0][3 1 0]\nsrev b 8 a', /Line 2: The profile "a" is not flat/],
  ['bez2 a 8 5', /Line 1: .* not 5/],
  ['bsp2 a 8 5\n[0 0][1 0][2 0][3 1]\ncirc b 8 1', /Line 1: The count says 5 points, but the curve has 4/],
  ['bsp2 a 8 4\n[0 0][1 0][2 0][3 1]\n[4 4]', /Line 3: The curve has more points/],
  ['bsp2 a 8 4\n[0 0]\n[1 0 2]', /Line 3: This point needs 2 coordinates/],
  ['bsp2 a 8 4\n[0 nan]', /Line 2: Expected a coordinate, but found "nan"/],
  ['circ a 4.5 1', /Line 1: Expected the number of steps/],
  ['circ a 0 1', /Line 1: Expected the number of steps/],
  ['circ a 8', /Line 1: Expected the radius, but the file ends/],
  ['\ncirc a 1000000000 1', /Line 2: 1,000,000,000 is over the limit/],
  ['circ a 100000 1 gcyl b a a', /over the limit of .* triangles/],
  [' \n', /no curves or surfaces/],
])('%j is refused with its cause', (text, cause) => expect(() => open(text)).toThrow(cause));

describe('export', () => {
  test('what was read is written again', () => {
    const { document } = open(SWP);
    const again = open(write(document).text).document;
    expect(again.objects.map(({ name }) => name)).toEqual([
      'side',
      'drum',
      'wire',
      'loop',
      'sweep',
      'curve',
      'curve_2',
    ]);
    meshes(again).forEach((mesh, i) => expectClose(mesh.positions, meshes(document)[i].positions, 1e-12));
  });

  test.each(['vase', 'star-knot'])(
    'the %s keeps its shape, though its kinds of curve are not in the format',
    (name) => {
      const document = MODELS[name]();
      const [before, after] = [document, open(write(document).text).document].map(
        (given) => meshes(given)[0],
      );
      expect(survey(after)).toEqual({ ...survey(before), volume: expect.closeTo(survey(before).volume, 3) });
      expectClose(Object.values(boundsOf(after.positions)), Object.values(boundsOf(before.positions)), 1e-9);
    },
  );

  test('names stay single, distinct words', () => {
    const { document } = open('circ a 8 1');
    const named = ['# two\nlines', '.', 'a b', 'a_b'].reduce(
      (so, name) => addObject(so, { ...document.objects[0], name }).document,
      document,
    );
    expect(open(write(named).text).document.objects.map(({ name }) => name)).toEqual([
      'a',
      '__two_lines',
      '._2',
      'a_b',
      'a_b_2',
    ]);
  });

  test('lost caps are a warning, and what the format cannot hold is refused by name', () => {
    expect(write(MODELS.spring()).warnings).toEqual([expect.stringContaining('"spring" lost its end caps')]);
    expect(() => write(MODELS.horn())).toThrow('"horn", which is twisted');
    expect(() => write(updateObject(MODELS.vase(), 2, { angle: 90 }))).toThrow(
      '"vase", which is part of a turn',
    );
  });
});

describe.skipIf(!hasData)('the course files', () => {
  const course = (name) => readAny(dataFile(`swp/${name}.swp`)).document;

  test.each(
    Object.entries({
      tor: 9.78,
      gentorus: 12.22,
      florus: 15.67,
      flircle: 15.874,
      weird: 10.155,
      weirder: 5.501,
      wineglass: 3.496,
    }),
  )('%s is watertight, with a volume near %f', (name, volume) => {
    const [mesh] = meshes(course(name));
    expectSound(mesh);
    expect(survey(mesh)).toMatchObject({ open: 0, miswound: 0 });
    expect(Math.abs(survey(mesh).volume / volume - 1)).toBeLessThan(0.01);
  });

  test('seams are measured, and an open path is left alone', () => {
    const seams = ['weirder', 'weird', 'unclosed'].map((name) => describeObjects(course(name)).at(-1));
    expect(seams.map(({ closed, seamTwist }) => [closed, seamTwist.toFixed(2)])).toEqual([
      [true, '-30.21'],
      [true, '-1.61'],
      [false, '0.00'],
    ]);
    expect(survey(meshes(course('unclosed'))[0]).open).toBeGreaterThan(0);
  });

  test('flircle is built with a warning that it intersects itself', () => {
    const warnings = [];
    partsOf(course('flircle'), { warn: (sentence) => warnings.push(sentence) });
    expect(warnings).toEqual([expect.stringContaining('intersects itself')]);
  });

  test.each(['artifact2', 'dna', 'dragonfly', 'mystery', 'tube-table', 'valentines'])(
    'user-%s gives sound meshes',
    (name) => {
      for (const mesh of meshes(course(`user-${name}`))) expectSound(mesh);
    },
  );
});

test('a revolution that was drawn with z up is written standing along y', () => {
  const { document: aboutY } = open('bez2 side 8 4 [1 0] [2 1] [2 2] [1 3]\nsrev vase 12 side');
  const [side, vase] = aboutY.objects;
  const shape = mapShape({ ...IDENTITY, y: [0, 0, 1], z: [0, -1, 0] }, side.shape);
  const axis = { origin: [0, 0, 0], direction: [0, 0, 1] };
  const { text, warnings } = write({
    ...aboutY,
    objects: [
      { ...side, shape },
      { ...vase, axis },
    ],
  });
  expect(text).toBe(write(aboutY).text);
  expect(warnings).toEqual([expect.stringMatching(/turned to stand along y/)]);
});
