import { describe, expect, test } from 'vitest';
import { measureBody } from '../../shared/brep/measure';
import { assemble } from '../../shared/construct/assemble';
import { distance, listPoints } from '../../shared/core/vector';
import { partsOf } from '../../shared/document/derive';
import { readAny } from '../../shared/formats/table';
import { buildBvh } from '../../shared/mesh/bvh';
import { nearestFinder } from '../../shared/mesh/nearest';
import { valid } from '../support/bodies';
import { useBrowser } from '../support/browser';
import { checkCad, hasChecker } from '../support/check-cad';
import { scratchFolder } from '../support/cli';
import { withDrawing } from '../support/drawing';
import { DUCT, ductFile } from '../support/duct';

const open = useBrowser();
const at = scratchFolder();
const file = ductFile();
const { mesh } = readAny(file);

const canCap = (app) =>
  app.read((k) => k.commands().find(({ title }) => title === 'Cap the openings').enabled);

describe('a duct', () => {
  let step, volume;

  test('is cut, lofted, edited, compared with its scan, saved and exported', async () => {
    const app = withDrawing(await open());
    await DUCT.cut(app, file);
    await DUCT.loft(app);
    expect((await app.objects()).at(-1).sections).toHaveLength(9);
    expect(await app.panel()).toContain('Watertight');
    expect(await canCap(app)).toBe(false);
    await DUCT.edit(app);

    const saved = await app.save();
    const { draft } = partsOf(readAny(saved).document).find(({ name }) => name === 'loft');
    ({ volume } = measureBody(valid(assemble(draft))));
    step = (await app.export('step')).bytes;

    await DUCT.compare(app);
    const values = await app.read((k) => [...k.scene().drawables[0].scalars.values]);
    const { positions } = readAny(saved).document.objects[0].mesh;
    const worst = (holds) =>
      Math.max(...listPoints(positions).flatMap((point, i) => (holds(point) ? Math.abs(values[i]) : [])));
    // The edit shows, and elsewhere the loft keeps to the scan.
    expect(worst(([, , z]) => Math.abs(z - 80) < 5)).toBeGreaterThan(3);
    expect(worst(([x, , z]) => x < 0 && z > 0 && z < 160)).toBeLessThan(0.6);
  });

  test.skipIf(!hasChecker)('is one valid solid to Open CASCADE', () => {
    const found = checkCad(at('duct.step'), step);
    expect(found).toMatchObject({ valid: true, solids: 1 });
    expect(found.volume / volume).toBeCloseTo(1, 4);
  });
});

test('a scan lies behind its fit, isolines fade from afar, and points snap to the scan', async () => {
  const app = withDrawing(await open());
  await app.open(file);
  await app.workspace('Model');
  const painted = (id) =>
    app.read((k, name) => {
      const { lift, opacity } = k.painted().panes[1].primitives.find((each) => each.id === name);
      return { lift, opacity };
    }, id);
  const gap = await app.read((k) => k.document().objects[1].result.deviation.summary.max);
  expect(-(await painted('scan 1')).lift).toBeGreaterThan(gap);

  await app.press('T');
  const beside = await app.at([68, 150]);
  await app.page.mouse.move(beside.x, beside.y);
  await app.settle();
  await app.click([67, 150]);
  await app.drag([await app.at([20, -25, 80], 'free')]);
  await app.press('Enter');
  const { points } = await app.shape(2);
  const nearest = nearestFinder(buildBvh(mesh), mesh);
  expect(points.map((point) => nearest(point).distance < 1e-9)).toEqual([true, true]);
  expect(points[0][1]).toBe(0);
  expect(distance(points[1], [20, -25, 80])).toBeLessThan(3);

  await app.run('Isoparametric lines');
  await app.settle();
  const near = (await painted('isolines 2')).opacity;
  const middle = await app.at([20, 0, 80], 'free');
  await app.page.mouse.move(middle.x, middle.y);
  for (let turn = 0; turn < 5; turn++) await app.page.mouse.wheel(0, 400);
  await app.settle();
  expect(near).toBe(0.3);
  expect((await painted('isolines 2')).opacity).toBeLessThan(0.05);

  await app.run('Isoparametric lines');
  await app.settle();
  expect((await painted('surface 2')).lift).toBe(0);
  await app.button('duct scan');
  await app.run('Stack of sections');
  await app.page.getByRole('button', { name: /^Make \d+ curves/ }).click();
  await app.settle();
  expect((await painted('surface 2')).lift).toBe((await painted('scan 1')).lift / 2);
});

test('circles at typed heights are lofted, and a slanted curve stays flat under the pointer', async () => {
  const app = withDrawing(await open());
  await app.workspace('Model');
  await app.page.getByText('Top', { exact: true }).click();
  await app.press('O');
  await app.enter('0,60', '20');
  await app.type('At z', 30);
  await app.press('O');
  await app.enter('0,60', '10');
  await app.press('T');
  await app.enter('-20,40,60', '20,40,80', '20,80,80', '-20,80,60');
  await app.press('Shift+Enter', 'Shift+L');
  expect((await app.shape(1)).centre).toEqual([0, 60, 30]);
  await app.pull([20, 80, 80], [40, 95, 80], 'z');
  const [x, , z] = (await app.shape(2)).points[2];
  expect([Math.round(x / 5), z]).toEqual([8, expect.closeTo(70 + x / 2, 9)]);
  expect(await app.panel()).toContain('Watertight');
});
