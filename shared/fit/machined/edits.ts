// The user's corrections to a segmentation. They name triangles of the scan, so they outlast any change of settings.
import { distanceField, type Primitive } from '../../brep/primitive';
import { sum } from '../../core/statistics';
import { cross, distance, dot, length, subtract } from '../../core/vector';
import { edgeBetween, fanOf, tipOf, triangleOf } from '../../mesh/halfedges';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle } from '../../mesh/nearest';
import type { Piece } from '../../mesh/pieces';
import type { FaceEdit } from '../options';
import {
  labelsOf,
  normalAt,
  patchesOf,
  primitivesBeside,
  relabelled,
  sampleOf,
  steadyPoints,
  type MeshRegion,
} from './regions';
import { fitPrimitive, PRIMITIVE_KINDS, refinePrimitive, rmsFrom } from './regression';
import { centroidOf, cornersOf, type Survey } from './survey';

/**
 * For each triangle of a scan, the one of the piece that stands for it, or −1. One that a repair has cut or dropped
 * still lies on the piece. One of another piece, which only touches this, rises from it.
 */
export function matchTriangles(scan: Mesh, piece: Piece, rounding: number): Int32Array {
  const foot = new Float64Array(5);
  const own = new Int32Array(vertexCount(scan)).fill(-1);
  piece.vertices.forEach((vertex, k) => (own[vertex] = k));
  return new Int32Array(triangleCount(scan)).map((_, t) => {
    const a = own[scan.triangles[3 * t]];
    const b = own[scan.triangles[3 * t + 1]];
    const c = own[scan.triangles[3 * t + 2]];
    if (Math.max(a, b, c) < 0) return -1;
    const h = Math.min(a, b) < 0 ? -1 : edgeBetween(piece, a, b);
    for (const side of h < 0 ? [] : [h, piece.twins[h]])
      if (side >= 0 && tipOf(piece, side) === c) return triangleOf(side);
    const centre = centroidOf(scan, t);
    const away = (near: number): number => Math.sqrt(footOnTriangle(piece, near, centre, foot));
    const around = [a, b, c].flatMap((vertex) => (vertex < 0 ? [] : fanOf(piece, vertex).map(triangleOf)));
    const nearest = around.reduce((best, near) => (away(near) < away(best) ? near : best));
    const [p, q, r] = cornersOf(scan, t);
    const width =
      length(cross(subtract(q, p), subtract(r, p))) /
      Math.max(distance(p, q), distance(q, r), distance(r, p));
    return away(nearest) > rounding + width / 100 ? -1 : nearest;
  });
}

export interface Edited {
  regions: MeshRegion[];
  notes: string[];
}

/** Applies the edits in order. `matches` turns the scan's triangles into the surveyed piece's. */
export function applyEdits(
  survey: Survey,
  found: MeshRegion[],
  edits: readonly FaceEdit[],
  matches: Int32Array,
  tolerance: number,
): Edited {
  let regions = found;
  const notes: string[] = [];
  edits.forEach(({ take, triangles: named, kind }, k) => {
    const chosen = new Set(Array.from(named, (t) => matches[t] ?? -1).filter((t) => t >= 0));
    if (chosen.size === 0) return;
    const labels = labelsOf(survey, regions);
    const faces = (): number[][] =>
      [...new Set(Array.from(chosen, (t) => labels[t]))].flatMap((label) =>
        patchesOf(survey, regions[label].triangles),
      );
    const triangles =
      take === 'triangles'
        ? [...chosen]
        : faces()
            .filter((face) => face.some((t) => chosen.has(t)))
            .flat();
    const surfaceAt = (t: number): Primitive | undefined => regions[labels[t]].primitive;
    const hints = [
      ...new Set(triangles.flatMap((t) => surfaceAt(t) ?? [])),
      ...primitivesBeside(survey, triangles, surfaceAt),
    ];
    const primitive = kind === 'spline' ? undefined : fitKind(survey, triangles, kind, hints, tolerance);
    if (!primitive && kind !== 'spline' && kind !== 'best') {
      notes.push(`Face edit ${k + 1} was left out, since its triangles determine no ${kind}.`);
      return;
    }
    if (!primitive && kind === 'best')
      notes.push(`Face edit ${k + 1} gave a spline, since no primitive fits its triangles.`);
    for (const t of triangles) labels[t] = regions.length;
    regions = relabelled([...regions, { triangles, primitive }], labels).filter(
      (region) => region.triangles.length > 0,
    );
  });
  return { regions, notes };
}

/** The `best` is the simplest that fits about as well as any. If none comes within the tolerance, there is none. */
function fitKind(
  survey: Survey,
  triangles: number[],
  kind: Exclude<FaceEdit['kind'], 'spline'>,
  hints: Primitive[],
  tolerance: number,
): Primitive | undefined {
  const sample = sampleOf(survey, triangles, 400);
  const fits = (kind === 'best' ? PRIMITIVE_KINDS : [kind]).flatMap((each) => {
    const rough = fitPrimitive(each, sample, hints);
    if (!rough || (rough.kind !== 'plane' && rough.radius > 1e3 * survey.size)) return [];
    const points = steadyPoints(survey, { triangles, primitive: rough }, 1000);
    const primitive = refinePrimitive(rough, points);
    // The vertices of a disc lie on any number of spheres, none of which faces as it does.
    const field = distanceField(primitive);
    const facing = sample.centres.reduce(
      (total, centre, i) => total + sample.areas[i] * dot(normalAt(field, centre), sample.normals[i]),
      0,
    );
    return Math.abs(facing) > 0.7 * sum(sample.areas) ? [{ primitive, rms: rmsFrom(primitive, points) }] : [];
  });
  const enough = Math.max(survey.noise, 1.3 * Math.min(...fits.map(({ rms }) => rms)));
  return fits.find(({ rms }) => rms <= enough && (kind !== 'best' || rms <= tolerance / 2))?.primitive;
}
