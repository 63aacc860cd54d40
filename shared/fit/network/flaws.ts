// Where a network folds or passes through itself, by the judge's own finders on quick meshes.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { clamp } from '../../core/vector';
import { squaredBetween } from '../../mesh/mesh';
import { subdivideBreaks } from '../../spline/knots';
import { tessellateBody } from '../../tessellate/body';
import { findCrossings } from '../verify/crossings';
import { findFolds } from '../verify/folds';
import type { FaceMesh, Faces, Spot } from '../verify/spot';
import { networkEvaluator, siteIn, type Network } from './cells';
import type { Site } from './layout';
import { networkDraft, surfacesOf } from './space';

export const siteOf = ({ face, uv: [u, v] }: Spot): Site => ({ patch: face, u, v });

/** A cell is looked at in so many steps each way, and closer wherever du × dv changes by this share of itself in one. */
const GLANCE = { steps: 4, change: 0.3 };

/** The places where the normal turns over within `width`, in all cells or in those given. */
export function foldsOf(network: Network, width: number, among = network.cells.list): Spot[] {
  const { cells } = network;
  const evaluate = networkEvaluator(network);
  const side = GLANCE.steps + 1;
  const [positions, uvs, triangles]: number[][] = [[], [], []];
  const faceStarts = new Int32Array(cells.strides.length + 1);
  // With a zero at the end, to measure lengths from.
  const areas = new Float64Array(3 * side * side + 3);
  const differ = (a: number, b: number): boolean =>
    squaredBetween(areas, 3 * a, 3 * b) > GLANCE.change ** 2 * squaredBetween(areas, 3 * a, 3 * side * side);
  for (const cell of among) {
    const siteAt = (k: number): Site =>
      siteIn(cells, cell, (k % side) / GLANCE.steps, Math.floor(k / side) / GLANCE.steps);
    for (let k = 0; k < side * side; k++) {
      const d = evaluate(siteAt(k));
      areas[3 * k] = d[4] * d[8] - d[5] * d[7];
      areas[3 * k + 1] = d[5] * d[6] - d[3] * d[8];
      areas[3 * k + 2] = d[3] * d[7] - d[4] * d[6];
    }
    for (let k = 0; k < side * GLANCE.steps; k++) {
      if (k % side === GLANCE.steps || !(differ(k, k + side + 1) || differ(k + 1, k + side))) continue;
      const at = uvs.length / 2;
      for (const site of [k, k + 1, k + side + 1, k + side].map(siteAt)) {
        positions.push(...evaluate(site).subarray(0, 3));
        uvs.push(site.u, site.v);
      }
      triangles.push(at, at + 1, at + 2, at, at + 2, at + 3);
    }
    faceStarts.fill(triangles.length / 3, cell.patch + 1);
  }
  if (triangles.length === 0) return [];
  const mesh = faceMesh(positions, uvs, triangles, faceStarts);
  return findFolds(facesOf(network), mesh, width / diagonalOf(boundsOf(mesh.positions)));
}

/** The folds that the judge will find on the mesh that it exports. That is dearer, and sees slivers that a glance misses. */
export function exportedFoldsOf(network: Network): Spot[] {
  const faces = facesOf(network);
  return findFolds(faces, tessellateBody(networkDraft(network.cells.space.layout, faces)));
}

export function crossingsOf(network: Network): Spot[] {
  return findCrossings(facesOf(network), gridMesh(network));
}

const facesOf = ({ cells, control }: Network): Faces =>
  surfacesOf(cells.space, control).map((surface) => ({ surface }));

/** The share of a cell by which the mesh keeps off the seams, where patches with other knots would pierce it. */
const MARGIN = 0.002;

/** Eight triangles for each cell. */
function gridMesh(network: Network): FaceMesh {
  const evaluate = networkEvaluator(network);
  const [positions, uvs, triangles, faceStarts]: number[][] = [[], [], [], [0]];
  network.cells.space.breaks.forEach((pair, patch) => {
    const [us, vs] = pair.map((breaks) =>
      subdivideBreaks(breaks, breaks.slice(1).fill(2)).map((t) =>
        clamp(t, MARGIN * breaks[1], 1 - MARGIN * (1 - breaks.at(-2)!)),
      ),
    );
    us.forEach((u, i) =>
      vs.forEach((v, j) => {
        const d = evaluate({ patch, u, v });
        const at = positions.push(d[0], d[1], d[2]) / 3 - 1;
        uvs.push(u, v);
        if (i > 0 && j > 0)
          triangles.push(at, at - vs.length, at - vs.length - 1, at, at - vs.length - 1, at - 1);
      }),
    );
    faceStarts.push(triangles.length / 3);
  });
  return faceMesh(positions, uvs, triangles, faceStarts);
}

function faceMesh(
  positions: number[],
  uvs: number[],
  triangles: number[],
  faceStarts: ArrayLike<number>,
): FaceMesh {
  return {
    positions: Float64Array.from(positions),
    uvs: Float64Array.from(uvs),
    triangles: Uint32Array.from(triangles),
    faceStarts,
  };
}
