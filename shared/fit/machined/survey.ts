// What a segmentation needs to know of a mesh, above all whether CAD made it or a scanner.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { seededRandom } from '../../core/random';
import { countUpTo, quantile } from '../../core/statistics';
import {
  cross,
  dot,
  meanOf,
  normalize,
  perpendicular,
  pointAt,
  subtract,
  type Vec3,
} from '../../core/vector';
import { NormalEquations } from '../../linalg/normal-equations';
import { buildBvh } from '../../mesh/bvh';
import { headOf, ringOf, tipOf, triangleOf, type HalfedgeMesh } from '../../mesh/halfedges';
import {
  areaVector,
  distanceBetween,
  normalizeAll,
  sweptAreas,
  triangleCount,
  triangleNormal,
  vertexCount,
  vertexNormals,
  type Mesh,
} from '../../mesh/mesh';
import { nearestFinder } from '../../mesh/nearest';
import type { Piece } from '../../mesh/pieces';
import { spreadIndices } from '../surface/samples';

/** What a few hundred places of a mesh tell. */
export interface Glance {
  /** The diagonal. */
  size: number;
  /** Of the coordinates, generously: no two things nearer than this can be told apart. */
  rounding: number;
  /** In an export from CAD, vertices lie on the true surfaces and edges, and triangles sag between them. */
  exported: boolean;
  /** The usual length of an edge. */
  spacing: number;
  /** The standard deviation of a scan's vertices about its surface; for an export, the rounding. */
  noise: number;
  /** Triangles drawn evenly by area. */
  drawn: number[];
  /** The share of them that lie in one plane with a neighbour. */
  flatShare: number;
  /** Most of them lie in one plane with all their neighbours, as those of a grid on a cylinder do not. */
  mostlyPlanar: boolean;
}

export interface Survey extends Glance {
  mesh: HalfedgeMesh;
  /** A unit normal for each triangle, smoothed on a scan. Zero where rounding decides it. */
  normals: Float64Array;
  areas: Float64Array;
  /** Of a meshed cloud, once its regions are found: the points that are no vertices, by the triangle that each lies over. */
  others?: Map<number, Vec3[]>;
  /** Scratch: the triangles and the vertices that a walk has seen, and the triangles that it keeps to. */
  marks: { triangles: Marks; vertices: Marks; members: Marks };
}

/** A set of indices that is emptied at no cost. */
class Marks {
  private readonly rounds: Uint32Array;
  private round = 1;

  constructor(count: number) {
    this.rounds = new Uint32Array(count);
  }

  /** Leaves only these in it. */
  reset(indices: readonly number[] = []): this {
    const { rounds } = this;
    const round = ++this.round;
    for (let i = 0; i < indices.length; i++) rounds[indices[i]] = round;
    return this;
  }

  has(index: number): boolean {
    return this.rounds[index] === this.round;
  }

  /** Returns whether it is new. */
  add(index: number): boolean {
    const fresh = !this.has(index);
    this.rounds[index] = this.round;
    return fresh;
  }

  /** Returns whether it was there. */
  delete(index: number): boolean {
    const present = this.has(index);
    this.rounds[index] = 0;
    return present;
  }
}

/** A share of a fifth is then known to within 3%. */
const DRAWS = 200;
/** Of the diagonal. Scanners warp by about this much, which no small neighbourhood shows. */
const LEAST_NOISE = 7e-5;
/** Of the diagonal. A scan with longer edges could not show a part's faces. */
const WIDEST_SPACING = 0.025;

/** Of the diagonal. No scanner puts edges longer than this along the sharp edges of a part. */
const CREASED_SPACING = 0.012;

/** The length of the edges at which the normals' cosine is under `cosine`, counted no further than `enough`. */
export function sharpLength(mesh: HalfedgeMesh, cosine: number, enough: number): number {
  let sharp = 0;
  for (let h = 0; h < mesh.twins.length && sharp <= enough; h++) {
    if (mesh.twins[h] < h) continue;
    const [a, b] = [triangleNormal(mesh, triangleOf(h)), triangleNormal(mesh, triangleOf(mesh.twins[h]))];
    if (dot(a, b) < cosine * dot(a, a) * dot(b, b)) sharp += lengthOfSide(mesh, h);
  }
  return sharp;
}

export function glanceAt(mesh: HalfedgeMesh & Pick<Piece, 'others'>, swept = sweptAreas(mesh)): Glance {
  const bounds = boundsOf(mesh.positions);
  const size = diagonalOf(bounds);
  const rounding = Math.max(1e-6 * size, 3e-7 * Math.max(...[...bounds.min, ...bounds.max].map(Math.abs)));
  const random = seededRandom(1);
  const drawn = Array.from({ length: DRAWS }, (_, i) =>
    Math.min(swept.length - 1, countUpTo(swept, (swept.at(-1)! * (i + random())) / DRAWS)),
  );
  const median = (of: (t: number) => number): number => quantile(Float64Array.from(drawn, of), 0.5);
  const spacing = median((t) => sidesOf(mesh, t).reduce((a, b) => a + b) / 3);
  const flatSides = drawn.map(
    (t) => [0, 1, 2].filter((k) => liftAcross(mesh, 3 * t + k) < rounding / 2).length,
  );
  const flat = flatSides.filter((sides) => sides > 0);
  const mostlyPlanar = flatSides.filter((sides) => sides === 3).length > DRAWS / 2;
  const slender = median((t) => longestSide(mesh, t) / Math.min(...sidesOf(mesh, t))) > 4;
  const isCreased = spacing > CREASED_SPACING * size && sharpLength(mesh, 0.3, 1.5 * size) > 1.5 * size;
  // The triangles of a meshed cloud are ours, whatever they look like.
  const exported =
    !mesh.others && (spacing > WIDEST_SPACING * size || slender || isCreased || flat.length > DRAWS / 5);
  const scatterAt = (t: number): number => scatterAround(mesh, mesh.triangles[3 * t]);
  // Where most triangles lie inside flat faces, what looks like scatter is the edges between the faces.
  const noise = exported ? rounding : Math.max(mostlyPlanar ? 0 : median(scatterAt), LEAST_NOISE * size);
  return { size, rounding, exported, spacing, noise, drawn, flatShare: flat.length / DRAWS, mostlyPlanar };
}

export function surveyOf(mesh: HalfedgeMesh, glance: Glance): Survey {
  const count = triangleCount(mesh);
  const [normals, areas, normal] = [
    new Float64Array(3 * count),
    new Float64Array(count),
    new Float64Array(3),
  ];
  const smooth = glance.exported ? undefined : vertexNormals(mesh);
  const { triangles } = mesh;
  const sumAt = (vectors: Float64Array, h: number, c: number): number =>
    vectors[3 * triangles[h] + c] + vectors[3 * triangles[h + 1] + c] + vectors[3 * triangles[h + 2] + c];
  for (let t = 0; t < count; t++) {
    areas[t] = areaVector(mesh, t, normal) / 2;
    if (!smooth && areas[t] <= glance.rounding * longestSide(mesh, t)) continue;
    for (let c = 0; c < 3; c++) normals[3 * t + c] = smooth ? sumAt(smooth, 3 * t, c) : normal[c];
  }
  const marks = {
    triangles: new Marks(count),
    vertices: new Marks(vertexCount(mesh)),
    members: new Marks(count),
  };
  return { ...glance, mesh, normals: normalizeAll(normals), areas, marks };
}

/** No face is fitted to more than a few thousand points, so a part of a hundred faces needs no more than this. */
const MOST_OTHERS = 300_000;

/** The survey with the flat xyz points of a cloud that its mesh passed by. */
export function withOthers(survey: Survey, points: Float64Array): Survey {
  const nearest = nearestFinder(buildBvh(survey.mesh), survey.mesh);
  const others = new Map<number, Vec3[]>();
  for (const i of spreadIndices(points.length / 3, MOST_OTHERS)) {
    const point = pointAt(points, i);
    const { element } = nearest(point);
    if (!others.get(element)?.push(point)) others.set(element, [point]);
  }
  return { ...survey, others };
}

export const cornersOf = ({ positions, triangles }: Mesh, t: number): Vec3[] => [
  pointAt(positions, triangles[3 * t]),
  pointAt(positions, triangles[3 * t + 1]),
  pointAt(positions, triangles[3 * t + 2]),
];

export function centroidOf({ positions: p, triangles }: Mesh, t: number): Vec3 {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  return [
    (p[a] + p[b] + p[c]) / 3,
    (p[a + 1] + p[b + 1] + p[c + 1]) / 3,
    (p[a + 2] + p[b + 2] + p[c + 2]) / 3,
  ];
}

export const lengthOfSide = (mesh: Mesh, h: number): number =>
  distanceBetween(mesh, mesh.triangles[h], headOf(mesh, h));

const longestSide = (mesh: Mesh, t: number): number =>
  Math.max(lengthOfSide(mesh, 3 * t), lengthOfSide(mesh, 3 * t + 1), lengthOfSide(mesh, 3 * t + 2));

export const sidesOf = (mesh: Mesh, t: number): number[] =>
  [0, 1, 2].map((k) => lengthOfSide(mesh, 3 * t + k));

/** How far the neighbour across a half-edge rises out of its triangle's plane. */
function liftAcross(mesh: HalfedgeMesh, h: number): number {
  if (mesh.twins[h] < 0) return Infinity;
  const [a, b, c] = cornersOf(mesh, triangleOf(h));
  const tip = pointAt(mesh.positions, tipOf(mesh, mesh.twins[h]));
  return Math.abs(dot(normalize(cross(subtract(b, a), subtract(c, a))), subtract(tip, a)));
}

/** The nearest vertices by steps along edges. */
function verticesAround(mesh: HalfedgeMesh, vertex: number, count: number): Vec3[] {
  const near = new Set([vertex]);
  for (const each of near) {
    if (near.size >= count) break;
    for (const other of ringOf(mesh, each)) near.add(other);
  }
  return Array.from(near, (each) => pointAt(mesh.positions, each));
}

/** The standard deviation of two or three rings of vertices about a quadric. */
function scatterAround(mesh: HalfedgeMesh, vertex: number): number {
  const points = verticesAround(mesh, vertex, 25);
  const ring = ringOf(mesh, vertex).map((each) => subtract(pointAt(mesh.positions, each), points[0]));
  const up = normalize(meanOf(ring.map((spoke, i) => cross(ring.at(i - 1)!, spoke))));
  const east = perpendicular(up);
  const north = cross(up, east);
  const equations = new NormalEquations(6);
  const rows = points.map((point) => {
    const offset = subtract(point, points[0]);
    const x = dot(east, offset);
    const y = dot(north, offset);
    const z = dot(up, offset);
    const row = [1, x, y, x * x, x * y, y * y, z];
    equations.add(row, z);
    return row;
  });
  const quadric = equations.solve();
  const missOf = (row: number[]): number =>
    quadric.reduce((rest, factor, k) => rest - factor * row[k], row[6]);
  return Math.sqrt(rows.reduce((total, row) => total + missOf(row) ** 2, 0) / Math.max(1, rows.length - 6));
}
