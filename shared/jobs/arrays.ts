// The typed arrays of a job's output, which each kind of worker moves to the memory that suits its page.

export type Numbers = Float64Array | Float32Array | Uint32Array | Int32Array | Uint16Array | Uint8Array;

/** The same numbers in a new buffer. */
export function movedTo(
  kind: ArrayBufferConstructor | SharedArrayBufferConstructor,
  array: Numbers,
): Numbers {
  const moved = new (array.constructor as new (buffer: ArrayBufferLike) => Numbers)(
    new kind(array.byteLength),
  );
  moved.set(array);
  return moved;
}

/** Replaces each array within some plain data, in place. What was one array stays one. */
export function replaceArrays(data: object, replacementOf: (array: Numbers) => Numbers): void {
  const replacements = new Map<Numbers, Numbers>();
  const visit = (owner: unknown): void => {
    if (typeof owner !== 'object' || owner === null) return;
    for (const [key, value] of Object.entries(owner)) {
      if (!ArrayBuffer.isView(value)) visit(value);
      else {
        const array = value as Numbers;
        replacements.set(array, replacements.get(array) ?? replacementOf(array));
        Reflect.set(owner, key, replacements.get(array));
      }
    }
  };
  visit(data);
}
