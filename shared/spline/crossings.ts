import { countUpTo } from '../core/statistics';
import { curveEvaluator, type Curve } from './curve';
import { findSpan, sampleParameters } from './knots';

const SAMPLES_PER_SPAN = 4;

/**
 * The parameters, short of its ends, at which coordinate `c` of a curve meets any of some rising levels. A point
 * within `slack` of a level is on it, and a stretch that runs along one meets it only where it comes and goes.
 */
export function levelCrossings(curve: Curve, c: number, levels: ArrayLike<number>, slack = 0): number[] {
  if (levels.length === 0) return [];
  const evaluate = curveEvaluator(curve);
  const sites = monotoneStretches(curve, c);
  const values = sites.map((t) => evaluate(t)[c]);
  const onLevel = values.map((value) => {
    const level = countUpTo(levels, value + slack) - 1;
    return level >= 0 && levels[level] >= value - slack ? level : -1;
  });

  const found: number[] = [];
  for (let i = 1; i < sites.length; i++) {
    const [low, high] = [Math.min(values[i - 1], values[i]), Math.max(values[i - 1], values[i])];
    for (let level = countUpTo(levels, low + slack); levels[level] < high - slack; level++) {
      found.push(rootBetween((t) => evaluate(t)[c] - levels[level], sites[i - 1], sites[i]));
    }
    const runsAlong = onLevel[i - 1] === onLevel[i] && onLevel[i + 1] === onLevel[i];
    if (onLevel[i] >= 0 && i + 1 < sites.length && !runsAlong) found.push(sites[i]);
  }
  return found.sort((a, b) => a - b);
}

/** Parameters from end to end, between which a coordinate only rises or only falls, as far as samples show. */
function monotoneStretches(curve: Curve, c: number): number[] {
  const { knots, degree } = curve;
  if (degree === 1) return [...sampleParameters(knots, degree, 1)];
  const evaluate = curveEvaluator(curve, 1);
  const samples = sampleParameters(knots, degree, SAMPLES_PER_SPAN);
  const sites = [samples[0]];
  for (let i = 1; i < samples.length; i++) {
    const span = findSpan(knots, degree, samples[i - 1]);
    const slope = (t: number): number => evaluate(t, span)[3 + c];
    if (slope(samples[i - 1]) * slope(samples[i]) < 0) {
      const turn = rootBetween(slope, samples[i - 1], samples[i]);
      // A turn that rounding has put beside a sample is that sample.
      const share = (turn - samples[i - 1]) / (samples[i] - samples[i - 1]);
      if (share > 1e-6 && share < 1 - 1e-6) sites.push(turn);
    }
    sites.push(samples[i]);
  }
  return sites;
}

/** A zero of f between two points where it has opposite signs, by the Illinois form of regula falsi. */
function rootBetween(f: (t: number) => number, a: number, b: number): number {
  let [atA, atB] = [f(a), f(b)];
  const enough = 1e-13 * Math.abs(atA - atB);
  for (let round = 0; round < 60 && Math.abs(atB) > enough; round++) {
    const t = b - (atB * (b - a)) / (atB - atA);
    const value = f(t);
    if (t === b) break;
    if (value * atB < 0) [a, atA] = [b, atB];
    else atA /= 2;
    [b, atB] = [t, value];
  }
  return b;
}
