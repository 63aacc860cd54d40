// Irons small folds out of a fitted surface.
//
// Tangent-plane distance lets a surface slide along a scan for nothing, so at a tight bend it may slow down to a cusp,
// or turn back on itself. Either way its area element du × dv vanishes. The remedy is that of mesh untangling: on a
// grid of probes, each element must keep a share of the mean size of those around it, measured along their mean normal.
// Springs push up the elements that fall short, in further rounds of the fit, and ask for more where a fold stays.
import { withKernels } from '../../core/kernels';
import { cross, normalize, pointAt, type Pair } from '../../core/vector';
import { basisFunctions } from '../../spline/basis';
import { sampleParameters } from '../../spline/knots';
import { foldTester } from '../verify/folds';
import { spanAt, spanCount, type Basis } from './basis';
import { inRounds, meanSquare, systemOf, type Solution, type Springs } from './correct';
import { leastSquares } from './least-squares';
import { surfaceOf, type Net } from './net';
import { setsOf } from './samples';
import type { SolveOptions } from './solve';

// Measured on the camel's head, the face, the bunny, a mandible and a thin plate, which each have dozens of folds.
const PROBES_PER_SPAN = 4;
/** A pole's own line is moved this share of the way to the next. */
const BESIDE_POLE = 0.25;
/** An element is compared with those up to so many lines away. With 2 it takes more rounds on most of them. */
const REACH = 3;
/** The share that every element is to keep, and what a fold adds. An aim of 0.1 takes nearly twice the rounds. */
const SHARE = { aim: 0.2, step: 0.2 };
/** Only elements with less than this share are searched for folds. */
const DOUBTFUL = 0.7;
/**
 * That of a spring, beside data of unit weight in each cell of the net; and what sliding costs, which damps a round.
 * With half the stiffness, a fold stays in the plate.
 */
const STIFFNESS = 0.2;
const SLIDE = 0.03;
/** Folds are sought this many times wider than the verdict seeks them, since it looks from other points. */
const MARGIN = 1.5;
/**
 * It gives up after so many rounds, or so many without a gain. Once the folds are gone, a few more win back accuracy:
 * without them, and with stiffer springs, the face at 32 × 32 lost 20% of it, not 6%.
 */
const ROUNDS = { most: 30, patience: 8, polish: 4 };
/** Folds are not small if they take this share of the probes. The worst of 26 coarse foot bones has 4%. */
const MOST_FOLDED = 0.1;
/**
 * Factors on the RMS deviation: one that is not worth more rounds, and one at which the folds are not small either.
 * On those five it grows by a tenth at most.
 */
const COST = { slight: 1.03, most: 5 };

/** The solution without folds, or with the fewest that could be had. One that has none is returned as it is. */
export function unfold(start: Solution, options: Pick<SolveOptions, 'smoothing' | 'size'>): Solution {
  const { net } = start;
  // At degree 1, du × dv jumps at every knot, and the search for folds would follow each crease along its whole length.
  if (net.bases.some(({ degree }) => degree < 2)) return start;
  const grid: Pair<Probes> = [probesAlong(net.bases[0], false), probesAlong(net.bases[1], net.poles)];
  let elements = areaElements(net, grid, start.control);
  let folded = foldedProbes(start, grid, elements, options.size);
  if (folded.length === 0 || folded.length > MOST_FOLDED * elements.shares.length) return start;

  const system = systemOf(leastSquares(net, setsOf(start), options.smoothing), options);
  const costOf = (solution: Solution): number => Math.sqrt(meanSquare(solution) / meanSquare(start));
  const aims = elements.shares.map(() => SHARE.aim);
  let solution = start;
  let best = { solution, folds: folded.length, cost: 1 };
  for (let round = 1, last = ROUNDS.patience; round <= Math.min(last, ROUNDS.most); round++) {
    solution = inRounds(
      solution,
      system,
      (current, correct) => correct(SLIDE, meanSquare(current)),
      widening(net, grid, elements, aims),
    );
    const cost = costOf(solution);
    if (!(cost <= COST.most)) break;
    elements = areaElements(net, grid, solution.control);
    folded = foldedProbes(solution, grid, elements, options.size);
    const folds = folded.length;
    if (folds < best.folds) last = round + (folds > 0 ? ROUNDS.patience : ROUNDS.polish);
    if (folds < best.folds || (folds === best.folds && cost < best.cost)) best = { solution, folds, cost };
    if (best.folds === 0 && best.cost <= COST.slight) break;
    for (const k of folded) aims[k] = Math.min(1, Math.max(aims[k], elements.shares[k]) + SHARE.step);
  }
  return best.solution;
}

/** The probes beside which the verdict would find a fold. */
function foldedProbes(
  { net, control }: Solution,
  [inU, inV]: Pair<Probes>,
  { shares }: AreaElements,
  size: number,
): number[] {
  const foldsIn = foldTester(surfaceOf(net, control), MARGIN * size);
  const columns = inV.first.length;
  const folded: number[] = [];
  shares.forEach((share, k) => {
    if (share < DOUBTFUL && foldsIn(inU.strips[Math.floor(k / columns)], inV.strips[k % columns]))
      folded.push(k);
  });
  return folded;
}

/** The lines of the grid across one direction. */
interface Probes {
  periodic: boolean;
  /** The number of basis functions that are not zero on a line. */
  width: number;
  /** The first of them, for each line. */
  first: Int32Array;
  values: Float64Array;
  slopes: Float64Array;
  /** The range of parameters from the line before each to the line after. */
  strips: Pair[];
}

function probesAlong(basis: Basis, poles: boolean): Probes {
  const { knots, degree, periodic } = basis;
  const width = degree + 1;
  const lines = sampleParameters(knots, degree, PROBES_PER_SPAN).subarray(0, periodic ? -1 : undefined);
  if (poles) {
    // A pole has no area element, but a small fold can lie right beside it.
    lines[0] = BESIDE_POLE * lines[1];
    lines[lines.length - 1] = 1 - BESIDE_POLE * (1 - lines.at(-2)!);
  }
  const first = Int32Array.from(lines, (t) => spanAt(basis, t));
  const [values, slopes] = [0, 1].map(() => new Float64Array(width * lines.length));
  const both = new Float64Array(2 * width);
  lines.forEach((t, i) => {
    basisFunctions(knots, degree, first[i] + degree, t, 1, both);
    // The circles of latitude shrink toward a pole, which is no fold, so the elements are scaled up to match.
    const scale = poles ? 1 / (t * (1 - t)) : 1;
    values.set(both.subarray(0, width), width * i);
    slopes.set(
      both.subarray(width).map((slope) => scale * slope),
      width * i,
    );
  });
  const strips = Array.from(lines, (_, i): Pair => [lines[i - 1] ?? 0, lines[i + 1] ?? 1]);
  return { periodic, width, first, values, slopes, strips };
}

/** What a surface is like at each probe. Probe (i, j) is number i · (lines across v) + j. */
interface AreaElements {
  du: Float64Array;
  dv: Float64Array;
  /** Four numbers: du × dv and its length, as means over the probes around. */
  around: Float64Array;
  /** Its own du × dv along that mean normal, over that mean length: 1 on a plane, and under 0 inside a fold. */
  shares: Float64Array;
}

function areaElements({ bases }: Net, [inU, inV]: Pair<Probes>, control: Float64Array): AreaElements {
  const count = inU.first.length * inV.first.length;
  return withKernels((kernels, heap) => {
    const put = ({ periodic, first, values, slopes }: Probes): number =>
      kernels.openProbes({ periodic, ...heap.putAll({ first, values, slopes }) });
    const [du, dv, around, shares] = [3, 3, 4, 1].map((numbers) =>
      heap.reserve(Float64Array, numbers * count),
    );
    const surface = { control: heap.put(control), stride: 3 * bases[1].count };
    kernels.measureElements({
      inU: put(inU),
      inV: put(inV),
      ...surface,
      reach: REACH,
      du,
      dv,
      around,
      shares,
    });
    return { du: du.copy(), dv: dv.copy(), around: around.copy(), shares: shares.copy() };
  });
}

/** A spring at each probe whose share is under its aim, on the linear change of that share with the control points. */
function widening(
  { bases }: Net,
  [inU, inV]: Pair<Probes>,
  { du, dv, around, shares }: AreaElements,
  aims: Float64Array,
): Springs {
  const stiffness = STIFFNESS / (spanCount(bases[0]) * spanCount(bases[1]));
  const [starts, columns, values]: number[][] = [[0], [], []];
  const pulls = new Float64Array(3 * bases[0].count * bases[1].count);
  shares.forEach((share, k) => {
    const rise = aims[k] - share;
    if (rise <= 0) return;
    const [i, j] = [Math.floor(k / inV.first.length), k % inV.first.length];
    const normal = normalize(pointAt(around.subarray(4 * k), 0));
    const [byDu, byDv] = [cross(pointAt(dv, k), normal), cross(normal, pointAt(du, k))];
    const [coordinates, gradient]: number[][] = [[], []];
    for (let a = 0; a < inU.width; a++) {
      for (let b = 0; b < inV.width; b++) {
        const [p, q] = [inU.width * i + a, inV.width * j + b];
        for (let c = 0; c < 3; c++) {
          coordinates.push(3 * ((inU.first[i] + a) * bases[1].count + inV.first[j] + b) + c);
          gradient.push(inU.slopes[p] * inV.values[q] * byDu[c] + inU.values[p] * inV.slopes[q] * byDv[c]);
        }
      }
    }
    // With a unit direction the slack is a length, so one stiffness suits every scan.
    const size = Math.hypot(...gradient);
    if (!(size > 0)) return;
    const slack = (rise * around[4 * k + 3]) / size;
    coordinates.forEach((at, m) => (pulls[at] += (stiffness * slack * gradient[m]) / size));
    values.push(...gradient.map((x) => (Math.sqrt(stiffness) * x) / size));
    starts.push(columns.push(...coordinates));
  });
  const rows = {
    starts: Int32Array.from(starts),
    columns: Int32Array.from(columns),
    values: Float64Array.from(values),
  };
  return { rows, pulls };
}
