import { distance, dot, normalize, scale, subtract, type Vec3 } from '../../core/vector';
import type { BSpline, Cubics } from '../../document/shape';
import type { Track } from '../../construct/track';

const equal = (a: Vec3, b: Vec3): boolean => distance(a, b) === 0;

/** The uniform, unclamped cubic of both course formats. It is closed if its last three points repeat its first. */
export function uniformCubic(points: readonly Vec3[]): BSpline {
  const closed = points.length >= 6 && points.slice(-3).every((point, i) => equal(point, points[i]));
  return {
    type: 'bspline',
    points: closed ? points.slice(0, -3) : points,
    closed,
    degree: 3,
    clamped: false,
  };
}

/** Cubic Bézier pieces from their 3k + 1 control points. */
export function joinedCubics(controls: readonly Vec3[]): Cubics {
  const closed = controls.length > 4 && equal(controls[0], controls[controls.length - 1]);
  const points = controls.slice(0, closed ? -1 : undefined).filter((_, i) => i % 3 === 0);
  const handles = points.map((point, i) => {
    const [previous, next] = [
      i > 0 || closed ? controls.at(i > 0 ? 3 * i - 1 : -2) : undefined,
      controls.at(3 * i + 1),
    ];
    // An end has one handle. Its other mirrors it, ready for the day that the curve is extended or closed.
    const before = previous ? subtract(previous, point) : scale(subtract(controls[1], point), -1);
    const after = next ? subtract(next, point) : scale(before, -1);
    return { before, after, smooth: dot(normalize(before), normalize(after)) < -1 + 1e-6 };
  });
  return { type: 'cubics', points, handles, closed };
}

export const liesInXy = ({ curve }: Track): boolean =>
  curve.points.every((value, i) => i % 3 < 2 || value === 0);
