/** `array` itself if it has room for `length` numbers, or else a copy with room to spare. */
export function withRoom<T extends Float64Array | Uint32Array | Int32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** The first `length` numbers, copied only if that frees much memory. */
export function trimmed<T extends Float64Array | Uint32Array>(array: T, length: number): T {
  return (length > 0.9 * array.length ? array.subarray(0, length) : array.slice(0, length)) as T;
}
