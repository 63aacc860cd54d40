// A map with no fold: each edge is a spring, and the rims are held on a circle or pulled to two lines (Tutte 1963).
// Plain springs crush whatever sticks out, so they are slackened where the map is too small and solved again
// (after Yoshizawa, Belyaev and Seidel 2004).
import { nextHalfedge } from '../editable-mesh';
import { Doubles, doubles, Ints } from '../heap';
import { square } from '../memory';
import { Sheet } from './sheet';
import { VertexSystem } from './vertex-system';

const REWEIGHTINGS = 6;
/** Stiff enough to hold a vertex in place against its edges. */
const HELD = 1e10;

/** Writes the map to `uv`, and says whether there is one. A disc gets an area of one, and a cylinder a period of one. */
export function tutteMap(sheet: Sheet, uv: Doubles): bool {
  const springs = new Springs(sheet);
  for (let round = 0; round <= REWEIGHTINGS; round++) {
    if (round > 0) springs.reweight(uv);
    if (!(sheet.isDisc ? springs.settleDisc(uv) : springs.settleCylinder(uv))) return false;
  }
  return true;
}

class Springs {
  private system: VertexSystem;
  /** Of each half-edge. */
  private stiffness: Doubles;
  /** For each vertex, the length of its edges: as they lie, and at rest. */
  private flat: Doubles;
  private rest: Doubles;
  /** Room for a second map. */
  private around: Doubles;

  constructor(private sheet: Sheet) {
    const lengths = sheet.lengths;
    const vertices = sheet.mesh.leaving.length;
    this.system = new VertexSystem(sheet.mesh, 1);
    this.stiffness = doubles(lengths.length);
    this.flat = doubles(vertices);
    this.rest = doubles(vertices);
    this.around = doubles(2 * vertices);
    let total = 0.0;
    for (let h = 0; h < lengths.length; h++) total += lengths[h];
    for (let h = 0; h < lengths.length; h++) {
      this.stiffness[h] = 1 / (lengths[h] / (total / lengths.length) + 0.01);
      this.rest[sheet.mesh.triangles[h]] += lengths[h];
    }
  }

  reweight(uv: Doubles): void {
    const sheet = this.sheet;
    const triangles = sheet.mesh.triangles;
    const stiffness = this.stiffness;
    const flat = this.flat;
    memory.fill(changetype<usize>(flat), 0, 8 * flat.length);
    for (let h = 0; h < triangles.length; h++) {
      const next = nextHalfedge(h);
      flat[triangles[h]] += sqrt(square(sheet.riseU(uv, 1, h, next)) + square(sheet.riseV(uv, h, next)));
    }
    let stiffest = 0.0;
    for (let h = 0; h < triangles.length; h++) {
      const a = triangles[h];
      const b = sheet.mesh.head(h);
      stiffness[h] *= sqrt(max(1e-4, (flat[a] + flat[b]) / (this.rest[a] + this.rest[b])));
      stiffest = max(stiffest, stiffness[h]);
    }
    for (let h = 0; h < triangles.length; h++) stiffness[h] = max(stiffness[h] / stiffest, 1e-8);
  }

  settleDisc(uv: Doubles): bool {
    const rim = this.sheet.bottom;
    this.connect(uv, 0);
    let perimeter = 0.0;
    for (let i = 0; i < rim.length; i++) perimeter += this.stepFrom(rim[i]);
    const radius = 1 / sqrt(Math.PI);
    for (let i = 0, angle = 0.0; i < rim.length; i++) {
      this.anchor(rim[i], radius * Math.cos(angle), radius * Math.sin(angle), HELD, uv);
      angle += (2 * Math.PI * this.stepFrom(rim[i])) / perimeter;
    }
    return this.solve(uv);
  }

  /** The steps along a circle have a floor, since it gives no height to the triangle between three close points. */
  private stepFrom(vertex: i32): f64 {
    return this.sheet.lengths[this.sheet.mesh.leaving[vertex]] + 0.1 / this.sheet.bottom.length;
  }

  settleCylinder(uv: Doubles): bool {
    const around = this.around;
    this.connect(around, 1);
    this.anchor(this.sheet.bottom[0], 0, 0, 1, around);
    if (!this.solve(around)) return false;
    this.connect(uv, 0);
    this.hang(this.sheet.bottom, 0, uv);
    this.hang(this.sheet.top, 1, uv);
    if (!this.solve(uv)) return false;
    for (let at = 0; at < uv.length; at += 2) uv[at] = around[at];
    return true;
  }

  /** The rims of a tube hang on springs, which keeps a triangle with three rim vertices from going flat. */
  private hang(rim: Ints, v: f64, forces: Doubles): void {
    for (let i = 0; i < rim.length; i++) {
      const spring = this.sheet.closed ? HELD : this.stiffness[this.sheet.mesh.leaving[rim[i]]];
      this.anchor(rim[i], 0, v, spring, forces);
    }
  }

  /** Starts the system and its `forces` afresh, with the springs of the edges. */
  private connect(forces: Doubles, period: f64): void {
    const mesh = this.sheet.mesh;
    const turns = this.sheet.turns;
    const system = this.system;
    system.clear();
    memory.fill(changetype<usize>(forces), 0, 8 * forces.length);
    for (let h = 0; h < turns.length; h++) {
      const a = mesh.triangles[h];
      const b = mesh.head(h);
      const spring = this.stiffness[h];
      const pull = spring * period * (<i32>turns[nextHalfedge(h)] - <i32>turns[h]);
      system.add(a, a, spring);
      system.add(b, b, spring);
      system.add(a, b, -spring);
      forces[2 * a] += pull;
      forces[2 * b] -= pull;
    }
  }

  private anchor(vertex: i32, u: f64, v: f64, spring: f64, forces: Doubles): void {
    this.system.add(vertex, vertex, spring);
    forces[2 * vertex] += spring * u;
    forces[2 * vertex + 1] += spring * v;
  }

  private solve(forces: Doubles): bool {
    if (!this.system.factor()) return false;
    this.system.solve(forces);
    return true;
  }
}
