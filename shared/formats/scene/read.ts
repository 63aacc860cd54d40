import { KnotworkError, type Warn } from '../../core/errors';
import { LIMITS } from '../../core/limits';
import { addScaled, dot, length, normalize, type Vec3 } from '../../core/vector';
import { checkBuildSize } from '../../document/build';
import {
  EMPTY_DOCUMENT,
  type KnotDocument,
  type Light,
  type SavedView,
  type Stage,
  type StageCamera,
} from '../../document/document';
import { Tokens } from '../course/tokens';
import type { Contents, ReadOptions, SourceFile } from '../format';
import { interpret, itemsOf, readEntries, Unusable, type SceneFields } from './blocks';
import { readObjects, type Material } from './objects';

const GREY: Vec3 = [0.5, 0.5, 0.5];
const WHITE: Vec3 = [1, 1, 1];

export function readScene({ bytes }: SourceFile, warn: Warn, { linked }: ReadOptions): Contents {
  const tokens = new Tokens(bytes);
  const file = { word: '', key: '', line: 1, numbers: [], points: [], entries: readEntries(tokens) };
  const document = interpret(tokens, file, (top): KnotDocument => {
    const block = <T>(key: string, read: (fields: SceneFields) => T): T | undefined => {
      const entry = top.find(key);
      return entry && interpret(tokens, entry, read);
    };
    const camera = block('PerspectiveCamera', readCamera);
    const stage: Stage = {
      ...(camera && { camera }),
      lights: block('Lights', (fields) => readLights(tokens, fields)) ?? [],
      background: block('Background', (fields) => fields.vector('color', GREY)) ?? GREY,
    };
    const materials = block('Materials', (fields) => readMaterials(tokens, fields)) ?? [];
    const group = top.find('Group');
    if (!group) throw new KnotworkError('format', 'The scene has no Group, and so no objects.');
    const objects = readObjects(group, { tokens, materials, linked, reach: camera ? length(camera.eye) : 0 });
    return { ...EMPTY_DOCUMENT, objects, view: viewFrom(camera), stage };
  })!;
  tokens.report(warn);
  checkBuildSize(document);
  return { kind: 'document', document };
}

function readCamera(fields: SceneFields): StageCamera {
  const [angle, width, height] = ['angle', 'width', 'height'].map((key) => fields.number(key));
  if (!(angle > 0 && angle < 180)) throw new Unusable('has an angle that is not between 0° and 180°');
  const { most } = LIMITS.pictureSide;
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= most)) {
    throw new Unusable(`has a width or height that is not a whole number from 1 to ${most}`);
  }
  return {
    eye: fields.vector('center'),
    direction: fields.direction('direction'),
    up: fields.direction('up'),
    angle,
    width,
    height,
  };
}

/** The view starts at the file's camera, and turns about the point ahead that is nearest to the origin. */
function viewFrom(camera?: StageCamera): SavedView {
  if (!camera) return { up: 'y' };
  const { eye, up, angle } = camera;
  const forward = normalize(camera.direction);
  const depth = Math.max(-dot(eye, forward), length(eye) / 2) || 1;
  return { up: 'y', camera: { eye, target: addScaled(eye, forward, depth), orthographic: false, up, angle } };
}

function readLights(tokens: Tokens, list: SceneFields): Light[] {
  return itemsOf(tokens, list, 'numLights').flatMap(
    (entry) =>
      interpret(tokens, entry, (fields): Light => {
        if (entry.key === 'pointlight')
          return { position: fields.vector('position'), color: fields.vector('color') };
        if (entry.key !== 'directionallight') throw new Unusable('is not a known kind of light');
        return { direction: fields.direction('direction'), color: fields.vector('color') };
      }) ?? [],
  );
}

/** Every block is a material, whatever it is called, so that the later ones keep their indices. */
function readMaterials(tokens: Tokens, list: SceneFields): Material[] {
  return itemsOf(tokens, list, 'numMaterials').flatMap(
    (entry) =>
      interpret(tokens, entry, (fields): Material => {
        if (!entry.entries) throw new Unusable('is not a material');
        const color = fields.vector('diffuseColor', fields.vector('color', WHITE));
        const shininess = Math.max(0, fields.number('shininess', 0));
        return { color, specular: { color: fields.vector('specularColor', [0, 0, 0]), shininess } };
      }) ?? [],
  );
}
