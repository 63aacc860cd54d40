// Work on several threads, behind a plain synchronous call. A routine is a pure function of an input and an index. Each
// thread takes the next index that is left, so the results never depend on how many threads there are, or which ran what.
import { packValue, unpackValue } from './packing';

export interface Routine<Input, Output> {
  name: string;
  /** Runs once on each thread that takes part. Neither function may change the input, or remember an earlier index. */
  prepare: (input: Input) => (index: number) => Output;
}

/** Input and output are plain data. Other threads find a routine by its name, in shared/jobs/routines.ts. */
export function routine<Input, Output>(
  name: string,
  prepare: Routine<Input, Output>['prepare'],
): Routine<Input, Output> {
  return { name, prepare };
}

/** The shared memory of one call. It is used again, since engines are slow to collect it. */
interface Desk {
  input: SharedArrayBuffer;
  /** Grows as results are written. */
  results: SharedArrayBuffer;
}

/** What a helping thread is sent, to pass to `assist`. */
export interface Assignment extends Desk {
  name: string;
  /** The shared memory that the input refers to. */
  buffers: ArrayBufferLike[];
  /** The next index, and the end of the results in eights of bytes; then, from `STATES` on, each index's state. */
  ledger: Int32Array;
}

const [NEXT, END, STATES] = [0, 1, 2];
/** Any other state is one more than where the result lies, in eights of bytes. */
const [PENDING, GIVEN_BACK] = [0, -1];

/** More threads are not started unasked: each needs memory and time to start, and much of a fit runs on one. */
export const MOST_THREADS = 8;

/** Only addresses are set aside for this many; memory is taken as it is needed. */
const MOST_RESULT_BYTES = 2 ** 30;
const MOST_KEPT_BYTES = 2 ** 28;
/** A thread that runs out of memory ends without a word, so its work is done again after this long. */
const PATIENCE_MILLISECONDS = 20_000;

// Only the machine is kept between calls, never data.
let helpers: ((assignment: Assignment) => void)[] = [];
const desks: Desk[] = [];

/** Lends this thread some others, each given as the way to send it a message. A page's own thread may not wait for any. */
export function setHelpers(posts: typeof helpers): void {
  helpers = posts;
}

/**
 * So many zeros, which other threads use without a copy. A routine may put an index's results in a part of them that is
 * its own, but must write each number only once, and read none: the same index may run twice, on two threads at a time.
 */
export function sharedArray<T>(
  type: { new (buffer: ArrayBufferLike): T; BYTES_PER_ELEMENT: number },
  length: number,
): T {
  return new type(
    new (helpers.length > 0 ? SharedArrayBuffer : ArrayBuffer)(length * type.BYTES_PER_ELEMENT),
  );
}

/** So many zeros, which are shared if `other` is. */
export const arrayBeside: <T>(other: ArrayBufferView, ...kind: Parameters<typeof sharedArray<T>>) => T = (
  other,
  type,
  length,
) =>
  other.buffer instanceof ArrayBuffer
    ? new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT))
    : sharedArray(type, length);

/** The results for the indices from 0 to `count` − 1. The error that is thrown is that of the lowest index to fail. */
export function inParallel<Input, Output>(
  work: Routine<Input, Output>,
  input: Input,
  count: number,
): Output[] {
  return begin(work, input, count, count > 1)();
}

function alone<Input, Output>({ prepare }: Routine<Input, Output>, input: Input, count: number): Output[] {
  const run = count > 0 ? prepare(input) : undefined;
  return Array.from({ length: count }, (_, index) => run!(index));
}

/**
 * Lets the other threads start, while this one does something else. The function that is returned does what they have
 * left, and gives the results of `inParallel`. Until then the input must stay as it is. Work that is too
 * little to be `worthSharing` is all left for then.
 */
export function begin<Input, Output>(
  work: Routine<Input, Output>,
  input: Input,
  count: number,
  worthSharing = true,
): () => Output[] {
  let results: Output[] | undefined;
  const later = (): Output[] => (results ??= alone(work, input, count));
  if (helpers.length === 0 || !worthSharing) return later;
  const { byteLength, buffers, write } = packValue(input, true);
  const desk = deskFor(byteLength);
  if (!desk) return later;
  write(desk.input, 0);
  const ledger = new Int32Array(new SharedArrayBuffer(4 * (STATES + count)));
  for (const post of helpers) post({ name: work.name, ...desk, buffers, ledger });
  return () => (results ??= join(work, input, desk, ledger));
}

/** Undefined if the engine refuses so much memory. */
function deskFor(inputBytes: number): Desk | undefined {
  try {
    const { input, results = new SharedArrayBuffer(0, { maxByteLength: MOST_RESULT_BYTES }) } =
      desks.pop() ?? {};
    const size = 2 ** Math.ceil(Math.log2(inputBytes));
    return { input: input && input.byteLength >= size ? input : new SharedArrayBuffer(size), results };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function join<Input, Output>(
  work: Routine<Input, Output>,
  input: Input,
  desk: Desk,
  ledger: Int32Array,
): Output[] {
  const count = ledger.length - STATES;
  let prepared: ((index: number) => Output) | undefined;
  const run = (index: number): Output => (prepared ??= work.prepare(input))(index);
  const own = new Map<number, Output>();
  let failure: { index: number; error: unknown } | undefined;
  for (let index; !failure && (index = Atomics.add(ledger, NEXT, 1)) < count;) {
    try {
      own.set(index, run(index));
    } catch (error) {
      failure = { index, error };
      Atomics.store(ledger, NEXT, count);
    }
  }

  let vacated = true;
  const results = Array.from({ length: count }, (_, index) => {
    if (index === failure?.index) throw failure.error;
    if (own.has(index)) return own.get(index)!;
    Atomics.wait(ledger, STATES + index, PENDING, PATIENCE_MILLISECONDS);
    const state = Atomics.load(ledger, STATES + index);
    vacated &&= state !== PENDING;
    return state > 0 ? (unpackValue(desk.results, 8 * (state - 1)) as Output) : run(index);
  });
  if (vacated && desk.input.byteLength + desk.results.byteLength <= MOST_KEPT_BYTES) desks.push(desk);
  return results;
}

/** A helping thread's share of a call. What fails here is given back, so that the caller meets the error itself. */
export function assist(routines: Routine<never, unknown>[], assignment: Assignment): void {
  const { name, input, buffers, results, ledger } = assignment;
  const work = routines.find((each) => each.name === name);
  if (!work) return;
  let run: ((index: number) => unknown) | undefined;
  // The desk may be read only once an index has been taken: the call may have ended long ago.
  for (let index; (index = Atomics.add(ledger, NEXT, 1)) < ledger.length - STATES;) {
    let state = GIVEN_BACK;
    try {
      run ??= work.prepare(unpackValue(input, 0, buffers) as never);
      const { byteLength, write } = packValue(run(index), false);
      const start = 8 * Atomics.add(ledger, END, byteLength / 8);
      growTo(results, start + byteLength);
      write(results, start);
      state = start / 8 + 1;
    } catch {
      return;
    } finally {
      Atomics.store(ledger, STATES + index, state);
      Atomics.notify(ledger, STATES + index);
    }
  }
}

function growTo(buffer: SharedArrayBuffer, byteLength: number): void {
  try {
    if (buffer.byteLength < byteLength) buffer.grow(byteLength);
  } catch (error) {
    // Another thread may just have made it longer still.
    if (buffer.byteLength < byteLength) throw error;
  }
}
