// The steps of docs/walks/socket.md, for its test and its pictures. `limb` says where things are once it stands upright.
import { trimLine, withScanTools } from './scan-tools';
import { limbScan } from './shapes';
import { moved } from './scans';
import { stlFile } from './uploads';

/** The generated limb, tilted and off centre, as it might leave a scanner. */
const LIMB = {
  file: () =>
    stlFile(
      'limb.stl',
      moved(limbScan(), ([x, y, z]) => [0.8 * x + 0.6 * z + 300, y - 40, 0.8 * z - 0.6 * x + 25]),
    ),
  trim: trimLine(80, 90, 35),
  bone: [8, -40, 0],
};

export const SOCKET = {
  async upright(app, limb = LIMB) {
    await withScanTools(app).open(limb.file());
    await app.standUpright();
  },
  mark: (app, limb = LIMB) => app.markAlong(limb.trim),
  async girths(app) {
    await app.press('Enter', 'Escape');
    await app.run('Stack of sections, with girths');
    await app.type('Every', 20);
  },
  async relief(app, limb = LIMB) {
    await app.press('Escape', 'U');
    await app.type('Amount', 3);
    await app.type('Radius', 20);
    await app.pick(limb.bone);
  },
  async thicken(app) {
    await app.press('Shift+T');
    await app.type('Thickness', 4);
  },
};
