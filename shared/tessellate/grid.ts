import { passesBelow } from '../core/polygon';
import { clamp, type Pair } from '../core/vector';
import { findSpan } from '../spline/knots';

/**
 * Rising values of u and of v, which cut a domain into cells. In grid coordinates line i lies at i, so that every
 * cell is a unit square. Cell (i, j) is number i · cellsV + j.
 */
export type Grid = Pair<Float64Array>;

/** A point this near to a grid line, in cells, is on it. */
const SNAP = 1e-9;

/** A boundary this near to a cell or a node, in cells, counts as touching it. */
export const GRAZE = 0.05;

export const OUTSIDE = 0;
export const INSIDE = 1;
export const TOUCHED = 2;

export const cellCounts = ([us, vs]: Grid): Pair => [us.length - 1, vs.length - 1];

/** The parameter at a grid coordinate. */
export function parameterAt(lines: Float64Array, x: number): number {
  const i = Math.floor(x);
  return x === i ? lines[i] : lines[i] + (x - i) * (lines[i + 1] - lines[i]);
}

function coordinateOf(lines: Float64Array, t: number): number {
  const i = findSpan(lines, 0, t);
  const x = i + clamp((t - lines[i]) / (lines[i + 1] - lines[i]), 0, 1);
  return Math.abs(x - Math.round(x)) < SNAP ? Math.round(x) : x;
}

export const gridPoint = ([us, vs]: Grid, u: number, v: number): Pair => [
  coordinateOf(us, u),
  coordinateOf(vs, v),
];

/** Visits each side of some polygons. */
export function forEachSide(polygons: readonly Pair[][], visit: (from: Pair, to: Pair) => void): void {
  for (const polygon of polygons) polygon.forEach((to, k) => visit(polygon.at(k - 1)!, to));
}

/** A test of whether a point lies inside some polygons, by the parity of the sides below it in its own column. */
export function insideTest(polygons: readonly Pair[][], grid: Grid): (x: number, y: number) => boolean {
  const columns = Array.from(grid[0], (): Pair<Pair>[] => []);
  forEachSide(polygons, (a, b) => {
    for (let i = Math.floor(Math.min(a[0], b[0])); i < Math.max(a[0], b[0]); i++) columns[i].push([a, b]);
  });
  return (x, y) => {
    let inside = false;
    for (const [a, b] of columns[Math.floor(x)]) if (passesBelow(a, b, x, y)) inside = !inside;
    return inside;
  };
}

/** For each cell, whether it is OUTSIDE some polygons, INSIDE them or TOUCHED by them. They are in grid coordinates. */
export function classifyCells(polygons: readonly Pair[][], grid: Grid): Uint8Array {
  const [cellsU, cellsV] = cellCounts(grid);
  const kinds = new Uint8Array(cellsU * cellsV);
  const reach = (a: number, b: number, cells: number): Pair => [
    Math.max(0, Math.floor(Math.min(a, b) - GRAZE)),
    Math.min(cells - 1, Math.floor(Math.max(a, b) + GRAZE)),
  ];
  forEachSide(polygons, (a, b) => {
    const [left, right] = reach(a[0], b[0], cellsU);
    const [bottom, top] = reach(a[1], b[1], cellsV);
    for (let i = left; i <= right; i++) kinds.fill(TOUCHED, i * cellsV + bottom, i * cellsV + top + 1);
  });
  const isInside = insideTest(polygons, grid);
  for (let i = 0; i < cellsU; i++) {
    for (let j = 0, cell = i * cellsV; j < cellsV; j++, cell++) {
      if (kinds[cell] === TOUCHED) continue;
      if (j > 0 && kinds[cell - 1] !== TOUCHED) kinds[cell] = kinds[cell - 1];
      else kinds[cell] = isInside(i + 0.5, j + 0.5) ? INSIDE : OUTSIDE;
    }
  }
  return kinds;
}
