// What measurements read. The document keeps only the picked points, so a reading follows its surface.
import { distanceField } from '../brep/primitive';
import { meshOfCloud } from '../cloud/reconstruct';
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { sum } from '../core/statistics';
import { IDENTITY, type Transform } from '../core/transform';
import {
  across,
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  lerp,
  normalize,
  perpendicular,
  rotateAbout,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { alignmentOnto } from '../fit/align';
import { featureAt } from '../fit/feature';
import { normalAt } from '../fit/machined/regions';
import { triangleCount, triangleNormal, type Mesh } from '../mesh/mesh';
import { elementsInBall, nearestFinder } from '../mesh/nearest';
import { outlinesAt } from '../mesh/outlines';
import { raycast } from '../mesh/raycast';
import { indexMesh, type MeshIndex } from '../mesh/selection';
import { middleOfLoop } from '../mesh/size';
import { clusterVertices } from '../mesh/vertex-clustering';
import type { Measurement } from './document';

export interface GaugeReading {
  /** A length, or degrees. */
  value: number;
  /** The polyline that shows it, and where its label goes. */
  line: Vec3[];
  label: Vec3;
}

/** A mesh made ready to measure on. */
export interface Gaugeable extends MeshIndex {
  mesh: Mesh;
  size: number;
}

/** Enough points of a cloud to mesh in a second or two. */
const CLOUD_POINTS = 30_000;
/** Shares of the diagonal: how far a surface may move from a picked point, and the patch that gives its normal. */
const [REACH, PATCH] = [0.03, 0.003];

export function gaugeable(given: Mesh): Gaugeable {
  const few = (): Mesh =>
    given.positions.length > 3 * CLOUD_POINTS ? clusterVertices(given, CLOUD_POINTS) : given;
  const mesh = triangleCount(given) > 0 ? given : meshOfCloud(few()).mesh;
  return { mesh, ...indexMesh(mesh), size: diagonalOf(boundsOf(mesh.positions)) };
}

interface Foot {
  point: Vec3;
  triangle: number;
  normal: Vec3;
}

function footOn({ mesh, bvh, size }: Gaugeable, picked: Vec3): Foot {
  const { point, element, distance: away } = nearestFinder(bvh, mesh)(picked);
  if (away > REACH * size) throw new KnotworkError('geometry', 'The surface is no longer at this point.');
  const own = triangleNormal(mesh, element);
  const around = elementsInBall(bvh, mesh, point, PATCH * size).map((t) => triangleNormal(mesh, t));
  return {
    point,
    triangle: element,
    normal: normalize(around.filter((normal) => dot(normal, own) > 0.8).reduce(add, own)),
  };
}

const arc = (centre: Vec3, axis: Vec3, arm: Vec3, angle: number): Vec3[] =>
  Array.from({ length: 65 }, (_, k) => add(centre, rotateAbout(axis, (angle * k) / 64, arm)));

/** A distance or an angle, which the points alone decide. Undefined for the kinds that need the surface. */
export function gaugePoints({ kind, picks }: Measurement): GaugeReading | undefined {
  const [a, b, c] = picks.map(({ point }) => point);
  if (kind === 'distance') return { value: distance(a, b), line: [a, b], label: lerp(a, b, 0.5) };
  if (kind !== 'angle') return undefined;
  const [from, to] = [subtract(a, b), subtract(c, b)];
  const angle = angleBetween(from, to);
  const bow = arc(
    b,
    normalize(cross(from, to)),
    scale(normalize(from), Math.min(length(from), length(to)) / 3),
    angle,
  );
  return { value: (180 * angle) / Math.PI, line: [a, b, ...bow, b, c], label: bow[32] };
}

/** A radius, a girth or a thickness, at the point of the surface that is nearest to the pick. */
export function gaugeSurface(surface: Gaugeable, { kind, picks, axis }: Measurement): GaugeReading {
  const foot = footOn(surface, picks[0].point);
  if (kind === 'radius') return radiusAt(surface, foot);
  return kind === 'girth' ? girthAt(surface, foot, axis && IDENTITY[axis]) : thicknessAt(surface, foot);
}

function radiusAt({ mesh, twins }: Gaugeable, { point: picked, triangle }: Foot): GaugeReading {
  const round = featureAt(mesh, twins, triangle);
  if (!round || round.kind === 'plane')
    throw new KnotworkError('geometry', 'The surface is flat here. Pick a round face.');
  const field = distanceField(round);
  const normal = normalAt(field, picked);
  const point = addScaled(picked, normal, -field(...picked));
  const arm = across(subtract(point, round.origin), round.axis);
  const [value, outward, axis] =
    round.kind === 'sphere'
      ? [round.radius, normal, perpendicular(normal)]
      : round.kind === 'torus'
        ? [round.minorRadius, normal, normalize(cross(round.axis, arm))]
        : [length(arm), normalize(arm), round.axis];
  const centre = addScaled(point, outward, -value);
  return { value, line: [centre, ...arc(centre, axis, scale(outward, value), 2 * Math.PI)], label: point };
}

function thicknessAt({ mesh, bvh, size }: Gaugeable, { point, normal }: Foot): GaugeReading {
  const direction = scale(normal, -1);
  const hit = raycast(bvh, mesh, { origin: addScaled(point, direction, 1e-6 * size), direction });
  if (!hit) throw new KnotworkError('geometry', 'There is no other side behind this point.');
  return { value: distance(point, hit.point), line: [point, hit.point], label: point };
}

const perimeterOf = (loop: readonly Vec3[]): number =>
  sum(loop.map((point, i) => distance(point, loop.at(i - 1)!)));

/** Of a plane's outlines the one that passes nearest to a point of it, provided that it is closed. */
function loopThrough({ mesh, size }: Gaugeable, point: Vec3, normal: Vec3): Vec3[] | undefined {
  const [chains] = outlinesAt(mesh, normal, [dot(point, normal)], PATCH * size);
  const gapTo = (points: Vec3[]): number =>
    points.reduce((least, a, i) => {
      const side = subtract(points.at(i - 1)!, a);
      const share = Math.min(1, Math.max(0, dot(subtract(point, a), side) / dot(side, side) || 0));
      return Math.min(least, distance(point, addScaled(a, side, share)));
    }, Infinity);
  const gaps = chains.map(({ points }) => gapTo(points));
  const nearest = chains[gaps.indexOf(Math.min(...gaps))];
  return nearest?.closed ? nearest.points : undefined;
}

/** Low for an outline that is short and round. The shortest alone would go through the wall of a pipe, not around it. */
function awkwardnessOf(loop: readonly Vec3[]): number {
  const arms = loop.map((point) => subtract(point, loop[0]));
  const area = length(arms.map((arm, i) => cross(arms.at(i - 1)!, arm)).reduce(add)) / 2;
  return perimeterOf(loop) * (perimeterOf(loop) ** 2 / area) ** 2;
}

/** The way that a limb runs: first across its plainest outline, then along the middles of the outlines on both sides. */
function limbAxisAt(surface: Gaugeable, { point, normal }: Foot): Vec3 {
  const directions = Array.from({ length: 12 }, (_, k) =>
    rotateAbout(normal, (k * Math.PI) / 12, perpendicular(normal)),
  );
  const tries = directions.flatMap((axis) => {
    const loop = loopThrough(surface, point, axis);
    return loop ? [{ axis, girth: perimeterOf(loop), awkwardness: awkwardnessOf(loop) }] : [];
  });
  if (tries.length === 0) return directions[0];
  const best = tries.reduce((a, b) => (b.awkwardness < a.awkwardness ? b : a));
  let { axis } = best;
  for (let round = 0; round < 4; round++) {
    const loops = [-1, 1].map((side) =>
      loopThrough(surface, addScaled(point, axis, (side * best.girth) / 16), axis),
    );
    // At an end or a branch the middles tell nothing.
    if (!loops.every((loop) => loop && Math.abs(perimeterOf(loop) / best.girth - 1) < 0.25)) break;
    const along = normalize(subtract(middleOfLoop(loops[1]!), middleOfLoop(loops[0]!)));
    if (!loopThrough(surface, point, along)) break;
    axis = along;
  }
  return axis;
}

function girthAt(surface: Gaugeable, foot: Foot, axis = limbAxisAt(surface, foot)): GaugeReading {
  const loop = loopThrough(surface, foot.point, axis);
  if (!loop) throw new KnotworkError('geometry', 'The outline through this point is not closed.');
  return { value: perimeterOf(loop), line: [...loop, loop[0]], label: foot.point };
}

/**
 * Lays the flat face at a point down on z = 0, or stands the axis of the round one on z. The picked point, or its foot
 * on the axis, goes to the origin.
 */
export function alignmentByFeature(surface: Gaugeable, picked: Vec3, by: 'face' | 'axis'): Transform {
  const { mesh, twins } = surface;
  const { point, triangle, normal } = footOn(surface, picked);
  const feature = featureAt(mesh, twins, triangle, by === 'face' ? ['plane'] : undefined);
  if (by === 'face') {
    const { origin, axis } = feature ?? { origin: point, axis: normal };
    // The model goes above the face: a table's front is its top, and a solid's its bottom.
    const { min, max } = boundsOf(mesh.positions);
    const isUp = dot(subtract(lerp(min, max, 0.5), origin), axis) > 0;
    return alignmentOnto(add(origin, across(subtract(point, origin), axis)), scale(axis, isUp ? 1 : -1));
  }
  if (!feature || feature.kind === 'plane' || feature.kind === 'sphere')
    throw new KnotworkError('geometry', 'The surface has no axis here. Pick a hole, a shaft or a cone.');
  const { origin, axis } = feature;
  return alignmentOnto(
    addScaled(origin, axis, dot(subtract(point, origin), axis)),
    scale(axis, axis[2] < 0 ? -1 : 1),
  );
}
