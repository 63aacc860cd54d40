// Prints the manual's accuracy table for a folder of scans:
//   npm run accuracy -- FOLDER [NAME...]
// If the folder has a reference.tsv (columns file, reference32_rms and net_for_0.1%), only the scans in it are
// fitted, and the figures are compared with it. Lengths are in percent of the diagonal.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openPath } from '../electron/files/read';
import { boundsOf, diagonalOf } from '../shared/core/bounds';
import { toFailure } from '../shared/core/errors';
import { listPoints } from '../shared/core/vector';
import { fitScan } from '../shared/fit/fit';
import type { FitOptions } from '../shared/fit/options';
import { scanOf } from '../shared/formats/contents';
import { buildBvh } from '../shared/mesh/bvh';
import { meshArea, type Mesh } from '../shared/mesh/mesh';
import { nearestFinder } from '../shared/mesh/nearest';
import { distinctNetSize } from '../shared/spline/surface';
import { tessellateFaces } from '../shared/tessellate/body';

interface Figures {
  shape: string;
  net: string;
  control: number;
  rms: number;
  p99: number;
  /** The farthest that the trimmed surface gets from the scan. */
  bulge: number;
  /** Its area over the scan's. */
  area: number;
}

function measure(scan: Mesh, options: Partial<FitOptions>): Figures {
  const { faces, deviation } = fitScan(scan, options);
  const percent = 100 / diagonalOf(boundsOf(scan.positions));
  const mesh = tessellateFaces(faces);
  const nearest = nearestFinder(buildBvh(scan), scan);
  const nets = faces.map(({ surface }) => distinctNetSize(surface));
  return {
    shape: faces[0].shape,
    net: nets.length === 1 ? nets[0].join(' × ') : `${nets.length} nets`,
    control: nets.reduce((sum, [u, v]) => sum + u * v, 0),
    rms: percent * deviation.summary.rms,
    p99: percent * deviation.summary.p99,
    bulge:
      percent *
      listPoints(mesh.positions).reduce((most, point) => Math.max(most, nearest(point).distance), 0),
    area: meshArea(mesh) / meshArea(scan),
  };
}

function listScans(folder: string): Record<string, string>[] {
  const path = join(folder, 'reference.tsv');
  if (!existsSync(path)) return readdirSync(folder).map((file) => ({ file }));
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.trimEnd().split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((key, i) => [key, row[i]])));
}

const fixed = (value: number, digits: number): string =>
  Number.isFinite(value) ? value.toFixed(digits) : '';
const printRow = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

const [folder, ...names] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: npm run accuracy -- FOLDER [NAME...]');
  process.exit(2);
}

const HEADINGS = [
  'Scan',
  'Shape',
  'RMS at 32 × 32',
  'Over reference',
  'Net for 0.1%',
  'Over reference',
  'p99',
  'Bulge',
  'Area',
];
printRow(...HEADINGS);
printRow(...HEADINGS.map(() => '---'));
const ratios: [rms: number, control: number][] = [];
for (const { file, ...reference } of listScans(folder)) {
  if (names.length > 0 && !names.some((name) => file.includes(name))) continue;
  try {
    const scan = scanOf(openPath(join(folder, file)));
    const [square, grown] = [measure(scan, { control: [32, 32] }), measure(scan, {})];
    const rms = square.rms / Number(reference.reference32_rms);
    const control = grown.control / Number(reference['net_for_0.1%']) ** 2;
    ratios.push([rms, control]);
    const area = Math.abs(square.area - 1) > Math.abs(grown.area - 1) ? square.area : grown.area;
    const worst = [fixed(Math.max(square.bulge, grown.bulge), 2), fixed(area, 3)];
    printRow(
      file,
      grown.shape,
      fixed(square.rms, 4),
      fixed(rms, 2),
      grown.net,
      fixed(control, 2),
      fixed(grown.p99, 3),
      ...worst,
    );
  } catch (error) {
    printRow(file, toFailure(error).message);
  }
}
const [rms, control] = [0, 1].map((k) => fixed(geometricMean(ratios.map((each) => each[k])), 2));
if (rms) printRow('Geometric mean', '', '', rms, '', control, '', '', '');
