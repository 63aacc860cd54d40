import type { Pair } from '../../core/vector';
import { clampedKnots, grevilleAbscissae, periodicKnots } from '../../spline/knots';
import type { Surface } from '../../spline/surface';
import { makeBasis, type Basis } from './basis';
import type { FitShape } from '../options';

/** The surfaces that a fit chooses among. Seams and poles make their control points depend on fewer unknowns. */
export interface Net {
  bases: Pair<Basis>;
  /** Whether the first and the last row in v are each one point. */
  poles: boolean;
  unknowns: number;
  /**
   * The matrix from the unknowns to the stored control points, in compressed rows: point c is the sum of values[k]
   * times unknown columns[k], for k from rowStarts[c] to rowStarts[c + 1].
   */
  rowStarts: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
}

export const wrapsAround = (shape: FitShape): boolean => shape === 'tube' || shape === 'closed';

export function makeNet(shape: FitShape, degree: Pair, breaks: Pair<Float64Array>): Net {
  const periodic = wrapsAround(shape);
  const u = makeBasis((periodic ? periodicKnots : clampedKnots)(breaks[0], degree[0]), degree[0], periodic);
  const v = makeBasis(clampedKnots(breaks[1], degree[1]), degree[1], false);
  const around = u.distinct;
  const poles = shape === 'closed';
  const angles = grevilleAbscissae(u.knots, u.degree).map((t) => 2 * Math.PI * t);
  // The shorter side runs fastest, which keeps the band narrow. A seam across the slow side doubles it.
  const uFastest = poles || around <= (periodic ? 2 : 1) * v.count;
  const unknowns = poles ? around * (v.count - 4) + 6 : around * v.count;

  const rowStarts = [0];
  const columns: number[] = [];
  const values: number[] = [];
  for (let stored = 0; stored < u.count; stored++) {
    const i = stored % around;
    for (let j = 0; j < v.count; j++) {
      const fromEnd = Math.min(j, v.count - 1 - j);
      if (poles && fromEnd < 2) {
        // The ring beside a pole is an ellipse around it, so that the surface has one tangent plane there.
        const pole = j < 2 ? 0 : unknowns - 3;
        columns.push(...(fromEnd === 0 ? [pole] : [pole, pole + 1, pole + 2]));
        values.push(...(fromEnd === 0 ? [1] : [1, Math.cos(angles[i]), Math.sin(angles[i])]));
      } else {
        columns.push(poles ? 3 + (j - 2) * around + i : uFastest ? j * around + i : i * v.count + j);
        values.push(1);
      }
      rowStarts.push(columns.length);
    }
  }
  return {
    bases: [u, v],
    poles,
    unknowns,
    rowStarts: Uint32Array.from(rowStarts),
    columns: Uint32Array.from(columns),
    values: Float64Array.from(values),
  };
}

/** The stored control points that the unknowns give. */
export function expand({ rowStarts, columns, values }: Net, unknowns: Float64Array): Float64Array {
  const points = new Float64Array(3 * (rowStarts.length - 1));
  for (let point = 0; point < rowStarts.length - 1; point++) {
    for (let k = rowStarts[point]; k < rowStarts[point + 1]; k++) {
      for (let c = 0; c < 3; c++) points[3 * point + c] += values[k] * unknowns[3 * columns[k] + c];
    }
  }
  return points;
}

/** The transpose of `expand`: the forces on the unknowns, from those on the stored control points. */
export function contract({ rowStarts, columns, values, unknowns }: Net, forces: Float64Array): Float64Array {
  const reduced = new Float64Array(3 * unknowns);
  for (let point = 0; point < rowStarts.length - 1; point++) {
    for (let k = rowStarts[point]; k < rowStarts[point + 1]; k++) {
      for (let c = 0; c < 3; c++) reduced[3 * columns[k] + c] += values[k] * forces[3 * point + c];
    }
  }
  return reduced;
}

export function surfaceOf({ bases: [u, v] }: Net, points: Float64Array): Surface {
  return { degree: [u.degree, v.degree], knots: [u.knots, v.knots], points, closed: [u.periodic, false] };
}
