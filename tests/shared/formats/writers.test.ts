import { MTLLoader } from 'three/addons/loaders/MTLLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { cross, dot, flattenPoints, listPoints, normalize, subtract } from '../../../shared/core/vector';
import { partsOf } from '../../../shared/document/derive';
import { measureDeviation } from '../../../shared/fit/verify/deviation';
import { writeAny } from '../../../shared/formats/table';
import { meshVolume } from '../../../shared/mesh/mesh';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import { tessellateFaces } from '../../../shared/tessellate/body';
import { expectClose } from '../../support/close';
import { flowerTrim, hills, pebble, plate } from '../../support/faces';
import { exactSphere } from '../../support/quadrics';
import { cornersOf, open, SAMPLES } from '../../support/samples';

function write(name, parts, settings = {}) {
  const { files, warnings } = writeAny(name, { units: 'mm', parts, ...settings });
  const [bytes, companion] = files.map(({ chunks }) => Buffer.concat(chunks));
  return { bytes, text: bytes.toString(), buffer: new Uint8Array(bytes).buffer, companion, files, warnings };
}

const meshPart = (name, points, triangles = [0, 1, 2]) => ({
  name,
  mesh: { positions: flattenPoints(points), triangles: Uint32Array.from(triangles) },
});
const facePart = (name, surface, trim?) => ({ name, faces: [{ surface, trim }] });
const TRIANGLE = meshPart('triangle', [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
]);
const LINE = { name: 'line', polyline: Float64Array.of(0, 0, 5, 1, 0, 5, 1, 1, 5) };

/** The 100 by 20 plate, under a scan that tilts from 1 below it to 1 above. */
function fittedPlate(name = 'plate') {
  const scan = meshPart(
    '',
    [
      [0, 0, -1],
      [100, 0, 1],
      [100, 20, 1],
      [0, 20, -1],
    ],
    [0, 1, 2, 0, 2, 3],
  ).mesh;
  const part = facePart(name, plate());
  return { ...part, fitted: { scan, deviation: measureDeviation(scan, part.faces) } };
}

describe('OBJ', () => {
  test('X3: indices carry on across objects, counted apart for v, vt and vn', () => {
    const faces = [facePart('pebble', pebble()), facePart('hills', hills(), flowerTrim())];
    const { text } = write('a.obj', [TRIANGLE, faces[0], LINE, faces[1]], { chord: 0.1 });
    const counts = ['v', 'vt'].map((kind) => text.match(new RegExp(`^${kind} `, 'gm')).length);
    expect(counts[0]).not.toBe(counts[1]);
    const group = new OBJLoader().parse(text);
    expect(group.children.map(({ name }) => name)).toEqual(['triangle', 'pebble', 'line', 'hills']);
    expect([...group.getObjectByName('line').geometry.attributes.position.array]).toEqual([
      0, 0, 5, 1, 0, 5, 1, 0, 5, 1, 1, 5,
    ]);
    for (const {
      name,
      faces: [face],
    } of faces) {
      const mesh = tessellateFaces([face], 0.1);
      const { position, normal, uv } = group.getObjectByName(name).geometry.attributes;
      expectClose(position.array, cornersOf(mesh), 1e-6);
      expectClose(normal.array, cornersOf({ ...mesh, positions: mesh.normals }), 1e-6);
      expectClose(
        uv.array,
        [...mesh.triangles].map((i) => mesh.uvs.subarray(2 * i, 2 * i + 2)),
        1e-6,
      );
    }
  });

  test('colours go to an MTL file that is named without blanks', () => {
    const { text, companion, files } = write('my part.obj', [{ ...TRIANGLE, color: [1, 0.5, 0] }, LINE]);
    const group = new OBJLoader().parse(text);
    expect([group.materialLibraries, files[1].name]).toEqual([['my_part.mtl'], 'my_part.mtl']);
    const { materialsInfo } = new MTLLoader().parse(companion.toString(), '');
    expect(materialsInfo[group.children[0].material.name].kd).toEqual([1, 0.5, 0]);
  });
});

test.each(['obj', 'stl', 'ply'])('a sphere in %s is closed and faces outward', (extension) => {
  const { mesh } = open(`a.${extension}`, write(`a.${extension}`, [facePart('ball', exactSphere(2))]).bytes);
  expect(countBoundaryLoops(mesh)).toBe(0);
  expect(meshVolume(mesh) / ((32 * Math.PI) / 3)).toBeCloseTo(1, 2);
});

test('STL holds every part, with normals that agree with the winding, and names what it leaves out', () => {
  const hill = facePart('hills', hills());
  const { buffer, warnings } = write('a.stl', [hill, LINE, TRIANGLE], { chord: 0.5 });
  const { position, normal } = new STLLoader().parse(buffer).attributes;
  expectClose(position.array, [cornersOf(tessellateFaces(hill.faces, 0.5)), cornersOf(TRIANGLE.mesh)], 1e-6);
  const [points, normals] = [listPoints(position.array), listPoints(normal.array)];
  for (let k = 0; k < points.length; k += 3) {
    const wound = normalize(cross(subtract(points[k + 1], points[k]), subtract(points[k + 2], points[k])));
    expect(dot(wound, normals[k])).toBeCloseTo(1, 5);
  }
  expect(warnings).toEqual([expect.stringMatching(/^Left out "line"/)]);
});

test('X5: a small triangle far away survives OBJ and PLY, and STL warns', () => {
  const [x, y, z] = [-2487003.123456, -4684684.654321, 3529639.1];
  const far = meshPart('far', [
    [x, y, z],
    [x + 1, y, z],
    [x, y + 1, z],
  ]);
  const written = write('a.obj', [far])
    .text.match(/^v .*/gm)
    .map((line) => line.split(' ').slice(1).map(Number));
  expect(written).toEqual(listPoints(far.mesh.positions));
  expect(open('a.ply', write('a.ply', [far]).bytes).mesh).toEqual(far.mesh);
  expect(write('a.stl', [far]).warnings).toEqual([expect.stringMatching(/cannot hold coordinates/)]);
  expect(write('a.stl', [TRIANGLE]).warnings).toEqual([]);
});

describe('PLY', () => {
  function load(parts, settings?) {
    const { buffer, warnings } = write('a.ply', parts, settings);
    const loader = new PLYLoader();
    loader.setCustomPropertyNameMapping({ quality: ['quality'] });
    const geometry = loader.parse(buffer);
    return { ...geometry.attributes, index: geometry.index, warnings };
  }

  test('a fit carries its deviation: blue below the surface and orange above', () => {
    const { position, quality, color, normal } = load([fittedPlate()]);
    expect(position.count).toBeGreaterThanOrEqual(4);
    for (let i = 0; i < position.count; i++) {
      expect(quality.getX(i)).toBeCloseTo(position.getX(i) / 50 - 1, 3);
      expect(Math.sign(color.getX(i) - color.getZ(i))).toBe(Math.sign(quality.getX(i)));
      expect(normal.getZ(i)).toBe(1);
    }
  });

  test('each face carries its own curvature', () => {
    const faces = [2, 4].map((radius) => ({ surface: exactSphere(radius) }));
    const { position, quality } = load([{ name: 'balls', faces }], { colors: 'gaussian', chord: 0.05 });
    expectClose(
      quality.array,
      listPoints(position.array).map((point) => 1 / dot(point, point)),
      1e-4,
    );
  });

  test('curvature is as seen from the front, so a hollow has the opposite sign to a ball', () => {
    for (const [reversed, expected] of [
      [false, -0.5],
      [true, 0.5],
    ]) {
      const faces = [{ surface: exactSphere(2), reversed }];
      const { quality } = load([{ name: 'ball', faces }], { colors: 'mean', chord: 0.05 });
      expectClose(
        quality.array,
        Array.from(quality.array, () => expected),
        1e-4,
      );
    }
  });

  test('parts keep their own colours and vertices, and a map that cannot be made is told', () => {
    const parts = [
      { ...TRIANGLE, color: [1, 0, 0] },
      { ...TRIANGLE, color: [0, 0, 1] },
    ];
    const { color, index, warnings } = load(parts, { colors: 'mean' });
    expect([...index.array]).toEqual([0, 1, 2, 3, 4, 5]);
    expect([color.getX(0), color.getZ(0), color.getX(3), color.getZ(3)]).toEqual([1, 0, 0, 1]);
    expect(warnings).toEqual([expect.stringMatching(/no colour map/)]);
  });
});

describe('the spline file', () => {
  test('opens again with every number unchanged', () => {
    const curve = partsOf(open('a.json', SAMPLES['shapes.json']).document)[0].curve;
    const parts = [
      { name: 'arc', curve },
      facePart('ball', exactSphere(2)),
      facePart('hills', hills(), flowerTrim()),
      facePart('pebble', pebble()),
    ];
    const { document } = open('a.json', write('a.json', parts, { units: 'in' }).bytes);
    // JSON has no negative zero.
    const plain = (value) => JSON.parse(JSON.stringify(value));
    expect([document.units, plain(partsOf(document))]).toEqual(['in', plain(parts)]);
  });

  test('lists control points with i along u', () => {
    const [surface] = JSON.parse(write('a.json', [facePart('plate', plate())]).text).surfaces;
    expect(surface.controlPoints).toEqual([
      [
        [0, 0, 0],
        [0, 20, 0],
      ],
      [
        [100, 0, 0],
        [100, 20, 0],
      ],
    ]);
  });

  test.each([
    [(file) => (file.version = 2), /newer Knotwork/],
    [(file) => file.curves[0].knots.reverse(), /Curve "arc": Its knots must not decrease/],
    [(file) => file.curves[0].controlPoints.pop(), /call for 3 control points, but it has 2/],
    [(file) => (file.curves[0].weights[1] = 0), /weights must be positive/],
    [(file) => file.surfaces[0].controlPoints[1].pop(), /each row of its net must have 4/],
    [(file) => (file.surfaces[0].trim[0][0][0] = 2), /trim leaves its domain/],
    [(file) => delete file.surfaces[0].degree, /At surfaces.0.degree: It is missing/],
  ])('is refused when damaged: %#', (damage, cause) => {
    const file = JSON.parse(SAMPLES['shapes.json']);
    damage(file);
    expect(() => open('a.json', JSON.stringify(file))).toThrow(cause);
  });
});

test('.dat is a grid with six decimals and u running fastest', () => {
  const { text } = write('a.dat', [facePart('plate', plate())], { samples: [4, 2] });
  const row = (y) =>
    ['0.000000', '33.333333', '66.666667', '100.000000'].map((x) => `${x} ${y}.000000 0.000000\n`);
  expect(text).toBe([...row(0), ...row(20)].join(''));
  expect(open('a.dat', write('a.dat', [facePart('plate', plate())]).bytes).points).toHaveLength(3 * 2500);
});

test('.csv has each scan point with its parameters and signed deviation', () => {
  const [header, ...rows] = write('a.csv', [fittedPlate()]).text.trim().split('\n');
  expect(header).toBe('x,y,z,u,v,deviation');
  const expected = [
    [0, 0, -1, 0, 0, -1],
    [100, 0, 1, 1, 0, 1],
    [100, 20, 1, 1, 1, 1],
    [0, 20, -1, 0, 1, -1],
  ];
  expectClose(
    rows.map((line) => line.split(',').map(Number)),
    expected,
    1e-9,
  );
});

test.each([
  ["it's 牙 \\ <b>", "it's 牙 \\ <b>", "it's 牙 \\ <b>"],
  ['=1+1', '=1+1', "'=1+1"],
  ['a\nv 9 9 9', 'a v 9 9 9', 'a v 9 9 9'],
  ['ends in \\', 'ends in \\_', 'ends in \\'],
  ['a,"b"', 'a,"b"', '"a,""b"""'],
])('X8: the name %j stays text', (name, inObj, inCsv) => {
  const parts = [fittedPlate(name), fittedPlate()];
  const { children } = new OBJLoader().parse(write('a.obj', parts).text);
  expect(children.map((child) => child.name)).toEqual([inObj, 'plate']);
  const rows = write('a.csv', parts).text.trim().split('\n');
  expect([rows.length, rows[1].split(',').slice(6).join()]).toEqual([9, inCsv]);
  expect(JSON.parse(write('a.json', parts).text).surfaces[0].name).toBe(name);
  const { text } = write('a.svg', [{ ...LINE, name }]);
  expect(text).not.toContain('<b>');
  expect(text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toContain(
    name.replace('\n', ' '),
  );
});

test.each(['obj', 'stl', 'ply', 'dat', 'csv'])('no NaN reaches a .%s file', (extension) => {
  const broken = meshPart('broken', [
    [0, 0, 0],
    [1, NaN, 0],
    [0, 1, 0],
  ]);
  expect(() => write(`a.${extension}`, [broken])).toThrow(/holds NaN/);
});

test('an OBJ numbers positions, textures and normals each on their own, and gives those two eight decimals', () => {
  const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0);
  const plain = { positions, triangles: Uint32Array.of(0, 1, 2) };
  const normals = Float64Array.of(-1e-9, 0.999999996, -0.001953125, 0, 0, 1, 0, -25, 0);
  const shaded = { ...plain, normals };
  const meshes = [plain, plain, plain, shaded, { ...shaded, uvs: Float64Array.of(0, 0, 1, 0, 0, 0.5) }];
  const { files } = writeAny('a.obj', { units: 'mm', parts: meshes.map((mesh) => ({ name: 'a', mesh })) });
  const lines = Buffer.concat(files[0].chunks).toString().split('\n');
  expect(lines.filter((line) => line.startsWith('f ')).slice(2)).toEqual([
    'f 7 8 9',
    'f 10//1 11//2 12//3',
    'f 13/1/4 14/2/5 15/3/6',
  ]);
  expect(lines.slice(-6, -2)).toEqual([
    'vt 0.00000000 0.50000000',
    'vn 0.00000000 1.00000000 -0.00195313',
    'vn 0.00000000 0.00000000 1.00000000',
    'vn 0.00000000 -25.00000000 0.00000000',
  ]);
});
