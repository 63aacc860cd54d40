// The distance from each vertex to untrimmed faces. A descent finds only a locally nearest point, so unless that is proved
// to be the nearest of all, a fine grid on the faces is searched for a rival.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { begin, routine } from '../../core/parallel';
import { placesBeyond } from '../../core/statistics';
import { gather, triangleCount, type Mesh } from '../../mesh/mesh';
import type { Face } from '../../spline/surface';
import type { Deviation } from '../result';
import { rangesUnder } from '../surface/affine';
import { spreadIndices } from '../surface/samples';
import { descender, suitsKernel, unreached, type Arrivals, type Descender } from './descent';
import { chooseLeaders, framesAt, stepBehind, type Leaders } from './leaders';
import { pointsOfRun, RUN, runCount, sharedRun, storeRun, withSummary, type Run } from './runs';
import { gentleSheetOf, type GentleSheet } from './sheet';
import { clearancesOf, doubtfulAmong, startsOnGrid, surfaceGrid, type SurfaceGrid } from './surface-grid';

/** The true distance from every vertex to any faces, untrimmed. */
export const measureDeviation = (scan: Mesh, faces: readonly Face[]): Deviation =>
  beginDeviation(scan, faces)();

/** Lets other threads start on it. */
export function beginDeviation({ positions }: Mesh, given: readonly Face[]): () => Deviation {
  const faces = given.map(({ surface, reversed }) => ({ surface, reversed }));
  const all = sharedRun(positions);
  const join = begin(measureRuns, { positions, faces, all }, runCount(positions));
  return () => (join(), withSummary(all));
}

interface Task {
  positions: Float64Array;
  faces: Face[];
  /** The scan's diagonal. */
  size: number;
}

interface LedGrid {
  grid: SurfaceGrid;
  leaders: Leaders;
  clearances?: Float64Array;
}

/** The most other places that are tried for one vertex, each only if the last was nearer. */
const RIVALS = 3;

/** Each thread makes its own `guide`, which says where each vertex starts, and which of them then need no search. */
export const measureRuns = routine(
  'measureRuns',
  ({ positions, faces, all }: Omit<Task, 'size'> & { all: Run }) => {
    const size = diagonalOf(boundsOf(positions));
    const guide = sheetFor({ positions, faces, size }) ?? ledGridFor({ positions, faces, size });
    const descend = descender(faces, size);
    const room = unreached(Math.min(RUN, positions.length / 3));
    let grid = 'grid' in guide ? guide.grid : undefined;
    return (run): void => {
      const points = pointsOfRun(positions, run);
      const feet = points.length === 3 * room.distances.length ? room : unreached(points.length / 3);
      const { lost, doubtful } =
        'grid' in guide
          ? followLeaders(guide, points, RUN * run, feet, descend)
          : followSheet(guide, points, feet, descend);
      if (lost.length > 0)
        descend.some(points, feet, startsOnGrid((grid ??= surfaceGrid(faces)), points, lost));
      for (let tries = 0, rivals = doubtful; tries < RIVALS && rivals.length > 0; tries++) {
        const before = gather(feet.distances, rivals, 1);
        const starts = startsOnGrid(grid!, points, rivals, feet);
        descend.some(points, feet, starts);
        // On the hollow side of a sheet its own triangles are nearer than it is, and may have hidden another sheet.
        descend.some(points, feet, startsOnGrid(grid!, points, starts.vertices, feet, true));
        rivals = rivals.filter((vertex, i) => Math.abs(feet.distances[vertex]) < 0.999 * Math.abs(before[i]));
      }
      storeRun(all, run, feet);
    };
  },
);

/** The points that may have a rival, and those of them that had better start again from the nearest place on the grid. */
interface Doubts {
  doubtful: Uint32Array;
  lost: Uint32Array;
}

function followSheet(sheet: GentleSheet, points: Float64Array, feet: Arrivals, descend: Descender): Doubts {
  rangesUnder(sheet, points, feet.parameters);
  descend.all(points, feet);
  const doubts = new Set(placesBeyond(feet.distances, sheet.clearance));
  for (let i = feet.settled.indexOf(0); i >= 0; i = feet.settled.indexOf(0, i + 1)) doubts.add(i);
  const doubtful = Uint32Array.from(doubts).sort();
  return { doubtful, lost: doubtful };
}

/** So many vertices show whether a sheet settles nearly all. If a grid is needed anyway, it gives better starts. */
const TRIALS = 200;

function sheetFor({ positions, faces, size }: Task): GentleSheet | undefined {
  const sheet = faces.length === 1 && suitsKernel(faces[0].surface) && gentleSheetOf(faces[0].surface);
  if (!sheet) return undefined;
  const points = gather(positions, spreadIndices(positions.length / 3, TRIALS), 3);
  const { doubtful } = followSheet(sheet, points, unreached(points.length / 3), descender(faces, size));
  return doubtful.length === 0 ? sheet : undefined;
}

/** The points are the vertices from `first` on. Without clearances, all are in doubt. */
function followLeaders(
  { grid, leaders, clearances }: LedGrid,
  points: Float64Array,
  first: number,
  feet: Arrivals,
  descend: Descender,
): Doubts {
  stepBehind(leaders, points, first, feet);
  descend.all(points, feet);
  const doubtful = clearances ? doubtfulAmong(grid, clearances, feet) : Uint32Array.from(feet.faces.keys());
  return { doubtful, lost: clearances ? doubtful.filter((vertex) => !feet.settled[vertex]) : doubtful };
}

function ledGridFor({ positions, faces, size }: Task): LedGrid {
  const grid = surfaceGrid(faces);
  const side = size / Math.sqrt(triangleCount(grid) / 8);
  const { leaders, leaderOf } = chooseLeaders(positions, side);
  const points = gather(positions, leaders, 3);
  const feet = unreached(leaders.length);
  descender(faces, size).some(points, feet, startsOnGrid(grid, points, Uint32Array.from(leaders.keys())));
  return {
    grid,
    leaders: {
      parameters: feet.parameters,
      faces: feet.faces,
      leaderOf,
      frames: framesAt(faces, feet, side),
    },
    // A clearance costs several searches, so it pays only where many points share it.
    clearances: positions.length / 3 > 2 * triangleCount(grid) ? clearancesOf(grid) : undefined,
  };
}
