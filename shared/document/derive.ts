import { concerning, KnotworkError, type Warn } from '../core/errors';
import { flattenPoints } from '../core/vector';
import { submesh } from '../mesh/mesh';
import type { Face } from '../spline/surface';
import { sampleTrack, type Track } from '../construct/track';
import { tessellateDraft, tessellateFaces } from '../tessellate/body';
import { withAgreeingNormals } from '../tessellate/normals';
import { buildExact, buildSurface, checkBuildSize, curveTrack, warningsOf } from './build';
import type { DocumentObject, KnotDocument, ObjectId, SurfaceObject } from './document';
import { findObject, referencesOf } from './edit';
import type { Part } from './part';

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
  const used = new Set(document.objects.filter(isBuilt).flatMap(referencesOf));
  const chosen = document.objects.filter(({ id }) => (ids ? ids.includes(id) : !used.has(id)));
  checkBuildSize(document, chosen);
  return chosen.flatMap((object) => {
    const subject = `"${object.name}"`;
    try {
      const options = { chord, warn: warn && ((sentence: string) => warn(`${subject}: ${sentence}`)) };
      const geometry = concerning(subject, () => geometryOf(document, object, options));
      return [{ name: object.name, color: object.color, ...geometry }];
    } catch (error) {
      if (!(error instanceof KnotworkError && error.kind === 'geometry')) throw error;
      const scanStandsIn = object.kind === 'fit' && chosen.some(({ id }) => id === object.scan);
      warn?.(`${error.message} ${scanStandsIn ? 'Its scan takes its place.' : 'It was left out.'}`);
      return [];
    }
  });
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
