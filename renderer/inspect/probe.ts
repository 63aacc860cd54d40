// Pointing at a surface, and the marks that show the place.
import { diagonalOf } from '../../shared/core/bounds';
import { addScaled, clamp, dot, flattenPoints, subtract, type Vec3 } from '../../shared/core/vector';
import type { Bvh } from '../../shared/mesh/bvh';
import type { Mesh } from '../../shared/mesh/mesh';
import { raycast, raycastOnce, type Hit, type Ray } from '../../shared/mesh/raycast';
import type { CuttingPlane } from '../../shared/mesh/section';
import { surfaceGeometry, type SurfaceGeometry } from '../../shared/spline/differential';
import { surfaceDomain, type Face } from '../../shared/spline/surface';
import { faceOfVertex } from '../../shared/tessellate/survey';
import { cachedBounds } from '../viewport/extent';
import type { Color, Drawable } from '../viewport/scene';
import { memoized } from './derived';
import { settings, type Place } from './settings';
import type { Specimen } from './specimens';

const geometryOf = memoized(surfaceGeometry);

/** As `raycast`, but blind to what a section plane hides. */
export function castPast(
  cut: CuttingPlane | undefined,
  bvh: Bvh | undefined,
  mesh: Mesh,
  ray: Ray,
  pointRadius?: number,
): Hit | undefined {
  const cast = (along: Ray): Hit | undefined =>
    bvh ? raycast(bvh, mesh, along, pointRadius) : raycastOnce(mesh, along);
  if (!cut) return cast(ray);
  const height = dot(subtract(ray.origin, cut.point), cut.normal);
  const toPlane = -height / dot(ray.direction, cut.normal);
  if (height > 0 && !(toPlane > 0 && toPlane < Infinity)) return undefined;
  const skipped = height > 0 ? toPlane : 0;
  const hit = cast({ ...ray, origin: addScaled(ray.origin, ray.direction, skipped) });
  if (!hit || (height <= 0 && toPlane > 0 && hit.distance > toPlane)) return undefined;
  return { ...hit, distance: hit.distance + skipped };
}

/** The nearest place on a ray, with its distance. */
export function placeUnder(
  ray: Ray,
  specimens: readonly Specimen[],
  cut?: CuttingPlane,
): (Place & { distance: number }) | undefined {
  const places = specimens.flatMap(({ object, survey }) => {
    const { mesh } = survey;
    const hit = castPast(cut, undefined, mesh, ray);
    if (!hit) return [];
    const corners = mesh.triangles.subarray(3 * hit.element, 3 * hit.element + 3);
    const [u, v] = [0, 1].map((d) =>
      hit.weights.reduce((sum, weight, k) => sum + weight * mesh.uvs[2 * corners[k] + d], 0),
    );
    // Rounded as it is shown, so that `knotwork probe` at those parameters prints the same.
    const uv = [Number(u.toPrecision(6)), Number(v.toPrecision(6))] as const;
    return [{ id: object.id, face: faceOfVertex(survey, corners[0]), uv, distance: hit.distance }];
  });
  return places.toSorted((a, b) => a.distance - b.distance).at(0);
}

export interface Reading extends Place {
  specimen: Specimen;
  on: Face;
  geometry: SurfaceGeometry;
}

export function probeReading(specimens: readonly Specimen[]): Reading | undefined {
  const { hovered, pinned } = settings.value.probe ?? {};
  const place = hovered ?? pinned;
  const specimen = specimens.find(({ object }) => object.id === place?.id);
  const on = place && specimen?.survey.faces.at(place.face);
  if (!place || !specimen || !on) return undefined;
  const [u, v] = surfaceDomain(on.surface).map((range, d) => clamp(place.uv[d], ...range));
  return { ...place, uv: [u, v], specimen, on, geometry: geometryOf(on.surface)(u, v) };
}

/** The point, its normal and its principal directions. */
export function probeMarks({ specimen, geometry }: Reading): Drawable[] {
  const { point, normal, direction1, direction2 } = geometry;
  const reach = 0.06 * diagonalOf(cachedBounds(specimen.survey.mesh.positions));
  const common = { onTop: true, guide: true };
  const line = (text: string, direction: Vec3 | null, color: Color, from: number, to: number): Drawable[] => {
    if (!direction) return [];
    const [start, end] = [from, to].map((share) => addScaled(point, direction, share * reach));
    return [
      {
        ...common,
        kind: 'lines',
        id: `probe ${text}`,
        positions: flattenPoints([start, end]),
        color,
        width: 2,
        cased: true,
      },
      { ...common, kind: 'label', id: `probe ${text} label`, position: end, text },
    ];
  };
  return [
    ...line('k1', direction1, 'warning', -1, 1),
    ...line('k2', direction2, 'data', -1, 1),
    ...line('n', normal, 'ink', 0, 1.5),
    { ...common, kind: 'points', id: 'probe', positions: flattenPoints([point]), color: 'ink', size: 9 },
  ];
}
