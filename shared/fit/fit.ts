import { boundsOf, diagonalOf } from '../core/bounds';
import { sizeWithin } from '../core/statistics';
import { formatCount, formatNumber, plural } from '../core/words';
import type { Mesh } from '../mesh/mesh';
import { measureDeviation } from './verify/deviation';
import { growNet, GROWTH_CAP, type Grown } from './surface/grow';
import { surfaceOf } from './surface/net';
import { completeOptions, lengthOf, type FitOptions } from './options';
import { findOutliers } from './outliers';
import { layOutParts } from './parts';
import type { Deviation, Fit, FitObserver, FittedFace } from './result';
import type { Solution } from './surface/solve';
import { findFlaws } from './surface/soundness';
import { fitFixedNet, type Task } from './surface/stage';
import { trimOf } from './surface/trim';

/** A net that held the tolerance on its samples, but not on all points of the scan, grows on under a tighter one. */
const TIGHTENINGS = [1, 0.9, 0.75, 0.5];

/** Fits a spline surface to each part of a welded scan, or to a point cloud. */
export function fitScan(scan: Mesh, given: Partial<FitOptions> = {}, observer: FitObserver = {}): Fit {
  const options = completeOptions(given);
  const size = diagonalOf(boundsOf(scan.positions));
  const tolerance = lengthOf(options.tolerance, size);

  observer.progress?.('Flattening', 0);
  const { layouts, notes } = layOutParts(scan, size, options);
  const tasks = layouts.map((layout): Task => ({ layout, options, size }));

  const grown: Grown[] = [];
  const faces: FittedFace[] = [];
  for (let attempt = 0; ; attempt++) {
    tasks.forEach((task, part) => {
      let stages = 0;
      const told = (stage: Solution): void => {
        observer.progress?.('Fitting', 0.15 + (0.7 * (part + 1 - 0.7 ** ++stages)) / tasks.length);
        observer.stage?.([...faces.slice(0, part), faceOf(task, stage), ...faces.slice(part + 1)]);
      };
      grown[part] = options.control
        ? { solution: fitFixedNet(task, options.control, told), stop: 'met' }
        : growNet(task, TIGHTENINGS[attempt] * tolerance, told, grown.at(part)?.solution);
      faces[part] = faceOf(task, grown[part].solution);
      observer.stage?.([...faces]);
    });

    observer.progress?.('Measuring the deviation', 0.85);
    const deviation = measureDeviation(scan, faces);
    const outliers = options.robust ? findOutliers(deviation, size) : new Uint32Array();
    const reached = options.control ? 0 : sizeWithin(deviation.distances, options.within);
    const hopeful = reached < 1.5 * tolerance && grown.every(({ stop }) => stop === 'met');
    if (reached > tolerance && hopeful && attempt + 1 < TIGHTENINGS.length) continue;

    const warnings = [...notes];
    tasks.forEach((task, part) => {
      const sentences = [...task.layout.notes, ...findFlaws(task, grown[part].solution, faces[part])];
      warnings.push(
        ...sentences.map((sentence) => (tasks.length > 1 ? `Surface ${part + 1}: ${sentence}` : sentence)),
      );
    });
    if (outliers.length > 0)
      warnings.push(`Discounted ${plural(outliers.length, 'outlier')}; the deviation still counts them.`);
    if (reached > tolerance) warnings.push(shortfall(deviation, tolerance, options.within, grown));
    const goal = options.control
      ? { tolerance: null, toleranceMet: null }
      : { tolerance, toleranceMet: reached <= tolerance };
    return { faces, deviation, ...goal, outliers, warnings };
  }
}

function faceOf({ layout, options }: Task, { net, control, samples }: Solution): FittedFace {
  const surface = surfaceOf(
    net,
    control.map((x, i) => x + layout.mesh.positions[i % 3]),
  );
  const trim = options.trim ? trimOf(samples, layout.shape, options.holes) : undefined;
  return { surface, shape: layout.shape, ...(trim && { trim }), ...(layout.reversed && { reversed: true }) };
}

const REASONS: Record<Grown['stop'], string> = {
  met: 'The rest are outliers or specks.',
  noise: 'What is left is scatter, which more control points would only copy.',
  stalled: 'The data support no more control points.',
  cap: `The net stopped at its cap of about ${formatCount(GROWTH_CAP)} control points; fit the scan in regions.`,
};

function shortfall({ distances }: Deviation, tolerance: number, within: number, grown: Grown[]): string {
  const held = distances.reduce((count, distance) => count + Number(Math.abs(distance) <= tolerance), 0);
  // Rounded down, so that it never reads as the share that was asked for.
  const share = Math.floor((1e4 * held) / distances.length) / 100;
  const stop = grown.find((each) => each.stop !== 'met')?.stop ?? 'met';
  return `Tolerance not reached: ${share}% of the points lie within ${formatNumber(tolerance)}, not ${within}%. ${REASONS[stop]}`;
}
