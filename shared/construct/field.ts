// A field of vectors over some surfaces, with one vector for each control point and the surfaces' own basis. Adding it
// to the control points so adds it to every point of the surfaces. Offsets, caps and the brush all find theirs by
// sparse least squares.
import { KnotworkError } from '../core/errors';
import { withRoom } from '../core/growth';
import { distance, pointAt, type Pair } from '../core/vector';
import { analyseCholesky, factorCholesky, solveCholesky, type CholeskyAnalysis } from '../linalg/cholesky';
import { multiplySparse, timesPoints, transposeSparse, type SparseMatrix } from '../linalg/sparse';
import { DisjointSets } from '../mesh/disjoint-sets';
import { basisFunctions } from '../spline/basis';
import { refineSurface } from '../spline/insertion';
import { surfaceRounding } from '../spline/joints';
import { breakpoints, findSpan, periodicKnots } from '../spline/knots';
import { distinctNetSize, netSize, type Surface } from '../spline/surface';

/** A place on one of the surfaces. */
export interface FieldPlace {
  face: number;
  u: number;
  v: number;
}

/** Linear equations in a field's control vectors, which are numbered in a row through all the surfaces. */
export class Equations {
  /** The weight of each equation's squared residual. */
  readonly weights: number[] = [];
  private readonly firsts = [0];
  private readonly starts = [0];
  private columns = new Int32Array(1024);
  private values = new Float64Array(1024);
  private count = 0;
  private readonly basis: Pair<Float64Array>;

  constructor(private readonly surfaces: readonly Surface[]) {
    for (const { points } of surfaces) this.firsts.push(this.firsts.at(-1)! + points.length / 3);
    const room = 2 * (1 + Math.max(...surfaces.flatMap(({ degree }) => degree)));
    this.basis = [new Float64Array(room), new Float64Array(room)];
  }

  /** Adds to the equation in hand so many times the field's value at a place, and its derivatives by u and v. */
  term({ face, u, v }: FieldPlace, value: number, byU = 0, byV = 0): this {
    const { knots, degree, weights } = this.surfaces[face];
    const [[p, q], [inU, inV]] = [degree, this.basis];
    const [spanU, spanV] = [findSpan(knots[0], p, u), findSpan(knots[1], q, v)];
    basisFunctions(knots[0], p, spanU, u, 1, inU);
    basisFunctions(knots[1], q, spanV, v, 1, inV);
    const countV = knots[1].length - q - 1;
    const corner = (spanU - p) * countV + spanV - q;
    // The denominator of a rational basis, and the same combination of its derivatives.
    let [w, slope] = weights ? [0, 0] : [1, 0];
    for (let a = 0; weights && a <= p; a++) {
      for (let b = 0; b <= q; b++) {
        const weight = weights[corner + a * countV + b];
        w += weight * inU[a] * inV[b];
        slope += weight * (byU * inU[p + 1 + a] * inV[b] + byV * inU[a] * inV[q + 1 + b]);
      }
    }
    for (let a = 0; a <= p; a++) {
      for (let b = 0; b <= q; b++) {
        const index = corner + a * countV + b;
        const factor =
          ((value - slope / w) * inU[a] + byU * inU[p + 1 + a]) * inV[b] + byV * inU[a] * inV[q + 1 + b];
        this.control(face, index, weights ? (factor * weights[index]) / w : factor);
      }
    }
    return this;
  }

  /** Adds to the equation in hand so many times one control vector. */
  control(face: number, index: number, factor: number): this {
    if (factor === 0) return this;
    this.columns = withRoom(this.columns, this.count + 1);
    this.values = withRoom(this.values, this.count + 1);
    this.columns[this.count] = this.firsts[face] + index;
    this.values[this.count++] = factor;
    return this;
  }

  /** Finishes the equation in hand. */
  end(weight: number): void {
    this.starts.push(this.count);
    this.weights.push(weight);
  }

  /** Asks that neighbouring control vectors be equal, which settles those that no other equation reaches. */
  holdTogether(face: number, weight: number): void {
    const [countU, countV] = netSize(this.surfaces[face]);
    for (let k = 0; k < countU * countV; k++) {
      if (k >= countV)
        this.control(face, k, 1)
          .control(face, k - countV, -1)
          .end(weight);
      if (k % countV > 0)
        this.control(face, k, 1)
          .control(face, k - 1, -1)
          .end(weight);
    }
  }

  matrix(): SparseMatrix {
    const { starts, columns, values, count } = this;
    return {
      starts: Int32Array.from(starts),
      columns: columns.subarray(0, count),
      values: values.subarray(0, count),
    };
  }
}

/** The control vectors of a field as a linear map of fewer unknowns. */
export interface FieldSpace {
  map: SparseMatrix;
  unknowns: number;
}

/** The fields that keep each surface's seams and poles shut. */
export function shutSpace(surfaces: readonly Surface[]): FieldSpace {
  const columns: number[] = [];
  let unknowns = 0;
  for (const surface of surfaces) {
    const [counts, distinct, rounding] = [
      netSize(surface),
      distinctNetSize(surface),
      surfaceRounding(surface),
    ];
    const same = new DisjointSets(counts[0] * counts[1]);
    for (const d of [0, 1]) {
      const lineAt = (i: number): number[] =>
        Array.from({ length: counts[1 - d] }, (_, k) => (d === 0 ? i * counts[1] + k : k * counts[1] + i));
      for (let i = distinct[d]; i < counts[d]; i++) {
        const wrapped = lineAt(i - distinct[d]);
        lineAt(i).forEach((index, k) => same.union(index, wrapped[k]));
      }
      for (const line of [lineAt(0), lineAt(counts[d] - 1)]) {
        const first = pointAt(surface.points, line[0]);
        if (line.every((index) => distance(pointAt(surface.points, index), first) <= rounding))
          for (const index of line) same.union(index, line[0]);
      }
    }
    const first = columns.length;
    for (let k = 0; k < counts[0] * counts[1]; k++)
      columns.push(same.find(k) === k ? unknowns++ : columns[first + same.find(k)]);
  }
  const starts = Int32Array.from({ length: columns.length + 1 }, (_, k) => k);
  const values = new Float64Array(columns.length).fill(1);
  return { map: { starts, columns: Int32Array.from(columns), values }, unknowns };
}

/** From the right-hand sides of the first equations, as flat xyz, to the control vectors. The others' are zero. */
export type FieldSolver = (targets: Float64Array) => Float64Array;

/** A function that factors the normal equations under any weights. */
export function fieldSystem(
  equations: SparseMatrix,
  { map, unknowns }: FieldSpace,
): (weights: ArrayLike<number>) => FieldSolver {
  const rows = multiplySparse(equations, map, unknowns);
  const transposed = transposeSparse(rows, unknowns);
  let analysis: CholeskyAnalysis | undefined;
  return (weights) => {
    const weighted = { ...transposed, values: transposed.values.slice() };
    for (let at = 0; at < weighted.values.length; at++) weighted.values[at] *= weights[weighted.columns[at]];
    const normal = multiplySparse(weighted, rows, unknowns);
    const factor = factorCholesky(normal, (analysis ??= analyseCholesky(normal)));
    if (!factor)
      throw new KnotworkError('geometry', 'The surface is too crumpled for this. Try a smoother one.');
    return (targets) => {
      const right = new Float64Array(3 * weights.length);
      right.set(targets);
      const solution = timesPoints(weighted, right);
      solveCholesky(factor, solution);
      return timesPoints(map, solution);
    };
  };
}

/** A field as surfaces of its own, by which it can be evaluated. */
export function surfacesOfField(surfaces: readonly Surface[], field: Float64Array): Surface[] {
  let first = 0;
  return surfaces.map((surface) => ({
    ...surface,
    points: field.subarray(first, (first += surface.points.length)),
  }));
}

/** The surfaces with a field added. One that it leaves alone stays the same object. */
export function displaced(surfaces: readonly Surface[], field: Float64Array): Surface[] {
  return surfacesOfField(surfaces, field).map(({ points: own }, k) =>
    own.some(Boolean)
      ? { ...surfaces[k], points: surfaces[k].points.map((x, i) => x + own[i]) }
      : surfaces[k],
  );
}

/** The same surface, with the knot spans halved that hold some values of u and some of v. */
export function halveSpans(surface: Surface, chosen: Pair<Iterable<number>>): Surface {
  const knotsIn = (d: number): Float64Array => {
    const [knots, degree] = [surface.knots[d], surface.degree[d]];
    const spans = new Set(Array.from(chosen[d], (t) => findSpan(knots, degree, t)));
    const middles = [...spans].map((span) => (knots[span] + knots[span + 1]) / 2);
    const withMiddles = (given: Float64Array): Float64Array =>
      Float64Array.from([...given, ...middles]).sort();
    const isPeriodic = surface.closed[d] && knots[0] < knots[degree];
    return isPeriodic ? periodicKnots(withMiddles(breakpoints(knots, degree)), degree) : withMiddles(knots);
  };
  return refineSurface(surface, [knotsIn(0), knotsIn(1)]);
}
