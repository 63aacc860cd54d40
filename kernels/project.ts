import { isPeriodic, spansOf } from './basis';
import { double, greater, setDouble } from './memory';
import { frame, Patches } from './patches';

function toUnit(t: f64): f64 {
  return t > 0 ? (t < 1 ? t : 1) : 0;
}

/**
 * Moves each (u, v) toward the foot of its point, by Gauss–Newton descent with backtracking, or with no
 * `evaluations` leaves it and only measures. It writes `normals` and `gaps` only if the feet are to be `oriented`.
 */
export function project(
  patches: Patches,
  poles: bool,
  evaluations: i32,
  reach: f64,
  noise: f64,
  oriented: bool,
  count: i32,
  points: usize,
  uv: usize,
  distances: usize,
  settled: usize,
  normals: usize,
  gaps: usize,
): void {
  const periodic = isPeriodic(patches.basisU);
  const perReachU = max(4, (spansOf(patches.basisU) + 1) / reach);
  const perReachV = max(4, (spansOf(patches.basisV) + 1) / reach);
  const most = max(1, evaluations);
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
      if (arrived || evaluation === most) break;

      inline.always(patches.evaluate(nextU, nextV));
      let x = double(points, 0) - double(frame, 0);
      let y = double(points, 1) - double(frame, 1);
      let z = double(points, 2) - double(frame, 6);
      const squared = x * x + y * y + z * z;
      if (!(squared < least)) {
        du *= 0.4;
        dv *= 0.4;
        continue;
      }
      least = squared;
      u = nextU;
      v = nextV;
      const xu = double(frame, 2);
      const yu = double(frame, 3);
      const zu = double(frame, 8);
      const xv = double(frame, 4);
      const yv = double(frame, 5);
      const zv = double(frame, 7);
      const nx = yu * zv - zu * yv;
      const ny = zu * xv - xu * zv;
      const nz = xu * yv - yu * xv;
      side = x * nx + y * ny + z * nz;
      if (oriented) {
        storeFloats(normals, nx, ny, nz, 1 / sqrt(nx * nx + ny * ny + nz * nz + 1e-300));
        storeFloats(gaps, x, y, z, 1);
      }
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

      const excess = greater(abs(du) * perReachU, abs(dv) * perReachV);
      const gain = 2 * (a * du + b * dv) - (e * du * du + 2 * f * du * dv + g * dv * dv);
      // So short a step is taken on trust: the surface bends away from its tangent plane only by the square.
      arrived = gain <= 1e-3 * squared + noise * noise && excess < 0.02;
      if (arrived) {
        x -= du * xu + dv * xv;
        y -= du * yu + dv * yv;
        z -= du * zu + dv * zv;
        least = x * x + y * y + z * z;
        if (oriented) storeFloats(gaps, x, y, z, 1);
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
