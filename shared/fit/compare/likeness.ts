// A few hundred evenly spread points with normals, which stand for a whole scan while its pose is sought.
import { gridCellsOf } from '../../cloud/sites';
import { boundsOf, diagonalOf } from '../../core/bounds';
import { seededRandom } from '../../core/random';
import { countUpTo } from '../../core/statistics';
import { flattenPoints, lerp, pointAt, type Vec3 } from '../../core/vector';
import { buildBvh } from '../../mesh/bvh';
import { gather, sweptAreas, triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { principalFrame } from '../../mesh/moments';
import { elementsInBall } from '../../mesh/nearest';

export interface Likeness {
  points: Vec3[];
  /** Facing either way, since a cloud has no front and a mesh may be inside out. */
  normals: Vec3[];
}

const asCloud = (positions: Float64Array): Mesh => ({ positions, triangles: new Uint32Array() });

/** Seeded random points, as flat xyz: on a mesh by area, or some of a cloud's own. Any run of them is a fair sample. */
export function scatterOver(mesh: Mesh, count: number): Float64Array {
  const random = seededRandom(1);
  const swept = sweptAreas(mesh);
  const draw = (): Vec3 => {
    if (!swept.at(-1)) return pointAt(mesh.positions, Math.floor(random() * vertexCount(mesh)));
    const t = Math.min(triangleCount(mesh) - 1, countUpTo(swept, random() * swept.at(-1)!));
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(mesh.positions, mesh.triangles[3 * t + k]));
    return lerp(a, lerp(b, c, random()), Math.sqrt(random()));
  };
  return flattenPoints(Array.from({ length: count }, draw));
}

/** The side of the cubes of which some points on a surface occupy about `count`. */
export function spacingFor(points: Float64Array, count: number): number {
  let side = diagonalOf(boundsOf(points)) / Math.sqrt(count);
  for (let round = 0; round < 3; round++) side *= Math.sqrt(gridCellsOf(points, side).count / count);
  return side;
}

/** Points at least `spacing` apart, by dart throwing. Each normal is of all the points that near, so noise hardly moves it. */
export function likenessOf(dense: Float64Array, spacing: number): Likeness {
  const cloud = asCloud(dense);
  const bvh = buildBvh(cloud);
  const covered = new Uint8Array(vertexCount(cloud));
  const likeness: Likeness = { points: [], normals: [] };
  for (let i = 0; i < covered.length; i++) {
    if (covered[i]) continue;
    const near = elementsInBall(bvh, cloud, pointAt(dense, i), spacing);
    for (const other of near) covered[other] = 1;
    likeness.points.push(pointAt(dense, i));
    likeness.normals.push(principalFrame(asCloud(gather(dense, near, 3))).z);
  }
  return likeness;
}
