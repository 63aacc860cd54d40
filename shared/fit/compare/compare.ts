// The deviation of a scan from something that was not fitted to it: another scan, a model, a CAD file's mesh.
import type { Body } from '../../brep/body';
import { boundsOf, diagonalOf } from '../../core/bounds';
import { KnotworkError } from '../../core/errors';
import { inParallel } from '../../core/parallel';
import type { Progress } from '../../core/progress';
import { sizeWithin, summarizeDeviation, type DeviationSummary } from '../../core/statistics';
import { inverseOf, mapPoints, type Transform } from '../../core/transform';
import { dot, pointAt } from '../../core/vector';
import { formatNumber } from '../../core/words';
import { buildBvh } from '../../mesh/bvh';
import { withNearestSearch } from '../../mesh/clusters';
import { joinMeshes } from '../../mesh/join';
import {
  areaVector,
  meshVolume,
  triangleCount,
  vertexCount,
  vertexNormals,
  type Mesh,
} from '../../mesh/mesh';
import { principalFrame } from '../../mesh/moments';
import { mapMesh } from '../../mesh/transform';
import type { BodyMesh } from '../../tessellate/body';
import { lengthOf, type FitOptions } from '../options';
import { sizeOfScan } from '../parts';
import type { Bulge } from '../result';
import { bodyPointFinder } from '../verify/within-edges';
import {
  indexReference,
  isBeside,
  measureStretch,
  standoffFinder,
  STRETCH,
  type Indexed,
  type Standoff,
} from './standoff';
import { scatterOver } from './likeness';
import { registerScan } from './register';

/** Triangles or a cloud, and the exact faces if they stand for any. */
export type ReferencePart = { mesh: Mesh; body?: undefined } | { mesh: BodyMesh; body: Body };

export type ComparisonOptions = Pick<FitOptions, 'tolerance' | 'within'>;

/** What a comparison finds, whatever its tolerance. */
export interface Deviations {
  /** `distances` has one for each vertex of the scan, positive where that lies in front of the reference. */
  deviation: { distances: Float64Array; summary: DeviationSummary };
  /** From the reference back to the scan. */
  bulge: Bulge;
  /** The motion that was applied to the scan first, if it was registered. */
  transform?: Transform;
  /** That of the scan, which a tolerance in percent is of. */
  size: number;
  /** For a sample of the points, how far each lies past the edge of the reference: mostly 0. */
  overhangs: number[];
  /** Why most of the scan lies far from the reference, if it does. */
  mismatch?: string;
}

export interface Comparison extends Pick<Deviations, 'deviation' | 'bulge' | 'transform'> {
  /** In model units. */
  tolerance: number;
  toleranceMet: boolean;
  warnings: string[];
}

/** Points at which the way back, and what a warning says, are measured. */
const SAMPLE = 10_000;

export function compareScan(
  scan: Mesh,
  parts: readonly ReferencePart[],
  options: ComparisonOptions & { register?: boolean },
  progress?: Progress,
): Comparison {
  return withTolerance(deviationsFrom(scan, parts, options.register ?? false, progress), options);
}

export function deviationsFrom(
  given: Mesh,
  parts: readonly ReferencePart[],
  register: boolean,
  progress?: Progress,
): Deviations {
  if (vertexCount(given) === 0) throw new KnotworkError('geometry', 'The scan has no points.');
  const size = sizeOfScan(given);
  if (size === 0)
    throw new KnotworkError('geometry', 'The scan is a single point, which is too little to compare.');
  progress?.('Indexing', 0);
  const reference = joined(parts);
  const indexed = indexReference(reference);
  const transform = register
    ? registerScan(given, reference, indexed, (step, share) => progress?.(step, share / 2))
    : undefined;
  const scan = transform ? mapMesh(transform, given) : given;

  const count = vertexCount(scan);
  const some = Array.from({ length: Math.min(count, SAMPLE) }, (_, k) =>
    Math.floor((k * count) / Math.min(count, SAMPLE)),
  );
  const standoffOf = standoffFinder(indexed);
  const standoffs = some.map((vertex) => standoffOf(pointAt(scan.positions, vertex)));
  const distances = distancesOf(scan.positions, parts, indexed, progress);
  if (isInsideOut(reference, scan, some, standoffs)) distances.forEach((each, i) => (distances[i] = -each));

  return {
    deviation: { distances, summary: summarizeDeviation(distances) },
    bulge: bulgeOf(reference, scan, size),
    ...(transform && { transform }),
    size,
    overhangs: standoffs.map((each) => (isBeside(each) ? Math.abs(each.distance) : 0)),
    ...(sizeWithin(distances, 50) > FAR * size && { mismatch: whyFar(scan, reference, register) }),
  };
}

export function withTolerance(
  { size, overhangs, mismatch, ...found }: Deviations,
  { tolerance: asked, within }: ComparisonOptions,
): Comparison {
  const { distances } = found.deviation;
  const tolerance = lengthOf(asked, size);
  const toleranceMet = sizeWithin(distances, within) <= tolerance;
  const warnings: string[] = [];
  const beside = overhangs.filter((each) => each > tolerance).length / overhangs.length;
  if (mismatch) warnings.push(mismatch);
  else if (beside > 0.01) {
    warnings.push(
      `About ${formatNumber(100 * beside, 2)}% of the scan lies past the edge of the reference, and is measured to that edge. Crop the scan to leave it out.`,
    );
  }
  if (!toleranceMet) {
    const held = distances.reduce((total, each) => total + Number(Math.abs(each) <= tolerance), 0);
    const share = Math.floor((1e4 * held) / distances.length) / 100;
    warnings.push(
      held === 0
        ? 'No point lies within the tolerance.'
        : `Only ${share}% of the points lie within the tolerance, not ${within}%.`,
    );
  }
  return { ...found, tolerance, toleranceMet, warnings };
}

/** The motion that lays a scan on a reference. */
export function registerOnto(scan: Mesh, parts: readonly ReferencePart[], progress?: Progress): Transform {
  const reference = joined(parts);
  return registerScan(scan, reference, indexReference(reference), progress);
}

function joined(parts: readonly ReferencePart[]): Mesh {
  const meshes = parts.map(({ mesh }) => mesh).filter((mesh) => vertexCount(mesh) > 0);
  if (meshes.length === 0)
    throw new KnotworkError('geometry', 'There is no scan or surface to compare with.');
  if (meshes.length === 1) return meshes[0];
  if (meshes.some((mesh) => triangleCount(mesh) === 0))
    throw new KnotworkError(
      'geometry',
      'The reference holds a cloud beside other objects. Compare with one of them alone.',
    );
  const { positions, triangles } = joinMeshes(
    meshes.map((mesh) => ({ ...mesh, normals: new Float64Array() })),
  );
  return { positions, triangles };
}

/** Stretches between two reports of progress. Each call copies the index for the other threads. */
const STRETCHES = 32;

function distancesOf(
  positions: Float64Array,
  parts: readonly ReferencePart[],
  reference: Indexed,
  progress?: Progress,
): Float64Array {
  const distances = new Float64Array(positions.length / 3);
  const exact = parts.every(({ body }) => body) && exactDistance(parts);
  const step = exact ? STRETCH : STRETCHES * STRETCH;
  for (let first = 0; first < distances.length; first += step) {
    progress?.('Measuring', 0.5 + first / distances.length / 2);
    const points = positions.subarray(3 * first, 3 * (first + step));
    const found = exact
      ? [exact(points)]
      : inParallel(measureStretch, { reference, points }, Math.ceil(points.length / 3 / STRETCH));
    found.forEach((stretch, k) => distances.set(stretch, first + k * STRETCH));
  }
  return distances;
}

function exactDistance(parts: readonly ReferencePart[]): (points: Float64Array) => Float64Array {
  const finders = parts.flatMap(({ body, mesh }) =>
    body ? bodyPointFinder({ body, mesh, bvh: buildBvh(mesh) }) : [],
  );
  return (points) =>
    finders
      .map((find) => find(points).distances)
      .reduce((these, those) => these.map((a, k) => (Math.abs(those[k]) < Math.abs(a) ? those[k] : a)));
}

/** A closed reference's front is its outside, and an open one's is the side that the scan faces. */
function isInsideOut(reference: Mesh, scan: Mesh, vertices: number[], standoffs: Standoff[]): boolean {
  if (triangleCount(reference) > 0 && isClosedUp(reference)) return meshVolume(reference) < 0;
  const normals = scan.normals ?? vertexNormals(scan);
  return (
    vertices.reduce((total, vertex, k) => total + dot(pointAt(normals, vertex), standoffs[k].normal), 0) < 0
  );
}

/** The area vectors of a closed surface sum to nothing. That needs no table of edges, and forgives cracks. */
function isClosedUp(mesh: Mesh): boolean {
  const [vector, total] = [new Float64Array(3), new Float64Array(3)];
  let area = 0;
  for (let t = 0; t < triangleCount(mesh); t++) {
    area += areaVector(mesh, t, vector);
    for (let c = 0; c < 3; c++) total[c] += vector[c];
  }
  return Math.hypot(...total) < 1e-3 * area;
}

function bulgeOf(reference: Mesh, scan: Mesh, size: number): Bulge {
  const { distances } = withNearestSearch(scan, size, (nearest) => nearest(scatterOver(reference, SAMPLE)));
  const { p99, max } = summarizeDeviation(distances);
  return { p99, max };
}

/** Of the scan's diagonal. If half of its points are further off than this, the two are not one shape in one place. */
const FAR = 0.03;

function whyFar(scan: Mesh, reference: Mesh, registered: boolean): string {
  const [own, other] = [scan, reference].map((mesh) =>
    diagonalOf(boundsOf(mapPoints(inverseOf(principalFrame(mesh)), mesh.positions))),
  );
  if (Math.max(own / other, other / own) > 2) {
    const [larger, smaller] = own > other ? ['scan', 'reference'] : ['reference', 'scan'];
    return `The ${larger} is ${formatNumber(Math.max(own / other, other / own))} times the size of the ${smaller}. Check that they are in the same unit.`;
  }
  return registered
    ? 'Even in the best position found, most of the scan lies far from the reference. Check that they show the same thing, and are not mirror images.'
    : 'Most of the scan lies far from the reference. Register it, if the two are not in the same position.';
}
