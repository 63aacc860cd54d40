// The elements of a mesh, and boxes of six doubles: the least x, y and z, then the greatest. A point is read as the two
// pairs (x, y) and (y, z).
import { high, int, low } from './memory';

export const BOX_BYTES = 48;

/**
 * The address of corner k, from 0 to 2, of an element. With three `corners` that is a triangle. Otherwise it is so many
 * consecutive points, whose last is repeated: a point of a cloud, or the diagonal of a box.
 */
export function cornerOf(positions: usize, triangles: usize, corners: i32, element: i32, k: i32): usize {
  return (
    positions +
    24 * (corners === 3 ? int(triangles, 3 * element + k) : corners * element + min(k, corners - 1))
  );
}

export function emptyBox(box: usize): void {
  for (let c: usize = 0; c < 16; c += 8) {
    v128.store(box + c, f64x2.splat(Infinity));
    v128.store(box + c, f64x2.splat(-Infinity), 24);
  }
}

export function least(a: usize, b: usize, c: usize): v128 {
  return f64x2.pmin(f64x2.pmin(v128.load(a), v128.load(b)), v128.load(c));
}

export function greatest(a: usize, b: usize, c: usize): v128 {
  return f64x2.pmax(f64x2.pmax(v128.load(a), v128.load(b)), v128.load(c));
}

/** Makes a box hold three more points. Its pairs do not overlap, since a load would wait for two stores. */
export function widenBox(box: usize, a: usize, b: usize, c: usize): void {
  v128.store(box, f64x2.pmin(v128.load(box), inline.always(least(a, b, c))));
  v128.store(box, f64x2.pmax(v128.load(box, 24), inline.always(greatest(a, b, c))), 24);
  const lowZ = f64x2.pmin(v128.load64_splat(box, 16), inline.always(least(a + 8, b + 8, c + 8)));
  const highZ = f64x2.pmax(v128.load64_splat(box, 40), inline.always(greatest(a + 8, b + 8, c + 8)));
  store<f64>(box, high(lowZ), 16);
  store<f64>(box, high(highZ), 40);
}

function squaredGaps(target: usize, from: v128, to: v128): v128 {
  const at = v128.load(target);
  const gaps = f64x2.sub(at, f64x2.pmin(f64x2.pmax(at, from), to));
  return f64x2.mul(gaps, gaps);
}

export function squaredToBox(box: usize, target: usize): f64 {
  const xy = inline.always(squaredGaps(target, v128.load(box), v128.load(box, 24)));
  const yz = inline.always(squaredGaps(target + 8, v128.load(box, 8), v128.load(box, 32)));
  return low(xy) + high(xy) + high(yz);
}

/** To the box around three points. */
export function squaredToSpan(a: usize, b: usize, c: usize, target: usize): f64 {
  const xy = inline.always(squaredGaps(target, least(a, b, c), greatest(a, b, c)));
  const yz = inline.always(
    squaredGaps(target + 8, least(a + 8, b + 8, c + 8), greatest(a + 8, b + 8, c + 8)),
  );
  return low(xy) + high(xy) + high(yz);
}

/** A point's offset from `origin` as floats, with 0 in the fourth lane. */
export function toFloats(xy: v128, yz: v128, origin: usize): v128 {
  const first = f32x4.demote_f64x2_zero(f64x2.sub(xy, v128.load(origin)));
  const second = f32x4.demote_f64x2_zero(f64x2.sub(yz, v128.load(origin, 8)));
  return v128.shuffle<f32>(first, second, 0, 1, 5, 6);
}

/** Makes a box hold so many more points. A coordinate that is not a number changes nothing. */
export function widenByPoints(box: usize, count: i32, points: usize): void {
  let lowXy = v128.load(box);
  let highXy = v128.load(box, 24);
  let lowZ = v128.load64_splat(box, 16);
  let highZ = v128.load64_splat(box, 40);
  for (const end = points + 24 * count; points < end; points += 24) {
    const xy = v128.load(points);
    const z = v128.load64_splat(points, 16);
    lowXy = f64x2.pmin(lowXy, xy);
    highXy = f64x2.pmax(highXy, xy);
    lowZ = f64x2.pmin(lowZ, z);
    highZ = f64x2.pmax(highZ, z);
  }
  v128.store(box, lowXy);
  store<f64>(box, low(lowZ), 16);
  v128.store(box, highXy, 24);
  store<f64>(box, low(highZ), 40);
}
