// Fits a network on one layout: solve, split the cells in error, and again; then open whatever folds.
import { quantile } from '../../core/statistics';
import type { Spot } from '../verify/spot';
import {
  cellOf,
  cellsOf,
  FINEST,
  networkEvaluator,
  siteIn,
  type Cell,
  type Cells,
  type Network,
} from './cells';
import { crossingsOf, foldsOf, siteOf, unfold } from './flaws';
import { patchCount, readSite, type Site } from './layout';
import type { Membrane, Relaxed } from './relax';
import { distancesOf, samplesOf, type Guests, type NetworkSamples } from './samples';
import { solveNetwork } from './solve';
import { spaceOf, type Breaks } from './space';

/** Lengths are in the scaffold's units. */
export interface Aim {
  tolerance: number;
  /** The share of the scan's vertices that it must hold for. */
  share: number;
  /** No sample may lie further off. */
  farthest: number;
  /** A surface folds where it turns over within this distance. */
  foldWidth: number;
  /** A factor on the fairing. */
  smoothing: number;
}

export interface GrownNetwork {
  network: Network;
  /** The distance that holds for the share of the vertices. */
  reached: number;
  /** Where it folds or passes through itself. */
  flaws: Spot[];
  /** Why it grew no further toward the tolerance, if it is short of that. */
  stop?: 'stalled' | 'cap';
}

/** No network has more solves than this, and none more control points, unless its layout alone has. */
export const GROWTH = { levels: 12, control: 90_000, mendings: 4 };
/** A level has stalled if it leaves this share of the excess over the tolerance. Two in a row end the growth. */
const STALLED = 0.93;
/** A fold in a cell that is larger than this many fold widths gets knots before it is opened. */
const OPENABLE = 12;

export function growNetwork(
  membrane: Membrane,
  map: Relaxed,
  guests: Guests,
  aim: Aim,
  told: (network: Network) => void,
): GrownNetwork {
  const quarters = [0, 0.25, 0.5, 0.75, 1];
  let cells = cellsOf(
    spaceOf(
      map.layout,
      Array.from({ length: patchCount(map.layout) }, () => [quarters, quarters]),
    ),
  );
  let best: GrownNetwork | undefined;
  for (let level = 1, before = Infinity, stalls = 0, mendings = 0; ; level++) {
    const samples = samplesOf(membrane, map, guests, cells);
    const solved = { cells, control: solveNetwork(cells, samples, aim.smoothing) };
    told(solved);
    let { reached, worst, chosen } = errorsOf(solved, samples, aim);
    const excess = Math.max(reached / aim.tolerance, worst / aim.farthest);
    stalls = excess > 1 && excess > STALLED * before ? stalls + 1 : 0;
    before = excess;
    const capped = level >= GROWTH.levels || solved.control.length / 3 > GROWTH.control / 2;
    const stop = stalls >= 2 ? 'stalled' : capped ? 'cap' : undefined;

    if (excess <= 1 || stop) {
      const found = foldsOf(solved, aim.foldWidth);
      const { network, folds } = unfold(solved, found, aim.foldWidth);
      if (network !== solved) ({ reached, worst, chosen } = errorsOf(network, samples, aim));
      const crossings = crossingsOf(network);
      const flaws = [...folds, ...crossings];
      const short = reached > aim.tolerance;
      const grown: GrownNetwork = { network, reached, flaws, ...(short && { stop: stop ?? 'stalled' }) };
      if (!best || isBetter(grown, best)) best = grown;
      if (stop || (flaws.length === 0 && chosen.size === 0) || ++mendings === GROWTH.mendings) return best;
      const [extentsOf, folded] = [
        extentFinder(solved),
        new Set(found.map((spot) => cellOf(cells, siteOf(spot)))),
      ];
      for (const entry of cells.list) {
        if (folded.has(entry.cell) && Math.max(...extentsOf(entry)) > OPENABLE * aim.foldWidth)
          chosen.add(entry.cell);
      }
      for (const spot of flaws) chosen.add(cellOf(cells, siteOf(spot)));
    }
    cells = cellsOf(spaceOf(map.layout, splitCells(solved, chosen)));
  }
}

/** Fewer flaws come first, and then the tolerance. Of two that are alike, the later is the better. */
export function isBetter(later: GrownNetwork, earlier: GrownNetwork): boolean {
  if (later.flaws.length !== earlier.flaws.length) return later.flaws.length < earlier.flaws.length;
  return !later.stop || later.reached < earlier.reached;
}

/** The distance that holds for the share of the vertices, the greatest of any sample, and the cells to split. */
function errorsOf(
  network: Network,
  samples: NetworkSamples,
  aim: Aim,
): { reached: number; worst: number; chosen: Set<number> } {
  const { tolerance, share, farthest } = aim;
  const distances = distancesOf(network, samples, 0.8 * tolerance);
  const chosen = new Set<number>();
  const blame = new Map<number, number>();
  const site: Site = { patch: 0, u: 0, v: 0 };
  let [beyond, worst] = [0, 0];
  distances.forEach((distance, i) => {
    worst = Math.max(worst, distance);
    if (distance <= tolerance) return;
    readSite(samples.sites, i, site);
    const cell = cellOf(network.cells, site);
    if (distance > farthest) chosen.add(cell);
    if (i >= samples.vertices) return;
    blame.set(cell, (blame.get(cell) ?? 0) + distance);
    beyond++;
  });
  const reached = quantile(distances.subarray(0, samples.vertices), share);
  if (reached <= tolerance) return { reached, worst, chosen };

  // The cells with most to answer for go first, until only half of what is allowed would be left.
  const ranked = [...blame].sort((a, b) => b[1] - a[1]);
  const allowed = (1 - share) * samples.vertices;
  let owed = ranked.reduce((total, [, count]) => total + count, 0) * (1 - allowed / 2 / beyond);
  for (const [cell, count] of ranked) {
    chosen.add(cell);
    if ((owed -= count) <= 0) break;
  }
  return { reached, worst, chosen };
}

/** A cell is not split in a direction in which it measures less than this share of the other. */
const OBLONG = 0.65;

/** The breaks, with each chosen cell halved across its longer way or both. A neighbour along a seam follows suit. */
function splitCells(network: Network, chosen: Set<number>): Breaks {
  const { cells } = network;
  const { layout, breaks } = cells.space;
  const sets = breaks.map((pair) => pair.map((values) => new Set(values)));
  const extentsOf = extentFinder(network);
  for (const entry of cells.list.filter(({ cell }) => chosen.has(cell))) {
    const spans = [entry.spanU, entry.spanV];
    const extents = extentsOf(entry);
    spans.forEach((span, k) => {
      if (extents[k] < OBLONG * extents[1 - k] || cells.lengths[span] * FINEST <= 1) return;
      const middle = cells.starts[span] + cells.lengths[span] / 2;
      sets[entry.patch][k].add(middle);
      for (const side of [k, k + 2]) {
        const twin = layout.twins[4 * entry.patch + side];
        if (twin < 0 || !touches(cells, spans[1 - k], side)) continue;
        // The coarser breaks that led to this one come with it, so that every span stays a half of a half.
        for (let step = cells.lengths[span] / 2; step < 1; step *= 2) {
          const t = (2 * Math.floor(middle / step / 2) + 1) * step;
          sets[twin >> 2][twin & 1].add((side & 2) === (twin & 2) ? 1 - t : t);
        }
      }
    });
  }
  return sets.map(([u, v]) => [[...u].sort((a, b) => a - b), [...v].sort((a, b) => a - b)]);
}

/** Whether a span across a side of its patch reaches that side. */
function touches({ starts, lengths }: Cells, span: number, side: number): boolean {
  return side === 0 || side === 3 ? starts[span] === 0 : starts[span] + lengths[span] === 1;
}

/** The length that counts as much as a radian by which the normal turns across a cell. */
const BEND = 0.005;

/** A function that measures a cell in u and in v. */
function extentFinder(network: Network): (cell: Cell) => number[] {
  const evaluate = networkEvaluator(network);
  const apart = (a: Float64Array, b: Float64Array): number =>
    Math.hypot(...[0, 1, 2].flatMap((c) => [a[c] - b[c], BEND * (a[9 + c] - b[9 + c])]));
  return (cell) => {
    const at = (x: number, y: number): Float64Array => evaluate(siteIn(network.cells, cell, x, y)).slice();
    const middle = at(0.5, 0.5);
    return [
      apart(at(0, 0.5), middle) + apart(middle, at(1, 0.5)),
      apart(at(0.5, 0), middle) + apart(middle, at(0.5, 1)),
    ];
  };
}
