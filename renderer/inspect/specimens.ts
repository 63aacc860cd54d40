// The surfaces under inspection, and how each is drawn.
import type { Body } from '../../shared/brep/body';
import { boundsOf, diagonalOf } from '../../shared/core/bounds';
import type { DocumentObject, ScanObject } from '../../shared/document/document';
import { isSurface } from '../../shared/document/build';
import { findObject, keepObjects, referencesOf } from '../../shared/document/edit';
import type { Source } from '../../shared/jobs/inspect';
import type { Mesh } from '../../shared/mesh/mesh';
import type { MeshIndex } from '../../shared/mesh/selection';
import { robustLimit, type CurvatureKind } from '../../shared/spline/curvature';
import type { Face } from '../../shared/spline/surface';
import { isolinesOf, type SurveyedFace } from '../../shared/tessellate/survey';
import { runJob } from '../app/jobs';
import { doc } from '../app/store';
import type { Color, Drawable, Legend } from '../viewport/scene';
import { follower, memoized } from './derived';
import { settings, SHADING_TITLES, shownCurvature } from './settings';

interface Survey {
  faces: SurveyedFace[];
  /** What their values are. */
  shows?: CurvatureKind | 'deviation';
}

export interface Specimen extends Survey {
  object: DocumentObject;
  /** Model units by which the faces count as nearer the eye, and by which the lines on them do. */
  lift?: { faces: number; lines: number };
  rimColor?: Color;
}

/** An object's geometry as a job takes it, with the data that it depends on. */
export interface Recipe {
  keys: unknown[];
  source: () => Source;
}

export const facesRecipe = (faces: readonly Face[], body?: Body): Recipe => ({
  keys: body ? [body] : [...faces],
  source: () => ({ faces, body }),
});

/** Undefined for what is no surface, or none yet. */
export function recipeOf(object: DocumentObject): Recipe | undefined {
  if (object.kind === 'fit') return object.result && facesRecipe(object.result.faces, object.result.body);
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
  scan?: Mesh,
): Specimen[] {
  if (!recipe || object.kind === 'scan' || object.kind === 'mesh') return [];
  const shows = shownCurvature.value ?? scan;
  const survey =
    recipe === 'last'
      ? surveys.last(object.id)
      : surveys.follow(object.id, [shows, ...recipe.keys], async (options) => {
          const faces = await runJob('survey', { source: recipe.source(), shows }, options);
          return faces && { faces, shows: typeof shows === 'object' ? 'deviation' : shows };
        })?.value;
  return survey?.faces.length ? [{ object, ...survey }] : [];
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
const FLAT = 1000;

const curvatureLimit = memoized((faces: SurveyedFace[], power: number) => {
  const values = faces.flatMap((face) => Array.from(face.values ?? []));
  const size = Math.max(...faces.map(({ face }) => diagonalOf(boundsOf(face.surface.points))));
  // A hair less, so that a curvature of exactly 1 does not round up to 1.2.
  return roundedUp(Math.max(0.999 * robustLimit(values), (FLAT * size || 1) ** -power));
});

export function curvatureLegend(specimens: readonly Specimen[]): Legend | undefined {
  const kind = shownCurvature.value;
  const mapped = specimens.filter(({ shows }) => shows === kind);
  if (!kind || mapped.length === 0) return undefined;
  const power = kind === 'gaussian' ? 2 : 1;
  const limit = settings.value.limit ?? Math.max(...mapped.map(({ faces }) => curvatureLimit(faces, power)));
  const title = `${SHADING_TITLES[kind]} (1/${doc.value.units}${power === 2 ? '²' : ''})`;
  return { title, map: 'diverging', range: [-limit, limit] };
}

const isolines = memoized(isolinesOf);
const LINE_COLOR: Color = [0.1, 0.12, 0.16];

export function drawablesOf(specimen: Specimen, legend: Legend | undefined): Drawable[] {
  const { object, faces, shows, lift, rimColor = 'curve' } = specimen;
  const { shading, zebra, isolines: lines, strips } = settings.value;
  return faces.flatMap((surveyed, k): Drawable[] => {
    const { mesh, rim, values } = surveyed;
    const name = k === 0 ? `${object.id}` : `${object.id} ${k}`;
    const line = { kind: 'lines', layer: 'geometry', segments: 'pairs', lift: lift?.lines } as const;
    const drawables: Drawable[] = [
      {
        kind: 'mesh',
        id: `surface ${name}`,
        layer: 'geometry',
        mesh,
        color: object.color,
        lift: lift?.faces,
        scalars: legend && values && shows === shading ? { ...legend, values } : undefined,
        zebra: shading === 'zebra' ? zebra : undefined,
      },
      { ...line, id: `rim ${name}`, positions: rim, color: rimColor },
    ];
    if (lines === 'none') return drawables;
    const positions = isolines(surveyed, lines === 'knots' ? lines : strips);
    const [color, opacity] = shading === 'zebra' ? (['selected', 1] as const) : [LINE_COLOR, 0.3];
    return [...drawables, { ...line, id: `isolines ${name}`, positions, color, opacity, width: 0.8 }];
  });
}
