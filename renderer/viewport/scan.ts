import { vertexCount, type Mesh } from '../../shared/mesh/mesh';
import type { Color, Drawable, Scalars } from './scene';

/** A mesh, or a cloud with points of a size that suits their number. */
export function scanLike(
  id: string,
  mesh: Mesh,
  look: { color: Color; lift?: number; scalars?: Scalars },
): Drawable {
  const common = { id, layer: 'data', ...look } as const;
  if (mesh.triangles.length > 0) return { ...common, kind: 'mesh', mesh };
  const color = look.color === 'scan' ? 'faint' : look.color;
  const size = vertexCount(mesh) < 2000 ? 7 : vertexCount(mesh) < 20_000 ? 4 : 2.5;
  return {
    ...common,
    kind: 'points',
    positions: mesh.positions,
    color,
    size,
  };
}
