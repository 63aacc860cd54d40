import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { molarCrown } from '../../../scripts/examples/molar';
import { compareCrowns } from '../../support/comparing';
import { ROOT } from '../../support/root';
import { moved } from '../../support/scans';
import { limbScan } from '../../support/shapes';
import { withScanTools } from '../../support/scan-tools';
import { stlFile } from '../../support/uploads';

export const pictures = {
  async 'crown-apart'(app) {
    await compareCrowns(app, 20_000);
    await app.run('Fit to view');
  },

  async 'crown-compared'(app) {
    await compareCrowns(app, 20_000);
    await app.push('Register');
  },

  async sections(app) {
    await app.open(stlFile('limb.stl', limbScan()));
    await withScanTools(app).standUpright();
    await app.run('Plain shading');
    await app.press('ArrowUp', 'ArrowUp');
    await app.run('Stack of sections, with girths');
    await app.type('Every', 20);
  },

  async study(app) {
    const cwd = mkdtempSync(join(tmpdir(), 'knotwork-'));
    const names = ['crown-a', 'crown-b', 'crown-c'];
    names.forEach((name, k) => {
      const crown = moved(molarCrown(10_000, k + 1), ([x, y, z]) => [x + 13 * k, y + 5 * k, z]);
      writeFileSync(join(cwd, `${name}.stl`), stlFile(name, crown).bytes);
    });
    spawnSync(process.execPath, [join(ROOT, 'out/cli/knotwork.js'), 'fit', '.', '-o', '{name}.knot'], {
      cwd,
    });
    const files = names.map((name) => ({
      name: `${name}.knot`,
      bytes: readFileSync(join(cwd, `${name}.knot`)),
    }));
    rmSync(cwd, { recursive: true });
    await app.open(files[0]);
    for (const file of files.slice(1)) await app.import(file);
    await app.run('Fit to view');
  },
};
