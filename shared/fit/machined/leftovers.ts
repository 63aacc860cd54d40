// What is left of an export once its primitives are found: free-form faces, and flats too small to be told before.
// A free-form face also lies on primitives here and there, and takes those places back.
import { distanceField } from '../../brep/primitive';
import { isRuled } from '../../brep/primitive-form';
import { quantile, sum } from '../../core/statistics';
import { clamp, cross, length, pointAt } from '../../core/vector';
import { headOf, triangleOf } from '../../mesh/halfedges';
import { hasThreeFacets, sagMeter, TOLERANCES } from './accidents';
import { facetsOf } from './facets';
import {
  areaOf,
  bendAt,
  borderOf,
  cosineOf,
  FREE,
  freeTriangles,
  gaugeOf,
  hasNormal,
  labelsOf,
  normalAt,
  patchesOf,
  positionsIn,
  relabelled,
  sampleOf,
  SMOOTH,
  spread,
  verticesOf,
  type PrimitiveRegion,
  type MeshRegion,
} from './regions';
import { fitPrimitive, rmsFrom } from './regression';
import { lengthOfSide, type Survey } from './survey';

/** So many facets that meet smoothly, and lie on no primitive, are a free-form face. Up to eight may be a prism's sides. */
const FREE_FORM_FACETS = 9;
/** Of the whole area. A larger region is worth its primitive, even if that only comes close. */
const SMALL = 0.015;

/** Labels every triangle. Free ones are free-form where many facets meet smoothly, and otherwise the planes that they show. */
export function withLeftovers(survey: Survey, found: PrimitiveRegion[]): MeshRegion[] {
  const regions = withoutFringes(survey, found);
  const labels = labelsOf(survey, regions);
  const doubtful = findDoubtful(survey, regions, labels);
  const unsure = [...labels.keys()].filter((t) => labels[t] === FREE || doubtful[labels[t]]);
  const whole = sum(survey.areas);
  const flatsOf = (triangles: number[]): PrimitiveRegion[] =>
    facetsOf(survey, triangles, TOLERANCES[1] * survey.rounding);
  const leftovers = smoothPatches(survey, unsure).flatMap((triangles): MeshRegion[] => {
    const facets = flatsOf(triangles.filter((t) => labels[t] === FREE));
    const pieces = new Set(triangles.map((t) => labels[t]).filter((label) => label !== FREE)).size;
    if (facets.length + 2 * pieces < FREE_FORM_FACETS) return withShortFillets(survey, facets);
    // A flat far larger than the facets around it is a face.
    const sizes = facets.map((facet) => areaOf(survey, facet.triangles));
    const least = Math.max((SMALL / 8) * whole, 10 * quantile(Float64Array.from(sizes), 0.75));
    const flats = facets.filter((_, k) => sizes[k] > least);
    const flat = new Set(flats.flatMap((facet) => facet.triangles));
    for (const t of triangles) labels[t] = FREE;
    const rest = patchesOf(
      survey,
      triangles.filter((t) => !flat.has(t)),
    );
    return [
      ...flats,
      ...rest.flatMap((part): MeshRegion[] =>
        part.length < FREE_FORM_FACETS ? flatsOf(part) : [{ triangles: part }],
      ),
    ];
  });
  return [...relabelled(regions, labels).filter(({ triangles }) => triangles.length > 0), ...leftovers];
}

const smoothPatches = (survey: Survey, triangles: number[]): number[][] =>
  patchesOf(survey, triangles, (_, h) => bendAt(survey, h) > SMOOTH);

/** The free triangles that make up curved surfaces. */
const bentTriangles = (survey: Survey, labels: Int32Array): number[] =>
  smoothPatches(survey, freeTriangles(labels))
    .filter((patch) => patch.length > 6 && hasThreeFacets(survey, patch))
    .flat();

/**
 * A blend leaves its neighbours so gently that they take its first triangles at a wide tolerance. This frees those that
 * fit far worse than the rest of their region, and make up little of it.
 */
function withoutFringes(survey: Survey, regions: PrimitiveRegion[]): PrimitiveRegion[] {
  const labels = labelsOf(survey, regions);
  const bent = bentTriangles(survey, labels);
  if (bent.length === 0) return regions;
  const fringes = new Set(
    regions.flatMap((region) => {
      const gaps = Float64Array.from(region.triangles, gaugeOf(survey, region).gap);
      const limit = Math.max(survey.rounding, 4 * quantile(gaps.slice(), 0.25));
      const fringe = region.triangles.filter((_, i) => gaps[i] > limit);
      return areaOf(survey, fringe) < areaOf(survey, region.triangles) / 10 ? fringe : [];
    }),
  );
  for (const t of spread(survey, bent, (each, h) => fringes.has(each) && bendAt(survey, h) > SMOOTH))
    labels[t] = FREE;
  return relabelled(regions, labels);
}

/** Whether each region may be only a place on a free-form face. */
function findDoubtful(survey: Survey, regions: PrimitiveRegion[], labels: Int32Array): boolean[] {
  const { mesh, rounding } = survey;
  const beyond = (h: number): number => triangleOf(mesh.twins[h]);
  const within = (degrees: number, border: number[]): number[] =>
    border.filter((h) => mesh.twins[h] >= 0 && bendAt(survey, h) > cosineOf(degrees));
  const extentOf = (sides: number[]): number => sum(sides.map((h) => lengthOfSide(mesh, h)));
  const bent = new Set(bentTriangles(survey, labels));
  const whole = sum(survey.areas);
  const small = regions.map(({ triangles }) => areaOf(survey, triangles) < SMALL * whole);
  const borders = regions.map(({ triangles }) => borderOf(survey, triangles));
  const errors = regions.map(({ primitive, triangles }) =>
    rmsFrom(primitive, positionsIn(survey, triangles)),
  );
  const large = Float64Array.from(errors.filter((_, k) => !small[k]));
  const usual = clamp(large.length > 0 ? 4 * quantile(large, 0.5) : 0, rounding / 10, 3 * rounding);
  const bands = regions.map(
    ({ primitive, triangles }, k) =>
      isRuled(primitive) && verticesOf(survey, triangles).length <= borders[k].length,
  );

  return regions.map((region, k) => {
    const [{ primitive, triangles }, border] = [region, borders[k]];
    const smooth = within(10, border);
    const loose = smooth.filter((h) => bent.has(beyond(h)));
    if (primitive.kind === 'plane')
      return (
        small[k] &&
        (errors[k] > usual || (2 * smooth.length > border.length && 5 * loose.length > border.length))
      );
    // Any two rings of a turned face lie on a cone, so a run of such bands is the mesh of a free profile.
    const isInRun =
      primitive.kind === 'cone' &&
      bands[k] &&
      within(25, border).some((h) => bands[labels[beyond(h)]] || bent.has(beyond(h)));
    // Two neighbouring sections of a blend lie on a cylinder.
    const isSurrounded = small[k] && bands[k] && extentOf(loose) > 0.75 * extentOf(border);
    const isSlender = triangles.length <= 12 && loose.length >= 2;
    const isRough = (small[k] || triangles.length < 60) && errors[k] > usual;
    return isInRun || isSurrounded || isRough || (isSlender && !runsOn(survey, region));
  });
}

/** Two facets tell a cylinder only if they are equal, and it runs on into a neighbour without a kink. */
function shortFillet(survey: Survey, triangles: number[]): PrimitiveRegion | undefined {
  const { rounding } = survey;
  const sample = sampleOf(survey, triangles);
  const primitive = sample.points.length === 18 ? fitPrimitive('cylinder', sample) : undefined;
  if (!primitive || rmsFrom(primitive, sample.points) > rounding) return undefined;
  const sags = triangles.map(sagMeter(survey, primitive));
  if (Math.min(...sags) < Math.max(3 * rounding, 0.98 * Math.max(...sags))) return undefined;
  return runsOn(survey, { triangles, primitive }) ? { triangles, primitive } : undefined;
}

/** Whether a triangle beside a region is tangent to its surface, as the plane beside a fillet is. No facet of a curve is. */
function runsOn(survey: Survey, { triangles, primitive }: PrimitiveRegion): boolean {
  const { mesh, normals } = survey;
  const field = distanceField(primitive);
  return borderOf(survey, triangles).some((h) => {
    const beyond = triangleOf(mesh.twins[h]);
    if (mesh.twins[h] < 0 || !hasNormal(survey, beyond)) return false;
    return [mesh.triangles[h], headOf(mesh, h)].every(
      (vertex) =>
        length(cross(normalAt(field, pointAt(mesh.positions, vertex)), pointAt(normals, beyond))) < 1e-3,
    );
  });
}

/** The facets, with each two that make a short fillet joined. */
function withShortFillets(survey: Survey, facets: PrimitiveRegion[]): PrimitiveRegion[] {
  const left = new Set(facets);
  const regions: PrimitiveRegion[] = [];
  for (const facet of left) {
    left.delete(facet);
    const pairs = [...left].map((other) => ({
      other,
      fillet: shortFillet(survey, [...facet.triangles, ...other.triangles]),
    }));
    const pair = pairs.find(({ fillet }) => fillet);
    if (pair) left.delete(pair.other);
    regions.push(pair?.fillet ?? facet);
  }
  return regions;
}
