import { clamp, pointAt, type Vec3 } from '../core/vector';
import { searchBvh, type Bvh } from './bvh';
import type { Mesh } from './mesh';

interface Nearest {
  /** A triangle, or a point of a cloud. */
  element: number;
  point: Vec3;
  distance: number;
}

/**
 * A function from a target to the nearest point of a mesh or cloud, which must not be empty. Each search starts
 * from the answer before it, so targets that come in order are found fastest.
 */
export function nearestFinder(bvh: Bvh, mesh: Mesh): (target: Vec3) => Nearest {
  const foot = new Float64Array(5);
  let element = 0;
  return (target) => {
    const nearer = searchBvh(
      bvh,
      footOnElement(mesh, element, target, foot),
      (offset) => squaredToBox(bvh.boxes, offset, target),
      (candidate) => footOnElement(mesh, candidate, target, foot),
    );
    if (nearer >= 0) element = nearer;
    const distance = Math.sqrt(footOnElement(mesh, element, target, foot));
    return { element, point: pointAt(foot, 0), distance };
  };
}

/** The triangles, or the points of a cloud, that reach into a ball. */
export function elementsInBall(bvh: Bvh, mesh: Mesh, centre: Vec3, radius: number): number[] {
  const foot = new Float64Array(5);
  const found: number[] = [];
  searchBvh(
    bvh,
    radius * radius,
    (offset) => squaredToBox(bvh.boxes, offset, centre),
    (element) => {
      if (footOnElement(mesh, element, centre, foot) < radius * radius) found.push(element);
      return Infinity;
    },
  );
  return found;
}

/** The distance to the k-th nearest element; infinite if there are fewer. */
export function distanceToKth(bvh: Bvh, mesh: Mesh, target: Vec3, k: number): number {
  const foot = new Float64Array(5);
  const least = Array.from({ length: k }, () => Infinity);
  searchBvh(
    bvh,
    Infinity,
    (offset) => squaredToBox(bvh.boxes, offset, target),
    (element) => {
      const squared = footOnElement(mesh, element, target, foot);
      let at = k - 1;
      if (squared >= least[at]) return Infinity;
      for (; at > 0 && least[at - 1] > squared; at--) least[at] = least[at - 1];
      least[at] = squared;
      return least[k - 1];
    },
  );
  return Math.sqrt(least[k - 1]);
}

export function squaredToBox(boxes: Float64Array, offset: number, target: Vec3): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) {
    const gap = target[c] - clamp(target[c], boxes[offset + c], boxes[offset + 3 + c]);
    sum += gap * gap;
  }
  return sum;
}

/** As `footOnTriangle`, for a point of a cloud too. */
export function footOnElement(mesh: Mesh, element: number, target: Vec3, foot: Float64Array): number {
  if (mesh.triangles.length > 0) return footOnTriangle(mesh, element, target, foot);
  for (let c = 0; c < 3; c++) foot[c] = mesh.positions[3 * element + c];
  return (foot[0] - target[0]) ** 2 + (foot[1] - target[1]) ** 2 + (foot[2] - target[2]) ** 2;
}

/**
 * Minimises |a + s (b − a) + t (c − a) − target|² inside the triangle, or else along each of its sides. Writes the
 * nearest point's x, y, z, s and t to `out`, and returns that squared distance.
 */
export function footOnTriangle(
  { positions: p, triangles }: Mesh,
  triangle: number,
  target: ArrayLike<number>,
  out: Float64Array,
): number {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  let bb = 0;
  let bc = 0;
  let cc = 0;
  let bt = 0;
  let ct = 0;
  for (let k = 0; k < 3; k++) {
    const toB = p[b + k] - p[a + k];
    const toC = p[c + k] - p[a + k];
    const toTarget = target[k] - p[a + k];
    bb += toB * toB;
    bc += toB * toC;
    cc += toC * toC;
    bt += toB * toTarget;
    ct += toC * toTarget;
  }
  const determinant = bb * cc - bc * bc;
  let s = (cc * bt - bc * ct) / determinant;
  let t = (bb * ct - bc * bt) / determinant;
  if (!(determinant > 1e-12 * bb * cc && s >= 0 && t >= 0 && s + t <= 1)) {
    // A side of no length gives 0 / 0, and any point of it will do.
    const onAB = clamp(bt / bb || 0, 0, 1);
    const onAC = clamp(ct / cc || 0, 0, 1);
    const onBC = clamp((ct - bt + bb - bc) / (bb - 2 * bc + cc) || 0, 0, 1);
    const costAB = onAB * (onAB * bb - 2 * bt);
    const costAC = onAC * (onAC * cc - 2 * ct);
    s = 1 - onBC;
    t = onBC;
    if (Math.min(costAB, costAC) < s * (s * bb + 2 * t * bc - 2 * bt) + t * (t * cc - 2 * ct)) {
      s = costAB < costAC ? onAB : 0;
      t = costAB < costAC ? 0 : onAC;
    }
  }
  for (let k = 0; k < 3; k++) out[k] = p[a + k] + s * (p[b + k] - p[a + k]) + t * (p[c + k] - p[a + k]);
  out[3] = s;
  out[4] = t;
  return (out[0] - target[0]) ** 2 + (out[1] - target[1]) ** 2 + (out[2] - target[2]) ** 2;
}
