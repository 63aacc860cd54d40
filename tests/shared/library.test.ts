import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  evaluateSurface,
  fitScan,
  measureDeviation,
  readParts,
  tessellateFaces,
  writeParts,
} from '../../shared/library';
import { expectClose } from '../support/close';
import { survey } from '../support/solids';
import { parseStep } from './formats/cad/readers';

const example = (name) =>
  readParts(name, readFileSync(new URL(`../../resources/examples/${name}`, import.meta.url))).parts;
const stepOf = (parts) => parseStep(Buffer.from(writeParts('a.step', parts).files[0].bytes).toString());

it.each(['spring.knot', 'horn.knot', 'vase.knot'])(
  'the faces of %s give a closed mesh, and so do copies (B6)',
  (name) => {
    const [{ faces }] = example(name);
    for (const given of [faces, structuredClone(faces)]) {
      for (const chord of [undefined, 1])
        expect(survey(tessellateFaces(given, chord))).toMatchObject({ open: 0, miswound: 0 });
    }
  },
);

it('gives the vertices of a revolution with flat ends the parameters of its one face', () => {
  const [{ faces }] = readParts(
    'a.swp',
    Buffer.from('bez2 p 1 10 [0 0][1 0][1 0][2 0][2 1][2 2][2 3][1 3][1 3][0 3]\nsrev can 8 p'),
  ).parts;
  const { positions, uvs } = tessellateFaces(faces);
  for (let k = 0; k < uvs.length / 2; k++)
    expectClose(
      evaluateSurface(faces[0].surface, uvs[2 * k], uvs[2 * k + 1]).point,
      positions.subarray(3 * k, 3 * k + 3),
      1e-12,
    );
});

it('writes faces with their primitives, and as they are now once they have been changed', () => {
  const [{ name, faces }] = example('torus.knot');
  expect(stepOf([{ name, faces }])('ADVANCED_FACE').map(({ values }) => values[2].type)).toEqual(
    Array(4).fill('TOROIDAL_SURFACE'),
  );
  const { volume } = survey(tessellateFaces(faces));

  const { points } = faces[0].surface;
  points.set(points.map((x, k) => (k % 3 ? x : 2 * x)));
  const all = stepOf([{ name, faces }]);
  expect([all('TOROIDAL_SURFACE').length, all('MANIFOLD_SOLID_BREP').length]).toEqual([0, 1]);
  expectClose(survey(tessellateFaces(faces)).volume / volume, 2, 0.01);
});

describe('a mesh that the caller has built', () => {
  const SIDE = 8;
  const places = [...Array(SIDE * SIDE).keys()];
  const positions = Float32Array.from(
    places.flatMap((k) => [k % SIDE, Math.floor(k / SIDE), Math.sin((k % SIDE) / 3)]),
  );
  const triangles = places
    .filter((k) => k % SIDE < SIDE - 1 && k < SIDE * (SIDE - 1))
    .flatMap((k) => [k, k + 1, k + SIDE, k + 1, k + SIDE + 1, k + SIDE]);
  const normals = positions.map((_, at) => Number(at % 3 === 2));
  const objOf = (mesh) => Buffer.from(writeParts('a.obj', [{ name: 'a', mesh }]).files[0].bytes).toString();
  const paintedBy = (scan, { faces, deviation }) =>
    writeParts('a.ply', [{ name: 'a', faces, fitted: { scan, deviation } }]).files[0].bytes;

  it('may have the narrow arrays that are used for drawing', () => {
    const narrow = { positions, triangles: Uint16Array.from(triangles) };
    const wide = { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
    expect(objOf({ ...narrow, normals })).toBe(objOf({ ...wide, normals: Float64Array.from(normals) }));
    const fit = fitScan(wide, { shape: 'plane' });
    expect(fitScan(narrow, { shape: 'plane' })).toEqual(fit);
    expect(measureDeviation(narrow, fit.faces)).toEqual(measureDeviation(wide, fit.faces));
    expect(paintedBy(narrow, fit)).toEqual(paintedBy(wide, fit));
  });

  it('is refused if a triangle names no vertex', () => {
    const mesh = { positions, triangles: Uint32Array.from(triangles, (vertex) => vertex + 1) };
    const fit = fitScan({ positions, triangles }, { shape: 'plane' });
    for (const use of [fitScan, objOf, (scan) => paintedBy(scan, fit)])
      expect(() => use(mesh)).toThrow('Triangle 97 names vertex 64, but the vertices go from 0 to 63.');
  });
});
