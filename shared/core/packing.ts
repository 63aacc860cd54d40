// Plain data as bytes, and back. A thread that waits can receive no message, so what threads hand each other goes
// through shared memory in this form: a tape of doubles, which spells out the value, and then its typed arrays.

const TYPED = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
];
type Typed = InstanceType<(typeof TYPED)[number]> | Uint8Array<ArrayBufferLike>;
type TypedArrayType = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => Typed;

const CONSTANTS = [undefined, null, false, true];
/** Each value on the tape begins with one of these. `SEEN` names a string or an object that came before. */
const [NUMBER, CONSTANT, SEEN, STRING, NUMBERS, ARRAY, RECORD, MAP, SET, COPIED, SHARED] = Array(11).keys();

export interface Packed {
  /** A multiple of eight. */
  byteLength: number;
  /** The shared memory that the value's arrays lie in, which `unpackValue` must be given. */
  buffers: ArrayBufferLike[];
  /** `offset` is a multiple of eight. */
  write: (buffer: ArrayBufferLike, offset: number) => void;
}

/** Not by `every`, which passes over holes. */
const holdsOnlyNumbers = (list: unknown[]): boolean => list.findIndex((each) => typeof each !== 'number') < 0;

/** With `refer`, arrays that are in shared memory already are not copied. What was one object stays one. */
export function packValue(value: unknown, refer: boolean): Packed {
  const tape = [0];
  const seen = new Map<unknown, number>();
  const copies: { array: Typed; offset: number }[] = [];
  const buffers: ArrayBufferLike[] = [];
  let copied = 0;

  function putTyped(array: Typed): void {
    const type = TYPED.findIndex((each) => array instanceof each);
    if (refer && !(array.buffer instanceof ArrayBuffer)) {
      tape.push(SHARED, type, array.length, array.byteOffset, buffers.push(array.buffer) - 1);
    } else {
      tape.push(COPIED, type, array.length, copied);
      copies.push({ array, offset: copied });
      copied += 8 * Math.ceil(array.byteLength / 8);
    }
  }

  function putList(tag: number, items: unknown[]): void {
    tape.push(tag, items.length);
    for (const item of items) put(item);
  }

  function putNumbers(tag: number, numbers: number[]): void {
    tape.push(tag, numbers.length);
    for (const number of numbers) tape.push(number);
  }

  function put(item: unknown): void {
    if (typeof item === 'number') return void tape.push(NUMBER, item);
    if (CONSTANTS.includes(item as null)) return void tape.push(CONSTANT, CONSTANTS.indexOf(item as null));
    if (seen.has(item)) return void tape.push(SEEN, seen.get(item)!);
    seen.set(item, seen.size);
    if (typeof item === 'string')
      putNumbers(
        STRING,
        item.split('').map((unit) => unit.charCodeAt(0)),
      );
    else if (Array.isArray(item) && holdsOnlyNumbers(item)) putNumbers(NUMBERS, item);
    else if (Array.isArray(item)) putList(ARRAY, item);
    else if (Object.getPrototypeOf(item) === Object.prototype) putList(RECORD, Object.entries(item!).flat());
    else if (item instanceof Map) putList(MAP, [...item].flat());
    else if (item instanceof Set) putList(SET, [...item]);
    else if (TYPED.some((type) => item instanceof type)) putTyped(item as Typed);
    else throw new TypeError(`only plain data can be packed, not a ${item!.constructor?.name}`);
  }

  put(value);
  tape[0] = tape.length;
  return {
    byteLength: 8 * tape.length + copied,
    buffers,
    write(buffer, start) {
      new Float64Array(buffer, start, tape.length).set(tape);
      for (const { array, offset } of copies) {
        const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
        new Uint8Array(buffer, start + 8 * tape.length + offset, bytes.length).set(bytes);
      }
    },
  };
}

/** The value that was written at `start`. Given the `buffers` of `packValue`, its arrays are views, and else copies. */
export function unpackValue(buffer: ArrayBufferLike, start: number, buffers?: ArrayBufferLike[]): unknown {
  const tape = new Float64Array(buffer, start, new Float64Array(buffer, start, 1)[0]);
  const seen: unknown[] = [];
  let at = 1;

  function takeTyped(tag: number): Typed {
    const type = TYPED[tape[at++]] as TypedArrayType;
    const [length, offset] = [tape[at++], tape[at++]];
    if (tag === SHARED) return new type(buffers![tape[at++]], offset, length);
    const view = new type(buffer, start + tape.byteLength + offset, length);
    return buffers ? view : view.slice();
  }

  function remember<T>(item: T): T {
    seen.push(item);
    return item;
  }

  function take(): unknown {
    const tag = tape[at++];
    if (tag === NUMBER) return whole(tape[at++]);
    if (tag === CONSTANT) return CONSTANTS[tape[at++]];
    if (tag === SEEN) return seen[tape[at++]];
    if (tag === COPIED || tag === SHARED) return remember(takeTyped(tag));
    let left = tape[at++];
    if (tag === STRING) {
      let text = '';
      for (; left > 0; left--) text += String.fromCharCode(tape[at++]);
      return remember(text);
    }
    if (tag === RECORD) {
      const record = remember<Record<string, unknown>>({});
      for (; left > 0; left -= 2) record[take() as string] = take();
      return record;
    }
    if (tag === MAP) {
      const map = remember(new Map());
      for (; left > 0; left -= 2) map.set(take(), take());
      return map;
    }
    if (tag === SET) {
      const set = remember(new Set());
      for (; left > 0; left--) set.add(take());
      return set;
    }
    const list = remember<unknown[]>([]);
    for (; left > 0; left--) list.push(tag === NUMBERS ? whole(tape[at++]) : take());
    return list;
  }

  return take();
}

/** The same number. Engines keep one that was read as a double in that form, which is slow as an index. */
const whole = (number: number): number => (Object.is(number | 0, number) ? number | 0 : number);
