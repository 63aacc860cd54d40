// Regions of triangles that lie on one surface, and the walks that grow, part and join them.
import FlatQueue from 'flatqueue';
import { distanceField, type DistanceField, type Primitive } from '../../brep/primitive';
import { quantile } from '../../core/statistics';
import { dot, flattenPoints, normalize, pointAt, type Vec3 } from '../../core/vector';
import { triangleOf } from '../../mesh/halfedges';
import { gather } from '../../mesh/mesh';
import { meanOf } from './least-squares';
import { refinePrimitive, rmsFrom, type Sample } from './regression';
import { centroidOf, cornersOf, type Survey } from './survey';

/** The triangles of one surface. They need not hang together: each patch of them becomes a face. */
export interface MeshRegion {
  triangles: number[];
  /** Without one, the region is free-form. */
  primitive?: Primitive;
}

export interface PrimitiveRegion extends MeshRegion {
  primitive: Primitive;
}

/** The label of a triangle in no region. */
export const FREE = -1;

/** For each triangle, the index of its region. */
export function labelsOf({ areas }: Survey, regions: readonly MeshRegion[]): Int32Array {
  const labels = new Int32Array(areas.length).fill(FREE);
  regions.forEach(({ triangles }, label) => triangles.forEach((t) => (labels[t] = label)));
  return labels;
}

/** The regions with the triangles that `labels` gives them, in the same order. Some may be empty. */
export function relabelled<T extends MeshRegion>(regions: readonly T[], labels: Int32Array): T[] {
  const result = regions.map((region) => ({ ...region, triangles: [] as number[] }));
  labels.forEach((label, t) => result[label]?.triangles.push(t));
  return result;
}

export function freeTriangles(labels: Int32Array): number[] {
  const free: number[] = [];
  for (let t = labels.indexOf(FREE); t >= 0; t = labels.indexOf(FREE, t + 1)) free.push(t);
  return free;
}

export const areaOf = ({ areas }: Survey, triangles: readonly number[]): number =>
  triangles.reduce((total, t) => total + areas[t], 0);

export const largestFirst = <T extends MeshRegion>(regions: readonly T[]): T[] =>
  regions.toSorted((a, b) => b.triangles.length - a.triangles.length);

/** Whether a walk may enter triangle t over half-edge h of the triangle before. */
export type Admits = (t: number, h: number) => boolean;

/** The triangles that can be reached from some, nearest first, and not many more than `most`. */
export function spread(survey: Survey, from: readonly number[], admits: Admits, most = Infinity): number[] {
  const { twins } = survey.mesh;
  const seen = survey.marks.triangles.clear();
  const reached = from.filter((t) => seen.add(t));
  for (let i = 0; i < reached.length && reached.length < most; i++) {
    for (let h = 3 * reached[i]; h < 3 * reached[i] + 3; h++) {
      const t = triangleOf(twins[h]);
      if (twins[h] >= 0 && !seen.has(t) && admits(t, h) && seen.add(t)) reached.push(t);
    }
  }
  return reached;
}

/** Parts triangles into those that hang together, by the edges that `admits` lets a walk cross. */
export function patchesOf(
  survey: Survey,
  triangles: readonly number[],
  admits: Admits = () => true,
): number[][] {
  const left = new Set(triangles);
  const patches: number[][] = [];
  for (const seed of left) {
    const patch = spread(survey, [seed], (t, h) => left.has(t) && admits(t, h));
    for (const t of patch) left.delete(t);
    patches.push(patch);
  }
  return patches;
}

/** The half-edges of some triangles beyond which others lie, or nothing. */
export function borderOf({ mesh, marks }: Survey, triangles: readonly number[]): number[] {
  const inside = marks.triangles.clear();
  for (const t of triangles) inside.add(t);
  const border: number[] = [];
  for (const t of triangles) {
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (mesh.twins[h] < 0 || !inside.has(triangleOf(mesh.twins[h]))) border.push(h);
    }
  }
  return border;
}

/** The cosine of the angle by which the mesh bends at an inner half-edge. A triangle without a normal bends nothing. */
export function bendAt({ mesh, normals }: Survey, h: number): number {
  const [a, b] = [3 * triangleOf(h), 3 * triangleOf(mesh.twins[h])];
  return (
    normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2] ||
    blankAt(normals, a, b)
  );
}

const isBlank = (normals: Float64Array, at: number): boolean =>
  !(normals[at] || normals[at + 1] || normals[at + 2]);
const blankAt = (normals: Float64Array, a: number, b: number): number =>
  Number(isBlank(normals, a) || isBlank(normals, b));
export const hasNormal = ({ normals }: Survey, t: number): boolean => !isBlank(normals, 3 * t);

export const cosineOf = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/** Facets that meet at more than this are faces of their own. The ten of the coarsest usual round meet at 36°. */
export const SMOOTH = cosineOf(37);

/** At most `most` of a list, from all along it, and in no regular stride that a mesh's own order could match. */
export function thinned<T>(list: readonly T[], most: number): readonly T[] {
  if (list.length <= most) return list;
  const golden = (Math.sqrt(5) - 1) / 2;
  return Array.from(
    { length: most },
    (_, i) => list[Math.floor(((i + ((i * golden) % 1)) * list.length) / most)],
  );
}

export function verticesOf({ mesh, marks }: Survey, triangles: readonly number[]): number[] {
  const seen = marks.vertices.clear();
  const vertices: number[] = [];
  for (const t of triangles) {
    for (let h = 3 * t; h < 3 * t + 3; h++) if (seen.add(mesh.triangles[h])) vertices.push(mesh.triangles[h]);
  }
  return vertices;
}

/** The vertices of at most so many of the triangles, as flat xyz. */
export function positionsIn(survey: Survey, triangles: readonly number[], most = 120): Float64Array {
  return gather(survey.mesh.positions, verticesOf(survey, thinned(triangles, most)), 3);
}

export function sampleOf(survey: Survey, triangles: readonly number[], most = 120): Sample {
  const chosen = thinned(triangles, most);
  return {
    points: positionsIn(survey, chosen, most),
    centres: chosen.map((t) => centroidOf(survey.mesh, t)),
    normals: chosen.map((t) => pointAt(survey.normals, t)),
    areas: chosen.map((t) => survey.areas[t]),
  };
}

export function normalAt(field: DistanceField, [x, y, z]: Vec3): Vec3 {
  const normal = new Float64Array(3);
  field(x, y, z, normal);
  return pointAt(normal, 0);
}

/** 1 if the triangles face the way that the primitive does, as on a boss, and −1 if not, as in a hole. */
export function senseOf(survey: Survey, { triangles, primitive }: PrimitiveRegion): number {
  const field = distanceField(primitive);
  const agreement = (t: number): number =>
    survey.areas[t] * dot(normalAt(field, centroidOf(survey.mesh, t)), pointAt(survey.normals, t));
  return thinned(triangles, 24).reduce((total, t) => total + agreement(t), 0) < 0 ? -1 : 1;
}

/** The surfaces of the regions that touch some triangles. */
export function primitivesBeside(
  survey: Survey,
  triangles: readonly number[],
  surfaceAt: (t: number) => Primitive | undefined,
): Primitive[] {
  const { twins } = survey.mesh;
  const beside = borderOf(survey, triangles).flatMap(
    (h) => (twins[h] >= 0 && surfaceAt(triangleOf(twins[h]))) || [],
  );
  return [...new Set(beside)].slice(0, 6);
}

/** The points by which to place a region's surface. A scan rounds its edges, so there the border is left out. */
export function steadyPoints(
  survey: Survey,
  { triangles, primitive }: PrimitiveRegion,
  most: number,
): Float64Array {
  if (survey.exported) return positionsIn(survey, triangles, most);
  const { mesh, others } = survey;
  const rim = new Set(borderOf(survey, triangles).map((h) => mesh.triangles[h]));
  const chosen = thinned(triangles, most);
  const all = verticesOf(survey, chosen);
  const inner = all.filter((vertex) => !rim.has(vertex));
  const isInner = (t: number): boolean => [0, 1, 2].every((k) => !rim.has(mesh.triangles[3 * t + k]));
  const points = [
    ...(inner.length >= 20 ? inner : all).map((vertex) => pointAt(mesh.positions, vertex)),
    ...(others ? chosen.filter(isInner).flatMap((t) => others.get(t) ?? []) : []),
  ];
  const field = distanceField(primitive);
  const gaps = Float64Array.from(points, (point) => Math.abs(field(...point)));
  const limit = Math.max(3.5 * survey.noise, 2 * quantile(gaps.slice(), 0.5));
  return flattenPoints(points.filter((_, i) => gaps[i] <= limit));
}

/** Measures triangles against the surface of a region. */
export interface Gauge {
  /** The distance of the farthest corner. */
  gap: (t: number) => number;
  /** The cosine of the angle between the triangle's normal and the surface's. */
  facing: (t: number) => number;
}

export function gaugeOf(survey: Survey, region: PrimitiveRegion): Gauge {
  const { positions: p, triangles } = survey.mesh;
  const { normals } = survey;
  const [field, sense, n] = [distanceField(region.primitive), senseOf(survey, region), new Float64Array(3)];
  // The middle of a long facet can sag by much of a thin tube's radius.
  const byCorners = survey.exported && region.primitive.kind === 'torus';
  const gapAt = (at: number): number => Math.abs(field(p[at], p[at + 1], p[at + 2]));
  const middle = (h: number, c: number): number =>
    (p[3 * triangles[h] + c] + p[3 * triangles[h + 1] + c] + p[3 * triangles[h + 2] + c]) / 3;
  return {
    gap: (t) =>
      Math.max(gapAt(3 * triangles[3 * t]), gapAt(3 * triangles[3 * t + 1]), gapAt(3 * triangles[3 * t + 2])),
    facing: (t) => {
      if (isBlank(normals, 3 * t)) return 1;
      const along = (): number =>
        n[0] * normals[3 * t] + n[1] * normals[3 * t + 1] + n[2] * normals[3 * t + 2];
      if (!byCorners) {
        field(middle(3 * t, 0), middle(3 * t, 1), middle(3 * t, 2), n);
        return sense * along();
      }
      const corners = cornersOf(survey.mesh, t).map((corner) => normalAt(field, corner));
      n.set(normalize(meanOf(corners)));
      return sense * along();
    },
  };
}

/** What lets a triangle into a growing region. */
export interface Growth {
  tolerance: number;
  /** The least cosine between its normal and the surface's. */
  facing: number;
  admits: Admits;
}

/** Grows a region from a seed as far as its surface holds, and refits that surface each time that it has tripled. */
export function grow(
  survey: Survey,
  seed: PrimitiveRegion,
  { tolerance, facing, admits }: Growth,
  refit: (primitive: Primitive, points: Float64Array) => Primitive = refinePrimitive,
): PrimitiveRegion {
  let region = seed;
  for (let round = 0; round < 30; round++) {
    const gauge = gaugeOf(survey, region);
    const lies = (t: number): boolean => gauge.gap(t) <= tolerance && gauge.facing(t) >= facing;
    const first = region.triangles.find(lies);
    if (first === undefined) return { ...region, triangles: [] };
    const before = region.triangles.length;
    const triangles = spread(survey, [first], (t, h) => admits(t, h) && lies(t), 3 * before + 30);
    if (triangles.length <= 1.01 * before) return { ...region, triangles };
    region = { triangles, primitive: refit(region.primitive, positionsIn(survey, triangles)) };
  }
  return region;
}

/**
 * Lets the labels flow into the free triangles, the cheapest step first, and none that costs over `limit`. A `label`
 * enters triangle t over half-edge h.
 */
export function flood(
  { mesh: { twins } }: Survey,
  labels: Int32Array,
  costOf: (label: number, t: number, h: number) => number,
  limit = Infinity,
): void {
  const queue = new FlatQueue<number>();
  const offer = (h: number): void => {
    if (h < 0 || twins[h] < 0 || labels[triangleOf(h)] === FREE || labels[triangleOf(twins[h])] !== FREE)
      return;
    const cost = costOf(labels[triangleOf(h)], triangleOf(twins[h]), h);
    if (cost <= limit) queue.push(h, cost);
  };
  for (const t of freeTriangles(labels)) for (let k = 0; k < 3; k++) offer(twins[3 * t + k]);
  for (let h = queue.pop(); h !== undefined; h = queue.pop()) {
    const t = triangleOf(twins[h]);
    if (labels[t] !== FREE) continue;
    labels[t] = labels[triangleOf(h)];
    for (let k = 0; k < 3; k++) offer(3 * t + k);
  }
}

/**
 * Joins the regions that one surface fits, whether they touch or not. `allowance` gives the RMS distance that a
 * region will bear, and only those within `reach` of a larger one's surface are tried.
 */
export function joinAlike<T extends PrimitiveRegion>(
  survey: Survey,
  regions: readonly T[],
  reach: number,
  allowance: (rms: number) => number,
): T[] {
  const waiting = new Set(largestFirst(regions));
  const joined: T[] = [];
  for (let host of waiting) {
    waiting.delete(host);
    let gauge = gaugeOf(survey, host);
    for (const guest of waiting) {
      // In an export, a disc has all its vertices on the torus around it.
      if (survey.exported && guest.primitive.kind !== host.primitive.kind) continue;
      const near = (t: number): boolean => gauge.gap(t) <= reach && gauge.facing(t) > cosineOf(30);
      if (!near(guest.triangles[0]) && !near(guest.triangles[guest.triangles.length >> 1])) continue;
      const [ours, theirs] = [host, guest].map((region) => steadyPoints(survey, region, 200));
      const primitive = refinePrimitive(host.primitive, Float64Array.of(...ours, ...theirs));
      if (rmsFrom(primitive, ours) > allowance(rmsFrom(host.primitive, ours))) continue;
      if (rmsFrom(primitive, theirs) > allowance(rmsFrom(guest.primitive, theirs))) continue;
      waiting.delete(guest);
      host = { ...host, primitive, triangles: host.triangles.concat(guest.triangles) };
      gauge = gaugeOf(survey, host);
    }
    joined.push(host);
  }
  return joined;
}
