import { expect, test } from 'vitest';
import { readAny } from '../../shared/formats/table';
import { useBrowser } from '../support/browser';
import { valid } from '../support/bodies';
import { checkCad, hasChecker } from '../support/check-cad';
import { scratchFolder } from '../support/cli';
import { withDrawing } from '../support/drawing';
import { withScanTools } from '../support/scan-tools';
import { dune } from '../support/scans';
import { SOCKET } from '../support/socket';
import { survey } from '../support/solids';
import { stlFile } from '../support/uploads';

const open = useBrowser();
const at = scratchFolder();
const stateOf = (app) => app.page.getByRole('group', { name: /^State of .* solid/ }).innerText();
const fitOf = (app) =>
  app.read((k) => {
    const { deviation, bodies, bulge, reshaped } = k
      .document()
      .objects.find(({ kind }) => kind === 'fit').result;
    return { max: deviation.summary.max, area: bodies[0].area, bulge: bulge.max, reshaped };
  });

test('a prosthetic socket, from the scan of a limb to a closed solid', async () => {
  const app = await open();
  await SOCKET.upright(app);
  const { min, max } = await app.scanBounds();
  expect(max[2] - min[2]).toBeCloseTo(240, 0);
  await SOCKET.mark(app);
  await SOCKET.girths(app);
  const rows = await app.page.getByRole('group', { name: 'Outlines' }).locator('tbody tr').allInnerTexts();
  const [, girth] = rows.find((row) => row.startsWith('z = 0\t')).split('\t');
  expect(girth / (2 * Math.PI * (35 - min[2] / 12))).toBeCloseTo(1, 1.7);
  expect((await app.scanFigures('limb scan')).Volume).toBeGreaterThan(1e6);

  await SOCKET.relief(app);
  const { bulge, area } = await fitOf(app);
  expect(bulge).toBeCloseTo(3, 0.3);
  await SOCKET.thicken(app);
  expect(await stateOf(app)).toMatch(/Sound: ready to export and print\s+1 solid/);

  const printed = survey(readAny(await app.export('stl')).mesh);
  expect(printed).toMatchObject({ open: 0, miswound: 0, euler: 2 });
  // The outside is larger than the inside, by about the thickness over the radius.
  expect(printed.volume / (4 * area)).toBeCloseTo(1.05, 1.3);
  const { document } = readAny(await app.save());
  valid(document.objects.at(-1).made.solid.body);
  if (!hasChecker) return;
  const read = checkCad(at('socket.step'), (await app.export('step')).bytes);
  expect(read).toMatchObject({ valid: true, solids: 1 });
  expect(read.volume / printed.volume).toBeCloseTo(1, 2);
});

test('a stroke shows at once and is one undo step, and a solid follows it', async () => {
  const app = withScanTools(await open());
  await app.open(stlFile('dune.stl', dune()));
  await app.press('Shift+T');
  const before = await stateOf(app);
  await app.press('U', ']');
  await app.type('Amount', 1.5);
  const top = () =>
    app.read((k) => {
      const { positions } = k.shown().find(({ id }) => id === 'surface 2').mesh;
      return positions.reduce((most, x, i) => (i % 3 === 2 ? Math.max(most, x) : most), 0);
    });
  const [from, to] = await Promise.all([[10, 3, 3.2], [22, 3, 3.1]].map((point) => app.locate(point))); // prettier-ignore
  const low = await top();
  await app.page.mouse.move(from.x, from.y);
  await app.page.mouse.down();
  await app.page.mouse.move(to.x, to.y, { steps: 6 });
  const previewed = await top();
  expect(previewed - low).toBeGreaterThan(1);
  expect((await fitOf(app)).reshaped).toBe(false);
  await app.page.mouse.up();
  await app.settle();
  expect(await top()).toBeCloseTo(previewed, 1);
  expect((await fitOf(app)).max).toBeCloseTo(1.5, 0.7);
  await app.press('Mod+Z');
  expect([await top(), (await fitOf(app)).reshaped]).toEqual([low, false]);

  await app.press('Mod+Shift+Z', 'Escape');
  await app.page.locator('.objects').getByText('dune solid').click();
  await app.settle();
  expect(await stateOf(app)).toMatch(/^Sound/);
  expect(await stateOf(app)).not.toBe(before);
});

test('a drawn curve is extruded and thickened, and a wall that cannot be made says why', async () => {
  const app = withScanTools(withDrawing(await open()));
  await app.workspace('Model');
  await app.press('L');
  await app.enter('0,0', '40,0', '40,20');
  await app.press('Enter', 'E');
  await app.type('Distance', 10);
  await app.press('Shift+T');
  const volumes = [await stateOf(app)];
  await app.option('Inside');
  volumes.push(await stateOf(app));
  expect(volumes.map((text) => /of ([\d,]+) mm³/.exec(text)[1]).sort()).toEqual(['1,160', '1,240']);
  await app.type('Thickness', 0.00001);
  expect(await stateOf(app)).toMatch(/too thin/);
  await app.press('Mod+Z');
  expect(await stateOf(app)).toBe(volumes[1]);
  expect(await app.drawn()).toContain('surface 3');
});
