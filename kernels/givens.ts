// The passes over the rows of shared/linalg/givens-qr.ts. The first four parameters of each are an `AlmostBlockDiagonal`,
// and the `foldedColumns` of it.
import { Doubles, doubles, Ints, ints } from './heap';
import { square } from './memory';

/** Writes the leftmost column that each row touches, and the rows in the `order` of those. Returns the widest reach of a row. */
export function sortRows(
  width: i32,
  first: Ints,
  values: Doubles,
  permutation: Ints,
  leads: Ints,
  order: Ints,
): i32 {
  const columns = permutation.length - width;
  const starts = ints(columns + 1);
  let band = 1;
  for (let i = 0; i < first.length; i++) {
    let low = columns - 1;
    let high = 0;
    for (let k = 0; k < width; k++) {
      if (values[i * width + k] === 0) continue;
      low = min(low, permutation[first[i] + k]);
      high = max(high, permutation[first[i] + k]);
    }
    leads[i] = low;
    starts[low + 1]++;
    band = max(band, high - low + 1);
  }
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  for (let i = 0; i < first.length; i++) order[starts[leads[i]]++] = i;
  return band;
}

/** Takes the rows at some places of the `order` into the `triangle`, and their `points` into its right-hand side. */
export function rotateRows(
  width: i32,
  first: Ints,
  values: Doubles,
  permutation: Ints,
  leads: Ints,
  order: Ints,
  band: i32,
  points: Doubles,
  triangle: Doubles,
  right: Doubles,
  from: i32,
  to: i32,
): void {
  // A row's point follows its entries.
  const row = doubles(band + 3);
  for (let place = from; place < to; place++) {
    const i = order[place];
    const lead = leads[i];
    for (let k = 0; k < band; k++) row[k] = 0;
    for (let k = 0; k < width; k++)
      if (values[i * width + k] !== 0) row[permutation[first[i] + k] - lead] += values[i * width + k];
    for (let c = 0; c < 3; c++) row[band + c] = points[3 * i + c];
    // No earlier row reached past lead + band, so neither does the fill.
    for (let k = 0; k < band; k++) {
      if (row[k] === 0) continue;
      const at = (lead + k) * band - k;
      const radius = sqrt(square(triangle[at + k]) + square(row[k]));
      if (radius === 0) continue;
      const cos = triangle[at + k] / radius;
      const sin = row[k] / radius;
      for (let j = k; j < band; j++) inline.always(rotate(triangle, at + j, row, j, cos, sin));
      for (let c = 0; c < 3; c++) inline.always(rotate(right, 3 * (lead + k) + c, row, band + c, cos, sin));
    }
  }
}

function rotate(upper: Doubles, i: i32, lower: Doubles, j: i32, cos: f64, sin: f64): void {
  const held = upper[i];
  upper[i] = cos * held + sin * lower[j];
  lower[j] = cos * lower[j] - sin * held;
}
