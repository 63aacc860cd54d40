import { describe, expect, it } from 'vitest';
import { joinMeshes } from '../../../../shared/mesh/join';
import { areaVector, meshArea, meshVolume, triangleCount } from '../../../../shared/mesh/mesh';
import { measureFaces } from '../../../../shared/spline/measure';
import { circleCurve } from '../../../../shared/construct/circle';
import { expectClose } from '../../../support/close';
import { plate } from '../../../support/faces';
import { parseIges, readByOcct, written } from './readers';
import { SHAPES } from './shapes';

/** For each entity, how many parameters of its own it has, and which of them are pointers. */
const LAYOUTS = {
  100: () => [7, []],
  104: () => [11, []],
  110: () => [6, []],
  116: () => [4, []],
  120: (values) => [4, values.slice(0, 2)],
  123: () => [3, []],
  124: () => [12, []],
  190: (values) => [3, values.slice(0, 3)],
  192: ([origin, axis, , x]) => [4, [origin, axis, x]],
  194: ([origin, axis, , , x]) => [5, [origin, axis, x]],
  196: ([origin, , axis, x]) => [4, [origin, axis, x]],
  198: ([origin, axis, , , x]) => [5, [origin, axis, x]],
  102: ([n, ...links]) => [1 + n, links],
  126: ([k, m]) => [17 + 5 * k + m, []],
  128: ([k1, k2, m1, m2]) => [17 + k1 + m1 + k2 + m2 + 4 * (k1 + 1) * (k2 + 1), []],
  142: (values) => [5, values.slice(1, 4).filter(Boolean)],
  144: ([surface, bounded, holes, ...loops]) => [
    4 + holes,
    [surface, ...(bounded ? loops.slice(0, 1 + holes) : [])],
  ],
  314: () => [4, []],
  406: () => [2, []],
};

/** The entities that stand alone, each with its name. All others must be marked as parts of them. */
function independents(text) {
  const { entities } = parseIges(text);
  const used = new Set();
  const named = [];
  for (const entity of entities.values()) {
    const [count, pointers] = LAYOUTS[entity.type](entity.values);
    const more = entity.values.slice(count);
    for (const pointer of [...pointers, ...more.slice(2), ...(entity.matrix ? [entity.matrix] : [])])
      used.add(entities.get(pointer));
    if (entity.status.slice(2, 4) === '01' || entity.type === 314) expect(entity.values).toHaveLength(count);
    else {
      expect(more).toEqual([0, 1, expect.any(Number)]);
      named.push({ ...entity, name: entities.get(more[2]).values[1] });
    }
  }
  expect(used.has(undefined)).toBe(false);
  for (const entity of entities.values()) expect(used.has(entity)).toBe(entity.status.slice(2, 4) === '01');
  return named;
}

describe('IGES', () => {
  it.each(Object.keys(SHAPES))('holds a %s, with the same area and volume in Open CASCADE', (name) => {
    const { faces, body, solids, count } = SHAPES[name]();
    const parts = [{ name, faces, body }];
    expect(independents(written('a.igs', parts).text).map(({ type }) => type)).toEqual(
      Array(count).fill(144),
    );
    const mesh = joinMeshes(readByOcct('a.igs', parts).map((each) => ({ ...each, normals: each.positions })));
    const { area, volume } = measureFaces(faces);
    expectClose(meshArea(mesh) / area, 1, 0.005);
    if (solids) expectClose(meshVolume(mesh) / Math.abs(volume), 1, 0.01);
  });

  it.each(
    ['a.igs', 'a.step'].flatMap((name) => [
      [name, 1],
      [name, -1],
    ]),
  )('%s keeps the front of a face (%i)', (name, facing) => {
    const trim = [Float64Array.of(0.1, 0.1, 0.9, 0.2, 0.3, 0.8)];
    const [mesh] = readByOcct(name, [{ name, faces: [{ surface: plate(), trim, reversed: facing < 0 }] }]);
    const normal = new Float64Array(3);
    for (let t = 0; t < triangleCount(mesh); t++)
      expectClose(areaVector(mesh, t, normal), facing * normal[2], 1e-9);
    expectClose(meshArea(mesh), 540, 1e-6);
  });

  it('has a whole global section', () => {
    const { globals } = parseIges(
      written('part.igs', [{ name: 'a', faces: [{ surface: plate() }] }], 'in').text,
    );
    expect(globals).toHaveLength(25);
    expect([0, 1, 3, 12, 13, 14, 19, 22].map((k) => globals[k])).toEqual([
      ',',
      ';',
      'part.igs',
      1,
      1,
      'INCH',
      100,
      11,
    ]);
  });

  it('holds a spline exactly, and a circle as a circle', () => {
    const circle = circleCurve({ centre: [1, 2, 3], normal: [0, 0, 1], radius: 2 });
    const curve = { ...circle, points: circle.points.with(3, 4) };
    const [{ type, values }] = independents(written('a.igs', [{ name: 'ring', curve }]).text);
    expect([type, ...values.slice(0, 6)]).toEqual([126, curve.weights.length - 1, 2, 0, 1, 0, 0]);
    expectClose(values.slice(6, -8), [curve.knots, curve.weights, curve.points], 1e-15);

    const { text } = written('a.igs', [{ name: 'ring', curve: circle }]);
    const [arc] = independents(text);
    expectClose([arc.type, arc.values.slice(0, 7)], [100, 0, 0, 0, 2, 0, 2, 0], 1e-14);
    expectClose(parseIges(text).entities.get(arc.matrix).values, [1, 0, 0, 1, 0, 1, 0, 2, 0, 0, 1, 3], 1e-14);
  });

  it('keeps names as text (X8), and colours', () => {
    const long = 'a long name, with; delimiters 5H '.repeat(5).trim();
    const names = ["it's 牙 \\ <b>", '=1+1', 'two\nlines', 'Süd', long];
    const parts = names.map((name) => ({ name, color: [1, 0, 1], faces: [{ surface: plate() }] }));
    const { text, warnings } = written('a.igs', parts);
    const plain = ["it's _ \\ <b>", '=1+1', 'two lines', 'Sud', long];
    expect(independents(text).map(({ name }) => name)).toEqual(plain);
    expect(warnings).toHaveLength(2);
    const meshes = readByOcct('a.igs', parts);
    expect(meshes.map(({ name }) => name)).toEqual(plain);
    expect(meshes[0].color).toEqual([1, 0, 1]);
  });
});
