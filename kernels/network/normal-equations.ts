// The normal equations of a network's control points, as if its patches were not joined: the squared gaps between the
// samples and their sites, and the fairing. The matrix has an entry for every two control points of one cell.
import { Doubles, doubles, Ints, ints } from '../heap';
import { pair, plus2 } from '../memory';
import { Cells } from './cells';
import { Site } from './layout';
import { CORNER, INLAND } from './samples';

/** The weight of a sample on a rim or a crease. There a gap shows in any direction, and inland only along the normal. */
const EDGE_WEIGHT = 20.0;
const CORNER_WEIGHT = 4000.0;
/** So many samples are assumed in a cell that has fewer. */
const FEWEST_SAMPLES = 6;

/**
 * Writes the matrix, which has at most 49 entries in a row, and the right-hand side. `fairing` is the weight of the
 * squared second derivatives, by the size of their cell, against the squared gaps.
 */
export function sumNormalEquations(
  cells: Cells,
  points: Doubles,
  patches: Ints,
  uv: Doubles,
  sides: Ints,
  fairing: f64,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  right: Doubles,
): void {
  const equations = new Equations(cells, starts, columns, values, right);
  for (let patch = 0; patch < cells.strides.length; patch++) equations.layOut(patch);
  const site = new Site();
  for (let i = 0; i < sides.length; i++) {
    site.read(patches, uv, i);
    equations.addSample(
      site,
      points,
      i,
      sides[i] === INLAND ? 1 : sides[i] === CORNER ? CORNER_WEIGHT : EDGE_WEIGHT,
    );
  }
  const grams = doubles(48 * cells.lengths.length);
  for (let span = 0; span < cells.lengths.length; span++) writeGramMatrices(cells.powers, span, grams);
  for (let patch = 0; patch < cells.strides.length; patch++) equations.addFairing(patch, fairing, grams);
}

class Equations {
  /** Row r has its entry for the point that is a rows and b columns on from it at centres[r] + a widths[r] + b. */
  private centres: Ints;
  private widths: Ints;
  /** The samples in each cell. */
  private counts: Ints;
  /** The products of a sample's basis functions, in u and in v. */
  private outer: Doubles = doubles(32);

  constructor(
    private cells: Cells,
    private starts: Ints,
    private columns: Ints,
    private values: Doubles,
    private right: Doubles,
  ) {
    this.centres = ints(starts.length);
    this.widths = ints(starts.length);
    this.counts = ints(starts.length);
  }

  /** Lists the columns of a patch's rows. Each has a rectangle of them. */
  layOut(patch: i32): void {
    const first = this.cells.firsts[patch];
    const stride = this.cells.strides[patch];
    for (
      let row = first, at = this.starts[row];
      row < this.cells.firsts[patch + 1];
      this.starts[++row] = at
    ) {
      const i = (row - first) / stride;
      const j = (row - first) % stride;
      const lowU = this.firstBeside(patch, 0, i);
      const lowV = this.firstBeside(patch, 1, j);
      const highV = this.lastBeside(patch, 1, j);
      this.widths[row] = highV - lowV + 1;
      this.centres[row] = at + (i - lowU) * this.widths[row] + j - lowV;
      for (let a = lowU, highU = this.lastBeside(patch, 0, i); a <= highU; a++)
        for (let b = lowV; b <= highV; b++) this.columns[at++] = first + a * stride + b;
    }
  }

  /** The first basis function of a patch, in u (k = 0) or in v, that has a span in common with number i. */
  private firstBeside(patch: i32, k: i32, i: i32): i32 {
    let span = this.cells.spanOf(patch, k, 0);
    while (this.cells.rows[span] + 3 < i) span++;
    return this.cells.rows[span];
  }

  private lastBeside(patch: i32, k: i32, i: i32): i32 {
    let span = this.cells.spanOf(patch, k, 1);
    while (this.cells.rows[span] > i) span--;
    return this.cells.rows[span] + 3;
  }

  addSample(site: Site, points: Doubles, i: i32, weight: f64): void {
    const basis = this.cells.basis;
    const cell = this.cells.locate(site);
    const stride = this.cells.strides[site.patch];
    for (let a = 0; a < 4; a++) {
      for (let b = 0; b < 4; b++) {
        this.outer[4 * a + b] = basis[a] * basis[b];
        this.outer[16 + 4 * a + b] = basis[4 + a] * basis[4 + b];
        const share = weight * basis[a] * basis[4 + b];
        for (let c = 0; c < 3; c++) this.right[3 * (cell + a * stride + b) + c] += share * points[3 * i + c];
      }
    }
    this.addProduct(cell, stride, weight, this.outer, 0, 1);
    this.counts[cell]++;
  }

  addFairing(patch: i32, fairing: f64, grams: Doubles): void {
    const cells = this.cells;
    for (let spanU = cells.spanOf(patch, 0, 0); spanU <= cells.spanOf(patch, 0, 1); spanU++) {
      for (let spanV = cells.spanOf(patch, 1, 0); spanV <= cells.spanOf(patch, 1, 1); spanV++) {
        const cell = cells.cellOf(patch, spanU, spanV);
        const weight = fairing * max<i32>(FEWEST_SAMPLES, this.counts[cell]);
        for (let d = 0; d <= 2; d++)
          this.addProduct(
            cell,
            cells.strides[patch],
            d === 1 ? 2 * weight : weight,
            grams,
            3 * spanU + d,
            3 * spanV + 2 - d,
          );
      }
    }
  }

  /** Adds to the entries of a cell the Kronecker product of two of a list of 4 × 4 matrices. */
  private addProduct(cell: i32, stride: i32, weight: f64, factors: Doubles, u: i32, v: i32): void {
    for (let a = 0; a < 4; a++) {
      for (let b = 0; b < 4; b++) {
        const row = cell + a * stride + b;
        const width = this.widths[row];
        const near = pair(factors, 8 * v + 2 * b);
        const far = pair(factors, 8 * v + 2 * b + 1);
        let at = changetype<usize>(this.values) + 8 * (this.centres[row] - a * width - b);
        for (let c = 0; c < 4; c++, at += 8 * width) {
          const factor = f64x2.splat(weight * factors[16 * u + 4 * a + c]);
          v128.store(at, plus2(v128.load(at), factor, near));
          v128.store(at, plus2(v128.load(at, 16), factor, far), 16);
        }
      }
    }
  }
}

/** Three matrices for a span: the integrals over x of the products of its basis functions, and of their two derivatives. */
function writeGramMatrices(powers: Doubles, span: i32, grams: Doubles): void {
  for (let at = 0; at < 48; at++) {
    const d = at >> 4;
    const a = 16 * span + (at & 12);
    const b = 16 * span + 4 * (at & 3);
    for (let i = d; i < 4; i++) {
      for (let j = d; j < 4; j++)
        grams[48 * span + at] +=
          (falling(i, d) * falling(j, d) * (powers[a + i] * powers[b + j])) / (i + j - 2 * d + 1);
    }
  }
}

/** The factor that the power i of x gains by d derivatives, for d up to 2. */
function falling(i: i32, d: i32): f64 {
  return d === 0 ? 1 : d === 1 ? i : i * (i - 1);
}
