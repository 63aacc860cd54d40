import { expect } from 'vitest';
import { dot, length, pointAt } from '../../shared/core/vector';
import { trackOf } from '../../shared/document/shape';
import { BOUNDARY, findTwins, nextHalfedge, NON_MANIFOLD } from '../../shared/mesh/halfedges';
import { areaVector, compact, meshVolume, triangleCount, vertexCount } from '../../shared/mesh/mesh';
import { weld } from '../../shared/mesh/weld';

export const circle = (radius, steps, centre = [0, 0, 0]) =>
  trackOf({ type: 'circle', centre, normal: [0, 0, 1], radius }, steps);

const inSpace = (points) => points.map(([x, y, z = 0]) => [x, y, z]);

export const polyline = (points, closed = false, steps = 1) =>
  trackOf({ type: 'polyline', points: inSpace(points), closed }, steps);

export const bspline = (points, more = {}, steps = 8) =>
  trackOf(
    { type: 'bspline', points: inSpace(points), degree: 3, clamped: true, closed: false, ...more },
    steps,
  );

/** What a slicer sees, once equal positions are one vertex. */
export function survey(given) {
  const mesh = compact(weld(given));
  const twins = findTwins(mesh);
  const open = twins.filter((twin) => twin === BOUNDARY).length;
  const miswound = twins.filter(
    (twin, h) =>
      twin === NON_MANIFOLD || (twin >= 0 && mesh.triangles[twin] !== mesh.triangles[nextHalfedge(h)]),
  ).length;
  const euler = vertexCount(mesh) - (twins.length + open) / 2 + triangleCount(mesh);
  return { open, miswound, euler, volume: meshVolume(mesh) };
}

/** Finite positions and unit normals, each on the front side of its triangles. */
export function expectSound(mesh) {
  expect(mesh.positions.every(Number.isFinite)).toBe(true);
  const face = new Float64Array(3);
  let faults = 0;
  for (let t = 0; t < triangleCount(mesh); t++) {
    const area = areaVector(mesh, t, face);
    for (const vertex of mesh.triangles.subarray(3 * t, 3 * t + 3)) {
      const normal = pointAt(mesh.normals, vertex);
      if (!(Math.abs(length(normal) - 1) < 1e-4) || (area > 0 && !(dot(normal, pointAt(face, 0)) > 0)))
        faults++;
    }
  }
  expect(faults).toBe(0);
}

/** A closed outline across z. */
export const outline = (points, bulges = points.map(() => 0)) => ({
  type: 'outline',
  points: inSpace(points),
  closed: true,
  normal: [0, 0, 1],
  bulges,
});

/** Tracks under the names a, b, c and so on. */
export const named = (tracks) => tracks.map((track, k) => ({ ...track, name: String.fromCharCode(97 + k) }));
