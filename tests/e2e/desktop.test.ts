// The page, the preload and the main process together, under the stand-in for Electron.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { readAny, writeAny } from '../../shared/formats/table';
import { startDesktop } from '../support/desktop';
import { dune } from '../support/scans';
import { surfacesFile } from '../support/uploads';

const names = (document) => document.objects.map(({ name }) => name);
const poll = (read) => expect.poll(read, { timeout: 60_000 });

async function click(app, label) {
  const entry = () => app.state.menu.flatMap(({ submenu }) => submenu).find((item) => item.label === label);
  await poll(() => entry()?.enabled).toBe(true);
  entry().click(entry());
}

test('a dropped document is edited from the menus, and closing asks to save it in place', async () => {
  const app = await startDesktop();
  const { window } = app.state;
  const path = join(app.folder, '牙 model.knot');
  writeFileSync(path, surfacesFile().bytes);
  await app.page.evaluate((real) => {
    const dataTransfer = new DataTransfer();
    for (const name of [real, 'made up.knot']) dataTransfer.items.add(new File([], name));
    droppedPaths.set(dataTransfer.files[0], real);
    document.querySelector('.welcome').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }, path);
  await poll(() => window.title).toBe('牙 model.knot – Knotwork');
  expect(await app.page.getByRole('menubar').count()).toBe(0);

  await app.page.getByRole('button', { name: 'Pebble', exact: true }).click();
  await click(app, 'Delete');
  await poll(() => [window.title, window.edited]).toEqual(['• 牙 model.knot – Knotwork', true]);
  await click(app, 'About Knotwork');
  await app.page.getByRole('heading', { name: /^Knotwork \d/ }).waitFor();

  window.close();
  await app.answer('Cancel');
  expect(app.state.quit).toBe(false);
  await app.settle();
  window.close();
  await app.answer('Save');
  await poll(() => app.state.quit).toBe(true);
  expect(names(readAny({ name: 'a.knot', bytes: readFileSync(path) }).document)).toEqual(['Hills']);
  expect(readdirSync(join(app.folder, 'recovery'))).toEqual([]);
});

test('neither a probe table nor the fitted points replace the scan that was opened', async () => {
  const app = await startDesktop();
  const [list, mesh] = ['dune.csv', 'dune.ply'].map((name) => join(app.folder, name));
  for (const path of [list, mesh]) {
    const { files } = writeAny(basename(path), { units: 'mm', parts: [{ name: 'dune', mesh: dune() }] });
    writeFileSync(path, Buffer.concat(files[0].chunks));
  }
  const expectSpared = async (path, label) => {
    const before = readFileSync(path);
    app.state.answers.push(() => path);
    await click(app, label);
    await poll(async () => (await app.notices()).join()).toContain('This is an input file');
    expect(readFileSync(path).equals(before)).toBe(true);
  };
  await app.open(mesh);
  await expectSpared(mesh, 'Export the fitted points…');
  await app.openPoints(list);
  await expectSpared(list, 'Export probe table…');
});

test('on Windows, a file that trails its batch is added to the document', async () => {
  const app = await startDesktop({ platform: 'win32' });
  const paths = ['a.knot', 'b.knot'].map((name) => join(app.folder, name));
  for (const path of paths) writeFileSync(path, surfacesFile().bytes);
  await app.state.openTogether([paths[0]]);
  await new Promise((resolve) => setTimeout(resolve, 500));
  await app.state.openTogether([paths[1]]);
  await poll(() => app.read((k) => k.document().objects.length)).toBe(4);
  await poll(() => app.state.window.title).toBe('• a.knot – Knotwork');
});

test('Alt gives the keyboard to the menu bar, unless it was held during a drag', async () => {
  const app = await startDesktop();
  const { mouse, keyboard } = app.page;
  await app.open(surfacesFile());
  await mouse.move(500, 300);
  await mouse.down();
  await keyboard.down('Alt');
  await mouse.move(520, 300);
  await mouse.up();
  await keyboard.up('Alt');
  await app.settle();
  expect(await app.page.evaluate('menuBarFocused')).toBe(false);
  await app.press('Alt');
  expect(await app.page.evaluate('menuBarFocused')).toBe(true);
});

test('unsaved work is offered back after the page has crashed', async () => {
  const app = await startDesktop();
  const kept = () => readdirSync(join(app.folder, 'recovery')).filter((name) => name.endsWith('.knot'));
  await app.open(surfacesFile());
  await app.press('Mod+A', 'Mod+D');
  const before = await app.read((k) => k.document().objects);
  await poll(kept).toHaveLength(1);

  app.state.answers.push(() => 'Open it again');
  app.state.window.webContents.emit('render-process-gone', {}, { reason: 'oom' });
  await app.show();
  await app.answer('Restore');
  await poll(() => app.state.window.title).toBe('• Restored work – Knotwork');
  expect(await app.read((k) => k.document().objects)).toEqual(before);

  app.state.window.close();
  await app.answer('Don’t save');
  await poll(() => app.state.quit).toBe(true);
  await poll(kept).toEqual([]);
});
