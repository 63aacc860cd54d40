// Passes over all the vertices of a scan, for shared/fit/verify/leaders.ts and surface-grid.ts, which document the arrays.
import { Doubles, Ints } from './heap';

/**
 * Gives each of `count` points, which are the vertices from `first` on, the leader of its cube. `table` has the leaders by
 * the hashes of their cubes, counted from 1. Returns how many are `known` then.
 */
export function chooseLeaders(
  count: i32,
  first: i32,
  points: Doubles,
  origin: Doubles,
  side: f64,
  table: Ints,
  known: i32,
  leaders: Ints,
  leaderOf: Ints,
): i32 {
  const shift = clz(table.length) + 1;
  for (let i = 0; i < count; i++) {
    let hash: u32 = 0;
    for (let c = 0; c < 3; c++)
      hash = (hash ^ (hash >> 15) ^ (<u32>(<i64>floor((points[3 * i + c] - origin[c]) / side)))) * 0x9e3779b1;
    // Cubes that share a slot share a leader. That only costs the second one its searches.
    const slot = hash >> shift;
    if (table[slot] === 0) {
      leaders[known] = first + i;
      table[slot] = ++known;
    }
    leaderOf[i] = table[slot] - 1;
  }
  return known;
}

/** One step in the tangent plane from the foot of each point's leader. */
export function stepFromLeaders(
  points: Doubles,
  leaderOf: Ints,
  parameters: Doubles,
  frames: Doubles,
  uv: Doubles,
): void {
  for (let i = 0; i < leaderOf.length; i++) {
    const leader = leaderOf[i];
    const at = 9 * leader;
    const x = points[3 * i] - frames[at];
    const y = points[3 * i + 1] - frames[at + 1];
    const z = points[3 * i + 2] - frames[at + 2];
    uv[2 * i] = parameters[2 * leader] + x * frames[at + 3] + y * frames[at + 4] + z * frames[at + 5];
    uv[2 * i + 1] = parameters[2 * leader + 1] + x * frames[at + 6] + y * frames[at + 7] + z * frames[at + 8];
  }
}

/** As `findSpan`, but for rounding, and without a search. */
function stepAt(lines: Doubles, guide: Ints, t: f64): i32 {
  const last = lines.length - 1;
  const part = <i32>(((t - lines[0]) / (lines[last] - lines[0])) * (guide.length - 1));
  let step = guide[min(max(part, 0), guide.length - 1)];
  while (step < last - 1 && lines[step + 1] <= t) step++;
  return step;
}

/** Writes the cell of each foot that is on this `face`. */
export function findCells(
  face: i32,
  linesU: Doubles,
  guideU: Ints,
  linesV: Doubles,
  guideV: Ints,
  firstCell: i32,
  faces: Ints,
  parameters: Doubles,
  cells: Ints,
): void {
  for (let i = 0; i < cells.length; i++) {
    if (faces[i] !== face) continue;
    const row = inline.always(stepAt(linesU, guideU, parameters[2 * i]));
    cells[i] =
      firstCell + row * (linesV.length - 1) + inline.always(stepAt(linesV, guideV, parameters[2 * i + 1]));
  }
}
