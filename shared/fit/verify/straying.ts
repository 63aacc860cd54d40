// Where model and scan part company: the model bulges away from the scan, or misses some of it.
import { boundsOf, diagonalOf } from '../../core/bounds';
import { seededRandom } from '../../core/random';
import { quantile } from '../../core/statistics';
import { dot, pointAt, subtract, type Vec3 } from '../../core/vector';
import {
  meshArea,
  squaredBetween,
  submesh,
  sweptAreas,
  triangleCount,
  vertexCount,
  type Mesh,
} from '../../mesh/mesh';
import { footOnTriangle } from '../../mesh/nearest';
import { connectedComponents } from '../../mesh/topology';
import { surfaceEvaluator } from '../../spline/surface';
import { isSpeck } from '../parts';
import type { Bulge } from '../result';
import { nearestInScan } from './runs';
import { faceOf, uvIn } from './spot';
import { bodyPointFinder, type MeshedBody } from './within-edges';

/** A point of the model or of the scan that is too far from the other. */
export interface Stray {
  point: Vec3;
  distance: number;
}

/** Spread evenly over the model's area, for the 99th percentile, which a hundred of them then exceed. */
const AREA_SAMPLES = 10_000;

/**
 * The distance from the model to the scan, at samples of its area and, for the maximum, at the corners of its
 * triangles too. With `rims`, the model was asked to cover gaps, so what lies beyond a rim of the scan is no stray.
 */
export function measureBulge(
  scan: Mesh,
  { body, mesh }: MeshedBody,
  limit: number,
  rims?: Int32Array,
): { bulge: Bulge; strays: Stray[] } {
  const nearest = nearestInScan(scan, diagonalOf(boundsOf(scan.positions)));
  const foot = new Float64Array(5);
  const isBeyondRim = (triangle: number, point: Vec3): boolean => {
    footOnTriangle(scan, triangle, point, foot);
    const weights = [1 - foot[3] - foot[4], foot[3], foot[4]].map((weight) => weight > 1e-9);
    return (
      weights.includes(false) && weights.every((on, k) => !on || rims![scan.triangles[3 * triangle + k]])
    );
  };

  const strays: Stray[] = [];
  let max = 0;
  const measure = (point: Vec3, vertex: number): number => {
    const { element, distance, point: found } = nearest(point);
    max = Math.max(max, distance);
    if (distance <= limit) return distance;
    if (triangleCount(scan) > 0) {
      if (!rims || !isBeyondRim(element, point)) strays.push({ point, distance });
      return distance;
    }
    // The gaps of a cloud are there to be covered. Only a steep height over its nearest point is a bulge.
    const height = Math.abs(dot(subtract(point, found), pointAt(mesh.normals, vertex)));
    if (height > limit + Math.sqrt(Math.max(0, distance ** 2 - height ** 2)))
      strays.push({ point, distance });
    return distance;
  };

  const swept = sweptAreas(mesh);
  const evaluators = body.faces.map(({ surface }) => surfaceEvaluator(surface));
  const random = seededRandom(1);
  const distances = new Float64Array(AREA_SAMPLES);
  for (let k = 0, triangle = 0; k < AREA_SAMPLES; k++) {
    const reached = (swept[swept.length - 1] * (k + random())) / AREA_SAMPLES;
    while (swept[triangle] < reached) triangle++;
    const [across, along] = [Math.sqrt(random()), random()];
    const uv = uvIn(mesh, triangle, across * along, across * (1 - along));
    distances[k] = measure(
      pointAt(evaluators[faceOf(mesh, triangle)](...uv), 0),
      mesh.triangles[3 * triangle],
    );
  }
  for (let vertex = 0; vertex < vertexCount(mesh); vertex++) measure(pointAt(mesh.positions, vertex), vertex);
  return { bulge: { p99: quantile(distances, 0.99), max }, strays };
}

/**
 * The points of the scan that lie further than `limit` from the model, given the `distances` of its vertices. Outliers
 * never count. Specks, and the points of a cloud, count only if more than the share `excused` of all are that far.
 */
export function findMisses(
  scan: Mesh,
  meshed: MeshedBody,
  distances: Float64Array,
  { limit, outliers, excused }: { limit: number; outliers: Uint32Array; excused: number },
): Stray[] {
  const { positions, triangles } = scan;
  const discounted = new Set(outliers);
  const misses: (Stray & { vertex: number })[] = [];
  distances.forEach((distance, vertex) => {
    if (distance > limit && !discounted.has(vertex))
      misses.push({ vertex, point: pointAt(positions, vertex), distance });
  });
  if (misses.length > excused * distances.length) return misses;

  // A triangle can be far from the model though its corners are not, if it is this large.
  const large = 3 * limit ** 2;
  let nearest: ReturnType<typeof bodyPointFinder> | undefined;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    if (Math.max(squaredBetween(positions, a, b), squaredBetween(positions, a, c)) < large) continue;
    if ([a, b, c].some((corner) => distances[corner / 3] > limit)) continue;
    const mean = (k: number): number => (positions[a + k] + positions[b + k] + positions[c + k]) / 3;
    const point: Vec3 = [mean(0), mean(1), mean(2)];
    const distance = Math.abs((nearest ??= bodyPointFinder(meshed))(point).distance);
    if (distance > limit) misses.push({ vertex: a / 3, point, distance });
  }
  if (misses.length === 0) return [];

  const area = meshArea(scan);
  const counts = new Uint8Array(distances.length);
  for (const component of connectedComponents(scan)) {
    const piece = submesh(scan, component);
    if (!isSpeck(meshArea(piece) / area, component.length))
      for (const vertex of piece.vertices) counts[vertex] = 1;
  }
  return misses.filter(({ vertex }) => counts[vertex]);
}

/**
 * Not zero for the vertices on a rim. Around any other, each neighbour comes up in two triangles, and so cancels in an
 * exclusive or. That needs no table of edges, and does not mind how the triangles are wound.
 */
export function rimMarks(scan: Mesh): Int32Array {
  const { triangles } = scan;
  const random = seededRandom(1);
  const keys = new Int32Array(vertexCount(scan)).map(() => random() * 2 ** 32);
  const marks = new Int32Array(keys.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const all = keys[triangles[at]] ^ keys[triangles[at + 1]] ^ keys[triangles[at + 2]];
    for (let k = at; k < at + 3; k++) marks[triangles[k]] ^= all ^ keys[triangles[k]];
  }
  return marks;
}
