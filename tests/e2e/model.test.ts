import { describe, expect, test } from 'vitest';
import { readAny } from '../../shared/formats/table';
import { useBrowser } from '../support/browser';
import { expectClose } from '../support/close';
import { SCENE, WEDGE } from '../support/course';
import { withDrawing } from '../support/drawing';
import { survey } from '../support/solids';

const open = useBrowser();

async function openModel() {
  const app = await open();
  await app.workspace('Model');
  return Object.assign(withDrawing(app), {
    printed: async () => survey(readAny(await app.export('stl')).mesh),
  });
}

/** Within a pixel or two of the first view. */
const expectNear = (points, expected) =>
  expectClose(
    [...points].flat().map((value, i) => value - expected.flat()[i]),
    expected.flat().map(() => 0),
    0.8,
  );

describe('modelling with the mouse', () => {
  test('a profile is drawn, revolved, dragged, undone, saved, reopened and exported as a printable vase', async () => {
    const app = await openModel();
    await app.click([1, 1], [35, 1], [50, 50], [15, 100], [30, 130]);
    await app.button('Revolve');
    const drawn = await app.objects();
    expect(drawn[0].shape.points[0]).toEqual([0, 0, 0]);
    expectNear(drawn[0].shape.points.slice(1), [
      [35, 0, 0],
      [50, 0, 50],
      [15, 0, 100],
      [30, 0, 130],
    ]);
    expect(await app.panel()).toContain('Watertight');

    const width = () =>
      app.read((k) =>
        Math.max(
          ...k
            .scene()
            .drawables.find(({ id }) => id === 'surface 2')
            .mesh.positions.filter((_, i) => i % 3 === 0),
        ),
      );
    const before = await width();
    const [from, to] = [await app.at([50, 50]), await app.at([70, 50])];
    await app.page.mouse.move(from.x, from.y);
    await app.page.mouse.down();
    await app.page.mouse.move(to.x, to.y, { steps: 4 });
    expect(await width()).toBeGreaterThan(before + 5);
    await app.page.mouse.up();
    await app.press('Mod+Z');
    expect(await app.objects()).toEqual(drawn);

    const saved = await app.save();
    await app.run('New');
    await app.open(saved);
    expect(await app.objects()).toEqual(drawn);
    const vase = await app.printed();
    expect(vase).toMatchObject({ open: 0, miswound: 0, euler: 2 });
    expect(vase.volume).toBeGreaterThan(0);
    // It stands on the bed of a slicer.
    expect(drawn[1].axis.direction).toEqual([0, 0, 1]);
  });

  test('a star is swept along a closed path, which is bent with the gizmo, undone, saved, reopened and exported', async () => {
    const app = await openModel();
    await app.press('T');
    await app.click([-30, 40], [20, 15], [60, 60], [40, 120], [-20, 110], [-30, 40]);
    expect(await app.shape()).toMatchObject({ type: 'through', closed: true });
    await app.button('Add a star');
    await app.button('Sweep');
    const flat = await app.objects();
    expect(flat[2]).toMatchObject({ kind: 'sweep', path: 1, profile: 2 });

    const point = flat[0].shape.points[2];
    await app.click(point);
    const tip = await app.read((k) => [
      ...k.scene().drawables.find(({ id }) => id === 'gizmo y tip').positions,
    ]);
    await app.drag([await app.at(tip, 'free'), await app.at([tip[0], tip[1] + 30, tip[2]], 'free')]);
    const bent = await app.objects();
    expectNear([bent[0].shape.points[2]], [[point[0], 30, point[2]]]);
    await app.press('Mod+Z');
    expect(await app.objects()).toEqual(flat);
    await app.press('Mod+Shift+Z');

    const seam = app.page.getByRole('switch', { name: 'Close the seam' });
    await seam.click();
    expect(await app.panel()).toMatch(/Open, with 2 rims[^]*miss by (?!0\.00)\d+\.\d\d°/);
    await seam.click();

    const saved = await app.save();
    await app.run('New');
    await app.open(saved);
    expect(await app.objects()).toEqual(bent);
    expect(await app.printed()).toMatchObject({ open: 0, miswound: 0, euler: 0 });
  });

  test('points are picked, typed, inserted and deleted; pens and circles are dragged out', async () => {
    const app = await openModel();
    await app.click([10, 20], [50, 20], [50, 100], [10, 100]);
    await app.press('Enter');
    const middle = await app.at([40, 60]);
    await app.page.mouse.dblclick(middle.x, middle.y);
    expect((await app.shape()).points).toHaveLength(5);
    await app.type('Position y', 7);
    expect((await app.shape()).points.map(([, y]) => y)).toEqual([0, 0, 7, 0, 0]);

    await app.pull([-20, 130], [70, 85]);
    await app.press('Delete');
    expect((await app.shape()).points.map(([, , z]) => z < 85)).toEqual([true, true, true]);

    await app.press('P');
    await app.pull([-30, 30], [-30, 50]);
    await app.click([-15, 80]);
    await app.press('Escape', 'O');
    expectNear([(await app.shape(1)).handles[0].after], [[0, 0, 20]]);
    await app.run('Snap to the grid');
    await app.pull([31, 129], [49, 131]);
    expect(await app.shape(2)).toMatchObject({ type: 'circle', centre: [30, 0, 130], radius: 20 });

    for (const overlay of ['T, N and B', 'Curvature comb', 'Surface normals', 'Wireframe'])
      await app.run(overlay);
    await app.button('Revolve');
    expect(await app.drawn()).toEqual(
      expect.arrayContaining(['frames T 3', 'comb 3', 'normals 4', 'surface 4 edges']),
    );
  });

  test("a scene opens with its picked mesh, and its camera's picture has the file's size", async () => {
    const app = await openModel();
    await app.open({ name: 'still.txt', bytes: SCENE }, { name: 'wedge.obj', bytes: WEDGE });
    expect((await app.objects()).map(({ name }) => name)).toContain('wedge');
    expect(await app.read((k) => k.scene().lights.length)).toBe(2);
    const { bytes } = await app.saving(() => app.button('Save its picture…'));
    expect([bytes.toString('latin1', 1, 4), bytes.readUInt32BE(16), bytes.readUInt32BE(20)]).toEqual([
      'PNG',
      240,
      160,
    ]);
  });

  test('a point list becomes a curve, and a curve alone becomes a tube', async () => {
    const app = await openModel();
    await app.openPoints(
      { name: 'loop.csv', bytes: 'x,y,z\n0,0,0\n9,0,2\n9,9,0\n0,9,2\n0,0,0\n' },
      'Curve through the points',
    );
    expect(await app.shape()).toMatchObject({ type: 'through', closed: true });
    await app.press('S');
    expect(await app.panel()).toContain('Watertight');
  });
});
