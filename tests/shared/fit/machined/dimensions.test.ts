import { expect, test } from 'vitest';
import { relationOf } from '../../../../shared/fit/machined/dimensions';

const plane = (origin, axis) => ({ kind: 'plane', origin, axis });
const bore = (origin, axis) => ({ kind: 'cylinder', origin, axis, radius: 2 });
const figuresOf = (a, b) =>
  relationOf(a, b).map(({ angle, lengths }) => lengths?.[0] ?? (180 * angle) / Math.PI);

const FLOOR = plane([7, 8, 1], [0, 0, -1]);

test.each([
  ['parallel planes', FLOOR, plane([0, 0, 6], [0, 0, 1]), [0, 5]],
  ['planes at an angle', FLOOR, plane([0, 0, 6], [0.5, 0, Math.sqrt(0.75)]), [30]],
  ['a bore along a plane', bore([3, 3, 5], [1, 0, 0]), FLOOR, [0, 4]],
  ['a bore through a plane', FLOOR, bore([3, 3, 5], [0, 0, 1]), [90]],
  ['parallel bores', bore([0, 0, 9], [0, 0, 1]), bore([3, 4, 0], [0, 0, -1]), [0, 5]],
  ['a ball and a plane', { ...bore([0, 0, 9], [0, 0, 1]), kind: 'sphere' }, FLOOR, []],
])('the angle and distance of %s', (_name, a, b, expected) => {
  expect(figuresOf(a, b)).toEqual(expected.map((figure) => expect.closeTo(figure, 9)));
});
