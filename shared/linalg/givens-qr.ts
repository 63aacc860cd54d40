import {
  backSubstitute,
  foldedColumns,
  gatherPoints,
  type AlmostBlockDiagonal,
} from './almost-block-diagonal';

/**
 * The X that minimises ‖A X − B‖, for three right-hand sides interleaved as points are. A must have full rank.
 *
 * Givens rotations take one row at a time into a banded triangle (Lawson and Hanson, chapter 27). Unlike the normal
 * equations they do not square the condition number, so rows may differ in weight by many powers of ten.
 */
export function solveByGivens(matrix: AlmostBlockDiagonal, points: Float64Array): Float64Array {
  const { columns, width, first, values: entries } = matrix;
  const permutation = foldedColumns(matrix);
  const { order, leads, band } = rowsByLead(matrix, permutation);
  const triangle = new Float64Array(columns * band);
  const solution = new Float64Array(3 * columns);
  const row = new Float64Array(band);

  for (const i of order) {
    const lead = leads[i];
    row.fill(0);
    for (let k = 0; k < width; k++) {
      const entry = entries[i * width + k];
      if (entry !== 0) row[permutation[first[i] + k] - lead] += entry;
    }
    let x = points[3 * i];
    let y = points[3 * i + 1];
    let z = points[3 * i + 2];
    // No earlier row reached past lead + band, so neither does the fill.
    for (let k = 0; k < band; k++) {
      if (row[k] === 0) continue;
      const at = (lead + k) * band - k;
      const radius = Math.sqrt(triangle[at + k] ** 2 + row[k] ** 2);
      if (radius === 0) continue;
      const cos = triangle[at + k] / radius;
      const sin = row[k] / radius;
      for (let j = k; j < band; j++) {
        const held = triangle[at + j];
        triangle[at + j] = cos * held + sin * row[j];
        row[j] = cos * row[j] - sin * held;
      }
      const to = 3 * (lead + k);
      const heldX = solution[to];
      const heldY = solution[to + 1];
      const heldZ = solution[to + 2];
      solution[to] = cos * heldX + sin * x;
      solution[to + 1] = cos * heldY + sin * y;
      solution[to + 2] = cos * heldZ + sin * z;
      x = cos * x - sin * heldX;
      y = cos * y - sin * heldY;
      z = cos * z - sin * heldZ;
    }
  }

  const last = new Int32Array(columns).map((_, i) => Math.min(i + band, columns) - 1);
  backSubstitute({ values: triangle, stride: band - 1, offset: 0, last }, solution);
  return gatherPoints(solution, permutation.subarray(0, columns));
}

/** The leftmost column that each row touches, the rows sorted by it, and the widest reach of a row. */
function rowsByLead(
  { columns, width, first, values }: AlmostBlockDiagonal,
  permutation: Int32Array,
): { order: Int32Array; leads: Int32Array; band: number } {
  const leads = new Int32Array(first.length);
  const starts = new Int32Array(columns + 1);
  let band = 1;
  for (let i = 0; i < first.length; i++) {
    let low = columns - 1;
    let high = 0;
    for (let k = 0; k < width; k++) {
      if (values[i * width + k] === 0) continue;
      low = Math.min(low, permutation[first[i] + k]);
      high = Math.max(high, permutation[first[i] + k]);
    }
    leads[i] = low;
    starts[low + 1]++;
    band = Math.max(band, high - low + 1);
  }
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  const order = new Int32Array(first.length);
  for (let i = 0; i < first.length; i++) order[starts[leads[i]]++] = i;
  return { order, leads, band };
}
