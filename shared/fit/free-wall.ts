// A wall whose far side does not copy the faces of its body. That side is meshed as the boundary of the room that the
// wall leaves, and fitted as a scan is. It so does without faces that the wall uses up, and fills whatever is too narrow.
import { POLE, type Body, type BodyFace, type Draft } from '../brep/body';
import { exactCurve } from '../brep/curves';
import { approximate } from '../brep/follow';
import { liftedCurve, usesOf } from '../brep/loops';
import { sizeOfBody } from '../brep/measure';
import { joinRims, RIM_ACCURACY, rimPoints } from '../construct/band';
import { filmAcross } from '../construct/cap';
import type { SignedDistance } from '../construct/clearing';
import { liftedClear } from '../construct/lift';
import type { Height } from '../construct/mitre';
import { FACET_TILT, type WallReading } from '../construct/offset';
import { cellFor, parallelMesh, signedDistanceTo } from '../construct/parallel-mesh';
import { bareShells, bareSpots, shutPassage } from '../construct/passages';
import { turnedOver } from '../construct/thicken';
import { withWebs } from '../construct/webs';
import { boundsOf, diagonalOf } from '../core/bounds';
import { sum } from '../core/statistics';
import { cross, dot, length, normalize, pointAt, subtract, type Vec3 } from '../core/vector';
import type { HalfedgeMesh } from '../mesh/halfedges';
import { meshArea } from '../mesh/mesh';
import { footOnTriangle } from '../mesh/nearest';
import { topologyOf } from '../mesh/topology';
import { breakpoints } from '../spline/knots';
import { surfaceEvaluator } from '../spline/surface';
import { tessellateAffordably, tessellateEvenly, type BodyMesh } from '../tessellate/body';
import { joinPieces } from './join';
import { networkFitter } from './network/fitter';
import { completeOptions } from './options';
import type { FittedModel } from './result';
import { faceOf, uvIn } from './verify/spot';

/**
 * The far side is fitted to this share of the thickness, but no closer than to this share of a cell. That holds
 * for this percentage of it, which leaves out its creases. The fit is then pushed clear wherever the wall is too thin.
 */
const TOLERANCE = { ofWall: 0.08, ofCell: 0.1, within: 95 };
/** Distances are taken from the mesh that a body of so many thicknesses would get, with so many triangles at most. */
const BASE_MESH = { size: 40, triangles: 150_000 };
/** The share of a scan's effort that the network gets. After that, another lattice is the better cure. */
const PATIENCE = 0.25;
/**
 * A far side has tighter bends than a scan, and on a flange the usual layout folded in them. So it gets a patch for each
 * cell along the side of a square of its area, and so many more for each handle.
 */
const HANDLE_PATCHES = 12;

interface FreeWall {
  draft: Draft;
  misses: WallReading[];
  /** A place at which it shuts an opening, a neck or a bore, if it does. */
  shut?: Vec3;
}

/** As `thicken`, on a lattice that is `grain` times as coarse as usual. Undefined if the wall would leave no room inside the body. */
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
  const cell = grain * cellFor(base, wall);
  const pieces = parallelMesh(base, heightOf, wall, cell);
  if (pieces.length === 0) return undefined;
  const fit = networksOn(pieces, wall, cell);
  const { faces, misses } = liftedClear(
    { ...fit.body, faces: facingAway(fit.body, heightOf) },
    wall,
    clearanceOver(own, base, heightOf),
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
  // Under a thin wall, the lattice sets the size of what happens at a rim.
  const width = Math.max(wall, cell);
  sources += fit.faces.length;
  const near = withWebs([own.map(turnedOver), far], curves, { width, size, sources });
  sources += near.faces.length - own.length;
  const { draft, left } = joinRims([near.faces, far], near.curves, { width, accuracy, sources });
  // Where the wall has joined two rims or shut one, a film closes what is left.
  const films = left.map((rims, k) => filmAcross(rims.flat(), size, sources + draft.faces.length + k));
  const sides = { base, heightOf, pieces, thickness: wall, cell };
  const shutRim = left.find(([, others]) => others.length === 0)?.[0][0];
  return {
    draft: { ...draft, faces: [...draft.faces, ...films] },
    misses: [...misses, ...bareSpots(sides), ...bareShells(body, sides)],
    shut: shutRim ? rimPoints(shutRim)[0] : shutPassage(body, sides),
  };
}

/** A face may stand a chord in front of its mesh, so the distance is measured again to the surface under the foot. */
function clearanceOver(faces: BodyFace[], base: BodyMesh, heightOf: SignedDistance): (point: Vec3) => Height {
  const evaluators = faces.map(({ surface }) => surfaceEvaluator(surface, 1));
  const foot = new Float64Array(5);
  return (point) => {
    const { height, normal, triangle } = heightOf(point);
    footOnTriangle(base, triangle, point, foot);
    const partials = evaluators[faceOf(base, triangle)](...uvIn(base, triangle, foot[3], foot[4]));
    const arm = subtract(point, pointAt(partials, 0));
    const overPlane = Math.abs(dot(arm, normalize(cross(pointAt(partials, 1), pointAt(partials, 2)))));
    // Beside a sharp edge the tangent plane says nothing.
    return { height: Math.min(height, Math.max(overPlane, length(arm) * Math.cos(FACET_TILT))), normal };
  };
}

function networksOn(pieces: HalfedgeMesh[], wall: number, cell: number): FittedModel {
  const size = diagonalOf(boundsOf(pieces.flatMap(({ positions }) => [...positions])));
  const tolerance = Math.max(TOLERANCE.ofWall * wall, TOLERANCE.ofCell * cell);
  const fits = pieces.map((piece) => {
    const vertices = Uint32Array.from(piece.leaving.keys());
    // Like a mesh of voxels, one from a lattice has no sharp edges that mean anything.
    const fitter = networkFitter({ ...piece, vertices }, { size, share: 1, stepped: true }, PATIENCE);
    const patches = Math.ceil(Math.sqrt(meshArea(piece)) / cell) + HANDLE_PATCHES * topologyOf(piece).genus;
    const options = completeOptions({ within: TOLERANCE.within, patches });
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
