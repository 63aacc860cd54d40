// Where model and scan part company: the model bulges away from the scan, or misses some of it.
import { WIDEST_COVER } from '../../cloud/sheet';
import { chooseSites } from '../../cloud/sites';
import { bulkOf } from '../../cloud/strata';
import { distanceField } from '../../brep/primitive';
import { boundsOf, diagonalOf } from '../../core/bounds';
import { withKernels } from '../../core/kernels';
import { countUpTo, placesBeyond, quantile } from '../../core/statistics';
import { distance, dot, lerp, pointAt, subtract, type Pair, type Vec3 } from '../../core/vector';
import {
  gather,
  meshArea,
  squaredBetween,
  submesh,
  sweptAreas,
  triangleCount,
  type Mesh,
} from '../../mesh/mesh';
import { withNearestSearch, type Clusters, type Nearests } from '../../mesh/clusters';
import { footOnTriangle } from '../../mesh/nearest';
import { connectedComponents } from '../../mesh/topology';
import { surfacePoints } from '../../spline/sampling';
import { isSpeck } from '../parts';
import type { Bulge } from '../result';
import { spreadIndices } from '../surface/samples';
import { visitCandidates } from './candidates';
import type { ScanIndex } from './scan-index';
import { bodyPointFinder, proxyOf, type MeshedBody } from './within-edges';

/** A point of the model or of the scan that is too far from the other. */
export interface Stray {
  point: Vec3;
  distance: number;
}

/** Spread evenly over the model's area, for the 99th percentile, which a hundred of them then exceed. */
const AREA_SAMPLES = 10_000;

/** The cosine of the widest turn of a round face over one facet of a CAD export. */
const FACET_TURN = Math.cos((37 * Math.PI) / 180);

/** How far a triangle's sides hang from the round primitives that they end on. That is the mesh's fault, not the model's. */
function sagFinder(
  { positions, triangles }: Mesh,
  { faces }: MeshedBody['body'],
): (triangle: number) => number {
  const round = new Set(
    faces.flatMap(({ primitive }) => (primitive && primitive.kind !== 'plane' ? primitive : [])),
  );
  const fields = Array.from(round, distanceField);
  const onSurface = round.size > 0 ? 1e-4 * diagonalOf(boundsOf(positions)) : 0;
  const normals = [new Float64Array(3), new Float64Array(3)];
  return (triangle) => {
    let sag = 0;
    for (const field of fields) {
      for (let k = 0; k < 3; k++) {
        const ends = [k, (k + 1) % 3].map((corner) => pointAt(positions, triangles[3 * triangle + corner]));
        const isChord =
          ends.every((end, i) => Math.abs(field(...end, normals[i])) < onSurface) &&
          dot(pointAt(normals[0], 0), pointAt(normals[1], 0)) > FACET_TURN;
        if (!isChord) continue;
        // An arc sags by an eighth of its chord times its turn. A side across a flat cap does not turn at all.
        const most =
          (distance(ends[0], ends[1]) * distance(pointAt(normals[0], 0), pointAt(normals[1], 0))) / 4;
        sag = Math.max(sag, Math.min(most, Math.abs(field(...lerp(ends[0], ends[1], 0.5)))));
      }
    }
    return sag;
  };
}

/** Points of the model, each with the vertex of the mesh whose normal serves for it. */
interface Probes {
  points: Float64Array;
  vertices?: Uint32Array;
}

function areaSamples({ body, mesh }: Omit<MeshedBody, 'bvh'>): Probes {
  const swept = sweptAreas(mesh);
  const { uvs, triangles } = withKernels((kernels, heap) => {
    const [found, places] = [
      heap.reserve(Uint32Array, AREA_SAMPLES),
      heap.reserve(Float64Array, 2 * AREA_SAMPLES),
    ];
    const given = heap.putAll({ triangles: mesh.triangles, uvs: mesh.uvs, swept });
    kernels.spreadSamples({ ...given, found, places });
    return { uvs: places.copy(), triangles: found.copy() };
  });
  const points = new Float64Array(3 * AREA_SAMPLES);
  body.faces.forEach(({ surface }, face) => {
    const [from, to] = [face, face + 1].map((k) => countUpTo(triangles, mesh.faceStarts[k] - 1));
    points.set(surfacePoints(surface, uvs.subarray(2 * from, 2 * to)), 3 * from);
  });
  return { points, vertices: triangles.map((triangle) => mesh.triangles[3 * triangle]) };
}

/** What of the scan is nearest to samples of the model's area, and then to the corners of its triangles. */
export type Soundings = Pair<Probes & Nearests>;

/** One in so many of the samples is sounded first. */
const SCOUTS = 12;

/**
 * A search ends once it is sure to change nothing. It must be within the `least` limit of straying; and a sample's must
 * be under the 99th percentile, and a corner's under the maximum.
 */
export function soundScan(
  scan: Mesh,
  meshed: Omit<MeshedBody, 'bvh'>,
  clusters: Clusters,
  least: number,
): Soundings {
  const [samples, { positions, normals }] = [areaSamples(meshed), meshed.mesh];
  return withNearestSearch(scan, clusters, (nearest) => {
    // What a hundredth of all the samples exceed among the scouts alone is no more than that percentile.
    const scouts = gather(samples.points, spreadIndices(AREA_SAMPLES, Math.floor(AREA_SAMPLES / SCOUTS)), 3);
    const usual =
      triangleCount(scan) > 0
        ? nearest(scouts)
            .distances.sort()
            .at(-1 - AREA_SAMPLES / 100)!
        : 0;
    const first = { ...samples, ...nearest(samples.points, Math.min(usual, least)) };
    const sizes =
      triangleCount(scan) > 0
        ? first.distances
        : first.distances.map((_, k) => heightOver(scan, normals, first, k));
    return [first, { points: positions, ...nearest(positions, Math.min(greatestOf(sizes), least)) }];
  });
}

const greatestOf = (sizes: Float64Array): number => sizes.reduce((most, size) => Math.max(most, size), 0);

/** Of a probe over its nearest point of a cloud. */
function heightOver(
  cloud: Mesh,
  normals: Float64Array,
  { points, vertices, elements }: Soundings[0],
  k: number,
): number {
  const offset = subtract(pointAt(points, k), pointAt(cloud.positions, elements[k]));
  return Math.abs(dot(offset, pointAt(normals, vertices ? vertices[k] : k)));
}

/**
 * The distance from the model to the scan, at samples of its area and, for the maximum, at the corners of its
 * triangles too. With `rims`, the model was asked to cover gaps, so what lies beyond a rim of the scan is no stray.
 */
export function measureBulge(
  scan: Mesh,
  { body, mesh }: MeshedBody,
  soundings: Soundings,
  { limit, rims }: { limit: number; rims?: Uint32Array },
): { bulge: Bulge; strays: Stray[] } {
  const foot = new Float64Array(5);
  const isOnRim = (vertex: number): boolean => rims![countUpTo(rims!, vertex) - 1] === vertex;
  const isBeyondRim = (triangle: number, point: Vec3): boolean => {
    footOnTriangle(scan, triangle, point, foot);
    const weights = [1 - foot[3] - foot[4], foot[3], foot[4]].map((weight) => weight > 1e-9);
    return (
      weights.includes(false) && weights.every((on, k) => !on || isOnRim(scan.triangles[3 * triangle + k]))
    );
  };

  const bulk = (): Float64Array => {
    const { points } = bulkOf(scan.positions);
    return points ? gather(scan.positions, points, 3) : scan.positions;
  };
  let cover: number | undefined;
  const widestGap = (): number =>
    (cover ??= WIDEST_COVER * chooseSites(bulk()).spacings.reduce((a, b) => Math.max(a, b), 0));

  const sagOf = sagFinder(scan, body);
  const strays: Stray[] = [];
  const judgeOnMesh = ({ points, elements, distances }: Soundings[0]): Float64Array => {
    for (const k of placesBeyond(distances, limit)) {
      const [point, distance] = [pointAt(points, k), distances[k]];
      if (!(rims && isBeyondRim(elements[k], point)) && distance > limit + sagOf(elements[k]))
        strays.push({ point, distance });
    }
    return distances;
  };
  // The gaps of a cloud are there to be covered. What counts is the height over its nearest point, and the way
  // aside only in so far as it is wider than any gap. A surface may curve across a gap, but not steeply.
  const judgeOnCloud = (sounding: Soundings[0]): Float64Array =>
    sounding.distances.map((distance, k) => {
      const height = heightOver(scan, mesh.normals, sounding, k);
      const aside = Math.sqrt(Math.max(0, distance ** 2 - height ** 2));
      const beyond = aside > limit ? Math.max(0, aside - limit - widestGap()) : 0;
      const bulge = Math.hypot(height, beyond);
      if (height > limit + aside || (beyond > 0 && !rims))
        strays.push({ point: pointAt(sounding.points, k), distance: bulge });
      return bulge;
    });

  const [ofArea, ofCorners] = soundings.map(triangleCount(scan) > 0 ? judgeOnMesh : judgeOnCloud);
  const max = Math.max(greatestOf(ofArea), greatestOf(ofCorners));
  return { bulge: { p99: quantile(ofArea.slice(), 0.99), max }, strays };
}

interface Allowance extends Pick<ScanIndex, 'large'> {
  limit: number;
  outliers: Uint32Array;
  excused: number;
  sparse?: Uint32Array;
}

/**
 * The points of the scan that lie further than `limit` from the model, given the signed `distances` of its vertices. Outliers
 * never count. Specks, and the points of a cloud, count only if more than the share `excused` are that far,
 * of all or of the `sparse` ones.
 */
export function findMisses(
  scan: Mesh,
  meshed: MeshedBody,
  distances: Float64Array,
  { limit, outliers, excused, sparse, large }: Allowance,
): Stray[] {
  const { positions, triangles } = scan;
  const discounted = new Set(outliers);
  const isFar = (vertex: number): boolean => Math.abs(distances[vertex]) > limit;
  const isMissed = (vertex: number): boolean => isFar(vertex) && !discounted.has(vertex);
  const misses: (Stray & { vertex: number })[] = [];
  for (const vertex of placesBeyond(distances, limit).filter(isMissed))
    misses.push({ vertex, point: pointAt(positions, vertex), distance: Math.abs(distances[vertex]) });
  if (misses.length > excused * distances.length) return misses;
  if (sparse && sparse.filter(isMissed).length > excused * sparse.length) return misses;

  const wide = large.filter((triangle) => {
    const [a, b, c] = [0, 1, 2].map((k) => triangles[3 * triangle + k]);
    const isWide =
      squaredBetween(positions, 3 * a, 3 * b) + squaredBetween(positions, 3 * a, 3 * c) > 4.5 * limit * limit;
    return isWide && ![a, b, c].some(isFar);
  });
  const centres = new Float64Array(3 * wide.length).map((_, at) => {
    const first = 3 * wide[Math.floor(at / 3)];
    let total = 0;
    for (let k = first; k < first + 3; k++) total += positions[3 * triangles[k] + (at % 3)];
    return total / 3;
  });
  // The triangles of the model settle most, for much less than its surfaces.
  const doubtful: number[] = [];
  visitCandidates({ ...proxyOf(meshed), chord: 0 }, centres, (k, [nearest]) => {
    if (nearest.distance + meshed.mesh.chord > limit) doubtful.push(k);
  });
  if (doubtful.length > 0) {
    const sagOf = sagFinder(scan, meshed.body);
    const found = bodyPointFinder(meshed)(gather(centres, doubtful, 3));
    doubtful.forEach((k, i) => {
      const distance = Math.abs(found.distances[i]);
      if (distance > limit && distance > limit + sagOf(wide[k]))
        misses.push({ vertex: triangles[3 * wide[k]], point: pointAt(centres, k), distance });
    });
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
