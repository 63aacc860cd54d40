// Moving, cropping and measuring, by mouse and keys.
import { expect, test } from 'vitest';
import { scale, subtract } from '../../shared/core/vector';
import { documentFromParts } from '../../shared/document/create';
import { exportOf } from '../../shared/formats/contents';
import { readAny, writeAny } from '../../shared/formats/table';
import { valid } from '../support/bodies';
import { useBrowser } from '../support/browser';
import { expectClose } from '../support/close';
import { examplePath } from '../support/driver';
import { trimLine, withScanTools } from '../support/scan-tools';
import { moved } from '../support/scans';
import { boxMesh, limbScan, tableScan, turnedMesh } from '../support/shapes';
import { stlFile } from '../support/uploads';

const browser = useBrowser();

async function open(file) {
  const app = withScanTools(await browser({ width: 1100, height: 760 }));
  await app.open(file);
  return app;
}

const boxOf = async (app, index?) => Object.values(await app.scanBounds(index));
const fitOf = (app) =>
  app.read((k) => (({ tolerance, sound }) => ({ tolerance, sound }))(k.document().objects[1].result));
const figuresOf = async (app) => (await app.labels()).map((label) => parseFloat(label.replace('R ', '')));

test('a limb in metres is converted, stood upright, cropped along a line, measured, saved and restored', async () => {
  const lying = moved(limbScan(32, 24), ([x, y, z]) =>
    scale([x, 0.6 * y + 0.8 * z + 50, 0.6 * z - 0.8 * y], 1e-3),
  );
  const app = await open(stlFile('limb.stl', lying));
  await app.push('Metres');
  const fitted = await fitOf(app);
  await app.standUpright();
  expectClose(
    await boxOf(app),
    [
      [-57.75, -52.25, -120],
      [57.75, 52.25, 120],
    ],
    1e-4,
  );
  // Fitting again would take the tolerance from the new box.
  expect(await fitOf(app)).toEqual(fitted);
  const whole = await app.scanFigures('limb scan');

  await app.press('7');
  await app.cropAlong(trimLine(80, 90, 35));
  const cropped = await app.scanFigures('limb scan');
  expect(cropped.Openings).toBe(1);
  expect(cropped.Volume / whole.Volume).toBeCloseTo(0.72, 1);
  expect((await app.scanBounds()).max[2]).toBeLessThan(90);
  expect((await fitOf(app)).sound).toBe(true);

  await app.press('D');
  await app.option('Girth');
  await app.pick([0, -40, 0]);
  await app.press('Escape');
  const [girth] = await figuresOf(app);
  expect(girth / (90 * Math.PI)).toBeCloseTo(1, 2);

  const saved = await app.save();
  valid(readAny(saved).document.objects[1].result.body);
  await app.open(saved);
  expect(await figuresOf(app)).toEqual([girth]);
  await app.scanFigures('limb scan');
  await app.push('Restore the whole scan');
  expect(await app.scanFigures('limb scan')).toEqual(whole);
  await app.press('Mod+Z');
  expect(await app.scanFigures('limb scan')).toEqual(cropped);
});

test('a block is moved by the gizmo and by numbers, aligned by picking, mirrored and put back', async () => {
  const app = await open(stlFile('block.stl', boxMesh(30, 20, 10)));
  await app.press('Shift+M');
  const handle = (id, k) =>
    app.read(
      (page, [name, i]) =>
        Array.from(
          page
            .shown()
            .find((each) => each.id === name)
            .positions.slice(3 * i, 3 * i + 3),
        ),
      [id, k],
    );
  const tip = await handle('gizmo free arrow x', 12);
  await app.drag([await app.locate(tip), await app.locate([tip[0] + 5, tip[1], tip[2]])]);
  expectClose(
    await boxOf(app),
    [
      [5, 0, 0],
      [35, 20, 10],
    ],
    0.02,
  );
  await app.press('Mod+Z');

  const ring = await Promise.all(
    [6, 14, 22].map(async (k) => app.locate(await handle('gizmo free ring z', k))),
  );
  await app.drag(ring);
  expect(await app.page.getByRole('textbox', { name: 'Turn z' }).inputValue()).toBe('90');
  await app.type('Turn z', 0);
  await app.type('Turn y', 90);
  await app.type('Centre z', '2cm');
  expectClose(
    await boxOf(app),
    [
      [10, 0, 5],
      [20, 20, 35],
    ],
    1e-9,
  );

  await app.press('F');
  await app.push('Face');
  await app.pick([15, 0, 20]);
  const { min, max } = await app.scanBounds();
  expectClose([min[2], subtract(max, min)], [0, [10, 30, 20]], 1e-9);
  await app.push('Put back');
  expectClose(
    await boxOf(app),
    [
      [0, 0, 0],
      [30, 20, 10],
    ],
    1e-9,
  );
  await app.push('3 points');
  await app.pick([30, 0, 10], [30, 20, 10], [0, 0, 10]);
  expectClose(
    await boxOf(app),
    [
      [0, 0, -10],
      [20, 30, 0],
    ],
    1e-9,
  );

  await app.type('Mirror at', -5);
  await app.push('Mirror a copy');
  expectClose(
    await boxOf(app, 2),
    [
      [-30, 0, -10],
      [-10, 30, 0],
    ],
    1e-9,
  );
  const [, , , copy] = readAny(await app.save()).document.objects;
  expect([copy.name, copy.scan, valid(copy.result.body).faces.length]).toEqual(['block mirrored', 3, 6]);
});

test('a ring is measured on its fit, and the figures follow a change of unit', async () => {
  const app = await open(
    stlFile(
      'ring.stl',
      turnedMesh([
        [20, 0],
        [20, 30],
        [16, 30],
        [16, 0],
        [20, 0],
      ]),
    ),
  );
  await app.press('X', 'D');
  const front = [20 * Math.sin(0.5), -20 * Math.cos(0.5)];
  await app.pick([...front, 5], [...front, 25]);
  for (const kind of ['Radius', 'Wall', 'Girth']) {
    await app.option(kind);
    await app.pick([...front, 15]);
  }
  await app.option('Angle');
  await app.pick([...front, 10], [...front, 30], [0.8 * front[0], 0.8 * front[1], 30]);
  const [distance, radius, wall, girth, angle] = await figuresOf(app);
  expectClose([radius, wall, girth], [20, 4, 40 * Math.PI], 2e-3);
  expectClose([distance, angle], [20, 90], 0.1);

  await app.push('Delete this angle');
  await app.run('Convert units');
  await app.page.getByRole('combobox', { name: 'To', exact: true }).selectOption('cm');
  await app.answer('Convert');
  expect((await app.labels()).slice(1, 2)).toEqual(['R 2 cm']);
  await app.press('Mod+Z', 'Mod+Z');
  expect(await app.labels()).toHaveLength(5);
});

test('the table under a scan goes by a plane, by a click, or as a region', async () => {
  const app = await open(stlFile('pebble.stl', tableScan()));
  const width = async () => (await app.scanBounds()).max[0];
  await app.press('Shift+K');
  await app.option('Plane');
  await app.option('Table');
  await app.press('Enter');
  expect(await width()).toBeLessThan(40);
  await app.press('Mod+Z');

  await app.option('Selection');
  await app.pick([70, -50, 0]);
  await app.press('Delete');
  expect(await width()).toBeLessThan(40);
  await app.press('Mod+Z', 'Escape');
  expect(await width()).toBe(100);

  await app.press('W');
  await app.pick([70, -50, 0]);
  await app.press('Delete');
  expect(await width()).toBeLessThan(40);
  expect(await app.read((k) => k.document().objects[1].region)).toBeUndefined();
  expect((await fitOf(app)).sound).toBe(true);
});

test('in Model, a surface turns past a right angle, by its placement and by the tool', async () => {
  const app = await open(examplePath('vase.knot'));
  const turned = () => app.read((k) => k.document().objects.at(-1).transform.x);
  await app.press('Shift+M');
  await app.type('Turn y', 85);
  await app.press('Escape');
  await app.page.locator('.objects li').last().click();
  const field = app.page.getByRole('textbox', { name: 'Turn y' });
  for (let step = 0; step < 7; step++) await field.press('ArrowUp');
  expect(await field.inputValue()).toBe('120');
  expectClose(await turned(), [-0.5, 0, -Math.sqrt(0.75)], 1e-9);
});

test('what is imported in another unit can be converted from the warning', async () => {
  const app = await open(examplePath('vase.knot'));
  const block = exportOf(documentFromParts([{ name: 'block', mesh: boxMesh(3, 2, 1) }], 'in'));
  await app.import({ name: 'block.3mf', bytes: Buffer.concat(writeAny('block.3mf', block).files[0].chunks) });
  await app.page.getByRole('button', { name: 'Convert it to mm' }).click();
  const positions = await app.read((k) => [...k.document().objects.at(-1).mesh.positions]);
  expect(Math.max(...positions)).toBeCloseTo(3 * 25.4, 9);
});
