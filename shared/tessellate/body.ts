// Triangles for a body. Every vertex and every stop on an edge is placed in space once, and all the faces that meet
// there use that very point, so a closed shell gives a closed mesh.
import { POLE, type BodyFace, type Coedge, type Draft } from '../brep/body';
import { edgeEnds, liftedCurve, polygonalFace, usesOf } from '../brep/loops';
import { sew } from '../brep/sew';
import { splitFaces } from '../brep/split';
import { checkLimit, LIMITS } from '../core/limits';
import { sum } from '../core/statistics';
import type { Pair, Vec3 } from '../core/vector';
import { joinMeshes } from '../mesh/join';
import type { ShadedMesh } from '../mesh/mesh';
import { normalEvaluator } from '../spline/differential';
import { breakpoints, subdivideBreaks } from '../spline/knots';
import { visitSamples } from '../spline/sampling';
import type { Face } from '../spline/surface';
import { placeOnGrid, sampleEdges, type Stops } from './edges';
import { parameterAt, type Grid } from './grid';
import { checkChord, sizeOfFaces, stepsFor, type Steps } from './steps';
import { triangulate } from './triangulation';

/** A share of the diagonal. It bounds the worst triangle; the usual one strays a tenth as far as a default fit does. */
const RELATIVE_CHORD = 4e-4;

/** Each face has vertices of its own, with its exact normals and its (u, v). */
export interface BodyMesh extends Required<ShadedMesh> {
  /** Face k has the triangles from `faceStarts[k]` to before `faceStarts[k + 1]`. */
  faceStarts: Uint32Array;
  /** Likewise for its vertices. */
  vertexStarts: Uint32Array;
  /** No triangle lies further than this from its face. */
  chord: number;
}

/** A Body, or the faces of a Draft once they are split at their creases. */
interface Bounded {
  faces: readonly BodyFace[];
}

/** The chord tolerance used when none is given. */
export function defaultChord(faces: readonly Face[]): number {
  return RELATIVE_CHORD * sizeOfFaces(faces) || RELATIVE_CHORD;
}

export const defaultBodyChord = ({ faces }: Bounded): number =>
  defaultChord(faces.map((face) => polygonalFace(face)));

/** Triangles within `chord` of a body, in model units, and with at least so many steps to a knot span. */
export function tessellateBody(
  { faces }: Bounded,
  chord?: number,
  least: (face: BodyFace) => Pair = () => [1, 1],
): BodyMesh {
  return meshByPlan(faces, planOf(faces, chord), least);
}

/** The mesh at the default chord of a model of this size, or at a wider one if that would have much more than `most` triangles. */
export function tessellateAffordably({ faces }: Bounded, most: number, size?: number): BodyMesh {
  const plan = planOf(faces, size && RELATIVE_CHORD * size);
  const afforded = plan.estimate > most ? planOf(faces, (plan.chord * plan.estimate) / most) : plan;
  return meshByPlan(faces, afforded, () => [1, 1]);
}

/** Just so many steps to each knot span, however it bends. Finding that out is most of the cost of a coarse mesh. */
export function tessellateEvenly({ faces }: Bounded, perSpan: (face: BodyFace) => Pair): BodyMesh {
  const steps = faces.map(({ surface: { knots, degree } }): Steps => {
    const breaks: Grid = [breakpoints(knots[0], degree[0]), breakpoints(knots[1], degree[1])];
    const onesIn = (d: number): Float64Array => new Float64Array(breaks[d].length - 1).fill(1);
    return { breaks, counts: [onesIn(0), onesIn(1)], keptCells: 0 };
  });
  return meshByPlan(faces, { chord: Infinity, steps, estimate: 0 }, perSpan);
}

function meshByPlan(
  faces: readonly BodyFace[],
  plan: ReturnType<typeof planOf>,
  least: (face: BodyFace) => Pair,
): BodyMesh {
  checkLimit('builtTriangles', plan.estimate);
  const grids = plan.steps.map(({ breaks, counts }, k): Grid => {
    const fewest = least(faces[k]);
    const linesOf = (d: number): Float64Array =>
      subdivideBreaks(
        breaks[d],
        counts[d].map((count) => Math.max(count, fewest[d])),
      );
    return [linesOf(0), linesOf(1)];
  });
  const stops = sampleEdges(faces, grids, plan.chord);
  const boundary = placeStops(faces, stops);
  const joined = new Set<number>();
  for (const numbers of boundary.numbers.values()) {
    for (let k = 1; k < numbers.length; k++) joined.add(pairIn(boundary, numbers[k - 1], numbers[k]));
  }
  const meshes = faces.map((face, k) => meshFace(face, grids[k], stops, boundary, joined));
  const startsOf = (count: (mesh: ShadedMesh) => number): Uint32Array => {
    const starts = new Uint32Array(meshes.length + 1);
    meshes.forEach((mesh, k) => (starts[k + 1] = starts[k] + count(mesh)));
    return starts;
  };
  return {
    ...(joinMeshes(meshes) as Required<ShadedMesh>),
    faceStarts: startsOf(({ triangles }) => triangles.length / 3),
    vertexStarts: startsOf(({ positions }) => positions.length / 3),
    chord: plan.chord,
  };
}

/** The mesh of a draft as its maker faced it, which costs much less than its Body. */
export function tessellateDraft(draft: Draft, chord?: number): BodyMesh {
  return tessellateBody(splitFaces(draft), chord);
}

/** One mesh for loose faces, whose triangles follow in the same order. It is closed wherever they meet. */
export function tessellateFaces(faces: readonly Face[], chord = defaultChord(faces)): ShadedMesh {
  const { positions, triangles, normals, uvs } = tessellateBody(sew(faces, 0), chord);
  return { positions, triangles, normals, uvs };
}

/** The number of triangles in a body's mesh. Where that would be refused because of their number, an estimate. */
export function countTriangles(body: Bounded, chord?: number): number {
  const plan = planOf(body.faces, chord);
  if (plan.estimate > LIMITS.builtTriangles.most) return plan.estimate;
  return tessellateBody(body, plan.chord).triangles.length / 3;
}

function planOf(
  faces: readonly BodyFace[],
  given?: number,
): { chord: number; steps: Steps[]; estimate: number } {
  const outlined = faces.map((face) => polygonalFace(face));
  const chord = given ?? defaultChord(outlined);
  checkChord(chord);
  const steps = outlined.map((face) => stepsFor(face, chord));
  return { chord, steps, estimate: 2 * sum(steps.map(({ keptCells }) => keptCells)) };
}

/** The points on all edges. The body's vertices come first. */
interface Boundary {
  points: Vec3[];
  /** For each edge, the number of the point at each of its stops. */
  numbers: Map<number, number[]>;
}

const pairIn = ({ points }: Boundary, a: number, b: number): number =>
  Math.min(a, b) * points.length + Math.max(a, b);

function placeStops(faces: readonly BodyFace[], stops: Stops): Boundary {
  const { ends, count } = edgeEnds(faces);
  const points: Vec3[] = Array.from({ length: count });
  const numbers = new Map<number, number[]>();
  for (const [edge, [{ face, coedge }]] of usesOf(faces)) {
    const [at, parameters] = [liftedCurve(faces[face].surface, coedge.pcurve), stops.get(coedge)!];
    const numberAt = (t: number, k: number): number => {
      if (k > 0 && k < parameters.length - 1) return points.push(at(t)) - 1;
      const vertex = ends.get(edge)![Math.sign(k)];
      points[vertex] ??= at(t);
      return vertex;
    };
    numbers.set(edge, parameters.map(numberAt));
  }
  return { points, numbers };
}

/**
 * `joined` holds the pairs of boundary points that an edge, or a triangle of an earlier face, has a side between. A second such side
 * would leave four triangles on one edge of the mesh.
 */
function meshFace(
  face: BodyFace,
  grid: Grid,
  stops: Stops,
  boundary: Boundary,
  joined: Set<number>,
): ShadedMesh {
  const shared: number[] = [];
  const polygons = face.loops.map((loop) => {
    const inOrder = <T>({ backward }: Coedge, list: T[]): T[] => (backward ? list.toReversed() : list);
    const last = loop.findLast(({ edge }) => edge !== POLE)!;
    let vertex = inOrder(last, boundary.numbers.get(last.edge)!).at(-1)!;
    return loop.flatMap((coedge) => {
      const parameters = inOrder(coedge, stops.get(coedge)!);
      const numbers = inOrder(coedge, boundary.numbers.get(coedge.edge) ?? parameters.map(() => vertex));
      vertex = numbers.at(-1)!;
      for (const number of numbers.slice(0, -1)) shared.push(number);
      return parameters.slice(0, -1).map(placeOnGrid(coedge.pcurve, grid));
    });
  });

  const pairOf = (a: number, b: number): number => pairIn(boundary, shared[a], shared[b]);
  const { points, triangles: all } = triangulate(grid, polygons, (a, b) => joined.has(pairOf(a, b)));
  const triangles = new Uint32Array(all.length);
  let used = 0;
  for (let at = 0; at < all.length; at += 3) {
    let isFlat = false;
    for (let k = 0; k < 3; k++) {
      const a = all[at + k];
      const b = all[at + ((k + 1) % 3)];
      if (a >= shared.length || b >= shared.length) continue;
      if (shared[a] === shared[b]) isFlat = true;
      else joined.add(pairOf(a, b));
    }
    // A triangle with two corners on a pole has no area.
    if (isFlat) continue;
    triangles[used++] = all[at];
    triangles[used++] = all[at + (face.reversed ? 2 : 1)];
    triangles[used++] = all[at + (face.reversed ? 1 : 2)];
  }

  const mesh = shade(face, grid, points);
  shared.forEach((number, k) => mesh.positions.set(boundary.points[number], 3 * k));
  return { ...mesh, triangles: triangles.subarray(0, used) };
}

/** Lifts points of the grid onto a face. */
function shade({ surface, reversed }: BodyFace, grid: Grid, points: number[]): Omit<ShadedMesh, 'triangles'> {
  const count = points.length / 2;
  const [positions, normals, uvs] = [3, 3, 2].map((stride) => new Float64Array(stride * count));
  for (let k = 0; k < uvs.length; k++) uvs[k] = parameterAt(grid[k % 2], points[k]);
  const singular: number[] = [];
  visitSamples(surface, 1, uvs, (partials, first) => {
    for (let k = first, from = 0; from < partials.length; k++, from += 9) {
      for (let c = 0; c < 3; c++) positions[3 * k + c] = partials[from + c];
      if (!plainNormal(partials, from, normals, 3 * k)) singular.push(k);
    }
  });
  const normalAt = singular.length > 0 ? normalEvaluator(surface) : undefined;
  for (const k of singular) normals.set(normalAt!(uvs[2 * k], uvs[2 * k + 1]), 3 * k);
  for (let k = 0; reversed && k < normals.length; k++) normals[k] = -normals[k];
  return { positions, normals, uvs };
}

/** Writes the unit du × dv at `at`, unless the point is so near to a singular one that it needs care. */
function plainNormal(d: Float64Array, from: number, out: Float64Array, at: number): boolean {
  const x = d[from + 4] * d[from + 8] - d[from + 5] * d[from + 7];
  const y = d[from + 5] * d[from + 6] - d[from + 3] * d[from + 8];
  const z = d[from + 3] * d[from + 7] - d[from + 4] * d[from + 6];
  const area = Math.sqrt(x * x + y * y + z * z);
  let squares = 0;
  for (let k = from + 3; k < from + 9; k++) squares += d[k] * d[k];
  out[at] = x / area;
  out[at + 1] = y / area;
  out[at + 2] = z / area;
  return area > 1e-6 * squares;
}
