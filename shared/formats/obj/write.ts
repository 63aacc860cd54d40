import { KnotworkError, type Warn } from '../../core/errors';
import type { Vec3 } from '../../core/vector';
import type { Part } from '../../document/part';
import { vertexCount, type Mesh, type ShadedMesh } from '../../mesh/mesh';
import { weld } from '../../mesh/weld';
import { meshOf, polylineOf } from '../../tessellate/part';
import type { Export, OutputFile } from '../format';
import { oneLine } from '../text/names';
import { TextWriter } from '../text/writer';
import { warnOfLooseSheets } from '../writable';

/** Of normals and texture coordinates, which lie within ±1. Positions keep every digit. */
const DECIMALS = 8;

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

  for (let corner = 0; corner < triangles.length; corner++) {
    out.text(corner % 3 === 0 ? 'f ' : ' ').index(counts.v + welded.triangles[corner] + 1);
    if (normals) {
      out.text('/');
      if (uvs) out.index(counts.vt + triangles[corner] + 1);
      out.text('/').index(counts.vn + triangles[corner] + 1);
    }
    if (corner % 3 === 2) out.line();
  }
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
  for (let at = 0; at < positions.length; at += 3) {
    out
      .text('v ')
      .numbers(positions.subarray(at, at + 3), ' ')
      .line();
  }
}

function writeRows(out: TextWriter, keyword: string, values: Float64Array, width: number): void {
  for (let at = 0; at < values.length; at += width) {
    out.text(keyword);
    for (let c = 0; c < width; c++) out.text(' ').fixed(values[at + c], DECIMALS);
    out.line();
  }
}

/** Parameters as they are if they lie in [0, 1], as a fit's do, and otherwise scaled into it. */
function inUnitSquare(uvs: Float64Array): Float64Array {
  const low = [0, 0];
  const high = [1, 1];
  uvs.forEach((t, at) => {
    low[at % 2] = Math.min(low[at % 2], t);
    high[at % 2] = Math.max(high[at % 2], t);
  });
  return uvs.map((t, at) => (t - low[at % 2]) / (high[at % 2] - low[at % 2]));
}

function materials(parts: Part[]): Uint8Array[] {
  const out = new TextWriter();
  parts.forEach(({ color = PLAIN_GREY }, i) => {
    writeRows(out.line(`newmtl material${i + 1}`), 'Kd', Float64Array.from(color), 3);
  });
  return out.finish();
}
