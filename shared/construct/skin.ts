// Sweeps as spline faces. The wall is S(u, v) = origin(u) + a(v) x(u) + b(v) y(u), where (a, b) is the profile: exact
// in v, and as good in u as a spline through the moving ring.
import type { Draft } from '../brep/body';
import { borderCurve } from '../brep/curves';
import { borderLoop, flatFace } from '../brep/loops';
import { boundsOf, diagonalOf } from '../core/bounds';
import { checkLimit } from '../core/limits';
import { cross, dot, flattenPoints, length, listPoints, pointAt, type Pair } from '../core/vector';
import type { Curve } from '../spline/curve';
import { reverseCurve, segmentOf } from '../spline/insertion';
import type { Face, Surface } from '../spline/surface';
import { circleAxes } from './circle';
import { revolve, type Made } from './revolve';
import { placeOnRing, type Ring, type Stretch } from './rings';
import { planSweep, polygonOf, type SweepOptions, type SweepPlan } from './sweep';
import { sampleTrack, type Track } from './track';

/** How far the faces may stray from the true sweep, as a share of its size. It is checked at samples, not proved. */
export const SWEEP_TOLERANCE = 1e-5;

/** Ends the halving at a cusp, where the ring turns in no distance and no spline can follow it. */
const MOST_HALVINGS = 10;

/** A ring's origin, x and y as nine numbers; or their derivatives; or a row of control points. */
type Row = Float64Array;

const rowOf = ({ origin, x, y }: Ring): Row => flattenPoints([origin, x, y]);

function combine(...terms: [number, Row][]): Row {
  return terms[0][1].map((_, k) => terms.reduce((sum, [factor, row]) => sum + factor * row[k], 0));
}

/** The wall of a sweep with u along the path, then its caps. `error` is the largest found, as a share of the size. */
export function sweepTrack(profile: Track, path: Track, options: SweepOptions): Made & { error: number } {
  const plan = planSweep(profile, path, options);
  const around = outlineCurve(profile, plan);
  const outline = listPoints(around.points).map(plan.section.pointOf);
  if (path.circle && turnsRigidly(path, options)) {
    const ring = plan.stretches[0].ringAt(0);
    const placed = { ...around, points: flattenPoints(outline.map((point) => placeOnRing(ring, point))) };
    const axis = { origin: path.circle.centre, direction: cross(...circleAxes(path.circle)) };
    const made = revolve([{ curve: placed, backward: false }], axis, 1, {
      cyclic: placed.closed,
      ends: false,
    });
    return { ...made, error: 0 };
  }

  const size = path.size + profile.size * Math.max(...options.scale);
  const along = followRings(plan, SWEEP_TOLERANCE * size);
  checkLimit('samples', along.rows.length * outline.length);
  const points = along.rows.flatMap((row) => {
    const [origin, x, y] = listPoints(row);
    return outline.map((point) => placeOnRing({ origin, x, y }, point));
  });
  const { weights } = around;
  const wall: Surface = {
    degree: [3, around.degree],
    knots: [along.knots, around.knots],
    points: flattenPoints(points),
    ...(weights && { weights: Float64Array.from(points, (_, i) => weights[i % weights.length]) }),
    closed: [plan.closed, around.closed],
  };
  const caps = capFaces(profile, plan);
  return { faces: [{ surface: wall }, ...caps], draft: draftOf(wall, caps, plan), error: along.error / size };
}

/** Each cap takes the wall's own rim for its edge. */
function draftOf(wall: Surface, caps: Face[], plan: SweepPlan): Draft {
  const loop = borderLoop(wall, [0, 1, wall.closed[1] ? 0 : 2, wall.closed[0] ? 1 : 3]);
  const lids = caps.map(({ surface }, k) => {
    const { edge, backward, pcurve } = loop[plan.caps[k].last ? 1 : 3];
    return flatFace(surface, [[{ edge, backward: !backward, curve: borderCurve(wall, pcurve)! }]], k + 1);
  });
  return { faces: [{ surface: wall, reversed: false, loops: [loop], source: 0 }, ...lids] };
}

/** Whether a sweep along a circle is a revolution. */
function turnsRigidly({ circle }: Track, { twist, scale, frames, axis }: SweepOptions): boolean {
  const upright = frames !== 'fixed' || (circle !== undefined && length(cross(axis, circle.normal)) === 0);
  return upright && twist === 0 && scale.every((factor) => factor === scale[0]);
}

/** The profile, clamped, and running the way that the plan wants. */
function outlineCurve(profile: Track, { backward }: SweepPlan): Curve {
  const curve = {
    ...segmentOf(profile.curve, profile.parameter(0), profile.parameter(profile.pieces)),
    closed: profile.closed,
  };
  if (curve.closed) curve.points.set(pointAt(curve.points, 0), curve.points.length - 3);
  return backward ? reverseCurve(curve) : curve;
}

/** The ring and its derivative at a share of a stretch. */
interface Node {
  share: number;
  value: Row;
  slope: Row;
}

function nodeAt({ ringAt }: Stretch, share: number): Node {
  // Differences of second order that stay inside the stretch.
  const step = share < 0.5 ? 1e-4 : -1e-4;
  const [value, near, far] = [0, 1, 2].map((k) => rowOf(ringAt(share + k * step)));
  return { share, value, slope: combine([-1.5 / step, value], [2 / step, near], [-0.5 / step, far]) };
}

/** The inner Bézier points of the cubic Hermite piece between two nodes. */
function handles(from: Node, to: Node): Pair<Row> {
  const third = (to.share - from.share) / 3;
  return [combine([1, from.value], [third, from.slope]), combine([1, to.value], [-third, to.slope])];
}

/** A cubic Hermite spline through the rings on [0, 1], halved until it is within the tolerance. It is C¹ where they are. */
function followRings(
  plan: SweepPlan,
  tolerance: number,
): { knots: Float64Array; rows: Row[]; error: number } {
  const { stretches, section } = plan;
  /** A bound on how far apart two rings put any point of the profile. */
  const gap = (a: Row, b: Row): number => {
    const [origin, x, y] = listPoints(combine([1, a], [-1, b]));
    return length(origin) + section.radius * Math.sqrt(dot(x, x) + dot(y, y));
  };
  const knots = [0, 0, 0, 0];
  const rows: Row[] = [];
  let error = 0;
  let last = nodeAt(stretches[0], 0);
  rows.push(last.value);

  stretches.forEach((stretch, index) => {
    const start = nodeAt(stretch, 0);
    let smooth = index > 0 && gap(start.slope, last.slope) < tolerance;
    last = { ...start, value: last.value, slope: smooth ? last.slope : start.slope };
    const reach = (target: Node, halvings: number): void => {
      const [b, c] = handles(last, target);
      const strays = [0.25, 0.5, 0.75].map((t) => {
        const s = 1 - t;
        const cubic = combine(
          [s ** 3, last.value],
          [3 * s * s * t, b],
          [3 * s * t * t, c],
          [t ** 3, target.value],
        );
        return gap(cubic, rowOf(stretch.ringAt(s * last.share + t * target.share)));
      });
      // Aiming below the tolerance leaves room for what lies between the three checks.
      if (Math.max(...strays) > 0.7 * tolerance && halvings < MOST_HALVINGS) {
        reach(nodeAt(stretch, (last.share + target.share) / 2), halvings + 1);
        reach(target, halvings + 1);
        return;
      }
      // Where the derivative carries on, the joint lies between its handles, and needs no row or third knot.
      if (smooth) {
        rows.pop();
        knots.pop();
      }
      const knot = (index + target.share) / stretches.length;
      rows.push(b, c, target.value);
      knots.push(knot, knot, knot);
      checkLimit('curvePoints', rows.length);
      [last, smooth, error] = [target, true, Math.max(error, ...strays)];
    };
    reach(nodeAt(stretch, 1), 0);
  });
  if (plan.closed) rows[rows.length - 1] = rows[0];
  return { knots: Float64Array.from([...knots, 1]), rows, error };
}

/** Flat 2 × 2 surfaces whose parameters are the profile's own coordinates, trimmed to a fine polygon of it. */
function capFaces(profile: Track, { caps, section }: SweepPlan): Face[] {
  if (caps.length === 0) return [];
  const steps = profile.curve.degree === 1 ? 1 : Math.max(8, Math.ceil(1024 / profile.pieces));
  const polygon = polygonOf(sampleTrack({ ...profile, steps }).map(({ point }) => section.pointOf(point)));
  const bounds = boundsOf(polygon.flatMap(([a, b]) => [a, b, 0]));
  const margin = 0.05 * diagonalOf(bounds);
  const [us, vs] = [0, 1].map((axis) => [bounds.min[axis] - margin, bounds.max[axis] + margin]);
  const knotsOf = ([low, high]: number[]): Float64Array => Float64Array.of(low, low, high, high);
  return caps.map(({ ring, facing }) => ({
    surface: {
      degree: [1, 1],
      knots: [knotsOf(us), knotsOf(vs)],
      // Mirroring u turns the cap over.
      points: flattenPoints(
        (facing > 0 ? us : us.toReversed()).flatMap((a) => vs.map((b) => placeOnRing(ring, [a, b]))),
      ),
      closed: [false, false],
    },
    trim: [
      Float64Array.from(
        facing > 0 ? polygon.flat() : polygon.toReversed().flatMap(([a, b]) => [us[0] + us[1] - a, b]),
      ),
    ],
  }));
}
