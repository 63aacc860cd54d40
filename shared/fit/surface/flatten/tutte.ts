import { KnotworkError } from '../../../core/errors';
import { sum } from '../../../core/statistics';
import { addCoupling, solveSystem, type GraphSystem } from '../../../linalg/graph-system';
import { nextHalfedge } from '../../../mesh/halfedges';
import { vertexCount } from '../../../mesh/mesh';
import { cornerU, cornerV, vertexSystem, type FlatMap, type Sheet } from './sheet';

const REWEIGHTINGS = 6;
/** Stiff enough to hold a vertex in place against its edges. */
const HELD = 1e10;

/**
 * A map with no fold: each edge is a spring, and the rims are held on a circle or pulled to two lines (Tutte 1963).
 * Plain springs crush whatever sticks out, so they are slackened where the map is too small and solved again
 * (after Yoshizawa, Belyaev and Seidel 2004).
 */
export function tutteMap(sheet: Sheet): FlatMap {
  const { triangles, lengths } = sheet;
  const mean = sum(lengths) / lengths.length;
  const springs = lengths.map((length) => 1 / (length / mean + 0.01));
  const system = vertexSystem(sheet, 1);
  let map = settle(sheet, system, springs);
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const flat = new Float64Array(vertexCount(sheet));
    const rest = new Float64Array(flat.length);
    triangles.forEach((vertex, h) => {
      const du = cornerU(sheet, map, nextHalfedge(h)) - cornerU(sheet, map, h);
      const dv = cornerV(sheet, map, nextHalfedge(h)) - cornerV(sheet, map, h);
      flat[vertex] += Math.hypot(du, dv);
      rest[vertex] += lengths[h];
    });
    triangles.forEach((a, h) => {
      const b = triangles[nextHalfedge(h)];
      springs[h] *= Math.sqrt(Math.max(1e-4, (flat[a] + flat[b]) / (rest[a] + rest[b])));
    });
    const stiffest = springs.reduce((a, b) => Math.max(a, b));
    springs.forEach((spring, h) => (springs[h] = Math.max(spring / stiffest, 1e-8)));
    map = settle(sheet, system, springs);
  }
  return map;
}

function settle(sheet: Sheet, system: GraphSystem, springs: Float64Array): FlatMap {
  const { triangles, turns, leaving, rims, lengths } = sheet;
  const solve = (anchors: Anchor[], period: number): Float64Array => {
    const forces = new Float64Array(2 * leaving.length);
    springs.forEach((spring, h) => {
      const [a, b] = [triangles[h], triangles[nextHalfedge(h)]];
      const pull = spring * period * (turns[nextHalfedge(h)] - turns[h]);
      addCoupling(system, a, a, spring);
      addCoupling(system, b, b, spring);
      addCoupling(system, a, b, -spring);
      forces[2 * a] += pull;
      forces[2 * b] -= pull;
    });
    for (const { vertex, u, v, spring } of anchors) {
      addCoupling(system, vertex, vertex, spring);
      forces[2 * vertex] += spring * u;
      forces[2 * vertex + 1] += spring * v;
    }
    const solution = solveSystem(system, forces);
    if (!solution)
      throw new KnotworkError('geometry', 'The scan cannot be laid flat. Try the shape "plane".');
    return solution;
  };

  if (sheet.shape === 'patch') {
    // The steps have a floor, since a circle gives no height to the triangle between three close points.
    const steps = Array.from(rims[0], (vertex) => lengths[leaving[vertex]] + 0.1 / rims[0].length);
    const perimeter = sum(steps);
    let angle = 0;
    const anchors = steps.map((step, i): Anchor => {
      const [u, v] = [Math.cos(angle), Math.sin(angle)].map((x) => x / Math.sqrt(Math.PI));
      angle += (2 * Math.PI * step) / perimeter;
      return { vertex: rims[0][i], u, v, spring: HELD };
    });
    return { uv: solve(anchors, 0), period: 0 };
  }

  // The rims of a tube hang on springs, which keeps a triangle with three rim vertices from going flat.
  const anchors = rims.flatMap((rim, v) =>
    Array.from(rim, (vertex) => {
      const spring = sheet.shape === 'closed' ? HELD : springs[leaving[vertex]];
      return { vertex, u: 0, v, spring };
    }),
  );
  const around = solve([{ ...anchors[0], spring: 1 }], 1);
  return { uv: solve(anchors, 0).map((along, at) => (at % 2 ? along : around[at])), period: 1 };
}

interface Anchor {
  vertex: number;
  u: number;
  v: number;
  spring: number;
}
