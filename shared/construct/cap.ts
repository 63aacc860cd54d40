// Closes the openings of a body: with a plane where a rim is flat, and else with a film stretched on the rim.
import type { Body, BodyFace, Coedge, Draft } from '../brep/body';
import { borderCurve } from '../brep/curves';
import { approximate } from '../brep/follow';
import {
  flatFace,
  loopPolygon,
  parallelogramOf,
  rectangleAround,
  regionsOf,
  usesOf,
  type FlatCoedge,
} from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import type { Plane } from '../brep/primitive';
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { crossesItself, encloses, signedArea } from '../core/polygon';
import { sum } from '../core/statistics';
import {
  add,
  addScaled,
  clamp,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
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
import { formatPoint } from '../core/words';
import { timesPoints } from '../linalg/sparse';
import { curveEvaluator, curvePoints, type Curve } from '../spline/curve';
import { elevateSurface } from '../spline/insertion';
import { breakpoints, domainOf, sampleParameters } from '../spline/knots';
import { surfaceDomain, surfaceEvaluator, type Surface } from '../spline/surface';
import { gridPoint, insideTest, type Grid } from '../tessellate/grid';
import { assemble } from './assemble';
import { displaced, Equations, fieldSystem, halveSpans, shutSpace } from './field';
import { enclosedArea } from './revolve';
import { addJoints, inParameters, sampleShell, stopsAlong } from './sampling';

/** A cap meets its rim within this share of the body's size, and so a rim that is this flat gets a plane. */
const CAP_ACCURACY = 1e-5;

/** The edges around an opening, as its cap uses them: seen from outside, the cap is on their left. */
type Rim = FlatCoedge[];

/**
 * The body with a cap on every opening. A rim that lies within `slack` of a plane, as that of a fit does where its scan
 * was cut straight, is first moved onto it. Faces that are new or changed are numbered from `sources` on. Films are
 * blown outward until they leave their rims at about the slope `swell`.
 */
export function cap(given: Body, slack: number, sources: number, swell = 0): Draft {
  const accuracy = CAP_ACCURACY * sizeOfBody(given);
  const newSource = (): number => sources++;
  const body = levelled(given, slack, accuracy, newSource);
  const flats: { plane: Plane; rims: Rim[] }[] = [];
  const films: BodyFace[] = [];
  for (const rim of rimsOf(body)) {
    const points = pointsOf(rim);
    const shared = flats.find(({ plane }) => warpOf(points, plane) <= accuracy);
    const plane = planeOf(points);
    if (shared) shared.rims.push(rim);
    else if (warpOf(points, plane) <= accuracy) flats.push({ plane, rims: [rim] });
    else films.push(filmOn(rim, plane, accuracy, swell, newSource()));
  }
  const planes = flats.flatMap(({ plane, rims }) => planesOver(rims, plane, newSource));
  const curves = new Map(body.edges.map(({ curve }, edge) => [edge, curve]));
  return { faces: [...body.faces, ...planes, ...films], curves };
}

function rimsOf({ faces, edges }: Body): Rim[] {
  const leaving = new Map<number, FlatCoedge[]>();
  for (const [edge, [{ face, coedge }, other]] of usesOf(faces)) {
    if (other) continue;
    const use = { edge, backward: coedge.backward === faces[face].reversed, curve: edges[edge].curve };
    const from = edges[edge][use.backward ? 'end' : 'start'];
    leaving.set(from, [...(leaving.get(from) ?? []), use]);
  }
  const rims: Rim[] = [];
  for (const [first, uses] of leaving) {
    while (uses.length > 0) {
      const rim: Rim = [];
      for (let vertex = first; rim.length === 0 || vertex !== first;) {
        const use = leaving.get(vertex)!.pop()!;
        rim.push(use);
        vertex = edges[use.edge][use.backward ? 'start' : 'end'];
      }
      rims.push(rim);
    }
  }
  return rims;
}

/** Parameters along an edge in the order of its rim, at least so many, and without the last. */
function stopsOf({ curve: { knots, degree }, backward }: FlatCoedge, least: number): Float64Array {
  const stops = sampleParameters(knots, degree, Math.max(4, Math.ceil(least / (new Set(knots).size - 1))));
  return (backward ? stops.reverse() : stops).subarray(0, -1);
}

const pointsOf = (rim: Rim): Vec3[] =>
  rim.flatMap((use) => listPoints(curvePoints(use.curve, stopsOf(use, 24))));

/** The plane through a polygon's middle on which its shadow is largest. */
function planeOf(points: Vec3[]): Plane {
  const sides = points.map((point, k) => distance(point, points.at(k - 1)!));
  const perimeter = sum(sides);
  const origin = points.reduce(
    (total, point, k) => addScaled(total, lerp(point, points.at(k - 1)!, 0.5), sides[k] / perimeter),
    [0, 0, 0],
  );
  const area = enclosedArea(points);
  if (!(length(area) > 1e-9 * perimeter ** 2))
    throw new KnotworkError(
      'geometry',
      `The opening at ${formatPoint(origin)} is a slit, which no cap can close.`,
    );
  return { kind: 'plane', origin, axis: normalize(area) };
}

const heightOver = ({ origin, axis }: Plane, point: Vec3): number => dot(subtract(point, origin), axis);

const warpOf = (points: Vec3[], plane: Plane): number =>
  points.reduce((most, point) => Math.max(most, Math.abs(heightOver(plane, point))), 0);

/** Flat faces for the rims in one plane. One that runs the other way inside another, as at the end of a pipe, is a hole. */
function planesOver(rims: Rim[], plane: Plane, newSource: () => number): BodyFace[] {
  const faceOf = (own: Rim[], axis: Vec3): BodyFace => {
    const hull = own.flat().flatMap(({ curve }) => listPoints(curve.points));
    return flatFace(rectangleAround({ ...plane, axis }, hull), own, 0);
  };
  const { loops } = faceOf(rims, plane.axis);
  const polygons = loops.map((loop) => loopPolygon(loop));
  const areas = polygons.map(signedArea);
  const around = (k: number): number[] =>
    [...rims.keys()].filter(
      (j) => Math.abs(areas[j]) > Math.abs(areas[k]) && encloses(polygons[j], polygons[k][0]),
    );
  return [...rims.keys()]
    .filter((k) => around(k).length === 0)
    .flatMap((k) => {
      const nested = rims.filter((_, j) => j === k || around(j).includes(k));
      const face = faceOf(nested, scale(plane.axis, Math.sign(areas[k])));
      return regionsOf(face.loops).map((region) => ({ ...face, loops: region, source: newSource() }));
    });
}

/** A rim counts as flat only if it strays by less than this share of its own width, too. */
const WARP_OF_WIDTH = 0.03;
/** An edge slides over its face at most so many times as far as it is from the plane. More, and the two only graze. */
const LONGEST_SLIDE = 3;

/**
 * The body with its nearly flat rims on their planes. The surfaces are bent a little, to bring there the vertices and
 * the edges that are their own borders. The edges that are trims then slide over them.
 */
function levelled(body: Body, slack: number, accuracy: number, newSource: () => number): Body {
  const { faces, edges } = body;
  const uses = usesOf(faces);
  const useOf = (edge: number): [BodyFace, Coedge] => [
    faces[uses.get(edge)![0].face],
    uses.get(edge)![0].coedge,
  ];
  const isBorder = (edge: number): boolean =>
    borderCurve(useOf(edge)[0].surface, useOf(edge)[1].pcurve) !== undefined;
  const planes = new Map<number, Plane>();
  for (const rim of rimsOf(body)) {
    const points = pointsOf(rim);
    const own = planeOf(points);
    const most = Math.min(slack, WARP_OF_WIDTH * diagonalOf(boundsOf(points.flat())));
    if (warpOf(points, own) <= accuracy || rim.some(({ edge }) => useOf(edge)[0].primitive)) continue;
    const isReached = (plane: Plane): boolean =>
      warpOf(points, plane) <= 2 * most &&
      rim.every((use) => {
        const [{ surface }, { pcurve }] = useOf(use.edge);
        const slide = slider(surface, pcurve, plane);
        return isBorder(use.edge) || stopsOf(use, 24).every((t) => slide(t).miss <= accuracy);
      });
    // Where a surface ends too soon for the plane through the middle, the rim is cut back to its lowest point.
    const lowest = points.reduce((a, b) => (heightOver(own, b) < heightOver(own, a) ? b : a));
    const plane =
      warpOf(points, own) <= most && [...planes.values(), own, { ...own, origin: lowest }].find(isReached);
    if (plane) for (const { edge } of rim) planes.set(edge, plane);
  }
  if (planes.size === 0) return body;

  const splines = [...faces.keys()].filter((k) => !faces[k].primitive);
  const bases = splines.map((k) => faces[k].surface);
  const sampling = sampleShell(body, splines, bases, (edge, t) => {
    const [plane, { curve }] = [planes.get(edge), edges[edge]];
    if (!plane || !(isBorder(edge) || domainOf(curve.knots, curve.degree).includes(t))) return undefined;
    const point = pointAt(curveEvaluator(curve)(t), 0);
    return addScaled(point, plane.axis, -heightOver(plane, point));
  });
  const equations = new Equations(bases);
  for (const sample of sampling.samples) equations.term(sample, 1).end(sample.pin ? 1e7 : 1);
  addJoints(sampling, equations, () => 1);
  const pins = flattenPoints(sampling.samples.map(({ pin }) => pin ?? [0, 0, 0]));
  const bent = displaced(bases, fieldSystem(equations.matrix(), shutSpace(bases))(equations.weights)(pins));

  const moved = faces.map((face, k) => {
    const surface = bent[splines.indexOf(k)];
    const slid = (coedge: Coedge): Coedge => {
      const [plane, { pcurve }] = [planes.get(coedge.edge), coedge];
      if (!plane || isBorder(coedge.edge)) return coedge;
      const slide = slider(surface, pcurve, plane);
      const reach =
        diagonalOf(boundsOf(pcurve.points)) / diagonalOf(boundsOf(edges[coedge.edge].curve.points));
      const breaks = breakpoints(pcurve.knots, pcurve.degree);
      const followed = approximate((t) => [...slide(t).uv, 0], breaks, 0.1 * accuracy * reach);
      followed.points.set(pcurve.points.subarray(0, 3));
      followed.points.set(pcurve.points.subarray(-3), followed.points.length - 3);
      return { ...coedge, pcurve: followed };
    };
    return surface
      ? { ...face, surface, loops: face.loops.map((loop) => loop.map(slid)), source: newSource() }
      : face;
  });
  return assemble({ faces: moved });
}

/** A function that takes a point of a pcurve down the steepest way to a plane, and says how far from it that ends. */
function slider(surface: Surface, pcurve: Curve, plane: Plane): (t: number) => { uv: Pair; miss: number } {
  const [along, evaluate, [us, vs]] = [
    curveEvaluator(pcurve),
    surfaceEvaluator(surface, 1),
    surfaceDomain(surface),
  ];
  return (t) => {
    let [u, v] = along(t);
    for (let round = 0; ; round++) {
      const [point, du, dv] = listPoints(evaluate(u, v));
      const [normal, height] = [normalize(cross(du, dv)), heightOver(plane, point)];
      const uphill = addScaled(plane.axis, normal, -dot(plane.axis, normal));
      if (round === 4 || length(uphill) < 1 / LONGEST_SLIDE) return { uv: [u, v], miss: Math.abs(height) };
      const step = inParameters({ du, dv }, scale(uphill, -height / dot(uphill, uphill)));
      [u, v] = [clamp(u + step[0], ...us), clamp(v + step[1], ...vs)];
    }
  };
}

/** Knots are added to a film so many times at most, and not beyond so many control points. */
const FILM = { rounds: 10, controlPoints: 16_000 };
/** The weight of a point of the rim, and of the film's tension outside the rim, beside 1 for its tension inside. */
const FILM_WEIGHTS = { rim: 1e4, outside: 0.01 };

/**
 * A film stretched on a rim: harmonic over the rim's shadow, so that it never swings out beyond the rim as a stiff plate
 * would. Knots are added until it meets the rim.
 */
function filmOn(rim: Rim, plane: Plane, accuracy: number, swell: number, source: number): BodyFace {
  const shadow = shadowOf(rim, plane);
  const hull = shadow.flatMap(({ curve }) => listPoints(curve.points));
  const rectangle = rectangleAround(plane, hull);
  const { loops } = flatFace(rectangle, [shadow], source);
  const onPlane = surfaceEvaluator(rectangle);
  let base = elevateSurface(rectangle, 3);
  for (let round = 0; round < 3; round++) base = halveSpans(base, base.knots);
  for (let round = 1; ; round++) {
    const grid: Grid = [breakpoints(base.knots[0], 3), breakpoints(base.knots[1], 3)];
    const equations = new Equations([base]);
    const stops = loops[0].flatMap((coedge, k) => {
      const [inSpace, inPlane] = [rim[k].curve, coedge.pcurve].map((curve) => curveEvaluator(curve));
      return Array.from(stopsAlong([{ face: 0, coedge }], [grid]), (t) => {
        const [u, v] = inPlane(t);
        equations.term({ face: 0, u, v }, 1).end(FILM_WEIGHTS.rim);
        return { u, v, lift: subtract(pointAt(inSpace(t), 0), pointAt(onPlane(u, v), 0)) };
      });
    });
    const slopes = addTension(equations, grid, loopPolygon(loops[0])).map((slope) =>
      scale(plane.axis, swell * slope),
    );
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
function addTension(equations: Equations, grid: Grid, outline: Pair[]): number[] {
  const [middleU, middleV] = grid.map((breaks) => (breaks[0] + breaks.at(-1)!) / 2);
  const radius = Math.sqrt(signedArea(outline) / Math.PI);
  const slopes: number[] = [];
  const isInside = insideTest([outline.map((uv) => gridPoint(grid, ...uv))], grid);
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
function shadowOf(rim: Rim, plane: Plane): Rim {
  const { origin, axis } = plane;
  const lengths = rim.map((use) => {
    const points = listPoints(curvePoints(use.curve, stopsOf(use, 64)));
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
    return [{ at, samples: Array.from(stopsOf(use, 24), at) }];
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
