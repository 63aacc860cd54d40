// Self-crossings. The mesh proposes them and the surfaces confirm them, since the triangles of a wall that is thinner
// than their chord cross where the wall does not.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { clamp, pointAt, type Pair } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import { nextHalfedge } from '../../mesh/halfedges';
import { somePiercing, type Piercing } from '../../mesh/intersection';
import { footOnTriangle } from '../../mesh/nearest';
import { footFinder } from '../../spline/foot';
import { surfaceEvaluator } from '../../spline/surface';
import { faceOf, MOST_SPOTS, uvIn, type FaceMesh, type Faces, type Spot } from './spot';

/** Of the diagonal. Surfaces that go less far through each other than this only touch. */
const TOUCHING = 1e-6;
/** Where a side is tried, before and after the place at which it pierces, in shares of its length. */
const TRIALS = [1 / 64, 1 / 16, 1 / 4, 1];

/** One spot for each triangle of the mesh under which its surface passes through a face, its own included. */
export function findCrossings(
  faces: Faces,
  mesh: FaceMesh,
  bvh: Bvh = buildBvh(mesh),
  mayTouch: (face: number, other: number) => boolean = () => false,
): Spot[] {
  const { uvs, triangles } = mesh;
  const depth = TOUCHING * diagonalOf(boundsOf(mesh.positions));
  const evaluators = faces.map(({ surface }) => surfaceEvaluator(surface));
  const finders = faces.map(({ surface }) => footFinder(surface));
  const onTriangle = new Float64Array(5);

  /** The surface under the side must be found both in front of the other surface and behind it. */
  const confirm = ({ halfedge, share, pierced }: Piercing, face: number, other: number): Spot | undefined => {
    const [from, to] = [2 * triangles[halfedge], 2 * triangles[nextHalfedge(halfedge)]];
    const spotAt = (t: number): Spot => {
      const uv: Pair = [
        uvs[from] + t * (uvs[to] - uvs[from]),
        uvs[from + 1] + t * (uvs[to + 1] - uvs[from + 1]),
      ];
      return { face, uv, point: pointAt(evaluators[face](...uv), 0) };
    };
    const spot = spotAt(share);
    footOnTriangle(mesh, pierced, spot.point, onTriangle);
    const start = uvIn(mesh, pierced, onTriangle[3], onTriangle[4]);
    let [inFront, behind] = [false, false];
    for (const trial of TRIALS) {
      for (const t of [share - trial, share + trial]) {
        const { distance, height } = finders[other](spotAt(clamp(t, 0, 1)).point, start);
        // A point that lies beyond the other surface's end is on neither side of it.
        if (Math.abs(height) < Math.max(depth, Math.abs(distance) / 2)) continue;
        if (height > 0) inFront = true;
        else behind = true;
      }
      if (inFront && behind) return spot;
    }
    return undefined;
  };

  const spots = new Map<number, Spot>();
  somePiercing(mesh, bvh, (piercing) => {
    const triangle = Math.floor(piercing.halfedge / 3);
    const [face, other] = [faceOf(mesh, triangle), faceOf(mesh, piercing.pierced)];
    const spot = !spots.has(triangle) && !mayTouch(face, other) && confirm(piercing, face, other);
    if (spot) spots.set(triangle, spot);
    return spots.size >= MOST_SPOTS;
  });
  return [...spots.values()];
}
