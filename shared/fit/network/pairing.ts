// Makes quads of the triangles of a base mesh, by pairing them (Eck and Hoppe 1996). The pairing is a perfect matching
// of the dual graph, which kernels/network/matching.ts finds.
import { withKernels } from '../../core/kernels';
import { DisjointSets } from '../../mesh/disjoint-sets';
import { BOUNDARY, nextHalfedge, previousHalfedge, triangleOf } from '../../mesh/halfedges';
import { triangleCount, vertexCount } from '../../mesh/mesh';
import { angleAt } from '../../mesh/slivers';
import { collapseOneOf, collapseTo, type BaseMesh } from './base-mesh';
import {
  fewestFaces,
  placeBySide,
  SECTOR,
  sectorsByVertex,
  writeSite,
  type Layout,
  type Site,
  type Sites,
} from './layout';

/** A layout, and the site on it of each vertex of the scaffold. */
export interface Mapping {
  layout: Layout;
  sites: Sites;
}

/** So many collapses are spent on finding a pairing: of sharp edges, and of others. */
const PATIENCE = { sharp: 80, smooth: 4 };

/** The worms that a fit may still send out in search of pairings. Each search takes its own off. */
export interface PairingBudget {
  worms: number;
}

/**
 * One quad for two triangles, or undefined if no pairing of them all is found. Triangles stay single where a region
 * has an odd number, or a strip between two creases has more edges on one side, so sharp edges are collapsed there.
 */
export function pairedMapping(given: BaseMesh, budget: PairingBudget): Mapping | undefined {
  for (let base = given, sharp = 0, smooth = 0; sharp < PATIENCE.sharp && smooth < PATIENCE.smooth;) {
    if (budget.worms <= 0) break;
    budget.worms -= WORMS.quick * triangleCount(base);
    const quick = match(base, WORMS.quick);
    if (quick.filter((h) => h === SINGLE).length > 2 * (PATIENCE.sharp - sharp)) break;
    const mended = quick.includes(SINGLE) ? withoutSharpEdge(base, quick) : undefined;
    if (mended) {
      [base, sharp] = [mended, sharp + 1];
      continue;
    }
    budget.worms -= WORMS.thorough * triangleCount(base);
    const diagonals = [match(base, WORMS.thorough), quick].find((each) => !each.includes(SINGLE));
    if (diagonals) return mappingOfPairs(base, diagonals);
    base =
      collapseOneOf(base, edgesAtSingles(base, quick)) ??
      collapseTo(base, { vertices: vertexCount(base) - 1, cost: Infinity });
    smooth++;
  }
  return undefined;
}

/** Collapses a sharp side of a single triangle, or else of a region that has an odd number of triangles. */
function withoutSharpEdge(base: BaseMesh, diagonals: Int32Array): BaseMesh | undefined {
  const { twins, sharp } = base;
  const regions = new DisjointSets(diagonals.length);
  twins.forEach((twin, h) => sharp[h] || regions.union(triangleOf(h), triangleOf(twin)));
  const odd = new Uint8Array(diagonals.length);
  odd.forEach((_, t) => (odd[regions.find(t)] ^= 1));
  const isOdd = (h: number): boolean => odd[regions.find(triangleOf(h))] === 1;
  const edges = [...twins.keys()].filter((h) => sharp[h]);
  const ofSingles = edges.filter((h) => diagonals[triangleOf(h)] === SINGLE);
  // An edge with an even region behind it only passes the oddness on.
  const mending = edges.filter((h) => isOdd(h) && (twins[h] < 0 || isOdd(twins[h])));
  return (
    collapseOneOf(base, ofSingles) ?? collapseOneOf(base, mending) ?? collapseOneOf(base, edges.filter(isOdd))
  );
}

/** The half-edges that leave a corner of a single triangle. What keeps it single lies among them. */
function edgesAtSingles({ triangles }: BaseMesh, diagonals: Int32Array): number[] {
  const corners = new Set(triangles.filter((_, h) => diagonals[triangleOf(h)] === SINGLE));
  return [...triangles.keys()].filter((h) => corners.has(triangles[h]));
}

function mappingOfPairs(base: BaseMesh, diagonals: Int32Array): Mapping {
  const { faces, twins, places } = facesOf(base, diagonals);
  const sides = faces.flat();
  const layout = {
    twins: Int32Array.from(sides, (h) => twins(h)),
    sharp: Uint8Array.from(sides, (h) => base.sharp[h]),
    sectors: Uint8Array.from(sides, (h) => base.sectors[h]),
  };
  return {
    layout,
    sites: sitesOf(base, (site, t, weights) => placeInQuad(site, diagonals[t], places, weights)),
  };
}

/** Always possible: the triangles are paired as far as they can be, and every face is cut into a quad at each corner. */
export function quarteredMapping(base: BaseMesh): Mapping {
  const diagonals = match(base, WORMS.thorough);
  const { faces, twins, places } = facesOf(base, diagonals);
  // The patch at the tail of side i is number i. Its side 0 is the first half of that side.
  const sides = faces.flat();
  const next = faces.flatMap((face) => face.map((_, k) => places[face[(k + 1) % face.length]]));
  const layout = {
    twins: new Int32Array(4 * sides.length).fill(BOUNDARY),
    sharp: new Uint8Array(4 * sides.length),
    sectors: new Uint8Array(4 * sides.length).fill(SECTOR.whole),
  };
  sides.forEach((h, i) => {
    const [first, second] = [4 * i, 4 * next[i] + 3];
    [layout.twins[first + 1], layout.twins[second - 1]] = [second - 1, first + 1];
    if (twins(h) >= 0) [layout.twins[first], layout.twins[second]] = [4 * next[twins(h)] + 3, 4 * twins(h)];
    layout.sharp[first] = layout.sharp[second] = base.sharp[h];
    layout.sectors[first] = base.sectors[h];
    if (base.sharp[h]) layout.sectors[first + 1] = layout.sectors[second] = SECTOR.straight;
  });
  const sites = sitesOf(base, (site, t, weights) => {
    if (diagonals[t] === SINGLE) {
      const k = weights.indexOf(Math.max(...weights));
      const [a, b, c] = [weights[k], weights[(k + 1) % 3], weights[(k + 2) % 3]];
      return placeBySide(site, 4 * places[3 * t + k], (2 * b) / (a + b), (2 * c) / (a + c));
    }
    // The quads come first, so that side 4p + k is still that of quad p.
    placeInQuad(site, diagonals[t], places, weights);
    const { patch, u, v } = site;
    const k = v < 0.5 ? (u < 0.5 ? 0 : 1) : u < 0.5 ? 3 : 2;
    const [along, from] = [
      [u, v],
      [v, 1 - u],
      [1 - u, 1 - v],
      [1 - v, u],
    ][k];
    placeBySide(site, 4 * (4 * patch + k), 2 * along, 2 * from);
  });
  return { layout, sites };
}

/** In place of the half-edge across which a triangle has its partner. */
const SINGLE = -1;

/** The half-edges around each quad and then each single triangle; the place of each among them all; and its twin's. */
function facesOf(
  { twins }: BaseMesh,
  diagonals: Int32Array,
): { faces: number[][]; places: Int32Array; twins: (h: number) => number } {
  const others = (h: number): number[] => [nextHalfedge(h), previousHalfedge(h)];
  const faces = [
    ...[...diagonals]
      .filter((h) => h !== SINGLE && h < twins[h])
      .map((h) => [...others(h), ...others(twins[h])]),
    ...[...diagonals.keys()].filter((t) => diagonals[t] === SINGLE).map((t) => [3 * t, ...others(3 * t)]),
  ];
  const places = new Int32Array(twins.length);
  faces.flat().forEach((h, i) => (places[h] = i));
  return { faces, places, twins: (h) => (twins[h] < 0 ? BOUNDARY : places[twins[h]]) };
}

/** A triangle is the half of its quad in which the corner that faces the diagonal is a right angle. */
function placeInQuad(site: Site, diagonal: number, places: Int32Array, weights: Float64Array): void {
  placeBySide(site, places[previousHalfedge(diagonal)], weights[diagonal % 3], weights[(diagonal + 1) % 3]);
}

function sitesOf(
  { hosts, weights }: BaseMesh,
  place: (site: Site, t: number, weights: Float64Array) => void,
): Sites {
  const sites = { patches: new Int32Array(hosts.length), uv: new Float64Array(2 * hosts.length) };
  const site = { patch: 0, u: 0, v: 0 };
  hosts.forEach((t, i) => {
    place(site, t, weights.subarray(3 * i, 3 * i + 3));
    writeSite(sites, i, site);
  });
  return sites;
}

/** For each triangle: to see whether they can be paired, and to pair them well. */
const WORMS = { quick: 4, thorough: 30 };

/** For each triangle, the half-edge across which it has its partner, or SINGLE. */
function match(base: BaseMesh, wormsEach: number): Int32Array {
  const { twins, sharp } = base;
  const angles = Float64Array.from(twins, (_, h) => 0.01 + angleAt(base, h) / (Math.PI / 2));
  const fans = sectorsByVertex(base, previousHalfedge).flat();
  const sectorOf = new Int32Array(twins.length);
  const [faces, fewest, ideal] = [
    new Int32Array(fans.length),
    new Int32Array(fans.length),
    new Float64Array(fans.length),
  ];
  fans.forEach((fan, s) => {
    const angle = fan.reduce((total, h) => total + angles[h], 0);
    // The corners are judged as they lie once the sector is opened to its nominal angle.
    const nominal = base.sectors[fan[0]];
    for (const h of fan) [sectorOf[h], angles[h]] = [s, (angles[h] * nominal) / angle];
    [faces[s], fewest[s], ideal[s]] = [fan.length, fewestFaces(nominal), (angle + nominal) / 2];
  });
  /** How far from right the corners of the quad across each edge are, in squared quarter turns. */
  const skews = angles.map((_, h) => {
    if (sharp[h]) return Infinity;
    const halves = [h, twins[h]].map((g) => [
      angles[previousHalfedge(g)],
      angles[g] + angles[nextHalfedge(twins[g])],
    ]);
    return halves.flat().reduce((total, angle) => total + (angle - 1) ** 2, 0);
  });

  return withKernels((kernels, heap) => {
    const given = heap.putAll({ twins, skews, sectorOf, faces, fewest, ideal });
    const diagonals = heap.put(new Int32Array(triangleCount(base)).fill(SINGLE));
    kernels.annealPairs({ ...given, wormsEach, diagonals });
    return diagonals.copy();
  });
}
