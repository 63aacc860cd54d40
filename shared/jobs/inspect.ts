import type { Body } from '../brep/body';
import { measureBody } from '../brep/measure';
import { KnotworkError } from '../core/errors';
import type { Pair } from '../core/vector';
import { buildExact, buildSurface, isSurface } from '../document/build';
import type { KnotDocument } from '../document/document';
import type { FittedFace } from '../fit/result';
import { deviationFinder, type MeasuredScan } from '../fit/verify/gap';
import type { OutputFile } from '../formats/format';
import { surfacePlaces, surfaceTable } from '../formats/probe-table';
import { buildBvh } from '../mesh/bvh';
import { meshArea, meshVolume, type Mesh } from '../mesh/mesh';
import type { CurvatureKind } from '../spline/curvature';
import { measureFaces } from '../spline/measure';
import type { Face } from '../spline/surface';
import { tessellateFaces } from '../tessellate/body';
import { isolinesOf, isOpenMesh, surveyFaces, type SurveyedFaces } from '../tessellate/survey';

/** Finished faces, a mesh, or the last object of a document, which is yet to be built. */
export type Source = { faces: readonly Face[]; body?: Body } | { mesh: Mesh } | { document: KnotDocument };

/** A surface that cannot be built has neither. The workspace that owns it says why. */
function geometryOf(source: Source): { faces?: readonly Face[]; body?: Body; mesh?: Mesh } {
  if (!('document' in source)) return source;
  const { document } = source;
  const object = document.objects.at(-1);
  if (!object || !isSurface(object)) return {};
  try {
    return { faces: buildExact(document, object)?.faces, mesh: buildSurface(document, object).mesh };
  } catch (error) {
    if (error instanceof KnotworkError && error.kind === 'geometry') return {};
    throw error;
  }
}

interface SurveyInput {
  source: Source;
  /** A curvature, or a scan to show the deviation of. */
  shows?: CurvatureKind | MeasuredScan;
  rough?: boolean;
  /** Whether the lines at its knots are wanted. */
  lined?: boolean;
}

/** The knots of a plane or a cylinder say nothing about it. */
export const knotLinesOf = (surveyed: SurveyedFaces): Float64Array =>
  isolinesOf(surveyed, 'knots', (face: Face & Partial<FittedFace>) => !face.primitive);

function survey(input: SurveyInput): SurveyedFaces & { area: number; knotLines?: Float64Array } {
  const surveyed = surveySource(input);
  return {
    ...surveyed,
    area: meshArea(surveyed.mesh),
    ...(input.lined && { knotLines: knotLinesOf(surveyed) }),
  };
}

function surveySource({ source, shows, rough }: SurveyInput): SurveyedFaces {
  const { faces = [], body } = geometryOf(source);
  const quantity = typeof shows === 'object' ? deviationFinder(shows, buildBvh(shows.scan)) : shows;
  try {
    return surveyFaces(faces, { quantity, body, rough });
  } catch (error) {
    // A crumpled fit needs more triangles than a mesh may have, and is just what the user must get to see.
    if (rough || !(error instanceof KnotworkError) || error.kind !== 'limit') throw error;
    return surveyFaces(faces, { quantity, body, rough: true });
  }
}

/** Exact where there are faces. Only a closed shape has a volume. */
function measure(source: Source): { area: number; volume?: number } {
  if ('faces' in source && source.body) {
    const { area, volume } = measureBody(source.body);
    return area > 0 && source.body.shells.every(({ closed }) => closed) ? { area, volume } : { area };
  }
  const { faces, mesh = tessellateFaces(faces ?? []) } = geometryOf(source);
  const { area, volume } = faces ? measureFaces(faces) : { area: meshArea(mesh), volume: meshVolume(mesh) };
  return area > 0 && !isOpenMesh(mesh) ? { area, volume: Math.abs(volume) } : { area };
}

function probeTable(input: { name: string; source: Source; face: number; samples: Pair }): {
  files: OutputFile[];
  faces: number;
} {
  const { faces = [] } = geometryOf(input.source);
  const surface = faces.at(input.face)?.surface;
  if (!surface) throw new KnotworkError('geometry', 'There is no spline surface to probe.');
  const chunks = surfaceTable(surface, surfacePlaces(surface, input.samples));
  return { files: [{ name: input.name, chunks }], faces: faces.length };
}

export const inspectJobs = { survey, measure, probeTable };
