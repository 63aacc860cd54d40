import { inBatches, withKernels } from '../core/kernels';
import { clamp, pointAt, type Vec3 } from '../core/vector';
import { hierarchyOf, putElements, type Bvh } from './bvh';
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
  const search = searchAround(bvh, (candidate, target) => footOnElement(mesh, candidate, target, foot));
  let element = 0;
  return (target) => {
    const nearer = search(target, footOnElement(mesh, element, target, foot));
    if (nearer >= 0) element = nearer;
    const distance = Math.sqrt(footOnElement(mesh, element, target, foot));
    return { element, point: pointAt(foot, 0), distance };
  };
}

/** The triangles, or the points of a cloud, that reach into a ball. */
export function elementsInBall(bvh: Bvh, mesh: Mesh, centre: Vec3, radius: number): number[] {
  const foot = new Float64Array(5);
  const found: number[] = [];
  searchAround(bvh, (element) => {
    if (footOnElement(mesh, element, centre, foot) < radius * radius) found.push(element);
    return Infinity;
  })(centre, radius * radius);
  return found;
}

/** Which of some balls, each a centre and a radius, more triangles reach into than its `most`. The mesh must have some. */
export function crowdedBalls(mesh: Mesh, balls: Float64Array, most: Int32Array): number[] {
  const counts = withKernels((kernels, heap) => {
    const own = putElements(heap, mesh);
    const arrays = {
      ...own,
      ...heap.putAll({ ...hierarchyOf(kernels, heap, own), balls, most }),
      stack: heap.reserve(Float64Array, 2 * (own.count + 1)),
      counts: heap.reserve(Int32Array, most.length),
    };
    inBatches(most.length, (from, to) => kernels.countInBalls({ ...arrays, from, to }));
    return arrays.counts.copy();
  });
  const crowded: number[] = [];
  for (let k = 0; k < counts.length; k++) if (counts[k] > most[k]) crowded.push(k);
  return crowded;
}

/** The distance to the k-th nearest element; infinite if there are fewer. */
export function distanceToKth(bvh: Bvh, mesh: Mesh, target: Vec3, k: number): number {
  const foot = new Float64Array(5);
  const least = Array.from({ length: k }, () => Infinity);
  searchAround(bvh, (element) => {
    const squared = footOnElement(mesh, element, target, foot);
    let at = k - 1;
    if (squared >= least[at]) return Infinity;
    for (; at > 0 && least[at - 1] > squared; at--) least[at] = least[at - 1];
    least[at] = squared;
    return least[k - 1];
  })(target, Infinity);
  return Math.sqrt(least[k - 1]);
}

/** `searchBvh` for squared distances from a target, as a function of that and the limit. Its bound is not a call. */
function searchAround(
  { nodes, boxes, elements }: Bvh,
  visit: (element: number, target: Vec3) => number,
): (target: Vec3, limit: number) => number {
  const [pending, bounds]: number[][] = [[], []];
  return (target, limit) => {
    let best = -1;
    if (nodes.length === 0) return best;
    pending[0] = 0;
    bounds[0] = squaredToBox(boxes, 0, target);
    for (let top = 0; top >= 0; top--) {
      if (!(bounds[top] < limit)) continue;
      const first = nodes[2 * pending[top]];
      const size = nodes[2 * pending[top] + 1];
      if (size === 0) {
        const left = squaredToBox(boxes, 6 * first, target);
        const right = squaredToBox(boxes, 6 * first + 6, target);
        pending[top] = left < right ? first + 1 : first;
        bounds[top++] = left < right ? right : left;
        pending[top] = left < right ? first : first + 1;
        bounds[top++] = left < right ? left : right;
      }
      for (let i = first; i < first + size; i++) {
        const cost = visit(elements[i], target);
        if (!(cost < limit)) continue;
        limit = cost;
        best = elements[i];
      }
    }
    return best;
  };
}

export function squaredToBox(boxes: Float64Array, offset: number, target: Vec3): number {
  const x = target[0] - clamp(target[0], boxes[offset], boxes[offset + 3]);
  const y = target[1] - clamp(target[1], boxes[offset + 1], boxes[offset + 4]);
  const z = target[2] - clamp(target[2], boxes[offset + 2], boxes[offset + 5]);
  return x * x + y * y + z * z;
}

/** As `footOnTriangle`, for a point of a cloud too. */
function footOnElement(mesh: Mesh, element: number, target: Vec3, foot: Float64Array): number {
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
  const bx = p[b] - p[a];
  const by = p[b + 1] - p[a + 1];
  const bz = p[b + 2] - p[a + 2];
  const cx = p[c] - p[a];
  const cy = p[c + 1] - p[a + 1];
  const cz = p[c + 2] - p[a + 2];
  const tx = target[0] - p[a];
  const ty = target[1] - p[a + 1];
  const tz = target[2] - p[a + 2];
  const bb = bx * bx + by * by + bz * bz;
  const bc = bx * cx + by * cy + bz * cz;
  const cc = cx * cx + cy * cy + cz * cz;
  const bt = bx * tx + by * ty + bz * tz;
  const ct = cx * tx + cy * ty + cz * tz;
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
  out[0] = p[a] + s * bx + t * cx;
  out[1] = p[a + 1] + s * by + t * cy;
  out[2] = p[a + 2] + s * bz + t * cz;
  out[3] = s;
  out[4] = t;
  return (out[0] - target[0]) ** 2 + (out[1] - target[1]) ** 2 + (out[2] - target[2]) ** 2;
}
