// One sweep of shared/mesh/decimate.ts: each vertex in turn is merged into its nearest neighbour within a length.
import { EditableMesh } from './editable-mesh';
import { Bytes, Doubles, doubles, Ints, ints } from './heap';
import { square } from './memory';

/** How much longer, squared, an edge counts for each unit by which the cosine between its normals falls. */
const BEND_COST = 8.0;
/** The farthest that a collapse may move the rim, relative to the edge length being removed. */
const RIM_SLACK = 0.1;
/** The longest edge that it may make, likewise. */
const LONGEST_EDGE = 2.5;
/** The squared cosine of the most that a collapse may turn a triangle. */
const MOST_TURN = 0.15;

/**
 * `creases` has a half-edge for each edge whose line stays in place. `mergedInto` gets for each vertex itself, or one
 * that took it in.
 */
export function openDecimation(mesh: EditableMesh, creases: Ints, mergedInto: Ints): Decimation {
  const decimation = new Decimation(mesh, mergedInto, creases.length > 0);
  for (let i = 0; i < creases.length; i++) {
    decimation.addToLine(mesh.triangles[creases[i]], mesh.head(creases[i]));
    decimation.addToLine(mesh.head(creases[i]), mesh.triangles[creases[i]]);
  }
  return decimation;
}

/**
 * Tries to merge the vertices `from` to `to`, and returns how many of all are left. One that has taken in another is
 * `settled` and stays for this sweep, or a chain of merges would drag its edges far.
 */
export function sweepVertices(
  decimation: Decimation,
  from: i32,
  to: i32,
  length: f64,
  careful: bool,
  settled: Bytes,
): i32 {
  for (let vertex = from; vertex < to && decimation.left > 4; vertex++) {
    if (settled[vertex] || decimation.mergedInto[vertex] !== vertex) continue;
    const edge = decimation.chooseEdge(vertex, length, careful);
    if (edge >= 0) settled[decimation.merge(edge)] = 1;
  }
  return decimation.left;
}

/** Writes for each vertex the number of the one that it ended in, given the `vertices` that are left. */
export function findRepresentatives(mergedInto: Ints, vertices: Ints, representatives: Ints): void {
  for (let i = 0; i < vertices.length; i++) representatives[vertices[i]] = i;
  for (let vertex = 0; vertex < mergedInto.length; vertex++) {
    let root = vertex;
    while (mergedInto[root] !== root) root = mergedInto[root] = mergedInto[mergedInto[root]];
    representatives[vertex] = representatives[root];
  }
}

class Decimation {
  left: i32;
  /** For each vertex, the number of its neighbours along creases, and the first two of them. Empty if there is none. */
  private lines: Ints;
  private normals: Doubles;

  constructor(
    private mesh: EditableMesh,
    readonly mergedInto: Ints,
    isCreased: bool,
  ) {
    this.left = mergedInto.length;
    this.lines = ints(isCreased ? 3 * mergedInto.length : 0);
    this.normals = doubles(3 * mergedInto.length);
    for (let h = 0; h < mesh.triangles.length; h += 3) this.addNormal(h);
    for (let vertex = 0; vertex < mergedInto.length; vertex++) {
      mergedInto[vertex] = vertex;
      this.normalize(3 * vertex);
    }
  }

  /** Adds the doubled area vector of the triangle that begins at a half-edge to the normals of its corners. */
  private addNormal(first: i32): void {
    const p = this.mesh.positions;
    const a = 3 * this.mesh.triangles[first];
    const b = 3 * this.mesh.triangles[first + 1];
    const c = 3 * this.mesh.triangles[first + 2];
    for (let i = 1, j = 2, k = 0; k < 3; i = j, j = k++) {
      const part =
        (p[b + i] - p[a + i]) * (p[c + j] - p[a + j]) - (p[b + j] - p[a + j]) * (p[c + i] - p[a + i]);
      this.normals[a + k] += part;
      this.normals[b + k] += part;
      this.normals[c + k] += part;
    }
  }

  addToLine(vertex: i32, neighbour: i32): void {
    const count = ++this.lines[3 * vertex];
    if (count <= 2) this.lines[3 * vertex + count] = neighbour;
  }

  private linesAt(vertex: i32): i32 {
    return this.lines.length > 0 ? this.lines[3 * vertex] : 0;
  }

  /** The first that may collapse of a vertex's three cheapest half-edges, or −1. It stays on its boundary or crease. */
  chooseEdge(vertex: i32, length: f64, careful: bool): i32 {
    const mesh = this.mesh;
    if (mesh.leaving[vertex] < 0) return -1;
    const onBoundary = mesh.isOnBoundary(vertex);
    const onCrease = this.linesAt(vertex) > 0;
    const before = onCrease ? this.lines[3 * vertex + 1] : -1;
    const after = onCrease ? this.lines[3 * vertex + 2] : -1;
    // The ends and corners of creases stay.
    if (onCrease && (onBoundary || this.linesAt(vertex) !== 2)) return -1;
    if (onCrease && !this.isNearChord(vertex, before, after, length)) return -1;
    for (let floor = -1.0, tries = 0; tries < 3; tries++) {
      let best = -1;
      let least = length * length;
      for (let h = mesh.leaving[vertex]; h >= 0; h = onBoundary ? -1 : mesh.nextInFan(h)) {
        const head = mesh.head(h);
        if (onCrease && head !== before && head !== after) continue;
        // The normals say nothing of how a crease runs.
        const cost = mesh.squaredBetween(vertex, head) * (onCrease ? 1 : this.bendFactor(vertex, head));
        if (cost < least && cost > floor) {
          best = h;
          least = cost;
        }
      }
      if (best < 0 || ((!careful || this.keepsShape(best, length)) && mesh.canCollapse(best))) return best;
      floor = least;
    }
    return -1;
  }

  /** Merges the tail of a half-edge into its head, and returns that. */
  merge(edge: i32): i32 {
    const vertex = this.mesh.triangles[edge];
    const head = (this.mergedInto[vertex] = this.mesh.head(edge));
    this.mesh.collapse(edge, head);
    this.left--;
    if (this.linesAt(vertex) > 0) this.bypass(vertex);
    this.mixNormals(3 * vertex, 3 * head);
    return head;
  }

  /** Joins the two neighbours of a vertex that has left its crease. */
  private bypass(vertex: i32): void {
    const lines = this.lines;
    for (let k = 1; k <= 2; k++) {
      const end = 3 * lines[3 * vertex + k];
      lines[end + (lines[end + 1] === vertex ? 1 : 2)] = lines[3 * vertex + 3 - k];
    }
  }

  private bendFactor(a: i32, b: i32): f64 {
    const n = this.normals;
    const cosine = n[3 * a] * n[3 * b] + n[3 * a + 1] * n[3 * b + 1] + n[3 * a + 2] * n[3 * b + 2];
    return 1 + BEND_COST * (cosine < 0 ? 1 : 1 - cosine);
  }

  /** Whether a line may run straight from b to d, and leave out a. */
  private isNearChord(a: i32, b: i32, d: i32, length: f64): bool {
    return this.normalsProduct(a, a, b, d) <= this.mesh.squaredBetween(b, d) * square(RIM_SLACK * length);
  }

  /** Whether no triangle acd turns over or becomes a needle as a moves to b, and the boundary stays in place. */
  private keepsShape(edge: i32, length: f64): bool {
    const mesh = this.mesh;
    const a = mesh.triangles[edge];
    const b = mesh.head(edge);
    let d = b;
    for (let h = mesh.leaving[a]; h >= 0; h = mesh.nextInFan(h)) {
      const c = mesh.head(h);
      d = mesh.tip(h);
      if (c === b || d === b) continue;
      const made = mesh.squaredBetween(b, c);
      if (made > square(LONGEST_EDGE * length) && made > mesh.squaredBetween(a, c)) return false;
      const before = this.normalsProduct(a, a, c, d);
      const thin = 1e-2 * square(mesh.squaredBetween(c, d));
      if (!(before > thin)) continue;
      const after = this.normalsProduct(b, b, c, d);
      const turn = this.normalsProduct(a, b, c, d);
      if (!(turn > 0 && turn * turn > MOST_TURN * before * after) || after < 0.3 * thin) return false;
    }
    return !mesh.isOnBoundary(a) || this.isNearChord(a, b, d, length);
  }

  /** The dot product of the doubled area vectors of acd and bcd, by Lagrange's identity. */
  private normalsProduct(a: i32, b: i32, c: i32, d: i32): f64 {
    const p = this.mesh.positions;
    let ab = 0.0;
    let ad = 0.0;
    let bd = 0.0;
    for (let k = 0; k < 3; k++) {
      const toA = p[3 * a + k] - p[3 * c + k];
      const toB = p[3 * b + k] - p[3 * c + k];
      const toD = p[3 * d + k] - p[3 * c + k];
      ab += toA * toB;
      ad += toA * toD;
      bd += toB * toD;
    }
    return ab * this.mesh.squaredBetween(c, d) - ad * bd;
  }

  /** Averaging as vertices merge keeps the normals at the scale of the edges, and so free of finer noise. */
  private mixNormals(from: i32, into: i32): void {
    const n = this.normals;
    for (let c = 0; c < 3; c++) n[into + c] += 0.5 * n[from + c];
    this.normalize(into);
  }

  private normalize(at: i32): void {
    const n = this.normals;
    const size = sqrt(square(n[at]) + square(n[at + 1]) + square(n[at + 2])) || 1;
    for (let c = 0; c < 3; c++) n[at + c] /= size;
  }
}
