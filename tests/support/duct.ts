// A generated scan of a duct, and the steps of docs/walks/duct.md.
import { writeAny } from '../../shared/formats/table';
import { gridScan, noisy } from './scans';

/** An offset duct, 160 mm tall, from a rounded oblong to a circle. */
function duct(u, v) {
  const blend = v * v * (3 - 2 * v);
  const [cos, sin] = [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u)];
  const oblong = ((cos / 45) ** 4 + (sin / 24) ** 4) ** -0.25;
  const radius = oblong + blend * (26 - oblong);
  return [40 * blend + radius * cos, radius * sin, 161 * v - 0.5];
}

export function ductFile() {
  const mesh = noisy(gridScan(72, 36, duct), 0.02);
  const { files } = writeAny('duct.stl', { units: 'mm', parts: [{ name: 'duct', mesh }] });
  return { name: 'duct.stl', bytes: Buffer.concat(files[0].chunks) };
}

export const DUCT = {
  async cut(app, file = ductFile(), every = 20) {
    await app.open(file);
    await app.workspace('Model');
    // The fit that the scan got on opening is not needed here.
    await app.button(file.name.replace('.stl', ''));
    await app.press('Delete');
    await app.run('Stack of sections');
    await app.type('Every', every);
    await app.press('F');
  },
  async loft(app) {
    await app.page.getByRole('button', { name: /^Make \d+ curves/ }).click();
    await app.press('Shift+L');
  },
  /** Pulls the point of a section that lies farthest along x further out, in the top view. */
  async edit(app, name = 'Section (z = 80)', by = 9) {
    await app.button(name);
    const { points } = (await app.objects()).find((object) => object.name === name).shape;
    const [x, y, z] = points.reduce((a, b) => (b[0] > a[0] ? b : a));
    await app.pull([x, y, z], [x + by, y, z], 'z');
  },
  async compare(app) {
    await app.button('loft');
    await app.run('Compare with');
    await app.settle();
  },
};
