// Collapses a mesh to a few triangles, and carries along a map from its vertices onto them (Lee, Sweldens, Schröder,
// Cowsar and Dobkin 1998). Each vertex that is left stands for a cluster of the first ones, and an edge costs what
// merging two clusters adds to their variance in position and normal (Ward 1963).
import FlatQueue from 'flatqueue';
import { pointAt } from '../../core/vector';
import { canCollapse, collapseEdge, editableCopy, withoutRemoved } from '../../mesh/edit';
import {
  BOUNDARY,
  fanOf,
  headOf,
  nextHalfedge,
  nextInFan,
  previousHalfedge,
  REMOVED,
  tipOf,
  triangleOf,
  type HalfedgeMesh,
} from '../../mesh/halfedges';
import { areaVector, gather, squaredBetween, triangleCount, vertexCount } from '../../mesh/mesh';
import { fewestFaces, SECTOR, type Features } from './layout';
import { rimRadiusFinder } from './rims';
import type { Scaffold } from './scaffold';

/** A coarse mesh, and the place on it of each vertex of the scaffold. */
export interface BaseMesh extends HalfedgeMesh, Features {
  /** For each of its own vertices: the area of the cluster, and its mean position and mean normal. */
  masses: Float64Array;
  means: Float64Array;
  /** For each vertex of the scaffold: a triangle, and the weights of its three corners. */
  hosts: Int32Array;
  weights: Float64Array;
}

/** The distance that counts as much as a radian between two normals. */
const BEND = 0.08;

/** Within this radius around a rim, the patches shrink toward it. */
const SMALL_RIM = 0.08;

/** The scaffold as its own base mesh. */
export function baseMeshOf(scaffold: Scaffold): BaseMesh {
  const { positions, triangles, twins, leaving, sharp, sectors, normals } = scaffold;
  const masses = new Float64Array(vertexCount(scaffold)).fill(1e-12);
  const normal = new Float64Array(3);
  triangles.forEach((vertex, h) => (masses[vertex] += areaVector(scaffold, triangleOf(h), normal) / 6));
  const radiusAt = rimRadiusFinder(scaffold);
  // A cost goes with the fourth power of a cluster's width, so this makes the width go with the radius.
  masses.forEach(
    (_, vertex) => (masses[vertex] *= Math.max(1, SMALL_RIM / radiusAt(pointAt(positions, vertex))) ** 4),
  );
  const means = new Float64Array(6 * masses.length);
  const weights = new Float64Array(3 * masses.length);
  leaving.forEach((h, vertex) => {
    weights[3 * vertex + (h % 3)] = 1;
    for (let c = 0; c < 3; c++) {
      means[6 * vertex + c] = positions[3 * vertex + c];
      means[6 * vertex + 3 + c] = BEND * normals[3 * vertex + c];
    }
  });
  return {
    positions,
    triangles,
    twins,
    leaving,
    sharp,
    sectors,
    masses,
    means,
    hosts: leaving.map(triangleOf),
    weights,
  };
}

/** Collapsing stops at the first of these to be reached. */
export interface Goal {
  vertices: number;
  cost: number;
}

/** A coarser base mesh of the same topology, with the same rims, creases and corners. */
export function collapseTo(base: BaseMesh, goal: Goal): BaseMesh {
  const collapser = new Collapser(base);
  collapser.run(goal);
  return collapser.result();
}

/** The base mesh without the cheapest of the given half-edges that can go, or undefined if none can. */
export function collapseOneOf(base: BaseMesh, edges: number[]): BaseMesh | undefined {
  const collapser = new Collapser(base);
  const moves = edges.flatMap((h) => [collapser.moveAlong(h, false), collapser.moveAlong(h, true)]);
  return collapser.collapseBest(moves) ? collapser.result() : undefined;
}

/** Merging one end of a half-edge into the other. */
interface Move {
  edge: number;
  gone: number;
  kept: number;
  cost: number;
}

class Collapser {
  private readonly mesh: BaseMesh;
  /** The scaffold's vertices in each triangle, as linked lists. */
  private readonly firstGuest: Int32Array;
  private readonly nextGuest: Int32Array;
  private readonly valences: Int32Array;
  /** How many sharp edges meet at each vertex; more than two for any corner. */
  private readonly sharpness: Uint8Array;
  /** Where the ring of the vertex about to go lies in the plane, by vertex. */
  private readonly flat: Float64Array;
  private readonly marks: Int32Array;
  private mark = 0;

  constructor(base: BaseMesh) {
    const { sharp, sectors, masses, means, hosts, weights } = base;
    const mesh = (this.mesh = {
      ...editableCopy(base),
      sharp: sharp.slice(),
      sectors: sectors.slice(),
      masses: masses.slice(),
      means: means.slice(),
      hosts: hosts.slice(),
      weights: weights.slice(),
    });
    this.firstGuest = new Int32Array(triangleCount(mesh)).fill(-1);
    this.nextGuest = new Int32Array(hosts.length);
    hosts.forEach((t, guest) => this.lodge(guest, t));
    this.valences = new Int32Array(masses.length);
    this.sharpness = new Uint8Array(masses.length);
    mesh.triangles.forEach((vertex, h) => {
      this.valences[vertex] += mesh.twins[h] === BOUNDARY ? 3 : 1;
      if (!sharp[h]) return;
      this.sharpness[vertex] += sectors[h] !== SECTOR.straight ? 3 : mesh.twins[h] === BOUNDARY ? 2 : 1;
    });
    this.flat = new Float64Array(2 * masses.length);
    this.marks = new Int32Array(masses.length);
  }

  run(goal: Goal): void {
    const { mesh } = this;
    // A vertex waits under a lower bound of its cost. The true one, which is dear, is found when its turn comes.
    const queue = new FlatQueue<number>();
    const keys = new Float64Array(mesh.leaving.length);
    const wait = (vertex: number, key: number): void => {
      keys[vertex] = key;
      if (key <= goal.cost && key < Infinity) queue.push(vertex, key);
    };
    const offer = (vertex: number): void => {
      let least = Infinity;
      for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h)) {
        least = Math.min(least, this.variance(vertex, headOf(mesh, h)));
        if (mesh.twins[previousHalfedge(h)] < 0)
          least = Math.min(least, this.variance(vertex, tipOf(mesh, h)));
      }
      if (least !== keys[vertex]) wait(vertex, least);
    };
    let left = keys.length;
    const make = (move: Move): void => {
      this.collapse(move);
      left--;
      offer(move.kept);
      for (let h = mesh.leaving[move.kept]; h >= 0; h = nextInFan(mesh, h)) {
        offer(tipOf(mesh, h));
        if (mesh.twins[h] < 0) offer(headOf(mesh, h));
      }
    };
    keys.fill(-1).forEach((_, vertex) => offer(vertex));
    while (left > goal.vertices && queue.length > 0) {
      const key = queue.peekValue()!;
      const vertex = queue.pop()!;
      if (key !== keys[vertex] || mesh.leaving[vertex] === REMOVED) continue;
      const move = this.bestOf(this.movesOf(vertex));
      if (!move || move.cost > Math.min(goal.cost, Math.max(key, queue.peekValue() ?? Infinity))) {
        wait(vertex, move?.cost ?? Infinity);
        continue;
      }
      const partners = this.partnersOf(vertex);
      make(move);
      for (const partner of partners) {
        const follower = this.bestOf(this.movesOf(partner));
        if (follower) make(follower);
      }
    }
  }

  result(): BaseMesh {
    const { mesh } = this;
    const { vertices, ...kept } = withoutRemoved(mesh);
    const isKept = (_: number, h: number): boolean => mesh.twins[h] !== REMOVED;
    let count = 0;
    const renumbered = this.firstGuest.map((_, t) => (mesh.twins[3 * t] === REMOVED ? -1 : count++));
    return {
      ...kept,
      sharp: mesh.sharp.filter(isKept),
      sectors: mesh.sectors.filter(isKept),
      masses: gather(mesh.masses, vertices, 1),
      means: gather(mesh.means, vertices, 6),
      hosts: mesh.hosts.map((t) => renumbered[t]),
      weights: mesh.weights,
    };
  }

  moveAlong(edge: number, backward: boolean): Move {
    const [tail, head] = [this.mesh.triangles[edge], headOf(this.mesh, edge)];
    const [gone, kept] = backward ? [head, tail] : [tail, head];
    const allowed = this.sharpness[gone] === 0 || (this.sharpness[gone] === 2 && this.mesh.sharp[edge] === 1);
    return { edge, gone, kept, cost: allowed ? this.variance(gone, kept) : Infinity };
  }

  collapseBest(moves: Move[]): boolean {
    const move = this.bestOf(moves);
    if (move) this.collapse(move);
    return move !== undefined;
  }

  /**
   * The vertices that face one on a sharp line across a narrow strip. They go when it goes, so that the strip stays a
   * ladder, whose triangles pair into quads.
   */
  private partnersOf(vertex: number): number[] {
    const { mesh, sharpness } = this;
    if (sharpness[vertex] === 0) return [];
    const apart = (a: number, b: number): number => squaredBetween(mesh.positions, 3 * a, 3 * b);
    return this.sectorsOf(vertex).flatMap((sector) => {
      const ends = [headOf(mesh, sector[0]), tipOf(mesh, sector[sector.length - 1])];
      const across = sector.slice(1).map((h) => headOf(mesh, h));
      const nearest = across.reduce((a, b) => (apart(vertex, b) < apart(vertex, a) ? b : a), across[0]);
      const faces =
        sharpness[nearest] === 2 && ends.every((end) => apart(vertex, nearest) < 0.6 * apart(end, nearest));
      return faces ? [nearest] : [];
    });
  }

  private movesOf(vertex: number): Move[] {
    const { mesh } = this;
    const moves: Move[] = [];
    for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h)) {
      moves.push(this.moveAlong(h, false));
      if (mesh.twins[previousHalfedge(h)] < 0) moves.push(this.moveAlong(previousHalfedge(h), true));
    }
    return moves;
  }

  /** The cheapest move that is allowed, once its penalty is counted. */
  private bestOf(moves: Move[]): Move | undefined {
    let best: Move | undefined;
    let flattened = -1;
    for (const move of moves.sort((a, b) => a.cost - b.cost)) {
      if (!(move.cost < (best?.cost ?? Infinity))) break;
      const cost = move.cost * this.penalty(move);
      if (!(cost < (best?.cost ?? Infinity)) || !this.keepsTopology(move)) continue;
      if (flattened !== move.gone) this.flatten((flattened = move.gone));
      const full = cost * this.blowUp(move);
      if (full < (best?.cost ?? Infinity)) best = { ...move, cost: full };
    }
    return best;
  }

  private variance(a: number, b: number): number {
    const { masses, means } = this.mesh;
    let squared = 0;
    // The normals on the two sides of a crease differ however many patches there are.
    const sharp = this.sharpness[a] + this.sharpness[b] > 0 && this.isCreased(a, b);
    for (let c = 0; c < (sharp ? 3 : 6); c++) squared += (means[6 * a + c] - means[6 * b + c]) ** 2;
    return (squared * masses[a] * masses[b]) / (masses[a] + masses[b]);
  }

  private isCreased(a: number, b: number): boolean {
    const { twins, leaving } = this.mesh;
    return (
      (this.sharpness[a] > 0 && twins[leaving[a]] >= 0) || (this.sharpness[b] > 0 && twins[leaving[b]] >= 0)
    );
  }

  /** A factor of at least 1, for slivers, for triangles that turn, and for valences far from six. */
  private penalty({ edge, gone, kept }: Move): number {
    const { mesh, valences } = this;
    const p = mesh.positions;
    let [fatness, turn] = [1, 1];
    for (let h = mesh.leaving[gone]; h >= 0; h = nextInFan(mesh, h)) {
      if (headOf(mesh, h) === kept || tipOf(mesh, h) === kept) continue;
      const [a, b, c, d] = [3 * gone, 3 * kept, 3 * headOf(mesh, h), 3 * tipOf(mesh, h)];
      const side = squaredBetween(p, c, d);
      const [ac, ad, bc, bd] = [
        squaredBetween(p, a, c),
        squaredBetween(p, a, d),
        squaredBetween(p, b, c),
        squaredBetween(p, b, d),
      ];
      // Inner products of a − c, b − c and d − c give those of the normals, by Lagrange's identity.
      const [alongA, alongB] = [(ac + side - ad) / 2, (bc + side - bd) / 2];
      const [before, after] = [ac * side - alongA ** 2, bc * side - alongB ** 2];
      const both = ((ac + bc - squaredBetween(p, a, b)) / 2) * side - alongA * alongB;
      fatness = Math.min(fatness, (12 * after) / (side + bc + bd) ** 2 || 0);
      turn = Math.min(turn, both / Math.sqrt(before * after) || 0);
    }
    const crowding = Math.max(0, valences[gone] + valences[kept] - 4 - 7);
    const starved = (h: number): number => Number(h >= 0 && valences[tipOf(mesh, h)] <= 5);
    const irregular = 1 + 0.5 * crowding + 0.3 * (starved(edge) + starved(mesh.twins[edge]));
    return (
      irregular *
      (1 + (0.15 * (1 - fatness)) / (Math.max(0, fatness) + 0.02)) *
      (1 + Math.min(2, 1 - turn) ** 2)
    );
  }

  /**
   * Beyond the link condition: no loop of three edges arises that is not a face, so that every tube and every rim
   * keeps four vertices around it; and no sector is left with too few triangles, nor a crease laid on another.
   */
  private keepsTopology({ edge, gone, kept }: Move): boolean {
    const { mesh, marks } = this;
    if (!canCollapse(mesh, edge)) return false;
    if (this.isInPocket(edge)) return true;
    const near = (this.mark += 2);
    this.markRing(kept, near - 1);
    this.markRing(gone, near);
    marks[gone] = marks[kept] = 0;
    for (let h = mesh.leaving[gone]; h >= 0; h = nextInFan(mesh, h)) {
      for (const c of mesh.twins[h] < 0 ? [headOf(mesh, h), tipOf(mesh, h)] : [tipOf(mesh, h)]) {
        if (
          c === kept ||
          c === tipOf(mesh, edge) ||
          (mesh.twins[edge] >= 0 && c === tipOf(mesh, mesh.twins[edge]))
        )
          continue;
        for (let g = mesh.leaving[c]; g >= 0; g = nextInFan(mesh, g)) {
          if (marks[headOf(mesh, g)] === near - 1 || marks[tipOf(mesh, g)] === near - 1) return false;
        }
      }
    }
    for (const side of [edge, mesh.twins[edge]]) {
      if (side < 0) continue;
      const [next, previous] = [nextHalfedge(side), previousHalfedge(side)];
      if (mesh.sharp[next] && mesh.sharp[previous]) return false;
      const fewest = fewestFaces(mesh.sectors[previous]);
      if (this.sectorSize(previous) <= (fewest > 2 ? 4 : fewest)) return false;
      const [own, lost] = mesh.triangles[side] === kept ? [side, next] : [next, side];
      const merged = this.sectorSize(own) + this.sectorSize(lost) - (mesh.sharp[edge] ? 2 : 4);
      if (merged < fewestFaces(mesh.sectors[own])) return false;
    }
    return true;
  }

  /**
   * Whether an edge joins two of three neighbours of valence four, as decimation can leave them. They are the tip of a
   * pocket behind a loop of three edges. Its triangles cannot be paired, and only a valence of three lets it shrink.
   */
  private isInPocket(edge: number): boolean {
    const { mesh, valences, sharpness } = this;
    if (mesh.twins[edge] < 0) return false;
    const around = [
      mesh.triangles[edge],
      headOf(mesh, edge),
      tipOf(mesh, edge),
      tipOf(mesh, mesh.twins[edge]),
    ];
    const [a, b, c, d] = around.map((vertex) => (sharpness[vertex] === 0 ? valences[vertex] : 0));
    return a === 4 && b === 4 && Math.min(c, d) === 4 && Math.max(c, d) > 4;
  }

  private markRing(vertex: number, mark: number): void {
    const { mesh, marks } = this;
    for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h))
      marks[headOf(mesh, h)] = marks[tipOf(mesh, h)] = mark;
  }

  /** The half-edges that leave the tail of h within its sector, counter-clockwise. */
  private sectorOf(h: number): number[] {
    const { twins, sharp, triangles } = this.mesh;
    if (this.sharpness[triangles[h]] === 0) return fanOf(this.mesh, triangles[h]);
    while (!sharp[h]) h = nextHalfedge(twins[h]);
    const sector = [h];
    while (!sharp[previousHalfedge(h)]) sector.push((h = twins[previousHalfedge(h)]));
    return sector;
  }

  private sectorSize(h: number): number {
    const vertex = this.mesh.triangles[h];
    return this.sharpness[vertex] === 0 ? this.valences[vertex] : this.sectorOf(h).length;
  }

  /** The one sector of a smooth vertex or of one on a rim, or the two of one on a crease. */
  private sectorsOf(vertex: number): number[][] {
    const fan = fanOf(this.mesh, vertex);
    return this.sharpness[vertex] === 0
      ? [fan]
      : fan.filter((h) => this.mesh.sharp[h]).map((h) => this.sectorOf(h));
  }

  /** Lays a vertex's ring around the origin by a power map, with any rim or crease along the x axis. */
  private flatten(vertex: number): void {
    const { mesh, flat } = this;
    const p = mesh.positions;
    const smooth = this.sharpness[vertex] === 0;
    let angle = 0;
    for (const sector of this.sectorsOf(vertex)) {
      const angles = sector.map((h) => {
        const [a, b, c] = [3 * vertex, 3 * headOf(mesh, h), 3 * tipOf(mesh, h)];
        const [ab, ac] = [squaredBetween(p, a, b), squaredBetween(p, a, c)];
        const cosine = (ab + ac - squaredBetween(p, b, c)) / (2 * Math.sqrt(ab * ac)) || 0;
        // The margins give area to a triangle that has none.
        return 0.02 + 0.98 * Math.acos(Math.max(-1, Math.min(1, cosine)));
      });
      const factor = ((smooth ? 2 : 1) * Math.PI) / angles.reduce((a, b) => a + b);
      const place = (other: number): void => {
        const radius =
          (1e-18 + squaredBetween(p, 3 * vertex, 3 * other)) ** (smooth ? Math.min(2, factor) / 2 : 0.5);
        flat[2 * other] = radius * Math.cos(angle);
        flat[2 * other + 1] = radius * Math.sin(angle);
      };
      sector.forEach((h, k) => {
        place(headOf(mesh, h));
        angle += factor * angles[k];
      });
      if (!smooth) place(tipOf(mesh, sector[sector.length - 1]));
    }
    flat[2 * vertex] = flat[2 * vertex + 1] = 0;
  }

  /**
   * A factor of at least 1, for new triangles that are thinner in the flattened ring than in space: the map is
   * stretched across those. It is infinite for one that is nearly or wholly inverted.
   */
  private blowUp({ gone, kept }: Move): number {
    const { mesh, flat } = this;
    const p = mesh.positions;
    let least = 1;
    for (let h = mesh.leaving[gone]; h >= 0; h = nextInFan(mesh, h)) {
      const [c, d] = [headOf(mesh, h), tipOf(mesh, h)];
      if (c === kept || d === kept) continue;
      const area = doubledArea(flat, flat[2 * kept], flat[2 * kept + 1], c, d);
      const apart = (a: number, b: number): number =>
        (flat[2 * a] - flat[2 * b]) ** 2 + (flat[2 * a + 1] - flat[2 * b + 1]) ** 2;
      const [x, y, z] = [
        squaredBetween(p, 3 * c, 3 * d),
        squaredBetween(p, 3 * kept, 3 * c),
        squaredBetween(p, 3 * kept, 3 * d),
      ];
      const inSpace = Math.sqrt(Math.max(0, 4 * x * y - (x + y - z) ** 2)) / 2 / (x + y + z) || 0;
      least = Math.min(least, area / (apart(c, d) + apart(kept, c) + apart(kept, d)) / (inSpace + 1e-6));
    }
    return least > 0.2 ? 1 / Math.min(1, least / 0.8) ** 2 : Infinity;
  }

  private collapse({ edge, gone, kept }: Move): void {
    const { mesh, valences } = this;
    const { masses, means, sharp, sectors, twins } = mesh;
    this.flatten(gone);
    for (const sector of this.sectorsOf(gone)) {
      const staying = sector.filter((h) => headOf(mesh, h) !== kept && tipOf(mesh, h) !== kept);
      this.moveGuests(sector, staying, kept);
      const leaving = sector.find((h) => !staying.includes(h))!;
      const own = headOf(mesh, leaving) === kept ? nextHalfedge(leaving) : previousHalfedge(leaving);
      for (const h of staying) sectors[h] = sectors[own];
    }
    for (const side of [edge, twins[edge]]) {
      if (side < 0) continue;
      const [next, previous] = [nextHalfedge(side), previousHalfedge(side)];
      for (const h of [twins[next], twins[previous]]) if (h >= 0) sharp[h] = sharp[next] | sharp[previous];
      valences[tipOf(mesh, side)]--;
    }
    // A vertex on a rim counts the outside as two triangles, so that the usual valence there is five.
    valences[kept] += valences[gone] - 4;
    const share = masses[gone] / (masses[kept] += masses[gone]);
    for (let c = 0; c < 6; c++) means[6 * kept + c] += share * (means[6 * gone + c] - means[6 * kept + c]);
    collapseEdge(mesh, edge, kept);
  }

  /** Finds, in the flattened ring, the new triangle of each guest of a sector. */
  private moveGuests(sector: number[], staying: number[], kept: number): void {
    const { mesh, flat, firstGuest, nextGuest } = this;
    const { triangles, weights } = mesh;
    const lists = sector.map((h) => firstGuest[triangleOf(h)]);
    for (const h of sector) firstGuest[triangleOf(h)] = -1;
    sector.forEach((old, k) => {
      const first = 3 * triangleOf(old);
      for (let guest = lists[k], next = 0; guest >= 0; guest = next) {
        next = nextGuest[guest];
        let [x, y, depth] = [0, 0, -Infinity];
        for (let c = 0; c < 3; c++) {
          x += weights[3 * guest + c] * flat[2 * triangles[first + c]];
          y += weights[3 * guest + c] * flat[2 * triangles[first + c] + 1];
        }
        let host = -1;
        for (let s = 0; s < staying.length && depth < 0; s++) {
          const h = staying[s];
          const a = doubledArea(flat, x, y, headOf(mesh, h), tipOf(mesh, h));
          const b = doubledArea(flat, x, y, tipOf(mesh, h), kept);
          const c = doubledArea(flat, x, y, kept, headOf(mesh, h));
          const least = Math.min(a, b, c) / (a + b + c);
          if (least <= depth) continue;
          depth = least;
          host = triangleOf(h);
          const total = Math.max(0, a) + Math.max(0, b) + Math.max(0, c);
          weights[3 * guest + (h % 3)] = Math.max(0, a) / total;
          weights[3 * guest + ((h + 1) % 3)] = Math.max(0, b) / total;
          weights[3 * guest + ((h + 2) % 3)] = Math.max(0, c) / total;
        }
        this.lodge(guest, host);
      }
    });
  }

  private lodge(guest: number, t: number): void {
    this.mesh.hosts[guest] = t;
    this.nextGuest[guest] = this.firstGuest[t];
    this.firstGuest[t] = guest;
  }
}

/** Of the triangle from (x, y) to two of the points. */
function doubledArea(points: Float64Array, x: number, y: number, a: number, b: number): number {
  return (points[2 * a] - x) * (points[2 * b + 1] - y) - (points[2 * a + 1] - y) * (points[2 * b] - x);
}
