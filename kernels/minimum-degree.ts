// Approximate minimum degree (Amestoy, Davis and Duff 1996). Eliminating a variable joins its neighbours in a clique,
// which is kept as one list, an element, in place of its edges. Variables with the same neighbours go together.
import { Ints, ints, withRoom } from './heap';
import { Queue } from './queue';

/** Writes the rows of a symmetric pattern in an order of elimination that makes little fill. */
export function orderByMinimumDegree(starts: Ints, columns: Ints, order: Ints): void {
  const graph = new QuotientGraph(starts, columns);
  const queue = new Queue();
  for (let i = 0; i < order.length; i++) queue.push(i, graph.degree[i]);
  for (let count = 0; count < order.length;) {
    const queued = queue.leastKey();
    const pivot = queue.pop();
    if (graph.weight[pivot] === 0 || queued !== graph.degree[pivot]) continue;
    for (let i = pivot; i >= 0; i = graph.nextMerged[i]) order[count++] = i;
    graph.eliminate(pivot, order.length - count, queue);
  }
}

class QuotientGraph {
  /** How many rows a variable stands for: 0 once it is eliminated, or merged into another. They are a linked list. */
  weight: Ints;
  nextMerged: Ints;
  private lastMerged: Ints;
  degree: Ints;
  /**
   * The variables and the elements that variable i touches run from starts[i] up to their ends. It gains an element
   * only by losing a variable or another element, so its row of the pattern is room enough for each list.
   */
  private starts: Ints;
  private neighbours: Ints;
  private neighbourEnds: Ints;
  private elements: Ints;
  private elementEnds: Ints;
  /** The variables of each element, which has the number of its pivot. */
  private members: Ints;
  private memberStarts: Ints;
  private memberEnds: Ints;
  private memberCount: i32 = 0;
  /** The weight of an element's variables, or 0 once a later element has absorbed it. */
  private extent: Ints;
  /** The part of that weight that lies outside the newest element. */
  private outside: Ints;
  /** The last pivot that met each variable or element. */
  private seenBy: Ints;
  /** The last variable with each hash of its lists. */
  private byHash: Ints;
  private marks: Ints;
  private mark: i32 = 0;

  constructor(starts: Ints, columns: Ints) {
    const size = starts.length - 1;
    this.weight = ints(size).fill(1);
    this.nextMerged = ints(size).fill(-1);
    this.lastMerged = ints(size);
    this.degree = ints(size);
    this.starts = starts;
    this.neighbours = ints(columns.length);
    this.neighbourEnds = ints(size);
    this.elements = ints(columns.length);
    this.elementEnds = ints(size);
    this.members = ints(columns.length);
    this.memberStarts = ints(size);
    this.memberEnds = ints(size);
    this.extent = ints(size);
    this.outside = ints(size);
    this.seenBy = ints(size).fill(-1);
    this.byHash = ints(size);
    this.marks = ints(size);
    for (let i = 0; i < size; i++) {
      let end = starts[i];
      for (let at = starts[i]; at < starts[i + 1]; at++)
        if (columns[at] !== i) this.neighbours[end++] = columns[at];
      this.neighbourEnds[i] = end;
      this.elementEnds[i] = starts[i];
      this.degree[i] = end - starts[i];
      this.lastMerged[i] = i;
    }
  }

  /** Makes an element of a variable, and queues its neighbours under their new degrees. So many rows are `left`. */
  eliminate(pivot: i32, left: i32, queue: Queue): void {
    const weight = this.weight;
    weight[pivot] = 0;
    this.members = withRoom(this.members, this.memberCount + left);
    const from = (this.memberStarts[pivot] = this.memberCount);
    this.enlist(pivot, this.neighbours, this.starts[pivot], this.neighbourEnds[pivot]);
    for (let at = this.starts[pivot]; at < this.elementEnds[pivot]; at++) {
      const e = this.elements[at];
      this.enlist(pivot, this.members, this.memberStarts[e], this.memberEnds[e]);
      this.extent[e] = 0;
    }
    const to = (this.memberEnds[pivot] = this.memberCount);
    const members = this.members;
    for (let at = from; at < to; at++) this.discount(pivot, members[at]);
    for (let at = from; at < to; at++) this.prune(pivot, members[at]);
    for (let at = from; at < to; at++) {
      const i = members[at];
      if (weight[i] === 0) continue;
      this.degree[i] = min(this.degree[i] + this.extent[pivot], left) - weight[i];
      queue.push(i, this.degree[i]);
    }
  }

  /** Adds the variables of a list to the pivot's element. */
  private enlist(pivot: i32, list: Ints, from: i32, to: i32): void {
    for (let at = from; at < to; at++) {
      const i = list[at];
      if (this.weight[i] === 0 || this.seenBy[i] === pivot) continue;
      this.seenBy[i] = pivot;
      this.members[this.memberCount++] = i;
      this.extent[pivot] += this.weight[i];
    }
  }

  /** Takes a variable of the pivot's element off what its other elements have outside that. */
  private discount(pivot: i32, i: i32): void {
    for (let at = this.starts[i]; at < this.elementEnds[i]; at++) {
      const e = this.elements[at];
      this.outside[e] = (this.seenBy[e] === pivot ? this.outside[e] : this.extent[e]) - this.weight[i];
      this.seenBy[e] = pivot;
    }
  }

  /** Drops from a variable's lists what the pivot's element covers, and merges it with one that is then alike. */
  private prune(pivot: i32, i: i32): void {
    const weight = this.weight;
    const seenBy = this.seenBy;
    const neighbours = this.neighbours;
    let beyond = 0;
    let hash: u32 = 0;
    let kept = this.starts[i];
    for (let at = kept; at < this.elementEnds[i]; at++) {
      const e = this.elements[at];
      if (this.outside[e] <= 0) continue;
      this.elements[kept++] = e;
      beyond += this.outside[e];
      hash += e;
    }
    this.elements[kept] = pivot;
    this.elementEnds[i] = kept + 1;
    kept = this.starts[i];
    for (let at = kept, end = this.neighbourEnds[i]; at < end; at++) {
      const j = neighbours[at];
      if (weight[j] === 0 || seenBy[j] === pivot) continue;
      neighbours[kept++] = j;
      beyond += weight[j];
      hash += j;
    }
    this.neighbourEnds[i] = kept;
    this.degree[i] = min(this.degree[i], beyond);

    const slot = hash % weight.length;
    const like = this.byHash[slot];
    if (like !== i && seenBy[like] === pivot && weight[like] > 0 && this.isAlike(like, i)) {
      this.nextMerged[this.lastMerged[like]] = i;
      this.lastMerged[like] = this.lastMerged[i];
      weight[like] += weight[i];
      weight[i] = 0;
    } else this.byHash[slot] = i;
  }

  private isAlike(i: i32, j: i32): bool {
    return (
      this.haveSame(this.elements, this.elementEnds, i, j) &&
      this.haveSame(this.neighbours, this.neighbourEnds, i, j)
    );
  }

  private haveSame(lists: Ints, ends: Ints, i: i32, j: i32): bool {
    if (ends[i] - this.starts[i] !== ends[j] - this.starts[j]) return false;
    const mark = ++this.mark;
    for (let at = this.starts[i]; at < ends[i]; at++) this.marks[lists[at]] = mark;
    for (let at = this.starts[j]; at < ends[j]; at++) if (this.marks[lists[at]] !== mark) return false;
    return true;
  }
}
