// Meshes of implicit shapes. A field is a function of [x, y, z] that is negative inside.
import { seededRandom } from '../../shared/core/random';
import { cross, dot, lerp, subtract } from '../../shared/core/vector';
import { compact } from '../../shared/mesh/mesh';
import { meshFrom } from './scans';

const { hypot, max, min, sin, cos, PI } = Math;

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
export function implicitScan(field, low, high, step) {
  const counts = low.map((from, k) => Math.round((high[k] - from) / step) + 1);
  const strides = [1, counts[0], counts[0] * counts[1]];
  const indicesOf = (node) => strides.map((stride, k) => Math.floor(node / stride) % counts[k]);
  const placeOf = (node) =>
    indicesOf(node).map((i, k) => low[k] + (i * (high[k] - low[k])) / (counts[k] - 1));
  // A value next to zero would put several vertices in one place.
  const values = Float64Array.from(
    { length: strides[2] * counts[2] },
    (_, node) => field(placeOf(node)) || 1e-4 * step,
  );
  const [points, triangles, known] = [[], [], new Map()];
  const crossing = (inner, outer) => {
    const key = inner * values.length + outer;
    const share = min(0.999, max(0.001, values[inner] / (values[inner] - values[outer])));
    if (!known.has(key)) known.set(key, points.push(lerp(placeOf(inner), placeOf(outer), share)) - 1);
    return known.get(key);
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
  return meshFrom(points, triangles);
}

/** The union of fields, with fillets about as wide as `width`. */
export const blended =
  (width, ...fields) =>
  (point) =>
    fields
      .map((field) => field(point))
      .reduce((a, b) => min(a, b) - max(0, width - Math.abs(a - b)) ** 2 / (4 * width));

export const rod = (from, to, radius) => (point) => {
  const along = subtract(to, from);
  const t = min(1, max(0, dot(subtract(point, from), along) / dot(along, along)));
  return hypot(...subtract(point, lerp(from, to, t))) - radius;
};

/** About z. */
export const ring =
  ([x, y, z], radius, thickness) =>
  (point) =>
    hypot(hypot(point[0] - x, point[1] - y) - radius, point[2] - z) - thickness;

/** A forked vessel with three open ends. */
export function forkScan(step = 1.5) {
  const field = blended(
    3,
    rod([0, 0, -40], [0, 0, 0], 7),
    rod([0, 0, 0], [22, 3, 40], 5),
    rod([0, 0, 0], [-20, 0, 40], 4.5),
  );
  return implicitScan(field, [-26, -11, -28], [28, 12, 28], step);
}

/**
 * A lumpy shape with so many handles: rings around a hub, or if `thin` a bent blade with holes in it. Each opening is
 * the cut end of a branch.
 */
export function handledScan({ genus, openings = 0, thin = false, seed = 1 }) {
  const random = seededRandom(seed);
  const phase = 2 * PI * random();
  const around = (i, count, radius) => [
    radius * cos(phase + (2 * PI * i) / count),
    radius * sin(phase + (2 * PI * i) / count),
    0,
  ];
  const holes = Array.from({ length: genus }, (_, i) => around(i, genus, 1.45 + 0.1 * random()));
  const blade = ([x, y, z]) => {
    const beyond = max(hypot(x, y) - 2.3, ...holes.map(([p, q]) => 0.45 - hypot(x - p, y - q)), 0);
    return hypot(beyond, z) - 0.11;
  };
  const hub = rod([0, 0, -0.1], [0, 0, 0.1], 0.8);
  const branches = Array.from({ length: openings }, (_, i) => {
    const [x, y] = around(i >> 1, 2, openings > 2 ? 1.1 : 0.3);
    return rod([0, 0, 0], [x, y, i & 1 ? 2.5 : -2.5], 0.3);
  });
  const body = blended(
    0.2,
    ...(thin ? [blade] : [hub, ...holes.map((centre) => ring(centre, 0.55, 0.18 + 0.04 * random()))]),
    ...branches,
  );
  const bent = ([x, y, z]) => body([x + 0.06 * sin(2 * y + phase), y, z - 0.2 * sin(x + phase)]);
  const { positions, triangles } = compact(implicitScan(bent, [-2.7, -2.7, -1.6], [2.7, 2.7, 1.6], 0.13));
  return { positions, triangles };
}

/** A plate of 100 by 60 by 1, bent along its length, with sharp edges. */
export function bentPlateScan([along, across] = [40, 24]) {
  const [points, triangles] = [[], []];
  const vertex = (i, j, layer) => (i * (across + 1) + j) * 2 + layer;
  for (let i = 0; i <= along; i++) {
    for (let j = 0; j <= across; j++) {
      for (const layer of [0, 1])
        points.push([(100 * i) / along, (60 * j) / across, 9 * sin((4 * i) / along) + layer]);
    }
  }
  const quad = (a, b, c, d) => triangles.push([a, b, c], [a, c, d]);
  const wall = (from, to) => quad(vertex(...from, 0), vertex(...to, 0), vertex(...to, 1), vertex(...from, 1));
  for (let i = 0; i < along; i++) {
    for (let j = 0; j < across; j++) {
      const corners = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ];
      quad(...corners.map((at) => vertex(...at, 1)));
      quad(...corners.map((at) => vertex(...at, 0)).reverse());
      [j === 0, i === along - 1, j === across - 1, i === 0].forEach(
        (outer, k) => outer && wall(corners[k], corners[(k + 1) % 4]),
      );
    }
  }
  return meshFrom(points, triangles);
}

/** A field as a CT scan shows it: each voxel is inside or outside, and the mesh runs halfway between their centres. */
export function voxelScan(field, low, high, voxel) {
  const scaled = (point) => point.map((x, k) => x * voxel[k]);
  const counted = (corner) => corner.map((x, k) => Math.round(x / voxel[k]));
  const mesh = implicitScan((point) => (field(scaled(point)) < 0 ? -1 : 1), counted(low), counted(high), 1);
  return { ...mesh, positions: mesh.positions.map((x, i) => x * voxel[i % 3]) };
}
