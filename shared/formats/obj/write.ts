import { KnotworkError, type Warn } from '../../core/errors';
import { BATCH, inBatches, withKernels, type Heap, type HeapArray, type Kernels } from '../../core/kernels';
import { sum } from '../../core/statistics';
import type { Vec3 } from '../../core/vector';
import type { Part } from '../../document/part';
import { rangeOf } from '../../fit/surface/rectangle';
import { vertexCount, type Mesh, type ShadedMesh } from '../../mesh/mesh';
import { weld } from '../../mesh/weld';
import { meshOf, polylineOf } from '../../tessellate/part';
import type { Export, OutputFile } from '../format';
import { oneLine } from '../text/names';
import { finite, joinNumbers, TextWriter } from '../text/writer';
import { warnOfLooseSheets } from '../writable';

/** Of colours; kernels/obj.ts gives as many to normals and texture coordinates. Positions keep every digit. */
const DECIMALS = 8;
/** No line of kernels/obj.ts is longer. */
const LINE_BYTES = 104;

const PLAIN_GREY: Vec3 = [0.8, 0.8, 0.8];

/** How many `v`, `vt` and `vn` lines came before: each kind is numbered on its own, across all objects. */
interface Counts {
  v: number;
  vt: number;
  vn: number;
}

export function writeObj(name: string, { parts, units, chord }: Export, warn: Warn): OutputFile[] {
  const out = new TextWriter().line(`# Knotwork, units: ${units}`);
  // Readers split `mtllib` at blanks.
  const library = `${name.replace(/\.[^.]*$/, '').replace(/[\s#\p{Cc}]+/gu, '_')}.mtl`;
  const colored = parts.some(({ color }) => color);
  if (colored) out.line(`mtllib ${library}`);

  const counts = { v: 0, vt: 0, vn: 0 };
  parts.forEach((part, i) => {
    // A backslash at the end would join the next line to the name.
    out.line(`o ${oneLine(part.name).replace(/\\$/, '\\_') || `object${i + 1}`}`);
    if (colored) out.line(`usemtl material${i + 1}`);
    const mesh = meshOf(part, chord);
    if (mesh) writeMesh(out, mesh, counts);
    const polyline = polylineOf(part, chord);
    if (polyline) writePolyline(out, polyline, counts);
  });
  if (counts.v === 0) throw new KnotworkError('geometry', 'There is nothing to write.');
  warnOfLooseSheets(parts, warn);
  return [{ name, chunks: out.finish() }, ...(colored ? [{ name: library, chunks: materials(parts) }] : [])];
}

/** Positions are welded, so that a closed shape has no boundary; normals and texture still jump at its seams. */
function writeMesh(out: TextWriter, mesh: Mesh & Partial<ShadedMesh>, counts: Counts): void {
  const { normals, uvs, triangles } = mesh;
  const welded = normals && triangles.length > 0 ? weld(mesh) : mesh;
  writePositions(out, welded.positions);
  if (uvs) writeRows(out, 'vt', inUnitSquare(uvs), 2);
  if (normals) writeRows(out, 'vn', normals, 3);

  const firsts = { v: counts.v + 1, vt: uvs ? counts.vt + 1 : 0, vn: normals ? counts.vn + 1 : 0 };
  writeLines(out, triangles.length / 3, (kernels, heap, from, to, text) => {
    const [positions, vertices] = [welded, mesh].map((each) =>
      heap.put(each.triangles.subarray(3 * from, 3 * to)),
    );
    return kernels.writeCorners({ count: to - from, positions, vertices, ...firsts, text });
  });
  if (triangles.length === 0) {
    for (let i = 1; i <= vertexCount(welded); i++)
      out
        .text('p ')
        .index(counts.v + i)
        .line();
  }
  counts.v += vertexCount(welded);
  if (uvs) counts.vt += vertexCount(mesh);
  if (normals) counts.vn += vertexCount(mesh);
}

/** A closed line returns to its first vertex. */
function writePolyline(out: TextWriter, points: Float64Array, counts: Counts): void {
  const closed = points.length > 6 && points.subarray(-3).every((value, c) => value === points[c]);
  const count = points.length / 3 - (closed ? 1 : 0);
  writePositions(out, points.subarray(0, 3 * count));
  out.text('l');
  for (let i = 0; i < points.length / 3; i++) out.text(' ').index(counts.v + (i % count) + 1);
  out.line();
  counts.v += count;
}

function writePositions(out: TextWriter, positions: Float64Array): void {
  inBatches(positions.length / 3, (from, to) => {
    const numbers = joinNumbers(positions.subarray(3 * from, 3 * to), ' ');
    out.text(numbers.replace(/(\S+ \S+ \S+) ?/g, 'v $1\n'));
  });
}

function writeRows(out: TextWriter, name: string, all: Float64Array, width: number): void {
  finite(sum(all));
  writeLines(out, all.length / width, (kernels, heap, from, to, text) => {
    const arrays = heap.putAll({
      keyword: new TextEncoder().encode(name),
      values: all.subarray(width * from, width * to),
    });
    return kernels.writeFixedRows({ ...arrays, count: to - from, width, text });
  });
}

/** Lets a kernel write so many lines, some at a time. */
function writeLines(
  out: TextWriter,
  count: number,
  write: (kernels: Kernels, heap: Heap, from: number, to: number, text: HeapArray<Uint8Array>) => number,
): void {
  withKernels((kernels, heap) => {
    const text = heap.reserve(Uint8Array, LINE_BYTES * Math.min(BATCH, count));
    inBatches(count, (from, to) =>
      out.bytes(text.copy(heap.borrow(() => write(kernels, heap, from, to, text)))),
    );
  });
}

/** Parameters as they are if they lie in [0, 1], as a fit's do, and otherwise scaled into it. */
function inUnitSquare(uvs: Float64Array): Float64Array {
  const [[left, right], [bottom, top]] = [0, 1].map((d) => rangeOf(uvs, d));
  if (Math.min(left, bottom) >= 0 && Math.max(right, top) <= 1) return uvs;
  const [low, high] = [
    [Math.min(0, left), Math.min(0, bottom)],
    [Math.max(1, right), Math.max(1, top)],
  ];
  return uvs.map((t, at) => (t - low[at % 2]) / (high[at % 2] - low[at % 2]));
}

function materials(parts: Part[]): Uint8Array[] {
  const out = new TextWriter();
  parts.forEach(({ color = PLAIN_GREY }, i) => {
    out.line(`newmtl material${i + 1}`).text('Kd');
    for (const channel of color) out.text(' ').fixed(channel, DECIMALS);
    out.line();
  });
  return out.finish();
}
