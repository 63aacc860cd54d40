// A half-edge mesh whose edges can be collapsed. shared/mesh/halfedges.ts documents the arrays, and has the same ways
// to walk them. A collapse moves no vertex and renumbers nothing: what it takes away is marked REMOVED.
import { Doubles, Ints } from './heap';

export const BOUNDARY = -1;
export const REMOVED = -3;

export function triangleOf(h: i32): i32 {
  return <u32>h / 3;
}

export function nextHalfedge(h: i32): i32 {
  return select(h - 2, h + 1, <u32>h % 3 === 2);
}

export function previousHalfedge(h: i32): i32 {
  return select(h + 2, h - 1, <u32>h % 3 === 0);
}

export function openMesh(positions: Doubles, triangles: Ints, twins: Ints, leaving: Ints): EditableMesh {
  return new EditableMesh(positions, triangles, twins, leaving);
}

/** Collapses an edge into one of its ends, unless that would change the topology. */
export function tryCollapse(mesh: EditableMesh, edge: i32, kept: i32): bool {
  if (!mesh.canCollapse(edge)) return false;
  mesh.collapse(edge, kept);
  return true;
}

export class EditableMesh {
  constructor(
    readonly positions: Doubles,
    readonly triangles: Ints,
    readonly twins: Ints,
    readonly leaving: Ints,
  ) {}

  head(h: i32): i32 {
    return this.triangles[nextHalfedge(h)];
  }

  tip(h: i32): i32 {
    return this.triangles[previousHalfedge(h)];
  }

  nextInFan(h: i32): i32 {
    const next = this.twins[previousHalfedge(h)];
    return next === this.leaving[this.triangles[h]] ? -1 : next;
  }

  isOnBoundary(vertex: i32): bool {
    return this.twins[this.leaving[vertex]] === BOUNDARY;
  }

  squaredBetween(a: i32, b: i32): f64 {
    const p = this.positions;
    const x = p[3 * a] - p[3 * b];
    const y = p[3 * a + 1] - p[3 * b + 1];
    const z = p[3 * a + 2] - p[3 * b + 2];
    return x * x + y * y + z * z;
  }

  /**
   * Whether collapsing an edge, either way, keeps the topology. This is the link condition (Dey, Edelsbrunner, Guha
   * and Nekhayev 1999): its ends share no neighbour but the tips of its own triangles, where the outside counts as a
   * neighbour of every boundary vertex. A tetrahedron and a lone triangle cannot shrink.
   */
  canCollapse(edge: i32): bool {
    const twins = this.twins;
    const a = this.triangles[edge];
    const b = this.head(edge);
    const inner = twins[edge] >= 0;
    const left = this.tip(edge);
    const right = inner ? this.tip(twins[edge]) : left;
    if (inner && (left === right || (this.isOnBoundary(a) && this.isOnBoundary(b)))) return false;
    const beyondA = twins[previousHalfedge(edge)];
    const beyondB = twins[nextHalfedge(edge)];
    if (beyondA < 0 && beyondB < 0) return false;
    if (beyondA >= 0 && beyondB >= 0 && this.tip(beyondA) === right && this.tip(beyondB) === right)
      return false;

    // One bit for each neighbour of a, by its number, spares most neighbours of b the search.
    let bits = (<u64>1) << this.head(this.leaving[a]);
    for (let h = this.leaving[a]; h >= 0; h = this.nextInFan(h)) bits |= (<u64>1) << this.tip(h);
    for (let h = this.leaving[b], c = this.head(h); ; c = this.tip(h), h = this.nextInFan(h)) {
      if ((bits >> c) & 1 && c !== left && c !== right && this.areJoined(a, c)) return false;
      if (h < 0) break;
    }
    return true;
  }

  private areJoined(a: i32, b: i32): bool {
    for (let h = this.leaving[a]; h >= 0; h = this.nextInFan(h))
      if (this.head(h) === b || this.tip(h) === b) return true;
    return false;
  }

  /** Merges one end of an edge that `canCollapse` into the other, `kept`, and removes the triangles on the edge. */
  collapse(edge: i32, kept: i32): void {
    const gone = this.triangles[edge] === kept ? this.head(edge) : this.triangles[edge];
    const first = this.leaving[gone];
    for (let h = first, next = 0; h >= 0; h = next) {
      next = this.nextInFan(h);
      this.triangles[h] = kept;
    }
    if (this.twins[first] === BOUNDARY && first !== edge) this.leaving[kept] = first;
    this.leaving[gone] = REMOVED;
    const opposite = this.twins[edge];
    this.zip(edge);
    if (opposite >= 0) this.zip(opposite);
  }

  /** Removes the triangle of a collapsed half-edge, and joins the neighbours across its other two sides. */
  private zip(collapsed: i32): void {
    const twins = this.twins;
    const leaving = this.leaving;
    const next = nextHalfedge(collapsed);
    const previous = previousHalfedge(collapsed);
    const fromTip = twins[next];
    const toTip = twins[previous];
    if (fromTip >= 0) twins[fromTip] = toTip;
    if (toTip >= 0) twins[toTip] = fromTip;
    twins[collapsed] = twins[next] = twins[previous] = REMOVED;
    const tip = this.triangles[previous];
    const end = this.triangles[next];
    if (twins[leaving[tip]] === REMOVED) leaving[tip] = fromTip >= 0 ? fromTip : nextHalfedge(toTip);
    if (twins[leaving[end]] === REMOVED) leaving[end] = toTip >= 0 ? toTip : nextHalfedge(fromTip);
  }
}
