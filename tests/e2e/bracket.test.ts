import { describe, expect, test } from 'vitest';
import { measureBody } from '../../shared/brep/measure';
import { assemble } from '../../shared/construct/assemble';
import { partsOf } from '../../shared/document/derive';
import { readAny } from '../../shared/formats/table';
import { valid } from '../support/bodies';
import { useBrowser } from '../support/browser';
import { checkCad, hasChecker } from '../support/check-cad';
import { scratchFolder } from '../support/cli';
import { expectClose } from '../support/close';
import { BRACKET, withDrawing } from '../support/drawing';

const open = useBrowser();
const at = scratchFolder();

describe('a bracket', () => {
  const { PI } = Math;
  const volume = 6 * (80 * 20 + 25 * 50 + (PI * 12.5 ** 2) / 2 + (100 - 25 * PI) - 25 * PI - 20 * 8);
  let step;

  test('is typed, rounded, extruded around its holes, changed, saved and exported exactly', async () => {
    const app = withDrawing(await open());
    await BRACKET.outline(app);
    expect(await app.page.locator('.entry').innerText()).toContain('x 0 · y 0 · z 70');
    await BRACKET.close(app);
    await BRACKET.holes(app);
    await BRACKET.extrude(app);
    expect((await app.objects())[3]).toMatchObject({ kind: 'extrusion', profile: 1, holes: [2, 3] });
    expect(await app.panel()).toContain('Watertight');

    await app.pull([12.5, 70], [23, 60]);
    expect(await app.panel()).toMatch(
      /"(circle|outline)" crosses or touches "(circle|outline)" near \(25, 0, /,
    );
    expect(await app.panel()).not.toContain('Watertight');
    await app.press('Mod+Z');
    await app.button('outline');
    await app.type('Side 1 length', '70+1cm');
    expect(await app.panel()).toContain('80 × 6 × 82.5 mm');
    await app.button('rectangle');
    expect(await app.panel()).toMatch(/Length\s+56 mm\s+Area\s+160 mm²/);

    const [drawn, saved] = [await app.objects(), await app.save()];
    await app.run('New');
    await app.open(saved);
    expect(await app.objects()).toEqual(drawn);
    const [{ draft }] = partsOf(readAny(saved).document);
    expect(measureBody(valid(assemble(draft))).volume / volume).toBeCloseTo(1, 7);
    step = (await app.export('step')).bytes;
    const count = (entity) => String(step).split(`=${entity}(`).length - 1;
    expect(['PLANE', 'CYLINDRICAL_SURFACE', 'CIRCLE'].map(count)).toEqual([11, 3, 8]);
    expect(String(step)).not.toMatch(/B_SPLINE/);
  });

  test.skipIf(!hasChecker)('is one valid solid to Open CASCADE', () => {
    const found = checkCad(at('bracket.step'), step);
    expect(found).toMatchObject({ valid: true, solids: 1 });
    expect(found.volume / volume).toBeCloseTo(1, 4);
  });
});

test('lines and arcs are clicked in the top view, and a hole that is drawn later is added and deleted', async () => {
  const app = withDrawing(await open());
  await app.workspace('Model');
  await app.page.getByText('Top', { exact: true }).click();
  const click = async (x, y) => app.drag([await app.at([x, y, 0], 'z')]);
  await app.press('L');
  await app.enter('10,20');
  const ahead = await app.at([50, 21, 0], 'z');
  await app.page.mouse.move(ahead.x, ahead.y);
  await app.enter('45');
  await app.press('A');
  await click(56, 60);
  await app.press('L');
  await app.enter('@5,5 r1');
  expect(await app.page.locator('.entry').innerText()).toContain('needs a radius of 3.53553 or more');
  await app.press('Escape');
  await click(11, 61);
  await app.press('A');
  await click(10, 20);
  const { points, bulges, closed } = await app.shape();
  const top = points[2][1];
  expect(points).toEqual([
    [10, 20, 0],
    [55, 20, 0],
    [55, top, 0],
    [10, top, 0],
  ]);
  expectClose([...bulges, Number(closed)], [0, 1, 0, 1, 1], 1e-12);

  await app.press('E', 'Q');
  await app.pull([20, 30, 0], [40, 45, 0], 'z');
  await app.type('Width', 12);
  expect((await app.shape(2)).points[2][0] - (await app.shape(2)).points[0][0]).toBeCloseTo(12, 12);
  await app.button('extrusion');
  await app.page.getByRole('combobox', { name: 'Add a hole' }).selectOption({ label: 'rectangle' });
  expect((await app.objects())[2]).toMatchObject({ kind: 'extrusion', holes: [3] });
  await app.button('rectangle');
  await app.press('Delete');
  expect((await app.objects())[1]).toMatchObject({ kind: 'extrusion', holes: [] });
});
