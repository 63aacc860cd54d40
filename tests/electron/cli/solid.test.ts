import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readAny } from '../../../shared/formats/table';
import { checkCad, hasChecker } from '../../support/check-cad';
import { knotwork, scratchFolder } from '../../support/cli';
import { gridScan, joinedMeshes } from '../../support/scans';
import { survey } from '../../support/solids';
import { stlFile } from '../../support/uploads';

const { PI, sin, cos } = Math;
const at = scratchFolder();
const radiusAt = (v) => 20 + 3 * sin(2 * PI * v);
const tube = gridScan(72, 30, (u, v) => [
  radiusAt(v) * cos(2 * PI * u),
  radiusAt(v) * sin(2 * PI * u),
  60 * v,
]);

function fit(...args) {
  writeFileSync(at('tube.stl'), stlFile('tube.stl', tube).bytes);
  return knotwork(['fit', at('tube.stl'), '--shape', 'tube', '--json', ...args]);
}

test('--thicken writes a solid in every format, and reports the deviation of the fit', () => {
  const kinds = ['stl', 'obj', 'ply', '3mf', 'glb', 'step', 'igs', 'json', 'dat', 'csv', 'knot'];
  const { status, report } = fit('--thicken', '-2', ...kinds.flatMap((kind) => ['-o', at(`wall.${kind}`)]));
  const plain = fit('-o', at('plain.csv')).report;
  expect(status).toBe(0);
  expect(report).toMatchObject({
    deviation: plain.deviation,
    sound: true,
    warnings: [],
    bodies: [{ name: 'tube', closed: true }],
    wall: { thickness: -2, tolerance: 0.04, thin: [], thick: [] },
  });
  const { volume } = report.bodies[0];
  expect(volume / (2 * plain.bodies[0].area)).toBeCloseTo(0.95, 1.7);
  for (const kind of ['stl', 'obj', 'ply', '3mf']) {
    const found = survey(readAny({ name: `wall.${kind}`, bytes: readFileSync(at(`wall.${kind}`)) }).mesh);
    expect(found).toMatchObject({ open: 0, miswound: 0, euler: 0, volume: expect.closeTo(volume, -2) });
  }
  expect(readFileSync(at('wall.csv'), 'utf8')).toBe(readFileSync(at('plain.csv'), 'utf8'));
  expect(JSON.parse(readFileSync(at('wall.json'), 'utf8')).surfaces).toHaveLength(report.surfaces.length);
  const kindsSaved = knotwork(['info', at('wall.knot'), '--json']).report.objects.map(({ kind }) => kind);
  expect(kindsSaved).toEqual(['scan', 'fit', 'solid']);
});

test('--cap closes flat openings with planes', () => {
  const { report } = fit('--cap', '-o', at('capped.step'));
  expect(report.surfaces.filter(({ kind }) => kind === 'plane')).toHaveLength(2);
  expect(report.bodies[0].volume / (60 * PI * 404.5)).toBeCloseTo(1, 1.7);
  if (!hasChecker) return;
  const read = checkCad(at('read.step'), readFileSync(at('capped.step')));
  expect(read).toMatchObject({ valid: true, solids: 1, volume: expect.closeTo(report.bodies[0].volume, -1) });
});

test('each body of a solid has the shape of its own part', () => {
  const sheet = gridScan(12, 12, (u, v) => [40 + 30 * u, 30 * v, 3 * sin(3 * u) * v]);
  writeFileSync(at('two.stl'), stlFile('two.stl', joinedMeshes(tube, sheet)).bytes);
  const shapesOf = (...args) =>
    knotwork(['fit', at('two.stl'), '--json', ...args]).report.bodies.map(({ shape }) => shape);
  const shapes = shapesOf();
  expect(new Set(shapes).size).toBe(2);
  expect(shapesOf('--thicken', '1')).toEqual(shapes);
});

test.each(['0', 'thick'])('--thicken %s is wrong usage', (length) =>
  expect(fit('--thicken', length)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('other than 0'),
  }),
);
