// Fits one primitive to a sample of a mesh: a linear estimate from its normals, then the true distances.
import { distanceField, type DistanceField, type Primitive } from '../../brep/primitive';
import type { CurvedPrimitive } from '../../brep/primitive-form';
import { quantile } from '../../core/statistics';
import {
  across,
  addScaled,
  cross,
  dot,
  length,
  listPoints,
  normalize,
  perpendicular,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { gather } from '../../mesh/mesh';
import { leastDirections, meanOf, NormalEquations } from './least-squares';

/** Simplest first. */
export const PRIMITIVE_KINDS = ['plane', 'cylinder', 'cone', 'sphere', 'torus'] as const;
export type PrimitiveKind = Primitive['kind'];

/** What is known of some triangles. */
export interface Sample {
  /** Their vertices, as flat xyz. Only these are taken to lie on the surface. */
  points: Float64Array;
  centres: Vec3[];
  normals: Vec3[];
  areas: number[];
}

/** `centre` is the place of the axis, or of a sphere; `level` is the place along the axis. */
export type Unknown = 'centre' | 'level' | 'axis' | 'radius' | 'angle' | 'minorRadius';

/** The places of each unknown in a step: three shifts, two tilts and two sizes. */
const PLACES: Record<Unknown, number[]> = {
  centre: [0, 1],
  level: [2],
  axis: [3, 4],
  radius: [5],
  angle: [6],
  minorRadius: [6],
};

const UNKNOWNS: Record<PrimitiveKind, Unknown[]> = {
  plane: ['level', 'axis'],
  cylinder: ['centre', 'axis', 'radius'],
  cone: ['centre', 'axis', 'radius', 'angle'],
  sphere: ['centre', 'level', 'radius'],
  torus: ['centre', 'level', 'axis', 'radius', 'minorRadius'],
};

function placesOf(kind: PrimitiveKind, fixed?: readonly Unknown[]): number[] {
  const places: number[] = [];
  for (const name of UNKNOWNS[kind]) if (!fixed?.includes(name)) places.push(...PLACES[name]);
  return places;
}

export const freedomOf = (kind: PrimitiveKind): number => placesOf(kind).length;

/** The radius by which a cylinder, a sphere or a torus is known. */
export const tubeOf = (primitive: CurvedPrimitive): number =>
  primitive.kind === 'torus' ? primitive.minorRadius : primitive.radius;

/** The root of the mean squared distance of flat xyz points. */
export function rmsFrom(primitive: Primitive, points: Float64Array): number {
  return Math.sqrt(squaresFrom(distanceField(primitive), points) / (points.length / 3));
}

/** The distance of each of some flat xyz points. */
export function gapsOf(primitive: Primitive, points: Float64Array): Float64Array {
  const field = distanceField(primitive);
  const gaps = new Float64Array(points.length / 3);
  for (let i = 0; i < gaps.length; i++)
    gaps[i] = Math.abs(field(points[3 * i], points[3 * i + 1], points[3 * i + 2]));
  return gaps;
}

/** Those of some flat xyz points that lie within a limit, which is set by their median distance. */
export function pointsNear(
  primitive: Primitive,
  points: Float64Array,
  limitOf: (median: number) => number,
): Float64Array {
  const gaps = gapsOf(primitive, points);
  const limit = limitOf(quantile(gaps.slice(), 0.5));
  const near: number[] = [];
  for (let i = 0; i < gaps.length; i++) if (gaps[i] <= limit) near.push(i);
  return gather(points, near, 3);
}

function squaresFrom(field: DistanceField, points: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < points.length; i += 3) squares += field(points[i], points[i + 1], points[i + 2]) ** 2;
  return squares;
}

/**
 * The best primitive of a kind, unless the sample suggests none. The normals of a narrow face hardly tell its axis,
 * so the axes of the surfaces `beside` it are tried too.
 */
export function fitPrimitive(
  kind: PrimitiveKind,
  sample: Sample,
  beside: readonly Primitive[] = [],
): Primitive | undefined {
  const closest = (primitives: (Primitive | undefined)[]): Primitive[] =>
    primitives
      .filter((primitive): primitive is Primitive => primitive !== undefined && isProper(primitive))
      .map((primitive) => ({ primitive, rms: rmsFrom(primitive, sample.points) }))
      .sort((a, b) => a.rms - b.rms)
      .map(({ primitive }) => primitive);
  const borrowed =
    kind === 'cone' || kind === 'torus' ? beside.map((other) => fitAlong(kind, sample, other)) : [];
  const starts = [...closest(estimates(kind, sample)), ...closest(borrowed).slice(0, 1)];
  return closest(starts.map((start) => refinePrimitive(start, sample.points)))[0];
}

/** A cone or a torus about the axis of another surface, or about some normal of a plane. */
export function fitAlong(kind: 'cone' | 'torus', sample: Sample, other: Primitive): Primitive | undefined {
  const on =
    other.kind === 'plane'
      ? placeAxis(sample, meanOf(sample.centres, sample.areas), other.axis)
      : other.origin;
  const primitive = fitProfile(kind, sample.points, on, other.axis);
  return isProper(primitive) ? primitive : undefined;
}

function estimates(kind: PrimitiveKind, sample: Sample): (Primitive | undefined)[] {
  const { points, centres, normals, areas } = sample;
  const [centre, facing] = [meanOf(centres, areas), meanOf(normals, areas)];
  const about = (axis: Vec3): Primitive | undefined =>
    fitProfile(kind, points, placeAxis(sample, centre, axis), axis);
  switch (kind) {
    case 'plane':
      return [{ kind, origin: centre, axis: length(facing) > 0 ? normalize(facing) : normals[0] }];
    case 'cylinder':
      return [fitCylinder(points, centre, leastDirections(normals, areas)[0])];
    case 'cone':
      return [
        about(
          leastDirections(
            normals.map((normal) => subtract(normal, facing)),
            areas,
          )[0],
        ),
      ];
    case 'sphere':
      return [fitSphere(points, centre)];
    case 'torus':
      // A short piece of a tube also turns about the tube's own middle, so the second best axis is tried too.
      return axesOfRevolution(sample, centre).slice(0, 2).map(about);
  }
}

/**
 * Every normal of a surface of revolution meets its axis: a · (p × n) + b · n = 0, with b the axis's moment
 * (Pottmann and Randrup 1998). The best b is linear in a, and what is then left is an eigenproblem for a.
 */
function axesOfRevolution({ centres, normals, areas }: Sample, centre: Vec3): Vec3[] {
  const moments = centres.map((point, i) => cross(subtract(point, centre), normals[i]));
  const [x, y, z] = [0, 1, 2].map((c): Vec3 => {
    const equations = new NormalEquations(3);
    normals.forEach((normal, i) => equations.add(normal, moments[i][c], areas[i]));
    return listPoints(equations.solve(1e-12))[0];
  });
  const rests = normals.map((n, i) => subtract(moments[i], [dot(x, n), dot(y, n), dot(z, n)]));
  return leastDirections(rests, areas);
}

/** The point, level with `centre`, of the line along `axis` that comes nearest to meeting all normals. */
function placeAxis({ centres, normals, areas }: Sample, centre: Vec3, axis: Vec3): Vec3 {
  const x = perpendicular(axis);
  const y = cross(axis, x);
  const equations = new NormalEquations(2);
  normals.forEach((normal, i) => {
    const sideways = cross(axis, normal);
    equations.add(
      [dot(sideways, x), dot(sideways, y)],
      dot(sideways, subtract(centres[i], centre)),
      areas[i],
    );
  });
  const [u, v] = equations.solve();
  return addScaled(addScaled(centre, x, u), y, v);
}

/** The cone or torus about a given axis, from the line or circle that its points make in a half-plane. */
function fitProfile(kind: PrimitiveKind, points: Float64Array, on: Vec3, axis: Vec3): Primitive {
  const profile = listPoints(points).map((point): Vec3 => {
    const offset = subtract(point, on);
    return [length(across(offset, axis)), dot(offset, axis), 0];
  });
  const [reach, height] = meanOf(profile);
  const offsets = profile.map((point): Pair => [point[0] - reach, point[1] - height]);
  if (kind === 'torus') {
    const [r, h, minorRadius] = fitCircle(offsets);
    return { kind, origin: addScaled(on, axis, height + h), axis, radius: reach + r, minorRadius };
  }
  let [spread, mixed] = [0, 0];
  for (const [r, h] of offsets) {
    spread += h * h - r * r;
    mixed += 2 * r * h;
  }
  const angle = Math.atan2(mixed, spread) / 2;
  return widening({ kind: 'cone', origin: addScaled(on, axis, height), axis, radius: reach, angle });
}

/** Centre and radius, by the algebraic distance (Kåsa 1976). */
export function fitCircle(points: readonly Pair[]): Vec3 {
  const equations = new NormalEquations(3);
  for (const [x, y] of points) equations.add([2 * x, 2 * y, 1], x * x + y * y);
  const [x, y, rest] = equations.solve();
  return [x, y, Math.sqrt(rest + x * x + y * y)];
}

function fitCylinder(points: Float64Array, centre: Vec3, axis: Vec3): Primitive {
  const x = perpendicular(axis);
  const y = cross(axis, x);
  const offsets = listPoints(points).map((point) => subtract(point, centre));
  const [u, v, radius] = fitCircle(offsets.map((offset) => [dot(offset, x), dot(offset, y)]));
  return { kind: 'cylinder', origin: addScaled(addScaled(centre, x, u), y, v), axis, radius };
}

function fitSphere(points: Float64Array, centre: Vec3): Primitive {
  const equations = new NormalEquations(4);
  for (const point of listPoints(points)) {
    const offset = subtract(point, centre);
    equations.add([2 * offset[0], 2 * offset[1], 2 * offset[2], 1], dot(offset, offset));
  }
  const [x, y, z, rest] = equations.solve();
  const radius = Math.sqrt(rest + x * x + y * y + z * z);
  return { kind: 'sphere', origin: addScaled(centre, [x, y, z], 1), axis: [0, 0, 1], radius };
}

/** The same surface, with a cone's axis turned the way that it widens. */
function widening(primitive: Primitive): Primitive {
  if (primitive.kind !== 'cone' || primitive.angle >= 0) return primitive;
  return { ...primitive, axis: scale(primitive.axis, -1), angle: -primitive.angle };
}

function isProper(primitive: Primitive): boolean {
  if (!Number.isFinite(dot(primitive.origin, primitive.axis)) || length(primitive.axis) < 0.5) return false;
  if (primitive.kind === 'plane') return true;
  if (primitive.kind === 'cone' && !(primitive.angle > 0 && primitive.angle < Math.PI / 2)) return false;
  return primitive.radius > 0 && (primitive.kind !== 'torus' || primitive.minorRadius > 0);
}

export interface Holds {
  /** Unknowns that keep their values. */
  fixed?: readonly Unknown[];
  /** Flat xyz points that the surface must pass through, if it has the freedom. */
  pins?: Float64Array;
}

/** A pin outweighs all points together by this much. */
const PIN_WEIGHT = 1e6;
const MOST_STEPS = 30;

/** Lessens the squared distances of flat xyz points by Levenberg–Marquardt steps, while these gain a few percent. */
export function refinePrimitive(start: Primitive, points: Float64Array, holds: Holds = {}): Primitive {
  const { fixed, pins } = holds;
  const places = placesOf(start.kind, fixed);
  const pinWeight = (PIN_WEIGHT * points.length) / 3;
  const costOf = (primitive: Primitive): number => {
    const field = distanceField(primitive);
    return squaresFrom(field, points) + (pins ? pinWeight * squaresFrom(field, pins) : 0);
  };
  let best = start;
  let cost = costOf(start);
  const step = new Float64Array(7);
  for (let steps = 0, gaining = places.length > 0; gaining && steps < MOST_STEPS; steps++) {
    const equations = new NormalEquations(places.length);
    linearize(best, points, places, 1, equations);
    if (pins) linearize(best, pins, places, pinWeight, equations);
    gaining = false;
    for (const damping of [1e-14, 1e-7, 1e-4, 1e-2, 1]) {
      equations.solve(damping).forEach((value, k) => (step[places[k]] = value));
      const moved = stepped(best, step);
      const lowered = isProper(moved) ? costOf(moved) : Infinity;
      if (!(lowered < cost)) continue;
      gaining = lowered < 0.96 * cost;
      best = moved;
      cost = lowered;
      break;
    }
  }
  return best;
}

/** Adds an equation for each point: how the unknowns at `places` must change to bring the surface to it. */
function linearize(
  primitive: Primitive,
  points: Float64Array,
  places: number[],
  weight: number,
  equations: NormalEquations,
): void {
  const { origin, axis: a, kind } = primitive;
  const field = distanceField(primitive);
  const e = perpendicular(a);
  const f = cross(a, e);
  const radius = kind === 'plane' ? 0 : primitive.radius;
  const n = [NaN, NaN, NaN];
  const gains = Array<number>(7).fill(NaN);
  const row = places.map(() => NaN);
  for (let i = 0; i < points.length; i += 3) {
    const away = field(points[i], points[i + 1], points[i + 2], n);
    const x = points[i] - origin[0];
    const y = points[i + 1] - origin[1];
    const z = points[i + 2] - origin[2];
    const u = x * e[0] + y * e[1] + z * e[2];
    const v = x * f[0] + y * f[1] + z * f[2];
    const height = x * a[0] + y * a[1] + z * a[2];
    gains[0] = n[0] * e[0] + n[1] * e[1] + n[2] * e[2];
    gains[1] = n[0] * f[0] + n[1] * f[1] + n[2] * f[2];
    gains[2] = n[0] * a[0] + n[1] * a[1] + n[2] * a[2];
    gains[3] = height * gains[0] - u * gains[2];
    gains[4] = height * gains[1] - v * gains[2];
    const reach = Math.sqrt(u * u + v * v);
    const outward = (u * gains[0] + v * gains[1]) / (reach || 1);
    gains[5] = kind === 'sphere' ? 1 : outward;
    gains[6] = kind === 'cone' ? height * outward - (reach - radius) * gains[2] : 1;
    for (let k = 0; k < places.length; k++) row[k] = gains[places[k]];
    equations.add(row, away, weight);
  }
}

function stepped(primitive: Primitive, step: Float64Array): Primitive {
  const a = primitive.axis;
  const e = perpendicular(a);
  const f = cross(a, e);
  const origin = addScaled(addScaled(addScaled(primitive.origin, e, step[0]), f, step[1]), a, step[2]);
  const axis = step[3] || step[4] ? normalize(addScaled(addScaled(a, e, step[3]), f, step[4])) : a;
  if (primitive.kind === 'plane') return { kind: 'plane', origin, axis };
  const radius = primitive.radius + step[5];
  if (primitive.kind === 'cone') {
    return widening({ kind: 'cone', origin, axis, radius, angle: primitive.angle + step[6] });
  }
  if (primitive.kind !== 'torus') return { kind: primitive.kind, origin, axis, radius };
  return { kind: 'torus', origin, axis, radius, minorRadius: primitive.minorRadius + step[6] };
}
