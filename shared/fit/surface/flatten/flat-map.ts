// A sheet laid out in the plane, by kernels/flatten.
import { KnotworkError } from '../../../core/errors';
import { withKernels, type Heap, type Kernels } from '../../../core/kernels';
import type { Pair } from '../../../core/vector';
import { putMesh } from '../../../mesh/edit';
import { nextHalfedge } from '../../../mesh/halfedges';
import { vertexCount } from '../../../mesh/mesh';
import type { Sheet } from './sheet';

export interface FlatMap {
  uv: Float64Array;
  /** The width of a cylinder when it is unrolled; 0 for a disc. */
  period: number;
}

const cornerU = ({ triangles, turns }: Sheet, { uv, period }: FlatMap, corner: number): number =>
  uv[2 * triangles[corner]] + turns[corner] * period;

const cornerV = ({ triangles }: Sheet, { uv }: FlatMap, corner: number): number =>
  uv[2 * triangles[corner] + 1];

/** The flat (u, v) of each corner of a triangle, as shares of the ranges of u and of v. */
export function cornersWithin(
  sheet: Sheet,
  map: FlatMap,
  [[left, right], [bottom, top]]: Pair<Pair>,
): Float64Array {
  const corners = new Float64Array(2 * sheet.triangles.length);
  for (let corner = 0; corner < sheet.triangles.length; corner++) {
    corners[2 * corner] = (cornerU(sheet, map, corner) - left) / (right - left);
    corners[2 * corner + 1] = (cornerV(sheet, map, corner) - bottom) / (top - bottom);
  }
  return corners;
}

/** That of the map, as −∮ v du along the border. */
export function flatArea(sheet: Sheet, map: FlatMap): number {
  return sheet.border.reduce((area, h) => {
    const height = (cornerV(sheet, map, h) + cornerV(sheet, map, nextHalfedge(h))) / 2;
    return area - height * (cornerU(sheet, map, nextHalfedge(h)) - cornerU(sheet, map, h));
  }, 0);
}

/** A map with no fold, with its rims on a circle or near two lines. */
export function tutteMap(sheet: Sheet): FlatMap {
  return withKernels((kernels, heap) => {
    const uv = heap.reserve(Float64Array, 2 * vertexCount(sheet));
    if (!kernels.tutteMap({ sheet: putSheet(kernels, heap, sheet), uv }))
      throw new KnotworkError('geometry', 'The scan cannot be laid flat. Try the shape "plane".');
    return { uv: uv.copy(), period: sheet.shape === 'patch' ? 0 : 1 };
  });
}

export const NO_WALLS: Pair = [-Infinity, Infinity];

/** A map of less distortion, and still with no fold. Its rim is pressed into the `walls`: a range of u and one of v. */
export function relax(
  sheet: Sheet,
  start: FlatMap,
  iterations: number,
  walls = [NO_WALLS, NO_WALLS],
): FlatMap {
  return withKernels((kernels, heap) => {
    const uv = heap.put(start.uv);
    const period = kernels.relax({
      sheet: putSheet(kernels, heap, sheet),
      uv,
      period: start.period,
      walls: heap.put(Float64Array.from(walls.flat())),
      iterations,
    });
    return { uv: uv.copy(), period };
  });
}

function putSheet(kernels: Kernels, heap: Heap, sheet: Sheet): number {
  const { shape, rims, border, turns, lengths, weights } = sheet;
  const [bottom, top = new Uint32Array()] = rims;
  return kernels.openSheet({
    mesh: putMesh(kernels, heap, sheet).address,
    closed: shape === 'closed',
    ...heap.putAll({ bottom, top, border: Int32Array.from(border), turns, lengths, weights }),
  });
}
