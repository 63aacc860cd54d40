import { cross, distance, lerp, normalize, pointAt, subtract, type Pair, type Vec3 } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import { distanceBetween, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, searchAround } from '../../mesh/nearest';
import { breakpoints, findSpan, sampleParameters } from '../../spline/knots';
import { surfacePoints } from '../../spline/sampling';
import type { Face } from '../../spline/surface';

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
    return { lines: [inU, inV], firstCell };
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

/** The cell of a face that holds the (u, v) of point `index`. */
export function cellAt(face: GridFace, uv: Float64Array, index: number): number {
  const i = findSpan(face.lines[0], 0, uv[2 * index]);
  const j = findSpan(face.lines[1], 0, uv[2 * index + 1]);
  return face.firstCell + i * cellsAlongV(face) + j;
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

/**
 * A function from a cell to how far from it a point may lie and surely have its nearest foot there; 0 if that
 * cannot be told. A nearer foot would lie within twice that of the cell, so it is enough that all of the grid in
 * reach is one gentle sheet.
 */
export function clearanceFinder(grid: SurfaceGrid): (cell: number) => number {
  const { centres, radii, normals, widths } = measureCells(grid);
  const known = new Float64Array(radii.length).fill(-1);
  const inReachOf = new Int32Array(radii.length).fill(-1);

  const find = (cell: number): number => {
    const allowed = 0.25 * widths[cell];
    const reach = radii[cell] + 2 * allowed;
    const centre = pointAt(centres, cell);
    let unreached = 0;
    let gentle = true;
    const visit = (triangle: number): number => {
      const other = triangle >> 1;
      if (inReachOf[other] === cell) return Infinity;
      let squared = 0;
      let cosine = 0;
      for (let c = 0; c < 3; c++) {
        squared += (centres[3 * other + c] - centre[c]) ** 2;
        cosine += normals[3 * other + c] * normals[3 * cell + c];
      }
      if (squared > (reach + radii[other]) ** 2) return Infinity;
      gentle &&= cosine > 0.5;
      inReachOf[other] = cell;
      unreached++;
      return Infinity;
    };
    searchAround(grid.bvh, visit)(centre, reach * reach);
    if (!gentle) return 0;

    // One sheet is connected: its cells can all be reached from this one, side by side or corner to corner.
    const row = cellsAlongV(grid.faces[grid.owners[grid.triangles[6 * cell]]]);
    inReachOf[cell] = -1;
    for (const pending = [cell]; pending.length > 0; unreached--) {
      const from = pending.pop()!;
      for (let i = from - row; i <= from + row; i += row) {
        for (let to = Math.max(0, i - 1); to <= i + 1 && to < radii.length; to++) {
          if (inReachOf[to] !== cell) continue;
          inReachOf[to] = -1;
          pending.push(to);
        }
      }
    }
    return unreached === 0 ? allowed : 0;
  };
  return (cell) => (known[cell] < 0 ? (known[cell] = find(cell)) : known[cell]);
}

/** For each cell: a ball around it, its unit normal, and its shorter side. */
function measureCells({
  positions,
  triangles,
}: Mesh): Record<'centres' | 'radii' | 'normals' | 'widths', Float64Array> {
  const count = triangles.length / 6;
  const [centres, normals] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const [radii, widths] = [new Float64Array(count), new Float64Array(count)];
  for (let cell = 0; cell < count; cell++) {
    const a = pointAt(positions, triangles[6 * cell]);
    const b = pointAt(positions, triangles[6 * cell + 1]);
    const c = pointAt(positions, triangles[6 * cell + 2]);
    const d = pointAt(positions, triangles[6 * cell + 5]);
    const centre = lerp(a, c, 0.5);
    const normal = normalize(cross(subtract(c, a), subtract(d, b)));
    for (let k = 0; k < 3; k++) {
      centres[3 * cell + k] = centre[k];
      normals[3 * cell + k] = normal[k];
    }
    radii[cell] = Math.max(distance(a, centre), distance(b, centre), distance(d, centre));
    widths[cell] = Math.min(distance(a, b), distance(a, d));
  }
  return { centres, radii, normals, widths };
}
