import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { across, cross, distance, dot, length, pointAt, subtract } from '../../../../shared/core/vector';
import { real } from '../../../../shared/formats/text/reals';
import { meshArea, meshVolume } from '../../../../shared/mesh/mesh';
import { curveEvaluator } from '../../../../shared/spline/curve';
import { sampleParameters } from '../../../../shared/spline/knots';
import { measureFaces } from '../../../../shared/spline/measure';
import { surfaceEvaluator } from '../../../../shared/spline/surface';
import { circleCurve } from '../../../../shared/construct/circle';
import { sizeOfFaces } from '../../../../shared/tessellate/steps';
import { expectClose } from '../../../support/close';
import { flowerTrim, hills, pebble, plate } from '../../../support/faces';
import { exactSphere } from '../../../support/quadrics';
import { parseStep, readByOcct, splineOf, written } from './readers';
import { SHAPES } from './shapes';

const stepOf = (part) => parseStep(written('a.step', [{ name: 'a', ...part }]).text);
const curvesIn = (all) => all('B_SPLINE_CURVE_WITH_KNOTS').map(splineOf);
const endsOf = ({ values: [, , , edge, sense] }) =>
  edge.values.slice(1, 3)[sense === '.T.' ? 'slice' : 'toReversed']();

const PRIMITIVES = {
  plane: 'PLANE',
  cylinder: 'CYLINDRICAL_SURFACE',
  cone: 'CONICAL_SURFACE',
  sphere: 'SPHERICAL_SURFACE',
  torus: 'TOROIDAL_SURFACE',
};

/** The distance of a point from a line, a circle or an ellipse; for the last, only near it. */
function offConic({ type, values: [, first, second, third] }, point) {
  if (type === 'LINE') return length(across(subtract(point, first.values[1]), second.values[1].values[1]));
  const [centre, z, x] = first.values.slice(1).map(({ values }) => values[1]);
  const [a, b, c] = [x, cross(z, x), z].map((axis) => dot(subtract(point, centre), axis));
  return Math.hypot(second * (Math.hypot(a / second, b / (third ?? second)) - 1), c);
}

/** The widest gap between an edge's curve and its forms in (u, v), or its vertices. */
function gapOf({ values: [, start, end, geometry] }, surfaces) {
  const ends = [start, end].map((vertex) => vertex.values[1].values[1]);
  if (['LINE', 'CIRCLE', 'ELLIPSE'].includes(geometry.type))
    return Math.max(...ends.map((point) => offConic(geometry, point)));
  const [form, pcurves] = geometry.type === 'SURFACE_CURVE' ? geometry.values.slice(1) : [geometry, []];
  const curve = splineOf(form);
  const inSpace = curveEvaluator(curve);
  const parameters = sampleParameters(curve.knots, curve.degree, 7);
  const gaps = ends.map((point, k) => distance(point, inSpace(parameters.at(-k))));
  for (const {
    values: [, surface, inDomain],
  } of pcurves) {
    const [pcurve, lift] = [
      curveEvaluator(splineOf(inDomain.values[1][0])),
      surfaceEvaluator(surfaces.get(surface)),
    ];
    for (const t of parameters) gaps.push(distance(inSpace(t), lift(pcurve(t)[0], pcurve(t)[1])));
  }
  return Math.max(...gaps);
}

describe.each(Object.keys(SHAPES))('the STEP of a %s', (name) => {
  it('follows the rules of the schema, within the tolerance that it declares', () => {
    const { faces, body, solids, count, kinds } = SHAPES[name]();
    const all = stepOf({ faces, body });
    for (const [kind, entity] of Object.entries(PRIMITIVES))
      expect(all('ADVANCED_FACE').filter(({ values }) => values[2].type.endsWith(entity))).toHaveLength(
        kinds[kind] ?? 0,
      );
    expect(all('MANIFOLD_SOLID_BREP', 'BREP_WITH_VOIDS')).toHaveLength(solids);
    expect(all('ADVANCED_FACE')).toHaveLength(count);
    for (const {
      values: [, uses],
    } of all('EDGE_LOOP')) {
      expect(uses.every((use, k) => endsOf(uses.at(k - 1))[1] === endsOf(use)[0])).toBe(true);
    }
    const tolerance = all('UNCERTAINTY_MEASURE_WITH_UNIT')[0].values[0];
    expect(tolerance).toBeLessThan(2e-6 * sizeOfFaces(faces));
    const surfaces = new Map(all('B_SPLINE_SURFACE_WITH_KNOTS').map((entity) => [entity, splineOf(entity)]));
    const uses = all('ORIENTED_EDGE');
    for (const edge of all('EDGE_CURVE')) {
      const senses = uses.filter(({ values }) => values[3] === edge).map(({ values }) => values[4]);
      expect(solids ? ['.F.,.T.'] : ['.T.', '.F.', '.F.,.T.']).toContain(String(senses.sort()));
      expect(gapOf(edge, surfaces)).toBeLessThanOrEqual(tolerance);
    }
    // B1: no face is bounded by a seam.
    for (const {
      values: [, loop],
    } of all('EDGE_LOOP'))
      expect(new Set(loop.map(({ values }) => values[3])).size).toBe(loop.length);
  });

  it('has the same area and volume in Open CASCADE', () => {
    const { faces, body, solids, count } = SHAPES[name]();
    const { area, volume } = measureFaces(faces);
    const meshes = readByOcct('a.step', [{ name, faces, body }]);
    const total = (measure) => meshes.reduce((sum, mesh) => sum + measure(mesh), 0);
    expect(total((mesh) => mesh.brep_faces.length)).toBe(count);
    expectClose(total(meshArea) / area, 1, 0.005);
    if (solids) expectClose(total(meshVolume) / Math.abs(volume), 1, 0.01);
  });
});

describe('STEP', () => {
  it('writes reals with a point and a capital E (X6)', () => {
    expect([0, 450, 1e-7, 1e21, -0, -2.5e-9].map(real)).toEqual([
      '0.',
      '450.',
      '1.E-7',
      '1.E+21',
      '0.',
      '-2.5E-9',
    ]);
    const curve = {
      degree: 1,
      knots: Float64Array.of(0, 0, 1, 1),
      points: Float64Array.of(0, 450, 1e-7, 1e21, 0, 0),
    };
    expect(written('a.step', [{ name: 'a', curve }]).text).toMatch(
      /\(0\.,450\.,1\.E-7\).*\(1\.E\+21,0\.,0\.\)/s,
    );
    fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (x) => Number(real(x)) === x));
  });

  const joined = (joint, weights?) => ({
    degree: 3,
    knots: Float64Array.of(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2),
    points: Float64Array.of(0, 0, 0, 1, 2, 0, 2, 2, 0, 3, 0, 0, ...joint, 4, 1, 1, 5, 1, 0, 6, 0, 0),
    weights: weights && Float64Array.from(weights),
    closed: false,
  });

  it.each([[undefined], [[1, 2, 1, 2, 5, 1, 3, 1]]])(
    'repeats no inner knot beyond the degree (X7), with weights %j',
    (weights) => {
      const curve = joined([3, 0, 0], weights);
      const [read] = curvesIn(stepOf({ curve }));
      expect([...read.knots]).toEqual([0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2]);
      for (const t of [0.3, 1, 1.6]) expectClose(curveEvaluator(read)(t), curveEvaluator(curve)(t), 1e-14);
    },
  );

  it('refuses a spline that comes apart', () => {
    expect(() => stepOf({ curve: joined([3, 1, 0]) })).toThrow('"a": The spline comes apart at its knot 1.');
  });

  it('takes a trim wound the wrong way as a mesh does, and refuses one that crosses itself', () => {
    const trim = [
      Float64Array.of(0.1, 0.1, 0.1, 0.9, 0.9, 0.9, 0.9, 0.1),
      Float64Array.of(0.4, 0.4, 0.6, 0.4, 0.6, 0.6),
    ];
    expectClose(
      readByOcct('a.step', [{ name: 'a', faces: [{ surface: plate(), trim }] }]).map(meshArea),
      1240,
      1e-6,
    );
    const crossed = [Float64Array.of(0.1, 0.1, 0.9, 0.8, 0.9, 0.1, 0.1, 0.95)];
    expect(() => stepOf({ faces: [{ surface: plate(), trim: crossed }] })).toThrow('crosses itself');
  });

  it('leaves out a face with no area, and says so', () => {
    const line = { surface: { ...plate(), points: plate().points.map((x, k) => (k % 3 ? 0 : x)) } };
    const { text, warnings } = written('a.step', [{ name: 'a', faces: [line, { surface: plate() }] }]);
    expect(parseStep(text)('ADVANCED_FACE')).toHaveLength(1);
    expect(warnings).toEqual(['Left out 1 face of "a" with no area.']);
    expect(() => stepOf({ faces: [{ ...line, trim: flowerTrim() }] })).toThrow('no area');
  });

  it('keeps a surface to the last bit, and a periodic one to rounding', () => {
    const read = (surface) => stepOf({ faces: [{ surface }] })('B_SPLINE_SURFACE_WITH_KNOTS').map(splineOf);
    expectClose(read(hills())[0].points, hills().points, 0);
    for (const surface of [pebble(), exactSphere(3)]) {
      const [ours, ...halves] = [surface, ...read(surface)].map((each) => surfaceEvaluator(each));
      for (const t of [0, 0.07, 0.4, 0.6, 0.93])
        expectClose(halves[Math.round(t)](t, 0.3), ours(t, 0.3), 1e-14);
    }
  });

  it('makes a smooth rim one small edge that stays near its polygon, and cuts a plate at its corners', () => {
    const face = { surface: hills(), trim: flowerTrim(2000) };
    const edges = stepOf({ faces: [face] })('EDGE_CURVE');
    expect(edges).toHaveLength(2);
    const rim = splineOf(edges[0].values[3].values[1]);
    expect(rim.points.length / 3).toBeLessThan(200);
    const [onRim, lift] = [curveEvaluator(rim), surfaceEvaluator(face.surface)];
    const dense = Array.from(sampleParameters(rim.knots, 3, 100), (t) => pointAt(onRim(t), 0));
    for (let k = 0; k < face.trim[0].length; k += 82) {
      const corner = lift(face.trim[0][k], face.trim[0][k + 1]);
      const nearest = Math.min(...dense.map((point) => distance(point, corner)));
      expect(nearest).toBeLessThan(5e-4 * sizeOfFaces([face]));
    }

    const trim = [Float64Array.of(0.1, 0.1, 0.5, 0.1, 0.9, 0.1, 0.9, 0.9, 0.5, 0.9, 0.1, 0.35)];
    const corners = stepOf({ faces: [{ surface: plate(), trim }] })('VERTEX_POINT');
    expectClose(
      corners.map(({ values }) => values[1].values[1]),
      [
        [10, 2, 0],
        [90, 2, 0],
        [90, 18, 0],
        [50, 18, 0],
        [10, 7, 0],
      ],
      1e-12,
    );
  });

  it.each(['a.step', 'a.igs'])(
    '%s warns of a model far from the origin, and says how to move it (B4)',
    (name) => {
      const moved = (by) => [
        {
          name: 'a',
          faces: [{ surface: { ...plate(), points: plate().points.map((x, k) => x + by[k % 3]) } }],
        },
      ];
      expect(written(name, moved([-640_000, 1000, 0]), 'm').warnings).toEqual([
        expect.stringMatching(
          /640,000 m, which is far from the origin.*1,000 m.*subtracting \(-639950, 1010, 0\)/,
        ),
      ]);
      expect(written(name, moved([-490_000, 0, 0]), 'mm').warnings).toEqual([]);
      const large = [
        { name: 'a', faces: [{ surface: { ...plate(), points: plate().points.map((x) => 30 * x) } }] },
      ];
      expect(written(name, large, 'm').warnings).toEqual([expect.stringContaining('3000 m across')]);
    },
  );

  it('says so when loose trimmed faces stay apart', () => {
    const faces = [hills(), plate()].map((surface) => ({ surface, trim: flowerTrim(40) }));
    expect(written('a.step', [{ name: 'a', faces }]).warnings).toEqual([
      expect.stringContaining('2 separate sheets'),
    ]);
    expect(written('a.step', [{ name: 'a', faces: faces.slice(1) }]).warnings).toEqual([]);
  });

  it('writes the caps of a sweep as planes', () => {
    expect(stepOf(SHAPES['capped pipe']())('PLANE')).toHaveLength(2);
  });

  it('holds curves beside faces, and warns of what it leaves out', () => {
    const curve = circleCurve({ centre: [0, 0, 0], normal: [0, 0, 1], radius: 2 });
    const mesh = { positions: new Float64Array(9), triangles: Uint32Array.of(0, 1, 2) };
    const parts = [
      { name: 'both', curve, faces: [{ surface: plate() }] },
      { name: 'scan', mesh },
    ];
    const { text, warnings } = written('a.stp', parts);
    expect(parseStep(text)('GEOMETRIC_CURVE_SET')[0].values[1]).toMatchObject([
      { type: 'CIRCLE', values: ["'both'", {}, expect.closeTo(2, 14)] },
    ]);
    expect(warnings).toEqual(['Left out "scan": this format holds only splines.']);
    expectClose(readByOcct('a.stp', parts).map(meshArea), 2000, 1e-9);
    expect(() => written('a.stp', [parts[1]])).toThrow('there are none');
  });

  it('keeps names as text (X8), and colours', () => {
    const names = ["it's 牙 \\ <b>", '=1+1', 'two\nlines', "');#1=X('🦷"];
    const parts = names.map((name) => ({ name, color: [1, 0, 1], faces: [{ surface: plate() }] }));
    const products = parseStep(written('a.step', parts).text)('PRODUCT');
    expect(products.map(({ values }) => values[0])).toEqual([
      String.raw`'it''s \X2\7259\X0\ \\ <b>'`,
      "'=1+1'",
      "'two lines'",
      String.raw`'\X\27);#1=X(''\X4\0001F9B7\X0\'`,
    ]);
    const meshes = readByOcct('a.step', parts);
    expect(meshes.map(({ name }) => name)).toEqual(names.map((name) => name.replace('\n', ' ')));
    expect(meshes[0].color).toEqual([1, 0, 1]);
  });
});

it.each(
  ['a.step', 'a.igs'].flatMap((name) =>
    Object.entries({ mm: 1, cm: 10, m: 1000, in: 25.4 }).map((unit) => [name, ...unit]),
  ),
)('%s declares %s', (name, units, millimetres) => {
  const [mesh] = readByOcct(name, [{ name: 'a', faces: [{ surface: plate() }] }], units);
  expectClose(Math.max(...mesh.positions), 100 * millimetres, 1e-6);
});
