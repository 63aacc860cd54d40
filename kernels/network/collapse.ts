// Collapses a mesh to a few triangles, and carries along a map from its vertices onto them (Lee, Sweldens, Schröder,
// Cowsar and Dobkin 1998). Each vertex that is left stands for a cluster of the first ones, and an edge costs what
// merging two clusters adds to their variance in position and normal (Ward 1963).
// shared/fit/network/base-mesh.ts documents the arrays.
import {
  BOUNDARY,
  EditableMesh,
  nextHalfedge,
  previousHalfedge,
  REMOVED,
  triangleOf,
} from '../editable-mesh';
import { Bytes, Doubles, doubles, Ints, ints, withRoom } from '../heap';
import { square } from '../memory';
import { Queue } from '../queue';
import { STRAIGHT } from './layout';

function fewestFaces(sector: i32): i32 {
  return (sector >> 1) + 1;
}

export function openCollapser(
  mesh: EditableMesh,
  sharp: Bytes,
  sectors: Bytes,
  masses: Doubles,
  means: Doubles,
  hosts: Ints,
  weights: Doubles,
): Collapser {
  const collapser = new Collapser(mesh, sharp, sectors, masses, means, hosts, weights);
  collapser.survey();
  return collapser;
}

/** Collapses until so many vertices are left, or the cheapest move costs more than this. */
export function collapseDown(collapser: Collapser, vertices: i32, cost: f64): void {
  collapser.run(vertices, cost);
}

/** Collapses the cheapest of some half-edges that can go. False if none can. */
export function collapseCheapest(collapser: Collapser, edges: Ints): bool {
  for (let i = 0; i < 2 * edges.length; i++) collapser.propose(2 * edges[i >> 1] + (i & 1));
  const move = collapser.takeBest();
  if (move >= 0) collapser.collapse(move);
  return move >= 0;
}

/** A move merges one end of a half-edge h into the other: move 2h its tail into its head, and 2h + 1 the reverse. */
class Collapser {
  /** The scaffold's vertices in each triangle, as linked lists. */
  private firstGuest: Ints;
  private nextGuest: Ints;
  private valences: Ints;
  /** How many sharp edges meet at each vertex; more than two for any corner. */
  private sharpness: Ints;
  /** Where the ring of the vertex `flattened` lies in the plane, by vertex; and the angle at it before each. */
  private flat: Doubles;
  private angles: Doubles;
  private flattened: i32 = -1;
  private marks: Ints;
  private mark: i32 = 0;
  /** The moves that are proposed, by rising variance; and the cost of the last that was taken. */
  private moves: Ints = ints(64);
  private variances: Doubles = doubles(64);
  private proposed: i32 = 0;
  private cost: f64 = 0;
  /** A vertex waits under a lower bound of its cost. The true one, which is dear, is found when its turn comes. */
  private queue: Queue = new Queue();
  private keys: Doubles;
  private dearest: f64 = 0;

  constructor(
    private mesh: EditableMesh,
    private sharp: Bytes,
    private sectors: Bytes,
    private masses: Doubles,
    private means: Doubles,
    private hosts: Ints,
    private weights: Doubles,
  ) {
    this.firstGuest = ints(sharp.length / 3).fill(-1);
    this.nextGuest = ints(hosts.length);
    this.valences = ints(masses.length);
    this.sharpness = ints(masses.length);
    this.flat = doubles(2 * masses.length);
    this.angles = doubles(masses.length);
    this.marks = ints(masses.length);
    this.keys = doubles(masses.length).fill(-1);
  }

  survey(): void {
    for (let guest = 0; guest < this.hosts.length; guest++) this.lodge(guest, this.hosts[guest]);
    for (let h = 0; h < this.sharp.length; h++) {
      const vertex = this.mesh.triangles[h];
      const onRim = this.mesh.twins[h] === BOUNDARY;
      this.valences[vertex] += onRim ? 3 : 1;
      if (this.sharp[h]) this.sharpness[vertex] += this.sectors[h] !== STRAIGHT ? 3 : onRim ? 2 : 1;
    }
  }

  run(vertices: i32, dearest: f64): void {
    const queue = this.queue;
    this.dearest = dearest;
    let left = this.keys.length;
    for (let vertex = 0; vertex < left; vertex++) this.offer(vertex);
    while (left > vertices && queue.length > 0) {
      const key = queue.leastKey();
      const vertex = queue.pop();
      if (key !== this.keys[vertex] || this.mesh.leaving[vertex] === REMOVED) continue;
      const move = this.bestAt(vertex);
      if (move < 0 || this.cost > min(dearest, max(key, queue.leastKey()))) {
        this.wait(vertex, this.cost);
        continue;
      }
      const one = this.partnerOf(vertex, 0);
      const other = this.partnerOf(vertex, 1);
      left -= this.make(move);
      if (one >= 0) left -= this.make(this.bestAt(one));
      if (other >= 0) left -= this.make(this.bestAt(other));
    }
  }

  private wait(vertex: i32, key: f64): void {
    this.keys[vertex] = key;
    if (key <= this.dearest && key < Infinity) this.queue.push(vertex, key);
  }

  private offer(vertex: i32): void {
    const mesh = this.mesh;
    let least = Infinity;
    for (let h = mesh.leaving[vertex]; h >= 0; h = mesh.nextInFan(h)) {
      least = min(least, this.variance(vertex, mesh.head(h)));
      if (mesh.twins[previousHalfedge(h)] < 0) least = min(least, this.variance(vertex, mesh.tip(h)));
    }
    if (least !== this.keys[vertex]) this.wait(vertex, least);
  }

  /** Makes a move, if it is one, and offers the vertices around it anew. Returns how many went. */
  private make(move: i32): i32 {
    if (move < 0) return 0;
    const mesh = this.mesh;
    const kept = this.keptBy(move);
    this.collapse(move);
    this.offer(kept);
    for (let h = mesh.leaving[kept]; h >= 0; h = mesh.nextInFan(h)) {
      this.offer(mesh.tip(h));
      if (mesh.twins[h] < 0) this.offer(mesh.head(h));
    }
    return 1;
  }

  private goneBy(move: i32): i32 {
    return move & 1 ? this.mesh.head(move >> 1) : this.mesh.triangles[move >> 1];
  }

  private keptBy(move: i32): i32 {
    return this.goneBy(move ^ 1);
  }

  /**
   * The vertex that faces one on a sharp line across a narrow strip, in its first or its second sector; or −1. It goes
   * when that one goes, so that the strip stays a ladder, whose triangles pair into quads.
   */
  private partnerOf(vertex: i32, sector: i32): i32 {
    const mesh = this.mesh;
    if (this.sharpness[vertex] === 0) return -1;
    let first = this.nextSector(vertex, -1);
    if (sector > 0) first = this.nextSector(vertex, first);
    if (first < 0) return -1;
    let last = first;
    let nearest = -1;
    let least = Infinity;
    for (let h = this.nextInSector(first); h >= 0; h = this.nextInSector(h)) {
      last = h;
      if (mesh.squaredBetween(vertex, mesh.head(h)) >= least) continue;
      nearest = mesh.head(h);
      least = mesh.squaredBetween(vertex, nearest);
    }
    if (nearest < 0 || this.sharpness[nearest] !== 2) return -1;
    const ends = min(
      mesh.squaredBetween(mesh.head(first), nearest),
      mesh.squaredBetween(mesh.tip(last), nearest),
    );
    return least < 0.6 * ends ? nearest : -1;
  }

  private bestAt(vertex: i32): i32 {
    const mesh = this.mesh;
    for (let h = mesh.leaving[vertex]; h >= 0; h = mesh.nextInFan(h)) {
      this.propose(2 * h);
      if (mesh.twins[previousHalfedge(h)] < 0) this.propose(2 * previousHalfedge(h) + 1);
    }
    return this.takeBest();
  }

  /** A vertex on a rim or a crease may only move along it, and a corner not at all. */
  propose(move: i32): void {
    const sharpness = this.sharpness[this.goneBy(move)];
    if (sharpness !== 0 && !(sharpness === 2 && this.sharp[move >> 1])) return;
    const variance = this.variance(this.goneBy(move), this.keptBy(move));
    let at = this.proposed++;
    const moves = (this.moves = withRoom(this.moves, this.proposed));
    const variances = (this.variances = withRoom(this.variances, this.proposed));
    for (; at > 0 && variances[at - 1] > variance; at--) {
      moves[at] = moves[at - 1];
      variances[at] = variances[at - 1];
    }
    moves[at] = move;
    variances[at] = variance;
  }

  /** The cheapest of the proposed moves that is allowed, once its penalty is counted; or −1. It forgets them all. */
  takeBest(): i32 {
    let best = -1;
    this.cost = Infinity;
    for (let i = 0; i < this.proposed && this.variances[i] < this.cost; i++) {
      const edge = this.moves[i] >> 1;
      const gone = this.goneBy(this.moves[i]);
      const kept = this.keptBy(this.moves[i]);
      const cost = this.variances[i] * this.penalty(edge, gone, kept);
      if (!(cost < this.cost) || !this.keepsTopology(edge, gone, kept)) continue;
      this.flatten(gone);
      const full = cost * this.blowUp(gone, kept);
      if (!(full < this.cost)) continue;
      best = this.moves[i];
      this.cost = full;
    }
    this.proposed = 0;
    return best;
  }

  private variance(a: i32, b: i32): f64 {
    const means = this.means;
    const masses = this.masses;
    // The normals on the two sides of a crease differ however many patches there are.
    const count = this.isOnCrease(a) || this.isOnCrease(b) ? 3 : 6;
    let squared = 0.0;
    for (let c = 0; c < count; c++) squared += square(means[6 * a + c] - means[6 * b + c]);
    return (squared * masses[a] * masses[b]) / (masses[a] + masses[b]);
  }

  private isOnCrease(vertex: i32): bool {
    return this.sharpness[vertex] > 0 && !this.mesh.isOnBoundary(vertex);
  }

  /** A factor of at least 1, for slivers, for triangles that turn, and for valences far from six. */
  private penalty(edge: i32, a: i32, b: i32): f64 {
    const mesh = this.mesh;
    const ab = mesh.squaredBetween(a, b);
    let fatness = 1.0;
    let turn = 1.0;
    for (let h = mesh.leaving[a]; h >= 0; h = mesh.nextInFan(h)) {
      const c = mesh.head(h);
      const d = mesh.tip(h);
      if (c === b || d === b) continue;
      const side = mesh.squaredBetween(c, d);
      const ac = mesh.squaredBetween(a, c);
      const bc = mesh.squaredBetween(b, c);
      const bd = mesh.squaredBetween(b, d);
      // Inner products of a − c, b − c and d − c give those of the normals, by Lagrange's identity.
      const alongA = (ac + side - mesh.squaredBetween(a, d)) / 2;
      const alongB = (bc + side - bd) / 2;
      const before = ac * side - square(alongA);
      const after = bc * side - square(alongB);
      const both = ((ac + bc - ab) / 2) * side - alongA * alongB;
      fatness = min(fatness, (12 * after) / square(side + bc + bd) || 0);
      turn = min(turn, both / sqrt(before * after) || 0);
    }
    const crowding = max(0, this.valences[a] + this.valences[b] - 4 - 7);
    const starved = i32(this.starves(edge)) + i32(this.starves(mesh.twins[edge]));
    return (
      (1 + 0.5 * crowding + 0.3 * starved) *
      (1 + (0.15 * (1 - fatness)) / (max(0, fatness) + 0.02)) *
      (1 + square(min(2, 1 - turn)))
    );
  }

  private starves(h: i32): bool {
    return h >= 0 && this.valences[this.mesh.tip(h)] <= 5;
  }

  /**
   * Beyond the link condition: no loop of three edges arises that is not a face, so that every tube and every rim
   * keeps four vertices around it; and no sector is left with too few triangles, nor a crease laid on another.
   */
  private keepsTopology(edge: i32, gone: i32, kept: i32): bool {
    const mesh = this.mesh;
    if (!mesh.canCollapse(edge)) return false;
    if (this.isInPocket(edge)) return true;
    const twin = mesh.twins[edge];
    const ofKept = (this.mark += 2) - 1;
    this.markRing(kept, ofKept);
    this.markRing(gone, ofKept + 1);
    this.marks[gone] = this.marks[kept] = 0;
    for (let h = mesh.leaving[gone]; h >= 0; h = mesh.nextInFan(h)) {
      if (mesh.twins[h] < 0 && this.closesLoop(edge, kept, mesh.head(h), ofKept)) return false;
      if (this.closesLoop(edge, kept, mesh.tip(h), ofKept)) return false;
    }
    return this.keepsSectors(edge, kept) && (twin < 0 || this.keepsSectors(twin, kept));
  }

  /** Whether a neighbour of the vertex that goes, other than the tips of the edge, has one with the mark. */
  private closesLoop(edge: i32, kept: i32, neighbour: i32, mark: i32): bool {
    const mesh = this.mesh;
    const twin = mesh.twins[edge];
    if (neighbour === kept || neighbour === mesh.tip(edge) || (twin >= 0 && neighbour === mesh.tip(twin)))
      return false;
    for (let h = mesh.leaving[neighbour]; h >= 0; h = mesh.nextInFan(h))
      if (this.marks[mesh.head(h)] === mark || this.marks[mesh.tip(h)] === mark) return true;
    return false;
  }

  /** Whether the sectors at the corners of a half-edge's triangle can do without it. */
  private keepsSectors(side: i32, kept: i32): bool {
    const next = nextHalfedge(side);
    const previous = previousHalfedge(side);
    if (this.sharp[next] && this.sharp[previous]) return false;
    const fewest = fewestFaces(this.sectors[previous]);
    if (this.sectorSize(previous) <= (fewest > 2 ? 4 : fewest)) return false;
    const merged = this.sectorSize(side) + this.sectorSize(next) - (this.sharp[side] ? 2 : 4);
    return merged >= fewestFaces(this.sectors[this.mesh.triangles[side] === kept ? side : next]);
  }

  /**
   * Whether an edge joins two of three neighbours of valence four, as decimation can leave them. They are the tip of a
   * pocket behind a loop of three edges. Its triangles cannot be paired, and only a valence of three lets it shrink.
   */
  private isInPocket(edge: i32): bool {
    const mesh = this.mesh;
    if (mesh.twins[edge] < 0) return false;
    if (this.smoothValence(mesh.triangles[edge]) !== 4 || this.smoothValence(mesh.head(edge)) !== 4)
      return false;
    const left = this.smoothValence(mesh.tip(edge));
    const right = this.smoothValence(mesh.tip(mesh.twins[edge]));
    return min(left, right) === 4 && max(left, right) > 4;
  }

  private smoothValence(vertex: i32): i32 {
    return this.sharpness[vertex] === 0 ? this.valences[vertex] : 0;
  }

  private markRing(vertex: i32, mark: i32): void {
    const mesh = this.mesh;
    for (let h = mesh.leaving[vertex]; h >= 0; h = mesh.nextInFan(h))
      this.marks[mesh.head(h)] = this.marks[mesh.tip(h)] = mark;
  }

  /**
   * The half-edge that begins a vertex's next sector after the one that `first` begins, or its first after −1; or −1.
   * A smooth vertex or one on a rim has one sector, and one on a crease has two.
   */
  private nextSector(vertex: i32, first: i32): i32 {
    const mesh = this.mesh;
    if (this.sharpness[vertex] === 0) return first < 0 ? mesh.leaving[vertex] : -1;
    let h = first < 0 ? mesh.leaving[vertex] : mesh.nextInFan(first);
    while (h >= 0 && !this.sharp[h]) h = mesh.nextInFan(h);
    return h;
  }

  /** The next half-edge counter-clockwise about the tail of h, or −1 where its sector ends. */
  private nextInSector(h: i32): i32 {
    if (this.sharpness[this.mesh.triangles[h]] === 0) return this.mesh.nextInFan(h);
    return this.sharp[previousHalfedge(h)] ? -1 : this.mesh.twins[previousHalfedge(h)];
  }

  private sectorSize(h: i32): i32 {
    const vertex = this.mesh.triangles[h];
    if (this.sharpness[vertex] === 0) return this.valences[vertex];
    while (!this.sharp[h]) h = nextHalfedge(this.mesh.twins[h]);
    let size = 0;
    for (; h >= 0; h = this.nextInSector(h)) size++;
    return size;
  }

  /** Lays a vertex's ring around the origin by a power map, with any rim or crease along the x axis. */
  private flatten(vertex: i32): void {
    if (this.flattened === vertex) return;
    this.flattened = vertex;
    const mesh = this.mesh;
    const smooth = this.sharpness[vertex] === 0;
    let angle = 0.0;
    for (let first = this.nextSector(vertex, -1); first >= 0; first = this.nextSector(vertex, first)) {
      let total = 0.0;
      for (let h = first; h >= 0; h = this.nextInSector(h)) {
        const ab = mesh.squaredBetween(vertex, mesh.head(h));
        const ac = mesh.squaredBetween(vertex, mesh.tip(h));
        const cosine = (ab + ac - mesh.squaredBetween(mesh.head(h), mesh.tip(h))) / (2 * sqrt(ab * ac)) || 0;
        // The margins give area to a triangle that has none.
        total += this.angles[mesh.tip(h)] = 0.02 + 0.98 * Math.acos(max(-1.0, min(1.0, cosine)));
      }
      const factor = ((smooth ? 2.0 : 1.0) * Math.PI) / total;
      const power = smooth ? min(2, factor) / 2 : 0.5;
      let last = first;
      for (let h = first; h >= 0; h = this.nextInSector(h)) {
        this.place(vertex, mesh.head(h), power, angle);
        angle += factor * this.angles[mesh.tip((last = h))];
      }
      if (!smooth) this.place(vertex, mesh.tip(last), power, angle);
    }
    this.flat[2 * vertex] = this.flat[2 * vertex + 1] = 0;
  }

  private place(centre: i32, vertex: i32, power: f64, angle: f64): void {
    const radius = Math.pow(1e-18 + this.mesh.squaredBetween(centre, vertex), power);
    this.flat[2 * vertex] = radius * Math.cos(angle);
    this.flat[2 * vertex + 1] = radius * Math.sin(angle);
  }

  /**
   * A factor of at least 1, for new triangles that are thinner in the flattened ring than in space: the map is
   * stretched across those. It is infinite for one that is nearly or wholly inverted.
   */
  private blowUp(gone: i32, kept: i32): f64 {
    const mesh = this.mesh;
    const flat = this.flat;
    let least = 1.0;
    for (let h = mesh.leaving[gone]; h >= 0; h = mesh.nextInFan(h)) {
      const c = mesh.head(h);
      const d = mesh.tip(h);
      if (c === kept || d === kept) continue;
      const area = doubledArea(flat, flat[2 * kept], flat[2 * kept + 1], c, d);
      const sides = squaredApart(flat, c, d) + squaredApart(flat, kept, c) + squaredApart(flat, kept, d);
      const x = mesh.squaredBetween(c, d);
      const y = mesh.squaredBetween(kept, c);
      const z = mesh.squaredBetween(kept, d);
      const inSpace = sqrt(max(0, 4 * x * y - square(x + y - z))) / 2 / (x + y + z) || 0;
      least = min(least, area / sides / (inSpace + 1e-6));
    }
    return least > 0.2 ? 1 / square(min(1, least / 0.8)) : Infinity;
  }

  collapse(move: i32): void {
    const mesh = this.mesh;
    const edge = move >> 1;
    const gone = this.goneBy(move);
    const kept = this.keptBy(move);
    this.flatten(gone);
    for (let first = this.nextSector(gone, -1); first >= 0; first = this.nextSector(gone, first)) {
      this.moveGuests(first, kept);
      let going = first;
      while (this.stays(going, kept)) going = this.nextInSector(going);
      const sector = this.sectors[mesh.head(going) === kept ? nextHalfedge(going) : previousHalfedge(going)];
      for (let h = first; h >= 0; h = this.nextInSector(h)) if (this.stays(h, kept)) this.sectors[h] = sector;
    }
    this.joinSides(edge);
    if (mesh.twins[edge] >= 0) this.joinSides(mesh.twins[edge]);
    // A vertex on a rim counts the outside as two triangles, so that the usual valence there is five.
    this.valences[kept] += this.valences[gone] - 4;
    const means = this.means;
    const share = this.masses[gone] / (this.masses[kept] += this.masses[gone]);
    for (let c = 0; c < 6; c++) means[6 * kept + c] += share * (means[6 * gone + c] - means[6 * kept + c]);
    mesh.collapse(edge, kept);
    this.flattened = -1;
  }

  /** Whether the triangle of a half-edge outlasts the merging of its tail into `kept`. */
  private stays(h: i32, kept: i32): bool {
    return this.mesh.head(h) !== kept && this.mesh.tip(h) !== kept;
  }

  /** The other two sides of the triangle of a collapsed half-edge become one edge, which is sharp if either was. */
  private joinSides(side: i32): void {
    const twins = this.mesh.twins;
    const next = nextHalfedge(side);
    const previous = previousHalfedge(side);
    const sharp = this.sharp[next] | this.sharp[previous];
    if (twins[next] >= 0) this.sharp[twins[next]] = sharp;
    if (twins[previous] >= 0) this.sharp[twins[previous]] = sharp;
    this.valences[this.mesh.tip(side)]--;
  }

  /** Moves the guests of the sector that begins at `first` to the triangles that it will have. */
  private moveGuests(first: i32, kept: i32): void {
    const nextGuest = this.nextGuest;
    let homeless = -1;
    for (let h = first; h >= 0; h = this.nextInSector(h)) {
      for (let guest = this.firstGuest[triangleOf(h)], next = 0; guest >= 0; guest = next) {
        next = nextGuest[guest];
        nextGuest[guest] = homeless;
        homeless = guest;
      }
      this.firstGuest[triangleOf(h)] = -1;
    }
    for (let guest = homeless, next = 0; guest >= 0; guest = next) {
      next = nextGuest[guest];
      this.lodge(guest, this.locate(guest, first, kept));
    }
  }

  /** The new triangle in which a guest lies deepest in the flattened ring. It sets the guest's weights there. */
  private locate(guest: i32, first: i32, kept: i32): i32 {
    const mesh = this.mesh;
    const flat = this.flat;
    const weights = this.weights;
    let host = this.hosts[guest];
    let x = 0.0;
    let y = 0.0;
    for (let c = 0; c < 3; c++) {
      x += weights[3 * guest + c] * flat[2 * mesh.triangles[3 * host + c]];
      y += weights[3 * guest + c] * flat[2 * mesh.triangles[3 * host + c] + 1];
    }
    for (let h = first, depth = -Infinity; h >= 0 && depth < 0; h = this.nextInSector(h)) {
      if (!this.stays(h, kept)) continue;
      const a = doubledArea(flat, x, y, mesh.head(h), mesh.tip(h));
      const b = doubledArea(flat, x, y, mesh.tip(h), kept);
      const c = doubledArea(flat, x, y, kept, mesh.head(h));
      const least = min(a, min(b, c)) / (a + b + c);
      if (least <= depth) continue;
      depth = least;
      host = triangleOf(h);
      const total = max(0, a) + max(0, b) + max(0, c);
      const shift = 3 * (guest - host);
      weights[shift + h] = max(0, a) / total;
      weights[shift + nextHalfedge(h)] = max(0, b) / total;
      weights[shift + previousHalfedge(h)] = max(0, c) / total;
    }
    return host;
  }

  private lodge(guest: i32, t: i32): void {
    this.hosts[guest] = t;
    this.nextGuest[guest] = this.firstGuest[t];
    this.firstGuest[t] = guest;
  }
}

function squaredApart(points: Doubles, a: i32, b: i32): f64 {
  return square(points[2 * a] - points[2 * b]) + square(points[2 * a + 1] - points[2 * b + 1]);
}

/** Of the triangle from (x, y) to two of the points. */
function doubledArea(points: Doubles, x: f64, y: f64, a: i32, b: i32): f64 {
  return (points[2 * a] - x) * (points[2 * b + 1] - y) - (points[2 * a + 1] - y) * (points[2 * b] - x);
}
