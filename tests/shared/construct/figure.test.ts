import { expect, test } from 'vitest';
import { measureTrack } from '../../../shared/construct/figure';
import { sum } from '../../../shared/core/statistics';
import { distance } from '../../../shared/core/vector';
import { shapeOn } from '../../../shared/document/reshape';
import { trackOf } from '../../../shared/document/shape';

const measured = (shape) => measureTrack(trackOf(shape, 1));

test('a tilted circle has its length and its area', () => {
  expect(measured({ type: 'circle', centre: [5, 6, 7], normal: [1, -2, 3], radius: 2 })).toEqual({
    length: expect.closeTo(4 * Math.PI, 7),
    area: expect.closeTo(4 * Math.PI, 7),
  });
});

test('a curve that is open, is not flat or crosses itself has no area', () => {
  const [a, b, c, d] = [
    [0, 0, 0],
    [0, 3, 0],
    [4, 3, 0],
    [4, 0, 0],
  ];
  const through = (points, closed) => measured(shapeOn('polyline', points, closed));
  const long = (length) => ({ length: expect.closeTo(length, 9) });
  expect(through([a, b, c, d], true)).toEqual({ ...long(14), area: expect.closeTo(12, 9) });
  expect(through([a, b, c, d], false)).toEqual(long(10));
  expect(through([a, b, d, c], true)).toEqual(long(16));
  expect(through([a, b, c, [4, 0, 4]], true)).toEqual(long(12 + Math.sqrt(32)));
  expect(through([a], false)).toEqual(long(0));
});

test('a winding Bézier curve of high degree is as long as a fine polyline along it', () => {
  const spiral = Array.from({ length: 31 }, (_, k) => [k * Math.cos(k), k * Math.sin(k), 0]);
  const track = trackOf(shapeOn('bezier', spiral), 1);
  const points = Array.from({ length: 4001 }, (_, k) => track.at(k / 4000).point);
  const fine = sum(points.slice(1).map((point, k) => distance(point, points[k])));
  expect(measureTrack(track).length / fine).toBeCloseTo(1, 5);
});
