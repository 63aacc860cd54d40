// A cloud is thinned to sites: some of its points, about as far apart along a scan line as across, and further apart
// than the noise. They settle its topology. Accuracy comes later, from all of the points.
import { boundsOf, diagonalOf } from '../core/bounds';
import { quantile } from '../core/statistics';
import { addScaled, dot, flattenPoints, pointAt, subtract, type Vec3 } from '../core/vector';
import { buildBvh } from '../mesh/bvh';
import { gather, squaredBetween } from '../mesh/mesh';
import { distinctPoints } from '../mesh/weld';
import { FEWEST, neighbourhoodFinder, type Neighbourhood, type Reach } from './neighbours';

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
  /** For each point of the cloud, the site that stands for it, or else STRAY or LONE. */
  owners: Int32Array;
  /** The usual spacing; that of the sparse field, if the cloud has one beside a dense spot. */
  usual: number;
  /** Most points lie along scan lines, contours or slices. */
  inLines: boolean;
}

/** The owner of a point that lies on no surface, and of one that also lies far from any. */
const STRAY = -1;
export const LONE = -2;
const UNCLAIMED = -3;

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
  const { firsts, cells } = thinOnGrid(cloud, FINEST_CELL * size, most);
  const positions = gather(cloud, firsts, 3);
  const bvh = buildBvh({ positions, triangles: new Uint32Array() });
  const around = neighbourhoodFinder(positions, bvh);
  const probing = (points: Uint32Array): Probes => ({ points: probesOf(points), around });
  const byPoint = chooseReach(probing(bvh.elements), size);
  // A dense spot that holds few of the points may still be noisy for its spacing.
  const crowded = Uint32Array.from(probesOf(bvh.elements, 5 * PROBES)).filter(
    (i) => STRAYING.sparse * around(i, byPoint.reach).radius < byPoint.usual,
  );
  const densest = crowded.length > FEWEST && !byPoint.inLines ? chooseReach(probing(crowded), size) : byPoint;
  const field = sparseField(probing(thinOnGrid(positions, COARSE_CELL * size, most).firsts), densest);
  const { reach, usual } = field ?? byPoint;

  const claims = new Int32Array(firsts.length);
  const spacings = new Float64Array(firsts.length);
  const claim = (widest: number): Site[] => {
    claims.fill(UNCLAIMED);
    spacings.fill(0);
    const sites: Site[] = [];
    for (const i of bvh.elements) {
      if (claims[i] !== UNCLAIMED) continue;
      const { members, radius, normal, height, thickness } = around(i, reach);
      const inHaze = thickness > STRAYING.thick && radius > STRAYING.sparse * usual;
      if (inHaze || radius > widest || Math.abs(height) > STRAYING.height * radius) {
        claims[i] = radius > widest ? LONE : STRAY;
        continue;
      }
      const inField = field && radius > field.reach.enough;
      const noisy = reach.fewest > FEWEST && !inField;
      // Beside a dense spot, a neighbourhood of the field is full as soon as it gets there.
      const spacing = inField ? Math.max(radius, usual) : radius;
      const centre = pointAt(positions, i);
      for (const j of members) {
        // Points that noise has put above each other are one place on the surface.
        const rise = noisy ? dot(normal, subtract(pointAt(positions, j), centre)) : 0;
        const isNear = squaredBetween(positions, 3 * i, 3 * j) - rise ** 2 <= (CLAIM * radius) ** 2;
        if (isNear && claims[j] < 0) claims[j] = sites.length;
        spacings[j] = Math.max(spacings[j], spacing);
      }
      const place = addScaled(centre, normal, noisy || thickness < THIN ? -height : 0);
      sites.push({ index: i, place, normal, radius, thickness });
    }
    return sites;
  };

  let sites = claim(Infinity);
  const widest = widestRadius(sites);
  const isLone = (owner: number, i: number): boolean =>
    (owner === STRAY ? around(i, reach) : sites[owner]).radius > widest;
  if (claims.some(isLone)) sites = claim(widest);
  const chosen = sites.map(({ index }) => index);
  return {
    points: Uint32Array.from(chosen, (i) => firsts[i]),
    positions: flattenPoints(sites.map(({ place }) => place)),
    normals: flattenPoints(sites.map(({ normal }) => normal)),
    spacings: gather(spacings, chosen, 1),
    thicknesses: Float64Array.from(sites, ({ thickness }) => thickness),
    owners: new Int32Array(cells.length).map((_, point) => claims[cells[point]]),
    usual,
    inLines: byPoint.inLines,
  };
}

interface Site extends Pick<Neighbourhood, 'normal' | 'radius' | 'thickness'> {
  /** Among the thinned points. */
  index: number;
  place: Vec3;
}

/**
 * A sparse part of a surface has enough sites to be each other's neighbours, so the radius of a site is about that of
 * `FEWEST` others; in a corner it is twice theirs. Among only a few sites, none is lone.
 */
function widestRadius(sites: Site[]): number {
  if (sites.length < 5 * FEWEST) return Infinity;
  const radii = Float64Array.from(sites, ({ radius }) => radius);
  return STRAYING.sparse * quantile(radii, 1 - FEWEST / sites.length);
}

/** The cell of each point in a grid of cubes. Cells that hold any are numbered in order of appearance. */
export function gridCellsOf(cloud: Float64Array, side: number): { cells: Uint32Array; count: number } {
  const { positions, numbers } = distinctPoints(cloud.map((x, i) => Math.round((x - cloud[i % 3]) / side)));
  return { cells: numbers, count: positions.length / 3 };
}

/** Of the diagonal: half of the usual tolerance; and a cell of which a surface fills some hundreds. */
const FINEST_CELL = 5e-4;
export const COARSE_CELL = 1 / 30;

/** The first point in each cell of a grid that is coarse enough to leave at most so many, and the cell of every point. */
function thinOnGrid(
  cloud: Float64Array,
  finest: number,
  most: number,
): { firsts: Uint32Array; cells: Uint32Array } {
  for (let side = finest; ;) {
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

const probesOf = (order: Uint32Array, count = PROBES): number[] =>
  Array.from({ length: count }, (_, k) => order[Math.floor(((k + 0.5) * order.length) / count)]);

/** The first serves a clean cloud, and the others average out more and more noise. */
const FEWEST_NEIGHBOURS = [FEWEST, 20, 40, 80, 160, 320];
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

/** Some points, and the way to their neighbourhoods. */
interface Probes {
  points: number[];
  around: (point: number, reach: Reach) => Neighbourhood;
}

const medianOf = (probes: Neighbourhood[], of: (each: Neighbourhood) => number): number =>
  quantile(Float64Array.from(probes, of), 0.5);

/** The least reach at which the usual neighbourhood is a sheet. */
function chooseReach({ points, around }: Probes, size: number): Trial {
  const tried = (fewest: number, horizon: number): Trial => {
    const probes = points.map((point) => around(point, { fewest, horizon }));
    return {
      reach: { fewest, horizon },
      usual: medianOf(probes, ({ radius }) => radius),
      thickness: medianOf(probes, ({ thickness }) => thickness),
      inLines: medianOf(probes, ({ members }) => members.length) > 2 * fewest,
    };
  };
  const [near, far] = [0, RIBBON_HORIZON].map((horizon) => tried(FEWEST, horizon));
  // Noisy or doubled scan lines are ribbons with others beside them. A strip that is alone is a surface.
  const clean = near.inLines || (far.inLines && far.usual < size / 5) ? far : near;
  let best = clean;
  for (const fewest of FEWEST_NEIGHBOURS.slice(1)) {
    if (best.thickness <= THIN) break;
    // What wider neighbourhoods do not flatten is the bend of the surface.
    const wider = tried(fewest, clean.reach.horizon);
    if (wider.thickness >= FLATTER * best.thickness) continue;
    if (isBent({ points, around }, wider.reach)) break;
    best = wider;
  }
  return best;
}

/** Under noise about half of the points stand off their planes to the same side as a neighbour. On a coarse pipe all do. */
const BENT = 0.9;

/** Whether it is the shape that makes neighbourhoods thick. They flatten along a pipe, but to smooth it would shrink it. */
function isBent({ points, around }: Probes, reach: Reach): boolean {
  const alike = points.filter((point) => {
    const own = around(point, reach);
    const other = around(own.members[own.members.length >> 2], reach);
    return own.height * other.height * dot(own.normal, other.normal) > 0;
  });
  return alike.length > BENT * points.length;
}

/** A field takes up this share of the probes, and its points lie this share of their radius off it at most. */
const FIELD = { share: 0.1, height: 0.2 };

/**
 * Most of a cloud's points may lie in a dense spot, and most of its area in a sparse field. Given probes that are
 * spread through space, this is how that field is sampled, unless the sparse points are few or a haze.
 */
function sparseField(
  { points, around }: Probes,
  dense: Trial,
): { reach: Required<Reach>; usual: number } | undefined {
  const reach = { ...dense.reach, enough: 2 * dense.usual };
  const wide = points.map((point) => around(point, reach)).filter(({ radius }) => radius > reach.enough);
  const onSheet = wide.filter(
    ({ thickness, height, radius }) => thickness < STRAYING.thick && Math.abs(height) < FIELD.height * radius,
  );
  if (onSheet.length < Math.max(FIELD.share * PROBES, wide.length / 2)) return undefined;
  return { reach, usual: medianOf(onSheet, ({ radius }) => radius) };
}
