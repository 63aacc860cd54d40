// Lowers the symmetric Dirichlet energy |J|² + |J⁻¹|² of a map that has no fold, and never makes one (Rabinovich,
// Poranne, Panozzo and Sorkine-Hornung 2017). The rim is free, but stops where it would cross itself.
import { nextHalfedge } from '../editable-mesh';
import { Doubles, doubles, Ints, ints } from '../heap';
import { clamp, square } from '../memory';
import { Sheet } from './sheet';
import { VertexSystem } from './vertex-system';

/** Per unit of rim length. A strain of a third then pushes the rim half a percent of the size through a wall. */
const WALL_STIFFNESS = 250.0;
const HELD = 1e12;
/** The proxy is stiffer than the energy, so a longer step is tried first. */
const OVERSTEP = 1.5;
/** The share of the energy that an iteration must take away. */
const CONVERGED = 0.005;

/** ∂u/∂x, ∂u/∂y, ∂v/∂x and ∂v/∂y of the triangle whose `jacobian` was taken last. */
const J = changetype<Doubles>(memory.data(8 * 4));

/** Changes `uv` in place, and returns its new period. The rim is pressed between `walls`: the range of u, and that of v. */
export function relax(sheet: Sheet, uv: Doubles, period: f64, walls: Doubles, iterations: i32): f64 {
  const relaxation = new Relaxation(sheet, uv, period, walls);
  for (let iteration = 0; iteration < iterations; iteration++) if (!relaxation.iterate()) break;
  return relaxation.period;
}

class Relaxation {
  private system: VertexSystem;
  private rest: Doubles;
  private direction: Doubles;
  /** The map that is being tried. */
  private moved: Doubles;
  /** 1 for each vertex that is held, since its edge would have crossed another. */
  private pinned: Ints;
  private pins: i32 = 0;
  /** For each edge of the border, its least and its greatest v. */
  private ranges: Doubles;

  constructor(
    private sheet: Sheet,
    private uv: Doubles,
    public period: f64,
    private walls: Doubles,
  ) {
    this.system = new VertexSystem(sheet.mesh, 2);
    this.rest = restShapes(sheet);
    this.direction = doubles(uv.length);
    this.moved = doubles(uv.length);
    this.pinned = ints(uv.length / 2);
    this.ranges = doubles(2 * sheet.border.length);
  }

  /** Says whether another iteration is worth making. */
  iterate(): bool {
    const uv = this.uv;
    const moved = this.moved;
    // The period is no unknown of the linear system, and the poles are held level, so these are scaled apart.
    if (this.sheet.closed) this.scaleBest(1);
    if (!this.sheet.isDisc) this.scaleBest(0);
    const before = this.energyOf(uv);
    if (!this.findDirection()) return false;
    const pins = this.pins;
    for (let t = min(OVERSTEP, 0.9 * this.firstFold()); t > 1e-9; t /= 2) {
      for (let i = 0; i < uv.length; i++) moved[i] = uv[i] + t * this.direction[i];
      const lowered = this.energyOf(moved);
      if (!(lowered < before) || (!this.sheet.closed && this.pinCrossings(moved))) continue;
      memory.copy(changetype<usize>(uv), changetype<usize>(moved), 8 * uv.length);
      if (lowered <= (1 - CONVERGED) * before) return true;
      break;
    }
    return this.pins > pins;
  }

  /** Writes that of a triangle to `J`, and returns its determinant. */
  private jacobian(uv: Doubles, t: i32): f64 {
    const sheet = this.sheet;
    const rest = this.rest;
    const du = sheet.riseU(uv, this.period, 3 * t, 3 * t + 1);
    const dv = sheet.riseV(uv, 3 * t, 3 * t + 1);
    J[0] = du * rest[7 * t + 3];
    J[1] = du * rest[7 * t + 4] + sheet.riseU(uv, this.period, 3 * t, 3 * t + 2) * rest[7 * t + 6];
    J[2] = dv * rest[7 * t + 3];
    J[3] = dv * rest[7 * t + 4] + sheet.riseV(uv, 3 * t, 3 * t + 2) * rest[7 * t + 6];
    return J[0] * J[3] - J[1] * J[2];
  }

  /** The distortion, and the work against the walls. */
  private energyOf(uv: Doubles): f64 {
    const sheet = this.sheet;
    let sum = 0.0;
    for (let t = 0; t < sheet.weights.length; t++) {
      const determinant = this.jacobian(uv, t);
      if (!(determinant > 0)) return Infinity;
      const squares = square(J[0]) + square(J[1]) + square(J[2]) + square(J[3]);
      sum += this.rest[7 * t] * squares * (1 + 1 / square(determinant));
    }
    for (let i = 0; i < sheet.border.length; i++) {
      const h = sheet.border[i];
      for (let at = 2 * sheet.mesh.triangles[h], end = at + 2; at < end; at++)
        sum += WALL_STIFFNESS * sheet.lengths[h] * square(this.beyondWalls(uv, at));
    }
    return sum;
  }

  /** How far one coordinate of a map lies past its walls. */
  private beyondWalls(uv: Doubles, at: i32): f64 {
    return uv[at] - clamp(uv[at], this.walls[2 * (at & 1)], this.walls[2 * (at & 1) + 1]);
  }

  /** Scaling one axis by s makes the energy a s² + b / s² + c, which is least at s⁴ = b / a. */
  private scaleBest(axis: i32): void {
    let a = 0.0;
    let b = 0.0;
    for (let t = 0; t < this.sheet.weights.length; t++) {
      const determinant = this.jacobian(this.uv, t);
      a += this.rest[7 * t] * (square(J[2 * axis]) + square(J[2 * axis + 1]));
      b += (this.rest[7 * t] * (square(J[2 - 2 * axis]) + square(J[3 - 2 * axis]))) / square(determinant);
    }
    const s = sqrt(sqrt(b / a));
    if (!isFinite(s)) return;
    for (let at = axis; at < this.uv.length; at += 2) this.uv[at] *= s;
    if (axis === 0) this.period *= s;
  }

  /** The step to the least of the proxy energy, which has the true gradient. Says whether there is one. */
  private findDirection(): bool {
    const sheet = this.sheet;
    const system = this.system;
    const step = this.direction;
    system.clear();
    memory.fill(changetype<usize>(step), 0, 8 * step.length);
    for (let t = 0; t < sheet.weights.length; t++) this.addProxy(t);
    for (let i = 0; i < sheet.border.length; i++) {
      const vertex = sheet.mesh.triangles[sheet.border[i]];
      const stiffness = WALL_STIFFNESS * sheet.lengths[sheet.border[i]];
      for (let axis = 0, at = 2 * vertex; axis < 2; axis++, at++) {
        const beyond = this.beyondWalls(this.uv, at);
        if (beyond !== 0) system.add(at, at, stiffness);
        step[at] -= stiffness * beyond;
        if (this.pinned[vertex] || (sheet.closed && axis === 1)) system.add(at, at, HELD);
      }
    }
    // A touch of damping takes up the freedom to slide the whole map.
    system.damp(1e-11, 1e-6);
    if (!system.factor()) return false;
    system.solve(step);
    return true;
  }

  /**
   * Adds a triangle's |W (J − R)|². With J = S R the polar decomposition, the paper's weights come to
   * W² = I + S⁻¹ + S⁻² + S⁻³, so no singular vectors are needed.
   */
  private addProxy(t: i32): void {
    const triangles = this.sheet.mesh.triangles;
    const system = this.system;
    const rest = this.rest;
    const determinant = this.jacobian(this.uv, t);
    const trace = sqrt(square(J[0] + J[3]) + square(J[2] - J[1]));
    const cosine = (J[0] + J[3]) / trace;
    const sine = (J[2] - J[1]) / trace;
    // S⁻¹ = [p q; q r], and W² = (I + S⁻¹)(I + S⁻²) times the area.
    const p = (J[2] * sine + J[3] * cosine) / determinant;
    const q = -(J[0] * sine + J[1] * cosine) / determinant;
    const r = (J[0] * cosine - J[1] * sine) / determinant;
    const area = rest[7 * t];
    const uu = area * ((1 + p) * (1 + p * p + q * q) + q * q * (p + r));
    const uv = area * q * ((1 + p) * (p + r) + 1 + q * q + r * r);
    const vv = area * ((1 + r) * (1 + r * r + q * q) + q * q * (p + r));
    for (let k = 0; k < 3; k++) {
      const x = rest[7 * t + 1 + 2 * k];
      const y = rest[7 * t + 2 + 2 * k];
      const row = 2 * triangles[3 * t + k];
      const inU = (J[0] - cosine) * x + (J[1] + sine) * y;
      const inV = (J[2] - sine) * x + (J[3] - cosine) * y;
      this.direction[row] -= uu * inU + uv * inV;
      this.direction[row + 1] -= uv * inU + vv * inV;
      for (let l = 0; l <= k; l++) {
        const overlap = x * rest[7 * t + 1 + 2 * l] + y * rest[7 * t + 2 + 2 * l];
        const column = 2 * triangles[3 * t + l];
        system.add(row, column, overlap * uu);
        system.add(row + 1, column + 1, overlap * vv);
        system.add(row + 1, column, overlap * uv);
        if (l < k) system.add(row, column + 1, overlap * uv);
      }
    }
  }

  /** The least t > 0 at which a triangle loses its area on the way along the direction (Smith and Schaefer 2015). */
  private firstFold(): f64 {
    const uv = this.uv;
    const velocity = this.direction;
    let first = Infinity;
    for (let h = 0; h < this.sheet.turns.length; h += 3) {
      const a = this.wedge(velocity, velocity, h);
      const b = this.wedge(velocity, uv, h) + this.wedge(uv, velocity, h);
      const c = this.wedge(uv, uv, h);
      const root = (2 * c) / (sqrt(b * b - 4 * a * c) - b);
      if (root > 0 && root < first) first = root;
    }
    return first;
  }

  /** The cross product of the two sides at a triangle's first corner, each under the map or the direction, which has no period. */
  private wedge(one: Doubles, other: Doubles, h: i32): f64 {
    const sheet = this.sheet;
    return (
      sheet.riseU(one, one === this.uv ? this.period : 0, h, h + 1) * sheet.riseV(other, h, h + 2) -
      sheet.riseV(one, h, h + 1) * sheet.riseU(other, other === this.uv ? this.period : 0, h, h + 2)
    );
  }

  /** Pins the ends of the rim edges that cross another, and says whether any do. */
  private pinCrossings(uv: Doubles): bool {
    const mesh = this.sheet.mesh;
    const border = this.sheet.border;
    const ranges = this.ranges;
    let crossed = false;
    for (let i = 0; i < border.length; i++) {
      const from = uv[2 * mesh.triangles[border[i]] + 1];
      const to = uv[2 * mesh.head(border[i]) + 1];
      const low = (ranges[2 * i] = min(from, to));
      const high = (ranges[2 * i + 1] = max(from, to));
      for (let j = 0; j < i; j++) {
        if (ranges[2 * j] >= high || ranges[2 * j + 1] <= low || !this.cross(uv, border[i], border[j]))
          continue;
        this.pin(border[i]);
        this.pin(border[j]);
        crossed = true;
      }
    }
    return crossed;
  }

  private cross(uv: Doubles, g: i32, h: i32): bool {
    const sheet = this.sheet;
    const period = this.period;
    const a = sheet.mesh.triangles[g];
    const b = sheet.mesh.triangles[h];
    if (sheet.mesh.head(g) === b || sheet.mesh.head(h) === a) return false;
    const apart = uv[2 * b] - uv[2 * a];
    const x = period > 0 ? apart - period * nearest(apart / period) : apart;
    const y = uv[2 * b + 1] - uv[2 * a + 1];
    const gu = sheet.riseU(uv, period, g, nextHalfedge(g));
    const gv = sheet.riseV(uv, g, nextHalfedge(g));
    const hu = sheet.riseU(uv, period, h, nextHalfedge(h));
    const hv = sheet.riseV(uv, h, nextHalfedge(h));
    const determinant = gu * hv - gv * hu;
    const s = (x * hv - y * hu) / determinant;
    const t = (x * gv - y * gu) / determinant;
    return s > 0 && s < 1 && t > 0 && t < 1 && abs(determinant) > 1e-12;
  }

  private pin(edge: i32): void {
    const a = this.sheet.mesh.triangles[edge];
    const b = this.sheet.mesh.head(edge);
    this.pins += 2 - this.pinned[a] - this.pinned[b];
    this.pinned[a] = this.pinned[b] = 1;
  }
}

/** For each triangle: its weighted area, then the gradients (x, y) of its three hat functions when it is at rest. */
function restShapes(sheet: Sheet): Doubles {
  const rest = doubles(7 * sheet.weights.length);
  for (let t = 0; t < sheet.weights.length; t++) {
    const base = sheet.lengths[3 * t];
    const far = sheet.lengths[3 * t + 1];
    const near = sheet.lengths[3 * t + 2];
    // A triangle with no area is given a little.
    const least = 1e-4 * max(max(base, far), max(near, 1e-4));
    const width = max(base, least);
    const x = (width * width + near * near - far * far) / (2 * width);
    const y = sqrt(max(near * near - x * x, least * least));
    const slant = x / (width * y);
    rest[7 * t] = (sheet.weights[t] * width * y) / 2;
    rest[7 * t + 1] = -1 / width;
    rest[7 * t + 2] = slant - 1 / y;
    rest[7 * t + 3] = 1 / width;
    rest[7 * t + 4] = -slant;
    rest[7 * t + 6] = 1 / y;
  }
  return rest;
}
