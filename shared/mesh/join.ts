import type { ShadedMesh } from './mesh';

/** Several meshes as one, with parameters if all have them. No vertices are merged. */
export function joinMeshes(meshes: ShadedMesh[]): ShadedMesh {
  if (meshes.length === 1) return meshes[0];
  const total = (size: (mesh: ShadedMesh) => number): number => meshes.reduce((sum, m) => sum + size(m), 0);
  const vertices = total(({ positions }) => positions.length / 3);
  const joined = {
    positions: new Float64Array(3 * vertices),
    normals: new Float64Array(3 * vertices),
    ...(meshes.every(({ uvs }) => uvs) && { uvs: new Float64Array(2 * vertices) }),
    triangles: new Uint32Array(total(({ triangles }) => triangles.length)),
  };
  let [vertex, corner] = [0, 0];
  for (const { positions, normals, uvs = [], triangles } of meshes) {
    joined.positions.set(positions, 3 * vertex);
    joined.normals.set(normals, 3 * vertex);
    joined.uvs?.set(uvs, 2 * vertex);
    for (let k = 0; k < triangles.length; k++) joined.triangles[corner++] = vertex + triangles[k];
    vertex += positions.length / 3;
  }
  return joined;
}
