import { checkWhole } from '../core/checks';
import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import { sum, summarizeDeviation } from '../core/statistics';
import { angleBetween, distance, pointAt, subtract, type Pair, type Vec3 } from '../core/vector';
import { formatCount, plural } from '../core/words';
import { gatherPoints } from '../linalg/almost-block-diagonal';
import type { Curve } from '../spline/curve';
import { sampleParameters } from '../spline/knots';
import type { Surface } from '../spline/surface';
import { degreeFor, listSome } from './data';
import { unclamp } from './ends';
import { adviceFor, interpolatorFor } from './interpolator';
import { evaluateLattice, lineEvaluator } from './lattice';
import { schemeOf, type GridOptions, type Scheme } from './options';
import { chordsOf, SAME_POINT, distinctPlaces, mergedPlaces, parametersOf, sizeOf } from './parameters';
import { spaceFor } from './space';
import { checkSolved, judgeOpenEnds } from './trust';

/** A surface through a grid of points. */
export interface GridResult {
  surface: Surface;
  /** The grid after merging, as flat xyz with u running fastest. */
  points: Float64Array;
  /** The u of each of its columns and the v of each of its rows. */
  parameters: Pair<Float64Array>;
  /** The condition number of the system along u, and along v. */
  condition: Pair;
  warnings: string[];
}

/** Points in lines of `count`, one line after another. */
interface Lines {
  points: Float64Array;
  count: number;
}

/**
 * The surface through a grid of size[0] × size[1] points, listed with u running fastest (Piegl and Tiller, A9.4).
 * A closed direction may repeat its first line at the end, and any line may be collapsed to a pole.
 */
export function interpolateGrid(points: Float64Array, size: Pair, options: GridOptions = {}): GridResult {
  const result = solveGrid(points, size, options);
  const { surface, condition } = result;
  const worse = condition[0] > condition[1] ? 0 : 1;
  const open = options.type?.includes('open');
  const sample = (): Float64Array => sampleSurface(surface);
  // The outer control points of an open direction lie far out by right, so they say nothing of rounding.
  const solution = { condition: condition[worse], control: open ? sample() : surface.points, sample };
  const diagonal = sizeOf(points);
  result.warnings.push(...checkSolved(solution, diagonal, adviceFor(schemeAlong(options, worse))));
  result.warnings.push(...judgeCounts(points, size));
  if (open) result.warnings.push(...judgeOpenEnds(summarizeDeviation(gridResiduals(result)).max / diagonal));
  return result;
}

/** As `interpolateGrid`, but returns even a result that rounding has ruined. */
export function solveGrid(points: Float64Array, size: Pair, options: GridOptions): GridResult {
  const [schemeU, schemeV] = [schemeAlong(options, 0), schemeAlong(options, 1)];
  const tolerance = SAME_POINT * sizeOf(points);
  checkGrid(points.length / 3, size);

  const warnings: string[] = [];
  const allRows = mergeAlong('u', { points, count: size[0] }, schemeU, tolerance, warnings);
  const columns = mergeAlong('v', transpose(allRows), schemeV, tolerance, warnings);
  const rows = transpose(columns);
  const u = direction('u', rows, schemeU, tolerance, warnings);
  const v = direction('v', columns, schemeV, tolerance, warnings);

  const alongV = v.solve(columns);
  const alongU = u.solve(transpose(alongV));
  const surface: Surface = {
    degree: [alongU.degree, alongV.degree],
    knots: [alongU.knots, alongV.knots],
    closed: [alongU.closed, alongV.closed],
    points: transpose(alongU).points,
  };
  const parameters = [u.parameters, v.parameters] as const;
  return { surface, points: rows.points, parameters, condition: [u.condition, v.condition], warnings };
}

/** The distance from each point of the grid to the surface at that point's parameters. */
export function gridResiduals({ surface, points, parameters: [us, vs] }: GridResult): Float64Array {
  const lineAt = lineEvaluator(surface, vs);
  const residuals = new Float64Array(points.length / 3);
  us.forEach((u, i) => {
    const line = lineAt(u);
    for (let j = 0, k = i; j < vs.length; j++, k += us.length)
      residuals[k] = distance(pointAt(line, j), pointAt(points, k));
  });
  return residuals;
}

export function schemeAlong(options: GridOptions, axis: 0 | 1): Scheme {
  return schemeOf({ ...options, degree: options.degree?.[axis], type: options.type?.[axis] });
}

function checkGrid(count: number, [countU, countV]: Pair): void {
  for (const side of [countU, countV]) checkWhole('side of a grid', side, 2);
  checkLimit('gridPoints', countU * countV);
  if (count === countU * countV) return;
  const needs = `A grid of ${countU} × ${countV} needs ${formatCount(countU * countV)} points`;
  throw new KnotworkError('geometry', `${needs}, but the list has ${formatCount(count)}.`);
}

/** With its counts swapped a grid has as many points, but its lines turn sharply wherever they wrap. */
function judgeCounts(points: Float64Array, [countU, countV]: Pair): string[] {
  if (countU === countV) return [];
  const given = bendingOf(points, countU);
  if (given < (Math.PI / 2) ** 2 || bendingOf(points, countV) > given / 2) return [];
  return [
    `As a grid of ${countU}x${countV} the lines double back, and as ${countV}x${countU} they do not. The counts may be swapped: u runs fastest.`,
  ];
}

/** The sum of the squared angles by which the rows and the columns of a grid turn, and each row from the one before. */
function bendingOf(points: Float64Array, rowLength: number): number {
  const edge = (k: number, step: number): Vec3 => subtract(pointAt(points, k + step), pointAt(points, k));
  const turn = (k: number, before: number, step: number): number =>
    angleBetween(edge(k, step), edge(k - before, step)) ** 2;
  let total = 0;
  for (let k = 0, count = points.length / 3; k < count; k++) {
    const endsRow = (k + 1) % rowLength === 0;
    if (k % rowLength > 0 && !endsRow) total += turn(k, 1, 1);
    if (k >= rowLength && !endsRow) total += turn(k, rowLength, 1);
    if (k >= rowLength && k + rowLength < count) total += turn(k, rowLength, rowLength);
  }
  return total;
}

function splitLines({ points, count }: Lines): Float64Array[] {
  const length = 3 * count;
  return Array.from({ length: points.length / length }, (_, j) =>
    points.subarray(j * length, (j + 1) * length),
  );
}

function joinLines(lines: Float64Array[]): Lines {
  const points = new Float64Array(lines.length * lines[0].length);
  lines.forEach((line, j) => points.set(line, j * line.length));
  return { points, count: lines[0].length / 3 };
}

function transpose({ points, count }: Lines): Lines {
  const lines = points.length / 3 / count;
  const places = new Int32Array(count * lines).map((_, k) => (k % lines) * count + Math.floor(k / lines));
  return { points: gatherPoints(points, places), count: lines };
}

/** Drops the places along the lines at which every line repeats its point. */
function mergeAlong(
  name: string,
  grid: Lines,
  { type }: Scheme,
  tolerance: number,
  warnings: string[],
): Lines {
  const closed = type === 'closed';
  const lines = splitLines(grid);
  const kept = distinctPlaces(lines, closed, tolerance);
  if (kept.length < (closed ? 3 : 2)) {
    const needs = closed ? 'A closed direction needs at least three' : 'A surface needs at least two';
    throw new KnotworkError(
      'geometry',
      `${needs} distinct points along ${name}, but the grid has ${kept.length}.`,
    );
  }
  const merged = mergedPlaces(kept, grid.count, closed);
  if (merged.length > 0) {
    const places = `${name} = ${listSome(merged, String)}, counting from 0`;
    warnings.push(`The points at ${places}, coincide with their neighbours and were merged with them.`);
  }
  return kept.length < grid.count ? joinLines(lines.map((line) => gatherPoints(line, kept))) : grid;
}

interface Direction {
  parameters: Float64Array;
  condition: number;
  /** The control points of the curve through each line, with the degree and knots that they share. */
  solve: (grid: Lines) => Lines & Curve;
}

function direction(
  name: string,
  grid: Lines,
  scheme: Scheme,
  tolerance: number,
  warnings: string[],
): Direction {
  const closed = scheme.type === 'closed';
  const sites = meanParameters(grid, scheme, tolerance).subarray(0, grid.count);
  const degree = degreeFor(
    scheme.degree,
    grid.count,
    `${plural(grid.count, 'point')} along ${name}`,
    warnings,
  );
  const space = spaceFor(sites, degree, closed, scheme.knots);
  const { condition, solve } = interpolatorFor(space, { sites, steps: new Map() }, adviceFor(scheme));
  return {
    parameters: sites.map((t) => (closed ? (t + space.shift) % 1 : t)),
    condition,
    solve: (lines) => {
      const curves = splitLines(lines).map((line) =>
        scheme.type === 'open' ? unclamp(solve(line)) : solve(line),
      );
      return { ...curves[0], ...joinLines(curves.map(({ points }) => points)) };
    },
  };
}

/** The parameters of the lines, averaged. A line that is collapsed to a pole has none, and no say. */
function meanParameters(grid: Lines, { type, parameters: rule }: Scheme, tolerance: number): Float64Array {
  const lines = splitLines(grid)
    .map((line) => chordsOf(line, type === 'closed'))
    .filter((chords) => sum(chords) > tolerance);
  const total = new Float64Array(lines[0].length + 1);
  for (const chords of lines) parametersOf(chords, rule).forEach((t, i) => (total[i] += t));
  return total.map((t) => t / lines.length);
}

/** Points on the knot lines and midway between them. */
function sampleSurface(surface: Surface): Float64Array {
  const [us, vs] = [0, 1].map((axis) => sampleParameters(surface.knots[axis], surface.degree[axis], 2));
  return evaluateLattice(surface, us, vs);
}
