// Levenberg–Marquardt steps that bring a plane, cylinder, cone, sphere or torus nearer to some points. The distance is
// that of shared/brep/primitive.ts.
import { Doubles } from './heap';

const PLANE = 0;
const CONE = 2;
const SPHERE = 3;
const TORUS = 4;

/** A primitive is eight numbers: its origin, its axis, its radius, and its angle or minor radius. */
const AXIS = 3;
const RADIUS = 6;
const SECOND = 7;

/** A step is three shifts, two tilts and two sizes. */
const UNKNOWNS = 7;

/** A pin outweighs all points together by this much. */
const PIN_WEIGHT = 1e6;
const MOST_STEPS = 30;
const DAMPINGS: Doubles = [1e-14, 1e-7, 1e-4, 1e-2, 1];

const moved = changetype<Doubles>(memory.data(8 * 8));
/** Two unit vectors across the axis. */
const across = changetype<Doubles>(memory.data(8 * 6));
const gains = changetype<Doubles>(memory.data(8 * UNKNOWNS));
const step = changetype<Doubles>(memory.data(8 * UNKNOWNS));
/** The lower triangle of the normal equations, with their right side as one more row. */
const equations = changetype<Doubles>(memory.data(8 * UNKNOWNS * (UNKNOWNS + 1)));
const factor = changetype<Doubles>(memory.data(8 * UNKNOWNS * UNKNOWNS));

/** In place, while the steps gain a few percent. `free` has a bit for each unknown that may change. Says whether any did. */
export function refine(kind: i32, free: i32, primitive: Doubles, points: Doubles, pins: Doubles): bool {
  const pinWeight = (PIN_WEIGHT * points.length) / 3;
  let changed = false;
  for (let steps = 0, gaining = true; gaining && steps < MOST_STEPS; steps++) {
    frameAcross(primitive);
    memory.fill(changetype<usize>(equations), 0, 8 * UNKNOWNS * (UNKNOWNS + 1));
    const cost = squares(kind, free, primitive, points, 1) + squares(kind, free, primitive, pins, pinWeight);
    gaining = false;
    for (let k = 0; k < DAMPINGS.length; k++) {
      solve(DAMPINGS[k]);
      if (!move(kind, primitive)) continue;
      const lowered = squares(kind, 0, moved, points, 1) + squares(kind, 0, moved, pins, pinWeight);
      if (!(lowered < cost)) continue;
      for (let c = 0; c < 8; c++) primitive[c] = moved[c];
      gaining = lowered < 0.96 * cost;
      changed = true;
      break;
    }
  }
  return changed;
}

function frameAcross(primitive: Doubles): void {
  const x = primitive[AXIS];
  const y = primitive[AXIS + 1];
  const z = primitive[AXIS + 2];
  const level = abs(x) > abs(z);
  const size = sqrt(y * y + (level ? x * x : z * z));
  across[0] = level ? -y / size : 0;
  across[1] = (level ? x : -z) / size;
  across[2] = level ? 0 : y / size;
  across[3] = y * across[2] - z * across[1];
  across[4] = z * across[0] - x * across[2];
  across[5] = x * across[1] - y * across[0];
}

/**
 * The weighted sum of the squared distances. For the `free` unknowns, it also adds an equation for each point: how they
 * must change to bring the surface to it.
 */
function squares(kind: i32, free: i32, primitive: Doubles, points: Doubles, weight: f64): f64 {
  if (points.length === 0) return 0;
  const round = kind === SPHERE || kind === TORUS;
  const cos = kind === PLANE ? 0.0 : kind === CONE ? Math.cos(primitive[SECOND]) : 1.0;
  const sin = kind === PLANE ? -1.0 : kind === CONE ? Math.sin(primitive[SECOND]) : 0.0;
  const ring = kind === SPHERE ? 0.0 : primitive[RADIUS];
  const tube = kind === TORUS ? primitive[SECOND] : kind === SPHERE ? primitive[RADIUS] : 0.0;
  const ax = primitive[AXIS];
  const ay = primitive[AXIS + 1];
  const az = primitive[AXIS + 2];
  let total = 0.0;
  for (let i = 0; i < points.length; i += 3) {
    let x = points[i] - primitive[0];
    let y = points[i + 1] - primitive[1];
    let z = points[i + 2] - primitive[2];
    const height = x * ax + y * ay + z * az;
    x -= height * ax;
    y -= height * ay;
    z -= height * az;
    const reach = sqrt(x * x + y * y + z * z);
    const beyond = reach - ring;
    const fromRing = round ? sqrt(beyond * beyond + height * height) : beyond * cos - height * sin;
    const away = fromRing - tube;
    total += away * away;
    if (!free) continue;

    const outward = !round ? cos : fromRing > 0 ? beyond / fromRing : 0;
    const upward = !round ? -sin : fromRing > 0 ? height / fromRing : 0;
    const radial = reach > 0 ? outward / reach : 0;
    const u = x * across[0] + y * across[1] + z * across[2];
    const v = x * across[3] + y * across[4] + z * across[5];
    gains[0] = radial * u;
    gains[1] = radial * v;
    gains[2] = upward;
    gains[3] = (height * radial - upward) * u;
    gains[4] = (height * radial - upward) * v;
    gains[5] = kind === SPHERE ? 1 : outward;
    gains[6] = kind === CONE ? height * outward - beyond * upward : 1;
    for (let row = 0; row < UNKNOWNS; row++) {
      if (!(free & (1 << row))) continue;
      const share = weight * gains[row];
      equations[UNKNOWNS * UNKNOWNS + row] += share * away;
      for (let column = 0; column <= row; column++)
        equations[UNKNOWNS * row + column] += share * gains[column];
    }
  }
  return weight * total;
}

/** By Cholesky's method, with the diagonal raised by the share `damping`. An unknown that has no equation is zero. */
function solve(damping: f64): void {
  for (let i = 0; i < UNKNOWNS; i++) {
    const diagonal = equations[UNKNOWNS * i + i] * (1 + damping);
    step[i] = equations[UNKNOWNS * UNKNOWNS + i];
    for (let j = 0; j <= i; j++) {
      let rest = j < i ? equations[UNKNOWNS * i + j] : diagonal;
      for (let k = 0; k < j; k++) rest -= factor[UNKNOWNS * i + k] * factor[UNKNOWNS * j + k];
      if (j < i) {
        factor[UNKNOWNS * i + j] = rest / factor[UNKNOWNS * j + j];
        step[i] -= factor[UNKNOWNS * i + j] * step[j];
      } else factor[UNKNOWNS * i + i] = rest > 1e-15 * diagonal ? sqrt(rest) : Infinity;
    }
    step[i] /= factor[UNKNOWNS * i + i];
  }
  for (let i = UNKNOWNS - 1; i >= 0; i--) {
    for (let k = i + 1; k < UNKNOWNS; k++) step[i] -= factor[UNKNOWNS * k + i] * step[k];
    step[i] /= factor[UNKNOWNS * i + i];
  }
}

/** Writes the primitive after the step to `moved`, and says whether that is still one of its kind. */
function move(kind: i32, primitive: Doubles): bool {
  let squared = 0.0;
  for (let c = 0; c < 3; c++) {
    moved[c] = primitive[c] + step[0] * across[c] + step[1] * across[3 + c] + step[2] * primitive[AXIS + c];
    moved[AXIS + c] = primitive[AXIS + c] + step[3] * across[c] + step[4] * across[3 + c];
    squared += moved[AXIS + c] * moved[AXIS + c];
  }
  moved[RADIUS] = primitive[RADIUS] + step[5];
  moved[SECOND] = primitive[SECOND] + step[6];
  // An axis that was not tilted stays the same to the last bit, and a cone's points the way that it widens.
  let scale = step[3] !== 0 || step[4] !== 0 ? 1 / sqrt(squared) : 1.0;
  if (kind === CONE && moved[SECOND] < 0) {
    moved[SECOND] = -moved[SECOND];
    scale = -scale;
  }
  for (let c = 0; c < 3; c++) moved[AXIS + c] *= scale;
  if (!isFinite(squared) || (kind === CONE && !(moved[SECOND] < Math.PI / 2))) return false;
  return kind === PLANE || (moved[RADIUS] > 0 && (moved[SECOND] > 0 || (kind !== CONE && kind !== TORUS)));
}
