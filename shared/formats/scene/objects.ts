import { KnotworkError } from '../../core/errors';
import { checkLimit, isUsablePoint } from '../../core/limits';
import {
  addScaled,
  cross,
  flattenPoints,
  length,
  normalize,
  perpendicular,
  scale,
  type Vec3,
} from '../../core/vector';
import type { DocumentObject, ObjectId, Placed } from '../../document/document';
import { namer, type NewObject } from '../../document/edit';
import type { Shape } from '../../document/shape';
import {
  compose,
  determinant,
  IDENTITY,
  mapPoint,
  rotation,
  scaling,
  translation,
  type Transform,
} from '../../core/transform';
import type { Mesh } from '../../mesh/mesh';
import { DEFAULT_REVOLUTION } from '../../construct/revolution';
import { uniformCubic } from '../course/curves';
import type { Tokens } from '../course/tokens';
import type { ReadOptions } from '../format';
import { lineError, quoted } from '../text/errors';
import {
  interpret,
  itemsOf,
  numbersOf,
  Unusable,
  vectorOf,
  type SceneEntry,
  type SceneFields,
} from './blocks';
import { meshReaderFor } from './meshes';

export type Material = Pick<Placed, 'color' | 'specular'>;

interface Setting {
  tokens: Tokens;
  materials: Material[];
  linked: ReadOptions['linked'];
  /** How far from the origin the scene is known to go. */
  reach: number;
}

/** The resolution of the course's viewer. */
const [CURVE_STEPS, STEPS_AROUND] = [30, 40];
const SPHERE_STEPS = 64;

/** The objects of a group and of all within it, each with its whole transform. */
export function readObjects(group: SceneEntry, setting: Setting): DocumentObject[] {
  const reader = new ObjectReader(setting, Math.max(10, setting.reach, farthestPlane(group)));
  reader.read(group, IDENTITY);
  return reader.objects;
}

function farthestPlane({ key, numbers, entries = [] }: SceneEntry): number {
  return key === 'offset'
    ? Math.abs(numbers[0] ?? 0)
    : entries.reduce((most, entry) => Math.max(most, farthestPlane(entry)), 0);
}

class ObjectReader {
  readonly objects: DocumentObject[] = [];
  /** It lasts until the next MaterialIndex in the file, whatever groups close in between. */
  private material: Material = {};
  private readonly unique = namer([]);
  private readonly meshes = new Map<string, Mesh>();

  /** A plane has no end, and is shown as a square that goes `planeReach` each way: the walls of a room then meet. */
  constructor(
    private readonly setting: Setting,
    private readonly planeReach: number,
  ) {}

  read(entry: SceneEntry, transform: Transform): void {
    const { tokens, materials } = this.setting;
    if (entry.key !== 'materialindex')
      return void interpret(tokens, entry, (fields) => this.readBlock(entry, fields, transform));
    const [index] = numbersOf(entry, 1);
    if (!materials[index])
      tokens.remark(`There is no material ${index}, so a plain one was used.`, entry.line);
    this.material = materials[index] ?? {};
  }

  private readBlock(entry: SceneEntry, fields: SceneFields, transform: Transform): unknown {
    const placed = { ...this.material, ...(transform !== IDENTITY && { transform }) };
    switch (entry.key) {
      case 'group':
        return itemsOf(this.setting.tokens, fields, 'numObjects').forEach((item) =>
          this.read(item, transform),
        );
      case 'transform':
        return this.readTransform(fields, transform);
      case 'sphere': {
        const [centre, radius] = [fields.vector('center'), fields.number('radius')];
        if (radius <= 0) throw new Unusable('has a radius that is not above zero');
        return this.add({ ...placed, kind: 'sphere', name: 'sphere', centre, radius, steps: SPHERE_STEPS });
      }
      case 'plane':
        return this.add({
          ...placed,
          kind: 'mesh',
          name: 'plane',
          mesh: square(fields.direction('normal'), fields.number('offset'), this.planeReach),
        });
      case 'triangle': {
        const positions = flattenPoints([0, 1, 2].map((i) => fields.vector(`vertex${i}`)));
        return this.add({
          ...placed,
          kind: 'mesh',
          name: 'triangle',
          mesh: { positions, triangles: Uint32Array.of(0, 1, 2) },
        });
      }
      case 'trianglemesh': {
        const { path = '', line } = fields.get('obj_file');
        const name = path.replace(/^.*[/\\]|\.\w+$/g, '') || 'mesh';
        return this.add({ ...placed, kind: 'mesh', name, mesh: this.meshAt(path, line) });
      }
      case 'revsurface': {
        fields.get('profile');
        const curve = fields.find('BezierCurve') ?? fields.get('BsplineCurve');
        const profile = interpret(this.setting.tokens, curve, (inner) =>
          this.addCurve('profile', curve, inner, IDENTITY),
        );
        if (!profile) throw new Unusable('has no profile');
        return this.add({
          ...placed,
          kind: 'revolution',
          name: 'revolution',
          profile,
          ...DEFAULT_REVOLUTION,
          steps: STEPS_AROUND,
        });
      }
      case 'beziercurve':
      case 'bsplinecurve':
        return this.addCurve('curve', entry, fields, transform);
      default:
        throw new Unusable('is not a known kind of object');
    }
  }

  private readTransform(fields: SceneFields, outer: Transform): void {
    let own = IDENTITY;
    for (const entry of fields.rest()) {
      const step = stepOf(entry);
      // A matrix acts after the steps written before it, and any other step before them.
      if (step) own = entry.key === 'matrix4f' ? compose(step, own) : compose(own, step);
      else if (!entry.entries && entry.key !== 'materialindex')
        this.setting.tokens.remarkUnknown(entry.word, entry.line);
      else this.read(entry, checked(compose(outer, own)));
    }
  }

  /** Here a BezierCurve is one curve, of the degree that its points give. In a .swp file it would be cubic pieces. */
  private addCurve(name: string, { key }: SceneEntry, fields: SceneFields, transform: Transform): ObjectId {
    const { points: controls, line } = fields.get('controls');
    const points = controls.map((point) => mapPoint(transform, point));
    const least = key === 'beziercurve' ? 2 : 4;
    if (points.length < least)
      throw lineError(line, `This curve needs at least ${least} control points, but has ${points.length}.`);
    if (key === 'beziercurve') this.setting.tokens.limit('degree', points.length - 1, line);
    const shape: Shape =
      key === 'beziercurve' ? { type: 'bezier', points, closed: false } : uniformCubic(points);
    return this.add({ kind: 'curve', name, shape, steps: CURVE_STEPS });
  }

  private meshAt(path: string, line: number): Mesh {
    const known = this.meshes.get(path);
    if (known) return known;
    const read = meshReaderFor(path);
    if (!read) throw new Unusable(`names ${quoted(path)}, and that is not a mesh file`);
    try {
      const bytes = this.setting.linked?.(path);
      if (!bytes)
        throw new Unusable(
          `needs ${quoted(path)}, and that was not found in the scene's folder or its parent`,
        );
      const contents = read(
        { name: path, bytes },
        (sentence) => this.setting.tokens.remark(`${quoted(path)}: ${sentence}`, line),
        {},
      );
      if (contents.kind !== 'scan' || contents.triangles === 0)
        throw new Unusable(`needs ${quoted(path)}, and that has no faces`);
      this.meshes.set(path, contents.mesh);
      return contents.mesh;
    } catch (error) {
      if (!(error instanceof KnotworkError)) throw error;
      throw new Unusable(
        `needs ${quoted(path)}, and that cannot be read (${error.message.replace(/\.$/, '')})`,
      );
    }
  }

  private add(draft: NewObject): ObjectId {
    const id = this.objects.length + 1;
    checkLimit('objects', id);
    this.objects.push({ ...draft, id, name: this.unique(draft.name), visible: true });
    return id;
  }
}

function stepOf(entry: SceneEntry): Transform | undefined {
  switch (entry.key) {
    case 'translate':
      return translation(vectorOf(entry));
    case 'scale':
      return scaling(vectorOf(entry));
    case 'uniformscale':
      return scaling(scale([1, 1, 1], numbersOf(entry, 1)[0]));
    case 'xrotate':
      return rotation(IDENTITY.x, numbersOf(entry, 1)[0]);
    case 'yrotate':
      return rotation(IDENTITY.y, numbersOf(entry, 1)[0]);
    case 'zrotate':
      return rotation(IDENTITY.z, numbersOf(entry, 1)[0]);
    case 'rotate': {
      const [x, y, z, degrees] = numbersOf(entry, 4);
      return rotation([x, y, z], degrees);
    }
    case 'matrix4f': {
      const numbers = numbersOf(entry, 16);
      if ([3, 7, 11, 15].some((i) => numbers[i] !== (i === 15 ? 1 : 0))) {
        throw lineError(entry.line, 'The last row of this matrix is not 0 0 0 1. Write it column by column.');
      }
      const [x, y, z, origin] = [0, 4, 8, 12].map((i): Vec3 => [numbers[i], numbers[i + 1], numbers[i + 2]]);
      return { x, y, z, origin };
    }
    default:
      return undefined;
  }
}

function checked(transform: Transform): Transform {
  if (!Object.values(transform).every(([x, y, z]) => isUsablePoint(x, y, z)))
    throw new Unusable('is too large');
  if (Math.abs(determinant(transform)) < 1e-90) throw new Unusable('flattens its object');
  return transform;
}

/** Part of the plane normal · p = offset. */
function square(normal: Vec3, offset: number, reach: number): Mesh {
  const centre = scale(normal, offset / length(normal) ** 2);
  const u = perpendicular(normal);
  const v = cross(normalize(normal), u);
  const corner = (a: number, b: number): Vec3 => addScaled(addScaled(centre, u, a * reach), v, b * reach);
  return {
    positions: flattenPoints([corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)]),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
}
