// The bridge to the WebAssembly of kernels/: typed arrays on its heap, and its functions with named arguments.
import { KnotworkError } from './errors';
import code from './kernels.json';

interface Elements {
  doubles: Float64Array;
  floats: Float32Array;
  ints: Int32Array;
  bytes: Uint8Array;
}

type Numbers = Elements[keyof Elements];

const ENVELOPE = { first: 'ints', offset: 'ints' } as const;
const BASES = { basisU: 'ints', basisV: 'ints' } as const;

/** The parameters of each function of kernels/index.ts, in their order there. */
export const SIGNATURES = {
  assemble: {
    ...BASES,
    count: 'number',
    points: 'doubles',
    uv: 'doubles',
    weights: 'doubles',
    products: 'doubles',
    sums: 'doubles',
  },
  factorRows: { ...ENVELOPE, values: 'doubles', from: 'number', to: 'number' },
  solveDouble: { rows: 'number', ...ENVELOPE, values: 'doubles', x: 'doubles' },
  solveSingle: { rows: 'number', ...ENVELOPE, values: 'floats', points: 'floats' },
  project: {
    ...BASES,
    control: 'doubles',
    poles: 'boolean',
    evaluations: 'number',
    reach: 'number',
    noise: 'number',
    count: 'number',
    points: 'doubles',
    uv: 'doubles',
    distances: 'doubles',
    settled: 'bytes',
    normals: 'floats',
    gaps: 'floats',
  },
  prepareForces: {
    ...BASES,
    slide: 'number',
    scale: 'number',
    count: 'number',
    uv: 'doubles',
    weights: 'doubles',
    normals: 'floats',
    gaps: 'floats',
    records: 'floats',
    forces: 'floats',
  },
  addForces: { ...BASES, count: 'number', records: 'floats', moves: 'floats', forces: 'floats' },
} as const;

type Signatures = typeof SIGNATURES;
type Argument = { [Kind in keyof Elements]: HeapArray<Elements[Kind]> } & {
  number: number;
  boolean: boolean;
};
type Arguments<Signature> = { [Name in keyof Signature]: Argument[Signature[Name] & keyof Argument] };

export type Kernels = {
  [Name in keyof Signatures]: (
    named: Arguments<Signatures[Name]>,
  ) => Name extends 'factorRows' ? number : void;
};

interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): void;
}

type Exports = Record<keyof Signatures, CallableFunction> & { memory: Memory };

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

/** An engine optimises a kernel only between calls, so long loops are cut into calls of this many samples. */
export const BATCH = 4096;

/** The kernels' own constants and scratch lie below this address. */
const HEAP_START = 8192;
/** Kernels work in whole vectors, and so may read, or add zero to, this many bytes past an array. */
const OVERRUN = 128;
const PAGE = 65_536;
/** Addresses stay positive as 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE;
/** Memory never shrinks, so an instance that has grown past this is dropped after use. */
const MOST_KEPT = 2 ** 26;

interface NumbersType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): NoInfer<T>;
  prototype: T;
  BYTES_PER_ELEMENT: number;
}

/** A typed array in the kernels' memory. */
export class HeapArray<T extends Numbers> {
  constructor(
    private readonly memory: Memory,
    private readonly type: NumbersType<T>,
    readonly address: number,
    private readonly length: number,
  ) {}

  /** Its numbers in place. A view is void once more of the heap has been reserved. */
  view(): T {
    return new this.type(this.memory.buffer, this.address, this.length);
  }

  /** Overwrites its start. */
  write(values: T): this {
    this.view().set(values);
    return this;
  }

  /** Fills `into` from its start. */
  read(into: T): T {
    into.set(this.view().subarray(0, into.length));
    return into;
  }

  /** Its numbers from `start` on. */
  from(start: number): HeapArray<T> {
    const address = this.address + start * this.type.BYTES_PER_ELEMENT;
    return new HeapArray(this.memory, this.type, address, this.length - start);
  }
}

/** The kernels' memory, handed out like a stack. */
export class Heap {
  private top = HEAP_START;

  constructor(private readonly memory: Memory) {}

  /** So many zeros. */
  reserve<T extends Numbers>(type: NumbersType<T>, length: number): HeapArray<T> {
    const address = this.top;
    this.top += 16 * Math.ceil((length * type.BYTES_PER_ELEMENT + OVERRUN) / 16);
    if (this.top > MOST_BYTES) {
      throw new KnotworkError('limit', 'This needs over 2 GB at once. Try a smaller net or a lower degree.');
    }
    const used = Math.min(this.top, this.memory.buffer.byteLength);
    if (used < this.top) this.memory.grow(Math.ceil((this.top - used) / PAGE));
    new Uint8Array(this.memory.buffer).fill(0, address, used);
    return new HeapArray(this.memory, type, address, length);
  }

  /** A copy of `values`. */
  put<T extends Numbers>(values: T): HeapArray<T> {
    return this.reserve(values.constructor as unknown as NumbersType<T>, values.length).write(values);
  }
}

function instantiate(module: object): { kernels: Kernels; memory: Memory } {
  const { exports } = new WebAssembly.Instance(module);
  const entries = Object.entries(SIGNATURES).map(([name, signature]) => {
    const parameters = Object.keys(signature);
    const call = (named: Record<string, Argument[keyof Argument]>): unknown =>
      exports[name as keyof Signatures](
        ...parameters
          .map((each) => named[each])
          .map((value) => (value instanceof HeapArray ? value.address : value)),
      );
    return [name, call];
  });
  return { kernels: Object.fromEntries(entries), memory: exports.memory };
}

// Only the machine is kept between calls, never data: the heap starts empty, and all that is reserved is zero.
let compiled: object | undefined;
let idle: ReturnType<typeof instantiate> | undefined;

/** Runs `work` with the kernels and an empty heap. */
export function withKernels<T>(work: (kernels: Kernels, heap: Heap) => T): T {
  compiled ??= new WebAssembly.Module(Uint8Array.from(code));
  const instance = idle ?? instantiate(compiled);
  idle = undefined;
  const result = work(instance.kernels, new Heap(instance.memory));
  if (instance.memory.buffer.byteLength <= MOST_KEPT) idle = instance;
  return result;
}
