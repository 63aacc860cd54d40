// The mesh of the surface that lies a thickness in front of another. It has a topology of its own: whatever is too
// narrow for the wall is simply not in it, so it never crosses itself.
import { boundsOf } from '../core/bounds';
import {
  across,
  add,
  addScaled,
  clamp,
  distance,
  dot,
  flattenPoints,
  lerp,
  listPoints,
  meanOf,
  normalize,
  pointAt,
  scale,
  subtract,
  type Pair,
  type Vec3,
} from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { cropMesh, type CropField } from '../mesh/crop';
import { decimate } from '../mesh/decimate';
import {
  boundaryHalfedges,
  boundaryLoops,
  edgeBetween,
  findTwins,
  headOf,
  isBoundaryVertex,
  ringOf,
  triangleOf,
  type HalfedgeMesh,
} from '../mesh/halfedges';
import { editableCopy, splitEdge } from '../mesh/edit';
import { meshArea, triangleCount, triangleNormal, vertexCount, vertexNormals, type Mesh } from '../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../mesh/nearest';
import { splitIntoPieces } from '../mesh/pieces';
import { fillHoles } from '../mesh/refine';
import { angleAt, flipSlivers } from '../mesh/slivers';
import { weld } from '../mesh/weld';
import { meshClearing, type SignedDistance } from './clearing';

/** A foot is on a side of its triangle if the opposite corner has less than this share in it. */
const ON_SIDE = 1e-9;

/** The sign is by the angle-weighted pseudonormal at the nearest point (Bærentzen and Aanæs 2005). */
export function signedDistanceTo(given: Mesh): SignedDistance {
  const mesh = weld(given);
  const { triangles } = mesh;
  const twins = findTwins(mesh);
  const nearest = nearestFinder(buildBvh(mesh), mesh);
  const facings = Array.from({ length: triangleCount(mesh) }, (_, t) => normalize(triangleNormal(mesh, t)));
  const atVertices = Array.from({ length: vertexCount(mesh) }, (): Vec3 => [0, 0, 0]);
  triangles.forEach((vertex, h) => {
    atVertices[vertex] = addScaled(atVertices[vertex], facings[triangleOf(h)], angleAt(mesh, h));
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
    const normal = away > 0 ? scale(arm, sign / away) : normalize(facing);
    return { height: sign * away, normal, triangle: element, isPastRim };
  };
}

/** The side of a cell is this share of the thickness, as long as that gives the mesh between so many squares. */
const CELL = { share: 0.55, fewest: 4000, most: 30_000 };
const MOST_NODES = 4e6;
/** The wall may as well fill a piece with less area than so many squares of a cell, or a hole with so few vertices. */
const CRUMB = { squares: 80, vertices: 5 };
/** A hole that lies over no rim is an accident of the lattice, and is closed if it has no more vertices than this. */
const STRAY_HOLE = 60;
/** Vertices to a square of a cell. */
const DENSITY = 0.5;

/** The spacing of the lattice on which a wall of this thickness is found. */
export function cellFor(base: Mesh, thickness: number): number {
  const { min, max } = boundsOf(base.positions);
  const squaring = (count: number): number => Math.sqrt(meshArea(base) / count);
  const box = subtract(max, min).reduce((volume, side) => volume * (side + 2 * thickness), 1);
  return Math.max(
    clamp(CELL.share * thickness, squaring(CELL.most), squaring(CELL.fewest)),
    Math.cbrt(box / MOST_NODES),
  );
}

/** It faces away from the mesh, and ends over its rims. It has no pieces if the wall fills all the room that there is. */
export function parallelMesh(
  base: Mesh,
  heightOf: SignedDistance,
  thickness: number,
  cell: number,
): HalfedgeMesh[] {
  const evenPieces = (mesh: Mesh): HalfedgeMesh[] =>
    triangleCount(mesh) === 0
      ? []
      : splitIntoPieces(mesh, findTwins(mesh)).pieces.flatMap((piece) => {
          const squares = meshArea(piece) / cell ** 2;
          return squares < CRUMB.squares ? [] : decimate(piece, Math.round(DENSITY * squares));
        });
  // A step that is higher than any edge is long has the crop find the rim by bisection, and refine nothing.
  const withinRims: CropField = (point) => {
    const { height, isPastRim } = heightOf(point);
    return (isPastRim || height < 0 ? -4 : 4) * cell;
  };
  return evenPieces(meshClearing(boundsOf(base.positions), heightOf, thickness, cell))
    .flatMap((whole) => evenPieces(cropMesh(whole, withinRims).mesh))
    .map((piece) => {
      const leadsPastRim = (vertex: number): boolean => {
        const around = meanOf(ringOf(piece, vertex).map((other) => pointAt(piece.positions, other)));
        return heightOf(lerp(around, pointAt(piece.positions, vertex), 2)).isPastRim;
      };
      const holes = boundaryLoops(piece).filter(
        (loop) => loop.length <= CRUMB.vertices || (loop.length <= STRAY_HOLE && !loop.some(leadsPastRim)),
      );
      return relaxed(fillHoles(piece, holes), heightOf, thickness, cell);
    });
}

/** In cells: the balls stand on nodes, and so stay about this far short of the wall that they would all touch. */
const SCALLOP = 0.2;

/** Each round has so many steps, each by this share of the way to the mean of a vertex's neighbours. */
const RELAXING = { rounds: 3, steps: 2, share: 0.6 };
/** The share of such a step that is taken across the surface. More would flatten the fillets that the balls leave. */
const ACROSS = 0.15;

/**
 * Under a wall that is thin for the lattice, a fit cuts a sharp ridge off, and folds as it is pushed back. So the wall is
 * thicker there, by so many times the excess depth of the edges that were halved.
 */
const BLUNTING = 3;

/** The mesh with even triangles and smooth rims, brought to the thickness wherever it is nearer or only a scallop further. */
function relaxed(
  given: HalfedgeMesh,
  heightOf: SignedDistance,
  thickness: number,
  cell: number,
): HalfedgeMesh {
  const mesh = editableCopy(given);
  const most = Math.max(0, cell - CELL.share * thickness);
  const extras = new Map<number, number>();
  for (let round = 1; round <= RELAXING.rounds; round++) {
    for (const { vertex, depth } of round > 1 ? refineRidges(mesh, heightOf, thickness) : []) {
      const extra = Math.min(most, BLUNTING * (depth - SAG * thickness));
      for (const near of [vertex, ...ringOf(mesh, vertex)])
        extras.set(near, Math.max(extras.get(near) ?? 0, extra));
    }
    flipSlivers(mesh);
    const normals = vertexNormals(mesh);
    let points = listPoints(mesh.positions);
    const rings = points.map((_, vertex) => ringOf(mesh, vertex));
    for (let step = 0; step < RELAXING.steps; step++) {
      points = points.map((point, vertex, all) => {
        const [ring, isOnRim] = [rings[vertex], isBoundaryVertex(mesh, vertex)];
        const mean = meanOf((isOnRim ? [ring[0], ring.at(-1)!] : ring).map((other) => all[other]));
        const way = subtract(mean, point);
        const slide = isOnRim ? way : lerp(across(way, pointAt(normals, vertex)), way, ACROSS);
        return addScaled(point, slide, RELAXING.share);
      });
    }
    const placed = points.map((point, vertex) => {
      const { height, normal } = heightOf(point);
      const short = thickness + (extras.get(vertex) ?? 0) - height;
      return addScaled(point, normal, Math.max(short, (-SCALLOP * cell) / RELAXING.rounds));
    });
    mesh.positions = flattenPoints(placed);
  }
  flipSlivers(mesh);
  return mesh;
}

/** Of the thickness: how far an edge may cut into the wall. */
const SAG = 0.08;

/** Halves the edges that cut deeper, which over a ridge that is sharper than the lattice would make a saw. Gives the new vertices. */
function refineRidges(
  mesh: HalfedgeMesh,
  heightOf: SignedDistance,
  thickness: number,
): { vertex: number; depth: number }[] {
  const cuts: { ends: Pair; length: number; depth: number; point: Vec3 }[] = [];
  mesh.twins.forEach((twin, h) => {
    if (twin > h) return;
    const ends: Pair = [mesh.triangles[h], headOf(mesh, h)];
    const [from, to] = ends.map((end) => pointAt(mesh.positions, end));
    const middle = lerp(from, to, 0.5);
    const { height, normal } = heightOf(middle);
    const depth = thickness - height;
    if (height > 0 && depth > SAG * thickness)
      cuts.push({ ends, length: distance(from, to), depth, point: addScaled(middle, normal, depth) });
  });
  return cuts
    .sort((a, b) => b.length - a.length)
    .map(({ ends, depth, point }) => ({ vertex: splitEdge(mesh, edgeBetween(mesh, ...ends), point), depth }));
}
