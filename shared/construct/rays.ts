// The rays along which the points of a shell move to its offset. They are its normals, but for the places where those
// would cross on the way. There they are smoothed, as those of a boundary-layer mesh are, and any wrinkle that
// overhangs them is ironed out under their feet. The offset then spans the hollow and does not loop through itself.
import {
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  flattenPoints,
  length,
  listPoints,
  normalize,
  pointAt,
  rotateAbout,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { timesPoints } from '../linalg/sparse';
import { surfaceEvaluator, type Surface } from '../spline/surface';
import { Equations, fieldSystem, shutSpace, surfacesOfField } from './field';
import { addJoints, inParameters, type FaceSample, type Sampling } from './sampling';

export interface OffsetRay {
  /** From its sample to its foot. */
  shift: Vec3;
  /** Of any length. */
  direction: Vec3;
  /** The derivatives by u and v of its foot, and of its direction. */
  tangents: Pair<Vec3>;
  turns: Pair<Vec3>;
}

/** Around its point, the rays are smoothed over its length. */
interface Zone {
  point: Vec3;
  length: number;
}

export interface RayField {
  at: (sample: FaceSample) => OffsetRay;
  zones: Zone[];
}

/** How much more a sample on a mitre weighs than another. */
export const PIN_WEIGHT = 100;

export function normalRays(surfaces: Surface[]): RayField {
  const evaluators = surfaces.map((surface) => surfaceEvaluator(surface, 2));
  const at = ({ face, u, v, du, dv, normal }: FaceSample): OffsetRay => {
    const [, , , duu, duv, dvv] = listPoints(evaluators[face](u, v));
    const area = dot(cross(du, dv), normal) || Infinity;
    const turn = (ofU: Vec3, ofV: Vec3): Vec3 => scale(add(cross(ofU, dv), cross(du, ofV)), 1 / area);
    return {
      shift: [0, 0, 0],
      direction: normal,
      tangents: [du, dv],
      turns: [turn(duu, duv), turn(duv, dvv)],
    };
  };
  return { at, zones: [] };
}

/** How far a ray runs before it meets its neighbours: to the first zero of the Jacobian of foot + h · direction. */
export function roomAlong({ direction, tangents: [du, dv], turns: [byU, byV] }: OffsetRay): number {
  const volume = (a: Vec3, b: Vec3): number => dot(cross(a, b), direction);
  const isPole = !(length(cross(du, dv)) > 1e-6 * (dot(du, du) + dot(dv, dv)));
  if (isPole) return Infinity;
  const whole = volume(du, dv);
  const mean = -(volume(byU, dv) + volume(du, byV)) / (2 * whole);
  const greatest = mean + Math.sqrt(Math.max(0, mean ** 2 - volume(byU, byV) / whole));
  return greatest > 0 ? length(direction) / greatest : Infinity;
}

/** In thicknesses: the least length over which rays are smoothed, the first in a zone, and the most. */
const SMOOTHING = { least: 0.02, first: 0.6, most: 5 };
/** A zone reaches so many of its lengths. */
const ZONE_RADIUS = 3;
/** A place that leans against its ray by more than this, in radians, is ironed out. */
const STEEP = 0.6;

interface RaySmoother {
  /** The given rays, or smoother ones if the samples are the first to show a mitre. */
  first: RayField;
  /** The rays, smoothed more widely around some samples. Undefined once they are as smooth there as they get. */
  widened: (crowded: number[]) => RayField | undefined;
  isSmoothed: (sample: number) => boolean;
}

export function raySmoother(sampling: Sampling, given: RayField, thickness: number): RaySmoother {
  const { samples, within } = sampling;
  const zones = [...given.zones];
  const least = SMOOTHING.least * thickness;
  const lengths = new Float64Array(samples.length).fill(least);
  const spread = ({ point, length: most }: Zone): void => {
    for (const i of within(point, ZONE_RADIUS * most)) {
      const share = distance(samples[i].point, point) / (ZONE_RADIUS * most);
      lengths[i] = Math.max(lengths[i], most * (1 - share ** 2));
    }
  };
  zones.forEach(spread);

  let solve: ((lengths: Float64Array) => RayField['at']) | undefined;
  const smoothedOver = (wanted: Pair[]): RayField | undefined => {
    const before = zones.length;
    for (const [i, most] of wanted) {
      if (lengths[i] >= 0.8 * most) continue;
      zones.push({ point: samples[i].point, length: most });
      spread(zones.at(-1)!);
    }
    if (zones.length === before) return undefined;
    return { at: (solve ??= screenedSolver(sampling, thickness))(lengths), zones: [...zones] };
  };
  // A mitre slides along its faces, and that dies away over a like distance.
  const slides = samples.flatMap(({ pin, normal }, i): Pair[] =>
    pin && zones.length === 0 ? [[i, 1.5 * length(addScaled(pin, normal, -thickness))]] : [],
  );
  const next = (i: number): number =>
    Math.min(Math.max(SMOOTHING.first * thickness, 2 * lengths[i]), SMOOTHING.most * thickness);
  return {
    first: smoothedOver(slides) ?? given,
    widened: (crowded) => smoothedOver(crowded.map((i) => [i, next(i)])),
    isSmoothed: (i) => lengths[i] > 5 * least,
  };
}

/**
 * A function that finds the rays for a length ℓ at each sample. Their directions solve m − ℓ² Δm = n. Their shifts
 * solve the same screened Poisson equation, for the gradient that turns each steep place towards its ray.
 */
function screenedSolver(sampling: Sampling, thickness: number): (lengths: Float64Array) => RayField['at'] {
  const { bases, samples } = sampling;
  const frames = samples.map(({ du, normal }) => [normalize(du), cross(normal, normalize(du))]);
  const equations = new Equations(bases);
  for (const sample of samples) equations.term(sample, 1).end(1);
  samples.forEach((sample, i) => {
    for (const along of frames[i]) equations.term(sample, 0, ...inParameters(sample, along)).end(sample.area);
  });
  const heaviest = ({ area }: FaceSample): number => 1 + area / (SMOOTHING.least * thickness) ** 2;
  addJoints(sampling, equations, (sample) => 1 + heaviest(sample) / 100);
  const matrix = equations.matrix();
  const system = fieldSystem(matrix, shutSpace(bases));
  const normals = flattenPoints(samples.map(({ pin, normal }) => (pin ? scale(pin, 1 / thickness) : normal)));

  return (lengths) => {
    samples.forEach((sample, i) => {
      equations.weights[i] = sample.pin ? PIN_WEIGHT * heaviest(sample) : sample.area / lengths[i] ** 2;
    });
    const solve = system(equations.weights);
    const directions = solve(normals);
    const found = timesPoints(matrix, directions);
    const slopes = new Float64Array(9 * samples.length);
    samples.forEach(({ normal }, i) => {
      const lean = angleBetween(normal, pointAt(found, i));
      if (lean <= STEEP) return;
      const axis = normalize(cross(normal, pointAt(found, i)));
      const excess = (lean * (lean - STEEP)) / (lean - STEEP / 2);
      const changes = frames[i].map((along) => subtract(rotateAbout(axis, excess, along), along));
      slopes.set(changes.flat(), 3 * samples.length + 6 * i);
    });
    const [directionOn, shiftOn] = [directions, solve(slopes)].map((field) =>
      surfacesOfField(bases, field).map((surface) => surfaceEvaluator(surface, 1)),
    );
    return ({ face, u, v, du, dv }) => {
      const [turning, shifting] = [directionOn[face](u, v), shiftOn[face](u, v)];
      return {
        shift: pointAt(shifting, 0),
        direction: pointAt(turning, 0),
        tangents: [add(du, pointAt(shifting, 1)), add(dv, pointAt(shifting, 2))],
        turns: [pointAt(turning, 1), pointAt(turning, 2)],
      };
    };
  };
}
