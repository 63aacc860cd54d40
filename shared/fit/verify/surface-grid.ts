import { inBatches, withKernels, type Heap, type HeapArray, type Kernels } from '../../core/kernels';
import { sum } from '../../core/statistics';
import type { Pair } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import { gather, triangleCount, type Mesh } from '../../mesh/mesh';
import { breakpoints, sampleParameters } from '../../spline/knots';
import { surfacePoints } from '../../spline/sampling';
import type { Face } from '../../spline/surface';
import type { Arrivals, Starts } from './descent';

/** Points on some untrimmed faces, with two triangles for each cell between them. */
export interface SurfaceGrid extends Mesh {
  uvs: Float64Array;
  /** The face of each point. */
  owners: Uint16Array;
  faces: GridFace[];
  bvh: Bvh;
}

interface GridFace {
  /** The values of u and of v between its cells. */
  lines: Pair<Float64Array>;
  /** For each, the cell in which each of many equal parts of its range starts. */
  guides: Pair<Int32Array>;
  firstCell: number;
}

/** Along each side of a single face, at least. */
const CELLS = 80;

export function surfaceGrid(faces: readonly Face[]): SurfaceGrid {
  const lines = faces.map(({ surface: { knots, degree } }): Pair<Float64Array> => {
    const linesOf = (d: number): Float64Array => {
      const spans = breakpoints(knots[d], degree[d]).length - 1;
      return sampleParameters(
        knots[d],
        degree[d],
        Math.max(2, Math.ceil(CELLS / Math.sqrt(faces.length) / spans)),
      );
    };
    return [linesOf(0), linesOf(1)];
  });
  const count = sum(lines.map(([inU, inV]) => inU.length * inV.length));
  const [positions, uvs, owners] = [
    new Float64Array(3 * count),
    new Float64Array(2 * count),
    new Uint16Array(count),
  ];
  const triangles = new Uint32Array(6 * sum(lines.map(([inU, inV]) => (inU.length - 1) * (inV.length - 1))));
  let [point, corner] = [0, 0];
  const gridFaces = lines.map(([inU, inV], face): GridFace => {
    const [firstPoint, firstCell] = [point, corner / 6];
    for (let i = 0; i < inU.length; i++) {
      for (let j = 0; j < inV.length; j++, point++) {
        uvs[2 * point] = inU[i];
        uvs[2 * point + 1] = inV[j];
        if (i === 0 || j === 0) continue;
        triangles[corner] = triangles[corner + 3] = point - inV.length - 1;
        triangles[corner + 1] = point - 1;
        triangles[corner + 2] = triangles[corner + 4] = point;
        triangles[corner + 5] = point - inV.length;
        corner += 6;
      }
    }
    owners.fill(face, firstPoint, point);
    positions.set(
      surfacePoints(faces[face].surface, uvs.subarray(2 * firstPoint, 2 * point)),
      3 * firstPoint,
    );
    return { lines: [inU, inV], guides: [guideTo(inU), guideTo(inV)], firstCell };
  });
  return { positions, triangles, uvs, owners, faces: gridFaces, bvh: buildBvh({ positions, triangles }) };
}

function guideTo(lines: Float64Array): Int32Array {
  const guide = new Int32Array(16 * lines.length + 1);
  const density = (guide.length - 1) / (lines.at(-1)! - lines[0]);
  for (let cell = 1; cell < lines.length - 1; cell++)
    guide.fill(cell, Math.ceil(density * (lines[cell] - lines[0])));
  return guide;
}

function putFaces(kernels: Kernels, heap: Heap, { faces }: SurfaceGrid): HeapArray<Int32Array> {
  const putFace = ({ lines: [linesU, linesV], guides: [guideU, guideV], firstCell }: GridFace): number =>
    kernels.openGridFace({ ...heap.putAll({ linesU, guideU, linesV, guideV }), firstCell });
  return heap.put(Int32Array.from(faces, putFace));
}

function putGrid(kernels: Kernels, heap: Heap, grid: SurfaceGrid): number {
  const { positions, triangles, uvs, owners, bvh } = grid;
  return kernels.openGrid({
    ...heap.putAll({ positions, triangles, uvs, owners, ...bvh }),
    faces: putFaces(kernels, heap, grid),
  });
}

/** For each cell, how far from it a point may lie and surely have its nearest foot there; 0 if that cannot be told. */
export function clearancesOf(grid: SurfaceGrid): Float64Array {
  return withKernels((kernels, heap) => {
    const allowed = heap.reserve(Float64Array, triangleCount(grid) / 2);
    kernels.findClearances({ grid: putGrid(kernels, heap, grid), allowed });
    return allowed.copy();
  });
}

/** The points that did not arrive, or did so beyond the clearance of their cell. */
export function doubtfulAmong(grid: SurfaceGrid, clearances: Float64Array, feet: Arrivals): Uint32Array {
  return withKernels((kernels, heap) => {
    const found = heap.reserve(Uint32Array, feet.distances.length);
    const arrays = {
      ...heap.putAll({ ...feet, clearances }),
      gridFaces: putFaces(kernels, heap, grid),
      found,
    };
    return found.copy(kernels.listDoubtful(arrays));
  });
}

/** In one call of the kernel. */
const SEARCHES = 256;

/**
 * The nearest place on the grid to each of some `points`. Given their `feet`, it is the nearest away from the foot, and
 * a point is left out unless the surface may be nearer there. A `separate` place also faces the other way, or is
 * nearer than those around it.
 */
export function startsOnGrid(
  grid: SurfaceGrid,
  points: Float64Array,
  vertices: Uint32Array,
  feet?: Arrivals,
  separate = false,
): Starts {
  const count = vertices.length;
  return withKernels((kernels, heap) => {
    const search = {
      grid: putGrid(kernels, heap, grid),
      rivals: feet !== undefined,
      separate,
      ...heap.putAll({
        points: gather(points, vertices, 3),
        distances: feet ? gather(feet.distances, vertices, 1) : new Float64Array(),
        faces: feet ? new Uint16Array(gather(feet.faces, vertices, 1)) : new Uint16Array(count),
        parameters: feet ? gather(feet.parameters, vertices, 2) : new Float64Array(2 * count),
      }),
      moved: heap.reserve(Uint8Array, count),
    };
    inBatches(count, (from, to) => kernels.findStarts({ ...search, from, to }), SEARCHES);
    const [moved, faces] = [search.moved.view(), search.faces.view()];
    const rows: number[] = [];
    for (let i = moved.indexOf(1); i >= 0; i = moved.indexOf(1, i + 1)) rows.push(i);
    return {
      vertices: Uint32Array.from(rows, (i) => vertices[i]),
      faces: Uint16Array.from(rows, (i) => faces[i]),
      parameters: gather(search.parameters.view(), rows, 2),
    };
  });
}
