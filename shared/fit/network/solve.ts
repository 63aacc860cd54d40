// The least-squares fit of a network. Each sample keeps the site that the map gave it. The map is one-to-one, so the
// surface has no cause to slide over itself, which is how a fit to nearest points folds. On public bones, pulling along
// the normals at nearest points as well saved under a tenth of the control points, at twice the time.
import { factorSemidefinite, solveCholesky } from '../../linalg/cholesky';
import { multiplySparse, timesPoints, transposeSparse, type SparseMatrix } from '../../linalg/sparse';
import { basisAt, type Cells } from './cells';
import { readSite, type Site } from './layout';
import { CORNER, INLAND, type NetworkSamples } from './samples';

/**
 * The weight of the squared second derivatives, by the size of their cell, against the squared gaps. It takes about a
 * tenth off a ripple of one cell's length, and next to nothing off longer ones.
 */
const FAIRING = 1e-3;
/** The weight of a sample on a rim or a crease. There a gap shows in any direction, and inland only along the normal. */
const WEIGHT = { edge: 20, corner: 4000 };
/** So many samples are assumed in a cell that has fewer; and so much fairing where none is asked for. */
const LEAST = { samples: 6, smoothing: 1e-3 };

/** The control points of all patches. `smoothing` is a factor on the fairing. */
export function solveNetwork(cells: Cells, samples: NetworkSamples, smoothing: number): Float64Array {
  const { map, unknowns } = cells.space;
  const matrix = stencilMatrix(cells);
  const { right, counts } = addSamples(matrix, cells, samples);
  const grams = gramMatrices(cells);
  for (const { cell, patch, spanU, spanV } of cells.list) {
    const weight = FAIRING * Math.max(LEAST.smoothing, smoothing) * Math.max(LEAST.samples, counts[cell]);
    for (let d = 0; d <= 2; d++) {
      const [inU, inV] = [48 * spanU + 16 * d, 48 * spanV + 16 * (2 - d)];
      addProduct(matrix, cell, cells.strides[patch], d === 1 ? 2 * weight : weight, grams, inU, inV);
    }
  }

  const transposed = transposeSparse(map, unknowns);
  const factor = factorSemidefinite(
    multiplySparse(transposed, multiplySparse(matrix, map, unknowns), unknowns),
  );
  const solved = timesPoints(transposed, right);
  solveCholesky(factor, solved);
  return timesPoints(map, solved);
}

/** The zero matrix with an entry for every two control points of one cell, and the rectangle of each row's. */
interface Stencil extends SparseMatrix {
  /** Row r has its entry for the point that is a rows and b columns on from it at centres[r] + a widths[r] + b. */
  centres: Int32Array;
  widths: Int32Array;
}

function stencilMatrix({ space: { knots, firsts } }: Cells): Stencil {
  const count = firsts[knots.length];
  const [starts, centres, widths] = [new Int32Array(count + 1), new Int32Array(count), new Int32Array(count)];
  const columns = new Int32Array(49 * count);
  knots.forEach((pair, p) => {
    // The basis functions whose supports overlap that of each.
    const [inU, inV] = pair.map((t) =>
      Array.from({ length: t.length - 4 }, (_, i) => [
        t.findIndex((knot) => knot > t[i]) - 4,
        t.indexOf(t[i + 4]) - 1,
      ]),
    );
    let row = firsts[p];
    inU.forEach(([lowU, highU], i) =>
      inV.forEach(([lowV, highV], j) => {
        let at = starts[row];
        widths[row] = highV - lowV + 1;
        centres[row] = at + (i - lowU) * widths[row] + j - lowV;
        for (let a = lowU; a <= highU; a++)
          for (let b = lowV; b <= highV; b++) columns[at++] = firsts[p] + a * inV.length + b;
        starts[++row] = at;
      }),
    );
  });
  return {
    starts,
    columns: columns.subarray(0, starts[count]),
    values: new Float64Array(starts[count]),
    centres,
    widths,
  };
}

/** Adds to the entries of a cell the Kronecker product of two 4 × 4 matrices, which lie at offsets into `factors`. */
function addProduct(
  matrix: Stencil,
  cell: number,
  stride: number,
  weight: number,
  factors: Float64Array,
  u: number,
  v: number,
): void {
  const { values, centres, widths } = matrix;
  for (let a = 0; a < 4; a++) {
    for (let b = 0; b < 4; b++) {
      const row = cell + a * stride + b;
      const p = factors[v + 4 * b], q = factors[v + 4 * b + 1], r = factors[v + 4 * b + 2], s = factors[v + 4 * b + 3]; // prettier-ignore
      for (let c = 0, at = centres[row] - a * widths[row] - b; c < 4; c++, at += widths[row]) {
        const factor = weight * factors[u + 4 * a + c];
        values[at] += factor * p;
        values[at + 1] += factor * q;
        values[at + 2] += factor * r;
        values[at + 3] += factor * s;
      }
    }
  }
}

/** Adds the squared gaps between the samples and their sites. Returns the right-hand side, and each cell's samples. */
function addSamples(
  matrix: Stencil,
  cells: Cells,
  { points, sites, sides }: NetworkSamples,
): { right: Float64Array; counts: Int32Array } {
  const counts = new Int32Array(matrix.widths.length);
  const right = new Float64Array(3 * counts.length);
  const [basis, outer] = [new Float64Array(16), new Float64Array(32)];
  const site: Site = { patch: 0, u: 0, v: 0 };
  for (let i = 0; i < sites.patches.length; i++) {
    readSite(sites, i, site);
    const cell = basisAt(cells, site, basis);
    const stride = cells.strides[site.patch];
    const weight = sides[i] === INLAND ? 1 : sides[i] === CORNER ? WEIGHT.corner : WEIGHT.edge;
    for (let a = 0; a < 4; a++) {
      for (let b = 0; b < 4; b++) {
        outer[4 * a + b] = basis[a] * basis[b];
        outer[16 + 4 * a + b] = basis[4 + a] * basis[4 + b];
        const share = weight * basis[a] * basis[4 + b];
        for (let c = 0; c < 3; c++) right[3 * (cell + a * stride + b) + c] += share * points[3 * i + c];
      }
    }
    addProduct(matrix, cell, stride, weight, outer, 0, 16);
    counts[cell]++;
  }
  return { right, counts };
}

/** For each span, the integrals over x of the products of its basis functions, and of their two derivatives. */
function gramMatrices({ powers }: Cells): Float64Array {
  const falling = [
    [1, 1, 1, 1],
    [0, 1, 2, 3],
    [0, 0, 2, 6],
  ];
  return new Float64Array(3 * powers.length).map((_, at) => {
    const [span, d, a, b] = [Math.floor(at / 48), (at >> 4) % 3, (at >> 2) & 3, at & 3];
    let total = 0;
    for (let i = d; i < 4; i++) {
      for (let j = d; j < 4; j++) {
        const product = powers[16 * span + 4 * a + i] * powers[16 * span + 4 * b + j];
        total += (falling[d][i] * falling[d][j] * product) / (i + j - 2 * d + 1);
      }
    }
    return total;
  });
}
