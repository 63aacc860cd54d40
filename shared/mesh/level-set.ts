// The mesh of an implicit shape.
import { cross, dot, flattenPoints, lerp, subtract, type Vec3 } from '../core/vector';
import type { Mesh } from './mesh';

/** Negative inside a shape, and near its surface about the distance from it. NaN where there is to be no surface. */
export type ImplicitField = (point: Vec3) => number;

/** The six tetrahedra of a cube, each a path from corner 0 to corner 7. Bit k of a corner is its step along axis k. */
const TETRAHEDRA = [
  [1, 3],
  [1, 5],
  [2, 3],
  [2, 6],
  [4, 5],
  [4, 6],
].map((path) => [0, ...path, 7]);

/** Values at evenly spaced nodes from one corner to the other, listed along x first, then y, then z. */
export interface Lattice {
  low: Vec3;
  high: Vec3;
  counts: number[];
  /** From the number of a node to that of the next along each axis. */
  strides: number[];
  values: Float64Array;
}

/** Its nodes are about `step` apart, and its values zero. */
export function latticeBetween(low: Vec3, high: Vec3, step: number): Lattice {
  const counts = low.map((from, k) => Math.round((high[k] - from) / step) + 1);
  const strides = [1, counts[0], counts[0] * counts[1]];
  return { low, high, counts, strides, values: new Float64Array(strides[2] * counts[2]) };
}

const indexAlong = ({ counts, strides }: Lattice, node: number, k: number): number =>
  Math.floor(node / strides[k]) % counts[k];

export function nodePlace(lattice: Lattice, node: number): Vec3 {
  const { low, high, counts } = lattice;
  const along = (k: number): number =>
    low[k] + (indexAlong(lattice, node, k) * (high[k] - low[k])) / (counts[k] - 1);
  return [along(0), along(1), along(2)];
}

/** The surface of a field between two corners, facing outward. It is open where it leaves the box. */
export function meshLevelSet(field: ImplicitField, low: Vec3, high: Vec3, step: number): Mesh {
  const lattice = latticeBetween(low, high, step);
  // A value next to zero would put several vertices in one place.
  const values = lattice.values.map((_, node) => {
    const value = field(nodePlace(lattice, node));
    return value === 0 ? 1e-4 * step : value;
  });
  return meshLattice({ ...lattice, values });
}

/** Where the values change sign, by marching tetrahedra. One that has a corner of NaN or zero gives no triangles. */
export function meshLattice(lattice: Lattice): Mesh {
  const { counts, strides, values } = lattice;
  const placeOf = (node: number): Vec3 => nodePlace(lattice, node);
  const points: Vec3[] = [];
  const triangles: number[] = [];
  const known = new Map<number, number>();
  const crossing = (inner: number, outer: number): number => {
    const key = inner * values.length + outer;
    const share = Math.min(0.999, Math.max(0.001, values[inner] / (values[inner] - values[outer])));
    if (!known.has(key)) known.set(key, points.push(lerp(placeOf(inner), placeOf(outer), share)) - 1);
    return known.get(key)!;
  };
  const offsets = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    strides.reduce((sum, stride, k) => sum + ((corner >> k) & 1) * stride, 0),
  );
  values.forEach((value, node) => {
    if (Number.isNaN(value) || !offsets.some((offset) => values[node + offset] * value < 0)) return;
    if (counts.some((count, k) => indexAlong(lattice, node, k) === count - 1)) return;
    for (const corners of TETRAHEDRA) {
      const nodes = corners.map((corner) => node + offsets[corner]);
      const [inner, outer] = [nodes.filter((n) => values[n] < 0), nodes.filter((n) => values[n] > 0)];
      if (inner.length + outer.length < 4) continue;
      const ring = inner.flatMap((a, i) => (i === 1 ? outer.toReversed() : outer).map((b) => crossing(a, b)));
      for (let k = 2; k < ring.length; k++) {
        const [a, b, c] = [ring[0], ring[k - 1], ring[k]];
        const normal = cross(subtract(points[b], points[a]), subtract(points[c], points[a]));
        if (dot(normal, subtract(placeOf(outer[0]), placeOf(inner[0]))) > 0) triangles.push(a, b, c);
        else triangles.push(a, c, b);
      }
    }
  });
  return { positions: flattenPoints(points), triangles: Uint32Array.from(triangles) };
}
