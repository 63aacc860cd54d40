import fc from 'fast-check';
import { expect, it } from 'vitest';
import { signedArea } from '../../../shared/core/polygon';
import { trimOf } from '../../../shared/fit/surface/trim';

const trimOfRims = (rims, shape = 'patch', holes = 'keep') => {
  const starts = rims.reduce((before, rim) => [...before, before.at(-1) + rim.length], [0]);
  return trimOf({ uv: Float64Array.from(rims.flat(2)), starts }, shape, holes);
};

const areaOf = (loop) =>
  signedArea(Array.from({ length: loop.length / 2 }, (_, k) => loop.subarray(2 * k, 2 * k + 2)));

const square = (low, high) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];

it('winds outlines counter-clockwise and holes clockwise, and bridges holes on request', () => {
  const rims = [square(0.1, 0.9), square(0.4, 0.6).reverse()];
  const areas = (holes) => trimOfRims(rims, 'patch', holes).map((loop) => areaOf(loop).toFixed(3));
  expect(areas('keep')).toEqual(['0.640', '-0.040']);
  expect(areas('bridge')).toEqual(['0.640']);
});

it('survives a rim that doubles back along a side of the square', () => {
  const spike = [
    [0.374, 0],
    [0.3556, 0],
    [0.3568, 0],
    [0.3579, 0.0004],
    [0.3624, 0],
    [0.3696, 0],
  ];
  expect(areaOf(trimOfRims([spike, square(0.1, 0.9)])[0])).toBeCloseTo(0.64, 3);
});

it('stays inside the square, however tangled the rims are', () => {
  const onLattice = fc.integer({ min: 0, max: 4 }).map((k) => k / 4);
  const rim = fc.array(fc.tuple(onLattice, onLattice), { minLength: 3, maxLength: 10 });
  fc.assert(
    fc.property(
      fc.array(rim, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('patch', 'tube'),
      (rims, shape) => {
        for (const loop of trimOfRims(rims, shape) ?? [])
          expect(loop.every((t) => t >= 0 && t <= 1)).toBe(true);
      },
    ),
    { numRuns: 500 },
  );
});
