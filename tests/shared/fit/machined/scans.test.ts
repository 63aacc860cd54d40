import { beforeAll, describe, expect, it } from 'vitest';
import { arc, meshWalls, regularPolygon } from '../../../../scripts/examples/bracket';
import { blended, rod } from '../../../../scripts/examples/implicit';
import { seededRandom } from '../../../../shared/core/random';
import { lerp, pointAt } from '../../../../shared/core/vector';
import { piecesOfCloud } from '../../../../shared/fit/clouds';
import { fitScan } from '../../../../shared/fit/fit';
import { draftRegions } from '../../../../shared/fit/machined/draft';
import { buildWireframe } from '../../../../shared/fit/machined/edges';
import { recognizeMachined } from '../../../../shared/fit/machined/fitter';
import { isMachined, mayBeMachined } from '../../../../shared/fit/machined/recognize';
import { patchesOf } from '../../../../shared/fit/machined/regions';
import { segmentScan } from '../../../../shared/fit/machined/scanned';
import { snapRegions } from '../../../../shared/fit/machined/snap';
import { glanceAt, surveyOf, withOthers } from '../../../../shared/fit/machined/survey';
import { traceBorders } from '../../../../shared/fit/machined/topology';
import { halfedgeMesh } from '../../../../shared/mesh/halfedges';
import { meshLevelSet } from '../../../../shared/mesh/level-set';
import { meshVolume, submesh, sweptAreas, triangleNormal } from '../../../../shared/mesh/mesh';
import { topologyOf } from '../../../../shared/mesh/topology';
import { valid } from '../../../support/bodies';
import { countKinds, fitted, primitivesOf, radiiOf } from '../../../support/machined';
import { scanned, tumbled } from '../../../support/parts';
import { cloudFrom, gridScan, meshFrom, noisy, potato, sizeOf, trianglesOf } from '../../../support/scans';

/** A knob with a chamfer below, a fillet above, and a hexagonal socket. */
const knob = meshWalls(
  [
    { core: [[0, 0]], profile: [[8.5, 0], [10, 1.5], ...arc([7.5, 7.5], 2.5, 0, 90, 3).with(-1, [7.5, 10])] },
    {
      core: regularPolygon([0, 0], 4.5, 6),
      profile: [
        [0, 10],
        [0, 5],
      ],
    },
  ],
  3,
);
const scan = scanned(tumbled(knob, 1), 110);

describe('a scanned part', () => {
  it('gets its sharp edges and its radii back', () => {
    const fit = fitted(scan);
    expect(countKinds(fit)).toEqual({ plane: 9, cylinder: 1, cone: 1, torus: 1 });
    const [fillet, radius] = radiiOf(fit).sort((a, b) => a - b);
    expect(Math.abs(radius / 10 - 1)).toBeLessThan(0.001);
    expect(Math.abs(fillet / 2.5 - 1)).toBeLessThan(0.01);
    expect(primitivesOf(fit, 'cone')[0].angle).toBeCloseTo(Math.PI / 4, 2);
    expect(Math.abs(fit.bodies[0].volume / meshVolume(knob) - 1)).toBeLessThan(0.002);
    const { faces, edges } = fit.body;
    const rounded = faces
      .filter(({ primitive }) => primitive.kind === 'torus')
      .flatMap(({ loops }) => loops.flat());
    expect(rounded.some(({ edge }) => edges[edge].sharp)).toBe(false);
  });

  it('has cones for chamfers only five spacings wide, which bulge as a sphere does', () => {
    const disc = meshWalls(
      [
        {
          core: [[0, 0]],
          profile: [
            [8.7, 0],
            [10, 1.3],
            [10, 6.7],
            [8.7, 8],
          ],
        },
      ],
      3,
    );
    expect(countKinds(fitted(scanned(tumbled(disc, 2), 70)))).toEqual({ plane: 2, cylinder: 1, cone: 2 });
  });

  it('has cones for slight tapers, though it has hardly a flat face or a sharp edge', () => {
    const radii = [3, 5, 5, 7, 7, 5, 5, 3];
    const mandrel = meshWalls([{ core: [[0, 0]], profile: radii.map((radius, k) => [radius, 8 * k]) }], 3);
    expect(countKinds(fitted(scanned(tumbled(mandrel, 1), 130)))).toEqual({ plane: 2, cylinder: 3, cone: 4 });
  });

  it('is an open shell where the scan is open', () => {
    const xs = trianglesOf(scan).map(([corner]) => scan.positions[3 * corner]);
    const limit = xs.toSorted((a, b) => a - b)[Math.floor(0.85 * xs.length)];
    const fit = fitted(submesh(scan, Uint32Array.from([...xs.keys()].filter((t) => xs[t] < limit))));
    expect(fit.bodies.map(({ volume }) => volume)).toEqual([null]);
    expect(countKinds(fit)).toEqual({ plane: 9, cylinder: 1, cone: 1, torus: 1 });
  });
});

/** Exact points with normals, at random on the faces of a tetrahedron. */
function tetrahedronCloud(count, seed) {
  const corners = [
    [30, 0, 0],
    [-15, 26, 0],
    [-15, -26, 0],
    [0, 0, 42],
  ];
  const mesh = meshFrom(corners, [
    [0, 2, 1],
    [0, 1, 3],
    [1, 2, 3],
    [2, 0, 3],
  ]);
  const random = seededRandom(seed);
  const points = Array.from({ length: count }, (_, i) => {
    const [a, b, c] = pointAt(mesh.triangles, i % 4).map((corner) => corners[corner]);
    return lerp(a, lerp(b, c, random()), Math.sqrt(random()));
  });
  const normals = Float64Array.from(points.flatMap((_, i) => triangleNormal(mesh, i % 4)));
  return { ...cloudFrom(points), normals };
}

describe('a meshed cloud', () => {
  it('is recognised by its flat faces however sparse, and loses the pinholes through its acute edges', () => {
    const cloud = tetrahedronCloud(2000, 1);
    const [{ piece }] = piecesOfCloud({ mesh: cloud, setAside: 0, notes: [] }, { shape: 'auto' }).parts;
    expect(topologyOf(piece).genus).toBeGreaterThan(0);
    expect(recognizeMachined(piece, cloud, sweptAreas(piece))).toBeDefined();
    const fit = fitScan(cloud, { shape: 'machined' });
    valid(fit.body);
    expect([countKinds(fit), fit.body.edges.length]).toEqual([{ plane: 4 }, 6]);
  });

  it('is not taken to have flat faces for the flat cells of a grid on a cylinder', () => {
    const trough = gridScan(20, 20, (u, v) => [Math.cos(3 * u), Math.sin(3 * u), 3 * v]);
    const glance = glanceAt({ ...halfedgeMesh(trough), others: new Float64Array() });
    expect(glance).toMatchObject({ flatShare: 1, mostlyPlanar: false });
  });

  it('has its faces placed by the points that are no vertices too', () => {
    const sheet = (side, height) =>
      noisy(
        gridScan(side, side, (u, v) => [u, v, height]),
        1e-3,
        side,
      );
    const mesh = halfedgeMesh(sheet(20, 0));
    const survey = surveyOf(mesh, { ...glanceAt(mesh), exported: false, noise: 1e-3 });
    const region = {
      triangles: [...survey.areas.keys()],
      primitive: { kind: 'plane', origin: [0.5, 0.5, 0], axis: [0, 0, 1] },
    };
    const heightIn = (each) => snapRegions(each, [region])[0].primitive.origin[2];
    expect(heightIn(survey)).toBeCloseTo(0, 3.5);
    expect(heightIn(withOthers(survey, sheet(100, 1e-3).positions))).toBeCloseTo(1e-3, 3.5);
  });
});

describe('a glance', () => {
  const passes = (clean, noise) => {
    const mesh = halfedgeMesh(noisy(clean, noise * sizeOf(clean)));
    return mayBeMachined(mesh, glanceAt(mesh));
  };

  it('turns away a noisy smooth shape, though small places of it pass for cylinders', () => {
    expect(passes(gridScan(200, 140, potato), 3e-4)).toBe(false);
  });

  it('takes many small flats for a part, unless the scan is so dense that only broad faces are worth the search', () => {
    const folded = (folds) => (u, v) => [
      u,
      v,
      (0.3 * (Math.abs(((folds * u) % 1) - 0.5) + Math.abs(((folds * v) % 1) - 0.5))) / folds,
    ];
    expect(passes(gridScan(300, 300, folded(4)), 1e-4)).toBe(true);
    expect(passes(gridScan(450, 450, folded(4)), 1e-4)).toBe(false);
    expect(passes(gridScan(450, 450, folded(1)), 1e-4)).toBe(true);
  });
});

describe('blended rods, which primitives cover', () => {
  const fingers = [-33, -11, 11, 33].flatMap((x) => [
    rod([0.35 * x, 0, 0], [x, 80, 0], 14),
    rod([x, 80, 0], [1.35 * x, 125, 8], 9),
  ]);
  function segmented(blend) {
    const field = blended(blend, rod([0, -40, 0], [0, 0, 0], 22), ...fingers);
    const mesh = halfedgeMesh(meshLevelSet(field, [-72, -78, -42], [72, 150, 42], 3));
    const survey = surveyOf(mesh, { ...glanceAt(mesh), exported: false, noise: 0.06 });
    return { survey, regions: segmentScan(survey) };
  }

  it('are no part where the blends are wide', () => {
    const { survey, regions } = segmented(10);
    const covered = regions.flatMap(({ primitive, triangles }) => (primitive ? triangles : []));
    expect(covered.length).toBeGreaterThan(0.9 * survey.areas.length);
    expect(isMachined(survey, regions)).toBe(false);
  });

  describe('where the blends pass for edges', () => {
    let survey, regions;
    beforeAll(() => void ({ survey, regions } = segmented(5)));

    it('are given up early', () => {
      expect(isMachined(survey, regions)).toBe(true);
      expect(() => draftRegions(survey, regions, 0.3, true)).toThrow(/cannot be built/);
    });

    it('get a polyline along the scan for an edge that no spline can follow', () => {
      const patches = regions.flatMap((region) =>
        patchesOf(survey, region.triangles).map((triangles) => ({ ...region, triangles })),
      );
      const polylines = buildWireframe(survey, patches, traceBorders(survey, patches))
        .wires.map(({ curve }) => curve)
        .filter(({ degree, points }) => degree === 1 && points.length > 6);
      expect(polylines).not.toEqual([]);
      for (const { points } of polylines) expect(Math.max(...points.map(Math.abs))).toBeLessThan(survey.size);
    });
  });
});
