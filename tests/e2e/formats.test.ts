// Decoders under the page's content policy, files that come in twos, and the preview of tables.
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { dracoGlb, gltfOf, HILL_BUFFER, LAZ_FILES, meshoptGlb } from '../support/containers';
import { open as read } from '../support/samples';
import { hillScan } from '../support/scans';
import { surfacesFile, textFile } from '../support/uploads';
import { meshArea } from '../../shared/mesh/mesh';

const open = useBrowser();
const sizes = (app) =>
  app.read((k) => k.document().objects.flatMap(({ mesh }) => (mesh ? [mesh.positions.length / 3] : [])));
const tableOf = (count, row) => Array.from({ length: count }, (_, i) => row(i).join()).join('\n');

test('a Draco glTF is fitted in its own unit, and goes out as 3MF', async () => {
  const app = await open();
  const hill = hillScan(20);
  await app.open({ name: 'hill.glb', bytes: await dracoGlb(hill) });
  expect(await app.read((k) => k.document().units)).toBe('m');
  const { name, bytes } = await app.export('3mf');
  const { mesh, units } = read(name, bytes);
  expect([name, units, meshArea(mesh) / meshArea(hill)]).toEqual(['hill.3mf', 'm', expect.closeTo(1, 1)]);
});

test('LAZ, meshopt, STEP, and a glTF file with its buffer are imported', async () => {
  const app = await open();
  await app.workspace('Model');
  await app.import(
    { name: 'hill.laz', bytes: LAZ_FILES['new.laz'] },
    { name: 'hill.glb', bytes: await meshoptGlb() },
  );
  await app.import(
    { name: 'hill.bin', bytes: HILL_BUFFER },
    textFile('hill.gltf', gltfOf({ buffers: [{ uri: 'hill.bin' }] })),
  );
  expect([await sizes(app), await app.notices()]).toEqual([[16, 16, 16], []]);
  await app.import(surfacesFile('surfaces.step'));
  expect((await sizes(app))[3]).toBeGreaterThan(100);
  expect(await app.notices()).toEqual([expect.stringMatching(/Its unit is mm and the document's is m\./)]);
});

test('a doubtful table can be taken as heights in its preview', async () => {
  const app = await open();
  const dialog = app.page.getByRole('dialog');
  await app.open(
    textFile(
      'table.csv',
      tableOf(6, (j) => [0, 1, 2, 3, 4].map((i) => Math.sin((i + j) / 3).toFixed(3))),
    ),
  );
  expect(await dialog.innerText()).toMatch(/could be a grid of heights[^]*6 points/);
  await dialog.getByText('A grid of heights', { exact: true }).click();
  await dialog.getByText('30 points, 5 × 6').waitFor();
  await app.answer('Use these points');
  await app.settle();
  expect(await sizes(app)).toEqual([30]);
});

test("a curve's points are put in order, unless the preview is told not to", async () => {
  const app = await open();
  const xs = Array.from({ length: 31 }, (_, i) => i ** 7 % 31);
  const file = textFile(
    'line.csv',
    tableOf(31, (i) => [xs[i], 0]),
  );
  const lastCurve = () =>
    app.read((k) =>
      k
        .document()
        .objects.at(-1)
        .shape.points.map(([x]) => x),
    );
  await app.openPoints(file);
  expect(await lastCurve()).toEqual(xs.toSorted((a, b) => a - b));
  await app.import(file);
  await app.page.getByRole('switch', { name: 'Put in order' }).waitFor();
  await app.page.getByRole('switch', { name: 'Put in order' }).click();
  await app.answer('Use these points');
  await app.settle();
  expect(await lastCurve()).toEqual(xs);
});
