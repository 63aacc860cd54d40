// Clouds that are sampled as scanners, gauges and maps do it.
import { seededRandom } from '../../shared/core/random';
import { meshArea } from '../../shared/mesh/mesh';
import { cloudFrom, gridScan, noisy } from './scans';

const { sin, cos, sqrt, PI } = Math;

/** Random places in the unit square. */
export function scattered(count, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => [random(), random()]);
}

/** Places on lines along u, one at each of `levels`, or at so many even ones. */
export function onLines(levels, along) {
  const vs = Array.isArray(levels) ? levels : Array.from({ length: levels }, (_, j) => j / (levels - 1));
  return vs.flatMap((v) => Array.from({ length: along }, (_, i) => [(i + 0.5) / along, v]));
}

export const sampled = (shape, places, noise = 0) =>
  noisy(cloudFrom(places.map(([u, v]) => shape(u, v))), noise);
export const areaOf = (shape) => meshArea(gridScan(100, 100, shape));

/** 60 along u by 100. */
export const panel = (u, v) => [100 * v, 60 * u, 6 * sin(5 * v) * cos(3 * u)];

export const cylinder =
  (radius, length, degrees = 360) =>
  (u, v) => [radius * cos((u * degrees * PI) / 180), length * v, radius * sin((u * degrees * PI) / 180)];

/** An ellipsoid up to `top` of its half height, in slices along u. Random places are even on it, or nearly. */
export const egg =
  (top = 1) =>
  (u, v) => {
    const z = top * (2 * v - 1);
    return [30 * sqrt(1 - z * z) * cos(2 * PI * u), 20 * sqrt(1 - z * z) * sin(2 * PI * u), 40 * z];
  };

export const ring = (u, v) => {
  const out = 30 + 10 * cos(2 * PI * v);
  return [out * cos(2 * PI * u), out * sin(2 * PI * u), 10 * sin(2 * PI * v)];
};

/** The faces of a box about the origin, evenly. */
export function boxCloud(sides, count, noise = 0) {
  const whole = sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0];
  const points = [0, 1, 2].flatMap((axis) => {
    const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
    return scattered(Math.round((count * sides[a] * sides[b]) / whole), axis + 1).map(([u, v], i) =>
      sides.map((side, k) => side * ((k === a ? u : k === b ? v : i % 2) - 0.5)),
    );
  });
  return noisy(cloudFrom(points), noise);
}
