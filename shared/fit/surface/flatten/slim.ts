import type { Pair } from '../../../core/vector';
import { addCoupling, dampSystem, solveSystem, type GraphSystem } from '../../../linalg/graph-system';
import { nextHalfedge } from '../../../mesh/halfedges';
import { triangleCount } from '../../../mesh/mesh';
import { cornerU, cornerV, type FlatMap, vertexSystem, type Sheet } from './sheet';

/** The ranges of u and of v that the rim is pressed into. */
export type Walls = Pair<Pair>;

/** Per unit of rim length. A strain of a third then pushes the rim half a percent of the size through a wall. */
const WALL_STIFFNESS = 250;
const HELD = 1e12;
/** The proxy is stiffer than the energy, so a longer step is tried first. */
const OVERSTEP = 1.5;
/** The share of the energy that an iteration must take away. */
const CONVERGED = 0.005;

/**
 * Lowers the symmetric Dirichlet energy |J|² + |J⁻¹|² of a map that has no fold, and never makes one (Rabinovich,
 * Poranne, Panozzo and Sorkine-Hornung 2017). The rim is free, but stops where it would cross itself.
 */
export function relax(sheet: Sheet, start: FlatMap, iterations: number, walls?: Walls): FlatMap {
  const rest = restShapes(sheet);
  const system = vertexSystem(sheet, 2);
  const energyOf = (map: FlatMap): number => distortion(sheet, rest, map) + wallEnergy(sheet, map, walls);
  const pinned = new Set<number>();
  let map = start;
  for (let iteration = 0; iteration < iterations; iteration++) {
    // The period is no unknown of the linear system, and the poles are held level, so these are scaled apart.
    if (sheet.shape === 'closed') map = scaleBest(sheet, rest, map, 1);
    if (sheet.shape !== 'patch') map = scaleBest(sheet, rest, map, 0);
    const before = energyOf(map);
    const direction = descent(sheet, system, rest, map, pinned, walls);
    if (!direction) break;
    const pins = pinned.size;
    let energy = before;
    for (let t = Math.min(OVERSTEP, 0.9 * firstFold(sheet, map, direction)); t > 1e-9; t /= 2) {
      const moved = { ...map, uv: map.uv.map((value, i) => value + t * direction[i]) };
      const lowered = energyOf(moved);
      if (!(lowered < before)) continue;
      const crossing = sheet.shape === 'closed' ? [] : rimCrossings(sheet, moved);
      for (const vertex of crossing) pinned.add(vertex);
      if (crossing.length > 0) continue;
      [map, energy] = [moved, lowered];
      break;
    }
    if (pinned.size === pins && energy > (1 - CONVERGED) * before) break;
  }
  return map;
}

/** For each triangle: its weighted area, then the gradients (x, y) of its three hat functions when it is at rest. */
function restShapes(sheet: Sheet): Float64Array {
  const rest = new Float64Array(7 * triangleCount(sheet));
  for (let t = 0; t < triangleCount(sheet); t++) {
    const [base, far, near] = sheet.lengths.subarray(3 * t, 3 * t + 3);
    // A triangle with no area is given a little.
    const least = 1e-4 * Math.max(base, far, near, 1e-4);
    const width = Math.max(base, least);
    const x = (width * width + near * near - far * far) / (2 * width);
    const y = Math.sqrt(Math.max(near * near - x * x, least * least));
    const slant = x / (width * y);
    rest.set(
      [(sheet.weights[t] * width * y) / 2, -1 / width, slant - 1 / y, 1 / width, -slant, 0, 1 / y],
      7 * t,
    );
  }
  return rest;
}

/** Writes ∂u/∂x, ∂u/∂y, ∂v/∂x and ∂v/∂y of a triangle to `J`, and returns their determinant. */
function jacobian(sheet: Sheet, rest: Float64Array, map: FlatMap, t: number, J: Float64Array): number {
  const u = cornerU(sheet, map, 3 * t);
  const v = cornerV(sheet, map, 3 * t);
  const du = cornerU(sheet, map, 3 * t + 1) - u;
  const dv = cornerV(sheet, map, 3 * t + 1) - v;
  J[0] = du * rest[7 * t + 3];
  J[1] = du * rest[7 * t + 4] + (cornerU(sheet, map, 3 * t + 2) - u) * rest[7 * t + 6];
  J[2] = dv * rest[7 * t + 3];
  J[3] = dv * rest[7 * t + 4] + (cornerV(sheet, map, 3 * t + 2) - v) * rest[7 * t + 6];
  return J[0] * J[3] - J[1] * J[2];
}

function distortion(sheet: Sheet, rest: Float64Array, map: FlatMap): number {
  let sum = 0;
  const J = new Float64Array(4);
  for (let t = 0; t < triangleCount(sheet); t++) {
    const determinant = jacobian(sheet, rest, map, t, J);
    if (!(determinant > 0)) return Infinity;
    sum += rest[7 * t] * (J[0] ** 2 + J[1] ** 2 + J[2] ** 2 + J[3] ** 2) * (1 + determinant ** -2);
  }
  return sum;
}

/** Scaling one axis by s makes the energy a s² + b / s² + c, which is least at s⁴ = b / a. */
function scaleBest(sheet: Sheet, rest: Float64Array, map: FlatMap, axis: 0 | 1): FlatMap {
  let a = 0;
  let b = 0;
  const J = new Float64Array(4);
  for (let t = 0; t < triangleCount(sheet); t++) {
    const determinant = jacobian(sheet, rest, map, t, J);
    a += rest[7 * t] * (J[2 * axis] ** 2 + J[2 * axis + 1] ** 2);
    b += (rest[7 * t] * (J[2 - 2 * axis] ** 2 + J[3 - 2 * axis] ** 2)) / determinant ** 2;
  }
  const s = (b / a) ** 0.25;
  if (!Number.isFinite(s)) return map;
  return {
    uv: map.uv.map((x, i) => (i % 2 === axis ? s * x : x)),
    period: map.period * (axis === 0 ? s : 1),
  };
}

/** Tells `visit` of each rim coordinate that is beyond a wall, by how much, and how stiffly the wall pushes. */
function forEachPress(
  { border, triangles, lengths }: Sheet,
  { uv }: FlatMap,
  walls: Walls | undefined,
  visit: (vertex: number, axis: number, beyond: number, stiffness: number) => void,
): void {
  walls?.forEach(([low, high], axis) => {
    for (const h of border) {
      const x = uv[2 * triangles[h] + axis];
      if (x < low || x > high)
        visit(triangles[h], axis, x - (x < low ? low : high), WALL_STIFFNESS * lengths[h]);
    }
  });
}

function wallEnergy(sheet: Sheet, map: FlatMap, walls: Walls | undefined): number {
  let sum = 0;
  forEachPress(
    sheet,
    map,
    walls,
    (_vertex, _axis, beyond, stiffness) => (sum += stiffness * beyond * beyond),
  );
  return sum;
}

/**
 * The step to the least of the proxy energy |W (J − R)|², which has the true gradient. With J = S R the polar
 * decomposition, the paper's weights come to W² = I + S⁻¹ + S⁻² + S⁻³, so no singular vectors are needed.
 */
function descent(
  sheet: Sheet,
  system: GraphSystem,
  rest: Float64Array,
  map: FlatMap,
  pinned: Set<number>,
  walls: Walls | undefined,
): Float64Array | undefined {
  const { triangles } = sheet;
  const step = new Float64Array(map.uv.length);
  const J = new Float64Array(4);
  for (let t = 0; t < triangleCount(sheet); t++) {
    const determinant = jacobian(sheet, rest, map, t, J);
    const trace = Math.hypot(J[0] + J[3], J[2] - J[1]);
    const cosine = (J[0] + J[3]) / trace;
    const sine = (J[2] - J[1]) / trace;
    // S⁻¹ = [p q; q r], and W² = (I + S⁻¹)(I + S⁻²) times the area.
    const p = (J[2] * sine + J[3] * cosine) / determinant;
    const q = -(J[0] * sine + J[1] * cosine) / determinant;
    const r = (J[0] * cosine - J[1] * sine) / determinant;
    const area = rest[7 * t];
    const uu = area * ((1 + p) * (1 + p * p + q * q) + q * q * (p + r));
    const uv = area * q * ((1 + p) * (p + r) + 1 + q * q + r * r);
    const vv = area * ((1 + r) * (1 + r * r + q * q) + q * q * (p + r));
    for (let k = 0; k < 3; k++) {
      const x = rest[7 * t + 1 + 2 * k];
      const y = rest[7 * t + 2 + 2 * k];
      const row = 2 * triangles[3 * t + k];
      const inU = (J[0] - cosine) * x + (J[1] + sine) * y;
      const inV = (J[2] - sine) * x + (J[3] - cosine) * y;
      step[row] -= uu * inU + uv * inV;
      step[row + 1] -= uv * inU + vv * inV;
      for (let l = 0; l <= k; l++) {
        const overlap = x * rest[7 * t + 1 + 2 * l] + y * rest[7 * t + 2 + 2 * l];
        const column = 2 * triangles[3 * t + l];
        addCoupling(system, row, column, overlap * uu);
        addCoupling(system, row + 1, column + 1, overlap * vv);
        addCoupling(system, row + 1, column, overlap * uv);
        if (l < k) addCoupling(system, row, column + 1, overlap * uv);
      }
    }
  }

  const stiffen = (vertex: number, axis: number, stiffness: number): void =>
    addCoupling(system, 2 * vertex + axis, 2 * vertex + axis, stiffness);
  forEachPress(sheet, map, walls, (vertex, axis, beyond, stiffness) => {
    stiffen(vertex, axis, stiffness);
    step[2 * vertex + axis] -= stiffness * beyond;
  });
  for (const vertex of pinned) for (const axis of [0, 1]) stiffen(vertex, axis, HELD);
  if (sheet.shape === 'closed') for (const h of sheet.border) stiffen(triangles[h], 1, HELD);
  // A touch of damping takes up the freedom to slide the whole map.
  dampSystem(system, 1e-11, 1e-6);
  return solveSystem(system, step);
}

/** The least t > 0 at which a triangle loses its area on the way along `direction` (Smith and Schaefer 2015). */
function firstFold(sheet: Sheet, map: FlatMap, direction: Float64Array): number {
  const velocity = { uv: direction, period: 0 };
  const wedge = (one: FlatMap, other: FlatMap, h: number): number =>
    (cornerU(sheet, one, h + 1) - cornerU(sheet, one, h)) *
      (cornerV(sheet, other, h + 2) - cornerV(sheet, other, h)) -
    (cornerV(sheet, one, h + 1) - cornerV(sheet, one, h)) *
      (cornerU(sheet, other, h + 2) - cornerU(sheet, other, h));
  let first = Infinity;
  for (let h = 0; h < sheet.triangles.length; h += 3) {
    const a = wedge(velocity, velocity, h);
    const b = wedge(velocity, map, h) + wedge(map, velocity, h);
    const c = wedge(map, map, h);
    const root = (2 * c) / (Math.sqrt(b * b - 4 * a * c) - b);
    if (root > 0 && root < first) first = root;
  }
  return first;
}

/** The ends of the rim edges that cross another. */
function rimCrossings(sheet: Sheet, map: FlatMap): number[] {
  const edges = sheet.border.map((h) => {
    const [u, v] = [cornerU(sheet, map, h), cornerV(sheet, map, h)];
    const [du, dv] = [cornerU(sheet, map, nextHalfedge(h)) - u, cornerV(sheet, map, nextHalfedge(h)) - v];
    const ends = [sheet.triangles[h], sheet.triangles[nextHalfedge(h)]];
    return { u, v, du, dv, ends, low: Math.min(v, v + dv), high: Math.max(v, v + dv) };
  });
  edges.sort((a, b) => a.low - b.low);
  const crossing: number[] = [];
  edges.forEach((a, i) => {
    for (let j = i + 1; j < edges.length && edges[j].low < a.high; j++) {
      const b = edges[j];
      const x = b.u - a.u - (map.period && map.period * Math.round((b.u - a.u) / map.period));
      const determinant = a.du * b.dv - a.dv * b.du;
      const s = (x * b.dv - (b.v - a.v) * b.du) / determinant;
      const t = (x * a.dv - (b.v - a.v) * a.du) / determinant;
      const crosses = s > 0 && s < 1 && t > 0 && t < 1 && Math.abs(determinant) > 1e-12;
      if (crosses && !a.ends.some((end) => b.ends.includes(end))) crossing.push(...a.ends, ...b.ends);
    }
  });
  return crossing;
}
