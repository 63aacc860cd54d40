import { describe, expect, it, vi } from 'vitest';
import { arc, bracket, meshWalls, regularPolygon } from '../../../../scripts/examples/bracket';
import { sharpEdgesKept } from '../../../../scripts/part-accuracy';
import { lerp, listPoints } from '../../../../shared/core/vector';
import { fitScan } from '../../../../shared/fit/fit';
import { fitFreeForm } from '../../../../shared/fit/machined/free-form';
import { scanOf } from '../../../../shared/formats/contents';
import { readAny, writeAny } from '../../../../shared/formats/table';
import { halfedgeMesh } from '../../../../shared/mesh/halfedges';
import { meshVolume } from '../../../../shared/mesh/mesh';
import { valid } from '../../../support/bodies';
import { dataFile, hasData } from '../../../support/data';
import { countKinds, fitted, radiiOf } from '../../../support/machined';
import { tumbled } from '../../../support/parts';
import { meshFrom, trianglesOf } from '../../../support/scans';

vi.mock('../../../../shared/fit/machined/free-form', { spy: true });

const turned = (profile, step = 15) => meshWalls([{ core: [[0, 0]], profile }], step);
const upright = (core, from, to) => ({
  core,
  profile: [
    [0, from],
    [0, to],
  ],
});
const ellipse = (a, b, sides) => regularPolygon([0, 0], 1, sides).map(([x, y]) => [a * x, b * y]);

describe('an untidy export', () => {
  it('is one solid though its faces were meshed apart, with cracks and T-junctions between them', () => {
    const whole = turned([
      [5, 0],
      [5, 9],
    ]);
    const points = listPoints(whole.positions);
    const lid = new Map();
    const lifted = (k) => lid.get(k) ?? lid.set(k, points.push(points[k].with(2, 9 + 2e-5)) - 1).get(k);
    const triangles = trianglesOf(whole).flatMap(([a, b, c]) => {
      const heights = [a, b, c].map((k) => points[k][2]);
      if (heights.every((z) => z === 9)) return [[a, b, c].map(lifted)];
      // The wall has a vertex in the middle of each of its upright edges that its neighbour lacks.
      if (heights.join() !== '0,0,9') return [[a, b, c]];
      const middle = points.push(lerp(points[b], points[c], 0.5)) - 1;
      return [
        [a, b, middle],
        [a, middle, c],
      ];
    });
    const fit = fitted(tumbled(meshFrom(points, triangles), 2));
    expect(fit.notes.join()).toMatch(/along cracks/);
    expect(countKinds(fit)).toEqual({ plane: 2, cylinder: 1 });
    expect(fit.bodies[0].volume / (Math.PI * 225)).toBeCloseTo(1, 4);
  });

  it('has two small splines around a shallow elliptic pocket', () => {
    const plate = upright(regularPolygon([0, 0], 35, 4), 0, 3);
    const fit = fitted(tumbled(meshWalls([plate, upright(ellipse(7, 4, 90), 3, 2.6)], 180), 1));
    expect(countKinds(fit)).toEqual({ plane: 7, spline: 2 });
    for (const { surface } of fit.faces) expect(surface.points.length / 3).toBeLessThan(200);
  });

  it('is a machined part if it is a pin with rounded ends', () => {
    const fit = fitted(turned([...arc([4, 1], 1, -90, 0, 15), ...arc([4, 29], 1, 0, 90, 15)]));
    expect(countKinds(fit)).toEqual({ plane: 2, cylinder: 1, torus: 2 });
    expect(radiiOf(fit)).toEqual([5, 1, 1]);
  });
});

describe('a face that cannot be built', () => {
  const mesh = turned([
    [6, 0],
    [6, 10],
    [5, 14],
  ]);

  it('steps down to splines alone, and a note says so', () => {
    const { triangles } = fitted(mesh).faces.find(({ primitive }) => primitive.kind === 'cone');
    const fit = fitted(mesh, { edits: [{ take: 'faces', triangles, kind: 'cylinder' }] });
    expect(countKinds(fit)).toEqual({ plane: 2, cylinder: 1, spline: expect.any(Number) });
    expect(fit.notes).toEqual(['Used splines for 1 face that could not be built as found.']);
    expect(fit.bodies[0].volume / meshVolume(mesh)).toBeCloseTo(1, 1);
  });

  it('is cut in two if its spline swings out through another face', async () => {
    const cam = meshWalls(
      [
        upright(
          arc([0, 0], 1, -80, 80, 8).map(([x, y]) => [8 * x + 2 * x * y, 14 * y]),
          0,
          6,
        ),
      ],
      180,
    );
    expect(countKinds(fitted(cam))).toEqual({ plane: 3, spline: 1 });
    const actual = await vi.importActual('../../../../shared/fit/machined/free-form');
    vi.mocked(fitFreeForm).mockImplementationOnce((...given) => {
      const fit = actual.fitFreeForm(...given);
      const { knots, points } = fit.surface;
      const [countU, countV] = knots.map(({ length }) => length - 4);
      points[3 * ((countU >> 1) * countV + 1)] -= 60;
      return fit;
    });
    expect(countKinds(fitted(cam))).toEqual({ plane: 3, spline: 2 });
  });

  it('is noted as a spline where no primitive fits the faces that were merged', () => {
    const round = fitted(mesh).faces.filter(({ primitive }) => primitive.kind !== 'plane');
    const triangles = Uint32Array.from(round, (face) => face.triangles[0]);
    const fit = fitScan(mesh, { edits: [{ take: 'faces', triangles, kind: 'best' }] });
    valid(fit.body);
    expect(fit.faces.every(({ shape }) => shape === 'machined')).toBe(true);
    expect(fit.notes[0]).toBe('Face edit 1 gave a spline, since no primitive fits its triangles.');
  });
});

describe('the faces of a part without their edges, as a spline file has them', () => {
  it.each(['step', 'igs', 'obj', 'stl', 'ply', 'glb', '3mf'])(
    'are said to be loose sheets in .%s',
    (extension) => {
      const { faces, body } = fitted(
        turned(
          [
            [5, 0],
            [5, 4],
            [3, 4],
            [3, 9],
          ],
          30,
        ),
      );
      const warningsOf = (part) =>
        writeAny(`part.${extension}`, { units: 'mm', parts: [{ name: 'part', ...part }] }).warnings;
      expect(warningsOf({ faces })[0]).toContain('3 separate sheets');
      expect(warningsOf({ faces, body })).toEqual([]);
    },
  );
});

describe('sharp edges', () => {
  it('are all kept on the bracket, by a measure that misses them in a smooth body', () => {
    const mesh = halfedgeMesh(bracket(30));
    const { body } = fitted(mesh);
    expect(sharpEdgesKept(mesh, body)).toBe(1);
    expect(sharpEdgesKept(mesh, { ...body, edges: body.edges.slice(0, 10) })).toBeLessThan(0.5);
  });

  it.skipIf(!hasData)('are kept on the fan disk, most of which lie beside splines', () => {
    const scan = scanOf(readAny(dataFile('parts/fandisk.stl')));
    expect(sharpEdgesKept(halfedgeMesh(scan), fitted(scan).body)).toBeGreaterThan(0.99);
  });
});
