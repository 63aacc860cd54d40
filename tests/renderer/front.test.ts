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
  expectClose(meanNormal(dome, UP), [0, 0, 0.5], 1e-3);
});

test.each([[0, 0, -1], [0.6, 0, 0.8], [0, 1, 0], [0, -1, 0], [-1, 0, 0], [1, 0, 0], normalize(USUAL)])(
  'a sheet that faces (%d, %d, %d) is seen from its front',
  (...front) => expect(dot(normalize(sightOfFront(front, USUAL, UP)), front)).toBeLessThan(-0.7),
);

const cloudOf = ({ positions }) => ({ positions, triangles: new Uint32Array() });

test('a landscape and a closed shape keep the usual view, as meshes and as clouds', () => {
  const meshes = [dune(), potatoScan()];
  for (const mesh of [...meshes, ...meshes.map(cloudOf), cloudFrom([[0, 0, 0]])])
    expect(sightOfFront(meanNormal(mesh, UP), USUAL, UP)).toBe(USUAL);
});

test.each([1, -1])('a mask that bulges to y = %d is seen from there, as a cloud too', (side) => {
  const mask = gridScan(250, 250, (s, t) => [
    side * cos(2 * s + 0.6),
    side * sin(2 * s + 0.6) * cos(t - 0.5),
    2 * t,
  ]);
  for (const scan of [mask, cloudOf(mask)])
    expect(side * normalize(sightOfFront(meanNormal(scan, UP), USUAL, UP))[1]).toBeLessThan(-0.7);
});

test('the normals of a cloud say where its front is', () => {
  const cloud = cloudOf(dune());
  const normals = cloud.positions.map((_, i) => (i % 3 === 2 ? -2 : 0));
  expectClose(meanNormal({ ...cloud, normals }, UP), [0, 0, -1], 1e-12);
});
