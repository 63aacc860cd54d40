// From the polygons of a trim to loops. Each polygon is cut at its corners into chains, and each chain becomes one edge:
// a cubic spline in (u, v) that stays near it and clear of the others, or else the chain's own polyline.
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import {
  clashingChords,
  crossesItself,
  distanceToSegment,
  encloses,
  signedArea,
  type Chord,
} from '../core/polygon';
import { add, angleBetween, clamp, distance, pointAt, scale, type Pair, type Vec3 } from '../core/vector';
import { polylineCurve } from '../spline/bezier';
import { curveEvaluator, type Curve } from '../spline/curve';
import { clampCurve } from '../spline/insertion';
import { evenBreaks, findSpan, sampleParameters } from '../spline/knots';
import { surfaceDomain, surfaceEvaluator, type Face, type Surface } from '../spline/surface';
import type { Coedge, Loop } from './body';
import { follow, halve, type Follower, type Path } from './follow';
import { borderLoop, isoline } from './loops';

export const CROSSED_TRIM = 'The trim crosses itself. Its polygons must be simple and disjoint.';

/** The two sides of a seam agree to this share of the domain. */
const SEAM_ROUNDING = 1e-9;

/**
 * The loops of a face, in which the two sides of a seam are one edge. Its edges are splines that stray from the
 * polygons by at most `slack` in space; with a slack of 0 they are the polygons themselves.
 */
export function loopsOf({ surface, trim }: Face, slack: number, newEdge: () => number): Loop[] {
  if (!trim) {
    const [bottom, right] = [newEdge(), newEdge()];
    const [top, left] = [surface.closed[1] ? bottom : newEdge(), surface.closed[0] ? right : newEdge()];
    return [borderLoop(surface, [bottom, right, top, left])];
  }
  const polygons = polygonsOf(surface, trim);
  const size = sizeWithin(surface, polygons);
  const loops = polygons.map((polygon) => chainsOf(surface, polygon, size));
  const splines = slack > 0 ? smoothChains(surface, loops, size, slack) : undefined;
  const borders = loops.flat().filter(({ border }) => border);
  const alongBorder = borderCoedges(surface, borders, newEdge);
  const coedgesOf = (chain: Chain): Coedge[] => {
    if (chain.border) return alongBorder(chain);
    const pcurve = splines ? clampCurve(splines.get(chain)!) : polylineCurve(chain.points.flat());
    return [{ edge: newEdge(), backward: false, pcurve }];
  };
  return loops.map((chains) => chains.flatMap(coedgesOf));
}

/** A trim's polygons within the domain, without repeated corners, and wound as their nesting demands. */
function polygonsOf(surface: Surface, trim: readonly Float64Array[]): Pair[][] {
  const [us, vs] = surfaceDomain(surface);
  const polygons = trim
    .map((flat) =>
      Array.from({ length: flat.length / 2 }, (_, i): Pair => [
        clamp(flat[2 * i], ...us),
        clamp(flat[2 * i + 1], ...vs),
      ]),
    )
    .map((all) => all.filter(([u, v], i) => u !== all.at(i - 1)![0] || v !== all.at(i - 1)![1]))
    .filter(({ length }) => length > 2);
  if (crossesItself(polygons)) throw new KnotworkError('geometry', CROSSED_TRIM);
  return polygons.map((polygon) => {
    // A corner may touch another polygon; the middle of a side hardly does.
    const [[u0, v0], [u1, v1]] = polygon;
    const around = polygons.filter(
      (other) => other !== polygon && encloses(other, [(u0 + u1) / 2, (v0 + v1) / 2]),
    );
    return signedArea(polygon) > 0 === (around.length % 2 === 0) ? polygon : polygon.toReversed();
  });
}

/** The diagonal of the part of a surface within some polygons, from their corners and a lattice inside. */
function sizeWithin(surface: Surface, polygons: Pair[][]): number {
  const [us, vs] = surfaceDomain(surface).map(([start, end]) =>
    Array.from(evenBreaks(8), (share) => start + share * (end - start)),
  );
  const inside = us
    .flatMap((u) => vs.map((v): Pair => [u, v]))
    .filter((point) => polygons.filter((polygon) => encloses(polygon, point)).length % 2 === 1);
  const evaluate = surfaceEvaluator(surface);
  return diagonalOf(boundsOf([...polygons.flat(), ...inside].flatMap(([u, v]) => [...evaluate(u, v)])));
}

/** Makes the coedges of the chains on the border. Where both sides of a seam have a stretch, it is one edge. */
function borderCoedges(surface: Surface, chains: Chain[], newEdge: () => number): (chain: Chain) => Coedge[] {
  const acrossOf = ({ points }: Chain): number => (points[0][0] === points.at(-1)![0] ? 0 : 1);
  const endsOf = (chain: Chain): number[] => [0, -1].map((k) => chain.points.at(k)![1 - acrossOf(chain)]);
  const seams = [0, 1].map((d) => {
    const [start, end] = surfaceDomain(surface)[1 - d];
    const rounding = SEAM_ROUNDING * (end - start);
    const ends = chains.filter((chain) => acrossOf(chain) === d).flatMap(endsOf);
    const stops = ends.sort((a, b) => a - b).filter((t, i) => !(t - ends[i - 1] <= rounding));
    return {
      stops,
      edges: stops.map(newEdge),
      place: (t: number) => stops.findLastIndex((stop) => stop <= t),
    };
  });
  return (chain) => {
    const [d, [from, to]] = [acrossOf(chain), endsOf(chain)];
    const [level, backward, range] = [chain.points[0][d], from > to, [from, to].sort((a, b) => a - b)];
    if (!surface.closed[d])
      return [{ edge: newEdge(), backward, pcurve: isoline(d, level, [range[0], range[1]]) }];
    const { stops, edges, place } = seams[d];
    const coedges: Coedge[] = [];
    for (let k = place(range[0]); k < place(range[1]); k++) {
      coedges.push({ edge: edges[k], backward, pcurve: isoline(d, level, [stops[k], stops[k + 1]]) });
    }
    return backward ? coedges.reverse() : coedges;
  };
}

/** A run of a polygon's points in (u, v). */
interface Chain {
  /** A closed chain repeats its first point at the end. */
  points: Pair[];
  /** The share of the chain's length, in space, at which each point lies. */
  shares: Float64Array;
  /** That length, and the whole polygon's. */
  length: number;
  perimeter: number;
  /** It is a whole polygon with no corner. */
  closed: boolean;
  /** It lies on an edge of the domain. */
  border: boolean;
}

/** A turn is judged between arms of this share of the face's size, so that the teeth of a rough rim do not count. */
const ARM = 0.04;
/** On a small loop, the arms are this share of the way around. */
const ARM_OF_LOOP = 1 / 12;
/** The least turn of a corner, and that between two straight arms, in radians. */
const CORNER = 0.85;
const CLEAN_CORNER = 0.25;
/** Two arms are straight if together they bend by less than this, in radians. */
const STRAIGHT = 0.02;

/** The point of a chain at a share of its length, as (u, v, 0). */
function chainPoint({ points, shares }: Pick<Chain, 'points' | 'shares'>, share: number): Vec3 {
  const i = findSpan(shares, 0, share);
  const t = (share - shares[i]) / (shares[i + 1] - shares[i]);
  const [a, b] = [points[i], points[i + 1]];
  return [(1 - t) * a[0] + t * b[0], (1 - t) * a[1] + t * b[1], 0];
}

function chainsOf(surface: Surface, polygon: Pair[], size: number): Chain[] {
  const domain = surfaceDomain(surface);
  const count = polygon.length;
  /** Which of the domain's four edges a point lies on, as bits. */
  const edgesAt = (i: number): number =>
    domain.flat().reduce((bits, end, k) => bits | (Number(polygon.at(i % count)![k >> 1] === end) << k), 0);
  const borderOf = (side: number): number => edgesAt(side) & edgesAt(side + 1);
  const chain = (from: number, to: number): Omit<Chain, 'perimeter'> => {
    const points = Array.from({ length: to - from + 1 }, (_, k) => polygon[(from + k) % count]);
    return { points, ...measure(surface, points, size), closed: false, border: borderOf(from) !== 0 };
  };

  const whole = chain(0, count);
  const perimeter = whole.length;
  const forced = [...polygon.keys()].filter((i) => edgesAt(i) && !(borderOf(i - 1) & borderOf(i)));
  const arm = Math.min(ARM * size, ARM_OF_LOOP * perimeter) / perimeter;
  const apart = (i: number, j: number): boolean =>
    Math.abs(Math.abs(whole.shares[i] - whole.shares[j]) - 0.5) < 0.5 - arm / 2;
  const cuts = forced;
  const turns = polygon.map((_, i) => (edgesAt(i) ? 0 : turnAt(surface, whole, i, arm)));
  for (const i of [...turns.keys()].filter((k) => turns[k] > 0).sort((a, b) => turns[b] - turns[a])) {
    if (cuts.every((cut) => apart(i, cut))) cuts.push(i);
  }
  if (cuts.length === 0) return [{ ...whole, perimeter, closed: true }];
  cuts.sort((a, b) => a - b);
  return cuts.map((cut, k) => ({ ...chain(cut, cuts[k + 1] ?? cuts[0] + count), perimeter }));
}

function measure(surface: Surface, points: Pair[], size: number): Pick<Chain, 'shares' | 'length'> {
  const evaluate = surfaceEvaluator(surface);
  const lengths = new Float64Array(points.length);
  for (let i = 1; i < points.length; i++) {
    const [[u0, v0], [u1, v1]] = [points[i - 1], points[i]];
    const [a, b, c] = [0, 0.5, 1].map((t) => pointAt(evaluate(u0 + t * (u1 - u0), v0 + t * (v1 - v0)), 0));
    // The floor keeps the shares rising along a pole.
    lengths[i] = lengths[i - 1] + Math.max(distance(a, b) + distance(b, c), 1e-9 * size);
  }
  const total = lengths[points.length - 1];
  return { shares: lengths.map((along) => along / total), length: total };
}

/** The angle by which a closed run turns at point i, in the tangent plane there; 0 if it has no corner there. */
function turnAt(surface: Surface, loop: Pick<Chain, 'points' | 'shares'>, i: number, arm: number): number {
  const [u, v] = loop.points[i];
  const partials = surfaceEvaluator(surface, 1)(u, v);
  const toward = (reach: number): Vec3 => {
    const [farU, farV] = chainPoint(loop, (loop.shares[i] + reach + 1) % 1);
    const step = add(scale(pointAt(partials, 1), farU - u), scale(pointAt(partials, 2), farV - v));
    return scale(step, Math.sign(reach));
  };
  const [farBefore, before, after, farAfter] = [-arm, -arm / 8, arm / 8, arm].map(toward);
  const [wide, narrow] = [angleBetween(farBefore, farAfter), angleBetween(before, after)];
  const straight = angleBetween(farBefore, before) + angleBetween(after, farAfter) < STRAIGHT;
  return Math.min(wide, narrow) >= (straight ? CLEAN_CORNER : CORNER) ? wide + narrow : 0;
}

/** How far an edge may lie from its polygon: a share of the face's size, and on a small loop of its perimeter. */
const OF_SIZE = 5e-4;
const OF_PERIMETER = 1e-3;
/** No span is halved below this share of the face's size, which ends the work where two polygons touch. */
const FINEST = 1e-5;
const STEPS_PER_SPAN = 4;

/** A spline for each chain that is not on the border of the domain. */
function smoothChains(surface: Surface, loops: Chain[][], size: number, slack: number): Map<Chain, Curve> {
  const evaluate = surfaceEvaluator(surface);
  const lifted = (uv: Vec3): Vec3 => pointAt(evaluate(uv[0], uv[1]), 0);
  const domain = surfaceDomain(surface);
  const pathOf = (chain: Chain): Path => ({
    at: (t) => chainPoint(chain, t),
    closed: chain.closed,
    marks: chain.shares,
    lift: lifted,
    tolerance: Math.min(OF_SIZE * size, OF_PERIMETER * chain.perimeter, slack),
    finest: (FINEST * size) / chain.length,
    // A spline lies in the hull of its control points.
    confine: (points) => points.set(points.map((x, k) => (k % 3 < 2 ? clamp(x, ...domain[k % 3]) : 0))),
  });

  const followers = new Map<Chain, Follower>();
  for (const chain of loops.flat()) {
    if (!chain.border) followers.set(chain, follow(pathOf(chain), evenBreaks(chain.closed ? 4 : 1)));
  }
  for (let changed = followers.size > 0; changed;) {
    changed = false;
    const rings = loops.map((chains) => chains.flatMap((chain) => stepsOf(chain, followers.get(chain))));
    const clashes = [...clashingChords(rings), ...overruns(rings, loops)];
    for (const [chain, { breaks }] of followers) {
      const path = pathOf(chain);
      const spans = new Set(clashes.filter((step) => step.chain === chain).map(({ span }) => span));
      const finer = halve(breaks, path.finest, (span) => spans.has(span));
      if (finer.length === breaks.length) continue;
      followers.set(chain, follow(path, finer));
      changed = true;
    }
  }
  return new Map([...followers].map(([chain, { curve }]) => [chain, curve]));
}

interface Step extends Chord {
  chain: Chain;
  span: number;
}

function stepsOf(chain: Chain, follower?: Follower): Step[] {
  if (!follower) return [{ chain, span: 0, from: chain.points[0], to: chain.points.at(-1)!, sag: 0 }];
  const evaluate = curveEvaluator(follower.curve);
  const points = Array.from(sampleParameters(follower.breaks, 0, 2 * STEPS_PER_SPAN), (t): Pair => {
    const [u, v] = evaluate(t);
    return [u, v];
  });
  return Array.from({ length: (points.length - 1) / 2 }, (_, k) => {
    const [from, middle, to] = points.slice(2 * k, 2 * k + 3);
    const span = Math.floor(k / STEPS_PER_SPAN);
    return { chain, span, from, to, sag: 1.5 * distanceToSegment(middle, from, to) };
  });
}

/** The steps that pass on the wrong side of a whole loop, as they can where it is smaller than the tolerance. */
function overruns(rings: Step[][], loops: Chain[][]): Step[] {
  return rings.flatMap((ring, k) => {
    const smooth = ring.map(({ from }) => from);
    const polygon = loops[k].flatMap(({ points }) => points.slice(1));
    return rings
      .filter((other) => other !== ring)
      .map(([{ from }]) => from)
      .filter((point) => encloses(smooth, point) !== encloses(polygon, point))
      .map((point) => {
        const reach = ({ from, to }: Step): number => distanceToSegment(point, from, to);
        return ring.reduce((nearest, step) => (reach(step) < reach(nearest) ? step : nearest));
      });
  });
}
