import Delaunator from 'delaunator';
import type { Pair } from '../../core/vector';
import { gather } from '../../mesh/mesh';

/** The least and greatest of one coordinate of flat (u, v) points. */
export function rangeOf(uv: Float64Array, axis: number): Pair {
  let low = Infinity;
  let high = -Infinity;
  for (let i = axis; i < uv.length; i += 2) {
    if (uv[i] < low) low = uv[i];
    if (uv[i] > high) high = uv[i];
  }
  return [low, high];
}

export function rotated(uv: Float64Array, angle: number): Float64Array {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return uv.map((x, i) => (i % 2 === 0 ? cosine * x - sine * uv[i + 1] : cosine * x + sine * uv[i - 1]));
}

/** The least turn after which the points have the smallest bounding box, with its longer side along u. */
export function tightestTurn(uv: Float64Array): number {
  const hull = convexHull(uv);
  let best = { area: Infinity, angle: 0 };
  // The least rectangle has a side along the hull (Freeman and Shapira 1975).
  for (let i = 0; i < hull.length; i += 2) {
    const next = (i + 2) % hull.length;
    const angle = -Math.atan2(hull[next + 1] - hull[i + 1], hull[next] - hull[i]);
    const turned = rotated(hull, angle);
    const [width, height] = [0, 1].map((axis) => rangeOf(turned, axis)).map(([low, high]) => high - low);
    if (width * height < best.area)
      best = { area: width * height, angle: angle + (width < height ? Math.PI / 2 : 0) };
  }
  return best.angle + Math.PI * Math.floor(0.5 - best.angle / Math.PI);
}

/** The corners of the hull, in order. */
function convexHull(uv: Float64Array): Float64Array {
  // Delaunator merges points closer than an absolute epsilon, so they are brought to unit size.
  const size = uv.reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1;
  const { hull } = new Delaunator(uv.map((x) => x / size));
  // It also lists the points along each side, of which a raster has many.
  const corners = hull.filter((b, i) => {
    const [a, c] = [hull.at(i - 1)!, hull[(i + 1) % hull.length]];
    const side = (end: number, axis: number): number => uv[2 * end + axis] - uv[2 * b + axis];
    return side(a, 0) * side(c, 1) !== side(a, 1) * side(c, 0);
  });
  return gather(uv, corners.length > 2 ? corners : hull, 2);
}
