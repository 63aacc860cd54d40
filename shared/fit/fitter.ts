// What the fitters have in common: each turns one piece of a repaired scan into faces.
import type { Draft } from '../brep/body';
import type { BodyMesh } from '../tessellate/body';
import type { FitOptions } from './options';
import type { Deviation, FitObserver, FittedFace, FittedModel, Verdict } from './result';
import type { Indexing } from './verify/scan-index';

/** What is asked of a fitter. It is the same for every piece of a scan. */
export interface FitTask {
  options: FitOptions;
  /** In model units. It is to hold for `options.within` percent of the piece's vertices. */
  tolerance: number;
  /** The diagonal of the whole scan. */
  size: number;
  /** What the judge will need of the whole scan. */
  indexing?: Indexing;
  /** Adds the `judged` of a fit, where the caller will do so anyway. A fitter that needs the deviation takes it from there. */
  judge?: (fit: PieceFit) => PieceFit;
}

/** A model, and the mesh of it that the verdict was reached on. */
export interface Judgement {
  model: FittedModel;
  mesh: BodyMesh;
  verdict: Verdict;
}

export interface PieceFit {
  faces: FittedFace[];
  /** How the faces meet, with each `source` an index into `faces`. Without it they are sewn along their trims. */
  draft?: Draft;
  /** The piece is closed and faces inward, and these faces outward. That needs a word unless it is a cavity. */
  inward?: boolean;
  /** What the user should know, in sentences. */
  notes: string[];
  /** The scan's vertices on shreds that hung from the piece by noise. Ghosts among them count as outliers. */
  shreds?: number[];
  /** Why the fitter stopped short of the tolerance, if it did, in a sentence. */
  shortfall?: string;
  /** The reason is noise, which no other fitter would follow any better. */
  scatter?: boolean;
  /** The deviation of these very positions from `faces`, if the fitter had to measure it anyway. */
  measured?: { positions: Float64Array; deviation: Deviation };
  /** Likewise the model that these faces make alone, and the verdict on it. */
  judged?: { positions: Float64Array } & Judgement;
}

/**
 * A fitter that has been given its piece, and has done the work that no setting changes. It can be run any number of
 * times. Its observer is told of this piece alone, with progress from 0 to 1.
 */
export type Fitter = (task: FitTask, observer: FitObserver) => PieceFit;
