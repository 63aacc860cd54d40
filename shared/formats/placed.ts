// Files that place meshes by a tree of transforms, as 3MF and glTF do.
import { KnotworkError, type Warn } from '../core/errors';
import { checkLimit } from '../core/limits';
import { compose, determinant, IDENTITY, type Transform } from '../core/transform';
import { triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import { mapMesh } from '../mesh/transform';
import type { Scan } from './format';
import { MeshBuilder } from './mesh-builder';

/** One use of a node, under a transform. */
export type Instance<Node> = [node: Node, transform: Transform];

/**
 * All the meshes under some roots, where they stand, as one scan. A small file can place a mesh a great many times,
 * so all are counted before any is copied.
 */
export function placeMeshes<Node>(
  roots: Instance<Node>[],
  contentOf: (node: Node) => { meshes: Mesh[]; children: Instance<Node>[] },
  warn: Warn,
): Scan {
  const placed: Instance<Mesh>[] = [];
  let [visits, vertices, triangles] = [0, 0, 0];
  const visit = ([node, local]: Instance<Node>, outer: Transform, depth: number): void => {
    checkLimit('nesting', depth);
    const transform = compose(outer, local);
    const { meshes, children } = contentOf(node);
    checkLimit('placements', (visits += 1 + meshes.length));
    for (const mesh of meshes) {
      checkLimit('points', (vertices += vertexCount(mesh)));
      checkLimit('triangles', (triangles += triangleCount(mesh)));
      placed.push([mesh, transform]);
    }
    for (const child of children) visit(child, transform, depth + 1);
  };
  for (const root of roots) visit(root, IDENTITY, 0);

  const builder = new MeshBuilder();
  const spare: number[] = [];
  for (const [mesh, transform] of placed) {
    const first = builder.vertexCount;
    addMesh(builder, mapMesh(transform, mesh));
    // Meshes may share one list of vertices, of which each uses a part.
    if (triangleCount(mesh) > 0) for (let i = first; i < builder.vertexCount; i++) spare.push(i);
  }
  if (placed.some(([, transform]) => determinant(transform) === 0))
    warn('An object is scaled to no thickness.');
  return builder.finish(warn, spare);
}

function addMesh(builder: MeshBuilder, { positions: p, normals, triangles }: Mesh): void {
  const first = builder.vertexCount;
  for (let at = 0; at < p.length; at += 3) {
    builder.addVertex(p[at], p[at + 1], p[at + 2]);
    if (normals) builder.setNormal(first + at / 3, normals[at], normals[at + 1], normals[at + 2]);
  }
  const corners = [0, 0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      if (3 * triangles[at + k] >= p.length)
        throw new KnotworkError(
          'format',
          `A triangle refers to vertex ${triangles[at + k]}, which its mesh lacks. The file is damaged.`,
        );
      corners[k] = first + triangles[at + k];
    }
    builder.addFace(corners, 3);
  }
}
