// Where the edges are cut. Each has one list of parameters, which suits the grids of both its faces.
import { POLE, type BodyFace, type Coedge } from '../brep/body';
import { edgeEnds, liftedCurve, usesOf, type Use } from '../brep/loops';
import { checkLimit } from '../core/limits';
import { clashingChords, distanceToSegment, type Chord } from '../core/polygon';
import { countUpTo } from '../core/statistics';
import { across, length, normalize, subtract, type Pair } from '../core/vector';
import { levelCrossings } from '../spline/crossings';
import { curveEvaluator, type Curve } from '../spline/curve';
import { breakpoints } from '../spline/knots';
import { GRAZE, gridPoint, type Grid } from './grid';

/** The rising parameters at which each coedge is cut. The two coedges of an edge share one array. */
export type Stops = Map<Coedge, number[]>;

/** Ends the halving where two curves leave a corner along one tangent. */
const MOST_HALVINGS = 12;

export function sampleEdges(faces: readonly BodyFace[], grids: readonly Grid[], chord: number): Stops {
  const poles = faces.flatMap(({ loops }, face) =>
    loops.flat().flatMap((coedge) => (coedge.edge === POLE ? [[{ face, coedge }]] : [])),
  );
  const stops: Stops = new Map();
  for (const uses of [...usesOf(faces).values(), ...poles]) {
    const curved = uses.find(({ coedge }) => coedge.pcurve.degree > 1);
    const onGrids = gridStops(uses, grids);
    const parameters = curved
      ? withinChord(faces[curved.face], curved.coedge.pcurve, onGrids, chord)
      : onGrids;
    for (const { coedge } of uses) stops.set(coedge, parameters);
  }

  // Two edges between the same vertices would be one side of the mesh, if each were a single step.
  const { ends, count } = edgeEnds(faces);
  const spanned = new Map<number, number>();
  for (const [{ edge }, list] of [...stops].filter(
    ([{ edge }, { length }]) => edge !== POLE && length === 2,
  )) {
    const key = Math.min(...ends.get(edge)!) * count + Math.max(...ends.get(edge)!);
    if (list.length === 2 && (spanned.get(key) ?? edge) !== edge) list.splice(1, 0, (list[0] + list[1]) / 2);
    else if (!spanned.has(key)) spanned.set(key, edge);
  }

  // Halving an edge for one face changes the polygon of the other, which is then looked at again.
  const isCurved = ({ pcurve }: Coedge): boolean => pcurve.degree > 1;
  let doubtful = [...faces.keys()].filter((k) => faces[k].loops.flat().some(isCurved));
  for (let round = 0; round < MOST_HALVINGS && doubtful.length > 0; round++) {
    const changed = new Set(doubtful.flatMap((k) => separateLoops(faces[k], grids[k], stops)));
    doubtful = [...faces.keys()].filter((k) =>
      faces[k].loops.flat().some((coedge) => changed.has(stops.get(coedge)!)),
    );
  }
  return stops;
}

/** A function from an edge's parameter to the grid coordinates of a pcurve. */
export function placeOnGrid(pcurve: Curve, grid: Grid): (t: number) => Pair {
  const evaluate = curveEvaluator(pcurve);
  return (t) => {
    const uv = evaluate(t);
    return gridPoint(grid, uv[0], uv[1]);
  };
}

/** An edge's ends and corners, and its crossings of grid lines but for those that lie right beside another stop. */
function gridStops(uses: Use[], grids: readonly Grid[]): number[] {
  const corners = new Set<number>();
  const crossings: number[] = [];
  for (const { face, coedge } of uses) {
    const { knots, degree } = coedge.pcurve;
    for (const t of degree === 1 ? knots : [knots[0], knots.at(-1)!]) corners.add(t);
    grids[face].forEach((lines, d) => {
      const rounding = 1e-12 * (lines.at(-1)! - lines[0]);
      for (const t of levelCrossings(coedge.pcurve, d, lines.subarray(1, -1), rounding)) crossings.push(t);
    });
  }
  const places = uses.map(({ face, coedge }) => placeOnGrid(coedge.pcurve, grids[face]));
  const areNear = (a: Pair[], b: Pair[]): boolean =>
    a.every((at, k) => Math.abs(at[0] - b[k][0]) < GRAZE && Math.abs(at[1] - b[k][1]) < GRAZE);

  const kept: { t: number; at: Pair[] }[] = [];
  for (const t of new Float64Array(new Set([...corners, ...crossings])).sort()) {
    const last = kept.at(-1);
    const at = places.map((place) => place(t));
    const isBeside = last && areNear(last.at, at);
    if (isBeside && !corners.has(t)) continue;
    if (isBeside && !corners.has(last.t)) kept.pop();
    kept.push({ t, at });
  }
  return kept.map(({ t }) => t);
}

/** Where a curve is likely to be farthest from a chord: at three even places, and then on the knots between. */
function probesBetween(breaks: Float64Array, from: number, to: number): number[] {
  const probes = [0.25, 0.5, 0.75].map((share) => from + share * (to - from));
  for (let k = countUpTo(breaks, from); breaks[k] < to; k++) probes.push(breaks[k]);
  return probes;
}

/** More stops, until the edge lies within `chord` of its polyline in space. A curved edge has at least two steps. */
function withinChord({ surface }: BodyFace, pcurve: Curve, given: number[], chord: number): number[] {
  const at = liftedCurve(surface, pcurve);
  const breaks = breakpoints(pcurve.knots, pcurve.degree);
  const stops = [given[0]];
  const reach = (to: number, least: number): void => {
    const from = stops.at(-1)!;
    const probes = probesBetween(breaks, from, to);
    const start = at(from);
    const direction = normalize(subtract(at(to), start));
    const sags = probes.map((t) => length(across(subtract(at(t), start), direction)));
    const worst = sags.reduce((best, sag, k) => (sag > sags[best] ? k : best), 0);
    // The sag of a smooth arc falls with the square of its length. A corner on a knot gets a stop of its own.
    const steps = Math.max(least, Math.ceil(Math.sqrt(sags[worst] / chord)));
    checkLimit('samples', stops.length + steps);
    if (!(steps > 1) || to - from < 1e-9 * (given.at(-1)! - given[0])) stops.push(to);
    else if (worst >= 3 && least === 1) for (const end of [probes[worst], to]) reach(end, 1);
    else for (let k = 1; k <= steps; k++) reach(k === steps ? to : from + (k * (to - from)) / steps, 1);
  };
  for (const to of given.slice(1)) reach(to, given.length > 2 ? 1 : pcurve.closed ? 3 : 2);
  return stops;
}

/** Halves the steps whose chords might cut across another part of the face's boundary. Returns the lists changed. */
function separateLoops({ loops }: BodyFace, grid: Grid, stops: Stops): number[][] {
  const stepsOf = (coedge: Coedge): (Chord & { list: number[]; middle: number })[] => {
    const [list, place] = [stops.get(coedge)!, placeOnGrid(coedge.pcurve, grid)];
    const { knots, degree } = coedge.pcurve;
    const [places, breaks] = [list.map(place), breakpoints(knots, degree)];
    const steps = list.slice(1).map((t, k) => {
      const [from, to, middle] = [places[k], places[k + 1], (list[k] + t) / 2];
      const probes = degree > 1 ? probesBetween(breaks, list[k], t) : [];
      const sag =
        1.5 * probes.reduce((most, probe) => Math.max(most, distanceToSegment(place(probe), from, to)), 0);
      return { from, to, sag, list, middle };
    });
    return coedge.backward ? steps.reverse() : steps;
  };
  const halved = clashingChords(loops.map((loop) => loop.flatMap(stepsOf))).filter(({ sag }) => sag > 1e-7);
  for (const { list, middle } of halved) if (!list.includes(middle)) list.push(middle);
  return [...new Set(halved.map(({ list }) => list))].map((list) => list.sort((a, b) => a - b));
}
