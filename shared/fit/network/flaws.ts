// Where a network folds or passes through itself, by the judge's own finders on quick meshes.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { withKernels } from '../../core/kernels';
import { begin, routine } from '../../core/parallel';
import { clamp } from '../../core/vector';
import { triangleCount } from '../../mesh/mesh';
import { subdivideBreaks } from '../../spline/knots';
import { tessellateBody } from '../../tessellate/body';
import { findCrossings } from '../verify/crossings';
import { findFolds } from '../verify/folds';
import { MOST_SPOTS, type FaceMesh, type Faces, type Spot } from '../verify/spot';
import { evaluateSites, putCells, type Cell, type Network } from './cells';
import type { Site } from './layout';
import { networkDraft, surfacesOf } from './space';

export const siteOf = ({ face, uv: [u, v] }: Spot): Site => ({ patch: face, u, v });

/** A cell is looked at in so many steps each way, and closer wherever du × dv changes by this share of itself in one. */
const GLANCE = { steps: 4, change: 0.3 };

/** The places where the normal turns over within `width`, in all cells or in those given. */
export function foldsOf(network: Network, width: number, among = network.cells.list): Spot[] {
  const { starts, lengths, strides } = network.cells;
  const { steps } = GLANCE;
  const drawn: Drawing = {
    patches: [],
    uvs: [],
    triangles: [],
    faceStarts: new Int32Array(strides.length + 1),
  };
  const vertices = new Int32Array((steps + 1) ** 2);
  unsteadySquares(network, among).forEach((mask, i) => {
    if (mask === 0) return;
    const { patch, spanU, spanV } = among[i];
    const vertexAt = (x: number, y: number): number => {
      const k = x + (steps + 1) * y;
      if (vertices[k] >= 0) return vertices[k];
      drawn.uvs.push(
        starts[spanU] + (x / steps) * lengths[spanU],
        starts[spanV] + (y / steps) * lengths[spanV],
      );
      return (vertices[k] = drawn.patches.push(patch) - 1);
    };
    vertices.fill(-1);
    for (let bit = 0; mask >> bit > 0; bit++) {
      if (!((mask >> bit) & 1)) continue;
      const x = bit % steps;
      const y = (bit - x) / steps;
      const near = vertexAt(x, y);
      const far = vertexAt(x + 1, y + 1);
      drawn.triangles.push(near, vertexAt(x + 1, y), far, near, far, vertexAt(x, y + 1));
    }
    drawn.faceStarts.fill(drawn.triangles.length / 3, patch + 1);
  });
  if (drawn.triangles.length === 0) return [];
  const mesh = meshOf(network, drawn);
  return foldsAmong({
    faces: facesOf(network),
    mesh,
    widthShare: width / diagonalOf(boundsOf(mesh.positions)),
  });
}

interface FoldSearch {
  faces: Faces;
  mesh: FaceMesh;
  widthShare?: number;
}

/** Threads share out the patches in so many groups, if they have so many triangles in all. */
const SHARING = { groups: 6, triangles: 2000 };

/** As `findFolds`. */
function foldsAmong(search: FoldSearch): Spot[] {
  const isWorthSharing = triangleCount(search.mesh) >= SHARING.triangles;
  return begin(searchPatches, search, SHARING.groups, isWorthSharing)().flat().slice(0, MOST_SPOTS);
}

export const searchPatches = routine(
  'searchPatches',
  ({ faces, mesh, widthShare }: FoldSearch) =>
    (group): Spot[] => {
      const isOwn = (patch: number): boolean => Math.floor((patch * SHARING.groups) / faces.length) === group;
      return findFolds(
        faces.map((face, patch) => (isOwn(patch) ? face : undefined)),
        mesh,
        widthShare,
      );
    },
);

/** For each cell a mask with a bit for each of its squares, row by row of v, which is set where it needs a closer look. */
function unsteadySquares({ cells, control }: Network, among: Cell[]): Int32Array {
  const listed = new Int32Array(3 * among.length);
  among.forEach(({ patch, spanU, spanV }, i) => listed.set([patch, spanU, spanV], 3 * i));
  return withKernels((kernels, heap) => {
    const masks = heap.reserve(Int32Array, among.length);
    kernels.markUnsteady({
      cells: putCells(kernels, heap, cells),
      ...heap.putAll({ control, listed }),
      ...GLANCE,
      masks,
    });
    return masks.copy();
  });
}

/** The folds that the judge will find on the mesh that it exports. That is dearer, and sees slivers that a glance misses. */
export function exportedFoldsOf(network: Network): Spot[] {
  const faces = facesOf(network);
  return foldsAmong({ faces, mesh: tessellateBody(networkDraft(network.cells.space.layout, faces)) });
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
  const { breaks: all } = network.cells.space;
  const drawn: Drawing = { patches: [], uvs: [], triangles: [], faceStarts: new Int32Array(all.length + 1) };
  all.forEach((pair, patch) => {
    const [us, vs] = pair.map((breaks) =>
      subdivideBreaks(breaks, breaks.slice(1).fill(2)).map((t) =>
        clamp(t, MARGIN * breaks[1], 1 - MARGIN * (1 - breaks.at(-2)!)),
      ),
    );
    for (let i = 0; i < us.length; i++) {
      for (let j = 0; j < vs.length; j++) {
        const at = drawn.patches.push(patch) - 1;
        drawn.uvs.push(us[i], vs[j]);
        if (i > 0 && j > 0)
          drawn.triangles.push(at, at - vs.length, at - vs.length - 1, at, at - vs.length - 1, at - 1);
      }
    }
    drawn.faceStarts[patch + 1] = drawn.triangles.length / 3;
  });
  return meshOf(network, drawn);
}

/** A mesh in the domain. */
interface Drawing {
  patches: number[];
  uvs: number[];
  triangles: number[];
  faceStarts: Int32Array;
}

function meshOf(network: Network, { patches, uvs, triangles, faceStarts }: Drawing): FaceMesh {
  const sites = { patches: new Int32Array(patches), uv: new Float64Array(uvs) };
  const { positions } = evaluateSites(network, sites);
  return { positions, uvs: sites.uv, triangles: new Uint32Array(triangles), faceStarts };
}
