import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bracket } from '../../../scripts/examples/bracket';
import { measureBody } from '../../../shared/brep/measure';
import { DEFAULT_REVOLUTION } from '../../../shared/construct/revolution';
import {
  compose,
  IDENTITY,
  inverseOf,
  mapPoint,
  mapPoints,
  reflection,
  rotation,
  scaling,
  translation,
} from '../../../shared/core/transform';
import { add, normalize, pointAt } from '../../../shared/core/vector';
import { buildSurface, curveTrack } from '../../../shared/document/build';
import { fitDocument } from '../../../shared/document/create';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import { addObject, updateObject } from '../../../shared/document/edit';
import {
  convertUnits,
  moveDocument,
  moveObjects,
  placeSurface,
  scaleObjects,
} from '../../../shared/document/move';
import { shapeOn } from '../../../shared/document/reshape';
import { fitScan } from '../../../shared/fit/fit';
import { inventoryOf } from '../../../shared/fit/machined/inventory';
import { completeOptions } from '../../../shared/fit/options';
import { controlPointMover, reshapeFit } from '../../../shared/fit/reshape';
import { judge } from '../../../shared/fit/verify/judge';
import { validate } from '../../../shared/formats/knot/schema';
import { meshVolume, submesh, triangleCount, triangleNormal } from '../../../shared/mesh/mesh';
import { evaluateSurface } from '../../../shared/spline/surface';
import { valid } from '../../support/bodies';
import { expectClose } from '../../support/close';
import { documents } from '../../support/documents';
import { gridScan, hillScan, pipeScan, potato, torusScan } from '../../support/scans';

const TURN = compose(translation([30, -20, 5]), rotation([1, 2, 3], 50));
const MIRROR = compose(scaling([2, 2, 2]), reflection({ point: [1, 2, 3], normal: normalize([1, 1, 2]) }));
const [SCAN, FIT] = [1, 2];

function fitted(mesh, given = {}, region?) {
  const options = completeOptions(given);
  const result = fitScan(region ? submesh(mesh, region) : mesh, options);
  return updateObject(fitDocument('part', mesh, options, result), FIT, { region });
}

/** The moved fit, once the judge has found of it all that it says of itself. */
function followed(document, transform) {
  const moved = moveObjects(document, [SCAN], transform);
  const [{ mesh }, { result, region, options }] = moved.objects;
  const scan = region ? submesh(mesh, region) : mesh;
  const verdict = judge(scan, result, { ...options, tolerance: result.tolerance });
  valid(result.body);
  expect(validate(moved)).not.toHaveProperty('fault');
  expect([verdict.sound, verdict.toleranceMet]).toEqual([true, result.toleranceMet]);
  expectClose(verdict.deviation.distances, result.deviation.distances, 1e-4);
  expectClose(
    verdict.bodies.map(({ area, volume }) => [area, volume ?? 0]),
    result.bodies.map(({ area, volume }) => [area, volume ?? 0]),
    1e-6,
  );
  return { scan, result, options };
}

describe('a fit follows its scan', () => {
  it.each([
    ['a patch with a hole', () => hillScan(24, (u, v) => Math.hypot(u - 0.3, v - 0.6) > 0.15)],
    ['a tube', () => pipeScan()],
    ['a closed surface', () => gridScan(24, 16, potato)],
  ])('%s, turned and mirrored', (_, make) => {
    const document = fitted(make(), { control: [12, 12] });
    for (const transform of [TURN, MIRROR]) {
      const { scan, result } = followed(document, transform);
      const [{ surface, reversed }] = result.faces;
      const { parameters, distances } = result.deviation;
      const { point } = evaluateSurface(surface, parameters[200], parameters[201]);
      expect(reversed).toBeUndefined();
      expect(Math.hypot(...pointAt(scan.positions, 100).map((x, c) => x - point[c]))).toBeCloseTo(
        Math.abs(distances[100]),
        5,
      );
    }
  });

  it('a region keeps its triangles, and its vertices their deviations', () => {
    const mesh = hillScan(20);
    const region = Uint32Array.from({ length: triangleCount(mesh) / 2 }, (_, t) => t + 40);
    const { scan } = followed(fitted(mesh, { control: [6, 6] }, region), MIRROR);
    const sorted = (values) => values.toSorted();
    expectClose(sorted(scan.positions), sorted(mapPoints(MIRROR, submesh(mesh, region).positions)), 1e-12);
  });

  it('a mirrored network is outward, and its control points still move', () => {
    const document = fitted(torusScan(), { tolerance: { value: 0.02, percent: false } });
    const { scan, result, options } = followed(document, MIRROR);
    expect(options.tolerance.value).toBeCloseTo(0.04, 12);
    expect(measureBody(result.body).volume / meshVolume(scan)).toBeCloseTo(1, 1);
    const to = add(pointAt(result.faces[0].surface.points, 0), [0.02, 0, 0]);
    valid(reshapeFit(scan, result, controlPointMover(result, 0, 0)(to), options).body);
  });

  it('a mirrored machined part has the same holes, and each face its triangles', () => {
    const document = fitted(bracket(15));
    const before = document.objects[1].result;
    const { scan, result } = followed(document, compose(scaling([0.5, 0.5, 0.5]), MIRROR));
    expect(inventoryOf(result).holes.length).toBeGreaterThan(0);
    expect(result.faces.map(({ reversed }) => reversed)).toEqual(
      before.faces.map(({ reversed }) => reversed),
    );
    for (const { primitive, triangles } of result.faces.filter((face) => face.primitive.kind === 'plane'))
      expectClose(triangleNormal(scan, triangles[0]), primitive.axis, 1e-4);
  });

  it('names the places and lengths that hold after the move', () => {
    const document = fitted(hillScan(12), { control: [6, 6] });
    const result = {
      ...document.objects[1].result,
      sound: false,
      faults: [{ kind: 'bulge', point: [1, 2, 3], distance: 0.5 }],
      notes: ['Left out 1 small face, the first near (1, -2, 3e-5).'],
    };
    const { warnings } = convertUnits({ ...updateObject(document, FIT, { result }), units: 'cm' }, 'mm')
      .objects[1].result;
    expect(warnings[0]).toContain('(10, -20, 0.0003)');
    expect(warnings[1]).toMatch(/bulges 5 .*\(10, 20, 30\)/);
  });

  it('and a scan follows its fit', () => {
    const document = fitted(hillScan(12), { control: [6, 6] });
    expect(moveObjects(document, [FIT], TURN)).toEqual(moveObjects(document, [SCAN], TURN));
  });
});

describe('drawn objects', () => {
  const points = [
    [0, 0, 0],
    [3, 1, 0],
    [2, 4, 0],
    [4, 6, 0],
  ];
  const withCurve = (shape) =>
    addObject(EMPTY_DOCUMENT, { kind: 'curve', name: 'profile', shape, steps: 8 }).document;
  const vase = addObject(withCurve(shapeOn('bspline', points)), {
    kind: 'revolution',
    name: 'vase',
    profile: 1,
    ...DEFAULT_REVOLUTION,
    axis: { origin: [-1, 0, 0], direction: [0, 1, 0] },
    wall: 0.2,
    transform: TURN,
  }).document;
  const positionsOf = (document) => buildSurface(document, document.objects[1]).mesh.positions;

  it.each(['polyline', 'bezier', 'cubics', 'bspline', 'through'])('a %s keeps its shape', (type) => {
    const shape = {
      ...shapeOn(type, points),
      ...(type === 'through' && { tangents: [[0, 1, 0], null, null, null] }),
    };
    const [before, after] = [withCurve(shape), moveObjects(withCurve(shape), [1], MIRROR)].map((each) =>
      curveTrack(each, 1),
    );
    expectClose(after.at(0.3).point, mapPoint(MIRROR, before.at(0.3).point), 1e-9);
  });

  it('a surface moves once, although its curve is selected with it', () => {
    expectClose(positionsOf(moveObjects(vase, [1, 2], TURN)), mapPoints(TURN, positionsOf(vase)), 1e-12);
  });

  it('a solid moves with its surface, and its measurements with it', () => {
    const { document, id } = addObject(vase, {
      kind: 'solid',
      name: 'solid',
      source: 2,
      cap: false,
      thickness: 1,
    });
    const measurements = [{ kind: 'thickness', picks: [{ object: id, point: [1, 2, 3] }] }];
    const moved = moveObjects({ ...document, measurements }, [id], MIRROR);
    expectClose(positionsOf(moved), mapPoints(MIRROR, positionsOf(vase)), 1e-12);
    expectClose(
      [moved.objects[2].thickness, moved.measurements[0].picks[0].point],
      [2, mapPoint(MIRROR, [1, 2, 3])],
      1e-12,
    );
  });

  it('measurements follow a placement that is typed, and return with it', () => {
    const at = (point) => [{ kind: 'radius', picks: [{ object: 2, point }] }];
    const pointIn = ({ measurements }) => measurements[0].picks[0].point;
    const stretch = scaling([1, 2, 3]);
    const placed = placeSurface({ ...vase, measurements: at(mapPoint(TURN, [1, 1, 1])) }, 2, stretch);
    const back = placeSurface(placed, 2, undefined);
    expect([placed.objects[1].transform, 'transform' in back.objects[1]]).toEqual([stretch, false]);
    expectClose(
      [placed, back].map(pointIn),
      [
        [1, 2, 3],
        [1, 1, 1],
      ],
      1e-12,
    );
  });

  it('a model that came in another unit gets true dimensions, and the rest stays', () => {
    const { document } = addObject(vase, {
      kind: 'sphere',
      name: 'ball',
      centre: [0, 0, 0],
      radius: 1,
      steps: 8,
    });
    expect(scaleObjects(document, [2], 10).objects).toEqual([
      ...convertUnits({ ...vase, units: 'cm' }, 'mm').objects,
      document.objects[2],
    ]);
  });

  it('another unit scales the curves and the dimensions', () => {
    const converted = convertUnits({ ...vase, units: 'in' }, 'mm');
    expect(converted.objects[1].wall).toBeCloseTo(5.08, 12);
    expectClose(converted.objects[0].shape.points[1], [76.2, 25.4, 0], 1e-12);
    expectClose(
      positionsOf(converted),
      positionsOf(vase).map((x) => 25.4 * x),
      1e-6,
    );
  });
});

it('any document can be saved after a move, and its scan knows the way back', () => {
  fc.assert(
    fc.property(documents, (document) => {
      const moved = convertUnits(moveDocument(document, MIRROR), 'm');
      const [before, after] = [document, moved].map(({ objects: [, , { mesh, placement = IDENTITY }] }) =>
        mapPoints(inverseOf(placement), mesh.positions),
      );
      expect(validate(moved)).not.toHaveProperty('fault');
      expectClose(after, before, 1e-9);
    }),
    { seed: 1, numRuns: 30 },
  );
});
