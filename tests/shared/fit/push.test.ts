import { expect, test } from 'vitest';
import { addScaled, distance, listPoints, pointAt, scale } from '../../../shared/core/vector';
import { fitScan } from '../../../shared/fit/fit';
import { completeOptions } from '../../../shared/fit/options';
import { pushFaces } from '../../../shared/fit/push';
import { controlPointMover, pushFit } from '../../../shared/fit/reshape';
import { buildBvh } from '../../../shared/mesh/bvh';
import { nearestFinder } from '../../../shared/mesh/nearest';
import { raycast } from '../../../shared/mesh/raycast';
import { normalEvaluator } from '../../../shared/spline/differential';
import { surfaceEvaluator } from '../../../shared/spline/surface';
import { tessellateBody } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { gridScan, moved, potatoScan } from '../../support/scans';

const { PI, sin, cos } = Math;

function stopAt({ surface, reversed }, u, v) {
  const normal = scale(normalEvaluator(surface)(u, v), reversed ? -1 : 1);
  return { point: pointAt(surfaceEvaluator(surface)(u, v), 0), normal };
}

function pushed(scan, fit, stroke) {
  const result = pushFit(scan, fit, stroke, completeOptions({}));
  valid(result.body);
  const [before, mesh] = [fit, result].map(({ body }) => tessellateBody(body, 0.015));
  const [bvh, nearest] = [buildBvh(mesh), nearestFinder(buildBvh(before), before)];
  const heightAt = ({ point, normal }) =>
    10 - raycast(bvh, mesh, { origin: addScaled(point, normal, 10), direction: scale(normal, -1) }).distance;
  const far = listPoints(mesh.positions).filter((each) =>
    stroke.path.every(({ point }) => distance(each, point) > 1.5 * stroke.radius),
  );
  return { result, heightAt, drift: far.reduce((most, point) => Math.max(most, nearest(point).distance), 0) };
}

const sheet = () => gridScan(40, 40, (u, v) => [100 * u, 100 * v, 10 * u * u]);
const tube = () => gridScan(48, 20, (u, v) => [30 * cos(2 * PI * u), 30 * sin(2 * PI * u), 80 * v]);
const ball = () => moved(potatoScan(), (point) => scale(point, 30));

test.each([
  ['the middle of a coarse patch', sheet, 'patch', [0.5, 0.5], 3],
  ['the seam of a tube', tube, 'tube', [0, 0.5], 3],
  ['the pole of a closed surface', ball, 'closed', [0.3, 1], -3],
  ['a corner of a network', ball, 'network', [0, 0], 3],
] as const)('a relief on %s comes out as high as asked', (_, make, shape, [u, v], amount) => {
  const scan = make();
  const fit = fitScan(scan, { shape });
  const stop = stopAt(fit.faces[0], u, v);
  const { result, heightAt, drift } = pushed(scan, fit, { path: [stop], amount, radius: 15, falloff: 1 });
  expect(heightAt(stop) / amount).toBeCloseTo(1, 1.7);
  expect(drift).toBeLessThan(0.03);
  expect(result.body.edges.filter(({ sharp }) => sharp)).toEqual([]);
  expect(result.body.tolerance).toBeLessThan(2 * fit.body.tolerance);
  expect(result.body.shells.map(({ closed }) => closed)).toEqual(fit.body.shells.map(({ closed }) => closed));
  // No point of the scan need lie under the very top.
  expect(result.deviation.summary.max).toBeGreaterThan(2.5);
  expect(result.deviation.summary.max).toBeLessThan(3.2);
  expect(result).toMatchObject({ reshaped: true, toleranceMet: false, sound: true });
  // Its control points can still be dragged.
  expect(controlPointMover(result, 0, 0)(stop.point)).toHaveLength(fit.faces.length);
});

test('a stroke is as high all along, with a flat top inside its falloff, and repeating it adds no knots', () => {
  const scan = gridScan(20, 20, (u, v) => [100 * u, 100 * v, 0]);
  const fit = fitScan(scan, { shape: 'patch' });
  const at = (x, y) => ({ point: [x, y, 0], normal: [0, 0, 1] }) as const;
  const stroke = { path: [at(30, 50), at(70, 50), at(40, 50)], amount: 2, radius: 16, falloff: 0.5 };
  const { result, heightAt } = pushed(scan, fit, stroke);
  for (const stop of [at(30, 50), at(55, 50), at(70, 56)]) expect(heightAt(stop)).toBeCloseTo(2, 1.5);
  expect(heightAt(at(50, 62))).toBeCloseTo(1, 1);
  const gentle = { ...stroke, amount: 0.01 };
  const once = pushFaces(fit, gentle);
  expect(pushFaces({ ...result, faces: once }, gentle)[0].surface.knots).toEqual(once[0].surface.knots);
});

test('a stroke that misses changes nothing, and a brush that is too fine is refused', () => {
  const fit = fitScan(sheet(), { shape: 'patch' });
  const brush = { amount: 1, radius: 5, falloff: 1 };
  expect(pushFaces(fit, { ...brush, path: [{ point: [0, 0, 500], normal: [0, 0, 1] }] })[0]).toBe(
    fit.faces[0],
  );
  const path = [stopAt(fit.faces[0], 0.2, 0.2), stopAt(fit.faces[0], 0.8, 0.8)];
  expect(() => pushFaces(fit, { ...brush, radius: 0.3, path })).toThrow('larger or softer');
});
