// A mesh from a cloud. Its vertices are some of the cloud's own points, and its openings stay open.
import { KnotworkError } from '../core/errors';
import { quantile, sum } from '../core/statistics';
import { dot, normalize, pointAt } from '../core/vector';
import { plural } from '../core/words';
import { buildBvh } from '../mesh/bvh';
import { findTwins, halfedgeMesh, ringOf } from '../mesh/halfedges';
import { joinMeshes } from '../mesh/join';
import {
  areaVector,
  gather,
  squaredBetween,
  triangleCount,
  vertexCount,
  vertexNormals,
  type Mesh,
} from '../mesh/mesh';
import { nearestFinder } from '../mesh/nearest';
import { insideOut, splitIntoPieces, type Piece } from '../mesh/pieces';
import { topologyOf } from '../mesh/topology';
import { growSurface } from './front';
import { withoutLids, withoutTears } from './openings';
import { bridgeRimNotches, withRimsAround } from './rims';
import { chooseSites, type CloudSites } from './sites';
import { findStack, squashed } from './slices';

export interface MeshedCloud {
  /** The one with the most vertices first. None if the points lie on no surface. `vertices` number the points. */
  pieces: Piece[];
  /** How many points lie on none of them. */
  strays: number;
}

/** A piece is a shred if it has fewer vertices than this, or than this share of the largest piece's. */
const SHRED = { vertices: 12, share: 0.005 };

/** The usual thickness of a neighbourhood is 0.65 where points fill a volume, and under 0.4 on a coarse surface. */
const HAZE = 0.55;

/** How far a stack of slices is pushed together, in turn. With more sites than this, its slices are close enough. */
const SQUASH = { factors: [1 / 2, 1 / 4, 1 / 8], sites: 20_000 };

/**
 * Slices that lie further apart than their radius are each a ring to themselves, and no point has a neighbour in the
 * next. Pushed together they are a surface, whose triangles serve when they are drawn apart again.
 */
export function meshCloud(cloud: Mesh, sites = chooseSites(cloud.positions)): MeshedCloud {
  const stack = findStack(cloud.positions, sites);
  let best = meshSites(cloud, sites, stack?.slices);
  if (!stack || sites.points.length > SQUASH.sites) return best;
  const { axis, slices } = stack;
  for (const factor of SQUASH.factors) {
    if (flawsOf(best, slices) === 0) break;
    const positions = squashed(cloud.positions, axis, factor);
    const { pieces, strays } = meshSites(
      { positions, triangles: cloud.triangles },
      chooseSites(positions),
      slices,
    );
    const apart = pieces.map((piece) => ({
      ...piece,
      positions: squashed(piece.positions, axis, 1 / factor),
      others: squashed(piece.others!, axis, 1 / factor),
    }));
    if (flawsOf({ pieces, strays }, slices) < flawsOf(best, slices)) best = { pieces: apart, strays };
  }
  return best;
}

/** How far the mesh of a stack is from one tube: by further pieces, handles and rims, and by each quarter slice of strays. */
function flawsOf({ pieces, strays }: MeshedCloud, slices: Uint32Array): number {
  if (pieces.length === 0) return Infinity;
  const flaws = pieces.map(topologyOf).map(({ genus, loops }) => 1 + genus + Math.max(0, loops.length - 2));
  const count = 1 + slices.reduce((a, b) => Math.max(a, b));
  return sum(flaws) - 1 + Math.round((4 * count * strays) / slices.length);
}

/** `slices` are those of the points, if the cloud is a stack. */
function meshSites(cloud: Mesh, sites: CloudSites, slices?: Uint32Array): MeshedCloud {
  if (sites.points.length < SHRED.vertices || quantile(sites.thicknesses.slice(), 0.5) > HAZE)
    return { pieces: [], strays: vertexCount(cloud) };
  const facings = cloud.normals && trustedNormals(cloud.normals, sites);
  const spacingsOf = ({ vertices }: Piece): Float64Array => gather(sites.spacings, vertices, 1);

  // From here on, `vertices` number the sites.
  const grown = piecesOf({ positions: sites.positions, triangles: growSurface(sites, facings) });
  const opened = withoutShreds(grown).flatMap((piece) => {
    const closed = withoutTears(piece, spacingsOf(piece));
    // A vertex that was added in a tear goes by a site beside it.
    const vertices = new Uint32Array(vertexCount(closed)).map(
      (_, vertex) => piece.vertices[vertex] ?? piece.vertices[ringOf(closed, vertex)[0]],
    );
    const triangles = withoutLids(closed, {
      spacings: spacingsOf({ ...closed, vertices }),
      normals: gather(sites.normals, vertices, 3),
      slices: slices && vertices.map((site) => slices[sites.points[site]]),
    });
    if (triangles === closed.triangles) return { ...closed, vertices };
    return piecesOf({ ...closed, triangles }).map((part) => ({
      ...part,
      vertices: part.vertices.map((vertex) => vertices[vertex]),
    }));
  });
  const kept = withoutShreds(opened);
  const { others, strays } = assignPoints(cloud, sites, kept);

  const pieces = kept.map((piece, i): Piece => {
    const spacings = spacingsOf(piece);
    const triangles = bridgeRimNotches(piece, spacings);
    // Smoothing served only to find the triangles, so each vertex goes back to its point.
    const vertices = piece.vertices.map((site) => sites.points[site]);
    const [smoothed, measured] = [
      gather(sites.positions, piece.vertices, 3),
      gather(cloud.positions, vertices, 3),
    ];
    const mesh = halfedgeMesh(
      { positions: measured.map((x, k) => x + (piece.positions[k] - smoothed[k])), triangles },
      triangles.length === piece.triangles.length ? piece.twins : undefined,
    );
    const points = gather(cloud.positions, others[i], 3);
    const whole = { ...mesh, positions: withRimsAround(mesh, spacings, points), vertices, others: points };
    return facings || isConvexSideUp(whole) ? whole : insideOut(whole);
  });
  return { pieces, strays };
}

/** A cloud as one mesh, to be seen or exported. Throws if its points lie on no surface. */
export function meshOfCloud(cloud: Mesh): { mesh: Mesh; warnings: string[] } {
  const { pieces, strays } = meshCloud(cloud);
  if (pieces.length === 0)
    throw new KnotworkError('geometry', 'The points are too few or too scattered to be meshed.');
  const { positions, triangles } = joinMeshes(
    pieces.map((piece) => ({ ...piece, normals: vertexNormals(piece) })),
  );
  const warnings = strays > 0 ? [`Left ${plural(strays, 'stray point')} out of the mesh.`] : [];
  return { mesh: { positions, triangles }, warnings: [...warnings, ...doubtsAbout(pieces)] };
}

/**
 * The cosine of 25°, which is how far the normals turn within a triangle of a pipe that has 18 random points around it.
 * Some ends are closed at up to 12 points, where the points cannot tell a pipe from a rod.
 */
const COARSE_TURN = 0.906;
/** So many triangles tell the usual turn. */
const TURNS = 2000;

/** A warning if any piece is so coarse that it may be a pipe whose ends were closed. */
export function doubtsAbout(pieces: Piece[]): string[] {
  const isCoarse = (piece: Piece): boolean => {
    const normals = vertexNormals(piece);
    const stride = Math.ceil(triangleCount(piece) / TURNS);
    const turns = new Float64Array(Math.floor(triangleCount(piece) / stride)).map((_, i) => {
      const [a, b, c] = pointAt(piece.triangles, stride * i).map((corner) => pointAt(normals, corner));
      return Math.min(dot(a, b), dot(b, c), dot(c, a));
    });
    return quantile(turns, 0.5) < COARSE_TURN;
  };
  return pieces.some((piece) => topologyOf(piece).loops.length < 2 && isCoarse(piece))
    ? ['The points are too sparse to show every opening. One such as the end of a pipe may have been closed.']
    : [];
}

const piecesOf = (mesh: Mesh): Piece[] => splitIntoPieces(mesh, findTwins(mesh)).pieces;

/** Largest first. */
function withoutShreds(pieces: Piece[]): Piece[] {
  const sorted = pieces.toSorted((a, b) => vertexCount(b) - vertexCount(a));
  return sorted.filter(
    (piece) => vertexCount(piece) >= Math.max(SHRED.vertices, SHRED.share * vertexCount(sorted[0])),
  );
}

/** The cosine within which a file's normal agrees with the points, and the share of its normals that must. */
const TRUST = { cosine: 0.7, share: 0.8 };

/** The file's normals at the sites, if they stand across the surface and neighbours face alike. */
function trustedNormals(
  given: Float64Array,
  { points, normals, positions, spacings }: CloudSites,
): Float64Array | undefined {
  const facings = new Float64Array(normals.length);
  let [across, pairs, alike] = [0, 0, 0];
  points.forEach((point, site) => {
    const facing = normalize(pointAt(given, point));
    facings.set(facing, 3 * site);
    across += Number(Math.abs(dot(facing, pointAt(normals, site))) > TRUST.cosine);
    if (site === 0 || squaredBetween(positions, 3 * site, 3 * site - 3) > spacings[site] ** 2) return;
    pairs++;
    alike += Number(dot(facing, pointAt(facings, site - 1)) > 0);
  });
  return across >= TRUST.share * points.length && alike >= TRUST.share * pairs ? facings : undefined;
}

/** For each piece, the points that lie on it but are none of its vertices; and the count of those on no piece. */
function assignPoints(
  cloud: Mesh,
  { points, owners, spacings, positions }: CloudSites,
  pieces: Piece[],
): { others: number[][]; strays: number } {
  const others = pieces.map((): number[] => []);
  if (pieces.length === 0) return { others, strays: owners.length };
  let strays = 0;
  const pieceOf = new Int32Array(points.length).fill(-1);
  pieces.forEach(({ vertices }, i) => vertices.forEach((site) => (pieceOf[site] = i)));
  const meshed = points.map((_, site) => site).filter((site) => pieceOf[site] >= 0);
  const corners = { positions: gather(positions, meshed, 3), triangles: new Uint32Array() };
  let nearest: ReturnType<typeof nearestFinder> | undefined;
  owners.forEach((owner, point) => {
    if (owner >= 0 && pieceOf[owner] >= 0) {
      if (points[owner] !== point) others[pieceOf[owner]].push(point);
      return;
    }
    // The tip of a cone looks like a stray, and the mesh may pass by a site on a sharp edge.
    nearest ??= nearestFinder(buildBvh(corners), corners);
    const { element, distance } = nearest(pointAt(cloud.positions, point));
    if (distance <= spacings[meshed[element]]) others[pieceOf[meshed[element]]].push(point);
    else strays++;
  });
  return { others, strays };
}

/** Whether a surface faces away from the mean of its vertices, on the whole. A closed one then faces outward. */
function isConvexSideUp(mesh: Mesh): boolean {
  const { positions, triangles } = mesh;
  const centre = [0, 0, 0];
  positions.forEach((x, i) => (centre[i % 3] += x / vertexCount(mesh)));
  const normal = new Float64Array(3);
  let flux = 0;
  for (let t = 0; t < triangleCount(mesh); t++) {
    areaVector(mesh, t, normal);
    for (let c = 0; c < 3; c++) flux += normal[c] * (positions[3 * triangles[3 * t] + c] - centre[c]);
  }
  return flux >= 0;
}
