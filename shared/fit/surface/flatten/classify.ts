import {
  across,
  add,
  addScaled,
  cross,
  distance,
  dot,
  length,
  lerp,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../../core/vector';
import { boundaryLoops, type HalfedgeMesh } from '../../../mesh/halfedges';
import { areaVector, meshArea, triangleCount, type Mesh } from '../../../mesh/mesh';
import { shortestPaths } from '../../../mesh/paths';

export type FlatShape = 'patch' | 'tube' | 'closed';

export interface Rim {
  vertices: Uint32Array;
  perimeter: number;
  centre: Vec3;
  /** The area of the cone from the centre to the rim. */
  opening: number;
  /** The vector area of any surface that the rim bounds. */
  facing: Vec3;
}

function measureRim({ positions }: Mesh, vertices: Uint32Array): Rim {
  const sides = Array.from(vertices, (vertex, i) => [
    pointAt(positions, vertex),
    pointAt(positions, vertices[(i + 1) % vertices.length]),
  ]);
  const perimeter = sides.reduce((sum, [a, b]) => sum + distance(a, b), 0);
  const centre = sides.reduce<Vec3>(
    (sum, [a, b]) => addScaled(sum, lerp(a, b, 0.5), distance(a, b) / perimeter),
    [0, 0, 0],
  );
  const fan = sides.map(([a, b]) => scale(cross(subtract(a, centre), subtract(b, centre)), 0.5));
  const opening = fan.reduce((sum, triangle) => sum + length(triangle), 0);
  return { vertices, perimeter, centre, opening, facing: fan.reduce(add) };
}

/** The rims of a manifold mesh, widest opening first. */
export function measureRims(mesh: HalfedgeMesh, loops = boundaryLoops(mesh)): Rim[] {
  return loops.map((loop) => measureRim(mesh, loop)).sort((a, b) => b.opening - a.opening);
}

/** A scan whose openings are at most this share of its area is nearly closed. */
const SMALL_OPENINGS = 0.025;

/** The shape that suits a connected mesh with no handle. */
export function classify(mesh: HalfedgeMesh, rims: Rim[]): FlatShape {
  const area = meshArea(mesh);
  const nearlyClosed = rims.reduce((sum, { opening }) => sum + opening, 0) <= SMALL_OPENINGS * area;
  // A barrel, which narrows alike towards both ends, would be stretched badly as a patch.
  const isBarrel = !nearlyClosed && rims.length >= 2 && rims[1].perimeter > rims[0].perimeter / 2;
  if (rims.length >= 2 && areTubeEnds(mesh, area, rims, isBarrel ? 0.3 : 0.5)) return 'tube';
  return nearlyClosed ? 'closed' : 'patch';
}

/** Whether two rims have `share` of the girth of the surface between them, and it wraps around the line that joins them. */
function areTubeEnds(mesh: HalfedgeMesh, area: number, [first, second]: Rim[], share: number): boolean {
  const { distances } = shortestPaths(mesh, first.vertices);
  const apart = second.vertices.reduce((sum, vertex) => sum + distances[vertex], 0) / second.vertices.length;
  if (Math.min(first.perimeter, second.perimeter) < (share * area) / apart) return false;
  // The normals of a tube cancel, however it bends; those of a sheet add up.
  if (length(add(first.facing, second.facing)) < 0.25 * area) return true;

  // Between the two lie cones, whose normals point away from their axis.
  const axis = normalize(subtract(first.facing, second.facing));
  const normal = new Float64Array(3);
  let outward = 0;
  for (let t = 0; t < triangleCount(mesh); t++) {
    areaVector(mesh, t, normal);
    const offset = subtract(pointAt(mesh.positions, mesh.triangles[3 * t]), second.centre);
    outward += dot(pointAt(normal, 0), normalize(across(offset, axis))) / 2;
  }
  return Math.abs(outward) > 0.6 * area;
}
