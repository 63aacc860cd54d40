import { expect, test } from 'vitest';
import { dot, normalize } from '../../shared/core/vector';
import { meanNormal, sightOfFront } from '../../renderer/viewport/front';
import { expectClose } from '../support/close';
import { cloudFrom, dune, gridScan, potatoScan } from '../support/scans';

const { sin, cos, PI } = Math;
const USUAL = [-0.55, 1, -0.7];
const UP = [0, 0, 1];

test('the mean normal of a hemisphere is half its axis', () => {
  const dome = gridScan(40, 80, (s, t) => [
    sin((s * PI) / 2) * cos(2 * PI * t),
    sin((s * PI) / 2) * sin(2 * PI * t),
    cos((s * PI) / 2),
  ]);
  expectClose(meanNormal(dome), [0, 0, 0.5], 1e-3);
});

test.each([[0, 0, -1], [0.6, 0, 0.8], [0, 1, 0], [0, -1, 0], [-1, 0, 0], [1, 0, 0], normalize(USUAL)])(
  'a sheet that faces (%d, %d, %d) is seen from its front',
  (...front) => expect(dot(normalize(sightOfFront(front, USUAL, UP)), front)).toBeLessThan(-0.7),
);

test('a landscape, a closed shape and a cloud keep the usual view', () => {
  for (const mesh of [dune(), potatoScan(), cloudFrom([[0, 0, 0]])])
    expect(sightOfFront(meanNormal(mesh), USUAL, UP)).toBe(USUAL);
});
