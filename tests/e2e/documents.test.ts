// What every workspace shares: files, the object list, undo and the dialogs.
import { readFileSync } from 'node:fs';
import { STLLoader } from 'three/examples/jsm/loaders/STLLoader.js';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { examplePath } from '../support/driver';
import { surfacesFile, textFile } from '../support/uploads';

const open = useBrowser();
const names = (app) =>
  app.read((k) => k.document().objects.map(({ name, visible }) => (visible ? name : `(${name})`)));
const row = (app, name) =>
  app.page.getByRole('list', { name: 'Objects' }).getByRole('button', { name, exact: true });

test('objects are renamed, hidden, duplicated and deleted, each in one step, and reopen as they were saved', async () => {
  const app = await open();
  const odd = `it's 牙 \\ <b>zxcv?`;
  await app.open(surfacesFile());
  await row(app, 'Hills').dblclick();
  await app.page.keyboard.type(odd);
  await app.press('Enter');
  expect(await row(app, odd).textContent()).toBe(odd);
  expect(await app.read((k) => k.flying())).toBe(false);
  await row(app, 'Hide Pebble').click();
  await row(app, odd).click();
  await app.press('Mod+D');
  await row(app, odd).click();
  await app.press('Delete');
  const [, copy] = await names(app);
  const steps = [
    ['(Pebble)', copy],
    [odd, '(Pebble)', copy],
    [odd, '(Pebble)'],
    [odd, 'Pebble'],
    ['Hills', 'Pebble'],
  ];
  for (const expected of steps) {
    expect(await names(app)).toEqual(expected);
    await app.press('Mod+Z');
  }
  expect(await app.page.title()).toBe('surfaces.knot – Knotwork');
  await app.press('Mod+Shift+Z', 'Mod+Shift+Z', '5', '7');
  expect(await app.page.title()).toBe('• surfaces.knot – Knotwork');

  await app.run('New');
  await app.answer('Cancel');
  const state = () => app.read((k) => [k.document().objects, k.panes()[0].camera]);
  const before = await state();
  const saved = await app.saving(async () => {
    await app.run('New');
    await app.answer('Save');
  });
  await app.settle();
  expect(await names(app)).toEqual([]);
  await app.open(saved);
  expect(await state()).toEqual(before);

  await app.import(surfacesFile('more.json'));
  expect(await names(app)).toHaveLength(4);
  await app.press('Mod+Z');
  expect(await names(app)).toEqual([odd, '(Pebble)']);
});

test('a file that cannot be read is refused with its cause, and what was open stays open', async () => {
  const app = await open();
  const { bytes } = surfacesFile();
  await app.open({ name: 'good.knot', bytes });
  await app.open({ name: 'cut.knot', bytes: bytes.subarray(0, bytes.length >> 1) });
  await app.open(textFile('bad.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n'));
  expect(await app.notices()).toEqual([
    expect.stringMatching(/^cut\.knot: .*damaged/),
    expect.stringMatching(/^bad\.obj: .*line 4/i),
  ]);
  expect([await names(app), await app.page.title()]).toEqual([['Hills', 'Pebble'], 'good.knot – Knotwork']);
});

test('the export dialog tells the number of triangles that a chord tolerance gives', async () => {
  const app = await open();
  await app.open(surfacesFile());
  await row(app, 'Pebble').click();
  const counts = [];
  for (const [chord, objects] of [
    [0.2, 'All'],
    [0.02, 'All'],
    [0.02, 'Selection'],
  ]) {
    const { name, bytes } = await app.export('stl', async (dialog) => {
      await dialog.getByRole('radio', { name: objects }).check();
      await app.type('Chord tolerance', chord);
      counts.push(Number((await dialog.getByText(/ triangles$/).innerText()).replace(/\D/g, '')));
    });
    expect(name).toBe(objects === 'All' ? 'surfaces.stl' : 'Pebble.stl');
    expect(new STLLoader().parse(new Uint8Array(bytes).buffer).attributes.position.count).toBe(
      3 * counts.at(-1),
    );
  }
  expect(counts[1]).toBeGreaterThan(5 * counts[0]);
  expect(counts[2]).toBeLessThan(counts[1]);
});

test('a point list is previewed, and read by the columns that the user picks', async () => {
  const app = await open();
  const rows = ['1;0,5;10;7', '2;1,5;30;8', '3;2,5;20;9', '4;3,5;50;6'];
  await app.open(textFile('path.csv', ['Nr;<b>east</b>;north;height', ...rows].join('\r\n')));
  const dialog = app.page.getByRole('dialog');
  expect(await dialog.getByRole('columnheader').nth(1).innerText()).toContain('<b>east</b>');
  expect(await dialog.getByRole('cell').allInnerTexts()).toEqual(rows.flatMap((line) => line.split(';')));
  await dialog.getByRole('combobox', { name: 'Column of z' }).selectOption({ label: 'None: z is 0' });
  await dialog.getByRole('combobox', { name: 'Column of x' }).selectOption({ label: 'height' });
  await dialog.getByRole('combobox', { name: 'Column of y' }).selectOption({ label: '<b>east</b>' });
  await dialog.getByText('4 points').waitFor();
  await app.answer('Use these points');
  await app.settle();
  expect(await app.read((k) => [k.workspace(), k.document().objects[0].shape.points])).toEqual([
    'model',
    [
      [7, 0.5, 0],
      [8, 1.5, 0],
      [9, 2.5, 0],
      [6, 3.5, 0],
    ],
  ]);
});

test('a dropped scan is fitted, and an export asked for meanwhile waits for the surface', async () => {
  const app = await open();
  await app.drop({ name: 'MOLAR.STL', bytes: readFileSync(examplePath('molar.stl')) });
  await row(app, 'MOLAR').waitFor();
  const { name, bytes } = await app.export('splines');
  expect([name, JSON.parse(bytes).surfaces.length]).toEqual(['MOLAR.json', 1]);
});
