import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { distance, listPoints, scale } from '../../shared/core/vector';
import { formatNumber } from '../../shared/core/words';
import { measureDeviation } from '../../shared/fit/verify/deviation';
import { readAny } from '../../shared/formats/table';
import { useBrowser } from '../support/browser';
import { knotwork, scratchFolder } from '../support/cli';
import { examplePath } from '../support/driver';
import { doughnut, dune, gridScan, moved, potatoScan } from '../support/scans';
import { stlFile } from '../support/uploads';

const open = useBrowser();
const scratch = scratchFolder();
const SMALL = { width: 1100, height: 620 };

const fitsOf = (app) =>
  app.read((k) =>
    k.document().objects.flatMap(({ kind, name, region, options, result }) =>
      kind !== 'fit'
        ? []
        : {
            name,
            options,
            region: region && [...region],
            ...result?.deviation.summary,
            shapes: result?.faces.map(({ shape }) => shape),
          },
    ),
  );
const fitOf = async (app) => (await fitsOf(app))[0];
const resultText = (app) => app.page.getByRole('region', { name: 'Result' }).innerText();
const button = (app, name) => app.page.getByRole('button', { name, exact: true });
const onScreen = (app, points) => Promise.all(points.map((point) => app.locate(point)));

test('a scan is fitted and mapped, settings refit it, and its report repeats the fit', async () => {
  const app = await open(SMALL);
  const file = stlFile('sand dune.stl', dune());
  await app.open(file);
  const first = await fitOf(app);
  expect(await resultText(app)).toContain(`RMS\t${formatNumber(first.rms)}`);
  expect(await resultText(app)).toMatch(/Tolerance of .* mm met/);
  expect(await app.page.locator('.histogram rect').count()).toBe(41);
  const shape = app.page.getByRole('combobox', { name: 'Shape' });
  expect(await shape.locator(':checked').innerText()).toBe('Auto: patch');
  const map = await app.read((k) => {
    const { drawables, legend } = k.scene();
    const { distances } = k.document().objects[1].result.deviation;
    return { legend, measured: drawables.find(({ id }) => id === 'scan 1').scalars.values === distances };
  });
  expect(map).toMatchObject({ legend: { title: 'Deviation (mm)', range: [-0.06, 0.06] }, measured: true });

  await app.type('Tolerance', 0.002);
  expect((await fitOf(app)).p99).toBeLessThan(Math.min(first.p99, 0.00002 * Math.hypot(40, 30, 8)));
  await button(app, 'Reset tolerance').click();
  await app.settle();
  expect(await fitOf(app)).toEqual(first);

  await shape.selectOption('tube');
  await app.settle();
  expect(await app.page.getByRole('alert').innerText()).toMatch(/tube/);
  expect(await app.drawn()).toEqual(['scan 1']);
  await shape.selectOption('plane');
  await app.type('Smoothing', 3);
  const last = await fitOf(app);
  expect(last.shapes).toEqual(['plane']);

  const { bytes } = await app.saving(() => app.run('Save fit report'));
  const report = await app.page.context().newPage();
  await report.setContent(bytes.toString());
  expect(await report.locator('img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(300);
  expect(await report.locator('body').innerText()).toContain(`${formatNumber(last.rms)} mm`);
  expect(await report.locator('pre').innerText()).toBe(
    'knotwork fit "sand dune.stl" --shape plane --smoothing 3 -o fit.step',
  );
  writeFileSync(scratch(file.name), file.bytes);
  const repeated = knotwork([
    'fit',
    scratch(file.name),
    '--shape',
    'plane',
    '--smoothing',
    '3',
    '--json',
  ]).report;
  expect(repeated.deviation.rms / last.rms).toBeCloseTo(1, 3);
});

test('stages show as they arrive, and a cancelled fit can be taken up again', async () => {
  const app = await open(SMALL);
  // The page itself presses Cancel at the second stage, so that the fit cannot finish first.
  await app.page.evaluate(() => {
    const stages = (window.stages = new Set());
    const watcher = new MutationObserver(() => {
      const stage = /Fitting…\s*(\d+ × \d+)/.exec(document.querySelector('main').textContent)?.[1];
      if (!stage || stages.add(stage).size < 2) return;
      watcher.disconnect();
      document.querySelector('.activity button').click();
    });
    watcher.observe(document.querySelector('main'), { subtree: true, childList: true, characterData: true });
  });
  await app.open(examplePath('molar.stl'));
  expect(await app.page.evaluate('stages.size')).toBe(2);
  expect(await resultText(app)).toContain('The fit was cancelled.');
  expect((await fitOf(app)).rms).toBeUndefined();
  await button(app, 'Fit again').click();
  await app.settle();
  expect(await resultText(app)).toMatch(/Tolerance of .* met/);
});

test('outliers and repairs are shown, and a scan that cannot be fitted leaves what was open', async () => {
  const app = await open(SMALL);
  const spiked = dune();
  for (const vertex of [200, 410, 700]) spiked.positions[3 * vertex + 2] += 3;
  spiked.triangles.subarray(300, 303).reverse();
  await app.open(stlFile('spiked.stl', spiked));
  await app.page.getByRole('switch', { name: 'Discount outliers' }).check();
  expect(await app.drawn()).toContain('outliers 2');
  const notes = await app.page.getByRole('group', { name: 'Repairs and warnings' }).innerText();
  expect(notes).toMatch(/1 flipped triangle[^]*Discounted \d+ outliers/);

  const before = await fitOf(app);
  await app.open(
    stlFile(
      'line.stl',
      gridScan(1, 1, (s, t) => [s + 3 * t, 0, 0]),
    ),
  );
  await app.answer('Don’t save');
  expect(await app.page.getByRole('dialog', { name: 'line.stl cannot be fitted' }).innerText()).toMatch(
    /one line/,
  );
  await app.answer('Keep what was open');
  expect(await app.drawn()).toContain('surface 2');
  expect(await fitOf(app)).toEqual(before);
});

test('the deviation follows a dragged control point, and undo takes it back', async () => {
  const app = await open(SMALL);
  const file = stlFile('dune.stl', dune());
  await app.open(file);
  await app.press('C');
  const before = await fitOf(app);
  const shownBefore = await resultText(app);
  const net = listPoints(
    await app.read((k) => [...k.shown().find(({ id }) => id === 'control 2 0').positions]),
  );
  const [middle] = net.toSorted(
    (a, b) => Math.hypot(a[0] - 15, a[1] - 10) - Math.hypot(b[0] - 15, b[1] - 10),
  );
  const { x, y } = await app.locate(middle);
  await app.page.mouse.move(x, y);
  await app.page.mouse.down();
  await app.page.mouse.move(x, y - 40, { steps: 2 });
  await app.settle();
  expect(await resultText(app)).not.toBe(shownBefore);
  await app.page.mouse.up();
  await app.settle();
  expect(await resultText(app)).toMatch(/Tolerance of .* not reached/);

  const { result } = readAny(await app.save()).document.objects[1];
  expect(result.deviation.summary.max).toBeGreaterThan(10 * before.max);
  expect(measureDeviation(readAny(file).mesh, result.faces).summary.rms).toBeCloseTo(
    result.deviation.summary.rms,
    6,
  );
  await app.press('Mod+Z');
  expect(await fitOf(app)).toEqual(before);
  expect(await resultText(app)).toBe(shownBefore);
});

test('a fault is listed and marked, a click goes to it, and undo makes the model sound again', async () => {
  const app = await open(SMALL);
  await app.open(
    stlFile(
      'potato.stl',
      moved(potatoScan(), (point) => scale(point, 10)),
    ),
  );
  expect(await resultText(app)).toMatch(/Bulge\t0\.\d+[^]*Sound\s+1 solid of 4,\d{3} mm³/);
  await app.press('C');
  const [net, eye] = await app.read((k) => [
    [...k.shown().find(({ id }) => id === 'control 2 0').positions],
    k.panes()[0].camera.eye,
  ]);
  const [nearest] = listPoints(net).toSorted((a, b) => distance(a, eye) - distance(b, eye));
  const { x, y } = await app.locate(nearest);
  await app.drag([
    { x, y },
    { x: x + 160, y },
  ]);
  expect(await resultText(app)).toMatch(/Not sound: .*(fold|bulge)/);

  const faults = await app.read((k) => k.document().objects[1].result.faults);
  const rows = app.page.getByRole('group', { name: 'Faults' }).getByRole('button');
  expect(await rows.count()).toBe(faults.length);
  expect(await app.drawn()).toContain('faults 2');
  const offCentre = async ({ point }) => distance(await app.read((k) => k.panes()[0].camera.target), point);
  await app.press('C');
  await app.drag([await app.locate(faults[0].point)]);
  expect(await offCentre(faults[0])).toBeLessThan(1e-6);
  await app.press('F');
  await rows.last().click();
  await app.settle();
  expect(await offCentre(faults.at(-1))).toBeLessThan(1e-6);
  expect((await app.saving(() => app.run('Save fit report'))).bytes.toString()).toMatch(
    /Not sound[^]*<h2>Faults/,
  );

  await app.press('Mod+Z');
  expect([await rows.count(), await app.drawn()]).toEqual([0, expect.not.arrayContaining(['faults 2'])]);
  expect(await resultText(app)).toContain('Sound');
  expect((await app.export('step')).bytes.toString()).toContain('MANIFOLD_SOLID_BREP');
});

test('regions of a shape with a handle are brushed, lassoed, cut, fitted and saved', async () => {
  const app = await open(SMALL);
  await app.open(stlFile('ring.stl', doughnut()));
  await app.page.getByRole('combobox', { name: 'Shape' }).selectOption('patch');
  expect(await app.page.getByRole('alert').innerText()).toMatch(/handle/);
  await button(app, 'Choose a region').click();
  await app.press('5');

  const onTop = (degrees) => [
    10 * Math.cos((degrees * Math.PI) / 180),
    10 * Math.sin((degrees * Math.PI) / 180),
    3,
  ];
  await app.drag(await onScreen(app, [0, 20, 40, 60, 80].map(onTop)));
  const brushed = (await fitOf(app)).region;
  await app.page.keyboard.down('Control');
  await app.drag(await onScreen(app, [90, 80].map(onTop)));
  await app.page.keyboard.up('Control');
  expect((await fitOf(app)).region.length).toBeLessThan(brushed.length);
  await app.press('Mod+Z', 'Enter');
  expect(await fitOf(app)).toMatchObject({ region: brushed, shapes: ['patch'] });

  await app.press('N', 'L');
  await app.drag(
    await onScreen(app, [
      [-14, -4, 0],
      [-5, -4, 0],
      [-5, 4, 0],
      [-14, 4, 0],
    ]),
  );
  const lassoed = (await fitsOf(app))[1].region.length;
  await app.press('K');
  await app.drag(
    await onScreen(app, [
      [-14, 0, 0],
      [-5, 0, 0],
    ]),
  );
  expect((await fitsOf(app))[1].region.length / lassoed).toBeCloseTo(0.5, 1);
  await app.press('Enter');
  expect(await app.drawn()).toEqual(expect.arrayContaining(['surface 2', 'surface 3']));

  // Both surfaces lie on the torus, where they were marked.
  const [first, second] = await app.read((k) =>
    ['surface 2', 'surface 3'].map((name) => [...k.shown().find(({ id }) => id === name).mesh.positions]),
  );
  const isOnTorus = ([x, y, z]) => Math.abs(Math.hypot(Math.hypot(x, y) - 10, z) - 3) < 0.1;
  expect(listPoints(first).every((point) => isOnTorus(point) && point[0] > -3 && point[2] > 0)).toBe(true);
  expect(listPoints(second).every((point) => isOnTorus(point) && point[0] < 0 && point[1] > -0.5)).toBe(true);

  const fits = await fitsOf(app);
  const points = await app.saving(() => app.run('Export the fitted points'));
  writeFileSync(scratch(points.name), points.bytes);
  expect(knotwork(['fit', scratch(points.name), '--json']).report.deviation.rms / fits[1].rms).toBeCloseTo(
    1,
    3,
  );
  const saved = await app.save();
  await app.press('Mod+N');
  await app.open(saved);
  expect(await fitsOf(app)).toEqual(fits);
});

test('a click takes a face up to its sharp edges, and the section plane cuts a region', async () => {
  const app = await open(SMALL);
  await app.open(
    stlFile(
      'roof.stl',
      gridScan(10, 10, (s, t) => [20 * s, 20 * t, 10 - 20 * Math.abs(s - 0.5)]),
    ),
  );
  await app.press('5', 'W');
  await app.drag(await onScreen(app, [[5, 10, 5]]));
  expect((await fitOf(app)).region).toHaveLength(100);
  const picked = (await fitOf(app)).region;
  await button(app, 'Invert').click();
  // The button still has the focus, and Enter must not press it again.
  await app.press('Enter');
  const inverted = await fitOf(app);
  expect(inverted.shapes).toEqual(['patch']);
  expect(new Set([...picked, ...inverted.region]).size).toBe(200);
  await app.press('W', 'Shift+I');
  await app.page.getByRole('radio', { name: 'Y', exact: true }).last().check();
  await button(app, 'Cut at the section plane').click();
  await button(app, 'Fit the region').click();
  await app.settle();
  const { region, max } = await fitOf(app);
  expect(region).toHaveLength(50);
  expect(max).toBeLessThan(1e-6);
});
