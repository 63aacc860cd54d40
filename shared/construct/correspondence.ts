// Which points of a loft's curves belong together. Each curve is passed at an even pace, in the direction and from the
// start at which it best matches the curve before it, and corners are matched with corners.
import { countUpTo } from '../core/statistics';
import {
  add,
  angleBetween,
  cross,
  distance,
  dot,
  normalize,
  pointAt,
  rotateAbout,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { curveEvaluator } from '../spline/curve';
import { enclosedArea } from './revolve';
import { COINCIDENT, isCrease, type Track } from './track';

/** A curve as a function on [0, 1]. A closed one repeats outside that. */
export interface Passage {
  at: (u: number) => Vec3;
  /** The rising parameters at which it is not smooth, short of the ends of an open one. */
  corners: number[];
}

/** Curves are compared at this many points. */
const SAMPLES = 96;
/** The chords in a table of arc length. */
const CHORDS = 1024;
/** The share of a curve by which a corner may be shifted, to meet a corner of the curves before it. */
const CORNER_REACH = 0.05;
/** The same, where a closed curve has as many corners as the one before. A rectangle's may need an eighth. */
const PAIRING_REACH = 0.2;

const wrapped = (u: number): number => u - Math.floor(u);
const rising = (values: readonly number[]): number[] => values.toSorted((a, b) => a - b);

/** The piecewise linear function through (xs, ys), where the xs do not fall. */
function linearAt(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  const k = Math.max(1, Math.min(xs.length - 1, countUpTo(xs, x)));
  return ys[k - 1] + (ys[k] - ys[k - 1]) * ((x - xs[k - 1]) / (xs[k] - xs[k - 1]) || 0);
}

/** A track by the share of its length. Where lines and arcs join smoothly, that counts as a corner too. */
function byLength(track: Track): Passage {
  const { pieces, closed, size, curve } = track;
  const evaluate = curveEvaluator(curve);
  const pointOf = (place: number): Vec3 => pointAt(evaluate(track.parameter(place)), 0);
  const steps = curve.degree === 1 && !curve.weights ? 1 : Math.max(8, Math.ceil(CHORDS / pieces));
  const places = Float64Array.from({ length: pieces * steps + 1 }, (_, k) => k / steps);
  const points = Array.from(places, pointOf);
  let total = 0;
  const lengths = points.map((point, k) => (total += distance(points[k - 1] ?? point, point)));

  const corners: number[] = [];
  for (let joint = closed ? 0 : 1; joint < pieces; joint++) {
    const [before, after] = [track.at(joint || pieces, 'before'), track.at(joint, 'after')];
    const bendJumps = curve.weights && distance(before.bend, after.bend) * size > 1e3 * COINCIDENT;
    if (isCrease(before, after) || bendJumps) corners.push(lengths[joint * steps] / total);
  }
  return { at: (u) => pointOf(linearAt(lengths, places, total * (closed ? wrapped(u) : u))), corners };
}

const backward = ({ at, corners }: Passage): Passage => ({
  at: (u) => at(1 - u),
  corners: rising(corners.map((u) => wrapped(1 - u))),
});

const startingAt = ({ at, corners }: Passage, start: number): Passage => ({
  at: (u) => at(u + start),
  corners: rising(corners.map((u) => wrapped(u - start))),
});

/** Even samples of a curve about their mean, and the area that they enclose, along its normal. */
export interface Sampled {
  centre: Vec3;
  spokes: Vec3[];
  area: Vec3;
}

export function sampled({ at }: Pick<Passage, 'at'>): Sampled {
  const points = Array.from({ length: SAMPLES }, (_, k) => at((k + 0.5) / SAMPLES));
  const centre = scale(points.reduce(add), 1 / SAMPLES);
  return {
    centre,
    spokes: points.map((point) => subtract(point, centre)),
    area: scale(enclosedArea(points), 0.5),
  };
}

/** Greatest where the sum of squared distances between the two sets of spokes is least. */
const agreement = (these: Vec3[], those: Vec3[], shift = 0): number =>
  these.reduce((total, spoke, k) => total + dot(spoke, those[(k + shift) % SAMPLES]), 0);

/** Both go round the way from one to the other in the same sense, which holds around a bend too. */
function turnAlike(one: Sampled, other: Sampled): boolean {
  const [a, b] = [normalize(one.area), normalize(other.area)];
  const way = subtract(other.centre, one.centre);
  // The second term decides between rings that lie one within the other.
  return dot(a, way) * dot(b, way) + 1e-3 * dot(one.area, b) >= 0;
}

/** A closed curve, started where it twists least against another once that has been tilted into its plane. */
function untwisted(given: Passage, before: Sampled): Passage {
  const passage = turnAlike(before, sampled(given)) ? given : backward(given);
  const { spokes, area } = sampled(passage);
  const [hinge, tilt] = [normalize(cross(before.area, area)), angleBetween(before.area, area)];
  const wanted = before.spokes.map((spoke) => rotateAbout(hinge, tilt, spoke));
  const scores = spokes.map((_, shift) => agreement(wanted, spokes, shift));
  const best = scores.indexOf(Math.max(...scores));
  // The top of the parabola through the best score and its neighbours.
  const [left, right] = [best - 1, best + 1].map((shift) => scores[best] - scores.at(shift % SAMPLES)!);
  return startingAt(passage, (best + ((left - right) / (2 * (left + right)) || 0)) / SAMPLES);
}

/** The curve with its corners at other parameters, in the same order, and an even pace between them. */
function withCornersAt({ at, corners }: Passage, wanted: number[], closed: boolean): Passage {
  if (corners.length === 0) return { at, corners };
  const [xs, ys] = [wanted, corners].map((us) => (closed ? [...us, us[0] + 1] : [0, ...us, 1]));
  return {
    at: (u) => at(linearAt(xs, ys, closed ? xs[0] + wrapped(u - xs[0]) : u)),
    corners: rising(wanted.map(wrapped)),
  };
}

/**
 * Where the corners of a curve should lie. As many as the curve before has are paired with those, in the turn that
 * shifts them least. Otherwise each goes to a rail that is near, and much nearer than the corner's own neighbours.
 */
function cornerTargets(corners: number[], before: number[], rails: number[], closed: boolean): number[] {
  const gapTo = (rail: number, u: number): number => (closed ? wrapped(rail - u + 0.5) - 0.5 : rail - u);
  if (corners.length === before.length) {
    if (!closed || corners.length === 0) return before;
    const turns = before.map((first, turn) => {
      const laps = Math.round(corners[0] - first);
      return before.map(
        (_, k) => before[(turn + k) % before.length] + laps + Number(turn + k >= before.length),
      );
    });
    const costs = turns.map((us) => us.reduce((total, u, k) => total + (u - corners[k]) ** 2, 0));
    const best = turns[costs.indexOf(Math.min(...costs))];
    if (best.every((u, k) => Math.abs(u - corners[k]) < PAIRING_REACH)) return best;
  }
  const fenced = closed ? [corners.at(-1)! - 1, ...corners, corners[0] + 1] : [0, ...corners, 1];
  return corners.map((u, k) => {
    const reach = Math.min(CORNER_REACH, (u - fenced[k]) / 3, (fenced[k + 2] - u) / 3);
    const gaps = rails.map((rail) => gapTo(rail, u)).filter((gap) => Math.abs(gap) < reach);
    return u + (gaps.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0);
  });
}

/**
 * The curves on one parameter, and the rails: the parameters at which any of them has a corner. A closed loft starts
 * on a rail if it has one. All must be open or all closed, and none a point.
 */
export function correspond(tracks: readonly Track[]): { passages: Passage[]; rails: number[] } {
  const { closed } = tracks[0];
  const passages = [byLength(tracks[0])];
  let rails = passages[0].corners;
  for (const track of tracks.slice(1)) {
    const [before, given] = [passages.at(-1)!, byLength(track)];
    const model = sampled(before);
    const runsAlong = (): boolean => {
      const { spokes } = sampled(given);
      return agreement(model.spokes, spokes) >= agreement(model.spokes, spokes.toReversed());
    };
    const aligned = closed ? untwisted(given, model) : runsAlong() ? given : backward(given);
    const passage = withCornersAt(
      aligned,
      cornerTargets(aligned.corners, before.corners, rails, closed),
      closed,
    );
    const isNew = (u: number): boolean =>
      rails.every((rail) => Math.abs(Math.sin(Math.PI * (rail - u))) > 1e-9);
    rails = rising([...rails, ...passage.corners.filter(isNew)]);
    passages.push(passage);
  }
  if (!closed || rails.length === 0) return { passages, rails };
  return {
    passages: passages.map((passage) => startingAt(passage, rails[0])),
    rails: rails.map((rail) => rail - rails[0]),
  };
}
