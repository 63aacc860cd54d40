// Samples of the spline faces of a body, and the conditions under which a field that is added to them keeps them joined.
import type { Body } from '../brep/body';
import { exactCurve } from '../brep/curves';
import { loopPolygon, usesOf, type Use } from '../brep/loops';
import {
  cross,
  dot,
  flattenPoints,
  length,
  normalize,
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { elementsInBall } from '../mesh/nearest';
import { levelCrossings } from '../spline/crossings';
import { curveEvaluator } from '../spline/curve';
import { normalEvaluator } from '../spline/differential';
import { breakpoints, findSpan, subdivideBreaks } from '../spline/knots';
import { surfaceEvaluator, type Surface } from '../spline/surface';
import { gridPoint, insideTest, type Grid } from '../tessellate/grid';
import type { Equations, FieldPlace } from './field';

/** Some faces of a body, with all its edges and vertices. */
export type FaceSet = Pick<Body, 'faces' | 'edges' | 'vertices'>;

/** Where the point of an edge with some parameter must go, if it is not free. */
type Pinning = (edge: number, t: number) => Vec3 | undefined;

/** A place on one of the spline faces, which are numbered among themselves. */
export interface FaceSample extends FieldPlace {
  point: Vec3;
  du: Vec3;
  dv: Vec3;
  /** Of unit length, towards the face's front. */
  normal: Vec3;
  /** The area that it stands for. */
  area: number;
  /** Its displacement, where that is given. */
  pin?: Vec3;
}

/** Two samples at the same point of an edge. */
interface Joint {
  samples: Pair<FaceSample>;
  /** It runs along the borders of both surfaces, which can therefore meet exactly. */
  isBorder: boolean;
  /** If the faces are tangent, the unit direction across the edge. */
  across?: Vec3;
}

export interface Sampling {
  bases: Surface[];
  samples: FaceSample[];
  joints: Joint[];
  /** Which faces leave some of their surfaces out. */
  trimmed: boolean[];
  /** The numbers of the samples in a ball. */
  within: (centre: Vec3, radius: number) => number[];
}

export const SAMPLES_PER_SPAN = 3;

/** Samples inside some faces, and along all their edges. `bases` are their surfaces, on the knots that the field is to have. */
export function sampleShell(
  { faces, edges }: FaceSet,
  splines: number[],
  bases: Surface[],
  pinAt: Pinning,
): Sampling {
  const grids = bases.map(({ knots, degree }): Grid => [
    breakpoints(knots[0], degree[0]),
    breakpoints(knots[1], degree[1]),
  ]);
  const samplers = bases.map((base, face) => samplerOf(base, face, faces[splines[face]].reversed));
  const samples: FaceSample[] = [];
  const trimmed = grids.map((grid, face) => {
    const polygons = faces[splines[face]].loops.map((loop) =>
      loopPolygon(loop, 64).map((uv) => gridPoint(grid, ...uv)),
    );
    const isInside = insideTest(polygons, grid);
    const [us, vs] = grid.map((breaks, d) => {
      const count = Math.max(SAMPLES_PER_SPAN, bases[face].degree[d] + Number(hasKinks(bases[face], d)));
      // The knots are among them, since a spline misses most there.
      return Array.from({ length: count * (breaks.length - 1) - 1 }, (_, k) => {
        const [x, span] = [(k + 1) / count, Math.floor((k + 1) / count)];
        return { x, t: breaks[span] + (x - span) * (breaks[span + 1] - breaks[span]) };
      });
    });
    const first = samples.length;
    for (const u of us) for (const v of vs) if (isInside(u.x, v.x)) samples.push(samplers[face](u.t, v.t));
    return samples.length - first < us.length * vs.length;
  });

  const joints: Joint[] = [];
  for (const [edge, all] of usesOf(faces)) {
    const own = all
      .map(({ face, coedge }): Use => ({ face: splines.indexOf(face), coedge }))
      .filter(({ face }) => face >= 0);
    if (own.length === 0) continue;
    const isBorder = own.every(({ face, coedge }) => exactCurve(bases[face], coedge.pcurve));
    const [tangentAt, ...pcurves] = [edges[edge].curve, ...own.map(({ coedge }) => coedge.pcurve)].map(
      (curve) => curveEvaluator(curve, 1),
    );
    for (const t of stopsAlong(own, grids)) {
      const pair = own.map(({ face }, k) => {
        const [u, v] = pcurves[k](t);
        return samplers[face](u, v);
      });
      const pinned = pinAt(edge, t);
      for (const sample of pair)
        samples.push(Object.assign(sample, { pin: pinned && subtract(pinned, sample.point) }));
      if (pair.length < 2) continue;
      const across = edges[edge].sharp
        ? undefined
        : normalize(cross(pointAt(tangentAt(t), 1), pair[0].normal));
      joints.push({ samples: [pair[0], pair[1]], isBorder, across });
    }
  }
  const cloud = { positions: flattenPoints(samples.map(({ point }) => point)), triangles: new Uint32Array() };
  const bvh = buildBvh(cloud);
  return {
    bases,
    samples,
    joints,
    trimmed,
    within: (centre, radius) => elementsInBall(bvh, cloud, centre, radius),
  };
}

/** Whether an inner knot stands as often as the degree, so that a span has coefficients of its own. */
function hasKinks({ knots, degree }: Surface, d: number): boolean {
  const inner = knots[d].subarray(degree[d] + 1, -degree[d] - 1);
  return inner.some((knot, k) => knot === inner[k + degree[d] - 1]);
}

export function samplerOf(
  base: Surface,
  face: number,
  reversed: boolean,
): (u: number, v: number) => FaceSample {
  const [evaluate, normalAt] = [surfaceEvaluator(base, 1), normalEvaluator(base)];
  return (u, v) => {
    const partials = evaluate(u, v);
    const [point, du, dv] = [pointAt(partials, 0), pointAt(partials, 1), pointAt(partials, 2)];
    const normal = scale(normalAt(u, v), reversed ? -1 : 1);
    const sample: FaceSample = { face, u, v, point, du, dv, normal, area: 0, pin: undefined };
    const [alongU, alongV] = spanWidths(base, sample);
    sample.area = (alongU * alongV * length(cross(normalize(du), normalize(dv)))) / SAMPLES_PER_SPAN ** 2;
    return sample;
  };
}

/** Parameters of an edge, enough for each knot span of its faces that it runs through. */
export function stopsAlong(uses: Use[], grids: Grid[]): Float64Array {
  const all = uses.flatMap(({ face, coedge: { pcurve } }) => [
    ...breakpoints(pcurve.knots, pcurve.degree),
    ...grids[face].flatMap((breaks, d) => levelCrossings(pcurve, d, breaks.subarray(1, -1))),
  ]);
  const sorted = Float64Array.from(all).sort();
  const least = 1e-6 * (sorted.at(-1)! - sorted[0]);
  const breaks = sorted.filter((t, k) => !(t - sorted[k - 1] < least));
  return subdivideBreaks(breaks, new Float64Array(breaks.length - 1).fill(SAMPLES_PER_SPAN));
}

/** The multiples of du and dv that make up a direction in the tangent plane. They are zero at a pole. */
export function inParameters({ du, dv }: Pick<FaceSample, 'du' | 'dv'>, direction: Vec3): Pair {
  const [e, f, g] = [dot(du, du), dot(du, dv), dot(dv, dv)];
  const [a, b, determinant] = [dot(direction, du), dot(direction, dv), e * g - f * f];
  if (!(determinant > 1e-12 * (e + g) ** 2)) return [0, 0];
  return [(g * a - f * b) / determinant, (e * b - f * a) / determinant];
}

/** The weights of conditions, beside 1 for a sample. Trimmed faces share few curves, and must not be held to those. */
const WEIGHTS = { border: 1e7, trim: 1e3, tangent: 1, loose: 1e-4 };

/** Adds the conditions that the faces stay joined, and tangent where they are. */
export function addJoints(
  { bases, joints, trimmed }: Sampling,
  equations: Equations,
  unit: (sample: FaceSample) => number,
): void {
  for (const { samples, isBorder, across } of joints) {
    const [a, b] = samples;
    const weight = Math.max(unit(a), unit(b));
    equations
      .term(a, 1)
      .term(b, -1)
      .end(weight * (isBorder ? WEIGHTS.border : WEIGHTS.trim));
    if (!across) continue;
    const [inA, inB] = [inParameters(a, across), inParameters(b, scale(across, -1))];
    if (!inA.some(Boolean) || !inB.some(Boolean)) continue;
    equations
      .term(a, 0, ...inA)
      .term(b, 0, ...inB)
      .end(weight * WEIGHTS.tangent * 100 * Math.min(a.area, b.area));
  }
  bases.forEach((_, face) => trimmed[face] && equations.holdTogether(face, WEIGHTS.loose));
}

/** The lengths in space of the knot span around a sample, along u and v. */
export function spanWidths({ knots, degree }: Surface, { u, v, du, dv }: FaceSample): Pair {
  const [i, j] = [findSpan(knots[0], degree[0], u), findSpan(knots[1], degree[1], v)];
  return [(knots[0][i + 1] - knots[0][i]) * length(du), (knots[1][j + 1] - knots[1][j]) * length(dv)];
}
