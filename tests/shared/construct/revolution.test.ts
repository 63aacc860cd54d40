import { expect, test } from 'vitest';
import { length, listPoints } from '../../../shared/core/vector';
import { measureFaces } from '../../../shared/spline/measure';
import { evaluateSurface } from '../../../shared/spline/surface';
import { unitArc } from '../../../shared/spline/arc';
import { DEFAULT_REVOLUTION, revolveTrack, revolveMesh } from '../../../shared/construct/revolution';
import { splineTrack } from '../../../shared/construct/track';
import { withAgreeingNormals } from '../../../shared/tessellate/normals';
import { expectClose } from '../../support/close';
import { bspline, circle, expectSound, polyline, survey } from '../../support/solids';

const { PI } = Math;
const mesh = (profile, options = {}) => revolveMesh(profile, { ...DEFAULT_REVOLUTION, ...options });
const faces = (profile, options = {}) => revolveTrack(profile, { ...DEFAULT_REVOLUTION, ...options }).faces;

function semicircle(side, start) {
  const { knots, points, weights } = unitArc(0.5);
  const placed = points.flatMap(([cos, sin]) => [side * sin, start * cos, 0]);
  return splineTrack({ degree: 2, knots, weights, points: Float64Array.from(placed), closed: false }, 4);
}

test.each([
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
])('a semicircle on side %i from y = %i makes a sphere', (side, start) => {
  const ball = mesh(semicircle(side, start), { steps: 6 }).mesh;
  expect(listPoints(ball.positions).filter(([, y]) => Math.abs(y) > 0.999)).toHaveLength(2);
  expectClose(ball.normals, ball.positions, 1e-12);
  expect(survey(ball)).toMatchObject({ open: 0, miswound: 0, euler: 2 });
  expect(survey(ball).volume).toBeGreaterThan(3);
  const exact = faces(semicircle(side, start));
  expect(length(evaluateSurface(exact[0].surface, 0.37, 0.61).point)).toBeCloseTo(1, 14);
  expectClose(measureFaces(exact).volume, (4 * PI) / 3, 1e-7);
});

test('a part of a turn about any axis has that part of the area, and a closed profile gets its end faces', () => {
  const options = { axis: { origin: [3, -1, 0], direction: [1, 1, 0] }, angle: 100 };
  const ring = circle(0.5, 16);
  const [wall, ...ends] = faces(ring, options);
  const travel = (100 / 360) * 2 * PI * 2 * Math.SQRT2;
  expectClose(measureFaces([wall]).area, PI * travel, 1e-7);
  expectClose(measureFaces(ends).area, PI / 2, 1e-3);
  for (const flip of [false, true]) {
    const turned = mesh(ring, { ...options, flip }).mesh;
    expectSound(turned);
    expect(survey(turned)).toMatchObject({ open: 0, miswound: 0, euler: 2 });
    expectClose(survey(turned).volume, ((flip ? -PI : PI) / 4) * travel, 0.03);
  }
});

test('a part of a turn stays open if its profile is open, or not flat', () => {
  const corners = [
    [1, 0],
    [2, 0],
    [2, 1, 0.5],
    [1, 1],
  ];
  for (const closed of [false, true]) {
    expect(faces(polyline(corners, closed), { angle: 90 })).toHaveLength(1);
    expect(survey(mesh(polyline(corners, closed), { angle: 90 }).mesh).open).toBeGreaterThan(0);
  }
});

test('corners stay sharp, a side along the axis is left out, and flipping turns it inside out', () => {
  const rectangle = polyline(
    [
      [0, 0],
      [1, 0],
      [1, 2],
      [0, 2],
    ],
    true,
  );
  for (const flip of [false, true]) {
    const can = mesh(rectangle, { steps: 4, flip }).mesh;
    expectSound(can);
    expect(listPoints(can.normals).every(([, y]) => y === 0 || Math.abs(y) === 1)).toBe(true);
    expect(survey(can)).toEqual({
      open: 0,
      miswound: 0,
      euler: 2,
      volume: expect.closeTo(flip ? -4 : 4, 12),
    });
  }
});

test('a profile that crosses the axis gives two outward cones and a warning', () => {
  const { mesh: cones, warnings } = mesh(
    polyline([
      [0, -1],
      [-1, -1],
      [1, 1],
      [0, 1],
    ]),
    { steps: 4 },
  );
  expectSound(withAgreeingNormals(cones));
  expect(survey(cones)).toMatchObject({ open: 0, volume: expect.closeTo(4 / 3, 9) });
  expect(warnings).toEqual([expect.stringContaining('crosses the axis')]);
});

test('an end pinned by tiny offsets still gets a pole with its normal along the axis', () => {
  const pinned = bspline(
    [
      [0, 1e-6],
      [0, 0],
      [0, -1e-6],
      [-1, 0],
      [-1, 2],
      [0, 2.000001],
      [0, 2],
      [0, 1.999999],
    ],
    { clamped: false },
  );
  const egg = mesh(pinned).mesh;
  expectSound(egg);
  expect(survey(egg)).toMatchObject({ open: 0, miswound: 0, euler: 2 });
});

test('a profile on the axis is refused with advice', () => {
  expect(() =>
    mesh(
      polyline([
        [0, 0],
        [0, 1],
      ]),
    ),
  ).toThrow('The profile lies on the axis');
});
