// The fitter that covers a piece with one surface: parameterize it, fit a net, unfold that, and trim it to the rims.
import { quantile, sizeWithin } from '../../core/statistics';
import { clamp } from '../../core/vector';
import { formatCount } from '../../core/words';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import type { Piece } from '../../mesh/pieces';
import type { Fitter, FitTask, PieceFit } from '../fitter';
import { findProtrusions } from '../outliers';
import type { FitObserver, FittedFace } from '../result';
import { measureDeviation } from '../verify/deviation';
import { meanSquare, type Solution } from './correct';
import type { FlatShape } from './flatten/classify';
import { flatten, type KnownOfPiece } from './flatten/flatten';
import {
  excessOf,
  fitFixedNet,
  growNet,
  GROWTH_CAP,
  hasNoPattern,
  type Grown,
  type SurfaceTask,
} from './grow';
import { surfaceOf } from './net';
import type { Parameterization } from './parameterization';
import { parameterizeOverPlane, type Outlined, type Shadow } from './plane';
import { drawInterior, sampler } from './samples';
import { trimOf } from './trim';
import { unfold } from './unfold';

/** Flattens a piece. It throws if one surface of that shape cannot cover it. */
export function surfaceFitter(piece: Piece, shape: FlatShape | 'auto'): Fitter {
  const parameterization = flatten(piece, shape);
  return (task, observer) => fitSurface(parameterization, task, observer)!;
}

/** Projects a whole scan onto a plane. With no `pieces`, it is outlined as a cloud. */
export function planeFitter(shadow: Shadow, pieces: Outlined[] = []): Fitter {
  const parameterization = parameterizeOverPlane(shadow, pieces);
  return (task, observer) => fitSurface(parameterization, task, observer)!;
}

/** The twelve scans of docs/figures.md reach 4.5, and a horse and a forked vessel over 7. */
const MOST_STRETCH = 5.7;

/**
 * A closed surface may have this many control points at this share of the diagonal for a tolerance, and more by the
 * root of a finer one. A femur, a tooth and a pepper take up to 1,050. A mandible took 2,400, and Open CASCADE could
 * not cut it.
 */
const INTRICATE = { control: 1600, tolerance: 1e-3 };

/**
 * Flattens a piece of genus 0, for a caller who has another fitter to fall back on. Undefined, at once or during the
 * fit, as soon as one surface is plainly the wrong model: badly stretched, intricate, or in need of a net past the cap.
 */
export function surfaceAttempt(
  piece: Piece,
  known: KnownOfPiece,
): ((...run: Parameters<Fitter>) => PieceFit | undefined) | undefined {
  const parameterization = flatten(piece, 'auto', known);
  if (isStretched(parameterization)) return undefined;
  return (task, observer) => {
    if (parameterization.shape !== 'closed') return fitSurface(parameterization, task, observer, Infinity);
    const most =
      INTRICATE.control * Math.sqrt(Math.max(1, (INTRICATE.tolerance * task.size) / task.tolerance));
    const fit = fitSurface(parameterization, task, observer, most);
    return fit && fit.faces[0].surface.points.length / 3 <= most ? fit : undefined;
  };
}

/** Few samples overstate the stretch, so they can only clear a scan, and then only with room for chance. */
function isStretched(parameterization: Parameterization): boolean {
  return (
    stretchOf(parameterization, 4000) > 0.8 * MOST_STRETCH &&
    stretchOf(parameterization, 16_000) > MOST_STRETCH
  );
}

/** The scan's area for each area of (u, v), over its mean, at the 99th percentile of the scan. */
function stretchOf(parameterization: Parameterization, samples: number): number {
  const CELLS = 1024;
  const { uv } = drawInterior(parameterization, samples);
  const [width, height] = parameterization.extent;
  const inU = clamp(Math.round(Math.sqrt((CELLS * width) / height)), 1, CELLS);
  const inV = Math.round(CELLS / inU);
  const cells = new Uint32Array(samples).map(
    (_, i) => Math.floor(inU * uv[2 * i]) * (inV + 1) + Math.floor(inV * uv[2 * i + 1]),
  );
  const counts = new Uint32Array((inU + 1) * (inV + 1));
  cells.forEach((cell) => counts[cell]++);
  const crowds = new Float64Array(samples).map((_, i) => counts[cells[i]]);
  return (quantile(crowds, 0.99) * inU * inV) / samples;
}

/**
 * A net that held the tolerance on its samples, but not on all vertices or once unfolded, grows on under a tighter one.
 * None of the twelve scans needs that, and without `SAFETY` one needs the first step. The rest only bound the search.
 */
const TIGHTENINGS = [1, 0.9, 0.75, 0.5];

const SHORTFALLS: Record<Grown['stop'], string | undefined> = {
  met: undefined,
  noise: 'What is left is scatter, which more control points would only copy.',
  stalled: 'The data support no more control points.',
  cap: `The net stopped at its cap of about ${formatCount(GROWTH_CAP)} control points; fit the scan in regions.`,
};

/** Undefined only if it has a net to `giveUpAt`. */
function fitSurface(
  parameterization: Parameterization,
  given: FitTask,
  observer: FitObserver,
  giveUpAt?: number,
): PieceFit | undefined {
  const { options, tolerance, size } = given;
  const { mesh, notes } = parameterization;
  let stages = 0;
  const protrusions = options.robust ? findProtrusions(mesh, size) : undefined;
  const task: SurfaceTask = {
    ...given,
    parameterization,
    draw: sampler({ ...parameterization, protrusions }),
    giveUpAt,
    show(stage) {
      observer.progress?.('Fitting', 1 - 0.7 ** ++stages);
      observer.stage?.([faceOf(task, stage)]);
    },
  };
  // Without fairing or without rounds, the user has asked for least squares as it comes.
  const unfolded = (solution: Solution): Solution =>
    options.smoothing > 0 && options.rounds !== 0 ? unfold(solution, { ...options, size }) : solution;
  const finished = (solution: Solution, stop: Grown['stop']): PieceFit => ({
    faces: [faceOf(task, solution)],
    inward: parameterization.inward,
    notes: isThickCloud(task, solution) ? [...notes, NO_SHEET] : notes,
    shortfall: SHORTFALLS[stop],
    scatter: stop === 'noise',
  });
  if (options.control) return finished(unfolded(fitFixedNet(task, options.control)), 'met');

  for (let attempt = 0, start: Solution | undefined; ; attempt++) {
    const isLast = attempt + 1 === TIGHTENINGS.length;
    const { solution: grown, stop } = growNet(
      { ...task, tolerance: TIGHTENINGS[attempt] * tolerance },
      start,
    );
    if (stop === 'cap' && giveUpAt) return undefined;
    start = unfolded(grown);
    if (stop !== 'met') return finished(start, stop);
    const holds = excessOf(task, start) <= 1;
    if (!holds && !isLast) continue;

    // Folds that the tolerance insists on may be a knife edge of the scan. The verdict will tell.
    const solution = holds ? start : grown;
    if (solution.vertices.weights.length === vertexCount(mesh) && !options.robust)
      return finished(solution, stop);
    const fit = withDeviation(finished(solution, stop), mesh, given.judge);
    const { deviation } = fit.measured;
    const reached =
      options.within === 99 ? deviation.summary.p99 : sizeWithin(deviation.distances, options.within);
    const excess = reached / tolerance;
    // Vertices that even the tightest net would leave outside, though the samples were in, are outliers.
    if (excess <= 1 || excess * TIGHTENINGS.at(-1)! > 1 || isLast) return fit;
  }
}

function withDeviation(
  given: PieceFit,
  mesh: Mesh,
  judge: FitTask['judge'],
): PieceFit & Required<Pick<PieceFit, 'measured'>> {
  const [fit, { positions }] = [judge?.(given) ?? given, mesh];
  const isKnown = fit.judged?.positions === positions && fit.judged.model.faces[0] === fit.faces[0];
  const deviation = isKnown ? fit.judged!.verdict.deviation : measureDeviation(mesh, fit.faces);
  return { ...fit, measured: { positions, deviation } };
}

const NO_SHEET =
  'The points do not lie in one sheet over a plane. Try the shape "auto" with no direction, or fit the cloud in regions.';
/** Of the diagonal: more scatter than any scanner has. */
const THICK = 0.02;

function isThickCloud({ parameterization: { mesh }, size }: SurfaceTask, solution: Solution): boolean {
  return triangleCount(mesh) === 0 && meanSquare(solution) > (THICK * size) ** 2 && hasNoPattern(solution);
}

function faceOf({ parameterization, options }: SurfaceTask, { net, control, rims }: Solution): FittedFace {
  const { mesh, shape, reversed } = parameterization;
  const surface = surfaceOf(
    net,
    control.map((x, i) => x + mesh.positions[i % 3]),
  );
  const trim = options.trim ? trimOf(rims, shape, options.holes) : undefined;
  return { surface, shape, ...(trim && { trim }), ...(reversed && { reversed: true }) };
}
