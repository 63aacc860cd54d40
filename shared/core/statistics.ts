import { BATCH, inBatches, withKernels } from './kernels';

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Statistics of the sizes of deviations, in model units. */
export interface DeviationSummary {
  rms: number;
  mean: number;
  p99: number;
  max: number;
}

export function summarizeDeviation(given: ArrayLike<number>): DeviationSummary {
  const count = given.length;
  if (count === 0) return { rms: 0, mean: 0, p99: 0, max: 0 };
  const deviations = given instanceof Float64Array ? given : Float64Array.from(given);
  const { beyond, sums } = sift(deviations, floorUnderTop(deviations));
  const top = new Float64Array(beyond.length).map((_, k) => Math.abs(deviations[beyond[k]]));
  const rank = rankOf(0.99, count) - (count - top.length);
  const p99 = rank >= 0 ? select(top, rank) : sizeWithin(deviations, 99);
  return { rms: Math.sqrt(sums[1] / count), mean: sums[0] / count, p99, max: sums[2] };
}

/** The places of the values whose sizes are not within `limit`. */
export const placesBeyond = (values: Float64Array, limit: number): Uint32Array => sift(values, limit).beyond;

/** Also the total of the sizes, that of their squares, and the greatest. */
function sift(values: Float64Array, limit: number): { beyond: Uint32Array; sums: Float64Array } {
  return withKernels((kernels, heap) => {
    const batch = { values: heap.reserve(Float64Array, BATCH), sums: heap.reserve(Float64Array, 3), limit };
    const found = heap.reserve(Uint32Array, values.length);
    let listed = 0;
    inBatches(values.length, (first, to) => {
      batch.values.write(values.subarray(first, to));
      listed += kernels.siftSizes({ ...batch, first, count: to - first, found: found.from(listed) });
    });
    return { beyond: found.copy(listed), sums: batch.sums.copy() };
  });
}

/** A size that a few hundredths of some values exceed, as a sample shows. Only those need then be put in order. */
function floorUnderTop(values: ArrayLike<number>): number {
  const sample = new Float64Array(Math.min(values.length, 1000));
  return sizeWithin(
    sample.map((_, k) => values[Math.floor((k * values.length) / sample.length)]),
    97,
  );
}

const rankOf = (share: number, count: number): number =>
  Math.min(count - 1, Math.max(0, Math.ceil(share * count - 1e-9) - 1));

/** The least value that `share` of the values do not exceed. Reorders `values`. */
export function quantile(values: Float64Array, share: number): number {
  return select(values, rankOf(share, values.length));
}

/** The value with so many before it in rising order, by Hoare's selection. */
function select(values: Float64Array, rank: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** The size that `percent` of some signed values do not exceed. */
export function sizeWithin(values: Float64Array, percent: number): number {
  return quantile(values.map(Math.abs), percent / 100);
}

/** How many of some rising values are at most `bound`. */
export function countUpTo(values: ArrayLike<number>, bound: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
