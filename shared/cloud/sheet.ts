// A cloud as seen along one direction: whether it is a single sheet, and where it ends.
import Delaunator from 'delaunator';
import { dot, pointAt, subtract, type Vec3 } from '../core/vector';
import { DisjointSets } from '../mesh/disjoint-sets';
import { headOf, previousHalfedge, triangleOf, type Twinned } from '../mesh/halfedges';
import { triangleCount } from '../mesh/mesh';
import {
  edgeLength,
  findGaps,
  lengthAlong,
  longestSide,
  OPENING,
  spacingAlong,
  widestSpacing,
} from './openings';
import { chooseSites, type CloudSites } from './sites';

/** The Delaunay triangles of flat (u, v) points, at unit size in the plane z = 0. They are wound clockwise. */
function triangulate(flat: Float64Array): Twinned {
  // Delaunator merges points closer than an absolute epsilon.
  const size = flat.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const scaled = flat.map((x) => x / size);
  const { triangles, halfedges } = new Delaunator(scaled);
  return { positions: inPlane(scaled), triangles, twins: halfedges };
}

/** Flat (u, v) points as flat xyz, with z = 0. */
export const inPlane = (flat: Float64Array): Float64Array =>
  new Float64Array(1.5 * flat.length).map((_, i) => (i % 3 === 2 ? 0 : flat[i - Math.floor(i / 3)]));

/** The sine of 60 degrees. */
const STEEP = 0.866;

/**
 * The share of the sites' edges that are steep, among those that join neighbours as seen along `normal`, where they
 * lie at `flat`. It is 0 for a gentle sheet, and about a half where one layer hides another.
 */
export function steepShare(
  { positions, spacings, usual }: Pick<CloudSites, 'positions' | 'spacings' | 'usual'>,
  flat: Float64Array,
  normal: Vec3,
): number {
  const seen = triangulate(flat);
  let [steep, all] = [0, 0];
  seen.triangles.forEach((tail, h) => {
    const edge = subtract(pointAt(positions, headOf(seen, h)), pointAt(positions, tail));
    // An edge in a dense spot stands for less of the surface.
    const area = Math.min(spacings[tail], usual) ** 2;
    all += area;
    if (dot(edge, normal) ** 2 > STEEP ** 2 * dot(edge, edge)) steep += area;
  });
  return steep / (all || 1);
}

/**
 * Points hang together in lines by edges this short, for the spacing. A gap whose rim mostly runs along lines, and not
 * from one to the next, lies between uneven scan lines or is a summit among contours. It may be so many times as wide.
 */
const CONTOUR = { edge: 0.35, mostly: 0.75, leeway: 4 };
/** A gap with a shorter rim is chance, not a hole. */
const FEWEST_HOLE_EDGES = 12;
/** In spacings: how far from every point the middle of a gap may be, and still be covered. */
export const WIDEST_COVER = (CONTOUR.leeway * OPENING) / 2;

/**
 * The rims of flat (u, v) points, with the points on their left: those of the Delaunay triangulation without its
 * openings. This is an alpha shape (Edelsbrunner, Kirkpatrick and Seidel 1983) whose alpha follows the local spacing.
 */
export function alphaOutline(flat: Float64Array): Uint32Array[] {
  const mesh = triangulate(flat);
  const { positions, triangles, twins } = mesh;
  const sites = chooseSites(positions, Infinity);
  const spacings = Float64Array.from(sites.owners, (site) => (site < 0 ? 0 : sites.spacings[site]));
  const lines = new DisjointSets(spacings.length);
  triangles.forEach((tail, h) => {
    const head = headOf(mesh, h);
    if (edgeLength(mesh, h) < CONTOUR.edge * Math.min(spacings[tail], spacings[head]))
      lines.union(tail, head);
  });
  const isOnLine = (h: number): boolean => lines.find(triangles[h]) === lines.find(headOf(mesh, h));

  const kept = new Uint8Array(triangleCount(mesh)).fill(1);
  for (const gap of findGaps(
    mesh,
    (t) => longestSide(mesh, t) > OPENING * widestSpacing(mesh, spacings, t),
  )) {
    if (gap.border.length === 0 && gap.rim.length < FEWEST_HOLE_EDGES) continue;
    const spacing = spacingAlong(mesh, spacings, gap.rim);
    const isContour =
      lengthAlong(mesh, gap.rim.filter(isOnLine)) > CONTOUR.mostly * lengthAlong(mesh, gap.rim);
    const widest = (isContour ? CONTOUR.leeway : 1) * OPENING * spacing;
    // An opening too wide for the leeway is cut out whole, unless it is the outside, which gaps between lines run into.
    const isHole = gap.border.length === 0 && gap.width > widest;
    for (const t of gap.triangles) kept[t] = Number(!isHole && longestSide(mesh, t) <= widest);
  }

  const isRim = (h: number): boolean => twins[h] < 0 || !kept[triangleOf(twins[h])];
  const traced = new Uint8Array(triangles.length);
  const rims: Uint32Array[] = [];
  for (let start = 0; start < triangles.length; start++) {
    if (traced[start] || !kept[triangleOf(start)] || !isRim(start)) continue;
    const rim: number[] = [];
    // The triangles are clockwise, so the rim is followed backward.
    for (let h = start; !traced[h];) {
      traced[h] = 1;
      rim.push(triangles[h]);
      for (h = previousHalfedge(h); !isRim(h);) h = previousHalfedge(twins[h]);
    }
    rims.push(Uint32Array.from(rim));
  }
  return rims;
}
