// Faces meshed finely enough to be looked at closely, with their borders and what a colour map shows at each vertex.
// There is one mesh for all of them, so that hundreds of faces cost the window no more than one.
import { SHARP_ANGLE, type Body, type BodyFace } from '../brep/body';
import { sew } from '../brep/sew';
import { countUpTo, sum } from '../core/statistics';
import { angleBetween, pointAt, type Pair, type Vec3 } from '../core/vector';
import { boundaryHalfedges, BOUNDARY, findTwins, headOf } from '../mesh/halfedges';
import { joinMeshes } from '../mesh/join';
import { gather, vertexCount, type Mesh, type ShadedMesh } from '../mesh/mesh';
import { contours } from '../mesh/section';
import { weld } from '../mesh/weld';
import { curvatureAt, type CurvatureKind } from '../spline/curvature';
import { breakpoints, subdivideBreaks } from '../spline/knots';
import { surfaceDomain, type Face } from '../spline/surface';
import { defaultChord, tessellateBody, tessellateEvenly, type BodyMesh } from './body';

/** Each is the ends of segments, two by two. Where a face meets itself, or has a pole, there is no border. */
interface Borders {
  /** Where a face has no neighbour. */
  rims: Float64Array;
  /** Between faces that are tangent. */
  seams: Float64Array;
  /** Between faces that meet at an angle. */
  creases: Float64Array;
}

export interface SurveyedFaces {
  faces: readonly Face[];
  /** Its pieces are the faces of a body, of which several may make up one of `faces`. */
  mesh: BodyMesh;
  /** For each piece of the mesh, an index into `faces`. */
  sources: number[];
  borders: Borders;
  /** For each vertex. NaN where there is none. */
  values?: Float64Array;
}

/** A curvature, or any function of a point and the unit normal there. */
export type Quantity = CurvatureKind | ((point: Vec3, normal: Vec3) => number);

interface SurveyOptions {
  quantity?: Quantity;
  /** The faces' own, within whose edges they are then meshed. */
  body?: Body;
  /** For faces that will be replaced in a moment. */
  rough?: boolean;
}

/** Curvature changes within a knot span however flat that is, so a side has about this many steps at least. */
const LEAST_STEPS = 144;
const ROUGH_STEPS = 90;

export function surveyFaces(faces: readonly Face[], { quantity, body, rough }: SurveyOptions): SurveyedFaces {
  const side = (rough ? ROUGH_STEPS : LEAST_STEPS) / Math.sqrt(faces.length);
  const least = faces.map(({ surface: { knots, degree } }): Pair => {
    const stepsIn = (d: number): number => Math.ceil(side / (breakpoints(knots[d], degree[d]).length - 1));
    return [stepsIn(0), stepsIn(1)];
  });
  const bounded = body ?? sew(faces, 0);
  const stepsOf = ({ source }: BodyFace): Pair => least[source];
  const mesh = rough
    ? tessellateEvenly(bounded, stepsOf)
    : tessellateBody(bounded, defaultChord(faces), stepsOf);
  const meshed = { faces, mesh, sources: bounded.faces.map(({ source }) => source) };
  return { ...meshed, borders: bordersOf(meshed), values: quantity && valuesOf(meshed, quantity) };
}

type Meshed = Pick<SurveyedFaces, 'faces' | 'mesh' | 'sources'>;

/** The index of the face that a vertex of the mesh is on. */
export function faceOfVertex({ mesh, sources }: Meshed, vertex: number): number {
  return sources[countUpTo(mesh.vertexStarts, vertex) - 1];
}

function pieceOf(mesh: BodyMesh, k: number): Required<ShadedMesh> {
  const [from, to] = mesh.vertexStarts.subarray(k);
  return {
    positions: mesh.positions.subarray(3 * from, 3 * to),
    normals: mesh.normals.subarray(3 * from, 3 * to),
    uvs: mesh.uvs.subarray(2 * from, 2 * to),
    triangles: mesh.triangles
      .subarray(3 * mesh.faceStarts[k], 3 * mesh.faceStarts[k + 1])
      .map((at) => at - from),
  };
}

/** The part of the mesh that is on some of the faces. */
export function meshOfFaces({ mesh, sources }: Meshed, faces: readonly number[]): Required<ShadedMesh> {
  const pieces = sources.flatMap((source, k) => (faces.includes(source) ? pieceOf(mesh, k) : []));
  return { uvs: new Float64Array(), ...joinMeshes(pieces) };
}

/** Each vertex takes the value of its face. */
export function valuesByFace({ mesh, sources }: Meshed, values: readonly number[]): Float64Array {
  const spread = new Float64Array(vertexCount(mesh));
  sources.forEach((source, k) => spread.fill(values[source], mesh.vertexStarts[k], mesh.vertexStarts[k + 1]));
  return spread;
}

function valuesOf({ faces, mesh, sources }: Meshed, quantity: Quantity): Float64Array {
  if (typeof quantity === 'function') {
    return Float64Array.from({ length: vertexCount(mesh) }, (_, i) =>
      quantity(pointAt(mesh.positions, i), pointAt(mesh.normals, i)),
    );
  }
  return concatenated(sources.map((source, k) => curvatureAt(faces[source], pieceOf(mesh, k).uvs, quantity)));
}

/** Pieces that meet have vertices of their own at the very same places, each with the normal of its side. */
function bordersOf(meshed: Meshed): Borders {
  const { positions, normals, triangles } = meshed.mesh;
  const keyOf = (from: number, to: number): string => `${pointAt(positions, from)} ${pointAt(positions, to)}`;
  const isBent = (a: number, b: number): boolean =>
    angleBetween(pointAt(normals, a), pointAt(normals, b)) > SHARP_ANGLE;
  const [seams, creases]: number[][] = [[], []];
  const unmatched = new Map<string, Pair>();
  for (const h of boundaryHalfedges({ ...meshed.mesh, twins: findTwins(meshed.mesh) })) {
    const [from, to] = [triangles[h], headOf(meshed.mesh, h)];
    const [key, opposite] = [keyOf(from, to), keyOf(to, from)];
    const other = unmatched.get(opposite);
    if (!other) {
      if (key !== opposite) unmatched.set(key, [from, to]);
      continue;
    }
    unmatched.delete(opposite);
    if (faceOfVertex(meshed, from) === faceOfVertex(meshed, other[0])) continue;
    (isBent(from, other[1]) || isBent(to, other[0]) ? creases : seams).push(from, to);
  }
  return {
    rims: gather(positions, [...unmatched.values()].flat(), 3),
    seams: gather(positions, seams, 3),
    creases: gather(positions, creases, 3),
  };
}

/** Whether any edge has only one triangle, once equal positions are welded. */
export function isOpenMesh(mesh: Mesh): boolean {
  const welded = weld(mesh);
  return findTwins(welded).some((twin, h) => twin === BOUNDARY && welded.triangles[h] !== headOf(welded, h));
}

/** Lines of constant u and of constant v, as segments: at the knots, or cutting each direction into even strips. */
export function isolinesOf(
  { faces, mesh, sources }: Meshed,
  strips: number | 'knots',
  isLined: (face: Face) => boolean = () => true,
): Float64Array {
  const lines = sources.flatMap((source, k) => {
    if (!isLined(faces[source])) return [];
    const [{ surface }, piece] = [faces[source], pieceOf(mesh, k)];
    return surfaceDomain(surface).map(([start, end], d) => {
      const levels =
        strips === 'knots'
          ? breakpoints(surface.knots[d], surface.degree[d])
          : subdivideBreaks(Float64Array.of(start, end), [strips]);
      const parameters = piece.uvs.filter((_, at) => at % 2 === d);
      return contours(piece, parameters, levels);
    });
  });
  return concatenated(lines);
}

function concatenated(arrays: Float64Array[]): Float64Array {
  const all = new Float64Array(sum(arrays.map(({ length }) => length)));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}
