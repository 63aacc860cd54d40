// What a robust fit disbelieves. Strays and spikes are taken out first, since they would distort the parameterization;
// lesser outliers lose their weight during the fit.
import { strataOf } from '../cloud/strata';
import { quantile, sizeWithin, sum } from '../core/statistics';
import {
  add,
  clamp,
  distance,
  dot,
  length,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { nextHalfedge, previousHalfedge } from '../mesh/halfedges';
import { gather, submesh, triangleCount, vertexCount, vertexNormals, type Mesh } from '../mesh/mesh';
import { distanceToKth } from '../mesh/nearest';
import type { Deviation } from './result';
import { spreadIndices } from './surface/samples';

/** A point this many median distances away has no pull. For Gaussian noise that is six standard deviations. */
const CUTOFF = 9;
/** The median is taken over about this many neighbours. */
const NEIGHBOURS = 40;
/** The local scale is at most this many times the overall one, since far outliers crowd their feet together. */
const LOCAL_RANGE = 20;
/** Nothing nearer than this share of the diagonal is an outlier, however clean the rest is. */
const LEAST_CUTOFF = 1e-3;
/** Outliers side by side hide each other: in a cluster of four, each protrudes by half of its height. */
const HIDDEN = 2;

interface Residuals {
  distances: Float64Array;
  uv: Float64Array;
  /** For the points of a mesh: see `findProtrusions`. */
  protrusions?: Float64Array;
  /** So many of the first are from the sparse part of a cloud, and have a scale of their own. */
  sparse?: number;
}

/**
 * How much each point should count, by Tukey's biweight: near 1 for most, and 0 for an outlier. The scale is the
 * median distance nearby in (u, v), so that a feature which the net cannot follow yet is not given up. A point of
 * a mesh is also no more of an outlier than it protrudes: the rest of its distance is the fault of the surface.
 */
export function outlierShares({ distances, uv, protrusions, sparse }: Residuals, size: number): Float64Array {
  if (sparse) {
    const shares = outlierShares({ distances, uv, protrusions }, size);
    shares.set(outlierShares({ distances: distances.subarray(0, sparse), uv, protrusions }, size));
    return shares;
  }
  const side = Math.ceil(Math.sqrt(distances.length / NEIGHBOURS));
  const step = (t: number): number => Math.min(side - 1, Math.floor(t * side));
  const binOf = (i: number): number => step(uv[2 * i]) * side + step(uv[2 * i + 1]);
  const bins = Array.from({ length: side * side }, (): number[] => []);
  distances.forEach((signed, i) => bins[binOf(i)].push(Math.abs(signed)));
  const least = Math.max(CUTOFF * sizeWithin(distances, 50), LEAST_CUTOFF * size);
  const cutoffs = bins.map((bin) =>
    bin.length < NEIGHBOURS / 4
      ? least
      : clamp(CUTOFF * quantile(Float64Array.from(bin), 0.5), least, LOCAL_RANGE * least),
  );
  return distances.map((signed, i) => {
    const off = Math.min(Math.abs(signed), protrusions ? HIDDEN * protrusions[i] : Infinity);
    return Math.max(0, 1 - (off / cutoffs[binOf(i)]) ** 2) ** 2;
  });
}

/** The vertices that count for nothing at their final deviation. */
export function findOutliers(scan: Mesh, { distances, parameters }: Deviation, size: number): Uint32Array {
  const shares = outlierShares({ distances, uv: parameters, protrusions: findProtrusions(scan, size) }, size);
  return new Uint32Array(shares.length).map((_, vertex) => vertex).filter((vertex) => shares[vertex] === 0);
}

/**
 * How far each vertex of a mesh stands out of the sheet around it; undefined for a cloud. That is 0 at a clean tip or
 * edge, however sharp, since the surface runs up to it.
 */
export function findProtrusions(mesh: Mesh, size: number): Float64Array | undefined {
  if (triangleCount(mesh) === 0) return undefined;
  const { positions, triangles } = mesh;
  const normals = vertexNormals(mesh);
  const [rises, corners] = [0, 1].map(() => new Float64Array(vertexCount(mesh)));
  triangles.forEach((vertex, h) => {
    const [a, b] = [triangles[nextHalfedge(h)], triangles[previousHalfedge(h)]];
    corners[vertex]++;
    for (let c = 0; c < 3; c++) {
      const middle = (positions[3 * a + c] + positions[3 * b + c]) / 2;
      rises[vertex] += normals[3 * vertex + c] * (positions[3 * vertex + c] - middle);
    }
  });
  // A vertex in no triangle has nothing to vouch for it.
  const heights = rises.map((rise, vertex) =>
    corners[vertex] > 0 ? Math.abs(rise) / corners[vertex] : size,
  );
  // The low ones keep nearly all their weight either way.
  const high = [...heights.keys()].filter(
    (v) => corners[v] > 0 && HIDDEN * heights[v] > (LEAST_CUTOFF * size) / 4,
  );
  const rings = twoRings(mesh, high);
  for (const tip of high) {
    if (!standsOnSheet(mesh, rings, tip, scale(pointAt(normals, tip), rises[tip]))) heights[tip] = 0;
  }
  return heights;
}

/** A stray's fourth neighbour, among a sample of the cloud, is this many times farther off than is usual. */
const STRAY = { neighbour: 4, sample: 20_000, spacings: 6 };

/** A cloud without the points that have no company. What is usual differs between a dense spot and a sparse field. */
export function withoutStrays(cloud: Mesh): Mesh {
  const sample = {
    ...cloud,
    positions: gather(cloud.positions, spreadIndices(vertexCount(cloud), STRAY.sample), 3),
  };
  const bvh = buildBvh(sample);
  const all = new Uint32Array(vertexCount(cloud)).map((_, i) => i);
  const spacings = Float64Array.from(all, (i) =>
    distanceToKth(bvh, sample, pointAt(cloud.positions, i), STRAY.neighbour + 1),
  );
  const [sparse] = strataOf(cloud.positions) ?? [all];
  const widest = STRAY.spacings * quantile(gather(spacings, sparse, 1), 0.5);
  return submesh(
    cloud,
    all.filter((i) => spacings[i] <= widest),
  );
}

/** Most edges of a spike are this many times the usual edge, and its height so many times its foot's radius. */
const SPIKE = { edges: 3, radii: 1.5 };

/** A mesh with the tip of each spike moved among its neighbours. */
export function withoutSpikes(mesh: Mesh): { mesh: Mesh; spikes: number } {
  const { positions, triangles } = mesh;
  const at = (vertex: number): Vec3 => pointAt(positions, vertex);
  const lengths = Float64Array.from(triangles, (a, h) => distance(at(a), at(triangles[nextHalfedge(h)])));
  const far = SPIKE.edges * quantile(lengths.slice(), 0.5);
  const votes = new Int32Array(vertexCount(mesh));
  lengths.forEach((side, h) => {
    for (const end of [triangles[h], triangles[nextHalfedge(h)]]) votes[end] += side >= far ? 1 : -1;
  });
  const tips = new Set([...votes.keys()].filter((vertex) => votes[vertex] > 0));
  const rings = twoRings(mesh, [...tips]);

  const calmed = positions.slice();
  let spikes = 0;
  for (const tip of tips) {
    const foot = [...rings.get(tip)!].filter((vertex) => !tips.has(vertex)).map(at);
    if (foot.length === 0) continue;
    const centre = scale(foot.reduce(add), 1 / foot.length);
    const radius = sum(foot.map((point) => distance(point, centre))) / foot.length;
    const up = subtract(at(tip), centre);
    if (length(up) < SPIKE.radii * radius || !standsOnSheet(mesh, rings, tip, up)) continue;
    calmed.set(centre, 3 * tip);
    spikes++;
  }
  return { mesh: { positions: calmed, triangles }, spikes };
}

type Rings = Map<number, Set<number>>;

/** The edges that lead to a tip's neighbours climb as steeply as its own on a cone, and not at all on a sheet. */
const SHEET_CLIMB = 0.4;

/** Whether the surface climbs in the direction `up` only by the last edges before a tip. */
function standsOnSheet({ positions }: Mesh, rings: Rings, tip: number, up: Vec3): boolean {
  const climb = (from: number, to: number): number =>
    dot(normalize(subtract(pointAt(positions, to), pointAt(positions, from))), up);
  const median = (climbs: number[]): number => quantile(Float64Array.from(climbs), 0.5);
  const ring = rings.get(tip)!;
  const last = [...ring].map((near) => climb(near, tip));
  const before = [...ring].flatMap((near) =>
    [...rings.get(near)!].filter((far) => far !== tip && !ring.has(far)).map((far) => climb(far, near)),
  );
  return before.length > 0 && median(before) < SHEET_CLIMB * median(last);
}

/** The neighbours of some vertices, and those of the neighbours. The mesh need not be manifold. */
function twoRings({ triangles }: Mesh, centres: number[]): Rings {
  const ringsOf = (vertices: number[]): Rings => {
    const rings = new Map(vertices.map((vertex) => [vertex, new Set<number>()]));
    triangles.forEach((vertex, h) =>
      rings.get(vertex)?.add(triangles[nextHalfedge(h)]).add(triangles[previousHalfedge(h)]),
    );
    return rings;
  };
  return ringsOf([...ringsOf(centres)].flatMap(([centre, ring]) => [centre, ...ring]));
}
