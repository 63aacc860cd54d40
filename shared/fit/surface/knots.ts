import { sum } from '../../core/statistics';
import { clamp, type Pair } from '../../core/vector';
import { grevilleAbscissae } from '../../spline/knots';
import { distinctCount, spanAt, spanCount, type Basis } from './basis';
import type { Solution } from './solve';

/** The breaks of the KTP rule (Piegl and Tiller, equation 9.69): as many parameters lie in each piece. */
export function quantileBreaks(parameters: Float64Array, pieces: number): Float64Array {
  const sorted = parameters.toSorted();
  const last = sorted.length - 1;
  const breaks = new Float64Array(pieces + 1).map((_, j) => {
    const whole = Math.floor((j * last) / pieces);
    const fraction = (j * last) / pieces - whole;
    const below = sorted[Math.max(0, whole - 1)];
    return j === 0 ? 0 : j === pieces ? 1 : below + fraction * (sorted[whole] - below);
  });
  // Breaks that tied data would pile up are spread evenly between their neighbours.
  for (let from = 0, to = 1; to <= pieces; to++) {
    if (to < pieces && !(breaks[to] > breaks[from] + TIED && breaks[to] < 1 - TIED)) continue;
    for (let j = from + 1; j < to; j++) {
      breaks[j] = breaks[from] + ((breaks[to] - breaks[from]) * (j - from)) / (to - from);
    }
    from = to;
  }
  return breaks;
}

/** Parameters closer than this are the same but for the rounding of a scan's single precision. */
const TIED = 1e-6;

/** On scans, the squared error of a piece falls about as this power of its width. */
const ORDER = 4;

/**
 * For each direction and each of its pieces, how many parts it should be cut into, up to a common factor. These
 * minimise the modelled error for a given number of knots (equidistribution: de Boor 1973).
 */
export function knotDemand(solution: Solution): Pair<Float64Array> {
  const { net, samples, weights, distances } = solution;
  const [u, v] = net.bases;
  const [roughU, roughV] = [roughness(solution, 0), roughness(solution, 1)];
  const errors = net.bases.map((axis) => new Float64Array(spanCount(axis)));
  for (let k = 0; k < distances.length; k++) {
    const i = spanAt(u, samples.uv[2 * k]);
    const j = spanAt(v, samples.uv[2 * k + 1]);
    // The error of a cell is blamed on the direction in which the net is rougher there.
    const cell = i * spanCount(v) + j;
    const blameU = roughU[cell] / (roughU[cell] + roughV[cell]) || 0;
    const error = weights[k] * distances[k] ** 2;
    errors[0][i] += error * blameU;
    errors[1][j] += error * (1 - blameU);
  }
  // A floor keeps a few knots where there is no error yet.
  const floor = 1e-3 * sum(errors.flatMap((each) => [...each])) || 1;
  const [inU, inV] = errors.map((each) =>
    each.map((error) => (error + floor / each.length) ** (1 / (ORDER + 1))),
  );
  return [inU, inV];
}

/** By how much the ratio of the pieces in u to those in v should change, so that both leave the same error. */
export function preferredSkew(demand: Pair<Float64Array>): number {
  const [inU, inV] = demand.map((each) => sum(each) ** (ORDER + 1) / each.length ** ORDER);
  return (inU / inV) ** (1 / ORDER);
}

/** Breaks that share the demand of an axis equally among `pieces`. */
export function redistribute({ breaks }: Basis, demand: Float64Array, pieces: number): Float64Array {
  const share = sum(demand) / pieces;
  let piece = 0;
  let before = 0;
  return new Float64Array(pieces + 1).map((_, k) => {
    if (k === pieces) return 1;
    while (before + demand[piece] < k * share) before += demand[piece++];
    return breaks[piece] + ((k * share - before) / demand[piece]) * (breaks[piece + 1] - breaks[piece]);
  });
}

/** For each cell, the summed squares of the net's highest differences in one direction, at the local spacing. */
function roughness({ net: { bases }, control }: Solution, direction: 0 | 1): Float64Array {
  const axis = bases[direction];
  const other = bases[1 - direction];
  const order = Math.min(ORDER, axis.periodic ? Infinity : axis.count - 1);
  const distinct = distinctCount(axis);
  const abscissae = grevilleAbscissae(axis.knots, axis.degree);
  const [step, across] = direction === 0 ? [bases[1].count, 1] : [1, bases[1].count];
  const rough = new Float64Array(spanCount(axis) * spanCount(other));
  for (let piece = 0; piece < spanCount(axis); piece++) {
    const width = axis.breaks[piece + 1] - axis.breaks[piece];
    const along = new Float64Array(other.count);
    // The two runs of control points that straddle the piece.
    for (const offset of [0, 1]) {
      const centred = piece + Math.floor((axis.degree - order) / 2) + offset;
      const start = axis.periodic ? centred : clamp(centred, 0, axis.count - 1 - order);
      const run = Array.from({ length: order + 1 }, (_, k) => {
        const turns = Math.floor((start + k) / distinct);
        const index = start + k - turns * distinct;
        return { index, t: (abscissae[index] + turns) / width };
      });
      const divided = run.map((a) =>
        run.reduce((product, b) => (a === b ? product : product / (a.t - b.t)), 1),
      );
      for (let line = 0; line < other.count; line++) {
        for (let c = 0; c < 3; c++) {
          let difference = 0;
          for (let k = 0; k <= order; k++)
            difference += divided[k] * control[3 * (run[k].index * step + line * across) + c];
          along[line] += difference ** 2;
        }
      }
    }
    for (let cell = 0; cell < spanCount(other); cell++) {
      const at = direction === 0 ? piece * spanCount(other) + cell : cell * spanCount(axis) + piece;
      for (let k = 0; k <= other.degree; k++) rough[at] += along[cell + k];
    }
  }
  return rough;
}
