import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import { distance, length, pointAt, scale, type Vec3 } from '../core/vector';
import { formatNumber, plural } from '../core/words';
import { gatherPoints } from '../linalg/almost-block-diagonal';
import type { Curve } from '../spline/curve';
import type { CurveOptions, Scheme, Tangent } from './options';
import { chordsOf, SAME_POINT, distinctPlaces, gap, mergedPlaces, parametersOf, sizeOf } from './parameters';

/** The points of a curve, checked, merged and given parameters. */
export interface CurveData {
  points: Float64Array;
  closed: boolean;
  /** The diagonal of the points' box. */
  size: number;
  chords: Float64Array;
  /** Strictly rising from 0 to 1. A closed curve has one more than it has points. */
  parameters: Float64Array;
  /** By the index of the merged point. */
  tangents: Map<number, Vec3>;
  warnings: string[];
}

/** A curve through or near points. */
export interface CurveResult {
  curve: Curve;
  /** The points after merging, as flat xyz. */
  points: Float64Array;
  /** The parameter that each of them was given. */
  parameters: Float64Array;
  warnings: string[];
}

/** What a spline is to satisfy: a row for each point, followed by another if the point has a tangent. */
export interface Conditions {
  /** The parameter of each row. */
  sites: Float64Array;
  /** Flat xyz: the point, or the derivative times the row's step. */
  targets: Float64Array;
  /** For the rows that hold a derivative, the local step in parameter, which scales them like the others. */
  steps: Map<number, number>;
}

export function prepareCurve(given: Float64Array, scheme: Scheme, options: CurveOptions): CurveData {
  const size = sizeOf(given);
  const count = given.length / 3;
  checkLimit('curvePoints', count);
  const { merge = SAME_POINT * size } = options;
  if (!(merge >= 0))
    throw new KnotworkError('usage', `The merge distance must be zero or more, not ${merge}.`);

  const closed = scheme.type === 'closed';
  const kept = distinctPlaces([given], closed, merge);
  const tangents = tangentsAt(
    kept,
    given,
    options.tangents ?? [],
    (i) => closed && gap(given, i, 0) <= merge,
  );
  if (kept.length < 2 || (closed && kept.length + tangents.size < 3)) {
    const needs = closed ? 'A closed curve needs at least three' : 'A curve needs at least two';
    const merging = kept.length < count ? ` after merging neighbours within ${formatNumber(merge)}` : '';
    throw new KnotworkError('geometry', `${needs} distinct points, but has ${kept.length}${merging}.`);
  }
  if (tangents.size > 0 && scheme.degree === 1) {
    throw new KnotworkError(
      'geometry',
      'A curve of degree 1 cannot follow tangents. Choose degree 2 or more.',
    );
  }

  const points = kept.length < count ? gatherPoints(given, kept) : given;
  const chords = chordsOf(points, closed);
  const parameters = parametersOf(chords, scheme.parameters);
  const stalled = firstStall(parameters);
  if (stalled >= 0) {
    const cause = `Point ${kept[stalled]} is too near the next to get a parameter of its own.`;
    throw new KnotworkError('geometry', `${cause} Choose a larger merge distance.`);
  }
  const warnings = mergeWarning(given, mergedPlaces(kept, count, closed));
  return { points, closed, size, chords, parameters, tangents, warnings };
}

function firstStall(parameters: Float64Array): number {
  for (let i = 0; i + 1 < parameters.length; i++) if (!(parameters[i + 1] > parameters[i])) return i;
  return -1;
}

export function conditionsOf(data: CurveData): Conditions {
  const { points, closed, chords, parameters, tangents } = data;
  const count = points.length / 3;
  const steps = new Map<number, number>();
  if (tangents.size === 0) return { sites: parameters.subarray(0, count), targets: points, steps };

  const sites = new Float64Array(count + tangents.size);
  const targets = new Float64Array(3 * sites.length);
  for (let i = 0, row = 0; i < count; i++) {
    sites[row] = parameters[i];
    targets.set(pointAt(points, i), 3 * row++);
    const tangent = tangents.get(i);
    if (!tangent) continue;
    // Over the chords on either side, dC/dt × step = dC/ds × chord, whatever the rule for the parameters.
    const before = i > 0 ? i - 1 : closed ? count - 1 : 0;
    const after = Math.min(i, chords.length - 1);
    steps.set(
      row,
      (parameters[before + 1] - parameters[before] + parameters[after + 1] - parameters[after]) / 2,
    );
    sites[row] = parameters[i];
    targets.set(scale(tangent, (chords[before] + chords[after]) / 2), 3 * row++);
  }
  return { sites, targets, steps };
}

/** The highest degree, up to the one wanted, that `count` control points can carry. */
export function degreeFor(wanted: number, count: number, reason: string, warnings: string[]): number {
  if (wanted < count) return wanted;
  warnings.push(`The degree was lowered from ${wanted} to ${count - 1}, the most that ${reason} allow.`);
  return count - 1;
}

/** "3 points", or "3 points and 1 tangent". */
export function describeData({ points, tangents }: CurveData): string {
  const andTangents = tangents.size > 0 ? ` and ${plural(tangents.size, 'tangent')}` : '';
  return plural(points.length / 3, 'point') + andTangents;
}

/** The first few items in words, and the number of the rest. */
export function listSome<T>(items: T[], describe: (item: T) => string): string {
  const named = items.slice(0, 10).map(describe).join(', ');
  return items.length > 10 ? `${named} and ${plural(items.length - 10, 'other')}` : named;
}

function mergeWarning(given: Float64Array, merged: number[]): string[] {
  if (merged.length === 0) return [];
  const named = listSome(merged, (i) => `${i} (${pointAt(given, i).join(', ')})`);
  return merged.length === 1
    ? [`Point ${named}, counting from 0, coincides with its neighbour and was merged with it.`]
    : [`Points ${named}, counting from 0, coincide with their neighbours and were merged with them.`];
}

/** Hands each tangent to the point that its own was merged into. */
function tangentsAt(
  kept: Int32Array,
  given: Float64Array,
  tangents: readonly Tangent[],
  closesRing: (index: number) => boolean,
): Map<number, Vec3> {
  const count = given.length / 3;
  const found = new Map<number, Vec3>();
  let place = 0;
  for (const { index, vector } of tangents.toSorted((a, b) => a.index - b.index)) {
    if (!(Number.isInteger(index) && index >= 0 && index < count)) {
      const cause = `There is no point ${index} for a tangent: the points count from 0 to ${count - 1}.`;
      throw new KnotworkError('geometry', cause);
    }
    if (!(length(vector) > 0 && length(vector) < Infinity)) {
      throw new KnotworkError(
        'geometry',
        `The tangent at point ${index} has no direction. Give a non-zero vector.`,
      );
    }
    while (kept[place + 1] <= index) place++;
    const owner = index > kept[kept.length - 1] && closesRing(index) ? 0 : place;
    if (distance(found.get(owner) ?? vector, vector) > 0) {
      throw new KnotworkError(
        'geometry',
        `Point ${kept[owner]} has two different tangents. Give it only one.`,
      );
    }
    found.set(owner, vector);
  }
  return found;
}
