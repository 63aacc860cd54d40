import { KnotworkError } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { UNIT_WORDS } from '../../core/units';
import { fromBase64 } from '../bytes';
import { damagedData, gunzip, newAllowance } from '../packed/deflate';
import type { Decoders, DecoderSource } from './decoder';
import type { DracoModule, Emscripten, LazModule, OcctModule } from './emscripten';

/** Runs a reading, and again whenever it failed for want of a decoder, after loading that. */
export async function withDecoders<T>(read: (decoder: DecoderSource) => T): Promise<T> {
  const loaded: Partial<Decoders> = {};
  for (;;) {
    let wanted = undefined as keyof Decoders | undefined;
    try {
      return read((name) => {
        if (!loaded[name]) wanted = name;
        return loaded[name];
      });
    } catch (error) {
      if (!wanted) throw error;
      Object.assign(loaded, { [wanted]: guarded(await LOADERS[wanted]()) });
    }
  }
}

/** On damaged data a decoder may trap, or throw anything. Each reading has its own instance, so none is used after that. */
function guarded(decode: (...parameters: never[]) => unknown): typeof decode {
  return (...parameters) => {
    try {
      return decode(...parameters);
    } catch (error) {
      if (error instanceof KnotworkError) throw error;
      throw new KnotworkError(
        'format',
        'The file could not be decoded. It may be damaged, cut short or too large.',
      );
    }
  };
}

function start<Module>({ create, packedBinary }: Emscripten): Promise<Module> {
  const silence = (): void => {};
  return create<Module>({
    wasmBinary: gunzip(fromBase64(packedBinary), newAllowance()),
    print: silence,
    printErr: silence,
  });
}

/** As a share of the mean side of the model's box: about a tenth of a default fit's tolerance. */
const CAD_DEFLECTION = 2e-4;

const LOADERS: { [Name in keyof Decoders]: () => Promise<Decoders[Name]> } = {
  async draco() {
    const draco = await start<DracoModule>((await import('./built/draco.js')).default);
    return (packed, attribute) => {
      const [decoder, mesh] = [new draco.Decoder(), new draco.Mesh()];
      if (!decoder.DecodeArrayToMesh(packed, packed.length, mesh).ok()) throw damagedData();
      checkLimit('points', mesh.num_points());
      checkLimit('triangles', mesh.num_faces());
      /** The three 32-bit numbers of each of `count` things, as `fill` puts them on the heap. */
      const copied = (count: number, fill: (size: number, address: number) => boolean): ArrayBuffer => {
        const address = draco._malloc(12 * count);
        if (!fill(12 * count, address)) throw damagedData();
        const { buffer } = draco.HEAPU8.slice(address, address + 12 * count);
        draco._free(address);
        return buffer;
      };
      const source = decoder.GetAttributeByUniqueId(mesh, attribute);
      const positions = copied(mesh.num_points(), (size, address) =>
        decoder.GetAttributeDataArrayForAllPoints(mesh, source, draco.DT_FLOAT32, size, address),
      );
      const triangles = copied(mesh.num_faces(), (size, address) =>
        decoder.GetTrianglesUInt32Array(mesh, size, address),
      );
      draco.destroy(mesh);
      draco.destroy(decoder);
      return {
        positions: new Float64Array(new Float32Array(positions)),
        triangles: new Uint32Array(triangles),
      };
    };
  },

  async meshopt() {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    return (packed, { count, byteStride, mode, filter }) => {
      // Its one instance serves every reading, and trusts these.
      const strides =
        mode === 'ATTRIBUTES'
          ? byteStride % 4 === 0 && byteStride > 0 && byteStride <= 256
          : [2, 4].includes(byteStride);
      if (!strides || (mode === 'TRIANGLES' && count % 3 > 0)) throw damagedData();
      const bytes = new Uint8Array(count * byteStride);
      MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, packed, mode, filter);
      return bytes;
    };
  },

  async laz() {
    const laz = await start<LazModule>((await import('./built/laz.js')).default);
    return (file, count, visit) => {
      const address = laz._malloc(file.length);
      laz.HEAPU8.set(file, address);
      const reader = new laz.LASZip();
      reader.open(address, file.length);
      // A header may understate the size of a record, which is never above this.
      const record = laz._malloc(0x10000);
      let view = new DataView(laz.HEAPU8.buffer, record);
      for (let i = 0; i < count; i++) {
        reader.getPoint(record);
        if (view.buffer !== laz.HEAPU8.buffer) view = new DataView(laz.HEAPU8.buffer, record);
        visit(view);
      }
    };
  },

  async cad() {
    const occt = await start<OcctModule>((await import('./built/occt.js')).default);
    return (file, { kind, units, chord }) => {
      const { success, meshes = [] } = occt[kind === 'step' ? 'ReadStepFile' : 'ReadIgesFile'](file, {
        linearUnit: UNIT_WORDS[units],
        linearDeflectionType: chord ? 'absolute_value' : 'bounding_box_ratio',
        linearDeflection: chord ?? CAD_DEFLECTION,
        angularDeflection: 0.5,
      });
      if (!success)
        throw new KnotworkError('format', `It cannot be read as ${kind.toUpperCase()}. Export it again.`);
      return {
        meshes: meshes
          .filter(({ index }) => index.array.length > 0)
          .map(({ attributes, index }) => ({
            positions: Float64Array.from(attributes.position.array),
            triangles: Uint32Array.from(index.array),
          })),
        failedFaces: meshes.flatMap((mesh) => mesh.brep_faces).filter(({ first, last }) => last < first)
          .length,
      };
    };
  },
};
