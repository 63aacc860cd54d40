// Spline faces that lie about a thickness from some others, pushed out wherever they are nearer than that.
import {
  addScaled,
  clamp,
  distance,
  dot,
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { findSpan } from '../spline/knots';
import { surfaceDomain, surfaceEvaluator, type Surface } from '../spline/surface';
import { displaced } from './field';
import type { Height } from './mitre';
import { fitSteps, OFFSET_TOLERANCE, readingOf, remembering, type Offset, type Step } from './offset';
import { samplerOf, SAMPLES_PER_SPAN, sampleShell, type FaceSample, type FaceSet } from './sampling';

/** The faces are fitted so many times at most. Each time, dips deeper than this share of the tolerance become samples. */
const LIFTING = { rounds: 6, dip: 0.7 };
/** Of the tolerance. Around a sample that a round has moved by less, there is no new dip. */
const STILL = 0.2;

/** The faces' knots were not chosen for the wall, so it is also measured where it is thinnest between their samples. */
export function liftedClear(
  shell: FaceSet,
  thickness: number,
  clearance: (point: Vec3) => Height,
): Pick<Offset, 'faces' | 'misses'> {
  const tolerance = OFFSET_TOLERANCE * thickness;
  const floor = thickness - LIFTING.dip * tolerance;
  const bases = shell.faces.map(({ surface }) => surface);
  const samplers = shell.faces.map(({ surface, reversed }, face) => samplerOf(surface, face, reversed));
  const sampling = sampleShell(shell, [...bases.keys()], bases, () => undefined);
  const heightOf = remembering(clearance, tolerance / 2);
  // Straight away from the wall, and not along its own normal, which swings about where a fit is pinched.
  const stepOf = (sample: FaceSample): Step => {
    const { height, normal } = heightOf(sample.point, sample);
    return { vector: scale(normal, Math.max(thickness - height, tolerance / 100)), reach: thickness };
  };
  /** Where each sample lay when no dip was found near it. */
  const cleared = new Map<FaceSample, Vec3>();
  let { samples } = sampling;
  for (let [round, steps] = [1, samples.map(stepOf)]; ; round++) {
    const { field, targets, errors } = fitSteps({ ...sampling, samples }, steps, thickness, heightOf);
    const surfaces = displaced(bases, field);
    const evaluators = surfaces.map((surface) => surfaceEvaluator(surface));
    const finders = surfaces.map((surface) => dipFinder(surface, clearance, floor));
    const dips = sampling.samples.flatMap((start) => {
      const { face, u, v } = start;
      const [point, before] = [pointAt(evaluators[face](u, v), 0), cleared.get(start)];
      if (before && distance(point, before) < STILL * tolerance) return [];
      const { uv, height } = finders[face]([u, v]);
      if (height < floor)
        return { sample: samplers[face](...uv), at: pointAt(evaluators[face](...uv), 0), height };
      cleared.set(start, point);
      return [];
    });
    if (round === LIFTING.rounds || dips.every(({ height }) => height >= thickness - tolerance)) {
      const misses = [...samples.map((sample, i) => ({ sample, height: thickness + errors[i] })), ...dips]
        .filter(({ height }) => Math.abs(height - thickness) > tolerance)
        .map(({ sample, height }) => readingOf(addScaled(sample.point, sample.normal, -thickness), height));
      return { faces: shell.faces.map((face, k) => ({ ...face, surface: surfaces[k] })), misses };
    }
    samples = [...samples, ...dips.map(({ sample }) => sample)];
    steps = [
      ...steps.map((step, i) => ({ ...step, vector: pointAt(targets, i) })),
      ...dips.map(({ sample: { point }, at, height }) => {
        const { normal } = clearance(at);
        const along = Math.max(0, dot(subtract(at, point), normal)) + 2 * (thickness - height);
        return { vector: scale(normal, along), reach: thickness };
      }),
    ];
  }
}

/** The steps of a descent, in spacings of the samples. */
const STRIDES = [0.5, 0.25, 0.125, 0.0625];

/** The lowest place of a surface near a sample, by steepest descent. It gives up where `floor` is out of reach. */
function dipFinder(
  surface: Surface,
  clearance: (point: Vec3) => Height,
  floor: number,
): (start: Pair) => { uv: Pair; height: number } {
  const [evaluate, [us, vs]] = [surfaceEvaluator(surface, 1), surfaceDomain(surface)];
  return (start) => {
    const spacings = surface.knots.map((knots, d) => {
      const span = findSpan(knots, surface.degree[d], start[d]);
      return (knots[span + 1] - knots[span]) / SAMPLES_PER_SPAN;
    });
    const probe = (uv: Pair): { uv: Pair; height: number; slopes: number[] } => {
      const partials = evaluate(...uv);
      const { height, normal } = clearance(pointAt(partials, 0));
      return {
        uv,
        height,
        slopes: spacings.map((spacing, d) => spacing * dot(normal, pointAt(partials, d + 1))),
      };
    };
    let lowest = probe(start);
    for (const stride of STRIDES) {
      const { uv, height, slopes } = lowest;
      const slope = Math.hypot(...slopes);
      if (slope === 0 || height - 2 * stride * slope > floor) break;
      const [u, v] = uv.map((t, d) => t - (stride * spacings[d] * slopes[d]) / slope);
      const tried = probe([clamp(u, ...us), clamp(v, ...vs)]);
      if (tried.height < height) lowest = tried;
    }
    return lowest;
  };
}
