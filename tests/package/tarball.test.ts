// The package as a stranger gets it: packed, and installed outside the checkout.
import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/cli';
import { dracoGlb, LAZ_FILES, meshoptGlb } from '../support/containers';
import { codeBlocks } from '../support/manual';
import { ROOT } from '../support/root';
import { TRIANGLES, VERTICES } from '../support/samples';

const at = scratchFolder();
const installed = (path) => at(`node_modules/knotwork/${path}`);
const shell = (command, cwd = at()) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });
const node = (...words) => execFileSync(process.execPath, words, { cwd: at(), encoding: 'utf8' });
const examples = codeBlocks('docs/library.md', 'js');
let packed;

beforeAll(() => {
  [packed] = JSON.parse(shell(`npm pack --ignore-scripts --json --pack-destination "${at()}"`, ROOT));
  writeFileSync(at('package.json'), '{ "type": "module" }');
  shell(`npm install --offline --no-audit ./${packed.filename}`);
  copyFileSync(installed('resources/examples/molar.stl'), at('molar.stl'));
});

it('holds only what is built, and brings no other package', () => {
  const wanted =
    /^(out\/(cli|library|main|preload|renderer)\/[^.]|resources\/examples\/|package\.json$|README\.md$|LICENSE$)/;
  expect(packed.files.map(({ path }) => path).filter((path) => !wanted.test(path))).toEqual([]);
  expect(Object.keys(JSON.parse(readFileSync(at('package-lock.json'), 'utf8')).packages)).toEqual([
    '',
    'node_modules/knotwork',
  ]);
});

it('fits a scan', () => {
  const report = JSON.parse(shell('npx --no-install knotwork fit molar.stl -o fitted.igs --json'));
  expect(report.toleranceMet).toBe(true);
  expect(readFileSync(at('fitted.igs'), 'utf8')).toMatch(/^144,/m);
});

it('opens files that need each decoder, and carries their licences', async () => {
  const hill = { positions: VERTICES.flat(), triangles: TRIANGLES.flat() };
  const files = {
    'draco.glb': await dracoGlb(hill),
    'meshopt.glb': await meshoptGlb(),
    'hill.laz': LAZ_FILES['new.laz'],
  };
  const knotwork = (...words) => JSON.parse(node(installed('out/cli/knotwork.js'), ...words, '--json'));
  for (const [name, bytes] of Object.entries(files)) {
    writeFileSync(at(name), bytes);
    expect(knotwork('info', name)).toMatchObject({ vertices: 16, units: 'm' });
  }
  knotwork('lab', 'sphere', '-o', 'ball.step');
  expect(knotwork('info', 'ball.step')).toMatchObject({ format: 'step', components: 1, boundaryLoops: 0 });
  for (const folder of ['cli', 'main', 'renderer'])
    expect(readFileSync(installed(`out/${folder}/decoder-licenses.md`), 'utf8')).toMatch(
      /Apache License[^]*LESSER GENERAL PUBLIC/,
    );
});

it('serves the app and the file to a browser, since Electron is not there', async () => {
  const server = spawn(
    process.execPath,
    [installed('out/cli/knotwork.js'), 'open', 'molar.stl', '--port', '0'],
    { cwd: at() },
  );
  onTestFinished(() => void server.kill());
  const address = new URL(/http:\S+/.exec(String((await once(server.stdout, 'data'))[0]))![0]);
  expect(address.hostname).toBe('127.0.0.1');
  const fetched = async (path) => {
    const response = await fetch(new URL(path, address));
    expect(response.status).toBe(200);
    return Buffer.from(await response.arrayBuffer());
  };
  const script = /<script[^>]* src="([^"]+)"/.exec(String(await fetched('')))![1];
  expect((await fetched(script)).equals(readFileSync(installed(`out/renderer/${script}`)))).toBe(true);
  expect((await fetched(address.hash.slice(1))).equals(readFileSync(at('molar.stl')))).toBe(true);
});

it('runs the examples of the library', () => {
  const [fitting, interpolating] = examples.map((code) => node('--input-type=module', '--eval', code));
  expect(fitting).toMatch(/^true true 0\.0\d+ \d+/);
  expect(readFileSync(at('molar.step'), 'utf8')).toContain("PRODUCT('molar'");
  const numbers = interpolating.match(/-?\d[\d.e-]*/g).map((word) => Number(Number(word).toFixed(9)));
  expect(numbers).toEqual([0.6875, 0.6875, 0, -4.5, 4.5, 0]);
});

it('exports the functions that the manual lists', () => {
  const listed = [...readFileSync(join(ROOT, 'docs/library.md'), 'utf8').matchAll(/^\| `(\w+)\(/gm)].map(
    ([, name]) => name,
  );
  const exported = node(
    '--input-type=module',
    '--eval',
    "console.log(Object.keys(await import('knotwork')).join())",
  );
  expect(exported.trim().split(',')).toEqual([...listed, 'KnotworkError'].sort());
});

it('has types that accept the examples and refuse a mistake', () => {
  const mistake =
    "import { fitScan } from 'knotwork';\nfitScan({ positions: new Float64Array(), triangles: 'none' });";
  [...examples, mistake].forEach((code, k) => writeFileSync(at(`use-${k}.ts`), code));
  const compilerOptions = {
    module: 'nodenext',
    strict: true,
    noEmit: true,
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
  };
  writeFileSync(at('tsconfig.json'), JSON.stringify({ compilerOptions }));
  const check = () => node(join(ROOT, 'node_modules/typescript/bin/tsc'));
  expect(check).toThrow(
    expect.objectContaining({ stdout: expect.stringMatching(/^use-2\.ts\(2,\d+\): error TS2322: .*\n$/) }),
  );
});
