import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { boundsOf } from '../../../shared/core/bounds';
import { listPoints } from '../../../shared/core/vector';
import { scanOf, unitsOf } from '../../../shared/formats/contents';
import { withDecoders } from '../../../shared/formats/decoders/load';
import { readGltf } from '../../../shared/formats/gltf/read';
import { gunzip, inflate, newAllowance } from '../../../shared/formats/packed/deflate';
import { pcd as pcdFormat } from '../../../shared/formats/pcd';
import { stemOf } from '../../../shared/formats/table';
import { readScan } from '../../../shared/library';
import { meshArea, meshVolume, triangleCount, vertexCount } from '../../../shared/mesh/mesh';
import { countBoundaryLoops } from '../../../shared/mesh/topology';
import {
  dataUri,
  dracoGlb,
  gltfOf,
  HILL_ASSET,
  HILL_BUFFER,
  HILL_MODEL,
  LAS_FILES,
  LAZ_FILES,
  meshoptGlb,
  meshXml,
  modelXml,
  openDecoded,
  PACKED_CLOUDS,
  PACKED_MESHES,
  threeMfOf,
  VTK_FILES,
  zipOf,
} from '../../support/containers';
import { dataFile, dataPath, hasData } from '../../support/data';
import { pebble } from '../../support/faces';
import { joinedBytes, open, packed, SAMPLES, TRIANGLES, VERTICES } from '../../support/samples';
import { sizeOf } from '../../support/scans';
import { written } from './cad/readers';

/** Each triangle by its corners, whatever their numbers and whichever comes first. */
function facetsOf({ positions, triangles }) {
  const points = listPoints(positions).map((point) =>
    point.map((x) => Math.round(1000 * x + 0.01) + 0).join(),
  );
  return listPoints(triangles)
    .map(
      (corners) =>
        [0, 1, 2].map((k) => [0, 1, 2].map((i) => points[corners[(i + k) % 3]]).join(' ')).sort()[0],
    )
    .sort();
}
const HILL = { positions: VERTICES.flat(), triangles: TRIANGLES.flat() };
const changed = (bytes, at, ...values) =>
  Buffer.from(bytes).fill(Buffer.from(values), at, at + values.length);

describe.each(Object.entries(PACKED_MESHES))('%s', (name, bytes) => {
  test.each([name, 'scan', 'scan.txt'])('gives the hill when called %s', (called) => {
    const { mesh, warnings } = open(called, bytes);
    expect([facetsOf(mesh), vertexCount(mesh), warnings]).toEqual([facetsOf(HILL), 16, []]);
  });

  test('is refused when cut short', () => {
    expect(() => open(name, Buffer.from(bytes).subarray(0, 0.7 * bytes.length))).toThrow(
      expect.objectContaining({ kind: 'format' }),
    );
  });
});

test.each(Object.entries({ ...PACKED_CLOUDS, ...LAZ_FILES }))(
  '%s gives the points of the hill',
  async (name, bytes) => {
    const { mesh, units } = await openDecoded('scan', bytes);
    expect([listPoints(mesh.positions), units]).toEqual([VERTICES, name.startsWith('new') ? 'm' : undefined]);
    await expect(openDecoded(name, Buffer.from(bytes).subarray(0, -60))).rejects.toThrow(
      /cut short|ends|missing/,
    );
  },
);

describe('3MF', () => {
  const CORNER = meshXml(
    [
      [0, 0, 0],
      [6, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    [
      [0, 2, 1],
      [0, 1, 3],
      [1, 2, 3],
      [2, 0, 3],
    ],
  );
  const OBJECT = `<object id="1">${CORNER}</object>`;
  const moved = (x) => `transform="1 0 0 0 1 0 0 0 1 ${x} 0 0"`;

  test('components in other parts are placed by both transforms, and a mirror image faces outward', () => {
    const components = `<component p:path="/3D/Objects/a%20&amp;b.model" objectid="1" transform="-2 0 0 0 1 0 0 0 1 -1 0 0"/><component objectid="1"/>`;
    const root = modelXml(
      `${OBJECT}<object id="2"><components>${components}</components></object>`,
      '<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>',
    );
    const file = zipOf({
      '_rels/.rels': '<Relationships><Relationship Target="/main.xml" Type="urn:x/3dmodel"/></Relationships>',
      'main.xml': root,
      '3D/Objects/A &b.model': modelXml(OBJECT, ''),
    });
    const { mesh } = open('a.3mf', file);
    expect(meshVolume(mesh)).toBeCloseTo(3, 12);
    expect(boundsOf(mesh.positions)).toEqual({ min: [-1, -13, 5], max: [0, 6, 6] });
  });

  test.each([
    ['inch', 'in', 6, 0],
    ['meter', 'm', 6, 0],
    ['centimeter', 'cm', 6, 0],
    ['micron', 'mm', 0.006, 1],
    ['foot', 'in', 72, 1],
  ])('the unit %s is labelled %s', (unit, label, length, warned) => {
    const { mesh, units, warnings } = open(
      'a.3mf',
      threeMfOf(modelXml(OBJECT, '<item objectid="1"/>', unit)),
    );
    expect([units, boundsOf(mesh.positions).max[0], warnings.length]).toEqual([label, length, warned]);
  });

  test("a slicer's modifiers and negative volumes are left out, with a warning", () => {
    const parts = `${OBJECT}<object id="3">${CORNER}</object><object id="2"><components><component objectid="1"/><component objectid="3" ${moved(9)}/></components></object>`;
    const bambu = threeMfOf(modelXml(parts, '<item objectid="2"/>'), {
      'Metadata/model_settings.config':
        '<config><object id="2"><part id="1" subtype="normal_part"/><part id="3" subtype="negative_part"/></object></config>',
    });
    const volume = (first, last, type) =>
      `<volume firstid="${first}" lastid="${last}"><metadata key="volume_type" value="${type}"/></volume>`;
    const prusa = threeMfOf(HILL_MODEL, {
      'Metadata/Slic3r_PE_model.config': `<config><object id="1">${volume(0, 5, 'ModelPart')}${volume(6, 17, 'ParameterModifier')}</object></config>`,
    });
    const warnings = [expect.stringMatching(/^Left out 1 part for the slicer/)];
    expect(open('a.3mf', bambu)).toMatchObject({ triangles: 4, warnings });
    expect(open('a.3mf', prusa)).toMatchObject({ triangles: 6, warnings });
    expect(vertexCount(open('a.3mf', prusa).mesh)).toBe(8);
  });

  const doubling = Array.from(
    { length: 40 },
    (_, i) =>
      `<object id="${i + 2}"><components>${`<component objectid="${i + 1}"/>`.repeat(2)}</components></object>`,
  );
  test.each([
    [
      'holds itself',
      '<object id="41"><components><component objectid="41"/></components></object>',
      /levels of nesting/,
    ],
    ['doubles forty times', OBJECT + doubling.join(''), /placed copies/],
    ['is absent', OBJECT, /no object "41"/],
    [
      'has a stray index',
      `<object id="41">${CORNER.replace('v1="2"', 'v1="4"')}</object>`,
      /vertex 4, which its mesh lacks/,
    ],
    [
      'is outside the archive',
      '<object id="41"><components><component p:path="../b.model" objectid="1"/></components></object>',
      /lacks its model/,
    ],
  ])('an object that %s is refused', (_, resources, cause) => {
    expect(() => open('a.3mf', threeMfOf(modelXml(resources, '<item objectid="41"/>')))).toThrow(cause);
  });
});

describe('glTF', () => {
  const meshWith = (changes) => open('a.gltf', gltfOf(changes)).mesh;
  const primitives = (...list) => [
    { primitives: list.map((more) => ({ attributes: { POSITION: 0 }, ...more })) },
  ];

  test('Draco and meshopt are decoded, and the synchronous library says that it cannot', async () => {
    for (const bytes of [await dracoGlb(HILL), await meshoptGlb()]) {
      const { mesh, units } = await openDecoded('a.glb', bytes);
      expect([facetsOf(mesh), units]).toEqual([facetsOf(HILL), 'm']);
      expect(() => readScan('a.glb', bytes)).toThrow(/needs an asynchronous decoder.*knotwork convert/);
    }
    expect(readScan('a.glb', PACKED_MESHES['hill.glb']).units).toBe('m');
  });

  test('a node scales, then turns, then moves, inside its parent', () => {
    const quarter = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
    const matrix = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 100, 1];
    const nodes = [
      { children: [1], matrix },
      { mesh: 0, scale: [2, 1, -1], rotation: quarter, translation: [10, 0, 0] },
    ];
    const expected = {
      positions: VERTICES.flatMap(([x, y, z]) => [10 - y, z, 2 * x + 100]),
      triangles: HILL.triangles.toReversed(),
    };
    expect(facetsOf(meshWith({ nodes }))).toEqual(facetsOf(expected));
  });

  test('instances, sparse accessors, strips and fans', () => {
    const buffers = [
      {
        uri: dataUri(
          joinedBytes(
            HILL_BUFFER,
            packed([
              ['Uint8', 0, 4, 1, 5],
              ['Uint8', 0, 4, 5, 1],
            ]),
          ),
        ),
      },
    ];
    const bufferViews = [
      ...HILL_ASSET.bufferViews,
      { buffer: 0, byteOffset: HILL_BUFFER.length, byteLength: 8 },
    ];
    const sparse = {
      count: 1,
      indices: { bufferView: 2, byteOffset: 2, componentType: 5121 },
      values: { bufferView: 0 },
    };
    const accessors = [
      ...HILL_ASSET.accessors,
      ...[0, 4].map((byteOffset) => ({
        bufferView: 2,
        byteOffset,
        componentType: 5121,
        count: 4,
        type: 'SCALAR',
      })),
      { componentType: 5126, count: 2, type: 'VEC3', sparse },
    ];
    const data = { buffers, bufferViews, accessors };
    expect(facetsOf(meshWith({ ...data, meshes: primitives({ indices: 2, mode: 5 }) }))).toEqual(
      facetsOf({ ...HILL, triangles: [0, 4, 1, 1, 4, 5] }),
    );
    expect(facetsOf(meshWith({ ...data, meshes: primitives({ indices: 3, mode: 6 }) }))).toEqual(
      facetsOf({ ...HILL, triangles: [0, 4, 5, 0, 5, 1] }),
    );
    const nodes = [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 4 } } } }];
    expect(listPoints(meshWith({ ...data, nodes }).positions)).toEqual([
      ...VERTICES,
      ...VERTICES.map((point) => point.map((x, c) => x + VERTICES[0][c])),
    ]);
  });

  test('lines are left out with a warning, and an unknown extension is refused', () => {
    expect(open('a.gltf', gltfOf({ meshes: primitives({ indices: 1 }, { mode: 1 }) })).warnings).toEqual([
      expect.stringMatching(/1 set of lines/),
    ]);
    expect(() => meshWith({ extensionsRequired: ['KHR_texture_basisu', 'X_shapes'] })).toThrow(/"X_shapes"/);
  });

  test.each([
    'https://example.invalid/a.bin',
    '//host/a.bin',
    '/a.bin',
    '../a.bin',
    'b/%2e%2e/%2e%2e/a.bin',
    '..\\a.bin',
    'C:a.bin',
    'a.stl',
  ])('the buffer %s is never asked for', (uri) => {
    const asked = [];
    const linked = (path) => asked.push(path) && HILL_BUFFER;
    expect(() => open('a.gltf', gltfOf({ buffers: [{ uri }] }), { linked })).toThrow(
      /only a \.bin file in its own folder/,
    );
    expect(asked).toEqual([]);
  });
});

describe('archives', () => {
  test('of several models the largest is read, and the others are named', () => {
    const files = {
      'a.stl': SAMPLES['binary.stl'],
      'b.obj': SAMPLES['hill.obj'],
      'c.csv': '1,2,3\n'.repeat(999),
      '__MACOSX/._a.stl': ' '.repeat(9999),
      'a.png': '',
    };
    expect(open('a.zip', zipOf(files))).toMatchObject({
      format: 'stl',
      warnings: [expect.stringMatching(/^Read "a.stl", and left out "b.obj", "c.csv"\./)],
    });
  });

  test('a mesh comes before text, and archives may nest a little', () => {
    expect(
      open(
        'a.zip',
        zipOf({
          'scenes/a.txt': SAMPLES['scene.txt'].replace('hill.obj', 'mesh/hill.obj'),
          'mesh/hill.obj': SAMPLES['hill.obj'],
        }),
      ),
    ).toMatchObject({ format: 'obj', warnings: [expect.stringMatching(/a\.txt/)] });
    const nested = (depth) =>
      depth === 0 ? PACKED_MESHES['hill.3mf'] : zipOf({ inner: gzipSync(nested(depth - 1)) });
    expect(open('a.zip', nested(2)).format).toBe('3mf');
    expect(() => open('a.zip', nested(3))).toThrow(/archives inside one another/);
  });

  test('joined gzip files are one, and the name loses both extensions', () => {
    const text = SAMPLES['hill.xyz'];
    expect(
      listPoints(open('a.xyz.gz', joinedBytes(gzipSync(text.slice(0, 50)), gzipSync(text.slice(50)))).points),
    ).toEqual(VERTICES);
    expect(['a.xyz.gz', 'a.gz', 'a.b.stl'].map(stemOf)).toEqual(['a', 'a', 'a.b']);
  });

  test('a word where tar has its mark makes no archive', () => {
    expect(open('a.obj', `${'#'.padEnd(256)}mustard\n${SAMPLES['hill.obj']}`).format).toBe('obj');
  });

  test('a changed byte fails the checksum', () => {
    for (const bytes of [
      zipOf({ 'a.xyz': SAMPLES['hill.xyz'] }, 0),
      gzipSync(SAMPLES['hill.xyz'], { level: 0 }),
    ])
      expect(() => open('a', changed(bytes, bytes.indexOf('3.25'), 52))).toThrow(/damaged/);
  });

  test('damage to what a decoder reads ends in finite geometry or a typed error', async () => {
    for (const bytes of [await dracoGlb(HILL), await meshoptGlb(), LAZ_FILES['new.laz']]) {
      const outcomes = new Set();
      for (let back = 5; back < 150; back += 16) {
        const damaged = changed(bytes, bytes.length - back, 255, 255);
        const reading = openDecoded('a', damaged).then(({ mesh }) => mesh.positions.every(Number.isFinite));
        outcomes.add(await reading.catch(({ kind }) => kind));
      }
      expect([...outcomes].filter((outcome) => outcome !== true)).toEqual(['format']);
    }
  });

  test('a stated size over the limit is refused before unpacking', async () => {
    const huge = packed([['Uint32', 1_500_000_000]]);
    const zip = zipOf({ 'a.stl': SAMPLES['binary.stl'] });
    const pcd = PACKED_CLOUDS['compressed.pcd'];
    const vtp = `<VTKFile type="PolyData" compressor="vtkZLibDataCompressor"><Piece><Points><DataArray type="Float32">${packed([['Uint32', 1, 1_500_000_000, 0, 0]]).toString('base64')}</DataArray></Points></Piece></VTKFile>`;
    const files = [
      changed(zip, zip.indexOf('PK\x01\x02') + 24, ...huge),
      joinedBytes(gzipSync('').subarray(0, 10), Buffer.alloc(2e6), huge),
      changed(pcd, pcd.indexOf('compressed\n') + 15, ...huge),
      changed(LAZ_FILES['old.laz'], 107, ...packed([['Uint32', 39_000_000]])),
      Buffer.from(
        (await meshoptGlb())
          .toString('latin1')
          .replace('"buffer":0,"byteOffset":0', '"buffer":0'.padEnd(17))
          .replace('"count":16,"byteStride":8', '"count":160000000 ,"byteStride":8'),
        'latin1',
      ),
      vtp,
    ];
    for (const bytes of files)
      expect(() => open('a', bytes)).toThrow(/over the limit of 1,000,000,000 bytes unpacked/);
  });

  test('gzip and Draco count for what they hold, however little they state', async () => {
    const leaving = (bytes) => {
      const allow = newAllowance();
      allow(1e9 - bytes);
      return allow;
    };
    const members = joinedBytes(gzipSync(Buffer.alloc(1e6)), gzipSync('a'));
    expect(gunzip(members, leaving(1_000_001))).toHaveLength(1_000_001);
    expect(() => gunzip(members, leaving(1_000_000))).toThrow(/over the limit/);
    const file = { name: 'a.glb', bytes: await dracoGlb(HILL, 0.5) };
    const read = (bytes) =>
      withDecoders((decoder) => readGltf(file, () => {}, { decoder, allow: leaving(bytes) }));
    const size = 4 * (HILL.positions.length + HILL.triangles.length);
    await expect(read(size)).resolves.toMatchObject({ triangles: 18 });
    await expect(read(size - 1)).rejects.toThrow(/over the limit/);
  });

  test('a size that is understated stops the unpacking, and all parts of a file share one allowance', () => {
    const zeros = gzipSync(Buffer.alloc(1e6)).subarray(10, -8);
    expect(() => inflate(zeros, 'raw', 1000, newAllowance())).toThrow(/damaged/);
    const allow = newAllowance();
    allow(999_500_000);
    expect(() => inflate(zeros, 'raw', 1e6, allow)).toThrow(/over the limit/);
    const cloud = { name: 'a.pcd', bytes: PACKED_CLOUDS['compressed.pcd'] };
    expect(() => pcdFormat.read(cloud, () => {}, { allow })).toThrow(/over the limit/);
  });
});

test('VTK volumes and images are refused with advice', () => {
  const tetrahedron =
    '# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 int\n0 0 0 1 0 0 0 1 0 0 0 1\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n';
  expect(() => open('a.vtk', tetrahedron)).toThrow(/a volume and no surface/);
  expect(() =>
    open('a.vtk', String(VTK_FILES['text-5.vtk']).replace('POLYDATA', 'STRUCTURED_POINTS')),
  ).toThrow(/Extract/);
});

test('LAS in feet says so', () => {
  const bytes = Buffer.from(
    LAS_FILES['new.las'].toString('latin1').replace('"metre",1', '"foot",.3'),
    'latin1',
  );
  expect(open('a.las', bytes).warnings).toEqual([expect.stringMatching(/in feet/)]);
});

test.each([
  ['a.step', 'in'],
  ['a.step', 'm'],
  ['a.igs', 'cm'],
])('%s in %s opens as a mesh of the same size and unit', async (name, units) => {
  const parts = [{ name: 'pebble', faces: [{ surface: pebble() }] }];
  const { bytes } = written(name, parts, units);
  const reference = open('a.stl', written('a.stl', parts).bytes).mesh;
  const { mesh, units: found } = await openDecoded('model', bytes, { chord: 2e-3 * sizeOf(reference) });
  expect(found).toBe(units);
  expect(meshVolume(mesh) / meshVolume(reference)).toBeCloseTo(1, 1);
  if (name === 'a.step') expect(countBoundaryLoops(mesh)).toBe(0);
  expect(() => open(name, bytes.subarray(0, 3000))).toThrow(/cut short/);
});

test('STEP in millimetres that are defined by way of the metre is labelled mm', () => {
  const file = `ISO-10303-21;
#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
#2=(CONVERSION_BASED_UNIT('MILLIMETRE',#3)LENGTH_UNIT()NAMED_UNIT(#4));
END-ISO-10303-21;`;
  const decoder = () => () => ({ meshes: [open('a.obj', SAMPLES['hill.obj']).mesh], failedFaces: 0 });
  expect(open('a.step', file, { decoder }).units).toBe('mm');
});

describe.skipIf(!hasData)('files of other programs', () => {
  // Distinct points and triangles; the triangles are those that each file's own header or index lists.
  const EXPECTED = {
    'bambu-calibration-cube.3mf': [132, 256, 'mm'],
    'bottle-obj.zip': [502, 1000],
    'draco-cookie.gltf': [8893, 17_157, 'm'],
    'face-scan.vtk': [2205, 4224],
    'inch-featuretype.3mf': [1092, 2208, 'in'],
    'leica-site.pts': [8, 0],
    'milk-compressed.pcd': [12_575, 0],
    'owl-scan.vtp': [12_442, 24_407],
    'plane.laz': [18_335, 0, 'm'],
    'polycam-cookie.glb': [4392, 8721, 'm'],
    'ruled.stl.gz': [1697, 3154],
    'scanner-transform.ptx': [4, 0],
    'tristrips-hippo.ply': [23_105, 46_202],
    'vegetation.las': [10_683, 0],
  };

  test.each(hasData ? readdirSync(dataPath('formats')) : [])('%s opens whole', async (name) => {
    const opened = await openDecoded(name, dataFile(`formats/${name}`).bytes);
    const mesh = scanOf(opened);
    const [points, triangles, units] = EXPECTED[name];
    expect([vertexCount(mesh), triangleCount(mesh), unitsOf(opened)]).toEqual([points, triangles, units]);
  });

  test('one design has the same area as 3MF and as STEP', async () => {
    const [a, b] = await Promise.all(
      ['formats/inch-featuretype.3mf', 'parts/featuretype.step'].map((path) =>
        openDecoded(path, dataFile(path).bytes),
      ),
    );
    expect([meshArea(a.mesh) / meshArea(b.mesh), b.units]).toEqual([expect.closeTo(1, 2), 'in']);
  });
});
