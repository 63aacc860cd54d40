// The cure for a fold in a network.
import {
  addScaled,
  cross,
  dot,
  normalize,
  perpendicular,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../core/vector';
import { factorCholesky, solveCholesky } from '../../linalg/cholesky';
import {
  multiplySparse,
  rowsOf,
  stackSparse,
  timesPoints,
  transposeSparse,
  type SparseMatrix,
} from '../../linalg/sparse';
import type { Spot } from '../verify/spot';
import { basisAt, cellOf, evaluateSites, siteIn, spanOf, type Cell, type Cells, type Network } from './cells';
import { exportedFoldsOf, foldsOf, siteOf } from './flaws';
import { flattenSites, readSite, withinDomain, type Site } from './layout';

/** More folds than this are the layout's fault, and past mending. */
export const CRUMPLED = 1500;
/** Rounds of looking and mending; steps in each; and by how many cells the reach of the mending grows with each. */
const UNFOLDING = { rounds: 10, steps: 3, growth: 0.15 };

interface Unfolded {
  network: Network;
  folds: Spot[];
}

/**
 * Opens folds, and returns those that are left. Fairing only pinches a fold tighter. Instead the derivatives around
 * it are drawn toward a frame that has area and faces the way that its surroundings do, by the local and global steps
 * of Liu, Zhang, Xu, Gotsman and Gortler 2008. Only unknowns move, so the seams stay tangent.
 */
export function openFolds(given: Network, found: Spot[], width: number): Unfolded {
  const first = openInRounds(given, found, width);
  if (found.length === 0 || first.folds.length > 0) return first;
  // A fold that has only just been opened is where a glance errs.
  const missed = exportedFoldsOf(first.network);
  if (missed.length === 0) return first;
  const { network } = openInRounds(first.network, missed, width);
  return { network, folds: exportedFoldsOf(network) };
}

/**
 * In fold widths: a turn within this is a twist. Open CASCADE's mesh of the Stanford bunny had a triangle that turned
 * over across three. More than so many are the shape itself, as along a thin lip.
 */
const TWIST = { widths: 5, most: 40 };

/** Beside a rim the surface is held from one side only, and may twist to just short of a fold. This eases such places. */
export function easeRims(network: Network, width: number): Network {
  const { list, space } = network.cells;
  const isOnRim = ({ patch }: Cell): boolean =>
    [0, 1, 2, 3].some((k) => space.layout.twins[4 * patch + k] < 0);
  const twists = foldsOf(network, TWIST.widths * width, list.filter(isOnRim));
  return twists.length > TWIST.most ? network : openInRounds(network, twists, TWIST.widths * width).network;
}

function openInRounds(given: Network, found: Spot[], width: number): Unfolded {
  let best = { network: given, folds: found };
  let { network, folds } = best;
  /** What each unknown does to the control points. */
  let effects: SparseMatrix | undefined;
  for (
    let round = 0;
    round < UNFOLDING.rounds && folds.length > 0 && folds.length <= Math.min(CRUMPLED, 4 * found.length + 20);
    round++
  ) {
    const reach = 0.5 + UNFOLDING.growth * round;
    effects ??= transposeSparse(given.cells.space.map, given.cells.space.unknowns);
    const control = opened(network, effects, cellsAround(network.cells, folds, reach), reach, width);
    const { cells, control: before } = network;
    const hasMoved = ({ cell, patch }: Cell): boolean => {
      for (let k = 0; k < 16; k++) {
        const at = 3 * (cell + (k >> 2) * cells.strides[patch] + (k & 3));
        if (
          control[at] !== before[at] ||
          control[at + 1] !== before[at + 1] ||
          control[at + 2] !== before[at + 2]
        )
          return true;
      }
      return false;
    };
    if (!cells.list.some(hasMoved)) break;
    network = { cells, control };
    const folded = new Set(folds.map((spot) => cellOf(cells, siteOf(spot))));
    folds = foldsOf(
      network,
      width,
      cells.list.filter((entry) => folded.has(entry.cell) || hasMoved(entry)),
    );
    if (folds.length < best.folds.length) best = { network, folds };
  }
  return best;
}

/** Half the side of a square in (u, v) that reaches over so many cells. */
function windowAt(cells: Cells, { patch, u, v }: Site, reach: number): number {
  const sides = [u, v].map((t, k) => cells.lengths[spanOf(cells, patch, k, t)]);
  return reach * Math.min(Math.max(...sides), 2 * Math.min(...sides));
}

function cellsAround(cells: Cells, spots: Spot[], reach: number): Cell[] {
  const around = spots.map(siteOf).flatMap(({ patch, u, v }) => {
    const step = windowAt(cells, { patch, u, v }, reach) / 4;
    return Array.from({ length: 81 }, (_, k) => ({
      patch,
      u: u + step * ((k % 9) - 4),
      v: v + step * (Math.floor(k / 9) - 4),
    }));
  });
  const sites = withinDomain(cells.space.layout, around);
  const near = new Set(
    around.map((site, i) => {
      readSite(sites, i, site);
      return cellOf(cells, site);
    }),
  );
  return cells.list.filter(({ cell }) => near.has(cell));
}

/** The weight that keeps a control point of these cells in place, against 1 for any other, or for a cell's slopes. */
const STAY = 0.03;
/** In fold widths, the most that one step asks a derivative to change by, over its cell. */
const BOLDEST = 3;
/** The nodes of Gauss's rule on [0, 1]. */
const GAUSS = [0.1127, 0.5, 0.8873];

function opened(
  network: Network,
  effects: SparseMatrix,
  chosen: Cell[],
  reach: number,
  width: number,
): Float64Array {
  const { cells } = network;
  const { map } = cells.space;
  const sites = chosen.flatMap((cell) => GAUSS.flatMap((x) => GAUSS.map((y) => siteIn(cells, cell, x, y))));
  const weights = chosen.map(
    ({ spanU, spanV }) => Math.sqrt(cells.lengths[spanU] * cells.lengths[spanV]) / 3,
  );
  const slopes = slopeRows(cells, sites, (i) => weights[Math.floor(i / 9)]);

  // Rows for the unknowns that the chosen cells depend on: what each does to the control points, and to the slopes.
  const count = map.starts.length - 1;
  const moving = [...new Set(rowsOf(map, [...new Set(slopes.columns)]).columns)];
  const moves = transposeSparse(rowsOf(effects, moving), count);
  const tilts = multiplySparse(slopes, moves, moving.length);
  const stays = { ...moves, values: moves.values.slice() };
  for (const point of new Set(slopes.columns)) {
    for (let at = moves.starts[point]; at < moves.starts[point + 1]; at++)
      stays.values[at] *= Math.sqrt(STAY);
  }
  const all = stackSparse(tilts, stays);
  const factor = factorCholesky(multiplySparse(transposeSparse(all, moving.length), all, moving.length));
  if (!factor) return network.control;

  const [before, pulls] = [timesPoints(slopes, network.control), transposeSparse(tilts, moving.length)];
  const windows = sites.map((site) => windowAt(cells, site, reach));
  const crosses = sites.flatMap(
    ({ patch, u, v }, i) =>
    [[1, 0], [-1, 0], [0, 1], [0, -1]].map(([x, y]) => ({ patch, u: u + x * windows[i], v: v + y * windows[i] })), // prettier-ignore
  );
  const [middles, arms] = [flattenSites(sites), withinDomain(cells.space.layout, crosses)];
  let control = network.control;
  for (let step = 0; step < UNFOLDING.steps; step++) {
    const { tangents } = evaluateSites({ cells, control }, middles);
    const { positions } = evaluateSites({ cells, control }, arms);
    const chord = (k: number): Vec3 => subtract(pointAt(positions, k), pointAt(positions, k + 1));
    const wanted = windows.flatMap((window, i) => {
      const normal = normalize(cross(chord(4 * i), chord(4 * i + 2)));
      const d = tangents.subarray(6 * i, 6 * i + 6);
      const frame = openFrame(pointAt(d, 0), pointAt(d, 1), normal, (1.5 * reach * width) / window);
      const change = [...frame[0], ...frame[1]].map((x, k) => x - d[k]);
      // A large cell is not bent out of shape for the sake of a small fold.
      const share = Math.min(1, (BOLDEST * reach * width) / window / Math.hypot(...change));
      return change.map((x, k) => (d[k] + share * x) * weights[Math.floor(i / 9)]);
    });
    const change = timesPoints(
      pulls,
      before.map((x, i) => wanted[i] - x),
    );
    solveCholesky(factor, change);
    control = timesPoints(moves, change);
    for (let i = 0; i < control.length; i++) control[i] += network.control[i];
  }
  return control;
}

/** Two rows for each site, which give Su and Sv there from the control points, times its weight. */
function slopeRows(cells: Cells, sites: Site[], weightOf: (i: number) => number): SparseMatrix {
  const starts = new Int32Array(2 * sites.length + 1).map((_, row) => 16 * row);
  const [columns, values] = [new Int32Array(32 * sites.length), new Float64Array(32 * sites.length)];
  const basis = new Float64Array(16);
  sites.forEach((site, i) => {
    const cell = basisAt(cells, site, basis);
    for (let k = 0, at = 32 * i; k < 16; k++, at++) {
      const [a, b] = [k >> 2, k & 3];
      columns[at] = columns[at + 16] = cell + a * cells.strides[site.patch] + b;
      values[at] = weightOf(i) * basis[8 + a] * basis[4 + b];
      values[at + 16] = weightOf(i) * basis[a] * basis[12 + b];
    }
  });
  return { starts, columns, values };
}

/** No frame is asked to be rounder than this ratio of its singular values. */
const ROUNDEST = 0.5;

/** The frame nearest to du and dv that lies across a normal, turns the right way about it, and is nowhere slower than `speed`. */
function openFrame(du: Vec3, dv: Vec3, normal: Vec3, speed: number): Vec3[] {
  const x = perpendicular(normal);
  const y = cross(normal, x);
  const [a, b, c, d] = [dot(du, x), dot(du, y), dot(dv, x), dot(dv, y)];
  // A 2 × 2 matrix is a turn plus a mirroring, whose sizes add up to one singular value and differ by the other.
  const [turn, mirror] = [Math.hypot(a + d, b - c) / 2, Math.hypot(a - d, b + c) / 2];
  const greater = turn + mirror;
  const lesser = Math.max(turn - mirror, Math.min(speed, ROUNDEST * greater));
  const [t, m] = [(greater + lesser) / (4 * turn || 1), (greater - lesser) / (4 * mirror || 1)];
  const inPlane = (p: number, q: number): Vec3 => addScaled(scale(x, p), y, q);
  return [
    inPlane(t * (a + d) + m * (a - d), t * (b - c) + m * (b + c)),
    inPlane(m * (b + c) - t * (b - c), t * (a + d) - m * (a - d)),
  ];
}
