import type { Pair } from '../core/vector';
import { plottedRange, tabulateBasis, validRange, type LabBasis } from '../interpolate/lab/basis';
import { linearAxis, lineColor, plotMarkup, type Plot, type PlotLine } from './svg/plot';
import { TextWriter } from './text/writer';

/** A plot of the functions and one of their derivatives, shaded where the functions do not sum to one. */
export function basisPlots(basis: LabBasis, valid: boolean): Pair<Plot> {
  const x = linearAxis(plottedRange(basis, valid), 10);
  const { parameters, values, slopes } = tabulateBasis(basis, valid);
  const [start, end] = validRange(basis) ?? [1, 1];
  // prettier-ignore
  const shaded: Pair[] = [[0, start], [end, 1]];
  const linesOf = (columns: Float64Array[]): PlotLine[] =>
    columns.map((column, i) => {
      const from = Math.max(0, values[i].findIndex((value) => value !== 0) - 1);
      const to = values[i].findLastIndex((value) => value !== 0) + 2;
      return { xs: parameters.subarray(from, to), ys: column.subarray(from, to), color: lineColor(i) };
    });
  const steepest = Math.max(...slopes.map((column) => Math.max(...column.map(Math.abs)))) || 1;
  return [
    {
      title: `Basis functions of degree ${basis.degree}`,
      x,
      y: linearAxis([0, 1], 2),
      lines: linesOf(values),
      shaded,
    },
    {
      title: 'First derivatives',
      x,
      y: linearAxis([-steepest, steepest], 5),
      lines: linesOf(slopes),
      shaded,
    },
  ];
}

export function basisSvg(basis: LabBasis, valid: boolean): Uint8Array[] {
  const out = new TextWriter()
    .line(
      '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 560" font-family="sans-serif" color="#23272f">',
    )
    .line('<rect width="800" height="560" fill="#fff"/>');
  basisPlots(basis, valid).forEach((plot, i) => {
    out.line(plotMarkup(plot, { left: 56, right: 776, top: 32 + 272 * i, bottom: 252 + 272 * i }));
  });
  return out.line('</svg>').finish();
}

/** A row for each parameter: t, then every function, then every derivative. */
export function basisCsv(basis: LabBasis, valid: boolean): Uint8Array[] {
  const { parameters, values, slopes } = tabulateBasis(basis, valid);
  const names = ['N', 'dN'].flatMap((prefix) => values.map((_, i) => `${prefix}${i}`));
  const columns = [parameters, ...values, ...slopes];
  const out = new TextWriter().line(['t', ...names].join(','));
  for (const k of parameters.keys())
    out
      .numbers(
        columns.map((column) => column[k]),
        ',',
      )
      .line();
  return out.finish();
}
