import { checkWhole, oneOf } from '../core/checks';
import { checkLimit } from '../core/limits';
import type { Pair, Vec3 } from '../core/vector';

export const SPLINE_TYPES = ['clamped', 'open', 'closed'] as const;
export const PARAMETER_RULES = ['chordal', 'centripetal', 'uniform'] as const;
export const KNOT_PLACEMENTS = ['average', 'uniform'] as const;
export const CURVE_METHODS = ['standard', 'occt'] as const;

/** End knots repeated; end knots spread out; or wrapped, with degree − 1 continuous derivatives at the seam. */
export type SplineType = (typeof SPLINE_TYPES)[number];
/** The step in parameter between points: their distance, its square root, or one. */
export type ParameterRule = (typeof PARAMETER_RULES)[number];
/** Knots that follow the parameters, or evenly spaced ones. */
export type KnotPlacement = (typeof KNOT_PLACEMENTS)[number];

export interface Tangent {
  /** The point's place in the list as given, counted from 0. */
  index: number;
  /** The derivative with respect to chord length, so a unit vector is the natural size. */
  vector: Vec3;
}

export interface CurveOptions {
  degree?: number;
  type?: SplineType;
  parameters?: ParameterRule;
  knots?: KnotPlacement;
  tangents?: readonly Tangent[];
  /** Neighbours within this distance are one point. By default, 1e-9 of the diagonal. */
  merge?: number;
}

export interface InterpolationOptions extends CurveOptions {
  /** `occt` follows Open CASCADE's `GeomAPI_Interpolate`, which fixes the degree, parameters and knots. */
  method?: (typeof CURVE_METHODS)[number];
}

/** A number of distinct control points, or the greatest distance allowed between a point and the curve. */
export type ApproximationOptions = CurveOptions &
  ({ control: number; tolerance?: undefined } | { tolerance: number; control?: undefined });

export interface GridOptions {
  degree?: Pair;
  type?: Pair<SplineType>;
  parameters?: ParameterRule;
  knots?: KnotPlacement;
}

/** The choices that decide a spline in one direction. */
export interface Scheme {
  degree: number;
  type: SplineType;
  parameters: ParameterRule;
  knots: KnotPlacement;
}

export const DEFAULT_SCHEME: Scheme = { degree: 3, type: 'clamped', parameters: 'chordal', knots: 'average' };

/** Fills in the defaults, and refuses what a caller without types could get wrong. */
export function schemeOf(options: Partial<Scheme>): Scheme {
  const degree = options.degree ?? DEFAULT_SCHEME.degree;
  checkWhole('degree', degree, 1);
  checkLimit('degree', degree);
  return {
    degree,
    type: oneOf('type', options.type ?? DEFAULT_SCHEME.type, SPLINE_TYPES),
    parameters: oneOf('parameters', options.parameters ?? DEFAULT_SCHEME.parameters, PARAMETER_RULES),
    knots: oneOf('knots', options.knots ?? DEFAULT_SCHEME.knots, KNOT_PLACEMENTS),
  };
}
