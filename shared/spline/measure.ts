// Length, area and volume of splines by quadrature, free of any mesh's chord error.
import { inBatches, withKernels } from '../core/kernels';
import { addScaled, cross, length as sizeOf, pointAt, subtract, type Pair, type Vec3 } from '../core/vector';
import { polylineCurve } from './bezier';
import { levelCrossings } from './crossings';
import { curveEvaluator, type Curve } from './curve';
import { transposeSurface } from './insertion';
import { breakpoints, subdivideBreaks } from './knots';
import { putSurface } from './sampling';
import { surfaceDomain, type Face, type Surface } from './surface';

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

/** In one call of the kernel. */
const STRIPS = 64;

/** The volume is that of the cone from `apex`, which is near the model so that nothing is lost far from the origin. */
function addRegion(total: Measures, region: Region, apex: Vec3): void {
  const cuts = [cutsOf(region.surface, 0), cutsOf(region.surface, 1)] as const;
  const [strips, rule] = [stripsOf(region, cuts), ruleFor(cuts[0])];
  const [area, volume] = withKernels((kernels, heap) => {
    // The kernel is quickest along v. This turns the surface over.
    putSurface(kernels, heap, transposeSurface(region.surface));
    const arrays = heap.putAll({
      cuts: cuts[0],
      rule: new Float64Array(rule.flat()),
      apex: new Float64Array(apex),
      strips,
      sums: new Float64Array(2),
    });
    inBatches(strips.length / 3, (from, to) => kernels.integrateStrips({ ...arrays, from, to }), STRIPS);
    return arrays.sums.copy();
  });
  total.area += area;
  total.volume += region.reversed ? volume : -volume;
}

const ruleFor = (cuts: Float64Array): Pair[] => GAUSS[cuts.length > SPANS.many ? 3 : 5];

/**
 * Green's theorem turns the integral of f over the region into that of (∫ f du) dv around it. So each node on its
 * boundary stands for a strip that runs from the least u: its v, the u at which it ends, and its signed width.
 */
function stripsOf({ surface, loops }: Region, cuts: Pair<Float64Array>): Float64Array {
  const [[u0, u1], [v0, v1]] = surfaceDomain(surface);
  const strips: number[] = [];
  for (const { pcurve, backward } of loops.flat()) {
    const isAt = (c: number, level: number): boolean =>
      pcurve.points.every((x, k) => k % 3 !== c || x === level);
    if (isAt(1, pcurve.points[1]) || isAt(0, u0)) continue;
    const along = curveEvaluator(pcurve, 1);
    const stops = new Float64Array([
      ...breakpoints(pcurve.knots, pcurve.degree),
      ...levelCrossings(pcurve, 0, cuts[0]),
      ...levelCrossings(pcurve, 1, cuts[1]),
    ]).sort();
    for (let i = 1; i < stops.length; i++) {
      const half = (stops[i] - stops[i - 1]) / 2;
      const middle = along(stops[i - 1] + half);
      const isShort = 2 * half * Math.hypot(middle[3] / (u1 - u0), middle[4] / (v1 - v0)) < SHORT;
      for (const node of isShort ? GAUSS[pcurve.degree === 1 ? 2 : 3] : ruleFor(cuts[1])) {
        const at = along(stops[i - 1] + half * (1 + node[0]));
        if (half * at[4] !== 0) strips.push(at[1], at[0], (backward ? -half : half) * node[1] * at[4]);
      }
    }
  }
  return new Float64Array(strips);
}

function cutsOf({ knots, degree }: Surface, d: number): Float64Array {
  const breaks = breakpoints(knots[d], degree[d]);
  const parts = new Float64Array(breaks.length - 1).fill(Math.ceil(SPANS.least / (breaks.length - 1)));
  return subdivideBreaks(breaks, parts);
}
