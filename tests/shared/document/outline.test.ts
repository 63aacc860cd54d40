import { describe, expect, test } from 'vitest';
import { reflection, mapPoint } from '../../../shared/core/transform';
import { distance } from '../../../shared/core/vector';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import {
  addObject,
  keepObjects,
  removeObjects,
  reordered,
  updateObject,
} from '../../../shared/document/edit';
import { gripsOf, moveGrips } from '../../../shared/document/grips';
import { convertUnits } from '../../../shared/document/move';
import {
  bendOnward,
  bendToRadius,
  isRectangle,
  outlineSides,
  rectangleOutline,
  resizeArc,
  roundCorners,
  stretchSide,
} from '../../../shared/document/outline';
import { appendPoint, insertPoint, reverseShape, setClosed } from '../../../shared/document/reshape';
import { curveOf } from '../../../shared/document/shape';
import { mapShape } from '../../../shared/document/transform';
import { partsOf } from '../../../shared/document/derive';
import { exportOf } from '../../../shared/formats/contents';
import { readAny, writeAny } from '../../../shared/formats/table';
import { inspectJobs } from '../../../shared/jobs/inspect';
import { evaluateCurve } from '../../../shared/spline/curve';
import { expectClose as expectWithin } from '../../support/close';
import { outline, survey } from '../../support/solids';

const expectClose = (actual, expected) => expectWithin(actual, expected, 1e-12);
const PLATE = rectangleOutline([0, 0, 0], [40, 20, 0], [1, 0, 0], [0, 0, 1]);
const SHARES = Array.from({ length: 25 }, (_, i) => i / 24);
const trace = (shape) => SHARES.map((t) => evaluateCurve(curveOf(shape), t)[0]);
const middles = (shape) => outlineSides(shape).map(({ at }) => at(0.5));
const sizes = (shape) => outlineSides(shape).map(({ angle, chord, radius }) => (angle ? -radius : chord));
const open = (...given) => ({ ...outline(...given), closed: false });

describe('lines and arcs', () => {
  test.each([0.01, 1, -2.5, 6.2])('an arc of %d radians lies on its circle', (angle) => {
    const arc = open(
      [
        [3, 0],
        [3 * Math.cos(angle), 3 * Math.sin(angle)],
      ],
      [Math.tan(angle / 4), 0],
    );
    for (const point of trace(arc)) expect(distance(point, [0, 0, 0])).toBeCloseTo(3, 11);
    expectClose(middles(arc)[0], [3 * Math.cos(angle / 2), 3 * Math.sin(angle / 2), 0]);
  });

  test('an arc carries on from its line, takes a radius, or goes through its dragged middle', () => {
    const hook = appendPoint(
      open([
        [0, 0],
        [10, 0],
      ]),
      [10, 8, 0],
    );
    expectClose(middles(bendOnward(hook, 1))[1], [14, 4, 0]);
    expectClose(middles(bendToRadius(hook, 1, -5))[1], [8, 4, 0]);
    expect(() => bendToRadius(hook, 1, 3)).toThrow(/radius of 4 or more/);
    const handle = gripsOf(hook, [1]).find(({ part }) => part === 'after');
    expectClose(middles(moveGrips(hook, [handle], () => [18, 4, 0]))[1], [18, 4, 0]);
  });

  test('closing on the first point keeps the last arc', () => {
    const dee = setClosed(
      bendOnward(
        appendPoint(
          open([
            [0, 0],
            [10, 0],
            [10, 8],
            [0, 8],
          ]),
          [0, 0, 0],
        ),
        3,
      ),
      true,
    );
    expectClose(middles(dee)[3], [-4, 4, 0]);
    expect(dee.points).toHaveLength(4);
  });

  test.each([true, false])('reversing, mirroring and inserting keep the shape (closed: %s)', (closed) => {
    const shape = { ...outline(PLATE.points, [0, 1.5, -0.2, 0.3]), closed };
    expectClose(trace(reverseShape(shape)).flat(), trace(shape).reverse().flat());
    const mirror = reflection({ point: [1, 2, 3], normal: [0.6, 0, 0.8] });
    expectClose(
      trace(mapShape(mirror, shape)).flat(),
      trace(shape).flatMap((point) => mapPoint(mirror, point)),
    );
    const { shape: finer, index } = insertPoint(shape, 2.4);
    const [before, [first, second]] = [outlineSides(shape)[1], outlineSides(finer).slice(index - 1)];
    expectClose(
      [first.radius, second.radius, first.angle + second.angle],
      [before.radius, before.radius, before.angle],
    );
  });

  test('a typed length keeps a rectangle square, and its fillets round', () => {
    const wider = stretchSide(PLATE, 0, 55);
    expect([isRectangle(wider), sizes(wider)]).toEqual([true, [55, 20, 55, 20]]);
    const rounded = roundCorners(PLATE, [0, 1, 2, 3], 4);
    expectClose(sizes(stretchSide(rounded, 3, 30)), [-4, 32, -4, 30, -4, 32, -4, 30]);
  });

  test('a fillet that gets another radius stays tangent, wherever the outline starts', () => {
    const rounded = roundCorners(PLATE, [0], 4);
    expectClose(sizes(resizeArc(rounded, 0, 6)), [-6, 34, 20, 40, 14]);
    expectClose(sizes(resizeArc(reverseShape(rounded), 4, 6)), [-6, 14, 40, 20, 34]);
  });

  test('fillets may use up a side, and no more', () => {
    expectClose(sizes(roundCorners(PLATE, [1, 2], 10)), [30, -10, -10, 30, 20]);
    expect(() => roundCorners(PLATE, [1, 2], 11)).toThrow(/radius of 10 at most/);
  });
});

describe('extrusions and lofts in a document', () => {
  const curve = (shape) => ({ kind: 'curve', name: 'curve', shape, steps: 16 });
  const ring = (z) => curve({ type: 'circle', centre: [9, 9, z], normal: [0, 0, 1], radius: 4 });
  const document = [
    curve(roundCorners(PLATE, [1], 5)),
    ring(0),
    { kind: 'extrusion', name: 'plate', profile: 1, holes: [2], height: 5, symmetric: false, caps: true },
    ring(10),
    ring(30),
    { kind: 'loft', name: 'pipe', sections: [2, 4, 5], ruled: false, caps: true, flip: false },
  ].reduce((so, object) => addObject(so, object).document, EMPTY_DOCUMENT);
  const write = (name, given = document) => {
    const told = [];
    const { files, warnings } = writeAny(name, exportOf(given, { warn: (sentence) => told.push(sentence) }));
    return { name, bytes: Buffer.concat(files[0].chunks), warnings: [...told, ...warnings] };
  };
  const volumes = (given) => partsOf(given).map(({ mesh }) => survey(mesh).volume);

  test('they are saved, and written in every format that holds surfaces', () => {
    expect(readAny(write('a.knot')).document).toEqual(document);
    for (const extension of ['stl', 'obj', 'ply', '3mf', 'glb', 'step', 'igs', 'json']) {
      const { bytes, warnings } = write(`a.${extension}`);
      expect([extension, bytes.length > 1000, warnings]).toEqual([extension, true, []]);
    }
  });

  test('they are measured and surveyed as exact surfaces', () => {
    const [plate, pipe] = [3, 6].map((id) => ({ document: keepObjects(document, [id]) }));
    const area = 800 - 25 + 6.25 * Math.PI - 16 * Math.PI;
    expect(inspectJobs.measure(plate).volume / (5 * area)).toBeCloseTo(1, 3);
    expect(inspectJobs.measure(pipe).volume / (480 * Math.PI)).toBeCloseTo(1, 3);
    const { values } = inspectJobs.survey({ source: plate, shows: 'mean' });
    const radii = new Set(
      Array.from(values, (mean) => (Math.abs(mean) < 1e-9 ? 0 : Math.abs(0.5 / mean).toFixed(6))),
    );
    expect(radii).toEqual(new Set([0, '4.000000', '5.000000']));
  });

  test('they follow their curves and their units', () => {
    const [plate, pipe] = volumes(document);
    expect(volumes(updateObject(document, 5, ring(60)))[1] / pipe).toBeCloseTo(2, 2);
    expect(volumes(convertUnits(document, 'cm'))[0] / plate).toBeCloseTo(1e-3, 6);
  });

  test('they outlive a hole, or a section that they can spare', () => {
    const [, plate, , , pipe] = removeObjects(document, [2]).objects;
    expect([plate.holes, pipe.sections]).toEqual([[], [4, 5]]);
    expect(removeObjects(document, [1, 4, 5]).objects.map(({ id }) => id)).toEqual([2]);
  });

  test('one that takes a later curve moves behind it; one that cannot be built is left out with the cause', () => {
    const changed = reordered(updateObject(document, 3, { holes: [4] }), 3);
    expect(readAny(write('a.knot', changed)).document.objects.map(({ id }) => id)).toEqual([
      1, 2, 4, 3, 5, 6,
    ]);
    expect(write('a.step', changed).warnings).toEqual([expect.stringMatching(/"plate".*plane.*left out/)]);
  });
});
