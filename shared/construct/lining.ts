// What closes an open revolution: the curve that leads from the end of its profile back to the start.
import { KnotworkError } from '../core/errors';
import { distanceToPolyline } from '../core/polyline';
import { sum } from '../core/statistics';
import {
  across,
  addScaled,
  angleAbout,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  lerp,
  normalize,
  rotateAbout,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { bezierPieces } from '../spline/bezier';
import type { Lathe } from './lathe';
import { COINCIDENT, isCrease, splineTrack, type Track } from './track';

/** About how many points of the profile are examined. */
const PROBES = 300;
/** How far the inside of a wall may stray from the true offset, as a share of the thickness. */
const WALL_TOLERANCE = 0.01;

/** Whether a whole turn of the profile leaves a rim. */
export function hasRim(profile: Track, lathe: Lathe): boolean {
  return !profile.closed && ![0, profile.pieces].every((place) => lathe.onAxis(profile.at(place).point));
}

/** Flat ends: straight in to the axis, along it, and out again. */
export function lids(profile: Track, lathe: Lathe): Track {
  const [start, end] = [0, profile.pieces].map((place) => profile.at(place).point);
  return splineTrack(bezierPieces([end, lathe.foot(end), lathe.foot(start), start], 1, false), 1);
}

/** A point of the offset curve, with its direction of travel. */
interface Node {
  point: Vec3;
  tangent: Vec3;
}

/** A smooth stretch of the offset, by its share. */
type Stretch = (share: number) => Node;

/**
 * The lip and the inside of a wall, `thickness` behind the profile: on its left if `side` is 1, with the axis drawn
 * upward and the profile on its right. Where the wall would meet itself or the axis, the body is solid, and if that
 * shuts off a hollow or plugs a pipe, `shut` is the place.
 */
export function wall(
  profile: Track,
  lathe: Lathe,
  thickness: number,
  side: 1 | -1,
): { track: Track; shut?: Vec3 } {
  const probes = Math.ceil(PROBES / profile.pieces);
  const outline = Array.from({ length: profile.pieces * probes + 1 }, (_, k) => profile.at(k / probes).point);
  const outward = normalize(outline.map(lathe.arm).reduce((a, b) => (length(b) > length(a) ? b : a)));
  const normal = cross(outward, lathe.direction);
  const slack = COINCIDENT * profile.size;
  if (
    outline.map(lathe.arm).some((arm) => Math.abs(dot(arm, normal)) > slack || dot(arm, outward) < -slack)
  ) {
    throw new KnotworkError('geometry', 'A wall needs a flat profile that stays on one side of the axis.');
  }

  const corners = flattenPoints(outline);
  const isBelowLips = lipTest(profile, outline, lathe, thickness);
  const isClear = ({ point }: Node): boolean =>
    dot(lathe.arm(point), outward) >= -slack / 4 &&
    isBelowLips(point) &&
    distanceToPolyline(corners, point) >= (1 - WALL_TOLERANCE / 2) * thickness;
  const runs = offsetStretches(profile, lathe, scale(normal, side), thickness).flatMap((stretch) =>
    clearRuns(stretch, probes, isClear),
  );
  const inside = runs.map((run) => hermiteNodes(run, WALL_TOLERANCE * thickness));
  const { controls, shut } = joinRuns(outline[0], inside, outline.at(-1)!, lathe, thickness);
  const steps = Math.max(4, Math.ceil(profile.steps / 2));
  return { track: splineTrack(bezierPieces(controls.reverse(), 3, false), steps), shut };
}

/** The sine of the least slope at which a lip is cut level. On a flatter one, as of a plate, that would leave a feather edge. */
const LEVEL_LIP = 0.17;

/**
 * The wall behind a flaring lip would rise above it. A rim that is the profile's highest or lowest point is therefore
 * cut level, and this tests whether a point is within those cuts.
 */
function lipTest(profile: Track, outline: Vec3[], lathe: Lathe, thickness: number): (point: Vec3) => boolean {
  const slack = COINCIDENT * profile.size;
  const lips = [0, profile.pieces].flatMap((place) => {
    const { point, tangent } = profile.at(place);
    const slope = dot(tangent, lathe.direction) * (place === 0 ? -1 : 1);
    const up = scale(lathe.direction, Math.sign(slope));
    const above = (other: Vec3): number => dot(subtract(other, point), up);
    const isLip =
      !lathe.onAxis(point) &&
      Math.abs(slope) > LEVEL_LIP &&
      outline.every((other) => above(other) <= slack) &&
      outline.some((other) => above(other) < -2 * thickness);
    return isLip ? [above] : [];
  });
  return (point) => lips.every((above) => above(point) <= 1e-6 * slack);
}

/** The raw offset to the left about `normal`: each piece, and an arc around each corner and each end on the axis. */
function offsetStretches(profile: Track, lathe: Lathe, normal: Vec3, thickness: number): Stretch[] {
  const offset = (point: Vec3, tangent: Vec3): Node => ({
    point: addScaled(point, cross(normal, tangent), thickness),
    tangent,
  });
  const arc = (point: Vec3, from: Vec3, to: Vec3): Stretch[] => {
    const angle = angleAbout(normal, from, to);
    return angle < -1e-3 ? [(share) => offset(point, rotateAbout(normal, share * angle, from))] : [];
  };
  const [start, end] = [profile.at(0), profile.at(profile.pieces)];
  const level = (tangent: Vec3): Vec3 => normalize(across(tangent, lathe.direction));
  const pieces = Array.from({ length: profile.pieces }, (_, piece) => {
    const [before, after] = [profile.at(piece, 'before'), profile.at(piece, 'after')];
    const along: Stretch = (share) => {
      const { point, tangent } = profile.at(piece + share, share > 0 ? 'before' : 'after');
      return offset(point, tangent);
    };
    return piece > 0 && isCrease(before, after)
      ? [...arc(after.point, before.tangent, after.tangent), along]
      : [along];
  });
  return [
    ...(lathe.onAxis(start.point) ? arc(start.point, level(start.tangent), start.tangent) : []),
    ...pieces.flat(),
    ...(lathe.onAxis(end.point) ? arc(end.point, end.tangent, level(end.tangent)) : []),
  ];
}

/** The parts of a stretch that pass a test, with their ends found by bisection. */
function clearRuns(stretch: Stretch, probes: number, isClear: (node: Node) => boolean): Stretch[] {
  const clearAt = (share: number): boolean => isClear(stretch(share));
  const edges: number[] = clearAt(0) ? [0] : [];
  for (let k = 1; k <= probes; k++) {
    const wasClear = edges.length % 2 === 1;
    if (clearAt(k / probes) === wasClear) continue;
    let [low, high] = [(k - 1) / probes, k / probes];
    for (let round = 0; round < 40; round++) {
      if (clearAt((low + high) / 2) === wasClear) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    edges.push(wasClear ? low : high);
  }
  if (edges.length % 2 === 1) edges.push(1);
  return edges.flatMap((from, i) =>
    i % 2 ? [] : [(share: number) => stretch(from + share * (edges[i + 1] - from))],
  );
}

/** The inner Bézier points of a cubic from one node to the next, a third of the chord along their tangents. */
function handles(from: Node, to: Node): Vec3[] {
  const third = distance(from.point, to.point) / 3;
  return [addScaled(from.point, from.tangent, third), addScaled(to.point, to.tangent, -third)];
}

/** Nodes along a run, halving it until the cubic between each two passes near the run's own middle. */
function hermiteNodes(run: Stretch, tolerance: number): Node[] {
  const after = (from: number, to: number): Node[] => {
    const [first, middle, last] = [from, (from + to) / 2, to].map(run);
    const [b, c] = handles(first, last);
    const miss = subtract(lerp(lerp(first.point, last.point, 0.5), lerp(b, c, 0.5), 0.75), middle.point);
    const close =
      length(cross(miss, middle.tangent)) <= tolerance / 4 && distance(first.tangent, last.tangent) < 0.6;
    return close || to - from < 1 / 100
      ? [last]
      : [...after(from, (from + to) / 2), ...after((from + to) / 2, to)];
  };
  return [run(0), ...after(0, 1)];
}

/** A hollow that is shut off is worth a word if it is this share of all the hollow. A wine glass's foot has a smaller one. */
const NOTABLE_HOLLOW = 0.05;

/** The control points of cubic pieces from `start` through the runs to `end`, with a straight piece across each gap. */
function joinRuns(
  start: Vec3,
  runs: Node[][],
  end: Vec3,
  lathe: Lathe,
  thickness: number,
): { controls: Vec3[]; shut?: Vec3 } {
  // Runs overlap a little where they were cut, so what is this near is one corner.
  const near = 10 * WALL_TOLERANCE * thickness;
  const touchesAxis = ({ point }: Node): boolean => length(lathe.arm(point)) < WALL_TOLERANCE * thickness;
  const nodes = runs.flat();
  // Between two meetings with the axis lies a cavity that nothing leads into.
  const first = lathe.onAxis(start) ? 0 : nodes.findIndex(touchesAxis) + 1;
  const last = lathe.onAxis(end) ? nodes.length : nodes.findLastIndex(touchesAxis);
  const hollow = new Set(nodes.some(touchesAxis) ? [...nodes.slice(0, first), ...nodes.slice(last)] : nodes);
  if (hollow.size === 0)
    throw new KnotworkError(
      'geometry',
      'The wall is too thick for this profile. Make it thinner, or the body solid.',
    );

  const controls = [start];
  const lineTo = (point: Vec3): unknown =>
    controls.push(lerp(controls.at(-1)!, point, 1 / 3), lerp(controls.at(-1)!, point, 2 / 3), point);
  for (const run of runs) {
    run.forEach((node, i) => {
      if (!hollow.has(node)) return;
      const to = { ...node, point: touchesAxis(node) ? lathe.foot(node.point) : node.point };
      const from = controls.at(-1)!;
      if (distance(from, to.point) < near) {
        if (touchesAxis(node) && controls.length > 1) controls[controls.length - 1] = to.point;
      } else if (hollow.has(run[i - 1]))
        controls.push(...handles({ ...run[i - 1], point: from }, to), to.point);
      else lineTo(to.point);
    });
  }
  lineTo(end);

  const volumeOf = (some: Node[]): number =>
    Math.abs(
      sum(
        some.slice(1).map(({ point }, k) => {
          const [arm, before] = [lathe.arm(point), lathe.arm(some[k].point)];
          const rise = dot(subtract(point, some[k].point), lathe.direction);
          return rise * (dot(arm, arm) + dot(arm, before) + dot(before, before));
        }),
      ),
    );
  const filled = nodes.some(touchesAxis) ? nodes.slice(Math.max(0, first - 1), last + 1) : [];
  const isPlugged = filled.length > 0 && !lathe.onAxis(start) && !lathe.onAxis(end);
  const isShut = isPlugged || volumeOf(filled) > NOTABLE_HOLLOW * volumeOf(nodes);
  const mouth = filled.at(lathe.onAxis(start) ? -1 : 0);
  return { controls, shut: isShut ? lathe.foot(mouth!.point) : undefined };
}
