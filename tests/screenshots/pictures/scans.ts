import { trimLine, withScanTools } from '../../support/scan-tools';
import { limbScan } from '../../support/shapes';
import { stlFile } from '../../support/uploads';

async function withLimb(given) {
  const app = withScanTools(given);
  await app.open(stlFile('limb.stl', limbScan(96, 88)));
  await app.standUpright();
  await app.run('Plain shading');
  return app;
}

export const pictures = {
  async 'scans-move'(given) {
    await (await withLimb(given)).press('0', 'Shift+M');
  },

  async 'scans-crop'(given) {
    await (await withLimb(given)).markAlong(trimLine(80, 90, 35));
  },

  async 'scans-measure'(given) {
    const app = await withLimb(given);
    await app.cropAlong(trimLine(80, 90, 35));
    await app.scanFigures('limb scan');
    await app.press('D');
    await app.option('Girth');
    await app.pick([30, -35, 20], [26, -30, -50]);
    await app.option('Distance');
    await app.pick([-10, -48, 54], [-8, -25, -108]);
    await app.press('Escape', '0');
  },
};
