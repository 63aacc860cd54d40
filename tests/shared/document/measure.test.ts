import { describe, expect, it } from 'vitest';
import { bracket } from '../../../scripts/examples/bracket';
import { boundsOf } from '../../../shared/core/bounds';
import { compose, mapPoint, rotation, translation } from '../../../shared/core/transform';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import { addObject, importDocument, removeObjects } from '../../../shared/document/edit';
import { alignmentByFeature, gaugeable, gaugePoints, gaugeSurface } from '../../../shared/document/measure';
import { convertUnits, moveObjects } from '../../../shared/document/move';
import { validate } from '../../../shared/formats/knot/schema';
import { scanJobs } from '../../../shared/jobs/scans';
import { mapMesh } from '../../../shared/mesh/transform';
import { expectClose } from '../../support/close';
import { cylinder, sampled, scattered } from '../../support/clouds';
import { scanned } from '../../support/parts';
import { hillScan, torusScan } from '../../support/scans';
import { boxMesh, turnedMesh } from '../../support/shapes';

const TURN = compose(translation([30, -20, 5]), rotation([1, 2, 3], 50));
const at = (kind, ...points) => ({ kind, picks: points.map((point) => ({ object: 1, point })) });
const turned = (mesh) => gaugeable(mapMesh(TURN, mesh));
const read = (surface, kind, point) => gaugeSurface(surface, at(kind, mapPoint(TURN, point))).value;

it('points give a distance and an angle', () => {
  expect(gaugePoints(at('distance', [1, 1, 1], [2, 3, 3])).value).toBe(3);
  expect(gaugePoints(at('angle', [5, 0, 0], [0, 0, 0], [-1, 0, 1])).value).toBeCloseTo(135, 12);
});

describe('on a part', () => {
  const part = bracket(5);
  const boss = boundsOf(part.positions.filter((_, i) => part.positions[i - (i % 3) + 2] === 24));
  const [x, y] = [0, 1].map((c) => (boss.min[c] + boss.max[c]) / 2);

  it.each([
    ['as CAD exports it', () => part, 4],
    ['as it is scanned', () => scanned(part, 110), 1],
  ])('%s, the radii and the wall are those of its design', (_, make, digits) => {
    const surface = turned(make());
    expect(read(surface, 'radius', [x + 15, y, 16])).toBeCloseTo(15, digits);
    expect(read(surface, 'radius', [x + 18 - 3 * Math.SQRT1_2, y, 11 - 3 * Math.SQRT1_2])).toBeCloseTo(
      3,
      digits - 1,
    );
    expect(read(surface, 'thickness', [x + 21, y, 8])).toBeCloseTo(8, digits);
    expect(() => read(surface, 'radius', [x + 21, y, 0])).toThrow('flat');

    const byAxis = compose(alignmentByFeature(surface, mapPoint(TURN, [x + 15, y, 16]), 'axis'), TURN);
    expectClose(mapPoint(byAxis, [x, y, 0]).slice(0, 2), [0, 0], 10 ** -digits);
    const byFace = compose(alignmentByFeature(surface, mapPoint(TURN, [x + 21, y, 0]), 'face'), TURN);
    expect(mapPoint(byFace, [x - 30, y + 10, 24])[2]).toBeCloseTo(24, digits);
  });
});

describe('a girth', () => {
  it('is square to the axis of a cone, and to the bend of a ring', () => {
    expect(
      read(
        turned(
          turnedMesh(
            [
              [20, 0],
              [10, 100],
            ],
            1,
          ),
        ),
        'girth',
        [15, 0, 50],
      ) /
        (30 * Math.PI),
    ).toBeCloseTo(1, 3);
    expect(read(turned(torusScan(10, 2, [90, 120])), 'girth', [12, 0, 0]) / (4 * Math.PI)).toBeCloseTo(1, 3);
  });

  it('goes around a pipe, and not through its wall', () => {
    const pipe = turnedMesh(
      [
        [20, 0],
        [20, 30],
        [16, 30],
        [16, 0],
        [20, 0],
      ],
      2,
    );
    expect(read(turned(pipe), 'girth', [20, 0, 15]) / (40 * Math.PI)).toBeCloseTo(1, 3);
  });

  it('goes around an axis that is given', () => {
    const around = (axis) =>
      gaugeSurface(gaugeable(boxMesh(30, 20, 10)), { ...at('girth', [10, 0, 4]), axis }).value;
    expectClose([around('x'), around('z')], [60, 100], 1e-12);
  });

  it('is taken on a cloud too', () => {
    const cloud = sampled(cylinder(10, 60), scattered(3000));
    const [point] = [cylinder(10, 60)(0.3, 0.5)];
    expect(gaugeSurface(gaugeable(cloud), at('girth', point)).value / (20 * Math.PI)).toBeCloseTo(1, 1);
  });
});

describe('in a document', () => {
  const withScan = (document, mesh) => addObject(document, { kind: 'scan', name: 'scan', mesh }).document;
  const between = {
    kind: 'distance',
    picks: [
      { object: 1, point: [0, 0, 0] },
      { object: 2, point: [3, 0, 0] },
    ],
  };
  const document = {
    ...withScan(withScan(EMPTY_DOCUMENT, hillScan(8)), boxMesh(3, 2, 1)),
    measurements: [between],
  };

  it('each point moves with its own object, and goes with it', () => {
    expect(gaugePoints(moveObjects(document, [2], translation([0, 4, 0])).measurements[0]).value).toBe(5);
    expect(gaugePoints(convertUnits(document, 'cm').measurements[0]).value).toBeCloseTo(0.3, 12);
    expect(removeObjects(document, [2])).not.toHaveProperty('measurements');
    expect(
      importDocument(document, document).document.measurements[1].picks.map(({ object }) => object),
    ).toEqual([3, 4]);
  });

  it('a measurement is saved only if it is whole', () => {
    expect(validate(document).document.measurements).toEqual([between]);
    expect(validate({ ...document, objects: document.objects.slice(1) }).fault).toMatch(/not there/);
    expect(validate({ ...document, measurements: [{ ...between, kind: 'angle' }] }).fault).toMatch(
      /number of points/,
    );
  });

  it('one that cannot be taken says why', () => {
    const measurements = [
      at('girth', [0.5, 0.5, 0.1]),
      at('thickness', [0.5, 0.5, 0.1]),
      at('radius', [9, 9, 9]),
    ];
    expect(scanJobs.gauge({ document, id: 1, measurements })).toEqual([
      expect.stringContaining('not closed'),
      expect.stringContaining('no other side'),
      expect.stringContaining('no longer'),
    ]);
  });
});
