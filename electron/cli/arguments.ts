import { InvalidArgumentError } from 'commander';
import { normalize, scale, type Pair, type Vec3 } from '../../shared/core/vector';
import { statedTolerance, type Tolerance } from '../../shared/fit/options';
import type { CuttingPlane } from '../../shared/mesh/section';

// Parsers for the values of options. Commander names the option in front of their complaints.

export function parseNumber(text: string): number {
  if (!/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError('Give a number, such as 0.25.');
  }
  return Number(text);
}

export function parsePositive(text: string): number {
  const value = parseNumber(text);
  if (value <= 0) throw new InvalidArgumentError('Give a number above zero.');
  return value;
}

export function parseNonNegative(text: string): number {
  const value = parseNumber(text);
  if (value < 0) throw new InvalidArgumentError('Give zero or more.');
  return value;
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, at least ${least}.`);
  };
}

/** `N` for both directions, or `NxM` for u and v. */
export function wholePair(least: number): (text: string) => Pair {
  return (text) => {
    const values = text.split(/[x×]/i).map(wholeNumber(least));
    if (values.length > 2) throw new InvalidArgumentError('Give N or NxM.');
    return [values[0], values[1] ?? values[0]];
  };
}

/** `X,Y,Z` */
export function parseVector(text: string): Vec3 {
  const values = text.split(',');
  if (values.length !== 3) throw new InvalidArgumentError('Give three numbers, as X,Y,Z.');
  const [x, y, z] = values.map(parseNumber);
  return [x, y, z];
}

/** `x`, `y`, `z` or `X,Y,Z` */
export function parseDirection(text: string): Vec3 {
  const axis = ['x', 'y', 'z'].indexOf(text.trim().toLowerCase());
  if (axis >= 0) return [Number(axis === 0), Number(axis === 1), Number(axis === 2)];
  if (text.includes(',')) return parseVector(text);
  throw new InvalidArgumentError('Give x, y, z, or three numbers as X,Y,Z.');
}

/** `z=12.5` or `X,Y,Z=D`: the points whose component along that direction, made of unit length, is D. */
export function parsePlane(text: string): CuttingPlane {
  const sides = text.split('=');
  if (sides.length !== 2) throw new InvalidArgumentError('Give a plane as z=12.5 or X,Y,Z=D.');
  const direction = parseDirection(sides[0]);
  const largest = Math.max(...direction.map(Math.abs));
  if (largest === 0) throw new InvalidArgumentError('The direction of a plane cannot be 0,0,0.');
  const normal = normalize(scale(direction, 1 / largest));
  return { point: scale(normal, parseNumber(sides[1])), normal };
}

/** `LENGTH` or `PERCENT%` */
export function parseTolerance(text: string): Tolerance {
  return statedTolerance({ value: parseShare(text), percent: text.endsWith('%') });
}

export function parseShare(text: string): number {
  return parsePositive(text.replace(/%$/, ''));
}

/** For an option that may be given more than once. */
export function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
