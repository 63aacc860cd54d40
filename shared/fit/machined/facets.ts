// The flat facets of an export. Some are faces of their own, and others belong to a curved face beside them.
import type { Plane } from '../../brep/primitive';
import { across, cross, distance, length, listPoints, pointAt, subtract, type Vec3 } from '../../core/vector';
import { headOf, tipOf, triangleOf } from '../../mesh/halfedges';
import { triangleNormal } from '../../mesh/mesh';
import { endsClearly, sagMeter, type Pass } from './accidents';
import {
  bendAt,
  borderOf,
  cosineOf,
  FREE,
  freeTriangles,
  gaugeOf,
  grow,
  hasNormal,
  labelsOf,
  patchesOf,
  positionsIn,
  relabelled,
  SMOOTH,
  thinned,
  type Growth,
  type PrimitiveRegion,
} from './regions';
import { rmsFrom } from './regression';
import { centroidOf, sidesOf, type Survey } from './survey';

/** Parts triangles into flat patches, beginning with the largest triangles, whose planes are the surest. */
export function facetsOf(survey: Survey, triangles: readonly number[], tolerance: number): PrimitiveRegion[] {
  const { mesh, areas } = survey;
  const left = survey.marks.members.reset(triangles);
  const growth: Growth = { tolerance, facing: cosineOf(2), admits: (t) => left.has(t) };
  const facets: PrimitiveRegion[] = [];
  for (const t of triangles.toSorted((a, b) => areas[b] - areas[a])) {
    if (!left.has(t)) continue;
    const normal = triangleNormal(mesh, t);
    const axis: Vec3 = length(normal) > 0 ? normal : [0, 0, 1];
    const plane: Plane = { kind: 'plane', origin: centroidOf(mesh, t), axis };
    const seed = { triangles: [t], primitive: plane };
    const grown = hasNormal(survey, t)
      ? (smallFacet(survey, t, plane, growth) ?? grow(survey, seed, growth))
      : seed;
    facets.push(grown.triangles.includes(t) ? grown : seed);
    for (const each of facets.at(-1)!.triangles) left.delete(each);
  }
  return facets;
}

/**
 * Most facets are one triangle or two, which is soon seen. Undefined if there are more, or if the fourth corner is so
 * far off the first triangle's plane that a refit could let another in.
 */
function smallFacet(
  survey: Survey,
  first: number,
  plane: Plane,
  { tolerance, facing, admits }: Growth,
): PrimitiveRegion | undefined {
  const { mesh, normals } = survey;
  const { origin, axis } = plane;
  const triangles = [first];
  for (let i = 0; i < triangles.length; i++) {
    for (let h = 3 * triangles[i]; h < 3 * triangles[i] + 3; h++) {
      const t = triangleOf(mesh.twins[h]);
      if (mesh.twins[h] < 0 || t === first || !admits(t, h)) continue;
      const tip = 3 * tipOf(mesh, mesh.twins[h]);
      let height = 0;
      let cosine = 0;
      for (let c = 0; c < 3; c++) {
        height += (mesh.positions[tip + c] - origin[c]) * axis[c];
        cosine += normals[3 * t + c] * axis[c];
      }
      if (Math.abs(height) > tolerance || (cosine < facing && hasNormal(survey, t))) continue;
      if (i > 0 || triangles.push(t) > 2 || Math.abs(height) >= tolerance / 5) return undefined;
    }
  }
  return { triangles, primitive: plane };
}

/** The flat patches that cannot be facets of anything curved, since those have three or four corners. */
export function findPolygons(pass: Pass): PrimitiveRegion[] {
  const { survey, labels, tolerance } = pass;
  const { mesh } = survey;
  return facetsOf(survey, freeTriangles(labels), tolerance).filter((facet) => {
    if (facet.triangles.length < 3) return false;
    const border = borderOf(survey, facet.triangles);
    const after = new Map(border.map((h) => [mesh.triangles[h], headOf(mesh, h)]));
    const corners = border.filter((h) => {
      const [a, b, c] = [mesh.triangles[h], headOf(mesh, h), after.get(headOf(mesh, h))!].map((vertex) =>
        pointAt(mesh.positions, vertex),
      );
      return length(cross(subtract(b, a), subtract(c, a))) > 10 * tolerance * distance(a, c);
    });
    return corners.length > 4 && endsClearly(pass, facet);
  });
}

/**
 * Gives a region the free facets that lie on its surface and sag no more than its own: slivers whose normals mean
 * nothing, and faces too small to tell their surface by themselves.
 */
export function absorbFacets({ survey, labels, regions, tolerance }: Pass): PrimitiveRegion[] {
  const free = regions.length > 0 ? freeTriangles(labels) : [];
  if (free.length === 0) return regions;
  const { twins } = survey.mesh;
  const hosts = regions.map((region) => {
    const sagOf = sagMeter(survey, region.primitive);
    const deepest = thinned(region.triangles, 200).reduce((most, t) => Math.max(most, sagOf(t)), 0);
    return { ...region, triangles: [...region.triangles], ...gaugeOf(survey, region), sagOf, deepest };
  });
  const curved = hosts.flatMap(({ primitive }, label) => (primitive.kind === 'plane' ? [] : [label]));
  const missOf = (label: number, facet: number[], touches: boolean): number => {
    const { gap, facing, sagOf, deepest, primitive } = hosts[label];
    const first = facet[0];
    if (!(gap(first) <= tolerance)) return Infinity;
    // A mesher now and then leaves one skew triangle in the midst of a face.
    const sides = [0, 1, 2].filter(
      (k) => twins[3 * first + k] >= 0 && labels[triangleOf(twins[3 * first + k])] === label,
    );
    if (facet.length === 1 && sides.length >= 2 && facing(first) > 0.3 && sagOf(first) < 4 * deepest)
      return 0;
    if (!facet.every((t) => gap(t) <= tolerance && sagOf(t) <= 2 * deepest + tolerance)) return Infinity;
    const isSliver = (t: number): boolean =>
      2 * survey.areas[t] < (5 * deepest + 5 * survey.rounding) * Math.max(...sidesOf(survey.mesh, t));
    const limit = primitive.kind === 'plane' ? cosineOf(3) : touches ? SMOOTH : cosineOf(10);
    const isUnfolded = (t: number): boolean =>
      [3 * t, 3 * t + 1, 3 * t + 2].every(
        (h) => twins[h] < 0 || labels[triangleOf(twins[h])] !== label || bendAt(survey, h) > cosineOf(50),
      );
    const fits = facet.every(
      (t) => (facing(t) > limit && isUnfolded(t)) || (touches && isSliver(t) && facing(t) > 0.2),
    );
    return fits ? 1 - facing(facet[0]) : Infinity;
  };
  let waiting = facetsOf(survey, free, survey.rounding).map((facet) => facet.triangles);
  for (let round = 0, before = Infinity; waiting.length < before && round < 50; round++) {
    before = waiting.length;
    waiting = waiting.filter((facet) => {
      const beside = borderOf(survey, facet).map((h) => (twins[h] < 0 ? FREE : labels[triangleOf(twins[h])]));
      let [best, least] = [FREE, Infinity];
      for (const label of new Set(
        round === 0 && tolerance === survey.rounding ? [...beside, ...curved] : beside,
      )) {
        const miss = label === FREE ? Infinity : missOf(label, facet, beside.includes(label));
        if (miss < least) [best, least] = [label, miss];
      }
      if (best === FREE) return true;
      for (const t of facet) hosts[(labels[t] = best)].triangles.push(t);
      return false;
    });
  }
  return hosts.map(({ triangles, primitive }) => ({ triangles, primitive }));
}

/** Where two rings of a torus lie at one height, the strip between them is flat. It goes back to the torus. */
export function withCrests(survey: Survey, regions: PrimitiveRegion[]): PrimitiveRegion[] {
  const labels = labelsOf(survey, regions);
  const { twins } = survey.mesh;
  for (const patch of regions.flatMap(({ primitive, triangles }) =>
    primitive.kind === 'plane' ? patchesOf(survey, triangles) : [],
  )) {
    const beside = borderOf(survey, patch).filter((h) => twins[h] >= 0 && bendAt(survey, h) > SMOOTH);
    const host = [...new Set(beside.map((h) => labels[triangleOf(twins[h])]))].find((label) => {
      if (regions[label]?.primitive.kind !== 'torus') return false;
      const { primitive, triangles } = regions[label];
      const points = positionsIn(survey, patch);
      if (rmsFrom(primitive, points) > 10 * survey.rounding) return false;
      const reaches = listPoints(points).map((point) =>
        length(across(subtract(point, primitive.origin), primitive.axis)),
      );
      const sagOf = sagMeter(survey, primitive);
      const deepest = Math.max(...thinned(triangles, 200).map(sagOf));
      return (
        Math.max(...reaches) - Math.min(...reaches) > 100 * survey.rounding &&
        patch.every((t) => sagOf(t) < 1.5 * deepest)
      );
    });
    if (host !== undefined) for (const t of patch) labels[t] = host;
  }
  return relabelled(regions, labels).filter(({ triangles }) => triangles.length > 0);
}
