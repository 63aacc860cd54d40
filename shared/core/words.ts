import type { Units } from './units';

/** 1234567 as "1,234,567", in every locale. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 hole", "2,000 holes". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** A measured value rounded for reading, without trailing zeros. */
export function formatNumber(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** An area or a volume, whose thousands are grouped as those of a count are. */
export function formatTotal(value: number, digits = 4): string {
  return value >= 10 ** (digits - 1) && value < 1e15
    ? formatCount(Math.round(value))
    : formatNumber(value, digits);
}

/** "(1.5, 0, 20)". */
export const formatPoint = (point: readonly number[], digits = 6): string =>
  `(${point.map((x) => formatNumber(x, digits)).join(', ')})`;

/** "0.02 mm (0.1%)": a length, and its share of `diagonal`. */
export function formatLength(length: number, units: Units, diagonal: number): string {
  return `${formatNumber(length)} ${units} (${formatNumber((100 * length) / diagonal, 2)}%)`;
}

/** "a, b and 5 more": the first few of `total` items. */
export function listFirst(first: readonly (string | number)[], total: number): string {
  return first.join(', ') + (total > first.length ? ` and ${formatCount(total - first.length)} more` : '');
}

export const capitalized = (word: string): string => word[0].toUpperCase() + word.slice(1);
