// Meshes of implicit shapes. A field is a function of [x, y, z] that is negative inside.
import { blended, rod } from '../../scripts/examples/implicit';
import { seededRandom } from '../../shared/core/random';
import { meshLevelSet } from '../../shared/mesh/level-set';
import { compact } from '../../shared/mesh/mesh';
import { weld } from '../../shared/mesh/weld';
import { gridScan, meshFrom } from './scans';

const { hypot, max, sin, cos, PI } = Math;

/** About z. */
const ring =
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
  const wavy = ([x, y, z]) => field([x, y + 1.2 * sin(z / 6), z]) + 0.4 * sin(z / 4 + x / 5);
  return meshLevelSet(wavy, [-26, -12, -28], [28, 13, 28], step);
}

/**
 * A lumpy shape with so many handles: rings around a hub, or if `thin` a bent blade with holes in it. Each opening is
 * the cut end of a branch.
 */
export function handledScan({ genus, openings = 0, thin = false, seed = 1, step = 0.13 }) {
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
  const { positions, triangles } = compact(meshLevelSet(bent, [-2.7, -2.7, -1.6], [2.7, 2.7, 1.6], step));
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

/** A field as a CT mask shows it: the outer sides of the voxels whose centres are inside. */
export function voxelScan(field, low, high, voxel) {
  const [from, to] = [low, high].map((corner) => corner.map((x, k) => Math.round(x / voxel[k])));
  const isInside = (cell) => field(cell.map((i, k) => (i + 0.5) * voxel[k])) < 0;
  const corners = [];
  for (let x = from[0]; x < to[0]; x++) {
    for (let y = from[1]; y < to[1]; y++) {
      for (let z = from[2]; z < to[2]; z++) {
        for (let k = 0, cell = [x, y, z]; k < 3; k++) {
          const inside = isInside(cell);
          if (inside === isInside(cell.with(k, cell[k] - 1))) continue;
          const [a, b] = inside ? [(k + 2) % 3, (k + 1) % 3] : [(k + 1) % 3, (k + 2) % 3];
          const at = (steps) => cell.map((i, axis) => (i + Number(steps.includes(axis))) * voxel[axis]);
          corners.push(...[[], [a], [a, b], [], [a, b], [b]].map(at));
        }
      }
    }
  }
  return weld(meshFrom(corners, [...corners.keys()]));
}

/** A bent tube with flat ends, whose edges are sharp; and with a bore, if that has a radius. */
export function cutTubeScan(bore = 0) {
  const side = (radius, backward) =>
    Array.from({ length: 24 }, (_, i) => [radius, backward ? 1 - i / 24 : i / 24]);
  const end = (from, to, t) => Array.from({ length: 3 }, (_, i) => [from + ((to - from) * i) / 3, t]);
  const profile = [
    ...end(bore, 1, 0),
    ...side(1),
    ...end(1, bore, 1),
    ...(bore ? [...side(bore, true), [bore, 0]] : [[0, 1]]),
  ];
  return gridScan(36, profile.length - 1, (u, v) => {
    const [share, t] = profile[Math.round(v * (profile.length - 1))];
    const [angle, radius] = [2 * PI * (u % 1), share * (1 + 0.2 * sin(5 * t))];
    const out = 4 + 1.2 * radius * cos(angle);
    return [out * cos(1.3 * t), out * sin(1.3 * t), -radius * sin(angle)];
  });
}
