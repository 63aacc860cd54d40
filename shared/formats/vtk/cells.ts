// What VTK's two formats have in common: pieces of points and typed cells.
import { KnotworkError, type Warn } from '../../core/errors';
import { checkLimit } from '../../core/limits';
import { plural } from '../../core/words';
import type { Contents } from '../format';
import { MeshBuilder } from '../mesh-builder';

/** VTK's numbers for the types of cell. */
export const CELL = { vertices: 2, line: 4, triangle: 5, strip: 6, polygon: 7, pixel: 8, quad: 9 };

/** The order around its outline of the points of a cell that lists them otherwise: a pixel, and the quadratic cells. */
const OUTLINES: Partial<Record<number, number[]>> = {
  [CELL.pixel]: [0, 1, 3, 2],
  22: [0, 3, 1, 4, 2, 5],
  23: [0, 4, 1, 5, 2, 6, 3, 7],
};

export interface CellList {
  /** Where each cell ends in `connectivity`. */
  ends: Float64Array;
  connectivity: Float64Array;
  /** Of all, or of each. */
  types: number | Float64Array;
}

export interface VtkPiece {
  /** Flat xyz. */
  points: Float64Array;
  normals?: Float64Array;
  cells: CellList[];
}

/** The surface cells of all pieces or, if they have none, their points. */
export function contentsOfPieces(pieces: VtkPiece[], warn: Warn): Contents {
  const builder = new MeshBuilder();
  const spare: number[] = [];
  let [faces, lines, solids] = [0, 0, 0];
  for (const { points: p, normals: n, cells } of pieces) {
    const first = builder.vertexCount;
    for (let at = 0; at + 2 < p.length; at += 3) {
      builder.addVertex(p[at], p[at + 1], p[at + 2]);
      if (n?.length === p.length) builder.setNormal(first + at / 3, n[at], n[at + 1], n[at + 2]);
    }
    for (const { ends, connectivity, types } of cells) {
      ends.forEach((end, i) => {
        const type = typeof types === 'number' ? types : types[i];
        const start = i > 0 ? ends[i - 1] : 0;
        const own = Array.from(connectivity.subarray(start, end));
        if (
          own.length !== end - start ||
          type === undefined ||
          !own.every((vertex) => vertex >= 0 && 3 * vertex < p.length)
        )
          throw new KnotworkError(
            'format',
            `Cell ${i} refers to points that the file lacks. The file is damaged.`,
          );
        const corners = (OUTLINES[type]?.map((k) => own[k]) ?? own).map((vertex) => first + vertex);
        if (type <= CELL.vertices) return;
        if (type <= CELL.line || (type > CELL.quad && !OUTLINES[type])) {
          for (const vertex of corners) spare.push(vertex);
          if (type <= CELL.line) lines++;
          else solids++;
          return;
        }
        faces++;
        if (type === CELL.strip) return builder.addStrip(corners);
        checkLimit('corners', corners.length);
        builder.addFace(corners, corners.length);
      });
    }
  }
  if (solids > 0 && faces === 0) {
    throw new KnotworkError(
      'format',
      'It holds a volume and no surface. Extract its surface first, as ParaView can.',
    );
  }
  if (solids > 0) warn(`Left out ${plural(solids, 'cell')} of a volume: only surfaces are read.`);
  if (lines > 0 && faces > 0) warn(`Left out ${plural(lines, 'polyline')}: only faces are read.`);
  return builder.finish(warn, faces > 0 ? spare : []);
}
