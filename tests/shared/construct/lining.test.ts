import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { measureFaces } from '../../../shared/spline/measure';
import { intersectsItself } from '../../../shared/mesh/intersection';
import { DEFAULT_REVOLUTION, revolveTrack, revolveMesh } from '../../../shared/construct/revolution';
import { countBoundaryLoops, connectedComponents } from '../../../shared/mesh/topology';
import { weld } from '../../../shared/mesh/weld';
import { bspline, polyline, survey } from '../../support/solids';

const { PI } = Math;
const recipe = (profile, wall) => [profile, { ...DEFAULT_REVOLUTION, steps: 8, wall }];
const mesh = (profile, wall) => revolveMesh(...recipe(profile, wall)).mesh;
const volume = (profile, wall) => measureFaces(revolveTrack(...recipe(profile, wall)).faces).volume;
const CUP = [
  [0, 0],
  [10, 0],
  [10, 20],
];

test.each([
  ['as drawn', CUP],
  ['drawn downward', CUP.toReversed()],
  ['on the other side', CUP.map(([x, y]) => [-x, y])],
])('a cup %s gets a wall of even thickness, or is filled', (_, corners) => {
  expect(volume(polyline(corners), 1) / (PI * (100 * 20 - 81 * 19))).toBeCloseTo(1, 2);
  expect(volume(polyline(corners), 'solid') / (PI * 100 * 20)).toBeCloseTo(1, 7);
  for (const wall of [1, 'solid'])
    expect(survey(mesh(polyline(corners), wall))).toMatchObject({ open: 0, miswound: 0, euler: 2 });
});

test('a profile with both ends free becomes a pipe', () => {
  const side = polyline([
    [10, 0],
    [10, 20],
  ]);
  expect(survey(mesh(side, 2))).toMatchObject({ open: 0, miswound: 0, euler: 0 });
  expect(volume(side, 2) / (PI * 36 * 20)).toBeCloseTo(1, 7);
});

test('a stem thinner than the wall is solid, and the foot below it has no cavity', () => {
  const glass = polyline([
    [0, 0],
    [10, 0],
    [10, 8],
    [1, 8],
    [1, 20],
    [10, 20],
    [10, 40],
  ]);
  expect(connectedComponents(weld(mesh(glass, 2)))).toHaveLength(1);
  // The bowl is hollow but for its floor, which dips a little above the stem.
  expect(volume(glass, 2) / (PI * (800 + 12 + 2000 - 64 * 18))).toBeCloseTo(1, 2);
});

test('a wall that leaves no room is refused with advice', () =>
  expect(() =>
    mesh(
      polyline([
        [1, 0],
        [1, 9],
      ]),
      2,
    ),
  ).toThrow('too thick'));

test('any vase is closed, faces outward and never passes through itself', () => {
  const radii = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 2, maxLength: 8 });
  fc.assert(
    fc.property(
      radii,
      fc.integer({ min: -10, max: 10 }),
      fc.constantFrom(0.5, 2, 5),
      fc.boolean(),
      (sizes, dip, wall, smooth) => {
        const points = [[0, dip], [30, 0], ...sizes.map((radius, i) => [radius, 20 * (i + 1)])];
        const vase = mesh(smooth ? bspline(points, {}, 16) : polyline(points), wall);
        expect(countBoundaryLoops(weld(vase))).toBe(0);
        expect(survey(vase).miswound).toBe(0);
        expect(survey(vase).volume).toBeGreaterThan(0);
        expect(intersectsItself(vase)).toBe(false);
      },
    ),
    { numRuns: 30 },
  );
});

// prettier-ignore
const VASE = polyline([[0, 0], [50, 0], [50, 60], [16, 90], [16, 110], [34, 140]]);

test('a neck stays open for as long as the wall leaves room, and then the vase says that it is filled', () => {
  const [solid, warningsAt] = [volume(VASE, 'solid'), (wall) => revolveMesh(...recipe(VASE, wall)).warnings];
  for (const wall of [14, 15, 15.7]) {
    expect(solid - volume(VASE, wall)).toBeGreaterThan(PI * 34 * 34 * 35);
    expect(warningsAt(wall)).toEqual([]);
  }
  expect(warningsAt(17)).toEqual([expect.stringMatching(/^The wall meets itself at \(0, 1\d\d.*filled/)]);
});

test.each([
  ['drawn upward', VASE],
  ['smooth, and drawn downward', bspline([[34, 140], [14, 110], [14, 90], [60, 50], [40, 0], [20, 0], [0, 0]])], // prettier-ignore
])('a wall makes a flaring vase no taller: %s', (_, profile) => {
  const { min, max } = boundsOf(mesh(profile, 6).positions);
  expect([min[1], max[1]]).toEqual([expect.closeTo(0, 6), expect.closeTo(140, 6)]);
});

test('a profile that crosses the axis is told why it gets no wall', () => {
  const crossing = polyline([[-5, 0], [10, 0], [10, 20]]); // prettier-ignore
  expect(revolveMesh(...recipe(crossing, 1)).warnings).toEqual([
    'The profile crosses the axis, so it cannot be closed.',
  ]);
});

test('a pipe says that it is plugged, though no hollow is shut off', () => {
  const hourglass = polyline([[20, 0], [4, 30], [20, 60]]); // prettier-ignore
  expect(revolveMesh(...recipe(hourglass, 3)).warnings).toEqual([]);
  expect(revolveMesh(...recipe(hourglass, 6)).warnings).toEqual([
    expect.stringMatching(/^The wall meets itself at \(0, [23]\d/),
  ]);
});
