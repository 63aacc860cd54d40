import type { Warn } from '../core/errors';
import type { Vec3 } from '../core/vector';
import { compact, gather, triangleCount, type Mesh } from '../mesh/mesh';
import { distinctPoints } from '../mesh/weld';
import { meshOf } from '../tessellate/part';
import type { Export } from './format';
import { writableSurfaces } from './writable';

export interface IndexedPart {
  name: string;
  color?: Vec3;
  /** With normals only if it has one at each position, and so no sharp edge. */
  mesh: Mesh;
}

/** Normals whose cosine is above this differ by under a degree. */
const SAME_NORMAL = 0.9999;

/** For formats in which a shape is closed only if its triangles share their vertices, and have three different ones. */
export function indexedParts({ parts, chord }: Export, warn: Warn): IndexedPart[] {
  return writableSurfaces(parts, 'surfaces and meshes', warn, (part) => {
    const given = meshOf(part, chord);
    const mesh = given && indexed(given);
    return mesh && triangleCount(mesh) > 0 ? { name: part.name, color: part.color, mesh } : undefined;
  });
}

function indexed(given: Mesh): Mesh {
  const { positions, numbers } = distinctPoints(given.positions);
  const corners = given.triangles.map((vertex) => numbers[vertex]);
  const isProper = (at: number): boolean =>
    corners[at] !== corners[at + 1] && corners[at + 1] !== corners[at + 2] && corners[at + 2] !== corners[at];
  const { vertices, ...mesh } = compact({
    positions,
    triangles: corners.filter((_, at) => isProper(at - (at % 3))),
  });

  const { normals: n } = given;
  if (!n) return mesh;
  const sources = new Uint32Array(positions.length / 3);
  numbers.forEach((number, vertex) => (sources[number] = vertex));
  const isSmooth = numbers.every((number, vertex) => {
    const [a, b] = [3 * vertex, 3 * sources[number]];
    return n[a] * n[b] + n[a + 1] * n[b + 1] + n[a + 2] * n[b + 2] > SAME_NORMAL;
  });
  return isSmooth
    ? {
        ...mesh,
        normals: gather(
          n,
          vertices.map((number) => sources[number]),
          3,
        ),
      }
    : mesh;
}
