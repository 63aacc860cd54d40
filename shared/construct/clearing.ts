// The room that a wall leaves in front of a surface, as the union of the balls that fit into it: its morphological
// opening (Serra 1982). A gap, a tunnel or a wedge that no ball enters is no part of it, and so belongs to the wall.
import type { Bounds } from '../core/bounds';
import { addScaled, distance, pointAt, type Vec3 } from '../core/vector';
import { latticeBetween, meshLattice, nodePlace, type Lattice } from '../mesh/level-set';
import type { Mesh } from '../mesh/mesh';
import type { Height } from './mitre';

/** How far a point is from a mesh, negative behind it; the nearest triangle; and whether the nearest point is on a rim. */
export type SignedDistance = (point: Vec3) => Height & { triangle: number; isPastRim: boolean };

/** In cells: the radius of the smallest ball. The lattice would give a narrower room handles that it does not have. */
const BALL = 1.4;
/** In cells: a cube that a surface passes through has no corner further from it than its diagonal. */
const BAND = 1.8;

/**
 * The boundary of that room, facing into it, for a surface within `bounds`. It is never nearer than about `thickness`,
 * nor further than a ball more. It goes on a little past the rims.
 */
export function meshClearing(
  bounds: Bounds,
  heightOf: SignedDistance,
  thickness: number,
  cell: number,
): Mesh {
  const reach = BALL + 2 * BAND;
  const margin = thickness + (BALL + BAND + reach + 1) * cell;
  const low = addScaled(bounds.min, [1, 1, 1], -margin);
  const cells = bounds.max.map((x, k) => Math.ceil((x + margin - low[k]) / cell));
  const lattice = latticeBetween(low, addScaled(low, pointAt(cells, 0), cell), cell);
  const { values, strides } = lattice;
  const balls = ballsOn(lattice, heightOf, thickness, cell);
  const steps = stepsWithin(reach, strides);
  for (const { node, radius } of balls) {
    for (let k = 0; k < steps.length && steps[k].length < radius + BAND; k++) {
      const depth = radius - steps[k].length;
      if (depth > values[node + steps[k].offset]) values[node + steps[k].offset] = depth;
    }
  }
  for (let node = 0; node < values.length; node++) if (values[node] === -Infinity) values[node] = NaN;
  for (const stride of strides) blur(values, stride);
  return meshLattice(lattice);
}

/** In cells. The sign of the distance jumps between sheets and past rims, so it is trusted only across a block this small. */
const SMALL_BLOCK = 4;

/**
 * The balls at the nodes that have room for the smallest, in a layer that covers all deeper ones. Those get the value
 * NaN, and all others −∞. A distance changes no faster than its point moves, so whole blocks are settled at once.
 */
function ballsOn(
  lattice: Lattice,
  heightOf: SignedDistance,
  thickness: number,
  cell: number,
): { node: number; radius: number }[] {
  const { values, counts, strides } = lattice;
  const balls: { node: number; radius: number }[] = [];
  const nodeAt = ([i, j, k]: number[]): number => i + j * strides[1] + k * strides[2];
  /** `known` is a point of the surface, which may show without a search that a block is too near. */
  const visit = (first: number[], last: number[], known?: Vec3): void => {
    const middle = first.map((from, k) => (from + last[k] + 1) >> 1);
    const spread = distance(pointAt(middle, 0), pointAt(first, 0));
    const node = nodeAt(middle);
    const place = nodePlace(lattice, node);
    const isTooNear = (height: number): boolean => (height - thickness) / cell + spread < BALL;
    if (known && isTooNear(distance(place, known))) return;
    const { height, normal, isPastRim } = heightOf(place);
    if (isTooNear(spread < SMALL_BLOCK && !isPastRim ? height : Math.abs(height))) return;
    const radius = (Math.abs(height) - thickness) / cell;
    if (radius - spread > BALL + BAND) {
      for (let k = first[2]; k <= last[2]; k++)
        for (let j = first[1]; j <= last[1]; j++)
          values.fill(NaN, nodeAt([first[0], j, k]), nodeAt([last[0] + 1, j, k]));
    } else if (spread > 0) {
      const foot = addScaled(place, normal, -height);
      for (let octant = 0; octant < 8; octant++) {
        const from = first.map((at, k) => ((octant >> k) & 1 ? middle[k] : at));
        const to = last.map((at, k) => ((octant >> k) & 1 ? at : middle[k] - 1));
        if (from.every((at, k) => at <= to[k])) visit(from, to, foot);
      }
    } else if (!isPastRim) balls.push({ node, radius });
  };
  values.fill(-Infinity);
  visit(
    [0, 0, 0],
    counts.map((count) => count - 1),
  );
  return balls;
}

/** The ways from a node to those within so many cells of it, shortest first. */
function stepsWithin(reach: number, strides: number[]): { offset: number; length: number }[] {
  const range = Array.from({ length: 2 * Math.floor(reach) + 1 }, (_, k) => k - Math.floor(reach));
  return range
    .flatMap((i) => range.flatMap((j) => range.map((k) => [i, j, k])))
    .map(([i, j, k]) => ({ offset: i + j * strides[1] + k * strides[2], length: Math.hypot(i, j, k) }))
    .filter(({ length }) => length < reach)
    .sort((a, b) => a.length - b.length);
}

/** The share that each neighbour has in a blurred value. */
const BLUR = 0.2;

/** Evens out the creases between the balls along one axis. A value beside NaN stays as it is. */
function blur(values: Float64Array, stride: number): void {
  const given = values.slice();
  for (let node = stride; node < values.length - stride; node++)
    values[node] += BLUR * (given[node - stride] - 2 * given[node] + given[node + stride]) || 0;
}
