// The Delaunay tetrahedra of points in space, by inserting one point after another (Bowyer 1981, Watson 1981).
import { boundsOf, centreOf, diagonalOf } from '../core/bounds';
import { BATCH, withKernels } from '../core/kernels';

type Tetrahedra = {
  /** The given points, and then the four corners of a tetrahedron far around them. */
  positions: Float64Array;
  /** Four for each tetrahedron. Facet 4 t + k is the side of tetrahedron t that faces its corner k. */
  corners: Int32Array;
  /** For each facet, the same one as seen from the tetrahedron behind it, or −1. A vacant tetrahedron has none. */
  mirrors: Int32Array;
};

/** Of the diagonal. Only triangles whose every empty sphere is about this large are lost to the outer corners. */
const FAR = 20;
/** Every 512th point goes in first, then every 64th, and so on, which keeps both walks and cavities short. */
const STRIDES = [512, 64, 8, 1];

/**
 * The points must be in general position, as any are after a slight random shake, since the predicates are not exact.
 * It is fastest if points that follow each other are near each other.
 */
export function delaunayTetrahedra(points: Float64Array): Tetrahedra {
  const count = points.length / 3;
  const bounds = boundsOf(points);
  const [centre, far] = [centreOf(bounds), FAR * diagonalOf(bounds)];
  const positions = new Float64Array(points.length + 12);
  positions.set(points);
  positions.set(
    [1, 1, 1, -1, 1, -1, 1, -1, -1, -1, -1, 1].map((sign, i) => centre[i % 3] + sign * far),
    points.length,
  );
  const turns = new Int32Array(count);
  let turn = 0;
  STRIDES.forEach((stride, round) => {
    for (let point = 0; point < count; point += stride)
      if (round === 0 || point % STRIDES[round - 1] > 0) turns[turn++] = point;
  });

  return withKernels((kernels, heap) => {
    const [tetrahedra, order] = [kernels.openTetrahedra({ positions: heap.put(positions) }), heap.put(turns)];
    let made = 1;
    for (let from = 0; from < count; from += BATCH)
      made = kernels.insertPoints({ tetrahedra, order, from, to: Math.min(count, from + BATCH) });
    const [corners, mirrors] = [0, 1].map(() => heap.reserve(Int32Array, 4 * made));
    kernels.readTetrahedra({ tetrahedra, corners, mirrors });
    return { positions, corners: corners.copy(), mirrors: mirrors.copy() };
  });
}
