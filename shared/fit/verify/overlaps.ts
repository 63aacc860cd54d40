// Solids that lie in each other's material. No faces need cross for that.
import type { Shell } from '../../brep/body';
import { addScaled, dot, lerp, normalize, pointAt } from '../../core/vector';
import type { Bvh } from '../../mesh/bvh';
import { triangleNormal } from '../../mesh/mesh';
import { raycast, type Ray } from '../../mesh/raycast';
import type { BodyMesh } from '../../tessellate/body';
import { faceOf, uvIn, type Spot } from './spot';

/**
 * One spot for each face of a closed shell that lies in another solid, or of a cavity that lies in another cavity. The
 * meshes on either side of a narrow gap may cross, so that must hold from two chords behind the face to two in front.
 */
export function findOverlaps(shells: readonly Shell[], mesh: BodyMesh, bvh: Bvh): Spot[] {
  const { positions, triangles, faceStarts, chord } = mesh;
  const shellOf = new Map(shells.flatMap((shell) => shell.faces.map((face) => [face, shell])));
  /** The winding number of the other closed shells: how much more often a ray leaves them than it enters. */
  const windingAt = ({ origin, direction }: Ray, own: Shell): number => {
    let winding = 0;
    for (let hit = raycast(bvh, mesh, { origin, direction }); hit;) {
      const other = shellOf.get(faceOf(mesh, hit.element))!;
      if (other !== own && other.closed)
        winding += Math.sign(dot(triangleNormal(mesh, hit.element), direction));
      hit = raycast(bvh, mesh, { origin: addScaled(hit.point, direction, 1e-3 * chord), direction });
    }
    return winding;
  };
  return [...shellOf].flatMap(([face, own]) => {
    if (shells.length < 2 || !own.closed || faceStarts[face] === faceStarts[face + 1]) return [];
    const triangle = Math.floor((faceStarts[face] + faceStarts[face + 1]) / 2);
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, triangles[3 * triangle + k]));
    const [point, direction] = [lerp(lerp(a, b, 1 / 2), c, 1 / 3), normalize(triangleNormal(mesh, triangle))];
    // A cavity lies in one solid by right.
    const allowed = own.within === undefined ? 0 : 1;
    const isAmiss = [-2, 0, 2].every(
      (chords) =>
        windingAt({ origin: addScaled(point, direction, chords * chord), direction }, own) !== allowed,
    );
    return isAmiss ? [{ face, uv: uvIn(mesh, triangle, 1 / 3, 1 / 3), point }] : [];
  });
}
