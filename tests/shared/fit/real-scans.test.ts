import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fitScan } from '../../../shared/fit/fit';
import { scanOf } from '../../../shared/formats/contents';
import { readAny } from '../../../shared/formats/table';
import { distinctNetSize } from '../../../shared/spline/surface';
import { dataFile, dataPath, hasData } from '../../support/data';
import { inspectFit, sizeOf } from '../../support/scans';

const open = (file) => scanOf(readAny(dataFile(`scans/${file}`)));
const references = hasData
  ? readFileSync(dataPath('scans/reference.tsv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split('\t'))
  : [['the reference scans']];

function expectSound(scan, fit) {
  const seen = inspectFit(scan, fit);
  expect(seen.bulge).toBeLessThan(0.02);
  expect(Math.abs(seen.area - 1)).toBeLessThan(0.05);
  return seen;
}

const manual = readFileSync(new URL('../../../docs/figures.md', import.meta.url), 'utf8').split('\n');
/** The decimal figures in a row of the manual's table. */
const figuresOf = (row) =>
  manual
    .find((line) => line.startsWith(`| ${row}`))
    .match(/\d\.\d+/g)
    .map(Number);
/** The geometric means: RMS and control points, over those of the reference recipe. */
const claimed = figuresOf('Geometric mean');

/** Each scan is fitted once for all the tests that look at it. */
const fitted = new Map();
function fitsOf(file) {
  if (!fitted.has(file)) {
    const scan = open(file);
    fitted.set(file, { scan, fixed: fitScan(scan, { control: [32, 32] }), grown: fitScan(scan) });
  }
  return fitted.get(file);
}

describe.skipIf(!hasData)('public scans', () => {
  it.each(references)('fits %s as well as the reference recipe', (file, shape, _xy, _plane, rms, side) => {
    const { scan, fixed, grown } = fitsOf(file);
    expect(fixed.faces.map((face) => face.shape)).toEqual([shape]);
    expect((100 * fixed.deviation.summary.rms) / sizeOf(scan)).toBeLessThan(1.3 * rms);
    expect((100 * fixed.deviation.summary.rms) / sizeOf(scan)).toBeLessThan(1.05 * figuresOf(file)[0]);
    expectSound(scan, fixed);

    const [inU, inV] = distinctNetSize(grown.faces[0].surface);
    expect(grown.toleranceMet).toBe(true);
    // The triangles of this face pass through each other, and so does its surface.
    expect(grown.faults.filter(({ kind }) => kind !== 'crossing' || file !== 'face-bff.stl')).toEqual([]);
    expect(inU * inV).toBeLessThan(1.5 * side ** 2);
    const { rims, volume } = expectSound(scan, grown);
    if (shape !== 'patch') expect(rims).toBe(shape === 'tube' ? 2 : 0);
    if (shape === 'closed') expect(Math.abs(volume - 1)).toBeLessThan(0.01);
  });

  it('holds the means that the manual claims, within a tenth', () => {
    const ratios = references.map(([file, , , , rms, side]) => {
      const { scan, fixed, grown } = fitsOf(file);
      const [inU, inV] = distinctNetSize(grown.faces[0].surface);
      return [(100 * fixed.deviation.summary.rms) / sizeOf(scan) / rms, (inU * inV) / side ** 2];
    });
    expect(claimed).toHaveLength(2);
    claimed.forEach((claim, k) => {
      const mean = ratios.reduce((product, each) => product * each[k], 1) ** (1 / ratios.length);
      expect(Math.abs(mean / claim - 1)).toBeLessThan(0.1);
    });
  });

  it.each([
    ['footbones.stl', 26],
    ['spot.obj', 1],
    ['pipe-bend.stl', 1],
    ['wing-section.stl', 1],
    ['aorta-open-ends.stl', 1],
  ])('fits %s with no options', (file, surfaces) => {
    const scan = open(file);
    const fit = fitScan(scan);
    expect([fit.faces.length, fit.toleranceMet]).toEqual([surfaces, true]);
    expectSound(scan, fit);
  });

  it('refuses one surface over the handle of a vertebra', () => {
    expect(() => fitScan(open('vertebra.stl'), { shape: 'closed' })).toThrow(/handle/);
  });
});
