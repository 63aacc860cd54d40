// The surfaces under inspection, and how each is drawn.
import type { Body } from '../../shared/brep/body';
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import { capitalized } from '../../shared/core/words';
import type { DocumentObject, ScanObject } from '../../shared/document/document';
import { isSurface } from '../../shared/document/build';
import { findObject, keepObjects, referencesOf } from '../../shared/document/edit';
import { faceKind } from '../../shared/fit/machined/inventory';
import { FACE_KINDS } from '../../shared/fit/options';
import type { FittedFace } from '../../shared/fit/result';
import type { MeasuredScan } from '../../shared/fit/verify/gap';
import { knotLinesOf, type Source } from '../../shared/jobs/inspect';
import { squaredBetween } from '../../shared/mesh/mesh';
import type { MeshIndex } from '../../shared/mesh/selection';
import { robustLimit, type CurvatureKind } from '../../shared/spline/curvature';
import type { Face } from '../../shared/spline/surface';
import { isolinesOf, valuesByFace, type SurveyedFaces } from '../../shared/tessellate/survey';
import { runJob } from '../app/jobs';
import { doc } from '../app/store';
import type { Color, Drawable, Legend } from '../viewport/scene';
import { follower, memoized } from './derived';
import { settings, SHADING_TITLES, shownCurvature } from './settings';

/** Where it is a fit's, it has what the fit knows of it. */
export type InspectedFace = Face & Partial<FittedFace>;

export interface Survey extends SurveyedFaces {
  faces: readonly InspectedFace[];
  area: number;
  /** If they were shown when it was asked for. */
  knotLines?: Float64Array;
  /** What its values are. */
  shows?: CurvatureKind | 'deviation';
}

export interface Specimen {
  survey: Survey;
  object: DocumentObject;
  /** Model units by which the faces count as nearer the eye, and by which the lines on them do. */
  lift?: { faces: number; lines: number };
  rimColor?: Color;
  /** For a fit, the deviation that its map shows. */
  measured?: MeasuredScan;
}

/** An object's geometry as a job takes it, with the data that it depends on. */
export interface Recipe {
  keys: unknown[];
  source: () => Source;
  /** It is about to change, so a coarse mesh will do. */
  rough?: boolean;
}

export const facesRecipe = (faces: readonly Face[], body?: Body): Recipe => ({
  keys: body ? [body] : [...faces],
  source: () => ({ faces, body }),
});

/** Undefined for what is no surface, or none yet. */
export function recipeOf(object: DocumentObject): Recipe | undefined {
  if (object.kind === 'fit') return object.result && facesRecipe(object.result.faces, object.result.body);
  if (object.kind === 'solid')
    return object.made && facesRecipe(object.made.solid.faces, object.made.solid.body);
  if (object.kind === 'spline') return object.face && facesRecipe([object.face, ...(object.joined ?? [])]);
  if (object.kind === 'scan') {
    const { mesh } = object;
    return mesh.triangles.length > 0 ? { keys: [mesh], source: () => ({ mesh }) } : undefined;
  }
  if (!isSurface(object)) return undefined;
  const document = doc.value;
  return {
    keys: [object, ...referencesOf(object).map((id) => findObject(document, id))],
    source: () => ({ document: keepObjects(document, [object.id]) }),
  };
}

const surveys = follower<Survey>('survey');

/**
 * The faces of an object, meshed in the background; with `last`, those that were meshed before. Given a scan, they
 * carry their deviation from it.
 */
export function specimenOf(
  object: DocumentObject,
  recipe: Recipe | 'last' | undefined = recipeOf(object),
  scan?: MeasuredScan,
): Specimen[] {
  if (!recipe || object.kind === 'scan' || object.kind === 'mesh') return [];
  const shows = shownCurvature.value ?? scan;
  const survey =
    recipe === 'last'
      ? surveys.last(object.id)
      : surveys.follow(object.id, [shows, ...recipe.keys], async (options) => {
          const surveyed = await runJob(
            'survey',
            {
              source: recipe.source(),
              shows,
              rough: recipe.rough,
              lined: settings.peek().isolines === 'knots',
            },
            options,
          );
          return surveyed && { ...surveyed, shows: typeof shows === 'object' ? 'deviation' : shows };
        })?.value;
  return survey?.faces.length ? [{ object, survey }] : [];
}

const indices = follower<MeshIndex>('index');

/** What picking on a scan needs. Undefined until it has been worked out. */
export function indexOf({ id, mesh }: ScanObject): MeshIndex | undefined {
  const index = indices.follow(id, [mesh], (options) => runJob('index', mesh, options));
  return index?.current ? index.value : undefined;
}

/** The least of 1, 1.2, 1.6, 2, … times a power of ten that is not below a value, so that ticks read well. */
export function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const step = [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8].find((factor) => factor * power >= value) ?? 10;
  return Number((step * power).toPrecision(2));
}

/** Radii of curvature above this many diagonals count as flat, so that rounding never fills the scale. */
export const FLAT = 1000;

const curvatureLimit = memoized(({ faces, values = new Float64Array() }: Survey, power: number) => {
  const size = Math.max(...faces.map(({ surface }) => diagonalOf(boundsOf(surface.points))));
  // A hair less, so that a curvature of exactly 1 does not round up to 1.2.
  return roundedUp(Math.max(0.999 * robustLimit(values), (FLAT * size || 1) ** -power));
});

export function curvatureLegend(specimens: readonly Specimen[]): Legend | undefined {
  const kind = shownCurvature.value;
  const mapped = specimens.filter(({ survey }) => survey.shows === kind);
  if (!kind || mapped.length === 0) return undefined;
  const power = kind === 'gaussian' ? 2 : 1;
  const limit =
    settings.value.limit ?? Math.max(...mapped.map(({ survey }) => curvatureLimit(survey, power)));
  const title = `${SHADING_TITLES[kind]} (1/${doc.value.units}${power === 2 ? '²' : ''})`;
  return { title, map: 'diverging', range: [-limit, limit] };
}

/** Indices into FACE_KINDS, for each face and for each vertex. */
const kindsOf = memoized((survey: Survey) => {
  const ofFaces = survey.faces.map((face) => FACE_KINDS.indexOf(faceKind(face)));
  return { ofFaces, ofVertices: valuesByFace(survey, ofFaces) };
});

export function kindLegend(specimens: readonly Specimen[]): Legend | undefined {
  if (settings.value.shading !== 'kinds' || specimens.length === 0) return undefined;
  const present = new Set(specimens.flatMap(({ survey }) => kindsOf(survey).ofFaces));
  const entries = FACE_KINDS.map((kind, value) => ({ value, label: capitalized(kind) }));
  return {
    title: SHADING_TITLES.kinds,
    map: 'categories',
    range: [0, FACE_KINDS.length - 1],
    entries: entries.filter(({ value }) => present.has(value)),
  };
}

const isolines = memoized((survey: Survey, strips: number | 'knots') =>
  strips === 'knots' ? (survey.knotLines ?? knotLinesOf(survey)) : isolinesOf(survey, strips),
);

/** The area of a surface for each unit of length of some segments on it. */
const spacingOf = memoized(({ area }: Survey, ends: Float64Array) => {
  let length = 0;
  for (let at = 0; at < ends.length; at += 6) length += Math.sqrt(squaredBetween(ends, at, at + 3));
  return area / length;
});

/** These lines lie on a surface, which is light in both themes. */
const LINE_COLOR: Color = [0.1, 0.12, 0.16];

export function drawablesOf(specimen: Specimen, legend: Legend | undefined): Drawable[] {
  const { object, survey, lift, rimColor = 'curve' } = specimen;
  const { mesh, borders, shows } = survey;
  const { shading, zebra, isolines: lines, strips } = settings.value;
  const values = shading === 'kinds' ? kindsOf(survey).ofVertices : shows === shading && survey.values;
  const line = {
    kind: 'lines',
    layer: 'geometry',
    segments: 'pairs',
    lift: lift?.lines,
    color: shading === 'zebra' ? 'selected' : LINE_COLOR,
  } as const;
  const drawables: Drawable[] = [
    {
      kind: 'mesh',
      id: `surface ${object.id}`,
      layer: 'geometry',
      mesh,
      color: object.color,
      lift: lift?.faces,
      scalars: legend && values ? { ...legend, values } : undefined,
      zebra: shading === 'zebra' ? zebra : undefined,
    },
    { ...line, id: `rim ${object.id}`, positions: borders.rims, color: rimColor },
    {
      ...line,
      id: `seams ${object.id}`,
      positions: borders.seams,
      spacing: spacingOf(survey, borders.seams),
      width: 1,
      opacity: 0.75,
    },
    { ...line, id: `creases ${object.id}`, positions: borders.creases, width: 2 },
  ];
  if (lines === 'none') return drawables;
  const positions = isolines(survey, lines === 'knots' ? lines : strips);
  // Among patches they must not be taken for borders.
  const faint = borders.seams.length > 0 && lines === 'knots';
  const opacity = shading === 'zebra' ? (faint ? 0.3 : 1) : faint ? 0.1 : 0.3;
  return [
    ...drawables,
    {
      ...line,
      id: `isolines ${object.id}`,
      positions,
      spacing: spacingOf(survey, positions),
      opacity,
      width: 0.8,
    },
  ];
}
