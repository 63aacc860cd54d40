import { sum } from '../../../core/statistics';
import { addToBanded, bandedMatrix, factorBanded, solveBanded } from '../../../linalg/banded';
import { nextHalfedge } from '../../../mesh/halfedges';
import { vertexCount } from '../../../mesh/mesh';
import { cornerU, cornerV, type FlatMap, type Sheet } from './sheet';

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
  let map = settle(sheet, springs);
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
    map = settle(sheet, springs);
  }
  return map;
}

function settle(sheet: Sheet, springs: Float64Array): FlatMap {
  const { triangles, turns, places, rims, border, lengths } = sheet;
  const solve = (anchors: Anchor[], period: number): Float64Array => {
    const matrix = bandedMatrix(sheet.envelopes[0]);
    const solution = new Float64Array(2 * places.length);
    springs.forEach((spring, h) => {
      const [a, b] = [places[triangles[h]], places[triangles[nextHalfedge(h)]]];
      const pull = spring * period * (turns[nextHalfedge(h)] - turns[h]);
      addToBanded(matrix, a, a, spring);
      addToBanded(matrix, b, b, spring);
      addToBanded(matrix, a, b, -spring);
      solution[2 * a] += pull;
      solution[2 * b] -= pull;
    });
    for (const { vertex, u, v, spring } of anchors) {
      addToBanded(matrix, places[vertex], places[vertex], spring);
      solution[2 * places[vertex]] += spring * u;
      solution[2 * places[vertex] + 1] += spring * v;
    }
    factorBanded(matrix);
    solveBanded(matrix, solution);
    return solution;
  };
  const leaving = new Map(border.map((h) => [triangles[h], h]));
  const gathered = (forU: Float64Array, forV: Float64Array): Float64Array =>
    new Float64Array(2 * places.length).map(
      (_, at) => (at % 2 ? forV : forU)[2 * places[at >> 1] + (at % 2)],
    );

  if (sheet.shape === 'patch') {
    // The steps have a floor, since a circle gives no height to the triangle between three close points.
    const steps = Array.from(rims[0], (vertex) => lengths[leaving.get(vertex)!] + 0.1 / rims[0].length);
    const perimeter = sum(steps);
    let angle = 0;
    const anchors = steps.map((step, i): Anchor => {
      const [u, v] = [Math.cos(angle), Math.sin(angle)].map((x) => x / Math.sqrt(Math.PI));
      angle += (2 * Math.PI * step) / perimeter;
      return { vertex: rims[0][i], u, v, spring: HELD };
    });
    const solution = solve(anchors, 0);
    return { uv: gathered(solution, solution), period: 0 };
  }

  // The rims of a tube hang on springs, which keeps a triangle with three rim vertices from going flat.
  const anchors = rims.flatMap((rim, v) =>
    Array.from(rim, (vertex) => {
      const spring = sheet.shape === 'closed' ? HELD : springs[leaving.get(vertex)!];
      return { vertex, u: 0, v, spring };
    }),
  );
  return { uv: gathered(solve([{ ...anchors[0], spring: 1 }], 1), solve(anchors, 0)), period: 1 };
}

interface Anchor {
  vertex: number;
  u: number;
  v: number;
  spring: number;
}
