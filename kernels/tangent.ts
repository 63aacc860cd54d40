import { BASIS_BYTES, basisAt, countOf, padded, widthOf } from './basis';
import { double, plus4 } from './memory';

// Each sample becomes a record of floats: its normal times √(w (1 − slide)), then w · slide; its basis in u and in
// v, both padded; and the offset of its first control point. Control points and forces are four floats each.

const values = memory.data(BASIS_BYTES, 16);

function recordBytes(basisU: usize, basisV: usize): i32 {
  return 16 + 4 * (padded(widthOf(basisU)) + padded(widthOf(basisV))) + 4;
}

/** Writes the records of `count` samples, and adds to `forces` those that close their gaps, times `scale`. */
export function prepareForces(
  basisU: usize,
  basisV: usize,
  slide: f64,
  scale: f32,
  count: i32,
  uv: usize,
  weights: usize,
  normals: usize,
  gaps: usize,
  records: usize,
  forces: usize,
): void {
  const bytes = recordBytes(basisU, basisV);
  const widthU = widthOf(basisU);
  const stride = 16 * countOf(basisV);
  for (let i = 0; i < count; i++, records += bytes) {
    const weight = double(weights, i);
    const normal = f32x4.mul(v128.load(normals + 12 * i), f32x4.splat(<f32>sqrt(weight * (1 - slide))));
    v128.store(records, f32x4.replace_lane(normal, 3, <f32>(weight * slide)));
    const spanU = storeBasis(basisU, double(uv, 2 * i), records + 16);
    const spanV = storeBasis(basisV, double(uv, 2 * i + 1), records + 16 + 4 * padded(widthU));
    const corner = spanU * stride + 16 * spanV;
    store<i32>(records + bytes - 4, corner);
    const gap = f32x4.mul(v128.load(gaps + 12 * i), f32x4.splat(scale));
    inline.always(scatter(records, widthU, widthOf(basisV), stride, gap, forces + corner));
  }
}

function storeBasis(basis: usize, t: f64, out: usize): i32 {
  const span = basisAt(basis, t, values);
  for (let j = 0; j < padded(widthOf(basis)); j++) store<f32>(out + 4 * j, <f32>double(values, 2 * j));
  return span;
}

/** Adds to `forces` those with which `count` samples resist a movement of the control points. */
export function addForces(
  basisU: usize,
  basisV: usize,
  count: i32,
  records: usize,
  moves: usize,
  forces: usize,
): void {
  const bytes = recordBytes(basisU, basisV);
  const widthU = widthOf(basisU);
  const widthV = widthOf(basisV);
  const stride = 16 * countOf(basisV);
  for (const end = records + count * bytes; records < end; records += bytes) {
    const corner = load<i32>(records + bytes - 4);
    let move = f32x4.splat(0);
    for (let b = 0; b < widthV; b += 4) {
      let p = f32x4.splat(0);
      let q = p;
      let r = p;
      let s = p;
      for (let a = 0, at = moves + corner + 16 * b; a < widthU; a++, at += stride) {
        const inU = v128.load32_splat(records + 4 * a, 16);
        p = plus4(p, inU, v128.load(at));
        q = plus4(q, inU, v128.load(at, 16));
        r = plus4(r, inU, v128.load(at, 32));
        s = plus4(s, inU, v128.load(at, 48));
      }
      const inV = records + 16 + 4 * (padded(widthU) + b);
      move = plus4(plus4(move, p, v128.load32_splat(inV)), q, v128.load32_splat(inV, 4));
      move = plus4(plus4(move, r, v128.load32_splat(inV, 8)), s, v128.load32_splat(inV, 12));
    }
    inline.always(scatter(records, widthU, widthV, stride, move, forces + corner));
  }
}

/** Spreads over a sample's control points the force that an offset from it causes. */
function scatter(record: usize, widthU: i32, widthV: i32, stride: i32, offset: v128, forces: usize): void {
  const normal = v128.load(record);
  const terms = f32x4.mul(normal, offset);
  const along = f32x4.extract_lane(terms, 0) + f32x4.extract_lane(terms, 1) + f32x4.extract_lane(terms, 2);
  const force = plus4(f32x4.mul(offset, v128.load32_splat(record, 12)), normal, f32x4.splat(along));
  for (let b = 0; b < widthV; b += 4) {
    const inV = record + 16 + 4 * (padded(widthU) + b);
    const p = f32x4.mul(force, v128.load32_splat(inV));
    const q = f32x4.mul(force, v128.load32_splat(inV, 4));
    const r = f32x4.mul(force, v128.load32_splat(inV, 8));
    const s = f32x4.mul(force, v128.load32_splat(inV, 12));
    for (let a = 0, at = forces + 16 * b; a < widthU; a++, at += stride) {
      const inU = v128.load32_splat(record + 4 * a, 16);
      v128.store(at, plus4(v128.load(at), inU, p));
      v128.store(at, plus4(v128.load(at, 16), inU, q), 16);
      v128.store(at, plus4(v128.load(at, 32), inU, r), 32);
      v128.store(at, plus4(v128.load(at, 48), inU, s), 48);
    }
  }
}
