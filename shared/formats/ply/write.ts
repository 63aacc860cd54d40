import { mapColor } from '../../core/color-maps';
import type { Warn } from '../../core/errors';
import type { Vec3 } from '../../core/vector';
import { formatNumber } from '../../core/words';
import { triangleCount, vertexCount, vertexNormals, type Mesh } from '../../mesh/mesh';
import { distinctPoints } from '../../mesh/weld';
import type { Export, OutputFile } from '../format';
import { finite, TextWriter } from '../text/writer';
import { writableSurfaces } from '../writable';
import { paint, scaleLimit, type Painted } from './paint';

const NO_VALUE: Vec3 = [0.6, 0.6, 0.6];
/** A byte for the count, and three 32-bit indices. */
const FACE_BYTES = 13;

/** Binary PLY with all parts as one mesh. A mapped value is kept as the colour and as `quality`, MeshLab's name. */
export function writePly(name: string, { parts, units, chord, colors }: Export, warn: Warn): OutputFile[] {
  const kind =
    colors ?? (parts.some(({ fitted, deviations }) => fitted ?? deviations) ? 'deviation' : undefined);
  const pieces = writableSurfaces(parts, 'surfaces and meshes', warn, (part) => paint(part, kind, chord)).map(
    welded,
  );
  const mapped = pieces.some(({ values }) => values);
  if (kind && !mapped) {
    const source = kind === 'deviation' ? 'a fit has a deviation' : 'a spline surface has curvature';
    warn(`There is no colour map: only ${source}.`);
  }
  const limit = kind && mapped ? scaleLimit(pieces, kind) : undefined;
  const colored = mapped || pieces.some(({ color }) => color);
  const shaded = pieces.every(({ mesh }) => triangleCount(mesh) > 0 || mesh.normals);
  const total = (count: (mesh: Mesh) => number): number =>
    pieces.reduce((sum, { mesh }) => sum + count(mesh), 0);

  const out = new TextWriter().line('ply').line('format binary_little_endian 1.0');
  out.line(`comment Knotwork, units: ${units}`);
  if (limit !== undefined) {
    out.line(
      `comment quality is ${kind}, coloured from ${formatNumber(-limit)} (blue) to ${formatNumber(limit)} (orange)`,
    );
  }
  const declare = (type: string, ...names: string[]): void =>
    names.forEach((property) => out.line(`property ${type} ${property}`));
  out.line(`element vertex ${total(vertexCount)}`);
  declare('double', 'x', 'y', 'z');
  if (shaded) declare('float', 'nx', 'ny', 'nz');
  if (colored) declare('uchar', 'red', 'green', 'blue');
  if (mapped) declare('float', 'quality');
  out.line(`element face ${total(triangleCount)}`);
  declare('list uchar int', 'vertex_indices');

  const vertices = pieces.map((piece) => vertexRecords(piece, shaded, colored, limit));
  let first = 0;
  const faces = pieces.map(({ mesh }) => faceRecords(mesh, (first += vertexCount(mesh)) - vertexCount(mesh)));
  return [{ name, chunks: [...out.line('end_header').finish(), ...vertices, ...faces] }];
}

/** PLY has one index for each corner, so vertices must be merged for a closed shape to have no boundary. */
function welded(piece: Painted): Painted {
  const { mesh, values } = piece;
  const { positions, normals } = mesh;
  if (!normals || triangleCount(mesh) === 0) return piece;
  const { positions: merged, numbers } = distinctPoints(positions);
  const sums = new Float64Array(merged.length);
  const kept = new Float64Array(merged.length / 3);
  numbers.forEach((to, from) => {
    for (let c = 0; c < 3; c++) sums[3 * to + c] += normals[3 * from + c];
    if (values) kept[to] = values[from];
  });
  const triangles = mesh.triangles.map((vertex) => numbers[vertex]);
  return { ...piece, mesh: { positions: merged, normals: sums, triangles }, values: values && kept };
}

function vertexRecords(piece: Painted, shaded: boolean, colored: boolean, limit?: number): Uint8Array {
  const { mesh, values, color = NO_VALUE } = piece;
  const normals = shaded ? (mesh.normals ?? vertexNormals(mesh)) : undefined;
  const size = 24 + (shaded ? 12 : 0) + (colored ? 3 : 0) + (limit === undefined ? 0 : 4);
  const view = new DataView(new ArrayBuffer(size * vertexCount(mesh)));
  for (let i = 0, at = 0; i < vertexCount(mesh); i++) {
    for (let c = 0; c < 3; c++, at += 8) view.setFloat64(at, finite(mesh.positions[3 * i + c]), true);
    if (normals) {
      const length = Math.hypot(normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]) || 1;
      for (let c = 0; c < 3; c++, at += 4) view.setFloat32(at, normals[3 * i + c] / length, true);
    }
    const value = values?.[i] ?? NaN;
    const known = Number.isFinite(value);
    if (colored) {
      const shown = known
        ? mapColor('diverging', 0.5 + (0.5 * value) / (limit || 1))
        : values
          ? NO_VALUE
          : color;
      for (const channel of shown) view.setUint8(at++, Math.round(255 * channel));
    }
    if (limit === undefined) continue;
    view.setFloat32(at, known ? value : 0, true);
    at += 4;
  }
  return new Uint8Array(view.buffer);
}

function faceRecords(mesh: Mesh, firstVertex: number): Uint8Array {
  const view = new DataView(new ArrayBuffer(FACE_BYTES * triangleCount(mesh)));
  for (let t = 0, at = 0; t < triangleCount(mesh); t++, at += FACE_BYTES) {
    view.setUint8(at, 3);
    for (let k = 0; k < 3; k++) view.setInt32(at + 1 + 4 * k, firstVertex + mesh.triangles[3 * t + k], true);
  }
  return new Uint8Array(view.buffer);
}
