import { describe, expect, it } from 'vitest';
import { arc, meshWalls, regularPolygon } from '../../../../scripts/examples/bracket';
import { meshVolume, submesh } from '../../../../shared/mesh/mesh';
import { countKinds, fitted, primitivesOf, radiiOf } from '../../../support/machined';
import { scanned, tumbled } from '../../../support/parts';
import { trianglesOf } from '../../../support/scans';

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

  it('is an open shell where the scan is open', () => {
    const xs = trianglesOf(scan).map(([corner]) => scan.positions[3 * corner]);
    const limit = xs.toSorted((a, b) => a - b)[Math.floor(0.85 * xs.length)];
    const fit = fitted(submesh(scan, Uint32Array.from([...xs.keys()].filter((t) => xs[t] < limit))));
    expect(fit.bodies.map(({ volume }) => volume)).toEqual([null]);
    expect(countKinds(fit)).toEqual({ plane: 9, cylinder: 1, cone: 1, torus: 1 });
  });
});
