// The exact NURBS form of a part of a curved primitive. Like the primitive, it has its outside in front.
import {
  across,
  addScaled,
  angleAbout,
  cross,
  dot,
  flattenPoints,
  length,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { arcParameter, unitArc } from '../spline/arc';
import type { Surface } from '../spline/surface';
import type { Plane, Primitive } from './primitive';

export type CurvedPrimitive = Exclude<Primitive, Plane>;

/** A rectangle of a primitive's own coordinates, which `primitiveCoordinates` gives. */
export interface PrimitiveRange {
  /** The unit vector across the axis from which the first coordinate counts. */
  start: Vec3;
  /** The first coordinate runs from 0 to this. At 1 the form is closed. */
  turns: number;
  /** The range of the second. At one whole turn around a torus's tube the form is closed. */
  profile: Pair;
}

/**
 * Where a point lies: in turns about the axis from `start`, between −½ and ½; and along the profile. That is the
 * height on a cylinder or a cone, and the latitude, in turns, on a sphere or around the tube of a torus.
 */
export function primitiveCoordinates(primitive: CurvedPrimitive, start: Vec3, point: Vec3): Pair {
  const offset = subtract(point, primitive.origin);
  const radial = across(offset, primitive.axis);
  const [height, reach] = [dot(offset, primitive.axis), length(radial)];
  const turns = angleAbout(primitive.axis, start, radial) / (2 * Math.PI);
  if (primitive.kind === 'cylinder') return [turns, height];
  if (primitive.kind === 'cone') {
    const [cos, sin] = [Math.cos(primitive.angle), Math.sin(primitive.angle)];
    return [turns, cos * (height * cos + (reach - primitive.radius) * sin)];
  }
  const ring = primitive.kind === 'torus' ? primitive.radius : 0;
  return [turns, Math.atan2(height, reach - ring) / (2 * Math.PI)];
}

/** On the unit square, with u about the axis and v along the profile (Piegl and Tiller, A8.1). */
export function primitiveForm(
  primitive: CurvedPrimitive,
  { start, turns, profile }: PrimitiveRange,
): Surface {
  const { origin, axis } = primitive;
  const ahead = cross(axis, start);
  const around = unitArc(turns);
  const along = profileOf(primitive, profile);
  const points = around.points.flatMap(([cos, sin]) =>
    along.points.map(([reach, height]) =>
      addScaled(addScaled(addScaled(origin, axis, height), start, reach * cos), ahead, reach * sin),
    ),
  );
  return {
    degree: [2, isRuled(primitive) ? 1 : 2],
    knots: [around.knots, along.knots],
    points: flattenPoints(points),
    weights: Float64Array.from([...around.weights].flatMap((a) => [...along.weights].map((b) => a * b))),
    closed: [turns === 1, primitive.kind === 'torus' && spanOf(profile) === 1],
  };
}

/** The (u, v) of the form at coordinates within its range. */
export function formParameters(
  primitive: CurvedPrimitive,
  range: PrimitiveRange,
  [turns, along]: Pair,
): Pair {
  const [gone, span] = [along - range.profile[0], spanOf(range.profile)];
  return [arcParameter(turns, range.turns), isRuled(primitive) ? gone / span : arcParameter(gone, span)];
}

export const isRuled = ({ kind }: Primitive): boolean => kind === 'cylinder' || kind === 'cone';

/** A whole turn stays one, although its ends are rounded. */
const spanOf = ([from, to]: Pair): number => (to === from + 1 ? 1 : to - from);

/** Its points are distances from the axis and heights. */
function profileOf(primitive: CurvedPrimitive, profile: Pair): ReturnType<typeof unitArc> {
  const onAxis = ([reach, height]: Pair): Pair => [
    Math.abs(reach) < 1e-12 * Math.abs(height) ? 0 : reach,
    height,
  ];
  if (primitive.kind === 'cylinder' || primitive.kind === 'cone') {
    const slope = primitive.kind === 'cone' ? Math.tan(primitive.angle) : 0;
    const points = profile.map((height) => onAxis([primitive.radius + slope * height, height]));
    return { knots: Float64Array.of(0, 0, 1, 1), points, weights: Float64Array.of(1, 1) };
  }
  const [ring, tube] =
    primitive.kind === 'torus' ? [primitive.radius, primitive.minorRadius] : [0, primitive.radius];
  const [x, y] = [tube * Math.cos(2 * Math.PI * profile[0]), tube * Math.sin(2 * Math.PI * profile[0])];
  const arc = unitArc(spanOf(profile));
  return {
    ...arc,
    points: arc.points.map(([cos, sin]) => onAxis([ring + x * cos - y * sin, y * cos + x * sin])),
  };
}
