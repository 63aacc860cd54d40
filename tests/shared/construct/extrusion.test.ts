import { describe, expect, test } from 'vitest';
import { conicOf } from '../../../shared/brep/curves';
import { measureBody } from '../../../shared/brep/measure';
import { assemble } from '../../../shared/construct/assemble';
import { extrudeTrack } from '../../../shared/construct/extrusion';
import { boundsOf } from '../../../shared/core/bounds';
import { roundCorners } from '../../../shared/document/outline';
import { reverseShape, shapeOn } from '../../../shared/document/reshape';
import { trackOf } from '../../../shared/document/shape';
import { mapPoint, rotation } from '../../../shared/core/transform';
import { tessellateDraft } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { bspline, circle, expectSound, named, outline, polyline, survey } from '../../support/solids';

const PLATE = outline([
  [0, 0],
  [40, 0],
  [40, 20],
  [0, 20],
]);
const OPTIONS = { height: 5, symmetric: false, caps: true };

const extrude = (profile, holes = [], options = {}) => {
  const [first, ...rest] = named([profile, ...holes].map((each) => (each.type ? trackOf(each, 1) : each)));
  return extrudeTrack(first, rest, { ...OPTIONS, ...options });
};
const bodyOf = (...given) => valid(assemble(extrude(...given).draft));
const tally = (kinds) => kinds.reduce((counts, kind) => ({ ...counts, [kind]: (counts[kind] ?? 0) + 1 }), {});

describe('extrusions', () => {
  test.each([
    ['as drawn', (shape) => shape],
    ['drawn the other way', reverseShape],
  ])('a rounded plate with a hole and a slot, %s, is exact', (_, turn) => {
    const slot = outline(
      [
        [20, 8],
        [30, 8],
        [30, 12],
        [20, 12],
      ],
      [0, 1, 0, 1],
    );
    const { faces, draft } = extrude(turn(roundCorners(PLATE, [1, 2], 4)), [
      circle(3, 8, [8, 10, 0]),
      turn(slot),
    ]);
    expect(tally(draft.faces.map(({ primitive }) => primitive.kind))).toEqual({ plane: 8, cylinder: 5 });
    expect(faces).toHaveLength(13);
    const body = valid(assemble(draft));
    expect(new Set(body.edges.map(({ curve }) => conicOf(curve)?.kind))).toEqual(new Set(['line', 'circle']));
    const area = 800 - 2 * (16 - 4 * Math.PI) - 9 * Math.PI - (40 + 4 * Math.PI);
    expect(measureBody(body).volume).toBeCloseTo(5 * area, 4);
    const mesh = tessellateDraft(draft);
    expectSound(mesh);
    expect(survey(mesh)).toMatchObject({ open: 0, miswound: 0, euler: -2 });
    expect(survey(mesh).volume).toBeGreaterThan(0);
  });

  test.each([
    [{ height: -5 }, [-5, 0]],
    [{ symmetric: true }, [-2.5, 2.5]],
  ])('%j reaches %j, and faces outward', (options, levels) => {
    const mesh = tessellateDraft(extrude(PLATE, [], options).draft);
    expect(Object.values(boundsOf(mesh.positions)).map(([, , z]) => z)).toEqual(levels);
    expect(survey(mesh).volume).toBeCloseTo(4000, 9);
  });

  test.each([1e-6, 1, 1e6])('a slanted plane will do, at the scale %d', (size) => {
    const place = (point) =>
      mapPoint(
        rotation([1, 2, 3], 50),
        point.map((x) => size * x),
      );
    const hole = { type: 'circle', centre: place([9, 9, 0]), normal: place([0, 0, 1]), radius: 2 * size };
    const body = bodyOf(shapeOn('outline', PLATE.points.map(place), true), [hole], { height: size });
    expect(measureBody(body).volume / size ** 3).toBeCloseTo(800 - 4 * Math.PI, 4);
  });

  test('a spline gives a spline wall; an open curve, or one without caps, gives a sheet', () => {
    const blob = bspline(PLATE.points, { closed: true });
    expect(extrude(blob).draft.faces.map(({ primitive }) => primitive?.kind)).toEqual([
      undefined,
      'plane',
      'plane',
    ]);
    expect(bodyOf(blob).shells).toMatchObject([{ closed: true }]);
    expect(bodyOf(blob, [], { caps: false }).shells).toMatchObject([{ closed: false }]);
    expect(measureBody(bodyOf({ ...PLATE, closed: false })).area).toBeCloseTo(500, 9);
  });

  test('sides in one line make one face, and a repeated point makes none', () => {
    const body = bodyOf(
      outline([
        [0, 0],
        [10, 0],
        [40, 0],
        [40, 20],
        [40, 20],
        [0, 20],
      ]),
    );
    expect(body.faces).toHaveLength(6);
  });

  test.each([
    [
      'a bow tie',
      polyline(
        [
          [0, 0],
          [10, 10],
          [10, 0],
          [0, 10],
        ],
        true,
      ),
      [],
      /"a" crosses or touches itself near \(5, 5, 0\)/,
    ],
    [
      'a spike',
      polyline(
        [
          [0, 0],
          [10, 0],
          [20, 0],
          [15, 0],
          [0, 10],
        ],
        true,
      ),
      [],
      /touches itself/,
    ],
    ['a hole across the edge', PLATE, [circle(3, 8, [39, 10, 0])], /"a" crosses or touches "b" near \(40, /],
    ['a hole that touches the edge', PLATE, [circle(3, 8, [37, 10, 0])], /crosses or touches/],
    [
      'holes that touch at a slant',
      PLATE,
      [circle(2, 8, [10, 8, 0]), circle(3, 8, [13, 12, 0])],
      /"b" crosses or touches "c"/,
    ],
    ['the same hole twice', PLATE, [circle(2, 8, [9, 9, 0]), circle(2, 8, [9, 9, 0])], /crosses or touches/],
    ['a hole outside', PLATE, [circle(3, 8, [60, 10, 0])], /hole "b" lies outside "a"/],
    ['a hole around it', PLATE, [circle(90, 8)], /hole "b" lies outside "a"/],
    [
      'a hole in a hole',
      PLATE,
      [circle(5, 8, [9, 9, 0]), circle(2, 8, [9, 9, 0])],
      /"c" lies inside the hole "b"/,
    ],
    ['a hole above it', PLATE, [circle(3, 8, [9, 9, 1])], /"b" does not lie in the plane of "a"/],
    [
      'an open hole',
      PLATE,
      [
        polyline([
          [5, 5],
          [9, 5],
          [9, 9],
        ]),
      ],
      /"b" is open/,
    ],
    [
      'a bent curve',
      polyline(
        [
          [0, 0],
          [9, 0],
          [9, 9, 1],
          [0, 9],
        ],
        true,
      ),
      [],
      /does not lie in one plane/,
    ],
    [
      'a line',
      polyline([
        [0, 0],
        [9, 0],
      ]),
      [],
      /straight line/,
    ],
    ['a point', circle(0, 8), [], /is a point/],
  ])('%s is refused', (_, profile, holes, message) => {
    expect(() => extrude(profile, holes)).toThrow(message);
  });

  test('a thin web beside a hole is kept, and no height is refused', () => {
    expect(bodyOf(PLATE, [circle(3, 8, [36.99, 10, 0])]).shells).toMatchObject([{ closed: true }]);
    expect(() => extrude(PLATE, [], { height: 0 })).toThrow(/distance is zero/);
  });
});
