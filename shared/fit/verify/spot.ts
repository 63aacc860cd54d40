import type { BodyFace } from '../../brep/body';
import { countUpTo } from '../../core/statistics';
import type { Pair, Vec3 } from '../../core/vector';
import type { Mesh } from '../../mesh/mesh';

/** As much of a body as the finders need, so that a fitter can ask about surfaces that are not yet sewn. */
export type Faces = readonly Pick<BodyFace, 'surface' | 'primitive'>[];

/** The triangles of some faces, whose corners lie on the surfaces. */
export interface FaceMesh extends Mesh {
  uvs: Float64Array;
  /** The first triangle of each face, and then the count of all. */
  faceStarts: ArrayLike<number>;
}

/** A place on one of the faces. */
export interface Spot {
  face: number;
  uv: Pair;
  point: Vec3;
}

/** A finder stops here. The worst folded fits of public meshes have hundreds; only a crumpled sheet has more. */
export const MOST_SPOTS = 5000;

export const faceOf = ({ faceStarts }: FaceMesh, triangle: number): number =>
  countUpTo(faceStarts, triangle) - 1;

/** The parameters at a + s (b − a) + t (c − a) in a triangle a, b, c. */
export function uvIn(mesh: Omit<FaceMesh, 'faceStarts'>, triangle: number, s: number, t: number): Pair {
  const { uvs, triangles } = mesh;
  const a = 2 * triangles[3 * triangle];
  const b = 2 * triangles[3 * triangle + 1];
  const c = 2 * triangles[3 * triangle + 2];
  return [
    uvs[a] + s * (uvs[b] - uvs[a]) + t * (uvs[c] - uvs[a]),
    uvs[a + 1] + s * (uvs[b + 1] - uvs[a + 1]) + t * (uvs[c + 1] - uvs[a + 1]),
  ];
}
