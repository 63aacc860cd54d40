// The fitter that covers a piece with one surface: parameterize it, fit a net, and trim that to the rims.
import { sizeWithin } from '../../core/statistics';
import type { Vec3 } from '../../core/vector';
import { formatCount } from '../../core/words';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import type { Piece } from '../../mesh/pieces';
import type { Fitter, FitTask, PieceFit } from '../fitter';
import type { FitObserver, FittedFace } from '../result';
import { measureDeviation } from '../verify/deviation';
import type { FlatShape } from './flatten/classify';
import { flatten } from './flatten/flatten';
import { growNet, GROWTH_CAP, type Grown } from './grow';
import { surfaceOf } from './net';
import { hasNoPattern } from './noise';
import type { Parameterization } from './parameterization';
import { parameterizeOverPlane } from './plane';
import { meanSquare, type Solution } from './solve';
import { fitFixedNet, type SurfaceTask } from './stage';
import { trimOf } from './trim';

/** Flattens a piece. It throws if one surface of that shape cannot cover it. */
export function surfaceFitter(piece: Piece, shape: FlatShape | 'auto'): Fitter {
  const parameterization = flatten(piece, shape);
  return (task, observer) => fitSurface(parameterization, task, observer);
}

/** Projects a whole scan onto a plane. `pieces` are its repaired triangles, if it has any. */
export function planeFitter(scan: Mesh, pieces: Piece[], direction: Vec3 | null): Fitter {
  const parameterization = parameterizeOverPlane(scan, pieces, direction);
  return (task, observer) => fitSurface(parameterization, task, observer);
}

/** A net that held the tolerance on its samples, but not on all vertices, grows on under a tighter one. */
const TIGHTENINGS = [0.9, 0.75, 0.5];

const SHORTFALLS: Record<Grown['stop'], string | undefined> = {
  met: undefined,
  noise: 'What is left is scatter, which more control points would only copy.',
  stalled: 'The data support no more control points.',
  cap: `The net stopped at its cap of about ${formatCount(GROWTH_CAP)} control points; fit the scan in regions.`,
};

function fitSurface(parameterization: Parameterization, given: FitTask, observer: FitObserver): PieceFit {
  const task = { ...given, parameterization };
  const { options, tolerance } = task;
  const { mesh, notes } = parameterization;
  let stages = 0;
  const told = (stage: Solution): void => {
    observer.progress?.('Fitting', 1 - 0.7 ** ++stages);
    observer.stage?.([faceOf(task, stage)]);
  };
  const finished = (solution: Solution, face = faceOf(task, solution)): PieceFit => ({
    faces: [face],
    inward: parameterization.inward,
    notes: isThickCloud(task, solution) ? [...notes, NO_SHEET] : notes,
  });
  if (options.control) return finished(fitFixedNet(task, options.control, told));

  let grown = growNet(task, tolerance, told);
  for (let attempt = 0; ; attempt++) {
    const { solution, stop } = grown;
    const sawAll = solution.vertices.weights.length === vertexCount(mesh) && !options.robust;
    if (stop !== 'met' || sawAll) return { ...finished(solution), shortfall: SHORTFALLS[stop] };
    const face = faceOf(task, solution);
    const deviation = measureDeviation(mesh, [face]);
    const excess = sizeWithin(deviation.distances, options.within) / tolerance;
    if (excess <= 1 || excess >= 1.5 || attempt === TIGHTENINGS.length)
      return { ...finished(solution, face), measured: { positions: mesh.positions, deviation } };
    grown = growNet(task, TIGHTENINGS[attempt] * tolerance, told, solution);
  }
}

const NO_SHEET =
  'The points do not lie in one sheet over a plane. Make a mesh of them, or fit the cloud in regions.';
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
