// The one judge of every fit, fresh or edited. It looks at the body, which is what gets exported.
import type { Body } from '../../brep/body';
import { usesOf } from '../../brep/loops';
import { lumpsOf, measureBody } from '../../brep/measure';
import { validateBody } from '../../brep/validate';
import { strataOf } from '../../cloud/strata';
import { begin, routine } from '../../core/parallel';
import { placesBeyond, sizeWithin, sum } from '../../core/statistics';
import { distance, pointAt, type Vec3 } from '../../core/vector';
import { buildBvh } from '../../mesh/bvh';
import { gather, triangleCount, type Mesh } from '../../mesh/mesh';
import { distinctTriangles } from '../../mesh/repair';
import { tessellateAffordably, type BodyMesh } from '../../tessellate/body';
import { isOneSurface, type FitOptions } from '../options';
import { findOutliers } from '../outliers';
import type { Deviation, Fault, FittedFace, FittedModel, Verdict } from '../result';
import { findCrossings } from './crossings';
import { beginDeviation } from './deviation';
import { areKnifeEdges, findBodyFolds } from './folds';
import { beginIndex, LEAST_STRAYING, rimVertices, type Indexing } from './scan-index';
import type { Spot } from './spot';
import { findMisses, measureBulge, soundScan } from './straying';
import { beginDeviationWithinEdges, distancesAfterTrimming, type MeshedBody } from './within-edges';

/** Of the diagonal. A body is valid at any tolerance of its own, but a wider gap between faces is a crack. */
const WIDEST_GAP = 1e-3;

const MOST_TRIANGLES = 400_000;

/**
 * The mesh that is searched is the one that is exported, unless a crumpled or huge net makes that too large. The body of
 * one piece is meshed as finely as a whole scan of this `size`.
 */
export const meshToJudge = (body: Body, size?: number): BodyMesh =>
  tessellateAffordably(body, MOST_TRIANGLES, size);

/** Whether the deviation is from the whole surfaces, as it is where each covers a piece of the scan. */
export const areUntrimmed = (faces: FittedFace[]): boolean => faces.every(({ shape }) => isOneSurface(shape));

/** What a model is held to. */
export interface Criteria extends Pick<FitOptions, 'within' | 'robust' | 'holes' | 'trim'> {
  /** In model units; null if none was asked for. */
  tolerance: number | null;
  /** The diagonal of the whole scan, where only a piece of it is judged. */
  size?: number;
  /** The `ghostsAmong` the vertices that the repair left out. They count as outliers. */
  ghosts?: number[];
}

interface Known extends Partial<Pick<Verdict, 'outliers'>> {
  /** Gives the deviation of the scan from these very faces. */
  measuring?: () => Deviation;
  unfolded?: Set<number>;
  indexing?: Indexing;
  /** The `meshToJudge` of the body. */
  mesh?: BodyMesh;
}

/**
 * `known` holds what has been worked out for this very scan already. The `unfolded` faces were searched for folds, and have none.
 */
export function judge(
  scan: Mesh,
  { faces, body }: FittedModel,
  criteria: Criteria,
  known: Known = {},
): Verdict {
  const { tolerance, within } = criteria;
  const { size, join } = known.indexing ?? beginIndex(scan, criteria.size);
  const mesh = known.mesh ?? meshToJudge(body, criteria.size);
  const meshed = { body, mesh, bvh: buildBvh(mesh) };
  const inspections = begin(inspectBody, { meshed, size, unfolded: known.unfolded }, INSPECTIONS.length);

  const untrimmed = areUntrimmed(faces);
  const measuring = untrimmed
    ? (known.measuring ?? beginDeviation(scan, faces))
    : beginDeviationWithinEdges(scan, meshed);
  const index = join();
  const soundings = soundScan(scan, meshed, index.clusters, STRAYING.least * size);

  const deviation = measuring();
  const distances =
    untrimmed && faces.some(({ trim }) => trim)
      ? distancesAfterTrimming(scan, deviation, meshed)
      : deviation.distances;
  const held = tolerance === null ? null : countWithin(distances, tolerance);
  // What holds for all the points of an uneven cloud must hold for its sparse ones too.
  const [sparse] = (triangleCount(scan) === 0 && strataOf(scan.positions, size)) || [];
  const holds = (count: number, total: number): boolean => 100 * count >= within * total - 1e-7;
  const toleranceMet =
    held === null
      ? null
      : holds(held, distances.length) &&
        (!sparse || holds(countWithin(gather(distances, sparse, 1), tolerance!), sparse.length));
  // Outliers are judged among their neighbours in (u, v), which only one surface has.
  const placed = untrimmed ? deviation : { ...deviation, parameters: new Float64Array(2 * distances.length) };
  const outliers =
    known.outliers ??
    Uint32Array.from(
      new Set([...(criteria.robust ? findOutliers(scan, placed, size) : []), ...(criteria.ghosts ?? [])]),
    ).sort();

  const limit = strayingLimit(deviation, tolerance, size);
  const open = [...usesOf(body.faces)].filter(([, uses]) => uses.length === 1).map(([edge]) => edge);
  let { rims } = index;
  // A sheet that is drawn from both sides seems to have no rim.
  if (open.length > 0 && rims.length === 0) rims = rimVertices(distinctTriangles(scan));
  const covers = criteria.holes === 'bridge' || !criteria.trim;
  const { bulge, strays } = measureBulge(scan, meshed, soundings, { limit, rims: covers ? rims : undefined });
  const excused = Math.max(0.01, 1 - within / 100);
  const misses = findMisses(scan, meshed, distances, {
    limit,
    outliers,
    excused,
    sparse,
    large: index.large,
  });
  const isClosedScan = triangleCount(scan) > 0 && rims.length === 0;
  const openings = isClosedScan
    ? open.map((edge) => ({ point: pointAt(body.vertices, body.edges[edge].start) }))
    : [];

  const { folds, crossings, complaints, bodies }: Findings = Object.assign({}, ...inspections());
  const faults: Fault[] = [
    ...placesOf('fold', areKnifeEdges(folds, scan, meshed, size, known.unfolded) ? [] : folds, size),
    ...placesOf('crossing', crossings, size),
    ...placesOf('bulge', strays, size),
    ...placesOf('miss', misses, size),
    ...placesOf('opening', openings, size),
    ...complaints.slice(0, 1).map((detail): Fault => ({ kind: 'invalid', detail })),
  ];
  return {
    deviation,
    tolerance,
    toleranceMet,
    held,
    outliers,
    bulge,
    sound: faults.length === 0,
    faults,
    bodies,
  };
}

/** What is found of a body alone. */
interface Findings extends Pick<Verdict, 'bodies'> {
  folds: Spot[];
  crossings: Spot[];
  complaints: string[];
}

interface Inspection extends Pick<Known, 'unfolded'> {
  meshed: MeshedBody;
  size: number;
}

/** They do not depend on each other, so threads share them out. On a body of many faces the first takes longest. */
const INSPECTIONS: ((inspection: Inspection) => Partial<Findings>)[] = [
  ({ meshed: { body }, size }) => {
    const measures = body.shells.map((shell) => measureBody(body, shell));
    const bodies = lumpsOf(body).map(({ faces, shells, closed }) => ({
      surfaces: [...new Set(faces.map((face) => body.faces[face].source))],
      area: sum(shells.map((shell) => measures[shell].area)),
      volume: closed ? sum(shells.map((shell) => measures[shell].volume)) : null,
    }));
    const gaps = body.tolerance > WIDEST_GAP * size ? ['Its faces do not meet along their edges.'] : [];
    return { bodies, complaints: [...validateBody(body, measures), ...gaps] };
  },
  ({ meshed, size, unfolded }) => ({ folds: findBodyFolds(meshed, size, unfolded) }),
  ({ meshed: { body, mesh, bvh } }) => {
    // Separate parts of a scan may touch or overlap, and then so do their models.
    const lumpOf = new Map(lumpsOf(body).flatMap((lump) => lump.faces.map((face) => [face, lump])));
    const apart = (face: number, other: number): boolean => lumpOf.get(face) !== lumpOf.get(other);
    return { crossings: findCrossings(body.faces, mesh, bvh, apart) };
  },
];

export const inspectBody = routine(
  'inspectBody',
  (inspection: Inspection) => (k) => INSPECTIONS[k](inspection),
);

const countWithin = (distances: Float64Array, tolerance: number): number =>
  distances.length - placesBeyond(distances, tolerance).length;

/** Shares of the diagonal: what is straying however fine the fit, and however rough the scan or coarse the net. */
const STRAYING = { least: LEAST_STRAYING, most: 0.05 };
/** The maximum of a fair fit is up to about four times its 99th percentile, which is what a tolerance bounds. */
const PEAK_OVER_P99 = 4;
/** For Gaussian noise, nine median distances are six standard deviations. */
const PEAK_OVER_MEDIAN = 9;

/** How far model and scan may lie apart. It is wider where the user asked for a rough fit, or the scan is noisy. */
function strayingLimit({ distances, summary }: Deviation, tolerance: number | null, size: number): number {
  const coarse = tolerance === null ? PEAK_OVER_P99 * summary.p99 : 0;
  // No median is over twice the mean, so that of a clean scan need not be found.
  const mayBeNoisy = 2 * PEAK_OVER_MEDIAN * summary.mean > STRAYING.least * size;
  const rough = Math.max(coarse, mayBeNoisy ? PEAK_OVER_MEDIAN * sizeWithin(distances, 50) : 0);
  return Math.max(
    STRAYING.least * size,
    Math.min(rough, STRAYING.most * size),
    PEAK_OVER_P99 * (tolerance ?? 0),
  );
}

/** Points within this share of the diagonal are one place. Nobody visits more than so many places of one kind. */
const PLACES = { radius: 0.08, most: 8 };

/** The places of one kind of fault, farthest first where they have a distance. */
function placesOf(kind: Fault['kind'], found: { point: Vec3; distance?: number }[], size: number): Fault[] {
  const places: (Fault & { point: Vec3 })[] = [];
  for (const each of found.toSorted((a, b) => (b.distance ?? 0) - (a.distance ?? 0))) {
    if (places.some(({ point }) => distance(point, each.point) < PLACES.radius * size)) continue;
    places.push({ kind, point: each.point, ...(each.distance && { distance: each.distance }) });
    if (places.length === PLACES.most) break;
  }
  return places;
}
