import { describe, expect, it } from 'vitest';
import { arc, meshWalls, regularPolygon } from '../../../../scripts/examples/bracket';
import { mayBeMachined } from '../../../../shared/fit/machined/recognize';
import { snapRegions } from '../../../../shared/fit/machined/snap';
import { glanceAt, surveyOf, withOthers } from '../../../../shared/fit/machined/survey';
import { halfedgeMesh } from '../../../../shared/mesh/halfedges';
import { meshVolume, submesh } from '../../../../shared/mesh/mesh';
import { countKinds, fitted, primitivesOf, radiiOf } from '../../../support/machined';
import { scanned, tumbled } from '../../../support/parts';
import { gridScan, noisy, potato, sizeOf, trianglesOf } from '../../../support/scans';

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

  it('is an open shell where the scan is open', () => {
    const xs = trianglesOf(scan).map(([corner]) => scan.positions[3 * corner]);
    const limit = xs.toSorted((a, b) => a - b)[Math.floor(0.85 * xs.length)];
    const fit = fitted(submesh(scan, Uint32Array.from([...xs.keys()].filter((t) => xs[t] < limit))));
    expect(fit.bodies.map(({ volume }) => volume)).toEqual([null]);
    expect(countKinds(fit)).toEqual({ plane: 9, cylinder: 1, cone: 1, torus: 1 });
  });
});

describe('a meshed cloud', () => {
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
