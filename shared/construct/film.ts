// Caps for a rim that is not flat: a film, a smoother film within a bevel, or a plinth.
import type { BodyFace } from '../brep/body';
import { approximate } from '../brep/follow';
import { flatFace, liftedCurve, loopPolygon, parallelogramOf, rectangleAround } from '../brep/loops';
import type { Plane } from '../brep/primitive';
import { crossesItself, signedArea } from '../core/polygon';
import { countUpTo, sum } from '../core/statistics';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  flattenPoints,
  lerp,
  listPoints,
  normalize,
  pointAt,
  rotateAbout,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { timesPoints } from '../linalg/sparse';
import { curveEvaluator, curvePoints } from '../spline/curve';
import { elevateSurface } from '../spline/insertion';
import { breakpoints, domainOf, sampleParameters } from '../spline/knots';
import { surfaceEvaluator } from '../spline/surface';
import { gridPoint, insideTest, type Grid } from '../tessellate/grid';
import { rimStops, type RimLoop } from './band';
import { displaced, Equations, fieldSystem, halveSpans, shutSpace } from './field';
import { stopsAlong } from './sampling';

export const heightOver = ({ origin, axis }: Plane, point: Vec3): number =>
  dot(subtract(point, origin), axis);

/** Knots are added to a film so many times at most, and not beyond so many control points. */
const FILM = { rounds: 10, controlPoints: 16_000 };
/** The weight of a point of the rim, and of the film's tension outside the rim, beside 1 for its tension inside. */
const FILM_WEIGHTS = { rim: 1e4, outside: 0.01 };

/**
 * A film stretched on a rim: harmonic over the rim's shadow, so that it never swings out beyond the rim as a stiff plate
 * would. Knots are added until it meets the rim. It is blown outward until it leaves the rim at about the slope `swell`.
 * Any rims after the first are holes in it.
 */
export function filmOn(
  rims: RimLoop[],
  plane: Plane,
  accuracy: number,
  swell: number,
  source: number,
): BodyFace {
  const shadows = rims.length === 1 ? [shadowOf(rims[0], plane)] : rims;
  const hull = shadows.flat().flatMap(({ curve }) => listPoints(curve.points));
  const rectangle = rectangleAround(plane, hull);
  const { loops } = flatFace(rectangle, shadows, source);
  const polygons = loops.map((loop) => loopPolygon(loop));
  const onPlane = surfaceEvaluator(rectangle);
  let base = elevateSurface(rectangle, 3);
  for (let round = 0; round < 3; round++) base = halveSpans(base, base.knots);
  for (let round = 1; ; round++) {
    const grid: Grid = [breakpoints(base.knots[0], 3), breakpoints(base.knots[1], 3)];
    const equations = new Equations([base]);
    const stops = loops.flat().flatMap((coedge, k) => {
      const [inSpace, inPlane] = [rims.flat()[k].curve, coedge.pcurve].map((curve) => curveEvaluator(curve));
      return Array.from(stopsAlong([{ face: 0, coedge }], [grid]), (t) => {
        const [u, v] = inPlane(t);
        equations.term({ face: 0, u, v }, 1).end(FILM_WEIGHTS.rim);
        return { u, v, lift: subtract(pointAt(inSpace(t), 0), pointAt(onPlane(u, v), 0)) };
      });
    });
    const slopes = addTension(equations, grid, polygons).map((slope) => scale(plane.axis, swell * slope));
    const matrix = equations.matrix();
    const solve = fieldSystem(matrix, shutSpace([base]))(equations.weights);
    const field = solve(flattenPoints([...stops.map(({ lift }) => lift), ...slopes]));
    const found = timesPoints(matrix, field);
    const gaps = stops.map(({ lift }, i) => distance(lift, pointAt(found, i)));
    // The worst places come first, so that the knots that can be afforded go where they are needed.
    const enough = Math.max(accuracy, gaps.reduce((a, b) => Math.max(a, b)) / 8);
    const missed = stops.filter((_, i) => gaps[i] > enough);
    const finer = halveSpans(base, [missed.map(({ u }) => u), missed.map(({ v }) => v)]);
    if (missed.length === 0 || round === FILM.rounds || finer.points.length > 3 * FILM.controlPoints)
      return { surface: displaced([base], field)[0], reversed: false, loops, source };
    base = finer;
  }
}

/** Dirichlet's energy, by Gauss's rule on each cell. Gives each equation's slope on a dome whose rim has the slope 1. */
function addTension(equations: Equations, grid: Grid, polygons: Pair[][]): number[] {
  const [middleU, middleV] = grid.map((breaks) => (breaks[0] + breaks.at(-1)!) / 2);
  const radius = Math.sqrt(signedArea(polygons[0]) / Math.PI);
  const slopes: number[] = [];
  const isInside = insideTest(
    polygons.map((polygon) => polygon.map((uv) => gridPoint(grid, ...uv))),
    grid,
  );
  const [us, vs] = grid.map((breaks) =>
    [...breaks.subarray(1).keys()].flatMap((span) =>
      [-1, 1].map((side) => {
        const [share, width] = [0.5 + side / Math.sqrt(12), breaks[span + 1] - breaks[span]];
        return { x: span + share, t: breaks[span] + share * width, weight: width / 2 };
      }),
    ),
  );
  for (const u of us) {
    for (const v of vs) {
      const place = { face: 0, u: u.t, v: v.t };
      const weight = u.weight * v.weight * (isInside(u.x, v.x) ? 1 : FILM_WEIGHTS.outside);
      equations.term(place, 0, 1, 0).end(weight);
      equations.term(place, 0, 0, 1).end(weight);
      slopes.push((middleU - u.t) / radius, (middleV - v.t) / radius);
    }
  }
  return slopes;
}

/** How far a shadow may have to be drawn towards a circle, least first. */
const ROUNDINGS = [0, 0.05, 0.1, 0.2, 0.4, 0.7, 1];
/** No part of a rim is shortened to less than this share in its shadow, which would make the film a cliff. */
const FORESHORTENING = 0.15;

/** The rim's shadow on a plane. If that crosses itself, as where the rim overhangs, it is rounded until it does not. */
function shadowOf(rim: RimLoop, plane: Plane): RimLoop {
  const { origin, axis } = plane;
  const lengths = rim.map((use) => {
    const points = listPoints(curvePoints(use.curve, rimStops(use, 64)));
    return sum(points.slice(1).map((point, k) => distance(point, points[k])));
  });
  const perimeter = sum(lengths);
  const stops = rim.flatMap((use, k) => {
    const [start, end] = domainOf(use.curve.knots, use.curve.degree);
    const before = sum(lengths.slice(0, k));
    const evaluate = curveEvaluator(use.curve);
    const at = (t: number): { point: Vec3; flat: Vec3; angle: number } => {
      const [point, share] = [pointAt(evaluate(t), 0), (use.backward ? end - t : t - start) / (end - start)];
      const angle = (2 * Math.PI * (before + share * lengths[k])) / perimeter;
      return { point, flat: addScaled(point, axis, -heightOver(plane, point)), angle };
    };
    return [{ at, samples: Array.from(rimStops(use, 24), at) }];
  });
  const samples = stops.flatMap((each) => each.samples);
  // The circle starts where the shadow, turned back by each point's angle, lies on average.
  const start = samples.reduce<Vec3>(
    (total, { flat, angle }) => add(total, rotateAbout(axis, -angle, subtract(flat, origin))),
    [0, 0, 0],
  );
  const radius = scale(normalize(start), perimeter / (2 * Math.PI));
  const rounded = ({ flat, angle }: (typeof samples)[number], share: number): Vec3 =>
    lerp(flat, add(origin, rotateAbout(axis, angle, radius)), share);
  const { parametersOf } = parallelogramOf(
    rectangleAround(
      plane,
      samples.map(({ flat }) => flat),
    ),
  )!;
  const share = ROUNDINGS.find((tried) => {
    const corners = samples.map((sample) => rounded(sample, tried));
    const isLong = (corner: Vec3, k: number): boolean =>
      distance(corner, corners.at(k - 1)!) >=
      FORESHORTENING * distance(samples[k].point, samples.at(k - 1)!.point);
    return tried === 1 || (corners.every(isLong) && !crossesItself([corners.map(parametersOf)]));
  })!;
  if (share === 0) return rim;
  return rim.map((use, k) => {
    const breaks = breakpoints(use.curve.knots, use.curve.degree);
    return { ...use, curve: approximate((t) => rounded(stops[k].at(t), share), breaks, 1e-5 * perimeter) };
  });
}

/** A cap that lies apart from its rim, and its own rim: an edge for each of the other's, in the same order. */
export interface Inlay {
  face: BodyFace;
  rim: RimLoop;
}

/**
 * The outline of a bevel has so many corners, which are each averaged so often with their neighbours. It is as wide as
 * the rim is ragged within so many corners, and rises by this share of its width.
 */
const BEVEL = { corners: 256, smoothings: 24, reach: 5, rise: 0.6 };

/**
 * A film on a smooth curve just inside a rim, and a little above it. A film on the rim itself clings to the surface
 * behind each tooth and along each flange, and cuts it there. The edges of `rim` are those that the film is to have.
 */
export function inlaidFilm(rim: RimLoop, plane: Plane, accuracy: number, source: number): Inlay {
  let perimeter = 0;
  const rulers = rim.map(({ curve, backward }) => {
    const stops = sampleParameters(curve.knots, curve.degree, 8);
    const points = listPoints(curvePoints(curve, backward ? stops.reverse() : stops));
    const lengths = points.map((point, k) => (perimeter += distance(point, points[k - 1] ?? point)));
    return { stops, points, lengths };
  });
  const [points, lengths] = [rulers.flatMap((each) => each.points), rulers.flatMap((each) => each.lengths)];
  const even = Array.from({ length: BEVEL.corners }, (_, i) => {
    const along = (i * perimeter) / BEVEL.corners;
    const k = countUpTo(lengths, along) - 1;
    return lerp(points[k], points[k + 1], (along - lengths[k]) / (lengths[k + 1] - lengths[k]));
  });
  const smooth = smoothedRing(even);
  const least = perimeter / BEVEL.corners;
  const strays = smooth.map((point, k) => distance(point, even[k]));
  const inset = smoothedRing(
    smooth.map((point, k) => {
      let width = least;
      for (let i = k - BEVEL.reach; i <= k + BEVEL.reach; i++)
        width = Math.max(width, strays.at(i % strays.length)!);
      const inward = normalize(
        cross(plane.axis, subtract(smooth[(k + 1) % smooth.length], smooth.at(k - 1)!)),
      );
      return addScaled(point, addScaled(inward, plane.axis, BEVEL.rise), width);
    }),
  );
  const insetAt = (along: number): Vec3 => {
    const place = (along / perimeter) * inset.length;
    const k = Math.floor(place);
    return lerp(inset[k % inset.length], inset[(k + 1) % inset.length], place - k);
  };
  const outline = rim.map((use, k) => {
    const [stops, along] = [[...rulers[k].stops], [...rulers[k].lengths]];
    if (use.backward) for (const list of [stops, along]) list.reverse();
    const at = (t: number): Vec3 => {
      const i = Math.min(countUpTo(stops, t), stops.length - 1);
      return insetAt(
        along[i - 1] + ((along[i] - along[i - 1]) * (t - stops[i - 1])) / (stops[i] - stops[i - 1]),
      );
    };
    return { ...use, curve: approximate(at, Float64Array.of(stops[0], stops.at(-1)!), least / 10) };
  });
  const face = filmOn([outline], plane, least / 4, 0, source);
  const onFilm = face.loops[0].map(({ edge, backward, pcurve }) => {
    const breaks = breakpoints(pcurve.knots, pcurve.degree);
    return { edge, backward, curve: approximate(liftedCurve(face.surface, pcurve), breaks, accuracy) };
  });
  return { face, rim: onFilm };
}

function smoothedRing(given: Vec3[]): Vec3[] {
  let ring = given;
  for (let round = 0; round < BEVEL.smoothings; round++)
    ring = ring.map((point, k, all) =>
      lerp(point, lerp(all.at(k - 1)!, all[(k + 1) % all.length], 0.5), 0.5),
    );
  return ring;
}

/** The shadow of a rim on a plane, as a flat face with the edges of `rim`. */
export function floorUnder(rim: RimLoop, plane: Plane, source: number): Inlay {
  const shadow = shadowOf(rim, plane).map(({ curve, ...use }) => {
    const points = listPoints(curve.points).map((point) =>
      addScaled(point, plane.axis, -heightOver(plane, point)),
    );
    return { ...use, curve: { ...curve, points: flattenPoints(points) } };
  });
  const hull = shadow.flatMap(({ curve }) => listPoints(curve.points));
  return { face: flatFace(rectangleAround(plane, hull), [shadow], source), rim: shadow };
}
