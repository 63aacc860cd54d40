// Real scans and course files, judged by Open CASCADE's own validity check. Skipped without the data or `occt-draw`.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { boundsOf, diagonalOf } from '../../../../shared/core/bounds';
import { fitScan, readParts, readScan, tessellateFaces } from '../../../../shared/library';
import { meshArea, meshVolume } from '../../../../shared/mesh/mesh';
import { checkCad, hasChecker } from '../../../support/check-cad';
import { scratchFolder } from '../../../support/cli';
import { expectClose } from '../../../support/close';
import { dataFile, dataPath } from '../../../support/data';
import { written } from './readers';

const at = scratchFolder();

const checked = (name, parts) => checkCad(at(name), written(name, parts).bytes);

describe.skipIf(!hasChecker)('Open CASCADE finds valid', () => {
  it.each([
    ['molar-crown-a', 0],
    ['car-side-neon', 0],
    ['limb-sleeve', 0],
    ['tooth-t6', 1],
  ])('the fit of %s', (name, solids) => {
    const { scan } = readScan(`${name}.stl`, dataFile(`scans/${name}.stl`).bytes);
    const { faces } = fitScan(scan);
    const [step, iges] = ['a.step', 'a.igs'].map((file) => checked(file, [{ name, faces }]));
    expect([step, iges]).toMatchObject([{ valid: true, solids, badReals: 0 }, { valid: true }]);
    expectClose([step.area / meshArea(tessellateFaces(faces)), iges.area / step.area], [1, 1], 0.002);
    expect(step.tolerance).toBeLessThan(1e-5 * diagonalOf(boundsOf(scan.positions)));
    if (solids) expectClose(step.volume / meshVolume(scan), 1, 0.01);
  });

  it('the fit of the femur, and meshes all of it (B1)', () => {
    const { scan } = readScan('femur.stl', dataFile('scans/femur.stl').bytes);
    writeFileSync(at('a.step'), written('a.step', [{ name: 'femur', faces: fitScan(scan).faces }]).bytes);
    const measured = JSON.parse(
      execFileSync(dataPath('../tools/measure-cad'), [dataPath('scans/femur.stl'), at('a.step')], {
        encoding: 'utf8',
      }),
    );
    expect(measured).toMatchObject({ valid: true, solids: 1, faces: 2, rims: 0, folds: 0 });
    expect(measured.p99).toBeLessThan(0.11);
    expectClose(measured.areaRatio, 1, 0.04);
  });

  it.each([['tor', Math.PI ** 2], ['wineglass'], ['weirder']])('the solid of %s.swp', (name, volume?) => {
    const step = checked('a.step', readParts(`${name}.swp`, dataFile(`swp/${name}.swp`).bytes).parts);
    expect(step).toMatchObject({ valid: true, solids: 1, badReals: 0 });
    if (volume) expectClose(step.volume, volume, 1e-5);
  });
});
