// Regions of triangles that lie on one surface, and the walks that grow, part and join them.
import FlatQueue from 'flatqueue';
import { distanceField, type DistanceField, type Primitive } from '../../brep/primitive';
import { dot, flattenPoints, listPoints, pointAt, type Vec3 } from '../../core/vector';
import { nextInFan, triangleOf } from '../../mesh/halfedges';
import { gather } from '../../mesh/mesh';
import { pointsNear, refinePrimitive, rmsFrom, type Sample } from './regression';
import { centroidOf, type Survey } from './survey';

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
  regions.forEach(({ triangles }, label) => {
    for (let i = 0; i < triangles.length; i++) labels[triangles[i]] = label;
  });
  return labels;
}

/** The regions with the triangles that `labels` gives them, in the same order. Some may be empty. */
export function relabelled<T extends MeshRegion>(regions: readonly T[], labels: Int32Array): T[] {
  const counts = new Uint32Array(regions.length);
  for (let t = 0; t < labels.length; t++) if (labels[t] >= 0) counts[labels[t]]++;
  // Lists that grow are copied again and again.
  const lists = Array.from(counts, (count): number[] => Array(count));
  for (let t = labels.length - 1; t >= 0; t--)
    if (lists[labels[t]]) lists[labels[t]][--counts[labels[t]]] = t;
  return regions.map((region, label) => ({ ...region, triangles: lists[label] }));
}

export function freeTriangles(labels: Int32Array): number[] {
  const free: number[] = [];
  for (let t = labels.indexOf(FREE); t >= 0; t = labels.indexOf(FREE, t + 1)) free.push(t);
  return free;
}

export function areaOf({ areas }: Survey, triangles: readonly number[]): number {
  let area = 0;
  for (let i = 0; i < triangles.length; i++) area += areas[triangles[i]];
  return area;
}

export const largestFirst = <T extends MeshRegion>(regions: readonly T[]): T[] =>
  regions.toSorted((a, b) => b.triangles.length - a.triangles.length);

/** Whether a walk may enter triangle t over half-edge h of the triangle before. */
export type Admits = (t: number, h: number) => boolean;

/** The triangles that can be reached from some, nearest first, and not many more than `most`. */
export function spread(survey: Survey, from: readonly number[], admits: Admits, most = Infinity): number[] {
  const { twins } = survey.mesh;
  const seen = survey.marks.triangles.reset();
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
export function patchesOf(survey: Survey, triangles: readonly number[], admits?: Admits): number[][] {
  const { twins } = survey.mesh;
  const left = survey.marks.members.reset(triangles);
  const patches: number[][] = [];
  for (let k = 0; k < triangles.length; k++) {
    if (!left.delete(triangles[k])) continue;
    const patch = [triangles[k]];
    for (let i = 0; i < patch.length; i++) {
      for (let h = 3 * patch[i]; h < 3 * patch[i] + 3; h++) {
        const t = triangleOf(twins[h]);
        if (twins[h] >= 0 && left.has(t) && (!admits || admits(t, h)) && left.delete(t)) patch.push(t);
      }
    }
    patches.push(patch);
  }
  return patches;
}

/** The half-edges of some triangles beyond which others lie, or nothing. */
export function borderOf({ mesh: { twins }, marks }: Survey, triangles: readonly number[]): number[] {
  const inside = marks.triangles.reset(triangles);
  const border: number[] = [];
  for (let i = 0; i < triangles.length; i++) {
    for (let h = 3 * triangles[i]; h < 3 * triangles[i] + 3; h++) {
      if (twins[h] < 0 || !inside.has(triangleOf(twins[h]))) border.push(h);
    }
  }
  return border;
}

/** The cosine of the angle by which the mesh bends at an inner half-edge. A triangle without a normal bends nothing. */
export function bendAt({ mesh, normals }: Survey, h: number): number {
  const a = 3 * triangleOf(h);
  const b = 3 * triangleOf(mesh.twins[h]);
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
  const some: T[] = [];
  for (let i = 0; i < most; i++) some.push(list[Math.floor(((i + ((i * golden) % 1)) * list.length) / most)]);
  return some;
}

export function verticesOf({ mesh, marks }: Survey, triangles: readonly number[]): number[] {
  const seen = marks.vertices.reset();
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

export function normalAt(field: DistanceField, point: Vec3): Vec3 {
  const normal: [number, number, number] = [NaN, NaN, NaN];
  field(point[0], point[1], point[2], normal);
  return normal;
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
  border = borderOf(survey, triangles),
): Primitive[] {
  const { twins } = survey.mesh;
  const beside: Primitive[] = [];
  for (let i = 0; i < border.length && beside.length < 6; i++) {
    const primitive = twins[border[i]] >= 0 && surfaceAt(triangleOf(twins[border[i]]));
    if (primitive && !beside.includes(primitive)) beside.push(primitive);
  }
  return beside;
}

/** The points by which to place a region's surface. A scan rounds its edges, so there the border is left out. */
export function steadyPoints(
  survey: Survey,
  { triangles, primitive }: PrimitiveRegion,
  most: number,
): Float64Array {
  if (survey.exported) return positionsIn(survey, triangles, most);
  const { mesh, others } = survey;
  const inside = survey.marks.members.reset(triangles);
  const isInner = (vertex: number): boolean => {
    for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h))
      if (mesh.twins[h] < 0 || !inside.has(triangleOf(h))) return false;
    return true;
  };
  const chosen = thinned(triangles, most);
  const all = verticesOf(survey, chosen);
  const inner = all.filter(isInner);
  const isClear = (t: number): boolean => mesh.triangles.subarray(3 * t, 3 * t + 3).every(isInner);
  const vertices = gather(mesh.positions, inner.length >= 20 ? inner : all, 3);
  const between = others ? chosen.filter(isClear).flatMap((t) => others.get(t) ?? []) : [];
  const points = others ? flattenPoints([...listPoints(vertices), ...between]) : vertices;
  return pointsNear(primitive, points, (median) => Math.max(3.5 * survey.noise, 2 * median));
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
  const field = distanceField(region.primitive);
  const sense = senseOf(survey, region);
  const n = [NaN, NaN, NaN];
  // The middle of a long facet can sag by much of a thin tube's radius.
  const byCorners = survey.exported && region.primitive.kind === 'torus';
  const gapAt = (at: number): number => Math.abs(field(p[at], p[at + 1], p[at + 2]));
  const middle = (h: number, c: number): number =>
    (p[3 * triangles[h] + c] + p[3 * triangles[h + 1] + c] + p[3 * triangles[h + 2] + c]) / 3;
  const meanNormal = (first: number): void => {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let h = first; h < first + 3; h++) {
      field(p[3 * triangles[h]], p[3 * triangles[h] + 1], p[3 * triangles[h] + 2], n);
      x += n[0];
      y += n[1];
      z += n[2];
    }
    const size = Math.sqrt(x * x + y * y + z * z) || 1;
    n[0] = x / size;
    n[1] = y / size;
    n[2] = z / size;
  };
  return {
    gap: (t) =>
      Math.max(gapAt(3 * triangles[3 * t]), gapAt(3 * triangles[3 * t + 1]), gapAt(3 * triangles[3 * t + 2])),
    facing: (t) => {
      const h = 3 * t;
      if (isBlank(normals, h)) return 1;
      if (byCorners) meanNormal(h);
      else field(middle(h, 0), middle(h, 1), middle(h, 2), n);
      return sense * (n[0] * normals[h] + n[1] * normals[h + 1] + n[2] * normals[h + 2]);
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

/** A region has stopped growing when a round enlarges it by no more than this factor. */
const STALLED = 1.01;

/** Whether `grow` could enlarge a region, as found without a walk over the region itself. */
export function mayGrow(survey: Survey, region: PrimitiveRegion, border: number[], growth: Growth): boolean {
  const { twins } = survey.mesh;
  const { gap, facing } = gaugeOf(survey, region);
  const inside = survey.marks.members.reset(region.triangles);
  const enters: Admits = (t, h) =>
    !inside.has(t) && growth.admits(t, h) && gap(t) <= growth.tolerance && facing(t) >= growth.facing;
  const exits = border.filter((h) => twins[h] >= 0 && enters(triangleOf(twins[h]), h));
  const enough = (STALLED - 1) * region.triangles.length;
  return (
    spread(
      survey,
      exits.map((h) => triangleOf(twins[h])),
      enters,
      enough + 1,
    ).length > enough
  );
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
    const most = 3 * before + 30;
    const triangles = spread(survey, [first], (t, h) => admits(t, h) && lies(t), most);
    if (triangles.length <= STALLED * before) return { triangles, primitive: region.primitive };
    const primitive = refit(region.primitive, positionsIn(survey, triangles));
    if (primitive === region.primitive && triangles.length < most) return { triangles, primitive };
    region = { triangles, primitive };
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
