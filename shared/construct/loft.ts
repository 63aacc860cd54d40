// A surface through a row of curves (Piegl and Tiller, 10.3). Merging their knots, as the book does, would keep each
// curve's own pace, and that wrinkles the surface. So all are refitted on common knots, by their corresponding points.
import { follow, type Path } from '../brep/follow';
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { checkLimit } from '../core/limits';
import {
  add,
  clamp,
  dot,
  flattenPoints,
  normalize,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { interpolatorFor } from '../interpolate/interpolator';
import { spaceFor } from '../interpolate/space';
import type { Curve } from '../spline/curve';
import { clampCurve } from '../spline/insertion';
import { evenBreaks } from '../spline/knots';
import type { Surface } from '../spline/surface';
import { correspond, sampled, type Passage, type Sampled } from './correspondence';
import { checkRegion, figureOf, liesIn, planeThrough, type NamedTrack } from './figure';
import type { Made } from './revolve';
import { joinStrips, type StripOptions } from './strips';
import { COINCIDENT } from './track';

export interface LoftOptions {
  /** Straight from each curve to the next, and not cubic through them all. */
  ruled: boolean;
  /** Close the ends, where their curves are closed and flat. */
  caps: boolean;
  /** Face inward, or for open curves the other way. */
  flip: boolean;
}

export const DEFAULT_LOFT: LoftOptions = { ruled: false, caps: true, flip: false };

/** How far the faces may stray from the curves, as a share of the loft's size. It is checked at samples, not proved. */
const LOFT_TOLERANCE = 1e-5;

type Along = Passage['at'];

/**
 * A face between each pair of rails, with u along the curves and v across them, and then the caps. The first and the
 * last curve may be a point. Whether the loft passes through itself is not found out here.
 */
export function loftTracks(
  given: readonly NamedTrack[],
  { ruled, caps, flip }: LoftOptions,
  tolerance = LOFT_TOLERANCE,
): Made & { warnings: string[] } {
  const size = diagonalOf(
    boundsOf(given.flatMap(({ curve }) => Object.values(boundsOf(curve.points)).flat())),
  );
  // A curve that is a speck beside the rest is a point.
  const tracks = given.map((track) => (track.size > COINCIDENT * size ? track : { ...track, size: 0 }));
  const curves = properCurves(tracks);
  const { closed } = curves[0];
  const { passages, rails } = correspond(curves);
  const sections = tracks.map(
    (track): Along => passages[curves.indexOf(track)]?.at ?? (() => track.at(0).point),
  );
  const samples = sections.map((at) => sampled({ at }));
  const warnings = turnsBack(tracks, samples);
  const across = interpolatorAcross(tracks, samples, ruled ? 1 : 3, size);

  const stops = [...(closed && rails.length > 0 ? [] : [0]), ...rails, 1];
  const pieces = Math.max(...curves.map((track) => track.pieces));
  const periodic = closed && rails.length === 0;
  let controls = 0;
  const strips = stops.slice(1).map((to, k) => {
    const from = stops[k];
    const stretches = sections.map(
      (at): Along =>
        (t) =>
          at(from + t * (to - from)),
    );
    // Enough spans for their samples to notice every piece of the curves.
    const spans = clamp(Math.round((pieces * (to - from)) / 2), periodic ? 8 : 1, 256);
    const rows = onCommonKnots(stretches, evenBreaks(spans), periodic, tolerance * size);
    checkLimit('gridPoints', (controls += (rows.length * rows[0].points.length) / 3));
    return { surface: skinOf(rows, across, closed && stops.length === 2) };
  });

  const endAt = (last: number, next: number): StripOptions['ends'][0] => {
    if (isPoint(tracks.at(last)!)) return 'pole';
    const fault = caps && closed && capFault(tracks.at(last)!, tracks.at(next)!);
    if (fault) warnings.push(fault);
    return caps && closed && !fault ? 'cap' : 'open';
  };
  const ends: StripOptions['ends'] = [endAt(0, 1), endAt(-1, -2)];
  const inward = closed && sweptVolume(samples) < 0;
  return { ...joinStrips([strips], { closed, ends, flip: flip !== inward }), warnings };
}

const isPoint = ({ size }: NamedTrack): boolean => size === 0;

/** The curves that are not points, which must be all open or all closed. */
function properCurves(tracks: readonly NamedTrack[]): NamedTrack[] {
  const refuse = (message: string): never => {
    throw new KnotworkError('geometry', message);
  };
  checkLimit('netSide', tracks.length);
  const curves = tracks.filter((track) => !isPoint(track));
  if (tracks.length < 2 || curves.length === 0) refuse('A loft needs two curves or more.');
  const inner = tracks.slice(1, -1).find(isPoint);
  if (inner) refuse(`"${inner.name}" is a single point, which only the first or last curve may be.`);
  const [closed, open] = [true, false].map((wanted) => curves.find((track) => track.closed === wanted));
  if (closed && open)
    refuse(`"${closed.name}" is closed and "${open.name}" is open. Close all the curves, or none.`);
  return curves;
}

/** The steps from each sample of a curve to its partner on the next. */
const stepsBetween = (one: Sampled, other: Sampled): Vec3[] =>
  one.spokes.map((spoke, k) => subtract(add(other.centre, other.spokes[k]), add(one.centre, spoke)));

/** A loft that comes back the way it went lies on itself, which no search for crossings would find. */
function turnsBack(tracks: readonly NamedTrack[], samples: Sampled[]): string[] {
  const headings = samples.slice(1).map((next, k) => stepsBetween(samples[k], next).map(normalize));
  const turn = headings.findIndex(
    (steps, k) => k > 0 && steps.some((step, i) => dot(step, headings[k - 1][i]) < -0.99),
  );
  return turn < 0
    ? []
    : [`The loft doubles back on itself at "${tracks[turn].name}". Check the order of its curves.`];
}

/** Solves for the spline through one point of each curve. Its parameters follow the mean distances between the curves. */
function interpolatorAcross(
  tracks: readonly NamedTrack[],
  samples: Sampled[],
  degree: number,
  size: number,
): (points: Float64Array) => Curve {
  const travelled = new Float64Array(samples.length);
  for (let k = 1; k < samples.length; k++) {
    const steps = stepsBetween(samples[k - 1], samples[k]);
    const gap = steps.reduce((total, step) => total + Math.hypot(...step), 0) / steps.length;
    if (gap <= 100 * COINCIDENT * size) {
      const names = `"${tracks[k - 1].name}" and "${tracks[k].name}"`;
      throw new KnotworkError('geometry', `${names} lie on each other. Move one, or leave it out.`);
    }
    travelled[k] = travelled[k - 1] + gap;
  }
  const sites = travelled.map((gone) => gone / travelled.at(-1)!);
  const space = spaceFor(sites, Math.min(degree, sites.length - 1), false, 'average');
  return interpolatorFor(space, { sites, steps: new Map() }, 'Space the curves more evenly.').solve;
}

/** A clamped cubic for each function, all on the first breaks that bring every one within the tolerance. */
function onCommonKnots(
  functions: Along[],
  breaks: Float64Array,
  closed: boolean,
  tolerance: number,
): Curve[] {
  const paths = functions.map((at): Path => ({
    at,
    closed,
    marks: new Float64Array(),
    tolerance,
    finest: 1e-5,
  }));
  const fitted = paths.map((path) => {
    const found = follow(path, breaks);
    breaks = found.breaks;
    return found;
  });
  return fitted.map((found, k) =>
    clampCurve(
      found.breaks.length === breaks.length
        ? found.curve
        : follow({ ...paths[k], tolerance: Infinity }, breaks).curve,
    ),
  );
}

function skinOf(rows: Curve[], across: (points: Float64Array) => Curve, closed: boolean): Surface {
  const count = rows[0].points.length / 3;
  const columns = Array.from({ length: count }, (_, i) =>
    across(flattenPoints(rows.map(({ points }) => pointAt(points, closed ? i % (count - 1) : i)))),
  );
  const points = new Float64Array(3 * count * rows.length);
  columns.forEach((column, i) => points.set(column.points, 3 * i * rows.length));
  const degree: Pair = [rows[0].degree, columns[0].degree];
  return { degree, knots: [rows[0].knots, columns[0].knots], points, closed: [closed, false] };
}

/** Why an end cannot be capped, if it cannot. */
function capFault(end: NamedTrack, next: NamedTrack): string | undefined {
  const plane = planeThrough(end);
  if (!plane || !liesIn(plane, end, end.size)) return `"${end.name}" is not flat, so that end has no cap.`;
  if (liesIn(plane, next, end.size))
    return `"${end.name}" lies in one plane with "${next.name}", so that end has no cap.`;
  checkRegion(figureOf(end, plane), []);
  return undefined;
}

/** Roughly. It is positive if the curves run counter-clockwise about the way from the first to the last. */
const sweptVolume = (samples: Sampled[]): number =>
  samples
    .slice(1)
    .reduce(
      (total, { area, centre }, k) =>
        total + dot(add(area, samples[k].area), subtract(centre, samples[k].centre)) / 2,
      0,
    );
