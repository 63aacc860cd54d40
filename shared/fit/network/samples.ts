// The points that a network is fitted to, and their distances from it.
import { clamp, pointAt } from '../../core/vector';
import { buildBvh } from '../../mesh/bvh';
import { nextHalfedge, triangleOf } from '../../mesh/halfedges';
import { triangleCount, vertexCount, type Mesh } from '../../mesh/mesh';
import { footOnTriangle, nearestFinder } from '../../mesh/nearest';
import { networkEvaluator, spanOf, type Cells, type Network } from './cells';
import {
  alongSide,
  crossSeams,
  fromChart,
  fromSide,
  placeBySide,
  readSite,
  straightOn,
  type Layout,
  type Site,
  type Sites,
} from './layout';
import {
  domainArea,
  FREE,
  layTriangle,
  NO_CHART,
  ONE_PATCH,
  SLIDING,
  type Membrane,
  type Relaxed,
} from './relax';
import type { Scaffold } from './scaffold';

export interface NetworkSamples {
  /** In the scaffold's coordinates. */
  points: Float64Array;
  /** Where the map puts them. */
  sites: Sites;
  /** For one on a rim or a crease, the side of its patch that it lies on; else INLAND, or CORNER. */
  sides: Int32Array;
  /** So many, which come first, are vertices of the scan. The tolerance is judged on them. */
  vertices: number;
}

export const [INLAND, CORNER] = [-1, -2];

/** Vertices of a scan that its scaffold lacks: each with its nearest triangle, and the weights of two corners. */
export interface Guests {
  points: Float64Array;
  hosts: Int32Array;
  weights: Float64Array;
}

/** Enough to judge the 99th percentile of the deviation within a few percent. */
const MOST_GUESTS = 40_000;

/** An even choice of the vertices of a scan that was decimated, and otherwise none. */
export function guestsOf(scan: Mesh, scaffold: Scaffold): Guests {
  const count = scaffold.own < vertexCount(scan) ? Math.min(MOST_GUESTS, vertexCount(scan)) : 0;
  const guests = {
    points: new Float64Array(3 * count),
    hosts: new Int32Array(count),
    weights: new Float64Array(2 * count),
  };
  if (count === 0) return guests;
  const nearest = nearestFinder(buildBvh(scaffold), scaffold);
  const foot = new Float64Array(5);
  for (let i = 0; i < count; i++) {
    const vertex = Math.floor(((i + ((i * GOLDEN[0]) % 1)) * vertexCount(scan)) / count);
    for (let c = 0; c < 3; c++)
      guests.points[3 * i + c] = (scan.positions[3 * vertex + c] - scaffold.origin[c]) / scaffold.unit;
    guests.hosts[i] = nearest(pointAt(guests.points, i)).element;
    footOnTriangle(scaffold, guests.hosts[i], pointAt(guests.points, i), foot);
    guests.weights.set(foot.subarray(3), 2 * i);
  }
  return guests;
}

/** The steps of a sequence that covers the unit square evenly (Roberts 2018). */
const GOLDEN = [0.7548776662466927, 0.5698402909980532];
/** Samples inside triangles for each cell, and on rims and creases for each span. */
const DENSITY = { cell: 6, span: 4 };

/** The scan's vertices, and enough points between them to leave no cell without. */
export function sampleScaffold(
  { scaffold, freedom }: Membrane,
  map: Relaxed,
  guests: Guests,
  cells: Cells,
): NetworkSamples {
  const { positions, triangles } = scaffold;
  const [points, patches, uv, sides]: number[][] = [[], [], [], []];
  const site: Site = { patch: 0, u: 0, v: 0 };
  const flat = new Float64Array(6);
  const add = (from: Float64Array, i: number, side: number): void => {
    points.push(from[3 * i], from[3 * i + 1], from[3 * i + 2]);
    patches.push(site.patch);
    uv.push(site.u, site.v);
    sides.push(side);
  };
  const inside = new Float64Array(3);
  /** Sets `site` and `inside` to a point of the triangle that lies in `flat`. */
  const place = (t: number, chart: number, b: number, c: number): void => {
    const a = 1 - b - c;
    site.patch = map.sites.patches[triangles[3 * t]];
    site.u = a * flat[0] + b * flat[2] + c * flat[4];
    site.v = a * flat[1] + b * flat[3] + c * flat[5];
    if (chart === ONE_PATCH) crossSeams(map.layout, site);
    else fromChart(map.atlas.charts[chart], site.u, site.v, site);
    for (let k = 0; k < 3; k++) {
      inside[k] =
        a * positions[3 * triangles[3 * t] + k] +
        b * positions[3 * triangles[3 * t + 1] + k] +
        c * positions[3 * triangles[3 * t + 2] + k];
    }
  };

  guests.hosts.forEach((t, i) => {
    const chart = layTriangle(scaffold, map, t, flat);
    if (chart === NO_CHART) readSite(map.sites, triangles[3 * t], site);
    else place(t, chart, guests.weights[2 * i], guests.weights[2 * i + 1]);
    add(guests.points, i, INLAND);
  });
  /** For each vertex, one over the lengths of its two spans. */
  const rates = new Float64Array(2 * freedom.length);
  freedom.forEach((kind, vertex) => {
    readSite(map.sites, vertex, site);
    rates[2 * vertex] = 1 / cells.lengths[spanOf(cells, site.patch, 0, site.u)];
    rates[2 * vertex + 1] = 1 / cells.lengths[spanOf(cells, site.patch, 1, site.v)];
    add(positions, vertex, kind === FREE ? INLAND : kind === SLIDING ? snap(map.layout, site) : CORNER);
  });

  for (let t = 0, owed = 0, made = 0; t < triangleCount(scaffold); t++) {
    const chart = layTriangle(scaffold, map, t, flat);
    let density = 0;
    for (let h = 3 * t; h < 3 * t + 3; h++) density += rates[2 * triangles[h]] * rates[2 * triangles[h] + 1];
    owed += (DENSITY.cell * Math.abs(domainArea(map.atlas, chart, flat)) * density) / 3;
    for (; owed >= 1; owed--, made++) {
      const [b, c] = [(made * GOLDEN[0]) % 1, (made * GOLDEN[1]) % 1];
      place(t, chart, b + c > 1 ? 1 - b : b, b + c > 1 ? 1 - c : c);
      add(inside, 0, INLAND);
    }
  }
  scaffold.sharp.forEach((sharp, h) => {
    const chart = sharp && scaffold.twins[h] < h ? layTriangle(scaffold, map, triangleOf(h), flat) : NO_CHART;
    if (chart === NO_CHART) return;
    const [k, next] = [h % 3, nextHalfedge(h) % 3];
    const length = Math.hypot(flat[2 * k] - flat[2 * next], flat[2 * k + 1] - flat[2 * next + 1]);
    const count = Math.round(
      DENSITY.span * length * Math.max(rates[2 * triangles[h]], rates[2 * triangles[h] + 1]),
    );
    for (let i = 0; i < count; i++) {
      const share = (corner: number): number =>
        (corner === next ? i + 0.5 : corner === k ? count - i - 0.5 : 0) / count;
      place(triangleOf(h), chart, share(1), share(2));
      add(inside, 0, snap(map.layout, site));
    }
  });
  return {
    points: Float64Array.from(points),
    sites: { patches: Int32Array.from(patches), uv: Float64Array.from(uv) },
    sides: Int32Array.from(sides),
    vertices: guests.hosts.length || scaffold.own,
  };
}

/** Puts a site on the sharp side of its patch that it is next to, and returns that side. */
function snap({ sharp }: Layout, site: Site): number {
  let [side, nearest] = [INLAND, 0.2];
  for (let h = 4 * site.patch; h < 4 * site.patch + 4; h++) {
    if (sharp[h] && fromSide(h, site.u, site.v) < nearest) [side, nearest] = [h, fromSide(h, site.u, site.v)];
  }
  if (side >= 0) placeBySide(site, side, alongSide(side, site.u, site.v), 0);
  return side;
}

/** Gauss–Newton steps from a sample's site, and the longest of them in (u, v). */
const DESCENT = { steps: 5, longest: 0.08 };

/**
 * How far each sample is from the surface, or some bound on that if it is under `enough`. The walk from its site is
 * too short to end on the far side of a thin wall. A sample of a rim or a crease is measured to that.
 */
export function distancesOf(
  network: Network,
  { points, sites, sides }: NetworkSamples,
  enough: number,
): Float64Array {
  const { layout } = network.cells.space;
  const evaluate = networkEvaluator(network);
  const distances = new Float64Array(sides.length);
  const [site, best]: Site[] = [
    { patch: 0, u: 0, v: 0 },
    { patch: 0, u: 0, v: 0 },
  ];
  for (let i = 0; i < sides.length; i++) {
    readSite(sites, i, site);
    let least = Infinity, du = 0, dv = 0, side = sides[i], bestSide = side; // prettier-ignore
    for (let step = 0; step <= DESCENT.steps; step++) {
      const d = evaluate(site);
      const x = points[3 * i] - d[0], y = points[3 * i + 1] - d[1], z = points[3 * i + 2] - d[2]; // prettier-ignore
      if (x * x + y * y + z * z < least) {
        least = x * x + y * y + z * z;
        if (least < enough * enough || side === CORNER) break;
        Object.assign(best, site);
        bestSide = side;
        const e = d[3] * d[3] + d[4] * d[4] + d[5] * d[5];
        const f = d[3] * d[6] + d[4] * d[7] + d[5] * d[8];
        const g = d[6] * d[6] + d[7] * d[7] + d[8] * d[8];
        const alongU = x * d[3] + y * d[4] + z * d[5];
        const alongV = x * d[6] + y * d[7] + z * d[8];
        du = side < 0 ? (g * alongU - f * alongV) / (e * g - f * f) : side & 1 ? 0 : alongU / e;
        dv = side < 0 ? (e * alongV - f * alongU) / (e * g - f * f) : side & 1 ? alongV / g : 0;
        // The step would shorten the distance by under a hundredth, or there is no tangent plane.
        const gain = du * alongU + dv * alongV;
        if (!(gain > 0.02 * least && gain < Infinity)) break;
      } else [du, dv] = [du / 2, dv / 2];
      const shrink = Math.min(1, DESCENT.longest / Math.max(Math.abs(du), Math.abs(dv)));
      site.patch = best.patch;
      site.u = best.u + (du *= shrink);
      site.v = best.v + (dv *= shrink);
      if (side < 0) crossSeams(layout, site);
      else side = slideOn(layout, bestSide, site);
    }
    distances[i] = Math.sqrt(least);
  }
  return distances;
}

/** Brings a site that has passed the end of a sharp side onto the one that goes straight on, and returns its side. */
function slideOn(layout: Layout, side: number, site: Site): number {
  const along = alongSide(side, site.u, site.v);
  const onward = along < 0 || along > 1 ? straightOn(layout, side, along > 1) : -1;
  if (onward < 0) placeBySide(site, side, clamp(along, 0, 1), 0);
  else placeBySide(site, onward, along - Math.sign(along), 0);
  return onward < 0 ? side : onward;
}
