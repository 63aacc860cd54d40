// What `import { … } from 'knotwork'` gives. Every name here is a promise to users: see docs/library.md.
import { oneOf } from './core/checks';
import { concerning, KnotworkError } from './core/errors';
import { UNITS, type Units } from './core/units';
import { partsOf } from './document/derive';
import type { Part } from './document/part';
import { documentFrom, scanOf } from './formats/contents';
import type { Export, ReadOptions } from './formats/format';
import { readAny, stemOf, writeAny } from './formats/table';
import type { Mesh } from './mesh/mesh';

export { KnotworkError };
export { fitScan } from './fit/fit';
export { measureDeviation } from './fit/verify/deviation';
export { approximateCurve } from './interpolate/approximate';
export { interpolateCurve } from './interpolate/curve';
export { interpolateGrid } from './interpolate/grid';
export { weld } from './mesh/weld';
export { evaluateCurve } from './spline/curve';
export { surfaceGeometry } from './spline/differential';
export { measureFaces } from './spline/measure';
export { evaluateSurface } from './spline/surface';
export { tessellateCurve } from './tessellate/curve';
export { tessellateFaces } from './tessellate/body';

export type { Mesh, Part, ReadOptions, Units };
export type { FitOptions } from './fit/options';
export type { Deviation, Fit } from './fit/result';
export type { ApproximationOptions, GridOptions, InterpolationOptions } from './interpolate/options';
export type { ShadedMesh } from './mesh/mesh';
export type { Curve } from './spline/curve';
export type { Face, Surface } from './spline/surface';

/** The welded mesh in a file, or its distinct points as a cloud. `name` tells the format where the bytes do not. */
export function readScan(
  name: string,
  bytes: Uint8Array,
  options?: ReadOptions,
): { scan: Mesh; warnings: string[] } {
  const opened = readAny({ name, bytes }, options);
  return { scan: concerning(name, () => scanOf(opened)), warnings: opened.warnings };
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
  return { parts, units: document.units, warnings };
}

export type WriteOptions = Partial<Pick<Export, 'units' | 'chord' | 'samples' | 'colors'>>;

/** The file called `name`, in the format of its extension, followed by any that go beside it. */
export function writeParts(
  name: string,
  parts: Part[],
  { units = 'mm', ...options }: WriteOptions = {},
): { files: { name: string; bytes: Uint8Array }[]; warnings: string[] } {
  const { files, warnings } = writeAny(name, { ...options, parts, units: oneOf('units', units, UNITS) });
  return { files: files.map((file) => ({ name: file.name, bytes: joined(file.chunks) })), warnings };
}

function joined(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}
