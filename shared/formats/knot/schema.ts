// What a document may hold. Files must open for ever: a new field is optional, or comes with a new version.
import * as v from 'valibot';
import { checkLimit, COORDINATE_BOUND, LIMITS } from '../../core/limits';
import { UNITS } from '../../core/units';
import { isCurve } from '../../document/build';
import type * as d from '../../document/document';
import { PICKS } from '../../document/document';
import { referencesOf } from '../../document/edit';
import {
  curveOf,
  type BSpline,
  type Bezier,
  type CircleShape,
  type Cubics,
  type Handles,
  type Outline,
  type Polyline,
  type Shape,
  type Through,
} from '../../document/shape';
import { determinant, type Transform } from '../../core/transform';
import { isSheet } from '../../document/solid';
import type { Fit } from '../../fit/result';
import { elementCount } from '../../mesh/bvh';
import { submesh, vertexCount, type Mesh } from '../../mesh/mesh';
import { controlCount } from '../../spline/knots';
import type { Face } from '../../spline/surface';
import { FRAME_MODES } from '../../construct/frames';
import type { Axis } from '../../construct/lathe';
import { quoted } from '../text/errors';
import { fit, fitOptions, tolerance, solid } from './fit';
import {
  allWithin,
  areKnots,
  between,
  curve,
  degree,
  direction,
  faceFields,
  indices,
  mesh,
  provided,
  scalar,
  record,
  size,
  taggedUnion,
  vec3,
  whole,
  type Fields,
  type Schema,
} from './geometry';

const flag = v.boolean();
const id = whole(1);
const steps = whole(1, LIMITS.steps.most);
const fieldOfView = provided(
  scalar,
  (angle) => angle > 0 && angle < 180,
  'a field of view is not between 0° and 180°',
);

const drawn = {
  points: v.pipe(v.array(vec3), v.minLength(1), v.maxLength(LIMITS.curvePoints.most)),
  closed: flag,
};

const shape = taggedUnion<'type', Shape>('type', {
  polyline: record<Polyline>({ ...drawn, type: v.literal('polyline') }),
  outline: provided(
    record<Outline>({ ...drawn, type: v.literal('outline'), normal: direction, bulges: v.array(scalar) }),
    ({ points, bulges }) => bulges.length === points.length,
    'the arcs do not match the points',
  ),
  bezier: record<Bezier>({ ...drawn, type: v.literal('bezier') }),
  cubics: provided(
    record<Cubics>({
      ...drawn,
      type: v.literal('cubics'),
      handles: v.array(record<Handles>({ before: vec3, after: vec3, smooth: flag })),
    }),
    ({ points, handles }) => handles.length === points.length,
    'the handles do not match the points',
  ),
  bspline: provided(
    record<BSpline>({
      ...drawn,
      type: v.literal('bspline'),
      degree,
      clamped: flag,
      knots: v.optional(v.array(scalar)),
    }),
    (given) => {
      const { knots, degree: p, points } = curveOf(given);
      return areKnots(knots, p) && 3 * controlCount(knots, p) === points.length;
    },
    'the knots do not suit the control points',
  ),
  through: provided(
    record<Through>({ ...drawn, type: v.literal('through'), tangents: v.array(v.nullable(vec3)) }),
    ({ points, tangents }) => tangents.length === points.length,
    'the tangents do not match the points',
  ),
  circle: record<CircleShape>({ type: v.literal('circle'), centre: vec3, normal: direction, radius: size }),
});

const base: Fields<d.ObjectBase> = { id, name: v.string(), visible: flag, color: v.optional(vec3) };

const transform = provided(
  record<Transform>({ x: vec3, y: vec3, z: vec3, origin: vec3 }),
  (given) => determinant(given) !== 0,
  'a transform flattens its object',
);

const placed: Fields<d.Placed> = {
  ...base,
  transform: v.optional(transform),
  specular: v.optional(v.strictObject({ color: vec3, shininess: size })),
};

const objectWith = (result: Schema<Fit>): Schema<d.DocumentObject> =>
  taggedUnion<'kind', d.DocumentObject>('kind', {
    scan: record<d.ScanObject>({
      ...base,
      kind: v.literal('scan'),
      mesh,
      placement: v.optional(transform),
      original: v.optional(mesh),
      source: v.optional(v.string()),
    }),
    fit: record<d.FitObject>({
      ...base,
      kind: v.literal('fit'),
      scan: id,
      region: v.optional(indices),
      options: fitOptions,
      result: v.optional(result),
    }),
    comparison: record<d.ComparisonObject>({
      ...base,
      kind: v.literal('comparison'),
      scan: id,
      reference: id,
      tolerance,
      within: between(0, 100),
    }),
    solid: provided(
      record<d.SolidObject>({
        ...base,
        kind: v.literal('solid'),
        source: id,
        cap: flag,
        thickness: v.optional(between(-COORDINATE_BOUND, COORDINATE_BOUND)),
        made: v.optional(v.strictObject({ from: whole(0), solid })),
      }),
      ({ cap, thickness }) => (thickness === undefined ? cap : thickness !== 0),
      'a solid has neither caps nor a wall',
    ),
    spline: record<d.SplineObject>({
      ...base,
      kind: v.literal('spline'),
      curve: v.optional(curve),
      face: v.optional(record<Face>(faceFields)),
      joined: v.optional(v.array(record<Face>(faceFields))),
    }),
    curve: record<d.CurveObject>({
      ...base,
      kind: v.literal('curve'),
      shape,
      steps,
      cut: v.optional(v.strictObject({ normal: direction, scan: v.optional(id) })),
    }),
    revolution: record<d.RevolutionObject>({
      ...placed,
      kind: v.literal('revolution'),
      profile: id,
      axis: record<Axis>({ origin: vec3, direction }),
      angle: between(Number.MIN_VALUE, 360),
      steps,
      flip: flag,
      wall: v.optional(v.union([between(Number.MIN_VALUE, COORDINATE_BOUND), v.literal('solid')])),
    }),
    sweep: record<d.SweepObject>({
      ...placed,
      kind: v.literal('sweep'),
      profile: id,
      path: id,
      frames: v.picklist(FRAME_MODES),
      axis: direction,
      twist: scalar,
      scale: v.pipe(v.array(size), v.minLength(1), v.maxLength(LIMITS.netSide.most)),
      closeSeam: flag,
      centred: flag,
      caps: flag,
      flip: flag,
    }),
    extrusion: record<d.ExtrusionObject>({
      ...placed,
      kind: v.literal('extrusion'),
      profile: id,
      holes: v.array(id),
      height: scalar,
      symmetric: flag,
      caps: flag,
    }),
    loft: record<d.LoftObject>({
      ...placed,
      kind: v.literal('loft'),
      sections: v.pipe(v.array(id), v.minLength(2)),
      ruled: flag,
      caps: flag,
      flip: flag,
    }),
    sphere: record<d.SphereObject>({
      ...placed,
      kind: v.literal('sphere'),
      centre: vec3,
      radius: size,
      steps,
    }),
    mesh: record<d.MeshObject>({ ...placed, kind: v.literal('mesh'), mesh }),
  });

const pixels = whole(1, LIMITS.pictureSide.most);

const measurement = provided(
  record<d.Measurement>({
    kind: v.picklist(Object.keys(PICKS) as d.Measurement['kind'][]),
    picks: v.array(record<d.Anchor>({ object: id, point: vec3 })),
    axis: v.optional(v.picklist(['x', 'y', 'z'])),
  }),
  ({ kind, picks }) => picks.length === PICKS[kind],
  'a measurement has the wrong number of points',
);

const documentOf = (object: Schema<d.DocumentObject>): Schema<d.KnotDocument> =>
  record<d.KnotDocument>({
    units: v.picklist(UNITS),
    objects: v.array(object),
    measurements: v.optional(v.array(measurement)),
    view: record<d.SavedView>({
      up: v.picklist(['y', 'z']),
      camera: v.optional(
        record<NonNullable<d.SavedView['camera']>>({
          eye: vec3,
          target: vec3,
          orthographic: flag,
          up: v.optional(vec3),
          angle: v.optional(fieldOfView),
        }),
      ),
    }),
    stage: v.optional(
      record<d.Stage>({
        camera: v.optional(
          record<d.StageCamera>({
            eye: vec3,
            direction,
            up: direction,
            angle: fieldOfView,
            width: pixels,
            height: pixels,
          }),
        ),
        lights: v.array(
          v.union([
            v.strictObject({ color: vec3, direction: vec3 }),
            v.strictObject({ color: vec3, position: vec3 }),
          ]),
        ),
        background: vec3,
      }),
    ),
  });

/** The document that some plain data stand for, or what is wrong with them. `result` is the form of its fits. */
export function validate(
  data: unknown,
  result: Schema<Fit> = fit,
): { document: d.KnotDocument } | { fault: string } {
  const parsed = v.safeParse(documentOf(objectWith(result)), data, { abortEarly: true });
  if (!parsed.success) {
    const [issue] = parsed.issues;
    const place = quoted(v.getDotPath(issue) ?? 'document');
    return {
      fault:
        issue.type === 'check'
          ? `at ${place}, ${issue.message}`
          : `${place} is missing, unknown or out of range`,
    };
  }
  checkLimit('objects', parsed.output.objects.length);
  const earlier = new Map<d.ObjectId, d.DocumentObject>();
  for (const next of parsed.output.objects) {
    const fault = earlier.has(next.id) ? 'has the id of another object' : linkFault(next, earlier);
    if (fault) return { fault: `${quoted(next.name)} ${fault}` };
    earlier.set(next.id, next);
  }
  const anchors = parsed.output.measurements?.flatMap(({ picks }) => picks) ?? [];
  if (anchors.some(({ object }) => !earlier.has(object)))
    return { fault: 'a measurement is of an object that is not there' };
  return { document: parsed.output };
}

function linkFault(next: d.DocumentObject, earlier: Map<d.ObjectId, d.DocumentObject>): string | undefined {
  const sources = referencesOf(next).map((source) => earlier.get(source));
  if (next.kind === 'solid')
    return sources[0] && isSheet(sources[0]) ? undefined : 'is made of a surface that is not there';
  if (next.kind === 'comparison') {
    const [scan, reference] = sources;
    return scan?.kind === 'scan' && reference && reference.kind !== 'comparison'
      ? undefined
      : 'compares what is not there';
  }
  if (next.kind !== 'fit')
    return sources.every((source) => source && isCurve(source))
      ? undefined
      : 'is built from a curve that is not there';
  if (sources[0]?.kind !== 'scan') return 'is the fit of a scan that is not there';
  return suitsScan(next, sources[0].mesh) ? undefined : 'does not match its scan';
}

function suitsScan({ region, result }: d.FitObject, scan: Mesh): boolean {
  if (region && !allWithin(region, 0, elementCount(scan) - 1)) return false;
  if (!result) return true;
  const count = vertexCount(region ? submesh(scan, region) : scan);
  const { distances, parameters, faces } = result.deviation;
  return (
    distances.length === count &&
    parameters.length === 2 * count &&
    faces.length === count &&
    allWithin(faces, 0, result.faces.length - 1) &&
    allWithin(result.outliers, 0, count - 1)
  );
}
