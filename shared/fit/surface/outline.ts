import Delaunator from 'delaunator';
import { quantile } from '../../core/statistics';
import { BOUNDARY, nextHalfedge, previousHalfedge, triangleOf } from '../../mesh/halfedges';
import { gather } from '../../mesh/mesh';
import { spreadIndices } from './samples';

/** A larger cloud is thinned to this, which moves its outline by a thousandth of its size at most. */
const MOST_POINTS = 500_000;
/** An edge this many times the usual spacing crosses empty space. */
const GAP = 3;
/** A gap with a shorter rim is chance, not a hole. */
const FEWEST_HOLE_EDGES = 16;

/**
 * The rims of flat (u, v) points, with the points on their left: those of the Delaunay triangulation without its
 * long triangles. This is an alpha shape (Edelsbrunner, Kirkpatrick and Seidel 1983) whose alpha grows where the
 * points are sparse.
 */
export function alphaOutline(flat: Float64Array): Uint32Array[] {
  const chosen = spreadIndices(flat.length / 2, MOST_POINTS);
  const uv = gather(flat, chosen, 2);
  // Delaunator merges points closer than an absolute epsilon, so they are brought to unit size.
  const size = uv.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const { triangles, halfedges: twins } = new Delaunator(uv.map((x) => x / size));
  const lengths = Float64Array.from(triangles, (a, h) => {
    const b = triangles[nextHalfedge(h)];
    return Math.sqrt((uv[2 * a] - uv[2 * b]) ** 2 + (uv[2 * a + 1] - uv[2 * b + 1]) ** 2);
  });
  const longest = new Float64Array(triangles.length / 3);
  lengths.forEach((length, h) => (longest[triangleOf(h)] = Math.max(longest[triangleOf(h)], length)));
  const usual = quantile(longest.slice(), 0.5);
  // The spacing at a point is the size of its smallest triangle, which a gap beside it does not change.
  const spacing = new Float64Array(chosen.length).fill(Infinity);
  triangles.forEach((point, h) => (spacing[point] = Math.min(spacing[point], longest[triangleOf(h)])));
  const kept = new Uint8Array(longest.length).map((_, t) => {
    const local =
      (spacing[triangles[3 * t]] + spacing[triangles[3 * t + 1]] + spacing[triangles[3 * t + 2]]) / 3;
    return Number(longest[t] <= GAP * Math.max(usual, local));
  });

  const isRim = (h: number): boolean => twins[h] === BOUNDARY || !kept[triangleOf(twins[h])];
  const traced = new Uint8Array(triangles.length);
  const rims: Uint32Array[] = [];
  for (let start = 0; start < triangles.length; start++) {
    if (traced[start] || !kept[triangleOf(start)] || !isRim(start)) continue;
    const rim: number[] = [];
    let doubledArea = 0;
    // Delaunator winds clockwise, so the rim is followed backward.
    for (let h = start; !traced[h];) {
      const [a, b] = [triangles[nextHalfedge(h)], triangles[h]];
      doubledArea += uv[2 * a] * uv[2 * b + 1] - uv[2 * b] * uv[2 * a + 1];
      traced[h] = 1;
      rim.push(chosen[b]);
      for (h = previousHalfedge(h); !isRim(h);) h = previousHalfedge(twins[h]);
    }
    if (doubledArea > 0 || rim.length >= FEWEST_HOLE_EDGES) rims.push(Uint32Array.from(rim));
  }
  return rims;
}
