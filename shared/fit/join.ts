// From the fits of a scan's pieces to one body, in which a piece that lies inside another is the wall of a cavity.
import { POLE, type Body, type BodyFace, type Draft } from '../brep/body';
import { unusedEdge, usesOf } from '../brep/loops';
import { draftOf } from '../brep/sew';
import { assemble } from '../construct/assemble';
import { boundsOf, diagonalOf, type Bounds } from '../core/bounds';
import { dot, listPoints, normalize, pointAt, type Vec3 } from '../core/vector';
import { buildBvh, type Bvh } from '../mesh/bvh';
import { triangleNormal, vertexCount, type Mesh } from '../mesh/mesh';
import { nearestFinder } from '../mesh/nearest';
import { raycast } from '../mesh/raycast';
import { curvePoints, type Curve } from '../spline/curve';
import { domainOf } from '../spline/knots';
import { tessellateBody } from '../tessellate/body';
import type { Judgement, PieceFit } from './fitter';
import type { FittedModel } from './result';
import { spreadIndices } from './surface/samples';
import { beginDeviation } from './verify/deviation';
import { areUntrimmed, judge, meshToJudge, type Criteria } from './verify/judge';
import { beginIndex, type Indexing } from './verify/scan-index';

/** How far an edge may stray from its trim, and still keep the points of the rim well within the tolerance. */
export const edgeSlack = (tolerance: number | null): number => (tolerance ?? Infinity) / 3;

/** The model of a scan's pieces, and the verdict on it. What has been measured or `begun` of this very scan is used again. */
export function judgePieces(scan: Mesh, fits: PieceFit[], criteria: Criteria, begun?: Indexing): Judgement {
  const [{ measured, judged }] = fits;
  if (fits.length === 1 && judged?.positions === scan.positions) return judged;
  const isBegun = begun?.scan.positions === scan.positions && begun.scan.triangles === scan.triangles;
  const indexing = isBegun ? begun : beginIndex(scan, criteria.size);
  const faces = fits.flatMap((fit) => fit.faces);
  // Other threads measure while this one builds the body. That is in vain only if a face has to be turned.
  const measuring =
    fits.length === 1 && measured?.positions === scan.positions
      ? () => measured.deviation
      : areUntrimmed(faces)
        ? beginDeviation(scan, faces)
        : undefined;
  const model = joinPieces(fits, criteria.tolerance);
  const unfolded = fits
    .flatMap((fit) => fit.faces.map(() => fit.judged?.verdict.faults.every(({ kind }) => kind !== 'fold')))
    .flatMap((isUnfolded, source) => (isUnfolded ? source : []));
  const known = {
    measuring: model.faces.every((face, k) => face === faces[k]) ? measuring : undefined,
    unfolded: new Set(unfolded),
    indexing,
    mesh: meshToJudge(model.body, isBegun ? undefined : criteria.size),
  };
  return { model, mesh: known.mesh, verdict: judge(scan, model, criteria, known) };
}

/** The faces come back as they are, but for those that had to be turned to face as the body's do. */
export function joinPieces(
  pieces: Pick<PieceFit, 'faces' | 'draft'>[],
  tolerance: number | null,
): FittedModel {
  const draft = joinDrafts(pieces, edgeSlack(tolerance));
  let body = assemble(draft);
  const misfaced = misfacedSources(body);
  if (misfaced.size > 0) {
    const turned = (face: BodyFace): BodyFace =>
      misfaced.has(face.source) ? { ...face, reversed: !misfaced.get(face.source) } : face;
    body = assemble({ ...draft, faces: draft.faces.map(turned) });
  }
  const reversed = new Map(body.faces.map((face) => [face.source, face.reversed]));
  const faces = pieces
    .flatMap((piece) => piece.faces)
    .map((face, k) => (reversed.get(k) === !face.reversed ? { ...face, reversed: !face.reversed } : face));
  return { faces, body };
}

function joinDrafts(pieces: Pick<PieceFit, 'faces' | 'draft'>[], slack: number): Draft {
  const faces: BodyFace[] = [];
  const curves = new Map<number, Curve>();
  let [firstSource, firstEdge] = [0, 0];
  for (const piece of pieces) {
    const draft = piece.draft ?? draftOf(piece.faces, slack);
    for (const face of draft.faces) {
      const loops = face.loops.map((loop) =>
        loop.map((coedge) => (coedge.edge === POLE ? coedge : { ...coedge, edge: firstEdge + coedge.edge })),
      );
      faces.push({ ...face, loops, source: firstSource + face.source });
    }
    const edges = unusedEdge(draft.faces);
    for (const [edge, curve] of draft.curves ?? []) if (edge < edges) curves.set(firstEdge + edge, curve);
    firstSource += piece.faces.length;
    firstEdge += edges;
  }
  return { faces, curves };
}

/** So many points of a shell are asked whether it lies inside another. Shells that only overlap are separate solids. */
const WITNESSES = 2000;
/** The two fits of a thin wall may graze each other: in this share of the points, by this share of the diagonal. */
const GRAZING = { points: 0.1, depth: 2e-3 };
/** No mesh lines up with it. */
const SKEW = normalize([1, Math.SQRT2, Math.PI]);

interface ClosedShell {
  faces: BodyFace[];
  isCavity: boolean;
  /** Around its control points, and so around itself. */
  hull: Bounds;
  /** A few points of it, which mostly show without any mesh that it lies inside no other. */
  onEdges: Vec3[];
  /** Made when they are first needed. */
  meshed?: { mesh: Mesh; bvh: Bvh };
}

/**
 * The surfaces of the closed shells that face the wrong way, and whether each is reversed now. Inside an odd number
 * of others, a shell must face inward.
 */
function misfacedSources(body: Body): Map<number, boolean> {
  const shells = body.shells
    .filter(({ closed }) => closed)
    .map((shell): ClosedShell => {
      const faces = shell.faces.map((face) => body.faces[face]);
      const corners = faces.flatMap(({ surface }) => Object.values(boundsOf(surface.points)).flat());
      const onEdges = [...usesOf(faces).keys()].flatMap((edge) => {
        const { curve } = body.edges[edge];
        const [start, end] = domainOf(curve.knots, curve.degree);
        return listPoints(
          curvePoints(
            curve,
            Float64Array.from([0, 0.25, 0.5, 0.75], (share) => start + share * (end - start)),
          ),
        );
      });
      return { faces, isCavity: shell.within !== undefined, hull: boundsOf(corners), onEdges };
    });
  const misfaced = shells.filter((inner) => {
    const depth = shells.filter((outer) => outer !== inner && liesInside(inner, outer)).length;
    return (depth % 2 === 1) !== inner.isCavity;
  });
  return new Map(misfaced.flatMap(({ faces }) => faces.map(({ source, reversed }) => [source, reversed])));
}

function meshedOf(shell: ClosedShell): { mesh: Mesh; bvh: Bvh } {
  const mesh = shell.meshed?.mesh ?? tessellateBody(shell);
  return (shell.meshed ??= { mesh, bvh: buildBvh(mesh) });
}

function liesInside(inner: ClosedShell, outer: ClosedShell): boolean {
  const { min, max } = outer.hull;
  const depth = GRAZING.depth * diagonalOf(outer.hull);
  if (inner.onEdges.some((point) => point.some((x, c) => x < min[c] - depth || x > max[c] + depth)))
    return false;
  const { mesh, bvh } = meshedOf(outer);
  const nearest = nearestFinder(bvh, mesh);
  const isOutside = (origin: Vec3): boolean => {
    const hit = raycast(bvh, mesh, { origin, direction: SKEW });
    return !hit || dot(triangleNormal(mesh, hit.element), SKEW) > 0 === outer.isCavity;
  };
  const sticksOut = (point: Vec3): boolean => isOutside(point) && nearest(point).distance > depth;
  if (inner.onEdges.some(sticksOut)) return false;
  const own = meshedOf(inner).mesh;
  const witnesses = Array.from(spreadIndices(vertexCount(own), WITNESSES), (k) => pointAt(own.positions, k));
  const outside = witnesses.filter(isOutside);
  return outside.length <= GRAZING.points * witnesses.length && !outside.some(sticksOut);
}
