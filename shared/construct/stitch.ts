import { checkLimit } from '../core/limits';
import type { ShadedMesh } from '../mesh/mesh';

/** Vertices in rows of equal length, as flat xyz. The normals are on the side of (next row) × (next column). */
export interface VertexGrid {
  columns: number;
  positions: Float64Array;
  normals: Float64Array;
}

export function emptyGrid(rows: number, columns: number): VertexGrid {
  checkLimit('builtTriangles', 2 * (rows - 1) * (columns - 1));
  return {
    columns,
    positions: new Float64Array(3 * rows * columns),
    normals: new Float64Array(3 * rows * columns),
  };
}

const equalAt = (values: Float64Array, a: number, b: number): boolean =>
  values[3 * a] === values[3 * b] &&
  values[3 * a + 1] === values[3 * b + 1] &&
  values[3 * a + 2] === values[3 * b + 2];

/**
 * Joins a grid with triangles, using up its arrays. Seams, poles and creases need no special care from the caller
 * beyond exactly equal positions: equal vertices become one, and triangles with two corners in one place are dropped.
 */
export function stitch(grid: VertexGrid): ShadedMesh {
  const { columns, positions, normals } = grid;
  const { numbers, count } = mergeVertices(grid);
  const triangles = new Uint32Array(6 * numbers.length);
  let used = 0;
  const join = (a: number, b: number, c: number): void => {
    if (equalAt(positions, a, b) || equalAt(positions, b, c) || equalAt(positions, c, a)) return;
    triangles[used++] = a;
    triangles[used++] = b;
    triangles[used++] = c;
  };
  for (let row = 0; row + columns < numbers.length; row += columns) {
    for (let at = row; at < row + columns - 1; at++) {
      join(numbers[at], numbers[at + columns], numbers[at + 1]);
      join(numbers[at + 1], numbers[at + columns], numbers[at + columns + 1]);
    }
  }
  return {
    positions: positions.slice(0, 3 * count),
    normals: normals.slice(0, 3 * count),
    triangles: triangles.slice(0, used),
  };
}

/** Packs the distinct vertices at the front of the arrays, and gives the new number of each. */
function mergeVertices({ columns, positions, normals }: VertexGrid): { numbers: Uint32Array; count: number } {
  const numbers = new Uint32Array(positions.length / 3);
  const repeats = (vertex: number, earlier: number): boolean => {
    if (!equalAt(positions, vertex, numbers[earlier]) || !equalAt(normals, vertex, numbers[earlier]))
      return false;
    numbers[vertex] = numbers[earlier];
    return true;
  };
  let count = 0;
  for (let row = 0; row < numbers.length; row += columns) {
    for (let column = 0, vertex = row; column < columns; column++, vertex++) {
      if (row > 0 && repeats(vertex, vertex - columns)) continue;
      if (row + columns === numbers.length && repeats(vertex, column)) continue;
      if (column === columns - 1 && repeats(vertex, row)) continue;
      for (let c = 0; c < 3; c++) {
        positions[3 * count + c] = positions[3 * vertex + c];
        normals[3 * count + c] = normals[3 * vertex + c];
      }
      numbers[vertex] = count++;
    }
  }
  return { numbers, count };
}
