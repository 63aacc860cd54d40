import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { writeFiles } from '../../../electron/files/write';
import { CLI, knotwork, scratchFolder } from '../../support/cli';
import { SAMPLES } from '../../support/samples';

const scratch = scratchFolder();
const onWindows = process.platform === 'win32';
afterEach(() => vi.restoreAllMocks());

/** A new folder with these files, and a way to see everything that is in it. */
function folderWith(files) {
  const folder = fs.mkdtempSync(scratch('case-'));
  const at = (name = '') => join(folder, name);
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(at(name), content);
  const contents = () =>
    Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(at(name), 'utf8')]));
  return { at, contents };
}

const OLD = { 'a.obj': 'old mesh', 'a.mtl': 'old colours' };
const newFiles = (at) =>
  Object.keys(OLD).map((name) => ({
    path: at(name),
    chunks: ['new ', name].map((text) => Buffer.from(text)),
  }));

/** Makes the nth call of a function of `fs` fail as the system would. */
function failing(name, nth, code) {
  const real = fs[name];
  let calls = 0;
  vi.spyOn(fs, name).mockImplementation((...args) => {
    if (++calls === nth) throw Object.assign(new Error(code), { code });
    return real(...args);
  });
}

describe('a fault while writing changes no file, leaves none behind, and is told', () => {
  const steps = [
    ...[1, 2].flatMap((nth) => [
      ['openSync', nth],
      ['fsyncSync', nth],
    ]),
    ...[1, 2, 3, 4].map((nth) => ['writeSync', nth]),
    ['renameSync', 1],
  ];
  const causes = { ENOSPC: /disk is full/, EROFS: /read-only/, EACCES: /Permission/, EIO: /disk failed/ };
  test.each(steps.flatMap((step) => Object.keys(causes).map((code) => [code, ...step])))(
    '%s in %s, call %i',
    (code, name, nth) => {
      const { at, contents } = folderWith(OLD);
      failing(name, nth, code);
      expect(() => writeFiles(newFiles(at))).toThrow(causes[code]);
      vi.restoreAllMocks();
      expect(contents()).toEqual(OLD);
    },
  );
});

test('short writes are carried on', () => {
  const { at, contents } = folderWith(OLD);
  const real = fs.writeSync;
  vi.spyOn(fs, 'writeSync').mockImplementation((descriptor, bytes, from) => real(descriptor, bytes, from, 1));
  writeFiles(newFiles(at));
  expect(contents()).toEqual({ 'a.obj': 'new a.obj', 'a.mtl': 'new a.mtl' });
});

test.skipIf(onWindows)('a link is written through, and permissions are kept', () => {
  const { at, contents } = folderWith({ real: 'old' });
  fs.chmodSync(at('real'), 0o660);
  fs.symlinkSync('real', at('a.obj'));
  writeFiles(newFiles(at).slice(0, 1));
  expect([contents().real, fs.statSync(at('real')).mode & 0o777]).toEqual(['new a.obj', 0o660]);
});

test.skipIf(onWindows)('an input is never overwritten, under any of its names', () => {
  const { at, contents } = folderWith(OLD);
  fs.symlinkSync('a.mtl', at('soft'));
  fs.linkSync(at('a.mtl'), at('hard'));
  for (const input of [at('a.mtl'), `${at()}/./a.mtl`, at('soft'), at('hard')]) {
    expect(() => writeFiles(newFiles(at), [input])).toThrow(/a\.mtl: This is an input file/);
  }
  expect(contents()).toMatchObject(OLD);
});

describe('the command', () => {
  const FILES = { 'in.ply': SAMPLES['hill.ply'], 'out.stl': 'old' };
  const convert = (at) => ['convert', at('in.ply'), '-o', at('out.stl')];

  test.skipIf(onWindows)('keeps the old file when the system stops a write half way', () => {
    const { at, contents } = folderWith(FILES);
    // One block of 512 bytes, where the new file has 984.
    const limited = ['-c', 'ulimit -f 1 && exec "$@"', 'sh', process.execPath, CLI, ...convert(at)];
    const { status, stderr } = spawnSync('sh', limited, { encoding: 'utf8' });
    expect([status, stderr, contents()]).toEqual([1, expect.stringMatching(/out\.stl: .*too large/), FILES]);
  });

  test.skipIf(onWindows).each([
    ['folder', '', 0o555],
    ['file', 'out.stl', 0o444],
  ])('keeps the old file when the %s is read-only', (_, name, mode) => {
    const { at, contents } = folderWith(FILES);
    fs.cpSync(dirname(CLI), scratch('cli'), { recursive: true });
    for (const path of [scratch(), at(), at('out.stl')]) fs.chmodSync(path, 0o777);
    fs.chmodSync(at(name), mode);
    // Permissions do not bind root, so the command gives that up once Node has started.
    const unprivileged = 'data:text/javascript,if (process.getuid() === 0) process.setuid(65534)';
    const args = ['--import', unprivileged, scratch('cli/knotwork.js'), ...convert(at)];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    fs.chmodSync(at(), 0o777);
    expect([status, stderr, contents()]).toEqual([1, expect.stringMatching(/out\.stl: Permission/), FILES]);
  });

  test.each(['writeSync', 'fsyncSync'])('keeps the old file when it is killed after %s', (name) => {
    const { at, contents } = folderWith(FILES);
    const dying = `import fs from 'node:fs'; const real = fs.${name};
      fs.${name} = (...args) => { real(...args); process.kill(process.pid, 'SIGKILL'); };`;
    spawnSync(process.execPath, ['--import', `data:text/javascript,${dying}`, CLI, ...convert(at)]);
    expect(contents()).toMatchObject(FILES);
    expect(Object.keys(contents()).filter((file) => file.endsWith('.tmp'))).toHaveLength(1);
  });

  test('refuses to write over its input, or a mesh that its scene uses', () => {
    const files = { 'scene.txt': SAMPLES['scene.txt'], 'hill.obj': SAMPLES['hill.obj'] };
    const { at, contents } = folderWith(files);
    for (const input of Object.keys(files)) {
      const { status, stderr } = knotwork(['convert', at(input), '-o', at('hill.obj')]);
      expect([status, stderr, contents()]).toEqual([1, expect.stringMatching(/input file/), files]);
    }
  });

  test('refuses a damaged document with its cause, and changes no file', () => {
    const files = { 'a.knot': 'KNOTWORK 1 2 0 00000000\n{}', 'b.knot': 'old' };
    const { at, contents } = folderWith(files);
    const { status, stderr } = knotwork(['convert', at('a.knot'), '-o', at('b.knot')]);
    expect([status, stderr, contents()]).toEqual([1, expect.stringMatching(/damaged.*checksum/), files]);
  });

  test('X4: writes the same bytes under a German locale, to paths with blanks and Chinese', () => {
    const extensions = ['obj', 'STL', 'ply', 'json', 'dat', 'csv', 'step', 'igs', 'knot'];
    const [plain, german] = ['C', 'de_DE.UTF-8'].map((locale) => {
      const { at } = folderWith({ '牙 冠.STL': SAMPLES['hill.stl'] });
      const env = { ...process.env, LC_ALL: locale };
      const outputs = extensions.map((extension) => at(`曲 面.${extension}`));
      const args = ['fit', at('牙 冠.STL'), '--control', '4', ...outputs.flatMap((path) => ['-o', path])];
      expect(knotwork(args, { env }).status).toBe(0);
      const half = spawnSync(process.execPath, ['-p', '0.5.toLocaleString()'], {
        env,
        encoding: 'utf8',
      }).stdout;
      return { half: half.trim(), files: outputs.map((path) => fs.readFileSync(path, 'latin1')) };
    });
    if (!onWindows) expect(german.half).toBe('0,5');
    expect(german.files).toEqual(plain.files);
  });
});
