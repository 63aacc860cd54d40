import { expect, test } from 'vitest';
import { readAny } from '../../shared/formats/table';
import { useBrowser } from '../support/browser';
import { compareCrowns } from '../support/comparing';
import { gridScan } from '../support/scans';
import { stlFile } from '../support/uploads';

const open = useBrowser();
const verdict = (app) => app.page.getByRole('group', { name: 'Verdict' }).innerText();

test('a crown: one tooth is mirrored, another is registered to it, and their deviation is reported', async () => {
  const app = await open();
  await compareCrowns(app, 3000);
  expect(await verdict(app)).toMatch(/not met\s+Against left scan/);
  await app.page.getByText('Most of the scan lies far').waitFor();

  await app.push('Register');
  await app.settle();
  await app.read((k) => void (window.measured = k.scene().drawables[0].scalars.values));
  await app.type('Tolerance', 0.31);
  expect(await app.read((k) => window.measured === k.scene().drawables[0].scalars.values)).toBe(true);
  expect(await verdict(app)).toMatch(/Tolerance of 0.31 mm met/);
  const { bytes } = await app.export('csv', (dialog) => dialog.getByText('Selection').click());
  const deviations = String(bytes)
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => Number(row.split(',')[5]));
  expect(Math.min(...deviations)).toBeCloseTo(-0.3, 1);
  expect(Math.max(...deviations)).toBeLessThan(0.005);

  const report = await app.saving(() => app.push('Save report…'));
  expect(report.name).toBe('right against left-report.html');
  expect(String(report.bytes)).toMatch(
    /Tolerance met[^]*data:image\/png[^]*<svg[^]*right\.stl[^]*left\.stl[^]*was moved/,
  );

  const saved = await app.save();
  const { document } = readAny(saved);
  expect(document.objects.at(-1)).toMatchObject({ kind: 'comparison', name: 'right against left' });
  await app.press('ControlOrMeta+Z', 'ControlOrMeta+Z');
  await app.page.getByText('Most of the scan lies far').waitFor();

  const tool = (name) => app.page.getByRole('group', { name: 'Tools' }).getByRole('button', { name });
  for (const idle of ['Zebra', 'Isolines', 'Probe', 'Save fit report'])
    expect(await tool(idle).isDisabled()).toBe(true);
  expect(await app.page.getByRole('combobox', { name: 'Shading' }).count()).toBe(0);
  await tool('Brush').click();
  await app.page.getByRole('heading', { name: 'Comparison' }).waitFor({ state: 'detached' });
  await app.press('Escape');
  await app.page.getByRole('button', { name: 'right against left', exact: true }).click();

  await app.press('ControlOrMeta+2');
  await app.type('Range', '2cm');
  expect(await app.page.getByRole('textbox', { name: 'Range' }).inputValue()).toBe('20');

  const again = await open();
  await again.open(saved);
  await again.page.getByRole('button', { name: 'Crop' }).waitFor();
});

test('a stack of sections gives girths, and becomes curves that export as DXF', async () => {
  // Wider than it is tall, so that the longest axis would be the wrong one to cut across.
  const radiusAt = (z) => 50 + z / 10;
  const cone = gridScan(96, 8, (u, v) => {
    const [z, angle] = [5 + 90 * v, 2 * Math.PI * u];
    return [radiusAt(z) * Math.cos(angle), radiusAt(z) * Math.sin(angle), z];
  });
  const app = await open();
  await app.open(stlFile('cone.stl', cone));
  await app.page.getByRole('button', { name: 'Compare', exact: true }).click();
  expect(await app.notices()).toContainEqual(expect.stringContaining('nothing to compare'));
  await app.run('Stack of sections, with girths');
  await app.type('Every', 20);
  await app.settle();
  const rows = await app.page.getByRole('group', { name: 'Outlines' }).locator('tbody tr').allInnerTexts();
  const cells = rows.map((row) => row.split('\t'));
  expect(cells.map(([plane]) => plane)).toEqual(['z = 80', 'z = 60', 'z = 40', 'z = 20']);
  cells.forEach(([, girth], k) => expect(girth / (2 * Math.PI * radiusAt(80 - 20 * k))).toBeCloseTo(1, 2));

  await app.page.getByRole('button', { name: 'Make 4 curves' }).click();
  const { bytes } = await app.export('dxf', (dialog) => dialog.getByText('Selection').click());
  expect(String(bytes).match(/^SPLINE$/gm)).toHaveLength(4);
  await app.press('ControlOrMeta+Z');
  expect(await app.read((k) => k.document().objects.length)).toBe(2);
});
