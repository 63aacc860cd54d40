// A scan flows one way: repaired pieces, a fitter for each, the body, the verdict.
import type { Body } from '../brep/body';
import { KnotworkError } from '../core/errors';
import { sum } from '../core/statistics';
import { formatNumber, plural } from '../core/words';
import { meshArea, triangleCount, type Mesh } from '../mesh/mesh';
import type { BodyMesh } from '../tessellate/body';
import { chooseFitter, type Choice } from './choice';
import type { Surroundings } from './network/fitter';
import { piecesOfCloud } from './clouds';
import type { Fitter, PieceFit } from './fitter';
import { ghostsAmong, noteOnGhosts } from './ghosts';
import { judgePieces } from './join';
import {
  asksOneSurface,
  completeOptions,
  isDefaultTolerance,
  isOneSurface,
  lengthOf,
  type FitOptions,
} from './options';
import { outlineScan, repairScan, sizeOfScan, sortPieces, withinOfRest, type SortedPieces } from './parts';
import type { Fit, FitObserver } from './result';
import { planeFitter } from './surface/fitter';
import { beginShadow } from './surface/plane';
import { beginIndex, type Indexing } from './verify/scan-index';
import { withWarnings } from './verify/words';
import { voxelStepOf } from './voxels';

/** The only options that the preparation of a scan depends on. */
export type PreparationOptions = Pick<FitOptions, 'shape' | 'direction' | 'robust'> &
  Pick<Choice, 'oneSurface' | 'sketch'>;

export function preparationOf(options: FitOptions): PreparationOptions {
  const { direction, robust } = options;
  const shape = options.shape === 'auto' && options.patches ? 'network' : options.shape;
  return { shape, direction, robust, oneSurface: shape === 'auto' && asksOneSurface(options) };
}

/** A scan made ready to fit under any other options. It holds for as long as the scan is not changed. */
export interface PreparedScan {
  scan: Mesh;
  size: number;
  /** One for each piece, largest first. */
  fitters: Fitter[];
  /** The share of the scan's vertices that no fitter has. */
  setAside: number;
  /** Those of them that lie on shreds. */
  shreds?: number[];
  /** How far the steps of the voxels that it was cut from stand off its shape, if it has any. */
  voxelStep?: number;
  notes: string[];
  /** Of a cloud that was meshed unasked: the same over its plane, should the mesh be refused. */
  overPlane?: (refusal: KnotworkError) => PreparedScan;
}

interface MeshObserver extends FitObserver {
  /** Told the mesh of the finished body, which an export need not make again. */
  meshed?: (mesh: BodyMesh) => void;
}

/** Fits a spline surface to each part of a welded scan, or to a point cloud. */
export function fitScan(scan: Mesh, given: Partial<FitOptions> = {}, observer: MeshObserver = {}): Fit {
  const options = completeOptions(given);
  return fitPrepared(prepareScan(scan, preparationOf(options), observer), options, observer);
}

/** Repairs a scan, and chooses a fitter for each of its pieces. */
export function prepareScan(scan: Mesh, options: PreparationOptions, observer: FitObserver): PreparedScan {
  const { shape, direction, robust } = options;
  observer.progress?.('Flattening', 0);
  const size = sizeOfScan(scan);
  if (shape === 'plane') {
    const { shadow, outlined, setAside, notes } = outlineScan(scan, size, { direction, robust });
    return { scan, size, fitters: [planeFitter(shadow, outlined)], setAside, notes };
  }

  const repaired = repairScan(scan, size, robust);
  const sorted = sortPieces(repaired, shape);
  if (sorted.parts.length > 0) return preparePieces(scan, size, repaired, sorted, { ...options, shape });
  const { sheet, ...cloud } = piecesOfCloud({ ...repaired, ...sorted }, options);
  const flat = ({ setAside, notes }: SortedPieces): PreparedScan => ({
    scan,
    size,
    fitters: [planeFitter(beginShadow(sheet, direction)())],
    setAside,
    notes,
  });
  if (cloud.parts.length === 0) return flat(cloud);
  const overPlane = ({ message }: KnotworkError): PreparedScan =>
    flat({
      ...sorted,
      notes: [
        ...sorted.notes,
        `The points are fitted over a plane, since their mesh was refused: ${message}`,
      ],
    });
  const meshed = (): PreparedScan => preparePieces(scan, size, repaired, cloud, { ...options, shape });
  return shape === 'auto' && !options.sketch
    ? orElse(() => ({ ...meshed(), overPlane }), overPlane)
    : meshed();
}

function orElse<T>(work: () => T, instead: (refusal: KnotworkError) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof KnotworkError && error.kind === 'geometry') return instead(error);
    throw error;
  }
}

function preparePieces(
  scan: Mesh,
  size: number,
  repaired: { mesh: Mesh; swept: Float64Array },
  { parts, setAside, shreds, notes }: SortedPieces,
  options: Omit<Choice, keyof Surroundings>,
): PreparedScan {
  const voxelStep = voxelStepOf(parts[0].piece, size);
  const choice = { ...options, stepped: voxelStep > 0, size };
  const areas = parts.length > 1 ? parts.map(({ piece }) => meshArea(piece)) : [1];
  const fitters = parts.flatMap(({ piece, minor }, i) => {
    try {
      const swept = piece.triangles === repaired.mesh.triangles ? repaired.swept : undefined;
      return [chooseFitter(piece, repaired.mesh, { ...choice, swept, share: areas[i] / sum(areas) })];
    } catch (error) {
      if (!(error instanceof KnotworkError && minor)) throw error;
      notes.push(`Set aside a small part of ${plural(triangleCount(piece), 'triangle')}. ${error.message}`);
      return [];
    }
  });
  return { scan, size, fitters, setAside, shreds, voxelStep, notes };
}

export function fitPrepared(prepared: PreparedScan, options: FitOptions, observer: MeshObserver): Fit {
  const { overPlane } = prepared;
  const fit = (): Fit => fitAndJudge(prepared, options, observer);
  return overPlane ? orElse(fit, (refusal) => fitAndJudge(overPlane(refusal), options, observer)) : fit();
}

function fitAndJudge(prepared: PreparedScan, given: FitOptions, observer: MeshObserver): Fit {
  const { scan, size, voxelStep = 0 } = prepared;
  const overSteps =
    !given.control && isDefaultTolerance(given.tolerance) && voxelStep > lengthOf(given.tolerance, size);
  const options = overSteps ? { ...given, tolerance: { value: voxelStep, percent: false } } : given;
  const indexing = beginIndex(scan, size);
  const fits = fitPieces(prepared, options, observer, indexing);
  const tolerance = options.control ? null : lengthOf(options.tolerance, size);

  observer.progress?.('Checking the model', 0.85);
  const shreds = [prepared, ...fits].flatMap((each) => each.shreds ?? []);
  const ghosts = ghostsAmong(scan, shreds, size);
  const { model, mesh, verdict } = judgePieces(scan, fits, { ...options, tolerance, ghosts }, indexing);
  observer.meshed?.(mesh);

  const notes = [...prepared.notes, ...notesOfPieces(fits, model.body)];
  if (options.shape !== 'auto' && !isOneSurface(options.shape) && asksOneSurface(options))
    notes.push(
      `The shape "${options.shape}" has nets of its own, so the settings of one surface were not used.`,
    );
  if (overSteps) {
    notes.push(
      `The scan has the steps of voxels. They count as noise, so the tolerance is ${formatNumber(voxelStep)}; give one to follow them.`,
    );
  }
  notes.push(...noteOnGhosts(scan, ghosts, size));
  if (verdict.outliers.length > 0)
    notes.push(`Discounted ${plural(verdict.outliers.length, 'outlier')}; the deviation still counts them.`);
  const shortfall = fits.find((fit) => fit.shortfall)?.shortfall;
  return withWarnings({ ...model, ...verdict, reshaped: false, notes }, options.within, shortfall);
}

/** Each is labelled with its piece, if there are several. */
function notesOfPieces(fits: PieceFit[], { faces, shells }: Body): string[] {
  const walls = shells.flatMap((shell) => (shell.within === undefined ? [] : shell.faces));
  const cavities = new Set(walls.map((face) => faces[face].source));
  const label = fits.every((fit) => fit.faces.length === 1) ? 'Surface' : 'Part';
  let source = 0;
  return fits.flatMap((fit, i) => {
    const turned = fit.inward && !cavities.has(source);
    source += fit.faces.length;
    const notes = [
      ...(turned ? ['The scan is closed but faces inward; the surface faces outward.'] : []),
      ...fit.notes,
    ];
    return notes.map((note) => (fits.length > 1 ? `${label} ${i + 1}: ${note}` : note));
  });
}

/** Runs the fitters in turn, and tells the observer of all the faces so far. */
export function fitPieces(
  prepared: PreparedScan,
  options: FitOptions,
  { progress, stage }: FitObserver,
  indexing?: Indexing,
): PieceFit[] {
  const { size, fitters, setAside } = prepared;
  const within = withinOfRest(options.within, setAside);
  const task = {
    options: { ...options, within },
    tolerance: lengthOf(options.tolerance, size),
    size,
    indexing,
  };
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
