// What electron-builder can do without Electron's binary: check its settings, and pack app.asar.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extractAll, listPackage } from '@electron/asar';
import { build, MacPackager, WinPackager } from 'electron-builder';
import { beforeAll, expect, it } from 'vitest';
import { bin } from '../../package.json';
import { scratchFolder } from '../support/cli';
import { gltfOf, HILL_BUFFER, LAZ_FILES } from '../support/containers';
import { startMain } from '../support/desktop';
import { ROOT } from '../support/root';

const at = scratchFolder();
const ASAR = at('dist/linux-unpacked/resources/app.asar');
/** The packager that made it. */
let linux;

/** An empty file stands in for the binary, and has no fuses to flip. The settings are validated before they are changed. */
function pack(settings) {
  mkdirSync(at('electron'), { recursive: true });
  writeFileSync(at('electron/electron'), '');
  writeFileSync(at('settings.yml'), settings);
  const beforePack = ({ packager }) => {
    linux = packager;
    delete packager.config.electronFuses;
  };
  const config = {
    extends: at('settings.yml'),
    electronDist: at('electron'),
    directories: { output: at('dist') },
    beforePack,
  };
  return build({ projectDir: ROOT, linux: ['dir'], x64: true, publish: 'never', config });
}

const settings = readFileSync(join(ROOT, 'electron-builder.yml'), 'utf8');

beforeAll(() => pack(settings));

it('would refuse a misspelt setting', async () => {
  await expect(pack(settings.replace('runAsNode', 'runsAsNode'))).rejects.toThrow(/electronFuses/);
});

it('claims only its own files, except on macOS, where it can stand behind other programs', () => {
  const claimed = ({ fileAssociations }) => fileAssociations.map(({ ext }) => ext);
  expect([claimed(linux), claimed(new WinPackager(linux.info))]).toEqual([['knot'], ['knot']]);
  expect(new MacPackager(linux.info).fileAssociations.map(({ ext, rank }) => `${ext} ${rank}`)).toEqual([
    'knot Owner',
    'stl Alternate',
    'swp Alternate',
  ]);
});

it('on Linux leaves the command line its name, and has the AppImage runtime that needs no libfuse2', () => {
  expect(readdirSync(at('dist/linux-unpacked'))).toContain(linux.executableName);
  expect(Object.keys(bin)).not.toContain(linux.executableName);
  expect(linux.config.toolsets?.appimage ?? '0.0.0').not.toBe('0.0.0');
});

it('on Windows takes the id that the installer gives its shortcuts', async () => {
  expect((await startMain({ platform: 'win32' })).state.appUserModelId).toBe(linux.appInfo.id);
});

it('packs the main file, preload, worker, page and examples, and nothing needless', () => {
  const paths = listPackage(ASAR, { isPack: false }).map((path) => path.slice(1).replaceAll('\\', '/'));
  const examples = readdirSync(join(ROOT, 'resources/examples')).map(
    (name) => `out/renderer/examples/${name}`,
  );
  expect(paths).toEqual(
    expect.arrayContaining([
      'out/main/index.cjs',
      'out/main/worker.cjs',
      'out/main/helper.cjs',
      'out/preload/index.cjs',
      'out/renderer/index.html',
      ...examples,
    ]),
  );
  const wanted = /^(package\.json|LICENSE|out|out\/(main|preload|renderer)(\/.*)?)$/;
  expect(paths.filter((path) => !wanted.test(path) || /\.(map|ts|stamp)$/.test(path))).toEqual([]);
});

it('runs from the files in the archive alone', async () => {
  extractAll(ASAR, at('unpacked'));
  const { state, invoke } = await startMain({ root: at('unpacked') });
  const page = await state.serve(new Request('app://knotwork/index.html'));
  expect(await page.text()).toContain('<title>Knotwork');
  const source = (await invoke('examples')).find(({ name }) => name === 'molar.stl');
  const { output } = await invoke('run', [1, { name: 'read', input: {}, source }]);
  const fit = await invoke('run', [2, { name: 'fit', input: { scan: output.opened.mesh, options: {} } }]);
  expect(fit.output.toleranceMet).toBe(true);

  // A decoder is a chunk that the worker loads, and a buffer is a file that the main process finds.
  writeFileSync(at('hill.laz'), LAZ_FILES['new.laz']);
  writeFileSync(at('hill.gltf'), gltfOf({ buffers: [{ uri: 'hill.bin' }] }));
  writeFileSync(at('hill.bin'), HILL_BUFFER);
  const adopted = await invoke('adopt', [[at('hill.laz'), at('hill.gltf')]]);
  expect(adopted).toHaveLength(2);
  for (const file of adopted) {
    const reading = await invoke('run', [3, { name: 'open', input: {}, source: file }]);
    expect(reading.output.opened.mesh.positions).toHaveLength(48);
  }
});
