// The decoders that are WebAssembly of other projects. They are large and start asynchronously, so a reader asks for
// one by name, and whoever can wait loads it and reads again.
import { KnotworkError } from '../../core/errors';
import type { Units } from '../../core/units';
import type { Mesh } from '../../mesh/mesh';

export interface Decoders {
  /** The mesh whose positions are the attribute with this id. */
  draco: (packed: Uint8Array, attribute: number) => Mesh;
  meshopt: (
    packed: Uint8Array,
    layout: { count: number; byteStride: number; mode: string; filter?: string },
  ) => Uint8Array;
  /** Shows the first `count` point records of a whole LAZ file, one at a time. */
  laz: (file: Uint8Array, count: number, visit: (record: DataView) => void) => void;
  cad: (
    file: Uint8Array,
    settings: { kind: 'step' | 'iges'; units: Units; chord?: number },
  ) => { meshes: Mesh[]; failedFaces: number };
}

/** Gives a decoder, or undefined if it is not loaded. */
export type DecoderSource = <Name extends keyof Decoders>(name: Name) => Decoders[Name] | undefined;

const SUBJECTS: Record<keyof Decoders, string> = {
  draco: 'Draco compression',
  meshopt: 'Meshopt compression',
  laz: 'LAZ',
  cad: 'Reading STEP or IGES',
};

export function decoderFor<Name extends keyof Decoders>(
  name: Name,
  { decoder }: { decoder?: DecoderSource },
): Decoders[Name] {
  const found = decoder?.(name);
  if (found) return found;
  throw new KnotworkError(
    'format',
    `${SUBJECTS[name]} needs an asynchronous decoder, which the library does not load. Turn the file into PLY with "knotwork convert" first.`,
  );
}
