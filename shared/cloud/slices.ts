// Slices that lie further apart than their radius are each a ring to themselves, and no point has a neighbour in the
// next. Pushed together they are a surface, whose triangles serve when they are drawn apart again.
import { quantile, sum } from '../core/statistics';
import { add, dot, normalize, pointAt, scale, type Vec3 } from '../core/vector';
import type { CloudSites } from './sites';

/** A scaling along a unit axis. */
interface Squash {
  axis: Vec3;
  factor: number;
}

/** The cosine within which a site faces along the stack, and the share of the sites that must. */
const RING = { cosine: 0.999, share: 0.05 };
/** Gaps of at least this share of the widest lie between slices, and they make up this share of the stack's height. */
const STACK = { gap: 0.2, height: 0.9 };

/** What brings the slices of a stack within half of the spacing of its rings. Undefined for any other cloud. */
export function findSquash({
  positions,
  normals,
  spacings,
  thicknesses,
  inLines,
}: CloudSites): Squash | undefined {
  const sites = [...spacings.keys()];
  if (!inLines || sites.length === 0) return undefined;
  const flattest = pointAt(
    normals,
    sites.reduce((a, b) => (thicknesses[b] < thicknesses[a] ? b : a)),
  );
  const cosineAt = (site: number): number => dot(pointAt(normals, site), flattest);
  const onRings = sites.filter((site) => Math.abs(cosineAt(site)) > RING.cosine);
  if (onRings.length === 0 || onRings.length < RING.share * sites.length) return undefined;
  const axis = normalize(onRings.map((site) => scale(pointAt(normals, site), cosineAt(site))).reduce(add));

  const levels = spacings.map((_, site) => dot(pointAt(positions, site), axis)).sort();
  const gaps = levels.subarray(1).map((level, i) => level - levels[i]);
  const widest = gaps.reduce((a, b) => Math.max(a, b), 0);
  const isStack = sum(gaps.filter((gap) => gap >= STACK.gap * widest)) >= STACK.height * sum(gaps);
  const spacing = quantile(
    Float64Array.from(onRings, (site) => spacings[site]),
    0.1,
  );
  return isStack && 2 * widest > spacing ? { axis, factor: spacing / 2 / widest } : undefined;
}

export function squashed(points: Float64Array, { axis, factor }: Squash): Float64Array {
  return points.map((x, i) => x + (factor - 1) * axis[i % 3] * dot(pointAt(points, Math.floor(i / 3)), axis));
}
