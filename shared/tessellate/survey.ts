// Faces meshed finely enough to be looked at closely, with what a colour map shows at each vertex.
import type { Body } from '../brep/body';
import { sew } from '../brep/sew';
import { pointAt, type Pair, type Vec3 } from '../core/vector';
import { BOUNDARY, findTwins, nextHalfedge } from '../mesh/halfedges';
import { joinMeshes } from '../mesh/join';
import { gather, vertexCount, type Mesh, type ShadedMesh } from '../mesh/mesh';
import { contours } from '../mesh/section';
import { weld } from '../mesh/weld';
import { curvatureAt, type CurvatureKind } from '../spline/curvature';
import { breakpoints, subdivideBreaks } from '../spline/knots';
import { surfaceDomain, type Face } from '../spline/surface';
import { defaultChord, tessellateBody, type BodyMesh } from './body';

export interface SurveyedFace {
  face: Face;
  mesh: Required<ShadedMesh>;
  /** The boundary, as the ends of segments two by two. Seams and poles are no part of it. */
  rim: Float64Array;
  /** NaN where there is none. */
  values?: Float64Array;
}

/** A curvature, or any function of a point and the unit normal there. */
export type Quantity = CurvatureKind | ((point: Vec3, normal: Vec3) => number);

/** Curvature changes within a piece however flat that is, so a side has about this many steps at least. */
const LEAST_STEPS = 144;

/** With the `body` of the faces, they are meshed within its edges and meet without cracks. */
export function surveyFaces(faces: readonly Face[], quantity?: Quantity, body?: Body): SurveyedFace[] {
  const least = faces.map(({ surface: { knots, degree } }): Pair => {
    const stepsIn = (d: number): number =>
      Math.ceil(LEAST_STEPS / Math.sqrt(faces.length) / (breakpoints(knots[d], degree[d]).length - 1));
    return [stepsIn(0), stepsIn(1)];
  });
  const chord = defaultChord(faces);
  const whole = body && tessellateBody(body, chord, ({ source }) => least[source]);
  return faces.map((face, k) => {
    const mesh = whole ? meshOfSource(body, whole, k) : tessellateBody(sew([face], 0), chord, () => least[k]);
    return { face, mesh, rim: rimOf(mesh), values: quantity && valuesOf(quantity, face, mesh) };
  });
}

function meshOfSource({ faces }: Body, whole: BodyMesh, source: number): Required<ShadedMesh> {
  const meshes = faces.flatMap((face, k) => {
    if (face.source !== source) return [];
    const [from, to] = whole.vertexStarts.subarray(k);
    return {
      positions: whole.positions.subarray(3 * from, 3 * to),
      normals: whole.normals.subarray(3 * from, 3 * to),
      uvs: whole.uvs.subarray(2 * from, 2 * to),
      triangles: whole.triangles
        .subarray(3 * whole.faceStarts[k], 3 * whole.faceStarts[k + 1])
        .map((at) => at - from),
    };
  });
  return { uvs: new Float64Array(), ...joinMeshes(meshes) };
}

function valuesOf(quantity: Quantity, face: Face, mesh: Required<ShadedMesh>): Float64Array {
  if (typeof quantity === 'function') {
    return Float64Array.from({ length: vertexCount(mesh) }, (_, i) =>
      quantity(pointAt(mesh.positions, i), pointAt(mesh.normals, i)),
    );
  }
  return curvatureAt(face, mesh.uvs, quantity);
}

/** The edges that only one triangle has, once equal positions are welded. */
export function rimOf(mesh: Mesh): Float64Array {
  const welded = weld(mesh);
  const ends: number[] = [];
  findTwins(welded).forEach((twin, h) => {
    const [from, to] = [welded.triangles[h], welded.triangles[nextHalfedge(h)]];
    if (twin === BOUNDARY && from !== to) ends.push(from, to);
  });
  return gather(welded.positions, ends, 3);
}

/** Lines of constant u and of constant v, as segments: at the knots, or cutting each direction into even strips. */
export function isolinesOf(
  { face: { surface }, mesh }: SurveyedFace,
  strips: number | 'knots',
): Float64Array {
  const [inU, inV] = surfaceDomain(surface).map(([start, end], d) => {
    const levels =
      strips === 'knots'
        ? breakpoints(surface.knots[d], surface.degree[d])
        : subdivideBreaks(Float64Array.of(start, end), [strips]);
    const parameters = mesh.uvs.filter((_, k) => k % 2 === d);
    return contours(mesh, parameters, levels);
  });
  const ends = new Float64Array(inU.length + inV.length);
  ends.set(inU);
  ends.set(inV, inU.length);
  return ends;
}
