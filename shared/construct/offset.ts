// The offset of a shell, with the shell's own topology. A spline face keeps its loops, and each of its points moves
// along a ray until it is a thickness away from the whole shell. Knots are added until the face follows those points.
import type { BodyFace } from '../brep/body';
import { exactCurve } from '../brep/curves';
import { liftedCurve, usesOf } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import { countUpTo, sum } from '../core/statistics';
import {
  add,
  addScaled,
  distance,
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
import { timesPoints } from '../linalg/sparse';
import { buildBvh } from '../mesh/bvh';
import { footOnTriangle, nearestFinder } from '../mesh/nearest';
import type { Curve } from '../spline/curve';
import { elevateSurface } from '../spline/insertion';
import { breakpoints } from '../spline/knots';
import { surfaceEvaluator, type Surface } from '../spline/surface';
import { tessellateBody } from '../tessellate/body';
import { displaced, Equations, fieldSystem, halveSpans, shutSpace } from './field';
import { altimeterOf, curveLike, mitresOf, offsetPrimitiveFace, type Height, type Mitres } from './mitre';
import { raySmoother, normalRays, PIN_WEIGHT, roomAlong, type OffsetRay, type RayField } from './rays';
import { addJoints, sampleShell, spanWidths, type FaceSample, type Sampling, type FaceSet } from './sampling';

/** The offset keeps to its distance within this share of it, wherever there is room. */
export const OFFSET_TOLERANCE = 0.02;

/** A place of the shell, and how thick the wall is there. */
export interface WallReading {
  point: Vec3;
  thickness: number;
}

/** Where the offset has gone through the shell, and so has a negative height, no wall is left. */
export const readingOf = (point: Vec3, height: number): WallReading => ({
  point,
  thickness: Math.max(0, height),
});

export interface Offset {
  /** One for each face of the shell, with the same numbers for its edges. */
  faces: BodyFace[];
  /** The edges that lie between primitives, or on the rim of one. */
  curves: Map<number, Curve>;
  /** The shell's surfaces, with the knots of the offset's. */
  bases: Surface[];
  /** The samples that miss the tolerance. */
  misses: WallReading[];
}

/** Knots are added so many times at most, and not beyond so many control points. */
const REFINING = { rounds: 3, controlPoints: 60_000 };
/** Edges are followed to this share of the shell's size. */
const EDGE_ACCURACY = 1e-6;

/** Of the thickness. Of eight scans, those whose offsets came nearer than this were the ones on which they crossed. */
const PINCHED = 1 / 3;

/**
 * `thickness` is positive, and towards the fronts of the faces. Near the places in `cramped` it is to be less. With no
 * such list, there is no offset if it is seen to be pinched.
 */
export function offsetShell(shell: FaceSet, thickness: number, cramped?: Vec3[]): Offset | undefined {
  const { faces, edges } = shell;
  const mitres = mitresOf(shell, thickness);
  const splines = [...faces.keys()].filter((k) => !faces[k].primitive);
  const bases = faces.map(({ surface }) => surface);
  const moved = [...bases];
  const accuracy = EDGE_ACCURACY * sizeOfBody(shell);
  const uses = usesOf(faces);
  const curves = new Map<number, Curve>();
  const curveOf = (edge: number): Curve => {
    const spline = uses.get(edge)!.find(({ face }) => !faces[face].primitive);
    const along = spline
      ? liftedCurve(moved[spline.face], spline.coedge.pcurve)
      : (t: number) => mitres(edge, t);
    const curve =
      curves.get(edge) ??
      (spline && exactCurve(moved[spline.face], spline.coedge.pcurve)) ??
      curveLike(edges[edge].curve, along, accuracy);
    curves.set(edge, curve);
    return curve;
  };
  const exactOf = (face: BodyFace): BodyFace => offsetPrimitiveFace(face, thickness, curveOf, accuracy);
  const isAmongPrimitives = (face: BodyFace): boolean =>
    [...usesOf([face]).keys()].every((edge) => uses.get(edge)!.every((use) => faces[use.face].primitive));
  // These take no time, and come first because the wall may use one up.
  const early = faces.map((face) => (face.primitive && isAmongPrimitives(face) ? exactOf(face) : undefined));

  const found =
    splines.length > 0
      ? offsetSplines(shell, splines, thickness, mitres, cramped)
      : { bases: [], surfaces: [], misses: [] };
  if (!found) return undefined;
  splines.forEach((face, k) => ([bases[face], moved[face]] = [found.bases[k], found.surfaces[k]]));
  return {
    faces: faces.map(
      (face, k) => early[k] ?? (face.primitive ? exactOf(face) : { ...face, surface: moved[k] }),
    ),
    curves,
    bases,
    misses: found.misses,
  };
}

/** How far a point is from the shell, given the sample that it comes from. */
type Clearance = (point: Vec3, from: FaceSample) => Height;

/** Where a sample is to go, and how far from the shell that is: the thickness, unless there is no room for it. */
export interface Step {
  vector: Vec3;
  reach: number;
}

/** How much thinner than its step a wall may come out. Where that falls short anyway, accuracy is of no use. */
const slackOf = ({ reach }: Step, thickness: number): number =>
  reach < thickness ? reach / 2 : OFFSET_TOLERANCE * thickness;

/** In thicknesses: knot spans are halved down to these widths, where the offset is regular and where it is mended. */
const FINEST_SPAN = { regular: 0.1, mended: 0.5 };

function offsetSplines(
  shell: FaceSet,
  splines: number[],
  thickness: number,
  mitres: Mitres,
  cramped?: Vec3[],
): { bases: Surface[]; surfaces: Surface[]; misses: WallReading[] } | undefined {
  const tolerance = OFFSET_TOLERANCE * thickness;
  const exact = clearanceOf(shell, splines);
  const uses = usesOf(shell.faces);
  const isHard = (edge: number): boolean =>
    shell.edges[edge].sharp || uses.get(edge)!.some(({ face }) => shell.faces[face].primitive);
  const pinAt = (edge: number, t: number): Vec3 | undefined => (isHard(edge) ? mitres(edge, t) : undefined);
  let bases = splines.map((face) => withRoomToBend(shell.faces[face].surface));
  let rays = normalRays(bases);
  for (let round = 1; ; round++) {
    const sampling = sampleShell(shell, splines, bases, pinAt);
    const { samples } = sampling;
    const clearance = remembering(exact, tolerance);
    const found = stepsOf(sampling, rays, thickness, clearance);
    const steps = easedThinPlaces(sampling, found.steps, thickness, cramped ?? []);
    const mended = steps.map(({ reach }, i) => reach < thickness || found.isSmoothed(i));
    const { field, errors } = fitSteps(sampling, steps, thickness, clearance);
    const readings = samples.map(({ point }, i) => readingOf(point, steps[i].reach + errors[i]));
    if (!cramped && readings.some((reading) => reading.thickness < PINCHED * thickness)) return undefined;

    const chosen = bases.map((): Pair<number[]> => [[], []]);
    samples.forEach((sample, i) => {
      // Where it is mended, the true offset has a crease, which is not worth following.
      if (errors[i] >= -slackOf(steps[i], thickness) && (errors[i] <= tolerance || mended[i])) return;
      const widths = spanWidths(bases[sample.face], sample);
      const finest = Math.max(
        thickness * FINEST_SPAN[mended[i] ? 'mended' : 'regular'],
        Math.max(...widths) / 2,
      );
      widths.forEach((width, d) => width > finest && chosen[sample.face][d].push(d ? sample.v : sample.u));
    });
    const finer = bases.map((base, k) => halveSpans(base, chosen[k]));
    const [before, after] = [bases, finer].map((all) => sum(all.map(({ points }) => points.length / 3)));
    if (after === before || after > REFINING.controlPoints || round === REFINING.rounds) {
      const misses = readings.filter((reading) => Math.abs(reading.thickness - thickness) > tolerance);
      return { bases, surfaces: displaced(bases, field), misses };
    }
    [bases, rays] = [finer, found.rays];
  }
}

/** The same surface, cubic at least, and with enough knot spans for its samples to see how it bends. */
function withRoomToBend(given: Surface): Surface {
  let surface = elevateSurface(given, 3);
  const wide = (d: number): Float64Array => {
    const breaks = breakpoints(surface.knots[d], surface.degree[d]);
    return breaks.filter((start, k) => breaks[k + 1] - start > 0.3 * (breaks.at(-1)! - breaks[0]));
  };
  for (let round = 0; round < 2; round++) surface = halveSpans(surface, [wide(0), wide(1)]);
  return surface;
}

/** A point that stands over a face is seen from the nearest point of its mesh within this angle of the normal. */
export const FACET_TILT = 0.15;

/** The nearest triangle says where to look, and the surface under it gives the height. */
function clearanceOf({ faces, edges }: FaceSet, splines: number[]): Clearance {
  const mesh = tessellateBody({ faces });
  const nearest = nearestFinder(buildBvh(mesh), mesh);
  const altimeters = faces.map(altimeterOf);
  const evaluators = faces.map(({ surface }) => surfaceEvaluator(surface));
  const creased = faces.map(({ loops }) => loops.flat().some(({ edge }) => edges[edge]?.sharp));
  const foot = new Float64Array(5);
  return (point, from) => {
    const { element } = nearest(point);
    footOnTriangle(mesh, element, point, foot);
    const [a, b, c] = mesh.triangles.subarray(3 * element);
    const at = (d: number): number =>
      (1 - foot[3] - foot[4]) * mesh.uvs[2 * a + d] +
      foot[3] * mesh.uvs[2 * b + d] +
      foot[4] * mesh.uvs[2 * c + d];
    const face = countUpTo(mesh.faceStarts, element) - 1;
    const found = altimeters[face](point, [at(0), at(1)]);
    const arm = subtract(point, pointAt(evaluators[face](at(0), at(1)), 0));
    if (Math.abs(found.height) > length(arm) * Math.cos(FACET_TILT)) return found;
    // The nearest point is on an edge. Past a crease each face goes on to the mitre, and past a rim there is nothing.
    return creased[face]
      ? altimeters[splines[from.face]](point, [from.u, from.v])
      : { height: length(arm), normal: normalize(arm) };
  };
}

/** Within `radius` of the last point that was asked about for a sample, the plane that was found there will do. */
export function remembering(clearance: Clearance, radius: number): Clearance {
  const last = new Map<FaceSample, Height & { point: Vec3 }>();
  return (point, from) => {
    const known = last.get(from);
    if (known && distance(point, known.point) <= radius)
      return { height: known.height + dot(subtract(point, known.point), known.normal), normal: known.normal };
    const { height, normal } = clearance(point, from);
    last.set(from, { height, normal, point });
    return { height, normal };
  };
}

/** Shares of the way to where a ray meets its neighbours: a longer step asks for smoothing, and none is longer. */
const CROWDING = { smooth: 0.7, most: 0.92 };

/** The steps of the samples, along rays that are smoothed more and more widely for as long as they crowd. */
function stepsOf(
  sampling: Sampling,
  given: RayField,
  thickness: number,
  clearance: Clearance,
): { steps: Step[]; rays: RayField; isSmoothed: (sample: number) => boolean } {
  const { samples } = sampling;
  const smoother = raySmoother(sampling, given, thickness);
  const marched: (Step & { along: number })[] = [];
  // Rays that served a coarser net are kept, unless they will not do at all.
  let limit = given.zones.length > 0 ? CROWDING.most : CROWDING.smooth;
  for (let rays = smoother.first; ; limit = CROWDING.smooth) {
    const crowded: number[] = [];
    const steps = samples.map((sample, i): Step => {
      const ray = rays.at(sample);
      const room = roomAlong(ray);
      const { pin } = sample;
      const step = pin
        ? { vector: pin, reach: thickness, along: length(pin) }
        : march(sample, ray, thickness, clearance, marched[i]);
      marched[i] = step;
      if (step.along > limit * room) crowded.push(i);
      const excess = step.along - CROWDING.most * room;
      if (pin || !(excess > 0)) return step;
      const vector = addScaled(step.vector, normalize(ray.direction), -excess);
      return { vector, reach: step.reach * (1 - excess / step.along) };
    });
    const wider = smoother.widened(crowded);
    if (!wider) return { steps, rays, isSmoothed: smoother.isSmoothed };
    rays = wider;
  }
}

/** A ray that gains on the shell more slowly than this is running into another part of it. */
const LEAST_GAIN = 0.2;
/** Two walls that face each other across too small a gap each go this share of the way to its middle. */
const SHARE_OF_GAP = 0.8;
/** No wall is thinner than this share of the thickness, whatever is in its way. */
const THINNEST = 0.05;

/** Follows a ray by Newton's method until it is clear of the shell, starting from where the last ray was. */
function march(
  sample: FaceSample,
  ray: OffsetRay,
  thickness: number,
  clearance: Clearance,
  last?: Step,
): Step & { along: number } {
  const direction = normalize(ray.direction);
  const rise = Math.max(0.5, dot(direction, sample.normal));
  const stepOf = (along: number, reach: number): Step & { along: number } => {
    return { vector: addScaled(ray.shift, direction, along), reach, along };
  };
  let along = last?.reach === thickness ? dot(subtract(last.vector, ray.shift), direction) : thickness / rise;
  for (let round = 0; round < 6; round++) {
    const { height, normal } = clearance(add(sample.point, stepOf(along, 0).vector), sample);
    const [gain, short] = [dot(normal, direction), thickness - height];
    if (gain < LEAST_GAIN && short > OFFSET_TOLERANCE * thickness) {
      // Where the height over its own face meets that over the other.
      const middle = (height - gain * along) / (rise - gain);
      const reach = Math.max(THINNEST * thickness, SHARE_OF_GAP * Math.min(rise * middle, thickness));
      return stepOf(reach / rise, reach);
    }
    if (gain >= LEAST_GAIN) along += short / gain;
    if (Math.abs(short) < 2 * OFFSET_TOLERANCE * thickness) break;
  }
  return stepOf(along, thickness);
}

/** A thin place eases back to the whole thickness over so many thicknesses. */
const EASING = 2;

/** Within half a thickness of a cramped place, the wall keeps this share of itself. */
const CRAMPED_SHARE = 0.5;

function easedThinPlaces(
  { samples, within }: Sampling,
  steps: Step[],
  thickness: number,
  cramped: Vec3[],
): Step[] {
  const reaches = steps.map(({ reach }) => reach);
  for (const place of cramped) {
    for (const i of within(place, 3 * thickness)) {
      const { point } = samples[i];
      if (Math.min(distance(point, place), distance(add(point, steps[i].vector), place)) < thickness / 2)
        reaches[i] = CRAMPED_SHARE * steps[i].reach;
    }
  }
  const limits = new Float64Array(steps.length).fill(Infinity);
  const thin = [...steps.keys()].filter((i) => reaches[i] < thickness);
  for (const i of thin.sort((a, b) => reaches[a] - reaches[b])) {
    const reach = reaches[i];
    if (limits[i] <= 1.1 * reach) continue;
    for (const j of within(samples[i].point, EASING * thickness)) {
      const share = distance(samples[j].point, samples[i].point) / (EASING * thickness);
      limits[j] = Math.min(limits[j], reach + (thickness - reach) * share ** 2 * (3 - 2 * share));
    }
  }
  return steps.map((step, i) =>
    limits[i] < step.reach && !samples[i].pin
      ? { vector: scale(step.vector, limits[i] / step.reach), reach: limits[i] }
      : step,
  );
}

/** Rounds in which the ripples beside a rounded crease are lifted out of the wall. */
const LIFTS = 12;

/** The field that takes the samples nearest to their steps; those as lifted; and by how much the wall is then too thick. */
export function fitSteps(
  sampling: Sampling,
  steps: Step[],
  thickness: number,
  clearance: Clearance,
): { field: Float64Array; targets: Float64Array; errors: number[] } {
  const { bases, samples } = sampling;
  const equations = new Equations(bases);
  for (const sample of samples) equations.term(sample, 1).end(sample.pin ? PIN_WEIGHT : 1);
  addJoints(sampling, equations, () => 1);
  const matrix = equations.matrix();
  const solve = fieldSystem(matrix, shutSpace(bases))(equations.weights);
  const targets = flattenPoints(steps.map(({ vector }) => vector));
  const slack = steps.map((step) => slackOf(step, thickness));
  const lifted = new Float64Array(steps.length);
  for (let lift = 0; ; lift++) {
    const field = solve(targets);
    const found = timesPoints(matrix, field);
    const errors = samples.map((sample, i) =>
      sample.pin
        ? dot(subtract(pointAt(found, i), sample.pin), sample.normal)
        : clearance(add(sample.point, pointAt(found, i)), sample).height - steps[i].reach,
    );
    const low = [...errors.keys()].filter((i) => !samples[i].pin && errors[i] < -0.3 * slack[i]);
    if (lift === LIFTS || low.every((i) => errors[i] > -0.6 * slack[i])) return { field, targets, errors };
    for (const i of low) {
      lifted[i] = Math.min(lifted[i] - 2 * errors[i], steps[i].reach);
      targets.set(addScaled(steps[i].vector, normalize(steps[i].vector), lifted[i]), 3 * i);
    }
  }
}
