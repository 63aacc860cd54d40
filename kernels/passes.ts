// Plain passes over all the vertices of a scan or of a net, which JavaScript would finish before it had warmed up.
import { Bytes, Doubles, Ints } from './heap';
import { double, greater, plus2, square } from './memory';

/**
 * Adds the sizes of `count` values to the `sums`: their total, their squares and their greatest. Lists those that are not
 * within `limit`, numbered from `first`, and returns how many they are.
 */
export function siftSizes(
  count: i32,
  values: Doubles,
  first: i32,
  limit: f64,
  sums: Doubles,
  found: Ints,
): i32 {
  let total = sums[0];
  let squares = sums[1];
  let greatest = sums[2];
  let listed = 0;
  for (let i = 0; i < count; i++) {
    const size = abs(values[i]);
    total += size;
    squares += size * size;
    greatest = inline.always(greater(greatest, size));
    found[listed] = first + i;
    listed += <i32>!(size <= limit);
  }
  sums[0] = total;
  sums[1] = squares;
  sums[2] = isNaN(total) ? total : greatest;
  return listed;
}

/**
 * Takes `count` points to (u, v) by an affine `map`, as shared/fit/surface/affine.ts lays it out, and makes `ranges`
 * hold them: the least u and v, then the greatest.
 */
export function mapPoints(count: i32, points: usize, map: usize, uv: usize, ranges: usize): void {
  let least = v128.load(ranges);
  let greatest = v128.load(ranges, 16);
  for (const end = uv + 16 * count; uv < end; uv += 16, points += 24) {
    let pair = f64x2.mul(v128.load(map), f64x2.splat(double(points, 0) - double(map, 12)));
    pair = plus2(pair, v128.load(map, 16), f64x2.splat(double(points, 1) - double(map, 13)));
    pair = plus2(pair, v128.load(map, 32), f64x2.splat(double(points, 2) - double(map, 14)));
    pair = f64x2.add(pair, v128.load(map, 48));
    pair = f64x2.pmin(f64x2.pmax(pair, v128.load(map, 64)), v128.load(map, 80));
    v128.store(uv, pair);
    least = f64x2.pmin(least, pair);
    greatest = f64x2.pmax(greatest, pair);
  }
  v128.store(ranges, least);
  v128.store(ranges, greatest, 16);
}

/** Marks the feet on the surface `source` that lie in the core of their strip. See shared/fit/verify/region.ts. */
export function markCored(
  count: i32,
  parameters: Doubles,
  faces: StaticArray<u16>,
  source: i32,
  left: f64,
  right: f64,
  density: f64,
  cores: Doubles,
  marks: Bytes,
): void {
  for (let i = 0; i < count; i++) {
    const u = parameters[2 * i];
    const v = parameters[2 * i + 1];
    if (<i32>faces[i] !== source || !(u > left && u < right)) continue;
    const at = min(cores.length - 2, 2 * <i32>(density * (u - left)));
    if (v > cores[at] && v < cores[at + 1]) marks[i] = 1;
  }
}

/**
 * Writes the net of a surface's derivative along u or v: the differences of its `points`, which have so many `columns`,
 * each times the factor of its row or column. Returns the length of the longest.
 */
export function differentiateNet(
  points: Doubles,
  columns: i32,
  alongU: bool,
  factors: Doubles,
  out: Doubles,
): f64 {
  const width = alongU ? columns : columns - 1;
  const step = alongU ? 3 * columns : 3;
  let longest = 0.0;
  for (let k = 0; 3 * k < out.length; k++) {
    const from = 3 * ((k / width) * columns + (k % width));
    let squared = 0.0;
    for (let c = 0; c < 3; c++)
      squared += square(
        (out[3 * k + c] =
          factors[alongU ? k / width : k % width] * (points[from + step + c] - points[from + c])),
      );
    longest = max(longest, squared);
  }
  return sqrt(longest);
}
