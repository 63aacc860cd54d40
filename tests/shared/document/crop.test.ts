import { describe, expect, it } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { mapPoints, reflection, rotation } from '../../../shared/core/transform';
import { dot, listPoints } from '../../../shared/core/vector';
import { fitDocument } from '../../../shared/document/create';
import { cropDocument, withCrop, withoutCrops } from '../../../shared/document/crop';
import { partsOf } from '../../../shared/document/derive';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import { addObject, updateObject } from '../../../shared/document/edit';
import { moveObjects } from '../../../shared/document/move';
import { shapeOn } from '../../../shared/document/reshape';
import { trackOf } from '../../../shared/document/shape';
import { addSolid } from '../../../shared/document/solid';
import { fitScan } from '../../../shared/fit/fit';
import { completeOptions } from '../../../shared/fit/options';
import { validate } from '../../../shared/formats/knot/schema';
import { cropMesh, planeField } from '../../../shared/mesh/crop';
import { meshArea, submesh } from '../../../shared/mesh/mesh';
import { behindPlane } from '../../../shared/mesh/selection';
import { measureCurve } from '../../../shared/spline/measure';
import { valid } from '../../support/bodies';
import { expectClose } from '../../support/close';
import { gridScan } from '../../support/scans';

const beyond = (axis, at) => {
  const normal = [0, 0, 0].with(axis, 1);
  return { point: normal.map((x) => at * x), normal };
};
const sheet = gridScan(10, 10, (u, v) => [10 * u, 10 * v, 0]);
const options = completeOptions({ control: [4, 4] });
const cropped = (document, plane) =>
  withCrop(document, 1, cropMesh(document.objects[0].mesh, planeField(plane)));
const regionOf = ({ objects: [scan, fit] }) => submesh(scan.mesh, fit.region);

describe('a cropped scan', () => {
  const region = behindPlane(sheet, beyond(1, 6));
  const whole = fitDocument('sheet', sheet, options, fitScan(submesh(sheet, region), options));
  const document = updateObject(whole, 2, { region });

  it('carries a region and its edits over, and drops the result', () => {
    const edits = [
      { triangles: behindPlane(submesh(sheet, region), beyond(1, 2)), take: 'triangles', kind: 'plane' },
    ];
    const after = cropped(updateObject(document, 2, { options: { ...options, edits } }), beyond(0, 4.5));
    expect(after.objects[1]).not.toHaveProperty('result');
    expect(meshArea(regionOf(after))).toBeCloseTo(33, 9);
    expect(meshArea(submesh(regionOf(after), after.objects[1].options.edits[0].triangles))).toBeCloseTo(
      11,
      9,
    );
  });

  it('keeps the result of a region that the crop does not touch', () => {
    const after = cropped(document, { point: [0, 8.5, 0], normal: [0, -1, 0] });
    expect(after.objects[1].result).toBe(document.objects[1].result);
    expect(validate(after)).not.toHaveProperty('fault');
  });

  it('is restored whole, where it has been moved to, with its region', () => {
    const [turn, mirror] = [rotation([0, 0, 1], 90), reflection(beyond(2, 1))];
    const twice = cropped(cropped(moveObjects(document, [1], turn), beyond(1, 2.5)), beyond(1, 4));
    const restored = withoutCrops(validate(moveObjects(twice, [1], mirror)).document, 1);
    expect(restored.objects[0]).not.toHaveProperty('original');
    expectClose(
      restored.objects[0].mesh.positions,
      mapPoints(mirror, mapPoints(turn, sheet.positions)),
      1e-12,
    );
    expectClose(
      Object.values(boundsOf(regionOf(restored).positions)),
      [
        [-6, 4, 2],
        [0, 10, 2],
      ],
      1e-12,
    );
  });

  it('is never left empty', () => {
    expect(() => cropped(document, beyond(0, 11))).toThrow('Nothing of "sheet scan"');
  });

  it('is fitted again when its document is cropped', () => {
    const warnings = [];
    const [, { result }] = cropDocument(document, [beyond(0, 4.5)], (sentence) =>
      warnings.push(sentence),
    ).objects;
    expect(boundsOf(valid(result.body).vertices).min[0]).toBeCloseTo(4.5, 1);
    expect(warnings).toEqual([expect.stringContaining('fitted again')]);
  });
});

it('a crop through the wall of a solid brings neither its fit nor its scan into the export', () => {
  const fitted = fitDocument('sheet', sheet, options, fitScan(sheet, options));
  const { document } = addSolid(fitted, 2, { cap: false, thickness: 2 });
  const parts = partsOf(cropDocument(document, [{ point: [0, 0, 1], normal: [0, 0, -1] }], () => {}));
  expect(parts.map(({ name }) => name)).toEqual(['sheet solid']);
  expect(boundsOf(parts[0].mesh.positions).max[2]).toBeCloseTo(1, 9);
});

it('a plane cuts curves exactly, meshes the surfaces that it passes through, and leaves the others alone', () => {
  const ball = (name, z) => ({ kind: 'sphere', name, centre: [0, 0, z], radius: 1, steps: 32 });
  const ring = {
    kind: 'curve',
    name: 'ring',
    steps: 16,
    shape: { type: 'circle', centre: [0, 0, 0], normal: [1, 0, 0], radius: 2 },
  };
  const document = [ball('above', 3), ball('through', 0.5), ball('below', -3), ring].reduce(
    (all, each) => addObject(all, each).document,
    EMPTY_DOCUMENT,
  );
  const warnings = [];
  const { objects } = cropDocument(document, [beyond(2, 0)], (sentence) => warnings.push(sentence), 1e-3);
  expect(objects.map(({ name, kind }) => `${name} ${kind}`)).toEqual([
    'above sphere',
    'through mesh',
    'ring spline',
  ]);
  expect(meshArea(objects[1].mesh) / (3 * Math.PI)).toBeCloseTo(1, 2);
  expectClose(
    Object.values(boundsOf(objects[2].curve.points)),
    [
      [0, -2, 0],
      [0, 2, 2],
    ],
    1e-9,
  );
  expect(warnings).toEqual([
    expect.stringContaining('"through" is now a mesh'),
    expect.stringContaining('"below" lies wholly outside'),
  ]);
});

it.each([
  { type: 'circle', centre: [0, 0, 0], normal: [0, 0, 1], radius: 2 },
  ...['polyline', 'bspline'].map((type) => shapeOn(type, [[2, 0, 0], [0, 2, 0], [-2, 0, 0], [0, -2, 0]], true)), // prettier-ignore
])('a closed $type that is halved is one piece, wherever its seam lies', (shape) => {
  const { document } = addObject(EMPTY_DOCUMENT, { kind: 'curve', name: 'ring', steps: 8, shape });
  for (const normal of [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0.6, 0.8, 0],
    [-0.6, -0.8, 0],
  ]) {
    const { objects } = cropDocument(document, [{ point: [0, 0, 0], normal }], expect.unreachable);
    expect(objects).toHaveLength(1);
    const { curve } = objects[0];
    expect(measureCurve(curve).length / measureCurve(trackOf(shape, 1).curve).length).toBeCloseTo(0.5, 6);
    for (const end of [0, -1]) expect(dot(listPoints(curve.points).at(end), normal)).toBeCloseTo(0, 7);
  }
});
