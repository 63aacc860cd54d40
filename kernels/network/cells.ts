// The knot spans of a network, and its surface. shared/fit/network/cells.ts documents the arrays.
import { Doubles, doubles, Ints } from '../heap';
import { square } from '../memory';
import { Site } from './layout';

export function openCells(
  firsts: Ints,
  spanAt: Ints,
  starts: Doubles,
  lengths: Doubles,
  rows: Ints,
  powers: Doubles,
  strides: Ints,
): Cells {
  return new Cells(
    firsts,
    spanAt,
    starts,
    lengths,
    rows,
    powers,
    strides,
    spanAt.length / strides.length / 2 - 1,
  );
}

export class Cells {
  /** At the last site: four basis functions in u and four in v, and then their derivatives. */
  readonly basis: Doubles = doubles(16);
  /** There too: S, Su, Sv and Su × Sv, as flat xyz. */
  readonly frame: Doubles = doubles(12);

  constructor(
    readonly firsts: Ints,
    private spanAt: Ints,
    readonly starts: Doubles,
    readonly lengths: Doubles,
    readonly rows: Ints,
    readonly powers: Doubles,
    readonly strides: Ints,
    private finest: i32,
  ) {}

  /** The span that holds t, in u (k = 0) or in v. Those of one patch and direction are numbered in a row. */
  spanOf(patch: i32, k: i32, t: f64): i32 {
    return this.spanAt[(2 * patch + k) * (this.finest + 1) + <i32>(t * this.finest)];
  }

  cellOf(patch: i32, spanU: i32, spanV: i32): i32 {
    return this.firsts[patch] + this.rows[spanU] * this.strides[patch] + this.rows[spanV];
  }

  /** Sets `basis`, and returns the site's cell. */
  locate(site: Site): i32 {
    return this.cellOf(
      site.patch,
      this.setBasis(site.patch, 0, site.u),
      this.setBasis(site.patch, 1, site.v),
    );
  }

  private setBasis(patch: i32, k: i32, t: f64): i32 {
    const p = this.powers;
    const basis = this.basis;
    const span = this.spanOf(patch, k, t);
    const rate = 1 / this.lengths[span];
    const x = (t - this.starts[span]) * rate;
    for (let j = 0, at = 16 * span; j < 4; j++, at += 4) {
      basis[4 * k + j] = p[at] + x * (p[at + 1] + x * (p[at + 2] + x * p[at + 3]));
      basis[8 + 4 * k + j] = rate * (p[at + 1] + x * (2 * p[at + 2] + 3 * x * p[at + 3]));
    }
    return span;
  }

  /** Sets `frame`, and returns it. */
  evaluate(control: Doubles, site: Site): Doubles {
    const basis = this.basis;
    const d = this.frame;
    const cell = this.locate(site);
    const stride = 3 * this.strides[site.patch];
    for (let c = 0; c < 3; c++) {
      let point = 0.0, du = 0.0, dv = 0.0; // prettier-ignore
      for (let a = 0, at = 3 * cell + c; a < 4; a++, at += stride) {
        const p = control[at], q = control[at + 3], r = control[at + 6], s = control[at + 9]; // prettier-ignore
        const row = basis[4] * p + basis[5] * q + basis[6] * r + basis[7] * s;
        point += basis[a] * row;
        du += basis[8 + a] * row;
        dv += basis[a] * (basis[12] * p + basis[13] * q + basis[14] * r + basis[15] * s);
      }
      d[c] = point;
      d[3 + c] = du;
      d[6 + c] = dv;
    }
    d[9] = d[4] * d[8] - d[5] * d[7];
    d[10] = d[5] * d[6] - d[3] * d[8];
    d[11] = d[3] * d[7] - d[4] * d[6];
    return d;
  }
}

/** Writes the point of the surface at each site, its Su and Sv, and its unit normal. */
export function evaluateSites(
  cells: Cells,
  control: Doubles,
  patches: Ints,
  uv: Doubles,
  positions: Doubles,
  tangents: Doubles,
  normals: Doubles,
): void {
  const site = new Site();
  for (let i = 0; i < patches.length; i++) {
    site.read(patches, uv, i);
    const d = cells.evaluate(control, site);
    const inverse = 1 / (sqrt(square(d[9]) + square(d[10]) + square(d[11])) || 1);
    for (let c = 0; c < 3; c++) {
      positions[3 * i + c] = d[c];
      normals[3 * i + c] = d[9 + c] * inverse;
    }
    for (let k = 0; k < 6; k++) tangents[6 * i + k] = d[3 + k];
  }
}

/**
 * Cuts each listed cell, given by its patch and its two spans, into `steps` squares each way. It sets a bit of the
 * cell's mask, row by row of v, for each square across which du × dv changes by more than a share of itself.
 */
export function markUnsteady(
  cells: Cells,
  control: Doubles,
  listed: Ints,
  steps: i32,
  change: f64,
  masks: Ints,
): void {
  const side = steps + 1;
  const areas = doubles(3 * side * side);
  const site = new Site();
  for (let i = 0; i < masks.length; i++) {
    const spanU = listed[3 * i + 1];
    const spanV = listed[3 * i + 2];
    for (let k = 0; k < side * side; k++) {
      const u = cells.starts[spanU] + (<f64>(k % side) / steps) * cells.lengths[spanU];
      site.set(listed[3 * i], u, cells.starts[spanV] + (<f64>(k / side) / steps) * cells.lengths[spanV]);
      const d = cells.evaluate(control, site);
      for (let c = 0; c < 3; c++) areas[3 * k + c] = d[9 + c];
    }
    for (let bit = 0; bit < steps * steps; bit++) {
      const k = bit + bit / steps;
      if (differ(areas, k, k + side + 1, change) || differ(areas, k + 1, k + side, change))
        masks[i] |= 1 << bit;
    }
  }
}

function differ(vectors: Doubles, a: i32, b: i32, share: f64): bool {
  let apart = 0.0;
  let size = 0.0;
  for (let c = 0; c < 3; c++) {
    apart += square(vectors[3 * a + c] - vectors[3 * b + c]);
    size += square(vectors[3 * a + c]);
  }
  return apart > square(share) * size;
}
