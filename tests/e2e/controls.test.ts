// Number fields, the search, the right-click menu, and the keys that stand for the mouse.
import { expect, test } from 'vitest';
import { distance } from '../../shared/core/vector';
import { useBrowser } from '../support/browser';
import { examplePath } from '../support/driver';
import { surfacesFile } from '../support/uploads';

const open = useBrowser();
const focused = (app) =>
  app.page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent');

test('a field takes sums and units, and says why it refuses or changes a number', async () => {
  const app = await open();
  await app.open(surfacesFile());
  await app.press('Shift+I');
  const field = app.page.getByRole('textbox', { name: 'Offset (mm) value' });
  const complaint = app.page.locator('.complaint');
  await app.type('Offset (mm) value', '1/4in - 2/2');
  expect([await field.inputValue(), await complaint.count()]).toEqual(['5.35', 0]);

  await field.fill('2kg');
  await field.press('Enter');
  expect(await complaint.innerText()).toContain('The units here are mm');
  expect([await field.inputValue(), await field.getAttribute('aria-invalid')]).toEqual(['2kg', 'true']);
  await field.blur();
  expect([await field.inputValue(), await complaint.count()]).toEqual(['5.35', 1]);

  await field.fill('1000ft');
  await field.press('Enter');
  expect(await complaint.innerText()).toBe(`The most is ${await field.inputValue()}.`);
});

test('the search finds a folded setting, and a command of another workspace', async () => {
  const app = await open();
  await app.open(surfacesFile());
  await app.run('table grid');
  await expect.poll(() => focused(app)).toBe('Table grid u');
  await app.run('Add a helix');
  await app.settle();
  expect(await app.read((k) => [k.workspace(), k.document().objects.at(-1).name])).toEqual([
    'model',
    expect.stringMatching(/helix/i),
  ]);
});

test('the right button selects and offers what can be done, unless it drags', async () => {
  const app = await open();
  const { page } = app;
  await app.open(examplePath('vase.knot'));
  const menu = page.getByRole('menu', { name: 'Actions' });
  const surface = await app.read((k) => k.document().objects.find(({ kind }) => kind === 'revolution').id);
  const middle = await app.locate(await app.read((k) => k.panes().at(-1).camera.target));
  await app.drag([middle, { x: middle.x + 20, y: middle.y }], 'right');
  expect(await menu.count()).toBe(0);

  await page.mouse.click(middle.x, middle.y, { button: 'right' });
  expect(await app.read((k) => k.selection())).toEqual([surface]);
  await menu.getByRole('menuitem', { name: 'Delete', exact: true }).click();
  expect(await app.read((k) => k.document().objects.map(({ kind }) => kind))).toEqual(['curve']);

  await page.locator('.objects .name').click({ button: 'right' });
  expect(await menu.locator('.title').allInnerTexts()).toEqual(
    expect.arrayContaining(['Revolve', 'Reverse the curve', 'Rename']),
  );
  await app.press('Escape');
  expect([await menu.count(), await app.read((k) => k.selection().length)]).toEqual([0, 1]);
});

test('the keyboard orbits, pans, zooms and opens the menus', async () => {
  const app = await open();
  await app.open(surfacesFile());
  const camera = () => app.read((k) => k.panes()[0].camera);
  await app.press('2');
  const back = await camera();
  await app.press('1', ...Array(12).fill('ArrowLeft'));
  const turned = await camera();
  const range = distance(turned.eye, turned.target);
  expect([turned.eye[1] - turned.target[1], back.eye[1] > back.target[1]]).toEqual([
    expect.closeTo(range),
    true,
  ]);

  await app.page.getByRole('button', { name: 'Control points' }).click();
  const from = await app.locate(turned.target);
  await app.press('Shift+ArrowRight');
  expect((await app.locate(turned.target)).x - from.x).toBeCloseTo(40);
  await app.press('+');
  const { eye, target } = await camera();
  expect(distance(eye, target)).toBeCloseTo(0.8 * range);

  await app.press('F10', 'ArrowRight', 'S');
  expect(await focused(app)).toMatch(/^Select all/);
  await app.press('Enter', 'Shift+F10', 'D', 'D');
  expect(await focused(app)).toMatch(/^Delete/);
  await app.press('Enter');
  expect(await app.read((k) => k.document().objects)).toEqual([]);
});
