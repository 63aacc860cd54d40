import { examplePath } from '../../support/driver';

export const pictures = {
  async 'model-vase'(app) {
    await app.workspace('Model');
    const clicks = [
      [0, 0],
      [14, 0],
      [26, 0],
      [34, 0],
      [54, 48],
      [14, 92],
      [14, 118],
      [30, 138],
    ];
    for (const [x, z] of clicks) await app.drag([await app.locate([x, 0, z], 'y')]);
    await app.press('R');
  },

  async 'model-knot'(app) {
    await app.open(examplePath('star-knot.knot'));
    await app.page.getByRole('button', { name: 'star knot', exact: true }).click();
    const point = await app.read((k) => k.document().objects[1].shape.points[5]);
    await app.drag([await app.locate(point, 'z')]);
  },
};
