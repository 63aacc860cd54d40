import type { Pair } from '../../core/vector';
import { curveEvaluator, type Curve } from '../../spline/curve';
import { sliceSurface } from '../../spline/insertion';
import { evenBreaks } from '../../spline/knots';
import { surfaceDomain, type Face, type Surface } from '../../spline/surface';
import { degreeFor, describeData, prepareCurve } from '../data';
import { unclamp } from '../ends';
import { schemeAlong, solveGrid } from '../grid';
import { adviceFor, interpolatorFor } from '../interpolator';
import { lineEvaluator } from '../lattice';
import { spaceFor } from '../space';
import type { LabSetup } from './setup';

/** The spline of an experiment, however wild. A circle is treated as a sphere with a single value of v. */
export interface Specimen {
  spline: Curve | Surface;
  /** The range of v from pole to pole. */
  poles: Pair;
  /** The number of steps between points along u, and from pole to pole. */
  steps: Pair;
  /** The condition number along each direction that the shape has. */
  condition: readonly number[];
  warnings: string[];
}

export const isSphere = (spline: Curve | Surface): spline is Surface => typeof spline.degree !== 'number';

export function solveSpecimen(setup: LabSetup, points: Float64Array): Specimen {
  const { points: size, type } = setup;
  const around = type[0] === 'closed' ? size[0] : size[0] - 1;
  if (setup.shape === 'circle') return { ...solveCircle(setup, points), poles: [0, 0], steps: [around, 0] };
  const { surface, parameters, condition, warnings } = solveGrid(points, size, setup);
  const [south] = parameters[1];
  const whole = type[1] === 'closed';
  return {
    spline: surface,
    poles: whole ? [south, south + 0.5] : [0, 1],
    steps: [around, whole ? size[1] / 2 : size[1] - 1],
    condition,
    warnings,
  };
}

function solveCircle(setup: LabSetup, points: Float64Array): Omit<Specimen, 'poles' | 'steps'> {
  const scheme = schemeAlong(setup, 0);
  const data = prepareCurve(points, scheme, {});
  const sites = data.parameters.subarray(0, data.points.length / 3);
  const degree = degreeFor(scheme.degree, sites.length, describeData(data), data.warnings);
  const space = spaceFor(sites, degree, data.closed, scheme.knots);
  const { condition, solve } = interpolatorFor(space, { sites, steps: new Map() }, adviceFor(scheme));
  const curve = solve(data.points);
  return {
    spline: scheme.type === 'open' ? unclamp(curve) : curve,
    condition: [condition],
    warnings: data.warnings,
  };
}

/** The v that lie these shares of the way from pole to pole. */
export function latitudes({ poles: [south, north] }: Specimen, shares: Float64Array): Float64Array {
  return south === north ? Float64Array.of(south) : shares.map((share) => south + share * (north - south));
}

/**
 * Even values of u and v, about `wanted` of each and at least `least` for each step between points. They take in the
 * middle of every even step, where the error peaks.
 */
export function latticeOf(specimen: Specimen, wanted: number, least: number): Pair<Float64Array> {
  const [us, shares] = specimen.steps.map((steps) =>
    evenBreaks(steps && steps * Math.max(least, 2 * Math.ceil(wanted / steps / 2))),
  );
  return [us, latitudes(specimen, shares)];
}

/** A function from u to the points at all of `vs`, in an array that it reuses. */
export function meridianEvaluator({ spline }: Specimen, vs: Float64Array): (u: number) => Float64Array {
  return isSphere(spline) ? lineEvaluator(spline, vs) : curveEvaluator(spline);
}

/** What an export holds: the curve, or the surface from pole to pole with v running from 0 to 1. */
export function labPart({ spline, poles }: Specimen): { name: string; curve?: Curve; faces?: Face[] } {
  if (!isSphere(spline)) return { name: 'circle', curve: spline };
  return { name: 'sphere', faces: [{ surface: spline.closed[1] ? halfOf(spline, poles) : spline }] };
}

function halfOf(surface: Surface, poles: Pair): Surface {
  // A pole that lies on a knot but for rounding must not leave a sliver of a span.
  const [south, north] = poles.map((v) => surface.knots[1].find((knot) => Math.abs(knot - v) < 1e-9) ?? v);
  const half = sliceSurface(surface, [surfaceDomain(surface)[0], [south, north]]);
  return { ...half, knots: [half.knots[0], half.knots[1].map((v) => (v - south) / (north - south))] };
}
