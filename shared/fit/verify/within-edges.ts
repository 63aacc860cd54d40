// The distance to a body's faces within their edges. The nearest point is a foot inside a face, or else on an edge.
// Triangles and segments say where to descend; the distance itself is always to the exact surface or curve.
import type { Body, BodyFace } from '../../brep/body';
import { loopPolygon, usesOf } from '../../brep/loops';
import { passesBelow } from '../../core/polygon';
import { summarizeDeviation } from '../../core/statistics';
import { clamp, distance, dot, pointAt, subtract, type Pair, type Vec3 } from '../../core/vector';
import { buildBvh, type Bvh } from '../../mesh/bvh';
import { vertexCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, searchAround } from '../../mesh/nearest';
import { curveEvaluator, curvePoints } from '../../spline/curve';
import { footFinder } from '../../spline/foot';
import { domainOf } from '../../spline/knots';
import type { BodyMesh } from '../../tessellate/body';
import { chordParameters } from '../../tessellate/curve';
import type { Deviation } from '../result';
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
export function deviationWithinEdges(scan: Mesh, meshed: MeshedBody): Deviation {
  const count = vertexCount(scan);
  const [distances, parameters] = [new Float64Array(count), new Float64Array(2 * count)];
  const faces = new Uint16Array(count);
  const nearest = bodyPointFinder(meshed);
  for (let vertex = 0; vertex < count; vertex++) {
    const found = nearest(pointAt(scan.positions, vertex));
    distances[vertex] = found.distance;
    parameters.set(found.uv, 2 * vertex);
    faces[vertex] = meshed.body.faces[found.face].source;
  }
  return { distances, parameters, faces, summary: summarizeDeviation(distances) };
}

/** The sizes of a deviation from untrimmed surfaces, measured again wherever the foot was trimmed away. */
export function distancesAfterTrimming(scan: Mesh, deviation: Deviation, meshed: MeshedBody): Float64Array {
  const regions: ((u: number, v: number) => boolean)[][] = [];
  for (const face of meshed.body.faces) (regions[face.source] ??= []).push(regionTest(face));
  const { distances, parameters, faces } = deviation;
  const sizes = new Float64Array(distances.length);
  let nearest: ((target: Vec3) => BodyPoint) | undefined;
  for (let vertex = 0; vertex < sizes.length; vertex++) {
    const u = parameters[2 * vertex];
    const v = parameters[2 * vertex + 1];
    let kept = false;
    for (const holds of regions[faces[vertex]] ?? []) kept ||= holds(u, v);
    sizes[vertex] = Math.abs(
      kept
        ? distances[vertex]
        : (nearest ??= bodyPointFinder(meshed))(pointAt(scan.positions, vertex)).distance,
    );
  }
  return sizes;
}

/** A function from a point to the nearest point of a body. Points that come in order are found fastest. */
export function bodyPointFinder({ body, mesh, bvh }: MeshedBody): (target: Vec3) => BodyPoint {
  const owners = new Uint32Array(mesh.triangles.length / 3);
  body.faces.forEach((_, face) => owners.fill(face, mesh.faceStarts[face], mesh.faceStarts[face + 1]));
  const candidatesFor = candidateFinder(mesh, bvh, owners, mesh.chord);
  const feet = body.faces.map(({ surface }) => footFinder(surface));
  const regions = body.faces.map(regionTest);
  const nearestOnEdges = edgePointFinder(body, mesh.chord);
  return (target) => {
    let best: BodyPoint = { face: 0, uv: [0, 0], distance: Infinity };
    // Of the feet beyond an edge: the least distance, and the height that says most about the side.
    let [beyond, height] = [Infinity, 0];
    for (const { owner: face, element, s, t } of candidatesFor(target)) {
      const foot = feet[face](target, uvIn(mesh, element, s, t));
      const sign = body.faces[face].reversed ? -1 : 1;
      if (!regions[face](foot.uv[0], foot.uv[1])) {
        beyond = Math.min(beyond, Math.abs(foot.distance));
        if (Math.abs(foot.height) > Math.abs(height)) height = sign * foot.height;
      } else if (Math.abs(foot.distance) < Math.abs(best.distance)) {
        best = { face, uv: foot.uv, distance: sign * foot.distance };
      }
    }
    if (Math.abs(best.distance) <= beyond) return best;
    const onEdge = nearestOnEdges(target);
    if (Math.abs(best.distance) <= onEdge.distance) return best;
    return height < 0 ? { ...onEdge, distance: -onEdge.distance } : onEdge;
  };
}

/** Gauss–Newton steps along an edge. They start within a chord of the foot. */
const EDGE_STEPS = 6;

/** As `bodyPointFinder`, on the edges alone and with no sign. */
function edgePointFinder({ edges, faces }: Body, chord: number): (target: Vec3) => BodyPoint {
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
  const candidatesFor = candidateFinder(segments, buildBvh(segments), owners, chord);
  const uses = usesOf(faces);
  const evaluators = edges.map(({ curve }) => curveEvaluator(curve, 1));

  return (target) => {
    let best = { edge: 0, t: 0, distance: Infinity };
    for (const { owner: edge, element, s, t: rest } of candidatesFor(target)) {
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

/** A whole circle in so many steps strays from its polygon by 2e-5 of its radius. */
const REGION_STEPS = 512;

/** A test of whether a face holds (u, v), by the parity of the sides below it in its own strip of u. */
function regionTest({ loops }: BodyFace): (u: number, v: number) => boolean {
  const sides = loops.flatMap((loop) =>
    loopPolygon(loop, REGION_STEPS).map((corner, k, all): Pair<Pair> => [all.at(k - 1)!, corner]),
  );
  const left = sides.reduce((least, [[u]]) => Math.min(least, u), Infinity);
  const right = sides.reduce((most, [[u]]) => Math.max(most, u), -Infinity);
  const strips = Array.from({ length: Math.min(sides.length, REGION_STEPS) }, (): Pair<Pair>[] => []);
  const stripOf = (u: number): number =>
    Math.min(strips.length - 1, Math.floor((strips.length * (u - left)) / (right - left)) || 0);
  for (const side of sides) {
    const [from, to] = [stripOf(side[0][0]), stripOf(side[1][0])];
    for (let k = Math.min(from, to); k <= Math.max(from, to); k++) strips[k].push(side);
  }
  return (u, v) => {
    if (!(u >= left && u <= right)) return false;
    let inside = false;
    for (const side of strips[stripOf(u)]) if (passesBelow(side[0], side[1], u, v)) inside = !inside;
    return inside;
  };
}
