import { expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { seededRandom } from '../../../shared/core/random';

test('a large array, which goes to the kernels, has the bounds of the same numbers in a list', () => {
  const random = seededRandom(2);
  const points = new Float64Array(3 * 50_001).map((_, at) => random() - (at % 3));
  points.set([NaN, 7, NaN], points.length - 3);
  expect(boundsOf(points)).toEqual(boundsOf([...points]));
  expect(boundsOf(points).max[1]).toBe(7);
});
