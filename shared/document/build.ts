// From a document's recipes to geometry. Objects are immutable, so a result is kept for as long as its objects live.
import { splitFaces } from '../brep/split';
import { KnotworkError, type Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import { sum } from '../core/statistics';
import type { Transform } from '../core/transform';
import { flattenPoints } from '../core/vector';
import { triangleCount, type Mesh, type ShadedMesh } from '../mesh/mesh';
import { extrudeTrack } from '../construct/extrusion';
import type { NamedTrack } from '../construct/figure';
import { loftTracks } from '../construct/loft';
import type { Made } from '../construct/revolve';
import { mapMesh } from '../mesh/transform';
import { unitArc } from '../spline/arc';
import { intersectsItself } from '../mesh/intersection';
import {
  DEFAULT_REVOLUTION,
  revolveTrack,
  revolveMesh,
  type RevolutionOptions,
} from '../construct/revolution';
import { SWEEP_TOLERANCE, sweepTrack } from '../construct/skin';
import { sweepMesh, type SweptMesh } from '../construct/sweep';
import { splineTrack, type Track } from '../construct/track';
import { tessellateBody } from '../tessellate/body';
import type {
  DocumentObject,
  ExtrusionObject,
  KnotDocument,
  LoftObject,
  ObjectId,
  SphereObject,
  SurfaceObject,
} from './document';
import { findObject, referencesOf } from './edit';
import { DEFAULT_STEPS, trackOf } from './shape';
import { mapMade } from './transform';

export function isSurface(object: DocumentObject): object is SurfaceObject {
  return ['revolution', 'sweep', 'extrusion', 'loft', 'sphere', 'mesh'].includes(object.kind);
}

/** Whether a surface can be built from it. */
export function isCurve(object: DocumentObject): boolean {
  return object.kind === 'curve' || (object.kind === 'spline' && object.curve !== undefined);
}

const tracks = new WeakMap<DocumentObject, Track>();

export function curveTrack(document: KnotDocument, id: ObjectId): Track {
  const object = findObject(document, id);
  const track =
    (object && tracks.get(object)) ??
    (object?.kind === 'curve' ? trackOf(object.shape, object.steps) : undefined) ??
    (object?.kind === 'spline' && object.curve
      ? splineTrack(object.curve, DEFAULT_STEPS.bspline)
      : undefined);
  if (!object || !track) throw new KnotworkError('geometry', 'A curve that it is built from is missing.');
  tracks.set(object, track);
  return track;
}

/** Refuses objects whose meshes would be over the limit together, before any of them is made. */
export function checkBuildSize(document: KnotDocument, objects = document.objects): void {
  const segments = new Map(document.objects.map((object) => [object.id, segmentsOf(object)]));
  const along = (id: ObjectId): number => segments.get(id) ?? 0;
  let [built, placed] = [0, 0];
  for (const object of objects) {
    if (object.kind === 'curve') built += along(object.id);
    if (object.kind === 'revolution') built += 2 * along(object.profile) * object.steps;
    if (object.kind === 'sweep') built += 2 * along(object.profile) * along(object.path);
    if (object.kind === 'extrusion' || object.kind === 'loft')
      built += 4 * sum(referencesOf(object).map(along));
    if (object.kind === 'sphere') built += object.steps ** 2;
    if (object.kind === 'mesh') placed += triangleCount(object.mesh);
  }
  checkLimit('builtTriangles', built);
  checkLimit('triangles', placed);
}

/** Roughly how many segments a curve is cut into. */
function segmentsOf(object: DocumentObject): number {
  if (object.kind === 'spline') return ((object.curve?.points.length ?? 0) / 3) * DEFAULT_STEPS.bspline;
  if (object.kind !== 'curve') return 0;
  const { shape, steps } = object;
  return shape.type === 'circle' || shape.type === 'bezier' ? steps : shape.points.length * steps;
}

export interface Built {
  /** In world coordinates. */
  mesh: Mesh | ShadedMesh;
  /** Before its transform. */
  sweep?: SweptMesh;
  warnings: string[];
}

const surfaces = new WeakMap<SurfaceObject, { inputs: unknown[]; result: Built }>();

/** The mesh of a surface, by its own step counts. But for a loft, quick enough to follow a drag. */
export function buildSurface(document: KnotDocument, object: SurfaceObject): Built {
  const inputs = referencesOf(object).map((id) => findObject(document, id));
  const known = surfaces.get(object);
  if (known?.inputs.every((input, i) => input === inputs[i])) return known.result;
  const result = putInPlace(buildAtCurves(document, object), object.transform);
  surfaces.set(object, { inputs, result });
  return result;
}

export const putInPlace = (built: Built, transform?: Transform): Built =>
  transform ? { ...built, mesh: mapMesh(transform, built.mesh) } : built;

function buildAtCurves(document: KnotDocument, object: SurfaceObject): Built {
  switch (object.kind) {
    case 'mesh':
      return { mesh: object.mesh, warnings: [] };
    case 'sphere':
      return revolveMesh(...sphereRecipe(object));
    case 'revolution':
      return revolveMesh(curveTrack(document, object.profile), object);
    case 'sweep': {
      const sweep = sweepMesh(
        curveTrack(document, object.profile),
        curveTrack(document, object.path),
        object,
      );
      return { mesh: sweep.mesh, sweep, warnings: sweep.warnings };
    }
    case 'extrusion': {
      const { draft } = extrusionOf(document, object);
      // A small hole in a large plate is as round as a large one.
      const mesh = tessellateBody(draft, undefined, ({ surface }) => [
        surface.weights ? DEFAULT_STEPS.outline : 1,
        1,
      ]);
      return { mesh: shadingOf(mesh), warnings: [] };
    }
    case 'loft': {
      const { draft, warnings } = loftOf(document, object, MESHED_LOFT_TOLERANCE);
      // A slender loft is as round as a stout one.
      const spans = sum(draft.faces.map(({ surface }) => new Set(surface.knots[0]).size - 1));
      const mesh = tessellateBody(splitFaces(draft), undefined, () => [
        Math.ceil(DEFAULT_STEPS.circle / spans),
        1,
      ]);
      return { mesh: shadingOf(mesh), warnings };
    }
  }
}

/** A loft that is only to be meshed need be no truer than its triangles, and is then made much sooner. */
const MESHED_LOFT_TOLERANCE = 2e-4;

const shadingOf = ({ positions, normals, triangles }: ShadedMesh): ShadedMesh => ({
  positions,
  normals,
  triangles,
});

function namedTrack(document: KnotDocument, id: ObjectId): NamedTrack {
  return { ...curveTrack(document, id), name: findObject(document, id)!.name };
}

function extrusionOf(document: KnotDocument, object: ExtrusionObject): Made {
  const [profile, ...holes] = referencesOf(object).map((id) => namedTrack(document, id));
  return extrudeTrack(profile, holes, object);
}

function loftOf(
  document: KnotDocument,
  object: LoftObject,
  tolerance?: number,
): ReturnType<typeof loftTracks> {
  return loftTracks(
    object.sections.map((id) => namedTrack(document, id)),
    object,
    tolerance,
  );
}

function sphereRecipe({ centre, radius, steps }: SphereObject): [Track, RevolutionOptions] {
  const { knots, points, weights } = unitArc(0.5);
  const meridian = flattenPoints(
    points.map(([cos, sin]) => [centre[0] + radius * sin, centre[1] - radius * cos, centre[2]]),
  );
  return [
    splineTrack({ degree: 2, knots, points: meridian, weights, closed: false }, Math.ceil(steps / 4)),
    { ...DEFAULT_REVOLUTION, axis: { origin: centre, direction: [0, 1, 0] }, steps },
  ];
}

export const FOLD_WARNING = 'The sweep intersects itself: its profile is wider than a bend of its path.';

/** What is wrong with a surface, with a search for places where it passes through itself. Too slow to follow a drag. */
export function warningsOf({ kind }: SurfaceObject, { mesh, sweep, warnings }: Built): string[] {
  if (sweep?.folds) return [...warnings, FOLD_WARNING];
  // A revolution's one other warning says as much, and an extrusion's curves have been checked.
  const searched = kind === 'sweep' || kind === 'loft' || (kind === 'revolution' && warnings.length === 0);
  return searched && intersectsItself(mesh) ? [...warnings, `The ${kind} intersects itself.`] : warnings;
}

/** A surface's exact geometry, in world coordinates. A mesh has none. */
export function buildExact(document: KnotDocument, object: SurfaceObject, warn?: Warn): Made | undefined {
  const { transform } = object;
  const place = (made: Made): Made => (transform ? mapMade(transform, made) : made);
  switch (object.kind) {
    case 'mesh':
      return undefined;
    case 'sphere':
      return place(revolveTrack(...sphereRecipe(object)));
    case 'revolution':
      return place(revolveTrack(curveTrack(document, object.profile), object));
    case 'extrusion':
      return place(extrusionOf(document, object));
    case 'loft':
      return place(loftOf(document, object));
    case 'sweep': {
      const { error, ...made } = sweepTrack(
        curveTrack(document, object.profile),
        curveTrack(document, object.path),
        object,
      );
      if (error > SWEEP_TOLERANCE)
        warn?.('Its frame turns so abruptly that its spline surface misses the usual tolerance there.');
      return place(made);
    }
  }
}
