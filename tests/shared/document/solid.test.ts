import { expect, test } from 'vitest';
import { compose, scaling, translation } from '../../../shared/core/transform';
import { boundsOf } from '../../../shared/core/bounds';
import { DEFAULT_REVOLUTION } from '../../../shared/construct/revolution';
import { fitDocument } from '../../../shared/document/create';
import { partsOf } from '../../../shared/document/derive';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import {
  addObject,
  findObject,
  removeObjects,
  renameObject,
  updateObject,
} from '../../../shared/document/edit';
import { convertUnits, moveObjects } from '../../../shared/document/move';
import { addSolid, removeAndUncover, solidOf, withSolidMade } from '../../../shared/document/solid';
import { fitScan } from '../../../shared/fit/fit';
import { completeOptions } from '../../../shared/fit/options';
import { exportOf } from '../../../shared/formats/contents';
import { readAny, writeAny } from '../../../shared/formats/table';
import { valid } from '../../support/bodies';
import { boxMesh } from '../../support/shapes';

const side = (radius) =>
  ({ type: 'polyline', points: [[radius, 0, 0], [radius, 20, 0]], closed: false }) as const; // prettier-ignore

/** A curve, its revolution and the solid of that have the ids 1, 2 and 3. */
function pipe() {
  const drawn = addObject(EMPTY_DOCUMENT, { kind: 'curve', name: 'side', shape: side(10), steps: 1 });
  const turned = addObject(drawn.document, {
    kind: 'revolution',
    name: 'pipe',
    profile: 1,
    ...DEFAULT_REVOLUTION,
  });
  return withSolidMade(addSolid(turned.document, 2, { cap: false, thickness: 2 }).document, 3);
}

const solidIn = (document) => solidOf(document, findObject(document, 3, 'solid'));
const volumeIn = (document) => solidIn(document).bodies[0].volume / Math.PI;
const reopened = (document) =>
  readAny({ name: 'a.knot', bytes: Buffer.concat(writeAny('a.knot', exportOf(document)).files[0].chunks) })
    .document;

test('a solid is exported in place of its source, and follows its curve, its place and its unit', () => {
  const document = pipe();
  const parts = partsOf(document);
  expect(parts.map(({ name }) => name)).toEqual(['pipe solid']);
  valid(parts[0].body);
  expect(volumeIn(document)).toBeCloseTo(20 * (144 - 100), 3);
  expect(volumeIn(updateObject(document, 1, { shape: side(20) } as never))).toBeCloseTo(20 * (484 - 400), 3);
  expect(volumeIn(convertUnits(document, 'cm'))).toBeCloseTo(0.88, 6);
  const raised = solidIn(moveObjects(document, [3], translation([0, 5, 0])));
  expect(boundsOf(raised.body.vertices).min[1]).toBeCloseTo(5, 9);
  expect(removeObjects(document, [1]).objects).toEqual([]);
});

test('its result is kept through a renaming, and through saving', () => {
  for (const document of [renameObject(pipe(), 2, 'tube'), reopened(pipe())])
    expect(solidIn(document)).toBe(findObject(document, 3, 'solid').made.solid);
});

test('a fit with no opening to cap gives a solid that can be saved', () => {
  const [box, options] = [boxMesh(10, 20, 30), completeOptions({ shape: 'machined' })];
  const fitted = fitDocument('box', box, options, fitScan(box, options));
  const { solid } = findObject(
    reopened(withSolidMade(addSolid(fitted, 2, { cap: true }).document, 3)),
    3,
    'solid',
  ).made;
  valid(solid.body);
  expect(solid.warnings).toEqual(['There is no opening to cap.']);
  expect(solid.bodies[0].volume).toBeCloseTo(6000, 3);
});

test('its result goes along with a move or a mirror, unless it was out of date', () => {
  const mirror = compose(translation([30, 5, 0]), scaling([-1, 1, 1]));
  const mirrored = moveObjects(pipe(), [3], mirror);
  const { solid } = findObject(mirrored, 3, 'solid').made;
  expect(solidIn(mirrored)).toBe(solid);
  valid(solid.body);
  expect(boundsOf(solid.body.vertices).min.slice(0, 2)).toEqual([expect.closeTo(18), expect.closeTo(5)]);
  const widened = updateObject(pipe(), 1, { shape: side(20) } as never);
  expect(volumeIn(moveObjects(widened, [3], mirror))).toBeCloseTo(20 * (484 - 400), 3);
  expect(volumeIn(moveObjects(pipe(), [3], scaling([2, 2, 2])))).toBeCloseTo(8 * 880, 3);
});

test('a file with a solid of nothing is refused', () => {
  const write = (changes) => () =>
    readAny({
      name: 'a.knot',
      bytes: Buffer.concat(
        writeAny('a.knot', { units: 'mm', parts: [], document: updateObject(pipe(), 3, changes) }).files[0]
          .chunks,
      ),
    });
  expect(write({ source: 1 })).toThrow('surface that is not there');
  expect(write({ thickness: undefined })).toThrow('neither caps nor a wall');
});

test('the source of a solid is shown again when the last solid over it is deleted', () => {
  const shown = ({ objects }) => objects.filter(({ visible }) => visible).map(({ id }) => id);
  const twice = addSolid(pipe(), 2, { cap: true }).document;
  expect(shown(removeAndUncover(twice, [3]))).toEqual([1, 4]);
  expect(shown(removeAndUncover(twice, [3, 4]))).toEqual([1, 2]);
  expect(shown(removeAndUncover(twice, [2]))).toEqual([1]);
});
