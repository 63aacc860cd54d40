// The distance to a body's faces within their edges. The nearest point is a foot inside a face, or else on an edge.
// Triangles and segments say where to descend; the distance itself is always to the exact surface or curve.
import type { Body } from '../../brep/body';
import { usesOf } from '../../brep/loops';
import { begin, routine } from '../../core/parallel';
import { clamp, dot, length, pointAt, subtract, type Pair, type Vec3 } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import { gather, type Mesh } from '../../mesh/mesh';
import { curveEvaluator, curvePoints } from '../../spline/curve';
import { footFinder } from '../../spline/foot';
import { domainOf } from '../../spline/knots';
import type { BodyMesh } from '../../tessellate/body';
import { chordParameters } from '../../tessellate/curve';
import type { Deviation } from '../result';
import { visitCandidates, type Candidate, type Proxy } from './candidates';
import { markCored, stripsAcross, stripsHold, type Strips } from './region';
import { pointsOfRun, runCount, sharedRun, storeRun, withSummary, type Run } from './runs';
import { uvIn } from './spot';

/** A body, its mesh, and a hierarchy over that. */
export interface MeshedBody {
  body: Body;
  mesh: BodyMesh;
  bvh: Bvh;
}

/** For each of some targets: a face of the body, the (u, v) on it, and the distance, which is positive in front. */
interface BodyPoints extends Omit<Run, 'faces'> {
  faces: Uint32Array;
}

/** The deviation of every vertex from the faces within their edges. It names each face by its `source`. */
export function beginDeviationWithinEdges({ positions }: Mesh, meshed: MeshedBody): () => Deviation {
  const all = sharedRun(positions);
  const runs = runCount(positions);
  const join = begin(measureWithinEdges, { positions, meshed, all }, runs, runs > 1);
  return () => (join(), withSummary(all));
}

export const measureWithinEdges = routine(
  'measureWithinEdges',
  ({ positions, meshed, all }: { positions: Float64Array; meshed: MeshedBody; all: Run }) => {
    const nearest = bodyPointFinder(meshed);
    return (run): void => {
      const found = nearest(pointsOfRun(positions, run));
      storeRun(all, run, {
        ...found,
        faces: new Uint16Array(found.faces.map((face) => meshed.body.faces[face].source)),
      });
    };
  },
);

/** The distances of a deviation from untrimmed surfaces, measured again wherever the foot was trimmed away. */
export function distancesAfterTrimming(scan: Mesh, deviation: Deviation, meshed: MeshedBody): Float64Array {
  const [{ faces }, { parameters }] = [meshed.body, deviation];
  const strips = faces.map(stripsAcross);
  const cored = new Uint8Array(deviation.faces.length);
  faces.forEach(({ source }, face) => markCored(deviation, source, strips[face], cored));
  const isKept = (vertex: number): boolean =>
    faces.some(
      ({ source }, face) =>
        source === deviation.faces[vertex] &&
        stripsHold(strips[face], parameters[2 * vertex], parameters[2 * vertex + 1]),
    );
  const away: number[] = [];
  for (let vertex = cored.indexOf(0); vertex >= 0; vertex = cored.indexOf(0, vertex + 1))
    if (!isKept(vertex)) away.push(vertex);
  if (away.length === 0) return deviation.distances;
  const { distances } = bodyPointFinder(meshed, strips)(gather(scan.positions, away, 3));
  const all = deviation.distances.slice();
  away.forEach((vertex, k) => (all[vertex] = distances[k]));
  return all;
}

export function proxyOf({ body, mesh, bvh }: MeshedBody): Proxy {
  const owners = new Int32Array(mesh.triangles.length / 3);
  body.faces.forEach((_, face) => owners.fill(face, mesh.faceStarts[face], mesh.faceStarts[face + 1]));
  return { mesh, bvh, owners, ownerCount: body.faces.length, chord: mesh.chord };
}

/**
 * A function from flat targets to the nearest points of a body. Targets that come in order are found fastest. The
 * `regions` of its faces are made as they are needed, unless they are given.
 */
export function bodyPointFinder(
  meshed: MeshedBody,
  regions: Strips[] = [],
): (targets: Float64Array) => BodyPoints {
  const [{ body, mesh }, proxy] = [meshed, proxyOf(meshed)];
  const feet = body.faces.map(({ surface }) => footFinder(surface));
  let visitEdges: EdgeVisitor | undefined;
  return (targets) => {
    const count = targets.length / 3;
    const [distances, parameters] = [new Float64Array(count).fill(Infinity), new Float64Array(2 * count)];
    const faces = new Uint32Array(count);
    const offer = (k: number, face: number, uv: Pair, distance: number): void => {
      if (!(Math.abs(distance) < Math.abs(distances[k]))) return;
      faces[k] = face;
      parameters[2 * k] = uv[0];
      parameters[2 * k + 1] = uv[1];
      distances[k] = distance;
    };

    // The targets with a nearer foot beyond an edge, and the side of the body that each is on.
    const [outside, sides]: number[][] = [[], []];
    visitCandidates(proxy, targets, (k, candidates) => {
      const target = pointAt(targets, k);
      // Of the feet beyond an edge: the least distance, and the height that says most about the side.
      let beyond = Infinity;
      let height = 0;
      for (const { owner: face, element, s, t } of candidates) {
        const foot = feet[face](target, uvIn(mesh, element, s, t));
        const sign = body.faces[face].reversed ? -1 : 1;
        if (stripsHold((regions[face] ??= stripsAcross(body.faces[face])), foot.uv[0], foot.uv[1])) {
          offer(k, face, foot.uv, sign * foot.distance);
        } else {
          beyond = Math.min(beyond, Math.abs(foot.distance));
          if (Math.abs(foot.height) > Math.abs(height)) height = sign * foot.height;
        }
      }
      if (Math.abs(distances[k]) <= beyond) return;
      outside.push(k);
      sides.push(height < 0 ? -1 : 1);
    });
    if (outside.length > 0) {
      visitEdges ??= edgeVisitor(body, mesh.chord);
      visitEdges(gather(targets, outside, 3), (k, face, uv, distance) =>
        offer(outside[k], face, uv, sides[k] * distance),
      );
    }
    return { distances, parameters, faces };
  };
}

type EdgeVisitor = (
  targets: Float64Array,
  visit: (target: number, face: number, uv: Pair, distance: number) => void,
) => void;

/** Gauss–Newton steps along an edge. They start within a chord of the foot. */
const EDGE_STEPS = 6;

/** A function that tells `visit` of the point on the edges that is nearest to each target. */
function edgeVisitor({ edges, faces }: Body, chord: number): EdgeVisitor {
  // A segment is a triangle whose last corner repeats the second.
  const [points, parameters, corners, owners]: number[][] = [[], [], [], []];
  edges.forEach(({ curve }, edge) => {
    const stops = chordParameters(curve, chord);
    stops.forEach((t, k) => {
      const at = parameters.push(t) - 1;
      if (k === 0) return;
      corners.push(at - 1, at, at);
      owners.push(edge);
    });
    for (const x of curvePoints(curve, stops)) points.push(x);
  });
  const segments = { positions: Float64Array.from(points), triangles: Uint32Array.from(corners) };
  const proxy = {
    mesh: segments,
    bvh: buildBvh(segments),
    owners: new Int32Array(owners),
    ownerCount: edges.length,
    chord,
  };
  const uses = usesOf(faces);
  const evaluators = edges.map(({ curve }) => curveEvaluator(curve, 1));

  const nearestAmong = (
    candidates: Candidate[],
    target: Vec3,
  ): { edge: number; t: number; distance: number } => {
    let best = { edge: 0, t: 0, distance: Infinity };
    for (const { owner: edge, element, s, t: rest } of candidates) {
      const from = parameters[corners[3 * element]];
      const to = parameters[corners[3 * element + 1]];
      const [start, end] = domainOf(edges[edge].curve.knots, edges[edge].curve.degree);
      for (let step = 0, t = from + (s + rest) * (to - from); step < EDGE_STEPS; step++) {
        const derivatives = evaluators[edge](t);
        const gap = subtract(target, pointAt(derivatives, 0));
        const tangent = pointAt(derivatives, 1);
        if (length(gap) < best.distance) best = { edge, t, distance: length(gap) };
        const next = clamp(t + (dot(gap, tangent) / dot(tangent, tangent) || 0), start, end);
        if (Math.abs(next - t) <= 1e-9 * (to - from)) break;
        t = next;
      }
    }
    return best;
  };
  const pcurves = edges.map((_, edge) => curveEvaluator(uses.get(edge)![0].coedge.pcurve));
  return (targets, visit) =>
    visitCandidates(proxy, targets, (k, candidates) => {
      const { edge, t, distance } = nearestAmong(candidates, pointAt(targets, k));
      const uv = pcurves[edge](t);
      visit(k, uses.get(edge)![0].face, [uv[0], uv[1]], distance);
    });
}
