// A wall whose far side does not copy the faces of its body. That side is meshed as a level set of the distance, and
// fitted as a scan is. It so does without faces that the wall uses up, and fills whatever is too narrow for it.
import { POLE, type Body, type BodyFace, type Draft } from '../brep/body';
import { exactCurve } from '../brep/curves';
import { approximate } from '../brep/follow';
import { liftedCurve, usesOf } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import { joinRims, RIM_ACCURACY } from '../construct/band';
import { filmAcross } from '../construct/cap';
import { liftedClear } from '../construct/lift';
import type { WallReading } from '../construct/offset';
import { parallelMesh, signedDistanceTo, type SignedDistance } from '../construct/parallel-mesh';
import { turnedOver } from '../construct/thicken';
import { boundsOf, diagonalOf } from '../core/bounds';
import { sum } from '../core/statistics';
import { dot, lerp, listPoints, pointAt, type Vec3 } from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import type { HalfedgeMesh } from '../mesh/halfedges';
import { meshArea } from '../mesh/mesh';
import { nearestFinder } from '../mesh/nearest';
import { breakpoints } from '../spline/knots';
import { tessellateAffordably, tessellateEvenly, type BodyMesh } from '../tessellate/body';
import { joinPieces } from './join';
import { networkFitter } from './network/fitter';
import { completeOptions } from './options';
import type { FittedModel } from './result';
import { faceOf } from './verify/spot';

/**
 * The far side is fitted to this share of the thickness, but no closer than to this share of its own size. That holds
 * for this percentage of it, which leaves out its creases. The fit is then pushed clear wherever the wall is too thin.
 */
const TOLERANCE = { ofWall: 0.08, ofSize: 4e-4, within: 95 };
/** Distances are taken from the mesh that a body of so many thicknesses would get, with so many triangles at most. */
const BASE_MESH = { size: 40, triangles: 150_000 };

interface FreeWall {
  draft: Draft;
  misses: WallReading[];
  /** A place at which it shuts an opening or a neck, if it does. */
  shut?: Vec3;
}

/** As `thicken`, on a grid that is `grain` times as coarse as usual. Undefined if the wall would leave no room inside the body. */
export function freeWall(
  body: Body,
  thickness: number,
  sources: number,
  grain: number,
): FreeWall | undefined {
  const [wall, size] = [Math.abs(thickness), sizeOfBody(body)];
  const own = thickness < 0 ? body.faces.map(turnedOver) : body.faces;
  const base = tessellateAffordably(
    { faces: own },
    BASE_MESH.triangles,
    Math.min(size, BASE_MESH.size * wall),
  );
  const heightOf = signedDistanceTo(base);
  const pieces = parallelMesh(
    base,
    heightOf,
    wall,
    body.shells.some(({ closed }) => !closed),
    grain,
  );
  if (pieces.length === 0) return undefined;
  const fit = networksOn(pieces, wall);
  const { faces, misses } = liftedClear(
    { ...fit.body, faces: facingAway(fit.body, heightOf) },
    wall,
    (point) => {
      // The surface may stand a chord in front of its mesh.
      const { height, normal } = heightOf(point);
      return { height: height - base.chord, normal };
    },
  );

  const first = body.edges.length;
  const far = faces.map((face) => ({
    ...face,
    loops: face.loops.map((loop) =>
      loop.map((use) => (use.edge === POLE ? use : { ...use, edge: first + use.edge })),
    ),
    source: sources + face.source,
  }));
  const accuracy = RIM_ACCURACY * size;
  const curves = new Map(body.edges.map(({ curve }, edge) => [edge, curve]));
  for (const [edge, [{ face, coedge }, other]] of usesOf(far)) {
    if (other) continue;
    const [{ surface }, { pcurve }] = [far[face], coedge];
    const breaks = breakpoints(pcurve.knots, pcurve.degree);
    curves.set(
      edge,
      exactCurve(surface, pcurve) ?? approximate(liftedCurve(surface, pcurve), breaks, accuracy),
    );
  }
  const strips = { width: wall, accuracy, sources: sources + fit.faces.length };
  const { draft, left } = joinRims([own.map(turnedOver), far], curves, strips);
  // Where the wall has parted a rim, joined two or shut one, a film closes what is left.
  const films = left.map((rims, k) => filmAcross(rims, size, strips.sources + draft.faces.length + k));
  const lone = left.find(({ length }) => length === 1)?.[0][0].curve;
  const shut = pieces.length > body.shells.length ? neckBetween(pieces) : lone && pointAt(lone.points, 0);
  return {
    draft: { ...draft, faces: [...draft.faces, ...films] },
    misses: [...misses, ...bareShells(body, base, pieces, thickness)],
    shut,
  };
}

/** A place on each shell that has no far side, as one that is too small for the grid, unless the wall fills it. */
function bareShells(
  { shells }: Body,
  base: BodyMesh,
  pieces: HalfedgeMesh[],
  thickness: number,
): WallReading[] {
  if (shells.length === 1) return [];
  const nearest = nearestFinder(buildBvh(base), base);
  const covered = new Set(
    pieces.flatMap(({ positions }) =>
      listPoints(positions).map((point) => faceOf(base, nearest(point).element)),
    ),
  );
  return shells.flatMap(({ faces, closed, within }) => {
    const isFilled = closed && thickness < 0 === (within === undefined);
    if (isFilled || faces.some((face) => covered.has(face))) return [];
    return { point: pointAt(base.positions, base.triangles[3 * base.faceStarts[faces[0]]]), thickness: 0 };
  });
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

function networksOn(pieces: HalfedgeMesh[], wall: number): FittedModel {
  const size = diagonalOf(boundsOf(pieces.flatMap(({ positions }) => [...positions])));
  const tolerance = Math.max(TOLERANCE.ofWall * wall, TOLERANCE.ofSize * size);
  const areas = pieces.map(meshArea);
  const options = completeOptions({ within: TOLERANCE.within });
  const fits = pieces.map((piece, k) => {
    const vertices = Uint32Array.from(piece.leaving.keys());
    // Like a mesh of voxels, one from a grid has no sharp edges that mean anything.
    const fitter = networkFitter(
      { ...piece, vertices },
      { size, share: areas[k] / sum(areas), stepped: true },
    );
    return fitter({ options, tolerance, size }, {});
  });
  return joinPieces(fits, tolerance);
}

/** A closed fit faces outward whichever way its mesh did, but the far side of a wall must face away from the wall. */
function facingAway({ faces, shells }: Body, heightOf: SignedDistance): BodyFace[] {
  const turned = shells.flatMap((shell) => {
    const own = shell.faces.map((k) => faces[k]);
    const { positions, normals } = tessellateEvenly({ faces: own }, () => [1, 1]);
    const votes = Array.from({ length: positions.length / 3 }, (_, k) =>
      dot(heightOf(pointAt(positions, k)).normal, pointAt(normals, k)),
    );
    return sum(votes) < 0 ? shell.faces : [];
  });
  return faces.map((face, k) => (turned.includes(k) ? turnedOver(face) : face));
}
