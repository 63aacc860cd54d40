// Approximate minimum degree (Amestoy, Davis and Duff 1996). Eliminating a variable joins its neighbours in a clique,
// which is kept as one list, an element, in place of its edges. Variables with the same neighbours go together.
import FlatQueue from 'flatqueue';
import type { SparsePattern } from './sparse';

/** The rows of a symmetric pattern, in an order of elimination that makes little fill. */
export function minimumDegreeOrder({ starts, columns }: SparsePattern): Int32Array {
  const size = starts.length - 1;
  const lists = (): number[][] => Array.from({ length: size }, () => []);
  /** For a variable, the variables and the elements that it touches; for an element, its variables. */
  const [neighbours, elements, members] = [lists(), lists(), lists()];
  for (let i = 0; i < size; i++) {
    for (let at = starts[i]; at < starts[i + 1]; at++) if (columns[at] !== i) neighbours[i].push(columns[at]);
  }
  /** How many rows a variable stands for: 0 once it is eliminated, or merged into another. */
  const weight = new Int32Array(size).fill(1);
  const merged = lists();
  const degree = Int32Array.from(neighbours, (list) => list.length);
  /** The weight of an element's variables, or 0 once a later element has absorbed it. */
  const extent = new Int32Array(size);
  /** The part of that weight that lies outside the newest element. */
  const outside = new Int32Array(size);
  const seenBy = new Int32Array(size).fill(-1);
  const marks = new Int32Array(size);
  let mark = 0;

  const isAlike = (i: number, j: number): boolean => {
    if (neighbours[i].length !== neighbours[j].length || elements[i].length !== elements[j].length)
      return false;
    mark++;
    for (const k of neighbours[i]) marks[k] = mark;
    for (const k of elements[i]) marks[k] = mark;
    return neighbours[j].every((k) => marks[k] === mark) && elements[j].every((k) => marks[k] === mark);
  };

  const queue = new FlatQueue<number>();
  degree.forEach((count, i) => queue.push(i, count));
  const order: number[] = [];
  while (order.length < size) {
    const queued = queue.peekValue();
    const pivot = queue.pop()!;
    if (weight[pivot] === 0 || queued !== degree[pivot]) continue;
    for (let at = order.push(pivot) - 1; at < order.length; at++)
      for (const j of merged[order[at]]) order.push(j);
    weight[pivot] = 0;

    const clique = members[pivot];
    for (const list of [neighbours[pivot], ...elements[pivot].map((e) => members[e])]) {
      for (const i of list) {
        if (weight[i] === 0 || seenBy[i] === pivot) continue;
        seenBy[i] = pivot;
        clique.push(i);
        extent[pivot] += weight[i];
      }
    }
    for (const e of elements[pivot]) [extent[e], members[e]] = [0, []];
    for (const i of clique) {
      for (const e of elements[i]) {
        outside[e] = (seenBy[e] === pivot ? outside[e] : extent[e]) - weight[i];
        seenBy[e] = pivot;
      }
    }

    const byHash = new Map<number, number>();
    for (const i of clique) {
      let [beyond, hash, kept] = [0, 0, 0];
      for (const e of elements[i]) {
        if (outside[e] <= 0) continue;
        elements[i][kept++] = e;
        beyond += outside[e];
        hash += e;
      }
      elements[i].length = kept;
      elements[i].push(pivot);
      kept = 0;
      for (const j of neighbours[i]) {
        if (weight[j] === 0 || seenBy[j] === pivot) continue;
        neighbours[i][kept++] = j;
        beyond += weight[j];
        hash += j;
      }
      neighbours[i].length = kept;
      degree[i] = Math.min(degree[i], beyond);

      const like = byHash.get(hash);
      if (like !== undefined && isAlike(like, i)) {
        merged[like].push(i);
        weight[like] += weight[i];
        weight[i] = 0;
      } else byHash.set(hash, i);
    }
    for (const i of clique) {
      if (weight[i] === 0) continue;
      degree[i] = Math.min(degree[i] + extent[pivot], size - order.length) - weight[i];
      queue.push(i, degree[i]);
    }
  }
  return Int32Array.from(order);
}
