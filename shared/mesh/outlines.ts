// The outlines in which parallel planes cut a mesh, each as one chain of points.
import { boundsOf, diagonalOf } from '../core/bounds';
import { countUpTo } from '../core/statistics';
import { distance, lerp, pointAt, type Vec3 } from '../core/vector';
import { triangleCount, type Mesh } from './mesh';
import { heightsAbove } from './section';
import { distinctPoints } from './weld';

export interface SectionChain {
  /** At least two, or three if it is closed. A closed chain does not repeat the first. */
  points: Vec3[];
  closed: boolean;
}

/** Of the diagonal. A vertex this near a plane is on it, so that a flat face rounded to floats is not cut at random. */
const ON_PLANE = 1e-6;

/**
 * The outlines at each of some rising positions along a unit normal. The mesh may be wound any way, and need not be
 * welded. Ends that are no more than `crack` apart are joined.
 */
export function outlinesAt(
  mesh: Mesh,
  normal: Vec3,
  positions: readonly number[],
  crack: number,
): SectionChain[][] {
  const heights = heightsAbove(mesh, { point: [0, 0, 0], normal });
  const slack = ON_PLANE * diagonalOf(boundsOf(mesh.positions));
  const reaching = positions.map((): number[] => []);
  for (let t = 0; t < triangleCount(mesh); t++) {
    const a = heights[mesh.triangles[3 * t]];
    const b = heights[mesh.triangles[3 * t + 1]];
    const c = heights[mesh.triangles[3 * t + 2]];
    const end = countUpTo(positions, Math.max(a, b, c) + slack);
    for (let k = countUpTo(positions, Math.min(a, b, c) - slack); k < end; k++) reaching[k].push(t);
  }
  return positions.map((position, k) => {
    // A plane on a flat face cuts just below it, or just above if there is nothing below.
    for (const side of [1, -1]) {
      const heightOf = (vertex: number): number => {
        const height = heights[vertex] - position;
        return Math.abs(height) <= slack ? 0 : side * height;
      };
      const chains = mendCracks(chainsOf(segmentsOf(mesh, reaching[k], heightOf)), crack);
      if (chains.length > 0) return chains;
    }
    return [];
  });
}

/** Ends two by two, as flat xyz. Each is measured from its edge's upper end, so both triangles there get the same bits. */
function segmentsOf(mesh: Mesh, triangles: number[], heightOf: (vertex: number) => number): Float64Array {
  const ends: number[] = [];
  for (const t of triangles) {
    for (let k = 0; k < 3; k++) {
      const [from, to] = [mesh.triangles[3 * t + k], mesh.triangles[3 * t + ((k + 1) % 3)]];
      if (heightOf(from) < 0 === heightOf(to) < 0) continue;
      const [upper, lower] = heightOf(from) < 0 ? [to, from] : [from, to];
      const share = heightOf(upper) / (heightOf(upper) - heightOf(lower));
      ends.push(...lerp(pointAt(mesh.positions, upper), pointAt(mesh.positions, lower), share));
    }
  }
  return Float64Array.from(ends);
}

/** Walks the segments, from loose ends first. A walk that meets itself sheds that loop, so no chain touches itself. */
function chainsOf(ends: Float64Array): SectionChain[] {
  const { positions, numbers } = distinctPoints(ends);
  const links = Array.from({ length: positions.length / 3 }, () => new Set<number>());
  for (let i = 0; i < numbers.length; i += 2) {
    if (numbers[i] === numbers[i + 1]) continue;
    links[numbers[i]].add(numbers[i + 1]);
    links[numbers[i + 1]].add(numbers[i]);
  }
  const chains: SectionChain[] = [];
  const keep = (nodes: number[], closed: boolean): unknown =>
    nodes.length > 1 && chains.push({ points: nodes.map((node) => pointAt(positions, node)), closed });
  const walkFrom = (start: number): void => {
    const path = [start];
    const places = new Map([[start, 0]]);
    for (let node = start; links[node].size > 0;) {
      const [next] = links[node];
      links[node].delete(next);
      links[next].delete(node);
      if (places.has(next)) {
        const loop = path.splice(places.get(next)!);
        for (const left of loop) places.delete(left);
        keep(loop, true);
      }
      places.set(next, path.push(next) - 1);
      node = next;
    }
    keep(path, false);
  };
  links.forEach((others, node) => others.size % 2 === 1 && walkFrom(node));
  links.forEach((others, node) => others.size > 0 && walkFrom(node));
  return chains;
}

/** Grows the longest open chain at both ends by whichever end is nearest, its own other end included, and so on. */
function mendCracks(chains: SectionChain[], crack: number): SectionChain[] {
  const mended = chains.filter(({ closed }) => closed);
  const loose = chains.flatMap(({ points, closed }) => (closed ? [] : [points]));
  loose.sort((a, b) => a.length - b.length);
  for (let points = loose.pop(); points; points = loose.pop()) {
    let closed = false;
    for (let stuck = 0; stuck < 2 && !closed;) {
      const tip = points.at(-1)!;
      const own = points.length > 2 ? distance(tip, points[0]) : Infinity;
      let [nearest, least] = [-1, own];
      loose.forEach((other, i) => {
        const gap = Math.min(distance(tip, other[0]), distance(tip, other.at(-1)!));
        if (gap < least) [nearest, least] = [i, gap];
      });
      if (least > crack) {
        points.reverse();
        stuck++;
      } else if (nearest < 0) closed = true;
      else {
        const [other] = loose.splice(nearest, 1);
        for (const point of distance(tip, other[0]) === least ? other : other.reverse()) points.push(point);
      }
    }
    mended.push({ points, closed });
  }
  return mended;
}
