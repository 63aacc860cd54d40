// One small scan, written out in each format that Knotwork reads. No writer of ours is used for the meshes.
import { readAny } from '../../shared/formats/table';

const SIDE = 4;

/** Exact in single precision, with signs, fractions and no two alike. */
export const VERTICES = Array.from({ length: SIDE * SIDE }, (_, k) => {
  const [i, j] = [Math.floor(k / SIDE), k % SIDE];
  return [2.5 * i - 3.25 + j / 16, 1.5 * j + 10.0625, (i * j * j) / 4 - 0.5];
});

export const TRIANGLES = VERTICES.flatMap((_, k) =>
  k < SIDE || k % SIDE === 0
    ? []
    : [
        [k - SIDE - 1, k - 1, k],
        [k - SIDE - 1, k, k - SIDE],
      ],
);

/** The corners of each triangle, which no renumbering of the vertices changes. */
export const CORNERS = TRIANGLES.flat().flatMap((vertex) => VERTICES[vertex]);
export const cornersOf = ({ positions, triangles }) =>
  [...triangles].flatMap((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);

export const lines = (...rows) => `${rows.flat(Infinity).join('\n')}\n`;
export const listed = (rows, before = '', separator = ' ') => rows.map((row) => before + row.join(separator));

/** Numbers as bytes. Each row is a type as DataView names it, then values of that type. */
export function packed(rows, littleEndian = true) {
  const parts = rows.flatMap(([type, ...values]) =>
    values.map((value) => {
      const view = new DataView(new ArrayBuffer(Number(/\d+/.exec(type)) / 8));
      view[`set${type}`](0, value, littleEndian);
      return new Uint8Array(view.buffer);
    }),
  );
  return Buffer.concat(parts);
}

export const joinedBytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export function binaryStl(corners = CORNERS, count = corners.length / 9, header = 'hill') {
  const records = Array.from({ length: corners.length / 9 }, (_, t) => [
    ['Float32', 0, 0, 1, ...corners.slice(9 * t, 9 * t + 9)],
    ['Uint16', 0],
  ]);
  return joinedBytes(header.padEnd(80), packed([['Uint32', count], ...records.flat()]));
}

/** With an element before the vertices, one after the faces, and properties around the ones that matter. */
const plyHeader = (format) =>
  lines(
    ['ply', `format ${format} 1.0`, 'comment a hill', 'element camera 1', 'property list uchar short view'],
    [`element vertex ${VERTICES.length}`, 'property uchar flags', 'property float x', 'property float y'],
    [
      'property double z',
      'property float quality',
      `element face ${TRIANGLES.length}`,
      'property short label',
    ],
    ['property list uchar int vertex_indices', 'property list uchar float texcoord'],
    ['element edge 1', 'property int vertex1', 'property int vertex2', 'end_header'],
  );

const PLY_RECORDS = [
  [
    ['Uint8', 2],
    ['Int16', -7, 9],
  ],
  ...VERTICES.map(([x, y, z]) => [
    ['Uint8', 10],
    ['Float32', x, y],
    ['Float64', z],
    ['Float32', 0.5],
  ]),
  ...TRIANGLES.map((corners) => [
    ['Int16', 4],
    ['Uint8', 3],
    ['Int32', ...corners],
    ['Uint8', 1],
    ['Float32', 1],
  ]),
  [['Int32', 0, 1]],
];

export const pcdHeader = (data) =>
  lines(
    ['# .PCD v0.7', 'VERSION 0.7', 'FIELDS label x y z', 'SIZE 2 4 4 8', 'TYPE U F F F', 'COUNT 2 1 1 1'],
    [
      `WIDTH ${SIDE}`,
      `HEIGHT ${SIDE}`,
      'VIEWPOINT 0 0 0 1 0 0 0',
      `POINTS ${VERTICES.length}`,
      `DATA ${data}`,
    ],
  );

export const TEXT_MESHES = {
  'hill.stl': lines(
    'solid hill',
    TRIANGLES.map((corners) => [
      ['  facet normal 0 0 1', '    outer loop'],
      listed(
        corners.map((vertex) => VERTICES[vertex]),
        '      vertex ',
      ),
      ['    endloop', '  endfacet'],
    ]),
    'endsolid hill',
  ),
  'hill.obj': lines(
    ['mtllib absent.mtl', 'o hill', listed(VERTICES, 'v '), 'vn 0 0 1', 'usemtl grass'],
    listed(
      TRIANGLES.map((corners) => corners.map((vertex) => `${vertex + 1}//1`)),
      'f ',
    ),
  ),
  'hill.ply':
    plyHeader('ascii') + lines(listed(PLY_RECORDS.map((record) => record.flatMap((row) => row.slice(1))))),
  'hill.off': lines(
    'OFF',
    `${VERTICES.length} ${TRIANGLES.length} 0`,
    listed(VERTICES),
    listed(TRIANGLES, '3 '),
  ),
};

export const BINARY_MESHES = {
  'binary.stl': binaryStl(),
  'little.ply': joinedBytes(plyHeader('binary_little_endian'), packed(PLY_RECORDS.flat())),
  'big.ply': joinedBytes(plyHeader('binary_big_endian'), packed(PLY_RECORDS.flat(), false)),
};

export const TEXT_CLOUDS = {
  'hill.pcd': pcdHeader('ascii') + lines(listed(VERTICES, '7 8 ')),
  'hill.csv': lines('x,y,z', listed(VERTICES, '', ',')),
  'hill.xyz': lines(listed(VERTICES)),
};

export const BINARY_CLOUDS = {
  'binary.pcd': joinedBytes(
    pcdHeader('binary'),
    packed(
      VERTICES.flatMap(([x, y, z]) => [
        ['Uint16', 10, 8],
        ['Float32', x, y],
        ['Float64', z],
      ]),
    ),
  ),
};

export const TEXT_DOCUMENTS = {
  'shapes.json': JSON.stringify(
    {
      format: 'knotwork-splines',
      version: 1,
      units: 'cm',
      curves: [
        {
          name: 'arc',
          degree: 2,
          knots: [0, 0, 0, 1, 1, 1],
          controlPoints: VERTICES.slice(3, 6),
          weights: [1, 0.5, 1],
        },
      ],
      surfaces: [
        {
          name: 'hill',
          degree: [2, 3],
          knots: [
            [0, 0, 0, 0.5, 1, 1, 1],
            [0, 0, 0, 0, 1, 1, 1, 1],
          ],
          controlPoints: [0, 4, 8, 12].map((first) => VERTICES.slice(first, first + SIDE)),
          trim: [
            [
              [0.1, 0.1],
              [0.9, 0.2],
              [0.5, 0.9],
            ],
          ],
        },
      ],
    },
    undefined,
    1,
  ),
  'shapes.swp': lines(
    ['bez2 profile 4 4', '[0 -1] [1.5 -1] [1.5 1] [0.25 1]', 'srev bowl 6 profile'],
    ['bsp3 path 3 5', '[0 0 0] [2 0 1] [4 2 1.5] [4 4 0] [6 5 0]', 'circ ring 6 0.25', 'gcyl pipe ring path'],
  ),
  'scene.txt': lines(
    'PerspectiveCamera { center 0 0 10 direction 0 0 -1 up 0 1 0 angle 30 width 200 height 200 }',
    'Lights { numLights 1 DirectionalLight { direction 0 -1 -1 color 1 1 1 } }',
    'Materials { numMaterials 1 Material { diffuseColor 0.8 0.5 0.25 } }',
    ['Group {', 'numObjects 4', 'MaterialIndex 0', 'Sphere { center 0 1 0 radius 0.5 }'],
    'Transform { Translate 1 0 0 YRotate 30 Triangle { vertex0 0 0 0 vertex1 1 0 0 vertex2 0 1 0 } }',
    'TriangleMesh { obj_file hill.obj }',
    ['RevSurface { profile BezierCurve { controls', '[ 1 0 0 ] [ 2 1 0 ] [ 1 2 0 ] [ 0.5 3 0 ] } }', '}'],
  ),
};

export const SAMPLES = {
  ...TEXT_MESHES,
  ...BINARY_MESHES,
  ...TEXT_CLOUDS,
  ...BINARY_CLOUDS,
  ...TEXT_DOCUMENTS,
};

/** Reads text or bytes as a file of this name. A scene finds the other samples beside it. */
export function open(name, content, options = {}) {
  const linked = (path) => (Object.hasOwn(SAMPLES, path) ? Buffer.from(SAMPLES[path]) : undefined);
  return readAny({ name, bytes: new Uint8Array(Buffer.from(content)) }, { linked, ...options });
}
