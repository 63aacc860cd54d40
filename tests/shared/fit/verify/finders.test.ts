import { describe, expect, it } from 'vitest';
import { draftOf } from '../../../../shared/brep/sew';
import { seededRandom } from '../../../../shared/core/random';
import { findCrossings } from '../../../../shared/fit/verify/crossings';
import { findFolds } from '../../../../shared/fit/verify/folds';
import { markCored, stripsAcross, stripsHold } from '../../../../shared/fit/verify/region';
import { intersectsItself } from '../../../../shared/mesh/intersection';
import { evenBreaks } from '../../../../shared/spline/knots';
import { tessellateBody } from '../../../../shared/tessellate/body';
import { hills, netSurface, pebble, plate, ring, tube } from '../../../support/faces';

/** The arguments of a finder. */
const meshed = (faces, chord?) => [faces, tessellateBody(draftOf(faces, 0), chord)];

const sheet = (shape, spans = 24) => ({ surface: netSurface(shape, [evenBreaks(spans), evenBreaks(spans)]) });

/** Flat, and doubled back on itself around (0.3, 0.7). */
const pleat = (scale = 1) =>
  sheet((u, v) => {
    const x = u - 2 * (u - 0.3) * Math.exp(-((u - 0.3) ** 2 + (v - 0.7) ** 2) / 0.004);
    return [scale * x, scale * v, 0];
  });

describe('folds', () => {
  it.each([hills, plate, tube, pebble])('finds none on %o', (make) => {
    expect(findFolds(...meshed([{ surface: make() }]))).toEqual([]);
  });

  it.each([1e-6, 1, 1e6])('finds a flat pleat, and only there, at a scale of %d', (scale) => {
    const spots = findFolds(...meshed([sheet((u, v) => [scale * u, scale * v, scale]), pleat(scale)]));
    expect(spots.length).toBeGreaterThan(0);
    for (const { face, uv } of spots)
      expect([face, Math.hypot(uv[0] - 0.3, uv[1] - 0.7) < 0.08]).toEqual([1, true]);
  });

  it('leaves out what is trimmed away', () => {
    expect(findFolds(...meshed([{ ...pleat(), trim: [ring(0.7, 0.3, () => 0.25, 30)] }]))).toEqual([]);
  });

  it('tells a tight bend from a fold', () => {
    const hairpin = (gap) => sheet((u, v) => [(2 * u - 1) ** 2, v, gap * Math.tanh(12 * (u - 0.5))]);
    expect(findFolds(...meshed([hairpin(0.02)]))).toEqual([]);
    expect(findFolds(...meshed([hairpin(1e-4)])).length).toBeGreaterThan(0);
  });
});

describe('crossings', () => {
  it('finds where a face passes through itself', () => {
    const loop = sheet((u, v) => [(4 * u - 2) ** 2, (4 * u - 2) ** 3 - (4 * u - 2), 3 * v], 40);
    const spots = findCrossings(...meshed([loop]));
    expect(spots.length).toBeGreaterThan(0);
    for (const { point } of spots) expect(Math.hypot(point[0] - 1, point[1])).toBeLessThan(0.05);
  });

  it('finds where one face passes through another, unless they may touch', () => {
    const [faces, mesh] = meshed([
      sheet((u, v) => [u, v, 0], 2),
      sheet((u, v) => [0.4, 0.1 + 0.7 * u, v - 0.3], 2),
    ]);
    expect(findCrossings(faces, mesh).length).toBeGreaterThan(0);
    expect(findCrossings(faces, mesh, undefined, (face, other) => face !== other)).toEqual([]);
  });

  it('finds none at seams and poles', () => {
    for (const make of [tube, pebble]) expect(findCrossings(...meshed([{ surface: make() }]))).toEqual([]);
  });

  it('is not fooled by the triangles of a wall that is thinner than their chord', () => {
    // Exactly z = x² + lift, from x = a to b.
    const parabola = (a, b, lift) => {
      const net = (u, v) => [a + u * (b - a), v, [a * a, a * b, b * b][2 * u] + lift];
      return { surface: netSurface(net, [evenBreaks(1), evenBreaks(1)], [false, false], [2, 1]) };
    };
    const [faces, mesh] = meshed([parabola(-1, 1, 0), parabola(-0.93, 1.1, 0.001)], 0.01);
    expect(intersectsItself(mesh)).toBe(true);
    expect(findCrossings(faces, mesh)).toEqual([]);
  });
});

it('the cores of a region spare most points the test, and change no answer', () => {
  const wavy = (radius, turn) =>
    Float64Array.from({ length: 400 }, (_, k) => {
      const angle = (turn * 2 * Math.PI * (k >> 1)) / 200;
      return 0.5 + radius * (1 + 0.2 * Math.sin(7 * angle)) * (k % 2 ? Math.sin : Math.cos)(angle);
    });
  const [face] = draftOf([{ surface: plate(), trim: [wavy(0.4, 1), wavy(0.05, -1)] }], 0).faces;
  const strips = stripsAcross(face);
  const random = seededRandom(3);
  const places = Array.from({ length: 20_000 }, () => [random(), random()]);
  const held = places.filter((uv) => stripsHold(strips, ...uv));
  const feet = {
    parameters: Float64Array.from(places.flat()),
    faces: Uint16Array.from(places, (_, k) => k % 2),
  };
  const marks = new Uint8Array(places.length);
  markCored(feet, 1, strips, marks);
  const cored = places.filter((_, k) => marks[k]);
  expect(cored.filter((uv) => !stripsHold(strips, ...uv))).toEqual([]);
  expect(cored.length).toBeGreaterThan(held.length / 4);
  expect(marks.some((mark, k) => mark && feet.faces[k] !== 1)).toBe(false);
});
