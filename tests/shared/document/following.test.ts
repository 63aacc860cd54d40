// Sections, and what is built of them, when their scan moves.
import { expect, test } from 'vitest';
import { DEFAULT_LOFT } from '../../../shared/construct/loft';
import { boundsOf } from '../../../shared/core/bounds';
import { compose, mapVector, reflection, rotation, translation } from '../../../shared/core/transform';
import { dot, pointAt } from '../../../shared/core/vector';
import { buildSurface } from '../../../shared/document/build';
import { partsOf } from '../../../shared/document/derive';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import {
  addObject,
  cutFrom,
  importDocument,
  keepObjects,
  removeObjects,
  updateObject,
} from '../../../shared/document/edit';
import { moveObjects, movingWith } from '../../../shared/document/move';
import { addSections, sectionParts } from '../../../shared/document/sections';
import { mapMesh } from '../../../shared/mesh/transform';
import { validate } from '../../../shared/formats/knot/schema';
import { expectClose } from '../../support/close';
import { gridScan } from '../../support/scans';

/** A trough, its three sections and their loft have the ids 1 to 5. */
function lofted(loft = {}) {
  const mesh = gridScan(24, 4, (u, v) => [10 * Math.cos(2 * u), 10 * Math.sin(2 * u), 40 * v]);
  const { document } = addObject(EMPTY_DOCUMENT, { kind: 'scan', name: 'trough', mesh });
  const planes = { normal: [0, 0, 1], positions: [5, 20, 35] };
  const cut = addSections(document, sectionParts(partsOf(document), [planes]));
  return addObject(cut.document, { kind: 'loft', name: 'loft', sections: cut.ids, ...DEFAULT_LOFT, ...loft })
    .document;
}

const idsMoved = (document, ids) => movingWith(document, ids).map(({ id }) => id);
const TURN = compose(translation([5, 6, 7]), rotation([1, 0, 0], 90));
const MIRROR = reflection({ point: [3, 0, 0], normal: [1, 0, 0] });

test.each([
  ['turned', TURN, {}],
  ['mirrored', MIRROR, {}],
  ['turned with the loft set aside', TURN, { transform: translation([0, 50, 0]) }],
])('a scan that is %s takes along its sections and their loft', (_, transform, loft) => {
  const before = lofted(loft);
  const after = moveObjects(before, [1], transform);
  expect(validate(after)).toEqual({ document: after });
  expectClose(after.objects[1].cut.normal, mapVector(transform, [0, 0, 1]), 1e-12);
  const [old, found] = [before, after].map((document) => buildSurface(document, document.objects[4]).mesh);
  const expected = mapMesh(transform, old);
  expectClose(Object.values(boundsOf(found.positions)), Object.values(boundsOf(expected.positions)), 0.02);
  expect(dot(pointAt(found.normals, 0), pointAt(expected.normals, 0))).toBeGreaterThan(0);
});

test('a section is named for the plane that it has moved to, unless the user has named it', () => {
  const before = updateObject(lofted(), 4, { name: 'neck (z = 35)' });
  const namesAfter = (transform) =>
    moveObjects(before, [1], transform)
      .objects.slice(1, 4)
      .map(({ name }) => name);
  expect(namesAfter(translation([0, 0, -5]))).toEqual([
    'Section (z = 0)',
    'Section (z = 15)',
    'neck (z = 35)',
  ]);
  expect(moveObjects(before, [2], translation([0, 0, 15])).objects[1].name).toBe('Section (z = 20) 2');
  expect(namesAfter(TURN)).toEqual(['Section (y = 1)', 'Section (y = -14)', 'neck (z = 35)']);
});

test('a section or a loft moves alone, and sections stay where another kind of surface is built from one', () => {
  const document = lofted();
  expect([[1], [2], [5]].map((ids) => idsMoved(document, ids))).toEqual([[1, 2, 3, 4, 5], [2], [5]]);
  const wall = {
    kind: 'extrusion',
    name: 'wall',
    profile: 2,
    holes: [],
    height: 1,
    symmetric: false,
    caps: false,
  };
  expect(idsMoved(addObject(document, wall).document, [1])).toEqual([1, 5, 6]);
});

test('sections outlive their scan, and keep to their own when imported', () => {
  const document = lofted();
  const scans = ({ objects }) => objects.flatMap((object) => cutFrom(object) ?? []);
  expect(removeObjects(document, [1]).objects).toHaveLength(4);
  expect(scans(removeObjects(document, [1]))).toEqual([]);
  expect(scans(importDocument(document, document).document)).toEqual([1, 1, 1, 6, 6, 6]);
  expect(scans(importDocument(document, keepObjects(document, [5])).document)).toEqual([1, 1, 1]);
});
