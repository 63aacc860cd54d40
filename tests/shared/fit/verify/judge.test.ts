import { describe, expect, it } from 'vitest';
import { arc, meshWalls } from '../../../../scripts/examples/bracket';
import { validateBody } from '../../../../shared/brep/validate';
import { assemble, bodyOfFaces } from '../../../../shared/construct/assemble';
import { seededRandom } from '../../../../shared/core/random';
import {
  add,
  addScaled,
  distance,
  dot,
  listPoints,
  normalize,
  pointAt,
  scale,
  subtract,
} from '../../../../shared/core/vector';
import { fitDocument } from '../../../../shared/document/create';
import { fitScan } from '../../../../shared/fit/fit';
import { DEFAULT_FIT_OPTIONS } from '../../../../shared/fit/options';
import { controlPointMover, reshapeFit } from '../../../../shared/fit/reshape';
import { judge } from '../../../../shared/fit/verify/judge';
import { beginIndex } from '../../../../shared/fit/verify/scan-index';
import { measureBulge, soundScan } from '../../../../shared/fit/verify/straying';
import { exportOf } from '../../../../shared/formats/contents';
import { readAny, writeAny } from '../../../../shared/formats/table';
import { nextHalfedge } from '../../../../shared/mesh/halfedges';
import { meshVolume } from '../../../../shared/mesh/mesh';
import { normalEvaluator } from '../../../../shared/spline/differential';
import { evenBreaks, grevilleAbscissae } from '../../../../shared/spline/knots';
import { netSize } from '../../../../shared/spline/surface';
import { tessellateBody } from '../../../../shared/tessellate/body';
import { dataFile, hasData } from '../../../support/data';
import { backwards, netSurface, ring } from '../../../support/faces';
import {
  cloudFrom,
  franke,
  gridScan,
  hillScan,
  inspectFit,
  joinedMeshes,
  moved,
  noisy,
  pipeScan,
  potatoScan,
  sizeOf,
  torusScan,
} from '../../../support/scans';

const { hypot, sin, cos, PI } = Math;

function fitted(scan, options?) {
  const fit = fitScan(scan, options);
  expect(validateBody(fit.body)).toEqual([]);
  return fit;
}

const kindsOf = ({ faults }) => [...new Set(faults.map(({ kind }) => kind))];

/** Judges faces as they are, which no fitter has a chance to mend. */
function judged(scan, given, criteria = {}, shape = 'patch') {
  const faces = given.map((face) => ({ ...face, shape }));
  const body = bodyOfFaces(faces);
  expect(validateBody(body)).toEqual([]);
  return judge(
    scan,
    { faces, body },
    { ...DEFAULT_FIT_OPTIONS, tolerance: 1e-3 * sizeOf(scan), ...criteria },
  );
}

const sheet = (shape, spans = 1, degree = 1) => ({
  surface: netSurface(shape, [evenBreaks(spans), evenBreaks(spans)], [false, false], [degree, degree]),
});
const flat = (u, v) => [u, v, 0];
const outsideHole = (u, v) => hypot(u - 0.5, v - 0.5) > 0.2;

describe('a good fit is sound', () => {
  const random = seededRandom(3);
  const sparse = Array.from({ length: 150 }, () => [random(), random()]).map(([x, y]) => [
    x,
    y,
    0.3 * franke(x, y),
  ]);
  const twoSided = ({ positions, triangles }) => ({
    positions,
    triangles: Uint32Array.from([...triangles, ...triangles.toReversed()]),
  });
  const dust = gridScan(1, 1, (u, v) => [0.5 + u / 100, 0.5 + v / 100, 0.6]);
  it.each([
    ['a sheet with a hole', hillScan(40, outsideHole), {}],
    ['a hole that is bridged', hillScan(40, outsideHole), { holes: 'bridge' }],
    ['a disc without its trim', hillScan(40, (u, v) => hypot(u - 0.5, v - 0.5) < 0.45), { trim: false }],
    ['a sheet that is drawn from both sides', twoSided(hillScan(20)), { control: [12, 12] }],
    ['a net of degree 1', hillScan(20), { degree: [1, 1], control: [8, 8] }],
    ['a tube', pipeScan(), {}],
    ['a coarse fixed net', hillScan(30), { control: [6, 6] }],
    ['a loose tolerance', hillScan(30), { tolerance: { value: 2, percent: true } }],
    ['a noisy scan', noisy(hillScan(40), 0.005), {}],
    ['a sparse cloud', cloudFrom(sparse), {}],
    ['a scan with a speck of dust', joinedMeshes(hillScan(30), dust), {}],
    [
      'parts that overlap',
      joinedMeshes(
        potatoScan(),
        moved(potatoScan(), (p) => add(p, [1.2, 0, 0])),
      ),
      {},
    ],
  ])('%s', (_, scan, options) => {
    const { sound, faults, warnings } = fitted(scan, options);
    expect([sound, faults]).toEqual([true, []]);
    expect(warnings.join()).not.toMatch(/The model/);
  });

  it('a solid with poles, whose volume and area it gives', () => {
    const scan = potatoScan();
    const { sound, bodies, bulge } = fitted(scan);
    expect([sound, bodies.length, bodies[0].surfaces]).toEqual([true, 1, [0]]);
    expect(bodies[0].volume / meshVolume(scan)).toBeCloseTo(1, 2);
    expect([bulge.p99 > 0, bulge.p99 < bulge.max, bulge.max < 0.003 * sizeOf(scan)]).toEqual([
      true,
      true,
      true,
    ]);
  });
});

describe('a fault is named with its place', () => {
  it('a bulge between the vertices, which the deviation cannot see', () => {
    const dome = sheet((u, v) => [u, v, u === 0.5 && v === 0.5 ? 0.4 : 0], 1, 2);
    const verdict = judged(gridScan(1, 1, flat), [dome]);
    expect(verdict).toMatchObject({
      toleranceMet: true,
      sound: false,
      bulge: { max: expect.closeTo(0.1, 3) },
    });
    expect(verdict.faults[0]).toMatchObject({ kind: 'bulge', distance: verdict.bulge.max });
    expect(distance(verdict.faults[0].point, [0.5, 0.5, 0.1])).toBeLessThan(0.03);
  });

  it('a bulge over a cloud, by the same measure as the greatest bulge', () => {
    const dome = sheet((u, v) => [u, v, u === 0.5 && v === 0.5 ? 0.8 : 0], 1, 2);
    const { faults, bulge } = judged(cloudFrom(listPoints(gridScan(7, 7, flat).positions)), [dome]);
    expect(faults[0]).toMatchObject({ kind: 'bulge', distance: bulge.max });
  });

  it('a hole that was covered unasked', () => {
    const scan = gridScan(40, 40, flat, outsideHole);
    expect(kindsOf(judged(scan, [sheet(flat)]))).toEqual(['bulge']);
    expect(judged(scan, [sheet(flat)], { holes: 'bridge' }).sound).toBe(true);
  });

  it('points that are trimmed away, which are then not within the tolerance', () => {
    const scan = gridScan(40, 40, flat);
    const trim = [Float64Array.of(0, 0, 0.8, 0, 0.8, 1, 0, 1)];
    const verdict = judged(scan, [{ ...sheet(flat), trim }]);
    expect(verdict.deviation.summary.max).toBeLessThan(1e-9);
    expect(verdict).toMatchObject({ toleranceMet: false, held: 33 * 41, sound: false });
    expect(verdict.faults[0]).toMatchObject({ kind: 'miss', distance: expect.closeTo(0.2, 6) });
  });

  it('a hole in the model over the middle of large triangles', () => {
    const trim = [Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1), backwards(ring(0.5, 0.5, () => 0.35, 40))];
    expect(kindsOf(judged(gridScan(1, 1, flat), [{ ...sheet(flat), trim }]))).toEqual(['miss']);
  });

  it('a pleat that lies flat on the scan', () => {
    const pleat = (u, v) => [u - 2 * (u - 0.3) * Math.exp(-((u - 0.3) ** 2 + (v - 0.7) ** 2) / 0.004), v, 0];
    const { faults, toleranceMet } = judged(gridScan(10, 10, flat), [sheet(pleat, 24, 3)]);
    expect([toleranceMet, faults[0].kind]).toEqual([true, 'fold']);
    expect(distance(faults[0].point, [0.3, 0.7, 0])).toBeLessThan(0.08);
  });

  it('a pleat of degree 1, which turns over at the edges between its faces', () => {
    const pleat = (u, v) => [[0, 0.6, 0.4, 1][Math.round(3 * u)], v, u / 1000];
    expect(kindsOf(judged(gridScan(10, 10, flat), [sheet(pleat, 3)]))).toEqual(['fold']);
  });

  it('a surface that doubles back on its neighbour, unless the scan does too', () => {
    const vee = (u, v) => [1 - Math.abs(2 * u - 1), v, Math.max(0, u - 0.5) / 100];
    const faces = [0, 0.5].map((from) => sheet((u, v) => vee(from + u / 2, v), 1));
    expect(kindsOf(judged(gridScan(10, 10, flat), faces))).toEqual(['fold']);
    expect(kindsOf(judged(gridScan(10, 10, vee), faces))).toEqual([]);
  });

  it('a pleat near one end of a long crease', () => {
    const pleat = (u, v) => [
      (v > 0.85 ? [0, 0.6, 0.4, 1] : [0, 0.4, 0.6, 1])[Math.round(3 * u)],
      v,
      (u * u) / 100,
    ];
    const surface = netSurface(pleat, [evenBreaks(3), evenBreaks(16)], [false, false], [1, 3]);
    expect(kindsOf(judged(gridScan(10, 10, flat), [{ ...sheet(flat, 1), surface }]))).toContain('fold');
  });

  it('a flat cap that is missing inside a fillet, whose sag does not excuse it', () => {
    const profile = [[22, 0], ...arc([20, 8], 2, 0, 90, 15)];
    const scan = meshWalls([{ core: [[0, 0]], profile }], 15);
    const { faces, body } = fitScan(scan, { shape: 'machined' });
    const isTop = ({ primitive }) => primitive.kind === 'plane' && primitive.origin[2] > 9;
    expect(body.faces.filter(isTop)).toHaveLength(1);
    // The middle of the cap is then nearest to the bottom, 10 below it.
    const open = assemble({ faces: body.faces.filter((face) => !isTop(face)) });
    const { faults } = judge(scan, { faces, body: open }, { ...DEFAULT_FIT_OPTIONS, tolerance: 0.06 });
    expect(
      Math.max(0, ...faults.filter(({ kind }) => kind === 'miss').map((fault) => fault.distance)),
    ).toBeCloseTo(10, 1);
  });

  it('a ridge that is all but a fold, unless the scan has that knife edge too', () => {
    const hairpin = (gap) => (u, v) => [(2 * u - 1) ** 2, v, gap * Math.tanh(12 * (u - 0.5))];
    const ridge = sheet(hairpin(0.002), 24, 3);
    expect(kindsOf(judged(gridScan(24, 4, hairpin(0.002)), [ridge]))).toEqual([]);
    expect(kindsOf(judged(gridScan(4, 4, flat), [ridge]))).toEqual(['fold']);
  });

  it('a closed scan whose model has an opening', () => {
    const scan = potatoScan();
    const [{ surface }] = fitted(scan).faces;
    const trim = [Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1), backwards(ring(0.3, 0.5, () => 0.003, 12))];
    expect(kindsOf(judged(scan, [{ surface, trim }]))).toEqual(['opening']);
  });

  it('a thin shell whose two sides pass through each other', () => {
    const lens = (thickness) => (u, v) => {
      const [x, y] = [cos(2 * PI * u), sin(2 * PI * u)].map((c) => (v % 1 ? c * sin(PI * v) : 0));
      return [x, y, -cos(PI * v) * thickness(x, y)];
    };
    const dented = lens((x, y) => 0.02 - 0.03 * Math.exp(-((x - 0.5) ** 2 + y ** 2) / 0.05));
    const surface = netSurface(dented, [evenBreaks(24), evenBreaks(24)], [true, false]);
    const { faults, sound } = judged(gridScan(48, 48, dented), [{ surface }]);
    const crossings = faults.filter(({ kind }) => kind === 'crossing');
    expect([sound, crossings.length > 0]).toEqual([false, true]);
    for (const { point } of crossings) expect(distance(point, [0.5, 0, 0])).toBeLessThan(0.2);
  });
});

/** Pulls a control point in the middle of the net along the normal. */
function pulled(scan, fit, by) {
  const [{ surface }] = fit.faces;
  const [i, j] = netSize(surface).map((count) => count >> 1);
  const [u, v] = [i, j].map((k, d) => grevilleAbscissae(surface.knots[d], surface.degree[d])[k]);
  const index = i * netSize(surface)[1] + j;
  const from = pointAt(surface.points, index);
  const to = addScaled(from, normalEvaluator(surface)(u, v), by);
  const result = reshapeFit(scan, fit, controlPointMover(fit, 0, index)(to), DEFAULT_FIT_OPTIONS);
  expect(validateBody(result.body)).toEqual([]);
  return { from, to, result };
}

it('an edited fit is judged again, and is sound again when the edit is taken back', () => {
  const scan = potatoScan();
  const fit = fitted(scan);
  const { from, to, result } = pulled(scan, fit, 1);
  const spike = result.faults.find(({ kind }) => kind === 'bulge');
  expect([result.reshaped, result.sound, spike.distance > 0.35]).toEqual([true, false, true]);
  expect(distance(normalize(subtract(spike.point, from)), subtract(to, from))).toBeLessThan(0.2);
  expect(result.warnings.join()).toMatch(
    /^Control points were moved.*The model bulges 0\.\d+ away from the scan at \(/,
  );

  const restored = reshapeFit(scan, result, fit.faces, DEFAULT_FIT_OPTIONS);
  expect([restored.sound, restored.toleranceMet, restored.warnings.length]).toEqual([true, true, 1]);
});

it('a spike on a network is a bulge, and leaves one solid', () => {
  const scan = torusScan();
  const fit = fitted(scan, { shape: 'network' });
  const { result } = pulled(scan, fit, 0.3);
  expect([fit.sound, kindsOf(result).includes('bulge'), kindsOf(result).includes('invalid')]).toEqual([
    true,
    true,
    false,
  ]);
  expect(result.bodies[0].volume).toBeGreaterThan(fit.bodies[0].volume);
});

it('faces that meet are measured within their edges, with the sign of their side', () => {
  // A cube about the origin, whose every side is the middle of a larger plane.
  const sides = [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((side) => {
      const place = (u, v) =>
        [side, side * (4 * u - 2), 4 * v - 2].map((_, c, all) => all[(c + 3 - axis) % 3]);
      return { ...sheet(place), trim: [Float64Array.of(0.25, 0.25, 0.75, 0.25, 0.75, 0.75, 0.25, 0.75)] };
    }),
  );
  const random = seededRandom(5);
  const points = Array.from({ length: 500 }, () => [0, 1, 2].map(() => 3.4 * random() - 1.7));
  const toCube = (point) => {
    const beyond = point.map((x) => Math.abs(x) - 1);
    return Math.max(...beyond) > 0 ? hypot(...beyond.map((x) => Math.max(x, 0))) : Math.max(...beyond);
  };
  const { deviation } = judged(cloudFrom(points), sides, {}, 'machined');
  expect([...deviation.distances]).toEqual(points.map((point) => expect.closeTo(toCube(point), 7)));
});

/** The solids that the report, the STEP file and the OBJ file hold. */
function expectOneSolid(scan, volume) {
  const fit = fitted(scan);
  const content = exportOf(fitDocument('hollow', scan, DEFAULT_FIT_OPTIONS, fit));
  const written = (name) => Buffer.concat(writeAny(name, content).files[0].chunks);
  expect([fit.sound, fit.bodies.length, fit.warnings]).toEqual([true, 1, []]);
  expect(Math.abs(fit.bodies[0].volume / volume - 1)).toBeLessThan(0.01);
  expect(
    Math.abs(meshVolume(readAny({ name: 'a.obj', bytes: written('a.obj') }).mesh) / volume - 1),
  ).toBeLessThan(0.01);
  expect(
    written('a.step')
      .toString()
      .match(/BREP_WITH_VOIDS|MANIFOLD_SOLID_BREP/g),
  ).toEqual(['BREP_WITH_VOIDS']);
}

const turned = (mesh) => ({ ...mesh, triangles: mesh.triangles.toReversed() });

describe('B2: a piece inside another is the wall of a cavity', () => {
  const [outer, inner, core] = [1, 0.7, 0.3].map((factor) =>
    moved(potatoScan(), (point) => scale(point, factor)),
  );
  it.each([
    ['inward', turned(inner)],
    ['outward', inner],
  ])('facing %s', (_, wall) =>
    expectOneSolid(joinedMeshes(outer, wall), meshVolume(outer) - meshVolume(inner)),
  );

  it('and a piece inside the cavity is a solid again', () => {
    const { bodies } = fitted(joinedMeshes(outer, inner, turned(core)), { control: [12, 12] });
    expect(bodies.map(({ surfaces }) => surfaces)).toEqual([[0, 1], [2]]);
    expect(bodies[1].volume / meshVolume(core)).toBeCloseTo(1, 1);
  });
});

/** One closed surface is not called sound if a fine mesh of it shows a fold, or lies 1% from the scan. */
function expectNoSilentFault(scan) {
  const fit = fitted(scan, { shape: 'closed' });
  const { normals, triangles } = tessellateBody(fit.body, 2e-4 * sizeOf(scan));
  const turnsOver = (vertex, k) =>
    dot(pointAt(normals, vertex), pointAt(normals, triangles[nextHalfedge(k)])) < -0.5;
  const [folds, bulges] = [triangles.some(turnsOver), inspectFit(scan, fit).bulge > 0.0105];
  expect(kindsOf(fit)).toEqual(
    expect.arrayContaining([...(folds ? ['fold'] : []), ...(bulges ? ['bulge'] : [])]),
  );
  expect(fit.warnings.some((warning) => /^The model .* at \(/.test(warning))).toBe(!fit.sound);
}

it('a thin, bent plate under one closed surface is not sound in silence', () => {
  const plate = gridScan(64, 32, (u, v) => {
    const [x, y] = [cos(2 * PI * u), sin(2 * PI * u)];
    const reach = (v % 1 ? Math.min(1, 2.1 * v, 2.1 * (1 - v)) : 0) / Math.max(Math.abs(x), Math.abs(y));
    return [50 * reach * x, 30 * reach * y, 8 * (reach * x) ** 2 + Math.sign(v - 0.5) / 2];
  });
  expectNoSilentFault(plate);
});

describe.skipIf(!hasData)('public scans', () => {
  const scanOf = (path) => readAny(dataFile(path)).mesh;

  it.each(['freeform/mandible.stl', 'cases/thin-plate.stl'])(
    '%s under one closed surface is not sound in silence',
    (path) => expectNoSilentFault(scanOf(path)),
  );

  it('B2: hollow.stl is one solid', () => expectOneSolid(scanOf('cases/hollow.stl'), 36_091));

  it('a spike of 14 mm on the femur is a bulge of that height', () => {
    const scan = scanOf('scans/femur.stl');
    const fit = fitted(scan);
    expect(fit.faults).toEqual([]);
    const { result } = pulled(scan, fit, 31.5);
    expect([result.sound, kindsOf(result).includes('bulge')]).toEqual([false, true]);
    expect(Math.abs(result.bulge.max - 14)).toBeLessThan(1.5);
  });
});

it('gives the percentile and the maximum of the bulge that exact searches do', () => {
  const scan = noisy(hillScan(60), 0.002);
  const { body } = fitted(scan, { control: [8, 8] });
  const [mesh, size] = [tessellateBody(body), sizeOf(scan)];
  const { clusters } = beginIndex(scan, size).join();
  const [early, exact] = [size, 0].map((least) => soundScan(scan, { body, mesh }, clusters, least));
  const bulgeOf = (soundings) => measureBulge(scan, { body, mesh }, soundings, { limit: size }).bulge;
  expect(early[0].distances).not.toEqual(exact[0].distances);
  expect(bulgeOf(early)).toEqual(bulgeOf(exact));
});
