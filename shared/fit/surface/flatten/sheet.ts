import { KnotworkError } from '../../../core/errors';
import {
  BOUNDARY,
  boundaryHalfedges,
  boundaryLoops,
  nextHalfedge,
  previousHalfedge,
  triangleOf,
  type HalfedgeMesh,
} from '../../../mesh/halfedges';
import { meshArea, squaredBetween, triangleCount, vertexNormals, type Mesh } from '../../../mesh/mesh';
import { shortestPaths } from '../../../mesh/paths';
import { fillHoles, puncture } from '../../../mesh/refine';
import type { FlatShape, Rim } from './classify';

/** A small mesh made ready to lie flat: a disc for a patch, and otherwise a cylinder. */
export interface Sheet extends HalfedgeMesh {
  shape: FlatShape;
  /** The one rim of a disc, or the rims at the bottom and the top of a cylinder. */
  rims: Uint32Array[];
  /** The half-edges along those rims. */
  border: number[];
  /** For each corner, 1 if it lies past the seam, so that a period is added to the u of its vertex. */
  turns: Uint8Array;
  /** The length that each half-edge would like to have when flat. They enclose an area of about one. */
  lengths: Float64Array;
  /** How much the distortion of each triangle counts. */
  weights: Float64Array;
}

/** The triangles that close a hole only have to keep it open. */
const FILL_WEIGHT = 0.1;
/** The length that a radian of bend counts for, over the root of the area; and the most that it adds to a square. */
const BEND = 0.06;
const MOST_BEND = 6;
/** The size of the hole made at a pole, relative to the edges there. */
const POLE_HOLE = 0.1;

/** Closes every hole but the rims that the shape needs, and opens the poles of a closed shape. */
export function prepareSheet(scan: HalfedgeMesh, rims: Rim[], shape: FlatShape): Sheet {
  const ends = { patch: 1, tube: 2, closed: 0 }[shape];
  if (rims.length < ends) {
    const has = rims.length === 0 ? 'is closed, with no rim' : 'has only one rim';
    const advice = rims.length === 0 ? 'closed' : 'patch';
    throw new KnotworkError(
      'geometry',
      `The scan ${has}, so it is not a ${shape}. Try the shape "${advice}".`,
    );
  }
  const holes = rims.slice(ends).map(({ vertices }) => vertices);
  const filled = fillHoles(scan, holes);
  let mesh = filled;
  if (shape === 'closed') {
    for (const pole of choosePoles(mesh, holes)) mesh = puncture(mesh, pole, POLE_HOLE);
  }

  const { positions, triangles, twins, leaving } = mesh;
  const loops = shape === 'closed' ? boundaryLoops(mesh) : rims.slice(0, ends).map((rim) => rim.vertices);
  return {
    positions,
    triangles,
    twins,
    leaving,
    shape,
    rims: loops,
    border: boundaryHalfedges(mesh),
    turns: shape === 'patch' ? new Uint8Array(twins.length) : cutSeam(mesh, loops[0]),
    lengths: restLengths(
      mesh,
      vertexNormals({ ...mesh, triangles: shape === 'closed' ? mesh.triangles : scan.triangles }),
    ),
    weights: new Float64Array(triangleCount(mesh))
      .fill(1)
      .fill(FILL_WEIGHT, triangleCount(scan), triangleCount(filled)),
  };
}

/** Two vertices about as far apart on the surface as any, and if possible clear of the holes. */
function choosePoles(mesh: HalfedgeMesh, holes: Uint32Array[]): number[] {
  const clearance = 0.08 * Math.sqrt(meshArea(mesh));
  const { distances } = shortestPaths(
    mesh,
    holes.flatMap((hole) => [...hole]),
  );
  const farthest = (from: number): number => {
    const { order } = shortestPaths(mesh, [from]);
    const far = order.slice(Math.floor(0.8 * order.length));
    return far.findLast((vertex) => distances[vertex] > clearance) ?? far[far.length - 1];
  };
  const south = farthest(farthest(0));
  return [south, farthest(south)];
}

/** Walks a strip of triangles from the bottom rim to the top one, and marks the corners on its right. */
function cutSeam({ triangles, twins, leaving }: HalfedgeMesh, bottom: Uint32Array): Uint8Array {
  const start = leaving[bottom[0]];
  const onBottom = new Set(bottom);
  // For each triangle reached, the half-edge by which it was entered.
  const entries = new Map([[triangleOf(start), start]]);
  let exit = -1;
  for (const entry of entries.values()) {
    const exits = [nextHalfedge(entry), previousHalfedge(entry)];
    exit = exits.find((h) => twins[h] === BOUNDARY && !onBottom.has(triangles[h])) ?? -1;
    if (exit >= 0) break;
    for (const h of exits) {
      if (twins[h] >= 0 && !entries.has(triangleOf(twins[h]))) entries.set(triangleOf(twins[h]), twins[h]);
    }
  }
  const turns = new Uint8Array(triangles.length);
  while (exit >= 0) {
    const entry = entries.get(triangleOf(exit))!;
    turns[nextHalfedge(entry)] = turns[exit] = 1;
    exit = twins[entry];
  }
  return turns;
}

/**
 * Edge lengths in the space of position and normal together (Lai, Hu and Pottmann 2006). Where the scan bends it
 * claims more of the plane, and so more control points.
 */
function restLengths(mesh: Mesh, normals: Float64Array): Float64Array {
  const { positions, triangles } = mesh;
  const area = meshArea(mesh);
  const lengths = new Float64Array(triangles.length);
  const [flat, bend] = [new Float64Array(3), new Float64Array(3)];
  for (let first = 0; first < triangles.length; first += 3) {
    for (let k = 0; k < 3; k++) {
      const a = 3 * triangles[first + k];
      const b = 3 * triangles[first + ((k + 1) % 3)];
      flat[k] = squaredBetween(positions, a, b) / area;
      bend[k] = squaredBetween(normals, a, b) * BEND ** 2;
    }
    // The trace of the bend's metric in the triangle's own. A sliver would make it huge, so it is capped softly.
    const share = 1 / (1 + Math.abs((2 * mixedArea(bend, flat)) / mixedArea(flat, flat)) / MOST_BEND) || 0;
    for (let k = 0; k < 3; k++) lengths[first + k] = Math.sqrt(flat[k] + share * bend[k]);
  }
  return lengths;
}

/** Heron's formula as a bilinear form in the squared sides of two triangles: of one with itself, 16 times its area squared. */
const mixedArea = (a: Float64Array, b: Float64Array): number =>
  a[0] * (b[1] + b[2] - b[0]) + a[1] * (b[2] + b[0] - b[1]) + a[2] * (b[0] + b[1] - b[2]);
