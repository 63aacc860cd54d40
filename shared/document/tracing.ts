// A dense chain of points as a curve with few enough to edit. Corners stay corners, and straight sides straight.
import { countUpTo } from '../core/statistics';
import {
  across,
  angleBetween,
  distance,
  flattenPoints,
  length,
  lerp,
  listPoints,
  normalize,
  subtract,
  type Vec3,
} from '../core/vector';
import { approximateCurve } from '../interpolate/approximate';
import type { SectionChain } from '../mesh/outlines';
import { bezierControls } from '../spline/bezier';
import type { Curve } from '../spline/curve';
import type { BSpline, Cubics, Handles, Polyline } from './shape';

/** The least turn of a corner: a little under that of a chamfer. */
const CORNER = (40 * Math.PI) / 180;
/** In tolerances. A corner turns so much at both of these reaches: noise only at the first, a fillet only at the second. */
const REACHES = [2, 10];
/** A side is sampled every two tolerances, within these counts. */
const SAMPLES = { least: 16, most: 5000 };

/** The finest tolerance that is sure to hold all along a curve of this length, and not only at its samples. */
export const finestTolerance = (curveLength: number): number => curveLength / (2 * SAMPLES.most);

/** A curve within about `tolerance` of the chain: a B-spline if that is smooth, else a polyline or Bézier pieces. */
export function traceChain(chain: SectionChain, tolerance: number): BSpline | Cubics | Polyline {
  const { points, closed } = chain;
  const corners = cornersOf(chain, tolerance);
  if (corners.length === 0 && closed) return bsplineOf(fitSide([...points, points[0]], tolerance, true));

  const stops = closed ? [...corners, corners[0] + points.length] : [0, ...corners, points.length - 1];
  const twice = closed ? [...points, ...points] : points;
  const sides = stops.slice(1).map((to, k) => twice.slice(stops[k], to + 1));
  const straight = sides.map((side) => isStraight(side, tolerance));
  if (straight.every(Boolean))
    return { type: 'polyline', points: stops.slice(0, closed ? -1 : undefined).map((i) => twice[i]), closed };
  if (corners.length === 0) return bsplineOf(fitSide(points, tolerance, false));
  const controls = sides.map((side, k) =>
    straight[k]
      ? [0, 1, 2, 3].map((third) => lerp(side[0], side.at(-1)!, third / 3))
      : bezierControls(fitSide(side, tolerance, false)),
  );
  return cubicsOf(controls, closed);
}

/** The length of a polyline, and its point at any distance along it. One that `wraps` ends where it starts. */
function byArcLength(points: Vec3[], wraps: boolean): { along: number[]; at: (s: number) => Vec3 } {
  const along = [0];
  for (let i = 1; i < points.length; i++) along.push(along[i - 1] + distance(points[i - 1], points[i]));
  const total = along.at(-1)!;
  const at = (given: number): Vec3 => {
    const s = wraps ? given - total * Math.floor(given / total) : given;
    const i = countUpTo(along, s);
    if (i === 0 || i === points.length) return points[Math.max(0, i - 1)];
    return lerp(points[i - 1], points[i], (s - along[i - 1]) / (along[i] - along[i - 1]));
  };
  return { along, at };
}

/** Rising indices, the ends of an open chain not among them. */
function cornersOf({ points, closed }: SectionChain, tolerance: number): number[] {
  const { along, at } = byArcLength(closed ? [...points, points[0]] : points, closed);
  const total = along.at(-1)!;
  const near = REACHES[0] * tolerance;
  const turnAt = (i: number, reach: number): number =>
    angleBetween(subtract(points[i], at(along[i] - reach)), subtract(at(along[i] + reach), points[i]));
  const candidates = points
    .map((_, i) => ({ i, turns: REACHES.map((reach) => turnAt(i, reach * tolerance)) }))
    .filter(
      ({ i, turns }) =>
        Math.min(...turns) > CORNER && (closed || (along[i] > near && along[i] < total - near)),
    )
    .toSorted((a, b) => b.turns[0] - a.turns[0]);
  const corners: number[] = [];
  const apart = (i: number, j: number): number => {
    const gap = Math.abs(along[i] - along[j]);
    return closed ? Math.min(gap, total - gap) : gap;
  };
  for (const { i } of candidates) if (corners.every((j) => apart(i, j) > near)) corners.push(i);
  return corners.sort((a, b) => a - b);
}

/** To a tenth of the tolerance: a shallow arc that were taken for its chord would lose area, all on one side. */
function isStraight(side: Vec3[], tolerance: number): boolean {
  const direction = normalize(subtract(side.at(-1)!, side[0]));
  return side.every((point) => length(across(subtract(point, side[0]), direction)) <= tolerance / 10);
}

/** Even samples, so that small triangles do not outvote large ones. */
function fitSide(side: Vec3[], tolerance: number, closed: boolean): Curve {
  const { along, at } = byArcLength(side, false);
  const total = along.at(-1)!;
  const steps = Math.min(SAMPLES.most, Math.max(SAMPLES.least, Math.ceil(total / (2 * tolerance))));
  const samples = Array.from({ length: closed ? steps : steps + 1 }, (_, k) => at((total * k) / steps));
  return approximateCurve(flattenPoints(samples), { type: closed ? 'closed' : 'clamped', tolerance }).curve;
}

function bsplineOf({ degree, knots, points, closed }: Curve): BSpline {
  const own = listPoints(points).slice(0, closed ? -degree : undefined);
  return { type: 'bspline', points: own, closed, degree, clamped: true, knots: [...knots] };
}

/** Each side is the 3k + 1 control points of k pieces. */
function cubicsOf(sides: Vec3[][], closed: boolean): Cubics {
  const points: Vec3[] = [];
  const handles: Handles[] = [];
  const joint = (before: Vec3, point: Vec3, after: Vec3, smooth: boolean): void => {
    points.push(point);
    handles.push({ before: subtract(before, point), after: subtract(after, point), smooth });
  };
  sides.forEach((side, k) => {
    joint(k > 0 || closed ? sides.at(k - 1)!.at(-2)! : side[0], side[0], side[1], false);
    for (let i = 3; i < side.length - 1; i += 3) joint(side[i - 1], side[i], side[i + 1], true);
  });
  const last = sides.at(-1)!;
  if (!closed) joint(last.at(-2)!, last.at(-1)!, last.at(-1)!, false);
  return { type: 'cubics', points, handles, closed };
}
