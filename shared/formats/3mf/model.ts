// One model part of a 3MF package: the core specification, and the paths of the production extension.
import { KnotworkError } from '../../core/errors';
import { withRoom } from '../../core/growth';
import { checkLimit } from '../../core/limits';
import { pointAt } from '../../core/vector';
import { IDENTITY, type Transform } from '../../core/transform';
import type { Mesh } from '../../mesh/mesh';
import { quoted } from '../text/errors';
import { isMissingValue, parseDecimal } from '../text/numbers';
import { walkXml, type Attributes } from '../text/xml';

/** A component or a build item. */
export interface Reference {
  /** The part that holds the object, if it is another. */
  path?: string;
  id: string;
  transform: Transform;
}

export interface ModelObject {
  type: string;
  mesh?: Mesh;
  components: Reference[];
}

export interface Model {
  unit: string;
  objects: Map<string, ModelObject>;
  build: Reference[];
  /** Whether it has geometry of an extension: beams, slices, Boolean shapes, displacements or level sets. */
  isExtended: boolean;
}

const EXTENDED = ['beamlattice', 'slicestack', 'booleanshape', 'displacementmesh', 'levelset'];

export function readModel(text: string): Model {
  const model: Model = { unit: 'millimeter', objects: new Map(), build: [], isExtended: false };
  let object: ModelObject = { type: 'model', components: [] };
  let positions = new Float64Array(0);
  let triangles = new Uint32Array(0);
  let [coordinates, corners] = [0, 0];
  walkXml(text, {
    open(name, attributes, parents) {
      const parent = parents.at(-1);
      if (name === 'vertex' && parent === 'vertices') {
        checkLimit('points', coordinates / 3);
        positions = withRoom(positions, coordinates + 3);
        for (const axis of ['x', 'y', 'z']) positions[coordinates++] = numberOf(attributes[axis]);
      } else if (name === 'triangle' && parent === 'triangles') {
        checkLimit('triangles', corners / 3);
        triangles = withRoom(triangles, corners + 3);
        for (const corner of ['v1', 'v2', 'v3']) triangles[corners++] = indexOf(attributes[corner]);
      } else if (name === 'model') model.unit = attributes.unit ?? model.unit;
      else if (name === 'object') {
        object = { type: attributes.type ?? 'model', components: [] };
        model.objects.set(attributes.id ?? '', object);
        coordinates = corners = 0;
      } else if (name === 'component') object.components.push(referenceOf(attributes));
      else if (name === 'item' && parent === 'build') model.build.push(referenceOf(attributes));
      else model.isExtended ||= EXTENDED.includes(name);
    },
    close(name) {
      if (name === 'mesh' && corners > 0)
        object.mesh = { positions: positions.slice(0, coordinates), triangles: triangles.slice(0, corners) };
    },
  });
  return model;
}

function numberOf(text = ''): number {
  const value = parseDecimal(text);
  if (!Number.isNaN(value) || isMissingValue(text)) return value;
  throw new KnotworkError('format', `${quoted(text)} is not a number. The file is damaged.`);
}

function indexOf(text = ''): number {
  if (/^\s*\d{1,9}\s*$/.test(text)) return Number(text);
  throw new KnotworkError('format', `${quoted(text)} is not the number of a vertex. The file is damaged.`);
}

function referenceOf(attributes: Attributes): Reference {
  const path = Object.entries(attributes).find(([name]) => name.endsWith(':path'))?.[1];
  const numbers = attributes.transform?.trim()
    ? attributes.transform.trim().split(/\s+/).map(numberOf)
    : undefined;
  if (numbers && numbers.length !== 12)
    throw new KnotworkError('format', 'A transform does not have twelve numbers. The file is damaged.');
  const [x, y, z, origin] = [0, 1, 2, 3].map((row) => pointAt(numbers ?? [], row));
  return { path, id: attributes.objectid ?? '', transform: numbers ? { x, y, z, origin } : IDENTITY };
}
