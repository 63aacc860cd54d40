import { boundsOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { addScaled, distance, lerp, scale, type Pair, type Vec3 } from '../core/vector';
import { COINCIDENT, sampleTrack, type Track } from './track';

/** A profile as a sweep sees it: a plane figure whose origin rides on the path, with x along N and y along B. */
export interface CrossSection {
  pointOf: (point: Vec3) => Pair;
  vectorOf: (vector: Vec3) => Pair;
  /** The mean of its outline. */
  centre: Pair;
  /** Its greatest distance from the origin. */
  radius: number;
  counterClockwise: boolean;
  /** Whether the profile lay in a coordinate plane. Otherwise this is its shadow on the nearest. */
  flat: boolean;
}

/** The world axes that become x and y, for a profile that is flat across x, y or z. */
const PLANE_AXES: Pair[] = [
  [2, 1],
  [0, 2],
  [0, 1],
];

/** With `centred`, the middle of the profile rides on the path; otherwise the origin of its plane does. */
export function crossSectionOf(profile: Track, centred: boolean): CrossSection {
  if (profile.size === 0) throw new KnotworkError('geometry', 'The profile is a single point.');
  const { min, max } = boundsOf(profile.curve.points);
  const extents = max.map((high, axis) => Math.max(high - min[axis], COINCIDENT * profile.size));
  const across = extents.lastIndexOf(Math.min(...extents));
  const [x, y] = PLANE_AXES[across];

  // Measured at a resolution of its own, so that the shape does not depend on the steps.
  const outline = sampleTrack({ ...profile, steps: Math.ceil(128 / profile.pieces) + 1 }).map(
    ({ point }) => point,
  );
  let moment: Vec3 = [0, 0, 0];
  let [perimeter, area] = [0, 0];
  for (let i = 1; i < outline.length; i++) {
    const [start, a, b] = [outline[0], outline[i - 1], outline[i]];
    moment = addScaled(moment, lerp(a, b, 0.5), distance(a, b));
    perimeter += distance(a, b);
    area += (a[x] - start[x]) * (b[y] - start[y]) - (a[y] - start[y]) * (b[x] - start[x]);
  }
  const middle = profile.circle?.centre ?? (perimeter > 0 ? scale(moment, 1 / perimeter) : outline[0]);
  const origin = centred ? middle : [0, 0, 0];
  const pointOf = (point: Vec3): Pair => [point[x] - origin[x], point[y] - origin[y]];
  return {
    pointOf,
    vectorOf: (vector) => [vector[x], vector[y]],
    centre: pointOf(middle),
    radius: outline.reduce((most, point) => Math.max(most, Math.hypot(...pointOf(point))), 0),
    counterClockwise: area >= 0,
    flat: extents[across] <= COINCIDENT * profile.size,
  };
}
