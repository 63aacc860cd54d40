import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { knotwork, scratchFolder } from '../../support/cli';

const at = scratchFolder();
const run = (...args) => knotwork(['fit', ...args], { cwd: at() });

/** A wavy sheet as OBJ. */
function sheet(height, side = 14) {
  const lines = [];
  for (let i = 0; i < side * side; i++) {
    const [x, y] = [i % side, Math.floor(i / side)];
    lines.push(`v ${x} ${y} ${height * Math.sin(x / 3) * Math.cos(y / 4)}`);
    if (x > 0 && y > 0) lines.push(`f ${i - side} ${i - side + 1} ${i + 1} ${i}`);
  }
  return lines.join('\n');
}

const pointsOf = (obj) => obj.replace(/^f.*\n?/gm, '').replaceAll('v ', '');

function put(path, text) {
  mkdirSync(dirname(at(path)), { recursive: true });
  writeFileSync(at(path), text);
}

beforeAll(() => {
  put('study/a.obj', sheet(1));
  put('study/b.stl', 'this is no scan');
  put('study/=c, $&.obj', sheet(2));
  put('study/notes.md', 'Not a scan.');
});

test('a folder gives a file for each scan and one table, and a bad file stops nothing', () => {
  const { status, report, stderr } = run(
    'study',
    '-o',
    'out/{name}.step',
    '--summary',
    'out/all.csv',
    '--json',
  );
  expect(status).toBe(1);
  expect(readdirSync(at('out')).toSorted()).toEqual(['=c, $&.step', 'a.step', 'all.csv']);
  expect(report.files.map(({ file }) => file.slice(6))).toEqual(['=c, $&.obj', 'a.obj', 'b.stl']);
  expect(report.files[2]).toEqual({ file: expect.any(String), error: expect.stringContaining('b.stl') });
  expect(stderr).toMatch(/^error: b\.stl/m);

  const [header, ...rows] = readFileSync(at('out/all.csv'), 'utf8').trim().split('\n');
  const cells = Object.fromEntries(rows[1].split(',').map((cell, k) => [header.split(',')[k], cell]));
  expect(cells).toMatchObject({ vertices: '196', shape: 'patch', volume: '', sound: 'true', error: '' });
  expect(Number(cells.p99)).toBe(report.files[1].deviation.p99);
  expect(rows[0]).toMatch(/^"study.=c, \$&\.obj",196,/);
  expect(rows[2]).toMatch(/b\.stl,{18}.+/);
});

test('each result is that of the scan fitted alone, however many are fitted at once', () => {
  const scans = ['study/=c, $&.obj', 'study/a.obj'];
  const alone = run(scans[1], '-o', 'alone/{name}.json', '--json').report;
  for (const jobs of ['1', '2']) {
    const { status, report } = run(...scans, '--jobs', jobs, '-o', `jobs${jobs}/{name}.json`, '--json');
    expect([status, report.files[1]]).toEqual([0, { file: scans[1], ...alone }]);
    expect(readFileSync(at(`jobs${jobs}/a.json`))).toEqual(readFileSync(at('alone/a.json')));
  }
});

test('a scan that fails alone still has its row, so that joined tables miss none', () => {
  const { status, stderr } = run('study/b.stl', '--summary', 'rows/b.csv');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: b\.stl/)]);
  expect(readFileSync(at('rows/b.csv'), 'utf8')).toMatch(/\nstudy.b\.stl,{18}.+/);
});

test('a folder gives every kind of mesh, cloud and archive', () => {
  const names = ['a.tar', 'b.tgz', 'c.vtu', 'd.xyzn'];
  for (const name of [...names, 'e.csv']) put(`kinds/${name}`, '');
  expect(run('kinds', '--json').report.files.map(({ file }) => file.slice(6))).toEqual(names);
});

test('an empty folder stops no other scan, and alone it is refused', () => {
  mkdirSync(at('empty'));
  expect(run('empty', 'study/a.obj', '--json')).toMatchObject({
    status: 1,
    report: { files: [{ file: 'empty', error: expect.stringContaining('folder') }, { sound: true }] },
  });
  expect(run('empty')).toMatchObject({ status: 1, stderr: expect.stringContaining('no mesh or cloud') });
});

test('scans of one name do not overwrite each other', () => {
  for (const path of ['p1/scan.obj', 'p2/Scan.obj']) put(path, sheet(1));
  put('p2/scan.txt', pointsOf(sheet(1)));
  const { status, stdout } = run('p1/scan.obj', 'p2/Scan.obj', 'p2/scan.txt', '-o', 'same/{name}.json');
  expect(status).toBe(0);
  expect(readdirSync(at('same')).toSorted()).toEqual([
    'p1-scan.json',
    'p2-Scan-obj.json',
    'p2-scan-txt.json',
  ]);
  expect(stdout).toMatch(
    /^File +Shape +Faces.*\np1.scan\.obj +patch +1 .* met +sound\n[^]*Fitted 3 of 3 scans/,
  );
});

test('no output replaces any scan of the batch', () => {
  put('own/x.obj', sheet(1));
  put('own/x-fit.obj', sheet(2));
  const { status, report } = run('own/x.obj', 'own/x-fit.obj', '-o', 'own/{name}-fit.obj', '--json');
  expect([status, report.files[0].error]).toEqual([1, expect.stringContaining('This is an input file')]);
  expect(readFileSync(at('own/x-fit.obj'), 'utf8')).toBe(sheet(2));
});

test('an output that all would share is refused before any work', () => {
  const { status, stderr } = run('study', '-o', 'one.csv');
  expect([status, existsSync(at('one.csv'))]).toEqual([2, false]);
  expect(stderr).toMatch(/\{name\}.*--summary/);
});

test('a tolerance that one scan misses gives exit code 3', () => {
  put('doubled.xyz', [1, 2].map((height) => pointsOf(sheet(height, 5))).join('\n'));
  const { status, report } = run(
    'study/a.obj',
    'doubled.xyz',
    '--tolerance',
    '0.05',
    '--direction',
    'z',
    '--json',
  );
  expect([status, ...report.files.map(({ toleranceMet }) => toleranceMet)]).toEqual([3, true, false]);
});

test('a process that the system ends is an error of its own file', () => {
  const die = `if (process.send) { const send = process.send.bind(process); process.send = (said) => said.file === 'large.obj' ? process.kill(process.pid, 'SIGKILL') : send(said); }`;
  put('large.obj', sheet(1));
  const env = { ...process.env, NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(die)}` };
  const { status, report } = knotwork(['fit', 'large.obj', 'study/a.obj', '--jobs', '1', '--json'], {
    cwd: at(),
    env,
  });
  expect(status).toBe(1);
  expect(report.files).toMatchObject([
    { error: expect.stringMatching(/large\.obj: .*memory/) },
    { sound: true },
  ]);
});
