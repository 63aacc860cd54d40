// The advancing front of shared/cloud/front.ts. A step is a candidate with a winding: 2 t if it is wound as candidate t
// is, and 2 t + 1 if the other way.
import { Candidates } from './candidates';
import { Doubles, doubles, Ints, ints } from './heap';
import { Queue } from './queue';

/** The cosines of 30° and 150° between two triangles. Gentle bends are taken in order of size, before any others. */
const GENTLE = 0.866;
const SHARPEST = -0.866;
/** The cosine between a first triangle and the normals at its corners, at least. */
const SEED_ALIGNMENT = 0.8;
/** Under this cosine a corner faces against its triangle. At −0.5, walls as thin as the points are apart had tears. */
const ASKEW = -0.05;
/** To join two loops of the front makes a handle. With no more edges than this, a loop is a tear and is left alone. */
const TINY_LOOP = 10;

const FREE = -1;
const INSIDE = -2;
const NO_STEP = -1;

/**
 * Grows from each of the `seeds` that is still free, and returns the triangles. None faces against the `facings`,
 * which may be zero. `next` gets the following site for each on a rim, and is negative for the others.
 */
export function growFront(
  candidates: Candidates,
  normals: Doubles,
  facings: Doubles,
  size: f64,
  seeds: Ints,
  next: Ints,
): Ints {
  const front = new Front(candidates, facings, size, next);
  for (let i = 0; i < seeds.length; i++) {
    const seed = next[seeds[i]] === FREE ? front.seedAt(seeds[i], normals) : NO_STEP;
    if (seed !== NO_STEP) front.growFrom(seed);
  }
  const triangles = ints(3 * front.taken);
  for (let i = 0; i < triangles.length; i++) triangles[i] = front.cornerOf(front.steps[i / 3], i % 3);
  return triangles;
}

class Front {
  /** Those of the surface so far. */
  steps: Ints;
  taken: i32 = 0;
  private triangles: Ints;
  private isUsed: Ints;
  /** The candidates at site i are listed in `incident` from starts[i] to starts[i + 1]. */
  private starts: Ints;
  private incident: Ints;
  // A site is on the front at most once: with the sites before and after it, and the step on the edge to the next.
  private previous: Ints;
  private behind: Ints;
  private queue: Queue = new Queue();
  /** The cost under which each site waits in the queue, or 0. Its entries under other costs are stale. */
  private promises: Doubles;
  /** If the least triangle on an edge is barred for now, the edge waits for it. */
  private isPatient: bool = true;
  // The move that was found last: one step, or two where two parts of the front meet.
  private first: i32 = NO_STEP;
  private second: i32 = NO_STEP;
  /** The tail, the head and the step of each edge that a move adds to the front. */
  private sides: Ints = ints(18);

  constructor(
    private candidates: Candidates,
    private facings: Doubles,
    private size: f64,
    private next: Ints,
  ) {
    const triangles = (this.triangles = candidates.triangles);
    const starts = (this.starts = ints(next.length + 1));
    const incident = (this.incident = ints(3 * candidates.count));
    this.steps = ints(candidates.count);
    this.isUsed = ints(candidates.count);
    this.promises = doubles(next.length);
    this.previous = ints(next.length);
    this.behind = ints(next.length);
    for (let site = 0; site < next.length; site++) next[site] = FREE;
    for (let corner = 0; corner < incident.length; corner++) starts[triangles[corner]]++;
    for (let site = 1; site < starts.length; site++) starts[site] += starts[site - 1];
    for (let corner = 0; corner < incident.length; corner++)
      incident[--starts[triangles[corner]]] = corner / 3;
  }

  cornerOf(step: i32, k: i32): i32 {
    return this.triangles[3 * (step >> 1) + (step & 1 ? 2 - k : k)];
  }

  /** The corner of a candidate at a that is neither a nor b; −1 if b is none of its corners. */
  private thirdOf(t: i32, a: i32, b: i32): i32 {
    const p = this.triangles[3 * t], q = this.triangles[3 * t + 1], r = this.triangles[3 * t + 2]; // prettier-ignore
    return i32(p === b) | i32(q === b) | i32(r === b) ? p + q + r - a - b : -1;
  }

  /** The step that has candidate t run from a to b. */
  private stepOf(t: i32, a: i32, b: i32): i32 {
    const following = this.triangles[3 * t] === a ? 1 : this.triangles[3 * t + 1] === a ? 2 : 0;
    return 2 * t + i32(this.triangles[3 * t + following] !== b);
  }

  private areJoined(a: i32, b: i32): bool {
    for (let i = this.starts[a]; i < this.starts[a + 1]; i++)
      if (this.isUsed[this.incident[i]] && this.thirdOf(this.incident[i], a, b) >= 0) return true;
    return false;
  }

  /** The dot product of a step's normal with one of some `vectors`. */
  private along(step: i32, vectors: Doubles, i: i32): f64 {
    let dot = 0.0;
    for (let c = 0; c < 3; c++) dot += this.candidates.normals[3 * (step >> 1) + c] * vectors[3 * i + c];
    return step & 1 ? -dot : dot;
  }

  private cosine(step: i32, other: i32): f64 {
    return this.along(step ^ (other & 1), this.candidates.normals, other >> 1);
  }

  /** A triangle that lies hidden, and has a corner that faces the other way, runs from face to face of a thin wall. */
  private facesOutward(step: i32): bool {
    const a = this.along(step, this.facings, this.cornerOf(step, 0));
    const b = this.along(step, this.facings, this.cornerOf(step, 1));
    const c = this.along(step, this.facings, this.cornerOf(step, 2));
    return a + b + c >= 0 && (this.candidates.isTouched[step] === 1 || min(a, min(b, c)) > ASKEW);
  }

  /** The cosine of the worst bend that a step from the front's edge ab to c makes; −1 if it breaks the manifold. */
  private bendOf(step: i32, a: i32, b: i32, c: i32): f64 {
    if (this.next[c] === INSIDE || !this.facesOutward(step)) return -1;
    let bend = this.cosine(step, this.behind[a]);
    if (this.next[c] === FREE) return bend;
    if (this.previous[a] === c) bend = min(bend, this.cosine(step, this.behind[c]));
    else if (this.areJoined(a, c)) return -1;
    if (this.next[b] === c) return min(bend, this.cosine(step, this.behind[b]));
    return this.areJoined(b, c) ? -1 : bend;
  }

  private costOf(step: i32, bend: f64): f64 {
    return bend > GENTLE ? this.candidates.radii[step >> 1] / this.size : 3 - bend;
  }

  private isOnTinyLoop(site: i32, without: i32): bool {
    for (let at = this.next[site], i = 0; at !== without && i < TINY_LOOP; at = this.next[at], i++)
      if (at === site) return true;
    return false;
  }

  /**
   * A step from ab to c on another part of the front would pinch it there, unless a second step closes one side of
   * the pinch. Returns the cost of the best, which becomes `second`; or else infinity.
   */
  private findSecond(first: i32, a: i32, b: i32, c: i32): f64 {
    let least = Infinity;
    if (this.isOnTinyLoop(a, c) || this.isOnTinyLoop(c, a)) return least;
    for (let i = this.starts[c]; i < this.starts[c + 1]; i++) {
      const t = this.incident[i];
      const isBefore = this.thirdOf(t, c, this.previous[c]) === b;
      if (!isBefore && this.thirdOf(t, c, this.next[c]) !== a) continue;
      const tail = isBefore ? this.previous[c] : c;
      const step = this.stepOf(t, this.next[tail], tail);
      if (!this.facesOutward(step)) continue;
      if (isBefore ? this.areJoined(tail, b) : this.areJoined(this.next[c], a)) continue;
      const bend = min(this.cosine(step, first), this.cosine(step, this.behind[tail]));
      if (bend <= SHARPEST || this.costOf(step, bend) >= least) continue;
      least = this.costOf(step, bend);
      this.second = step;
    }
    return least;
  }

  /** Finds the move with the least triangle on the edge that leaves a, and returns its cost; or else infinity. */
  private findMove(a: i32): f64 {
    const b = this.next[a];
    let best = Infinity;
    for (let i = this.starts[a], least = Infinity; i < this.starts[a + 1]; i++) {
      const t = this.incident[i];
      const c = this.thirdOf(t, a, b);
      if (c < 0 || this.isUsed[t] || this.candidates.radii[t] >= least) continue;
      const step = this.stepOf(t, b, a);
      const bend = this.bendOf(step, a, b, c);
      if (bend <= SHARPEST) continue;
      const pinches = this.next[c] !== FREE && c !== this.previous[a] && c !== this.next[b];
      const cost = max(this.costOf(step, bend), pinches ? this.findSecond(step, a, b, c) : 0);
      if (cost === Infinity && !this.isPatient) continue;
      if (!pinches) this.second = NO_STEP;
      this.first = step;
      best = cost;
      least = this.candidates.radii[t];
    }
    return best;
  }

  private offer(site: i32): void {
    if (this.next[site] >= 0) this.promise(site, this.findMove(site));
  }

  private promise(site: i32, cost: f64): void {
    if (cost === Infinity || cost === this.promises[site]) return;
    this.promises[site] = cost;
    this.queue.push(site, cost);
  }

  /** Each side of a step cancels the edge of the front or of its `partner` that runs against it, or joins the `sides`. */
  private add(step: i32, partner: i32, end: i32): i32 {
    this.isUsed[step >> 1] = 1;
    this.steps[this.taken++] = step;
    for (let k = 0; k < 3; k++) {
      const tail = this.cornerOf(step, k);
      const head = this.cornerOf(step, k === 2 ? 0 : k + 1);
      if (partner !== NO_STEP && this.hasCorner(partner, tail) && this.hasCorner(partner, head)) continue;
      if (this.next[head] === tail) {
        this.next[head] = INSIDE;
        continue;
      }
      this.sides[end++] = tail;
      this.sides[end++] = head;
      this.sides[end++] = step;
    }
    return end;
  }

  private hasCorner(step: i32, site: i32): bool {
    return this.thirdOf(step >> 1, 0, site) >= 0;
  }

  private take(first: i32, second: i32): void {
    const sides = this.sides;
    let end = this.add(first, second, 0);
    if (second !== NO_STEP) end = this.add(second, first, end);
    for (let i = 0; i < end; i += 3) {
      this.next[sides[i]] = sides[i + 1];
      this.previous[sides[i + 1]] = sides[i];
      this.behind[sides[i]] = sides[i + 2];
    }
    for (let i = 0; i < end; i += 3) {
      this.offer(sides[i]);
      // Where two new edges meet, each is the other's neighbour.
      const before = this.previous[sides[i]];
      if (!this.isNew(sides[i + 1], first, second)) this.offer(sides[i + 1]);
      if (!this.isNew(before, first, second)) this.offer(before);
    }
  }

  private isNew(tail: i32, first: i32, second: i32): bool {
    return this.behind[tail] === first || this.behind[tail] === second;
  }

  private advance(): void {
    while (this.queue.length > 0) {
      const promised = this.queue.leastKey();
      const site = this.queue.pop();
      if (this.next[site] < 0 || promised !== this.promises[site]) continue;
      this.promises[site] = 0;
      const cost = this.findMove(site);
      if (cost <= promised) this.take(this.first, this.second);
      else this.promise(site, cost);
    }
  }

  /** The least triangle at a site that is free and lies as the `normals` of its corners do. */
  seedAt(site: i32, normals: Doubles): i32 {
    const radii = this.candidates.radii;
    let best = NO_STEP;
    for (let i = this.starts[site]; i < this.starts[site + 1]; i++) {
      const t = this.incident[i];
      let fits = best === NO_STEP || radii[t] <= radii[best >> 1];
      for (let k = 0; fits && k < 3; k++) {
        const corner = this.triangles[3 * t + k];
        fits = this.next[corner] === FREE && abs(this.along(2 * t, normals, corner)) > SEED_ALIGNMENT;
      }
      for (let step = 2 * t + 1; fits && step >= 2 * t; step--) if (this.facesOutward(step)) best = step;
    }
    return best;
  }

  growFrom(seed: i32): void {
    const first = this.taken;
    this.isPatient = true;
    this.take(seed, NO_STEP);
    this.advance();
    // A move can become possible through a change far along the front, so what is left of it is asked again.
    for (let round = 0; round < 2; round++) {
      this.isPatient = round === 0;
      for (let before = 0; before < this.taken; this.advance()) {
        before = this.taken;
        for (let i = first; i < before; i++)
          for (let k = 0; k < 3; k++) this.offer(this.cornerOf(this.steps[i], k));
      }
    }
  }
}
