// Line plots as SVG markup, for files and for the window. Text and rules take the colour of the text around them.
import { clamp, type Pair } from '../../core/vector';
import { formatNumber } from '../../core/words';
import { escapeMarkup } from '../text/names';

export interface PlotAxis {
  range: Pair;
  ticks: readonly number[];
  log?: boolean;
}

export interface PlotLine {
  xs: ArrayLike<number>;
  /** NaN leaves a gap. What lies beyond the range is drawn along its edge. */
  ys: ArrayLike<number>;
  color: string;
  dashes?: string;
}

export interface Plot {
  title: string;
  x: PlotAxis;
  y: PlotAxis;
  lines: readonly PlotLine[];
  /** Ranges of x to shade. */
  shaded?: readonly Pair[];
}

/** The pixels that the axes span. Labels stand up to 20 above and below, and 46 to the left. */
export interface Frame {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** After Okabe and Ito: told apart under the common colour blindnesses, on white and on black. */
const LINE_COLORS = ['#1a82c4', '#e69f00', '#009e73', '#cc79a7', '#d55e00', '#56b4e9', '#8c7ae6'];

export const lineColor = (index: number): string => LINE_COLORS[index % LINE_COLORS.length];

/** A function from a value to its pixel, held within the axis. */
export function scaleOf(
  { range: [low, high], log }: PlotAxis,
  from: number,
  to: number,
): (value: number) => number {
  const warp = log ? Math.log : Number;
  return (value) => {
    const share = (warp(clamp(value, low, high)) - warp(low)) / (warp(high) - warp(low));
    return Math.round(10 * (from + share * (to - from))) / 10;
  };
}

/** An axis with about `count` round ticks. */
export function linearAxis([low, high]: Pair, count: number): PlotAxis {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((factor) => factor * power >= rough * (1 - 1e-9)) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return { range: [low, high], ticks: Array.from({ length }, (_, k) => (first + k) * step) };
}

export function plotMarkup({ title, x, y, lines, shaded = [] }: Plot, frame: Frame): string {
  const { left, right, top, bottom } = frame;
  const [across, up] = [scaleOf(x, left, right), scaleOf(y, bottom, top)];
  const label = (at: Pair, anchor: string, text: string): string =>
    `<text x="${at[0]}" y="${at[1]}" text-anchor="${anchor}">${escapeMarkup(text)}</text>`;
  const rules = [
    ...x.ticks.map((tick) => `M${across(tick)} ${top}V${bottom}`),
    ...y.ticks.map((tick) => `M${left} ${up(tick)}H${right}`),
  ];
  const shades = shaded.map(
    ([from, to]) => `M${across(from)} ${top}H${across(to)}V${bottom}H${across(from)}z`,
  );
  const path = ({ xs, ys }: PlotLine): string =>
    Array.from(ys, (value, k) => {
      if (Number.isNaN(value)) return '';
      return `${k === 0 || Number.isNaN(ys[k - 1]) ? 'M' : 'L'}${across(xs[k])} ${up(value)}`;
    }).join('');
  return [
    `<path d="${shades.join('')}" fill="currentColor" fill-opacity="0.07"/>`,
    `<path d="${rules.join('')}" stroke="currentColor" stroke-opacity="0.14"/>`,
    '<g fill="currentColor" font-size="11">',
    `<g font-weight="600">${label([left, top - 8], 'start', title)}</g>`,
    ...x.ticks.map((tick) => label([across(tick), bottom + 15], 'middle', tickText(tick, x))),
    ...y.ticks.map((tick) => label([left - 6, up(tick) + 4], 'end', tickText(tick, y))),
    '</g><g class="lines" fill="none" stroke-width="1.8" stroke-linejoin="round">',
    ...lines.map((line) => {
      const dashes = line.dashes ? ` stroke-dasharray="${line.dashes}"` : '';
      return `<path stroke="${line.color}"${dashes} d="${path(line)}"/>`;
    }),
    '</g>',
  ].join('\n');
}

function tickText(tick: number, { log }: PlotAxis): string {
  const extreme = Math.abs(tick) >= 1e4 || (log && tick < 1);
  return (extreme ? Number(tick.toPrecision(3)).toExponential() : formatNumber(tick, 4)).replaceAll('-', '−');
}
