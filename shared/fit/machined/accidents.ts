// Whether the vertices of an export lie on a surface by design. Few of them lie on many surfaces by accident.
import { distanceField, type Primitive } from '../../brep/primitive';
import { isRuled } from '../../brep/primitive-form';
import {
  across,
  angleBetween,
  cross,
  dot,
  length,
  listPoints,
  normalize,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { headOf, triangleOf } from '../../mesh/halfedges';
import {
  bendAt,
  borderOf,
  cosineOf,
  gaugeOf,
  hasNormal,
  patchesOf,
  positionsIn,
  SMOOTH,
  thinned,
  verticesOf,
  type Growth,
  type PrimitiveRegion,
} from './regions';
import { freedomOf, rmsFrom } from './regression';
import type { Survey } from './survey';

/** Multiples of the rounding: for binary files, for text with six digits, and for meshes that were made over. */
export const TOLERANCES = [1, 10, 100];

/** One pass over the triangles that are still free. */
export interface Pass extends Growth {
  survey: Survey;
  labels: Int32Array;
  regions: PrimitiveRegion[];
}

/** The parts of a curved candidate that are no accident. */
export function soundPatches(pass: Pass, { triangles, primitive }: PrimitiveRegion): PrimitiveRegion[] {
  const { survey } = pass;
  if (triangles.length < 4 || (primitive.kind !== 'plane' && primitive.radius > 50 * survey.size)) return [];
  return patchesOf(survey, withoutFlats(survey, { triangles: wholeFacets(survey, triangles), primitive }))
    .map((patch) => ({ triangles: patch, primitive }))
    .filter((region) => {
      const count = verticesOf(survey, region.triangles).length;
      // The wider the tolerance, the more easily a few vertices meet it by chance.
      const spare = pass.tolerance > TOLERANCES[1] * survey.rounding ? 6 : isRuled(primitive) ? 2 : 3;
      if (count < freedomOf(primitive.kind) + spare) return false;
      return (
        hasThreeFacets(survey, region.triangles) && hasEvenRings(pass, region) && endsClearly(pass, region)
      );
    });
}

/** Without the triangles that are only part of a flat patch. A corner of a plane can lie on the surface beside it. */
function wholeFacets(survey: Survey, triangles: number[]): number[] {
  const { twins } = survey.mesh;
  const isLevel = (h: number): boolean =>
    twins[h] >= 0 &&
    bendAt(survey, h) > cosineOf(0.01) &&
    hasNormal(survey, triangleOf(h)) &&
    hasNormal(survey, triangleOf(twins[h]));
  const parts = new Set(borderOf(survey, triangles).filter(isLevel).map(triangleOf));
  return triangles.filter((t) => !parts.has(t));
}

/** Any two facets lie on some cylinder. */
export function hasThreeFacets(survey: Survey, triangles: number[]): boolean {
  const distinct: Vec3[] = [];
  for (const t of triangles) {
    const normal = pointAt(survey.normals, t);
    if (!hasNormal(survey, t) || distinct.some((other) => angleBetween(normal, other) < 2e-3)) continue;
    if (distinct.push(normal) === 3) return true;
  }
  return false;
}

/** How far the middles of a triangle's sides hang from a surface. */
export function sagMeter(survey: Survey, primitive: Primitive): (t: number) => number {
  const field = distanceField(primitive);
  const { mesh } = survey;
  const p = mesh.positions;
  const sagAt = (h: number): number => {
    const a = 3 * mesh.triangles[h];
    const b = 3 * headOf(mesh, h);
    return Math.abs(field((p[a] + p[b]) / 2, (p[a + 1] + p[b + 1]) / 2, (p[a + 2] + p[b + 2]) / 2));
  };
  return (t) => Math.max(sagAt(3 * t), sagAt(3 * t + 1), sagAt(3 * t + 2));
}

/** A flat on a shaft has its corners on the shaft. It is a lone facet that sags much more than all the others. */
function withoutFlats(survey: Survey, { triangles, primitive }: PrimitiveRegion): number[] {
  const sags = triangles.map(sagMeter(survey, primitive));
  const ranked = Float64Array.from(sags).sort().reverse();
  const gap = ranked.subarray(0, 17).findIndex((sag, i) => i > 0 && ranked[i - 1] > 3 * sag);
  if (gap < 0) return triangles;
  const isFlat = (patch: number[]): boolean => {
    const normal = pointAt(survey.normals, patch[0]);
    return patch.length > 1 && patch.every((t) => angleBetween(normal, pointAt(survey.normals, t)) < 2e-3);
  };
  const deepest = triangles.filter((_, i) => sags[i] > ranked[gap]);
  const flats = new Set(patchesOf(survey, deepest).filter(isFlat).flat());
  return triangles.filter((t) => !flats.has(t));
}

/**
 * Any three coaxial circles lie on a torus, and so do the four of a cylinder between equal chamfers, which lie on a
 * sphere as well. A true one has more, or has them in equal steps.
 */
function hasEvenRings({ survey, tolerance }: Pass, { triangles, primitive }: PrimitiveRegion): boolean {
  if (primitive.kind !== 'sphere' && primitive.kind !== 'torus') return true;
  // Two neighbouring meridians of a torus lie on a sphere. What is doubly curved has vertices inside it, or is tiny.
  const inner = verticesOf(survey, triangles).length - borderOf(survey, triangles).length;
  if (inner <= 0 && (primitive.kind === 'torus' || triangles.every((t) => hasFlatNeighbour(survey, t))))
    return false;
  const points = listPoints(positionsIn(survey, triangles));
  const axes = primitive.kind === 'torus' ? [primitive.axis] : ringAxes(survey, triangles);
  return axes.every((axis) => {
    const rings: Pair[] = [];
    const apart = (a: Pair, b: Pair): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
    for (const point of points) {
      const offset = subtract(point, primitive.origin);
      const ring: Pair = [length(across(offset, axis)), dot(offset, axis)];
      if (rings.every((other) => apart(ring, other) > 10 * tolerance) && rings.push(ring) > 4) return true;
    }
    const steps = rings.flatMap((a, i) => rings.slice(0, i).map((b) => apart(a, b))).sort((a, b) => a - b);
    return rings.length === 4 ? steps[2] < 1.3 * steps[0] : rings.length === 3 && steps[1] < 1.002 * steps[0];
  });
}

const hasFlatNeighbour = (survey: Survey, t: number): boolean =>
  [0, 1, 2].some((k) => survey.mesh.twins[3 * t + k] >= 0 && bendAt(survey, 3 * t + k) > cosineOf(0.1));

/** The normals of the planes in which the border of some triangles bends, at a few places. */
function ringAxes(survey: Survey, triangles: number[]): Vec3[] {
  const { mesh } = survey;
  const border = borderOf(survey, triangles);
  const after = new Map(border.map((h) => [mesh.triangles[h], headOf(mesh, h)]));
  return thinned(border, 4).flatMap((h) => {
    const [a, b, c] = [mesh.triangles[h], headOf(mesh, h), after.get(headOf(mesh, h))!].map((vertex) =>
      pointAt(mesh.positions, vertex),
    );
    const normal = cross(subtract(b, a), subtract(c, a));
    return length(normal) > 0 ? [normalize(normal)] : [];
  });
}

/**
 * On a free-form surface a primitive holds for a while and then fades: it uses up its tolerance, and just misses the
 * triangles beyond. A true face fits far better than it has to, or the mesh leaves it at once.
 */
export function endsClearly({ survey, tolerance }: Pass, region: PrimitiveRegion): boolean {
  const { twins } = survey.mesh;
  const points = positionsIn(survey, region.triangles);
  const spare = 1 - (3 * freedomOf(region.primitive.kind)) / points.length;
  const error = rmsFrom(region.primitive, points) / Math.sqrt(spare);
  if (error < survey.rounding / 12) return true;
  const { gap } = gaugeOf(survey, region);
  const border = borderOf(survey, region.triangles).filter((h) => twins[h] >= 0);
  const missed = border.filter(
    (h) => bendAt(survey, h) > SMOOTH && gap(triangleOf(twins[h])) < 5 * tolerance,
  );
  if (points.length / 3 < 3 * freedomOf(region.primitive.kind) && error > tolerance / 8) return false;
  return missed.length <= border.length / 5 || error < tolerance / 12;
}
