// A polynomial surface as one polynomial for each cell between its knots, which takes a third of the steps that the
// B-spline's own sums do. A patch is worked out when it is first met.
import { countOf, offsetIn, padded, powersOf, spanAt, spansOf, widthOf } from './basis';
import { Ints, ints } from './heap';
import { double, plus2 } from './memory';

/** Where the surface was last evaluated, as pairs: x and y of S, of Su and of Sv; then z of S and Sv, and z of Su. */
export const frame = memory.data(5 * 16, 16);

/** A coefficient is two pairs: x and y, and z with the coefficient of its slope in v. */
const TERM_BYTES = 32;
/** The patches that are kept take no more than this. */
const MOST_BYTES = 1 << 24;

/** For up to so many `evaluations`, beyond which more room would not be used. */
export function openPatches(basisU: usize, basisV: usize, control: usize, evaluations: i32): Patches {
  return new Patches(basisU, basisV, control, evaluations);
}

/** For when the control points have changed. */
export function forgetPatches(patches: Patches): void {
  memory.fill(changetype<usize>(patches.cells), 0, 4 * patches.cells.length);
}

export class Patches {
  /** The cell, counted from 1, whose patch each slot has. Their number is a power of two. */
  readonly cells: Ints;
  /** A row has the terms of one power of u. Powers fall, and a row starts with zeros if it would have under four. */
  private rowBytes: i32;
  private patchBytes: i32;
  private slots: usize;
  private rows: usize;

  constructor(
    readonly basisU: usize,
    readonly basisV: usize,
    private control: usize,
    evaluations: i32,
  ) {
    const rowBytes = TERM_BYTES * max(4, widthOf(basisV));
    const patchBytes = rowBytes * widthOf(basisU);
    const wanted = min(min(spansOf(basisU) * spansOf(basisV), evaluations), MOST_BYTES / patchBytes);
    const cells = ints(1 << (32 - clz(max(wanted, 1) - 1)));
    this.cells = cells;
    this.rowBytes = rowBytes;
    this.patchBytes = patchBytes;
    this.slots = changetype<usize>(ints((cells.length * patchBytes) / 4));
    this.rows = changetype<usize>(ints(patchBytes / 4));
  }

  /** Writes the `frame` at (u, v), by Horner's rule. */
  evaluate(u: f64, v: f64): void {
    const basisU = this.basisU;
    const basisV = this.basisV;
    const spanU = inline.always(spanAt(basisU, u));
    const spanV = inline.always(spanAt(basisV, v));
    const cell = spanU * spansOf(basisV) + spanV;
    const slot = cell & (this.cells.length - 1);
    let row = this.slots + slot * this.patchBytes;
    if (this.cells[slot] !== cell + 1) {
      this.expand(spanU, spanV, row);
      this.cells[slot] = cell + 1;
    }
    const s = f64x2.splat(inline.always(offsetIn(basisU, spanU, u)));
    const t = f64x2.splat(inline.always(offsetIn(basisV, spanV, v)));
    const rowBytes = this.rowBytes;
    let xy = f64x2.splat(0), xyU = xy, xyV = xy, z = xy, zU = xy; // prettier-ignore
    for (const end = row + this.patchBytes; row < end; row += rowBytes) {
      const linear = plus2(v128.load(row, 32), v128.load(row), t);
      const quadratic = plus2(v128.load(row, 64), linear, t);
      let value = plus2(v128.load(row, 96), quadratic, t);
      let slope = plus2(quadratic, plus2(linear, v128.load(row), t), t);
      let height = plus2(v128.load(row, 48), v128.load(row, 16), t);
      height = plus2(v128.load(row, 112), plus2(v128.load(row, 80), height, t), t);
      for (let at = 4 * TERM_BYTES; at < rowBytes; at += TERM_BYTES) {
        slope = plus2(value, slope, t);
        value = plus2(v128.load(row + at), value, t);
        height = plus2(v128.load(row + at, 16), height, t);
      }
      xyU = plus2(xy, xyU, s);
      zU = plus2(z, zU, s);
      xy = plus2(value, xy, s);
      xyV = plus2(slope, xyV, s);
      z = plus2(height, z, s);
    }
    v128.store(frame, xy);
    v128.store(frame, xyU, 16);
    v128.store(frame, xyV, 32);
    v128.store(frame, z, 48);
    v128.store(frame, zU, 64);
  }

  /** Turns each row of a cell's control points into a polynomial in v, and then sums those for each power of u. */
  private expand(spanU: i32, spanV: i32, patch: usize): void {
    const widthU = widthOf(this.basisU);
    const widthV = widthOf(this.basisV);
    const rowBytes = this.rowBytes;
    const rows = this.rows;
    const first = rowBytes - TERM_BYTES * widthV;
    for (let a = 0; a < widthU; a++) {
      const points = this.control + 24 * ((spanU + a) * countOf(this.basisV) + spanV);
      let powers = powersOf(this.basisV, spanV);
      for (let at = first; at < rowBytes; at += TERM_BYTES, powers += 16 * padded(widthV)) {
        let xy = f64x2.splat(0);
        let z = xy;
        for (let b = 0; b < widthV; b++) {
          xy = plus2(xy, v128.load64_splat(powers + 16 * b), v128.load(points + 24 * b));
          z = plus2(z, v128.load(powers + 16 * b), v128.load64_splat(points + 24 * b, 16));
        }
        v128.store(rows + a * rowBytes + at, xy);
        v128.store(rows + a * rowBytes + at, z, 16);
      }
    }
    let powers = powersOf(this.basisU, spanU);
    for (let k = 0; k < widthU; k++, powers += 16 * padded(widthU), patch += rowBytes) {
      for (let at = first; at < rowBytes; at += TERM_BYTES) {
        let xy = f64x2.splat(0);
        let z = xy;
        for (let a = 0; a < widthU; a++) {
          const factor = f64x2.splat(double(powers, 2 * a));
          xy = plus2(xy, factor, v128.load(rows + a * rowBytes + at));
          z = plus2(z, factor, v128.load(rows + a * rowBytes + at, 16));
        }
        v128.store(patch + at, xy);
        v128.store(patch + at, z, 16);
      }
    }
  }
}
