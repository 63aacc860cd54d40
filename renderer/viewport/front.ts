// Which side of an open scan to show first.
import { boundsOf } from '../../shared/core/bounds';
import { sum } from '../../shared/core/statistics';
import { inverseOf, mapPoints } from '../../shared/core/transform';
import {
  add,
  addScaled,
  dot,
  length,
  listPoints,
  normalize,
  scale,
  type Vec3,
} from '../../shared/core/vector';
import { areaVector, gather, triangleCount, vertexCount, type Mesh } from '../../shared/mesh/mesh';
import { principalFrame } from '../../shared/mesh/moments';

/** Enough of a large scan to tell its front by. */
const SAMPLE = { triangles: 10_000, points: 1500 };

/**
 * The mean of the normals over the area, whose length is the opening's share of that: 1 for a plane, ½ for a
 * hemisphere, and 0 for a closed shape or a straight tube. Of a cloud without normals it is a guess.
 */
export function meanNormal(mesh: Mesh, vertical: Vec3): Vec3 {
  const count = triangleCount(mesh);
  if (count === 0) return meanNormalOfCloud(mesh, vertical);
  const normal = new Float64Array(3);
  let [x, y, z, area] = [0, 0, 0, 0];
  for (const t of spreadOver(count, SAMPLE.triangles)) {
    area += areaVector(mesh, t, normal);
    x += normal[0];
    y += normal[1];
    z += normal[2];
  }
  return scale([x, y, z], 1 / (area || 1));
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** At most so many indices below `count`. An even stride could fall in step with the rows of a scanner. */
const spreadOver = (count: number, most: number): Uint32Array =>
  new Uint32Array(Math.min(count, most)).map((_, k) => (count > most ? count * ((k * GOLDEN) % 1) : k));

/** The cells along a cloud's longest side, in each of which a sheet has about one height. */
const CELLS = 12;

function meanNormalOfCloud(cloud: Mesh, vertical: Vec3): Vec3 {
  const some = spreadOver(vertexCount(cloud), SAMPLE.points);
  if (some.length < 3) return [0, 0, 0];
  if (cloud.normals) {
    const normals = listPoints(gather(cloud.normals, some, 3)).map(normalize);
    return scale(normals.reduce(add), 1 / some.length);
  }
  const positions = gather(cloud.positions, some, 3);
  const frame = principalFrame({ ...cloud, positions });
  const local = mapPoints(inverseOf(frame), positions);
  if (!isOneLayer(local)) return [0, 0, 0];
  // What lies about level is seen from above, and anything else from the side on which its middle stands out.
  const upward = dot(frame.z, vertical);
  const bulge = -sum(listPoints(local).map(([x, y, z]) => z * (x * x + y * y)));
  return scale(frame.z, (Math.abs(upward) > Math.SQRT1_2 ? upward : bulge) < 0 ? -1 : 1);
}

/** Whether points stray from the mean z of their cell of the xy plane by less than its width, in the mean square. */
function isOneLayer(positions: Float64Array): boolean {
  const { min, max } = boundsOf(positions);
  const width = (max[0] - min[0]) / CELLS;
  const cells = new Map<number, { count: number; total: number }>();
  let squares = 0;
  for (const [x, y, z] of listPoints(positions)) {
    const key = Math.floor((x - min[0]) / width) + (CELLS + 1) * Math.floor((y - min[1]) / width);
    const { count, total } = cells.get(key) ?? { count: 0, total: 0 };
    cells.set(key, { count: count + 1, total: total + z });
    squares += z * z;
  }
  for (const { count, total } of cells.values()) squares -= total ** 2 / count;
  return squares < (positions.length / 3 - cells.size) * width ** 2;
}

/** A cup that is as deep as it is wide has ⅕. One that is deeper, such as a limb, shows too little from its end. */
const SHALLOW = 1 / 5;
/** The tangent of the angle by which the view leans off the front, so that relief shows. */
const LEAN = 0.6;

/** The line of sight that shows the front of a mesh with this mean normal, and departs little from the usual one. */
export function sightOfFront(facing: Vec3, usual: Vec3, vertical: Vec3): Vec3 {
  if (length(facing) < SHALLOW) return usual;
  const [front, sight] = [normalize(facing), normalize(usual)];
  const towards = -dot(sight, front);
  // A landscape is best seen as the ground is, and anything else from no farther aside than 45°.
  if (dot(front, vertical) > 0.95 || towards > Math.SQRT1_2) return usual;
  return addScaled(scale(front, -1), addScaled(sight, front, towards), LEAN);
}
