import { buildBvh, searchBvh } from '../mesh/bvh';
import { nextHalfedge } from '../mesh/halfedges';
import { areaVector, triangleCount, type Mesh } from '../mesh/mesh';
import { weld } from '../mesh/weld';

/** Whether an edge of the mesh goes through a triangle with which it shares no corner. */
export function intersectsItself(given: Mesh): boolean {
  const mesh = weld(given);
  const { positions, triangles } = mesh;
  const bvh = buildBvh(mesh);
  const { boxes } = bvh;
  for (let corner = 0; corner < 3 * triangleCount(mesh); corner++) {
    const from = triangles[corner];
    const to = triangles[nextHalfedge(corner)];
    // An inner edge comes once in each direction.
    if (from > to) continue;
    const bound = (box: number): number => {
      for (let c = 0; c < 3; c++) {
        const a = positions[3 * from + c];
        const b = positions[3 * to + c];
        if (Math.max(a, b) < boxes[box + c] || Math.min(a, b) > boxes[box + 3 + c]) return 1;
      }
      return 0;
    };
    if (searchBvh(bvh, 1, bound, (triangle) => (pierces(mesh, from, to, triangle) ? 0 : 1)) >= 0) return true;
  }
  return false;
}

const normal = new Float64Array(3);
const hit = new Float64Array(3);

function pierces(mesh: Mesh, from: number, to: number, triangle: number): boolean {
  const { positions: p, triangles } = mesh;
  for (let k = 3 * triangle; k < 3 * triangle + 3; k++)
    if (triangles[k] === from || triangles[k] === to) return false;
  const area = areaVector(mesh, triangle, normal);
  const first = 3 * triangles[3 * triangle];
  let above = 0;
  let below = 0;
  for (let c = 0; c < 3; c++) {
    above += normal[c] * (p[3 * from + c] - p[first + c]);
    below += normal[c] * (p[3 * to + c] - p[first + c]);
  }
  // The heights are in units of the doubled area; an edge that lies in the plane differs from it by rounding.
  if (above * below > 0 || Math.abs(above - below) <= 1e-6 * area ** 1.5) return false;
  for (let c = 0; c < 3; c++)
    hit[c] = p[3 * from + c] + ((p[3 * to + c] - p[3 * from + c]) * above) / (above - below);
  for (let k = 0; k < 3; k++) {
    const a = 3 * triangles[3 * triangle + k];
    const b = 3 * triangles[3 * triangle + ((k + 1) % 3)];
    let inside = 0;
    for (let c = 0; c < 3; c++) {
      const d = (c + 1) % 3;
      const e = (c + 2) % 3;
      inside +=
        normal[c] *
        ((p[b + d] - p[a + d]) * (hit[e] - p[a + e]) - (p[b + e] - p[a + e]) * (hit[d] - p[a + d]));
    }
    if (inside < -1e-12 * area * area) return false;
  }
  return true;
}
