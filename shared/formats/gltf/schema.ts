// What glTF 2.0 says about geometry. Materials, textures, cameras and animations are not looked at.
import * as v from 'valibot';
import { KnotworkError } from '../../core/errors';
import { bytesOf, startsWith, viewOf } from '../bytes';
import { decodeText } from '../text/decode';
import { quoted } from '../text/errors';

const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const offset = v.optional(whole, 0);
const numbers = (count: number): v.GenericSchema<unknown, number[] | undefined> =>
  v.optional(v.pipe(v.array(v.number()), v.length(count)));
const attributes = v.record(v.string(), whole);

const MESHOPT = v.optional(
  v.object({
    buffer: whole,
    byteOffset: offset,
    byteLength: whole,
    byteStride: whole,
    count: whole,
    mode: v.picklist(['ATTRIBUTES', 'TRIANGLES', 'INDICES']),
    filter: v.optional(v.picklist(['NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR'])),
  }),
);

const VIEW = v.object({
  buffer: whole,
  byteOffset: offset,
  byteLength: whole,
  byteStride: v.optional(whole),
  extensions: v.optional(
    v.object({ EXT_meshopt_compression: MESHOPT, KHR_meshopt_compression: MESHOPT }),
    {},
  ),
});

const ACCESSOR = v.object({
  bufferView: v.optional(whole),
  byteOffset: offset,
  componentType: whole,
  normalized: v.optional(v.boolean()),
  count: whole,
  type: v.string(),
  sparse: v.optional(
    v.object({
      count: whole,
      indices: v.object({ bufferView: whole, byteOffset: offset, componentType: whole }),
      values: v.object({ bufferView: whole, byteOffset: offset }),
    }),
  ),
});

const PRIMITIVE = v.object({
  attributes,
  indices: v.optional(whole),
  mode: v.optional(whole, 4),
  extensions: v.optional(
    v.object({ KHR_draco_mesh_compression: v.optional(v.object({ bufferView: whole, attributes })) }),
    {},
  ),
});

const NODE = v.object({
  children: v.optional(v.array(whole), []),
  mesh: v.optional(whole),
  skin: v.optional(whole),
  weights: v.optional(v.array(v.number())),
  matrix: numbers(16),
  translation: numbers(3),
  rotation: numbers(4),
  scale: numbers(3),
  extensions: v.optional(v.object({ EXT_mesh_gpu_instancing: v.optional(v.object({ attributes })) }), {}),
});

const ASSET = v.object({
  asset: v.object({ version: v.pipe(v.string(), v.startsWith('2.')) }),
  extensionsRequired: v.optional(v.array(v.string()), []),
  scene: offset,
  scenes: v.optional(v.array(v.object({ nodes: v.optional(v.array(whole), []) })), []),
  nodes: v.optional(v.array(NODE), []),
  meshes: v.optional(
    v.array(v.object({ primitives: v.array(PRIMITIVE), weights: v.optional(v.array(v.number())) })),
    [],
  ),
  accessors: v.optional(v.array(ACCESSOR), []),
  bufferViews: v.optional(v.array(VIEW), []),
  buffers: v.optional(v.array(v.object({ uri: v.optional(v.string()) })), []),
});

export type Asset = v.InferOutput<typeof ASSET>;
export type AssetNode = v.InferOutput<typeof NODE>;
export type AssetPrimitive = v.InferOutput<typeof PRIMITIVE>;

export const [JSON_CHUNK, BINARY_CHUNK] = [0x4e4f534a, 0x004e4942];

/** The extensions that are read, and those that do not bear on shape. */
const KNOWN =
  /_(?:draco_mesh_compression|meshopt_compression|mesh_quantization|mesh_gpu_instancing)$|material|texture|light|technique|xmp/i;

export const damagedAsset = (cause: string): KnotworkError =>
  new KnotworkError('format', `${cause}. The file is damaged: copy or export it again.`);

/** The description in a file of either form, and the buffer that a GLB holds. */
export function readAsset(bytes: Uint8Array): { asset: Asset; binary?: Uint8Array } {
  const chunks = startsWith(bytes, 'glTF') ? chunksOf(bytes) : new Map([[JSON_CHUNK, bytes]]);
  const { success, output: asset, issues } = v.safeParse(ASSET, parseJson(chunks.get(JSON_CHUNK)));
  if (!success) {
    const place = quoted(v.getDotPath(issues[0]) ?? 'asset');
    throw new KnotworkError(
      'format',
      `Its ${place} is not as glTF 2.0 has it. Export it again in that version.`,
    );
  }
  const unknown = asset.extensionsRequired.find((name) => !KNOWN.test(name));
  if (unknown !== undefined)
    throw new KnotworkError('format', `It needs the extension ${quoted(unknown)}. Export it without that.`);
  return { asset, binary: chunks.get(BINARY_CHUNK) };
}

function parseJson(bytes: Uint8Array = new Uint8Array()): unknown {
  const text = decodeText(bytes);
  try {
    return JSON.parse(text.replace(/\}\p{Cc}+$/u, '}'));
  } catch {
    throw damagedAsset('Its JSON cannot be read');
  }
}

function chunksOf(bytes: Uint8Array): Map<number, Uint8Array> {
  const [version, end] = [4, 8].map((at) => viewOf(bytes, at, 4).getUint32(0, true));
  if (version !== 2)
    throw new KnotworkError('format', `This is glTF ${version}. Export it again as glTF 2.0.`);
  const chunks = new Map<number, Uint8Array>();
  for (let at = 12; at < end && chunks.size < 2;) {
    const [length, type] = [0, 4].map((k) => viewOf(bytes, at, 8).getUint32(k, true));
    chunks.set(type, bytesOf(viewOf(bytes, at + 8, length)));
    at += 8 + length;
  }
  return chunks;
}

/** The entry that an index in the description stands for. */
export function entryOf<T>(list: readonly T[], index: number, kind: string): T {
  if (index < list.length) return list[index];
  throw damagedAsset(`There is no ${kind} ${index}`);
}
