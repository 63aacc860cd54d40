// Linear systems whose unknowns belong to the nodes of a graph and are coupled along its edges, solved in an envelope
// (George and Liu 1981, chapter 4). Unlike cholesky.ts it needs hardly any analysis, which suits a few thousand unknowns.
import { addToBanded, bandedMatrix, factorBanded, solveBanded, type BandedMatrix } from './banded';

/** A symmetric positive definite system, to be filled and solved many times. */
export interface GraphSystem {
  /** The row of the matrix for each unknown. With k unknowns a node, those of node n are k n to k n + k − 1. */
  permutation: Int32Array;
  matrix: BandedMatrix;
}

/** The zero system on a connected graph, given by the neighbours of each node. */
export function graphSystem(neighbours: number[][], unknowns: number): GraphSystem {
  const rank = reverseCuthillMcKee(neighbours);
  const permutation = new Int32Array(unknowns * rank.length).map(
    (_, i) => unknowns * rank[Math.floor(i / unknowns)] + (i % unknowns),
  );
  const first = new Int32Array(permutation.length);
  neighbours.forEach((others, node) => {
    const least = others.reduce((low, other) => Math.min(low, rank[other]), rank[node]);
    first.fill(unknowns * least, unknowns * rank[node], unknowns * (rank[node] + 1));
  });
  return { permutation, matrix: bandedMatrix(first) };
}

/**
 * A rank for each node that keeps neighbours close, and so the envelope narrow: reversed breadth-first order from a
 * far node (Cuthill and McKee 1969; George 1971).
 */
function reverseCuthillMcKee(neighbours: number[][]): Int32Array {
  const breadthFirst = (start: number): number[] => {
    const reached = new Set([start]);
    for (const node of reached) for (const other of neighbours[node]) reached.add(other);
    return [...reached];
  };
  const order = breadthFirst(breadthFirst(breadthFirst(0).pop()!).pop()!);
  const rank = new Int32Array(neighbours.length);
  order.reverse().forEach((node, i) => (rank[node] = i));
  return rank;
}

/** Adds to the entry that couples unknowns i and j, and so to its mirror image. */
export function addCoupling({ permutation, matrix }: GraphSystem, i: number, j: number, value: number): void {
  addToBanded(matrix, permutation[i], permutation[j], value);
}

/** Raises each entry of the diagonal by a share of itself, and by a constant. */
export function dampSystem(
  { matrix: { offset, values } }: GraphSystem,
  share: number,
  constant: number,
): void {
  offset.forEach((start, row) => (values[start + row] += share * values[start + row] + constant));
}

/**
 * The X of A X = B, or undefined if A is not positive definite. B may have several columns, interleaved as the
 * coordinates of points are. The system is left zero, to be filled again.
 */
export function solveSystem(
  { permutation, matrix }: GraphSystem,
  right: Float64Array,
): Float64Array | undefined {
  const columns = right.length / permutation.length;
  const permuted = (at: number): number => columns * permutation[Math.floor(at / columns)] + (at % columns);
  const solution = new Float64Array(right.length);
  right.forEach((value, at) => (solution[permuted(at)] = value));
  const definite = factorBanded(matrix) > 0;
  if (definite) solveBanded(matrix, solution);
  matrix.values.fill(0);
  return definite ? right.map((_, at) => solution[permuted(at)]) : undefined;
}
