// The normal equations of shared/fit/surface/least-squares.ts. Within a cell between the knots, each of their terms is a
// polynomial in the offsets s and t from its middle. So a sample only adds to the moments of its cell, which are under half
// as many as the terms, and need no basis function.
import { countOf, offsetIn, padded, powersOf, spanAt, spansOf, widthOf } from './basis';
import { Doubles, doubles, Ints } from './heap';
import { double, plus2, setDouble } from './memory';

/**
 * A cell has a row for each i, with Σ w sⁱ tʲ for each j, up to twice the degrees. Then it has a row for each i up to
 * the degree, with Σ w sⁱ tʲ (x, y, z) for each j up to that. Rows are padded to whole fours of j.
 */
class Moments {
  readonly powersU: i32;
  readonly powersV: i32;
  /** In bytes: a row of each kind, and a cell. */
  readonly plainRow: i32;
  readonly pointRow: i32;
  private cellBytes: i32;
  private cells: usize;

  constructor(
    readonly basisU: usize,
    readonly basisV: usize,
  ) {
    const powersU = 2 * widthOf(basisU) - 1;
    const plainRow = 16 * padded(widthOf(basisV));
    const pointRow = 24 * padded(widthOf(basisV));
    const cellBytes = powersU * plainRow + widthOf(basisU) * pointRow;
    this.powersU = powersU;
    this.powersV = 2 * widthOf(basisV) - 1;
    this.plainRow = plainRow;
    this.pointRow = pointRow;
    this.cellBytes = cellBytes;
    this.cells = changetype<usize>(doubles((spansOf(basisU) * spansOf(basisV) * cellBytes) / 8));
  }

  cellAt(spanU: i32, spanV: i32): usize {
    return this.cells + (spanU * spansOf(this.basisV) + spanV) * this.cellBytes;
  }
}

export function openMoments(basisU: usize, basisV: usize): Moments {
  return new Moments(basisU, basisV);
}

/** Adds `count` samples, with their points measured from `origin`. */
export function addMoments(
  moments: Moments,
  count: i32,
  points: usize,
  origin: usize,
  uv: usize,
  weights: usize,
): void {
  const basisU = moments.basisU;
  const basisV = moments.basisV;
  const plainRow = moments.plainRow;
  const pointRow = moments.pointRow;
  for (let sample = 0; sample < count; sample++, points += 24, uv += 16) {
    if (double(weights, sample) === 0) continue;
    const spanU = inline.always(spanAt(basisU, double(uv, 0)));
    const spanV = inline.always(spanAt(basisV, double(uv, 1)));
    const s = f64x2.splat(inline.always(offsetIn(basisU, spanU, double(uv, 0))));
    const t = f64x2.splat(inline.always(offsetIn(basisV, spanV, double(uv, 1))));
    const squared = f64x2.mul(t, t);
    const weight = v128.load64_splat(weights + 8 * sample);
    const first = v128.shuffle<f64>(weight, f64x2.mul(weight, t), 0, 2);
    const plain = inline.always(moments.cellAt(spanU, spanV));
    const pointed = plain + moments.powersU * plainRow;
    const end = pointed + widthOf(basisU) * pointRow;

    // Pairs of powers of t are taken down the rows, and multiplied by s on the way.
    for (let column = 0, pair = first; column < plainRow; column += 64) {
      let a = pair;
      let b = f64x2.mul(a, squared);
      let c = f64x2.mul(b, squared);
      let d = f64x2.mul(c, squared);
      pair = f64x2.mul(d, squared);
      for (let at = plain + column; at < pointed; at += plainRow) {
        v128.store(at, f64x2.add(v128.load(at), a));
        v128.store(at, f64x2.add(v128.load(at, 16), b), 16);
        v128.store(at, f64x2.add(v128.load(at, 32), c), 32);
        v128.store(at, f64x2.add(v128.load(at, 48), d), 48);
        a = f64x2.mul(a, s);
        b = f64x2.mul(b, s);
        c = f64x2.mul(c, s);
        d = f64x2.mul(d, s);
      }
    }

    const xy = f64x2.sub(v128.load(points), v128.load(origin));
    const yz = f64x2.sub(v128.load(points, 8), v128.load(origin, 8));
    const zx = v128.shuffle<f64>(yz, xy, 1, 2);
    for (let column = 0, pair = first; column < pointRow; column += 96) {
      let a = f64x2.mul(xy, v128.shuffle<f64>(pair, pair, 0, 0));
      let b = f64x2.mul(zx, pair);
      let c = f64x2.mul(yz, v128.shuffle<f64>(pair, pair, 1, 1));
      pair = f64x2.mul(f64x2.mul(pair, squared), squared);
      for (let at = pointed + column; at < end; at += pointRow) {
        v128.store(at, f64x2.add(v128.load(at), a));
        v128.store(at, f64x2.add(v128.load(at, 16), b), 16);
        v128.store(at, f64x2.add(v128.load(at, 32), c), 32);
        v128.store(at, plus2(v128.load(at, 48), a, squared), 48);
        v128.store(at, plus2(v128.load(at, 64), b, squared), 64);
        v128.store(at, plus2(v128.load(at, 80), c, squared), 80);
        a = f64x2.mul(a, s);
        b = f64x2.mul(b, s);
        c = f64x2.mul(c, s);
      }
    }
  }
}

/** The coefficient of a power in the polynomial of one of a span's basis functions. */
function coefficientOf(basis: usize, span: i32, j: i32, power: i32): f64 {
  return double(powersOf(basis, span), 2 * ((widthOf(basis) - 1 - power) * padded(widthOf(basis)) + j));
}

/** For each span and each power, its coefficient in the product of functions j and j + b, at j · width + b. */
export function multiplyBasis(basis: usize): Doubles {
  const width = widthOf(basis);
  const products = doubles(spansOf(basis) * (2 * width - 1) * eights(width * width));
  for (let span = 0; span < spansOf(basis); span++) multiplySpan(basis, span, products);
  return products;
}

function multiplySpan(basis: usize, span: i32, products: Doubles): void {
  const width = widthOf(basis);
  for (let j = 0; j < width; j++) {
    for (let k = 0; k < width; k++) {
      const own = coefficientOf(basis, span, j, k);
      for (let l = 0; l < width; l++) {
        const at = (span * (2 * width - 1) + k + l) * eights(width * width) + j * width;
        for (let b = 0; j + b < width; b++) products[at + b] += own * coefficientOf(basis, span, j + b, l);
      }
    }
  }
}

function eights(count: i32): i32 {
  return (count + 7) & ~7;
}

/**
 * Adds the cells of one span of u to the equations, given the `multiplyBasis` of each basis. For each power of s, they are
 * first summed along v into a `strip`, which is laid out as a row of the `products`, or of the `sums`.
 */
export function assembleSpan(
  moments: Moments,
  productsU: Doubles,
  productsV: usize,
  spanU: i32,
  strip: Doubles,
  products: usize,
  sums: usize,
): void {
  const basisU = moments.basisU;
  const basisV = moments.basisV;
  const widthU = widthOf(basisU);
  const widthV = widthOf(basisV);
  const countV = countOf(basisV);
  const row = changetype<usize>(strip);
  const pairs = eights(widthV * widthV);
  for (let k = 0; k < moments.powersU; k++) {
    memory.fill(row, 0, 8 * strip.length);
    for (let spanV = 0, from = productsV; spanV < spansOf(basisV); spanV++) {
      const own = moments.cellAt(spanU, spanV) + k * moments.plainRow;
      for (let l = 0; l < moments.powersV; l++, from += 8 * pairs)
        inline.always(addRow(row + 8 * widthV * spanV, double(own, l), from, pairs));
    }
    const factors = (spanU * moments.powersU + k) * eights(widthU * widthU);
    for (let i = 0; i < widthU; i++) {
      for (let a = 0; i + a < widthU; a++) {
        const to = products + 8 * widthV * countV * ((spanU + i) * widthU + a);
        addRow(to, productsU[factors + i * widthU + a], row, widthV * countV);
      }
    }
  }
  for (let k = 0; k < widthU; k++) {
    memory.fill(row, 0, 8 * strip.length);
    for (let spanV = 0; spanV < spansOf(basisV); spanV++) {
      const own = moments.cellAt(spanU, spanV) + moments.powersU * moments.plainRow + k * moments.pointRow;
      for (let j = 0, at = row + 24 * spanV; j < widthV; j++, at += 24) {
        for (let l = 0; l < widthV; l++) {
          const factor = inline.always(coefficientOf(basisV, spanV, j, l));
          v128.store(at, plus2(v128.load(at), f64x2.splat(factor), v128.load(own + 24 * l)));
          setDouble(at, 2, double(at, 2) + factor * double(own, 3 * l + 2));
        }
      }
    }
    for (let i = 0; i < widthU; i++)
      addRow(sums + 24 * countV * (spanU + i), coefficientOf(basisU, spanU, i, k), row, 3 * countV);
  }
}

/** to += factor · from, in whole eights. */
function addRow(to: usize, factor: f64, from: usize, length: i32): void {
  const scale = f64x2.splat(factor);
  for (const end = from + 8 * length; from < end; from += 64, to += 64) {
    v128.store(to, plus2(v128.load(to), scale, v128.load(from)));
    v128.store(to, plus2(v128.load(to, 16), scale, v128.load(from, 16)), 16);
    v128.store(to, plus2(v128.load(to, 32), scale, v128.load(from, 32)), 32);
    v128.store(to, plus2(v128.load(to, 48), scale, v128.load(from, 48)), 48);
  }
}

/**
 * Adds to the entry of two stored control points, and to its mirror image. The first three arrays are those of a `Net`,
 * and the other two those of a `BandedMatrix` on its unknowns.
 */
function couple(
  rowStarts: Ints,
  columns: Ints,
  values: Doubles,
  offset: Ints,
  matrix: Doubles,
  one: i32,
  other: i32,
  value: f64,
): void {
  for (let k = rowStarts[one]; k < rowStarts[one + 1]; k++) {
    for (let l = rowStarts[other]; l < rowStarts[other + 1]; l++) {
      const at = offset[max(columns[k], columns[l])] + min(columns[k], columns[l]);
      matrix[at] += (columns[k] === columns[l] ? 2 : 1) * values[k] * values[l] * value;
    }
  }
}

/** Adds the `products` of some rows of the net to the matrix. */
export function spreadProducts(
  rowStarts: Ints,
  columns: Ints,
  values: Doubles,
  offset: Ints,
  matrix: Doubles,
  products: Doubles,
  countV: i32,
  widthU: i32,
  widthV: i32,
  from: i32,
  to: i32,
): void {
  for (let i = from, at = from * widthU * countV * widthV; i < to; i++) {
    for (let a = 0; a < widthU; a++) {
      for (let j = 0; j < countV; j++) {
        for (let b = 0; b < widthV; b++, at++) {
          const product = products[at];
          if (product === 0) continue;
          const near = i * countV + j;
          const far = near + a * countV;
          couple(
            rowStarts,
            columns,
            values,
            offset,
            matrix,
            near,
            far + b,
            a + b > 0 ? product : product / 2,
          );
          if (a > 0 && b > 0) couple(rowStarts, columns, values, offset, matrix, near + b, far, product);
        }
      }
    }
  }
}

/** Adds the squares of some differences of a `Fairing` to the matrix. */
export function spreadFairing(
  rowStarts: Ints,
  columns: Ints,
  values: Doubles,
  offset: Ints,
  matrix: Doubles,
  points: Ints,
  coefficients: Doubles,
  from: i32,
  to: i32,
): void {
  for (let k = 4 * from; k < 4 * to; k++) {
    const own = coefficients[k];
    couple(rowStarts, columns, values, offset, matrix, points[k], points[k], (own * own) / 2);
    for (let l = k & ~3; l < k; l++)
      couple(rowStarts, columns, values, offset, matrix, points[k], points[l], own * coefficients[l]);
  }
}
