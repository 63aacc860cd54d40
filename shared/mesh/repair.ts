import { cross, dot, normalize, pointAt, subtract, type Vec3 } from '../core/vector';
import { stitchCracks } from './cracks';
import {
  BOUNDARY,
  findTwins,
  nextHalfedge,
  NON_MANIFOLD,
  pairHalfedges,
  previousHalfedge,
  triangleOf,
  type Twinned,
} from './halfedges';
import { areaVector, triangleCount, type Mesh } from './mesh';
import { flipTriangles, joinedTriangles, splitIntoPieces, type Piece } from './pieces';

/** How many of each fault a mesh had. */
export interface Repairs {
  repeated: number;
  flipped: number;
  /** Vertices that were joined to the other side of a hairline crack. */
  cracked: number;
  /** Edges with more than two triangles. */
  nonManifold: number;
  /** Vertices at which surfaces touch in a point. */
  pinched: number;
}

/**
 * Makes oriented manifolds of any welded mesh. Each piece faces the way that most of its area did. Triangles with no area
 * stay if they have three distinct corners, since they hold the mesh together.
 */
export function repairMesh(scan: Mesh, widestCrack: number): { pieces: Piece[]; repairs: Repairs } {
  const repairs = { repeated: 0, flipped: 0, cracked: 0, nonManifold: 0, pinched: 0 };
  const distinct = distinctTriangles(scan, repairs);
  const stitched = stitchCracks(distinct, widestCrack);
  repairs.cracked = stitched.joined;
  const { regular, ...closed } = stitched.joined > 0 ? distinctTriangles(stitched.mesh, repairs) : distinct;
  repairs.nonManifold = regular ? 0 : pairStraightest(closed);
  const tangled = !regular && hasClash(closed);
  const mesh = tangled ? orient(closed, repairs) : closed;

  const { pieces, pinches } = splitIntoPieces(mesh, mesh.twins);
  // Cutting an edge also splits its ends, which is not a fault of its own.
  repairs.pinched = Math.max(0, pinches - 2 * repairs.nonManifold);
  return { pieces: tangled || repairs.nonManifold > 0 ? pieces.flatMap(untangle) : pieces, repairs };
}

/** Whether two neighbours are wound against each other. */
function hasClash({ triangles, twins }: Twinned): boolean {
  for (let h = 0; h < twins.length; h++)
    if (twins[h] > h && triangles[twins[h]] === triangles[h]) return true;
  return false;
}

function without(mesh: Mesh, dropped: Set<number>): Mesh {
  if (dropped.size === 0) return mesh;
  return { ...mesh, triangles: mesh.triangles.filter((_, h) => !dropped.has(triangleOf(h))) };
}

/** Drops the triangles that name a vertex twice, and those with the vertices of an earlier one. */
export function distinctTriangles(scan: Mesh, repairs = { repeated: 0 }): Twinned & { regular: boolean } {
  const paired = pairHalfedges(scan);
  if (paired.regular) return { ...scan, ...paired };
  const all = scan.triangles;
  const collapsed = new Set<number>();
  for (let h = 0; h < all.length; h += 3) {
    if (all[h] === all[h + 1] || all[h] === all[h + 2] || all[h + 1] === all[h + 2]) collapsed.add(h / 3);
  }
  const mesh = without(scan, collapsed);
  const { twins, regular } = mesh === scan ? paired : pairHalfedges(mesh);
  const seen = new Set<string>();
  const repeats = new Set<number>();
  for (let h = 0; h < twins.length; h += 3) {
    // A repeated triangle overfills its edges, or else meets nothing but its copy.
    const crowded = Math.min(twins[h], twins[h + 1], twins[h + 2]) === NON_MANIFOLD;
    const doubled = twins[h] >= 0 && twins[h + 1] >= 0 && triangleOf(twins[h]) === triangleOf(twins[h + 1]);
    if (!crowded && !doubled) continue;
    const key = mesh.triangles
      .slice(h, h + 3)
      .sort()
      .join();
    if (seen.has(key)) repeats.add(h / 3);
    seen.add(key);
  }
  const distinct = without(mesh, repeats);
  repairs.repeated += repeats.size;
  return { ...distinct, ...(distinct === mesh ? { twins, regular } : pairHalfedges(distinct)) };
}

/** At each overfull edge, joins the two triangles that continue each other best and cuts the rest loose. */
function pairStraightest({ positions, triangles, twins }: Twinned): number {
  const edges = new Map<string, number[]>();
  for (let h = twins.indexOf(NON_MANIFOLD); h >= 0; h = twins.indexOf(NON_MANIFOLD, h)) {
    const [a, b] = [triangles[h], triangles[nextHalfedge(h)]];
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    if (!edges.get(key)?.push(h)) edges.set(key, [h]);
    twins[h] = BOUNDARY;
  }
  const inward = (h: number): Vec3 => {
    const [a, b, c] = [h, nextHalfedge(h), previousHalfedge(h)].map((k) => pointAt(positions, triangles[k]));
    return normalize(cross(cross(subtract(b, a), subtract(c, a)), subtract(b, a)));
  };
  for (const sides of edges.values()) {
    const directions = sides.slice(0, 8).map(inward);
    let best = { cosine: Infinity, i: 0, j: 1 };
    for (let i = 0; i < directions.length; i++) {
      for (let j = 0; j < i; j++) {
        const cosine = dot(directions[i], directions[j]);
        if (cosine < best.cosine) best = { cosine, i, j };
      }
    }
    twins[sides[best.i]] = sides[best.j];
    twins[sides[best.j]] = sides[best.i];
  }
  return edges.size;
}

/** Winds neighbours alike, and cuts the mesh where that cannot be done, as on a Möbius band. */
function orient(mesh: Twinned, repairs: Repairs): Twinned {
  const { triangles, twins } = mesh;
  const flip = new Uint8Array(triangleCount(mesh));
  const groups = joinedTriangles(twins, (h) => {
    flip[triangleOf(twins[h])] = flip[triangleOf(h)] ^ Number(triangles[twins[h]] === triangles[h]);
  });
  const normal = new Float64Array(3);
  for (const group of groups) {
    const vote = group.reduce((sum, t) => sum + (flip[t] ? -1 : 1) * areaVector(mesh, t, normal), 0);
    for (const t of group) repairs.flipped += flip[t] ^= Number(vote < 0);
  }
  const wound = flipTriangles(mesh, (t) => flip[t] === 1);
  const opposed = (twin: number, h: number): boolean => wound.triangles[twin] !== wound.triangles[h];
  return { ...wound, twins: wound.twins.map((twin, h) => (opposed(twin, h) ? twin : BOUNDARY)) };
}

/** A cut along one edge splits neither of its ends, so the fault remains. Removes the triangles beside it. */
function untangle(piece: Piece): Piece[] {
  const twins = findTwins(piece);
  const sound = (h: number): boolean =>
    twins[h] === BOUNDARY || (twins[h] >= 0 && piece.triangles[twins[h]] !== piece.triangles[h]);
  const faulty = new Set<number>();
  for (let h = 0; h < twins.length; h++) if (!sound(h)) faulty.add(triangleOf(h));
  const kept = without(piece, faulty);
  return splitIntoPieces(kept, kept === piece ? twins : findTwins(kept)).pieces.map((part) => ({
    ...part,
    vertices: part.vertices.map((vertex) => piece.vertices[vertex]),
  }));
}
