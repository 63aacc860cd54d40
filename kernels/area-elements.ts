// du × dv on a grid of probes, for shared/fit/surface/unfold.ts, which documents the arrays.
import { Doubles, doubles, Ints } from './heap';
import { square } from './memory';

/** The lines of the grid across one direction. */
class Probes {
  constructor(
    readonly periodic: bool,
    readonly first: Ints,
    readonly values: Doubles,
    readonly slopes: Doubles,
  ) {}
}

export function openProbes(periodic: bool, first: Ints, values: Doubles, slopes: Doubles): Probes {
  return new Probes(periodic, first, values, slopes);
}

/** A row of `control` has `stride` numbers. The means are over the lines within `reach`. All outputs are zero at first. */
export function measureElements(
  inU: Probes,
  inV: Probes,
  control: Doubles,
  stride: i32,
  reach: i32,
  du: Doubles,
  dv: Doubles,
  around: Doubles,
  shares: Doubles,
): void {
  const rows = inU.first.length;
  const columns = inV.first.length;
  const curve = doubles(stride);
  const slope = doubles(stride);
  const own = doubles(around.length);
  const alongV = doubles(around.length);
  for (let i = 0; i < rows; i++) {
    isocurve(inU, i, inU.values, control, curve);
    isocurve(inU, i, inU.slopes, control, slope);
    sampleCurve(inV, inV.values, slope, du, i * columns);
    sampleCurve(inV, inV.slopes, curve, dv, i * columns);
    for (let k = i * columns; k < (i + 1) * columns; k++) writeElement(du, dv, k, own);
    for (let j = 0; j < columns; j++) movingMean(own, 4 * i * columns, 4, inV, j, reach, alongV);
  }
  for (let i = 0; i < rows; i++) movingMean(alongV, 0, 4 * columns, inU, i, reach, around);
  for (let k = 0, at = 0; k < shares.length; k++, at += 4) {
    const along = own[at] * around[at] + own[at + 1] * around[at + 1] + own[at + 2] * around[at + 2];
    const share =
      along / sqrt(square(around[at]) + square(around[at + 1]) + square(around[at + 2])) / around[at + 3];
    shares[k] = isNaN(share) ? 0 : share;
  }
}

/** The control points of the curve along a line of constant u, or of its derivative in u, as `basis` has it. */
function isocurve(inU: Probes, line: i32, basis: Doubles, control: Doubles, out: Doubles): void {
  const width = basis.length / inU.first.length;
  const stride = out.length;
  for (let x = 0; x < stride; x++) {
    let sum = 0.0;
    for (let a = 0; a < width; a++)
      sum += basis[width * line + a] * control[(inU.first[line] + a) * stride + x];
    out[x] = sum;
  }
}

/** Writes a curve's points on all the lines across v, or its derivatives, from probe `start` on. */
function sampleCurve(inV: Probes, basis: Doubles, curve: Doubles, out: Doubles, start: i32): void {
  const width = basis.length / inV.first.length;
  for (let j = 0; j < inV.first.length; j++) {
    for (let b = 0; b < width; b++) {
      for (let c = 0; c < 3; c++)
        out[3 * (start + j) + c] += basis[width * j + b] * curve[3 * (inV.first[j] + b) + c];
    }
  }
}

/** Four numbers: du × dv and its length. */
function writeElement(du: Doubles, dv: Doubles, k: i32, out: Doubles): void {
  const x = (out[4 * k] = du[3 * k + 1] * dv[3 * k + 2] - du[3 * k + 2] * dv[3 * k + 1]);
  const y = (out[4 * k + 1] = du[3 * k + 2] * dv[3 * k] - du[3 * k] * dv[3 * k + 2]);
  const z = (out[4 * k + 2] = du[3 * k] * dv[3 * k + 1] - du[3 * k + 1] * dv[3 * k]);
  out[4 * k + 3] = sqrt(x * x + y * y + z * z);
}

/** Adds the mean over the lines within `reach` of one to `means`. Each line has `step` numbers, from `start` on. */
function movingMean(
  numbers: Doubles,
  start: i32,
  step: i32,
  probes: Probes,
  line: i32,
  reach: i32,
  means: Doubles,
): void {
  const lines = probes.first.length;
  const from = probes.periodic ? line - reach : max(0, line - reach);
  const to = probes.periodic ? line + reach : min(lines - 1, line + reach);
  const share = 1.0 / (to - from + 1);
  for (let other = from, own = start + step * line; other <= to; other++) {
    const at = start + step * (other < 0 ? other + lines : other < lines ? other : other - lines);
    for (let x = 0; x < step; x++) means[own + x] += share * numbers[at + x];
  }
}
