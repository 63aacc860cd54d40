// Schemas for numbers, meshes and splines. What passes them can be evaluated without reading outside an array.
import * as v from 'valibot';
import { LIMITS } from '../../core/limits';
import type { Pair, Vec3 } from '../../core/vector';
import { vertexCount, type Mesh } from '../../mesh/mesh';
import type { Curve } from '../../spline/curve';
import { controlCount, domainOf } from '../../spline/knots';
import { netSize, type Face, type Surface } from '../../spline/surface';

export type Schema<T> = v.GenericSchema<unknown, T>;

/** A schema for every field of a type, so that a field added to the type cannot be forgotten here. */
export type Fields<T> = { [Key in keyof Required<T>]: Schema<T[Key]> };

export function record<T>(fields: Fields<T>): Schema<T> {
  return v.strictObject(fields as v.ObjectEntries) as Schema<unknown> as Schema<T>;
}

/** `holds` is asked only of a value that has passed `schema`. */
export function provided<T>(schema: Schema<T>, holds: (value: T) => boolean, complaint: string): Schema<T> {
  return v.pipe(schema, v.check(holds, complaint));
}

/** One of several schemas, chosen by the value of a field. */
export function taggedUnion<Key extends string, T extends Record<Key, string>>(
  key: Key,
  schemas: { [Name in T[Key]]: Schema<Extract<T, Record<Key, Name>>> },
): Schema<T> {
  const tagged = v.looseObject({ [key]: v.picklist(Object.keys(schemas)) });
  return v.lazy((input) => (v.is(tagged, input) ? schemas[input[key] as T[Key]] : tagged)) as Schema<T>;
}

/** Squares and cubes of anything smaller are still finite. */
const HUGE = 1e100;

export const between = (least: number, most: number): Schema<number> =>
  v.pipe(v.number(), v.minValue(least), v.maxValue(most));
export const whole = (least: number, most = Number.MAX_SAFE_INTEGER): Schema<number> =>
  v.pipe(between(least, most), v.integer());
export const pair = <T>(item: Schema<T>): Schema<Pair<T>> => v.strictTuple([item, item]);

export const scalar = between(-HUGE, HUGE);
export const size = between(0, HUGE);
export const vec3: Schema<Vec3> = v.strictTuple([scalar, scalar, scalar]);
export const direction = provided(vec3, (vector) => Math.hypot(...vector) > 1 / HUGE, 'a direction is zero');
export const degree = whole(1, LIMITS.degree.most);
export const indices: Schema<Uint32Array> = v.instance(Uint32Array);

export function allWithin(values: ArrayLike<number>, least: number, most: number): boolean {
  for (let i = 0; i < values.length; i++) if (!(values[i] >= least && values[i] <= most)) return false;
  return true;
}

export const reals = provided<Float64Array>(
  v.instance(Float64Array),
  (values) => allWithin(values, -HUGE, HUGE),
  'a number is not finite',
);
export const flatPoints = provided(reals, ({ length }) => length % 3 === 0, 'a point lacks a coordinate');
const weights = v.optional(
  provided(reals, (values) => allWithin(values, 1 / HUGE, HUGE), 'a weight is not positive'),
);

export const mesh = provided<Mesh>(
  v.pipe(
    v.object({ positions: flatPoints, triangles: indices, normals: v.optional(flatPoints) }),
    // A cloud's normals were measured. Those of triangles were derived, and are not saved.
    v.transform(({ normals, ...given }) =>
      given.triangles.length === 0 && normals?.length === given.positions.length
        ? { ...given, normals }
        : given,
    ),
  ),
  (given) => given.triangles.length % 3 === 0 && allWithin(given.triangles, 0, vertexCount(given) - 1),
  'a triangle lacks a vertex',
);

export function areKnots(knots: Float64Array, p: number): boolean {
  const [start, end] = domainOf(knots, p);
  return (
    controlCount(knots, p) > p && start < end && knots.every((knot, i) => i === 0 || knot >= knots[i - 1])
  );
}

function holdsNet(net: Pick<Curve, 'points' | 'weights'>, count: number): boolean {
  return net.points.length === 3 * count && (net.weights?.length ?? count) === count;
}

export const curve = provided(
  record<Curve>({ degree, knots: reals, points: flatPoints, weights, closed: v.boolean() }),
  (given) => areKnots(given.knots, given.degree) && holdsNet(given, controlCount(given.knots, given.degree)),
  'the knots do not suit the control points',
);

export const surface = provided(
  record<Surface>({
    degree: pair(degree),
    knots: pair(reals),
    points: flatPoints,
    weights,
    closed: pair(v.boolean()),
  }),
  (given) =>
    given.knots.every((knots, i) => areKnots(knots, given.degree[i])) &&
    holdsNet(given, netSize(given)[0] * netSize(given)[1]),
  'the knots do not suit the control points',
);

export const faceFields: Fields<Face> = {
  surface,
  trim: v.optional(
    v.array(provided(reals, ({ length }) => length % 2 === 0, 'a trim point lacks a coordinate')),
  ),
  reversed: v.optional(v.boolean()),
};
