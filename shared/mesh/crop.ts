// Cropping a scan where a field changes sign. The cut runs through triangles, so the rim is as smooth as the field.
// It needs no connectivity, and so takes any welded mesh, however it is wound.
import { boundsOf, diagonalOf } from '../core/bounds';
import {
  addScaled,
  clamp,
  cross,
  distance,
  dot,
  flattenPoints,
  lerp,
  normalize,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import type { Sight } from './lasso';
import { submesh, triangleCount, vertexCount, type Mesh } from './mesh';
import type { CuttingPlane } from './section';
import { elementsWhere } from './selection';

/** Positive on the side that is kept, and near the cut about the distance from it. */
export type CropField = (point: Vec3) => number;

/** What is left of a mesh. */
export interface Cropped {
  mesh: Mesh;
  /** For each of its elements, the one that it is, or is part of. In rising order. */
  sources: Uint32Array;
}

/** Shares of the diagonal. A tenth of a fit's default tolerance is how far the surface may shift to spare a sliver. */
const SHIFT = 1e-4;
/** How far a straight piece of the rim may stray from a curved cut. */
const SAG = 5e-4;
/** The rounding of an STL file: a face that was meant to lie in the cut does. */
const ROUNDING = 1e-7;
/** A cut that passes within this share of an edge from its end goes through that end (Labelle and Shewchuk 2007). */
const WARP = 0.3;
const MOST_HALVINGS = 10;

/** A mesh that grows, with the field's value at each vertex. */
interface Work {
  positions: number[];
  values: number[];
  triangles: ArrayLike<number>;
  sources: ArrayLike<number>;
}

export const planeField =
  ({ point, normal }: CuttingPlane): CropField =>
  (at) =>
    dot(subtract(at, point), normal);

/** Keeps the listed triangles, or points of a cloud. */
export function keepElements(mesh: Mesh, elements: Uint32Array): Cropped {
  const { positions, triangles, normals } = submesh(mesh, elements);
  return { mesh: { positions, triangles, ...(normals && { normals }) }, sources: elements };
}

/** The part of a mesh or cloud where the field is not negative. Every vertex of it lies on the mesh. */
export function cropMesh(mesh: Mesh, field: CropField): Cropped {
  const size = diagonalOf(boundsOf(mesh.positions));
  const valueAt: CropField = (point) => {
    const value = field(point);
    return Math.abs(value) <= ROUNDING * size ? 0 : value;
  };
  const values = Array.from({ length: vertexCount(mesh) }, (_, i) => valueAt(pointAt(mesh.positions, i)));
  if (triangleCount(mesh) === 0)
    return keepElements(
      mesh,
      elementsWhere(mesh, (i) => values[i] >= 0),
    );

  const sources = elementsWhere(mesh, () => true);
  const work: Work = { positions: Array.from(mesh.positions), values, triangles: mesh.triangles, sources };
  for (let round = 0; round < MOST_HALVINGS && halveWhereCurved(work, valueAt, SAG * size); round++);
  warpToCut(work, field, SHIFT * size);
  splitEdges(work, (a, b) => (values[a] * values[b] < 0 ? [crossingOn(work, field, a, b), 0] : undefined));
  return keptSide(work, field, 2 * ROUNDING * size);
}

/**
 * Splits each edge for which `split` gives a point and its value, and says whether there was one. Within a triangle
 * the longest goes first, which leaves the better diagonal.
 */
function splitEdges(work: Work, split: (a: number, b: number) => [Vec3, number] | undefined): boolean {
  const { positions, values } = work;
  const count = values.length;
  const middles = new Map<number, number>();
  const middleOf = (a: number, b: number): number => {
    if (a > b) return middleOf(b, a);
    if (b >= count) return -1;
    const made = split(a, b);
    if (!made) return -1;
    if (!middles.has(a * count + b)) {
      positions.push(...made[0]);
      middles.set(a * count + b, values.push(made[1]) - 1);
    }
    return middles.get(a * count + b)!;
  };
  const [triangles, sources]: number[][] = [[], []];
  const add = (a: number, b: number, c: number, source: number): void => {
    const ab = middleOf(a, b);
    const bc = middleOf(b, c);
    const ca = middleOf(c, a);
    if (Math.max(ab, bc, ca) < 0) {
      triangles.push(a, b, c);
      sources.push(source);
      return;
    }
    const sides = [
      [a, b, c, ab],
      [b, c, a, bc],
      [c, a, b, ca],
    ].filter((side) => side[3] >= 0);
    const [from, to, tip, middle] = sides.reduce((x, y) =>
      spanOf(work, y[0], y[1]) > spanOf(work, x[0], x[1]) ? y : x,
    );
    add(from, middle, tip, source);
    add(middle, to, tip, source);
  };
  for (let h = 0; h < work.triangles.length; h += 3)
    add(work.triangles[h], work.triangles[h + 1], work.triangles[h + 2], work.sources[h / 3]);
  Object.assign(work, { triangles, sources });
  return middles.size > 0;
}

const spanOf = ({ positions: p }: Work, a: number, b: number): number =>
  Math.sqrt(
    (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 + (p[3 * a + 2] - p[3 * b + 2]) ** 2,
  );

/** A curved cut cannot be followed across a large triangle, and may lie wholly inside one. */
function halveWhereCurved(work: Work, field: CropField, sag: number): boolean {
  const { positions, values } = work;
  return splitEdges(work, (a, b) => {
    const span = spanOf(work, a, b);
    if (span < 2 * sag || Math.min(Math.abs(values[a]), Math.abs(values[b])) > span) return undefined;
    const middle = lerp(pointAt(positions, a), pointAt(positions, b), 0.5);
    const value = field(middle);
    return Math.abs(value - (values[a] + values[b]) / 2) > sag ? [middle, value] : undefined;
  });
}

/** Where the field is zero between two vertices of opposite sign, by false position. On a plane one step is exact. */
function crossingOn({ positions, values }: Work, field: CropField, a: number, b: number): Vec3 {
  const ends = [a, b].map((vertex) => ({ point: pointAt(positions, vertex), value: values[vertex] }));
  for (let step = 0; ; step++) {
    const point = lerp(ends[0].point, ends[1].point, ends[0].value / (ends[0].value - ends[1].value));
    const value = field(point);
    if (step === 8 || Math.abs(value) <= 1e-9 * Math.abs(values[a] - values[b])) return point;
    ends[value > 0 === values[a] > 0 ? 0 : 1] = { point, value };
  }
}

/** Slides each vertex that the cut passes close by along an edge onto it, where that keeps the shape within `shift`. */
function warpToCut(work: Work, field: CropField, shift: number): void {
  const { positions, values, triangles } = work;
  const isClose = (a: number, b: number): boolean =>
    values[a] * values[b] < 0 && values[a] / (values[a] - values[b]) < WARP;
  const next = (h: number, steps: number): number => triangles[h - (h % 3) + ((h + steps) % 3)];
  /** For each such vertex, the far side of every triangle around it. */
  const links = new Map<number, Pair[]>();
  for (let h = 0; h < triangles.length; h++)
    if (isClose(triangles[h], next(h, 1)) || isClose(triangles[h], next(h, 2))) links.set(triangles[h], []);
  for (let h = 0; h < triangles.length; h++) links.get(triangles[h])?.push([next(h, 1), next(h, 2)]);

  const nearestFirst = [...links].sort(([a], [b]) => Math.abs(values[a]) - Math.abs(values[b]));
  for (const [vertex, link] of nearestFirst) {
    const from = pointAt(positions, vertex);
    const neighbours = link.flat();
    // A vertex on a rim keeps to it.
    const alongRim = neighbours.filter(
      (other) => neighbours.indexOf(other) === neighbours.lastIndexOf(other),
    );
    const keepsShape = (to: Vec3): boolean => {
      const step = subtract(to, from);
      const keepsRim = (other: number): boolean =>
        Math.hypot(...cross(step, normalize(subtract(pointAt(positions, other), from)))) <= shift;
      const keepsTriangle = (side: Pair): boolean => {
        const [b, c] = side.map((other) => pointAt(positions, other));
        const [before, after] = [from, to].map((a) => cross(subtract(b, a), subtract(c, a)));
        return (
          Math.abs(dot(normalize(before), step)) <= shift && dot(before, after) >= dot(before, before) / 4
        );
      };
      return alongRim.every(keepsRim) && link.every(keepsTriangle);
    };
    const to = [...new Set(neighbours)]
      .filter((other) => isClose(vertex, other))
      .map((other) => crossingOn(work, field, vertex, other))
      .sort((a, b) => distance(a, from) - distance(b, from))
      .find(keepsShape);
    if (!to) continue;
    to.forEach((x, c) => (positions[3 * vertex + c] = x));
    values[vertex] = 0;
  }
}

/** A triangle with every corner on the cut stays if what lies `depth` behind it does, so a solid keeps its base. */
function keptSide({ positions, values, triangles, sources }: Work, field: CropField, depth: number): Cropped {
  const isKept = (t: number): boolean => {
    const total = values[triangles[3 * t]] + values[triangles[3 * t + 1]] + values[triangles[3 * t + 2]];
    if (total !== 0) return total > 0;
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, triangles[3 * t + k]));
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
    return field(addScaled(lerp(lerp(a, b, 1 / 2), c, 1 / 3), normal, -depth)) > 0;
  };
  const all = { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
  const kept = elementsWhere(all, isKept);
  return { mesh: keepElements(all, kept).mesh, sources: kept.map((t) => sources[t]) };
}

/** A stroke is followed at this many points, and evened out over a few of them, which steadies a shaking hand. */
const STROKE = { points: 96, smoothings: 4 };
/** One whose ends are nearer than this share of its length is a loop. */
const LOOP_GAP = 0.25;

/**
 * The field of a line that was drawn over a view, through these points in space. It is positive inside a loop, and to
 * the left of an open line, which goes on beyond its ends in the direction from one to the other.
 */
export function strokeField(
  { eye, forward, right, up, orthographic }: Sight,
  stroke: readonly Vec3[],
): CropField {
  const nearest = 1e-6 * distance(eye, stroke[0]);
  const depthOf = (point: Vec3): number =>
    orthographic ? 1 : Math.max(nearest, dot(subtract(point, eye), forward));
  const seen = (point: Vec3): Vec3 => {
    const [offset, depth] = [subtract(point, eye), depthOf(point)];
    return [dot(offset, right) / depth, dot(offset, up) / depth, 0];
  };
  const { line, length } = steadied(stroke.map(seen));
  const [first, last] = [line[0], line[line.length - 1]];
  const along = normalize(subtract(last, first));
  const far = 1e4 * length;
  const [after, before] = [addScaled(last, along, far), addScaled(first, along, -far)];
  const left: Vec3 = [-along[1], along[0], 0];
  const around = [after, addScaled(after, left, far), addScaled(before, left, far), before];
  const isLoop = distance(first, last) < LOOP_GAP * length;
  const polygon = flattenPoints(isLoop ? line : [...line, ...around]);
  return (point) => depthInside(polygon, seen(point)) * depthOf(point);
}

/** The distance from a polygon in the plane z = 0, negative outside it. It is asked of every vertex of a scan. */
function depthInside(polygon: Float64Array, place: Vec3): number {
  let least = Infinity;
  let isInside = false;
  for (let i = 0, j = polygon.length - 3; i < polygon.length; j = i, i += 3) {
    const x = place[0] - polygon[j];
    const y = place[1] - polygon[j + 1];
    const dx = polygon[i] - polygon[j];
    const dy = polygon[i + 1] - polygon[j + 1];
    const share = clamp((x * dx + y * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    least = Math.min(least, (x - share * dx) ** 2 + (y - share * dy) ** 2);
    if (y < 0 !== place[1] < polygon[i + 1] && x < (y * dx) / dy) isInside = !isInside;
  }
  return isInside ? Math.sqrt(least) : -Math.sqrt(least);
}

/** Evenly spaced points along a polyline, smoothed, with its ends where they were. */
function steadied(points: readonly Vec3[]): { line: Vec3[]; length: number } {
  let length = 0;
  const travelled = points.map((point, i) => (length += distance(point, points[Math.max(0, i - 1)])));
  let line = Array.from({ length: STROKE.points }, (_, k) => {
    const wanted = (length * k) / (STROKE.points - 1);
    const i = Math.min(
      travelled.findLastIndex((gone) => gone <= wanted),
      points.length - 2,
    );
    return lerp(points[i], points[i + 1], (wanted - travelled[i]) / (travelled[i + 1] - travelled[i]) || 0);
  });
  for (let round = 0; round < STROKE.smoothings; round++) {
    line = line.map((point, i, all) =>
      i === 0 || i === all.length - 1 ? point : lerp(point, lerp(all[i - 1], all[i + 1], 0.5), 0.5),
    );
  }
  return { line, length };
}
