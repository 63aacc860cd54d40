import { expect, test } from 'vitest';
import { readAny } from '../../shared/formats/table';
import { parseStep } from '../shared/formats/cad/readers';
import { valid } from '../support/bodies';
import { useBrowser } from '../support/browser';
import { gridScan } from '../support/scans';
import { stlFile } from '../support/uploads';

const open = useBrowser();

/** Radius and height: a flange, a boss whose upper half is tapered a little, a chamfer and a bore. */
const PROFILE = [
  [5, 0],
  [20, 0],
  [20, 6],
  [10, 6],
  [10, 12],
  [9.9, 18],
  [7.9, 20],
  [5, 20],
  [5, 0],
];

function bushing() {
  const steps = PROFILE.length - 1;
  return gridScan(48, steps, (u, v) => {
    const [radius, z] = PROFILE[Math.round(v * steps)];
    return [radius * Math.cos(2 * Math.PI * u), radius * Math.sin(2 * Math.PI * u), z];
  });
}

/** On the side that the first view shows. */
const at = (radius, z) => [0.48 * radius, -0.877 * radius, z];

test('the faces of a machined part are coloured, measured, forced, merged and brushed, a step of undo each', async () => {
  const app = await open({ width: 1100, height: 700 });
  const group = (name) => app.page.getByRole('group', { name });
  const textOf = async (name) => (await group(name).innerText()).replace(/\s+/g, ' ');
  const legend = () => app.read((k) => k.scene().legend.entries.map(({ label }) => label));
  const click = async (point) => app.drag([await app.locate(point)]);
  const kind = app.page.getByRole('combobox', { name: 'Kind' });

  await app.open(stlFile('bushing.stl', bushing()));
  expect(await legend()).toEqual(['Plane', 'Cylinder', 'Cone']);
  const found = await textOf('Kinds of face');
  // By hand: planes 2,238 mm², cylinders 1,759 and cones 533.
  expect(found).toBe('3 planes 49.4% 3 cylinders 38.8% 2 cones 11.8%');
  expect(await textOf('Holes')).toBe('Ø10 mm 1 hole');
  expect(await app.drawn()).toContain('creases 2');

  await group('Holes').getByRole('button').press('Enter');
  expect(await textOf('Dimensions')).toMatch(
    /^Inside diameter 10 mm Length 20 mm .*Angle to Z 0° RMS deviation/,
  );
  await click(at(8.9, 19));
  expect(await textOf('Dimensions')).toMatch(/^Diameter 15.8 to 19.8 mm Included angle 90°/);
  expect(await app.drawn()).toContain('picked');
  await app.press('Escape');
  expect(await app.drawn()).not.toContain('picked');

  await click(at(10, 9));
  await app.page.keyboard.down('Shift');
  await click(at(9.95, 15));
  await app.page.keyboard.up('Shift');
  expect(await kind.inputValue()).toBe('mixed');
  await app.press('M');
  expect(await app.read((k) => k.document().objects[1].result.faces.length)).toBe(7);
  await app.press('Mod+Z');
  expect(await textOf('Kinds of face')).toBe(found);

  await click(at(15, 6));
  await kind.selectOption('spline');
  await app.settle();
  expect([await kind.inputValue(), await legend()]).toEqual(['spline', expect.arrayContaining(['Spline'])]);
  const forced = await textOf('Kinds of face');
  expect(forced).toMatch(/^2 planes .* 1 spline/);

  // The brush is wider than the flange, and stops at its edges.
  await app.page.locator('canvas').focus();
  await app.press('5', 'P', ']');
  const ring = Array.from({ length: 9 }, (_, k) => [
    15 * Math.cos((k * Math.PI) / 4),
    15 * Math.sin((k * Math.PI) / 4),
    6,
  ]);
  await app.type('Brush size value', 90);
  await app.drag(await Promise.all(ring.map((point) => app.locate(point))));
  await app.page.getByText('96 triangles.').waitFor();
  await app.press('Enter');
  expect([await kind.inputValue(), await textOf('Kinds of face')]).toEqual(['plane', found]);
  await app.press('Mod+Z');
  expect(await textOf('Kinds of face')).toBe(forced);

  const saved = await app.save();
  const { options, result } = readAny(saved).document.objects[1];
  expect(options.edits).toMatchObject([{ take: 'faces', kind: 'spline' }]);
  valid(result.body);
  await app.press('Mod+N');
  await app.open(saved);
  await app.type('Tolerance', 0.2);
  expect(await textOf('Kinds of face')).toBe(forced);
  await app.page.getByRole('button', { name: 'Reset face edits' }).click();
  await app.settle();
  expect(await textOf('Kinds of face')).toBe(found);
  expect(parseStep((await app.export('step')).bytes.toString())('MANIFOLD_SOLID_BREP')).toHaveLength(1);
}, 300_000);
