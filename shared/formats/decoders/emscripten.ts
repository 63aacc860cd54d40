// The modules that scripts/decoders.js builds, as far as they are used.

export interface Emscripten {
  create: <Module>(settings: {
    wasmBinary: Uint8Array;
    print: () => void;
    printErr: () => void;
  }) => Promise<Module>;
  /** The WebAssembly, in gzip and then Base64. */
  packedBinary: string;
}

interface Memory {
  HEAPU8: Uint8Array<ArrayBuffer>;
  _malloc: (size: number) => number;
  _free: (address: number) => void;
}

export interface DracoModule extends Memory {
  DT_FLOAT32: number;
  Mesh: new () => { num_points: () => number; num_faces: () => number };
  Decoder: new () => {
    DecodeArrayToMesh: (packed: Uint8Array, size: number, mesh: object) => { ok: () => boolean };
    GetAttributeByUniqueId: (mesh: object, id: number) => object;
    GetAttributeDataArrayForAllPoints: (
      mesh: object,
      attribute: object,
      type: number,
      size: number,
      address: number,
    ) => boolean;
    GetTrianglesUInt32Array: (mesh: object, size: number, address: number) => boolean;
  };
  destroy: (object: object) => void;
}

export interface LazModule extends Memory {
  LASZip: new () => { open: (address: number, size: number) => void; getPoint: (address: number) => void };
}

export type OcctModule = Record<
  'ReadStepFile' | 'ReadIgesFile',
  (
    file: Uint8Array,
    settings: object,
  ) => {
    success: boolean;
    meshes?: {
      attributes: { position: { array: number[] } };
      index: { array: number[] };
      /** The triangles of each face. */
      brep_faces: { first: number; last: number }[];
    }[];
  }
>;
