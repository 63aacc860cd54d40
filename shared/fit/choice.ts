// Which fitter a piece of a scan gets.
import { unlessRefused } from '../core/errors';
import { withoutNoiseHandles } from '../mesh/handles';
import { meshArea, sweptAreas, vertexCount, type Mesh } from '../mesh/mesh';
import type { Piece } from '../mesh/pieces';
import { topologyOf, type Topology } from '../mesh/topology';
import type { Fitter, FitTask, PieceFit } from './fitter';
import { judgePieces } from './join';
import { machinedFitter, recognizeMachined } from './machined/fitter';
import { findCreases } from './network/creases';
import { networkFitter, type Surroundings } from './network/fitter';
import { DEFAULT_FIT_OPTIONS, lengthOf, type FitOptions } from './options';
import type { Verdict } from './result';
import { measureRims } from './surface/flatten/classify';
import type { KnownOfPiece } from './surface/flatten/flatten';
import { surfaceAttempt, surfaceFitter } from './surface/fitter';
import { selfCrossingTester } from './verify/inherited';

export interface Choice extends Surroundings {
  shape: Exclude<FitOptions['shape'], 'plane'>;
  /** One surface wherever one can cover the piece. */
  oneSurface?: boolean;
  /** One surface or a refusal, since nothing else is quick enough. */
  sketch?: boolean;
  /** The `sweptAreas` of the piece, if they are known. */
  swept?: Float64Array;
}

/** Under `auto`: a machined part if it is one, else one surface where that does well, and else a network. */
export function chooseFitter(given: Piece, scan: Mesh, choice: Choice): Fitter {
  const { shape, oneSurface, sketch, stepped } = choice;
  if (shape === 'machined') return machinedFitter(given, scan);
  if (shape !== 'auto' && shape !== 'network') return surfaceFitter(given, shape);
  if (sketch) return surfaceFitter(given, 'auto');
  const swept = choice.swept ?? sweptAreas(given);
  const topology = topologyOf(given);
  let attempt: Attempt | false | undefined;
  const surveyed = {
    topology,
    swept,
    attempt: () => (attempt ??= attemptOn(given, choice, { ...topology, swept })),
  };
  const mayBeMachined = shape === 'auto' && !stepped && (!oneSurface || topology.genus > 0);
  // Most large scans are free-form, and are flattened while another thread makes sure.
  const machined =
    mayBeMachined &&
    recognizeMachined(given, scan, swept, topology.genus === 0 ? surveyed.attempt : undefined);
  if (!machined) return freeFormFitter(given, surveyed, choice);
  // The tolerance does not decide what is a plane or a cylinder, so only a broken part is fitted again.
  const unedited = withFallback(
    machined,
    () => freeFormFitter(given, surveyed, choice, [NO_SOUND_PART]),
    given,
    () => true,
  );
  // Faces that the user has corrected stay, even if the verdict is then against them.
  return (task, observer) => (task.options.edits?.length ? machined : unedited)(task, observer);
}

const NO_SOUND_PART =
  'It looks like a machined part, but its faces make no sound solid, so it is fitted as free-form. To see those faces, try the shape "machined".';

/** What is known of a piece as it was scanned. */
interface Surveyed {
  topology: Topology;
  swept: Float64Array;
  /** The `attemptOn` it, if it has no handle. It is made once. */
  attempt: () => Attempt | false;
}

/** One surface for a piece with no handle, unless that is plainly the wrong model. */
function attemptOn(piece: Piece, { stepped }: Choice, known: KnownOfPiece): Attempt | false {
  // One closed surface would round the sharp edges over.
  const isCreased =
    known.loops.length === 0 &&
    !stepped &&
    vertexCount(piece) >= FEWEST_CREASED &&
    findCreases(piece).length > 0;
  return (!isCreased && unlessRefused(() => surfaceAttempt(piece, known))) || false;
}

function freeFormFitter(given: Piece, surveyed: Surveyed, choice: Choice, remarks: string[] = []): Fitter {
  const { shape, oneSurface, stepped } = choice;
  const { topology, swept } = surveyed;
  const { piece, notes } = topology.genus > 0 ? withoutNoiseHandles(given) : { piece: given, notes: [] };
  const { genus, loops } = piece === given ? topology : topologyOf(piece);
  // More than a hundredth of the area is no shred, and the judge must miss it.
  const lostShreds = piece !== given && !given.others && meshArea(piece) >= 0.99 * swept.at(-1)!;
  const shreds = lostShreds ? lostVertices(given, piece) : [];
  const noted =
    (fitter: Fitter, more: string[] = []): Fitter =>
    (task, observer) => {
      const fit = fitter(task, observer);
      return { ...fit, shreds, notes: [...remarks, ...notes, ...more, ...fit.notes] };
    };
  const network = (): Fitter => networkFitter(piece, choice);
  if (shape === 'network') return noted(network());
  if (oneSurface) {
    const one = genus === 0 && unlessRefused(() => surfaceFitter(piece, 'auto'));
    return one ? noted(one) : noted(network(), [NO_ONE_SURFACE]);
  }
  const attempt =
    genus === 0 &&
    (piece === given
      ? surveyed.attempt()
      : attemptOn(piece, choice, { genus, loops, swept: sweptAreas(piece) }));
  if (!attempt) return noted(network());
  const forked = isForked(piece, loops);
  const accepts: Acceptance = (fit, verdict, task) =>
    (verdict.toleranceMet || (fit.scatter === true && !stepped)) &&
    !(forked && bulgesInCrotch(fit, verdict, task));
  return noted(withFallback(attempt, network, piece, accepts));
}

/**
 * One tube reaches a third opening, of at least this share of the second's perimeter, only by a tight bend in the crotch.
 * It may bulge there by this share of the diagonal, or by as many times the tolerance as that is of the default. The
 * tube of a coarse fork bulges by 0.44% to 0.68%, as it is turned, and its network by 0.18%.
 */
const CROTCH = { opening: 0.3, bulge: 0.005 };

function isForked(piece: Piece, loops: Uint32Array[]): boolean {
  const [, second, third] = loops.length > 2 ? measureRims(piece, loops) : [];
  return third !== undefined && third.perimeter > CROTCH.opening * second.perimeter;
}

function bulgesInCrotch({ faces }: PieceFit, { bulge }: Verdict, { tolerance, size }: FitTask): boolean {
  const loosened = Math.max(1, tolerance / lengthOf(DEFAULT_FIT_OPTIONS.tolerance, size));
  return ['tube', 'network'].includes(faces[0].shape) && bulge.max > CROTCH.bulge * loosened * size;
}

function lostVertices(before: Piece, after: Piece): number[] {
  const left = new Set(after.vertices);
  return [...before.vertices].filter((vertex) => !left.has(vertex));
}

/** With fewer vertices, a piece's ridges are only its facets. Three of the 26 bones of a coarse foot have such, at 18 to 26. */
const FEWEST_CREASED = 64;

const NO_ONE_SURFACE =
  'No one surface can cover it, so it is a network of patches, with knots and a degree of their own.';

type Attempt = (...run: Parameters<Fitter>) => PieceFit | undefined;

/** Whether a fit will do, given that it is sound. */
type Acceptance = (fit: PieceFit, verdict: Verdict, task: FitTask) => boolean;

/** Keeps the attempt if it is sound and accepted; or if the fallback, which is made when first needed, is no better. */
function withFallback(
  attempt: Attempt,
  makeFallback: () => Fitter,
  piece: Piece,
  accepts: Acceptance,
): Fitter {
  let fallback: Fitter | undefined;
  return (task, observer) => {
    const { progress } = observer;
    const first = unlessRefused(() => {
      const judge = (fit: PieceFit): Judged => judged(fit, piece, task);
      const tried = attempt(
        { ...task, judge },
        { ...observer, progress: (step, share) => progress?.(step, share / 2) },
      );
      return tried && judge(tried);
    });
    const verdict = first?.judged.verdict;
    if (verdict && accepts(first, verdict, task) && isAsSoundAsScan(verdict, piece, task.size)) return first;

    const again = (): PieceFit =>
      (fallback ??= makeFallback())(task, {
        ...observer,
        progress: (step, share) => progress?.(step, (1 + share) / 2),
      });
    if (!first) return again();
    const second = unlessRefused(() => judged(again(), piece, task));
    // Soundness counts most, then the tolerance, and then whatever else acceptance asks.
    const merit = (fit: Judged): number => {
      const { verdict: its } = fit.judged;
      const otherwise = accepts(fit, { ...its, toleranceMet: true }, task);
      return 4 * Number(its.sound) + 2 * Number(its.toleranceMet) + Number(otherwise);
    };
    return second && merit(second) > merit(first) ? second : first;
  };
}

/** No fitter can undo a crossing that the scan has too. */
function isAsSoundAsScan({ sound, faults }: Verdict, scan: Mesh, size: number): boolean {
  if (sound || faults.some(({ kind }) => kind !== 'crossing')) return sound;
  const crossesNear = selfCrossingTester(scan, size);
  return faults.every(({ point }) => crossesNear(point!));
}

type Judged = PieceFit & Required<Pick<PieceFit, 'judged'>>;

function judged(fit: PieceFit, piece: Piece, { options, tolerance, size, indexing }: FitTask): Judged {
  // The triangles between a cloud's points are no part of its shape.
  const scan = piece.others ? { positions: piece.positions, triangles: new Uint32Array() } : piece;
  return {
    ...fit,
    judged: {
      positions: piece.positions,
      ...judgePieces(scan, [fit], { ...options, tolerance, size }, indexing),
    },
  };
}
