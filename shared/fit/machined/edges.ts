// Turns chains of the mesh into curves that lie on their surfaces: lines, circles and ellipses wherever they are such.
import { follow } from '../../brep/follow';
import { distanceField, type DistanceField, type Primitive } from '../../brep/primitive';
import { circleAxes } from '../../construct/circle';
import { unlessRefused } from '../../core/errors';
import { quantile } from '../../core/statistics';
import {
  across,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  lerp,
  listPoints,
  meanOf,
  normalize,
  pointAt,
  rotateAbout,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { interpolateCurve } from '../../interpolate/curve';
import { leastDirections } from '../../linalg/eigen';
import { NormalEquations } from '../../linalg/normal-equations';
import { DisjointSets } from '../../mesh/disjoint-sets';
import { triangleOf } from '../../mesh/halfedges';
import { distanceBetween } from '../../mesh/mesh';
import { unitArc } from '../../spline/arc';
import { bezierPieces } from '../../spline/bezier';
import { curveEvaluator, curvePoints, type Curve } from '../../spline/curve';
import { clampCurve, onDomain, segmentOf } from '../../spline/insertion';
import { breakpoints, sampleParameters } from '../../spline/knots';
import { contactField, gapAt, reachOf, settle, touchAlong } from './meeting';
import { fitCircle } from './regression';
import type { Survey } from './survey';
import type { Chain, Link, Patch, Borders } from './topology';

export interface Wire {
  /** Clamped, and running as its chain does. */
  curve: Curve;
  chain: Chain;
}

/** The edges of all faces, and the loops of each, which name them by their indices. */
export interface Wireframe {
  wires: Wire[];
  loops: Link[][][];
}

/** A chain, with the fields on which its edge lies. Free-form faces have none: they are fitted to their edges. */
interface Course extends Chain {
  fields: DistanceField[];
  /** If its two surfaces touch, the field of the line on which they do. */
  contact: DistanceField[];
  primitives: Primitive[];
}

export function buildWireframe(
  survey: Survey,
  patches: readonly Patch[],
  { chains, loops }: Borders,
): Wireframe {
  const fields = patches.map(({ primitive }) => primitive && distanceField(primitive));
  const courses = chains.map((chain): Course => {
    const sides = [chain.left, chain.right ?? -1];
    const [a, b] = sides.map((patch) => fields[patch]);
    const contact =
      a && b && touchAlong(survey, a, b, chain.vertices) ? [contactField(a, b, survey.size)] : [];
    const primitives = sides.flatMap((patch) => patches[patch]?.primitive ?? []);
    return { ...chain, fields: [a ?? [], b ?? []].flat(), contact, primitives };
  });
  const { placeOf, shrunk } = placeJunctions(survey, courses);
  const numbers = new Map<number, number>();
  const wires = courses.flatMap((course, k): Wire[] => {
    if (shrunk.has(k)) return [];
    numbers.set(k, numbers.size);
    const ends = course.free
      ? undefined
      : ([placeOf(course.vertices[0]), placeOf(course.vertices.at(-1)!)] as const);
    return [{ curve: curveAlong(survey, course, ends), chain: chains[k] }];
  });
  const renumbered = (loop: Link[]): Link[] =>
    loop.flatMap(({ edge, backward }) => (shrunk.has(edge) ? [] : [{ edge: numbers.get(edge)!, backward }]));
  return { wires, loops: loops.map((each) => each.map(renumbered).filter((loop) => loop.length > 0)) };
}

/**
 * Puts each junction where its surfaces meet. A scan shows a corner of four faces as two corners of three, joined by
 * a short chain; that then has no length or runs backward, and is shrunk to a point. So is a tiny ring between two faces,
 * where the mesh has a pinhole through an acute edge.
 */
function placeJunctions(
  survey: Survey,
  courses: Course[],
): { placeOf: (vertex: number) => Vec3; shrunk: Set<number> } {
  const { mesh, exported, spacing, rounding } = survey;
  const open = [...courses.keys()].filter((k) => !courses[k].free);
  const endsOf = (k: number): Pair => [courses[k].vertices[0], courses[k].vertices.at(-1)!];
  const sets = new DisjointSets(mesh.leaving.length);
  const extentOf = ({ vertices }: Course): number =>
    vertices.reduce((most, vertex) => Math.max(most, distanceBetween(mesh, vertex, vertices[0])), 0);
  const isPinhole = (course: Course): boolean =>
    !exported && course.free && course.fields.length === 2 && extentOf(course) < 3 * spacing;
  const shrunk = new Set([...courses.keys()].filter((k) => isPinhole(courses[k])));
  const places = new Map<number, Vec3>();
  const placeOf = (vertex: number): Vec3 => places.get(sets.find(vertex))!;
  for (let moved = true; moved;) {
    const junctions = new Map<number, { starts: Vec3[]; fields: Set<DistanceField> }>();
    for (const k of open) {
      for (const vertex of endsOf(k)) {
        const root = sets.find(vertex);
        if (places.has(root)) continue;
        const junction = junctions.get(root) ?? { starts: [], fields: new Set() };
        junction.starts.push(pointAt(mesh.positions, vertex));
        for (const field of shrunk.has(k) ? [] : [...courses[k].fields, ...courses[k].contact])
          junction.fields.add(field);
        junctions.set(root, junction);
      }
    }
    for (const [root, { starts, fields }] of junctions)
      places.set(root, settle([...fields], meanOf(starts), reachOf(survey)));

    const vanishing = open.filter((k) => {
      const { fields } = courses[k];
      const [from, to] = endsOf(k);
      const meshed = subtract(pointAt(mesh.positions, to), pointAt(mesh.positions, from));
      const placed = subtract(placeOf(to), placeOf(from));
      const extent = extentOf(courses[k]);
      if (shrunk.has(k) || extent > (exported ? 4 * reachOf(survey) : 12 * spacing)) return false;
      if (exported) return extent < 3 * rounding || (from !== to && dot(placed, meshed) <= 0);
      if (fields.length < 2) return length(placed) < 0.01 * spacing && extent < 2 * spacing;
      if (length(meshed) < extent / 2) return extent < 2 * spacing;
      return length(placed) < 0.4 * spacing || dot(placed, meshed) < 0;
    });
    for (const k of vanishing) {
      shrunk.add(k);
      for (const vertex of endsOf(k)) places.delete(sets.find(vertex));
      sets.union(...endsOf(k));
    }
    moved = vanishing.length > 0;
  }
  return { placeOf, shrunk };
}

/** Without `ends` the curve is closed, and starts where it likes. */
function curveAlong(survey: Survey, course: Course, ends?: Pair<Vec3>): Curve {
  const { exported, rounding, noise } = survey;
  const { primitives, contact } = course;
  const isFlat = primitives.length === 2 && primitives.every(({ kind }) => kind === 'plane');
  if (ends && ends[0] !== ends[1] && isFlat && (!exported || staysNear(survey, course, ends)))
    return bezierPieces(ends, 1, false);

  const fields = [...course.fields, ...contact];
  let points = stationsOf(survey, course, fields, ends);
  const determined = course.fields.length === 2;
  const isBent = determined || (points.length < 5 && primitives.some(({ kind }) => kind !== 'plane'));
  while (isBent && points.length < (determined ? 9 : 3)) points = withMiddles(points, fields, () => true);
  const inner = ends && !exported && determined ? points.slice(1, -1) : points;
  const usualGap = quantile(
    Float64Array.from(inner, (point) => gapAt(course.fields, point)),
    0.5,
  );
  const slack = Math.max(rounding, 2 * usualGap, contact.length > 0 ? noise : 0);
  // The ends of a scan's edge are also pulled by their other faces, and the points beside them are made from them.
  const sure = exported || !determined ? inner : inner.filter((point) => gapAt(fields, point) <= slack);
  const conic =
    sure.length >= Math.min(5, inner.length) &&
    fitConic(sure, points, slack, exported ? slack : 4 * noise, primitives, !ends);
  return conic || splineThrough(survey, points, fields, !ends);
}

/** Two planes that are nearly one may have any border. */
function staysNear(survey: Survey, { vertices }: Course, [from, to]: Pair<Vec3>): boolean {
  const way = normalize(subtract(to, from));
  return vertices.every(
    (v) => length(across(subtract(pointAt(survey.mesh.positions, v), from), way)) < reachOf(survey),
  );
}

/** Points of an edge in order, from one end to the other. A closed one repeats its first. */
function stationsOf(
  survey: Survey,
  { vertices, right }: Course,
  fields: DistanceField[],
  ends?: Pair<Vec3>,
): Vec3[] {
  const { mesh, exported, spacing, rounding } = survey;
  const meshed = vertices.map((vertex) => pointAt(mesh.positions, vertex));
  const jagged = !exported;
  let points = jagged ? smoothed(meshed, !ends, 4) : meshed;
  if (jagged && right === undefined) {
    // A ragged rim is passed on the outside, so that none of its points is cut off.
    const ways = points.map((_, i) => {
      const along = subtract(points[i + 1] ?? points[i], points[i - 1] ?? points[i]);
      return normalize(cross(along, pointAt(survey.normals, triangleOf(mesh.leaving[vertices[i]]))));
    });
    const beyond = meshed.map((point, i) => dot(subtract(point, points[i]), ways[i]));
    const moved = points.map((point, i) =>
      addScaled(point, ways[i], Math.max(0, ...beyond.slice(Math.max(0, i - 3), i + 4))),
    );
    points = smoothed(moved.with(-1, ends ? moved.at(-1)! : moved[0]), !ends, 3);
  }
  points = points.map((point) => settle(fields, point, reachOf(survey)));
  const [from, to] = ends ?? [points[0], points[0]];
  let [first, last] = [0, points.length - 1];
  if (jagged && ends) {
    // A chain can overshoot the true corner.
    const nearest = (end: Vec3, indices: number[]): number =>
      indices.reduce((a, b) => (distance(points[b], end) < distance(points[a], end) ? b : a));
    const indices = [...points.keys()];
    const half = Math.ceil(points.length * (from === to ? 0.3 : 1));
    [first, last] = [
      nearest(from, indices.slice(0, Math.min(half, 20))),
      nearest(to, indices.slice(-Math.min(half, 20))),
    ];
  }
  const step = jagged ? Math.min(2, vertices.length / 8) * spacing : 3 * rounding;
  return spaced([from, ...points.slice(first + 1, last), to], step);
}

/** Averages each point with its neighbours, so many times. A closed list repeats its first point; an open one keeps its ends. */
function smoothed(points: Vec3[], closed: boolean, passes: number): Vec3[] {
  if (passes === 0) return points;
  const last = points.length - 1;
  const once = points.map((point, i) =>
    !closed && (i === 0 || i === last)
      ? point
      : lerp(point, lerp(points[(i || last) - 1], points[(i % last) + 1], 0.5), 0.5),
  );
  return smoothed(once, closed, passes - 1);
}

/** Without the inner points that lie within `step` of the one before, or of the last. */
function spaced(points: Vec3[], step: number): Vec3[] {
  const [kept, last] = [[points[0]], points.at(-1)!];
  for (const point of points.slice(1, -1)) {
    if (distance(point, kept.at(-1)!) > step && distance(point, last) > step) kept.push(point);
  }
  return [...kept, last];
}

/** The points, with one more on the surfaces between each chosen two. */
function withMiddles(points: Vec3[], fields: DistanceField[], chosen: (i: number) => boolean): Vec3[] {
  return points.flatMap((point, i) => {
    if (i === 0 || !chosen(i - 1)) return [point];
    return [settle(fields, lerp(points[i - 1], point, 0.5), 0.4 * distance(points[i - 1], point)), point];
  });
}

/** A cubic through the points, and through as many more as it takes to keep it on the surfaces. */
function splineThrough(survey: Survey, given: Vec3[], fields: DistanceField[], closed: boolean): Curve {
  const goal = survey.exported ? survey.rounding : survey.noise / 20;
  let points = given;
  // A long step beside a short one would make the curve swing out.
  for (let round = 0; round < 6; round++) {
    const steps = points.slice(1).map((point, i) => distance(point, points[i]));
    points = withMiddles(
      points,
      fields,
      (i) => steps[i] > 5 * Math.min(steps[i - 1] ?? Infinity, steps[i + 1] ?? Infinity),
    );
  }
  if (points.length < (points[0] === points.at(-1) ? 5 : 3) && fields.length > 0)
    points = withMiddles(points, fields, () => true);
  for (let round = 0; ; round++) {
    points = spaced(points, survey.rounding);
    if (points.length < (points[0] === points.at(-1) ? 5 : 3)) return bezierPieces(points, 1, false);
    const listed = flattenPoints(closed ? points.slice(0, -1) : points);
    const found = unlessRefused(() =>
      interpolateCurve(listed, { type: closed ? 'closed' : 'clamped', merge: 0 }),
    );
    // Where the surfaces hardly meet, the added points bunch or fly off. The faces' own checks judge what is left.
    if (!found) return bezierPieces(given, 1, false);
    const { curve, parameters } = found;
    const evaluate = curveEvaluator(curve);
    const finer = points.flatMap((point, i, all) => {
      if (i === 0 || round === 5 || parameters.length * 3 !== listed.length) return [point];
      const middle = pointAt(evaluate((parameters[i - 1] + (parameters[i] ?? 1)) / 2), 0);
      const beside = Math.max(gapAt(fields, point), gapAt(fields, all[i - 1]));
      if (gapAt(fields, middle) <= goal + 1.5 * beside) return [point];
      return [settle(fields, middle, 0.2 * distance(point, all[i - 1])), point];
    });
    if (finer.length === points.length) return { ...clampCurve(curve), closed: false };
    points = finer;
  }
}

/** The points centre + x cos θ + y sin θ, with x and y at right angles. */
interface Ellipse {
  centre: Vec3;
  x: Vec3;
  y: Vec3;
}

/** The line, circle or ellipse that passes within `slack` of the `sure` points, and within `loosely` of all. */
function fitConic(
  sure: Vec3[],
  all: Vec3[],
  slack: number,
  loosely: number,
  beside: Primitive[],
  closed: boolean,
): Curve | undefined {
  const [from, to] = [all[0], all.at(-1)!];
  const holds = (missOf: (point: Vec3) => number): boolean =>
    sure.every((point) => missOf(point) <= slack) &&
    all.every((point) => missOf(point) <= Math.max(slack, loosely));
  const middle = meanOf(sure);
  const offsets = sure.map((point) => subtract(point, middle));
  const [normal, , along] = leastDirections(offsets);
  if (from !== to && holds((point) => length(across(subtract(point, middle), along))))
    return bezierPieces([from, to], 1, false);
  if (sure.length < 5) return undefined;

  // Circles about one axis all start in one direction, so that one seam can join them.
  const axis = beside.find(
    (primitive) => primitive.kind !== 'plane' && length(cross(primitive.axis, normal)) < 1e-3,
  )?.axis;
  const [e, f] = circleAxes({
    normal: axis && holds((point) => Math.abs(dot(subtract(point, middle), axis))) ? axis : normal,
  });
  const flat = offsets.map((offset): Pair => [dot(offset, e), dot(offset, f)]);
  const inPlane = (u: number, v: number): Vec3 => addScaled(scale(e, u), f, v);
  const [u, v, radius] = fitCircle(flat);
  const candidates: Ellipse[] = [
    { centre: addScaled(middle, inPlane(u, v), 1), x: scale(e, radius), y: scale(f, radius) },
  ];
  if (sure.length >= 7) {
    const equations = new NormalEquations(5);
    for (const [s, t] of flat) equations.add([s * s, 2 * s * t, t * t, 2 * s, 2 * t], 1);
    const [a, b, c, d, g] = equations.solve();
    const [s, t] = [(b * g - c * d) / (a * c - b * b), (b * d - a * g) / (a * c - b * b)];
    const turn = Math.atan2(2 * b, a - c) / 2;
    const [x, y] = [turn, turn + Math.PI / 2].map((angle) => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return scale(
        inPlane(cos, sin),
        Math.sqrt((1 - d * s - g * t) / (a * cos * cos + 2 * b * cos * sin + c * sin * sin)),
      );
    });
    const [long, short] = [Math.max(length(x), length(y)), Math.min(length(x), length(y))];
    if (long < 30 * short) candidates.push({ centre: addScaled(middle, inPlane(s, t), 1), x, y });
  }
  const ellipse = candidates.find((each) =>
    holds((point) => distance(point, pointOn(each, angleOf(each, point)))),
  );
  const arc = ellipse && arcThrough(ellipse, all, closed);
  return arc && !closed ? onEnds(arc, from, to, slack) : arc;
}

/**
 * An arc that only just misses its vertices is turned and scaled onto them. Where several edges meet at one point,
 * CAD programs would otherwise find them crossing beside it.
 */
function onEnds(arc: Curve, from: Vec3, to: Vec3, slack: number): Curve {
  const points = listPoints(arc.points);
  const [chord, wanted] = [subtract(points.at(-1)!, points[0]), subtract(to, from)];
  const miss = Math.max(distance(points[0], from), distance(points.at(-1)!, to));
  if (
    miss > slack ||
    miss < 1e-6 * slack ||
    (points.length > 7 && length(chord) < distance(points[0], points[2]))
  )
    return arc;
  const [axis, angle] = [normalize(cross(chord, wanted)), angleBetween(chord, wanted)];
  const moved = points.map((point) =>
    addScaled(from, rotateAbout(axis, angle, subtract(point, points[0])), length(wanted) / length(chord)),
  );
  return { ...arc, points: flattenPoints(moved) };
}

const pointOn = ({ centre, x, y }: Ellipse, angle: number): Vec3 =>
  addScaled(addScaled(centre, x, Math.cos(angle)), y, Math.sin(angle));

function angleOf({ centre, x, y }: Ellipse, point: Vec3): number {
  const offset = subtract(point, centre);
  return Math.atan2(dot(offset, y) / dot(y, y), dot(offset, x) / dot(x, x));
}

function arcThrough(ellipse: Ellipse, points: Vec3[], closed: boolean): Curve | undefined {
  const turns = points.map((point) => angleOf(ellipse, point) / (2 * Math.PI));
  const swept = turns
    .slice(1)
    .reduce((total, next, i) => total + next - turns[i] - Math.round(next - turns[i]), 0);
  const whole = points[0] === points.at(-1) ? Math.round(swept) : swept;
  if (whole === 0 || Math.abs(whole) > 1) return undefined;
  const start = closed ? 0 : 2 * Math.PI * turns[0];
  const [x, y] = [start, start + (Math.sign(whole) * Math.PI) / 2].map((angle) =>
    pointOn({ ...ellipse, centre: [0, 0, 0] }, angle),
  );
  const { knots, points: controls, weights } = unitArc(Math.abs(whole));
  const placed = controls.map(([cos, sin]) => addScaled(addScaled(ellipse.centre, x, cos), y, sin));
  return { degree: 2, knots, points: flattenPoints(placed), weights, closed: false };
}

/** Enough points of an edge to follow its course. */
export function samplesOf(curve: Curve, least = 8): { parameters: Float64Array; points: Vec3[] } {
  const spans = breakpoints(curve.knots, curve.degree).length - 1;
  const parameters = sampleParameters(
    curve.knots,
    curve.degree,
    Math.max(3, curve.weights ? 12 : 0, Math.ceil(least / spans)),
  );
  return { parameters, points: listPoints(curvePoints(curve, parameters)) };
}

/** A cubic that follows `at` on an edge's own parameter. No span gets narrower than the share `finest` of the whole. */
export function pcurveAlong(
  { knots, degree }: Curve,
  at: (t: number) => Vec3,
  tolerance: number,
  finest: number,
): Curve {
  const [first, last] = [knots[0], knots.at(-1)!];
  const path = { closed: false, marks: new Float64Array(), tolerance, finest };
  const breaks = breakpoints(knots, degree).map((t) => (t - first) / (last - first));
  const { curve } = follow(
    { ...path, at: (share) => at(share === 1 ? last : first + share * (last - first)) },
    breaks,
  );
  return onDomain(curve, [first, last]);
}

/** Cuts an edge at some rising parameters, in the loops of both its faces. */
export function cutWire({ wires, loops }: Wireframe, edge: number, cuts: number[]): void {
  if (cuts.length === 0) return;
  const { curve, chain } = wires[edge];
  const stops = [curve.knots[0], ...cuts, curve.knots.at(-1)!];
  const parts = stops.slice(1).map((stop, k) => {
    const index = k === 0 ? edge : wires.length;
    wires[index] = { curve: segmentOf(curve, stops[k], stop), chain };
    return index;
  });
  const partsOf = (link: Link): Link[] =>
    link.edge === edge
      ? (link.backward ? parts.toReversed() : parts).map((part) => ({ ...link, edge: part }))
      : [link];
  for (const face of [chain.left, chain.right ?? []].flat())
    loops[face] = loops[face].map((loop) => loop.flatMap(partsOf));
}
