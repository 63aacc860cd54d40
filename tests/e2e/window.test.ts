// The view, the command table and what makes the window usable by everyone.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, onTestFinished, test } from 'vitest';
import { serveOnLoopback } from '../../electron/site/loopback';
import { notFound, respond } from '../../electron/site/site';
import { distance } from '../../shared/core/vector';
import { useBrowser } from '../support/browser';
import { examplePath, SITE } from '../support/driver';
import { surfacesFile, textFile } from '../support/uploads';

const open = useBrowser();
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

test('the mouse and the keys move the view, which is drawn only when it changes', async () => {
  const app = await open({
    prepare: () => {
      const { clear } = WebGL2RenderingContext.prototype;
      window.clears = 0;
      WebGL2RenderingContext.prototype.clear = function (mask) {
        window.clears++;
        clear.call(this, mask);
      };
    },
  });
  const camera = () => app.read((k) => k.panes().find(({ name }) => name === 'free').camera);
  await app.open(surfacesFile());
  const home = await camera();
  const frames = await app.page.evaluate('clears');
  await app.settle();
  expect([frames > 0, await app.page.evaluate('clears')]).toEqual([true, frames]);

  await app.drag(
    [
      { x: 500, y: 300 },
      { x: 560, y: 320 },
    ],
    'right',
  );
  const orbited = await camera();
  expect(distance(orbited.target, home.target)).toBeLessThan(1e-9);
  expect(distance(orbited.eye, home.eye)).toBeGreaterThan(10);

  const from = await app.locate(home.target);
  await app.drag(
    [
      { x: 500, y: 300 },
      { x: 540, y: 330 },
    ],
    'middle',
  );
  const to = await app.locate(home.target);
  expect([to.x - from.x, to.y - from.y]).toEqual([expect.closeTo(40, 3), expect.closeTo(30, 3)]);

  const { eye, target } = await camera();
  await app.press('V');
  expect((await camera()).target).toEqual(target);
  await app.page.mouse.move(600, 330, { steps: 3 });
  const turned = await camera();
  expect([distance(turned.eye, eye), distance(turned.target, target) > 1]).toEqual([0, true]);
  await app.press('Space', 'Escape');
  const risen = (await camera()).eye;
  expect(risen[2]).toBeGreaterThan(eye[2]);
  await app.press('Space', 'W');
  expect([await app.read((k) => k.flying()), (await camera()).eye]).toEqual([false, risen]);

  await app.run('Four viewports');
  await app.settle();
  expect(await app.page.locator('.pane-title').allInnerTexts()).toEqual(
    ['Top', 'Perspective', 'Front', 'Right'].map((title) => expect.stringContaining(title)),
  );
});

test('the mouse looks even if a request to lock it is never answered', async () => {
  const app = await open();
  await app.open(surfacesFile());
  await app.page.evaluate('Element.prototype.requestPointerLock = () => new Promise(() => {}), 0');
  const target = () => app.read((k) => k.panes().find(({ name }) => name === 'free').camera.target);
  await app.press('V');
  const before = await target();
  let x = 500;
  await expect
    .poll(async () => (await app.page.mouse.move((x += 2), 330), target()), { timeout: 60_000 })
    .not.toEqual(before);
  expect(await app.read((k) => k.flying())).toBe(true);
});

test('the viewport saves as a PNG of its size in device pixels, with the model in it', async () => {
  const app = await open({ density: 2, width: 960, height: 560 });
  await app.open(surfacesFile());
  const picture = async () => (await app.saving(() => app.run('Save picture'))).bytes;
  const png = await picture();
  const { width, height } = await app.page.locator('canvas').boundingBox();
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([
    'PNG',
    Math.round(2 * width),
    Math.round(2 * height),
  ]);
  await app.press('G', 'Z');
  expect((await picture()).length).toBeLessThan(png.length / 3);
});

test('in each workspace every command is in a menu and in the palette, and no key has two owners', async () => {
  const app = await open();
  const { page } = app;
  await app.open(surfacesFile());
  for (const workspace of ['Fit', 'Model', 'Lab']) {
    await app.workspace(workspace);
    const commands = await app.read((k) => k.commands());
    const inMenus = [];
    for (const menu of await page.getByRole('menubar').getByRole('menuitem').allInnerTexts()) {
      await page.locator('[aria-haspopup]', { hasText: menu }).press('ArrowDown');
      inMenus.push(...(await page.getByRole('menu', { name: menu }).locator('.title').allInnerTexts()));
      await page.keyboard.press('Escape');
    }
    expect(inMenus.sort()).toEqual(commands.map(({ title }) => title).sort());
    await app.press('Mod+K');
    expect(await page.getByRole('listbox', { name: 'Commands' }).getByRole('option').count()).toBe(
      commands.length,
    );
    await app.press('Escape');
    const keys = commands.filter(({ enabled }) => enabled).flatMap((command) => command.keys);
    expect(keys.filter((key, i) => keys.indexOf(key) !== i)).toEqual([]);
  }
});

test.each(['light', 'dark'])('axe finds nothing serious in the %s theme', async (theme) => {
  const app = await open({ dark: theme === 'dark' });
  await app.page.evaluate(AXE);
  const found = [];
  const audit = async (place) => {
    await app.settle();
    const { violations } = await app.page.evaluate(
      'axe.run({ preload: false, resultTypes: ["violations"] })',
    );
    for (const { id, impact, nodes } of violations) {
      if (['serious', 'critical'].includes(impact))
        found.push(`${place}: ${id} at ${nodes.map(({ target }) => target)}`);
    }
  };
  const unfolded = async (place) => {
    const folded = app.page.locator('.section h2 [aria-expanded=false]');
    while ((await folded.count()) > 0) await folded.first().click();
    await audit(place);
  };
  await audit('welcome');
  await app.open(examplePath('molar.stl'));
  await unfolded('Fit');
  for (const keys of ['Mod+E', 'Mod+K', '?']) {
    await app.press(keys);
    await audit(keys);
    await app.press('Escape');
  }
  await app.open(textFile('list.csv', 'x,y\n0,0\n1,1\n2,0\n'));
  await audit('point list');
  await app.press('Escape');
  await app.open(examplePath('vase.knot'));
  for (const object of await app.page.locator('.objects .name').all()) {
    await object.click();
    await unfolded('Model');
  }
  await app.workspace('Lab');
  await unfolded('Lab');
  await app.page.getByRole('menuitem', { name: 'View' }).click();
  await audit('menu');
  expect(found).toEqual([]);
});

test('the built page works from any path of a plain server, and remembers the theme', async () => {
  const { server, address } = await serveOnLoopback(async (path) => {
    if (!path.startsWith('/some/folder/')) return notFound();
    const response = await respond(SITE, path.replace('/some/folder', ''));
    response.headers.delete('Content-Security-Policy');
    return response;
  });
  onTestFinished(() => void server.close());
  const app = await open({ url: `${address}some/folder/` });
  expect(await app.page.locator('meta[http-equiv]').getAttribute('content')).toContain("default-src 'none'");
  await app.run('Dark theme');
  await app.page.reload();
  await app.page.getByRole('button', { name: 'Vase' }).click();
  await app.page.locator('.objects .name').first().waitFor();
  expect((await app.drawn()).length).toBeGreaterThan(0);
  expect(await app.page.locator('html').getAttribute('data-theme')).toBe('dark');
});
