// Rigid registration from any starting position. Many poses are proposed, all are refined on a likeness of the
// reference, and the best few on the reference itself.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { KnotworkError } from '../../core/errors';
import { inParallel, routine } from '../../core/parallel';
import type { Progress } from '../../core/progress';
import { quantile } from '../../core/statistics';
import {
  compose,
  IDENTITY,
  inverseOf,
  mapPoint,
  rotation,
  translation,
  type Transform,
} from '../../core/transform';
import {
  across,
  add,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  listPoints,
  meanOf,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../core/vector';
import { NormalEquations } from '../../linalg/normal-equations';
import { buildBvh } from '../../mesh/bvh';
import type { Mesh } from '../../mesh/mesh';
import { principalFrame } from '../../mesh/moments';
import { nearestFinder } from '../../mesh/nearest';
import { indexReference, isBeside, standoffFinder, type Indexed, type StandoffFinder } from './standoff';
import { likenessOf, scatterOver, spacingFor, type Likeness } from './likeness';
import { posesByPairs } from './pairs';

/** Points drawn on each shape, and the cubes that the likenesses fill: about so many of the smaller, and no more of the larger. */
const DENSE = 20_000;
const CUBES = { smaller: 700, larger: 3000 };

/** A reference whose cubes are smaller by this factor has under two thirds of the scan's area. */
const PART = 0.8;

/** The points of the scan that each stage moves, and its most rounds. */
const ROUGH = { points: 150, rounds: 10 };
const CLOSE = { points: 500, rounds: 8 };
const FINAL = { points: 10_000, rounds: 25 };

/** A likeness cannot tell apart the poses of a nearly symmetric part, so all that are within this factor of the best go on. */
const FINALISTS = { least: 4, most: 24, within: 1.5 };
/** Misfits within this factor are a tie, which the earlier proposal wins: a symmetric part is not turned for nothing. */
const TIE = 1.02;

/** The motion that lays the scan on the reference. Either may show only part of the other. */
export function registerScan(scan: Mesh, reference: Mesh, indexed: Indexed, progress?: Progress): Transform {
  const dense = [scan, reference].map((mesh) => scatterOver(mesh, DENSE));
  const sizes = dense.map((points) => diagonalOf(boundsOf(points)));
  if (sizes.includes(0)) throw new KnotworkError('geometry', 'A single point cannot be registered.');
  const spacings = dense.map((points) => spacingFor(points, CUBES.smaller));
  // The part moves onto the whole, so that nearly every point has a counterpart.
  if (spacings[1] < PART * spacings[0])
    return inverseOf(registerScan(reference, scan, indexReference(scan), progress));
  const spacing = Math.max(Math.min(...spacings), spacingFor(dense[1], CUBES.larger));
  const [moving, fixed] = dense.map((points) => likenessOf(points, spacing));
  const points = listPoints(dense[0]);
  const few = points.slice(0, ROUGH.points);

  progress?.('Seeking the pose', 0.1);
  const starts = [IDENTITY, ...posesByAxes(scan, reference), ...posesByPairs(moving, fixed, spacing)];
  const toLikeness = likenessStandoff(fixed, spacing);
  const rough = starts.map((start, order) => ({
    ...tryOut(few, toLikeness, start, ROUGH.rounds, spacing),
    order,
  }));
  rough.sort((a, b) => a.misfit - b.misfit);
  const likeliest = rough.map(({ order }) => order).filter((order) => order <= TURNS.length);
  const finalists: typeof rough = [];
  const isSame = (a: Transform, b: Transform): boolean =>
    points.slice(0, 20).every((point) => distance(mapPoint(a, point), mapPoint(b, point)) < spacing);
  for (const trial of rough) {
    const twin = finalists.find(({ pose }) => isSame(pose, trial.pose));
    const deserves = finalists.length < FINALISTS.least || trial.misfit <= FINALISTS.within * rough[0].misfit;
    if (twin) twin.order = Math.min(twin.order, trial.order);
    else if (deserves && finalists.length < FINALISTS.most) finalists.push(trial);
  }

  progress?.('Registering', 0.4);
  // The likeness lets a pose slide off a detail that it does not show, so the exact starts are also tried as they are.
  const standoffOf = standoffFinder(indexed);
  let bestExact = { pose: IDENTITY, misfit: Infinity, order: 0 };
  for (const order of likeliest) {
    const misfit = misfitOf(few, standoffOf, starts[order], spacing, bestExact.misfit);
    if (misfit < bestExact.misfit || (misfit === bestExact.misfit && order < bestExact.order))
      bestExact = { pose: starts[order], misfit, order };
  }
  const poses = [bestExact, ...finalists].toSorted((a, b) => a.order - b.order).map(({ pose }) => pose);
  const sample = dense[0].slice(0, 3 * CLOSE.points);
  const close = inParallel(tryFinalist, { reference: indexed, sample, poses, spacing }, poses.length);
  const least = Math.min(...close.map(({ misfit }) => misfit));
  const best = close.find(({ misfit }) => misfit <= TIE * least + 1e-7 * sizes[0])!;
  progress?.('Registering', 0.7);
  return closestPoints(points.slice(0, FINAL.points), standoffOf, best.pose, FINAL.rounds);
}

interface Finals {
  reference: Indexed;
  /** Flat xyz. */
  sample: Float64Array;
  poses: Transform[];
  spacing: number;
}

export const tryFinalist = routine(
  'tryFinalist',
  ({ reference, sample, poses, spacing }: Finals) =>
    (index: number) =>
      tryOut(listPoints(sample), standoffFinder(reference), poses[index], CLOSE.rounds, spacing),
);

function tryOut(
  sample: Vec3[],
  against: StandoffFinder,
  start: Transform,
  rounds: number,
  cap: number,
): { pose: Transform; misfit: number } {
  const pose = closestPoints(sample, against, start, rounds);
  return { pose, misfit: misfitOf(sample, against, pose, cap) };
}

/**
 * The mean distance, with each capped, so that what has no counterpart costs the same wherever it lies. The sum stops
 * once it has passed `enough`.
 */
function misfitOf(
  sample: Vec3[],
  against: StandoffFinder,
  pose: Transform,
  cap: number,
  enough = Infinity,
): number {
  let misfit = 0;
  for (let i = 0; i < sample.length && misfit <= enough; i++)
    misfit += Math.min(cap, Math.abs(against(mapPoint(pose, sample[i])).distance)) / sample.length;
  return misfit;
}

/** The 24 rotations of a cube. */
const TURNS = ((): Transform[] => {
  const axes = [IDENTITY.x, IDENTITY.y, IDENTITY.z].flatMap((axis) => [axis, scale(axis, -1)]);
  return axes.flatMap((x) =>
    axes.filter((y) => dot(x, y) === 0).map((y) => ({ ...IDENTITY, x, y, z: cross(x, y) })),
  );
})();

/** One of these is exact for a copy of the whole. */
function posesByAxes(scan: Mesh, reference: Mesh): Transform[] {
  const [from, to] = [inverseOf(principalFrame(scan)), principalFrame(reference)];
  return TURNS.map((turn) => compose(to, turn, from));
}

/** Each point stands for a disc. */
function likenessStandoff({ points, normals }: Likeness, spacing: number): StandoffFinder {
  const cloud = { positions: flattenPoints(points), triangles: new Uint32Array() };
  const nearest = nearestFinder(buildBvh(cloud), cloud);
  return (target) => {
    const { element, point } = nearest(target);
    const [normal, offset] = [normals[element], subtract(target, point)];
    const height = dot(normal, offset);
    return {
      normal,
      height,
      distance: Math.hypot(height, Math.max(0, length(across(offset, normal)) - spacing)),
    };
  };
}

/** Cauchy's weight is 95% efficient on normal noise at 2.385 deviations, which is so many medians of its size. */
const CAUCHY = 2.385 * 1.4826;

/**
 * Iterative closest points, with distances to tangent planes (Chen and Medioni 1992). Points beside the reference are
 * left out and far ones discounted, so that a worn or missing place does not drag the rest.
 */
function closestPoints(
  sample: Vec3[],
  standoffOf: StandoffFinder,
  start: Transform,
  rounds: number,
): Transform {
  const positions = flattenPoints(sample);
  const size = diagonalOf(boundsOf(positions));
  // In the order of a hierarchy's leaves, each search starts near its answer.
  const points = Array.from(buildBvh({ positions, triangles: new Uint32Array() }).elements, (i) => sample[i]);
  let [pose, width] = [start, 0];
  for (let round = 0; round < rounds; round++) {
    const matches = points
      .map((given) => mapPoint(pose, given))
      .map((point) => ({ point, ...standoffOf(point) }))
      .filter((match) => !isBeside(match));
    if (matches.length < 6) break;
    const median = quantile(
      Float64Array.from(matches, ({ height }) => Math.abs(height)),
      0.5,
    );
    // It narrows slowly: where most of a part slides along itself, the few points that could stop it would be outliers.
    width = Math.max(CAUCHY * median, width / 2, 1e-12 * size);

    const centre = meanOf(matches.map(({ point }) => point));
    const equations = new NormalEquations(6);
    let total = 0;
    for (const { point, normal, height } of matches) {
      const weight = 1 / (1 + (height / width) ** 2);
      equations.add([...scale(cross(subtract(point, centre), normal), 1 / size), ...normal], -height, weight);
      total += weight;
    }
    // The ridge holds still what the shape leaves free, as the turn of a cylinder.
    const step = equations.solve(0, 1e-7 * total);
    const [turn, shift] = [scale(pointAt(step, 0), 1 / size), pointAt(step, 1)];
    const turned = length(turn) > 0 ? rotation(turn, (180 * Math.atan(length(turn))) / Math.PI) : IDENTITY;
    pose = compose(translation(add(centre, shift)), turned, translation(scale(centre, -1)), pose);
    // Done when the step is lost in the noise of the sample.
    const isSettled = Math.hypot(...step) < median / Math.sqrt(matches.length) + 1e-10 * size;
    if (isSettled) break;
  }
  return pose;
}
