// The parts of an offset that are known exactly: where its faces meet at an angle, and the faces that are planes,
// cylinders, cones, spheres and tori. Those stay what they are, and are only bounded afresh.
import { POLE, type BodyFace, type Coedge } from '../brep/body';
import { approximate } from '../brep/follow';
import {
  endOf,
  flatFace,
  isoline,
  liftedCurve,
  loopPolygon,
  rectangleAround,
  reverseLoop,
  usesOf,
  type Use,
} from '../brep/loops';
import { placementOf } from '../brep/placement';
import { distanceField, type Primitive } from '../brep/primitive';
import {
  formParameters,
  isRuled,
  primitiveCoordinates,
  primitiveForm,
  type CurvedPrimitive,
  type PrimitiveRange,
} from '../brep/primitive-form';
import { KnotworkError } from '../core/errors';
import { crossesItself, encloses, signedArea } from '../core/polygon';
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
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { formatPoint } from '../core/words';
import { factorCholesky, solveCholesky } from '../linalg/cholesky';
import { multiplySparse, timesPoints, transposeSparse } from '../linalg/sparse';
import { basisFunctions } from '../spline/basis';
import { curveEvaluator, curvePoints, type Curve } from '../spline/curve';
import { normalEvaluator } from '../spline/differential';
import { footFinder } from '../spline/foot';
import { breakpoints, domainOf, findSpan, sampleParameters } from '../spline/knots';
import { surfaceDomain, surfaceEvaluator } from '../spline/surface';
import type { FaceSet } from './sampling';

/** How far a point lies in front of a face, and the direction in which that grows. */
export interface Height {
  height: number;
  normal: Vec3;
}

/** The height of a point over a face that is continued past its edges. `near` is where to look for its foot. */
export type Altimeter = (point: Vec3, near: Pair) => Height;

export function altimeterOf(face: BodyFace): Altimeter {
  const { surface, primitive, reversed } = face;
  if (primitive) {
    const [field, gradient] = [distanceField(primitive), new Float64Array(3)];
    const sign = placementOf(face, primitive).outward ? 1 : -1;
    return (point) => ({
      height: sign * field(...point, gradient),
      normal: scale(pointAt(gradient, 0), sign),
    });
  }
  const [footOf, normalAt, sign] = [footFinder(surface), normalEvaluator(surface), reversed ? -1 : 1];
  return (point, near) => {
    const { uv, height } = footOf(point, near);
    return { height: sign * height, normal: scale(normalAt(...uv), sign) };
  };
}

/** Where a point of an edge goes in the offset, by the edge's number and parameter. */
export type Mitres = (edge: number, t: number) => Vec3;

/** Faces that meet at less than about this many radians count as tangent, and so as one. */
const TANGENT = 0.01;
/** At a knife edge, or where a face is tightly curved, the offsets meet far away or never. So many thicknesses is the limit. */
const LONGEST_MITRE = 6;

/** Whether a coedge of a face ends on a pole, and so runs along a meridian. */
const meetsPole = ({ loops: [outline] }: BodyFace, coedge: Coedge): boolean =>
  outline.some(
    (each, k) => each === coedge && [k - 1, k + 1 - outline.length].some((i) => outline.at(i)!.edge === POLE),
  );

const middleOf = ({ knots }: Curve): number => (knots[0] + knots.at(-1)!) / 2;

/** One of the faces around a point of an edge. */
interface Flank {
  face: number;
  uv: Pair;
}

/**
 * Each vertex goes to where the offsets of its faces meet, and each edge to where those of its two do. A vertex mostly
 * slides along its edges too, which they share out evenly. The faces must be in front by `thickness`.
 */
export function mitresOf({ faces, edges, vertices }: FaceSet, thickness: number): Mitres {
  const altimeters = faces.map(altimeterOf);
  const normals = faces.map(({ surface }) => normalEvaluator(surface));
  const uses = usesOf(faces);
  const flanksAt = (own: Use[], t: number): Flank[] =>
    own.map(({ face, coedge }) => {
      // A cone has no normal at its apex, and the same all along a ruling.
      const isRuling = faces[face].primitive?.kind === 'cone' && meetsPole(faces[face], coedge);
      const [u, v] = curveEvaluator(coedge.pcurve)(isRuling ? middleOf(coedge.pcurve) : t);
      return { face, uv: [u, v] };
    });

  const reach = LONGEST_MITRE * thickness;
  /** Where the offsets of the tangent planes meet. */
  const estimate = (point: Vec3, flanks: Flank[]): Vec3 => {
    const planes = flanks.map(({ face, uv }): Height => {
      return { height: 0, normal: scale(normals[face](...uv), faces[face].reversed ? -1 : 1) };
    });
    const step = stepTo(planes, thickness);
    return addScaled(point, step, Math.min(1, reach / length(step)));
  };
  /** Where those of the faces do, by Newton's steps. */
  const meeting = (start: Vec3, flanks: Flank[]): Vec3 => {
    let found = start;
    for (let round = 0; round < 4; round++) {
      const from = found;
      const heights = flanks.map(({ face, uv }) => altimeters[face](from, uv));
      const next = add(from, stepTo(heights, thickness));
      if (distance(next, start) > reach) break;
      found = next;
    }
    return found;
  };

  const around = Array.from({ length: vertices.length / 3 }, (): Flank[] => []);
  for (const [edge, own] of uses) {
    const { start, end, curve } = edges[edge];
    domainOf(curve.knots, curve.degree).forEach((t, k) => around[k ? end : start].push(...flanksAt(own, t)));
  }
  const corners: Vec3[] = [];
  const cornerAt = (vertex: number): Vec3 =>
    (corners[vertex] ??= meeting(estimate(pointAt(vertices, vertex), around[vertex]), around[vertex]));

  const along = (edge: number): ((t: number) => Vec3) => {
    const [{ start, end, curve }, own] = [edges[edge], uses.get(edge)!];
    const [evaluate, [first, last]] = [curveEvaluator(curve), domainOf(curve.knots, curve.degree)];
    const estimateAt = (t: number): Vec3 => estimate(pointAt(evaluate(t), 0), flanksAt(own, t));
    const slid = (t: number, slide: Vec3): Vec3 => meeting(add(estimateAt(t), slide), flanksAt(own, t));
    const ends = [cornerAt(start), cornerAt(end)];
    const slides = [first, last].map((t, k) => subtract(ends[k], estimateAt(t)));
    // The offsets of four faces need not meet in a point. The edges end on their vertex all the same.
    const misses = [first, last].map((t, k) => subtract(ends[k], slid(t, slides[k])));
    return (t) => {
      const share = (t - first) / (last - first);
      return add(slid(t, lerp(slides[0], slides[1], share)), lerp(misses[0], misses[1], share));
    };
  };
  const known: ((t: number) => Vec3)[] = [];
  return (edge, t) => (known[edge] ??= along(edge))(t);
}

/** The shortest step that brings a point to the same height over some planes, by damped least squares, repeated. */
function stepTo(planes: Height[], goal: number): Vec3 {
  const [a, b, c] = [0, 1, 2].map((i) => {
    const damping: Vec3 = [Number(i === 0), Number(i === 1), Number(i === 2)];
    return planes.reduce(
      (row, { normal }) => addScaled(row, normal, normal[i]),
      scale(damping, TANGENT ** 2),
    );
  });
  const inverse = [cross(b, c), cross(c, a), cross(a, b)].map((row) => scale(row, 1 / dot(a, cross(b, c))));
  let step: Vec3 = [0, 0, 0];
  for (let round = 0; round < 3; round++) {
    let pull: Vec3 = [0, 0, 0];
    for (const { height, normal } of planes)
      pull = addScaled(pull, normal, goal - height - dot(normal, step));
    step = add(step, [dot(inverse[0], pull), dot(inverse[1], pull), dot(inverse[2], pull)]);
  }
  return step;
}

/** A path as a curve with the knots and weights of another if that will do, so that lines and circles stay exact. */
export function curveLike(model: Curve, at: (t: number) => Vec3, tolerance: number): Curve {
  const { knots, degree, weights } = model;
  const sites = sampleParameters(knots, degree, 2 * degree + 2);
  const wanted = Array.from(sites, at);
  const basis = new Float64Array(degree + 1);
  const [columns, values]: number[][] = [[], []];
  for (const t of sites) {
    const first = findSpan(knots, degree, t) - degree;
    basisFunctions(knots, degree, first + degree, t, 0, basis);
    const terms = basis.map((value, k) => value * (weights?.[first + k] ?? 1));
    const total = terms.reduce((sum, term) => sum + term);
    terms.forEach((term, k) => (columns.push(first + k), values.push(term / total)));
  }
  const starts = Int32Array.from({ length: sites.length + 1 }, (_, i) => i * (degree + 1));
  const rows = { starts, columns: Int32Array.from(columns), values: Float64Array.from(values) };
  const count = model.points.length / 3;
  const transposed = transposeSparse(rows, count);
  const points = timesPoints(transposed, flattenPoints(wanted));
  solveCholesky(factorCholesky(multiplySparse(transposed, rows, count))!, points);
  points.set(wanted[0], 0);
  points.set(wanted.at(-1)!, points.length - 3);
  const curve = { ...model, points };
  const isNear = listPoints(curvePoints(curve, sites)).every(
    (each, i) => distance(each, wanted[i]) <= tolerance,
  );
  return isNear ? curve : approximate(at, breakpoints(knots, degree), tolerance);
}

/**
 * The offset of a face that lies on a primitive, within the curves that its edges have become. It is refused if the
 * wall would use the face up.
 */
export function offsetPrimitiveFace(
  face: BodyFace,
  thickness: number,
  curveOf: (edge: number) => Curve,
  tolerance: number,
): BodyFace {
  const { outward } = placementOf(face, face.primitive!);
  const primitive = grown(face.primitive!, outward ? thickness : -thickness);
  const made =
    primitive?.kind === 'plane'
      ? onPlane(face, { ...primitive, axis: scale(primitive.axis, outward ? 1 : -1) }, curveOf)
      : primitive && onCurved(face, primitive, outward, curveOf, tolerance);
  const polygons = made?.loops.map((loop) => loopPolygon(loop)) ?? [];
  const isTurned = ({ edge, pcurve }: Coedge): boolean => {
    if (edge === POLE) return false;
    const [start, end] = domainOf(pcurve.knots, pcurve.degree);
    const sites = [0.4, 0.6].map((share) => start + share * (end - start));
    const [from, to] = sites.map(liftedCurve(face.surface, pcurve));
    const [first, last] = listPoints(curvePoints(curveOf(edge), Float64Array.from(sites)));
    return dot(subtract(to, from), subtract(last, first)) <= 0;
  };
  const isUsedUp =
    face.loops.flat().some(isTurned) ||
    polygons.some((polygon, k) => signedArea(polygon) > 0 !== (k === 0)) ||
    polygons.slice(1).some(([corner]) => !encloses(polygons[0], corner)) ||
    crossesItself(polygons);
  if (made && !isUsedUp) return made;
  const where = pointAt(surfaceEvaluator(face.surface)(...endOf(face.loops[0][0], 0)), 0);
  throw new KnotworkError(
    'geometry',
    `The wall leaves no room for the ${face.primitive!.kind} at ${formatPoint(where)}. Make it thinner, or put it on the other side.`,
  );
}

/** The primitive that lies so far outside another, if there is one. */
function grown(primitive: Primitive, by: number): Primitive | undefined {
  const { origin, axis } = primitive;
  switch (primitive.kind) {
    case 'plane':
      return { ...primitive, origin: addScaled(origin, axis, by) };
    case 'cone':
      return { ...primitive, origin: addScaled(origin, axis, -by / Math.sin(primitive.angle)) };
    case 'torus':
      return primitive.minorRadius + by > 0
        ? { ...primitive, minorRadius: primitive.minorRadius + by }
        : undefined;
    default:
      return primitive.radius + by > 0 ? { ...primitive, radius: primitive.radius + by } : undefined;
  }
}

function onPlane(
  { loops, reversed, source }: BodyFace,
  plane: Primitive & { kind: 'plane' },
  curveOf: (edge: number) => Curve,
): BodyFace {
  const bounds = loops.map((loop) =>
    (reversed ? reverseLoop(loop) : loop)
      .filter(({ edge }) => edge !== POLE)
      .map(({ edge, backward }) => ({ edge, backward, curve: curveOf(edge) })),
  );
  const hull = bounds.flat().flatMap(({ curve }) => listPoints(curve.points));
  return flatFace(rectangleAround(plane, hull), bounds, source);
}

/** The form of a curved face reaches past its edges by this share of its extent. */
const MARGIN = 0.02;

function onCurved(
  face: BodyFace,
  primitive: CurvedPrimitive,
  outward: boolean,
  curveOf: (edge: number) => Curve,
  tolerance: number,
): BodyFace {
  const start = scale(placementOf(face, face.primitive!).x, -1);
  const [us, vs] = surfaceDomain(face.surface);
  const middle = pointAt(surfaceEvaluator(face.surface)((us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2), 0);
  const [, level] = primitiveCoordinates(face.primitive as CurvedPrimitive, start, middle);
  const coordinatesOn = (edge: number): ((t: number) => Pair) => {
    const curve = curveOf(edge);
    const isMeridian = face.loops[0].some((coedge) => coedge.edge === edge && meetsPole(face, coedge));
    const evaluate = curveEvaluator(curve);
    const at = (t: number): Pair => primitiveCoordinates(primitive, start, pointAt(evaluate(t), 0));
    return (t) => {
      const [[turns], [, along]] = [at(isMeridian ? middleOf(curve) : t), at(t)];
      return [turns, primitive.kind === 'torus' ? along - Math.round(along - level) : along];
    };
  };
  const samples = [...usesOf([face]).keys()].flatMap((edge) => {
    const { knots, degree } = curveOf(edge);
    return Array.from(sampleParameters(knots, degree, 8), coordinatesOn(edge));
  });
  const [turns, profile] = [0, 1].map((d): Pair => {
    const [low, high] = [Math.min, Math.max].map((pick) =>
      samples.reduce((a, b) => pick(a, b[d]), samples[0][d]),
    );
    const room = d === 1 && isRuled(primitive) ? Infinity : (1 - (high - low)) / 3;
    const margin = Math.min(MARGIN * (high - low), room);
    const [least, most] = d === 1 ? profileLimits(primitive) : [-Infinity, Infinity];
    return [Math.max(low - margin, least), Math.min(high + margin, most)];
  });
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f(2 * Math.PI * turns[0]));
  const range: PrimitiveRange = {
    start: addScaled(scale(start, cos), cross(primitive.axis, start), sin),
    turns: turns[1] - turns[0],
    profile,
  };

  const parametersOf = ([around, along]: Pair): Vec3 => [
    ...formParameters(primitive, range, [around - turns[0], clamp(along, ...profile)]),
    0,
  ];
  const surface = primitiveForm(primitive, range);
  const accuracy =
    tolerance / (4 * Math.max(...listPoints(surface.points).map((each) => distance(each, middle))));
  const loops = face.loops.map((loop) => {
    const bounded = loop.map(({ edge, backward }) => {
      if (edge === POLE) return undefined;
      const [at, { knots, degree }] = [coordinatesOn(edge), curveOf(edge)];
      const line = isoline(0, 0, domainOf(knots, degree));
      const straight = curveLike(line, (t) => parametersOf(at(t)), accuracy);
      return { edge, backward, pcurve: straight };
    });
    const joined = bounded.map((coedge, k): Coedge => {
      if (coedge) return coedge;
      const [from, to] = [endOf(bounded.at(k - 1)!, 1), endOf(bounded[(k + 1) % loop.length]!, 0)];
      const range: Pair = [Math.min(from[0], to[0]), Math.max(from[0], to[0])];
      return { edge: POLE, backward: from[0] > to[0], pcurve: isoline(1, Math.round(from[1]), range) };
    });
    // The form has its outside in front, which the face's own surface need not have.
    return outward === face.reversed ? reverseLoop(joined) : joined;
  });
  return { surface, primitive, reversed: !outward, loops, source: face.source };
}

/** Where a profile meets the axis. */
function profileLimits(primitive: CurvedPrimitive): Pair {
  if (primitive.kind === 'sphere') return [-0.25, 0.25];
  return [primitive.kind === 'cone' ? -primitive.radius / Math.tan(primitive.angle) : -Infinity, Infinity];
}
