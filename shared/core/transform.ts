import {
  add,
  addScaled,
  clamp,
  cross,
  dot,
  length,
  normalize,
  rotateAbout,
  scale,
  type Vec3,
} from './vector';

/** An affine map: where it takes the unit vectors, and the origin. */
export interface Transform {
  x: Vec3;
  y: Vec3;
  z: Vec3;
  origin: Vec3;
}

export const IDENTITY: Transform = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1], origin: [0, 0, 0] };

export const translation = (origin: Vec3): Transform => ({ ...IDENTITY, origin });

export const scaling = ([x, y, z]: Vec3): Transform => ({
  ...IDENTITY,
  x: [x, 0, 0],
  y: [0, y, 0],
  z: [0, 0, z],
});

/** Right-handed, in degrees. */
export function rotation(axis: Vec3, degrees: number): Transform {
  const turn = (vector: Vec3): Vec3 => rotateAbout(normalize(axis), (degrees * Math.PI) / 180, vector);
  return { ...IDENTITY, x: turn(IDENTITY.x), y: turn(IDENTITY.y), z: turn(IDENTITY.z) };
}

/** The mirror image in the plane through a point, with a unit normal. */
export function reflection({ point, normal }: { point: Vec3; normal: Vec3 }): Transform {
  const mirror = (vector: Vec3): Vec3 => addScaled(vector, normal, -2 * dot(vector, normal));
  const origin = scale(normal, 2 * dot(point, normal));
  return { x: mirror(IDENTITY.x), y: mirror(IDENTITY.y), z: mirror(IDENTITY.z), origin };
}

export function mapVector({ x, y, z }: Transform, vector: Vec3): Vec3 {
  return addScaled(addScaled(scale(x, vector[0]), y, vector[1]), z, vector[2]);
}

export function mapPoint(transform: Transform, point: Vec3): Vec3 {
  return add(transform.origin, mapVector(transform, point));
}

/** The product of the matrices: the last acts first. */
export function compose(...transforms: Transform[]): Transform {
  return transforms.reduce((outer, { x, y, z, origin }) => ({
    x: mapVector(outer, x),
    y: mapVector(outer, y),
    z: mapVector(outer, z),
    origin: mapPoint(outer, origin),
  }));
}

/** Negative for a mirroring map, and zero for one that flattens. */
export const determinant = ({ x, y, z }: Transform): number => dot(x, cross(y, z));

/** Of a transform that does not flatten. */
export function inverseOf(transform: Transform): Transform {
  const { x, y, z, origin } = transform;
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => scale(row, 1 / determinant(transform)));
  const column = (c: number): Vec3 => [rows[0][c], rows[1][c], rows[2][c]];
  return compose({ ...IDENTITY, x: column(0), y: column(1), z: column(2) }, translation(scale(origin, -1)));
}

/** What a similarity multiplies lengths by. It is exactly 1 for one that only moves, turns or mirrors. */
export function scaleFactor({ x }: Transform): number {
  return Math.abs(length(x) - 1) < 1e-12 ? 1 : length(x);
}

/** A transform as people edit it: shear, then scale, then turns about x, y and z in degrees, then a move. */
export interface Pose {
  position: Vec3;
  angles: Vec3;
  factors: Vec3;
  shear: Transform;
}

/** By Gram–Schmidt, for a transform that does not flatten. Any mirroring goes to the factor on z. */
export function poseOf(transform: Transform): Pose {
  const x = normalize(transform.x);
  const z = normalize(cross(transform.x, transform.y));
  const y = cross(z, x);
  const factors: Vec3 = [length(transform.x), dot(y, transform.y), dot(z, transform.z)];
  const locked = Math.hypot(x[0], x[1]) < 1e-9;
  const radians: Vec3 = [
    locked ? Math.atan2(-z[1], y[1]) : Math.atan2(y[2], z[2]),
    Math.asin(clamp(-x[2], -1, 1)),
    locked ? 0 : Math.atan2(x[1], x[0]),
  ];
  const shear: Transform = {
    ...IDENTITY,
    y: [dot(x, transform.y) / factors[0], 1, 0],
    z: [dot(x, transform.z) / factors[0], dot(y, transform.z) / factors[1], 1],
  };
  return { position: transform.origin, angles: scale(radians, 180 / Math.PI), factors, shear };
}

export function transformOf({ position, angles, factors, shear }: Pose): Transform {
  const turns = [IDENTITY.x, IDENTITY.y, IDENTITY.z].map((axis, i) => rotation(axis, angles[i]));
  return compose(translation(position), ...turns.reverse(), scaling(factors), shear);
}

/** Flat xyz points, mapped. */
export function mapPoints({ x, y, z, origin }: Transform, points: Float64Array): Float64Array {
  const mapped = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    for (let c = 0; c < 3; c++)
      mapped[i + c] = origin[c] + x[c] * points[i] + y[c] * points[i + 1] + z[c] * points[i + 2];
  }
  return mapped;
}

/** The matrix that multiplies a column (x, y, z, 1). */
export function rowsOfTransform({ x, y, z, origin }: Transform): number[][] {
  return [...[0, 1, 2].map((c) => [x[c], y[c], z[c], origin[c]]), [0, 0, 0, 1]];
}
