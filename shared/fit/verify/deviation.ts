import { boundsOf, diagonalOf } from '../../core/bounds';
import { LIMITS } from '../../core/limits';
import { summarizeDeviation } from '../../core/statistics';
import { distance, pointAt } from '../../core/vector';
import { gather, triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../../mesh/nearest';
import { footFinder } from '../../spline/foot';
import { breakpoints, controlCount } from '../../spline/knots';
import { netSize, type Face, type Surface } from '../../spline/surface';
import { project, type Feet } from '../project';
import type { Deviation } from '../result';
import { makeBasis } from '../surface/basis';
import { uvIn } from './spot';
import { cellAt, clearanceFinder, rivalFinder, surfaceGrid, type SurfaceGrid } from './surface-grid';

/** Where the descents of some vertices start. */
interface Starts {
  vertices: Uint32Array;
  faces: Uint16Array;
  uv: Float64Array;
}

/** Vertices are followed up so many at a time, which bounds the memory. */
const RUN = 65_536;
/** The most other places that are tried for one vertex, each only if the last was nearer. */
const RIVALS = 3;

/**
 * The true distance from every vertex to any faces, untrimmed. Each vertex descends from the foot of a neighbour.
 * That finds only a locally nearest point, so a fine grid on all the faces is then searched for a rival, unless the
 * descent ended so close, in a cell so far from other sheets, that there can be none.
 */
export function measureDeviation(scan: Mesh, faces: readonly Face[]): Deviation {
  const { positions } = scan;
  const count = vertexCount(scan);
  const size = diagonalOf(boundsOf(positions));
  const grid = surfaceGrid(faces);
  const distances = new Float64Array(count).fill(Infinity);
  const parameters = new Float64Array(2 * count);
  const onFace = new Uint16Array(count);
  const settled = new Uint8Array(count);

  const descents = faces.map(({ surface }) => descentOn(surface, size));
  const descend = (starts: Starts): void => {
    faces.forEach(({ reversed }, face) => {
      const { vertices, uv } = faces.length > 1 ? startsOn(starts, face) : starts;
      if (vertices.length === 0) return;
      const feet = descents[face](gather(positions, vertices, 3), uv);
      for (let i = 0; i < vertices.length; i++) {
        const vertex = vertices[i];
        if (!(Math.abs(feet.distances[i]) < Math.abs(distances[vertex]))) continue;
        distances[vertex] = reversed ? -feet.distances[i] : feet.distances[i];
        parameters[2 * vertex] = uv[2 * i];
        parameters[2 * vertex + 1] = uv[2 * i + 1];
        onFace[vertex] = face;
        settled[vertex] = feet.settled[i];
      }
    });
  };

  const cellOf = (vertex: number): number => cellAt(grid.faces[onFace[vertex]], parameters, vertex);
  const nearest = nearestFinder(grid.bvh, grid);
  const nearestTriangle = (vertex: number): number => nearest(pointAt(positions, vertex)).element;
  const rivalTriangle = rivalFinder(grid);
  const rival = (vertex: number): number =>
    rivalTriangle(pointAt(positions, vertex), cellOf(vertex), Math.abs(distances[vertex]));

  const { leaders, leaderOf } = chooseLeaders(positions, size / Math.sqrt(triangleCount(grid) / 8));
  descend(startsAt(grid, positions, leaders, nearestTriangle));
  // A clearance costs several searches, so it pays only where many points share it.
  const dense = count > 2 * triangleCount(grid);
  const clearanceOf = dense ? clearanceFinder(grid) : (): number => 0;
  for (let from = 0; from < count; from += RUN) {
    const followed = leaderOf.subarray(from, from + RUN);
    const vertices = new Uint32Array(followed.length);
    const startFaces = new Uint16Array(followed.length);
    for (let i = 0; i < followed.length; i++) {
      vertices[i] = from + i;
      startFaces[i] = onFace[followed[i]];
    }
    descend({ vertices, faces: startFaces, uv: gather(parameters, followed, 2) });
    const doubtful: number[] = [];
    for (let vertex = from; vertex < from + followed.length; vertex++) {
      if (!settled[vertex] || Math.abs(distances[vertex]) >= clearanceOf(cellOf(vertex)))
        doubtful.push(vertex);
    }
    descend(
      startsAt(
        grid,
        positions,
        dense ? doubtful.filter((vertex) => !settled[vertex]) : doubtful,
        nearestTriangle,
      ),
    );
    for (let tries = 0, rivals = doubtful; tries < RIVALS; tries++) {
      const before = rivals.map((vertex) => distances[vertex]);
      descend(startsAt(grid, positions, rivals, rival));
      rivals = rivals.filter((vertex, i) => Math.abs(distances[vertex]) < 0.999 * Math.abs(before[i]));
    }
  }
  return { distances, parameters, faces: onFace, summary: summarizeDeviation(distances) };
}

/** A function that moves each (u, v) in place to the locally nearest foot of its point. */
function descentOn(
  surface: Surface,
  size: number,
): (points: Float64Array, uv: Float64Array) => Pick<Feet, 'distances' | 'settled'> {
  if (suitsKernel(surface)) {
    const { knots, degree, closed, points: control } = surface;
    const [u, v] = [0, 1].map((d) => makeBasis(knots[d], degree[d], closed[d]));
    const poles = closed[0] && distance(pointAt(control, 0), pointAt(control, netSize(surface)[1])) === 0;
    const descent = { evaluations: 24, reach: 4, noise: 1e-7 * size };
    return (points, uv) => project({ bases: [u, v], poles, control }, points, uv, descent);
  }
  const footOf = footFinder(surface);
  return (points, uv) => {
    const feet = { distances: new Float64Array(uv.length / 2), settled: new Uint8Array(uv.length / 2) };
    for (let i = 0; i < feet.distances.length; i++) {
      const foot = footOf(pointAt(points, i), [uv[2 * i], uv[2 * i + 1]]);
      uv.set(foot.uv, 2 * i);
      feet.distances[i] = foot.distance;
      feet.settled[i] = Number(foot.settled);
    }
    return feet;
  };
}

/** The kernel takes what a fit of one surface gives: polynomial, on the unit square, with no inner knot repeated. */
function suitsKernel({ knots, degree, weights, closed }: Surface): boolean {
  const isPlain = (d: number): boolean => {
    const breaks = breakpoints(knots[d], degree[d]);
    const simple = breaks.length - 1 + degree[d] === controlCount(knots[d], degree[d]);
    return simple && breaks[0] === 0 && breaks.at(-1) === 1 && degree[d] <= LIMITS.fitDegree.most;
  };
  return !weights && !closed[1] && isPlain(0) && isPlain(1);
}

function startsOn({ vertices, faces, uv }: Starts, face: number): Omit<Starts, 'faces'> {
  const rows: number[] = [];
  for (let i = faces.indexOf(face); i >= 0; i = faces.indexOf(face, i + 1)) rows.push(i);
  return { vertices: Uint32Array.from(rows, (i) => vertices[i]), uv: gather(uv, rows, 2) };
}

/** One vertex from each cube of space, and for every vertex that of its own cube. */
function chooseLeaders(positions: Float64Array, side: number): { leaders: number[]; leaderOf: Uint32Array } {
  const BITS = 18;
  const table = new Int32Array(1 << BITS).fill(-1);
  const leaderOf = new Uint32Array(positions.length / 3);
  const leaders: number[] = [];
  for (let i = 0; i < leaderOf.length; i++) {
    let hash = 0;
    for (let c = 0; c < 3; c++) {
      hash = Math.imul(
        hash ^ (hash >>> 15) ^ Math.floor((positions[3 * i + c] - positions[c]) / side),
        0x9e3779b1,
      );
    }
    // Cubes that share a slot share a leader. That only costs the second one its searches.
    const slot = hash >>> (32 - BITS);
    if (table[slot] < 0) leaders.push((table[slot] = i));
    leaderOf[i] = table[slot];
  }
  return { leaders, leaderOf };
}

/** Starts at the points of some triangles of the grid that are nearest to their vertices; −1 is no triangle. */
function startsAt(
  grid: SurfaceGrid,
  positions: Float64Array,
  candidates: number[],
  triangleOf: (vertex: number) => number,
): Starts {
  const [vertices, faces, uv]: number[][] = [[], [], []];
  const foot = new Float64Array(5);
  for (const vertex of candidates) {
    const triangle = triangleOf(vertex);
    if (triangle < 0) continue;
    vertices.push(vertex);
    faces.push(grid.owners[grid.triangles[3 * triangle]]);
    footOnTriangle(grid, triangle, pointAt(positions, vertex), foot);
    uv.push(...uvIn(grid, triangle, foot[3], foot[4]));
  }
  return { vertices: new Uint32Array(vertices), faces: new Uint16Array(faces), uv: new Float64Array(uv) };
}
