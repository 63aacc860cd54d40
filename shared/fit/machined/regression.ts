// Fits one primitive to a sample of a mesh: a linear estimate from its normals, then the true distances.
import { distanceField, type Primitive } from '../../brep/primitive';
import type { CurvedPrimitive } from '../../brep/primitive-form';
import { withKernels } from '../../core/kernels';
import { quantile } from '../../core/statistics';
import {
  across,
  addScaled,
  cross,
  dot,
  length,
  listPoints,
  meanOf,
  normalize,
  perpendicular,
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { leastDirections } from '../../linalg/eigen';
import { NormalEquations } from '../../linalg/normal-equations';
import { gather } from '../../mesh/mesh';

/** Simplest first. The kernel knows each by its place here. */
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
  const field = distanceField(primitive);
  let squares = 0;
  for (let i = 0; i < points.length; i += 3) squares += field(points[i], points[i + 1], points[i + 2]) ** 2;
  return Math.sqrt(squares / (points.length / 3));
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
  // A cone's axis points the way that it widens.
  const origin = addScaled(on, axis, height);
  return {
    kind: 'cone',
    origin,
    axis: scale(axis, angle < 0 ? -1 : 1),
    radius: reach,
    angle: Math.abs(angle),
  };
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

/** Lessens the squared distances of flat xyz points by Levenberg–Marquardt steps, while these gain a few percent. */
export function refinePrimitive(start: Primitive, points: Float64Array, holds: Holds = {}): Primitive {
  const { kind } = start;
  const free = placesOf(kind, holds.fixed).reduce((bits, place) => bits | (1 << place), 0);
  if (free === 0) return start;
  return withKernels((kernels, heap) => {
    const primitive = heap.put(numbersOf(start));
    const changed = kernels.refine({
      kind: PRIMITIVE_KINDS.indexOf(kind),
      free,
      primitive,
      points: heap.put(points),
      pins: heap.put(holds.pins ?? new Float64Array()),
    });
    return changed ? primitiveOf(kind, primitive.view()) : start;
  });
}

/** As kernels/regression.ts takes a primitive. */
function numbersOf(primitive: Primitive): Float64Array {
  const numbers = new Float64Array(8);
  numbers.set(primitive.origin);
  numbers.set(primitive.axis, 3);
  if (primitive.kind !== 'plane') numbers[6] = primitive.radius;
  if (primitive.kind === 'cone') numbers[7] = primitive.angle;
  if (primitive.kind === 'torus') numbers[7] = primitive.minorRadius;
  return numbers;
}

function primitiveOf(kind: PrimitiveKind, numbers: Float64Array): Primitive {
  const origin = pointAt(numbers, 0);
  const axis = pointAt(numbers, 1);
  if (kind === 'plane') return { kind, origin, axis };
  if (kind === 'cone') return { kind, origin, axis, radius: numbers[6], angle: numbers[7] };
  if (kind === 'torus') return { kind, origin, axis, radius: numbers[6], minorRadius: numbers[7] };
  return { kind, origin, axis, radius: numbers[6] };
}
