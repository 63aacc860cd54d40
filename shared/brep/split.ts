// Cuts faces along parameter lines: at their creases, and for CAD's sake across the directions in which they close.
// First every edge is cut where either of its faces needs it. Then each face falls into cells, whose loops are closed
// by new edges along the lines. Last, whatever has no extent in space is taken out.
import { countUpTo } from '../core/statistics';
import { clamp, distance, type Pair } from '../core/vector';
import { DisjointSets } from '../mesh/disjoint-sets';
import { levelCrossings } from '../spline/crossings';
import { curveEvaluator, type Curve } from '../spline/curve';
import { segmentOf, sliceSurface } from '../spline/insertion';
import { creasesOf, hasArea, surfaceRounding } from '../spline/joints';
import { breakpoints, domainOf } from '../spline/knots';
import { surfaceDomain, type Surface } from '../spline/surface';
import { POLE, type BodyFace, type Coedge, type Draft, type Loop } from './body';
import { endOf, isoline, liftedPoints, regionsOf, unusedEdge, usesOf } from './loops';

/** The rising values of u, and of v, at which a face is cut. */
type Lines = Pair<number[]>;

/** A point this near to a line, as a share of the domain, is on it. Pcurves are about this accurate. */
const ON_LINE = 1e-6;
/** Where a closed direction may be halved, as shares of it, best first. */
const HALVES = [0.5, 0.46, 0.54, 0.41, 0.59, 0.35, 0.65];
/** A cut that leaves less than this share of an edge, but more than nothing, makes a sliver. */
const SLIVER = 1e-3;

/** Points of a draft that are nearer than this are the same point, but for rounding. */
export const draftRounding = ({ faces }: Draft): number =>
  4 *
  [...new Set(faces.map(({ surface }) => surface))].reduce(
    (most, s) => Math.max(most, surfaceRounding(s)),
    0,
  );

/** The same shape in connected faces on clamped surfaces without creases. With `open`, none is closed either. */
export function splitFaces(draft: Draft, open = false): Draft {
  const rounding = draftRounding(draft);
  const stops = new Map<number, number[]>();
  const lines = draft.faces.map((face): Lines => {
    const linesAcross = (d: number): number[] => {
      const creases = creasesOf(face.surface, d, rounding);
      const halved = open && face.surface.closed[d] && creases.length === 0;
      const levels = halved ? [halvingLine(face, d, stops)] : creases;
      for (const { edge, pcurve } of face.loops.flat()) {
        const crossings = crossingsOf(face.surface, pcurve, d, levels);
        if (edge !== POLE && crossings.length > 0)
          stops.set(edge, [...(stops.get(edge) ?? []), ...crossings]);
      }
      return levels;
    };
    return [linesAcross(0), linesAcross(1)];
  });

  let next = unusedEdge(draft.faces);
  const newEdge = (): number => next++;
  const { faces, curves } = cutEdges(draft, lines, stops, newEdge);
  return withoutSlivers(
    { faces: faces.flatMap((face, k) => cutFace(face, lines[k], newEdge)), curves },
    rounding,
  );
}

function slackOf(surface: Surface, d: number): number {
  const [start, end] = surfaceDomain(surface)[d];
  return ON_LINE * (end - start);
}

const crossingsOf = (surface: Surface, pcurve: Curve, d: number, levels: number[]): number[] =>
  levelCrossings(pcurve, d, levels, slackOf(surface, d));

/** A line near the middle that crosses few edges, and none right beside a vertex. It lies on a knot if one is near. */
function halvingLine({ surface, loops }: BodyFace, d: number, stops: Map<number, number[]>): number {
  const breaks = breakpoints(surface.knots[d], surface.degree[d]);
  const [start, end] = surfaceDomain(surface)[d];
  const candidates = HALVES.map((share) => {
    const level = start + share * (end - start);
    const knot = breaks.reduce((a, b) => (Math.abs(b - level) < Math.abs(a - level) ? b : a));
    return Math.abs(knot - level) < 0.02 * (end - start) ? knot : level;
  });
  const costOf = (level: number): number => {
    let cost = 0;
    for (const coedge of loops.flat()) {
      const [first, last] = domainOf(coedge.pcurve.knots, coedge.pcurve.degree);
      const taken = [first, last, ...(stops.get(coedge.edge) ?? [])];
      const isBeside = (gap: number): boolean => gap > ON_LINE && gap < SLIVER;
      for (const t of crossingsOf(surface, coedge.pcurve, d, [level])) {
        cost += taken.some((other) => isBeside(Math.abs(other - t) / (last - first))) ? 100 : 1;
      }
      const gap = Math.abs(endOf(coedge, 0)[d] - level) / (end - start);
      cost += gap <= ON_LINE ? 1 : isBeside(gap) ? 100 : 0;
    }
    return cost;
  };
  const costs = candidates.map(costOf);
  return candidates[costs.indexOf(Math.min(...costs))];
}

/** Cuts each edge at its stops, on all its faces alike. A pole is cut at the lines of its own face. */
function cutEdges(
  draft: Draft,
  lines: Lines[],
  stops: Map<number, number[]>,
  newEdge: () => number,
): Required<Draft> {
  const curves = new Map(draft.curves);
  const parts = new Map<number, { cuts: number[]; edges: number[] }>();
  const uses = usesOf(draft.faces);
  for (const [edge, parameters] of stops) {
    const cuts = cutsOf(uses.get(edge)![0].coedge.pcurve, parameters);
    const edges = Array.from({ length: cuts.length - 1 }, newEdge);
    parts.set(edge, { cuts, edges });
    const curve = curves.get(edge);
    if (curve) cutCurve(curve, cuts).forEach((part, k) => curves.set(edges[k], part));
  }

  const faces = draft.faces.map((face, k) => {
    const partsOf = (coedge: Coedge): Coedge[] => {
      const { edge, backward, pcurve } = coedge;
      const crossings = (): number[] =>
        lines[k].flatMap((levels, d) => crossingsOf(face.surface, pcurve, d, levels));
      const cuts = edge === POLE ? cutsOf(pcurve, crossings()) : parts.get(edge)?.cuts;
      if (!cuts) return [coedge];
      const cut = cutCurve(pcurve, cuts).map((part, i) => ({
        edge: parts.get(edge)?.edges[i] ?? POLE,
        backward,
        pcurve: part,
      }));
      return backward ? cut.reverse() : cut;
    };
    return { ...face, loops: face.loops.map((loop) => loop.flatMap(partsOf)) };
  });
  return { faces, curves };
}

/** Parameters nearer than this share of their range differ only by rounding. */
const SAME_PARAMETER = 1e-9;

/** The ends of a curve's domain with some parameters between them. Those that two faces found for one point count once. */
function cutsOf({ knots, degree }: Curve, parameters: number[]): number[] {
  const [start, end] = domainOf(knots, degree);
  const apart = SAME_PARAMETER * (end - start);
  const cuts = [start];
  for (const t of parameters.toSorted((a, b) => a - b))
    if (t - cuts.at(-1)! > apart && end - t > apart) cuts.push(t);
  return [...cuts, end];
}

/** A knot that rounding has put beside a cut moves onto it, since it would leave a span of no width. */
export function cutCurve(curve: Curve, cuts: number[]): Curve[] {
  const apart = SAME_PARAMETER * (cuts.at(-1)! - cuts[0]);
  const knots = curve.knots.map((knot) => {
    const cut = cuts[countUpTo(cuts, knot + apart) - 1];
    return knot - cut <= apart ? cut : knot;
  });
  return cuts.slice(1).map((to, k) => segmentOf({ ...curve, knots }, cuts[k], to));
}

/** The regions of a face in each cell between its lines. No coedge crosses one. */
function cutFace(face: BodyFace, lines: Lines, newEdge: () => number): BodyFace[] {
  const { surface } = face;
  const domain = surfaceDomain(surface);
  const rangeOf = (d: number, cell: number): Pair => [
    lines[d][cell - 1] ?? domain[d][0],
    lines[d][cell] ?? domain[d][1],
  ];
  const facesIn = (i: number, j: number, loops: Loop[]): BodyFace[] => {
    const slice = loops.length > 0 ? sliceSurface(surface, [rangeOf(0, i), rangeOf(1, j)]) : surface;
    return regionsOf(loops).map((region) => ({ ...face, surface: slice, loops: region }));
  };
  if (lines[0].length + lines[1].length === 0) return facesIn(0, 0, face.loops);

  const coedges = face.loops.flatMap((loop) => snapLoop(loop, surface, lines));
  return divide(coedges, 0, lines, newEdge).flatMap((strip, i) =>
    divide(strip, 1, lines, newEdge).flatMap((cell, j) => facesIn(i, j, traceLoops(cell))),
  );
}

/** The loop with its coedges end to end exactly, and with each corner that is on a line exactly on it. */
function snapLoop(loop: Loop, surface: Surface, lines: Lines): Loop {
  const corners = loop.map((coedge) =>
    endOf(coedge, 0).map((x, d) => {
      const slack = 2 * slackOf(surface, d);
      const level = lines[d][countUpTo(lines[d], x + slack) - 1];
      // Cutting a pcurve can round its end to just outside the domain.
      return level >= x - slack ? level : clamp(x, ...surfaceDomain(surface)[d]);
    }),
  );
  return loop.map((coedge, k) => {
    const points = coedge.pcurve.points.slice();
    const ends = [corners[k], corners[(k + 1) % loop.length]];
    points.set(ends[Number(coedge.backward)], 0);
    points.set(ends[Number(!coedge.backward)], points.length - 3);
    return { ...coedge, pcurve: { ...coedge.pcurve, points } };
  });
}

/** Sorts coedges into the strips between the lines across direction d, and closes each strip along them. */
function divide(coedges: Coedge[], d: number, lines: Lines, newEdge: () => number): Coedge[][] {
  const levels = lines[d];
  const strips = [[], ...levels.map(() => [])] as Coedge[][];
  for (const coedge of coedges) strips[stripOf(coedge, d, levels)].push(coedge);

  levels.forEach((level, k) => {
    // Along the line, the count is 1 wherever the boundary of the lower strip has arrived and not yet left again.
    const arriving = d === 0 ? 1 : -1;
    const changes = new Map<number, number>(d === 0 ? lines[1].map((crossing) => [crossing, 0]) : []);
    for (const side of [k, k + 1]) {
      for (const coedge of strips[side]) {
        for (const end of [0, 1]) {
          const point = endOf(coedge, end);
          const change = side === k ? arriving * (2 * end - 1) : 0;
          if (point[d] === level) changes.set(point[1 - d], (changes.get(point[1 - d]) ?? 0) + change);
        }
      }
    }
    const places = [...changes.keys()].sort((a, b) => a - b);
    for (let i = 1, count = 0; i < places.length; i++) {
      count += changes.get(places[i - 1])!;
      if (count <= 0) continue;
      const [edge, pcurve] = [newEdge(), isoline(d, level, [places[i - 1], places[i]])];
      strips[k].push({ edge, backward: d === 1, pcurve });
      strips[k + 1].push({ edge, backward: d === 0, pcurve });
    }
  });
  return strips;
}

/** A coedge that runs along a line belongs to the strip on its left. */
function stripOf(coedge: Coedge, d: number, levels: number[]): number {
  const [from, to] = [endOf(coedge, 0), endOf(coedge, 1)];
  const [start, end] = domainOf(coedge.pcurve.knots, coedge.pcurve.degree);
  const middle = curveEvaluator(coedge.pcurve)((start + end) / 2)[d];
  const line = levels[countUpTo(levels, from[d]) - 1];
  const [rise, bow] = [to[1 - d] - from[1 - d], middle - line];
  if (from[d] !== line || to[d] !== line) return countUpTo(levels, (from[d] + to[d] + middle) / 3);
  const isAbove = Math.abs(bow) > ON_LINE * Math.abs(rise) ? bow > 0 : rise > 0 === (d === 1);
  return countUpTo(levels, line) - Number(!isAbove);
}

/** Puts coedges end to end. Where several leave one point, a loop takes the sharpest turn to its left. */
export function traceLoops(coedges: Coedge[]): Loop[] {
  const leaving = new Map<string, Coedge[]>();
  for (const coedge of coedges) {
    const key = endOf(coedge, 0).join();
    if (!leaving.get(key)?.push(coedge)) leaving.set(key, [coedge]);
  }
  const turnBetween = (before: Coedge, after: Coedge): number => {
    const [[a, b], [c, d]] = [headingOf(before, 1), headingOf(after, 0)];
    return Math.atan2(a * d - b * c, a * c + b * d);
  };
  const loops: Loop[] = [];
  const traced = new Set<Coedge>();
  for (const first of coedges) {
    const loop: Loop = [];
    for (let coedge: Coedge | undefined = first; coedge && !traced.has(coedge);) {
      const before: Coedge = coedge;
      loop.push(before);
      traced.add(before);
      coedge = leaving
        .get(endOf(before, 1).join())
        ?.reduce((a, b) => (turnBetween(before, b) > turnBetween(before, a) ? b : a));
    }
    if (loop.length > 0) loops.push(loop);
  }
  return loops;
}

/** The direction in which a loop runs just inside the start (0) or the end (1) of a coedge. */
function headingOf({ pcurve, backward }: Coedge, end: number): Pair {
  const [first, last] = domainOf(pcurve.knots, pcurve.degree);
  const share = backward === (end === 0) ? 1 - 1e-4 : 1e-4;
  const [, , , du, dv] = curveEvaluator(pcurve, 1)(first + share * (last - first));
  return backward ? [-du, -dv] : [du, dv];
}

/** An edge that is all one point becomes a pole. A face with no area goes, and the two edges along it become one. */
function withoutSlivers({ faces, curves }: Draft, rounding: number): Draft {
  const points = new Set<number>();
  for (const [edge, [{ face, coedge }]] of usesOf(faces)) {
    const [first, ...others] = liftedPoints(faces[face].surface, coedge.pcurve, [0, 0.23, 0.5, 0.81, 1]);
    if (others.every((point) => distance(point, first) <= rounding)) points.add(edge);
  }
  const isPoint = ({ edge }: Coedge): boolean => edge === POLE || points.has(edge);

  const glued = new DisjointSets(unusedEdge(faces));
  const kept = faces.filter(({ surface, loops }) => {
    if (hasArea(surface, rounding)) return true;
    const [a, b, ...more] = loops.flat().filter((coedge) => !isPoint(coedge));
    const alike = b && a.backward !== b.backward && a.pcurve.knots.join() === b.pcurve.knots.join();
    if (alike && more.length === 0) glued.union(a.edge, b.edge);
    return false;
  });
  const mend = (coedge: Coedge): Coedge[] => {
    if (!isPoint(coedge)) return [{ ...coedge, edge: glued.find(coedge.edge) }];
    return endOf(coedge, 0).join() === endOf(coedge, 1).join() ? [] : [{ ...coedge, edge: POLE }];
  };
  const mended = kept.map((face) => ({
    ...face,
    loops: face.loops.filter((loop) => !loop.every(isPoint)).map((loop) => loop.flatMap(mend)),
  }));
  return { faces: mended.filter(({ loops }) => loops.length > 0), curves };
}
