import { boundsOf, diagonalOf } from '../core/bounds';
import type { Surface } from './surface';

/** Points of a spline that are nearer than this are the same point, but for rounding. */
export function roundingOf({ points }: Pick<Surface, 'points'>): number {
  const bounds = boundsOf(points);
  const farthest = Math.max(...bounds.max, -Math.min(...bounds.min));
  // The second term takes over far from the origin, where the coordinates themselves have few digits to spare.
  return 1e-9 * diagonalOf(bounds) + 64 * Number.EPSILON * farthest;
}
