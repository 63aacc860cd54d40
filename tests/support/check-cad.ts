// Open CASCADE's own verdict on a STEP or IGES file. It needs `occt-draw`, and the tools that lie beside the data.
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dataPath, hasData } from './data';

export const hasChecker = hasData && !spawnSync('occt-draw', ['-b', '-c', 'exit']).error;

/** Writes the bytes to `path`, and gives `{ valid, faces, solids, area, volume, tolerance }`. */
export function checkCad(path, bytes) {
  writeFileSync(path, bytes);
  return JSON.parse(
    execFileSync(dataPath('../tools/check-cad'), [path], { encoding: 'utf8', timeout: 120_000 }),
  );
}
