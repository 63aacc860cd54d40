import { boundsOf } from '../core/bounds';
import { toHex } from '../core/color-maps';
import { KnotworkError, type Warn } from '../core/errors';
import type { Units } from '../core/units';
import { dot, listPoints, type Vec3 } from '../core/vector';
import type { Part } from '../document/part';
import { bezierControls } from '../spline/bezier';
import { polylineOf } from '../tessellate/part';
import type { Export, Format, OutputFile } from './format';
import { sheetOf, type DrawingSheet } from './svg/sheet';
import { escapeMarkup } from './text/names';
import { TextWriter } from './text/writer';
import { writable } from './writable';

export const svg: Format = { id: 'svg', label: 'SVG drawing', extensions: ['svg'], write };

/** SVG has no metres. */
const PAGE_UNITS: Record<Units, [string, number]> = {
  mm: ['mm', 1],
  cm: ['cm', 1],
  m: ['cm', 100],
  in: ['in', 1],
};

/** Flat curves at their true size. The paths keep the model's coordinates, and their group turns y upward. */
function write(name: string, { parts, units, chord }: Export, warn: Warn): OutputFile[] {
  const curves = writable(parts, 'curves', warn, (part) => {
    const polyline = polylineOf(part, chord);
    return polyline && { ...part, polyline };
  });
  const points = Float64Array.from(curves.flatMap(({ polyline }) => [...polyline]));
  const common = sheetOf(points);
  // Curves in parallel planes lie in one, once each is moved to start at the origin.
  const gathered = curves.flatMap(({ polyline }) => Array.from(polyline, (x, i) => x - polyline[i % 3]));
  const sheet = common ?? sheetOf(Float64Array.from(gathered));
  if (!sheet) {
    throw new KnotworkError(
      'geometry',
      'SVG holds only curves that lie in one plane, or in parallel ones. Choose DXF, OBJ or the spline file.',
    );
  }
  if (!common) warn('The curves lie in parallel planes, and were drawn over one another.');
  if (sheet.tilted) warn('The curves lie in a tilted plane, and were drawn as seen square on.');

  const { min, max } = boundsOf(listPoints(points).flatMap((point) => [...onSheet(point, sheet), 0]));
  const size = Math.max(max[0] - min[0], max[1] - min[1]) || 1;
  const margin = size / 50;
  const box = [min[0] - margin, -max[1] - margin, max[0] - min[0] + 2 * margin, max[1] - min[1] + 2 * margin];
  const [unit, factor] = PAGE_UNITS[units];
  const out = new TextWriter()
    .text(
      `<svg xmlns="http://www.w3.org/2000/svg" width="${box[2] * factor}${unit}" height="${box[3] * factor}${unit}"`,
    )
    .line(` viewBox="${box.join(' ')}">`)
    .line(`<g transform="scale(1 -1)" fill="none" stroke-width="${size / 400}" stroke-linejoin="round">`);
  for (const part of curves) {
    out.text(`<path stroke="${toHex(part.color ?? [0, 0, 0])}" d="`);
    writePath(out, part, sheet);
    out.line(`"><title>${escapeMarkup(part.name)}</title></path>`);
  }
  return [{ name, chunks: out.line('</g>').line('</svg>').finish() }];
}

const onSheet = (point: Vec3, { right, up }: DrawingSheet): number[] => [dot(point, right), dot(point, up)];

/** Exact where SVG can be, which is up to polynomial cubics; otherwise the polyline. */
function writePath(
  out: TextWriter,
  { curve, polyline }: Part & { polyline: Float64Array },
  sheet: DrawingSheet,
): void {
  const exact = curve && !curve.weights && curve.degree > 1 && curve.degree <= 3;
  const [start, ...rest] = exact ? bezierControls(curve) : listPoints(polyline);
  out.text('M').numbers(onSheet(start, sheet), ' ');
  rest.forEach((point, i) => {
    out.text(!exact ? '\nL' : i % 3 === 0 ? '\nC' : ' ').numbers(onSheet(point, sheet), ' ');
  });
  if (curve?.closed) out.text('Z');
}
