import { expect, test } from 'vitest';
import { mapSentence, withUnit } from '../../../shared/core/sentences';
import { compose, scaling, translation } from '../../../shared/core/transform';

const WALL =
  'The wall is thinner than 4 where there is no room for it: 1.5e-5 at (1, -2.5, 0), and in 2 more places.';

test('lengths and places get their unit, and shares and counts do not', () => {
  expect(withUnit(WALL, 'in')).toBe(
    'The wall is thinner than 4 in where there is no room for it: 1.5e-5 in at (1, -2.5, 0) in, and in 2 more places.',
  );
  expect(withUnit('97.5% of the points lie within 0.02, not 99%. The diagonal is 30.', 'mm')).toBe(
    '97.5% of the points lie within 0.02 mm, not 99%. The diagonal is 30 mm.',
  );
  expect(withUnit('They lie within 12.5% of it.', 'mm')).toBe('They lie within 12.5% of it.');
});

test('lengths scale and places move', () => {
  expect(mapSentence(compose(translation([0, 0, 7]), scaling([10, 10, 10])), WALL)).toBe(
    'The wall is thinner than 40 where there is no room for it: 0.00015 at (10, -25, 7), and in 2 more places.',
  );
});
