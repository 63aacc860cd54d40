// The hill of samples.ts in the formats of scanners, phones and slicers. No writer of ours is used.
import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import draco3d from 'draco3d';
import { zipSync } from 'fflate';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { withDecoders } from '../../shared/formats/decoders/load';
import { joinedBytes, lines, listed, open, packed, pcdHeader, SAMPLES, TRIANGLES, VERTICES } from './samples';

export const openDecoded = (name, content, options = {}) =>
  withDecoders((decoder) => open(name, content, { ...options, decoder }));

export const zipOf = (files, level = 6) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)])),
      {
        level,
        mtime: new Date(2020, 0, 1),
      },
    ),
  );

const FIXTURES = new URL('../fixtures/formats/', import.meta.url);
const fixtures = (pattern) =>
  Object.fromEntries(
    readdirSync(FIXTURES)
      .filter((name) => pattern.test(name))
      .map((name) => [name, readFileSync(new URL(name, FIXTURES))]),
  );
export const VTK_FILES = fixtures(/\.vt.$/);
export const LAS_FILES = fixtures(/\.las$/);
export const LAZ_FILES = fixtures(/\.laz$/);

export const meshXml = (vertices = VERTICES, triangles = TRIANGLES) =>
  lines(
    '<mesh><vertices>',
    vertices.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`),
    '</vertices><triangles>',
    triangles.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`),
    '</triangles></mesh>',
  );

export const modelXml = (resources, build, unit = 'millimeter') =>
  `<?xml version="1.0"?>\n<model unit="${unit}" xmlns:p="production"><resources>\n${resources}</resources>\n<build>${build}</build></model>`;

export const threeMfOf = (model, others = {}) => zipOf({ '3D/3dmodel.model': model, ...others });

export const HILL_MODEL = modelXml(
  `<object id="1">${meshXml()}</object>\n<object id="2"><components><component objectid="1" transform="1 0 0 0 1 0 0 0 1 2 0 0"/></components></object>`,
  '<item objectid="2" transform="1 0 0 0 1 0 0 0 1 -2 0 0"/>',
);

const POSITIONS = packed([['Float32', ...VERTICES.flat()]]);
export const HILL_BUFFER = joinedBytes(POSITIONS, packed([['Uint16', ...TRIANGLES.flat()]]));
export const dataUri = (bytes) =>
  `data:application/octet-stream;base64,${Buffer.from(bytes).toString('base64')}`;

export const HILL_ASSET = {
  asset: { version: '2.0' },
  scenes: [{ nodes: [0] }],
  nodes: [
    { children: [1], translation: [0, 0, 2] },
    { mesh: 0, translation: [0, 0, -2] },
  ],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
  accessors: [
    { bufferView: 0, componentType: 5126, count: VERTICES.length, type: 'VEC3' },
    { bufferView: 1, componentType: 5123, count: 3 * TRIANGLES.length, type: 'SCALAR' },
  ],
  bufferViews: [
    { buffer: 0, byteLength: POSITIONS.length, byteStride: 12 },
    { buffer: 0, byteOffset: POSITIONS.length, byteLength: HILL_BUFFER.length - POSITIONS.length },
  ],
  buffers: [{ uri: dataUri(HILL_BUFFER) }],
};

export const gltfOf = (changes = {}) => JSON.stringify({ ...HILL_ASSET, ...changes }, undefined, 1);

function glbOf(changes, binary) {
  const json = JSON.stringify({ ...HILL_ASSET, ...changes, buffers: [{ byteLength: binary.length }] });
  const text = json.padEnd(4 * Math.ceil(json.length / 4));
  const words = (...values) => packed([['Uint32', ...values]]);
  const head = words(2, 28 + text.length + binary.length, text.length);
  return joinedBytes('glTF', head, 'JSON', text, words(binary.length), 'BIN\0', binary);
}

/** Any mesh as a GLB file compressed by Draco's own encoder, with 20 bits to a coordinate. */
export async function dracoGlb({ positions, triangles }, statedShare = 1) {
  const draco = await draco3d.createEncoderModule({});
  const [builder, mesh, encoder, out] = [
    draco.MeshBuilder,
    draco.Mesh,
    draco.Encoder,
    draco.DracoInt8Array,
  ].map((Class) => new Class());
  builder.AddFacesToMesh(mesh, triangles.length / 3, Uint32Array.from(triangles));
  const id = builder.AddFloatAttributeToMesh(
    mesh,
    draco.POSITION,
    positions.length / 3,
    3,
    Float32Array.from(positions),
  );
  encoder.SetAttributeQuantization(draco.POSITION, 20);
  const bytes = Uint8Array.from({ length: encoder.EncodeMeshToDracoBuffer(mesh, out) }, (_, i) =>
    out.GetValue(i),
  );
  const extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes: { POSITION: id } } };
  const changes = {
    extensionsRequired: Object.keys(extensions),
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, extensions }] }],
    accessors: [
      { componentType: 5126, count: (statedShare * positions.length) / 3, type: 'VEC3' },
      { componentType: 5125, count: statedShare * triangles.length, type: 'SCALAR' },
    ],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
  };
  return glbOf(changes, bytes);
}

/** The hill as gltfpack writes it: whole numbers that a node scales, compressed by meshopt's own encoder. */
export async function meshoptGlb() {
  await MeshoptEncoder.ready;
  const blocks = [
    [
      packed(VERTICES.map((vertex) => ['Int16', ...vertex.map((x) => 16 * x), 0])),
      VERTICES.length,
      8,
      'ATTRIBUTES',
    ],
    [packed([['Uint16', ...TRIANGLES.flat()]]), 3 * TRIANGLES.length, 2, 'TRIANGLES'],
  ].map(([data, count, byteStride, mode]) => ({
    bytes: MeshoptEncoder.encodeGltfBuffer(new Uint8Array(data), count, byteStride, mode),
    layout: { count, byteStride, mode },
  }));
  const bufferViews = blocks.map(({ bytes, layout }, i) => ({
    buffer: 1,
    byteLength: layout.count * layout.byteStride,
    byteStride: layout.byteStride,
    extensions: {
      EXT_meshopt_compression: {
        buffer: 0,
        byteOffset: i * blocks[0].bytes.length,
        byteLength: bytes.length,
        ...layout,
      },
    },
  }));
  const changes = {
    extensionsRequired: ['EXT_meshopt_compression', 'KHR_mesh_quantization'],
    nodes: [{ mesh: 0, scale: [1 / 16, 1 / 16, 1 / 16] }],
    accessors: [{ ...HILL_ASSET.accessors[0], componentType: 5122 }, HILL_ASSET.accessors[1]],
    bufferViews,
  };
  return glbOf(changes, joinedBytes(...blocks.map(({ bytes }) => bytes)));
}

/** In LZF, the labels as four bytes and a copy that overlaps itself; then each coordinate as literal runs. */
function compressedPcd() {
  const fields = packed(
    ['Float32', 'Float32', 'Float64'].map((type, c) => [type, ...VERTICES.map((vertex) => vertex[c])]),
  );
  const runs = Array.from({ length: fields.length / 32 }, (_, i) => [
    31,
    ...fields.subarray(32 * i, 32 * i + 32),
  ]);
  const stream = [3, 10, 0, 8, 0, 7 << 5, 60 - 9, 3, ...runs.flat()];
  return joinedBytes(
    pcdHeader('binary_compressed'),
    packed([['Uint32', stream.length, 64 + fields.length]]),
    stream,
  );
}

/** Half of the points as they are, and half from a scanner that was turned a quarter about z and moved. */
const ptxScan = (points, axes, place) =>
  lines(
    3,
    3,
    listed([place, ...axes]),
    listed([...axes.map((axis) => [...axis, 0]), [...place, 1]]),
    listed([[0, 0, 0], ...points].map((point) => [...point, 0.5])),
  );

/** A file in GNU's tar, after the entry that holds its long path. */
function tarOf(path, content) {
  const entry = (type, data) => {
    const header = Buffer.alloc(512);
    Object.entries({ 0: 'short', 124: data.length.toString(8), 156: type, 257: 'ustar  ' }).forEach(
      ([at, text]) => header.write(text, Number(at)),
    );
    return joinedBytes(header, data, Buffer.alloc(-data.length & 511));
  };
  return joinedBytes(entry('L', path), entry('0', content));
}

/** A legacy VTK file with a field of three strings. */
const withStrings = (file, strings) =>
  Buffer.from(
    file.toString('latin1').replace('FieldData 1\n', `FieldData 2\nNames 1 3 string\n${strings}`),
    'latin1',
  );

export const PACKED_MESHES = {
  'hill.tar': tarOf(`./${'scans/'.repeat(20)}hill.stl`, SAMPLES['binary.stl']),
  'hill.3mf': threeMfOf(HILL_MODEL),
  'hill.gltf': gltfOf(),
  'hill.glb': glbOf({}, HILL_BUFFER),
  'hill.stl.gz': gzipSync(SAMPLES['binary.stl']),
  'hill.zip': zipOf(
    {
      'README.txt': 'A hill',
      'scan/hill.gltf': gltfOf({ buffers: [{ uri: 'a%20b.bin' }] }),
      'scan/a b.bin': HILL_BUFFER,
    },
    0,
  ),
  'binary.off': joinedBytes(
    'NOFF BINARY\n',
    packed(
      [
        ['Int32', VERTICES.length, TRIANGLES.length, 0],
        ...VERTICES.map((vertex) => ['Float32', ...vertex, 0, 0, 1]),
        ...TRIANGLES.flatMap((corners, t) => [
          ['Int32', 3, ...corners, t % 2],
          ['Float32', ...(t % 2 ? [0.5] : [])],
        ]),
      ],
      false,
    ),
  ),
  ...VTK_FILES,
  'strings.vtk': withStrings(VTK_FILES['text-5.vtk'], 'left%20femur\n\nPOINTS\n'),
  'binary-strings.vtk': withStrings(VTK_FILES['binary-5.vtk'], `\xc3a\nb\xc0\x81\x2c${'c'.repeat(300)}\n`),
};

export const PACKED_CLOUDS = {
  'compressed.pcd': compressedPcd(),
  'hill.ptx':
    ptxScan(
      VERTICES.slice(0, 8),
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      [0, 0, 0],
    ) +
    ptxScan(
      VERTICES.slice(8).map(([x, y, z]) => [y - 2, 1 - x, z - 3]),
      [
        [0, 1, 0],
        [-1, 0, 0],
        [0, 0, 1],
      ],
      [1, 2, 3],
    ),
  ...LAS_FILES,
};
