// Where the descents to exact faces or edges start: on the triangles that stand for them.
import { withKernels } from '../../core/kernels';
import type { Bvh } from '../../mesh/bvh';
import type { Mesh } from '../../mesh/mesh';

/** Triangles, each of which lies within `chord` of the face or edge that owns it. Owners count from 0. */
export interface Proxy {
  mesh: Mesh;
  bvh: Bvh;
  owners: Int32Array;
  ownerCount: number;
  chord: number;
}

/** A triangle, whose it is, and its nearest point as in `footOnTriangle`. */
export interface Candidate {
  owner: number;
  element: number;
  distance: number;
  s: number;
  t: number;
}

/** A call of the kernel ends once it has found so many candidates. */
const AT_ONCE = 512;

/**
 * Tells `visit`, for each of some flat targets in turn, the nearest triangle of each owner that may be the nearest.
 * Targets that come in order are found fastest.
 */
export function visitCandidates(
  { mesh: { positions, triangles }, bvh, owners, ownerCount, chord }: Proxy,
  targets: Float64Array,
  visit: (target: number, candidates: Candidate[]) => void,
): void {
  const count = targets.length / 3;
  if (count === 0) return;
  withKernels((kernels, heap) => {
    const search = {
      ...heap.putAll({ positions, triangles, ...bvh, owners, targets }),
      margin: 2 * chord,
      stack: heap.reserve(Float64Array, bvh.nodes.length + 2),
      enough: AT_ONCE,
      found: heap.reserve(Float64Array, 5 * (AT_ONCE + ownerCount)),
      ends: heap.reserve(Int32Array, count),
    };
    for (let from = 0; from < count;) {
      const to = kernels.findCandidates({ ...search, from, to: count });
      const [found, ends] = [search.found.view(), search.ends.view()];
      for (let at = 0; from < to; from++) {
        const candidates: Candidate[] = [];
        for (; at < 5 * ends[from]; at += 5) {
          candidates.push({
            owner: found[at] | 0,
            element: found[at + 1] | 0,
            distance: found[at + 2],
            s: found[at + 3],
            t: found[at + 4],
          });
        }
        visit(from, candidates);
      }
    }
  });
}
