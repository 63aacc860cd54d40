// Length, area and volume of splines by quadrature, free of any mesh's chord error.
import { addScaled, cross, length as sizeOf, pointAt, subtract, type Pair, type Vec3 } from '../core/vector';
import { polylineCurve } from './bezier';
import { levelCrossings } from './crossings';
import { curveEvaluator, type Curve } from './curve';
import { breakpoints, subdivideBreaks } from './knots';
import { surfaceDomain, surfaceEvaluator, type Face, type Surface } from './surface';

/** Gauss–Legendre rules on [−1, 1], as nodes and weights. With n points, one is exact to degree 2n − 1. */
const GAUSS: Record<2 | 3 | 5, Pair[]> = {
  2: [
    [-0.5773502691896257, 1],
    [0.5773502691896257, 1],
  ],
  3: [
    [-0.7745966692414834, 5 / 9],
    [0, 8 / 9],
    [0.7745966692414834, 5 / 9],
  ],
  5: [
    [-0.906179845938664, 0.2369268850561891],
    [-0.5384693101056831, 0.4786286704993665],
    [0, 0.5688888888888889],
    [0.5384693101056831, 0.4786286704993665],
    [0.906179845938664, 0.2369268850561891],
  ],
};
/** A straight stretch of a boundary that spans less than this share of the domain needs only two points. */
const SHORT = 0.02;
/** Knot spans are cut until there are about `least` in each direction. From `many` on, three points serve for each. */
const SPANS = { least: 8, many: 16 };

export interface Measures {
  area: number;
  /** Positive when the faces look outward. It means something only if they close up. */
  volume: number;
}

/** A part of a surface, which lies to the left of some curves in (u, v), or to the right of those that run backward. */
export interface Region {
  surface: Surface;
  reversed?: boolean;
  loops: { pcurve: Curve; backward: boolean }[][];
}

/** `areaVector` is that of the fan from the curve's start: for a flat loop, its area times its normal. */
export function measureCurve(curve: Curve): { length: number; areaVector: Vec3 } {
  const evaluate = curveEvaluator(curve, 1);
  const breaks = breakpoints(curve.knots, curve.degree);
  // A single Bézier curve may wind as much as a spline of many spans.
  const parts = Math.max(2, Math.ceil((SPANS.least * curve.degree) / (breaks.length - 1)));
  const cuts = subdivideBreaks(breaks, breaks.slice(1).fill(parts));
  const start = pointAt(evaluate(cuts[0]), 0);
  let [length, areaVector]: [number, Vec3] = [0, [0, 0, 0]];
  for (let i = 1; i < cuts.length; i++) {
    const half = (cuts[i] - cuts[i - 1]) / 2;
    for (const [node, weight] of GAUSS[5]) {
      const derivatives = evaluate(cuts[i - 1] + half * (1 + node));
      const [spoke, tangent] = [subtract(pointAt(derivatives, 0), start), pointAt(derivatives, 1)];
      length += weight * half * sizeOf(tangent);
      areaVector = addScaled(areaVector, cross(spoke, tangent), (weight * half) / 2);
    }
  }
  return { length, areaVector };
}

export function measureFaces(faces: readonly Face[]): Measures {
  return measureRegions(
    faces.map(({ surface, trim, reversed }) => {
      const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
      const loops = (trim ?? [[u0, v0, u1, v0, u1, v1, u0, v1]]).map((corners) => [
        { pcurve: polylineCurve([...corners, corners[0], corners[1]]), backward: false },
      ]);
      return { surface, reversed, loops };
    }),
  );
}

export function measureRegions(regions: readonly Region[]): Measures {
  const total = { area: 0, volume: 0 };
  for (const region of regions) addRegion(total, region, pointAt(regions[0].surface.points, 0));
  return total;
}

/**
 * Green's theorem turns the integral of f over the region into that of (∫ f du) dv around it. The volume is that of
 * the cone from `apex`, which is near the model so that nothing is lost far from the origin.
 */
function addRegion(total: Measures, { surface, loops, reversed }: Region, apex: Vec3): void {
  const evaluate = surfaceEvaluator(surface, 1);
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const [cutsU, cutsV] = [0, 1].map((d) => cutsOf(surface, d));
  const [ruleU, ruleV] = [cutsU, cutsV].map(({ length }) => GAUSS[length > SPANS.many ? 3 : 5]);
  const addRow = (end: number, v: number, height: number): void => {
    for (let i = 1; i < cutsU.length && cutsU[i - 1] < end; i++) {
      const half = (Math.min(end, cutsU[i]) - cutsU[i - 1]) / 2;
      for (const rule of ruleU) {
        const weight = rule[1];
        const d = evaluate(cutsU[i - 1] + half * (1 + rule[0]), v);
        const x = d[4] * d[8] - d[5] * d[7];
        const y = d[5] * d[6] - d[3] * d[8];
        const z = d[3] * d[7] - d[4] * d[6];
        const cone = (x * (d[0] - apex[0]) + y * (d[1] - apex[1]) + z * (d[2] - apex[2])) / 3;
        total.area += half * weight * height * Math.sqrt(x * x + y * y + z * z);
        total.volume += half * weight * height * (reversed ? -cone : cone);
      }
    }
  };

  for (const { pcurve, backward } of loops.flat()) {
    const along = curveEvaluator(pcurve, 1);
    const stops = Float64Array.from([
      ...breakpoints(pcurve.knots, pcurve.degree),
      ...levelCrossings(pcurve, 0, cutsU),
      ...levelCrossings(pcurve, 1, cutsV),
    ]).sort();
    for (let i = 1; i < stops.length; i++) {
      const half = (stops[i] - stops[i - 1]) / 2;
      const [, , , du, dv] = along(stops[i - 1] + half);
      const isShort = 2 * half * Math.hypot(du / (u1 - u0), dv / (v1 - v0)) < SHORT;
      for (const [node, weight] of isShort ? GAUSS[pcurve.degree === 1 ? 2 : 3] : ruleV) {
        const [u, v, , , rise] = along(stops[i - 1] + half * (1 + node));
        if (half * rise !== 0) addRow(u, v, (backward ? -half : half) * weight * rise);
      }
    }
  }
}

function cutsOf({ knots, degree }: Surface, d: number): Float64Array {
  const breaks = breakpoints(knots[d], degree[d]);
  const parts = new Float64Array(breaks.length - 1).fill(Math.ceil(SPANS.least / (breaks.length - 1)));
  return subdivideBreaks(breaks, parts);
}
