import { expect, test } from 'vitest';
import { listPoints } from '../../shared/core/vector';
import { useBrowser } from '../support/browser';
import { expectClose } from '../support/close';
import { colours } from '../support/colours';
import { examplePath } from '../support/driver';
import { dune } from '../support/scans';
import { stlFile } from '../support/uploads';

const open = useBrowser();

/** The example torus, around y with radii 30 and 12, in the Model workspace. */
async function openTorus() {
  const app = await open({ width: 1100, height: 620 });
  await app.open(examplePath('torus.knot'));
  await app.run('One viewport');
  await app.press('F');
  return app;
}

const positionsOf = async (app, start) =>
  listPoints(
    await app.read((k, name) => [...k.shown().find(({ id }) => id.startsWith(name)).positions], start),
  );

async function probed(app, name) {
  await app.settle();
  const row = app.page
    .locator('.probe tr')
    .filter({ has: app.page.getByRole('rowheader', { name, exact: true }) });
  return row.locator('td').evaluateAll((cells) => cells.map(({ title }) => Number(title || NaN)));
}

test('each curvature map of a torus has the values of the textbook, and stripes and isolines are drawn', async () => {
  const app = await openTorus();
  const along = (radius) => (30 - radius) / (12 * radius);
  const maps = [
    ['Gaussian curvature', '1/mm²', (radius) => -along(radius) / 12, ['orange', 'blue']],
    ['Mean curvature', '1/mm', (radius) => (along(radius) - 1 / 12) / 2, ['blue']],
    ['Greatest curvature', '1/mm', along, ['orange', 'blue']],
    ['Least curvature', '1/mm', () => -1 / 12, ['blue']],
  ];
  for (const [title, unit, expected, seen] of maps) {
    await app.page.getByRole('combobox', { name: 'Shading' }).selectOption({ label: title });
    const shares = await colours(app);
    expect(['orange', 'blue'].filter((colour) => shares[colour] > 0.01)).toEqual(seen);
    const { legend, samples } = await app.read((k) => {
      const { mesh, scalars } = k.shown().find(({ id }) => id.startsWith('surface'));
      const every = [...scalars.values.keys()].filter((i) => i % 97 === 0);
      const radiusOf = (i) => Math.hypot(mesh.positions[3 * i], mesh.positions[3 * i + 2]);
      return { legend: k.scene().legend, samples: every.map((i) => [radiusOf(i), scalars.values[i]]) };
    });
    expect(legend.title).toBe(`${title} (${unit})`);
    const errors = samples.map(([radius, value]) => Math.abs(value - expected(radius)));
    expect(Math.max(...errors)).toBeLessThan(0.02 * legend.range[1]);
  }

  expect((await colours(app)).black).toBeLessThan(0.01);
  await app.run('Zebra stripes');
  expect((await colours(app)).black).toBeGreaterThan(0.05);
  await app.run('Isoparametric lines');
  await app.settle();
  const offTorus = (await positionsOf(app, 'isolines')).map(
    ([x, y, z]) => Math.hypot(Math.hypot(x, z) - 30, y) - 12,
  );
  expect(offTorus.length).toBeGreaterThan(1000);
  expectClose(
    offTorus,
    offTorus.map(() => 0),
    0.05,
  );
});

test('the probe reads the point under the pointer, and area, volume and the table are those of the torus', async () => {
  const app = await openTorus();
  await app.press('5', 'I');
  await app.drag([await app.locate([0, 12, 30])]);
  await app.page.mouse.move(0, 0);
  const position = await probed(app, 'Position');
  expectClose([position[0], position[1] - 12, position[2] - 30], [0, 0, 0], 0.3);
  expectClose(await probed(app, 'Normal'), [0, 1, 0], 0.03);
  expect(await app.page.locator('.probe').first().innerText()).toMatch(/Least radius\s+1[12][.\d]*, convex/);
  expect(await probed(app, 'k1 k2')).toEqual([]);
  await app.page.getByRole('button', { name: 'Curvatures and derivatives' }).click();
  expectClose(await probed(app, 'k1 k2'), [0, -1 / 12], 0.002);

  await app.page.getByRole('button', { name: 'Area and volume', exact: true }).click();
  await app.settle();
  const measures = await app.page
    .locator('.readout', { hasText: 'Area' })
    .last()
    .locator('dd')
    .allInnerTexts();
  expectClose(
    measures.slice(1).map(parseFloat),
    [4 * Math.PI ** 2 * 30 * 12, 2 * Math.PI ** 2 * 30 * 144],
    1e-3,
  );

  await app.type('Table grid u', 3);
  const { name, bytes } = await app.saving(() => app.run('Export probe table'));
  const [header, ...rows] = bytes
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect([name, rows.length]).toEqual(['torus-probe.csv', 3 * 50]);
  expectClose(
    rows.map((row) => Number(row[header.indexOf('k2')])),
    rows.map(() => -1 / 12),
    0.002,
  );
  await app.press('Escape');
  expect(await app.drawn()).not.toContain('probe');
});

test('a fit shows its deviation under the probe and on the surface, and the section plane slides', async () => {
  const app = await open({ width: 1100, height: 620 });
  await app.open(stlFile('dune.stl', dune()));
  await app.press('I');
  const { uv, distance } = await app.read((k) => {
    const { distances, parameters } = k.document().objects[1].result.deviation;
    const { positions } = k.document().objects[0].mesh;
    const inner = [...distances.keys()].filter(
      (i) => Math.hypot(positions[3 * i] - 20, positions[3 * i + 1] - 15) < 12,
    );
    const [worst] = inner.toSorted((a, b) => Math.abs(distances[b]) - Math.abs(distances[a]));
    return { uv: [parameters[2 * worst], parameters[2 * worst + 1]], distance: distances[worst] };
  });
  await app.type('Parameters u', uv[0]);
  await app.type('Parameters v', uv[1]);
  expectClose((await probed(app, 'Deviation'))[0] / distance, 1, 0.02);
  await app.press('Escape');
  await app.type('Range', Math.abs(distance));
  const onScan = await colours(app);
  await app.press('X');
  const onSurface = await colours(app);
  expect(Math.min(onScan.orange, onScan.blue)).toBeGreaterThan(0.005);
  expectClose([onSurface.orange / onScan.orange, onSurface.blue / onScan.blue], [1, 1], 0.2);

  await app.press('X', 'Shift+I');
  const profiles = async () =>
    (await Promise.all(['scan', 'surface'].map((of) => positionsOf(app, `profile of ${of}`)))).flat();
  const expectProfilesAt = async (y, tolerance) => {
    const points = await profiles();
    expect(points.length).toBeGreaterThan(100);
    expectClose(
      points.map((point) => point[1]),
      points.map(() => y),
      tolerance,
    );
    expectClose(
      points.map(([x, at, z]) => z - 4 * Math.sin(x / 10) * Math.cos(at / 10)),
      points.map(() => 0),
      0.15,
    );
  };
  await expectProfilesAt(15, 1e-9);
  // The two nearly coincide, so the surface's line lies on a band that shows on both sides of it.
  const [band, line] = await app.read((k) =>
    k
      .shown()
      .filter(({ id }) => id.startsWith('profile of'))
      .map(({ width }) => width),
  );
  expect(band).toBeGreaterThan(line + 4);
  const [handle] = await positionsOf(app, 'section handle');
  await app.drag([await app.locate(handle), await app.locate(handle.with(1, 22))]);
  await expectProfilesAt(22, 0.01);
});
