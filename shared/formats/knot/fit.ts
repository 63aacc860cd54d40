// Schemas for a fit: its options, its faces, its body and its verdict.
import * as v from 'valibot';
import { POLE, type Body, type BodyFace, type Coedge, type Edge, type Shell } from '../../brep/body';
import type { Cone, Cylinder, Plane, Primitive, Sphere, Torus } from '../../brep/primitive';
import { danglingIndices } from '../../brep/validate';
import type { WallReading } from '../../construct/offset';
import type { DeviationSummary } from '../../core/statistics';
import {
  FACE_KINDS,
  FIT_SHAPES,
  KNOT_RULES,
  type FaceEdit,
  type FitOptions,
  type Tolerance,
} from '../../fit/options';
import {
  FAULT_KINDS,
  type BodySummary,
  type Bulge,
  type Deviation,
  type Fault,
  type Fit,
  type FittedFace,
} from '../../fit/result';
import type { Solid, SolidFace } from '../../fit/solid';
import type { Surface } from '../../spline/surface';
import {
  allWithin,
  between,
  curve,
  degree,
  direction,
  faceFields,
  indices,
  pair,
  flatPoints,
  provided,
  scalar,
  reals,
  record,
  size,
  surface,
  taggedUnion,
  vec3,
  whole,
  type Fields,
  type Schema,
} from './geometry';

const flag = v.boolean();
const index = whole(0);

export const tolerance = record<Tolerance>({ value: size, percent: flag, stated: v.optional(flag) });

export const fitOptions = record<FitOptions>({
  shape: v.picklist([...FIT_SHAPES, 'auto']),
  direction: v.nullable(vec3),
  degree: pair(degree),
  control: v.nullable(pair(whole(1))),
  tolerance,
  within: between(0, 100),
  knots: v.picklist(KNOT_RULES),
  smoothing: size,
  rounds: v.nullable(whole(0)),
  robust: flag,
  holes: v.picklist(['keep', 'bridge']),
  trim: flag,
  patches: v.optional(whole(1)),
  oneSurface: v.optional(flag),
  edits: v.optional(
    v.array(
      record<FaceEdit>({
        triangles: indices,
        take: v.picklist(['triangles', 'faces']),
        kind: v.picklist([...FACE_KINDS, 'best']),
      }),
    ),
  ),
});

const placed = { origin: vec3, axis: direction };

const primitive = taggedUnion<'kind', Primitive>('kind', {
  plane: record<Plane>({ kind: v.literal('plane'), ...placed }),
  cylinder: record<Cylinder>({ kind: v.literal('cylinder'), ...placed, radius: size }),
  cone: record<Cone>({ kind: v.literal('cone'), ...placed, radius: size, angle: between(0, Math.PI / 2) }),
  sphere: record<Sphere>({ kind: v.literal('sphere'), ...placed, radius: size }),
  torus: record<Torus>({ kind: v.literal('torus'), ...placed, radius: size, minorRadius: size }),
});

const body = provided(
  record<Body>({
    vertices: flatPoints,
    edges: v.array(record<Edge>({ start: index, end: index, curve, sharp: flag })),
    faces: v.array(
      record<BodyFace>({
        surface,
        primitive: v.optional(primitive),
        reversed: flag,
        loops: v.array(v.array(record<Coedge>({ edge: whole(POLE), backward: flag, pcurve: curve }))),
        source: index,
      }),
    ),
    shells: v.array(record<Shell>({ faces: v.array(index), closed: flag, within: v.optional(index) })),
    tolerance: size,
  }),
  (given) => danglingIndices(given).length === 0,
  'the faces, edges and vertices do not match',
);

/** What a fit has held in every version. */
export type FirstFit = Pick<
  Fit,
  'faces' | 'deviation' | 'tolerance' | 'toleranceMet' | 'outliers' | 'warnings'
>;

export const firstFitFields: Fields<FirstFit> = {
  faces: v.array(
    record<FittedFace>({
      ...faceFields,
      shape: v.picklist(FIT_SHAPES),
      primitive: v.optional(primitive),
      triangles: v.optional(indices),
    }),
  ),
  deviation: record<Deviation>({
    distances: reals,
    parameters: reals,
    faces: v.instance(Uint16Array),
    summary: record<DeviationSummary>({ rms: size, mean: size, p99: size, max: size }),
  }),
  tolerance: v.nullable(size),
  toleranceMet: v.nullable(flag),
  outliers: indices,
  warnings: v.array(v.string()),
};

const verdictFields: Fields<Pick<Fit, 'body' | 'sound' | 'faults' | 'bodies'>> = {
  body,
  sound: flag,
  faults: v.array(
    record<Fault>({
      kind: v.picklist(FAULT_KINDS),
      point: v.optional(vec3),
      distance: v.optional(size),
      detail: v.optional(v.string()),
    }),
  ),
  bodies: v.array(
    record<BodySummary>({
      surfaces: v.pipe(v.array(index), v.minLength(1)),
      area: scalar,
      volume: v.nullable(scalar),
    }),
  ),
};

const judged = record<Fit>({
  ...firstFitFields,
  ...verdictFields,
  held: v.nullable(index),
  bulge: record<Bulge>({ p99: size, max: size }),
  reshaped: flag,
  notes: v.array(v.string()),
});

function namesOwnFaces({ faces, body: { faces: bounded }, bodies }: Fit | Solid): boolean {
  const named = [...bounded.map(({ source }) => source), ...bodies.flatMap(({ surfaces }) => surfaces)];
  return allWithin(named, 0, faces.length - 1);
}

export const fit: Schema<Fit> = v.pipe(
  judged,
  v.check((given) => namesOwnFaces(given), 'the body names a surface that is not there'),
  v.check(({ sound, faults }) => sound === (faults.length === 0), 'the verdict contradicts its faults'),
  v.transform(withSharedSurfaces),
);

const readings = v.array(record<WallReading>({ point: vec3, thickness: scalar }));

export const solid: Schema<Solid> = v.pipe(
  record<Solid>({
    ...verdictFields,
    faces: v.array(record<SolidFace>({ ...faceFields, primitive: v.optional(primitive) })),
    thin: readings,
    thick: readings,
    warnings: v.array(v.string()),
  }),
  v.check((given) => namesOwnFaces(given), 'the body names a surface that is not there'),
  v.check(({ sound, faults }) => sound === (faults.length === 0), 'the verdict contradicts its faults'),
  v.transform(withSharedSurfaces),
);

/** The arrays of a surface are stored once, however many faces lie on it. This makes it one object again. */
function withSharedSurfaces<Model extends Fit | Solid>(given: Model): Model {
  const known = new Map<Float64Array, Surface>();
  const partsOf = ({ knots, weights, degree: degrees, closed }: Surface): unknown[] => [
    ...knots,
    weights,
    ...degrees,
    ...closed,
  ];
  const shared = <T extends { surface: Surface }>(face: T): T => {
    const first = known.get(face.surface.points) ?? face.surface;
    known.set(first.points, first);
    const own = partsOf(face.surface);
    return partsOf(first).every((part, k) => part === own[k]) ? { ...face, surface: first } : face;
  };
  return {
    ...given,
    faces: given.faces.map(shared),
    body: { ...given.body, faces: given.body.faces.map(shared) },
  };
}
