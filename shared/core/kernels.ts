// The bridge to the WebAssembly of kernels/: typed arrays on its heap, and its functions with named arguments.
import { KnotworkError } from './errors';
import code from './kernels.json';
import { routine } from './parallel';
import { SIGNATURES } from './signatures';

interface Elements {
  doubles: Float64Array;
  floats: Float32Array;
  ints: Int32Array;
  indices: Uint32Array;
  shorts: Uint16Array;
  bytes: Uint8Array;
}

type Numbers = Elements[keyof Elements];

type Signatures = typeof SIGNATURES;
type Argument = { [Kind in keyof Elements]: HeapArray<Elements[Kind]> } & {
  number: number;
  boolean: boolean;
};
type Arguments<Signature> = { [Name in keyof Signature]: Argument[Signature[Name] & keyof Argument] };

/** A kernel that says yes or no returns 1 or 0. */
export type Kernels = { [Name in keyof Signatures]: (named: Arguments<Signatures[Name]>) => number };

interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): void;
}

type Exports = Record<keyof Signatures, CallableFunction> & { heapStart: { value: number } };

declare const WebAssembly: {
  Memory: new (pages: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

/** An engine optimises a kernel only between calls, so long loops are cut into calls of this many samples. */
export const BATCH = 4096;

/** Cuts the numbers from 0 to `count` into such calls. */
export function inBatches(count: number, run: (from: number, to: number) => void, size = BATCH): void {
  for (let from = 0; from < count; from += size) run(from, Math.min(count, from + size));
}

/** Before each array lies its length in bytes, where a kernel looks for it, and room to keep the array aligned. */
const HEADER = 16;
/** Kernels work in whole vectors, and so may read, or add zero to, this many bytes past an array. */
const OVERRUN = 128;
const PAGE = 65_536;
/** Addresses stay positive as 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE;
/**
 * Memory starts this large, though only the pages that are used take any. It had better not grow: that detaches a buffer,
 * and from then on V8 checks every use of every typed array on the thread, which makes loops over a mesh 45% slower.
 */
const FIRST_BYTES = 2 ** 28;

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

  /** Its numbers in place. A view is void once more of the heap has been reserved, as a kernel may do too. */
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

  /** Its numbers, or so many of them, in an array that outlasts the heap. */
  copy(length = this.length): T {
    return this.view().slice(0, length) as T;
  }

  /** Its numbers from `start` on, for a kernel that does not ask for their length. */
  from(start: number): HeapArray<T> {
    const address = this.address + start * this.type.BYTES_PER_ELEMENT;
    return new HeapArray(this.memory, this.type, address, this.length - start);
  }
}

/** The same names, for arrays on the heap. */
export type OnHeap<Arrays> = { [Name in keyof Arrays]: HeapArray<Elements[KindOf<Arrays[Name]>]> };
type KindOf<T> = { [Kind in keyof Elements]: T extends Elements[Kind] ? Kind : never }[keyof Elements];

/** The kernels' memory, handed out like a stack. Their own constants and scratch lie below `start`. */
export class Heap {
  private top = 0;
  /** All above this is still zero. */
  private highest = 0;

  constructor(
    private readonly memory: Memory,
    private readonly start: number,
  ) {}

  /** Gives back all that was reserved. */
  clear(): this {
    this.top = 16 * Math.ceil((this.start + OVERRUN) / 16);
    return this;
  }

  /** Runs `work`, and then gives back what that has reserved. */
  borrow<T>(work: () => T): T {
    const { top } = this;
    const result = work();
    this.top = top;
    return result;
  }

  /** So many zeros. */
  reserve<T extends Numbers>(type: NumbersType<T>, length: number): HeapArray<T> {
    const [address, bytes] = [this.top + HEADER, length * type.BYTES_PER_ELEMENT];
    this.top = address + 16 * Math.ceil((bytes + OVERRUN) / 16);
    if (this.top > MOST_BYTES) {
      throw new KnotworkError(
        'limit',
        'This needs over 2 GB at once. Try a smaller scan, a smaller net or a lower degree.',
      );
    }
    const lacking = this.top - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE));
    new Uint8Array(this.memory.buffer).fill(0, address, Math.min(this.top, this.highest));
    this.highest = Math.max(this.highest, this.top);
    new Int32Array(this.memory.buffer)[address / 4 - 1] = bytes;
    return new HeapArray(this.memory, type, address, length);
  }

  /** The same, for a table that is read before it is written. A fresh page of memory would be mapped once for each. */
  reserveTable(length: number): HeapArray<Int32Array> {
    const table = this.reserve(Int32Array, length);
    table.view().fill(0);
    return table;
  }

  /** The array whose address a kernel has returned. */
  at<T extends Numbers>(type: NumbersType<T>, address: number): HeapArray<T> {
    const bytes = new Int32Array(this.memory.buffer)[address / 4 - 1];
    return new HeapArray(this.memory, type, address, bytes / type.BYTES_PER_ELEMENT);
  }

  /** A copy of `values`. */
  put<T extends Numbers>(values: T): HeapArray<T> {
    return this.reserve(values.constructor as unknown as NumbersType<T>, values.length).write(values);
  }

  /** A copy of each array, under its name. */
  putAll<Arrays extends Record<string, Numbers>>(arrays: Arrays): OnHeap<Arrays> {
    const copies = Object.entries(arrays).map(([name, values]) => [name, this.put(values)]);
    return Object.fromEntries(copies);
  }
}

function instantiate(module: object): { kernels: Kernels; heap: Heap; memory: Memory } {
  const reserve = (bytes: number): number => heap.reserve(Uint8Array, bytes >>> 0).address;
  const memory = new WebAssembly.Memory({ initial: FIRST_BYTES / PAGE });
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, heap: { reserve } });
  const heap = new Heap(memory, exports.heapStart.value);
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
  return { kernels: Object.fromEntries(entries), heap, memory };
}

// Only the machine is kept between calls, never data: the heap starts empty, and all that is reserved is zero.
let compiled: object | undefined;
const idle: ReturnType<typeof instantiate>[] = [];

/** Runs `work` with the kernels and an empty heap. A call from within another needs a second heap, which is slow to make. */
export function withKernels<T>(work: (kernels: Kernels, heap: Heap) => T): T {
  compiled ??= new WebAssembly.Module(new Uint8Array(code));
  const instance = idle.pop() ?? instantiate(compiled);
  try {
    return work(instance.kernels, instance.heap.clear());
  } finally {
    // Memory never shrinks, so one that has grown is let go.
    if (instance.memory.buffer.byteLength === FIRST_BYTES) idle.push(instance);
  }
}

/** For a thread that has nothing to do yet. To map so many bytes of its heap takes several times as long as to fill them. */
export const mapHeap = routine('mapHeap', (bytes: number) => (): void => {
  withKernels((_, heap) => heap.reserveTable(Math.min(bytes, FIRST_BYTES / 2) / 4));
});
