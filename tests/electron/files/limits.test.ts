import { spawnSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../shared/core/limits';
import { formatCount } from '../../../shared/core/words';
import { CLI, scratchFolder } from '../../support/cli';
import { binaryStl, CORNERS, SAMPLES } from '../../support/samples';

const scratch = scratchFolder();

/** Runs Node with 500 MB for all its data, typed arrays too, and 20 s of processor time. */
const capped = (...args) =>
  spawnSync('sh', ['-c', 'ulimit -d 500000 && ulimit -t 20 && exec "$@"', 'sh', process.execPath, ...args], {
    encoding: 'utf8',
    cwd: scratch(),
  });

const changed = (name, from, to) => [name, SAMPLES[name].replace(from, to)];
const plain = (name) => [name, SAMPLES[name]];
const BILLION = '1000000000';

describe.skipIf(process.platform !== 'linux')('under a cap on memory and time', () => {
  test('the cap stops a large allocation', () => {
    expect(capped('-e', 'new Float64Array(1e8)').stderr).toMatch(/allocation failed/);
  });

  test.each([
    ['steps of a curve', changed('shapes.swp', 'profile 4', `profile ${BILLION}`), 'convert'],
    ['steps of a revolution', changed('shapes.swp', 'bowl 6', `bowl ${BILLION}`), 'convert'],
    ['steps that multiply', ['a.swp', 'circ a 90000 1\ncirc b 90000 5\ngcyl c a b'], 'convert'],
    ['nesting', ['a.txt', 'Group { numObjects 1 '.repeat(100_000)], 'convert'],
    ['vertices of a PLY', changed('hill.ply', 'vertex 16', `vertex ${BILLION}`), 'info'],
    ['faces of an OFF', changed('hill.off', '16 18', `16 ${BILLION}`), 'info'],
    ['points of a PCD', changed('hill.pcd', 'POINTS 16', `POINTS ${BILLION}`), 'info'],
    ['corners of a face', changed('hill.obj', '\nf ', `\nf ${'1 2 '.repeat(100_000)}`), 'info'],
    ['the degree in a spline file', changed('shapes.json', '"degree": 2', `"degree": ${BILLION}`), 'info'],
    ['the size of a document', ['a.knot', 'KNOTWORK 1 10 90000000000 00000000\n{}'], 'info'],
    ['the net of a fit', plain('hill.stl'), 'fit --control 100000'],
    ['the degree of a fit', plain('hill.stl'), 'fit --degree 1000'],
    ['rounds', plain('hill.stl'), `fit --rounds ${BILLION}`],
    ['samples', plain('shapes.json'), 'convert --samples 100000 -o a.dat'],
    ['a tiny chord', plain('shapes.json'), 'convert --chord 1e-12 -o a.obj'],
  ])('%s past the limit is refused', (_, [name, content], command) => {
    writeFileSync(scratch(name), content);
    const { status, stderr } = capped(CLI, ...command.split(' '), scratch(name));
    expect(stderr).toMatch(/over the limit of/);
    expect([1, 2]).toContain(status);
  });

  test('a file past the limit is refused unread', () => {
    writeFileSync(scratch('huge.stl'), '');
    truncateSync(scratch('huge.stl'), LIMITS.fileBytes.most + 1);
    expect(capped(CLI, 'info', scratch('huge.stl'))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/over the limit/),
    });
  });

  test('X2: a count of four billion in a small STL costs nothing', () => {
    writeFileSync(scratch('liar.stl'), binaryStl(CORNERS, 4e9));
    expect(JSON.parse(capped(CLI, 'info', scratch('liar.stl'), '--json').stdout).triangles).toBe(18);
  });
});

test('the manual states every limit', () => {
  const manual = readFileSync(new URL('../../../docs/formats.md', import.meta.url), 'utf8');
  const rows = manual.slice(manual.indexOf('## Limits')).matchAll(/^\| +([\d,]+) \| \w/gm);
  expect(Array.from(rows, ([, most]) => most)).toEqual(
    Object.values(LIMITS).map(({ most }) => formatCount(most)),
  );
});
