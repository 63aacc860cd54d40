/** One point or direction. Bulk data are flat arrays instead, with point i at 3i, 3i + 1 and 3i + 2. */
export type Vec3 = readonly [number, number, number];

/** The unit vectors along x, y and z. */
export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** A value for u and one for v. */
export type Pair<T = number> = readonly [T, T];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, s: number): Vec3 => [a[0] * s, a[1] * s, a[2] * s];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => length(subtract(a, b));

/** a + s b */
export function addScaled(a: Vec3, b: Vec3, s: number): Vec3 {
  return [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];
}

export function lerp(a: Vec3, b: Vec3, t: number): Vec3 {
  return addScaled(a, subtract(b, a), t);
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  return scale(a, 1 / (length(a) || 1));
}

/** A unit vector at right angles to `a`. */
export function perpendicular(a: Vec3): Vec3 {
  return normalize(Math.abs(a[0]) > Math.abs(a[2]) ? [-a[1], a[0], 0] : [0, -a[2], a[1]]);
}

/** Rodrigues' formula, for a unit axis. */
export function rotateAbout(axis: Vec3, angle: number, vector: Vec3): Vec3 {
  const ahead = cross(axis, vector);
  return addScaled(addScaled(vector, ahead, Math.sin(angle)), cross(axis, ahead), 1 - Math.cos(angle));
}

/** The part of `a` at right angles to a unit axis. */
export function across(a: Vec3, axis: Vec3): Vec3 {
  return addScaled(a, axis, -dot(a, axis));
}

/** In radians. Unlike an arc cosine, it is accurate near 0 and π. */
export function angleBetween(a: Vec3, b: Vec3): number {
  return Math.atan2(length(cross(a, b)), dot(a, b));
}

/** The signed angle about a unit axis from one vector across it to another. */
export function angleAbout(axis: Vec3, from: Vec3, to: Vec3): number {
  return Math.atan2(dot(axis, cross(from, to)), dot(from, to));
}

/** Zero if there is nothing to weigh. */
export function meanOf(vectors: readonly Vec3[], weights?: readonly number[]): Vec3 {
  let x = 0;
  let y = 0;
  let z = 0;
  let total = 0;
  for (let k = 0; k < vectors.length; k++) {
    const weight = weights ? weights[k] : 1;
    x += weight * vectors[k][0];
    y += weight * vectors[k][1];
    z += weight * vectors[k][2];
    total += weight;
  }
  return total > 0 ? [x / total, y / total, z / total] : [0, 0, 0];
}

export function pointAt(points: ArrayLike<number>, index: number): Vec3 {
  return [points[3 * index], points[3 * index + 1], points[3 * index + 2]];
}

export function flattenPoints(points: readonly Vec3[]): Float64Array {
  const flat = new Float64Array(3 * points.length);
  for (let i = 0; i < points.length; i++) for (let c = 0; c < 3; c++) flat[3 * i + c] = points[i][c];
  return flat;
}

export function listPoints(points: ArrayLike<number>): Vec3[] {
  const list: Vec3[] = [];
  for (let i = 0; 3 * i + 2 < points.length; i++) list.push(pointAt(points, i));
  return list;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}
