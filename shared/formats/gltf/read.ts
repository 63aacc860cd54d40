import type { Warn } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { addScaled, cross, pointAt, scale, type Vec3 } from '../../core/vector';
import { plural } from '../../core/words';
import { IDENTITY, type Transform } from '../../core/transform';
import type { Mesh } from '../../mesh/mesh';
import { decoderFor } from '../decoders/decoder';
import type { Contents, ReadContext, SourceFile } from '../format';
import { newAllowance } from '../packed/deflate';
import { placeMeshes, type Instance } from '../placed';
import { dataOf, remembered, type AssetData } from './data';
import { damagedAsset, entryOf, readAsset, type Asset, type AssetNode, type AssetPrimitive } from './schema';

const [POINTS, TRIANGLES, STRIP, FAN] = [0, 4, 5, 6];

/** A node of the file, or one use of a mesh. */
type Item = { node: number } | { mesh: number };

/** The default scene as one mesh, in metres and with y up, as glTF has it. */
export function readGltf({ bytes }: SourceFile, warn: Warn, context: ReadContext): Contents {
  const { asset, binary } = readAsset(bytes);
  const { allow = newAllowance() } = context;
  const data = dataOf(asset, binary, context, allow);
  let lines = 0;
  let isPosed = false;

  const meshOf = (primitive: AssetPrimitive): Mesh => {
    const { attributes, extensions, mode } = primitive;
    const draco = extensions.KHR_draco_mesh_compression;
    if (draco?.attributes.POSITION === undefined) return plainMesh(primitive, data);
    const [vertices, corners] = [attributes.POSITION, primitive.indices].map((index) =>
      index === undefined ? 0 : entryOf(asset.accessors, index, 'accessor').count,
    );
    const stated = 12 * vertices + 4 * corners;
    allow(stated);
    const mesh = decoderFor('draco', context)(data.view(draco.bufferView), draco.attributes.POSITION);
    allow(Math.max(0, 4 * (mesh.positions.length + mesh.triangles.length) - stated));
    return mode === POINTS ? { ...mesh, triangles: new Uint32Array() } : mesh;
  };
  const meshesOf = remembered((index) => {
    const located = entryOf(asset.meshes, index, 'mesh').primitives.filter(
      ({ attributes }) => 'POSITION' in attributes,
    );
    const kept = located.filter(({ mode }) => [POINTS, TRIANGLES, STRIP, FAN].includes(mode));
    lines += located.length - kept.length;
    return kept.map(meshOf);
  });

  const placedNode = (node: number): Instance<Item> => [
    { node },
    transformOf(entryOf(asset.nodes, node, 'node')),
  ];
  const roots =
    asset.nodes.length > 0
      ? rootsOf(asset).map(placedNode)
      : asset.meshes.map((_, mesh): Instance<Item> => [{ mesh }, IDENTITY]);
  const scan = placeMeshes(
    roots,
    (item) => {
      if ('mesh' in item) return { meshes: meshesOf(item.mesh), children: [] };
      const node = asset.nodes[item.node];
      const { mesh, children } = node;
      if (mesh === undefined) return { meshes: [], children: children.map(placedNode) };
      const { weights = [] } = node.weights ? node : entryOf(asset.meshes, mesh, 'mesh');
      isPosed ||= node.skin !== undefined || weights.some(Boolean);
      const copies = copiesOf(node, data).map((transform): Instance<Item> => [{ mesh }, transform]);
      return { meshes: [], children: [...copies, ...children.map(placedNode)] };
    },
    warn,
  );
  if (lines > 0) warn(`Left out ${plural(lines, 'set')} of lines: only triangles and points are read.`);
  if (isPosed) warn('Skins and morph targets were not applied: the mesh is in its rest pose.');
  if (asset.scenes.length > 1)
    warn(`Left out ${plural(asset.scenes.length - 1, 'other scene')}: only the default one is read.`);
  return { ...scan, units: 'm' };
}

function rootsOf({ scenes, scene, nodes }: Asset): number[] {
  if (scenes.length > 0) return entryOf(scenes, scene, 'scene').nodes;
  const held = new Set(nodes.flatMap(({ children }) => children));
  return [...nodes.keys()].filter((node) => !held.has(node));
}

function plainMesh({ attributes, indices, mode }: AssetPrimitive, data: AssetData): Mesh {
  const positions = data.accessor(attributes.POSITION, 'VEC3');
  if (mode === POINTS) {
    const normals = 'NORMAL' in attributes ? data.accessor(attributes.NORMAL, 'VEC3') : undefined;
    return {
      positions,
      triangles: new Uint32Array(),
      normals: normals?.length === positions.length ? normals : undefined,
    };
  }
  const list =
    indices === undefined
      ? new Uint32Array(positions.length / 3).map((_, i) => i)
      : new Uint32Array(data.accessor(indices, 'SCALAR'));
  if (mode === TRIANGLES) {
    if (list.length % 3 > 0) throw damagedAsset('A triangle lacks a corner');
    return { positions, triangles: list };
  }
  checkLimit('triangles', list.length);
  const triangles = new Uint32Array(3 * list.length);
  let length = 0;
  for (let k = 2; k < list.length; k++) {
    const [a, b, c] = (mode === FAN ? [0, k - 1, k] : k % 2 ? [k - 1, k - 2, k] : [k - 2, k - 1, k]).map(
      (i) => list[i],
    );
    if (a !== b && b !== c && c !== a) triangles.set([a, b, c], (length += 3) - 3);
  }
  return { positions, triangles: triangles.subarray(0, length) };
}

/** Where the copies of a node's mesh stand within it. */
function copiesOf({ extensions }: AssetNode, data: AssetData): Transform[] {
  const attributes = extensions.EXT_mesh_gpu_instancing?.attributes;
  if (!attributes) return [IDENTITY];
  const columns = (['TRANSLATION', 'ROTATION', 'SCALE'] as const).map((name) => {
    const width = name === 'ROTATION' ? 4 : 3;
    const values =
      name in attributes ? data.accessor(attributes[name], width === 4 ? 'VEC4' : 'VEC3') : undefined;
    return {
      count: (values?.length ?? 0) / width,
      at: (i: number) => values && [...values.subarray(width * i, width * (i + 1))],
    };
  });
  const length = Math.max(...columns.map(({ count }) => count));
  checkLimit('placements', length);
  return Array.from({ length }, (_, i) =>
    transformOf({ translation: columns[0].at(i), rotation: columns[1].at(i), scale: columns[2].at(i) }),
  );
}

/** A matrix by columns; or a scaling, then a turn by a quaternion, then a move. */
function transformOf(
  pose: Partial<Pick<AssetNode, 'matrix' | 'translation' | 'rotation' | 'scale'>>,
): Transform {
  const { matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale: factors = [1, 1, 1] } = pose;
  if (matrix) {
    const [x, y, z, origin] = [0, 4, 8, 12].map((start) => pointAt(matrix.slice(start), 0));
    return { x, y, z, origin };
  }
  const size = Math.hypot(...rotation) || 1;
  const [axis, w] = [scale(pointAt(rotation, 0), 1 / size), rotation[3] / size];
  const turned = (vector: Vec3): Vec3 =>
    addScaled(vector, cross(axis, addScaled(cross(axis, vector), vector, w)), 2);
  const [x, y, z] = [IDENTITY.x, IDENTITY.y, IDENTITY.z].map((unit, i) => scale(turned(unit), factors[i]));
  return { x, y, z, origin: pointAt(translation, 0) };
}
