// The distance to a body's faces within their edges. The nearest point is a foot inside a face, or else on an edge.
// Triangles and segments say where to descend; the distance itself is always to the exact surface or curve.
import type { Body } from '../../brep/body';
import { usesOf } from '../../brep/loops';
import { inParallel, routine } from '../../core/parallel';
import { clamp, distance, dot, pointAt, subtract, type Pair, type Vec3 } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import type { Mesh } from '../../mesh/mesh';
import { footOnTriangle, searchAround } from '../../mesh/nearest';
import { curveEvaluator, curvePoints } from '../../spline/curve';
import { footFinder } from '../../spline/foot';
import { domainOf } from '../../spline/knots';
import type { BodyMesh } from '../../tessellate/body';
import { chordParameters } from '../../tessellate/curve';
import type { Deviation } from '../result';
import { stripsAcross, stripsHold, type Strips } from './region';
import { emptyRun, joinRuns, pointsOfRun, runCount, withSummary } from './runs';
import { uvIn } from './spot';

/** A body, its mesh, and a hierarchy over that. */
export interface MeshedBody {
  body: Body;
  mesh: BodyMesh;
  bvh: Bvh;
}

interface BodyPoint {
  face: number;
  uv: Pair;
  /** Positive in front of the face. */
  distance: number;
}

/** The deviation of every vertex from the faces within their edges. It names each face by its `source`. */
export function deviationWithinEdges({ positions }: Mesh, meshed: MeshedBody): Deviation {
  return withSummary(joinRuns(inParallel(measureWithinEdges, { positions, meshed }, runCount(positions))));
}

export const measureWithinEdges = routine(
  'measureWithinEdges',
  ({ positions, meshed }: { positions: Float64Array; meshed: MeshedBody }) => {
    const newFinder = bodyPointFinders(meshed);
    return (run) => {
      const points = pointsOfRun(positions, run);
      const [nearest, feet] = [newFinder(), emptyRun(points.length / 3)];
      for (let vertex = 0; vertex < feet.distances.length; vertex++) {
        const found = nearest(pointAt(points, vertex));
        feet.distances[vertex] = found.distance;
        feet.parameters[2 * vertex] = found.uv[0];
        feet.parameters[2 * vertex + 1] = found.uv[1];
        feet.faces[vertex] = meshed.body.faces[found.face].source;
      }
      return feet;
    };
  },
);

/** The sizes of a deviation from untrimmed surfaces, measured again wherever the foot was trimmed away. */
export function distancesAfterTrimming(scan: Mesh, deviation: Deviation, meshed: MeshedBody): Float64Array {
  const regions: Strips[][] = [];
  for (const face of meshed.body.faces) (regions[face.source] ??= []).push(stripsAcross(face));
  const sizes = sizesOf(deviation.distances);
  let nearest: BodyPointFinder | undefined;
  for (const vertex of trimmedAway(deviation, regions))
    sizes[vertex] = Math.abs((nearest ??= bodyPointFinder(meshed))(pointAt(scan.positions, vertex)).distance);
  return sizes;
}

export function sizesOf(distances: Float64Array): Float64Array {
  const sizes = new Float64Array(distances.length);
  for (let k = 0; k < sizes.length; k++) sizes[k] = Math.abs(distances[k]);
  return sizes;
}

/** The vertices whose feet lie in none of their surface's regions. */
function trimmedAway({ parameters, faces }: Deviation, regions: Strips[][]): number[] {
  const vertices: number[] = [];
  for (let vertex = 0; vertex < faces.length; vertex++) {
    const own = regions[faces[vertex]] ?? [];
    let k = 0;
    while (k < own.length && !stripsHold(own[k], parameters[2 * vertex], parameters[2 * vertex + 1])) k++;
    if (k === own.length) vertices.push(vertex);
  }
  return vertices;
}

type BodyPointFinder = (target: Vec3) => BodyPoint;

/** A function from a point to the nearest point of a body. Points that come in order are found fastest. */
export const bodyPointFinder = (meshed: MeshedBody): BodyPointFinder => bodyPointFinders(meshed)();

/** Makes such functions, each of which starts afresh. */
function bodyPointFinders({ body, mesh, bvh }: MeshedBody): () => BodyPointFinder {
  const owners = new Uint32Array(mesh.triangles.length / 3);
  body.faces.forEach((_, face) => owners.fill(face, mesh.faceStarts[face], mesh.faceStarts[face + 1]));
  const feet = body.faces.map(({ surface }) => footFinder(surface));
  const regions = body.faces.map(stripsAcross);
  let newEdgeFinder: (() => BodyPointFinder) | undefined;
  return () => {
    const candidatesFor = candidateFinder(mesh, bvh, owners, mesh.chord);
    let nearestOnEdges: BodyPointFinder | undefined;
    return (target) => {
      let best: BodyPoint = { face: 0, uv: [0, 0], distance: Infinity };
      // Of the feet beyond an edge: the least distance, and the height that says most about the side.
      let [beyond, height] = [Infinity, 0];
      for (const { owner: face, element, s, t } of candidatesFor(target)) {
        const foot = feet[face](target, uvIn(mesh, element, s, t));
        const sign = body.faces[face].reversed ? -1 : 1;
        if (!stripsHold(regions[face], foot.uv[0], foot.uv[1])) {
          beyond = Math.min(beyond, Math.abs(foot.distance));
          if (Math.abs(foot.height) > Math.abs(height)) height = sign * foot.height;
        } else if (Math.abs(foot.distance) < Math.abs(best.distance)) {
          best = { face, uv: foot.uv, distance: sign * foot.distance };
        }
      }
      if (Math.abs(best.distance) <= beyond) return best;
      nearestOnEdges ??= (newEdgeFinder ??= edgePointFinders(body, mesh.chord))();
      const onEdge = nearestOnEdges(target);
      if (Math.abs(best.distance) <= onEdge.distance) return best;
      return height < 0 ? { ...onEdge, distance: -onEdge.distance } : onEdge;
    };
  };
}

/** Gauss–Newton steps along an edge. They start within a chord of the foot. */
const EDGE_STEPS = 6;

/** As `bodyPointFinders`, on the edges alone and with no sign. */
function edgePointFinders({ edges, faces }: Body, chord: number): () => BodyPointFinder {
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
  const bvh = buildBvh(segments);
  const uses = usesOf(faces);
  const evaluators = edges.map(({ curve }) => curveEvaluator(curve, 1));

  const nearestAmong = (candidates: Candidate[], target: Vec3): BodyPoint => {
    let best = { edge: 0, t: 0, distance: Infinity };
    for (const { owner: edge, element, s, t: rest } of candidates) {
      const [from, to] = [parameters[corners[3 * element]], parameters[corners[3 * element + 1]]];
      const [start, end] = domainOf(edges[edge].curve.knots, edges[edge].curve.degree);
      for (let step = 0, t = from + (s + rest) * (to - from); step < EDGE_STEPS; step++) {
        const derivatives = evaluators[edge](t);
        const [point, tangent] = [pointAt(derivatives, 0), pointAt(derivatives, 1)];
        if (distance(point, target) < best.distance) best = { edge, t, distance: distance(point, target) };
        const next = clamp(
          t + (dot(subtract(target, point), tangent) / dot(tangent, tangent) || 0),
          start,
          end,
        );
        if (Math.abs(next - t) <= 1e-9 * (to - from)) break;
        t = next;
      }
    }
    const [{ face, coedge }] = uses.get(best.edge)!;
    const [u, v] = curveEvaluator(coedge.pcurve)(best.t);
    return { face, uv: [u, v], distance: best.distance };
  };
  return () => {
    const candidatesFor = candidateFinder(segments, bvh, owners, chord);
    return (target) => nearestAmong(candidatesFor(target), target);
  };
}

/** A triangle, whose it is, and its nearest point as in `footOnTriangle`. */
interface Candidate {
  owner: number;
  element: number;
  distance: number;
  s: number;
  t: number;
}

/** A function that gives the nearest triangle of each owner which, within `chord` of its triangles, may be nearest. */
function candidateFinder(
  mesh: Mesh,
  bvh: Bvh,
  owners: ArrayLike<number>,
  chord: number,
): (target: Vec3) => Candidate[] {
  const foot = new Float64Array(5);
  let last = 0;
  let found: Candidate[] = [];
  const least = new Float64Array(1);
  const visit = (element: number, target: Vec3): number => {
    const apart = Math.sqrt(footOnTriangle(mesh, element, target, foot));
    if (apart > least[0] + 2 * chord) return Infinity;
    if (apart < least[0]) {
      least[0] = apart;
      last = element;
    }
    let k = 0;
    while (k < found.length && found[k].owner !== owners[element]) k++;
    if (k === found.length || apart < found[k].distance)
      found[k] = { owner: owners[element], element, distance: apart, s: foot[3], t: foot[4] };
    return (apart + 2 * chord) ** 2;
  };
  const search = searchAround(bvh, visit);
  return (target) => {
    found = [];
    least[0] = Infinity;
    search(target, visit(last, target));
    return found.filter((candidate) => candidate.distance <= least[0] + 2 * chord);
  };
}
