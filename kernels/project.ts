import { BASIS_BYTES, basisAt, countOf, isPeriodic, spansOf, widthOf } from './basis';
import { double, plus2, setDouble } from './memory';

const valuesU = memory.data(BASIS_BYTES, 16);
const valuesV = memory.data(BASIS_BYTES, 16);
/** For each of x, y and z: S, Sv, Su and Suv, where the surface was last evaluated. */
const frame = memory.data(3 * 32, 16);

function evaluate(basisU: usize, basisV: usize, control: usize, u: f64, v: f64): void {
  const widthV = widthOf(basisV);
  const stride = 24 * countOf(basisV);
  let row =
    control +
    inline.always(basisAt(basisU, u, valuesU)) * stride +
    24 * inline.always(basisAt(basisV, v, valuesV));
  const zero = f64x2.splat(0);
  let x = zero;
  let y = zero;
  let z = zero;
  let xu = zero;
  let yu = zero;
  let zu = zero;
  for (let inU = valuesU, end = valuesU + 16 * widthOf(basisU); inU < end; inU += 16, row += stride) {
    let rowX = zero;
    let rowY = zero;
    let rowZ = zero;
    for (let b = 0; b < widthV; b += 4) {
      rowX = f64x2.add(rowX, inline.always(combine(row + 24 * b, valuesV + 16 * b)));
      rowY = f64x2.add(rowY, inline.always(combine(row + 24 * b + 8, valuesV + 16 * b)));
      rowZ = f64x2.add(rowZ, inline.always(combine(row + 24 * b + 16, valuesV + 16 * b)));
    }
    const value = v128.load64_splat(inU);
    x = plus2(x, value, rowX);
    y = plus2(y, value, rowY);
    z = plus2(z, value, rowZ);
    const slope = v128.load64_splat(inU, 8);
    xu = plus2(xu, slope, rowX);
    yu = plus2(yu, slope, rowY);
    zu = plus2(zu, slope, rowZ);
  }
  v128.store(frame, x);
  v128.store(frame, xu, 16);
  v128.store(frame, y, 32);
  v128.store(frame, yu, 48);
  v128.store(frame, z, 64);
  v128.store(frame, zu, 80);
}

/** One coordinate of four control points, times the values and the slopes of their basis functions. */
function combine(points: usize, basis: usize): v128 {
  const near = plus2(
    f64x2.mul(v128.load64_splat(points), v128.load(basis)),
    v128.load64_splat(points, 24),
    v128.load(basis, 16),
  );
  const far = plus2(
    f64x2.mul(v128.load64_splat(points, 48), v128.load(basis, 32)),
    v128.load64_splat(points, 72),
    v128.load(basis, 48),
  );
  return f64x2.add(near, far);
}

function toUnit(t: f64): f64 {
  return t > 0 ? (t < 1 ? t : 1) : 0;
}

/**
 * Moves each (u, v) toward the foot of its point, by Gauss–Newton descent with backtracking, or with no
 * `evaluations` leaves it and only measures.
 */
export function project(
  basisU: usize,
  basisV: usize,
  control: usize,
  poles: bool,
  evaluations: i32,
  reach: f64,
  noise: f64,
  count: i32,
  points: usize,
  uv: usize,
  distances: usize,
  settled: usize,
  normals: usize,
  gaps: usize,
): void {
  const periodic = isPeriodic(basisU);
  const perReachU = max(4, (spansOf(basisU) + 1) / reach);
  const perReachV = max(4, (spansOf(basisV) + 1) / reach);
  for (let i = 0; i < count; i++, points += 24, normals += 12, gaps += 12) {
    // The best parameters so far, and the step that is being tried from there.
    let u = double(uv, 2 * i);
    let v = double(uv, 2 * i + 1);
    let du = 0.0;
    let dv = 0.0;
    let least = Infinity;
    let side = 0.0;
    let arrived = false;
    for (let evaluation = 0; ; evaluation++) {
      const overPole = poles && (v + dv < 0 || v + dv > 1);
      const around = u + du + (overPole ? 0.5 : 0);
      const nextU = toUnit(periodic ? around - floor(around) : around);
      const nextV = toUnit(overPole ? (v + dv < 0 ? 0 : 2) - (v + dv) : v + dv);
      if (arrived) {
        u = nextU;
        v = nextV;
      }
      if (arrived || evaluation === max(1, evaluations)) break;

      inline.always(evaluate(basisU, basisV, control, nextU, nextV));
      let x = double(points, 0) - double(frame, 0);
      let y = double(points, 1) - double(frame, 4);
      let z = double(points, 2) - double(frame, 8);
      const squared = x * x + y * y + z * z;
      if (!(squared < least)) {
        du *= 0.4;
        dv *= 0.4;
        continue;
      }
      least = squared;
      u = nextU;
      v = nextV;
      const xv = double(frame, 1);
      const xu = double(frame, 2);
      const yv = double(frame, 5);
      const yu = double(frame, 6);
      const zv = double(frame, 9);
      const zu = double(frame, 10);
      const nx = yu * zv - zu * yv;
      const ny = zu * xv - xu * zv;
      const nz = xu * yv - yu * xv;
      side = x * nx + y * ny + z * nz;
      storeFloats(normals, nx, ny, nz, 1 / sqrt(nx * nx + ny * ny + nz * nz + 1e-300));
      storeFloats(gaps, x, y, z, 1);
      if (evaluations === 0) break;

      // Damping keeps the step finite where the surface is singular, as at a pole.
      let e = xu * xu + yu * yu + zu * zu;
      let g = xv * xv + yv * yv + zv * zv;
      const damping = 1e-12 * (e + g) + 1e-150;
      e += damping;
      g += damping;
      const f = xu * xv + yu * yv + zu * zv;
      const a = x * xu + y * yu + z * zu;
      const b = x * xv + y * yv + z * zv;
      const inverse = 1 / (e * g - f * f);
      du = (g * a - f * b) * inverse;
      dv = (e * b - f * a) * inverse;
      // A step that would leave the square stops at its side, and does what it can along it.
      if (!periodic && (u + du < 0 || u + du > 1)) {
        du = toUnit(u + du) - u;
        dv = (b - f * du) / g;
      }
      if (!poles && (v + dv < 0 || v + dv > 1)) {
        dv = toUnit(v + dv) - v;
        du = (a - f * dv) / e;
        if (!periodic) du = toUnit(u + du) - u;
      }

      const excess = max(abs(du) * perReachU, abs(dv) * perReachV);
      const gain = 2 * (a * du + b * dv) - (e * du * du + 2 * f * du * dv + g * dv * dv);
      // So short a step is taken on trust: the surface bends away from its tangent plane only by the square.
      arrived = gain <= 1e-3 * squared + noise * noise && excess < 0.02;
      if (arrived) {
        x -= du * xu + dv * xv;
        y -= du * yu + dv * yv;
        z -= du * zu + dv * zv;
        least = x * x + y * y + z * z;
        storeFloats(gaps, x, y, z, 1);
      } else if (excess > 1) {
        du /= excess;
        dv /= excess;
      }
    }
    v128.store(uv + 16 * i, f64x2(u, v));
    setDouble(distances, i, side < 0 ? -sqrt(least) : sqrt(least));
    store<u8>(settled + i, arrived);
  }
}

function storeFloats(at: usize, x: f64, y: f64, z: f64, scale: f64): void {
  store<f32>(at, <f32>(scale * x));
  store<f32>(at, <f32>(scale * y), 4);
  store<f32>(at, <f32>(scale * z), 8);
}
