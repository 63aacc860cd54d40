export function int(array: usize, i: i32): i32 {
  return load<i32>(array + 4 * i);
}

export function double(array: usize, i: i32): f64 {
  return load<f64>(array + 8 * i);
}

export function setDouble(array: usize, i: i32, value: f64): void {
  store<f64>(array + 8 * i, value);
}

/** sum + a b, on pairs of doubles. */
export function plus2(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** sum + a b, on fours of floats. */
export function plus4(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function low(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0);
}

export function high(pair: v128): f64 {
  return f64x2.extract_lane(pair, 1);
}

/** Pair i of an array of doubles. */
export function pair(array: StaticArray<f64>, i: i32): v128 {
  return v128.load(changetype<usize>(array) + 16 * i);
}

export function setPair(array: StaticArray<f64>, i: i32, value: v128): void {
  v128.store(changetype<usize>(array) + 16 * i, value);
}

export function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

/** Quicker than `max`, which must also mind NaN and −0. */
export function greater(a: f64, b: f64): f64 {
  return low(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)));
}

export function square(x: f64): f64 {
  return x * x;
}

/** The inner product of two arrays of doubles, over a range. */
export function inner(a: usize, b: usize, from: i32, to: i32): f64 {
  let sum = f64x2.splat(0);
  for (; from + 1 < to; from += 2) sum = plus2(sum, v128.load(a + 8 * from), v128.load(b + 8 * from));
  return low(sum) + high(sum) + (from < to ? double(a, from) * double(b, from) : 0);
}
