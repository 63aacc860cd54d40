// What the far side of a wall has lost of its body: passages that it shuts, and parts that it does not cover.
import type { Body } from '../brep/body';
import {
  addScaled,
  dot,
  lerp,
  listPoints,
  meanOf,
  normalize,
  pointAt,
  scale,
  type Vec3,
} from '../core/vector';
import { countUpTo, sum } from '../core/statistics';
import { buildBvh } from '../mesh/bvh';
import { joinMeshes } from '../mesh/join';
import { triangleCount, triangleNormal, vertexNormals, type ShadedMesh } from '../mesh/mesh';
import type { HalfedgeMesh } from '../mesh/halfedges';
import { nearestFinder } from '../mesh/nearest';
import { raycast } from '../mesh/raycast';
import { topologyOf } from '../mesh/topology';
import type { BodyMesh } from '../tessellate/body';
import { rimsOf } from './band';
import type { SignedDistance } from './clearing';
import type { WallReading } from './offset';

/** The two sides of a wall as meshes, each facing the room that the wall leaves. */
interface WallSides {
  base: BodyMesh;
  heightOf: SignedDistance;
  pieces: HalfedgeMesh[];
  thickness: number;
  /** That of the lattice on which the pieces were found. */
  cell: number;
}

const joined = (pieces: HalfedgeMesh[]): ShadedMesh =>
  joinMeshes(pieces.map((piece) => ({ ...piece, normals: vertexNormals(piece) })));

const faceUnder = ({ base, heightOf }: WallSides, point: Vec3): number =>
  countUpTo(base.faceStarts, heightOf(point).triangle) - 1;

/** A place at which the far side has fallen apart, as at a neck, or has lost a handle, as in a bore. */
export function shutPassage(body: Body, sides: WallSides): Vec3 | undefined {
  const { pieces } = sides;
  const faces = pieces.map(({ positions }) => faceUnder(sides, pointAt(positions, 0)));
  const parted = body.shells
    .map((shell) => pieces.filter((_, k) => shell.faces.includes(faces[k])))
    .find(({ length }) => length > 1);
  if (parted) return neckBetween(parted);
  const handles = sum(pieces.map((piece) => topologyOf(piece).genus));
  return handles < genusOf(body) ? plugOf(sides) : undefined;
}

/** By the formula of Euler and Poincaré. */
function genusOf({ vertices, edges, faces, shells }: Body): number {
  const characteristic = vertices.length / 3 - edges.length + sum(faces.map(({ loops }) => 2 - loops.length));
  return shells.length - (characteristic + rimsOf(faces, (edge) => edges[edge].curve).length) / 2;
}

/** Halfway across the least gap between the first piece and any other. */
function neckBetween([first, ...others]: HalfedgeMesh[]): Vec3 {
  const nearest = nearestFinder(buildBvh(first), first);
  const gaps = others
    .flatMap(({ positions }) => listPoints(positions))
    .map((from) => ({ from, ...nearest(from) }));
  const { from, point } = gaps.reduce((a, b) => (b.distance < a.distance ? b : a));
  return lerp(from, point, 0.5);
}

/**
 * The middle of a plug, whose two ends lie back to back with none of the body between them. One that is too bent for
 * that is taken to be at the most deeply buried place.
 */
function plugOf({ base, heightOf, pieces, thickness, cell }: WallSides): Vec3 {
  const far = joined(pieces);
  const [farBvh, baseBvh] = [buildBvh(far), buildBvh(base)];
  const plugs = listPoints(far.positions).flatMap((point, vertex) => {
    if (heightOf(point).height < thickness + cell / 10) return [];
    const direction = scale(pointAt(far.normals, vertex), -1);
    const ray = { origin: addScaled(point, direction, cell / 10), direction };
    const end = raycast(farBvh, far, ray);
    if (!end || end.distance > (raycast(baseBvh, base, ray)?.distance ?? Infinity)) return [];
    const squareness = dot(direction, normalize(triangleNormal(far, end.element)));
    return { point: lerp(point, end.point, 0.5), score: squareness };
  });
  const nearest = nearestFinder(farBvh, far);
  const places =
    plugs.length > 0 ? plugs : probesOn(base).map(({ point }) => ({ point, score: nearest(point).distance }));
  return places.reduce((a, b) => (b.score > a.score ? b : a)).point;
}

/** In cells: no room that is so deep is filled, and no far side lies so far from where it should. */
const AMPLE = 4;

/** The places that have ample room for a wall and yet no far side, as on a piece that is too small for the lattice. */
export function bareSpots({ base, heightOf, pieces, thickness, cell }: WallSides): WallReading[] {
  const far = joined(pieces);
  const nearest = nearestFinder(buildBvh(far), far);
  return probesOn(base).flatMap(({ point, normal }) => {
    if (nearest(addScaled(point, normal, thickness)).distance < AMPLE * cell) return [];
    const room = thickness + AMPLE * cell;
    return heightOf(addScaled(point, normal, room)).height > room - cell / 2 ? { point, thickness: 0 } : [];
  });
}

/** A place on each open shell that has no far side at all. Films alone close it, however thin that leaves it. */
export function bareShells({ shells }: Body, sides: WallSides): WallReading[] {
  const { base, pieces } = sides;
  if (shells.length === 1) return [];
  const covered = new Set(
    pieces.flatMap(({ positions }) => listPoints(positions).map((point) => faceUnder(sides, point))),
  );
  return shells
    .filter(({ faces, closed }) => !closed && !faces.some((face) => covered.has(face)))
    .map(({ faces }) => ({
      point: pointAt(base.positions, base.triangles[3 * base.faceStarts[faces[0]]]),
      thickness: 0,
    }));
}

const PROBES = 3000;

/** The middles and normals of about so many triangles, with at least one of each face. */
function probesOn(mesh: BodyMesh): { point: Vec3; normal: Vec3 }[] {
  const { positions, triangles, faceStarts } = mesh;
  const stride = Math.ceil(triangleCount(mesh) / PROBES);
  const probes: ReturnType<typeof probesOn> = [];
  faceStarts.subarray(1).forEach((end, face) => {
    for (let t = faceStarts[face]; t < end; t += stride) {
      const corners = [0, 1, 2].map((k) => pointAt(positions, triangles[3 * t + k]));
      probes.push({ point: meanOf(corners), normal: normalize(triangleNormal(mesh, t)) });
    }
  });
  return probes;
}
