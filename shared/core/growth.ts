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

type Numbers = Float64Array | Float32Array | Uint32Array | Int32Array | Uint16Array | Uint8Array;

/** One or more records of typed arrays as one, with the arrays of each name end to end. */
export function joinFields<T extends { [Name in keyof T]: Numbers }>(parts: T[]): T {
  const joined = (name: keyof T): Numbers => {
    const length = parts.reduce((sum, part) => sum + part[name].length, 0);
    const all = new (parts[0][name].constructor as new (length: number) => Numbers)(length);
    parts.reduce((at, part) => (all.set(part[name], at), at + part[name].length), 0);
    return all;
  };
  if (parts.length === 1) return parts[0];
  return Object.fromEntries(Object.keys(parts[0]).map((name) => [name, joined(name as keyof T)])) as T;
}
