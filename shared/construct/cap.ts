// Closes the openings of a body: with a plane where a rim is flat, and else with a film stretched on the rim.
// Where those would cut the body, there are other styles to try.
import type { Body, BodyFace, Coedge, Draft } from '../brep/body';
import { borderCurve } from '../brep/curves';
import { approximate } from '../brep/follow';
import { flatFace, loopPolygon, rectangleAround, regionsOf, usesOf } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import type { Plane } from '../brep/primitive';
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { crossesItself, encloses, signedArea } from '../core/polygon';
import { sum } from '../core/statistics';
import {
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
  scale,
  type Pair,
  type Vec3,
} from '../core/vector';
import { formatPoint } from '../core/words';
import { curveEvaluator, type Curve } from '../spline/curve';
import { breakpoints, domainOf } from '../spline/knots';
import { surfaceDomain, surfaceEvaluator, type Surface } from '../spline/surface';
import { tessellateBody } from '../tessellate/body';
import { assemble } from './assemble';
import { RIM_ACCURACY, rimPoints, rimsOf, rimStops, stripBetween, type RimLoop } from './band';
import { displaced, Equations, fieldSystem, shutSpace } from './field';
import { filmOn, floorUnder, heightOver, inlaidFilm, type Inlay } from './film';
import { enclosedArea } from './revolve';
import { addJoints, inParameters, sampleShell } from './sampling';

/** A cap meets its rim within this share of the body's size, and so a rim that is this flat gets a plane. */
const CAP_ACCURACY = 1e-5;

/** The ways to close an opening, from the one that adds least to the shape. A plain cap is a plane or a film. */
export const CAP_STYLES = ['plain', 'bevel', 'low dome', 'high dome', 'plinth'] as const;
export type CapStyle = (typeof CAP_STYLES)[number];

/** The slopes at which domes leave their rims. */
const SWELLS = { plain: 0, 'low dome': 0.25, 'high dome': 0.8 };
/** The floor of a plinth clears the body by this share of its size. */
const PLINTH = 0.02;

interface Capper {
  openings: number;
  /** The body with a cap in some style on each opening, and the openings that each `source` of a cap closes. */
  draftOf: (styles: CapStyle[]) => { draft: Draft; owners: Map<number, number[]> };
}

/**
 * A rim that lies within `slack` of a plane, as that of a fit does where its scan was cut straight, is first moved onto
 * it. Faces that are new or changed are numbered from `sources` on.
 */
export function capperOf(given: Body, slack: number, sources: number): Capper {
  const size = sizeOfBody(given);
  const accuracy = CAP_ACCURACY * size;
  const newSource = (): number => sources++;
  const body = levelled(given, slack, accuracy, newSource);
  const curves = new Map(body.edges.map(({ curve }, edge) => [edge, curve]));
  const rims = openingsOf(body);
  let edges = body.edges.length;

  /** An inlay on edges of its own, and the strips that lead to it from the rim. */
  const framed = (rim: RimLoop, inlayOn: (rim: RimLoop) => Inlay): BodyFace[] => {
    const inlay = inlayOn(rim.map((use) => ({ ...use, edge: edges++ })));
    const across = rim.map(() => edges++);
    const strips = inlay.rim.map((far, k) => {
      curves.set(far.edge, far.curve);
      const ends: Pair = [across[k], across[(k + 1) % rim.length]];
      const strip = stripBetween([rim[k], { ...far, backward: !far.backward }], ends, RIM_ACCURACY * size);
      return { ...strip, source: newSource() };
    });
    return [inlay.face, ...strips];
  };
  const capOn = (rim: RimLoop, plane: Plane, style: CapStyle): BodyFace[] => {
    if (style === 'bevel')
      return framed(rim, (own) => inlaidFilm(own, plane, RIM_ACCURACY * size, newSource()));
    if (style !== 'plinth') return [filmOn([rim], plane, accuracy, SWELLS[style], newSource())];
    const points = listPoints(tessellateBody(body).positions);
    const depth = points.reduce((most, point) => Math.max(most, heightOver(plane, point)), 0) + PLINTH * size;
    const floor = { ...plane, origin: addScaled(plane.origin, plane.axis, depth) };
    return framed(rim, (own) => floorUnder(own, floor, newSource()));
  };

  const made = rims.map((): Partial<Record<CapStyle, BodyFace[]>> => ({}));
  const draftOf: Capper['draftOf'] = (styles) => {
    const flats: { plane: Plane; openings: number[] }[] = [];
    const others: { faces: BodyFace[]; openings: number[] }[] = [];
    rims.forEach((rim, k) => {
      const [points, style] = [rimPoints(rim), styles[k]];
      const isOn = (plane: Plane): boolean => style === 'plain' && warpOf(points, plane) <= accuracy;
      const [shared, plane] = [flats.find((flat) => isOn(flat.plane)), planeOf(points)];
      if (shared) shared.openings.push(k);
      else if (isOn(plane)) flats.push({ plane, openings: [k] });
      else others.push({ faces: (made[k][style] ??= capOn(rim, plane, style)), openings: [k] });
    });
    const planes = flats.map(({ plane, openings }) => ({
      faces: planesOver(
        openings.map((k) => rims[k]),
        plane,
        newSource,
      ),
      openings,
    }));
    const caps = [...planes, ...others];
    return {
      draft: { faces: [...body.faces, ...caps.flatMap(({ faces }) => faces)], curves },
      owners: new Map(caps.flatMap(({ faces, openings }) => faces.map(({ source }) => [source, openings]))),
    };
  };
  return { openings: rims.length, draftOf };
}

/** One film across some rims of a body of this size, of which all but the widest are holes. */
export function filmAcross(given: RimLoop[], size: number, source: number): BodyFace {
  const areaOf = (rim: RimLoop): number => length(enclosedArea(rimPoints(rim)));
  const rims = given.toSorted((a, b) => areaOf(b) - areaOf(a));
  const plane = planeOf(rimPoints(rims[0]));
  const { loops } = flatFace(rectangleAround(plane, rimPoints(rims[0])), rims, source);
  const [outline, ...holes] = loops.map((loop) => loopPolygon(loop));
  const isHole = (hole: Pair[]): boolean => signedArea(hole) < 0 && encloses(outline, hole[0]);
  if (holes.length > 0 && (!holes.every(isHole) || crossesItself([outline, ...holes])))
    throw new KnotworkError('geometry', `No one face can close the rims near ${formatPoint(plane.origin)}.`);
  return filmOn(rims, plane, CAP_ACCURACY * size, 0, source);
}

const openingsOf = ({ faces, edges }: Body): RimLoop[] => rimsOf(faces, (edge) => edges[edge].curve);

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

const warpOf = (points: Vec3[], plane: Plane): number =>
  points.reduce((most, point) => Math.max(most, Math.abs(heightOver(plane, point))), 0);

/** Flat faces for the rims in one plane. One that runs the other way inside another, as at the end of a pipe, is a hole. */
function planesOver(rims: RimLoop[], plane: Plane, newSource: () => number): BodyFace[] {
  const faceOf = (own: RimLoop[], axis: Vec3): BodyFace => {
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
  for (const rim of openingsOf(body)) {
    const points = rimPoints(rim);
    const own = planeOf(points);
    const most = Math.min(slack, WARP_OF_WIDTH * diagonalOf(boundsOf(points.flat())));
    if (warpOf(points, own) <= accuracy || rim.some(({ edge }) => useOf(edge)[0].primitive)) continue;
    const isReached = (plane: Plane): boolean =>
      warpOf(points, plane) <= 2 * most &&
      rim.every((use) => {
        const [{ surface }, { pcurve }] = useOf(use.edge);
        const slide = slider(surface, pcurve, plane);
        return isBorder(use.edge) || rimStops(use, 24).every((t) => slide(t).miss <= accuracy);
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
