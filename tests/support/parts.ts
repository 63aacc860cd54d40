// Machined parts for tests: as scanned, and in any position.
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import { gaussian, seededRandom } from '../../shared/core/random';
import {
  add,
  addScaled,
  dot,
  flattenPoints,
  lerp,
  listPoints,
  normalize,
  rotateAbout,
  subtract,
} from '../../shared/core/vector';
import { buildBvh } from '../../shared/mesh/bvh';
import { triangleNormal } from '../../shared/mesh/mesh';
import { nearestFinder } from '../../shared/mesh/nearest';
import { raycast } from '../../shared/mesh/raycast';

/** Turned and shifted at random, with its triangles shuffled and its coordinates in single precision. */
export function tumbled({ positions, triangles }, seed) {
  const random = seededRandom(seed);
  const [axis, shift] = [0, 1].map(() => normalize([gaussian(random), gaussian(random), gaussian(random)]));
  const [angle, reach] = [2 * Math.PI * random(), diagonalOf(boundsOf(positions)) / 2];
  const order = listPoints(triangles).map((corners) => ({ corners, rank: random() }));
  return {
    positions: flattenPoints(
      listPoints(positions).map((p) => addScaled(rotateAbout(axis, angle, p), shift, reach)),
    ).map(Math.fround),
    triangles: Uint32Array.from(order.sort((a, b) => a.rank - b.rank).flatMap(({ corners }) => corners)),
  };
}

/** The six tetrahedra of a cube, by the bits of their corners, all wound alike. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 3, 2, 7],
  [0, 2, 6, 7],
  [0, 6, 4, 7],
  [0, 4, 5, 7],
  [0, 5, 1, 7],
];
/** The even permutations of a tetrahedron's corners that bring each one, and each two, to the front. */
const ORDERS = [
  [0, 1, 2, 3],
  [0, 2, 3, 1],
  [0, 3, 1, 2],
  [1, 2, 0, 3],
  [1, 3, 2, 0],
  [2, 3, 0, 1],
  [3, 2, 1, 0],
];

/** An imitated scan of a closed mesh: marching tetrahedra on so many cells to the diagonal, shaken by 0.01% of it. */
export function scanned(mesh, cells, seed = 1) {
  const bounds = boundsOf(mesh.positions);
  const [size, random, bvh] = [diagonalOf(bounds), seededRandom(seed), buildBvh(mesh)];
  const [step, nearest] = [size / cells, nearestFinder(bvh, mesh)];
  const [nx, ny, nz] = subtract(bounds.max, bounds.min).map((side) => Math.ceil(side / step) + 4);
  const placeOf = (node) =>
    addScaled(
      bounds.min,
      add([Math.floor(node / (ny * nz)), Math.floor(node / nz) % ny, node % nz], [-1.37, -1.41, -1.29]),
      step,
    );
  const inside = new Uint8Array(nx * ny * nz);
  for (let node = 0; node < inside.length;) {
    // All nodes of a column up to the next triangle are on one side of it.
    const hit = raycast(bvh, mesh, { origin: placeOf(node), direction: [0, 0, 1] });
    const end = hit
      ? node + 1 + Math.floor((hit.point[2] - placeOf(node)[2]) / step)
      : node + nz - (node % nz);
    inside.fill(Number(hit && dot(triangleNormal(mesh, hit.element), [0, 0, 1]) > 0) || 0, node, end);
    node = end;
  }

  const [depths, numbers, points, triangles] = [new Map(), new Map(), [], []];
  const depthOf = (node) =>
    depths.get(node) ?? depths.set(node, Math.max(step / 50, nearest(placeOf(node)).distance)).get(node);
  const between = (a, b) => {
    const key = Math.min(a, b) * inside.length + Math.max(a, b);
    if (!numbers.has(key)) {
      const point = lerp(placeOf(a), placeOf(b), depthOf(a) / (depthOf(a) + depthOf(b)));
      numbers.set(key, points.push(point.map((x) => x + 1e-4 * size * gaussian(random))) - 1);
    }
    return numbers.get(key);
  };
  for (let node = 0; node < inside.length - ny * nz - nz - 1; node++) {
    const cube = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (bits) => node + (bits & 1) * ny * nz + ((bits >> 1) & 1) * nz + (bits >> 2),
    );
    if (cube.every((corner) => inside[corner] === inside[node])) continue;
    for (const tetrahedron of TETRAHEDRA) {
      for (const order of ORDERS) {
        const [a, b, c, d] = order.map((k) => cube[tetrahedron[k]]);
        const signs = [a, b, c, d].map((corner) => inside[corner]).join('');
        if (signs === '1000') triangles.push(between(a, b), between(a, c), between(a, d));
        else if (signs === '0111') triangles.push(between(a, b), between(a, d), between(a, c));
        else if (signs === '1100')
          triangles.push(
            between(a, c),
            between(a, d),
            between(b, d),
            between(a, c),
            between(b, d),
            between(b, c),
          );
        else continue;
        break;
      }
    }
  }
  return { positions: flattenPoints(points), triangles: Uint32Array.from(triangles) };
}
