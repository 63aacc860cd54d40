// The moves of someone who stands a scan upright, crops it and measures it, for tests and for the manual's pictures.
import { boundsOf } from '../../shared/core/bounds';

export function withScanTools(app) {
  const { page } = app;
  const panel = page.getByRole('complementary', { name: 'Properties' });
  const tools = {
    /** Presses a button of the right panel. */
    async push(name) {
      await panel.getByRole('button', { name, exact: true }).last().click();
      await app.settle();
    },
    /** Picks one of a few choices there. */
    async option(name) {
      await panel.locator('.segmented').getByText(name, { exact: true }).click();
      await app.settle();
    },
    /** Clicks points of the model. */
    async pick(...points) {
      for (const point of points) await app.drag([await app.locate(point)]);
    },
    /** The box around a scan, by its place among the objects. */
    scanBounds: async (index = 0) =>
      boundsOf(await app.read((k, i) => [...k.document().objects[i].mesh.positions], index)),
    /** Centres everything, with its longest side along z, and looks at it from the front. */
    async standUpright() {
      await app.press('Shift+M');
      await tools.push('Align automatically');
      await app.press('Escape', '1');
    },
    /** Draws a line through these points of the model, and leaves the smaller side marked. */
    async markAlong(points) {
      await app.press('Shift+K');
      await tools.option('Line');
      await app.drag(await Promise.all(points.map((point) => app.locate(point))));
    },
    /** Takes away the smaller side of that line, and puts the tool down. The fit is made again. */
    async cropAlong(points) {
      await tools.markAlong(points);
      await app.press('Enter', 'Escape');
    },
    /** Selects a scan, and gives the numbers of its panel: `{ Volume, Area, Triangles, … }`. */
    async scanFigures(name) {
      await page.locator('.objects').getByRole('button', { name, exact: true }).click();
      await app.settle();
      const rows = await page
        .getByRole('region', { name: 'Scan', exact: true })
        .locator('dl > div')
        .allInnerTexts();
      return Object.fromEntries(
        rows
          .map((row) => row.split('\n'))
          .map(([label, value]) => [label, parseFloat(value.replaceAll(',', ''))]),
      );
    },
    /** The text of each label in the viewport that belongs to a measurement. */
    async labels() {
      await app.settle();
      return app.read((k) =>
        k.shown().flatMap(({ id, text }) => (id.startsWith('measurement') && text ? [text] : [])),
      );
    },
  };
  return Object.assign(app, tools);
}

/** A socket's trim line as seen from the front, for a limb that is centred and upright: `top` at the sides, `dip` lower between. */
export const trimLine = (halfWidth, top, dip) =>
  Array.from({ length: 13 }, (_, k) => [
    halfWidth * (k / 6 - 1),
    0,
    top - dip * Math.sin((Math.PI * k) / 12) ** 2,
  ]);
