// Fits a network on one layout: solve, split the cells in error, and again; then open whatever folds.
import { quantile, sizeWithin } from '../../core/statistics';
import { distance, pointAt, type Pair, type Vec3 } from '../../core/vector';
import { headOf } from '../../mesh/halfedges';
import type { Spot } from '../verify/spot';
import { cellOf, cellsOf, evaluateSites, FINEST, siteIn, type Cell, type Cells, type Network } from './cells';
import { crossingsOf, exportedFoldsOf, foldsOf, siteOf } from './flaws';
import { flattenSites, patchCount, readSite, type Site } from './layout';
import type { Membrane, Relaxed } from './map';
import { distancesOf, INLAND, sampleScaffold, type Guests, type NetworkSamples } from './samples';
import type { Scaffold } from './scaffold';
import { solveNetwork } from './solve';
import { spaceOf, type Breaks } from './space';
import { CRUMPLED, easeRims, openFolds } from './unfold';

/** Lengths are in the scaffold's units. */
export interface Aim {
  /** Growth may stop at noise only while it is further than this from the points. */
  noiseFrom: number;
  tolerance: number;
  /** The share of the scan's vertices that it must hold for. */
  share: number;
  /** No sample may lie further off. */
  farthest: number;
  /** A surface folds where it turns over within this distance. */
  foldWidth: number;
  /** A factor on the fairing. */
  smoothing: number;
  /** Whether the scan passes through itself near a point. */
  isInherited: (point: Vec3) => boolean;
}

export interface GrownNetwork {
  network: Network;
  /** The distance that holds for the share of the vertices. */
  reached: number;
  /** Where it folds, or passes through itself although the scan does not. */
  flaws: Spot[];
  /** Where it folded before that was mended. */
  opened: Spot[];
  /** The control points that knots have added, as a share of the first ones. */
  added: number;
  /** Why it grew no further toward the tolerance, if it is short of that. */
  stop?: 'noise' | 'stalled' | 'cap' | 'folds';
}

/** The most solves; the most control points to add; and the most solves that only answer flaws. */
export const GROWTH = { levels: 12, control: 80_000, mendings: 3 };
/**
 * A level has stalled if it leaves these shares of the error and of its excess over the tolerance. The second lets the
 * last few points be brought in, which hardly moves the error. Two stalls in a row end the growth.
 */
const STALLED = { error: 0.93, excess: 0.75 };
/** Opening a fold may take the surface this much past the farthest that growth allows. */
const UNFOLDED = 1.3;
/**
 * In fold widths. A fold in a cell over the first size gets knots even if it could be opened, which bends the whole
 * cell. One in a cell under the second gets none, since they would only copy a sharp edge of the scan.
 */
const FOLDED_CELL = { coarse: 12, fine: 4 };
/** Where opening the folds has cost the tolerance, the rest of the surface makes up for it under this share of it. */
const TIGHTENING = 0.88;

export function growNetwork(
  membrane: Membrane,
  map: Relaxed,
  guests: Guests,
  aim: Aim,
  told: (network: Network) => void,
): GrownNetwork {
  const quarters = [0, 0.25, 0.5, 0.75, 1];
  let space = spaceOf(
    map.layout,
    Array.from({ length: patchCount(map.layout) }, () => [quarters, quarters]),
  );
  let best: GrownNetwork | undefined;
  let before: Errors | undefined;
  const fewest = space.firsts.at(-1)!;
  let nextGlance = 2 * fewest;
  const crossingsAnew = (network: Network): Spot[] =>
    crossingsOf(network).filter(({ point }) => !aim.isInherited(point));
  for (let level = 1, stalls = 0, mendings = 0, { tolerance } = aim; ; level++) {
    const cells = cellsOf(space);
    const samples = sampleScaffold(membrane, map, guests, cells);
    const solved = { cells, control: solveNetwork(cells, samples, aim.smoothing) };
    told(solved);
    const errors = errorsOf(solved, samples, { ...aim, tolerance });
    const isShort = errors.reached > tolerance;
    // Once the tolerance holds, what is left to mend is the worst place.
    const measure = isShort ? 'reached' : 'worst';
    const isClosingIn =
      before && isShort && errors.reached - tolerance < STALLED.excess * (before.reached - tolerance);
    stalls = before && !isClosingIn && errors[measure] > STALLED.error * before[measure] ? stalls + 1 : 0;
    before = errors;

    let stop: GrownNetwork['stop'];
    if (errors.reached > aim.noiseFrom && isNoise(solved, membrane.scaffold, map)) stop = 'noise';
    else if (errors.chosen.size > 0 && stalls >= 2) stop = 'stalled';
    else if (errors.chosen.size > 0) space = spaceOf(map.layout, splitCells(solved, errors.chosen));
    if (level === GROWTH.levels || space.firsts.at(-1)! - fewest > GROWTH.control) stop = 'cap';
    // A layout that is torn asks for knots without end, so each doubling has to show that it is worth them.
    if (errors.chosen.size > 0 && !stop && space.firsts.at(-1)! > nextGlance) {
      nextGlance *= 2;
      if (foldsOf(solved, aim.foldWidth).length > CRUMPLED) stop = 'folds';
    }
    if (errors.chosen.size > 0 && !stop) continue;

    const found = foldsOf(solved, aim.foldWidth);
    const { network, folds } = openFolds(solved, found, aim.foldWidth);
    const { reached, worst } = network === solved ? errors : errorsOf(network, samples, aim);
    const crossings = crossingsAnew(network);
    const flaws = [...folds, ...crossings];
    const grown: GrownNetwork = {
      network,
      reached,
      flaws,
      opened: found,
      added: network.control.length / 3 / fewest - 1,
      stop: reached > aim.tolerance ? (stop ?? 'folds') : undefined,
    };
    if (!best || isBetter(grown, best)) best = grown;
    const isDone = flaws.length === 0 && !grown.stop && worst <= UNFOLDED * aim.farthest;
    const eased = isDone ? easeRims(network, aim.foldWidth) : network;
    if (eased !== network) {
      const after = errorsOf(eased, samples, aim);
      const holds = after.reached <= aim.tolerance && after.worst <= UNFOLDED * aim.farthest;
      if (holds && exportedFoldsOf(eased).length === 0 && crossingsAnew(eased).length === 0)
        return { ...grown, network: eased, reached: after.reached };
    }
    // Knots do not mend flaws that multiply with them.
    if (
      isDone ||
      (stop && (grown.stop || stop === 'cap' || flaws.length === 0)) ||
      mendings++ === GROWTH.mendings ||
      flaws.length > Math.min(CRUMPLED, 2 * best.flaws.length + 10)
    )
      return best;

    if (grown.stop) tolerance *= TIGHTENING;
    const { chosen } = errorsOf(solved, samples, { ...aim, tolerance });
    const splitAt = (spots: Spot[], widths: number): void => {
      const hit = new Set(spots.map((spot) => cellOf(cells, siteOf(spot))));
      for (const { cell, extents } of measured(solved, hit))
        if (Math.max(...extents) > widths * aim.foldWidth) chosen.add(cell);
    };
    splitAt(found, FOLDED_CELL.coarse);
    splitAt(folds, FOLDED_CELL.fine);
    splitAt(crossings, 0);
    if (chosen.size === 0) return best;
    space = spaceOf(map.layout, splitCells(solved, chosen));
    before = undefined;
  }
}

/** Fewer flaws come first, and then the tolerance. Of two that are alike, the later is the better. */
export function isBetter(later: GrownNetwork, earlier: GrownNetwork): boolean {
  if (later.flaws.length !== earlier.flaws.length) return later.flaws.length < earlier.flaws.length;
  return !later.stop || later.reached < earlier.reached;
}

interface Errors {
  /** The distance that holds for the share of the vertices, and the greatest of any sample. */
  reached: number;
  worst: number;
  /** The cells to split. */
  chosen: Set<number>;
}

/** Between the vertices the triangles themselves are off the shape. There the surface may stray this share of the farthest. */
const BETWEEN = 0.4;

function errorsOf(network: Network, samples: NetworkSamples, { tolerance, share, farthest }: Aim): Errors {
  const distances = distancesOf(network, samples, 0.8 * tolerance);
  const site: Site = { patch: 0, u: 0, v: 0 };
  const cellAt = (i: number): number => {
    readSite(samples.sites, i, site);
    return cellOf(network.cells, site);
  };
  const chosen = new Set<number>();
  let worst = 0;
  for (let i = 0; i < distances.length; i++) {
    // A rim or a crease is what the user measures and builds on, so it may stray only half as far.
    const felt = samples.sides[i] === INLAND ? distances[i] : 2 * distances[i];
    worst = Math.max(worst, felt);
    if (felt > farthest) chosen.add(cellAt(i));
  }

  /** The cells with most to answer for go first, until only half of what is allowed would be left beyond the limit. */
  const holdTo = (limit: number, allowed: number, from: number, to: number): void => {
    const blame = new Map<number, number>();
    let [beyond, total] = [0, 0];
    for (let i = from; i < to; i++) {
      if (distances[i] <= limit) continue;
      blame.set(cellAt(i), (blame.get(cellAt(i)) ?? 0) + distances[i]);
      beyond++;
      total += distances[i];
    }
    let owed = beyond > allowed ? total * (1 - allowed / 2 / beyond) : 0;
    for (const [cell, amount] of [...blame].sort((a, b) => b[1] - a[1])) {
      if (owed <= 0) break;
      chosen.add(cell);
      owed -= amount;
    }
  };
  const { vertices } = samples;
  holdTo(tolerance, (1 - share) * vertices, 0, vertices);
  holdTo(BETWEEN * farthest, 0.01 * distances.length, vertices, distances.length);
  return { reached: quantile(distances.subarray(0, vertices), share), worst, chosen };
}

/** Noise is alike everywhere, with a 99th percentile of 3.8 medians if it is Gaussian; and neighbours do not agree in it. */
const NOISE = { peak: 5, correlation: 0.15, fewestEdges: 1000 };

function isNoise(network: Network, scaffold: Scaffold, { sites }: Relaxed): boolean {
  const { positions, normals } = evaluateSites(network, sites);
  const heights = new Float64Array(scaffold.own);
  for (let i = 0; i < 3 * heights.length; i++)
    heights[(i / 3) | 0] += (scaffold.positions[i] - positions[i]) * normals[i];
  let [products, squares, edges] = [0, 0, 0];
  for (let h = 0; h < scaffold.triangles.length; h++) {
    const a = scaffold.triangles[h];
    const b = headOf(scaffold, h);
    if (Math.max(a, b) >= scaffold.own) continue;
    products += heights[a] * heights[b];
    squares += heights[a] ** 2;
    edges++;
  }
  const isEven = sizeWithin(heights, 99) < NOISE.peak * sizeWithin(heights, 50);
  return edges > NOISE.fewestEdges && isEven && products < NOISE.correlation * squares;
}

/** A cell is not split in a direction in which it measures less than this share of the other. */
const OBLONG = 0.65;

/** The breaks, with each chosen cell halved across its longer way or both. A neighbour along a seam follows suit. */
function splitCells(network: Network, chosen: Set<number>): Breaks {
  const { cells } = network;
  const { layout, breaks } = cells.space;
  const sets = breaks.map((pair) => pair.map((values) => new Set(values)));
  for (const { extents, ...entry } of measured(network, chosen)) {
    const spans = [entry.spanU, entry.spanV];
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

/** The middle of a cell, and those of its sides at either end of u and then of v. */
const CROSS: Pair[] = [[0.5, 0.5], [0, 0.5], [1, 0.5], [0.5, 0], [0.5, 1]]; // prettier-ignore

/** The cells with these numbers, and how much each measures in u and in v. */
function measured(network: Network, chosen: Set<number>): (Cell & { extents: Pair })[] {
  const list = network.cells.list.filter(({ cell }) => chosen.has(cell));
  const sites = list.flatMap((cell) => CROSS.map(([x, y]) => siteIn(network.cells, cell, x, y)));
  const { positions, normals } = evaluateSites(network, flattenSites(sites));
  return list.map((cell, i) => {
    const toMiddle = (points: Float64Array, k: number): number =>
      distance(pointAt(points, CROSS.length * i + k), pointAt(points, CROSS.length * i));
    const arm = (k: number): number =>
      Math.sqrt(toMiddle(positions, k) ** 2 + (BEND * toMiddle(normals, k)) ** 2);
    return { ...cell, extents: [arm(1) + arm(2), arm(3) + arm(4)] };
  });
}
