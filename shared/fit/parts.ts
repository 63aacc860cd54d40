// What comes before any fitter: a scan is repaired and falls into pieces, of which the specks are set aside.
import { bulkOf } from '../cloud/strata';
import { boundsOf, diagonalOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { sum } from '../core/statistics';
import { cross, dot, length, pointAt, subtract, type Vec3 } from '../core/vector';
import { formatNumber, plural } from '../core/words';
import { boundaryLoops } from '../mesh/halfedges';
import { beginSweep, meshArea, submesh, triangleCount, vertexCount, type Mesh } from '../mesh/mesh';
import type { Piece } from '../mesh/pieces';
import { repairMesh, type Repairs } from '../mesh/repair';
import { soundRims } from '../mesh/rims';
import { ghostsAmong } from './ghosts';
import type { FitOptions } from './options';
import { withoutSpikes, withoutStrays } from './outliers';
import { measureRims } from './surface/flatten/classify';
import { beginShadow, type Outlined, type Shadow } from './surface/plane';
import { spreadIndices } from './surface/samples';

export interface RepairedScan {
  /** The scan, without a cloud's far points, and without its grossest outliers if the fit is robust. */
  mesh: Mesh;
  /** None for a cloud. */
  pieces: Piece[];
  /** The share of the scan's vertices that were dropped or moved. */
  setAside: number;
  notes: string[];
}

/** Of the diagonal. */
const WIDEST_CRACK = 5e-4;
/** Shares of the whole area. A speck is tiny, or else small and made of a few triangles. */
const SPECK = { tiny: 1e-3, small: 0.02, triangles: 12 };
export const MOST_PARTS = 200;

/** Of a piece with this share of the scan's area. */
export const isSpeck = (share: number, triangles: number): boolean =>
  share < (triangles < SPECK.triangles ? SPECK.small : SPECK.tiny);

/** The diagonal that tolerances are relative to. One far point in a cloud must not loosen them all. */
export const sizeOfScan = (scan: Mesh): number =>
  triangleCount(scan) === 0 ? bulkOf(scan.positions).size : diagonalOf(boundsOf(scan.positions));

function repairCloud(cloud: Mesh, robust: boolean): RepairedScan {
  const { points, size } = bulkOf(cloud.positions);
  const bulk = points ? submesh(cloud, points) : cloud;
  const mesh = robust ? withoutStrays(bulk) : bulk;
  requireArea(mesh);
  const far = plural(vertexCount(cloud) - vertexCount(bulk), 'far point');
  const note = `Set aside ${far}, which the deviation still counts. A tolerance in percent is of the rest, whose diagonal is ${formatNumber(size)}.`;
  return {
    mesh,
    pieces: [],
    setAside: 1 - vertexCount(mesh) / vertexCount(cloud),
    notes: points ? [note] : [],
  };
}

/** The scan without its outliers, and as yet with no pieces. */
function screenScan(scan: Mesh, robust: boolean): RepairedScan {
  if (triangleCount(scan) === 0) return repairCloud(scan, robust);
  const { mesh, spikes } = robust ? withoutSpikes(scan) : { mesh: scan, spikes: 0 };
  requireArea(mesh);
  return { mesh, pieces: [], setAside: spikes / vertexCount(scan), notes: [] };
}

function withPieces(screened: RepairedScan, size: number, countFlat: () => number): RepairedScan {
  const { mesh } = screened;
  if (triangleCount(mesh) === 0) return screened;
  const { pieces, repairs } = repairMesh(mesh, WIDEST_CRACK * size);
  const degenerate = countFlat();
  if (pieces.length === 0 || degenerate === triangleCount(mesh))
    throw new KnotworkError('geometry', 'None of the triangles has any area.');
  return { ...screened, pieces, notes: describeRepairs({ ...repairs, degenerate }) };
}

/** It comes with the `sweptAreas` of its mesh, since the count of flat triangles takes the same pass. */
export function repairScan(
  scan: Mesh,
  size: number,
  robust: boolean,
): RepairedScan & { swept: Float64Array } {
  const screened = screenScan(scan, robust);
  const { swept, join } = beginSweep(screened.mesh);
  return { ...withPieces(screened, size, () => join().degenerate), swept };
}

/** Of the repair, a fit over a plane needs only the rims. Those of a sound mesh can be had without it. */
export function outlineScan(
  scan: Mesh,
  size: number,
  { direction, robust }: Pick<FitOptions, 'direction' | 'robust'>,
): Pick<RepairedScan, 'setAside' | 'notes'> & { shadow: Shadow; outlined: Outlined[] } {
  const screened = screenScan(scan, robust);
  const shading = beginShadow(screened.mesh, direction);
  const found = soundRims(screened.mesh, WIDEST_CRACK * size);
  const shadow = shading();
  const rims = shadow.degenerate === 0 && found;
  if (rims) return { ...screened, shadow, outlined: [{ mesh: screened.mesh, rims }] };
  const { pieces, ...repaired } = withPieces(screened, size, () => shadow.degenerate);
  const outlined = pieces.map((mesh) => ({
    mesh,
    rims: boundaryLoops(mesh).map((loop) => loop.map((vertex) => mesh.vertices[vertex])),
  }));
  return { ...repaired, shadow, outlined };
}

export interface SortedPieces extends Pick<RepairedScan, 'setAside' | 'notes'> {
  /** Largest first. The fit is still worth having without a `minor` one. None if the scan is to be fitted as a cloud. */
  parts: { piece: Piece; minor: boolean }[];
  /** The scan's vertices on the pieces that are shreds. */
  shreds?: number[];
}

/** The pieces that are worth fitting. A cloud has none, nor has a heap of loose triangles, which only `auto` takes. */
export function sortPieces(
  { mesh, pieces, setAside, notes }: RepairedScan,
  shape: FitOptions['shape'],
): SortedPieces {
  if (pieces.length === 1) return { parts: [{ piece: pieces[0], minor: false }], setAside, notes };
  if (pieces.length === 0) return { parts: [], setAside, notes };

  const areas = new Map(pieces.map((piece) => [piece, meshArea(piece)]));
  const total = sum([...areas.values()]);
  const shareOf = (piece: Piece): number => areas.get(piece)! / total;
  const size = sizeOfScan(mesh);
  const isLarge = (piece: Piece): boolean => !isSpeck(shareOf(piece), triangleCount(piece));
  const lace = pieces.filter(
    (piece) => isLarge(piece) && shareOf(piece) < SHRED.share && isLace(piece, size),
  );
  const ghosts = new Set(
    ghostsAmong(
      mesh,
      lace.flatMap(({ vertices }) => [...vertices]),
      size,
    ),
  );
  const ghostly = lace.filter(
    ({ vertices }) => vertices.filter((vertex) => ghosts.has(vertex)).length > SHRED.ghosts * vertices.length,
  );
  const shreds = sum(ghostly.map(shareOf)) < SHRED.share ? ghostly : [];
  const kept = pieces
    .filter((piece) => isLarge(piece) && !shreds.includes(piece))
    .sort((a, b) => shareOf(b) - shareOf(a));
  if (kept.length > MOST_PARTS || sum(kept.map(shareOf)) < 0.5) {
    const cause = `The triangles fall into ${plural(pieces.length, 'loose piece')}`;
    if (shape !== 'auto') throw new KnotworkError('geometry', `${cause}. Try the shape "plane".`);
    return { parts: [], setAside, notes: [...notes, `${cause}, so they are fitted as a cloud.`] };
  }

  const specks = pieces.filter((piece) => !kept.includes(piece));
  const triangles = plural(sum(specks.map(triangleCount)), 'triangle');
  const note = `Set aside ${plural(specks.length, 'speck')} with ${triangles} in all; the deviation still counts their points.`;
  return {
    parts: kept.map((piece, i) => ({ piece, minor: i > 0 && shareOf(piece) < SPECK.small })),
    shreds: shreds.flatMap(({ vertices }) => [...vertices]),
    setAside: setAside + sum(specks.map(vertexCount)) / vertexCount(mesh),
    notes: specks.length > 0 ? [...notes, note] : notes,
  };
}

/**
 * A scanner's reflections leave shreds. Together they have under this share of the area. Each has a mean width under
 * this share of the diagonal, and rims this many times as long as its own diagonal: a strip has 2, and a disc 2.2.
 * This share of its vertices are ghosts, or else it is a grille and is fitted.
 */
const SHRED = { share: 0.01, width: 0.01, rims: 4, ghosts: 0.75 };

function isLace(piece: Piece, size: number): boolean {
  const perimeters = measureRims(piece).map(({ perimeter }) => perimeter);
  // A coiled ribbon, a band and a washer have long rims too.
  if (perimeters.length <= 2) return false;
  const rims = sum(perimeters);
  return (2 * meshArea(piece)) / rims < SHRED.width * size && rims > SHRED.rims * sizeOfScan(piece);
}

/**
 * The percentage of the other vertices that must lie within the tolerance, for `within` percent of all to, when a
 * share of them was set aside. If these use up nearly all that may lie outside, the rest are not made to pay for it.
 */
export function withinOfRest(within: number, setAside: number): number {
  return 100 * setAside <= 0.8 * (100 - within) ? within / (1 - setAside) : within;
}

/** Refuses points that span no plane. They may be off their line by the rounding of single precision. */
function requireArea(scan: Mesh): void {
  const count = vertexCount(scan);
  if (count < 3) {
    throw new KnotworkError(
      'geometry',
      `A surface needs at least three distinct points, and the scan has ${count === 0 ? 'none' : `only ${count}`}.`,
    );
  }
  const offsetOf = (i: number): Vec3 => subtract(pointAt(scan.positions, i), pointAt(scan.positions, 0));
  const line = Array.from(spreadIndices(count, 200), offsetOf).reduce((a, b) =>
    length(b) > length(a) ? b : a,
  );
  for (let i = 0; i < count; i++) if (length(cross(offsetOf(i), line)) > 3e-6 * dot(line, line)) return;
  throw new KnotworkError('geometry', 'All the points lie on one line, so they determine no surface.');
}

function describeRepairs(repairs: Repairs & { degenerate: number }): string[] {
  const faults: [count: number, one: string, many?: string][] = [
    [repairs.flipped, 'flipped triangle'],
    [repairs.repeated, 'repeated triangle'],
    [repairs.degenerate, 'zero-area triangle'],
    [repairs.nonManifold, 'non-manifold edge'],
    [repairs.pinched, 'pinched vertex', 'pinched vertices'],
    [repairs.cracked, 'vertex along a crack', 'vertices along cracks'],
  ];
  const found = faults.filter(([count]) => count > 0).map((fault) => plural(...fault));
  return found.length > 0 ? [`Repaired for the fit: ${found.join(', ')}.`] : [];
}
