// Meshes of implicit shapes.
import { cross, distance, dot, flattenPoints, lerp, subtract, type Vec3 } from '../../shared/core/vector';
import type { Mesh } from '../../shared/mesh/mesh';

/** Negative inside a shape, and near its surface about the distance from it. */
export type Field = (point: Vec3) => number;

const { max, min } = Math;

/** The six tetrahedra of a cube, each a path from corner 0 to corner 7. Bit k of a corner is its step along axis k. */
const TETRAHEDRA = [
  [1, 3],
  [1, 5],
  [2, 3],
  [2, 6],
  [4, 5],
  [4, 6],
].map((path) => [0, ...path, 7]);

/** The surface of a field between two corners, facing outward, by marching tetrahedra. It is open where it leaves the box. */
export function implicitScan(field: Field, low: Vec3, high: Vec3, step: number): Mesh {
  const counts = low.map((from, k) => Math.round((high[k] - from) / step) + 1);
  const strides = [1, counts[0], counts[0] * counts[1]];
  const indicesOf = (node: number): number[] =>
    strides.map((stride, k) => Math.floor(node / stride) % counts[k]);
  const placeOf = (node: number): Vec3 => {
    const [x, y, z] = indicesOf(node).map((i, k) => low[k] + (i * (high[k] - low[k])) / (counts[k] - 1));
    return [x, y, z];
  };
  // A value next to zero would put several vertices in one place.
  const values = Float64Array.from(
    { length: strides[2] * counts[2] },
    (_, node) => field(placeOf(node)) || 1e-4 * step,
  );
  const points: Vec3[] = [];
  const triangles: number[][] = [];
  const known = new Map<number, number>();
  const crossing = (inner: number, outer: number): number => {
    const key = inner * values.length + outer;
    const share = min(0.999, max(0.001, values[inner] / (values[inner] - values[outer])));
    if (!known.has(key)) known.set(key, points.push(lerp(placeOf(inner), placeOf(outer), share)) - 1);
    return known.get(key)!;
  };
  const offsets = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    strides.reduce((sum, stride, k) => sum + ((corner >> k) & 1) * stride, 0),
  );
  values.forEach((value, node) => {
    if (offsets.every((offset) => values[node + offset] < 0 === value < 0)) return;
    if (indicesOf(node).some((i, k) => i === counts[k] - 1)) return;
    for (const corners of TETRAHEDRA) {
      const nodes = corners.map((corner) => node + offsets[corner]);
      const [inner, outer] = [nodes.filter((n) => values[n] < 0), nodes.filter((n) => values[n] > 0)];
      const ring = inner.flatMap((a, i) => (i === 1 ? outer.toReversed() : outer).map((b) => crossing(a, b)));
      for (let k = 2; k < ring.length; k++) {
        const [a, b, c] = [ring[0], ring[k - 1], ring[k]];
        const normal = cross(subtract(points[b], points[a]), subtract(points[c], points[a]));
        triangles.push(
          dot(normal, subtract(placeOf(outer[0]), placeOf(inner[0]))) > 0 ? [a, b, c] : [a, c, b],
        );
      }
    }
  });
  return { positions: flattenPoints(points), triangles: Uint32Array.from(triangles.flat()) };
}

/** The union of fields, with fillets about as wide as `width`. */
export const blended =
  (width: number, ...fields: Field[]): Field =>
  (point) =>
    fields
      .map((field) => field(point))
      .reduce((a, b) => min(a, b) - max(0, width - Math.abs(a - b)) ** 2 / (4 * width));

export const rod =
  (from: Vec3, to: Vec3, radius: number): Field =>
  (point) => {
    const along = subtract(to, from);
    const t = min(1, max(0, dot(subtract(point, from), along) / dot(along, along)));
    return distance(point, lerp(from, to, t)) - radius;
  };
