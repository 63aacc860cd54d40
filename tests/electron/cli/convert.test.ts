import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MODELS } from '../../../scripts/examples/models';
import { readAny } from '../../../shared/formats/table';
import { meshVolume } from '../../../shared/mesh/mesh';
import { knotwork, scratchFolder } from '../../support/cli';
import { ring, scattered } from '../../support/clouds';
import { SCENE, SWP, WEDGE } from '../../support/course';
import { examplePath } from '../../support/driver';
import { survey } from '../../support/solids';

const at = scratchFolder();
const meshAt = (path) => readAny({ name: path, bytes: readFileSync(path) }).mesh;
function written(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}

test('info lists the objects of a document, with the seam of each sweep', () => {
  const { report } = knotwork(['info', written('a.swp', SWP), '--json']);
  expect(report).toMatchObject({
    format: 'swp',
    components: 2,
    boundaryLoops: 0,
    vertices: 30 + 240,
    triangles: 56 + 480,
    warnings: [],
  });
  expect(report.objects.slice(0, 2)).toEqual([
    { name: 'side', kind: 'curve' },
    { name: 'drum', kind: 'revolution' },
  ]);
  expect(report.objects[4]).toEqual({
    name: 'sweep',
    kind: 'sweep',
    closed: true,
    seamTwist: expect.any(Number),
  });
});

test('info counts the distinct vertices and the rims of a mesh', () => {
  const { report } = knotwork(['info', written('open.obj', WEDGE.replace('f 1 3 2', 'v 0 0 1')), '--json']);
  const bounds = { min: [0, 0, 0], max: [1, 1, 1] };
  expect(report).toEqual({
    format: 'obj',
    vertices: 4,
    triangles: 3,
    bounds,
    components: 1,
    boundaryLoops: 1,
    warnings: [],
  });
});

test('convert writes unnamed objects, bare curves as lines, and a document that opens again', () => {
  expect(
    knotwork(['convert', written('b.swp', SWP), '-o', at('b.obj'), '-o', at('b.knot'), '--units', 'in'])
      .status,
  ).toBe(0);
  expect(readFileSync(at('b.obj'), 'utf8').match(/^l /gm)).toHaveLength(2);
  expect(survey(meshAt(at('b.obj')))).toMatchObject({ open: 0, miswound: 0 });
  expect(knotwork(['info', at('b.knot'), '--json']).report).toMatchObject({
    format: 'knot',
    units: 'in',
    triangles: 536,
  });
});

test("--chord takes the place of the file's steps", () => {
  knotwork([
    'convert',
    written('ring.swp', 'circ a 4 0.5 circ b 4 2.5 gcyl c a b'),
    '-o',
    at('ring.stl'),
    '--chord',
    '0.001',
  ]);
  const { open, volume } = survey(meshAt(at('ring.stl')));
  expect(open).toBe(0);
  // No point moves by more than the chord, so the volume changes by less than the area times that.
  expect(Math.abs(volume - 12.337)).toBeLessThan(49.35 * 0.001);
});

test("a scene finds its mesh from the parent folder, and no export replaces it; one outside that tree isn't read", () => {
  for (const folder of ['course/mesh', 'course/scenes']) mkdirSync(at(folder), { recursive: true });
  const [scene, mesh] = [written('course/scenes/a.txt', SCENE), written('course/mesh/wedge.obj', WEDGE)];
  expect(knotwork(['info', scene, '--json']).report).toMatchObject({ components: 5, warnings: [] });
  expect(knotwork(['convert', scene, '-o', mesh]).status).toBe(1);
  expect(readFileSync(mesh, 'utf8')).toBe(WEDGE);

  written('outside.obj', WEDGE);
  const { report } = knotwork([
    'info',
    written('course/scenes/b.txt', SCENE.replace('mesh/wedge', '../../outside')),
    '--json',
  ]);
  expect(report).toMatchObject({ components: 4, warnings: [expect.stringContaining('Line 34')] });
});

test('a billion steps are refused in little memory, with the file and the line', () => {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=64' };
  const { status, stderr } = knotwork(['convert', written('big.swp', 'circ a 8 1\nsrev b 1000000000 a')], {
    env,
    timeout: 60_000,
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: big\.swp: Line 2: .* over the limit/)]);
});

test.each(Object.keys(MODELS))('the example %s becomes an STL file that needs no repair', (name) => {
  const { report } = knotwork(['convert', examplePath(`${name}.knot`), '-o', at(`${name}.stl`), '--json']);
  expect(report.warnings).toEqual([]);
  const { open, miswound, volume } = survey(meshAt(at(`${name}.stl`)));
  expect([open, miswound, Math.sign(volume)]).toEqual([0, 0, 1]);
});

test('convert --mesh makes a mesh of a cloud, and says when it cannot', () => {
  const listOf = (count) =>
    scattered(count)
      .map(([u, v]) => ring(u, v).join(' '))
      .join('\n');
  const { report } = knotwork([
    'convert',
    written('ring.xyz', listOf(3000)),
    '--mesh',
    '-o',
    at('ring.stl'),
    '--json',
  ]);
  expect(report.warnings).toEqual([]);
  expect(meshVolume(meshAt(at('ring.stl'))) / (2 * Math.PI ** 2 * 30 * 100)).toBeCloseTo(1, 1);
  expect(knotwork(['convert', at('ring.stl'), '--mesh', '--json']).report.warnings).toEqual([
    expect.stringMatching(/^Nothing was meshed/),
  ]);
  const few = knotwork(['convert', written('few.xyz', listOf(6)), '--mesh']);
  expect([few.status, few.stderr]).toEqual([1, expect.stringMatching(/few: The points are too few/)]);
});
