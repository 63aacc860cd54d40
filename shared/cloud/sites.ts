// A cloud is thinned to sites: some of its points, about as far apart along a scan line as across, and further apart
// than the noise. They settle its topology. Accuracy comes later, from all of the points.
import { boundsOf, diagonalOf } from '../core/bounds';
import { quantile } from '../core/statistics';
import { addScaled, dot, pointAt, subtract } from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { gather, squaredBetween } from '../mesh/mesh';
import { distinctPoints } from '../mesh/weld';
import { neighbourhoodFinder, type Neighbourhood, type Reach } from './neighbours';

/** In an order in which sites that follow each other tend to be near each other. */
export interface CloudSites {
  /** The point of the cloud that each site is. */
  points: Uint32Array;
  /** Where they lie once noise is taken out. */
  positions: Float64Array;
  /** Unit vectors, each facing either way. */
  normals: Float64Array;
  /**
   * The radius of the widest neighbourhood that each is in: about two distances between points, or one between scan
   * lines. A sparse field thus keeps its spacing right up to a dense spot.
   */
  spacings: Float64Array;
  /** See `Neighbourhood`. */
  thicknesses: Float64Array;
  /** For each point of the cloud, the site that stands for it, or STRAY. */
  owners: Int32Array;
}

/** The owner of a point that lies on no surface. */
export const STRAY = -1;
const UNCLAIMED = -2;

/** Neighbourhoods this thin have noise of about a tenth of their radius, and no sharp edge. */
const THIN = 0.2;
/** A site stands for the points within this share of its spacing. */
const CLAIM = 0.25;
/**
 * A stray is this share of its spacing above its neighbours, or else lies in a haze: among neighbours that are
 * `thick`, and `sparse` times as far apart as is usual.
 */
export const STRAYING = { height: 0.6, thick: 0.3, sparse: 3 };

/** Enough for any topology that a network of patches can follow, and meshed in seconds. */
const MOST_SITES = 120_000;

export function chooseSites(cloud: Float64Array, most = MOST_SITES): CloudSites {
  const size = diagonalOf(boundsOf(cloud));
  const { firsts, cells } = thinOnGrid(cloud, size, most);
  const positions = gather(cloud, firsts, 3);
  const bvh = buildBvh({ positions, triangles: new Uint32Array() });
  const around = neighbourhoodFinder(positions, bvh);
  const { reach, usual } = chooseReach((reach) => probesOf(bvh.elements).map((i) => around(i, reach)), size);
  const noisy = reach.fewest > FEWEST_NEIGHBOURS[0];

  const claims = new Int32Array(firsts.length).fill(UNCLAIMED);
  const spacings = new Float64Array(firsts.length);
  const [chosen, places, normals, thicknesses]: number[][] = [[], [], [], []];
  for (const i of bvh.elements) {
    if (claims[i] !== UNCLAIMED) continue;
    const { members, radius, normal, height, thickness } = around(i, reach);
    const inHaze = thickness > STRAYING.thick && radius > STRAYING.sparse * usual;
    if (inHaze || Math.abs(height) > STRAYING.height * radius) {
      claims[i] = STRAY;
      continue;
    }
    const centre = pointAt(positions, i);
    for (const j of members) {
      // Points that noise has put above each other are one place on the surface.
      const rise = noisy ? dot(normal, subtract(pointAt(positions, j), centre)) : 0;
      const isNear = squaredBetween(positions, 3 * i, 3 * j) - rise ** 2 <= (CLAIM * radius) ** 2;
      if (isNear && claims[j] < 0) claims[j] = chosen.length;
      spacings[j] = Math.max(spacings[j], radius);
    }
    chosen.push(i);
    places.push(...addScaled(centre, normal, noisy || thickness < THIN ? -height : 0));
    normals.push(...normal);
    thicknesses.push(thickness);
  }
  return {
    points: Uint32Array.from(chosen, (i) => firsts[i]),
    positions: Float64Array.from(places),
    normals: Float64Array.from(normals),
    spacings: gather(spacings, chosen, 1),
    thicknesses: Float64Array.from(thicknesses),
    owners: new Int32Array(cells.length).map((_, point) => claims[cells[point]]),
  };
}

/** The cell of each point in a grid of cubes. Cells that hold any are numbered in order of appearance. */
export function gridCellsOf(cloud: Float64Array, side: number): { cells: Uint32Array; count: number } {
  const { positions, numbers } = distinctPoints(cloud.map((x, i) => Math.round((x - cloud[i % 3]) / side)));
  return { cells: numbers, count: positions.length / 3 };
}

/** Of the diagonal: half of the usual tolerance. */
const FINEST_CELL = 5e-4;

/** The first point in each cell of a grid that is coarse enough to leave at most so many, and the cell of every point. */
function thinOnGrid(
  cloud: Float64Array,
  size: number,
  most: number,
): { firsts: Uint32Array; cells: Uint32Array } {
  for (let side = FINEST_CELL * size; ;) {
    const { cells, count } = gridCellsOf(cloud, side);
    if (count <= most) {
      const firsts = new Uint32Array(count);
      for (let point = cells.length - 1; point >= 0; point--) firsts[cells[point]] = point;
      return { firsts, cells };
    }
    side *= 1.05 * Math.sqrt(count / most);
  }
}

/** So many points tell how a cloud was sampled. */
const PROBES = 200;

const probesOf = (order: Uint32Array): number[] =>
  Array.from({ length: PROBES }, (_, k) => order[Math.floor(((k + 0.5) * order.length) / PROBES)]);

/** The first serves a clean cloud, and the others average out more and more noise. */
const FEWEST_NEIGHBOURS = [10, 20, 40, 80, 160, 320];
/** More neighbours are worth taking if they leave this share of the thickness. */
const FLATTER = 0.9;
/** Looking so far ahead shows that a ribbon of up to five points abreast is a line. */
const RIBBON_HORIZON = 80;

/** What the usual neighbourhood is like at some reach. */
interface Trial {
  reach: Reach;
  /** Its radius. */
  usual: number;
  thickness: number;
  /** It had to grow far to span a plane. */
  inLines: boolean;
}

/** The least reach at which the usual neighbourhood is a sheet. */
function chooseReach(probe: (reach: Reach) => Neighbourhood[], size: number): Trial {
  const tried = (fewest: number, horizon: number): Trial => {
    const probes = probe({ fewest, horizon });
    const median = (of: (each: Neighbourhood) => number): number =>
      quantile(Float64Array.from(probes, of), 0.5);
    return {
      reach: { fewest, horizon },
      usual: median(({ radius }) => radius),
      thickness: median(({ thickness }) => thickness),
      inLines: median(({ members }) => members.length) > 2 * fewest,
    };
  };
  const [near, far] = [0, RIBBON_HORIZON].map((horizon) => tried(FEWEST_NEIGHBOURS[0], horizon));
  // Noisy or doubled scan lines are ribbons with others beside them. A strip that is alone is a surface.
  const clean = near.inLines || (far.inLines && far.usual < size / 5) ? far : near;
  let best = clean;
  for (const fewest of FEWEST_NEIGHBOURS.slice(1)) {
    if (best.thickness <= THIN) break;
    // What wider neighbourhoods do not flatten is the bend of the surface.
    const wider = tried(fewest, clean.reach.horizon);
    if (wider.thickness < FLATTER * best.thickness) best = wider;
  }
  return best;
}
