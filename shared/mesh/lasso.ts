import { clamp, flattenPoints, type Vec3 } from '../core/vector';
import { elementCount } from './bvh';
import type { Mesh } from './mesh';
import { heightsAbove, type CuttingPlane } from './section';
import { elementsWhere, meanOver } from './selection';

/** Where a mesh is seen from. The three directions are unit vectors at right angles. */
export interface Sight {
  eye: Vec3;
  forward: Vec3;
  right: Vec3;
  up: Vec3;
  orthographic: boolean;
  /** What lies on the side that this plane's normal points to is cut away. */
  cut?: CuttingPlane;
}

/** Points on screen. `near` grows towards the eye and is linear across a triangle. NaN marks what is not seen. */
interface Projected {
  x: Float64Array;
  y: Float64Array;
  near: Float64Array;
}

/**
 * The elements whose centres are seen inside a loop of points in space. Triangles that others hide are left out
 * unless the lasso goes `through`; nothing hides the points of a cloud.
 */
export function insideLasso(mesh: Mesh, sight: Sight, loop: readonly Vec3[], through: boolean): Uint32Array {
  const corners = project(mesh, sight);
  const [x, y, near] = [corners.x, corners.y, corners.near].map((values) =>
    new Float64Array(elementCount(mesh)).map((_, element) => meanOver(mesh, element, values)),
  );
  const outline = project({ ...mesh, positions: flattenPoints(loop) }, { ...sight, cut: undefined });
  const inside = elementsWhere(mesh, (element) => windingNumber(outline, x[element], y[element]) !== 0);
  return through || inside.length === 0 ? inside : unhidden(mesh, corners, { x, y, near }, inside);
}

function project(mesh: Mesh, { eye, forward, right, up, orthographic, cut }: Sight): Projected {
  const [x, y, near] = [right, up, forward].map((normal) => heightsAbove(mesh, { point: eye, normal }));
  const heights = cut && heightsAbove(mesh, cut);
  near.forEach((depth, i) => {
    const scale = heights && heights[i] > 0 ? NaN : orthographic ? 1 : depth > 0 ? 1 / depth : NaN;
    x[i] *= scale;
    y[i] *= scale;
    near[i] = orthographic ? -depth : scale;
  });
  return { x, y, near };
}

/** Unlike a count of crossings, it loses nothing where a loop overshoots its start. */
function windingNumber({ x: xs, y: ys }: Projected, x: number, y: number): number {
  let winding = 0;
  for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
    if (ys[i] > y === ys[j] > y) continue;
    if (x < xs[j] + ((xs[i] - xs[j]) * (y - ys[j])) / (ys[i] - ys[j])) winding += ys[i] > y ? 1 : -1;
  }
  return winding;
}

/** Sorts the centres into a grid on screen, and lets each triangle strike out those behind it in its cells. */
function unhidden(
  { triangles }: Mesh,
  corners: Projected,
  centres: Projected,
  listed: Uint32Array,
): Uint32Array {
  const side = Math.ceil(Math.sqrt(listed.length));
  const [column, row] = [centres.x, centres.y].map((values) => {
    const low = listed.reduce((least, element) => Math.min(least, values[element]), Infinity);
    const high = listed.reduce((most, element) => Math.max(most, values[element]), -Infinity);
    return (value: number) => clamp(Math.floor((side * (value - low)) / (high - low || 1)), 0, side - 1);
  });
  const first = new Int32Array(side * side).fill(-1);
  const next = new Int32Array(centres.x.length);
  for (const element of listed) {
    const cell = column(centres.x[element]) * side + row(centres.y[element]);
    next[element] = first[cell];
    first[cell] = element;
  }

  const { x, y, near } = corners;
  const hidden = new Uint8Array(next.length);
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const a = triangles[corner];
    const b = triangles[corner + 1];
    const c = triangles[corner + 2];
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    if (!area) continue;
    const lowest = row(Math.min(y[a], y[b], y[c]));
    const highest = row(Math.max(y[a], y[b], y[c]));
    for (let i = column(Math.min(x[a], x[b], x[c])); i <= column(Math.max(x[a], x[b], x[c])); i++) {
      for (let j = lowest; j <= highest; j++) {
        for (let element = first[i * side + j]; element >= 0; element = next[element]) {
          const dx = centres.x[element] - x[a];
          const dy = centres.y[element] - y[a];
          const s = (dx * (y[c] - y[a]) - dy * (x[c] - x[a])) / area;
          const t = (dy * (x[b] - x[a]) - dx * (y[b] - y[a])) / area;
          if (s < 0 || t < 0 || s + t > 1 || 3 * element === corner) continue;
          const ahead = near[a] + s * (near[b] - near[a]) + t * (near[c] - near[a]) - centres.near[element];
          // A repeated triangle is ahead of its double by no more than rounding.
          if (ahead > 1e-9 * Math.abs(near[a])) hidden[element] = 1;
        }
      }
    }
  }
  return listed.filter((element) => !hidden[element]);
}
