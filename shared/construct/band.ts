// The rims of a body, and ruled strips between two of them that need not have the same edges.
import type { BodyFace, Coedge, Draft } from '../brep/body';
import { follow, type Path } from '../brep/follow';
import { edgeEnds, isoline, reverseLoop, unusedEdge, usesOf, type FlatCoedge } from '../brep/loops';
import { cutCurve } from '../brep/split';
import { distanceToSegment } from '../core/polygon';
import { countUpTo, quantile, sum } from '../core/statistics';
import {
  distance,
  dot,
  flattenPoints,
  length,
  listPoints,
  meanOf,
  pointAt,
  type Pair,
  type Vec3,
} from '../core/vector';
import { DisjointSets } from '../mesh/disjoint-sets';
import { curveEvaluator, curvePoints, type Curve } from '../spline/curve';
import { onDomain, reverseCurve } from '../spline/insertion';
import { breakpoints, domainOf, sampleParameters } from '../spline/knots';
import type { Surface } from '../spline/surface';
import { enclosedArea } from './revolve';

/** Strips follow their rims to this share of the body's size. */
export const RIM_ACCURACY = 1e-6;

/** The edges around an opening, as a face that closes it uses them: seen from outside, that face is on their left. */
export type RimLoop = FlatCoedge[];

export function rimsOf(faces: readonly BodyFace[], curveOf: (edge: number) => Curve): RimLoop[] {
  const { ends } = edgeEnds(faces);
  const leaving = new Map<number, FlatCoedge[]>();
  for (const [edge, [{ face, coedge }, other]] of usesOf(faces)) {
    if (other) continue;
    const use = { edge, backward: coedge.backward === faces[face].reversed, curve: curveOf(edge) };
    const from = ends.get(edge)![Number(use.backward)];
    leaving.set(from, [...(leaving.get(from) ?? []), use]);
  }
  const rims: RimLoop[] = [];
  for (const [first, uses] of leaving) {
    while (uses.length > 0) {
      const rim: RimLoop = [];
      for (let vertex = first; rim.length === 0 || vertex !== first;) {
        const use = leaving.get(vertex)!.pop()!;
        rim.push(use);
        vertex = ends.get(use.edge)![Number(!use.backward)];
      }
      rims.push(rim);
    }
  }
  return rims;
}

/** Parameters along an edge in the order of its rim, at least so many, and without the last. */
export function rimStops({ curve: { knots, degree }, backward }: FlatCoedge, least: number): Float64Array {
  const stops = sampleParameters(knots, degree, Math.max(4, Math.ceil(least / (new Set(knots).size - 1))));
  return (backward ? stops.reverse() : stops).subarray(0, -1);
}

export const rimPoints = (rim: RimLoop): Vec3[] =>
  rim.flatMap((use) => listPoints(curvePoints(use.curve, rimStops(use, 24))));

export function pathOf(curve: Curve): (t: number) => Vec3 {
  const evaluate = curveEvaluator(curve);
  return (t) => pointAt(evaluate(t), 0);
}

/** Cubics on the same knots, for two paths that have the parameter of a curve. */
export function followBoth(
  paths: Pair<(t: number) => Vec3>,
  { knots, degree }: Curve,
  tolerance: number,
): Curve[] {
  const [start, end] = domainOf(knots, degree);
  const [first, second] = paths.map((at): Path => ({
    at: (share) => at(share === 1 ? end : start + share * (end - start)),
    closed: false,
    marks: new Float64Array(),
    tolerance,
    finest: 1e-7,
  }));
  for (let breaks: Float64Array = breakpoints(knots, degree).map((t) => (t - start) / (end - start)); ;) {
    const one = follow(first, breaks);
    const other = follow(second, one.breaks);
    if (other.breaks.length === one.breaks.length)
      return [one, other].map(({ curve }) => onDomain(curve, [start, end]));
    breaks = other.breaks;
  }
}

/** With u along the curves, and v from the first to the second. */
export function ruled([a, b]: Curve[], closed: boolean): Surface {
  return {
    degree: [a.degree, 1],
    knots: [a.knots, Float64Array.of(0, 0, 1, 1)],
    points: flattenPoints(listPoints(a.points).flatMap((point, i) => [point, pointAt(b.points, i)])),
    ...(a.weights && { weights: Float64Array.from([...a.weights].flatMap((weight) => [weight, weight])) }),
    closed: [closed, false],
  };
}

/** A strip from a part of one rim to a part of another that runs against it, between two edges that cross over. */
export function stripBetween(
  [near, far]: Pair<FlatCoedge>,
  [first, last]: Pair,
  accuracy: number,
): Omit<BodyFace, 'source'> {
  const rails = [near, { ...far, backward: !far.backward }].map(({ curve, backward }) =>
    onDomain(backward ? reverseCurve(curve) : curve, [0, 1]),
  );
  const side = ({ edge, backward, curve }: FlatCoedge, from: Vec3, to: Vec3): Coedge => {
    const [start, end] = domainOf(curve.knots, curve.degree);
    const points = flattenPoints(backward ? [to, from] : [from, to]);
    return {
      edge,
      backward,
      pcurve: { degree: 1, knots: Float64Array.of(start, start, end, end), points, closed: false },
    };
  };
  const loop = [
    side(near, [0, 0, 0], [1, 0, 0]),
    { edge: last, backward: false, pcurve: isoline(0, 1, [0, 1]) },
    side(far, [1, 1, 0], [0, 1, 0]),
    { edge: first, backward: true, pcurve: isoline(0, 0, [0, 1]) },
  ];
  const surface = ruled(followBoth([pathOf(rails[0]), pathOf(rails[1])], rails[0], accuracy), first === last);
  return { surface, reversed: false, loops: [loop] };
}

/** A rim as a polygon. Edge k has the corners from `starts[k]` to `starts[k + 1]`, at even steps of its parameter. */
export interface RimPolygon {
  rim: RimLoop;
  points: Vec3[];
  starts: number[];
}

/** Rims are matched at so many points to a width of the band, and at about so many in all at most. */
const MATCHING = { perWidth: 3, most: 1500 };

function polygonOn(rim: RimLoop, width: number): RimPolygon {
  const lengths = rim.map(({ curve }) => {
    const points = listPoints(curvePoints(curve, sampleParameters(curve.knots, curve.degree, 4)));
    return sum(points.slice(1).map((point, k) => distance(point, points[k])));
  });
  const spacing = Math.max(
    Math.min(width / MATCHING.perWidth, sum(lengths) / 24),
    sum(lengths) / MATCHING.most,
  );
  const [points, starts]: [Vec3[], number[]] = [[], [0]];
  rim.forEach((use, k) => {
    const [at, count] = [pathOf(use.curve), Math.ceil(lengths[k] / spacing)];
    for (let i = 0; i < count; i++) points.push(at(parameterOn(use, i / count)));
    starts.push(points.length);
  });
  return { rim, points, starts };
}

function parameterOn({ curve, backward }: FlatCoedge, share: number): number {
  const [start, end] = domainOf(curve.knots, curve.degree);
  return start + (backward ? 1 - share : share) * (end - start);
}

export const nearestOf = (points: Vec3[], to: Vec3): number =>
  points.reduce((best, point, k) => (distance(point, to) < distance(points[best], to) ? k : best), 0);

/** A rim faces the one that this share of it is nearest to, unless that is more than so many widths away. */
const FACING = { share: 1 / 3, widths: 2.5 };

/**
 * Whether two rims bound a slit that runs in a ring, as at the end of a pipe. They turn opposite ways, as do those at the
 * two ends of a bore, but one lies around the other: their middles are nearer together than their diameters differ.
 */
function isRing(...rims: Pair<RimPolygon>): boolean {
  const areas = rims.map(({ points }) => enclosedArea(points));
  const [one, other] = areas.map((area) => 2 * Math.sqrt(length(area) / Math.PI));
  const apart = distance(meanOf(rims[0].points), meanOf(rims[1].points));
  return dot(areas[0], areas[1]) < 0 && apart < Math.abs(one - other);
}

/** The rims of two sets of faces, in groups that face each other. Those of the second set are reversed, and so run with the first's. */
export function facingRims(
  sides: Pair<BodyFace[]>,
  curves: Map<number, Curve>,
  width: number,
): Pair<RimPolygon[]>[] {
  const [own, others] = sides.map((faces) => rimsOf(faces, (edge) => curves.get(edge)!));
  const polygons = [...own, ...others.map(reverseLoop)].map((rim) => polygonOn(rim, width));
  const count = own.length;
  const sets = new DisjointSets(polygons.length);
  /** Groups a rim with the nearest of some others, if that is within so many widths. */
  const face = (k: number, among: number[], widths: number): void => {
    const corners = polygons[k].points;
    const tried = corners.filter((_, i) => i % Math.ceil(corners.length / 48) === 0);
    const gaps = among.map((other) => {
      const { points } = polygons[other];
      const distances = Float64Array.from(tried, (point) =>
        distance(point, points[nearestOf(points, point)]),
      );
      return quantile(distances, FACING.share);
    });
    const least = Math.min(...gaps);
    if (least < widths * width) sets.union(k, among[gaps.indexOf(least)]);
  };
  const all = [...polygons.keys()];
  for (const k of all)
    face(
      k,
      all.filter((other) => other < count !== k < count),
      FACING.widths,
    );
  const lone = all.filter(
    (k) => k < count && all.every((other) => other === k || sets.find(other) !== sets.find(k)),
  );
  for (const k of lone)
    face(
      k,
      lone.filter((other) => isRing(polygons[k], polygons[other])),
      2 * FACING.widths,
    );
  return all
    .filter((k) => sets.find(k) === k)
    .map((root) => {
      const on = (isOwn: boolean): RimPolygon[] =>
        polygons.filter((_, k) => sets.find(k) === root && k < count === isOwn);
      return [on(true), on(false)];
    });
}

interface RimCutter {
  /** Those given, and those of the parts. */
  curves: Map<number, Curve>;
  newEdge: () => number;
  /** The parts of a rim from each stop to the next. The stops include its vertices. */
  cutAt: (polygon: RimPolygon, stops: number[]) => RimLoop;
  /** A face with the parts in place of the edges that have been cut. */
  withParts: (face: BodyFace) => BodyFace;
}

export function rimCutter(faces: BodyFace[], given: Map<number, Curve>): RimCutter {
  const curves = new Map(given);
  const parts = new Map<number, { cuts: number[]; edges: number[] }>();
  let next = unusedEdge(faces);
  const cutAt: RimCutter['cutAt'] = ({ rim, points, starts }, stops) => {
    const places = stops.map((stop) => stop % points.length);
    const first = places.indexOf(0);
    const rising = [...places.slice(first), ...places.slice(0, first)];
    const cut = rim.flatMap((use, k): RimLoop => {
      const { edge, backward, curve } = use;
      const [start, end] = domainOf(curve.knots, curve.degree);
      const inner = rising
        .slice(countUpTo(rising, starts[k]))
        .filter((place) => place < starts[k + 1])
        .map((place) => parameterOn(use, (place - starts[k]) / (starts[k + 1] - starts[k])));
      const cuts = [start, ...(backward ? inner.reverse() : inner), end];
      const made = cutCurve(curve, cuts).map((part) => ({ edge: next++, backward, curve: part }));
      for (const part of made) curves.set(part.edge, part.curve);
      parts.set(edge, { cuts, edges: made.map((part) => part.edge) });
      return backward ? made.reverse() : made;
    });
    return cut.map((_, k) => cut.at(k - first)!);
  };
  const partsOf = (coedge: Coedge): Coedge[] => {
    const { cuts, edges } = parts.get(coedge.edge) ?? {};
    if (!cuts || !edges) return [coedge];
    const cut = cutCurve(coedge.pcurve, cuts).map((pcurve, k) => ({ ...coedge, edge: edges[k], pcurve }));
    return coedge.backward ? cut.reverse() : cut;
  };
  return {
    curves,
    newEdge: () => next++,
    cutAt,
    withParts: (face) => ({ ...face, loops: face.loops.map((loop) => loop.flatMap(partsOf)) }),
  };
}

/**
 * Joins each rim of some faces to the one of some others that lies about `width` from it. The two sets share no edge,
 * and `given` has the curves of both. Where rims do not face each other in a pair, those of each set are `left` open.
 */
export function joinRims(
  sides: Pair<BodyFace[]>,
  given: Map<number, Curve>,
  { width, accuracy, sources }: { width: number; accuracy: number; sources: number },
): { draft: Draft; left: Pair<RimLoop[]>[] } {
  const groups = facingRims(sides, given, width);
  const { curves, newEdge, cutAt, withParts } = rimCutter(sides.flat(), given);
  const isPair = (group: Pair<RimPolygon[]>): boolean => group.every((rims) => rims.length === 1);
  const strips = groups.filter(isPair).flatMap(([[own], [other]]) => {
    const stops = stopsBetween(own, other);
    const [a, b] = [own, other].map((polygon, d) =>
      cutAt(
        polygon,
        stops.map((stop) => stop[d]),
      ),
    );
    const across = stops.map(newEdge);
    return a.map((near, i): BodyFace => {
      const facing = { ...b[i], backward: !b[i].backward };
      const ends: Pair = [across[i], across[(i + 1) % a.length]];
      return { ...stripBetween([near, facing], ends, accuracy), source: sources++ };
    });
  });
  const left = groups
    .filter((group) => !isPair(group))
    .map(([own, others]): Pair<RimLoop[]> => [
      own.map(({ rim }) => rim),
      others.map(({ rim }) => reverseLoop(rim)),
    ]);
  return { draft: { faces: [...sides.flat().map(withParts), ...strips], curves }, left };
}

/** In steps of the polygons: vertices so near to each other share an edge across, and a ruling may be so far off its match. */
const STOPS = { merging: 0.5, straying: 1 };

/** Where edges cross from one polygon to the other, as a place on each: at all vertices, and wherever the pace changes. */
function stopsBetween(near: RimPolygon, far: RimPolygon): Pair[] {
  const path = matching(near.points, far.points);
  const placeAt = (d: number, level: number): Pair => {
    const k =
      countUpTo(
        path.map((place) => place[d]),
        level,
      ) - 1;
    const share = (level - path[k][d]) / (path[k + 1][d] - path[k][d]);
    const other = path[k][1 - d] + share * (path[k + 1][1 - d] - path[k][1 - d]);
    return d === 0 ? [level, other] : [other, level];
  };
  const vertices = [near, far].flatMap(({ starts, points }, d) =>
    starts.slice(0, -1).map((start) => ({
      d,
      at: placeAt(d, start + points.length * Math.ceil((path[0][d] - start) / points.length)),
    })),
  );
  const order = ({ at }: (typeof vertices)[number]): number => at[0] + at[1];
  const fixed: Pair[] = [];
  let single: number | undefined;
  for (const { d, at } of vertices.sort((a, b) => order(a) - order(b))) {
    const last = fixed.at(-1)!;
    const merges = single === 1 - d && at[0] + at[1] - last[0] - last[1] < 2 * STOPS.merging;
    if (merges) fixed[fixed.length - 1] = d === 0 ? [at[0], last[1]] : [last[0], at[1]];
    else fixed.push(at);
    single = merges ? undefined : d;
  }

  // Douglas and Peucker's simplification of the path between those.
  const between = (from: Pair, to: Pair): Pair[] => {
    const inner = path.filter((at) => at.every((x, d) => x > from[d] + 0.1 && x < to[d] - 0.1));
    const strays = inner.map((at) => distanceToSegment(at, from, to));
    const worst = inner[strays.indexOf(Math.max(STOPS.straying, ...strays))];
    return worst ? [...between(from, worst), ...between(worst, to)] : [from];
  };
  const closing: Pair = [fixed[0][0] + near.points.length, fixed[0][1] + far.points.length];
  return fixed.flatMap((stop, k) => between(stop, fixed[k + 1] ?? closing));
}

/** The path is averaged over so many steps either way, and keeps this share of its mean pace where one side stands still. */
const EVENING = { reach: 8, pace: 1e-3 };

/**
 * The way once round two polygons together on which they stay nearest, by dynamic time warping (Sakoe and Chiba 1978).
 * Both numbers are positive and rise all the way, and a corner of one polygon faces the middle of its arc on the other.
 */
function matching(near: Vec3[], far: Vec3[]): Pair[] {
  const [n, m, first] = [near.length, far.length, nearestOf(near, far[0])];
  const costs = new Float64Array((n + 1) * (m + 1));
  const costAt = (i: number, j: number): number => (i < 0 || j < 0 ? Infinity : costs[i * (m + 1) + j]);
  for (let i = 0; i <= n; i++) {
    for (let j = 0; j <= m; j++) {
      const before = i + j === 0 ? 0 : Math.min(costAt(i - 1, j), costAt(i, j - 1));
      costs[i * (m + 1) + j] = before + distance(near[(first + i) % n], far[j % m]);
    }
  }
  const rows = [n];
  for (let [i, j] = [n, m]; i + j > 0; rows.push(i)) {
    if (costAt(i - 1, j) < costAt(i, j - 1)) i--;
    else j--;
  }
  rows.reverse();
  const rowAt = (step: number): number => {
    const laps = Math.floor(step / (n + m));
    return rows[step - laps * (n + m)] + laps * n;
  };
  const { reach, pace } = EVENING;
  return rows.map((_, step): Pair => {
    let mean = 0;
    for (let k = -reach; k <= reach; k++)
      mean += (rowAt(step + k) * (reach + 1 - Math.abs(k))) / (reach + 1) ** 2;
    const i = mean + pace * ((step * n) / (n + m) - mean);
    return [n + first + i, m + step - i];
  });
}
