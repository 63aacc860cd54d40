// The passes of shared/mesh/contraction.ts over a large mesh.
import { BOUNDARY, EditableMesh, nextHalfedge, previousHalfedge, REMOVED } from './editable-mesh';
import { Ints, ints, withRoom } from './heap';
import { square } from './memory';

/** What a vertex has in place of a cluster. */
const FREE = -1;
const QUEUED = -2;
/** A cluster ends once it has queued so many vertices. */
const LONGEST_QUEUE = 4096;

/** `clusters` gets the number of each vertex's cluster. The mesh's twins are spoiled. */
export function openContraction(mesh: EditableMesh, radius: f64, clusters: Ints): Contraction {
  return new Contraction(mesh, radius * radius, clusters);
}

/** Grows a cluster from each of the vertices `from` to `to` that has none yet. Returns how many there are in all. */
export function growClusters(contraction: Contraction, from: i32, to: i32): i32 {
  for (let seed = from; seed < to; seed++) if (contraction.clusters[seed] === FREE) contraction.grow(seed);
  return contraction.count;
}

/** Keeps those of the triangles `from` to `to` that join three clusters. Returns how many are kept in all. */
export function keepTriangles(contraction: Contraction, from: i32, to: i32): i32 {
  const triangles = contraction.mesh.triangles;
  const clusters = contraction.clusters;
  for (let h = 3 * from; h < 3 * to; h += 3) {
    const a = clusters[triangles[h]];
    const b = clusters[triangles[h + 1]];
    const c = clusters[triangles[h + 2]];
    if ((<i32>(a !== b)) & (<i32>(b !== c)) & (<i32>(c !== a))) contraction.keep(h);
  }
  return contraction.kept / 3;
}

/**
 * Fills the arrays of `coarse`: a vertex for each cluster, and the triangles that were kept. Lists the tails of the
 * half-edges that are `doubled` by another edge between the same vertices, and returns their number.
 */
export function linkClusters(contraction: Contraction, coarse: EditableMesh, doubled: Ints): i32 {
  const triangles = coarse.triangles;
  const leaving = coarse.leaving;
  for (let vertex = 0; vertex < leaving.length; vertex++) {
    leaving[vertex] = REMOVED;
    for (let c = 0; c < 3; c++)
      coarse.positions[3 * vertex + c] = contraction.mesh.positions[3 * contraction.centres[vertex] + c];
  }
  // For now, `leaving` starts a list of each vertex's half-edges.
  const links = ints(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    triangles[h] = contraction.halfedges[2 * h];
    links[h] = leaving[triangles[h]];
    leaving[triangles[h]] = h;
  }
  let count = 0;
  for (let h = 0; h < triangles.length; h++) {
    const twin = soleTwin(coarse, links, h);
    if (twin === REMOVED) doubled[count++] = triangles[h];
    coarse.twins[h] = twin === REMOVED ? contraction.endOfStrip(contraction.halfedges[2 * h + 1]) : twin;
  }
  for (let h = 0; h < triangles.length; h++) if (coarse.twins[h] === BOUNDARY) leaving[triangles[h]] = h;
  return count;
}

/** The twin of a half-edge, going by the lists of its ends; or REMOVED if more than one edge joins those. */
function soleTwin(mesh: EditableMesh, links: Ints, h: i32): i32 {
  const tail = mesh.triangles[h];
  const head = mesh.head(h);
  for (let other = mesh.leaving[tail]; other >= 0; other = links[other])
    if (other !== h && inline.always(mesh.head(other)) === head) return REMOVED;
  let twin = BOUNDARY;
  for (let other = mesh.leaving[head]; other >= 0; other = links[other])
    if (inline.always(mesh.head(other)) === tail) twin = twin === BOUNDARY ? other : REMOVED;
  return twin;
}

class Contraction {
  count: i32 = 0;
  /** For each cluster, the vertex that stands for it. */
  centres: Ints = ints(0);
  kept: i32 = 0;
  /** For each coarse half-edge h, its tail and its twin in the fine mesh, which has REMOVED − 1 − h in that twin's place. */
  halfedges: Ints = ints(0);
  /** A half-edge that leaves each vertex that is waiting. Behind those, the vertices that have joined. */
  private queue: Ints = ints(LONGEST_QUEUE);

  constructor(
    readonly mesh: EditableMesh,
    private squaredRadius: f64,
    readonly clusters: Ints,
  ) {
    memory.fill(changetype<usize>(clusters), <u8>FREE, 4 * clusters.length);
  }

  /**
   * Takes in the free vertices near a seed, breadth first. One joins only if its neighbours in the cluster form one
   * run around it, so the cluster never closes around anything. A vertex on the boundary stays alone.
   */
  grow(seed: i32): void {
    const mesh = this.mesh;
    const triangles = mesh.triangles;
    const twins = mesh.twins;
    const clusters = this.clusters;
    const queue = this.queue;
    const cluster = this.count++;
    let members = 0;
    queue[0] = mesh.leaving[seed];
    for (let next = 0, end = <i32>(queue[0] >= 0); next < end; next++) {
      const first = queue[next];
      const vertex = triangles[first];
      clusters[vertex] = FREE;
      if (inline.always(mesh.squaredBetween(seed, vertex)) > this.squaredRadius) continue;
      const before = end;
      let runs = 0;
      let wasInside = <i32>(clusters[inline.always(mesh.head(first))] === cluster);
      let h = first;
      do {
        const back = inline.always(previousHalfedge(h));
        const neighbour = triangles[back];
        const state = clusters[neighbour];
        const isInside = <i32>(state === cluster);
        runs += <i32>(isInside > wasInside);
        wasInside = isInside;
        // With no branch, since none could be predicted.
        const isNew = (<i32>(state === FREE)) & (<i32>(end < LONGEST_QUEUE - 1));
        queue[end] = back;
        clusters[neighbour] = select(QUEUED, state, isNew);
        end += isNew;
        h = twins[back];
      } while (h !== first && h >= 0);
      if (h >= 0 && (runs === 1 || vertex === seed)) clusters[(queue[members++] = vertex)] = cluster;
      else while (end > before) clusters[triangles[queue[--end]]] = FREE;
    }
    clusters[seed] = cluster;
    this.centres = withRoom(this.centres, this.count);
    this.centres[cluster] = members > 2 ? this.middleOf(members) : seed;
  }

  /** Of so many vertices at the start of the queue, the nearest to their mean. */
  private middleOf(members: i32): i32 {
    const p = this.mesh.positions;
    const queue = this.queue;
    let x = 0.0;
    let y = 0.0;
    let z = 0.0;
    for (let i = 0; i < members; i++) {
      x += p[3 * queue[i]];
      y += p[3 * queue[i] + 1];
      z += p[3 * queue[i] + 2];
    }
    x /= members;
    y /= members;
    z /= members;
    let middle = queue[0];
    for (let i = 0, least = Infinity; i < members; i++) {
      const at = 3 * queue[i];
      const squared = square(p[at] - x) + square(p[at + 1] - y) + square(p[at + 2] - z);
      if (squared >= least) continue;
      least = squared;
      middle = queue[i];
    }
    return middle;
  }

  /** Makes a coarse triangle of the one that begins at a half-edge. */
  keep(first: i32): void {
    this.halfedges = withRoom(this.halfedges, 2 * (this.kept + 3));
    for (let h = first; h < first + 3; h++, this.kept++) {
      this.halfedges[2 * this.kept] = this.clusters[this.mesh.triangles[h]];
      this.halfedges[2 * this.kept + 1] = this.mesh.twins[h];
      this.mesh.twins[h] = REMOVED - 1 - this.kept;
    }
  }

  /** Follows the triangles between two clusters, from a half-edge that joins those, to a coarse half-edge or the boundary. */
  endOfStrip(start: i32): i32 {
    const triangles = this.mesh.triangles;
    const twins = this.mesh.twins;
    const clusters = this.clusters;
    let h = start;
    while (h >= 0 && twins[h] > REMOVED) {
      const back = inline.always(previousHalfedge(h));
      const isTipWithTail = clusters[triangles[back]] === clusters[triangles[h]];
      h = twins[select(inline.always(nextHalfedge(h)), back, isTipWithTail)];
    }
    return h >= 0 ? REMOVED - 1 - twins[h] : BOUNDARY;
  }
}
