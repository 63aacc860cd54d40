import { examplePath } from '../../support/driver';

const viewport = async (app) => ({ clip: await app.page.locator('.stage').boundingBox() });

/** A place in the viewport, by its shares of the width and the height. */
async function spots(app, ...shares) {
  const { x, y, width, height } = (await viewport(app)).clip;
  return shares.map(([across, down]) => ({ x: x + across * width, y: y + down * height }));
}

const openMolar = (app) => app.open(examplePath('molar.stl'));

export const pictures = {
  fit: openMolar,

  async network(app) {
    await app.open(examplePath('vertebra.stl'));
    await app.run('Plain shading');
    await app.press('X');
    await app.page.getByRole('button', { name: 'Find a command' }).blur();
  },

  async machined(app) {
    await app.open(examplePath('bracket.stl'));
    await app.page.getByRole('group', { name: 'Holes' }).getByRole('button').first().click();
  },

  async region(app) {
    await openMolar(app);
    await app.press('L');
    const loop = Array.from({ length: 16 }, (_, k) => (k * Math.PI) / 8);
    await app.drag(
      await spots(app, ...loop.map((a) => [0.35 + 0.15 * Math.cos(a), 0.58 + 0.17 * Math.sin(a)])),
    );
    await app.press('Enter', 'N', 'B');
    await app.drag(
      await spots(app, [0.58, 0.47], [0.74, 0.5], [0.76, 0.57], [0.58, 0.55], [0.58, 0.63], [0.72, 0.65]),
    );
  },

  async 'inspect-probe'(app) {
    await openMolar(app);
    await app.run('Mean curvature map');
    await app.press('I');
    await app.drag(await spots(app, [0.36, 0.56]));
  },

  async 'inspect-section'(app) {
    await openMolar(app);
    await app.press('Shift+I');
  },

  'inspect-gaussian': (app) => shaded(app, 'Gaussian curvature map', 'Isoparametric lines'),
  'inspect-k1': (app) => shaded(app, 'Greatest curvature map'),
  'inspect-k2': (app) => shaded(app, 'Least curvature map'),
  'inspect-zebra': (app) => shaded(app, 'Zebra stripes'),
};

async function shaded(app, ...commands) {
  await app.page.setViewportSize({ width: 1040, height: 600 });
  await app.open(examplePath('vase.knot'));
  for (const title of ['One viewport', ...commands, 'Fit to view']) await app.run(title);
  await app.press('C');
  return viewport(app);
}
