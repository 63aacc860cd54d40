// A face on a cylinder, cone, sphere or torus: which part of the surface it needs, where its seam lies if it goes all
// the way round, and its loops in the parameters of that part.
import { POLE, type BodyFace, type Coedge, type Loop } from '../../brep/body';
import { borderLoop, endOf, isoline, liftedCurve, loopPolygon } from '../../brep/loops';
import {
  formParameters,
  primitiveCoordinates,
  primitiveForm,
  type CurvedPrimitive,
  type PrimitiveRange,
} from '../../brep/primitive-form';
import { circleAxes } from '../../construct/circle';
import { boundsOf, diagonalOf } from '../../core/bounds';
import { signedArea } from '../../core/polygon';
import {
  across,
  clamp,
  cross,
  distance,
  dot,
  length,
  meanOf,
  normalize,
  perpendicular,
  pointAt,
  rotateAbout,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { curveEvaluator, type Curve } from '../../spline/curve';
import { domainOf } from '../../spline/knots';
import type { Surface } from '../../spline/surface';
import { cutWire, pcurveAlong, samplesOf, type Wireframe } from './edges';
import { thinned } from './regions';
import { centroidOf, cornersOf, type Survey } from './survey';
import type { Link } from './topology';

/** The part of a primitive that a face lies in. */
export interface Chart extends PrimitiveRange {
  primitive: CurvedPrimitive;
}

/** In turns. A face that leaves less than this of a direction uncovered gets a closed surface. */
const LEAST_GAP = 0.04;
/** In turns: this near to a seam is on it, and this near is too near. */
const SEAM = { on: 2e-7, beside: 0.004 };

const wrapped = (turns: number): number => turns - Math.round(turns);
const fraction = (turns: number): number => turns - Math.floor(turns);

/** Also cuts the face's edges where its seams cross them, for their other faces too. */
export function chartFace(
  survey: Survey,
  frame: Wireframe,
  face: number,
  given: CurvedPrimitive,
  triangles: number[],
): Chart {
  const links = frame.loops[face].flat();
  const borders = links.map(({ edge }) => samplesOf(frame.wires[edge].curve).points);
  const primitive =
    given.kind === 'sphere'
      ? { ...given, axis: sphereAxis(survey, given.origin, borders, triangles) }
      : given;
  const [zero] = circleAxes({ normal: primitive.axis });
  const isPole = poleTest(survey, primitive);
  /** The course of each list of points, in each of the two coordinates. At a pole the first has no value. */
  const tracesOf = (lists: Vec3[][]): Pair<number[][]> => {
    const places = lists.map((points) => points.map((point) => primitiveCoordinates(primitive, zero, point)));
    return [
      places.map((list, k) => list.filter((_, i) => !isPole(lists[k][i])).map((place) => place[0])),
      places.map((list) => list.map((place) => place[1])),
    ];
  };
  const traces = tracesOf(borders);
  let inside: Pair<number[][]> | undefined;
  const gapIn = (d: number): Gap => {
    if (links.length > 0 && widestGap(traces[d]).width < SEAM.on) return { middle: 0, width: 0 };
    inside ??= tracesOf(thinned(triangles, 2000).map((t) => cornersOf(survey.mesh, t)));
    return widestGap([...traces[d], ...inside[d]]);
  };
  const bothWays = primitive.kind === 'torus' && primitive.radius > primitive.minorRadius;
  const gaps = [gapIn(0), bothWays ? gapIn(1) : undefined];

  const ends = [...new Set(links.map(({ edge }) => frame.wires[edge].chain))]
    .flatMap(({ vertices }) => [vertices[0], vertices.at(-1)!])
    .sort((a, b) => a - b);
  const pinches = ends
    .filter((vertex, i) => vertex === ends[i + 2])
    .map((vertex) => pointAt(survey.mesh.positions, vertex));

  const rangeAround = (d: number, { middle, width }: Gap): Pair => {
    if (width >= LEAST_GAP && links.length > 0) {
      const [low, high] = extentOf(traces[d].map((trace) => trace.map((x) => middle + fraction(x - middle))));
      return [Math.max(low, middle + width / 4), Math.min(high, middle + 1 - width / 4)];
    }
    const seam = placeSeam(
      traces[d],
      tracesOf([pinches])[d][0],
      middle,
      gaps.every((gap) => gap && gap.width < LEAST_GAP),
    );
    const offSeam = (point: Vec3): number =>
      d === 0 && isPole(point) ? 0 : wrapped(primitiveCoordinates(primitive, zero, point)[d] - seam);
    for (const { edge } of frame.loops[face].flat())
      cutWire(frame, edge, seamCrossings(frame.wires[edge].curve, offSeam));
    return [seam, seam + 1];
  };
  const [from, to] = rangeAround(0, gaps[0]!);
  const turns = to === from + 1 ? 1 : to - from;
  const start = rotateAbout(primitive.axis, 2 * Math.PI * from, zero);
  if (gaps[1]) return { primitive, start, turns, profile: rangeAround(1, gaps[1]) };

  // A face whose loops do not undo each other's way round holds a pole.
  const wayRound = (trace: number[]): number =>
    trace.slice(1).reduce((total, x, i) => total + wrapped(x - trace[i]), 0);
  const winding = traces[0].reduce(
    (total, trace, k) => total + (links[k].backward ? -1 : 1) * wayRound(trace),
    0,
  );
  const [low, high] = extentOf(traces[1]);
  const [bottom, top] = poleLevels(primitive);
  const whole =
    turns === 1 && primitive.kind !== 'cylinder' && (primitive.kind !== 'cone' || Math.abs(winding) > 0.5);
  const [atBottom, atTop] = [-1, 1].map((side) =>
    borders
      .flat()
      .some(
        (point) =>
          isPole(point) &&
          (primitive.kind === 'cone'
            ? side < 0
            : side * dot(subtract(point, primitive.origin), primitive.axis) > 0),
      ),
  );
  const profile: Pair = [
    whole || atBottom ? bottom : Math.max(low, bottom),
    (whole && top < Infinity) || atTop ? top : Math.min(high, top),
  ];
  return { primitive, start, turns, profile };
}

/** The places along its profile at which a primitive reaches its axis. */
function poleLevels(primitive: CurvedPrimitive): Pair {
  if (primitive.kind === 'cylinder') return [-Infinity, Infinity];
  if (primitive.kind === 'cone') return [-primitive.radius / Math.tan(primitive.angle), Infinity];
  const level =
    Math.acos(primitive.kind === 'sphere' ? 0 : -primitive.radius / primitive.minorRadius) / (2 * Math.PI);
  return [-level, level];
}

function poleTest({ noise }: Survey, { origin, axis, kind }: CurvedPrimitive): (point: Vec3) => boolean {
  return (point) => kind !== 'cylinder' && length(across(subtract(point, origin), axis)) < 5 * noise;
}

/** The range of some sampled edges. Where one bulges beyond all ends, the samples may have missed its crest. */
function extentOf(traces: number[][]): Pair {
  const rangeOf = (values: number[]): Pair =>
    values.reduce<Pair>(([low, high], x) => [Math.min(low, x), Math.max(high, x)], [Infinity, -Infinity]);
  const [low, high] = rangeOf(traces.flat());
  const [first, last] = rangeOf(traces.flatMap((trace) => [...trace.slice(0, 1), ...trace.slice(-1)]));
  const marginFor = (bulge: number): number => (bulge > 1e-6 * (high - low) ? 0.03 * (high - low) : 0);
  return [low - marginFor(first - low), high + marginFor(high - last)];
}

interface Gap {
  middle: number;
  width: number;
}

/** The widest stretch of a turn that no step of any trace passes over. */
function widestGap(traces: number[][]): Gap {
  const [lows, highs]: number[][] = [[], []];
  for (const trace of traces) {
    for (let i = 1; i < trace.length; i++) {
      const step = wrapped(trace[i] - trace[i - 1]);
      const low = fraction(trace[i - 1] + Math.min(0, step));
      lows.push(low);
      highs.push(low + Math.abs(step));
    }
  }
  // Sorted apart, the ends still show where as many steps have ended as have begun.
  const [starts, stops] = [lows, highs].map((ends) => Float64Array.from(ends).sort());
  const overrun = (stops.at(-1) ?? 0) - 1;
  let widest = { middle: 0, width: 0 };
  for (let i = 0; i < starts.length; i++) {
    const reached = i > 0 ? Math.max(overrun, stops[i - 1]) : overrun;
    if (starts[i] - reached > widest.width)
      widest = { middle: (starts[i] + reached) / 2, width: starts[i] - reached };
  }
  return widest;
}

/**
 * The seam that cuts the fewest edges. It may pass through a vertex, but not beside one, nor graze an edge.
 * It keeps off the `pinches`, at which the face touches itself.
 */
function placeSeam(traces: number[][], pinches: number[], gap: number, shunsVertices: boolean): number {
  const ends = traces.flatMap((trace) => [...trace.slice(0, 1), ...trace.slice(-1)]);
  const even = Array.from({ length: 48 }, (_, k) => (k + 0.37) / 48);
  /** It is counted no further than `enough`. */
  const costOf = (seam: number, enough: number): number => {
    let cost = 0;
    let balance = 0;
    const endAt = (end: number, next: number): void => {
      if (Math.abs(end) > SEAM.beside) return;
      const clean = Math.abs(end) < SEAM.on && Math.abs(next) > 100 * SEAM.on && !shunsVertices;
      cost += clean ? 0.1 : 20;
      balance += Math.sign(next);
    };
    for (const trace of traces) {
      const last = trace.length - 1;
      if (last < 1 || cost >= enough) continue;
      const off = (i: number): number => wrapped(trace[i] - seam);
      endAt(off(0), off(1));
      endAt(off(last), off(last - 1));
      for (let i = 1; i <= last; i++) {
        const a = off(i - 1);
        const b = off(i);
        if (a * b < 0 && Math.abs(a - b) < 0.5 && Math.min(Math.abs(a), Math.abs(b)) > SEAM.on) cost += 1;
        if (i < last && Math.abs(b) < SEAM.beside && (b - a) * (off(i + 1) - b) <= 0) cost += 20;
      }
    }
    return (
      cost +
      20 * Math.abs(balance) +
      (pinches.some((x) => Math.abs(wrapped(x - seam)) < 5 * SEAM.beside) ? 100 : 0)
    );
  };
  let best = { seam: gap, cost: Infinity };
  for (const seam of [...thinned(ends, 24), gap, ...even]) {
    const cost = costOf(seam, best.cost);
    if (cost < best.cost) best = { seam, cost };
  }
  return best.seam;
}

/** The parameters inside a curve at which it passes from one side of a seam to the other. */
function seamCrossings(curve: Curve, offSeam: (point: Vec3) => number): number[] {
  const evaluate = curveEvaluator(curve);
  const offAt = (t: number): number => offSeam(pointAt(evaluate(t), 0));
  const clear = [...samplesOf(curve).parameters].filter((t) => Math.abs(offAt(t)) > SEAM.on);
  return clear.slice(1).flatMap((t, i) => {
    let [low, high] = [clear[i], t];
    const [before, after] = [offAt(low), offAt(high)];
    if (before * after > 0 || Math.abs(before - after) > 0.5) return [];
    for (let round = 0; round < 45; round++) {
      if (offAt((low + high) / 2) * before > 0) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    // A cut that rounding has put beside a knot would leave a span of no width.
    return [curve.knots.find((knot) => Math.abs(knot - low) < 1e-8) ?? low];
  });
}

/** An axis whose poles lie well away from the edges, and outside the face if they can. */
function sphereAxis(survey: Survey, centre: Vec3, borders: Vec3[][], triangles: number[]): Vec3 {
  const towards = (point: Vec3): Vec3 => normalize(subtract(point, centre));
  const rim = borders.flat().map(towards);
  const inside = thinned(triangles, 500).map((t) => towards(centroidOf(survey.mesh, t)));
  const middle = normalize(meanOf(inside));
  const sideways = Array.from({ length: 8 }, (_, k) =>
    rotateAbout(middle, (k * Math.PI) / 8, perpendicular(middle)),
  );
  const arcs = thinned(borders, 12).map((points) => {
    const [a, b, c] = [0, 0.33, 0.66].map((share) => points[Math.floor(share * points.length)]);
    return normalize(cross(subtract(b, a), subtract(c, a)));
  });
  const scoreOf = (axis: Vec3): number => {
    const [edge, within] = [rim, inside].map((ways) =>
      ways.reduce((most, way) => Math.max(most, Math.abs(dot(way, axis))), 0),
    );
    return Math.min(0.2, 1 - edge) + (within < edge && edge < 0.95 ? 1 : 0);
  };
  const candidates = [...arcs, ...sideways, middle, [0, 0, 1] as const].filter((axis) => length(axis) > 0.5);
  const scores = candidates.map(scoreOf);
  return candidates[scores.indexOf(Math.max(...scores))];
}

/** The loops must have the face on their left seen from outside the primitive, and cross no seam. */
export function curvedFace(
  survey: Survey,
  frame: Wireframe,
  loops: Link[][],
  chart: Chart,
  newEdge: () => number,
): Pick<BodyFace, 'surface' | 'primitive' | 'loops'> {
  const surface = primitiveForm(chart.primitive, chart);
  const open = loops.map((loop) =>
    loop.map((link) => ({ ...link, pcurve: pcurveOf(survey, chart, surface, frame.wires[link.edge].curve) })),
  );
  const poles = poleLevels(chart.primitive).map((level, side) => level === chart.profile[side]);
  return {
    surface,
    primitive: chart.primitive,
    loops: welded(closeLoops(surface, poles, open, newEdge), 1e-6),
  };
}

function pcurveOf(survey: Survey, chart: Chart, surface: Surface, curve: Curve): Curve {
  const { primitive, start, turns, profile } = chart;
  const evaluate = curveEvaluator(curve);
  const isPole = poleTest(survey, primitive);
  const { parameters, points } = samplesOf(curve);
  const ranges: Pair[] = [[0, turns], profile];
  // On a seam a point has two places, and at a pole all. Its neighbours along the edge tell which.
  const isAstray = (point: Vec3): boolean =>
    isPole(point) ||
    primitiveCoordinates(primitive, start, point).some(
      (x, d) => surface.closed[d] && Math.abs(wrapped(x - ranges[d][0])) < 1e-4,
    );
  const centred = (point: Vec3, near: readonly number[]): number[] =>
    primitiveCoordinates(primitive, start, point).map((x, d) =>
      d === 0 || primitive.kind === 'torus' ? near[d] + wrapped(x - near[d]) : x,
    );
  const middle = ranges.map(([low, high]) => (low + high) / 2);
  const sure = [...points.keys()].filter((i) => !isAstray(points[i]));
  const anchors = (sure.length > 0 ? sure : [points.length >> 1]).map((i) => ({
    t: parameters[i],
    at: centred(points[i], middle),
  }));
  const at = (t: number): Vec3 => {
    const point = pointAt(evaluate(t), 0);
    const near = isAstray(point)
      ? anchors.reduce((a, b) => (Math.abs(b.t - t) < Math.abs(a.t - t) ? b : a)).at
      : middle;
    const [around, along] = centred(point, near).map((x, d) => clamp(x, ...ranges[d]));
    if (!isPole(point)) return [...formParameters(primitive, chart, [around, along]), 0];
    return [
      formParameters(primitive, chart, [clamp(near[0], 0, turns), along])[0],
      along < middle[1] ? 0 : 1,
      0,
    ];
  };

  const [first, last] = domainOf(curve.knots, curve.degree);
  const straight: Curve = {
    degree: 1,
    knots: Float64Array.of(first, first, last, last),
    points: Float64Array.of(...at(first), ...at(last)),
    closed: false,
  };
  const lifted = liftedCurve(surface, straight);
  const goal = Math.max(
    survey.rounding,
    2 * Math.max(distance(lifted(first), points[0]), distance(lifted(last), points.at(-1)!)),
  );
  if (points.every((point, i) => distance(lifted(parameters[i]), point) <= Math.min(goal, survey.noise)))
    return straight;
  const pcurve = pcurveAlong(curve, at, survey.rounding / diagonalOf(boundsOf(surface.points)), 2e-3);
  return {
    ...pcurve,
    points: pcurve.points.map(onBorder),
  };
}

/** A parameter that rounding has put beside a side of the unit square, put on it. */
const onBorder = (x: number): number => (Math.abs(x) < 1e-6 ? 0 : Math.abs(x - 1) < 1e-6 ? 1 : x);

/** The coedge with the point where it starts (0) or ends (1) moved. */
function withEnd(coedge: Coedge, end: number, uv: readonly number[]): Coedge {
  const points = coedge.pcurve.points.slice();
  points.set(uv, coedge.backward === (end === 0) ? points.length - 3 : 0);
  return { ...coedge, pcurve: { ...coedge.pcurve, points } };
}

/** The loops with each coedge ending exactly where the next starts, and with corners `near` each other made one. */
export function welded(loops: Loop[], near: number): Loop[] {
  const corners = loops.map((loop) =>
    loop.map((coedge, k) => endOf(coedge, 0).map((x, d) => (x + endOf(loop.at(k - 1)!, 1)[d]) / 2)),
  );
  const sorted = corners.flat().sort((a, b) => a[0] - b[0]);
  const firsts = new Map<number[], number[]>();
  sorted.forEach((corner, i) => {
    for (let j = i + 1; !firsts.has(corner) && j < sorted.length && sorted[j][0] - corner[0] < near; j++) {
      if (Math.abs(sorted[j][1] - corner[1]) < near) firsts.set(sorted[j], corner);
    }
  });
  return loops.map((loop, l) => {
    const at = corners[l].map((corner) => firsts.get(corner) ?? corner);
    return loop.map((coedge, k) => withEnd(withEnd(coedge, 0, at[k]), 1, at[(k + 1) % loop.length]));
  });
}

/** Coedges from one point of the square's border to another. Places count counter-clockwise, by one for each side. */
interface Run {
  coedges: Coedge[];
  from: number;
  to: number;
}

const placeOn = (side: number, [u, v]: readonly number[]): number => [u, 1 + v, 3 - u, 4 - v][side];

/**
 * A loop that leaves the unit square by a seam or a pole is led counter-clockwise along the border, to where the next
 * one comes in (Weiler and Atherton 1977).
 */
function closeLoops(surface: Surface, poles: boolean[], open: Loop[], newEdge: () => number): Loop[] {
  const closed: Loop[] = [];
  const runs: Run[] = [];
  for (const given of open) {
    const loop = [...given];
    const jumps: { k: number; leaves: number; enters: number }[] = [];
    loop.forEach((_, k) => {
      const before = (k || loop.length) - 1;
      const [out, into] = [endOf(loop[before], 1), endOf(loop[k], 0)].map((uv) => uv.map(onBorder));
      const atPole =
        [0, 1].some((side) => poles[side] && out[1] === side && into[1] === side) && out[0] !== into[0];
      const d = atPole ? 1 : [0, 1].findIndex((c) => surface.closed[c] && Math.abs(out[c] - into[c]) > 0.5);
      for (const c of atPole ? [] : [0, 1]) {
        if (c === d) [out[c], into[c]] = [Math.round(out[c]), Math.round(into[c])];
        else out[c] = into[c] = (out[c] + into[c]) / 2;
      }
      loop[before] = withEnd(loop[before], 1, out);
      loop[k] = withEnd(loop[k], 0, into);
      const [leaves, enters] = [out, into].map((uv) => placeOn(d === 0 ? 3 - 2 * uv[0] : 2 * uv[1], uv));
      if (d >= 0) jumps.push({ k, leaves, enters });
    });
    if (jumps.length === 0) closed.push(loop);
    jumps.forEach(({ k, enters }, j) => {
      const next = jumps[(j + 1) % jumps.length];
      const coedges = next.k > k ? loop.slice(k, next.k) : [...loop.slice(k), ...loop.slice(0, next.k)];
      runs.push({ coedges, from: enters, to: next.leaves });
    });
  }

  const seams = new Map<string, number>();
  const borderBetween = (start: Pair, stop: Pair, from: number, to: number): Coedge[] => {
    const corners = [1, 2, 3, 4, 5, 6, 7].filter((place) => place > from && place < to);
    const stops = [
      start,
      ...corners.map((place): Pair => [Number(place % 4 === 1 || place % 4 === 2), Number(place % 4 > 1)]),
      stop,
    ];
    return stops.slice(1).flatMap((b, i) => {
      const a = stops[i];
      const d = a[0] === b[0] ? 0 : 1;
      const range: Pair = [Math.min(a[1 - d], b[1 - d]), Math.max(a[1 - d], b[1 - d])];
      if (range[0] === range[1]) return [];
      const key = [d, ...range].join();
      const edge = surface.closed[d] ? (seams.get(key) ?? seams.set(key, newEdge()).get(key)!) : POLE;
      return [{ edge, backward: b[1 - d] < a[1 - d], pcurve: isoline(d, a[d], range) }];
    });
  };
  const waiting = new Set(runs);
  for (const first of waiting) {
    const loop: Loop = [];
    for (let run = first; waiting.delete(run);) {
      const { coedges, to } = run;
      const ahead = ({ from }: Run): number => (from - to + 4) % 4;
      run = runs.reduce((a, b) => (ahead(b) < ahead(a) ? b : a));
      loop.push(
        ...coedges,
        ...borderBetween(endOf(coedges.at(-1)!, 1), endOf(run.coedges[0], 0), to, to + ahead(run)),
      );
    }
    closed.push(loop);
  }
  if (runs.length > 0 || !surface.closed[0] || closed.some((loop) => signedArea(loopPolygon(loop)) > 0))
    return closed;
  const [around, along] = [surface.closed[1] ? newEdge() : POLE, newEdge()];
  return [borderLoop(surface, [around, along, around, along]), ...closed];
}
