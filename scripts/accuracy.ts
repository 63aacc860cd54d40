// Prints the manual's accuracy tables, for a folder of scans that one surface covers, or for shapes of any kind:
//   npm run accuracy -- FOLDER [NAME...]
//   npm run accuracy -- --networks FILE...
//   npm run accuracy -- --parts FILE...
// If the folder has a reference.tsv (columns file, reference32_rms and net_for_0.1%), only the scans in it are
// fitted, and the figures are compared with it. Lengths are in percent of the diagonal.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openPath } from '../electron/files/read';
import { boundsOf, diagonalOf } from '../shared/core/bounds';
import { toFailure } from '../shared/core/errors';
import { sum } from '../shared/core/statistics';
import { listPoints } from '../shared/core/vector';
import { formatCount } from '../shared/core/words';
import { fitScan } from '../shared/fit/fit';
import type { FitOptions } from '../shared/fit/options';
import { scanOf } from '../shared/formats/contents';
import { buildBvh } from '../shared/mesh/bvh';
import { meshArea, triangleCount, type Mesh } from '../shared/mesh/mesh';
import { nearestFinder } from '../shared/mesh/nearest';
import { distinctNetSize } from '../shared/spline/surface';
import { tessellateFaces } from '../shared/tessellate/body';
import { partRows } from './part-accuracy';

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
    control: sum(nets.map(([u, v]) => u * v)),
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
const geometricMean = (values: number[]): number => Math.exp(sum(values.map(Math.log)) / values.length);

function printSurfaces(folder: string, names: string[]): void {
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
}

/** Fits each file with no options, whatever shape that gives. */
function printNetworks(paths: string[]): void {
  const headings = [
    'Scan',
    'Triangles',
    'Shape',
    'Faces',
    'Control points',
    'p99',
    'Maximum',
    'Bulge',
    'Area',
    'Sound',
  ];
  printRow(...headings);
  printRow(...headings.map(() => '---'));
  const counts: number[] = [];
  for (const path of paths) {
    try {
      const scan = scanOf(openPath(path));
      const { faces, deviation, bulge, bodies, sound } = fitScan(scan);
      const percent = 100 / diagonalOf(boundsOf(scan.positions));
      const control = sum(faces.map(({ surface }) => distinctNetSize(surface).reduce((u, v) => u * v)));
      if (faces[0].shape === 'network') counts.push(faces.length);
      printRow(
        basename(path),
        formatCount(triangleCount(scan)),
        faces[0].shape,
        formatCount(faces.length),
        formatCount(control),
        fixed(percent * deviation.summary.p99, 3),
        fixed(percent * deviation.summary.max, 2),
        fixed(percent * bulge.max, 2),
        fixed(sum(bodies.map(({ area }) => area)) / meshArea(scan), 3),
        sound ? 'yes' : 'no',
      );
    } catch (error) {
      printRow(basename(path), toFailure(error).message);
    }
  }
  if (counts.length > 0)
    printRow('Geometric mean', '', 'network', fixed(geometricMean(counts), 0), ...headings.slice(4).fill(''));
}

const [first, ...rest] = process.argv.slice(2);
if (first === '--networks' && rest.length > 0) printNetworks(rest);
else if (first === '--parts' && rest.length > 0) for (const row of partRows(rest)) printRow(...row);
else if (first && !first.startsWith('--')) printSurfaces(first, rest);
else {
  console.error(
    'Usage: npm run accuracy -- FOLDER [NAME...], or npm run accuracy -- --networks|--parts FILE...',
  );
  process.exit(2);
}
