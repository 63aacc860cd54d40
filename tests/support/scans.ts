// Synthetic scans, and a measure of a fit that looks from the surface back to the scan.
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import { gaussian, seededRandom } from '../../shared/core/random';
import { listPoints, pointAt } from '../../shared/core/vector';
import { buildBvh } from '../../shared/mesh/bvh';
import { compact, meshArea, meshVolume } from '../../shared/mesh/mesh';
import { nearestFinder } from '../../shared/mesh/nearest';
import { countBoundaryLoops } from '../../shared/mesh/topology';
import { weld } from '../../shared/mesh/weld';
import { tessellateFaces } from '../../shared/tessellate/body';

const { sin, cos, exp, PI } = Math;

export const meshFrom = (points, triangles) => ({
  positions: Float64Array.from(points.flat()),
  triangles: Uint32Array.from(triangles.flat()),
});

export const trianglesOf = ({ triangles }) => listPoints(triangles).map((corners) => [...corners]);
export const cloudFrom = (points) => meshFrom(points, []);
export const moved = (mesh, move) => ({
  ...mesh,
  positions: Float64Array.from(listPoints(mesh.positions).flatMap(move)),
});
export const sizeOf = (mesh) => diagonalOf(boundsOf(mesh.positions));

/** `shape` over the unit square, welded where it meets itself, without the cells that `keep` refuses. */
export function gridScan(nu, nv, shape, keep = (_u, _v) => true) {
  const points = [];
  const triangles = [];
  for (let i = 0; i <= nu; i++) {
    for (let j = 0; j <= nv; j++) {
      const at = points.push(shape(i / nu, j / nv).map((x) => Math.round(x * 1e12) / 1e12 + 0)) - 1;
      if (i === 0 || j === 0 || !keep((i - 0.5) / nu, (j - 0.5) / nv)) continue;
      triangles.push([at - nv - 2, at - 1, at], [at - nv - 2, at, at - nv - 1]);
    }
  }
  const welded = weld(meshFrom(points, triangles));
  const whole = trianglesOf(welded).filter((corners) => new Set(corners).size === 3);
  const { positions, triangles: kept } = compact({ ...welded, triangles: Uint32Array.from(whole.flat()) });
  return { positions, triangles: kept };
}

export function joinedMeshes(...meshes) {
  let base = 0;
  const triangles = meshes.flatMap((mesh) => {
    const shifted = Array.from(mesh.triangles, (vertex) => vertex + base);
    base += mesh.positions.length / 3;
    return shifted;
  });
  return meshFrom(
    meshes.map(({ positions }) => [...positions]),
    triangles,
  );
}

/** Normally distributed numbers. */
export function gaussianStream(seed) {
  const random = seededRandom(seed);
  return () => gaussian(random);
}

export function noisy(mesh, deviation, seed = 1) {
  const noise = gaussianStream(seed);
  return { ...mesh, positions: mesh.positions.map((x) => x + deviation * noise()) };
}

export function franke(u, v) {
  const [x, y] = [9 * u, 9 * v];
  return (
    0.75 * exp(-((x - 2) ** 2 + (y - 2) ** 2) / 4) +
    0.75 * exp(-((x + 1) ** 2) / 49 - (y + 1) / 10) +
    0.5 * exp(-((x - 7) ** 2 + (y - 3) ** 2) / 4) -
    0.2 * exp(-((x - 4) ** 2) - (y - 7) ** 2)
  );
}

export const hillScan = (n = 40, keep?) => gridScan(n, n, (u, v) => [u, v, 0.3 * franke(u, v)], keep);

/** A lumpy ball that faces outward; v runs from the bottom to the top. */
export function potato(u, v) {
  const [x, y, z] = [sin(PI * v) * cos(2 * PI * u), sin(PI * v) * sin(2 * PI * u), -cos(PI * v)];
  const radius = 1 + 0.12 * sin(3 * x + 1) * cos(2 * y) + 0.1 * sin(4 * z);
  return [radius * x, 0.8 * radius * y, 1.4 * radius * z];
}

export const potatoScan = (keep?) => gridScan(48, 32, potato, keep);

/** A bent, waisted pipe with wavy rims. */
export const pipeScan = (keep?) =>
  gridScan(
    40,
    40,
    (u, v) => {
      const along = 2 * v + 0.06 * sin(6 * PI * u);
      const radius = 0.4 + 0.08 * sin(5 * along);
      const out = 1.5 + radius * cos(2 * PI * u);
      return [out * cos(along), -radius * sin(2 * PI * u), out * sin(along)].map((x, c) =>
        c === 1 ? -x : x,
      );
    },
    keep,
  );

/** About z: a shape with a handle. */
export const torusScan = (major = 1, minor = 0.35, [around, across] = [48, 20]) =>
  gridScan(around, across, (u, v) => {
    const out = major + minor * cos(2 * PI * (v % 1));
    return [out * cos(2 * PI * (u % 1)), out * sin(2 * PI * (u % 1)), minor * sin(2 * PI * (v % 1))];
  });

export const doughnut = () => torusScan(10, 3, [72, 28]);

/** What the exported mesh of a fit is like beside the scan. Lengths are shares of the diagonal. */
export function inspectFit(scan, { faces }) {
  const size = sizeOf(scan);
  const mesh = weld(tessellateFaces(faces, 3e-4 * size));
  const farthest = (from, to) => {
    const nearest = nearestFinder(buildBvh(to), to);
    let most = 0;
    for (let i = 0; i < from.positions.length / 3; i++)
      most = Math.max(most, nearest(pointAt(from.positions, i)).distance);
    return most / size;
  };
  return {
    bulge: farthest(mesh, scan),
    uncovered: farthest(scan, mesh),
    area: meshArea(mesh) / meshArea(scan),
    volume: meshVolume(mesh) / meshVolume(scan),
    rims: countBoundaryLoops(mesh),
  };
}

/** Over 40 by 30 in x and y. */
export const dune = (side = 30) =>
  gridScan(side, side, (s, t) => [40 * s, 30 * t, 4 * Math.sin(4 * s) * Math.cos(3 * t)]);
