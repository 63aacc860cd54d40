import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PCDLoader } from 'three/addons/loaders/PCDLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { describe, expect, test } from 'vitest';
import { readAny } from '../../../shared/formats/table';
import { gather, meshArea } from '../../../shared/mesh/mesh';
import { dataFile, hasData } from '../../support/data';
import { CORNERS, cornersOf, joinedBytes, open, packed, SAMPLES } from '../../support/samples';

const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';

describe('OBJ', () => {
  test.each([
    ['a polygon', 'f 1 2 3 4'],
    ['negative indices', 'f -4 -3 -2\nf -4 -2 -1\nv 1 1 0'],
    ['continued lines', 'f 1 2 \\\n3\\\r\n 4'],
    ['a line continued after a normal', 'f 1//1 2//1 3//1\\\n4//1'],
    ['texture and normals', 'vt 0 0\nvn 0 0 1\ng a\ns off\nf 1/1/1 2/1/1 3/1/1\nf 1/1 3//1 4#last'],
    ['a missing MTL file', 'mtllib /no/such file.mtl\nusemtl a\nf 1 2 3 4'],
  ])('%s', (_, faces) => {
    const { mesh, warnings } = open('a.obj', SQUARE + faces);
    expect([[...mesh.triangles], mesh.positions.length, warnings]).toEqual([[0, 1, 2, 0, 2, 3], 12, []]);
  });

  test('a concave polygon keeps its area', () => {
    const { mesh } = open('a.obj', 'v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 0.5 0\nv 0 2 0\nf 1 2 3 4 5');
    expect(meshArea(mesh)).toBeCloseTo(2.5, 12);
    const dart = open('a.obj', 'v 0 0 0\nv 1 1 0\nv 2 0 0\nv 1 3 0\nf 1 2 3 4');
    expect(meshArea(dart.mesh)).toBeCloseTo(2, 12);
  });

  test('vertices with colours and no faces are a cloud', () => {
    expect([...open('a.obj', 'v 1 2 3 0.5 0.5 0.5\nv 4 5 6 1 1 1').mesh.positions]).toEqual([
      1, 2, 3, 4, 5, 6,
    ]);
  });

  test('nothing is left out silently', () => {
    expect(open('a.obj', `${SQUARE}v5 5 5\nf 1 2 3\nf 1 2\nl 3 4`).warnings).toEqual([
      expect.stringMatching(/^Line 5: This is not OBJ/),
      expect.stringMatching(/1 polyline/),
      expect.stringMatching(/1 face with fewer/),
    ]);
  });

  test.each([
    ['f 1 2 9', 'Line 5: There is no vertex 9: the file has 4.'],
    ['f 0 1 2', 'Line 5: There is no vertex 0.'],
    ['v 1 2\nf 1 2 3', 'Line 5: A number is missing.'],
    ['surf 0 1 0 1 1 2 3 4', 'free-form'],
  ])('refuses "%s"', (rest, cause) => expect(() => open('a.obj', SQUARE + rest)).toThrow(cause));
});

describe('PLY', () => {
  const header = (format, ...more) => [
    'ply',
    `format ${format} 1.0`,
    'element vertex 4',
    ...[...'xyz'].map((axis) => `property uchar ${axis}`),
    ...more,
    'end_header',
    '',
  ];

  test.each(['\n', '\r\n', '\r'])('binary data may start with a line feed after %j', (ending) => {
    const points = [10, 13, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
    const { mesh, warnings } = open(
      'a.ply',
      joinedBytes(header('binary_big_endian').join(ending), points, ending),
    );
    expect([[...mesh.positions], warnings]).toEqual([points, []]);
  });

  test('strips alternate their winding and restart', () => {
    const head = header('ascii', 'element tristrips 1', 'property list int int vertex_indices').join('\n');
    const { mesh } = open('a.ply', `${head}0 0 0\n1 0 0\n0 1 0\n1 1 0\n8 0 1 2 3 -1 3 1 0\n`);
    expect([...mesh.triangles]).toEqual([0, 1, 2, 2, 1, 3, 3, 1, 0]);
  });

  test('counts that disagree with the data are never silent', () => {
    const text = SAMPLES['hill.ply'];
    expect(() => open('a.ply', SAMPLES['big.ply'].subarray(0, -60))).toThrow(/cut short/);
    expect(() => open('a.ply', text.split('\n').slice(0, 25).join('\n'))).toThrow(
      /after \d+ of its 16 "vertex"/,
    );
    expect(() => open('a.ply', text.replace('vertex 16', 'vertex 15'))).toThrow(/Line \d+/);
    expect(open('a.ply', `${text}1 2\n`).warnings).toEqual([expect.stringMatching(/more than its header/)]);
    const damaged = joinedBytes(SAMPLES['little.ply'], packed([['Int32', 7]]));
    expect(open('a.ply', damaged).warnings).toEqual([expect.stringMatching(/more than its header/)]);
  });

  test.each([
    ['property float x', 'property float u', /x, y and z/],
    ['property float x', 'property real x', /Line 8: "real" is not a PLY number type/],
    ['ascii', 'packed', /must give a format/],
    ['end_header', 'end', /no "end_header"/],
  ])('refuses a header with %s as %s', (good, bad, cause) => {
    expect(() => open('a.ply', SAMPLES['hill.ply'].replace(good, bad))).toThrow(cause);
  });
});

describe('OFF', () => {
  test.each(['OFF ', 'OFF', 'COFF\n# colours\n', ''])('starts with %j', (start) => {
    const text = SAMPLES['hill.off'].replace('OFF\n', start).replace(/^3 .*/gm, '$& 255 0 0');
    expect(cornersOf(open('a.off', text).mesh)).toEqual(CORNERS);
  });

  test('refuses indices that count from 1', () => {
    expect(() => open('a.off', 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3')).toThrow(
      'Line 6: There is no vertex 3',
    );
  });
});

describe('PCD', () => {
  test('counts the points that the sensor missed', () => {
    const { mesh, warnings } = open('a.pcd', SAMPLES['hill.pcd'].replace('-3.25', 'nan'));
    expect([mesh.positions.length / 3, warnings]).toEqual([15, [expect.stringMatching(/Left out 1 point/)]]);
  });

  test('says what to do with a mislabelled or a short file', () => {
    expect(() => open('a.pcd', SAMPLES['hill.pcd'].replace('ascii', 'binary_compressed'))).toThrow(
      /compressed data does not suit the header/,
    );
    expect(() => open('a.pcd', SAMPLES['hill.pcd'].replace('POINTS 16', 'POINTS 20'))).toThrow(
      /16 of its 20/,
    );
  });
});

describe.skipIf(!hasData)('real files', () => {
  const buffer = (bytes) => new Uint8Array(bytes).buffer;
  test.each([
    ['molar-crown-a.ply', (bytes) => new PLYLoader().parse(buffer(bytes)).toNonIndexed()],
    ['rangemap-lato000.ply', (bytes) => new PLYLoader().parse(buffer(bytes)).toNonIndexed()],
    ['spot.obj', (bytes) => new OBJLoader().parse(bytes.toString()).children[0].geometry],
    ['bun0.pcd', (bytes) => new PCDLoader().parse(buffer(bytes)).geometry],
  ])('%s reads as in three.js', (name, load) => {
    const file = dataFile(`scans/${name}`);
    const { mesh, triangles } = readAny(file);
    const ours = triangles > 0 ? gather(mesh.positions, mesh.triangles, 3) : mesh.positions;
    const theirs = load(file.bytes).attributes.position.array;
    expect([ours.length, ours.findIndex((x, at) => Math.fround(x) !== theirs[at])]).toEqual([
      theirs.length,
      -1,
    ]);
  });

  test('camelhead.off has the area of camelhead.stl', () => {
    const [off, stl] = ['off', 'stl'].map((end) =>
      meshArea(readAny(dataFile(`scans/camelhead.${end}`)).mesh),
    );
    expect(off / stl).toBeCloseTo(1, 5);
  });
});
