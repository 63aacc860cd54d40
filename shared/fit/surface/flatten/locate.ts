import { pointAt } from '../../../core/vector';
import { buildBvh } from '../../../mesh/bvh';
import { nextInFan, triangleOf, type HalfedgeMesh } from '../../../mesh/halfedges';
import { meshArea, triangleCount, vertexCount, type Mesh } from '../../../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../../../mesh/nearest';
import type { Parameterization } from '../parameterization';

/** A walk that ends farther off than this share of a triangle's size may have taken a wrong turn. */
const ASTRAY = 0.3;

/**
 * Gives a point of the scan the (u, v) of the nearest point of the coarse mesh, whose `corners` have theirs. It
 * walks there from the vertex's representative, and so stays on the right side of a thin wall.
 */
export function locator(
  coarse: HalfedgeMesh,
  corners: Float64Array,
  representatives: Uint32Array,
): Parameterization['locate'] {
  const { triangles } = coarse;
  const nearest = nearestFinder(buildBvh(coarse), coarse);
  const astray = (ASTRAY ** 2 * meshArea(coarse)) / triangleCount(coarse);
  const tried = new Uint32Array(triangleCount(coarse));
  const foot = new Float64Array(5);
  let query = 0;

  /** Writes the parameters, and returns the squared distance. */
  const walk = (point: Float64Array, start: number, out: Float64Array, at: number): number => {
    query++;
    let least = Infinity;
    let best = -1;
    let inside = false;
    // Around the start, and then around the corners of the best triangle for as long as that changes.
    for (let centre = start, corner = 0; corner <= 3; centre = triangles[3 * best + corner++]) {
      for (let h = coarse.leaving[centre]; h >= 0; h = nextInFan(coarse, h)) {
        const t = triangleOf(h);
        if (tried[t] === query) continue;
        tried[t] = query;
        const squared = footOnTriangle(coarse, t, point, foot);
        if (!(squared < least)) continue;
        least = squared;
        best = t;
        corner = 0;
        const s = foot[3];
        const r = foot[4];
        for (let c = 0; c < 2; c++) {
          out[at + c] =
            (1 - s - r) * corners[6 * t + c] + s * corners[6 * t + 2 + c] + r * corners[6 * t + 4 + c];
        }
        inside = s > 0 && r > 0 && s + r < 1 - 1e-12;
      }
      // Not before the whole fan is tried: at a sharp edge it holds both sides of the wall.
      if (inside && least < astray) break;
    }
    return least;
  };

  return (point, vertex, out, at) => {
    const squared = walk(point, representatives[vertex], out, at);
    if (squared > astray) {
      const { element, distance } = nearest(pointAt(point, 0));
      if (distance ** 2 < 0.1 * squared) walk(point, triangles[3 * element], out, at);
    }
    // The seam of a cylinder need not be straight, so u may lie a turn out.
    out[at] -= Math.floor(out[at]);
  };
}

/** Extends `locate` to `count` points, of which a mesh has the first. Each of the others goes by the nearest of those. */
export function forOthers(
  locate: Parameterization['locate'],
  mesh: Mesh,
  count: number,
): Parameterization['locate'] {
  if (count === vertexCount(mesh)) return locate;
  const vertices = { positions: mesh.positions, triangles: new Uint32Array() };
  const nearest = nearestFinder(buildBvh(vertices), vertices);
  const beside = new Int32Array(count).map((_, vertex) => (vertex < vertexCount(mesh) ? vertex : -1));
  return (point, vertex, out, at) => {
    if (beside[vertex] < 0) beside[vertex] = nearest(pointAt(point, 0)).element;
    locate(point, beside[vertex], out, at);
  };
}
