// What the window tells the user, how it fits a small screen, and the manual.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listPoints } from '../../shared/core/vector';
import { useBrowser } from '../support/browser';
import { colours } from '../support/colours';
import { withDrawing } from '../support/drawing';
import { examplePath } from '../support/driver';
import { ROOT } from '../support/root';
import { dune, gaussianStream, gridScan, moved, potatoScan } from '../support/scans';
import { polyline } from '../support/solids';
import { partsFile, stlFile, textFile } from '../support/uploads';

const open = useBrowser();
const SMALLEST = { width: 800, height: 560 };
const fitOf = (app) =>
  app.read((k) => {
    const { options, result } = k.document().objects[1];
    return { ...options, reshaped: result?.reshaped, met: result?.toleranceMet };
  });

test('moved control points are discarded only with consent, and a warning names the part and its unit', async () => {
  const app = await open({ width: 1100, height: 620 });
  const { page } = app;
  await app.open(stlFile('dune.stl', dune()));
  await page.getByRole('heading', { name: 'Fit: dune' }).waitFor();
  await app.press('C');
  const net = await app.read((k) => [...k.shown().find(({ id }) => id === 'control 2 0').positions]);
  const offMiddle = ([x, y]) => Math.hypot(x - 20, y - 15);
  const { x, y } = await app.locate(listPoints(net).toSorted((a, b) => offMiddle(a) - offMiddle(b))[0]);
  await app.drag([
    { x, y },
    { x, y: y - 170 },
  ]);
  const notes = page.getByRole('group', { name: 'Repairs and warnings' });
  expect(await notes.innerText()).toMatch(
    /“dune” (bulges|misses the scan by) [\d.]+ mm[^]*lie within [\d.]+ mm,/,
  );

  const before = await fitOf(app);
  const smoothing = page.getByRole('textbox', { name: 'Smoothing' });
  await smoothing.fill('3');
  await smoothing.press('Enter');
  await app.answer('Cancel');
  await page.getByRole('switch', { name: 'Discount outliers' }).click();
  await app.answer('Cancel');
  await app.settle();
  expect([await fitOf(app), await page.getByRole('dialog').count()]).toEqual([before, 0]);
  expect([
    await smoothing.inputValue(),
    await page.getByRole('switch', { name: 'Discount outliers' }).isChecked(),
  ]).toEqual(['1', false]);

  await notes.getByRole('button', { name: 'Fit again' }).click();
  await app.answer('Discard and refit');
  await app.settle();
  expect(await fitOf(app)).toMatchObject({ reshaped: false, met: true });

  await page.getByRole('combobox', { name: 'Shape' }).selectOption('tube');
  await page.getByRole('button', { name: 'Fit as a patch' }).click();
  await app.settle();
  expect(await fitOf(app)).toMatchObject({ shape: 'patch', met: true });
});

test('a tolerance that noise keeps out of reach comes with a button for one that holds', async () => {
  const app = await open(SMALLEST);
  const noise = gaussianStream(1);
  await app.open(
    stlFile(
      'rough.stl',
      gridScan(24, 24, (s, t) => [20 * s, 20 * t, 0.05 * noise()]),
    ),
  );
  expect((await fitOf(app)).met).toBe(false);
  await app.page.getByRole('button', { name: /^Allow [\d.]+ mm$/ }).click();
  await app.settle();
  expect(await fitOf(app)).toMatchObject({ tolerance: { percent: false }, met: true });
});

/** The texts that are cut off by a box around them, or that lie over one another. */
const collisions = (selector) => {
  const boxes = [...document.querySelectorAll(selector)].flatMap((root) => {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    const found = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      for (const word of node.data.matchAll(/[\w.]+/g)) {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        found.push(...[...range.getClientRects()].map((box, line) => ({ word: word[0], box, line, root })));
      }
    }
    return found;
  });
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
  return boxes.flatMap(({ word, box, line, root }, i) => {
    const { left, right, top, bottom } = root.getBoundingClientRect();
    const outside =
      box.left < left - 1 || box.right > right + 1 || box.top < top - 1 || box.bottom > bottom + 1;
    return line > 0 || outside || boxes.slice(0, i).some((other) => overlap(box, other.box)) ? word : [];
  });
};

test('at 800 by 560 the verdict and the hints are whole, and a scan is seen whole and from its front', async () => {
  const app = await open(SMALLEST);
  await app.open(
    stlFile(
      'ceiling.stl',
      moved(dune(), ([x, y, z]) => [x, -y, -z]),
    ),
  );
  const { eye, target } = await app.read((k) => k.panes()[0].camera);
  expect(eye[2]).toBeLessThan(target[2] - 20);
  await app.press('C');
  expect(await app.page.locator('.status-hint').innerText()).toContain('Drag a control point');
  expect(await app.page.evaluate(collisions, '.results, .status-bar, .pane')).toEqual([]);
  await app.run('Two v');
  await app.settle();
  const title = await app.page
    .locator('.pane-title')
    .last()
    .evaluate((each) => each.offsetTop + each.offsetHeight);
  // The legend's title starts 13 pixels down its area.
  expect((await app.read((k) => k.painted().annotations.legend.area.y)) + 13).toBeGreaterThanOrEqual(title);

  await app.open(examplePath('vase.knot'));
  expect(await app.page.evaluate(collisions, '.pane')).toEqual([]);
  const { name, area } = await app.read((k) => k.panes()[0]);
  const canvas = await app.page.locator('canvas').boundingBox();
  const net = await app.read((k) => [...k.shown().find(({ kind }) => kind === 'points').positions]);
  for (const point of listPoints(net))
    expect((await app.locate(point, name)).x - canvas.x).toBeLessThan(area.width);
});

/** By how many pixels the model, drawn as `id`, keeps within its pane and clear of a legend's ticks. */
const clearance = (app, id) =>
  app.read((k, start) => {
    const { area } = k.painted().annotations.legend;
    const left = document.querySelector('canvas').getBoundingClientRect().left + area.x;
    const { positions } = k.shown().find((each) => each.id.startsWith(start)).mesh;
    let least = Infinity;
    for (let at = 0; at < positions.length; at += 3) {
      const x = k.locate(positions.slice(at, at + 3)).x - left;
      least = Math.min(least, x, area.width - 85 - x);
    }
    return least;
  }, id);

test('a framed model keeps clear of the legend as its room changes, until the user moves the view', async () => {
  const app = await open();
  await app.open(stlFile('a dune with a very long name.stl', dune()));
  await app.page.setViewportSize(SMALLEST);
  await app.settle();
  expect(await clearance(app, 'scan')).toBeGreaterThan(0);
  await app.run('Two v');
  await app.settle();
  expect(await clearance(app, 'scan')).toBeGreaterThan(0);

  await app.page.locator('canvas').focus();
  await app.press('+');
  const camera = () => app.read((k) => k.panes().at(-1).camera);
  const zoomed = await camera();
  await app.run('One v');
  await app.settle();
  expect(await camera()).toEqual(zoomed);

  // The end of a name tells the scan from its fit, so it is the middle that gives way.
  const name = app.page.locator('.objects .name').first();
  expect(await name.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
  expect(await name.locator('span').innerText()).toBe('a dune with a very long name');

  await app.workspace('Lab');
  expect(await clearance(app, 'lab shape')).toBeGreaterThan(0);
  await app.run('Sphere experiment');
  await app.settle();
  expect(await clearance(app, 'lab shape')).toBeGreaterThan(0);
  await app.run('Lesson: uniform knots');
  await app.settle();
  const warning = await app.page.locator('.lab-warnings').boundingBox();
  expect(warning.y).toBeGreaterThan((await app.locate([0, -0.8, 0])).y);
});

test('a cloud whose fit faces away from its normals is seen from their side, and in the light', async () => {
  const app = await open(SMALLEST);
  const rows = Array.from({ length: 400 }, (_, k) => {
    const [x, y] = [(k % 20) - 9.5, Math.floor(k / 20) - 9.5];
    return `${x} ${y} ${-(x * x + y * y) / 25} 0 0 -1`;
  });
  const properties = ['x', 'y', 'z', 'nx', 'ny', 'nz'].map((name) => `property float ${name}`);
  const header = ['ply', 'format ascii 1.0', 'element vertex 400', ...properties, 'end_header'];
  await app.open(textFile('vault.ply', [...header, ...rows, ''].join('\n')));
  const { eye, target } = await app.read((k) => k.panes()[0].camera);
  expect(eye[2]).toBeLessThan(target[2]);
  await app.run('Plain shading');
  await app.press('X');
  // Lines and letters make up 1%.
  expect((await colours(app)).gloomy).toBeLessThan(0.03);
});

test('a loft through pairs of lines keeps to one side, and offers to take them all', async () => {
  const app = withDrawing(await open());
  const parts = [0, 10, 20].flatMap((z) =>
    [0, 1].map((x) => ({
      name: `line ${x} ${z}`,
      curve: polyline([
        [x, 0, z],
        [x, 30, z],
      ]).curve,
    })),
  );
  await app.open(partsFile('lines.json', parts));
  await app.run('Loft');
  await app.settle();
  expect((await app.objects()).at(-1).sections).toHaveLength(3);
  await app.button('Use all the curves');
  expect((await app.objects()).at(-1).sections).toHaveLength(6);
});

test('in a small window the toolbar keeps its height, and what is new in the panel is in sight', async () => {
  const app = await open(SMALLEST);
  await app.open(stlFile('dune.stl', dune()));
  const panel = app.page.getByRole('complementary', { name: 'Properties' });
  const before = await panel.boundingBox();
  await panel.evaluate((each) => each.scrollTo(0, each.scrollHeight));
  await app.press('I', 'Shift+I');
  expect(await panel.boundingBox()).toEqual(before);
  expect(await panel.evaluate((each) => each.scrollTop)).toBe(0);

  const field = app.page.getByRole('textbox', { name: 'Smoothing' });
  await field.fill('abc');
  await field.evaluate((each) => each.scrollIntoView({ block: 'end' }));
  await field.press('Enter');
  await app.settle();
  const { y, height } = await panel.locator('.complaint').boundingBox();
  expect(y + height).toBeLessThan(before.y + before.height + 1);
});

test('a revolution whose profile crosses the axis is told to move that, not to take a wall', async () => {
  const app = withDrawing(await open(SMALLEST));
  await app.workspace('Model');
  await app.press('L');
  await app.enter('-10,0', '20,30');
  await app.run('Revolve');
  expect(await app.panel()).toContain('first move its profile to one side of the axis');
});

test('the manual has every page with its pictures, follows its links and is searched, all from the app', async () => {
  const app = await open(SMALLEST);
  const { page } = app;
  await page.keyboard.press('F1');
  const [contents, article] = [page.getByRole('navigation', { name: 'Manual' }), page.getByRole('article')];
  await article.getByRole('heading', { name: 'The window' }).waitFor();
  const pages = await contents.getByRole('listitem').all();
  expect(pages).toHaveLength(
    readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md')).length,
  );
  expect(await pages[0].innerText()).toMatch(/^Installing/);
  for (const entry of pages) {
    await entry.click();
    const prose = await article.evaluate(async (shown) => {
      await Promise.all([...shown.querySelectorAll('img')].map((image) => image.decode()));
      const copy = shown.cloneNode(true);
      for (const code of copy.querySelectorAll('code, pre')) code.remove();
      return copy.textContent;
    });
    expect(prose).not.toMatch(/`|\*\*|\]\(|\| *-{3}|#/);
  }

  await page.getByRole('textbox', { name: 'Search the manual' }).fill('desktop browser');
  await contents.getByRole('button', { name: 'Desktop and browser' }).click();
  await article.getByRole('link', { name: 'Installing' }).click();
  const top = async (located) => (await located.boundingBox()).y;
  const heading = article.getByRole('heading', { name: 'The web page' });
  expect(await top(heading)).toBeLessThan(SMALLEST.height - 50);
  await contents.getByRole('button', { name: 'Back' }).click();
  expect(await article.getAttribute('aria-label')).toBe('The window');
});

test('F1 opens the manual from a field too', async () => {
  const app = await open();
  await app.workspace('Model');
  await app.page.getByRole('textbox', { name: /^At / }).press('F1');
  expect(await app.page.getByRole('article').getAttribute('aria-label')).toBe('Modelling');
});

test('a closed fit has nothing to cap, and Export offers STEP for it until another format is chosen', async () => {
  const app = await open(SMALLEST);
  const canCap = () =>
    app.read((k) => k.commands().find(({ title }) => title === 'Cap the openings').enabled);
  const offered = async () => {
    await app.press('Mod+E');
    const format = await app.page.getByRole('combobox', { name: 'Format' }).inputValue();
    await app.answer('Cancel');
    return format;
  };
  await app.open(stlFile('potato.stl', potatoScan()));
  expect([await canCap(), await offered()]).toEqual([false, 'step']);
  await app.export('iges');
  await app.page.reload();
  await app.page.locator('.status-bar').waitFor();
  await app.open(stlFile('dune.stl', dune()));
  expect([await canCap(), await offered()]).toEqual([true, 'iges']);
  await app.page.getByRole('button', { name: 'dune', exact: true }).click();
  await app.press('Delete');
  expect(await offered()).toBe('stl');
});

test('the size of a side at the edge of its pane is written within that pane', async () => {
  const app = withDrawing(await open(SMALLEST));
  await app.workspace('Model');
  await app.run('Rectangle');
  await app.enter('0,0', '123.45,60.125');
  await app.press('F');
  const { panes, annotations } = await app.read((k) => {
    const picture = k.painted();
    return { panes: picture.panes.map(({ area }) => area), annotations: picture.annotations };
  });
  expect(annotations.labels.map(({ text }) => text)).toEqual(['123.45', '60.125']);
  for (const { area } of annotations.labels) expect(area.x + area.width).toBeLessThan(panes[0].width);
});
