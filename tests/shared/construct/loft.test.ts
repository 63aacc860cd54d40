import { describe, expect, test } from 'vitest';
import { measureBody } from '../../../shared/brep/measure';
import { assemble } from '../../../shared/construct/assemble';
import { loftOrder, withoutStrayCurves } from '../../../shared/construct/stack';
import { DEFAULT_LOFT, loftTracks } from '../../../shared/construct/loft';
import { sampleTrack } from '../../../shared/construct/track';
import { warningsOf } from '../../../shared/document/build';
import { roundCorners } from '../../../shared/document/outline';
import { shapeOn } from '../../../shared/document/reshape';
import { trackOf } from '../../../shared/document/shape';
import { measureDeviation } from '../../../shared/fit/verify/deviation';
import { flattenPoints, normalize, rotateAbout } from '../../../shared/core/vector';
import { tessellateDraft } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { bspline, circle, expectSound, named, outline, polyline, survey } from '../../support/solids';

const loft = (tracks, options = {}) => loftTracks(named(tracks), { ...DEFAULT_LOFT, ...options });
const warningsFor = (tracks, options = {}) => {
  const { draft, warnings } = loft(tracks, options);
  return warningsOf({ kind: 'loft' }, { mesh: tessellateDraft(draft), warnings });
};

/** The volume of a loft, once it has been found sound, closed and facing outward. */
function volumeOf(tracks, options = {}) {
  const { draft, warnings } = loft(tracks, options);
  const mesh = tessellateDraft(draft);
  expect(warningsOf({ kind: 'loft' }, { mesh, warnings })).toEqual([]);
  expect(survey(mesh)).toMatchObject({ open: 0, miswound: 0, euler: 2 });
  expect(survey(mesh).volume).toBeGreaterThan(0);
  expectSound(mesh);
  return measureBody(valid(assemble(draft))).volume;
}

/** Points on a circle about z, from any angle and either way round. */
const ring = (count, radius, z, start = 0, sense = 1) =>
  Array.from({ length: count }, (_, k) => start + (sense * 2 * Math.PI * k) / count).map((angle) => [
    radius * Math.cos(angle),
    radius * Math.sin(angle),
    z,
  ]);
const through = (points, closed = true) => trackOf(shapeOn('through', points, closed), 1);
const box = (x, y, z) => [
  [-x, -y, z],
  [x, -y, z],
  [x, y, z],
  [-x, y, z],
];

describe('lofts', () => {
  test('circles of other kinds, starts and directions give a cylinder, which any twist would narrow', () => {
    const tracks = [circle(10, 8), through(ring(40, 10, 15, 2.1, -1)), through(ring(57, 10, 40, 4))];
    expect(volumeOf(tracks) / (4000 * Math.PI)).toBeCloseTo(1, 4);
    expect(volumeOf(tracks.toReversed(), { ruled: true }) / (4000 * Math.PI)).toBeCloseTo(1, 4);
  });

  test('it passes through curves of any degree, within its tolerance', () => {
    const tracks = [
      bspline(ring(5, 14, 0), { closed: true, degree: 2 }),
      polyline(ring(6, 10, 20, 0.3), true),
      bspline(ring(9, 12, 35, 1, -1), { closed: true, degree: 5 }),
      circle(6, 8, [3, 0, 60]),
    ];
    volumeOf(tracks);
    const points = tracks.flatMap((track) => sampleTrack({ ...track, steps: 23 }).map(({ point }) => point));
    const scan = { positions: flattenPoints(points), triangles: new Uint32Array() };
    const walls = loft(tracks, { caps: false }).faces;
    expect(measureDeviation(scan, walls).summary.max).toBeLessThan(1e-5 * 75);
  });

  test('corners meet corners: two unlike rectangles give a prismatoid of six faces', () => {
    const [a, b, c, d] = box(4, 9, 30);
    const tracks = [polyline(box(10, 5, 0), true), polyline([c, b, a, d], true)];
    expect(loft(tracks).faces).toHaveLength(6);
    expect(volumeOf(tracks)).toBeCloseTo((30 / 6) * (200 + 4 * 196 + 144), 6);
  });

  test('fillets meet fillets', () => {
    const rounded = (...size) => trackOf(roundCorners(outline(box(...size)), [0, 1, 2, 3], 2), 1);
    const prismatoid = (30 / 6) * (200 + 4 * 133 + 72) - 30 * (16 - 4 * Math.PI);
    expect(volumeOf([rounded(10, 5, 0), rounded(4, 4.5, 30)]) / prismatoid).toBeCloseTo(1, 4);
  });

  test('it follows a half turn of a pipe without twisting', () => {
    const tracks = Array.from({ length: 9 }, (_, k) => {
      const [cos, sin] = [Math.cos((Math.PI * k) / 8), Math.sin((Math.PI * k) / 8)];
      return through(
        ring(24, 5, 0, k * k, k % 2 ? 1 : -1).map(([x, y]) => [(20 + x) * cos, y, (20 + x) * sin]),
      );
    });
    expect(volumeOf(tracks) / (25 * Math.PI * 20 * Math.PI)).toBeCloseTo(1, 2);
  });

  test('a point at an end gives a tip', () => {
    expect(volumeOf([circle(10, 8), circle(0, 8, [0, 0, 30])]) / (1000 * Math.PI)).toBeCloseTo(1, 4);
    expect(volumeOf([circle(0, 8, [0, 0, 30]), polyline(box(5, 5, 0), true)])).toBeCloseTo(1000, 6);
  });

  test('open curves drawn either way give one sheet, with a crease where they have a corner', () => {
    const vee = (z) => [
      [-4, 3, z],
      [0, 0, z],
      [4, 3, z],
    ];
    const body = valid(assemble(loft([polyline(vee(0)), polyline(vee(7).reverse())]).draft));
    expect(body.shells).toMatchObject([{ closed: false, faces: [0, 1] }]);
    expect(measureBody(body).area).toBeCloseTo(70, 6);
    expect(warningsFor([through(vee(0), false), bspline(vee(7).reverse()), polyline(vee(12))])).toEqual([]);
  });

  test('curves are put in order, unless theirs is as good', () => {
    const stack = (heights) => heights.map((z) => circle(5, 8, [0, 0, z]));
    expect(loftOrder(stack([30, 20, 5, 0]))).toEqual([0, 1, 2, 3]);
    expect(['1,3,0,2', '2,0,3,1']).toContain(String(loftOrder(stack([20, 0, 30, 5]))));
  });

  test('a stack leaves out inner walls and grazed rims, but two rings in one plane stay', () => {
    const outer = [0, 10, 20].map((z) => circle(9, 8, [0, 0, z]));
    const strays = [circle(7, 8, [0, 0, 10]), polyline(box(5, 5, 30))];
    expect(withoutStrayCurves([...strays, ...outer])).toEqual(outer);
    expect(withoutStrayCurves([outer[1], strays[0]])).toHaveLength(2);
  });

  test.each([
    [
      'lines',
      (x, z) => [
        [x, 0, z],
        [x, 30, z],
      ],
    ],
    [
      'bows',
      (x, z) => [
        [x, 0, z],
        [x + 4, 15, z],
        [x, 30, z],
      ],
    ],
  ])('of pairs of %s, a stack keeps to one side of a thin sheet that leans to and fro', (_, points) => {
    const pairs = [0, 6, 12, 6, 0, 6].map((lean, k) =>
      // Now one side is a little the longer, and now the other.
      [0, 1].map((side) => ({
        ...polyline(
          points(lean + side, 10 * k).map(([x, y, z]) => [x, y * (1 + 0.01 * ((k + side) % 2)), z]),
        ),
        normal: [0, 0, 1],
      })),
    );
    const kept = withoutStrayCurves(pairs.flat());
    expect(kept).toHaveLength(6);
    expect(new Set(kept.map((track, k) => pairs[k].indexOf(track))).size).toBe(1);
  });

  describe('of straight lines that do not know their planes', () => {
    const turned = (point) => rotateAbout(normalize([1, 2, 3]), 0.7, point);
    /** A line along y through each (x, z), in a position that favours no axis. */
    const linesThrough = (places, lengthOf = (_k) => 30) =>
      places.map(([x, z], k) => polyline([turned([x, 0, z]), turned([x, lengthOf(k), z])]));
    const sides = (leans, gapOf) =>
      leans.flatMap((lean, k) => [0, 1].map((side) => [lean + side * gapOf(k), 10 * k]));
    const sidesKept = (tracks) =>
      withoutStrayCurves(tracks)
        .map((track) => tracks.indexOf(track) % 2)
        .join('');

    test.each([
      ['an upright sheet', sides([0, 0, 0, 0, 0, 0], () => 1)],
      ['a sheet that leans to and fro', sides([0, 6, 12, 6, 0, 6], () => 1)],
      ['a wedge', sides([0, 0, 0, 0, 0, 0], (k) => 1 + 6 * k)],
    ])('a stack keeps to one side of %s', (_, places) => {
      expect(sidesKept(linesThrough(places))).toMatch(/^(0{6}|1{6})$/);
      expect(sidesKept(linesThrough(places, (k) => 30 + 0.3 * (k % 3)))).toMatch(/^(0{6}|1{6})$/);
    });

    test('a stack keeps to one side of a slot, whose lines are in line', () => {
      const halves = [0, 20, 40, 60].flatMap((z) =>
        [0, 6].map((y) =>
          polyline([
            [0, y, z],
            [0, y + 5, z],
          ]),
        ),
      );
      expect(sidesKept(halves)).toMatch(/^(0{4}|1{4})$/);
    });

    test('among bent sections, they take the planes of those', () => {
      const section = (x, z, bow) =>
        polyline(
          [
            [x, 0, z],
            [x + bow, 15, z],
            [x, 30, z],
          ].map(turned),
        );
      const walls = [3, 2, 0, 2].flatMap((bow, k) => [0, 25].map((x) => section(x, 10 * k, bow)));
      expect(sidesKept(walls)).toMatch(/^(0{4}|1{4})$/);
    });

    const along = (count, place) => Array.from({ length: count }, (_, k) => place(k));
    test.each([
      ['an arch', along(8, (k) => [20 * Math.cos((k * Math.PI) / 7), 30 * Math.sin((k * Math.PI) / 7)])],
      ['a wave', along(16, (k) => [3 * k, 10 * Math.sin(((k + 0.5) * Math.PI) / 4)])],
      ['a corrugated sheet', along(12, (k) => [4 * k, k % 4 < 2 ? 0 : 9])],
      ['a ramp with a flat run', along(9, (k) => [5 * k, Math.max(0, k - 4) ** 2])],
      ['a flat sheet', along(6, (k) => [k * k, 0])],
    ])('a stack keeps all of %s', (_, places) => {
      const lines = linesThrough(places);
      expect(withoutStrayCurves(lines)).toEqual(lines);
    });
  });

  test('single corners on opposite sides do not wring it', () => {
    const dented = (z, start) => {
      const points = ring(24, 10, z, start);
      return bspline([...points, points[0]]);
    };
    expect(volumeOf([dented(0, 0), dented(20, 3)]) / (2000 * Math.PI)).toBeGreaterThan(0.97);
  });

  test.each([
    ['one curve', [circle(5, 8)], /two curves or more/],
    ['open with closed', [circle(5, 8), polyline(box(5, 5, 9))], /"a" is closed and "b" is open/],
    ['a curve twice', [circle(5, 8), circle(5, 8)], /"a" and "b" lie on each other/],
    [
      'a point within',
      [circle(5, 8), circle(0, 8, [0, 0, 4]), circle(5, 8, [0, 0, 9])],
      /"b" is a single point/,
    ],
    [
      'a cap on a bow tie',
      [
        polyline(
          [
            [0, 0],
            [9, 9],
            [9, 0],
            [0, 9],
          ],
          true,
        ),
        circle(5, 8, [0, 0, 9]),
      ],
      /crosses/,
    ],
  ])('%s is refused', (_, tracks, message) => {
    expect(() => loft(tracks)).toThrow(message);
  });

  const tilted = trackOf({ type: 'circle', centre: [0, 0, 2], normal: [1, 0, 1], radius: 9 }, 8);
  const eight = through([
    [-8, 0, 10],
    [-4, 4, 10],
    [4, -4, 10],
    [8, 0, 10],
    [4, 4, 10],
    [-4, -4, 10],
  ]);
  test.each([
    ['curves that cut each other', [circle(9, 8), tilted], /intersects itself/],
    ['a figure of eight within', [circle(9, 8), eight, circle(9, 8, [0, 0, 20])], /intersects itself/],
    ['curves out of order', [0, 20, 10].map((z) => circle(5, 8, [0, 0, z])), /doubles back on itself at "b"/],
    [
      'curves in one plane',
      [circle(9, 8), circle(5, 8)],
      /lies in one plane with "b", so that end has no cap/,
    ],
    [
      'an end that is not flat',
      [circle(9, 8), polyline(box(5, 5, 9).with(0, [-5, -5, 12]), true)],
      /"b" is not flat/,
    ],
  ])('%s are warned of', (_, tracks, message) => {
    expect(warningsFor(tracks).join(' ')).toMatch(message);
  });
});
