// A machined part back to its design: regions, the user's edits, snapping, and a face for each patch.
import { polygonalFace } from '../../brep/loops';
import { begin, routine } from '../../core/parallel';
import { sum } from '../../core/statistics';
import { formatNumber, plural } from '../../core/words';
import type { HalfedgeMesh } from '../../mesh/halfedges';
import { isLargeMesh, type Mesh } from '../../mesh/mesh';
import type { Piece } from '../../mesh/pieces';
import type { Fitter } from '../fitter';
import type { FittedFace } from '../result';
import { draftRegions, type Drafted } from './draft';
import { applyEdits, matchTriangles } from './edits';
import { segmentExport } from './exported';
import { isMachined, mayBeMachined } from './recognize';
import { areaOf, labelsOf, type MeshRegion } from './regions';
import { segmentScan } from './scanned';
import { snapRegions } from './snap';
import { centroidOf, glanceAt, surveyOf, withOthers, type Glance, type Survey } from './survey';
import type { Patch } from './topology';

/** A piece of a scan, parted into surfaces. No setting changes it. */
interface Segmentation {
  survey: Survey;
  regions: MeshRegion[];
}

function segment(piece: Piece, glance: Glance): Segmentation {
  const survey = surveyOf(piece, glance);
  return { survey, regions: survey.exported ? segmentExport(survey) : segmentScan(survey) };
}

export const machinedFitter = (piece: Piece, scan: Mesh): Fitter =>
  fitterOf(segment(piece, glanceAt(piece)), piece, scan, []);

/** The glance at a piece, if that leaves it open whether it is a machined part. */
export const screenPiece = routine(
  'screenPiece',
  ({ mesh, swept }: { mesh: HalfedgeMesh & Pick<Piece, 'others'>; swept: Float64Array }) =>
    (): Glance | undefined => {
      const glance = glanceAt(mesh, swept);
      return mayBeMachined(mesh, glance) ? glance : undefined;
    },
);

/**
 * The fitter for a piece that proves to be a machined part. For most other pieces, a glance is all that this costs. Another
 * thread can take that at a large piece, while this one does its work of the `meanwhile`.
 */
export function recognizeMachined(
  piece: Piece,
  scan: Mesh,
  swept: Float64Array,
  meanwhile?: () => unknown,
): Fitter | undefined {
  const { positions, triangles, twins, leaving, others } = piece;
  const isShared = meanwhile !== undefined && isLargeMesh(piece);
  const screening = begin(
    screenPiece,
    { mesh: { positions, triangles, twins, leaving, others }, swept },
    1,
    isShared,
  );
  if (isShared) meanwhile();
  const [glance] = screening();
  if (!glance) return undefined;
  const { survey, regions } = segment(piece, glance);
  if (!isMachined(survey, regions)) return undefined;
  const free =
    sum(regions.map(({ primitive, triangles }) => (primitive ? 0 : areaOf(survey, triangles)))) /
    sum(survey.areas);
  const note = `Fitted as a machined part, though ${Math.round(100 * free)}% of it is free-form. For smooth patches, try the shape "network".`;
  return fitterOf({ survey, regions }, piece, scan, free > 0.1 ? [note] : []);
}

function fitterOf(
  { survey: meshed, regions: found }: Segmentation,
  piece: Piece,
  scan: Mesh,
  remarks: string[],
): Fitter {
  const survey = piece.others ? withOthers(meshed, piece.others) : meshed;
  const matches = matchTriangles(scan, piece, survey.rounding);
  return ({ options, tolerance }, { progress }) => {
    progress?.('Fitting the faces', 0.3);
    const { regions, notes } = applyEdits(survey, found, options.edits ?? [], matches, tolerance);
    const snapped = snapRegions(survey, regions);
    progress?.('Finding the edges', 0.6);
    const drafted = draftRegions(
      survey,
      snapped,
      tolerance,
      options.shape === 'auto' && !options.edits?.length,
    );
    const { draft, patches } = drafted;
    const labels = labelsOf(survey, patches);
    const covered = patches.map((): number[] => []);
    matches.forEach((own, t) => covered[labels[own]]?.push(t));
    const faces = draft.faces.map((face): FittedFace => ({
      ...polygonalFace(face, 48),
      shape: 'machined',
      ...(face.primitive && { primitive: face.primitive }),
      triangles: Uint32Array.from(covered[face.source]),
    }));
    return {
      faces,
      draft: { ...draft, faces: draft.faces.map((face, source) => ({ ...face, source })) },
      notes: [...remarks, ...notes, ...describeDemotions(survey, drafted)],
      shortfall:
        'Those points lie on details too small to be faces, or on faces that are not quite their kind.',
    };
  };
}

function describeDemotions({ mesh }: Survey, { patches, demoted, dropped, faulty }: Drafted): string[] {
  const facets = patches.filter(({ facet }) => facet).length;
  const near = ([first]: Patch[]): string =>
    first
      ? centroidOf(mesh, first.triangles[0])
          .map((x) => formatNumber(x, 6))
          .join(', ')
      : '';
  const sentences: [count: number, sentence: string][] = [
    [demoted, `Used splines for ${plural(demoted, 'face')} that could not be built as found.`],
    [
      dropped.length,
      `Left out ${plural(dropped.length, 'small face')} that could not be built, the first near (${near(dropped)}).`,
    ],
    [facets, `Kept ${plural(facets, 'triangle')} of the mesh as faces, where no surface could be built.`],
    [
      faulty.length,
      `Could not build ${plural(faulty.length, 'face')} properly, the first near (${near(faulty)}).`,
    ],
  ];
  return sentences.filter(([count]) => count > 0).map(([, sentence]) => sentence);
}
