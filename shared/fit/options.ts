import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import type { Pair, Vec3 } from '../core/vector';

/** How a scan is laid out over (u, v). */
export const FIT_SHAPES = ['plane', 'patch', 'tube', 'closed', 'network', 'machined'] as const;
export type FitShape = (typeof FIT_SHAPES)[number];

/** Whether one surface covers a whole part, so that it means something beyond its trim too. */
export const isOneSurface = (shape: FitShape): boolean =>
  ['plane', 'patch', 'tube', 'closed'].includes(shape);

export const KNOT_RULES = ['adaptive', 'uniform', 'quantile'] as const;
export type KnotRule = (typeof KNOT_RULES)[number];

/** A length in model units, or a percentage of the diagonal of the scan's bounding box. */
export interface Tolerance {
  value: number;
  percent: boolean;
  /** The user asked for it, although it is what the default is. */
  stated?: boolean;
}

/** In model units, for a scan whose diagonal is `size`. */
export function lengthOf({ value, percent }: Tolerance, size: number): number {
  return percent ? (value / 100) * size : value;
}

/** What a face of a machined part can lie on. */
export const FACE_KINDS = ['plane', 'cylinder', 'cone', 'sphere', 'torus', 'spline'] as const;
export type FaceKind = (typeof FACE_KINDS)[number];

/** Puts part of a machined part on one surface: it forces a face's kind, merges faces, or fits a brushed region. */
export interface FaceEdit {
  /** Of the mesh that is fitted. */
  triangles: Uint32Array;
  /** Just these, or the whole of each face that has any of them by then. */
  take: 'triangles' | 'faces';
  /** `best` is the simplest primitive that fits, and a spline if none does. */
  kind: FaceKind | 'best';
}

export interface FitOptions {
  shape: FitShape | 'auto';
  /** The axis along which `plane` projects; null for the normal of the best plane. */
  direction: Vec3 | null;
  degree: Pair;
  /** A fixed number of distinct control points; null to grow the net until the tolerance holds. */
  control: Pair | null;
  tolerance: Tolerance;
  /** The percentage of points that the tolerance must hold for. */
  within: number;
  knots: KnotRule;
  /** A factor on the default fairing; 0 is pure least squares. */
  smoothing: number;
  /** Parameter corrections after the first solve; null to go on while they help. */
  rounds: number | null;
  /** Discount outliers. */
  robust: boolean;
  holes: 'keep' | 'bridge';
  trim: boolean;
  /** The number of patches to aim for in a network. Without it the shape decides. */
  patches?: number;
  /** Under `auto`, one surface for each part wherever one can cover it, as some of the other options imply. */
  oneSurface?: boolean;
  /** For a machined part, applied in order once its faces have been found. */
  edits?: FaceEdit[];
}

export const DEFAULT_FIT_OPTIONS: FitOptions = {
  shape: 'auto',
  direction: null,
  degree: [3, 3],
  control: null,
  tolerance: { value: 0.1, percent: true },
  within: 99,
  knots: 'adaptive',
  smoothing: 1,
  rounds: null,
  robust: false,
  holes: 'keep',
  trim: true,
};

/** The default gives way to the steps of a CT scan, and a tolerance that the user gives does not. */
export function isDefaultTolerance({ value, percent, stated }: Tolerance): boolean {
  return !stated && percent && value === DEFAULT_FIT_OPTIONS.tolerance.value;
}

/** A tolerance that the user gave, marked as such where it could be taken for the default. */
export function statedTolerance(tolerance: Tolerance): Tolerance {
  return isDefaultTolerance(tolerance) ? { ...tolerance, stated: true } : tolerance;
}

/** Whether any option is set that only means something to one surface. */
export function asksOneSurface({ oneSurface, control, direction, knots, degree, trim }: FitOptions): boolean {
  const usual = DEFAULT_FIT_OPTIONS;
  return (
    Boolean(oneSurface || control || direction) ||
    knots !== usual.knots ||
    `${degree}` !== `${usual.degree}` ||
    !trim
  );
}

/** Fills in the defaults, and refuses values that make no sense or are over a limit. */
export function completeOptions(given: Partial<FitOptions>): FitOptions {
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: FitOptions = { ...DEFAULT_FIT_OPTIONS, ...Object.fromEntries(stated) };
  const { shape, direction, degree, control, tolerance, within, knots, smoothing, rounds, holes, patches } =
    options;
  const isCounts = (pair: Pair): boolean =>
    pair.length === 2 && pair.every((n) => Number.isInteger(n) && n > 0);
  const rules: [holds: boolean, rule: string][] = [
    [shape === 'auto' || FIT_SHAPES.includes(shape), `The shape is auto, ${FIT_SHAPES.join(', ')}`],
    [
      !direction || (direction.every(Number.isFinite) && direction.some(Boolean)),
      'The direction must not be zero',
    ],
    [isCounts(degree), 'The degree is two whole numbers, each at least 1'],
    [!control || isCounts(control), 'The net is two whole numbers of control points'],
    [tolerance.value > 0 && tolerance.value < Infinity, 'The tolerance must be above zero'],
    [within > 0 && within <= 100, 'The share of points within the tolerance is above 0 and at most 100'],
    [KNOT_RULES.includes(knots), `The knots are ${KNOT_RULES.join(', ')}`],
    [smoothing >= 0 && smoothing <= MOST_SMOOTHING, `The smoothing is from 0 to ${MOST_SMOOTHING}`],
    [rounds === null || (Number.isInteger(rounds) && rounds >= 0), 'The rounds are a whole number'],
    [holes === 'keep' || holes === 'bridge', 'Holes are to keep or to bridge'],
    [
      patches === undefined || (Number.isInteger(patches) && patches > 0),
      'The patches are a whole number above 0',
    ],
    [
      (options.edits ?? []).every(
        ({ take, kind }) => ['triangles', 'faces'].includes(take) && [...FACE_KINDS, 'best'].includes(kind),
      ),
      `An edit takes triangles or faces, and its kind is ${FACE_KINDS.join(', ')} or best`,
    ],
  ];
  for (const [holds, rule] of rules) if (!holds) throw new KnotworkError('usage', `${rule}.`);
  checkLimit('fitDegree', Math.max(...degree));
  checkLimit('patches', patches ?? 0);
  checkLimit('rounds', rounds ?? 0);
  if (control) {
    checkLimit('netSide', Math.max(...control));
    checkLimit('net', control[0] * control[1]);
  }
  return options;
}

/** Far past the point where every scan comes out flat. */
const MOST_SMOOTHING = 1e12;
