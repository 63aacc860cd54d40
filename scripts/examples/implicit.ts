// Implicit shapes.
import { distance, dot, lerp, subtract, type Vec3 } from '../../shared/core/vector';
import type { ImplicitField } from '../../shared/mesh/level-set';

const { max, min } = Math;

/** The union of fields, with fillets about as wide as `width`. */
export const blended =
  (width: number, ...fields: ImplicitField[]): ImplicitField =>
  (point) =>
    fields
      .map((field) => field(point))
      .reduce((a, b) => min(a, b) - max(0, width - Math.abs(a - b)) ** 2 / (4 * width));

export const rod =
  (from: Vec3, to: Vec3, radius: number): ImplicitField =>
  (point) => {
    const along = subtract(to, from);
    const t = min(1, max(0, dot(subtract(point, from), along) / dot(along, along)));
    return distance(point, lerp(from, to, t)) - radius;
  };
