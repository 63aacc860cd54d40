import { concerning, KnotworkError, type Warn } from '../core/errors';
import { withUnit } from '../core/sentences';
import { flattenPoints } from '../core/vector';
import { compareScan, type ReferencePart } from '../fit/compare/compare';
import { submesh } from '../mesh/mesh';
import type { Face } from '../spline/surface';
import { assemble, bodyOfFaces } from '../construct/assemble';
import { sampleTrack, type Track } from '../construct/track';
import { defaultChord, tessellateBody, tessellateDraft, tessellateFaces } from '../tessellate/body';
import { withAgreeingNormals } from '../tessellate/normals';
import { buildExact, buildSurface, checkBuildSize, curveTrack, warningsOf } from './build';
import type { DocumentObject, KnotDocument, ObjectId, SurfaceObject } from './document';
import { findObject, referencesOf } from './edit';
import type { Part } from './part';
import { solidOf } from './solid';

export interface PartOptions {
  /** Exactly these objects. Without it, every object that no other is built from. */
  ids?: readonly ObjectId[];
  /** Mesh to this distance from the surface, in model units, and not by the objects' own step counts. */
  chord?: number;
  /** Told of each object that is faulty or has no geometry yet. */
  warn?: Warn;
}

type Geometry = Omit<Part, 'name'>;

/** The finished geometry of a document's objects, hidden ones included. */
export function partsOf(document: KnotDocument, { ids, chord, warn }: PartOptions = {}): Part[] {
  // A comparison is exported only when it is asked for, and takes the place of neither of its objects.
  const shapes = document.objects.filter(({ kind }) => kind !== 'comparison');
  const used = new Set(shapes.filter(isBuilt).flatMap(referencesOf));
  const chosen = ids
    ? document.objects.filter(({ id }) => ids.includes(id))
    : shapes.filter(({ id }) => !used.has(id));
  checkBuildSize(document, chosen);
  return chosen.flatMap((object) => {
    const subject = `"${object.name}"`;
    try {
      const options = {
        chord,
        warn: warn && ((sentence: string) => warn(`${subject}: ${withUnit(sentence, document.units)}`)),
      };
      const geometry = concerning(subject, () => geometryOf(document, object, options));
      return [{ name: object.name, color: object.color, ...geometry }];
    } catch (error) {
      if (!(error instanceof KnotworkError && error.kind === 'geometry')) throw error;
      const scanStandsIn = object.kind === 'fit' && chosen.some(({ id }) => id === object.scan);
      const outcome = scanStandsIn ? 'Its scan takes its place.' : 'It was left out.';
      warn?.(`${withUnit(error.message, document.units)} ${outcome}`);
      return [];
    }
  });
}

/** Of an export's chord. It takes under 0.1% off the area of a sphere's section. */
const FINE_CHORD = 1 / 4;

/** A part to be measured: its exact faces with a fine mesh of them, or else its own mesh. Curves have none. */
export function finePart({ mesh, faces = [], draft, body: given }: Part): ReferencePart | undefined {
  if (faces.length === 0) return mesh && { mesh };
  const body = given ?? (draft ? assemble(draft) : bodyOfFaces(faces));
  return { body, mesh: tessellateBody(body, FINE_CHORD * defaultChord(faces)) };
}

/** Throws if one of the objects cannot be built. */
export function finePartsOf(document: KnotDocument, ids: readonly ObjectId[]): ReferencePart[] {
  const partOf = (object: DocumentObject): Part => ({
    name: object.name,
    ...geometryOf(document, object, {}),
  });
  return document.objects
    .filter(({ id }) => ids.includes(id))
    .flatMap((object) => concerning(`"${object.name}"`, () => finePart(partOf(object))) ?? []);
}

const isBuilt = (object: DocumentObject): boolean => object.kind !== 'fit' || object.result !== undefined;

function geometryOf(document: KnotDocument, object: DocumentObject, options: PartOptions): Geometry {
  switch (object.kind) {
    case 'scan':
      return { mesh: object.mesh };
    case 'spline':
      return {
        curve: object.curve,
        ...(object.face && looseGeometry([object.face, ...(object.joined ?? [])], options.chord)),
      };
    case 'fit': {
      const whole = findObject(document, object.scan, 'scan')?.mesh;
      if (!whole || !object.result) throw new KnotworkError('geometry', 'It has not been fitted yet.');
      const scan = object.region ? submesh(whole, object.region) : whole;
      const { faces, body, deviation } = object.result;
      return { faces, body, fitted: { scan, deviation } };
    }
    case 'solid': {
      const { faces, body, warnings } = solidOf(document, object);
      for (const sentence of warnings) options.warn?.(sentence);
      const fit = findObject(document, object.source, 'fit');
      const from = fit && geometryOf(document, fit, options);
      return { faces, body, ...(from?.fitted && { fitted: { ...from.fitted, faces: from.faces } }) };
    }
    case 'comparison': {
      const { mesh } = findObject(document, object.scan, 'scan')!;
      const reference = finePartsOf(document, [object.reference]);
      return { mesh, deviations: compareScan(mesh, reference, object).deviation.distances };
    }
    case 'curve': {
      const track = curveTrack(document, object.id);
      if (track.size === 0) throw new KnotworkError('geometry', 'The curve is a single point.');
      return { curve: track.curve, ...(options.chord === undefined && { polyline: trackPolyline(track) }) };
    }
    default:
      return builtGeometry(document, object, options);
  }
}

function builtGeometry(
  document: KnotDocument,
  object: SurfaceObject,
  { chord, warn }: PartOptions,
): Geometry {
  const built = buildSurface(document, object);
  if (warn) for (const sentence of warningsOf(object, built)) warn(sentence);
  const made = buildExact(document, object, warn);
  const { normals, triangles } = built.mesh;
  const own = normals && triangles.length > 0 ? withAgreeingNormals({ ...built.mesh, normals }) : built.mesh;
  if (!made) return { mesh: own };
  const mesh = chord === undefined ? own : withAgreeingNormals(tessellateDraft(made.draft, chord));
  return { faces: made.faces, draft: made.draft, mesh };
}

/** The writers mesh a single face themselves. */
function looseGeometry(faces: Face[], chord?: number): Geometry {
  return faces.length > 1 ? { faces, mesh: withAgreeingNormals(tessellateFaces(faces, chord)) } : { faces };
}

/** A curve by its own step count, as flat xyz. */
export function trackPolyline(track: Track): Float64Array {
  const samples = sampleTrack(track).filter(({ place }, i, all) => place !== all[i - 1]?.place);
  return flattenPoints(samples.map(({ point }) => point));
}
