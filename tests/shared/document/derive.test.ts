import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MODELS } from '../../../scripts/examples/models';
import { fitDocument } from '../../../shared/document/create';
import { DEFAULT_FIT_OPTIONS } from '../../../shared/fit/options';
import { updateObject } from '../../../shared/document/edit';
import { shapeOn } from '../../../shared/document/reshape';
import { exportOf } from '../../../shared/formats/contents';
import { readAny, writeAny } from '../../../shared/formats/table';
import { measureFaces } from '../../../shared/spline/measure';
import { partsOf } from '../../../shared/document/derive';
import { compose, poseOf, rotation, scaling, transformOf, translation } from '../../../shared/core/transform';
import { expectClose } from '../../support/close';
import { documents } from '../../support/documents';
import { hillScan } from '../../support/scans';
import { expectSound, survey } from '../../support/solids';

test('any document gives finite geometry, with normals that agree with its winding', () => {
  fc.assert(
    fc.property(documents, (document) => {
      for (const { mesh, faces = [], polyline = [] } of partsOf(document)) {
        if (mesh?.normals) expectSound(mesh);
        expect(
          [polyline, ...faces.map(({ surface }) => surface.points)].every((numbers) =>
            numbers.every(Number.isFinite),
          ),
        ).toBe(true);
      }
    }),
    { numRuns: 60 },
  );
});

test.each([30, 90, -90])('a sheared, mirrored transform turned by %i° comes back from its pose', (angle) => {
  const transform = compose(
    translation([1, 2, 3]),
    rotation([0, 1, 0], angle),
    scaling([1, -2, 3]),
    rotation([1, 0, 0], 20),
  );
  expectClose(Object.values(transformOf(poseOf(transform))), Object.values(transform), 1e-7);
});

const cup = (changes) => {
  const { shape } = MODELS.vase().objects[0];
  return updateObject(
    updateObject(MODELS.vase(), 1, { shape: { ...shape, points: shape.points.slice(3, 9) } }),
    2,
    changes,
  );
};

const JOINED = [
  [
    'a walled revolution',
    () => cup({ wall: 3, transform: compose(rotation([1, 2, 3], 40), scaling([1, -1, 1])) }),
  ],
  ['a solid revolution', () => cup({ wall: 'solid' })],
  ['a capped sweep', MODELS.horn],
];

test.each(JOINED)('%s stays watertight when it is meshed to a chord', (_, make) => {
  const [{ mesh, faces }] = partsOf(make(), { chord: 0.1 });
  const { area, volume } = measureFaces(faces);
  expectSound(mesh);
  expect(survey(mesh)).toMatchObject({ open: 0, miswound: 0 });
  expect(Math.abs(survey(mesh).volume - volume)).toBeLessThan(0.1 * area);
});

const bytesOf = (name, document) => Buffer.concat(writeAny(name, exportOf(document)).files[0].chunks);
const through = (name, document) => readAny({ name, bytes: bytesOf(name, document) }).document;

test.each(JOINED)('%s stays one closed object through a spline file and a document', (_, make) => {
  const again = through('a.knot', through('a.json', make()));
  const parts = partsOf(again, { chord: 0.1 });
  expect(parts.map(({ name }) => name)).toEqual([make().objects.at(-1).name]);
  expect(survey(parts[0].mesh)).toMatchObject({ open: 0, miswound: 0 });
  expect(bytesOf('a.step', again).toString()).toContain('MANIFOLD_SOLID_BREP');
});

test('joined faces that are not the caps of a wall are meshed where they lie', () => {
  const file = JSON.parse(bytesOf('a.json', MODELS.horn()));
  for (const point of file.surfaces[1].controlPoints.flat())
    point.forEach((_, axis) => (point[axis] += 1000));
  const { document } = readAny({ name: 'a.json', bytes: Buffer.from(JSON.stringify(file)) });
  expect(partsOf(document, { chord: 0.1 })[0].mesh.positions.some((value) => value > 500)).toBe(true);
});

test('the scan of a fit that has no result is exported, and the user is told so', () => {
  const warnings = [];
  const parts = partsOf(fitDocument('hill', hillScan(4), DEFAULT_FIT_OPTIONS), {
    warn: (sentence) => warnings.push(sentence),
  });
  expect(parts.map(({ name }) => name)).toEqual(['hill scan']);
  expect(warnings).toEqual(['"hill": It has not been fitted yet. Its scan takes its place.']);
});

test('part of a turn of a closed profile without width is left out, with the cause', () => {
  const shape = {
    ...shapeOn(
      'outline',
      [
        [0, 2, -1],
        [0, -1, -2],
      ],
      true,
    ),
    normal: [10, -3, 0],
    bulges: [-1e-139, 0],
  };
  const axis = { origin: [0, -3, 2], direction: [1, -2, 0] };
  const warnings = [];
  const document = updateObject(cup({ axis, angle: 126.52899102304852, wall: undefined }), 1, { shape });
  const parts = partsOf(document, { warn: (sentence) => warnings.push(sentence) });
  expect([parts.length, warnings.at(-1)]).toEqual([0, expect.stringContaining('has no area')]);
});
