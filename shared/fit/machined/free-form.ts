// A trimmed spline for a patch that lies on no primitive. The patch is laid flat, and the spline is fitted to its
// vertices and, with more weight, to its edges, which its neighbours have already settled.
import { liftedCurve } from '../../brep/loops';
import { countUpTo, quantile, sum } from '../../core/statistics';
import {
  clamp,
  cross,
  distance,
  dot,
  length,
  lerp,
  listPoints,
  meanOf,
  normalize,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { addToBanded, bandedMatrix, factorBanded, solveBanded } from '../../linalg/banded';
import { ringOf } from '../../mesh/halfedges';
import { footOnTriangle } from '../../mesh/nearest';
import { basisFunctions } from '../../spline/basis';
import { curveEvaluator, curvePoints, type Curve } from '../../spline/curve';
import { footFinder } from '../../spline/foot';
import { breakpoints, clampedKnots, findSpan, grevilleAbscissae, subdivideBreaks } from '../../spline/knots';
import { surfaceEvaluator, type Surface } from '../../spline/surface';
import { rangeOf } from '../surface/rectangle';
import { pcurveAlong, type Wire, type Wireframe } from './edges';
import type { FlatPatch } from './flat-patch';
import { borderOf, hasNormal, thinned } from './regions';
import { centroidOf, lengthOfSide, type Survey } from './survey';
import type { Link } from './topology';

interface Datum {
  point: Vec3;
  uv: Pair;
  weight: number;
  /** How near the spline should come. */
  goal: number;
  /** How far it is from the next. A span that is no wider could swing out between them. */
  pitch: number;
}

/** Of the diagonal. At this tolerance an edge may leave its spline by 0.06%, which the verdict does not yet call a crack. */
const ROUGHEST = 1.5e-3;
/** A net of 50 by 50, whose band is factored in about 30 million steps. */
const MOST_CONTROLS = 2500;
/** A few more points than the largest net has control points. */
const MOST_DATA = 1.2 * MOST_CONTROLS;
/** Enough to halve each direction ten times, one after the other. */
const MOST_ROUNDS = 20;
/** Of the shorter side of a flat patch: how far its surface reaches past it. */
const MARGIN = 0.05;
/** Only enough to settle the control points that no data reach. */
const FAIRING = 1e-3;
/** Keeps a wall straight along v. It may have vertices only on its edges, and the fairing along u would cave it in. */
const UPRIGHT = 100 * FAIRING;

export interface FreeForm {
  surface: Surface;
  /** One for each of the edges. */
  pcurves: Curve[];
  /** It keeps to its edges, and to its vertices within the tolerance. */
  close: boolean;
}

export function fitFreeForm(
  survey: Survey,
  { wires }: Wireframe,
  links: Link[],
  triangles: number[],
  { places: flat, isWall }: FlatPatch,
  tolerance: number,
): FreeForm | undefined {
  const { mesh, exported, noise, others } = survey;
  // However rough the fit may be, its faces must meet.
  const edgeGoal = exported
    ? Math.min(tolerance, ROUGHEST * survey.size) / 30
    : Math.max(tolerance / 5, 2 * noise);
  const alongEdges = links.map(({ edge }) => edgeData(survey, wires[edge], flat, edgeGoal));
  const pitches = new Map<number, number>();
  for (const h of triangles.flatMap((t) => [3 * t, 3 * t + 1, 3 * t + 2])) {
    pitches.set(
      mesh.triangles[h],
      Math.min(pitches.get(mesh.triangles[h]) ?? Infinity, lengthOfSide(mesh, h) / 2),
    );
  }
  // A scan has rounded its edges, so the vertices near them are no guide.
  const fringe = exported
    ? []
    : borderOf(survey, triangles)
        .filter((h) => mesh.twins[h] >= 0)
        .map((h) => mesh.triangles[h]);
  const rounded = new Set(fringe.flatMap((vertex) => [vertex, ...ringOf(mesh, vertex)]));
  const goal = Math.max(tolerance / 3, 4 * noise);
  const over = new Float64Array(5);
  const pointsOver = (t: number): Datum[] => {
    const corners = [0, 1, 2].map((k) => mesh.triangles[3 * t + k]);
    const [a, b, c] = corners.map((vertex) => flat.get(vertex)!);
    return (corners.some((vertex) => rounded.has(vertex)) ? [] : (others?.get(t) ?? [])).map((point) => {
      footOnTriangle(mesh, t, point, over);
      const [u, v] = [0, 1].map((d) => a[d] + over[3] * (b[d] - a[d]) + over[4] * (c[d] - a[d]));
      return { point, uv: [u, v], weight: 1, goal, pitch: pitches.get(corners[0])! };
    });
  };
  const vertices = [...flat]
    .filter(([vertex]) => !rounded.has(vertex))
    .map(([vertex, uv]): Datum => ({
      point: pointAt(mesh.positions, vertex),
      uv,
      weight: 1,
      goal,
      pitch: pitches.get(vertex)!,
    }));
  const inner = thinned(
    [...vertices, ...(others ? thinned(triangles, MOST_DATA).flatMap(pointsOver) : [])],
    MOST_DATA,
  );
  // An export has no vertices inside its long triangles, which must not bulge.
  const centres = thinned(exported ? triangles : [], MOST_DATA).map((t): Datum => {
    const corners = [0, 1, 2].map((k) => flat.get(mesh.triangles[3 * t + k])!);
    const [u, v] = meanOf(corners.map(([x, y]) => [x, y, 0]));
    return { point: centroidOf(mesh, t), uv: [u, v], weight: 1e-3, goal: Infinity, pitch: Infinity };
  });
  const surface = fitSpline({
    data: [...inner, ...centres, ...alongEdges.flatMap(({ data }) => data)],
    tolerance,
    isWall,
  });
  const foot = surface && footFinder(surface);
  if (!foot) return undefined;
  const misses = Float64Array.from(inner, ({ point, uv }) => Math.abs(foot(point, uv).distance));
  const isNear = !(quantile(misses, 0.99) > Math.max(tolerance, (exported ? 4 : 10) * noise));

  const evaluate = surfaceEvaluator(surface, 1);
  const facesAsMeshed = (t: number): boolean => {
    const [u, v] = meanOf([0, 1, 2].map((k) => [...flat.get(mesh.triangles[3 * t + k])!, 0]));
    const [, du, dv] = listPoints(evaluate(u, v));
    return !hasNormal(survey, t) || dot(cross(du, dv), pointAt(survey.normals, t)) > 0;
  };
  const isUnfolded = !exported || triangles.every(facesAsMeshed);

  const pcurves = alongEdges.map(({ parameters, data }, k) => {
    const feet = data.map(({ point, uv }): Vec3 => [...foot(point, uv).uv, 0]);
    const { curve } = wires[links[k].edge];
    const onEdge = curveEvaluator(curve);
    const at = (t: number): Vec3 => {
      const i = clamp(countUpTo(parameters, t), 1, data.length - 1);
      const start = lerp(feet[i - 1], feet[i], (t - parameters[i - 1]) / (parameters[i] - parameters[i - 1]));
      const found: Vec3 = [...foot(pointAt(onEdge(t), 0), [start[0], start[1]]).uv, 0];
      return distance(found, start) <= distance(feet[i - 1], feet[i]) ? found : start;
    };
    return pcurveAlong(curve, at, edgeGoal / 4, 0.1 / data.length);
  });
  const keepsToEdge = (pcurve: Curve, k: number): boolean => {
    const [onFace, onEdge] = [liftedCurve(surface, pcurve), curveEvaluator(wires[links[k].edge].curve)];
    const { parameters } = alongEdges[k];
    const between = parameters.subarray(1).map((t, i) => (t + parameters[i]) / 2);
    return between.every((t) => distance(onFace(t), pointAt(onEdge(t), 0)) < 12 * edgeGoal);
  };
  return { surface, pcurves, close: isNear && isUnfolded && pcurves.every(keepsToEdge) };
}

/** Points of an edge, each with the parameters of the nearest point of its chain. */
function edgeData(
  { mesh, exported, size }: Survey,
  { curve, chain }: Wire,
  flat: FlatPatch['places'],
  goal: number,
): { parameters: Float64Array; data: Datum[] } {
  const breaks = breakpoints(curve.knots, curve.degree);
  const joints = listPoints(curvePoints(curve, breaks));
  const least = Math.ceil(((exported ? 4 : 1) * chain.vertices.length) / joints.length) + 2;
  const parameters = subdivideBreaks(
    breaks,
    joints
      .slice(1)
      .map((joint, k) => Math.max(least, Math.ceil(distance(joint, joints[k]) / (0.004 * size)))),
  );
  const points = listPoints(curvePoints(curve, parameters));
  const corners = chain.vertices.map((vertex) => pointAt(mesh.positions, vertex));
  const data = points.map((point, k): Datum => {
    let nearest = { away: Infinity, i: 1, share: 0 };
    for (let i = 1; i < corners.length; i++) {
      const way = subtract(corners[i], corners[i - 1]);
      const share = clamp(dot(subtract(point, corners[i - 1]), way) / dot(way, way) || 0, 0, 1);
      const away = distance(point, lerp(corners[i - 1], corners[i], share));
      if (away < nearest.away) nearest = { away, i, share };
    }
    const [a, b] = [nearest.i - 1, nearest.i].map((i): Vec3 => [...flat.get(chain.vertices[i])!, 0]);
    const [u, v] = lerp(a, b, nearest.share);
    return { point, uv: [u, v], weight: 2, goal, pitch: distance(point, points[k - 1] ?? points[1]) };
  });
  return { parameters, data };
}

interface Target {
  data: Datum[];
  tolerance: number;
  isWall: boolean;
}

interface Attempt {
  breaks: number[][];
  surface: Surface;
  /** Each datum's distance as a multiple of its goal, and the root of the sum of their squares. */
  misses: number[];
  excess: number;
}

/**
 * Halves the knot spans in which a goal is missed, along whichever direction helps. The data keep the parameters of the
 * flat patch: moving them to their feet shears a narrow face, whose two edges drift apart.
 */
function fitSpline(target: Target): Surface | undefined {
  const { data } = target;
  const ranges = [0, 1].map((d) => rangeOf(Float64Array.from(data.flatMap(({ uv }) => uv)), d));
  const margin = MARGIN * Math.min(...ranges.map(([low, high]) => high - low));
  let best = attemptSpline(
    ranges.map(([low, high]) => [low - margin, high + margin]),
    target,
  );
  for (let round = 0, stalls = 0; best && round < MOST_ROUNDS && stalls < 2; round++) {
    const { breaks, misses, excess }: Attempt = best;
    const missed = data.filter((_, i) => misses[i] > 1);
    if (missed.length <= 0.004 * data.length) break;
    const finer = breaks.map((stops, d) => {
      const isWide = ({ uv, pitch }: Datum, span = countUpTo(stops, uv[d])): boolean =>
        stops[span] - stops[span - 1] > 2 * pitch;
      const spans = new Set(missed.filter((datum) => isWide(datum)).map(({ uv }) => countUpTo(stops, uv[d])));
      return stops.flatMap((stop, i) => (i > 0 && spans.has(i) ? [(stops[i - 1] + stop) / 2, stop] : [stop]));
    });
    const tryOn = (each: number[][]): Attempt[] => {
      const grows = each.some((stops, d) => stops.length > breaks[d].length);
      const attempt =
        grows && (each[0].length + 2) * (each[1].length + 2) <= MOST_CONTROLS && attemptSpline(each, target);
      return attempt ? [attempt] : [];
    };
    const tried = [...tryOn([finer[0], breaks[1]]), ...tryOn([breaks[0], finer[1]])].sort(
      (a, b) => a.excess - b.excess,
    );
    if (tried.length === 0) break;
    const isOneWay = tried.length === 1 || excess - tried[0].excess > 3 * Math.abs(excess - tried[1].excess);
    best = (isOneWay ? undefined : tryOn(finer)[0]) ?? tried[0];
    stalls = best.excess > 0.93 * excess && round > 3 ? stalls + 1 : 0;
  }
  return best?.surface;
}

/** Where the spline already comes near a point, only the distance along its normal counts. */
function attemptSpline(breaks: number[][], target: Target): Attempt | undefined {
  const { data, tolerance } = target;
  const surface = solveSpline(breaks, target);
  if (!surface) return undefined;
  const evaluate = surfaceEvaluator(surface, 1);
  const misses = data.map(({ point, uv, goal }) => {
    const partials = evaluate(uv[0], uv[1]);
    const gap = subtract(point, pointAt(partials, 0));
    const normal = cross(pointAt(partials, 1), pointAt(partials, 2));
    const isNear = length(gap) < tolerance && length(normal) > 0.05;
    return Math.abs(isNear ? dot(gap, normalize(normal)) : length(gap)) / goal;
  });
  return { breaks, surface, misses, excess: Math.sqrt(sum(misses.map((miss) => miss * miss))) };
}

/** The least-squares bicubic on some breaks, with a light hold on the second differences of its net. */
function solveSpline(breaks: number[][], { data, isWall }: Target): Surface | undefined {
  const knots: Pair<Float64Array> = [clampedKnots(breaks[0], 3), clampedKnots(breaks[1], 3)];
  const [countU, countV] = breaks.map((stops) => stops.length + 2);
  const matrix = bandedMatrix(
    Int32Array.from({ length: countU * countV }, (_, i) => Math.max(0, i - 3 * countV - 3)),
  );
  const right = new Float64Array(3 * countU * countV);
  const addRow = (places: ArrayLike<number>, values: ArrayLike<number>, weight: number): void => {
    for (let a = 0; a < places.length; a++) {
      for (let b = 0; b <= a; b++) addToBanded(matrix, places[a], places[b], weight * values[a] * values[b]);
    }
  };
  const origin = data[0].point;
  const [alongU, alongV, places, values] = [
    new Float64Array(4),
    new Float64Array(4),
    new Int32Array(16),
    new Float64Array(16),
  ];
  for (const { point, uv, weight } of data) {
    const [spanU, spanV] = [findSpan(knots[0], 3, uv[0]), findSpan(knots[1], 3, uv[1])];
    basisFunctions(knots[0], 3, spanU, uv[0], 0, alongU);
    basisFunctions(knots[1], 3, spanV, uv[1], 0, alongV);
    for (let k = 0; k < 16; k++) {
      places[k] = (spanU - 3 + (k >> 2)) * countV + spanV - 3 + (k & 3);
      values[k] = alongU[k >> 2] * alongV[k & 3];
      for (let c = 0; c < 3; c++) right[3 * places[k] + c] += weight * values[k] * (point[c] - origin[c]);
    }
    addRow(places, values, weight);
  }
  const [atU, atV] = knots.map((each) => grevilleAbscissae(each, 3));
  const bend = (middle: number, stride: number, at: Float64Array, k: number, weight: number): void => {
    const share = (at[k + 1] - at[k]) / (at[k + 1] - at[k - 1]);
    addRow([middle - stride, middle, middle + stride], [2 * share, -2, 2 - 2 * share], weight);
  };
  for (let i = 0; i < countU; i++) {
    for (let j = 0; j < countV; j++) {
      const k = i * countV + j;
      if (i > 0 && i + 1 < countU) bend(k, countV, atU, i, FAIRING);
      if (j > 0 && j + 1 < countV) bend(k, 1, atV, j, isWall ? UPRIGHT : FAIRING);
      if (i > 0 && j > 0) addRow([k - countV - 1, k - countV, k - 1, k], [1, -1, -1, 1], FAIRING);
    }
  }
  if (factorBanded(matrix) === 0) return undefined;
  solveBanded(matrix, right);
  return { degree: [3, 3], knots, points: right.map((x, i) => x + origin[i % 3]), closed: [false, false] };
}
