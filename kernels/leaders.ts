// Passes over all the vertices of a scan, for shared/fit/verify/leaders.ts, which documents the arrays.
import { Doubles, Ints } from './heap';
import { hashOfCube } from './nearest';

/**
 * Gives each of `count` points, which are the vertices from `first` on, the leader of its cube. `table` has the leaders by
 * the hashes of their cubes, counted from 1. Returns how many are `known` then.
 */
export function chooseLeaders(
  count: i32,
  first: i32,
  points: usize,
  origin: usize,
  side: f64,
  table: Ints,
  known: i32,
  leaders: Ints,
  leaderOf: Ints,
): i32 {
  const perSide = 1 / side;
  const shift = clz(table.length) + 1;
  for (let i = 0; i < count; i++) {
    const hash = inline.always(hashOfCube(points + 24 * i, origin, perSide));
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
  leaderFaces: StaticArray<u16>,
  uv: Doubles,
  faces: StaticArray<u16>,
): void {
  for (let i = 0; i < leaderOf.length; i++) {
    const leader = leaderOf[i];
    faces[i] = leaderFaces[leader];
    const at = 9 * leader;
    const x = points[3 * i] - frames[at];
    const y = points[3 * i + 1] - frames[at + 1];
    const z = points[3 * i + 2] - frames[at + 2];
    uv[2 * i] = parameters[2 * leader] + x * frames[at + 3] + y * frames[at + 4] + z * frames[at + 5];
    uv[2 * i + 1] = parameters[2 * leader + 1] + x * frames[at + 6] + y * frames[at + 7] + z * frames[at + 8];
  }
}
