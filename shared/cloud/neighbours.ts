// The neighbourhood of a point in a cloud, and the plane that it spans.
import FlatQueue from 'flatqueue';
import { clamp, cross, dot, normalize, pointAt, type Vec3 } from '../core/vector';
import type { Bvh } from '../mesh/bvh';
import { squaredBetween } from '../mesh/mesh';
import { squaredToBox } from '../mesh/nearest';

export interface Neighbourhood {
  /** The nearest points, nearest first, which is the point itself. */
  members: number[];
  /** The distance to the last of them. */
  radius: number;
  /** Of their plane of least squares, facing either way. */
  normal: Vec3;
  /** Of the point above that plane. */
  height: number;
  /** Their spread off the plane, over the lesser spread in it: 0 on a clean sheet, and near 1 in a haze. */
  thickness: number;
}

/** How many neighbours to take. */
export interface Reach {
  fewest: number;
  /** If so many still run along a line, fewer that seem not to are only the width of that line. */
  horizon: number;
  /** Further away than this, `FEWEST` will do. Many are taken to average out noise, which takes a width and no count. */
  enough?: number;
}

/** So many neighbours serve a clean cloud. */
export const FEWEST = 10;

/** λ₁λ₂ / (λ₁ + λ₂)² of the variances is 0.25 in a disc and 0.17 in half of one. Below this, points are a line. */
const LINE = 0.11;
/** Enough to get from a scan line to the next, a third of the diagonal away, once the cloud has been thinned. */
const MOST_NEIGHBOURS = 1500;

/**
 * A function from a point to its neighbourhood, which grows until it spans two directions: on a scan line, until it
 * reaches the next line. Neighbours come in order of distance, by a best-first search (Hjaltason and Samet 1999).
 */
export function neighbourhoodFinder(
  positions: Float64Array,
  { nodes, boxes, elements }: Bvh,
): (point: number, reach: Reach) => Neighbourhood {
  // Holds each node as its number, and each point as the complement of its number.
  const queue = new FlatQueue<number>();
  const sums = new Float64Array(10);
  const spanning = new Float64Array(10);

  const nextNearest = (point: number, centre: Vec3): number => {
    for (let item = queue.pop(); item !== undefined; item = queue.pop()) {
      if (item < 0) return ~item;
      const first = nodes[2 * item];
      const size = nodes[2 * item + 1];
      for (let i = first; i < first + size; i++)
        queue.push(~elements[i], squaredBetween(positions, 3 * point, 3 * elements[i]));
      for (let child = first; size === 0 && child < first + 2; child++)
        queue.push(child, squaredToBox(boxes, 6 * child, centre));
    }
    return -1;
  };

  return (point, { fewest, horizon, enough = Infinity }) => {
    const centre = pointAt(positions, point);
    const members: number[] = [];
    let count = 0;
    queue.clear();
    queue.push(0, 0);
    sums.fill(0);
    while (members.length <= (count > 0 ? horizon : MOST_NEIGHBOURS)) {
      const next = nextNearest(point, centre);
      if (next < 0) break;
      members.push(next);
      accumulate(sums, positions, 3 * point, 3 * next);
      if (members.length <= (squaredBetween(positions, 3 * point, 3 * next) > enough ** 2 ? FEWEST : fewest))
        continue;
      if (isLine(covarianceOf(sums))) count = 0;
      else if (count === 0) {
        count = members.length;
        spanning.set(sums);
      }
    }
    // A wire or a lone strip never spans a plane, and has only its nearest points to go by.
    members.length = count || Math.min(members.length, fewest + 1);
    if (count === 0) {
      spanning.fill(0);
      for (const member of members) accumulate(spanning, positions, 3 * point, 3 * member);
    }
    const { normal, thickness } = planeOf(covarianceOf(spanning));
    const radius = Math.sqrt(squaredBetween(positions, 3 * point, 3 * members[members.length - 1]));
    return {
      members,
      radius,
      normal,
      thickness,
      height: -dot(normal, pointAt(spanning, 0)) / members.length,
    };
  };
}

/** Adds the offset between two points to the sums of x, y, z, xx, yy, zz, yz, zx, xy and 1. */
function accumulate(sums: Float64Array, positions: Float64Array, from: number, to: number): void {
  const x = positions[to] - positions[from];
  const y = positions[to + 1] - positions[from + 1];
  const z = positions[to + 2] - positions[from + 2];
  sums[0] += x;
  sums[1] += y;
  sums[2] += z;
  sums[3] += x * x;
  sums[4] += y * y;
  sums[5] += z * z;
  sums[6] += y * z;
  sums[7] += z * x;
  sums[8] += x * y;
  sums[9]++;
}

/** A symmetric matrix, scaled to a trace of 1. */
type Covariance = Record<'xx' | 'yy' | 'zz' | 'yz' | 'zx' | 'xy', number>;

function covarianceOf(s: Float64Array): Covariance {
  const xx = s[3] - (s[0] * s[0]) / s[9];
  const yy = s[4] - (s[1] * s[1]) / s[9];
  const zz = s[5] - (s[2] * s[2]) / s[9];
  const trace = xx + yy + zz || 1;
  return {
    xx: xx / trace,
    yy: yy / trace,
    zz: zz / trace,
    yz: (s[6] - (s[1] * s[2]) / s[9]) / trace,
    zx: (s[7] - (s[2] * s[0]) / s[9]) / trace,
    xy: (s[8] - (s[0] * s[1]) / s[9]) / trace,
  };
}

/** λ₁λ₂ + λ₂λ₃ + λ₃λ₁ */
const sumOfMinors = ({ xx, yy, zz, yz, zx, xy }: Covariance): number =>
  xx * yy + yy * zz + zz * xx - xy * xy - yz * yz - zx * zx;

const isLine = (covariance: Covariance): boolean => sumOfMinors(covariance) < LINE;

/** The eigenvalues are the roots of the characteristic cubic, by Viète's formula. */
function planeOf(covariance: Covariance): Pick<Neighbourhood, 'normal' | 'thickness'> {
  const { xx, yy, zz, yz, zx, xy } = covariance;
  const minors = sumOfMinors(covariance);
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
  const spread = Math.sqrt(Math.max(0, 1 - 3 * minors));
  const angle = Math.acos(clamp((2 - 9 * minors + 27 * determinant) / (2 * spread ** 3) || 0, -1, 1));
  const least = (1 + 2 * spread * Math.cos((angle + 2 * Math.PI) / 3)) / 3;
  const middle = (1 + 2 * spread * Math.cos((angle + 4 * Math.PI) / 3)) / 3;
  // The eigenvector is at right angles to the rows of the shifted matrix.
  const a: Vec3 = [xx - least, xy, zx];
  const b: Vec3 = [xy, yy - least, yz];
  const c: Vec3 = [zx, yz, zz - least];
  const longest = [cross(a, b), cross(b, c), cross(c, a)].reduce((p, q) => (dot(q, q) > dot(p, p) ? q : p));
  return { normal: normalize(longest), thickness: Math.sqrt(Math.max(0, least) / middle) || 0 };
}
