// A scan flows one way: repaired pieces, a fitter for each, the faces, the verdict.
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { sizeWithin } from '../core/statistics';
import { formatNumber, plural } from '../core/words';
import { triangleCount, type Mesh } from '../mesh/mesh';
import type { Fitter, FitTask, PieceFit } from './fitter';
import { completeOptions, lengthOf, type FitOptions } from './options';
import { findOutliers } from './outliers';
import { repairScan, sortPieces, withinOfRest } from './parts';
import type { Deviation, Fit, FitObserver } from './result';
import { planeFitter, surfaceFitter } from './surface/fitter';
import { measureDeviation } from './verify/deviation';

/** The only options that the preparation of a scan depends on. */
export type PreparationOptions = Pick<FitOptions, 'shape' | 'direction' | 'robust'>;

/** A scan made ready to fit under any other options. It holds for as long as the scan is not changed. */
export interface PreparedScan {
  scan: Mesh;
  size: number;
  /** One for each piece, largest first. */
  fitters: Fitter[];
  /** The share of the scan's vertices that no fitter has. */
  setAside: number;
  notes: string[];
}

/** Fits a spline surface to each part of a welded scan, or to a point cloud. */
export function fitScan(scan: Mesh, given: Partial<FitOptions> = {}, observer: FitObserver = {}): Fit {
  const options = completeOptions(given);
  return fitPrepared(prepareScan(scan, options, observer), options, observer);
}

/** Repairs a scan, and chooses a fitter for each of its pieces. */
export function prepareScan(scan: Mesh, options: PreparationOptions, observer: FitObserver): PreparedScan {
  const { shape, direction, robust } = options;
  observer.progress?.('Flattening', 0);
  const size = diagonalOf(boundsOf(scan.positions));
  const repaired = repairScan(scan, size, robust);
  if (shape === 'plane') {
    const { mesh, pieces, setAside, notes } = repaired;
    return { scan, size, fitters: [planeFitter(mesh, pieces, direction)], setAside, notes };
  }

  const { parts, setAside, notes } = sortPieces(repaired, shape);
  if (parts.length === 0)
    return { scan, size, fitters: [planeFitter(repaired.mesh, [], direction)], setAside, notes };
  const fitters = parts.flatMap(({ piece, minor }) => {
    try {
      return [surfaceFitter(piece, shape)];
    } catch (error) {
      if (!(error instanceof KnotworkError && minor)) throw error;
      notes.push(`Set aside a small part of ${plural(triangleCount(piece), 'triangle')}. ${error.message}`);
      return [];
    }
  });
  return { scan, size, fitters, setAside, notes };
}

export function fitPrepared(prepared: PreparedScan, options: FitOptions, observer: FitObserver): Fit {
  const { scan, size, fitters, setAside, notes } = prepared;
  const tolerance = lengthOf(options.tolerance, size);
  const within = withinOfRest(options.within, setAside);
  const fits = fitPieces(fitters, { options: { ...options, within }, tolerance, size }, observer);
  const faces = fits.flatMap((fit) => fit.faces);

  observer.progress?.('Measuring the deviation', 0.85);
  const measured = fits.length === 1 ? fits[0].measured : undefined;
  const deviation =
    measured?.positions === scan.positions ? measured.deviation : measureDeviation(scan, faces);
  const outliers = options.robust ? findOutliers(deviation, size) : new Uint32Array();
  const toleranceMet = options.control ? null : sizeWithin(deviation.distances, options.within) <= tolerance;

  const warnings = [
    ...notes,
    ...fits.flatMap((fit, i) =>
      fit.notes.map((note) => (fits.length > 1 ? `Surface ${i + 1}: ${note}` : note)),
    ),
  ];
  if (outliers.length > 0)
    warnings.push(`Discounted ${plural(outliers.length, 'outlier')}; the deviation still counts them.`);
  if (toleranceMet === false) warnings.push(describeShortfall(deviation, tolerance, options.within, fits));
  return {
    faces,
    deviation,
    tolerance: options.control ? null : tolerance,
    toleranceMet,
    outliers,
    warnings,
  };
}

/** Runs the fitters in turn, and tells the observer of all the faces so far. */
function fitPieces(fitters: Fitter[], task: FitTask, { progress, stage }: FitObserver): PieceFit[] {
  const fits: PieceFit[] = [];
  for (const fitter of fitters) {
    const done = fits.flatMap((fit) => fit.faces);
    const fit = fitter(task, {
      progress: (step, share) => progress?.(step, 0.15 + (0.7 * (fits.length + share)) / fitters.length),
      stage: stage && ((faces) => stage([...done, ...faces])),
    });
    fits.push(fit);
    stage?.([...done, ...fit.faces]);
  }
  return fits;
}

function describeShortfall(
  { distances }: Deviation,
  tolerance: number,
  within: number,
  fits: PieceFit[],
): string {
  const held = distances.reduce((count, distance) => count + Number(Math.abs(distance) <= tolerance), 0);
  // Rounded down, so that it never reads as the share that was asked for.
  const share = Math.floor((1e4 * held) / distances.length) / 100;
  const reason = fits.find((fit) => fit.shortfall)?.shortfall ?? 'The rest are outliers or specks.';
  return `Tolerance not reached: ${share}% of the points lie within ${formatNumber(tolerance)}, not ${within}%. ${reason}`;
}
