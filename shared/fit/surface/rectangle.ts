import type { Pair } from '../../core/vector';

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

/** The turn after which the points have the smallest bounding box, with its longer side along u. */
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
  return best.angle;
}

/** Andrew's monotone chain. */
function convexHull(uv: Float64Array): Float64Array {
  const points = Array.from({ length: uv.length / 2 }, (_, i): Pair => [uv[2 * i], uv[2 * i + 1]]);
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const chain = (sorted: Pair[]): Pair[] => {
    const kept: Pair[] = [];
    for (const [x, y] of sorted) {
      while (kept.length > 1) {
        const [a, b] = kept.slice(-2);
        if ((b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0])) break;
        kept.pop();
      }
      kept.push([x, y]);
    }
    return kept.slice(0, -1);
  };
  return Float64Array.from([...chain(points), ...chain(points.toReversed())].flat());
}
