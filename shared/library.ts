// What `import { … } from 'knotwork'` gives. Every name here is a promise to users: see docs/library.md.
import crc32 from 'crc-32';
import { oneOf } from './core/checks';
import { concerning, KnotworkError } from './core/errors';
import { UNITS, type Units } from './core/units';
import { partsOf } from './document/derive';
import type { Part as KernelPart } from './document/part';
import { fitScan as fitBody } from './fit/fit';
import { statedTolerance, type FitOptions } from './fit/options';
import type { Deviation, Fit as KernelFit, FitObserver } from './fit/result';
import { measureDeviation as measureFromFaces } from './fit/verify/deviation';
import { joinBytes } from './formats/bytes';
import { documentFrom, scanOf, unitsOf } from './formats/contents';
import type { Export, ReadOptions } from './formats/format';
import { readAny, stemOf, writeAny } from './formats/table';
import { vertexCount, type Mesh, type ShadedMesh } from './mesh/mesh';
import type { Face } from './spline/surface';
import { tessellateBody, tessellateFaces as tessellateLoose } from './tessellate/body';

export { KnotworkError };
export { approximateCurve } from './interpolate/approximate';
export { interpolateCurve } from './interpolate/curve';
export { interpolateGrid } from './interpolate/grid';
export { weld } from './mesh/weld';
export { evaluateCurve } from './spline/curve';
export { surfaceGeometry } from './spline/differential';
export { measureFaces } from './spline/measure';
export { evaluateSurface } from './spline/surface';
export { tessellateCurve } from './tessellate/curve';

export type { Deviation, Face, FitOptions, Mesh, ReadOptions, ShadedMesh, Units };
export type { ApproximationOptions, GridOptions, InterpolationOptions } from './interpolate/options';
export type { Curve } from './spline/curve';
export type { Surface } from './spline/surface';

type Topology = Pick<KernelPart, 'body' | 'draft'>;
export type Part = Omit<KernelPart, keyof Topology | 'bodyMesh'>;
export type Fit = Omit<KernelFit, 'body'>;

/**
 * Callers see only faces, and may change them. The topology that faces came with is used for as long as they are as they
 * were handed out; any others are sewn.
 */
const stated = new WeakMap<Face, { topology: Topology; checksum: number }>();

function checksumOf(faces: readonly Face[]): number {
  const numbers = faces.flatMap(
    ({ surface: { degree, knots, points, weights = [] }, trim = [], reversed }) => [
      [...degree, Number(reversed === true), trim.length],
      ...knots,
      points,
      weights,
      ...trim,
    ],
  );
  return numbers.reduce<number>(
    (crc, list) => crc32.buf(new Uint8Array(Float64Array.from(list).buffer), crc),
    0,
  );
}

function withoutTopology<T extends Topology & Pick<Part, 'faces'>>({
  body,
  draft,
  ...rest
}: T): Omit<T, keyof Topology> {
  if (rest.faces?.length)
    stated.set(rest.faces[0], { topology: { body, draft }, checksum: checksumOf(rest.faces) });
  return rest;
}

function topologyOf(faces: readonly Face[] = []): Topology {
  const known = stated.get(faces[0]);
  return known?.checksum === checksumOf(faces) ? known.topology : {};
}

const asDoubles = (values: Float64Array): Float64Array =>
  values instanceof Float64Array ? values : Float64Array.from(values);

/** Kernels trust the width and the range of what they are given, and meshes made for drawing often have narrower arrays. */
function checkedMesh(mesh: Mesh & Partial<ShadedMesh>): Mesh {
  const { positions, normals, uvs } = mesh;
  const triangles = mesh.triangles instanceof Uint32Array ? mesh.triangles : Uint32Array.from(mesh.triangles);
  const count = vertexCount(mesh);
  const stray = triangles.findIndex((vertex) => vertex >= count);
  if (stray >= 0) {
    throw new KnotworkError(
      'usage',
      `Triangle ${Math.floor(stray / 3)} names vertex ${mesh.triangles[stray]}, but the vertices go from 0 to ${count - 1}.`,
    );
  }
  return {
    positions: asDoubles(positions),
    triangles,
    ...(normals && { normals: asDoubles(normals) }),
    ...(uvs && { uvs: asDoubles(uvs) }),
  };
}

/** Fits surfaces to a welded scan, or to a point cloud. */
export function fitScan(scan: Mesh, options?: Partial<FitOptions>, observer?: FitObserver): Fit {
  const tolerance = options?.tolerance && statedTolerance(options.tolerance);
  return withoutTopology(fitBody(checkedMesh(scan), { ...options, tolerance }, observer));
}

/** The true distance from every vertex to any faces, untrimmed. */
export function measureDeviation(scan: Mesh, faces: readonly Face[]): Deviation {
  return measureFromFaces({ ...scan, positions: asDoubles(scan.positions) }, faces);
}

/** One mesh for some faces, within `chord` of them, and closed wherever they meet. */
export function tessellateFaces(faces: readonly Face[], chord?: number): ShadedMesh {
  const { body } = topologyOf(faces);
  const { positions, triangles, normals, uvs } = body
    ? tessellateBody(body, chord)
    : tessellateLoose(faces, chord);
  return { positions, triangles, normals, uvs };
}

/** The welded mesh in a file, or its distinct points as a cloud. `name` tells the format where the bytes do not. */
export function readScan(
  name: string,
  bytes: Uint8Array,
  options?: ReadOptions,
): { scan: Mesh; units?: Units; warnings: string[] } {
  const opened = readAny({ name, bytes }, options);
  const units = unitsOf(opened);
  return { scan: concerning(name, () => scanOf(opened)), ...(units && { units }), warnings: opened.warnings };
}

/** The points of a list as flat xyz, in the order of the file and with any repeats. */
export function readPoints(
  name: string,
  bytes: Uint8Array,
  options?: ReadOptions,
): { points: Float64Array; warnings: string[] } {
  const opened = readAny({ name, bytes }, options);
  if (opened.kind === 'points') return { points: opened.points, warnings: opened.warnings };
  throw new KnotworkError('format', `${name}: This is not a list of points. Use readScan or readParts.`);
}

/** The finished geometry of any file that Knotwork opens. */
export function readParts(
  name: string,
  bytes: Uint8Array,
  options?: ReadOptions,
): { parts: Part[]; units: Units; warnings: string[] } {
  const { warnings, ...contents } = readAny({ name, bytes }, options);
  const document = documentFrom(contents, stemOf(name));
  const parts = concerning(name, () => partsOf(document, { warn: (sentence) => warnings.push(sentence) }));
  return { parts: parts.map(withoutTopology), units: document.units, warnings };
}

export type WriteOptions = Partial<Pick<Export, 'units' | 'chord' | 'samples' | 'colors'>>;

/** The file called `name`, in the format of its extension, followed by any that go beside it. */
export function writeParts(
  name: string,
  parts: Part[],
  { units = 'mm', ...options }: WriteOptions = {},
): { files: { name: string; bytes: Uint8Array }[]; warnings: string[] } {
  const bodied = parts.map((part) => ({
    ...part,
    ...topologyOf(part.faces),
    ...(part.mesh && { mesh: checkedMesh(part.mesh) }),
    ...(part.fitted && { fitted: { ...part.fitted, scan: checkedMesh(part.fitted.scan) } }),
  }));
  const { files, warnings } = writeAny(name, {
    ...options,
    parts: bodied,
    units: oneOf('units', units, UNITS),
  });
  return { files: files.map((file) => ({ name: file.name, bytes: joinBytes(file.chunks) })), warnings };
}
