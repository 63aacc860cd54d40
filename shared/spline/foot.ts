// Point inversion (Piegl and Tiller, 6.1) on any surface: rational or not, on any domain, with any knots.
import { clamp, type Pair, type Vec3 } from '../core/vector';
import { roundingOf } from './rounding';
import { surfaceDomain, surfaceEvaluator, type Surface } from './surface';

/** The locally nearest point of a surface. */
export interface Foot {
  uv: Pair;
  /** Positive on the side of du × dv. */
  distance: number;
  /** The part of that along the normal. It is less where the descent stopped at a side of the domain. */
  height: number;
  /** The descent arrived, and did not just run out of steps. */
  settled: boolean;
}

const MOST_EVALUATIONS = 32;
/** Of the domain. A step that is longer has left the part where the tangent plane means anything. */
const LONGEST_STEP = 0.25;

/** A function that descends from `start` to the foot of a point, by Gauss–Newton steps with backtracking. */
export function footFinder(surface: Surface): (target: Vec3, start: Pair) => Foot {
  const evaluate = surfaceEvaluator(surface, 1);
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const [wrapsU, wrapsV] = surface.closed;
  const rounding = roundingOf(surface);
  return (target, [u, v]) => {
    let du = 0;
    let dv = 0;
    let least = Infinity;
    let height = 0;
    let settled = false;
    for (let evaluation = 0; evaluation < MOST_EVALUATIONS && !settled; evaluation++) {
      const nextU = confined(u + du, u0, u1, wrapsU);
      const nextV = confined(v + dv, v0, v1, wrapsV);
      const s = evaluate(nextU, nextV);
      const x = target[0] - s[0];
      const y = target[1] - s[1];
      const z = target[2] - s[2];
      const squared = x * x + y * y + z * z;
      if (!(squared < least)) {
        du *= 0.4;
        dv *= 0.4;
        continue;
      }
      least = squared;
      u = nextU;
      v = nextV;
      const nx = s[4] * s[8] - s[5] * s[7];
      const ny = s[5] * s[6] - s[3] * s[8];
      const nz = s[3] * s[7] - s[4] * s[6];
      height = (x * nx + y * ny + z * nz) / Math.sqrt(nx * nx + ny * ny + nz * nz) || 0;

      // Damping keeps the step finite where the surface is singular, as at a pole.
      let e = s[3] * s[3] + s[4] * s[4] + s[5] * s[5];
      let g = s[6] * s[6] + s[7] * s[7] + s[8] * s[8];
      const damping = 1e-12 * (e * (u1 - u0) ** 2 + g * (v1 - v0) ** 2) + 1e-150;
      e += damping / (u1 - u0) ** 2;
      g += damping / (v1 - v0) ** 2;
      const f = s[3] * s[6] + s[4] * s[7] + s[5] * s[8];
      const a = x * s[3] + y * s[4] + z * s[5];
      const b = x * s[6] + y * s[7] + z * s[8];
      du = (g * a - f * b) / (e * g - f * f);
      dv = (e * b - f * a) / (e * g - f * f);
      // A step that would leave the domain stops at its side, and does what it can along it.
      if (!wrapsU && (u + du < u0 || u + du > u1)) {
        du = clamp(u + du, u0, u1) - u;
        dv = (b - f * du) / g;
      }
      if (!wrapsV && (v + dv < v0 || v + dv > v1)) {
        dv = clamp(v + dv, v0, v1) - v;
        du = wrapsU ? (a - f * dv) / e : clamp(u + (a - f * dv) / e, u0, u1) - u;
      }

      const gain = 2 * (a * du + b * dv) - (e * du * du + 2 * f * du * dv + g * dv * dv);
      settled = gain <= 1e-6 * squared + rounding * rounding;
      const excess =
        Math.max(Math.abs(du) / (u1 - u0), Math.abs(dv) / (v1 - v0), LONGEST_STEP) / LONGEST_STEP;
      du /= excess;
      dv /= excess;
    }
    return { uv: [u, v], distance: height < 0 ? -Math.sqrt(least) : Math.sqrt(least), height, settled };
  };
}

function confined(t: number, start: number, end: number, wraps: boolean): number {
  const turns = wraps && (t < start || t > end) ? Math.floor((t - start) / (end - start)) : 0;
  return clamp(t - turns * (end - start), start, end);
}
