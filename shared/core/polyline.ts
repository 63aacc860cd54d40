import { clamp, type Vec3 } from './vector';

/** The distance from a point to a polyline of flat xyz. */
export function distanceToPolyline(flat: Float64Array, [x, y, z]: Vec3): number {
  let least = Infinity;
  for (let i = 3; i < flat.length; i += 3) {
    const [ux, uy, uz] = [flat[i] - flat[i - 3], flat[i + 1] - flat[i - 2], flat[i + 2] - flat[i - 1]];
    const [vx, vy, vz] = [x - flat[i - 3], y - flat[i - 2], z - flat[i - 1]];
    const share = clamp((ux * vx + uy * vy + uz * vz) / (ux * ux + uy * uy + uz * uz) || 0, 0, 1);
    least = Math.min(least, (vx - share * ux) ** 2 + (vy - share * uy) ** 2 + (vz - share * uz) ** 2);
  }
  return Math.sqrt(least);
}
