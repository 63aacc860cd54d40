// From buffers, through views of them, to the numbers of an accessor.
import { KnotworkError } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { bytesOf, fromBase64, viewOf } from '../bytes';
import { decoderFor } from '../decoders/decoder';
import type { ReadContext } from '../format';
import type { Allowance } from '../packed/deflate';
import { quoted } from '../text/errors';
import { unescapeAddress } from '../text/names';
import { bytesIn, valueAt, type ValueType } from '../values';
import { damagedAsset, entryOf, type Asset } from './schema';

/** What a glTF file may keep its buffers in. */
export const BUFFER_EXTENSIONS = ['bin', 'glbin', 'glbuf'];

/** By OpenGL's number: how a component is stored, and what stands for one if it is normalized. */
const COMPONENTS = new Map<number, [ValueType, number]>([
  [5120, ['i1', 127]],
  [5121, ['u1', 255]],
  [5122, ['i2', 32_767]],
  [5123, ['u2', 65_535]],
  [5125, ['u4', 1]],
  [5126, ['f4', 1]],
]);

const WIDTHS = { SCALAR: 1, VEC3: 3, VEC4: 4 };

export interface AssetData {
  view: (index: number) => Uint8Array;
  /** Flat. */
  accessor: (index: number, type: keyof typeof WIDTHS) => Float64Array;
}

export function dataOf(
  asset: Asset,
  binary: Uint8Array | undefined,
  context: ReadContext,
  allow: Allowance,
): AssetData {
  // All are asked for at once, since a worker learns of a file that it lacks only by trying.
  const beside = asset.buffers.map(({ uri = '' }) => {
    const path = pathOf(uri);
    return path === undefined ? undefined : context.linked?.(path);
  });

  const buffer = remembered((index) => {
    const { uri } = entryOf(asset.buffers, index, 'buffer');
    if (uri === undefined && binary && index === 0) return binary;
    if (uri === undefined) throw damagedAsset(`Buffer ${index} has no data`);
    if (/^data:[^,]*;base64,/i.test(uri)) return fromBase64(uri.slice(uri.indexOf(',') + 1));
    const bytes = beside[index];
    if (bytes) return bytes;
    const cause = pathOf(uri)
      ? 'which was not found beside it'
      : 'and only a .bin file in its own folder is read';
    throw new KnotworkError(
      'format',
      `Its data are in ${quoted(uri)}, ${cause}. A .glb file holds everything in one.`,
    );
  });

  const view = remembered((index) => {
    const plain = entryOf(asset.bufferViews, index, 'buffer view');
    const packed = plain.extensions.EXT_meshopt_compression ?? plain.extensions.KHR_meshopt_compression;
    const source = packed ?? plain;
    const bytes = bytesOf(viewOf(buffer(source.buffer), source.byteOffset, source.byteLength));
    if (!packed) return bytes;
    allow(packed.count * packed.byteStride);
    return decoderFor('meshopt', context)(bytes, packed);
  });

  type Source = {
    bufferView: number;
    byteOffset: number;
    componentType: number;
    count: number;
    normalized?: boolean;
  };
  const numbersOf = (
    { bufferView, byteOffset, componentType, count, normalized }: Source,
    width: number,
  ): Float64Array => {
    const [type, one] = COMPONENTS.get(componentType) ?? [];
    if (!type || !one) throw damagedAsset(`${componentType} is not a type of component`);
    const size = bytesIn(type);
    const stride = entryOf(asset.bufferViews, bufferView, 'buffer view').byteStride || size * width;
    const data = viewOf(view(bufferView), byteOffset, count && stride * (count - 1) + size * width);
    const numbers = new Float64Array(count * width);
    for (let i = 0; i < count; i++) {
      for (let c = 0; c < width; c++)
        numbers[width * i + c] = valueAt(data, stride * i + size * c, type, true);
    }
    return normalized ? numbers.map((value) => Math.max(value / one, -1)) : numbers;
  };

  const accessors = remembered((index) => {
    const { bufferView, sparse, ...accessor } = asset.accessors[index];
    const width = WIDTHS[accessor.type as keyof typeof WIDTHS];
    checkLimit('arrayNumbers', accessor.count * width);
    // Accessors may overlap, or have no data at all, so that a small file can describe any amount.
    allow(4 * width * accessor.count);
    const numbers =
      bufferView === undefined
        ? new Float64Array(accessor.count * width)
        : numbersOf({ ...accessor, bufferView }, width);
    if (!sparse) return numbers;
    const values = numbersOf({ ...accessor, ...sparse.values, count: sparse.count }, width);
    numbersOf({ ...sparse.indices, count: sparse.count }, 1).forEach((place, i) => {
      if (!(place >= 0 && place < accessor.count))
        throw damagedAsset(`Accessor ${index} has no element ${place}`);
      numbers.set(values.subarray(width * i, width * (i + 1)), width * Math.floor(place));
    });
    return numbers;
  });

  return {
    view,
    accessor(index, type) {
      if (entryOf(asset.accessors, index, 'accessor').type !== type)
        throw damagedAsset(`Accessor ${index} is not of type ${type}`);
      return accessors(index);
    },
  };
}

/** Makes the entry of each index once. */
export function remembered<T>(make: (index: number) => T): (index: number) => T {
  const made = new Map<number, T>();
  return (index) => made.get(index) ?? made.set(index, make(index)).get(index)!;
}

/** The path of a buffer's file, unless its address leads anywhere but down from the folder of the glTF file. */
function pathOf(uri: string): string | undefined {
  if (uri.startsWith('data:')) return undefined;
  const path = unescapeAddress(uri).replaceAll('\\', '/');
  const leavesFolder = /^\/|[:\p{Cc}]/u.test(path) || path.split('/').includes('..');
  return !leavesFolder && BUFFER_EXTENSIONS.some((end) => path.toLowerCase().endsWith(`.${end}`))
    ? path
    : undefined;
}
