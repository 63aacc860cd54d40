import { boundsOf, diagonalOf } from '../../core/bounds';
import type { Warn } from '../../core/errors';
import { formatNumber } from '../../core/words';
import { areaVector, triangleCount, type Mesh } from '../../mesh/mesh';
import { meshOf } from '../../tessellate/part';
import type { Export, OutputFile } from '../format';
import { finite } from '../text/writer';
import { writableSurfaces } from '../writable';
import { HEADER_BYTES, RECORD_BYTES } from './binary';

/** Rounding is worth a warning from this share of a mesh's size: a hundredth of a default fit's tolerance. */
const NOTICEABLE = 1e-5;

/** Binary STL, with all parts as one solid. */
export function writeStl(name: string, { parts, units, chord }: Export, warn: Warn): OutputFile[] {
  const meshes = writableSurfaces(parts, 'surfaces and meshes', warn, (part) => {
    const mesh = meshOf(part, chord);
    return mesh && triangleCount(mesh) > 0 ? mesh : undefined;
  });
  const shift = meshes.reduce((most, mesh) => Math.max(most, noticeableRounding(mesh)), 0);
  if (shift > 0) {
    warn(
      `Binary STL cannot hold coordinates this far from the origin: vertices moved by up to ${formatNumber(shift, 2)} ${units}. OBJ and PLY keep every digit.`,
    );
  }
  const header = new Uint8Array(HEADER_BYTES);
  header.set(new TextEncoder().encode(`Knotwork, units: ${units}`.padEnd(HEADER_BYTES - 4)));
  const total = meshes.reduce((sum, mesh) => sum + triangleCount(mesh), 0);
  new DataView(header.buffer).setUint32(HEADER_BYTES - 4, total, true);
  return [{ name, chunks: [header, ...meshes.map(records)] }];
}

function records(mesh: Mesh): Uint8Array {
  const { positions, triangles } = mesh;
  const view = new DataView(new ArrayBuffer(RECORD_BYTES * triangleCount(mesh)));
  const normal = new Float64Array(3);
  for (let t = 0, at = 0; t < triangleCount(mesh); t++, at += RECORD_BYTES) {
    const size = areaVector(mesh, t, normal) || 1;
    for (let c = 0; c < 3; c++) {
      view.setFloat32(at + 4 * c, normal[c] / size, true);
      for (let k = 0; k < 3; k++) {
        view.setFloat32(at + 12 * (k + 1) + 4 * c, positions[3 * triangles[3 * t + k] + c], true);
      }
    }
  }
  return new Uint8Array(view.buffer);
}

/** The most that single precision changes a coordinate, or zero if that does not matter. */
function noticeableRounding({ positions }: Mesh): number {
  const most = positions.reduce((worst, x) => Math.max(worst, Math.abs(finite(Math.fround(x)) - x)), 0);
  return most > NOTICEABLE * diagonalOf(boundsOf(positions)) ? most : 0;
}
