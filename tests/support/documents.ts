// Generated documents, with every kind of object and every optional field.
import fc from 'fast-check';
import { bodyOfFaces } from '../../shared/construct/assemble';
import { EMPTY_DOCUMENT, PICKS } from '../../shared/document/document';
import { addObject } from '../../shared/document/edit';
import { compose, rotation, scaling, translation } from '../../shared/core/transform';
import { DEFAULT_FIT_OPTIONS } from '../../shared/fit/options';
import { FAULT_KINDS } from '../../shared/fit/result';
import { circleCurve } from '../../shared/construct/circle';
import { FRAME_MODES } from '../../shared/construct/frames';
import { plate } from './faces';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const real = fc.oneof(between(-10, 10), fc.integer({ min: -3, max: 3 }));
const vec3 = fc.tuple(real, real, real);
const direction = vec3.filter((vector) => Math.hypot(...vector) > 0.1);
const color = fc.tuple(between(0, 1), between(0, 1), between(0, 1));
const steps = fc.integer({ min: 1, max: 6 });
const flag = fc.boolean();
const record = (required, optional = {}) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });

const drawn = (type, count, more = {}) =>
  record({
    type: fc.constant(type),
    points: fc.array(vec3, { minLength: count, maxLength: count }),
    closed: flag,
    ...more,
  });

const shapes = fc.integer({ min: 1, max: 7 }).chain((count) => {
  const each = (item) => fc.array(item, { minLength: count, maxLength: count });
  return fc.oneof(
    drawn('polyline', count),
    drawn('outline', count, { normal: direction, bulges: each(fc.oneof(fc.constant(0), between(-2, 2))) }),
    drawn('bezier', count),
    drawn('cubics', count, { handles: each(record({ before: vec3, after: vec3, smooth: flag })) }),
    drawn('bspline', count, { degree: fc.integer({ min: 1, max: 5 }), clamped: flag }),
    drawn('through', count, { tangents: each(fc.option(direction, { freq: 2 })) }),
    record({ type: fc.constant('circle'), centre: vec3, normal: direction, radius: between(0, 5) }),
  );
});

const tetrahedron = fc.array(real, { minLength: 12, maxLength: 12 }).map((numbers) => ({
  positions: Float64Array.from(numbers),
  triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3),
}));

const face = tetrahedron.map(({ positions }) => ({
  surface: {
    degree: [1, 1],
    knots: [Float64Array.of(0, 0, 1, 1), Float64Array.of(0, 0, 2, 2)],
    points: positions,
    closed: [false, false],
  },
  trim: [Float64Array.of(0, 0, 1, 0, 0.5, 2)],
}));

const placement = { origin: vec3, axis: direction };
const radius = between(0, 5);
const primitive = fc.oneof(
  record({ kind: fc.constant('plane'), ...placement }),
  record({ kind: fc.constantFrom('cylinder', 'sphere'), ...placement, radius }),
  record({ kind: fc.constant('cone'), ...placement, radius, angle: between(0, 1.5) }),
  record({ kind: fc.constant('torus'), ...placement, radius, minorRadius: radius }),
);

const faults = fc.array(
  record({ kind: fc.constantFrom(...FAULT_KINDS) }, { point: vec3, distance: radius, detail: fc.string() }),
  { maxLength: 2 },
);

const PLATE = bodyOfFaces([{ surface: plate() }]);

const fit = fc
  .tuple(face, record({}, { primitive }), between(0, 1), faults, flag)
  .map(([patch, kind, error, found, reshaped]) => ({
    faces: [{ ...patch, ...kind, shape: 'patch' }],
    body: PLATE,
    deviation: {
      distances: Float64Array.of(error, -error, 0, -0),
      parameters: Float64Array.of(0, 0, 1, 0, 0, 2, 1, 2),
      faces: new Uint16Array(4),
      summary: { rms: error, mean: error, p99: error, max: error },
    },
    tolerance: 0.5,
    toleranceMet: error < 0.5,
    outliers: Uint32Array.of(1),
    held: 2,
    bulge: { p99: error, max: 2 * error },
    sound: found.length === 0,
    faults: found,
    bodies: [{ surfaces: [0], area: 2000, volume: reshaped ? null : error }],
    reshaped,
    notes: ['A sentence.'],
    warnings: ['A sentence.'],
  }));

const transform = fc
  .tuple(vec3, direction, between(0, 360), fc.constantFrom(2, -0.5))
  .map(([move, axis, angle, factor]) =>
    compose(translation(move), rotation(axis, angle), scaling([1, factor, 1])),
  );

const placed = { transform, specular: record({ color, shininess: between(0, 99) }) };

const names = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom("it's 牙 \\ <b>", '=1+1', 'two\nlines', '__proto__'),
);
const object = (kind, fields, optional = {}) =>
  record({ kind: fc.constant(kind), name: names, visible: flag, ...fields }, { color, ...optional });

const curve = object('curve', { shape: shapes, steps });
/** Every document begins with two curves, a scan and a plate. */
const [source, scan, sheet] = [fc.constantFrom(1, 2), fc.constant(3), fc.constant(4)];

const dependant = fc.oneof(
  object(
    'revolution',
    {
      profile: source,
      axis: record({ origin: vec3, direction }),
      angle: fc.oneof(between(1, 360), fc.constant(360)),
      steps,
      flip: flag,
    },
    { ...placed, wall: fc.oneof(between(0.01, 1), fc.constant('solid')) },
  ),
  object(
    'sweep',
    {
      profile: source,
      path: source,
      frames: fc.constantFrom(...FRAME_MODES),
      axis: direction,
      twist: between(-400, 400),
      scale: fc.array(between(0, 3), { minLength: 1, maxLength: 4 }),
      closeSeam: flag,
      centred: flag,
      caps: flag,
      flip: flag,
    },
    placed,
  ),
  object(
    'extrusion',
    {
      profile: source,
      holes: fc.constantFrom([], [], [2]),
      height: fc.constantFrom(2, -0.5),
      symmetric: flag,
      caps: flag,
    },
    placed,
  ),
  object(
    'loft',
    { sections: fc.constantFrom([1, 2], [2, 1, 2]), ruled: flag, caps: flag, flip: flag },
    placed,
  ),
  object('solid', { source: sheet, cap: fc.constant(true) }, { thickness: fc.constantFrom(0.1, -0.1) }),
  object('comparison', {
    scan,
    reference: sheet,
    tolerance: record({ value: between(0.01, 1), percent: flag }),
    within: between(1, 100),
  }),
  object('sphere', { centre: vec3, radius: between(0, 3), steps }, placed),
  object('mesh', { mesh: tetrahedron }, placed),
  object('spline', { face }),
  object('spline', { curve: vec3.map((centre) => circleCurve({ centre, normal: [0, 0, 1], radius: 1 })) }),
  object(
    'fit',
    { scan, options: fc.constant(DEFAULT_FIT_OPTIONS) },
    { result: fit, region: fc.constant(Uint32Array.of(0, 1)) },
  ),
);

const measurement = fc.constantFrom(...Object.entries(PICKS)).chain(([kind, count]) =>
  record(
    {
      kind: fc.constant(kind),
      picks: fc.array(record({ object: fc.oneof(scan, sheet), point: vec3 }), {
        minLength: count,
        maxLength: count,
      }),
    },
    { axis: fc.constantFrom('x', 'y', 'z') },
  ),
);

const settings = record(
  {
    units: fc.constantFrom('mm', 'cm', 'm', 'in'),
    view: record(
      { up: fc.constantFrom('y', 'z') },
      {
        camera: record(
          { eye: vec3, target: vec3, orthographic: flag },
          { up: direction, angle: between(1, 170) },
        ),
      },
    ),
  },
  {
    measurements: fc.array(measurement, { minLength: 1, maxLength: 2 }),
    stage: record(
      {
        lights: fc.array(fc.oneof(record({ color, direction }), record({ color, position: vec3 })), {
          maxLength: 2,
        }),
        background: color,
      },
      {
        camera: record({
          eye: vec3,
          direction,
          up: direction,
          angle: between(1, 170),
          width: steps,
          height: steps,
        }),
      },
    ),
  },
);

export const documents = fc
  .tuple(
    settings,
    curve,
    curve,
    object('scan', { mesh: tetrahedron }, { source: names, placement: transform, original: tetrahedron }),
    object('spline', { face: fc.constant({ surface: plate() }) }),
    fc.array(dependant, { maxLength: 5 }),
  )
  .map(([chosen, ...drafts]) =>
    drafts
      .flat()
      .reduce((document, draft) => addObject(document, draft).document, { ...EMPTY_DOCUMENT, ...chosen }),
  );
