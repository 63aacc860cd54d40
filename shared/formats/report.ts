// The report of a fit or a comparison: one HTML file that needs nothing else.
import { boundsOf, diagonalOf } from '../core/bounds';
import { withUnit } from '../core/sentences';
import { rowsOfTransform } from '../core/transform';
import type { Units } from '../core/units';
import { formatCount, formatLength, formatNumber, plural } from '../core/words';
import type { ScanObject } from '../document/document';
import type { Comparison } from '../fit/compare/compare';
import { describeDiameter, describeKind, inventoryOf, type Inventory } from '../fit/machined/inventory';
import { isOneSurface, type FitOptions } from '../fit/options';
import type { Fit } from '../fit/result';
import {
  describeBodies,
  describeSoundness,
  describeSurfaces,
  describeTolerance,
  faultPlace,
  faultTitle,
} from '../fit/verify/words';
import { triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import { distinctNetSize } from '../spline/surface';
import { fitCommand } from './fit-command';
import { histogramOf, histogramSvg } from './histogram';
import { escapeMarkup } from './text/names';

export interface Report {
  name: string;
  /** The file that holds `scan`: the points that were fitted, and no others. */
  file: string;
  /** What else the user must know of that file to repeat the fit. */
  aboutFile?: string;
  scan: Mesh;
  options: FitOptions;
  fit: Fit;
  units: Units;
  /** Half the width of the colour scale. */
  limit: number;
  /** A PNG, in base 64. */
  picture?: string;
}

type Row = readonly [name: string, value: string];

export function reportHtml(report: Report): string {
  const { name, file, aboutFile, options, fit, units, limit, picture } = report;
  const command = fitCommand(file, options, units);
  const inventory = inventoryOf(fit);
  const caveats = [
    aboutFile,
    options.edits?.length && 'It gives the faces as they were before they were edited.',
    fit.reshaped && 'It gives the surface as it was before its control points were moved.',
  ];
  return `${headOf(name, 'fit')}
<p>A B-spline fit by Knotwork. Deviation is the distance from each point of the scan to the surface, positive where the
scan lies in front of it. Bulge is the distance from the model back to the scan. Percentages are of the diagonal of the
scan's bounding box.</p>
<p class="verdict ${fit.sound ? 'sound' : 'unsound'}"><strong>${describeSoundness(fit)}.</strong> ${describeBodies(fit, units)}.</p>
${picture ? `<img alt="The fit, as the window showed it" src="data:image/png;base64,${picture}">` : ''}
<div class="columns">
<section><h2>Deviation</h2>${table(statisticsOf(report))}</section>
<section><h2>Histogram (${units})</h2>${histogramSvg(histogramOf(fit.deviation.distances, limit), limit)}</section>
<section><h2>Scan and surface</h2>${table(contentsOf(report))}</section>
<section><h2>Settings</h2>${table(settingsOf(report))}</section>
${inventory ? inventorySections(inventory, units) : ''}
</div>
${fit.sound ? '' : `<h2>Faults</h2>${table(faultsOf(report))}`}
${fit.warnings.length > 0 ? `<h2>Repairs and warnings</h2>${fit.warnings.map((warning) => paragraph(withUnit(warning, units))).join('')}` : ''}
<h2>To repeat the fit</h2>
<pre>${escapeMarkup(command)}</pre>
${caveats.map((caveat) => (caveat ? paragraph(caveat) : '')).join('')}
</html>
`;
}

export interface ComparisonReport extends Pick<Report, 'name' | 'units' | 'limit' | 'picture'> {
  scan: Pick<ScanObject, 'name' | 'mesh' | 'source' | 'placement'>;
  /** Its name. */
  reference: string;
  comparison: Comparison;
  within: number;
}

export function comparisonHtml(report: ComparisonReport): string {
  const { name, scan, reference, comparison, within, units, limit, picture } = report;
  const { tolerance, toleranceMet, deviation, warnings } = comparison;
  const size = diagonalOf(boundsOf(scan.mesh.positions));
  const measure = (length: number): string => formatLength(length, units, size);
  const contents: Row[] = [
    ['Scan', scan.source ?? scan.name],
    ...sizeRows(scan.mesh, units),
    ['Reference', reference],
  ];
  const matrix =
    scan.placement &&
    rowsOfTransform(scan.placement).map((row) => row.map((x) => formatNumber(x, 9).padStart(16)).join(''));
  return `${headOf(name, 'comparison')}
<p>A comparison by Knotwork. Deviation is the distance from each point of the scan to the reference, positive where the
scan lies in front of it. Bulge is the distance from the reference back to the scan. Percentages are of the diagonal of
the scan's bounding box.</p>
<p class="verdict ${toleranceMet ? 'sound' : 'unsound'}"><strong>Tolerance ${toleranceMet ? 'met' : 'not met'}.</strong> It asks for ${within}% of the points within ${measure(tolerance)}.</p>
${picture ? `<img alt="The comparison, as the window showed it" src="data:image/png;base64,${picture}">` : ''}
<div class="columns">
<section><h2>Deviation</h2>${table(deviationRows(comparison, measure))}</section>
<section><h2>Histogram (${units})</h2>${histogramSvg(histogramOf(deviation.distances, limit), limit)}</section>
<section><h2>What was compared</h2>${table(contents)}</section>
</div>
${warnings.length > 0 ? `<h2>Warnings</h2>${warnings.map(paragraph).join('')}` : ''}
${matrix ? `<h2>How the scan was moved from its file</h2><pre>${matrix.join('\n')}</pre>` : ''}
</html>
`;
}

function headOf(name: string, kind: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${escapeMarkup(name)}: ${kind} report</title>
<style>${STYLE}</style>
<h1>${escapeMarkup(name)}</h1>`;
}

const paragraph = (text: string): string => `<p>${escapeMarkup(text)}</p>`;

function table(rows: Row[]): string {
  const lines = rows.map(([name, value]) => `<tr><th>${escapeMarkup(name)}<td>${escapeMarkup(value)}`);
  return `<table>\n${lines.join('\n')}\n</table>`;
}

function deviationRows(
  { deviation, bulge }: Pick<Comparison, 'deviation' | 'bulge'>,
  measure: (length: number) => string,
): Row[] {
  const { rms, mean, p99, max } = deviation.summary;
  return [
    ['RMS', measure(rms)],
    ['Mean', measure(mean)],
    ['99th percentile', measure(p99)],
    ['Maximum', measure(max)],
    ['Bulge, 99th percentile', measure(bulge.p99)],
    ['Bulge, maximum', measure(bulge.max)],
  ];
}

function statisticsOf({ scan, fit, units }: Report): Row[] {
  const size = diagonalOf(boundsOf(scan.positions));
  const measure = (length: number): string => formatLength(length, units, size);
  const rows = deviationRows(fit, measure);
  if (fit.tolerance !== null) {
    rows.push([`Tolerance, ${describeTolerance(fit)}`, measure(fit.tolerance)]);
  }
  if (fit.outliers.length > 0) rows.push(['Outliers, counted above', formatCount(fit.outliers.length)]);
  return rows;
}

function faultsOf({ fit, units }: Report): Row[] {
  return fit.faults.map((fault, i) => [
    `${i + 1}. ${faultTitle(fault)}${fault.distance ? `, ${formatNumber(fault.distance)} ${units}` : ''}`,
    faultPlace(fault),
  ]);
}

function sizeRows(scan: Mesh, units: Units): Row[] {
  return [
    ['Size', `${plural(vertexCount(scan), 'point')}, ${plural(triangleCount(scan), 'triangle')}`],
    ['Diagonal', `${formatNumber(diagonalOf(boundsOf(scan.positions)), 4)} ${units}`],
  ];
}

function contentsOf({ file, scan, fit, units }: Report): Row[] {
  const surfaces: Row[] = fit.faces.every(({ shape }) => isOneSurface(shape))
    ? fit.faces.map(({ shape, surface }, i) => [
        fit.faces.length > 1 ? `Surface ${i + 1}` : 'Surface',
        `${shape}, ${distinctNetSize(surface).join(' × ')} control points`,
      ])
    : [['Model', describeSurfaces(fit.faces)]];
  return [['File', file], ...sizeRows(scan, units), ...surfaces];
}

function inventorySections({ kinds, holes }: Inventory, units: Units): string {
  const sizes = holes.map((size): Row => [describeDiameter(size, units), formatCount(size.count)]);
  const section = (title: string, rows: Row[]): string =>
    rows.length > 0 ? `<section><h2>${title}</h2>${table(rows)}</section>` : '';
  return section('Faces, by share of the area', kinds.map(describeKind)) + section('Holes', sizes);
}

function settingsOf({ options, units }: Report): Row[] {
  const { shape, direction, control, tolerance, within, rounds } = options;
  const goal = `${within}% within ${tolerance.value}${tolerance.percent ? '%' : ` ${units}`}`;
  return [
    ['Shape', shape === 'plane' && direction ? `plane, along ${direction.join(', ')}` : shape],
    ['Net', control ? control.join(' × ') : `grown to ${goal}`],
    ['Degree', options.degree.join(' × ')],
    ['Knots', options.knots],
    ['Smoothing', `${options.smoothing}`],
    ['Rounds', rounds === null ? 'while they help' : `${rounds}`],
    ['Outliers', options.robust ? 'discounted' : 'fitted'],
    ['Holes', options.holes],
    ['Trimmed', options.trim ? 'yes' : 'no'],
  ];
}

const STYLE = `
body { max-width: 56rem; margin: 2rem auto; padding: 0 1.5rem; color: #23272f; font: 14px/1.5 system-ui, sans-serif; }
h1 { margin: 0; overflow-wrap: anywhere; }
h2 { margin: 1.5rem 0 0.5rem; font-size: 1rem; }
img { display: block; max-width: 100%; max-height: 34rem; margin: auto; border-radius: 8px; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr)); gap: 0 3rem; }
.verdict { padding: 0.5rem 0.75rem; border-radius: 6px; background: #e4f3ea; }
.unsound { background: #fbe7e5; }
section { break-inside: avoid; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
tr { border-top: 1px solid #dfe2e7; }
th { padding: 3px 1rem 3px 0; color: #5c6472; font-weight: 400; text-align: left; }
td { overflow-wrap: anywhere; text-align: right; }
pre { padding: 0.75rem; border-radius: 6px; background: #eff1f4; white-space: pre-wrap; overflow-wrap: anywhere; }
`;
