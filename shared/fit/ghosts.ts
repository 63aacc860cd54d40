// A reflection makes a scanner see a second surface over the true one. A line through a solid enters and leaves it in
// turn, so of two sheets that follow each other and face the same way, one is no part of the object. A fin, a strut
// or a handle, however thin, has a far wall that faces the other way. That tells nothing where the scan shows no far
// wall of the object either, since all that is scanned from one side faces the same way.
import { addScaled, distance, dot, pointAt, scale, type Vec3 } from '../core/vector';
import { formatPoint } from '../core/words';
import { buildBvh } from '../mesh/bvh';
import { triangleNormal, vertexNormals, type Mesh } from '../mesh/mesh';
import { raycast, type Hit } from '../mesh/raycast';
import { nearnessTester } from './verify/inherited';

/**
 * Over the diagonal: how far the true surface may lie along a ghost's normal, and how far a crumple may stand out of
 * the ghost; and the least cosine between the two surfaces. A ghost across the corner of a counterbore, in the scan
 * of an oil cup, needs 0.023, 0.003 and 0.5.
 */
const GHOST = { depth: 0.03, crumple: 0.005, cosine: 0.4 };
/** Of the diagonal: a ray starts this far from its vertex, to clear the triangles there. */
const CLEARANCE = 1e-7;
/** Of the diagonal: ghosts this far apart are each named. */
const APART = 0.2;

/** What a ray meets along a vertex's normal times `sign`: whether it is suspect too, and how it faces to that normal. */
interface Wall extends Hit {
  sign: number;
  isOwn: boolean;
  cosine: number;
}

/** Those of the `suspects` among a scan's vertices that double a wall of a solid: close by, facing alike, with no far wall. */
export function ghostsAmong(scan: Mesh, suspects: number[], size: number): number[] {
  if (suspects.length === 0) return [];
  const [bvh, normals, suspected] = [buildBvh(scan), vertexNormals(scan), new Set(suspects)];
  const at = (vertex: number): Vec3 => pointAt(scan.positions, vertex);
  const isDouble = (vertex: number): boolean => {
    const normal = pointAt(normals, vertex);
    const wallFrom = (point: Vec3, sign: number): Wall[] => {
      const direction = scale(normal, sign);
      const hit = raycast(bvh, scan, { origin: addScaled(point, direction, CLEARANCE * size), direction });
      if (!hit) return [];
      const isOwn = pointAt(scan.triangles, hit.element).every((corner) => suspected.has(corner));
      return [{ ...hit, sign, isOwn, cosine: dot(normal, triangleNormal(scan, hit.element)) }];
    };
    const walls = [-1, 1].flatMap((sign) => wallFrom(at(vertex), sign));
    const near = walls.filter((wall) => wall.distance <= GHOST.depth * size);
    if (near.some(({ isOwn, cosine }) => isOwn && cosine < 0)) return false;
    const doubled = near.find(({ isOwn, cosine }) => !isOwn && cosine > GHOST.cosine);
    if (!doubled) return false;
    // The far wall lies beyond the doubled one. One on the other side may be across the air, as in a channel.
    return wallFrom(doubled.point, doubled.sign).some(({ isOwn, cosine }) => !isOwn && cosine < 0);
  };

  const isNear = nearnessTester([...suspected].filter(isDouble).map(at), GHOST.crumple * size);
  return [...suspected].filter((vertex) => isNear(at(vertex)));
}

/** A real part that was scanned only from the front looks the same, so the user is told where to look. */
export function noteOnGhosts(scan: Mesh, ghosts: number[], size: number): string[] {
  const places: Vec3[] = [];
  for (const vertex of ghosts) {
    const point = pointAt(scan.positions, vertex);
    if (places.every((place) => distance(place, point) > APART * size)) places.push(point);
  }
  if (places.length === 0) return [];
  const where = places.map((place) => `near ${formatPoint(place)}`).join(' and ');
  return [
    `Took a second surface ${where} for a reflection, and left it out. If it is a real part, fit it as a region of its own.`,
  ];
}
