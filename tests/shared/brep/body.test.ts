import { describe, expect, it } from 'vitest';
import fc from 'fast-check';
import { conicOf } from '../../../shared/brep/curves';
import { lumpsOf, measureBody } from '../../../shared/brep/measure';
import { validateBody } from '../../../shared/brep/validate';
import { assemble, bodyOfFaces } from '../../../shared/construct/assemble';
import { circleCurve } from '../../../shared/construct/circle';
import { sweepTrack } from '../../../shared/construct/skin';
import { DEFAULT_SWEEP } from '../../../shared/construct/sweep';
import { onUnitCircle } from '../../../shared/spline/arc';
import { DEFAULT_REVOLUTION, revolveTrack } from '../../../shared/construct/revolution';
import { seededRandom } from '../../../shared/core/random';
import { cross, length } from '../../../shared/core/vector';
import { compose, mapPoints, rotation, scaling, translation } from '../../../shared/core/transform';
import { mapMade } from '../../../shared/document/transform';
import { segmentOf } from '../../../shared/spline/insertion';
import { evenBreaks } from '../../../shared/spline/knots';
import { meshArea } from '../../../shared/mesh/mesh';
import { measureFaces } from '../../../shared/spline/measure';
import { tessellateBody, tessellateDraft } from '../../../shared/tessellate/body';
import { valid } from '../../support/bodies';
import { expectClose } from '../../support/close';
import { backwards, netSurface, ring } from '../../support/faces';
import { polyline, survey } from '../../support/solids';
import { SHAPES } from '../formats/cad/shapes';

const bodyOf = ({ faces, body = bodyOfFaces(faces) }) => body;

describe.each(Object.keys(SHAPES))('the body of a %s', (name) => {
  it('is valid, with the area and volume of its surfaces', () => {
    const shape = SHAPES[name]();
    const body = valid(bodyOf(shape));
    expect(body.faces).toHaveLength(shape.count);
    expect(lumpsOf(body).filter(({ closed }) => closed)).toHaveLength(shape.solids);
    const [ours, theirs] = [measureBody(body), measureFaces(shape.faces)];
    expectClose(ours.area / theirs.area, 1, shape.faces.some(({ trim }) => trim) ? 2e-3 : 1e-6);
    if (shape.solids) expectClose(ours.volume / Math.abs(theirs.volume), 1, 1e-4);
  });

  it('gives a manifold mesh at any chord, closed if it is a solid', () => {
    const shape = SHAPES[name]();
    const body = bodyOf(shape);
    for (const chord of [100, 0.3, undefined]) {
      const mesh = tessellateBody(body, chord);
      const { open, miswound, volume } = survey(mesh);
      expect({ closed: open === 0, miswound }).toEqual({ closed: shape.solids > 0, miswound: 0 });
      if (chord) continue;
      expectClose(meshArea(mesh) / measureBody(body).area, 1, 5e-3);
      if (shape.solids) expectClose(volume / measureBody(body).volume, 1, 1e-2);
    }
  });
});

describe('creases (B3)', () => {
  it.each([
    ['revolved teardrop', 2],
    ['swept teardrop', 5],
    ['trimmed faceted patch', 16],
    ['ring', 0],
  ])('are the sharp edges of a %s', (name, sharp) =>
    expect(bodyOf(SHAPES[name]()).edges.filter((edge) => edge.sharp)).toHaveLength(sharp),
  );

  it('cut any trim, also one that runs along them, touches them or passes through their crossings', () => {
    const surface = netSurface(
      (u, v) => [9 * u, 9 * v, 5 * u * u - 4 * v * v],
      [evenBreaks(4), evenBreaks(8)],
      [false, false],
      [1, 1],
    );
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 5, max: 12 }), fc.boolean(), (seed, corners, aligned) => {
        const random = seededRandom(seed);
        const outline = ring(0.5, 0.5, () => 0.3 + 0.2 * random(), corners);
        const trim = [
          aligned ? outline.map((t) => Math.round(16 * t) / 16) : outline,
          backwards(ring(0.5, 0.5, () => 0.125, 4)),
        ];
        const faces = [{ surface, trim }];
        const body = valid(bodyOfFaces(faces, 0));
        expect(body.shells).toHaveLength(1);
        expectClose(measureBody(body).area, measureFaces(faces).area, 1e-6);
        expect(survey(tessellateBody(body))).toMatchObject({ miswound: 0, euler: 0 });
      }),
      { numRuns: 40 },
    );
  });
});

describe('a capped sweep', () => {
  const swept = (corners, flip = false) =>
    sweepTrack(
      polyline(corners, true),
      polyline([
        [0, 0, 0],
        [0, 0, 5],
      ]),
      { ...DEFAULT_SWEEP, flip },
    );

  it.each([5, 6, 7, 10, 23])('of a polygon of %i sides is a valid prism, drawn either way', (sides) => {
    const corners = Array.from({ length: sides }, (_, k) => onUnitCircle(k / sides));
    for (const { draft, faces } of [swept(corners), swept(corners.toReversed()), swept(corners, true)]) {
      for (const body of [valid(assemble(draft)), valid(bodyOfFaces(faces))]) {
        const { open, volume } = survey(tessellateBody(body));
        expectClose([open, volume], [0, 2.5 * sides * Math.sin((2 * Math.PI) / sides)], 1e-9);
      }
    }
  });

  it('of a profile that crosses itself still has a closed mesh, and a part of a turn of it has no ends', () => {
    const bow = [
      [1, 0],
      [3, 1],
      [3, 0],
      [1, 1.5],
    ];
    expect(survey(tessellateDraft(swept(bow).draft, 0.01)).open).toBe(0);
    expect(revolveTrack(polyline(bow, true), { ...DEFAULT_REVOLUTION, angle: 90 }).faces).toHaveLength(1);
  });
});

it('refuses a surface with a gap, even where it has a crease', () => {
  const knots = [Float64Array.of(0, 0, 0.5, 0.5, 1, 1), Float64Array.of(0, 0, 1, 1)];
  const points = Float64Array.from(
    [
      [0, 0],
      [1, 0],
      [1, 1],
      [2, 3],
    ].flatMap(([x, z]) => [x, 0, z, x, 1, z]),
  );
  expect(() => bodyOfFaces([{ surface: { degree: [1, 1], knots, points, closed: [false, false] } }])).toThrow(
    'comes apart',
  );
});

describe('a revolution', () => {
  const top = () =>
    revolveTrack(
      polyline([
        [0, 0],
        [3, 0],
        [3, 2],
        [1, 4],
        [0, 4],
      ]),
      DEFAULT_REVOLUTION,
    );
  const kindsOf = ({ faces }) => [...new Set(faces.map(({ primitive }) => primitive?.kind ?? 'spline'))];
  const edgeKindsOf = ({ edges }) => [...new Set(edges.map(({ curve }) => conicOf(curve)?.kind))].sort();
  const volume = Math.PI * (18 + 26 / 3);

  it('has the primitives of its lines', () => {
    const body = valid(assemble(top().draft));
    const [cylinder, cone] = ['cylinder', 'cone'].map(
      (kind) => body.faces.find(({ primitive }) => primitive.kind === kind).primitive,
    );
    expectClose(
      [cylinder.radius, cone.radius, cone.angle, cone.origin, cone.axis],
      [3, 3, Math.PI / 4, 0, 2, 0, 0, -1, 0],
      1e-14,
    );
    expect(edgeKindsOf(body)).toEqual(['circle', 'line']);
  });

  it.each([
    ['moved far and made small', [1e-3, 1e-3, 1e-3], ['plane', 'cylinder', 'cone'], 'circle'],
    ['mirrored', [-1, 1, 1], ['plane', 'cylinder', 'cone'], 'circle'],
    ['stretched along its axis', [2, 5, 2], ['plane', 'cylinder', 'cone'], 'circle'],
    ['squashed', [1, 1, 0.5], ['plane', 'spline'], 'ellipse'],
  ])('keeps those that it can when %s', (_, factors, kinds, rim) => {
    const transform = compose(translation([400, -90, 7]), rotation([1, 2, 3], 40), scaling(factors));
    const body = valid(assemble(mapMade(transform, top()).draft));
    expect([kindsOf(body), edgeKindsOf(body)]).toEqual([kinds, [rim, 'line']]);
    expectClose(measureBody(body).volume / Math.abs(factors.reduce((a, b) => a * b)), volume, 1e-6);
  });
});

it('finds the centre and radii of any arc of an ellipse, and takes no other curve for one', () => {
  const circle = circleCurve({ centre: [0, 0, 0], normal: [0, 0, 1], radius: 1 });
  const share = fc.integer({ min: 0, max: 49 }).map((k) => k / 100);
  fc.assert(
    fc.property(share, share, fc.integer({ min: 1, max: 9 }), (from, more, stretch) => {
      const transform = compose(
        translation([5, 6, 7]),
        rotation([3, 1, 2], 70),
        scaling([2 * stretch, 2, 1]),
      );
      const arc = segmentOf(
        { ...circle, points: mapPoints(transform, circle.points) },
        from,
        from + more + 0.02,
      );
      const { kind, centre, radius, minorRadius, axis } = conicOf(arc);
      expect(kind).toBe(stretch === 1 ? 'circle' : 'ellipse');
      expectClose(
        [centre, radius, minorRadius, length(cross(axis, transform.z))],
        [5, 6, 7, 2 * stretch, 2, 0],
        1e-9,
      );
    }),
  );
  expect(conicOf({ ...circle, weights: circle.weights.with(3, 0.7) })).toBeUndefined();
  const thereAndBack = Float64Array.of(0, 0, 0, 2, 0, 0, 1, 0, 0);
  expect(conicOf({ degree: 1, knots: Float64Array.of(0, 0, 1, 2, 2), points: thereAndBack })).toBeUndefined();
});

it.each([
  ['lacks an edge', (body) => (body.faces[0].loops[0][0].edge = 99)],
  ['lacks a vertex', (body) => (body.edges[0].start = -1)],
  ['in one shell', (body) => body.shells[0].faces.pop()],
  ['does not end on its vertices', (body) => (body.vertices[0] += 0.01)],
  ['lies off edge', (body) => (body.edges[0].curve.points[4] += 0.01)],
  [
    'lies off its cylinder',
    (body) => (body.faces.find(({ primitive }) => primitive.radius).primitive.radius += 0.01),
  ],
  ['fronts disagree', (body) => (body.faces[0].reversed = !body.faces[0].reversed)],
  ['faces into the material', (body) => body.faces.forEach((face) => (face.reversed = !face.reversed))],
  ['runs the wrong way', (body) => body.faces[0].loops.reverse()],
  ['has a gap', (body) => body.faces[1].loops[0].reverse()],
  ['about having a rim', (body) => (body.shells[0].closed = false)],
  ['cavity of no solid', (body) => (body.shells[0].within = 0)],
  ['is closed', (body) => (body.faces[1].surface.closed = [true, false])],
])('the validator finds a body that %s', (fault, spoil) => {
  const body = structuredClone(valid(SHAPES.washer().body));
  spoil(body);
  expect(validateBody(body).join(' ')).toContain(fault);
});
