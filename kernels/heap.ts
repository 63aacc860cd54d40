// Objects and arrays of the kernels' own. They come from the same stack as those that the caller lays out, are zero
// at first, and last until `withKernels` or `borrow` returns. Making one calls JavaScript, so no inner loop does.

/** An array that the caller has laid out may be taken as one of these. No index is checked. */
export type Bytes = StaticArray<u8>;
export type Ints = StaticArray<i32>;
export type Doubles = StaticArray<f64>;

/** The kernels' constants and scratch lie below this address. */
export const heapStart = __heap_base;

declare function reserve(bytes: usize): usize;

/** What `new` calls: see scripts/kernels.js. */
export function allocate(bytes: usize, _class: u32): usize {
  return reserve(bytes);
}

export function ints(length: i32): Ints {
  return changetype<Ints>(reserve(4 * length));
}

export function doubles(length: i32): Doubles {
  return changetype<Doubles>(reserve(8 * length));
}

/** An array with the same start, and room for `length` items. */
export function withRoom<T>(array: StaticArray<T>, length: i32): StaticArray<T> {
  if (length <= array.length) return array;
  const longer = reserve(2 * length * sizeof<T>());
  memory.copy(longer, changetype<usize>(array), array.length * sizeof<T>());
  return changetype<StaticArray<T>>(longer);
}
