import type { Body } from '../brep/body';
import type { Primitive } from '../brep/primitive';
import type { Progress } from '../core/progress';
import type { DeviationSummary } from '../core/statistics';
import type { Vec3 } from '../core/vector';
import type { Face } from '../spline/surface';
import type { FitShape } from './options';

export interface FittedFace extends Face {
  shape: FitShape;
  /** What the surface is, if it is the NURBS form of an analytic one. */
  primitive?: Primitive;
  /** On a machined part, the triangles of the scan that it stands for, in rising order. */
  triangles?: Uint32Array;
}

export interface FittedModel {
  /** One for each surface, in the order of the scan's parts, largest first. */
  faces: FittedFace[];
  /** How they meet. Each of its faces has an index into `faces` for its `source`. */
  body: Body;
}

/** Where each vertex of a scan lies relative to the surfaces: untrimmed, where one covers a whole part. */
export interface Deviation {
  /** The distance to the nearest surface point, positive on the side that the scan faces. */
  distances: Float64Array;
  /** The (u, v) of that point. */
  parameters: Float64Array;
  /** The index of the face that it lies on. */
  faces: Uint16Array;
  summary: DeviationSummary;
}

/** The distance from the model back to the scan, over the model's area. */
export interface Bulge {
  p99: number;
  max: number;
}

export const FAULT_KINDS = ['fold', 'crossing', 'bulge', 'miss', 'opening', 'invalid'] as const;

/** One reason why a model is not sound. */
export interface Fault {
  /** A `miss` is a part of the scan with no model near it, and an `opening` a rim that the scan has not. */
  kind: (typeof FAULT_KINDS)[number];
  /** Where. An `invalid` body has a `detail` instead. */
  point?: Vec3;
  /** For a bulge or a miss, between model and scan. */
  distance?: number;
  detail?: string;
}

/** A solid with its cavities, or an open sheet. */
export interface BodySummary {
  /** Indices into the fit's faces. */
  surfaces: number[];
  area: number;
  /** Null if it is open. */
  volume: number | null;
}

/** All that is found by comparing a model with its scan. */
export interface Verdict {
  deviation: Deviation;
  /** In model units. This, `toleranceMet` and `held` are null when the net was fixed. */
  tolerance: number | null;
  toleranceMet: boolean | null;
  /** The number of vertices that lie within the tolerance of the faces as exported. */
  held: number | null;
  /** The vertices that a robust fit discounted. */
  outliers: Uint32Array;
  bulge: Bulge;
  /** There are no faults. */
  sound: boolean;
  faults: Fault[];
  bodies: BodySummary[];
}

export interface Fit extends FittedModel, Verdict {
  /** Control points were moved after the fit. */
  reshaped: boolean;
  /** What was repaired, set aside or chosen on the way, in sentences. They stay true when control points move. */
  notes: string[];
  /** The notes, and whatever in the verdict needs a word. */
  warnings: string[];
}

export interface FitObserver {
  progress?: Progress;
  /** Told the surfaces so far, each time that the net has grown or a part is done. */
  stage?: (faces: FittedFace[]) => void;
}
