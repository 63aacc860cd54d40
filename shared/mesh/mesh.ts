import { BATCH, inBatches, withKernels } from '../core/kernels';
import { begin, routine, sharedArray } from '../core/parallel';
import { cross, normalize, pointAt, subtract, type Pair, type Vec3 } from '../core/vector';

/** An indexed triangle mesh, or a point cloud if it has no triangles. */
export interface Mesh {
  /** Flat xyz. */
  positions: Float64Array;
  /** Three vertex indices for each triangle, counter-clockwise seen from its front. */
  triangles: Uint32Array;
  /** For a cloud, the normals that its file gave: a unit vector for each point, or zero where it has none. */
  normals?: Float64Array;
}

/**
 * A mesh ready to draw or export. A vertex is repeated, with exactly the same position, wherever its normal or
 * its texture coordinates jump, so that welding equal positions closes every seam.
 */
export interface ShadedMesh extends Mesh {
  /** A unit normal for each vertex, on the front side. */
  normals: Float64Array;
  /** The surface parameters (u, v) of each vertex. */
  uvs?: Float64Array;
}

export const vertexCount = (mesh: Mesh): number => mesh.positions.length / 3;
export const triangleCount = (mesh: Mesh): number => mesh.triangles.length / 3;

/** Whether a pass over it takes longer than to hand that to another thread. */
export const isLargeMesh = (mesh: Mesh): boolean => triangleCount(mesh) >= 200_000;

/** The squared distance between the points at two offsets into flat xyz. */
export function squaredBetween(p: Float64Array, a: number, b: number): number {
  return (p[a] - p[b]) ** 2 + (p[a + 1] - p[b + 1]) ** 2 + (p[a + 2] - p[b + 2]) ** 2;
}

/** The distance between two vertices. */
export const distanceBetween = ({ positions }: Mesh, a: number, b: number): number =>
  Math.sqrt(squaredBetween(positions, 3 * a, 3 * b));

/** Twice the area of triangle t times its unit normal, written to `out`. Returns that doubled area. */
export function areaVector({ positions: p, triangles }: Mesh, t: number, out: Float64Array): number {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  const x = (out[0] = uy * vz - uz * vy);
  const y = (out[1] = uz * vx - ux * vz);
  const z = (out[2] = ux * vy - uy * vx);
  return Math.sqrt(x * x + y * y + z * z);
}

/** A triangle's unit normal, or zero if it has no area. */
export function triangleNormal({ positions, triangles }: Mesh, t: number): Vec3 {
  const a = pointAt(positions, triangles[3 * t]);
  const toB = subtract(pointAt(positions, triangles[3 * t + 1]), a);
  return normalize(cross(toB, subtract(pointAt(positions, triangles[3 * t + 2]), a)));
}

export interface Areas {
  area: number;
  /** How many triangles have none. */
  degenerate: number;
  /** The projected areas of the triangles that face along the direction, and of those that face against it. */
  shadows: Pair;
}

/** `direction` is a unit vector. `swept` is filled with the `sweptAreas`. */
export function measureAreas(mesh: Mesh, direction: Vec3 = [0, 0, 1], swept?: Float64Array): Areas {
  const { positions, triangles } = mesh;
  return withKernels((kernels, heap) => {
    const arrays = {
      ...heap.putAll({ positions, triangles, direction: Float64Array.from(direction) }),
      sums: heap.reserve(Float64Array, 4),
      swept: heap.reserve(Float64Array, Math.min(BATCH, triangleCount(mesh))),
    };
    inBatches(triangleCount(mesh), (from, to) => {
      kernels.sweepAreas({ ...arrays, from, to });
      if (swept) arrays.swept.read(swept.subarray(from, to));
    });
    const [area, degenerate, front, back] = arrays.sums.view();
    return { area, degenerate, shadows: [front, back] };
  });
}

/** Lets another thread `measureAreas` of a large mesh. `swept` is ready once that has been joined. */
export function beginSweep(
  { positions, triangles }: Mesh,
  direction?: Vec3,
): { swept: Float64Array; join: () => Areas } {
  const [mesh, swept] = [{ positions, triangles }, sharedArray(Float64Array, triangles.length / 3)];
  const join = begin(sumAreas, { mesh, direction, swept }, 1, isLargeMesh(mesh));
  return { swept, join: () => join()[0] };
}

export const sumAreas = routine(
  'sumAreas',
  ({ mesh, direction, swept }: { mesh: Mesh; direction?: Vec3; swept: Float64Array }) =>
    (): Areas =>
      measureAreas(mesh, direction, swept),
);

export const meshArea = (mesh: Mesh): number => measureAreas(mesh).area;

/** For each triangle, its area and that of all before it. */
export function sweptAreas(mesh: Mesh): Float64Array {
  const swept = new Float64Array(triangleCount(mesh));
  measureAreas(mesh, undefined, swept);
  return swept;
}

/** The volume inside a closed mesh: positive when it faces outward. */
export function meshVolume(mesh: Mesh): number {
  const { positions, triangles } = mesh;
  const normal = new Float64Array(3);
  let sum = 0;
  for (let t = 0; t < triangleCount(mesh); t++) {
    areaVector(mesh, t, normal);
    // Cones from the first vertex, not the origin, which may be far away.
    for (let c = 0; c < 3; c++) sum += normal[c] * (positions[3 * triangles[3 * t] + c] - positions[c]);
  }
  return sum / 6;
}

/** Unit normals averaged by area; zero for a vertex in no triangle. */
export function vertexNormals(mesh: Mesh): Float64Array {
  const normals = new Float64Array(mesh.positions.length);
  const normal = new Float64Array(3);
  for (let t = 0; t < triangleCount(mesh); t++) {
    areaVector(mesh, t, normal);
    for (let k = 0; k < 3; k++) {
      const at = 3 * mesh.triangles[3 * t + k];
      for (let c = 0; c < 3; c++) normals[at + c] += normal[c];
    }
  }
  return normalizeAll(normals);
}

/** Scales flat xyz vectors to unit length, in place. One that has no direction becomes zero. */
export function normalizeAll(vectors: Float64Array): Float64Array {
  for (let i = 0; i < vectors.length; i += 3) {
    const size = Math.sqrt(vectors[i] ** 2 + vectors[i + 1] ** 2 + vectors[i + 2] ** 2);
    for (let c = 0; c < 3; c++) vectors[i + c] = size > 0 && size < Infinity ? vectors[i + c] / size : 0;
  }
  return vectors;
}

/** Part of a mesh, with the index that each of its vertices has in the whole. */
export interface Submesh extends Mesh {
  vertices: Uint32Array;
}

/** The listed rows of a flat table that has `stride` numbers a row. */
export function gather(values: ArrayLike<number>, rows: ArrayLike<number>, stride: number): Float64Array {
  const picked = new Float64Array(stride * rows.length);
  for (let i = 0; i < rows.length; i++) {
    for (let c = 0; c < stride; c++) picked[stride * i + c] = values[stride * rows[i] + c];
  }
  return picked;
}

/** The mesh with more vertices, which no triangle uses. */
export function withPoints(mesh: Mesh, points: Float64Array | undefined): Mesh {
  if (!points) return mesh;
  const positions = new Float64Array(mesh.positions.length + points.length);
  positions.set(mesh.positions);
  positions.set(points, mesh.positions.length);
  return { positions, triangles: mesh.triangles };
}

/** The listed triangles of a mesh, or the listed points of a cloud, with only the vertices that they use. */
export function submesh(mesh: Mesh, elements: Uint32Array): Submesh {
  if (mesh.triangles.length === 0) {
    const normals = mesh.normals && { normals: gather(mesh.normals, elements, 3) };
    return {
      positions: gather(mesh.positions, elements, 3),
      triangles: mesh.triangles,
      ...normals,
      vertices: elements,
    };
  }
  const triangles = new Uint32Array(3 * elements.length);
  for (let t = 0; t < elements.length; t++) {
    for (let k = 0; k < 3; k++) triangles[3 * t + k] = mesh.triangles[3 * elements[t] + k];
  }
  return compact({ positions: mesh.positions, triangles });
}

/** The mesh without the vertices that no triangle uses. */
export function compact(mesh: Mesh): Submesh {
  const renumbered = new Int32Array(vertexCount(mesh)).fill(-1);
  const used = new Uint32Array(Math.min(renumbered.length, mesh.triangles.length));
  const triangles = new Uint32Array(mesh.triangles.length);
  let count = 0;
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = mesh.triangles[corner];
    if (renumbered[vertex] < 0) used[(renumbered[vertex] = count++)] = vertex;
    triangles[corner] = renumbered[vertex];
  }
  const vertices = used.slice(0, count);
  return { positions: gather(mesh.positions, vertices, 3), triangles, vertices };
}
