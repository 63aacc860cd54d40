// The surface that lies a thickness in front of a mesh, as a level set of the distance from it. It has a topology of
// its own: whatever is too narrow for the wall is simply not in it, so it never crosses itself.
import { boundsOf } from '../core/bounds';
import { sum } from '../core/statistics';
import {
  add,
  addScaled,
  angleBetween,
  clamp,
  distance,
  dot,
  flattenPoints,
  listPoints,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { cropMesh, type CropField } from '../mesh/crop';
import { decimate } from '../mesh/decimate';
import {
  boundaryHalfedges,
  findTwins,
  headOf,
  isBoundaryVertex,
  ringOf,
  tipOf,
  triangleOf,
  type HalfedgeMesh,
} from '../mesh/halfedges';
import { meshLevelSet } from '../mesh/level-set';
import { meshArea, triangleCount, triangleNormal, vertexCount, vertexNormals, type Mesh } from '../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../mesh/nearest';
import { splitIntoPieces } from '../mesh/pieces';
import { weld } from '../mesh/weld';
import type { Height } from './mitre';

/** How far a point is from a mesh, negative behind it, and whether the nearest point is on a rim. */
export type SignedDistance = (point: Vec3) => Height & { isPastRim: boolean };

/** A foot is on a side of its triangle if the opposite corner has less than this share in it. */
const ON_SIDE = 1e-9;

/** The sign is by the angle-weighted pseudonormal at the nearest point (Bærentzen and Aanæs 2005). */
export function signedDistanceTo(given: Mesh): SignedDistance {
  const mesh = weld(given);
  const { positions, triangles } = mesh;
  const twins = findTwins(mesh);
  const nearest = nearestFinder(buildBvh(mesh), mesh);
  const facings = Array.from({ length: triangleCount(mesh) }, (_, t) => normalize(triangleNormal(mesh, t)));
  const atVertices = Array.from({ length: vertexCount(mesh) }, (): Vec3 => [0, 0, 0]);
  triangles.forEach((vertex, h) => {
    const armTo = (other: number): Vec3 => subtract(pointAt(positions, other), pointAt(positions, vertex));
    const angle = angleBetween(armTo(headOf(mesh, h)), armTo(tipOf(mesh, h)));
    atVertices[vertex] = addScaled(atVertices[vertex], facings[triangleOf(h)], angle);
  });
  const onRim = new Set(boundaryHalfedges({ ...mesh, twins }).map((h) => triangles[h]));
  const foot = new Float64Array(5);
  return (target) => {
    const { element, point, distance: away } = nearest(target);
    footOnTriangle(mesh, element, target, foot);
    const shares = [1 - foot[3] - foot[4], foot[3], foot[4]];
    const [corner, opposite] = [
      shares.findIndex((s) => s > 1 - ON_SIDE),
      shares.findIndex((s) => s < ON_SIDE),
    ];
    let [facing, isPastRim] = [facings[element], false];
    if (corner >= 0) {
      const vertex = triangles[3 * element + corner];
      [facing, isPastRim] = [atVertices[vertex], onRim.has(vertex)];
    } else if (opposite >= 0) {
      const twin = twins[3 * element + ((opposite + 1) % 3)];
      if (twin >= 0) facing = add(facing, facings[triangleOf(twin)]);
      else isPastRim = true;
    }
    const arm = subtract(target, point);
    const sign = dot(arm, facing) < 0 ? -1 : 1;
    return { height: sign * away, normal: away > 0 ? scale(arm, sign / away) : normalize(facing), isPastRim };
  };
}

/** The side of a cell is this share of the thickness, as long as that gives the mesh between so many squares. */
const CELL = { share: 0.8, fewest: 2000, most: 30_000 };
/** In cells: the level is taken so much further out and then brought back, which rounds its creases and blunts its wedges. */
const ROUNDING = 0.6;
const MOST_NODES = 4e6;
/** In cells: a cube that the level passes through has no corner further from it than its diagonal. */
const BAND = 1.8;
/**
 * The wall may as well fill a crumb: a piece with less area than so many squares of a cell, or so slender that the
 * normals at the ends of its edges have less than this cosine on average.
 */
const CRUMB = { squares: 30, cosine: 0.7 };

/** It faces away from the mesh, and ends over its rims. It has no pieces if the wall fills all the room that there is. */
export function parallelMesh(
  base: Mesh,
  heightOf: SignedDistance,
  thickness: number,
  isOpen: boolean,
  grain: number,
): HalfedgeMesh[] {
  const { min, max } = boundsOf(base.positions);
  const squaring = (count: number): number => Math.sqrt(meshArea(base) / count);
  const box = subtract(max, min).reduce((volume, side) => volume * (side + 2 * thickness), 1);
  const cell =
    grain *
    Math.max(
      clamp(CELL.share * thickness, squaring(CELL.most), squaring(CELL.fewest)),
      Math.cbrt(box / MOST_NODES),
    );
  const level = thickness + ROUNDING * cell;
  const [low, high] = [addScaled(min, [1, 1, 1], -level - cell), addScaled(max, [1, 1, 1], level + cell)];

  // A distance changes no faster than its point moves, so most nodes are known to be out of the band unasked.
  let empty = { centre: low, radius: 0 };
  const inBand = (point: Vec3): number => {
    if (distance(point, empty.centre) < empty.radius) return NaN;
    const { height } = heightOf(point);
    empty = { centre: point, radius: Math.abs(Math.abs(height) - level) - BAND * cell };
    return Math.abs(height - level) < BAND * cell ? height - level : NaN;
  };
  const whole = meshLevelSet(inBand, low, high, cell);
  if (triangleCount(whole) === 0) return [];
  // A step that is higher than any edge is long has the crop find the rim by bisection, and refine nothing.
  const withinRims: CropField = (point) => (heightOf(point).isPastRim ? -2 : 2) * cell;
  const mesh = isOpen ? cropMesh(whole, withinRims).mesh : whole;
  return splitIntoPieces(mesh, findTwins(mesh)).pieces.flatMap((piece) => {
    const squares = meshArea(piece) / cell ** 2;
    if (squares < CRUMB.squares) return [];
    const even = decimate(piece, Math.round(1.2 * squares));
    const normals = vertexNormals(even);
    const cosines = Float64Array.from(even.triangles, (vertex, h) =>
      dot(pointAt(normals, vertex), pointAt(normals, headOf(even, h))),
    );
    if (sum(cosines) < CRUMB.cosine * cosines.length) return [];
    return relaxed(even, heightOf, thickness, level - thickness);
  });
}

/** Pairs of steps towards the mean of the neighbours and away from it, which smooth without shrinking (Taubin 1995). */
const RELAXING = { steps: [0.6, -0.63], pairs: 3, rounds: 3 };

/** The mesh of a level set, moved `back` to the thickness, and with its jagged creases smoothed away from the wall. */
function relaxed(
  mesh: HalfedgeMesh,
  heightOf: SignedDistance,
  thickness: number,
  back: number,
): HalfedgeMesh {
  let points = listPoints(mesh.positions);
  const rings = points.map((_, vertex) => {
    const ring = ringOf(mesh, vertex);
    return isBoundaryVertex(mesh, vertex) ? [ring[0], ring.at(-1)!] : ring;
  });
  const stepped = (from: Vec3[], share: number): Vec3[] =>
    from.map((point, vertex) => {
      const each = share / rings[vertex].length;
      return rings[vertex].reduce(
        (moved, other) => addScaled(moved, subtract(from[other], point), each),
        point,
      );
    });
  for (let round = 0; round < RELAXING.rounds; round++) {
    for (let pair = 0; pair < RELAXING.pairs; pair++) points = RELAXING.steps.reduce(stepped, points);
    const normals = round === 0 && vertexNormals({ ...mesh, positions: flattenPoints(points) });
    points = points.map((given, vertex) => {
      const point = normals ? addScaled(given, pointAt(normals, vertex), -back) : given;
      const { height, normal } = heightOf(point);
      return height < thickness ? addScaled(point, normal, thickness - height) : point;
    });
  }
  return { ...mesh, positions: flattenPoints(points) };
}
