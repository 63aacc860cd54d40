import type { Pair } from '../../core/vector';
import { clampedKnots, grevilleAbscissae, periodicKnots } from '../../spline/knots';
import type { Surface } from '../../spline/surface';
import { distinctCount, makeBasis, type Basis } from './basis';
import type { FitShape } from '../options';

/** The surfaces that a fit chooses among. Seams and poles make their control points depend on fewer unknowns. */
export interface Net {
  bases: Pair<Basis>;
  /** Whether the first and the last row in v are each one point. */
  poles: boolean;
  unknowns: number;
  /** Stored control point c is the sum of shares[k] times unknown ties[k], for k from starts[c] to starts[c + 1]. */
  starts: Uint32Array;
  ties: Uint32Array;
  shares: Float64Array;
}

export const wrapsAround = (shape: FitShape): boolean => shape === 'tube' || shape === 'closed';

export function makeNet(shape: FitShape, degree: Pair, breaks: Pair<Float64Array>): Net {
  const periodic = wrapsAround(shape);
  const u = makeBasis((periodic ? periodicKnots : clampedKnots)(breaks[0], degree[0]), degree[0], periodic);
  const v = makeBasis(clampedKnots(breaks[1], degree[1]), degree[1], false);
  const around = distinctCount(u);
  const poles = shape === 'closed';
  const angles = grevilleAbscissae(u.knots, u.degree).map((t) => 2 * Math.PI * t);
  // The shorter side runs fastest, which keeps the band narrow. A seam across the slow side doubles it.
  const uFastest = poles || around <= (periodic ? 2 : 1) * v.count;
  const unknowns = poles ? around * (v.count - 4) + 6 : around * v.count;

  const starts = [0];
  const ties: number[] = [];
  const shares: number[] = [];
  for (let stored = 0; stored < u.count; stored++) {
    const i = stored % around;
    for (let j = 0; j < v.count; j++) {
      const fromEnd = Math.min(j, v.count - 1 - j);
      if (poles && fromEnd < 2) {
        // The ring beside a pole is an ellipse around it, so that the surface has one tangent plane there.
        const pole = j < 2 ? 0 : unknowns - 3;
        ties.push(...(fromEnd === 0 ? [pole] : [pole, pole + 1, pole + 2]));
        shares.push(...(fromEnd === 0 ? [1] : [1, Math.cos(angles[i]), Math.sin(angles[i])]));
      } else {
        ties.push(poles ? 3 + (j - 2) * around + i : uFastest ? j * around + i : i * v.count + j);
        shares.push(1);
      }
      starts.push(ties.length);
    }
  }
  return {
    bases: [u, v],
    poles,
    unknowns,
    starts: Uint32Array.from(starts),
    ties: Uint32Array.from(ties),
    shares: Float64Array.from(shares),
  };
}

/** The stored control points that the unknowns give. */
export function expand({ starts, ties, shares }: Net, unknowns: Float64Array): Float64Array {
  const points = new Float64Array(3 * (starts.length - 1));
  for (let point = 0; point < starts.length - 1; point++) {
    for (let k = starts[point]; k < starts[point + 1]; k++) {
      for (let c = 0; c < 3; c++) points[3 * point + c] += shares[k] * unknowns[3 * ties[k] + c];
    }
  }
  return points;
}

/** The transpose of `expand`: the forces on the unknowns, from those on the stored control points. */
export function contract({ starts, ties, shares, unknowns }: Net, forces: Float64Array): Float64Array {
  const reduced = new Float64Array(3 * unknowns);
  for (let point = 0; point < starts.length - 1; point++) {
    for (let k = starts[point]; k < starts[point + 1]; k++) {
      for (let c = 0; c < 3; c++) reduced[3 * ties[k] + c] += shares[k] * forces[3 * point + c];
    }
  }
  return reduced;
}

export function surfaceOf({ bases: [u, v] }: Net, points: Float64Array): Surface {
  return { degree: [u.degree, v.degree], knots: [u.knots, v.knots], points, closed: [u.periodic, false] };
}
