import { boundsOf, diagonalOf } from '../core/bounds';
import { distance, flattenPoints, pointAt, type Vec3 } from '../core/vector';
import { fitInSpace } from '../interpolate/least-squares';
import { spaceOn } from '../interpolate/space';
import { curvePoints, type Curve } from '../spline/curve';
import { onDomain } from '../spline/insertion';
import { findSpan, sampleParameters } from '../spline/knots';

/** A path over [0, 1] for a cubic spline to follow. */
export interface Path {
  at: (t: number) => Vec3;
  closed: boolean;
  /** Parameters to heed besides the even samples of each span. */
  marks: Float64Array;
  /** Where a point of the path or of the spline lies in the space of the tolerance, if that is another. */
  lift?: (point: Vec3) => Vec3;
  tolerance: number;
  /** Spans are not halved below this width. */
  finest: number;
  /** Moves control points that are out of bounds. */
  confine?: (points: Float64Array) => void;
}

export interface Follower {
  /** Periodic if the path is closed; otherwise it ends on the path's ends. */
  curve: Curve;
  breaks: Float64Array;
}

const SAMPLES_PER_SPAN = 8;

/** Far more than any rim needs. It ends the halving on a path that is lost in rounding. */
const MOST_SPANS = 20_000;

/** A clamped cubic within `tolerance` of a function at equal parameters. `breaks` span the domain, and hold its kinks. */
export function approximate(at: (t: number) => Vec3, breaks: Float64Array, tolerance: number): Curve {
  const [start, end] = [breaks[0], breaks.at(-1)!];
  const path: Path = {
    at: (share) => at(share === 1 ? end : start + share * (end - start)),
    closed: false,
    marks: new Float64Array(),
    tolerance,
    finest: 1e-7,
  };
  const shares = breaks.map((t) => (t - start) / (end - start));
  return onDomain(follow(path, shares).curve, [start, end]);
}

/** The least-squares cubic on `breaks`, with each span halved until it is within the tolerance. */
export function follow(path: Path, breaks: Float64Array): Follower {
  const { lift = (point: Vec3): Vec3 => point } = path;
  // Each round has the sites of the last.
  const visited = new Map<number, { point: Vec3; lifted: Vec3 }>();
  const visit = (t: number): { point: Vec3; lifted: Vec3 } => {
    if (!visited.has(t)) {
      const point = path.at(t);
      visited.set(t, { point, lifted: lift(point) });
    }
    return visited.get(t)!;
  };
  for (;;) {
    const sites = Float64Array.from(
      new Set([...sampleParameters(breaks, 0, SAMPLES_PER_SPAN), ...path.marks]),
    ).sort();
    const wanted = Array.from(sites, visit);
    const targets = flattenPoints(wanted.map(({ point }) => point));
    const { curve } = fitInSpace(spaceOn(breaks, 3, path.closed), {
      sites,
      targets,
      steps: new Map(),
      pinned: !path.closed,
      size: diagonalOf(boundsOf(targets)),
    });
    path.confine?.(curve.points);

    const found = curvePoints(curve, sites);
    const strays = new Float64Array(breaks.length - 1);
    sites.forEach((t, i) => {
      const span = findSpan(breaks, 0, t);
      strays[span] = Math.max(strays[span], distance(lift(pointAt(found, i)), wanted[i].lifted));
    });
    // A stray spills into the spans beside it, so those that are much better than a neighbour wait their turn.
    const finer = halve(breaks, path.finest, (span) => {
      const beside = Math.max(strays[span - 1] ?? 0, strays[span + 1] ?? 0);
      return strays[span] > Math.max(path.tolerance, beside / 2);
    });
    if (finer.length === breaks.length) return { curve, breaks };
    breaks = finer;
  }
}

/** The breaks with each chosen span cut in two, unless it is narrower than `finest`. */
export function halve(breaks: Float64Array, finest: number, chosen: (span: number) => boolean): Float64Array {
  if (breaks.length > MOST_SPANS) return breaks;
  const finer = [breaks[0]];
  for (let span = 0; span < breaks.length - 1; span++) {
    const [low, high] = [breaks[span], breaks[span + 1]];
    if (high - low > finest && chosen(span)) finer.push((low + high) / 2);
    finer.push(high);
  }
  return Float64Array.from(finer);
}
