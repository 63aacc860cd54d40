import { expect, it } from 'vitest';
import { seededRandom } from '../../../../shared/core/random';
import { measureDeviation } from '../../../../shared/fit/verify/deviation';
import { evenBreaks } from '../../../../shared/spline/knots';
import { surfacePoints } from '../../../../shared/spline/sampling';
import { netSurface } from '../../../support/faces';

const roll = (u, v) => [(1 + 0.012 * v) * Math.cos(6.6 * v), (1 + 0.012 * v) * Math.sin(6.6 * v), 6.6 * u];

it.each([
  ['a rolled sheet', [roll]],
  ['two shingles', [(u, v) => [u, v, 0], (u, v) => [u + 0.95, v, 0.002]]],
])('gives each point of a dense scan its own layer, where the ends of %s overlap', (_, shapes) => {
  const faces = shapes.map((shape) => ({ surface: netSurface(shape, [evenBreaks(8), evenBreaks(40)]) }));
  const uvs = Float64Array.from({ length: 80_000 }, seededRandom(1));
  const positions = Float64Array.from(faces.flatMap(({ surface }) => [...surfacePoints(surface, uvs)]));
  const { summary } = measureDeviation({ positions, triangles: new Uint32Array() }, faces);
  expect(summary.max).toBeLessThan(1e-6);
});
