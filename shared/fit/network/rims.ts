// The rims of a scaffold, which has an area of 1. A patch's side is smooth, and folds if it is drawn into every notch of
// a ragged rim. So the notches are filled, and the side runs over the tips of the teeth with the whole scan inside it.
import FlatQueue from 'flatqueue';
import { distanceToPolyline } from '../../core/polyline';
import {
  across,
  add,
  angleAbout,
  angleBetween,
  distance,
  flattenPoints,
  lerp,
  normalize,
  pointAt,
  subtract,
  type Vec3,
} from '../../core/vector';
import { splitEdge } from '../../mesh/edit';
import {
  BOUNDARY,
  boundaryLoops,
  edgeBetween,
  halfedgeMesh,
  ringOf,
  type HalfedgeMesh,
} from '../../mesh/halfedges';
import { distanceBetween, vertexNormals } from '../../mesh/mesh';
import { measureRims } from '../surface/flatten/classify';
import { CORNER_TURN } from './creases';

/** The teeth of a ragged rim lie closer together than this, and a corner has nothing like it so near. */
const REACH = 0.03;

/** The angle by which a loop turns at its vertex i, between those that are so many steps back and on. */
function bendAt({ positions }: HalfedgeMesh, loop: Uint32Array, i: number, back = 1, on = 1): number {
  const [from, at, to] = [i - back, i, i + on].map((k) => pointAt(positions, loop.at(k % loop.length)!));
  return angleBetween(subtract(at, from), subtract(to, at));
}

/** The vertices at which a rim turns sharply, and not just as the teeth of a ragged one do. */
export function findRimCorners(mesh: HalfedgeMesh): number[] {
  return boundaryLoops(mesh).flatMap((loop) => {
    const count = loop.length;
    const stepsAway = (i: number, step: number): number => {
      let k = 1;
      while (k < count / 2 && distanceBetween(mesh, loop[i], loop.at((i + k * step) % count)!) < REACH) k++;
      return k;
    };
    return [...loop].filter((_, i) => {
      if (bendAt(mesh, loop, i) < CORNER_TURN) return false;
      const [back, on] = [stepsAway(i, -1), stepsAway(i, 1)];
      if (back + on > count * 0.7 || bendAt(mesh, loop, i, back, on) < CORNER_TURN) return false;
      for (let k = 1 - back; k < on; k++)
        if (k !== 0 && bendAt(mesh, loop, i + k) > CORNER_TURN / 2) return false;
      return true;
    });
  });
}

/** Whether a rim turns sharply more often than the outline of a plain sheet does. */
export function hasRaggedRim(mesh: HalfedgeMesh): boolean {
  return boundaryLoops(mesh).some(
    (loop) => loop.filter((_, i) => bendAt(mesh, loop, i) > CORNER_TURN).length > 4,
  );
}

/** A sharp turn of a rim that is no corner of a patch counts as a rim of this radius. */
const KINK = { turn: 1.2, radius: 0.04 };

/**
 * A function from a point to the radius of the smallest circle through it around a rim, or the rim's own if that is
 * more; infinite if there is no rim. Triangles and patches must be small in proportion, or they become needles there.
 */
export function rimRadiusFinder(mesh: HalfedgeMesh): (point: Vec3) => number {
  const rims = measureRims(mesh);
  const corners = new Set(findRimCorners(mesh));
  const circles = [
    ...rims.map(({ centre, perimeter }) => ({ centre, radius: perimeter / (2 * Math.PI) })),
    ...rims
      .flatMap(({ vertices }) =>
        [...vertices].filter((vertex, i) => bendAt(mesh, vertices, i) > KINK.turn && !corners.has(vertex)),
      )
      .map((vertex) => ({ centre: pointAt(mesh.positions, vertex), radius: KINK.radius })),
  ];
  return (point) =>
    circles.reduce(
      (least, { centre, radius }) => Math.min(least, Math.max(radius, distance(point, centre))),
      Infinity,
    );
}

/** In radians. A rim that turns by less, one way and then the other, is smooth enough. */
const RAGGED_TURN = 0.2;

/** So often is an edge of a rim halved, at most. */
const HALVINGS = 3;

/**
 * The mesh with triangles in the notches of its rims, none of which reaches further than `widest` from the old rim.
 * A notch has a tooth beside it, so a clean outline gets none. The vertices that are `kept` stay on the rim. The mesh
 * given is edited too.
 */
export function hemmed(mesh: HalfedgeMesh, widest: number, kept: Set<number>): HalfedgeMesh {
  if (!mesh.twins.includes(BOUNDARY)) return mesh;
  // Shorter edges let the hem round off the bottom of a notch that is too wide to fill.
  for (let pass = 0; pass < HALVINGS; pass++) {
    for (const loop of boundaryLoops(mesh)) {
      loop.forEach((a, i) => {
        const [from, to] = [a, loop[(i + 1) % loop.length]].map((end) => pointAt(mesh.positions, end));
        if (distance(from, to) > 2 * widest) splitEdge(mesh, mesh.leaving[a], lerp(from, to, 0.5));
      });
    }
  }
  const normals = vertexNormals(mesh);
  const ears = boundaryLoops(mesh).flatMap((loop) => earsOf(mesh, normals, loop, widest, kept));
  return halfedgeMesh({
    positions: mesh.positions.slice(),
    triangles: Uint32Array.from([...mesh.triangles, ...ears]),
  });
}

/** The corners of the triangles that fill one rim's notches, narrowest first, as in ear clipping. */
function earsOf(
  mesh: HalfedgeMesh,
  normals: Float64Array,
  loop: Uint32Array,
  widest: number,
  kept: Set<number>,
): number[] {
  const count = loop.length;
  const points = Array.from(loop, (vertex) => pointAt(mesh.positions, vertex));
  const ups = Array.from(loop, (vertex) =>
    normalize([vertex, ...ringOf(mesh, vertex)].map((each) => pointAt(normals, each)).reduce(add)),
  );
  const [before, after] = [count - 1, 1].map((step) => points.map((_, i) => (i + step) % count));
  /** Positive at a tooth, and negative in a notch. */
  const turnAt = (i: number, from = before[i], to = after[i]): number =>
    angleAbout(
      ups[i],
      across(subtract(points[i], points[from]), ups[i]),
      across(subtract(points[to], points[i]), ups[i]),
    );
  const hasTooth = (i: number, steps: number[]): boolean => {
    for (let j = steps[i]; j !== i; j = steps[j]) {
      if (turnAt(j) > RAGGED_TURN) return true;
      if (distance(points[i], points[j]) > REACH) break;
    }
    return false;
  };
  const staysNear = (a: number, b: number): boolean => {
    const rim = flattenPoints(
      a < b ? points.slice(a, b + 1) : [...points.slice(a), ...points.slice(0, b + 1)],
    );
    return [0.25, 0.5, 0.75].every(
      (share) => distanceToPolyline(rim, lerp(points[a], points[b], share)) <= widest,
    );
  };
  const isNotch = (i: number): boolean => {
    const [a, b] = [before[i], after[i]];
    // An ear takes from the turn at both its ends. Where it would add, it has swept over the next edge of the rim.
    const overlaps =
      turnAt(a, before[a], b) > turnAt(a) + RAGGED_TURN || turnAt(b, a) > turnAt(b) + RAGGED_TURN;
    return (
      turnAt(i) < -RAGGED_TURN &&
      !kept.has(loop[i]) &&
      !overlaps &&
      (hasTooth(i, before) || hasTooth(i, after)) &&
      edgeBetween(mesh, loop[a], loop[b]) < 0 &&
      staysNear(a, b)
    );
  };

  const ears: number[] = [];
  const queue = new FlatQueue<number>();
  const widthAt = (i: number): number => distance(points[before[i]], points[after[i]]);
  const offer = (i: number): void => queue.push(i, widthAt(i));
  points.forEach((_, i) => offer(i));
  while (queue.length > 0 && count - ears.length / 3 > 4) {
    const [width, i] = [queue.peekValue()!, queue.pop()!];
    const [a, b] = [before[i], after[i]];
    if (after[a] !== i || width !== widthAt(i) || !isNotch(i)) continue;
    ears.push(loop[b], loop[i], loop[a]);
    [after[a], before[b]] = [b, a];
    for (const near of [before[a], a, b, after[b]]) offer(near);
  }
  return ears;
}
