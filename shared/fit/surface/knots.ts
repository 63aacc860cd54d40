import { sum } from '../../core/statistics';
import { clamp, type Pair } from '../../core/vector';
import { grevilleAbscissae } from '../../spline/knots';
import { spanAt, spanCount, type Basis } from './basis';
import type { Solution } from './correct';

/** The breaks of the KTP rule (Piegl and Tiller, equation 9.69): as many parameters lie in each span. */
export function quantileBreaks(parameters: Float64Array, spans: number): Float64Array {
  const sorted = parameters.toSorted();
  const last = sorted.length - 1;
  const breaks = new Float64Array(spans + 1).map((_, j) => {
    const whole = Math.floor((j * last) / spans);
    const fraction = (j * last) / spans - whole;
    const below = sorted[Math.max(0, whole - 1)];
    return j === 0 ? 0 : j === spans ? 1 : below + fraction * (sorted[whole] - below);
  });
  // Breaks that tied data would pile up are spread evenly between their neighbours.
  for (let from = 0, to = 1; to <= spans; to++) {
    if (to < spans && !(breaks[to] > breaks[from] + TIED && breaks[to] < 1 - TIED)) continue;
    for (let j = from + 1; j < to; j++) {
      breaks[j] = breaks[from] + ((breaks[to] - breaks[from]) * (j - from)) / (to - from);
    }
    from = to;
  }
  return breaks;
}

/** Parameters closer than this are the same but for the rounding of a scan's single precision. */
const TIED = 1e-6;

/** On scans, the squared error of a span falls about as this power of its width. */
const ORDER = 4;

/**
 * For each direction and each of its spans, how many parts it should be cut into, up to a common factor. These
 * minimise the modelled error for a given number of knots (equidistribution: de Boor 1973).
 */
export function knotDemand(solution: Solution): Pair<Float64Array> {
  const { net, vertices, interior, rims } = solution;
  const [u, v] = net.bases;
  const [roughU, roughV] = [roughness(solution, 0), roughness(solution, 1)];
  const errors = net.bases.map((basis) => new Float64Array(spanCount(basis)));
  for (const { uv, weights, distances } of [vertices, interior, rims]) {
    for (let k = 0; k < distances.length; k++) {
      const i = spanAt(u, uv[2 * k]);
      const j = spanAt(v, uv[2 * k + 1]);
      // The error of a cell is blamed on the direction in which the net is rougher there.
      const cell = i * spanCount(v) + j;
      const blameU = roughU[cell] / (roughU[cell] + roughV[cell]) || 0;
      const error = weights[k] * distances[k] ** 2;
      errors[0][i] += error * blameU;
      errors[1][j] += error * (1 - blameU);
    }
  }
  // A floor keeps a few knots where there is no error yet.
  const floor = 1e-3 * sum(errors.flatMap((each) => [...each])) || 1;
  const [inU, inV] = errors.map((each) =>
    each.map((error) => (error + floor / each.length) ** (1 / (ORDER + 1))),
  );
  return [inU, inV];
}

/** By how much the ratio of the spans in u to those in v should change, so that both leave the same error. */
export function preferredSkew(demand: Pair<Float64Array>): number {
  const [inU, inV] = demand.map((each) => sum(each) ** (ORDER + 1) / each.length ** ORDER);
  return (inU / inV) ** (1 / ORDER);
}

/** Breaks that share the demand of a basis equally among `spans`. */
export function redistribute({ breaks }: Basis, demand: Float64Array, spans: number): Float64Array {
  const share = sum(demand) / spans;
  let span = 0;
  let before = 0;
  return new Float64Array(spans + 1).map((_, k) => {
    if (k === spans) return 1;
    while (before + demand[span] < k * share) before += demand[span++];
    return breaks[span] + ((k * share - before) / demand[span]) * (breaks[span + 1] - breaks[span]);
  });
}

/** For each cell, the summed squares of the net's highest differences in one direction, at the local spacing. */
function roughness({ net: { bases }, control }: Solution, direction: 0 | 1): Float64Array {
  const basis = bases[direction];
  const other = bases[1 - direction];
  const order = Math.min(ORDER, basis.periodic ? Infinity : basis.count - 1);
  const { distinct } = basis;
  const abscissae = grevilleAbscissae(basis.knots, basis.degree);
  const [step, across] = direction === 0 ? [bases[1].count, 1] : [1, bases[1].count];
  const rough = new Float64Array(spanCount(basis) * spanCount(other));
  for (let span = 0; span < spanCount(basis); span++) {
    const width = basis.breaks[span + 1] - basis.breaks[span];
    const along = new Float64Array(other.count);
    // The two runs of control points that straddle the span.
    for (const offset of [0, 1]) {
      const centred = span + Math.floor((basis.degree - order) / 2) + offset;
      const start = basis.periodic ? centred : clamp(centred, 0, basis.count - 1 - order);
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
      const at = direction === 0 ? span * spanCount(other) + cell : cell * spanCount(basis) + span;
      for (let k = 0; k <= other.degree; k++) rough[at] += along[cell + k];
    }
  }
  return rough;
}
