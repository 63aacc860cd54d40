import { addScaled, cross, dot, length, perpendicular, pointAt, subtract, type Vec3 } from '../core/vector';
import { searchBvh, type Bvh } from './bvh';
import type { Mesh } from './mesh';
import type { CuttingPlane } from './section';

export interface Ray {
  origin: Vec3;
  /** Of unit length. */
  direction: Vec3;
}

export interface Hit {
  /** A triangle, or a point of a cloud. */
  element: number;
  /** Along the ray. */
  distance: number;
  point: Vec3;
  /** The barycentric coordinates of the point in its triangle. */
  weights: Vec3;
}

/** Slack in the barycentric coordinates, so that no ray slips between two triangles. */
const OVERLAP = 1e-9;

/** Where a ray first meets a mesh, from either side. The points of a cloud are balls of `pointRadius`. */
export function raycast(bvh: Bvh, mesh: Mesh, ray: Ray, pointRadius = 0): Hit | undefined {
  const isCloud = mesh.triangles.length === 0;
  const meet = (element: number): Hit | undefined =>
    isCloud ? meetBall(mesh, element, ray, pointRadius) : meetTriangle(mesh, element, ray);
  const first = searchBvh(
    bvh,
    Infinity,
    (offset) => enterBox(bvh.boxes, offset, ray, isCloud ? pointRadius : 0),
    (element) => meet(element)?.distance ?? Infinity,
  );
  return first < 0 ? undefined : meet(first);
}

/**
 * As `raycast`, for a mesh of triangles that has no tree: one pass costs far less than building one. Seen along the
 * ray, a triangle that lies wholly left or right of it, or above or below it, is passed over (Cohen and Sutherland).
 */
export function raycastOnce(mesh: Mesh, ray: Ray): Hit | undefined {
  const { positions, triangles } = mesh;
  const across = perpendicular(ray.direction);
  const [[ux, uy, uz], [vx, vy, vz], [ox, oy, oz]] = [across, cross(ray.direction, across), ray.origin];
  const sides = new Uint8Array(positions.length / 3);
  for (let i = 0; i < sides.length; i++) {
    const x = positions[3 * i] - ox;
    const y = positions[3 * i + 1] - oy;
    const z = positions[3 * i + 2] - oz;
    const u = ux * x + uy * y + uz * z;
    const v = vx * x + vy * y + vz * z;
    sides[i] = (u > 0 ? 1 : u < 0 ? 2 : 0) | (v > 0 ? 4 : v < 0 ? 8 : 0);
  }
  let first: Hit | undefined;
  for (let k = 0; k < triangles.length; k += 3) {
    if (sides[triangles[k]] & sides[triangles[k + 1]] & sides[triangles[k + 2]]) continue;
    const hit = meetTriangle(mesh, k / 3, ray);
    if (hit && (!first || hit.distance < first.distance)) first = hit;
  }
  return first;
}

/** The slab test. A ray that runs within a face of the box gives NaN, which the comparisons pass over. */
function enterBox(boxes: Float64Array, offset: number, { origin, direction }: Ray, margin: number): number {
  let enter = 0;
  let leave = Infinity;
  for (let c = 0; c < 3; c++) {
    const inverse = 1 / direction[c];
    const low = (boxes[offset + c] - margin - origin[c]) * inverse;
    const high = (boxes[offset + 3 + c] + margin - origin[c]) * inverse;
    const near = inverse < 0 ? high : low;
    const far = inverse < 0 ? low : high;
    if (near > enter) enter = near;
    if (far < leave) leave = far;
  }
  return enter <= leave * (1 + OVERLAP) ? enter : Infinity;
}

/** Möller and Trumbore 1997. */
function meetTriangle({ positions, triangles }: Mesh, element: number, ray: Ray): Hit | undefined {
  const a = pointAt(positions, triangles[3 * element]);
  const toB = subtract(pointAt(positions, triangles[3 * element + 1]), a);
  const toC = subtract(pointAt(positions, triangles[3 * element + 2]), a);
  const toOrigin = subtract(ray.origin, a);
  const p = cross(ray.direction, toC);
  const determinant = dot(toB, p);
  const s = dot(toOrigin, p) / determinant;
  if (!(s >= -OVERLAP && s <= 1 + OVERLAP)) return undefined;
  const q = cross(toOrigin, toB);
  const t = dot(ray.direction, q) / determinant;
  const distance = dot(toC, q) / determinant;
  if (!(t >= -OVERLAP && s + t <= 1 + OVERLAP && distance >= 0)) return undefined;
  return { element, distance, point: addScaled(addScaled(a, toB, s), toC, t), weights: [1 - s - t, s, t] };
}

function meetBall({ positions }: Mesh, element: number, ray: Ray, radius: number): Hit | undefined {
  const point = pointAt(positions, element);
  const offset = subtract(point, ray.origin);
  const distance = dot(offset, ray.direction);
  if (distance < 0 || length(cross(offset, ray.direction)) > radius) return undefined;
  return { element, distance, point, weights: [1, 0, 0] };
}

/** Where the line of a ray crosses a plane that it is not parallel to. */
export function crossingOf({ origin, direction }: Ray, { point, normal }: CuttingPlane): Vec3 {
  return addScaled(origin, direction, dot(subtract(point, origin), normal) / dot(direction, normal));
}
