import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bracket } from '../../../scripts/examples/bracket';
import { molarCrown } from '../../../scripts/examples/molar';
import { listPoints } from '../../../shared/core/vector';
import { CLI, knotwork, scratchFolder } from '../../support/cli';
import { cornersOf } from '../../support/samples';
import { doughnut, gridScan, hillScan, meshFrom, potato } from '../../support/scans';
import { stlFile } from '../../support/uploads';

const scratch = scratchFolder();
const on = (threads, args) => knotwork(args, { env: { ...process.env, KNOTWORK_THREADS: threads } });

const textStl = (mesh) =>
  listPoints(cornersOf(mesh))
    .map(
      (corner, i) =>
        `${i % 3 === 0 ? 'facet\nouter loop\n' : ''}vertex ${corner.join(' ')}\n${i % 3 === 2 ? 'endloop\nendfacet\n' : ''}`,
    )
    .join('');

/** A plate with so many square teeth. */
function gear(teeth) {
  const outline = Array.from({ length: 4 * teeth }, (_, k) => {
    const [angle, radius] = [(Math.PI * k) / (2 * teeth), k % 4 < 2 ? 50 : 56];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const count = outline.length;
  const points = [0, 10].flatMap((z) => [...outline, [0, 0]].map(([x, y]) => [x, y, z]));
  const triangles = outline.flatMap((_, a) => {
    const [b, up] = [(a + 1) % count, count + 1];
    return [
      [a, b, b + up],
      [a, b + up, a + up],
      [count, b, a],
      [count + up, a + up, b + up],
    ];
  });
  return meshFrom(points, triangles);
}

test.each([
  ['one surface, from a text STL of many ranges', 'crown.stl', () => textStl(molarCrown(150_000))],
  [
    'one surface, from a scan that is worth sharing out',
    'large.stl',
    () => stlFile('', molarCrown(220_000)).bytes,
  ],
  [
    'a height field',
    'hills.stl',
    () => stlFile('', hillScan(330)).bytes,
    ['--shape', 'plane', '--smoothing', '0', '--rounds', '0'],
  ],
  ['a part of many faces', 'gear.stl', () => stlFile('', gear(30)).bytes, ['--shape', 'machined']],
  ['a network', 'ring.stl', () => stlFile('', doughnut()).bytes],
  ['a machined part', 'bracket.stl', () => stlFile('', bracket(2)).bytes],
  [
    'a cloud',
    'potato.xyz',
    () =>
      listPoints(gridScan(240, 160, potato).positions)
        .map((p) => p.join(' '))
        .join('\n'),
  ],
])(
  '%s is the same bytes on one thread and on four',
  (_, name, make, options = []) => {
    writeFileSync(scratch(name), make());
    const outputs = ['fit.knot', 'fit.obj'].map(scratch);
    const [one, four] = ['1', '4'].map((threads) => {
      const { status, stdout } = on(threads, [
        'fit',
        scratch(name),
        '--json',
        ...options,
        ...outputs.flatMap((path) => ['-o', path]),
      ]);
      expect(status).toBe(0);
      return { stdout, files: Buffer.concat(outputs.map((path) => readFileSync(path))) };
    });
    expect(four.stdout).toBe(one.stdout);
    expect(four.files.equals(one.files)).toBe(true);
  },
  120_000,
);

test('a count of threads that is none is a usage error', () => {
  const { status, stderr } = on('many', ['info', 'scan.stl']);
  expect([status, stderr]).toEqual([
    2,
    'error: KNOTWORK_THREADS is "many". Give a whole number from 1 to 99.\n',
  ]);
});

test.skipIf(process.platform === 'win32')('a reader that has gone is no error', () => {
  const { stderr } = spawnSync('sh', ['-c', '"$0" "$1" basis --count 6 | true', process.execPath, CLI], {
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
});
