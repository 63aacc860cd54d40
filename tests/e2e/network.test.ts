import { expect, test } from 'vitest';
import { distance, listPoints, scale } from '../../shared/core/vector';
import { readAny } from '../../shared/formats/table';
import { parseStep } from '../shared/formats/cad/readers';
import { valid } from '../support/bodies';
import { useBrowser } from '../support/browser';
import { colours } from '../support/colours';
import { handledScan } from '../support/implicit';
import { moved } from '../support/scans';
import { stlFile } from '../support/uploads';

const open = useBrowser();

const resultText = (app) => app.page.getByRole('region', { name: 'Result' }).innerText();
const patchCount = (app) => app.read((k) => k.document().objects[1].result.faces.length);

test('a dropped shape with a handle becomes a network, which is inspected, reshaped and exported as a solid', async () => {
  const app = await open({ width: 1100, height: 620 });
  await app.page.evaluate(() => {
    const stages = (window.stages = new Set());
    const main = document.querySelector('main');
    const note = () =>
      stages.add(/Fitting…\s*\d+ faces, ([\d,]+)/.exec(main.textContent)?.[1]).delete(undefined);
    new MutationObserver(note).observe(main, { subtree: true, childList: true, characterData: true });
  });
  await app.drop(
    stlFile(
      'handle.stl',
      moved(handledScan({ genus: 1 }), (point) => scale(point, 10)),
    ),
  );
  await app.page.getByText('1 solid of').waitFor();
  expect(await app.drawn()).toEqual(['scan 1', 'surface 2', 'seams 2', 'isolines 2']);
  expect(await app.page.evaluate('stages.size')).toBeGreaterThan(1);
  expect(await resultText(app)).toMatch(/Sound[^]*Tolerance of .* met\s+\d+ faces/);
  const settings = await app.page.getByRole('complementary', { name: 'Properties' }).innerText();
  expect(settings).toMatch(/Auto: network[^]*Patches/);
  expect(settings).not.toMatch(/Fixed|More settings/);

  const usual = await patchCount(app);
  await app.page.getByRole('button', { name: 'More patches' }).click();
  await app.settle();
  expect(await patchCount(app)).toBeGreaterThan(usual);
  await app.press('Mod+Z');
  expect(await patchCount(app)).toBe(usual);
  await app.page.getByRole('button', { name: 'Fewer patches' }).click();
  await app.settle();
  expect(await patchCount(app)).toBeLessThan(usual);
  expect(await resultText(app)).toMatch(/Sound[^]*1 solid of|1 solid of[^]*Sound/);
  await app.press('Mod+Z');

  // The page itself presses Cancel, so that the fit cannot finish first.
  await app.page.evaluate(async () => {
    document.querySelector('[aria-label="More patches"]').click();
    while (!document.querySelector('.activity button')) await new Promise(requestAnimationFrame);
    document.querySelector('.activity button').click();
  });
  await app.page.getByText('The fit was cancelled.').waitFor();
  expect(await app.read((k) => k.document().objects[1].options.patches)).toBeGreaterThan(usual);
  await app.press('Mod+Z');

  // Pointing at a patch brings out its net. A point at its corner is shared with the patches around.
  const [points, eye] = await app.read((k) => [
    [...k.document().objects[0].mesh.positions],
    k.panes()[0].camera.eye,
  ]);
  const nearest = (flat) => listPoints(flat).toSorted((a, b) => distance(a, eye) - distance(b, eye))[0];
  const spot = await app.locate(nearest(points));
  await app.press('C');
  await app.page.mouse.move(spot.x, spot.y);
  const nets = (await app.drawn()).filter((id) => id.startsWith('control 2 '));
  expect(nets).toHaveLength(1);
  const net = listPoints(
    await app.read((k, name) => [...k.shown().find(({ id }) => id === name).positions], nets[0]),
  );
  const { x, y } = await app.locate(nearest([net[0], net.at(-1)].flat()));
  const before = readAny(await app.save()).document.objects[1].result;
  await app.drag([
    { x, y },
    { x: x + 8, y: y - 8 },
  ]);
  const after = readAny(await app.save()).document.objects[1].result;
  const changed = after.faces.filter(
    ({ surface }, k) => `${surface.points}` !== `${before.faces[k].surface.points}`,
  );
  expect(changed.length).toBeGreaterThan(2);
  expect(valid(after.body).shells).toMatchObject([{ closed: true }]);
  expect(after.body.edges.filter(({ sharp }) => sharp)).toEqual([]);
  await app.press('Mod+Z', 'C');

  const plain = (await colours(app)).black;
  await app.run('Zebra stripes');
  expect((await colours(app)).black).toBeGreaterThan(plain + 0.02);

  await app.run('Mean curvature map');
  await app.press('I');
  await app.drag([spot]);
  await app.page.getByRole('button', { name: 'Curvatures and derivatives' }).click();
  expect((await app.page.locator('.probe').allInnerTexts()).join('\n')).toMatch(
    /handle, face \d+[^]*Mean\s+−\d/,
  );
  await app.press('Shift+I');
  expect(await app.drawn()).toContain('profile of surface 2');
  expect(
    await app.read((k) =>
      k
        .shown()
        .find(({ id }) => id === 'surface 2')
        .scalars.values.every(Number.isFinite),
    ),
  ).toBe(true);

  const entities = parseStep((await app.export('step')).bytes.toString());
  expect([entities('MANIFOLD_SOLID_BREP').length, entities('ADVANCED_FACE').length]).toEqual([1, usual]);

  // A region is made of whole triangles, so its rim zigzags.
  await app.page.getByRole('combobox', { name: 'Shape' }).selectOption('network');
  await app.press('W');
  await app.page.getByRole('button', { name: 'Cut at the section plane' }).click();
  await app.page.getByRole('button', { name: 'Fit the region' }).click();
  await app.settle();
  const { region, result } = readAny(await app.save()).document.objects[1];
  expect(region.length).toBeGreaterThan(500);
  expect([result.faces[0].shape, result.sound, result.toleranceMet]).toEqual(['network', true, true]);
  expect(valid(result.body).shells.some(({ closed }) => closed)).toBe(false);
}, 300_000);
