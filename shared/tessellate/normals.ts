import { dot, length, pointAt, scale, type Vec3 } from '../core/vector';
import { joinMeshes } from '../mesh/join';
import { areaVector, compact, gather, triangleCount, type ShadedMesh } from '../mesh/mesh';

/** The least cosine between the normals of a triangle and its vertex. */
const AGREEING = 0.05;

/**
 * Where a surface folds, or is cut too coarsely, a vertex's normal can point behind one of its triangles. Such a
 * triangle gets vertices of its own with its own normal, so that no file contradicts itself.
 */
export function withAgreeingNormals(mesh: ShadedMesh): ShadedMesh {
  const face = new Float64Array(3);
  const kept: number[] = [];
  const flat = { positions: [] as number[], normals: [] as number[] };
  for (let t = 0; t < triangleCount(mesh); t++) {
    const area = areaVector(mesh, t, face);
    const corners = mesh.triangles.subarray(3 * t, 3 * t + 3);
    // Any normal suits a triangle without area, but a cusp has none.
    const normal: Vec3 = area === 0 ? [0, 0, 1] : scale(pointAt(face, 0), 1 / area);
    const suits = (given: Vec3): boolean => (area === 0 ? length(given) : dot(normal, given)) > AGREEING;
    if (corners.every((vertex) => suits(pointAt(mesh.normals, vertex)))) {
      kept.push(corners[0], corners[1], corners[2]);
      continue;
    }
    for (const vertex of corners) {
      flat.positions.push(...pointAt(mesh.positions, vertex));
      flat.normals.push(...normal);
    }
  }
  if (flat.positions.length === 0) return mesh;
  const { positions, triangles, vertices } = compact({
    positions: mesh.positions,
    triangles: Uint32Array.from(kept),
  });
  return joinMeshes([
    { positions, triangles, normals: gather(mesh.normals, vertices, 3) },
    {
      positions: Float64Array.from(flat.positions),
      normals: Float64Array.from(flat.normals),
      triangles: new Uint32Array(flat.positions.length / 3).map((_, i) => i),
    },
  ]);
}
