import { boundsOf, centreOf, diagonalOf } from '../../core/bounds';
import type { Warn } from '../../core/errors';
import { MILLIMETRES } from '../../core/units';
import { length, scale, type Vec3 } from '../../core/vector';
import { bytesOf } from '../bytes';
import type { Export, OutputFile } from '../format';
import { indexedParts } from '../indexed';
import { finite } from '../text/writer';
import { BINARY_CHUNK, JSON_CHUNK } from './schema';

const MAGIC = 0x46546c67;
const [UNSIGNED_INT, FLOAT, VERTEX_BUFFER, INDEX_BUFFER] = [5125, 5126, 34_962, 34_963];
const GREY: Vec3 = [0.8, 0.8, 0.8];

/** Single precision blurs a mesh that lies further from the origin than this many times its size, so its node moves it there. */
const FAR = 10;

/** A node for each part, in metres. Where a mesh has no normals, viewers shade it flat. */
export function writeGlb(name: string, content: Export, warn: Warn): OutputFile[] {
  const parts = indexedParts(content, warn);
  const toMetres = MILLIMETRES[content.units] / 1000;
  const blocks: Uint8Array[] = [];
  const bufferViews: object[] = [];
  const accessors: object[] = [];
  let byteOffset = 0;
  const addAccessor = (values: Float32Array | Uint32Array, more?: object): number => {
    const isIndices = values instanceof Uint32Array;
    const { byteLength } = values;
    blocks.push(bytesOf(values));
    bufferViews.push({ buffer: 0, byteOffset, byteLength, target: isIndices ? INDEX_BUFFER : VERTEX_BUFFER });
    byteOffset += byteLength;
    const layout = isIndices
      ? { componentType: UNSIGNED_INT, type: 'SCALAR', count: values.length }
      : { componentType: FLOAT, type: 'VEC3', count: values.length / 3 };
    return accessors.push({ bufferView: accessors.length, ...layout, ...more }) - 1;
  };

  const objects = parts.map(({ name: label, color = GREY, mesh }, i) => {
    const bounds = boundsOf(mesh.positions);
    const isFar = length(centreOf(bounds)) > FAR * diagonalOf(bounds);
    const origin: Vec3 = isFar ? centreOf(bounds) : [0, 0, 0];
    const positions = new Float32Array(mesh.positions.length).map((_, at) =>
      finite(Math.fround(toMetres * (mesh.positions[at] - origin[at % 3]))),
    );
    const attributes = {
      POSITION: addAccessor(positions, boundsOf(positions)),
      ...(mesh.normals && { NORMAL: addAccessor(new Float32Array(mesh.normals)) }),
    };
    const pbrMetallicRoughness = {
      baseColorFactor: [...color.map(linear), 1],
      metallicFactor: 0,
      roughnessFactor: 0.6,
    };
    return {
      node: { name: label, mesh: i, ...(isFar && { translation: scale(origin, toMetres) }) },
      mesh: { name: label, primitives: [{ attributes, indices: addAccessor(mesh.triangles), material: i }] },
      material: { name: label, pbrMetallicRoughness, doubleSided: true },
    };
  });

  const text = new TextEncoder().encode(
    JSON.stringify({
      asset: { version: '2.0', generator: 'Knotwork' },
      scene: 0,
      scenes: [{ nodes: [...objects.keys()] }],
      nodes: objects.map(({ node }) => node),
      meshes: objects.map(({ mesh }) => mesh),
      materials: objects.map(({ material }) => material),
      accessors,
      bufferViews,
      buffers: [{ byteLength: byteOffset }],
    }),
  );
  const padding = new TextEncoder().encode(' '.repeat(-text.length & 3));
  const textLength = text.length + padding.length;
  const words = (...values: number[]): Uint8Array => bytesOf(Uint32Array.from(values));
  const header = words(MAGIC, 2, 28 + textLength + byteOffset, textLength, JSON_CHUNK);
  return [{ name, chunks: [header, text, padding, words(byteOffset, BINARY_CHUNK), ...blocks] }];
}

/** From sRGB. */
const linear = (channel: number): number =>
  channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4;
