import { boundsOf } from '../core/bounds';
import { compact, meshArea, submesh, triangleCount, vertexCount, type Mesh, type Submesh } from './mesh';

/**
 * A likeness of a mesh with about `count` triangles, or of a cloud with that many points, made of its own vertices.
 * The vertices in each cell of a grid merge into one (Rossignac and Borrel 1993): crude, but quick and never stuck.
 */
export function clusterVertices(mesh: Mesh, count: number): Submesh {
  const { positions } = mesh;
  const vertices = vertexCount(mesh);
  if (triangleCount(mesh) === 0) {
    // Steps of the golden ratio, which no scanner's raster falls in step with.
    const spread = (_: number, i: number): number => vertices * (((i * (Math.sqrt(5) - 1)) / 2) % 1);
    return submesh(mesh, new Uint32Array(Math.min(count, vertices)).map(spread));
  }
  const { min, max } = boundsOf(positions);
  // A sheet meets about 1.5 cells for each square of its area, and has two triangles for each vertex.
  const side = Math.sqrt((3 * meshArea(mesh)) / count) || 1;
  const [columns, rows] = [0, 1].map((axis) => Math.floor((max[axis] - min[axis]) / side) + 1);
  const [left, front, bottom] = min;
  const firstInCell = new Map<number, number>();
  const merged = new Uint32Array(vertices);
  for (let vertex = 0, previous = -1; vertex < vertices; vertex++) {
    const column = Math.floor((positions[3 * vertex] - left) / side);
    const row = Math.floor((positions[3 * vertex + 1] - front) / side);
    const cell = column + columns * (row + rows * Math.floor((positions[3 * vertex + 2] - bottom) / side));
    // Most vertices lie in the cell of the one before them.
    if (cell !== previous && !firstInCell.has(cell)) firstInCell.set(cell, vertex);
    merged[vertex] = cell === previous ? merged[vertex - 1] : firstInCell.get(cell)!;
    previous = cell;
  }
  const kept: number[] = [];
  for (let corner = 0; corner < mesh.triangles.length; corner += 3) {
    const a = merged[mesh.triangles[corner]];
    const b = merged[mesh.triangles[corner + 1]];
    const c = merged[mesh.triangles[corner + 2]];
    if (a !== b && b !== c && c !== a) kept.push(a, b, c);
  }
  return compact({ positions, triangles: Uint32Array.from(kept) });
}
