// Lines and circular arcs, end to end. An arc is kept as its bulge, as in DXF, so it follows when its ends are moved.
import { KnotworkError } from '../core/errors';
import {
  addScaled,
  angleAbout,
  cross,
  distance,
  dot,
  length,
  lerp,
  normalize,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { formatNumber } from '../core/words';
import { bezierPieces } from '../spline/bezier';
import type { Curve } from '../spline/curve';
import type { Outline } from './shape';

/** Directions that differ by less than this, in radians, differ by rounding. So do lengths, by this share. */
const ROUNDING = 1e-9;

/** A line, or an arc that turns by `angle`: in radians, counter-clockwise about the outline's normal. */
export interface OutlineSide {
  from: Vec3;
  to: Vec3;
  angle: number;
  chord: number;
  /** Infinite for a line. */
  radius: number;
  /** The point and the unit tangent at a share of its length. */
  at: (share: number) => Vec3;
  tangent: (share: number) => Vec3;
}

/** The side from a point to the next. It is worked out from the chord, since a flat arc's centre is far away. */
export function sideOf({ points, bulges, normal }: Outline, index: number): OutlineSide {
  const [from, to] = [points[index], points[(index + 1) % points.length]];
  const ahead = normalize(subtract(to, from));
  const left = normalize(cross(normal, ahead));
  const angle = length(left) > 0 ? 4 * Math.atan(bulges[index]) : 0;
  const chord = distance(from, to);
  const heading = (turn: number): Vec3 => addScaled(scale(ahead, Math.cos(turn)), left, Math.sin(turn));
  const at = (share: number): Vec3 => {
    if (share === 1) return to;
    if (angle === 0) return lerp(from, to, share);
    const reach = (chord * Math.sin((share * angle) / 2)) / Math.sin(angle / 2);
    return addScaled(from, heading(((share - 1) * angle) / 2), reach);
  };
  const radius = angle === 0 ? Infinity : chord / Math.abs(2 * Math.sin(angle / 2));
  return { from, to, angle, chord, radius, at, tangent: (share) => heading((share - 0.5) * angle) };
}

export const outlineSides = (outline: Outline): OutlineSide[] =>
  Array.from({ length: outline.points.length - (outline.closed ? 0 : 1) }, (_, index) =>
    sideOf(outline, index),
  );

/** An arc is cut into pieces of at most 90°. */
const piecesOf = ({ angle }: OutlineSide): number =>
  Math.max(1, Math.ceil(Math.abs(angle) / (Math.PI / 2) - ROUNDING));

/** Exact: of degree one while all sides are straight, and else a rational quadratic (Piegl and Tiller, 7.3). */
export function curveOfOutline(outline: Outline): Curve {
  const sides = outlineSides(outline);
  const points = [outline.points[0]];
  if (sides.every(({ angle }) => angle === 0))
    return bezierPieces([...points, ...sides.map(({ to }) => to)], 1, outline.closed);
  const weights = [1];
  for (const side of sides) {
    const pieces = piecesOf(side);
    const weight = Math.cos(side.angle / (2 * pieces));
    for (let k = 0; k < pieces; k++) {
      const [start, end] = [points.at(-1)!, side.at((k + 1) / pieces)];
      points.push(addScaled(start, side.tangent(k / pieces), distance(start, end) / (2 * weight)), end);
      weights.push(weight, 1);
    }
  }
  return { ...bezierPieces(points, 2, outline.closed), weights: Float64Array.from(weights) };
}

/** The bulge of an arc that turns twice as far as from one direction to another. None turns right round. */
function bulgeBetween(normal: Vec3, one: Vec3, other: Vec3): number {
  const turn = Math.abs(angleAbout(normalize(normal), one, other));
  const isLine = turn < ROUNDING || turn > 0.999 * Math.PI || length(one) * length(other) === 0;
  return isLine ? 0 : Math.sign(dot(normal, cross(one, other))) * Math.tan(turn / 2);
}

export const withBulge = (outline: Outline, index: number, bulge: number): Outline => ({
  ...outline,
  bulges: outline.bulges.with(index, bulge),
});

/** Makes a side the arc through a point. */
export function bendThrough(outline: Outline, index: number, point: Vec3): Outline {
  const { from, to } = sideOf(outline, index);
  return withBulge(outline, index, bulgeBetween(outline.normal, subtract(point, from), subtract(to, point)));
}

/** Makes a side the arc that carries on from the side before it, or a half circle if it is the first. */
export function bendOnward(outline: Outline, index: number): Outline {
  if (index === 0) return withBulge(outline, index, 1);
  const { from, to } = sideOf(outline, index);
  const heading = sideOf(outline, index - 1).tangent(1);
  return withBulge(outline, index, bulgeBetween(outline.normal, heading, subtract(to, from)));
}

/** Makes a side an arc between the same ends: counter-clockwise if the radius is positive, and `major` the long way. */
export function bendToRadius(outline: Outline, index: number, radius: number, major = false): Outline {
  const half = sideOf(outline, index).chord / 2;
  if (!(Math.abs(radius) >= half * (1 - ROUNDING)) || radius === 0) {
    const least = formatNumber(half, 6);
    throw new KnotworkError('geometry', `An arc between these points needs a radius of ${least} or more.`);
  }
  const minor = Math.tan(Math.asin(Math.min(1, half / Math.abs(radius))) / 2);
  return withBulge(outline, index, Math.sign(radius) * (major ? 1 / minor : minor));
}

/** Cuts a side in two at a point of the curve, whose parameter is t. */
export function splitSide(outline: Outline, t: number, point: Vec3): { shape: Outline; index: number } {
  const sides = outlineSides(outline);
  const owners = sides.flatMap((side, index) => Array.from({ length: piecesOf(side) }, () => index));
  const index = owners[Math.floor(t * owners.length)];
  const { from, angle, tangent } = sides[index];
  const first = angle === 0 ? 0 : bulgeBetween(outline.normal, tangent(0), subtract(point, from));
  const bulges = outline.bulges.toSpliced(index, 1, first, Math.tan(angle / 4 - Math.atan(first)));
  return {
    shape: { ...outline, points: outline.points.toSpliced(index + 1, 0, point), bulges },
    index: index + 1,
  };
}

/**
 * Gives a straight side another length. All that lies level with its end, or beyond it, moves along, so that the
 * other sides of a squared outline keep their directions.
 */
export function stretchSide(outline: Outline, index: number, wanted: number): Outline {
  const { from, chord, tangent } = sideOf(outline, index);
  const ahead = tangent(0);
  const points = outline.points.map((point) =>
    dot(subtract(point, from), ahead) >= chord * (1 - ROUNDING)
      ? addScaled(point, ahead, wanted - chord)
      : point,
  );
  return { ...outline, points };
}

/** The sides that end and begin at these points, if both are lines. */
function linesAt(outline: Outline, end: number, start: number): Pair<OutlineSide> | undefined {
  const count = outline.points.length;
  if (!outline.closed && (end === 0 || start >= count - 1)) return undefined;
  const [before, after] = [sideOf(outline, (end + count - 1) % count), sideOf(outline, start % count)];
  return before.angle === 0 && after.angle === 0 ? [before, after] : undefined;
}

/** Whether two lines meet at an angle at this point, in the outline's plane. */
export function isCorner(outline: Outline, index: number): boolean {
  const [before, after] = linesAt(outline, index, index) ?? [];
  if (!before || !after) return false;
  const [one, other, normal] = [before.tangent(0), after.tangent(0), normalize(outline.normal)];
  const isLevel = Math.abs(dot(one, normal)) + Math.abs(dot(other, normal)) < 1e-6;
  return isLevel && length(cross(one, other)) > 1e-6;
}

/** Replaces corners by arcs that are tangent to both their lines. A line that is used up goes. */
export function roundCorners(outline: Outline, indices: readonly number[], radius: number): Outline {
  const corners = new Set(indices.filter((index) => isCorner(outline, index)));
  const fillets = outline.points.map((point, index) => {
    if (!corners.has(index)) return { setback: 0, points: [point], bulges: [outline.bulges[index]] };
    const [one, other] = linesAt(outline, index, index)!.map(({ tangent }) => tangent(0));
    const turn = angleAbout(normalize(outline.normal), one, other);
    const setback = radius * Math.tan(Math.abs(turn) / 2);
    const points = [addScaled(point, one, -setback), addScaled(point, other, setback)];
    return { setback, points, bulges: [Math.tan(turn / 4), 0] };
  });
  const needs = outlineSides(outline).map(
    ({ chord }, index) => (fillets[index].setback + fillets[(index + 1) % fillets.length].setback) / chord,
  );
  const most = needs.reduce((a, b) => (b > a ? b : a), 0);
  if (most > 1 + ROUNDING) {
    const room = formatNumber(radius / most, 6);
    throw new KnotworkError('geometry', `The sides leave room for a radius of ${room} at most.`);
  }
  const kept = <T>(items: T[], index: number): T[] =>
    needs[index] > 1 - ROUNDING ? items.slice(0, -1) : items;
  return {
    ...outline,
    points: fillets.flatMap(({ points }, index) => kept(points, index)),
    bulges: fillets.flatMap(({ bulges }, index) => kept(bulges, index)),
  };
}

/** Gives an arc another radius. One that rounds a corner stays tangent to its lines; any other keeps its ends. */
export function resizeArc(outline: Outline, index: number, radius: number): Outline {
  const arc = sideOf(outline, index);
  const lines = linesAt(outline, index, index + 1);
  const isFillet =
    Math.abs(arc.angle) < Math.PI - 1e-6 &&
    lines?.every(({ tangent }, end) => distance(tangent(0), arc.tangent(end)) < 1e-6);
  if (!isFillet)
    return bendToRadius(outline, index, Math.sign(arc.angle) * radius, Math.abs(arc.angle) > Math.PI + 1e-6);
  const corner = addScaled(arc.from, arc.tangent(0), arc.radius * Math.tan(Math.abs(arc.angle) / 2));
  const next = (index + 1) % outline.points.length;
  const sharp = {
    ...outline,
    points: outline.points.with(next, corner).toSpliced(index, 1),
    bulges: outline.bulges.toSpliced(index, 1),
  };
  return roundCorners(sharp, [Math.min(index, next)], radius);
}

/** The rectangle between two corners, whose first side runs along the unit vector `along`. */
export function rectangleOutline(corner: Vec3, opposite: Vec3, along: Vec3, normal: Vec3): Outline {
  const [diagonal, up] = [subtract(opposite, corner), cross(normal, along)];
  const second = addScaled(corner, along, dot(diagonal, along));
  const [third, fourth] = [second, corner].map((point) => addScaled(point, up, dot(diagonal, up)));
  const points = [corner, second, third, fourth];
  return { type: 'outline', points, closed: true, normal, bulges: points.map(() => 0) };
}

export function isRectangle(outline: Outline): boolean {
  if (!outline.closed || outline.points.length !== 4) return false;
  const isSquare = ({ angle, chord, tangent }: OutlineSide, k: number, all: OutlineSide[]): boolean =>
    angle === 0 && chord > 0 && Math.abs(dot(tangent(0), all.at(k - 1)!.tangent(0))) < ROUNDING;
  return outlineSides(outline).every(isSquare);
}
