// The knot spans of all patches of a network, in tables for quick evaluation.
import { withKernels, type Heap, type Kernels } from '../../core/kernels';
import { basisFunctions } from '../../spline/basis';
import { findSpan } from '../../spline/knots';
import type { Site, Sites } from './layout';
import type { NetworkSpace } from './space';

/** No knot span is shorter than one over this. */
export const FINEST = 128;

/** A span is a range of u or of v between two breaks of a patch, and a cell is a pair of them. */
export interface Cells {
  space: NetworkSpace;
  /** For each patch and direction, the span that holds each of FINEST + 1 even steps. */
  spanAt: Int32Array;
  /** For each span: its start, its length, and the first of its four rows of control points within its patch. */
  starts: Float64Array;
  lengths: Float64Array;
  rows: Int32Array;
  /** For each span, its four basis functions, each as the coefficients of 1, x, x² and x³ for x from 0 to 1. */
  powers: Float64Array;
  /** For each patch, its control points along v. */
  strides: Int32Array;
  /** A cell is numbered as its first control point is. These are all that exist, each with its patch and spans. */
  list: Cell[];
}

export interface Cell {
  cell: number;
  patch: number;
  spanU: number;
  spanV: number;
}

/** The site that lies so far across a cell, from 0 to 1 in each direction. */
export function siteIn(
  { starts, lengths }: Cells,
  { patch, spanU, spanV }: Cell,
  x: number,
  y: number,
): Site {
  return { patch, u: starts[spanU] + x * lengths[spanU], v: starts[spanV] + y * lengths[spanV] };
}

/** A surface over a layout. */
export interface Network {
  cells: Cells;
  /** The control points of all patches, as flat xyz in the scaffold's coordinates. */
  control: Float64Array;
}

export function cellsOf(space: NetworkSpace): Cells {
  const spanAt = new Int32Array(2 * space.knots.length * (FINEST + 1));
  const [starts, lengths, rows, powers]: number[][] = [[], [], [], []];
  const strides = Int32Array.from(space.knots, ([, v]) => v.length - 4);
  const list: Cell[] = [];
  const basis = new Float64Array(16);
  space.knots.forEach((pair, patch) => {
    const [alongU, alongV] = pair.map((knots, k) =>
      space.breaks[patch][k].slice(1).map((end, i) => {
        const start = space.breaks[patch][k][i];
        const span = findSpan(knots, 3, start);
        const table = (2 * patch + k) * (FINEST + 1);
        spanAt.fill(starts.length, table + start * FINEST, table + FINEST + 1);
        basisFunctions(knots, 3, span, start, 3, basis);
        for (let j = 0; j < 4; j++) {
          for (let d = 0; d < 4; d++) powers.push((basis[4 * d + j] * (end - start) ** d) / [1, 1, 2, 6][d]);
        }
        lengths.push(end - start);
        rows.push(span - 3);
        return starts.push(start) - 1;
      }),
    );
    for (const spanU of alongU) {
      for (const spanV of alongV) {
        list.push({
          cell: space.firsts[patch] + rows[spanU] * strides[patch] + rows[spanV],
          patch,
          spanU,
          spanV,
        });
      }
    }
  });
  return {
    space,
    spanAt,
    starts: Float64Array.from(starts),
    lengths: Float64Array.from(lengths),
    rows: Int32Array.from(rows),
    powers: Float64Array.from(powers),
    strides,
    list,
  };
}

/** As much of the cells as the kernels take. */
export type CellTables = Omit<Cells, 'space' | 'list'> & Pick<NetworkSpace, 'firsts'>;

export function tablesOf({
  space: { firsts },
  spanAt,
  starts,
  lengths,
  rows,
  powers,
  strides,
}: Cells): CellTables {
  return { firsts, spanAt, starts, lengths, rows, powers, strides };
}

/** The address of a copy of the cells in the kernels. */
export const putCells = (kernels: Kernels, heap: Heap, cells: Cells): number =>
  kernels.openCells(heap.putAll(tablesOf(cells)));

/** The points of the surface at many sites, and there its Su and Sv and its unit normals, as flat xyz. */
export function evaluateSites(
  { cells, control }: Network,
  sites: Sites,
): Record<'positions' | 'tangents' | 'normals', Float64Array> {
  return withKernels((kernels, heap) => {
    const [positions, tangents, normals] = [3, 6, 3].map((stride) =>
      heap.reserve(Float64Array, stride * sites.patches.length),
    );
    const given = { cells: putCells(kernels, heap, cells), ...heap.putAll({ control, ...sites }) };
    kernels.evaluateSites({ ...given, positions, tangents, normals });
    return { positions: positions.copy(), tangents: tangents.copy(), normals: normals.copy() };
  });
}

/** The span that holds t, in u (k = 0) or in v. */
export function spanOf({ spanAt }: Cells, patch: number, k: number, t: number): number {
  return spanAt[(2 * patch + k) * (FINEST + 1) + ((t * FINEST) | 0)];
}

export function cellOf(cells: Cells, { patch, u, v }: Site): number {
  const { rows, strides, space } = cells;
  return (
    space.firsts[patch] + rows[spanOf(cells, patch, 0, u)] * strides[patch] + rows[spanOf(cells, patch, 1, v)]
  );
}

/** Writes the basis functions at a site, four in u and four in v, and then their derivatives. Returns its cell. */
export function basisAt(cells: Cells, site: Site, out: Float64Array): number {
  const { starts, lengths, powers } = cells;
  for (let k = 0; k < 2; k++) {
    const t = k === 0 ? site.u : site.v;
    const span = spanOf(cells, site.patch, k, t);
    const rate = 1 / lengths[span];
    const x = (t - starts[span]) * rate;
    for (let j = 0, at = 16 * span; j < 4; j++, at += 4) {
      out[4 * k + j] = powers[at] + x * (powers[at + 1] + x * (powers[at + 2] + x * powers[at + 3]));
      out[8 + 4 * k + j] = rate * (powers[at + 1] + x * (2 * powers[at + 2] + 3 * x * powers[at + 3]));
    }
  }
  return cellOf(cells, site);
}
