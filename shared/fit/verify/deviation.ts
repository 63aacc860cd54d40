import { boundsOf, diagonalOf } from '../../core/bounds';
import { LIMITS } from '../../core/limits';
import { inParallel, routine } from '../../core/parallel';
import { distance, pointAt } from '../../core/vector';
import { gather, triangleCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../../mesh/nearest';
import { footFinder } from '../../spline/foot';
import { breakpoints, controlCount } from '../../spline/knots';
import { netSize, type Face, type Surface } from '../../spline/surface';
import { projectInto, type Feet } from '../project';
import type { Deviation } from '../result';
import { makeBasis } from '../surface/basis';
import { spreadIndices } from '../surface/samples';
import { chooseLeaders, framesAt, stepsBehind, type Leaders } from './leaders';
import { emptyRun, joinRuns, pointsOfRun, RUN, runCount, withSummary, type Run } from './runs';
import { gentleSheetOf, startsOnSheet, type GentleSheet } from './sheet';
import { uvIn } from './spot';
import { cellsUnder, clearancesOf, rivalFinder, surfaceGrid, type SurfaceGrid } from './surface-grid';

/** Where the descents of some vertices start. */
interface Starts {
  vertices: Uint32Array;
  faces: Uint16Array;
  uv: Float64Array;
}

/** The most other places that are tried for one vertex, each only if the last was nearer. */
const RIVALS = 3;

/** The true distance from every vertex to any faces, untrimmed. */
export function measureDeviation({ positions }: Mesh, given: readonly Face[]): Deviation {
  const faces = given.map(({ surface, reversed }) => ({ surface, reversed }));
  const task = { positions, faces, size: diagonalOf(boundsOf(positions)) };
  const sheet = faces.length === 1 && suitsKernel(faces[0].surface) && gentleSheetOf(faces[0].surface);
  if (!sheet || !suits(sheet, task)) return withSummary(measureAll(task));

  const runs = inParallel(measureOnSheet, { ...task, sheet }, runCount(positions));
  const doubtful = runs.flatMap((run, k) => run.doubtful.map((vertex) => RUN * k + vertex));
  const all = joinRuns(runs.map(({ feet }) => feet));
  if (doubtful.length === 0) return withSummary(all);
  const again = measureAll({ ...task, positions: gather(positions, doubtful, 3) });
  doubtful.forEach((vertex, i) => {
    all.distances[vertex] = again.distances[i];
    all.parameters.set(again.parameters.subarray(2 * i, 2 * i + 2), 2 * vertex);
  });
  return withSummary(all);
}

interface Task {
  positions: Float64Array;
  faces: Face[];
  /** The scan's diagonal. */
  size: number;
}

/** Lists as `doubtful` the vertices for which the sheet proves nothing. */
export const measureOnSheet = routine(
  'measureOnSheet',
  ({ positions, faces, size, sheet }: Task & { sheet: GentleSheet }) => {
    const [{ surface, reversed }] = faces;
    const descend = descentOn(surface, size);
    return (run): { feet: Run; doubtful: number[] } => {
      const points = pointsOfRun(positions, run);
      const parameters = startsOnSheet(sheet, points);
      const { distances, settled } = descend(points, parameters);
      const doubtful: number[] = [];
      for (let i = 0; i < distances.length; i++) {
        if (!(settled[i] && Math.abs(distances[i]) < sheet.clearance)) doubtful.push(i);
        if (reversed) distances[i] = -distances[i];
      }
      return { feet: { distances, parameters, faces: new Uint16Array(distances.length) }, doubtful };
    };
  },
);

/** So many vertices show whether a sheet settles nearly all. If a grid is needed anyway, it gives better starts. */
const TRIALS = 200;

function suits(sheet: GentleSheet, task: Task): boolean {
  const positions = gather(task.positions, spreadIndices(task.positions.length / 3, TRIALS), 3);
  const [{ doubtful }] = inParallel(measureOnSheet, { ...task, positions, sheet }, 1);
  return doubtful.length === 0;
}

interface GridTask extends Task {
  grid: SurfaceGrid;
  leaders: Leaders;
  clearances?: Float64Array;
}

function measureAll(task: Task): Run {
  const { positions, faces, size } = task;
  const grid = surfaceGrid(faces);
  const side = size / Math.sqrt(triangleCount(grid) / 8);
  const { leaders, leaderOf } = chooseLeaders(positions, side);
  const points = gather(positions, leaders, 3);
  const feet = unreached(leaders.length);
  const descents = faces.map(({ surface }) => descentOn(surface, size));
  const descend = descender(points, feet, new Uint8Array(leaders.length), faces, descents);
  descend(startsAt(grid, points, [...leaders.keys()], nearestTriangleFinder(grid, points)));
  const led = { ...feet, leaderOf, frames: framesAt(faces, feet, side) };
  // A clearance costs several searches, so it pays only where many points share it.
  const clearances = positions.length / 3 > 2 * triangleCount(grid) ? clearancesOf(grid) : undefined;
  return joinRuns(
    inParallel(measureByGrid, { ...task, grid, leaders: led, clearances }, runCount(positions)),
  );
}

/**
 * Each vertex descends from near the foot of its leader. That finds only a locally nearest point, so a fine grid on all
 * the faces is then searched for a rival, unless the descent ended so close, in a cell so far from other sheets, that
 * there can be none.
 */
export const measureByGrid = routine(
  'measureByGrid',
  ({ positions, faces, size, grid, leaders, clearances }: GridTask) => {
    const descents = faces.map(({ surface }) => descentOn(surface, size));
    const rivalTriangle = rivalFinder(grid);
    return (run): Run => {
      const points = pointsOfRun(positions, run);
      const { feet, settled } = followLeaders(leaders, points, RUN * run, faces, descents);
      const descend = descender(points, feet, settled, faces, descents);
      const { distances } = feet;
      const doubtful = doubtfulAmong(feet, settled, grid, clearances);
      const lost = clearances ? doubtful.filter((vertex) => !settled[vertex]) : doubtful;
      descend(startsAt(grid, points, lost, nearestTriangleFinder(grid, points)));
      for (let tries = 0, rivals = doubtful; tries < RIVALS && rivals.length > 0; tries++) {
        const [before, cells] = [rivals.map((vertex) => distances[vertex]), cellsUnder(grid, feet)];
        const rival = (vertex: number): number =>
          rivalTriangle(pointAt(points, vertex), cells[vertex], Math.abs(distances[vertex]));
        descend(startsAt(grid, points, rivals, rival));
        rivals = rivals.filter((vertex, i) => Math.abs(distances[vertex]) < 0.999 * Math.abs(before[i]));
      }
      return feet;
    };
  },
);

/** Those that did not arrive, or did so beyond the clearance of their cell. With no clearances, all. */
function doubtfulAmong(
  feet: Run,
  settled: Uint8Array,
  grid: SurfaceGrid,
  clearances?: Float64Array,
): number[] {
  const { distances } = feet;
  if (!clearances) return [...distances.keys()];
  const cells = cellsUnder(grid, feet);
  const doubtful: number[] = [];
  for (let vertex = 0; vertex < distances.length; vertex++)
    if (!(settled[vertex] && Math.abs(distances[vertex]) < clearances[cells[vertex]])) doubtful.push(vertex);
  return doubtful;
}

function nearestTriangleFinder(grid: SurfaceGrid, points: Float64Array): (vertex: number) => number {
  const nearest = nearestFinder(grid.bvh, grid);
  return (vertex) => nearest(pointAt(points, vertex)).element;
}

type Descents = ReturnType<typeof descentOn>[];

function unreached(count: number): Run {
  const feet = emptyRun(count);
  feet.distances.fill(Infinity);
  return feet;
}

/** Where some points arrive from behind their leaders. They are the vertices from `first` on. */
function followLeaders(
  leaders: Leaders,
  points: Float64Array,
  first: number,
  faces: Face[],
  descents: Descents,
): { feet: Run; settled: Uint8Array } {
  const [uv, count] = [stepsBehind(leaders, points, first), points.length / 3];
  if (faces.length === 1 && !faces[0].reversed) {
    const { distances, settled } = descents[0](points, uv);
    return { feet: { distances, parameters: uv, faces: new Uint16Array(count) }, settled };
  }
  const [feet, settled] = [unreached(count), new Uint8Array(count)];
  const starts = { vertices: new Uint32Array(count), faces: new Uint16Array(count), uv };
  for (let i = 0; i < count; i++) {
    starts.vertices[i] = i;
    starts.faces[i] = leaders.faces[leaders.leaderOf[first + i]];
  }
  descender(points, feet, settled, faces, descents)(starts);
  return { feet, settled };
}

/** A function that tries more starts for some points, and keeps their nearest `feet` so far. */
function descender(
  points: Float64Array,
  feet: Run,
  settled: Uint8Array,
  faces: Face[],
  descents: Descents,
): (starts: Starts) => void {
  const { distances, parameters } = feet;
  return (starts) => {
    faces.forEach(({ reversed }, face) => {
      const { vertices, uv } = faces.length > 1 ? startsOn(starts, face) : starts;
      if (vertices.length === 0) return;
      const found = descents[face](
        vertices.length === settled.length ? points : gather(points, vertices, 3),
        uv,
      );
      for (let i = 0; i < vertices.length; i++) {
        const vertex = vertices[i];
        if (!(Math.abs(found.distances[i]) < Math.abs(distances[vertex]))) continue;
        distances[vertex] = reversed ? -found.distances[i] : found.distances[i];
        parameters[2 * vertex] = uv[2 * i];
        parameters[2 * vertex + 1] = uv[2 * i + 1];
        feet.faces[vertex] = face;
        settled[vertex] = found.settled[i];
      }
    });
  };
}

/** A function that moves each (u, v) in place to the locally nearest foot of its point. */
function descentOn(
  surface: Surface,
  size: number,
): (points: Float64Array, uv: Float64Array) => Pick<Feet, 'distances' | 'settled'> {
  const roomFor = (uv: Float64Array): Pick<Feet, 'distances' | 'settled'> => ({
    distances: new Float64Array(uv.length / 2),
    settled: new Uint8Array(uv.length / 2),
  });
  if (suitsKernel(surface)) {
    const { knots, degree, closed, points: control } = surface;
    const [u, v] = [0, 1].map((d) => makeBasis(knots[d], degree[d], closed[d]));
    const poles = closed[0] && distance(pointAt(control, 0), pointAt(control, netSize(surface)[1])) === 0;
    const descent = { evaluations: 24, reach: 4, noise: 1e-7 * size };
    return (points, uv) => {
      const feet = roomFor(uv);
      projectInto(feet, { bases: [u, v], poles, control }, points, uv, descent);
      return feet;
    };
  }
  const footOf = footFinder(surface);
  return (points, uv) => {
    const feet = roomFor(uv);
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
    const start = uvIn(grid, triangle, foot[3], foot[4]);
    uv.push(start[0], start[1]);
  }
  return { vertices: new Uint32Array(vertices), faces: new Uint16Array(faces), uv: new Float64Array(uv) };
}
