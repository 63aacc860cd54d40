import { withKernels } from '../../core/kernels';
import { cross, distance, lerp, normalize, pointAt, subtract, type Pair, type Vec3 } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import { distanceBetween, squaredBetween, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, searchAround } from '../../mesh/nearest';
import { breakpoints, findSpan, sampleParameters } from '../../spline/knots';
import { surfacePoints } from '../../spline/sampling';
import type { Face } from '../../spline/surface';
import type { Run } from './runs';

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
  const uv: number[] = [];
  const triangles: number[] = [];
  const owners: number[] = [];
  const gridFaces = faces.map(({ surface }, face): GridFace => {
    const [inU, inV] = surface.knots.map((knots, d) => {
      const spans = breakpoints(knots, surface.degree[d]).length - 1;
      const steps = Math.max(2, Math.ceil(CELLS / Math.sqrt(faces.length) / spans));
      return sampleParameters(knots, surface.degree[d], steps);
    });
    const firstCell = triangles.length / 6;
    for (let i = 0; i < inU.length; i++) {
      for (let j = 0; j < inV.length; j++) {
        const point = owners.push(face) - 1;
        uv.push(inU[i], inV[j]);
        const back = point - inV.length;
        if (i > 0 && j > 0) triangles.push(back - 1, point - 1, point, back - 1, point, back);
      }
    }
    return { lines: [inU, inV], guides: [guideTo(inU), guideTo(inV)], firstCell };
  });
  const [uvs, positions] = [new Float64Array(uv), new Float64Array(3 * owners.length)];
  for (let face = 0, from = 0; face < faces.length; face++) {
    const [inU, inV] = gridFaces[face].lines;
    const to = from + inU.length * inV.length;
    positions.set(surfacePoints(faces[face].surface, uvs.subarray(2 * from, 2 * to)), 3 * from);
    from = to;
  }
  const mesh = { positions, triangles: new Uint32Array(triangles) };
  return {
    ...mesh,
    uvs,
    owners: new Uint16Array(owners),
    faces: gridFaces,
    bvh: buildBvh(mesh),
  };
}

const cellsAlongV = ({ lines }: GridFace): number => lines[1].length - 1;

function guideTo(lines: Float64Array): Int32Array {
  const parts = 16 * lines.length;
  const width = (lines.at(-1)! - lines[0]) / parts;
  return new Int32Array(parts + 1).map((_, part) => findSpan(lines, 0, lines[0] + part * width));
}

/** The cell that holds each foot. */
export function cellsUnder(
  grid: SurfaceGrid,
  { faces, parameters }: Pick<Run, 'faces' | 'parameters'>,
): Int32Array {
  return withKernels((kernels, heap) => {
    const feet = {
      ...heap.putAll({ faces: new Int32Array(faces), parameters }),
      cells: heap.reserve(Int32Array, faces.length),
    };
    grid.faces.forEach(({ lines: [linesU, linesV], guides: [guideU, guideV], firstCell }, face) =>
      kernels.findCells({ face, ...heap.putAll({ linesU, guideU, linesV, guideV }), firstCell, ...feet }),
    );
    return feet.cells.copy();
  });
}

/** The surface may stand off from a cell by this share of its diagonal. */
const SAG = 0.08;

/**
 * A function that gives the nearest triangle, apart from `cell` and its neighbours, over which the surface may be
 * within `reach` of a point; or −1.
 */
export function rivalFinder(grid: SurfaceGrid): (point: Vec3, cell: number, reach: number) => number {
  const { triangles, bvh } = grid;
  const foot = new Float64Array(5);
  const ownerOf = (cell: number): number => grid.owners[triangles[6 * cell]];
  let cell = 0;
  const isBeside = (other: number): boolean => {
    const face = grid.faces[ownerOf(cell)];
    const row = cellsAlongV(face);
    return (
      ownerOf(other) === ownerOf(cell) &&
      Math.abs(Math.floor((other - face.firstCell) / row) - Math.floor((cell - face.firstCell) / row)) <= 1 &&
      Math.abs(((other - face.firstCell) % row) - ((cell - face.firstCell) % row)) <= 1
    );
  };
  const search = searchAround(bvh, (triangle, point) =>
    isBeside(triangle >> 1) ? Infinity : footOnTriangle(grid, triangle, point, foot),
  );
  return (point, given, reach) => {
    cell = given;
    const diagonal = distanceBetween(grid, triangles[6 * cell], triangles[6 * cell + 2]);
    return search(point, (reach + SAG * diagonal) ** 2);
  };
}

/** Cells are tried together, in blocks with this side, and one by one only if that fails. */
const BLOCK = 4;

/**
 * For each cell, how far from it a point may lie and surely have its nearest foot there; 0 if that cannot be told.
 * A nearer foot would lie within twice that of the cell, so it is enough that all of the grid in reach is one gentle sheet.
 */
export function clearancesOf(grid: SurfaceGrid): Float64Array {
  const { centres, radii, normals, headings, widths } = measureCells(grid);
  const allowed = widths.map((width) => 0.25 * width);
  const reachOf = (cell: number): number => radii[cell] + 2 * allowed[cell];
  const inReachOf = new Int32Array(radii.length);
  let trial = 0;
  const faceAlike = (a: number, b: number): boolean => cosineOf(normals, a, b) > 0.5;
  // Normals within 30° of a third are within 60° of each other. Alike headings keep a block from winding over itself.
  const lieAlike = (a: number, b: number): boolean =>
    Math.min(cosineOf(normals, a, b), cosineOf(headings, a, b)) > Math.sqrt(3) / 2;

  /** Whether the cells within `reach` of one's centre hang together, and each is `alike` to it. */
  const isOneSheet = (cell: number, reach: number, alike: typeof faceAlike): boolean => {
    const centre = pointAt(centres, cell);
    trial++;
    let unreached = 0;
    let gentle = true;
    const visit = (triangle: number): number => {
      const other = triangle >> 1;
      if (inReachOf[other] === trial) return Infinity;
      if (squaredBetween(centres, 3 * other, 3 * cell) > (reach + radii[other]) ** 2) return Infinity;
      gentle &&= alike(cell, other);
      inReachOf[other] = trial;
      unreached++;
      return Infinity;
    };
    searchAround(grid.bvh, visit)(centre, reach * reach);
    if (!gentle) return false;

    // One sheet is connected: its cells can all be reached from this one, side by side or corner to corner. The way
    // stays within the sides of the face, since two ends that overlap have cells with consecutive numbers too.
    const face = grid.faces[grid.owners[grid.triangles[6 * cell]]];
    const [rows, row] = [face.lines[0].length - 1, cellsAlongV(face)];
    inReachOf[cell] = -1;
    for (const pending = [cell]; pending.length > 0; unreached--) {
      const from = pending.pop()! - face.firstCell;
      const i = Math.floor(from / row);
      const j = from % row;
      for (let k = Math.max(0, i - 1); k <= i + 1 && k < rows; k++) {
        for (let l = Math.max(0, j - 1); l <= j + 1 && l < row; l++) {
          const to = face.firstCell + k * row + l;
          if (inReachOf[to] !== trial) continue;
          inReachOf[to] = -1;
          pending.push(to);
        }
      }
    }
    return unreached === 0;
  };

  for (const block of grid.faces.flatMap(blocksOf)) {
    const [hub] = block;
    const reach = Math.max(
      ...block.map((cell) => Math.sqrt(squaredBetween(centres, 3 * cell, 3 * hub)) + reachOf(cell)),
    );
    if (isOneSheet(hub, reach, lieAlike)) continue;
    for (const cell of block) if (!isOneSheet(cell, reachOf(cell), faceAlike)) allowed[cell] = 0;
  }
  return allowed;
}

const cosineOf = (units: Float64Array, a: number, b: number): number =>
  units[3 * a] * units[3 * b] + units[3 * a + 1] * units[3 * b + 1] + units[3 * a + 2] * units[3 * b + 2];

/** The cells of each block, with one from its middle first. */
function blocksOf(face: GridFace): number[][] {
  const [rows, row] = [face.lines[0].length - 1, cellsAlongV(face)];
  const blocks: number[][] = [];
  for (let i = 0; i < rows; i += BLOCK) {
    for (let j = 0; j < row; j += BLOCK) {
      const [height, width] = [Math.min(BLOCK, rows - i), Math.min(BLOCK, row - j)];
      const cellOf = (k: number): number =>
        face.firstCell + (i + Math.floor(k / width)) * row + j + (k % width);
      const middle = (height >> 1) * width + (width >> 1);
      blocks.push(Array.from({ length: height * width }, (_, k) => cellOf((middle + k) % (height * width))));
    }
  }
  return blocks;
}

/** For each cell: a ball around it, its unit normal, the heading of u, and its shorter side. */
function measureCells({
  positions,
  triangles,
}: Mesh): Record<'centres' | 'radii' | 'normals' | 'headings' | 'widths', Float64Array> {
  const count = triangles.length / 6;
  const [centres, normals, headings] = [0, 1, 2].map(() => new Float64Array(3 * count));
  const [radii, widths] = [new Float64Array(count), new Float64Array(count)];
  for (let cell = 0; cell < count; cell++) {
    const a = pointAt(positions, triangles[6 * cell]);
    const b = pointAt(positions, triangles[6 * cell + 1]);
    const c = pointAt(positions, triangles[6 * cell + 2]);
    const d = pointAt(positions, triangles[6 * cell + 5]);
    const centre = lerp(a, c, 0.5);
    const normal = normalize(cross(subtract(c, a), subtract(d, b)));
    const heading = normalize(subtract(b, a));
    for (let k = 0; k < 3; k++) {
      headings[3 * cell + k] = heading[k];
      centres[3 * cell + k] = centre[k];
      normals[3 * cell + k] = normal[k];
    }
    radii[cell] = Math.max(distance(a, centre), distance(b, centre), distance(d, centre));
    widths[cell] = Math.min(distance(a, b), distance(a, d));
  }
  return { centres, radii, normals, headings, widths };
}
