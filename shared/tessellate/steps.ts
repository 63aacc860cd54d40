import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { inBatches, withKernels } from '../core/kernels';
import type { Pair } from '../core/vector';
import { breakpoints } from '../spline/knots';
import { putSurface, surfacePoints } from '../spline/sampling';
import type { Face } from '../spline/surface';
import { cellCounts, classifyCells, GRAZE, gridPoint, INSIDE, OUTSIDE, type Grid } from './grid';

/** Second derivatives are sampled, not bounded, so their largest value is taken to be this much more. */
export const SAMPLING_MARGIN = 1.05;

export function checkChord(chord: number): void {
  if (!(chord > 0)) throw new KnotworkError('usage', `The chord tolerance must be above 0, not ${chord}.`);
}

/** The polynomial pieces of a face, and which of them its trim keeps. */
function spansOf({ surface: { knots, degree }, trim }: Face): { breaks: Grid; kinds: Uint8Array } {
  const breaks: Grid = [breakpoints(knots[0], degree[0]), breakpoints(knots[1], degree[1])];
  const [cellsU, cellsV] = cellCounts(breaks);
  const onGrid = (loop: Float64Array): Pair[] =>
    Array.from({ length: loop.length / 2 }, (_, k) => gridPoint(breaks, loop[2 * k], loop[2 * k + 1]));
  const kinds = trim ? classifyCells(trim.map(onGrid), breaks) : new Uint8Array(cellsU * cellsV).fill(INSIDE);
  return { breaks, kinds };
}

/** The size of the faces themselves, from samples: control points outside a trim can lie far away. */
export function sizeOfFaces(faces: readonly Face[]): number {
  const corners = faces.flatMap((face) => {
    const { breaks, kinds } = spansOf(face);
    const samples = kinds.length * faces.length < 256 ? 5 : 1;
    return [...(face.trim ?? []), latticeOn(breaks, keptOf(kinds), latticeShares(samples))]
      .filter(({ length }) => length > 0)
      .flatMap((uvs) => Object.values(boundsOf(surfacePoints(face.surface, uvs))).flat());
  });
  return diagonalOf(boundsOf(new Float64Array(corners)));
}

const keptOf = (kinds: Uint8Array): Int32Array =>
  Int32Array.from(kinds.keys()).filter((cell) => kinds[cell] !== OUTSIDE);

/** So many shares of a cell's side, from just inside one end to just inside the other. */
const latticeShares = (count: number): Float64Array =>
  new Float64Array(count).map((_, k) => (count === 1 ? 0.5 : 1e-6 + (k * (1 - 2e-6)) / (count - 1)));

/** Flat (u, v) at those shares of each of some cells. */
function latticeOn([us, vs]: Grid, cells: Int32Array, shares: Float64Array): Float64Array {
  const uvs = new Float64Array(2 * cells.length * shares.length ** 2);
  let at = 0;
  for (const cell of cells) {
    const i = Math.floor(cell / (vs.length - 1));
    const j = cell % (vs.length - 1);
    for (let s = 0; s < shares.length; s++) {
      for (let t = 0; t < shares.length; t++) {
        uvs[at++] = us[i] + shares[s] * (us[i + 1] - us[i]);
        uvs[at++] = vs[j] + shares[t] * (vs[j + 1] - vs[j]);
      }
    }
  }
  return uvs;
}

/** The largest |Suu|, |Suv| and |Svv| on each piece that the trim keeps, with the piece scaled to a unit square. */
function bendsOf({ surface }: Face, breaks: Grid, kinds: Uint8Array): Float64Array {
  const cells = cellCounts(breaks);
  const samplesIn = (d: number): number => {
    // Along a direction of degree 1 the second derivatives are linear, and so greatest at an end.
    if (surface.degree[d] === 1 && !surface.weights) return 2;
    return Math.max(surface.degree[d] > 3 || surface.weights ? 5 : 3, Math.ceil(24 / cells[d]));
  };
  const [kept, [us, vs]] = [keptOf(kinds), breaks];
  const [across, along] = [latticeShares(samplesIn(0)), latticeShares(samplesIn(1))];
  return withKernels((kernels, heap) => {
    putSurface(kernels, heap, surface);
    const arrays = {
      ...heap.putAll({ cells: kept, us, vs, across, along }),
      bends: heap.reserve(Float64Array, 3 * kinds.length),
    };
    inBatches(kept.length, (from, to) => kernels.findBends({ ...arrays, from, to }), CELLS_AT_ONCE);
    return arrays.bends.copy();
  });
}

const CELLS_AT_ONCE = 256;

/** How a face is to be cut: its breakpoints, and the number of equal steps between each and the next. */
export interface Steps {
  breaks: Grid;
  counts: Grid;
  /** The number of grid cells in the pieces that the trim keeps. */
  keptCells: number;
}

/**
 * Steps that keep every triangle within `chord` of the surface. With m by n steps on a piece whose bends are A, B
 * and C, the distance is at most (A/m² + 2B/mn + C/n²) / 8 (Filip, Magedson and Markot 1986).
 */
export function stepsFor(face: Face, chord: number): Steps {
  const { breaks, kinds } = spansOf(face);
  const bends = bendsOf(face, breaks, kinds);
  const [m, n] = cellCounts(breaks).map((cells) => new Float64Array(cells).fill(1));
  // Triangles along an edge may reach a little into the next cell.
  const budget = (8 * chord) / SAMPLING_MARGIN / (1 + GRAZE) ** 2;
  const forEachPiece = (visit: (i: number, j: number, a: number, b: number, c: number) => void): void => {
    for (let i = 0, cell = 0; i < m.length; i++) {
      for (let j = 0; j < n.length; j++, cell++) {
        if (kinds[cell] !== OUTSIDE) visit(i, j, bends[3 * cell], bends[3 * cell + 1], bends[3 * cell + 2]);
      }
    }
  };
  const fewest = (own: number, mixed: number, other: number, otherSteps: number): number => {
    const slope = mixed / otherSteps;
    const left = budget - other / otherSteps ** 2;
    return left > 0 ? Math.ceil((slope + Math.sqrt(slope ** 2 + own * left)) / left - 1e-9) : 1;
  };

  // Give v half of the budget, then u all that v has left, then v all that u has left.
  forEachPiece((_, j, a, b, c) => {
    const twist = b && b * Math.sqrt((c + b) / (a + b));
    n[j] = Math.max(n[j], Math.ceil(Math.sqrt((2 * (c + twist)) / budget)));
  });
  forEachPiece((i, j, a, b, c) => (m[i] = Math.max(m[i], fewest(a, b, c, n[j]))));
  n.fill(1);
  forEachPiece((i, j, a, b, c) => (n[j] = Math.max(n[j], fewest(c, b, a, m[i]))));

  // However coarse the tolerance, a closed direction must enclose something.
  [m, n].forEach((counts, d) => {
    if (face.surface.closed[d])
      counts.set(counts.map((count) => Math.max(count, Math.ceil(3 / counts.length))));
  });
  let keptCells = 0;
  forEachPiece((i, j) => (keptCells += m[i] * n[j]));
  return { breaks, counts: [m, n], keptCells };
}
