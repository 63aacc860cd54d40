import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../shared/core/random';
import { listPoints } from '../../../shared/core/vector';
import { documentFrom, exportOf, scanOf } from '../../../shared/formats/contents';
import { previewPoints } from '../../../shared/formats/points';
import { readAny, writeAny } from '../../../shared/formats/table';
import { submesh } from '../../../shared/mesh/mesh';
import { gltfOf, HILL_ASSET } from '../../support/containers';
import { dataFile, hasData } from '../../support/data';
import { CORNERS, cornersOf, lines, listed, open, SAMPLES, TRIANGLES, VERTICES } from '../../support/samples';

const range = (count, first = 0, step = 1) => Array.from({ length: count }, (_, i) => first + i * step);
const wave = (i, j) => Number((10 + 6 * Math.sin(i / 4) * Math.cos(j / 5)).toFixed(4));
const matrix = (columns, rows, height = wave) =>
  range(rows).map((j) => range(columns).map((i) => height(i, j)));
const gridPoints = (xs, ys, height = wave) => ys.flatMap((y, j) => xs.map((x, i) => [x, y, height(i, j)]));
const text = (rows, separator = ',') => lines(listed(rows, '', separator));
const pointsIn = (content, options?) => listPoints(open('a.csv', content, options).points);

describe('P5', () => {
  test.each([
    [41, 25, ','],
    [8, 5, ';'],
    [12, 300, '\t'],
    [600, 4, ' '],
  ])('a bare matrix of %i × %i is a grid', (columns, rows, separator) => {
    const { points, grid, warnings } = open('a.txt', `Heights\n${text(matrix(columns, rows), separator)}`);
    expect([listPoints(points), grid]).toEqual([gridPoints(range(columns), range(rows)), [columns, rows]]);
    expect(warnings).toEqual([expect.stringMatching(/no spacing/)]);
  });

  test('so are a tilted plane, whose first row and column rise, and a wide table of pure roughness', () => {
    const random = seededRandom(1);
    const noise = matrix(40, 10, () => random());
    for (const [columns, height] of [
      [10, (i, j) => i + 2 * j],
      [40, (i, j) => noise[j][i]],
    ])
      expect(pointsIn(text(matrix(columns, 10, height)))).toEqual(
        gridPoints(range(columns), range(10), height),
      );
  });

  describe.each([
    [range(9, 0, 2.5), range(6, 0, 2.5)],
    [[-3, 0, 1, 7], range(30, 500, -10)],
    [range(300, 100, 0.5), range(5, 40, 3)],
  ])('with axes %#', (xs, ys) => {
    test.each([
      ['', ','],
      ['', '\t'],
      ['', ' '],
      ['y\\x', ';'],
      ['NaN', ' '],
      [0, ','],
    ])('and the corner %j between %j', (corner, separator) => {
      const rows = [[corner, ...xs], ...matrix(xs.length, ys.length).map((row, j) => [ys[j], ...row])];
      const { points, warnings } = open('a.csv', text(rows, separator));
      expect([listPoints(points), warnings]).toEqual([gridPoints(xs, ys), []]);
    });
  });

  test('empty cells are left out, and a word is refused', () => {
    const rows = matrix(10, 6);
    [rows[2][3], rows[4][9]] = ['NaN', ''];
    const { points, grid, warnings } = open('a.csv', text(rows));
    expect([points.length / 3, grid, warnings[1]]).toEqual([
      58,
      undefined,
      'Left out 2 cells with no value.',
    ]);
    rows[3][1] = 'high';
    expect(() => open('a.csv', text(rows))).toThrow('Line 4: "high" in column 2 is not a number');
  });

  describe.each([41, 151])('the map of a round part, %i cells across,', (side) => {
    const radius = (side - 1) / 2;
    const isInside = (i, j) => Math.hypot(i - radius, j - radius) < radius - 1.5;
    const expected = gridPoints(range(side), range(side)).filter(([i, j]) => isInside(i, j));
    test.each([
      ['', ','],
      ['', '\t'],
      ['NaN', ' '],
    ])('keeps every height when its gaps are %j between %j', (gap, separator) => {
      const rows = matrix(side, side, (i, j) => (isInside(i, j) ? wave(i, j) : gap));
      const bare = pointsIn(text(rows, separator));
      expect(bare.map(([x, y, z]) => [x, y - bare[0][1] + expected[0][1], z])).toEqual(expected);
      const withAxes = [['y\\x', ...range(side)], ...rows.map((row, j) => [j, ...row])];
      expect(pointsIn(text(withAxes, separator))).toEqual(expected);
    });
  });

  test.each(['', 'n/a'])(
    '%j in the first cell of a slope does not make axes of its row and column',
    (gap) => {
      const slope = (i, j) => Number((10 + 4 * Math.sin(i / 8) + 3 * Math.sin(j / 7)).toFixed(4));
      const rows = matrix(10, 8, (i, j) => (i + j > 0 ? slope(i, j) : gap));
      expect(pointsIn(text(rows))).toEqual(gridPoints(range(10), range(8), slope).slice(1));
    },
  );

  test.each([
    ['z', (i, j) => Number((10 + 4 * Math.sin(i / 8) + 3 * Math.sin(j / 7)).toFixed(4))],
    ['', (i, j) => 10 + 0.5 * i + 2 * j],
  ])('axes under the corner %j that could be heights get a warning', (corner, slope) => {
    const rows = matrix(10, 8, (i, j) => (i + j > 0 ? slope(i, j) : corner));
    const { grid, warnings } = open('a.csv', text(rows));
    expect([grid, warnings]).toEqual([
      [9, 7],
      [expect.stringMatching(/as axes.*a number in the first cell/)],
    ]);
  });

  test('a first row that ends in gaps is kept, and an empty row keeps its place', () => {
    const isGap = (i, j) => j === 4 || (j === 0 && i > 30);
    const rows = [[40, 10], ...matrix(40, 10, (i, j) => (isGap(i, j) ? '' : wave(i, j)))];
    expect(pointsIn(text(rows))).toEqual(gridPoints(range(40), range(10)).filter(([i, j]) => !isGap(i, j)));
  });

  test('an Esri grid has its points at the centres of the cells, and north at the top', () => {
    const grid = (origin, last) =>
      `NCOLS 3\nNROWS 2\n${origin}\ncellsize 2\nNODATA_value -1\n1 2\n3 4 5 ${last}\n`;
    const expected = [
      [11, 21, 4],
      [13, 21, 5],
      [15, 21, 6],
      [11, 23, 1],
      [13, 23, 2],
      [15, 23, 3],
    ];
    expect(pointsIn(grid('xllcorner 10\nyllcorner 20', 6))).toEqual(expected);
    expect(pointsIn(grid('xllcenter 11\nyllcenter 21', -1))).toEqual(expected.toSpliced(2, 1));
    expect(() => pointsIn(grid('xllcorner 10\nyllcorner 20', ''))).toThrow(/after 5 of its 6 cells/);
  });

  test('hull offsets have stations along x and waterlines along z, either way round', () => {
    const [stations, waterlines] = [range(5, 0, 600), [0, 100, 250]];
    const breadth = (s, w) => (s * (4 - s) + 1) * (w + 1);
    const expected = stations.flatMap((x, s) => waterlines.map((z, w) => [x, breadth(s, w), z]));
    const byStation = [
      ['Station', ...waterlines.map((z) => `WL ${z}`)],
      ...stations.map((x, s) => [x, ...waterlines.map((_, w) => breadth(s, w))]),
    ];
    const byWaterline = [
      ['', ...stations.map((x) => `St${x}`)],
      ...waterlines.map((z, w) => [`WL${z}`, ...stations.map((_, s) => breadth(s, w))]),
    ];
    expect(pointsIn(`Half-breadths\n${text(byStation)}`)).toEqual(expected);
    const { points, warnings } = open(
      'a.csv',
      text(byStation.map((row, i) => [...row, i > 0 ? 9 : 'Sheer'])),
    );
    expect([listPoints(points), warnings]).toEqual([expected, [expect.stringMatching(/left out "Sheer"/)]]);
    expect(pointsIn(text(byWaterline)).sort()).toEqual(expected.sort());
  });

  test.each([
    [['WL-100', 'WL-200', 'WL-350'], [100, 200, 350], [/hyphen in labels such as "WL-100"/]],
    [
      ['WL-1', 'WL-2', 'WL-3'],
      [1, 2, 3],
      [/hyphen/, /count by one/],
    ],
    [['WL-100', 'WL0', 'WL100'], [-100, 0, 100], []],
    [['WL -300', 'WL -200', 'WL -100'], [-300, -200, -100], []],
  ])('the waterlines %j lie at %j, in columns or in rows', (labels, heights, expected) => {
    const rows = [['Station', ...labels], ...range(4, 0, 600).map((x) => [x, 7, 8, 9])];
    for (const table of [rows, rows[0].map((_, i) => rows.map((row) => row[i]))]) {
      const { points, warnings } = open('a.csv', text(table));
      expect([...new Set(listPoints(points).map(([, , z]) => z))]).toEqual(heights);
      expect(warnings).toEqual(expected.map((words) => expect.stringMatching(words)));
    }
  });

  test('a doubtful table is read as points, says so, and obeys a choice', () => {
    const table = text(matrix(5, 6));
    expect(open('a.csv', table).warnings.join(' ')).toMatch(/could be a grid of heights.*--table heights/);
    expect(previewPoints(Buffer.from(table))).toMatchObject({
      table: 'points',
      doubts: expect.arrayContaining([expect.stringMatching(/grid of heights/)]),
    });
    expect(pointsIn(table)).toHaveLength(6);
    expect(open('a.csv', table, { table: 'points' }).warnings.join(' ')).not.toMatch(/heights/);
    expect(pointsIn(table, { table: 'heights' })).toEqual(gridPoints(range(5), range(6)));
    expect(pointsIn(text(matrix(3, 2)), { table: 'heights' })).toEqual(gridPoints(range(3), range(2)));
    for (const options of [{ table: 'points' }, { columns: ['1', '2', '3'] }])
      expect(pointsIn(text(matrix(41, 25)), options)).toHaveLength(25);
  });

  test.each(
    Object.entries({
      'colours and normals': [[], (p, i) => [...p, 200, 10 * i, 90, 0, 0.6, 0.8]],
      'many small values': [[], (p, i) => [...p, ...range(14).map((k) => ((i * k) % 7) / 7)]],
      'the names of R': [[['V1', 'V2', 'V3', 'V4']], (p) => [...p, 200]],
      'the index of pandas': [[['', 0, 1, 2, 3, 4, 5]], (p, i) => [i, ...p, 255, 0, 128]],
      'numbered coordinates': [[['Station', 'x1', 'x2', 'x3']], (p, i) => [i + 1, ...p]],
      'numbered names': [[['id', 'c1', 'c2', 'c3']], (p, i) => [i, ...p]],
    }),
  )('a list with %s is still points', (_, [head, row]) => {
    expect(pointsIn(text([...head, ...VERTICES.map(row)]))).toEqual(VERTICES);
  });

  test('so are series over x, and a scan whose other columns happen to be about as large as its coordinates', () => {
    expect(pointsIn(text([['x', 'y1', 'y2', 'y3'], ...range(9).map((x) => [x, 2 * x, 5, 7])]))).toEqual(
      range(9).map((x) => [x, 2 * x, 0]),
    );
    const line = range(300).map((i) => [18 + i / 128, 14, 9.5]);
    expect(pointsIn(text(line.map((point) => [...point, 5, 1, 1, 2, 0])))).toEqual(line);
    expect(pointsIn(text(VERTICES.map(([x]) => [x + 90, 50, 120, 150, 90, 60, 0, 0, 1])))).toHaveLength(16);
  });

  test.skipIf(!hasData).each([
    ['heights.csv', [41, 25]],
    ['heights-axes.csv', [41, 25]],
    ['heights.asc', [41, 25]],
    ['offsets-table.csv', [7, 11]],
  ])('%s', (name, grid) => {
    expect(readAny(dataFile(`cases/${name}`))).toMatchObject({
      grid,
      points: { length: 3 * grid[0] * grid[1] },
    });
  });
});

test.each(['1 2 3 1 0 0 0', '0 0 0 0.7071 0 0.7071 0'])('P8: the viewpoint %s is warned of', (viewpoint) => {
  const { mesh, warnings } = open('a.pcd', SAMPLES['hill.pcd'].replace('0 0 0 1 0 0 0', viewpoint));
  expect([listPoints(mesh.positions), warnings]).toEqual([VERTICES, [expect.stringMatching(/VIEWPOINT/)]]);
});

describe('P9', () => {
  test.each(['a.pwn', 'a.cpt', 'a', 'scan.001'])('a point list may be called %s', (name) => {
    for (const list of [SAMPLES['hill.xyz'], SAMPLES['hill.csv'], `16\n${SAMPLES['hill.xyz']}`])
      expect(listPoints(open(name, list).points)).toEqual(VERTICES);
  });

  test.each([
    'Dear all,\nwe meet at 10 or 11 on 2 3\n',
    `#VRML V2.0\nCoordinate { point [\n${SAMPLES['hill.xyz']}] }`,
  ])('other text is no point list', (content) => {
    expect(() => open('a.wrl', content)).toThrow(/not a kind of file/);
  });

  const rewrapped = (body, width) =>
    body
      .trim()
      .split(/\s+/)
      .map((word, i) => word + ((i + 1) % width ? ' ' : '\n'))
      .join('');
  test.each([1, 2, 5, 7, 1000])('OFF and PLY may have %i numbers on a line', (width) => {
    const [head, body] = SAMPLES['hill.ply'].split('end_header\n');
    for (const [name, content] of [
      ['a.ply', `${head}end_header\n${rewrapped(body, width)}`],
      ['a.off', `OFF\n${rewrapped(SAMPLES['hill.off'].slice(4), width)}`],
    ]) {
      const { mesh, warnings } = open(name, content);
      expect([cornersOf(mesh), warnings]).toEqual([CORNERS, []]);
    }
  });

  test('a broken face may end with a colour, but a lost number is still refused', () => {
    const faces = TRIANGLES.map(([a, b, c]) => `3 ${a}\n  ${b} ${c} 255 0 0`);
    expect(cornersOf(open('a.off', lines('OFF', '16 18 0', listed(VERTICES), faces)).mesh)).toEqual(CORNERS);
    expect(() => open('a.off', SAMPLES['hill.off'].replace(' 10.0625', ''))).toThrow(
      'Line 3: A number is missing',
    );
  });

  test.each([
    ['p ', ['d 0.8 0.8 0.8', 's 1 1 1']],
    ['', ['origin 0 0 0', 'Scale: 1 1 1']],
    ['7 ', ['normal 0 0 1', 'camera 5 5 5']],
  ])('among points that start with %j, the lines %j are left out with a warning', (start, others) => {
    const rows = listed(VERTICES, start).toSpliced(3, 0, others[0]).concat(others[1]);
    const { points, warnings } = open(
      'a.pts',
      lines(rows),
      start === '7 ' ? { columns: ['2', '3', '4'] } : {},
    );
    expect([listPoints(points), warnings]).toEqual([
      VERTICES,
      [expect.stringMatching(/^Left out 2 lines with a label.*lines 4, 18/)],
    ]);
  });

  test('labels that name groups of points leave them all in', () => {
    expect(pointsIn(text(VERTICES.map((point, i) => [i < 10 ? 'deck' : 'keel', ...point])))).toEqual(
      VERTICES,
    );
  });
});

describe("a cloud's own normals", () => {
  const NORMALS = VERTICES.map((_, i) => (i % 2 ? [0, 0, -1] : [0, 1, 0]));
  const ROWS = VERTICES.map((point, i) => [...point, ...NORMALS[i]]);
  const REPEATED = [ROWS[0], [...VERTICES[0], 1, 0, 0], ['nan', 0, 0, 1, 0, 0], ...ROWS.slice(1)];
  const FILES = {
    'a.xyz': text(REPEATED, ' '),
    'a.pwn': text(
      VERTICES.map((point, i) => [...point, ...NORMALS[i].map((x) => 3 * x)]),
      ' ',
    ),
    'colours.xyz': text(
      VERTICES.map((point, i) => [...point, 200, 100, 50, ...NORMALS[i]]),
      ' ',
    ),
    'a.csv': text([
      ['Nx', 'Ny', 'Nz', 'X', 'Y', 'Z'],
      ...VERTICES.map((point, i) => [...NORMALS[i], ...point]),
    ]),
    'a.ply': lines(
      'ply',
      'format ascii 1.0',
      'element vertex 18',
      'x y z nx ny nz'.split(' ').map((name) => `property float ${name}`),
      'end_header',
      listed(REPEATED),
    ),
    'a.pcd': lines('FIELDS x y z normal_x normal_y normal_z', 'POINTS 18', 'DATA ascii', listed(REPEATED)),
    'a.off': lines('NOFF', '18 0 0', listed(REPEATED)),
    'a.obj': lines(listed(VERTICES, 'v '), listed(NORMALS, 'vn ')),
    'a.vtk': lines(
      '# vtk DataFile Version 3.0',
      'a',
      'ASCII',
      'DATASET POLYDATA',
      'POINTS 16 float',
      listed(VERTICES),
      'POINT_DATA 16',
      'NORMALS n float',
      listed(NORMALS),
    ),
  };

  test.each(Object.entries(FILES))('come from %s', (name, content) => {
    const { positions, normals } = scanOf(open(name, content));
    expect([listPoints(positions), listPoints(normals)]).toEqual([VERTICES, NORMALS]);
  });

  test('turn with a glTF node', () => {
    const meshes = [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 0 }, mode: 0 }] }];
    const { positions, normals } = open(
      'a.gltf',
      gltfOf({ ...HILL_ASSET, meshes, nodes: [{ mesh: 0, rotation: [0.6, 0, 0, 0.8] }] }),
    ).mesh;
    expect([...normals.subarray(0, 3)]).toEqual(
      [0, 1, 2].map((c) => expect.closeTo(positions[c] / Math.hypot(...VERTICES[0]), 12)),
    );
  });

  test('are not taken from colours', () => {
    expect(open('a.xyz', text(VERTICES.map((point) => [...point, 0.5, 0.5, 0.5]))).normals).toBeUndefined();
  });

  test.each(['a.ply', 'a.obj'])('are written to %s', (name) => {
    const [{ chunks }] = writeAny(name, exportOf(documentFrom(open('a.xyz', FILES['a.xyz']), 'a'))).files;
    expect(listPoints(open(name, Buffer.concat(chunks)).mesh.normals)).toEqual(NORMALS);
  });

  test('stay in a region and in a document', () => {
    const opened = open('a.ply', FILES['a.ply']);
    expect(listPoints(submesh(opened.mesh, Uint32Array.of(3, 4)).normals)).toEqual(NORMALS.slice(3, 5));
    const [{ chunks }] = writeAny('a.knot', exportOf(documentFrom(opened, 'a'))).files;
    expect(listPoints(scanOf(open('a.knot', Buffer.concat(chunks))).normals)).toEqual(NORMALS);
  });
});
