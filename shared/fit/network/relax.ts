// Smooths the map from a scaffold to its layout. In the chart of each layout vertex in turn, the scaffold's vertices
// move to the mean of their neighbours (Floater 2003), so that the seams and corners slide over the scan. Where too much
// of the scan is crushed into a patch, the weights there are slackened (Yoshizawa, Belyaev and Seidel 2004).
import { clamp, type Pair } from '../../core/vector';
import type { SparseMatrix } from '../../linalg/sparse';
import {
  headOf,
  isBoundaryVertex,
  nextHalfedge,
  nextInFan,
  previousHalfedge,
  tipOf,
  triangleOf,
} from '../../mesh/halfedges';
import { squaredBetween, triangleCount, vertexCount } from '../../mesh/mesh';
import {
  alongSide,
  atlasOf,
  fromChart,
  fromSide,
  nextSide,
  patchCount,
  placeBySide,
  SECTOR,
  toChart,
  wedgeIn,
  writeSite,
  type Atlas,
  type CornerChart,
  type Site,
} from './layout';
import type { Mapping } from './pairing';
import type { Scaffold } from './scaffold';

/** What relaxing needs to know of a scaffold, under any layout. */
export interface Membrane {
  scaffold: Scaffold;
  /** The mean-value weights of each vertex's neighbours. */
  weights: SparseMatrix;
  /** Of each triangle. These and the weights are measured with the normals as three more coordinates. */
  areas: Float64Array;
  /** For each vertex: FREE, SLIDING along a rim or a crease, or PINNED at a corner. */
  freedom: Uint8Array;
}

export const [FREE, SLIDING] = [0, 1];
const PINNED = 2;

/** The length that counts as much as a radian between two normals. It gives tight bends more of the domain. */
const BEND = 0.01;

/**
 * What is added to a mean-value weight along a rim, whose tangents are about 1. It keeps the rim spaced by length, where a
 * conformal map would crowd a tongue of the scan into a point. On three raggedly cut bones it cut the worst gap by 30 to 70%.
 */
const RIM_TENSION = 10;

export function membraneOf(scaffold: Scaffold): Membrane {
  const { positions, normals, triangles, sharp, sectors, twins } = scaffold;
  const freedom = new Uint8Array(vertexCount(scaffold));
  const creased = new Uint8Array(freedom.length);
  triangles.forEach((vertex, h) => {
    if (!sharp[h]) return;
    freedom[vertex] = Math.max(freedom[vertex], sectors[h] === SECTOR.straight ? SLIDING : PINNED);
    if (twins[h] >= 0) creased[vertex] = 1;
  });
  const nearCrease = creased.slice();
  triangles.forEach((vertex, h) => (nearCrease[vertex] |= creased[headOf(scaffold, h)]));
  const lengths = Float64Array.from(triangles, (a, h) => {
    const b = headOf(scaffold, h);
    const bend = nearCrease[a] || nearCrease[b] ? 0 : BEND ** 2 * squaredBetween(normals, 3 * a, 3 * b);
    return Math.sqrt(1e-12 + squaredBetween(positions, 3 * a, 3 * b) + bend);
  });
  const areas = new Float64Array(triangleCount(scaffold));
  /** The tangent of half the angle at each corner, by the half-angle formula. */
  const tangents = lengths.map((b, h) => {
    const [a, c] = [lengths[nextHalfedge(h)], lengths[previousHalfedge(h)]];
    const half = (a + b + c) / 2;
    const [x, y, z] = [a, b, c].map((side) => Math.max(half - side, 1e-3 * half));
    areas[triangleOf(h)] = Math.sqrt(half * x * y * z);
    return Math.sqrt((y * z) / (half * x));
  });

  const starts = new Int32Array(freedom.length + 1);
  const [columns, values]: number[][] = [[], []];
  for (let vertex = 0; vertex < freedom.length; vertex++) {
    for (let h = scaffold.leaving[vertex]; h >= 0; h = nextInFan(scaffold, h)) {
      columns.push(headOf(scaffold, h));
      values.push((tangents[h] + (twins[h] < 0 ? 0 : tangents[nextHalfedge(twins[h])])) / lengths[h]);
      if (twins[previousHalfedge(h)] >= 0) continue;
      columns.push(tipOf(scaffold, h));
      values.push(tangents[h] / lengths[previousHalfedge(h)]);
    }
    starts[vertex + 1] = columns.length;
    if (!isBoundaryVertex(scaffold, vertex)) continue;
    for (const at of [starts[vertex], columns.length - 1])
      values[at] += RIM_TENSION / Math.sqrt(1e-12 + squaredBetween(positions, 3 * vertex, 3 * columns[at]));
  }
  const weights = { starts, columns: Int32Array.from(columns), values: Float64Array.from(values) };
  return { scaffold, weights, areas, freedom };
}

/** A mapping that is being relaxed. Its sites and its slack change in place. */
export interface Relaxed extends Mapping {
  atlas: Atlas;
  /** For each vertex, a factor of at most 1 on its weight as a neighbour. */
  slack: Float64Array;
  /** For each vertex, the area of the scan around it over that of the domain, relative to the whole. */
  crush: Float64Array;
}

export function unrelaxed(mapping: Mapping): Relaxed {
  const ones = (): Float64Array => new Float64Array(mapping.sites.patches.length).fill(1);
  return { ...mapping, atlas: atlasOf(mapping.layout), slack: ones(), crush: ones() };
}

/**
 * The slack falls while the crush is over `crush`, by this power of the excess in each sweep, but not under `least`.
 * Holding the crush to 1.5 sheared the map of an occipital bone so that it folded far more often.
 */
const SLACKENING = { crush: 4, least: 0.03, rate: 0.5 };

export function relaxMap(membrane: Membrane, map: Relaxed, sweeps: number): void {
  for (let i = 0; i < sweeps; i++) {
    sweep(membrane, map);
    map.crush = crushOf(membrane, map);
    map.slack = map.slack.map((slack, v) =>
      clamp(slack * clamp(map.crush[v] / SLACKENING.crush, 0.3, 10) ** -SLACKENING.rate, SLACKENING.least, 1),
    );
  }
}

/** A chart, and where the vertices that it holds lie in it. */
interface Opened {
  index: number;
  chart: CornerChart;
  flat: Float64Array;
  /** For each vertex, the last chart that held it. */
  chartAt: Int32Array;
}

function sweep(membrane: Membrane, map: Relaxed): void {
  const { layout, sites, atlas } = map;
  const { patches, uv } = sites;
  const members = Array.from({ length: patchCount(layout) }, (): number[] => []);
  patches.forEach((patch, vertex) => members[patch].push(vertex));
  const [flat, chartAt] = [new Float64Array(2 * patches.length), new Int32Array(patches.length).fill(-1)];
  const shares = sharesOf(membrane.weights, map.slack);
  const site: Site = { patch: 0, u: 0, v: 0 };

  atlas.charts.forEach((chart, index) => {
    const inside: number[] = [];
    chart.fan.forEach((h, k) => {
      for (const vertex of members[h >> 2]) {
        toChart(chart, k, uv[2 * vertex], uv[2 * vertex + 1], flat, 2 * vertex);
        chartAt[vertex] = index;
        inside.push(vertex);
      }
      members[h >> 2] = [];
    });
    const opened = { index, chart, flat, chartAt };
    const free = Int32Array.from(
      inside.filter((vertex) => membrane.freedom[vertex] === FREE && mayMove(membrane, map, opened, vertex)),
    );
    const rails = railsOf(membrane, map, opened, inside);
    const straight = chart.fan.every((h) => layout.sectors[h] === SECTOR.straight);

    for (let pass = 3 + SOR.passes * Math.sqrt(free.length); pass > 0; pass--) {
      // The last passes are plain, which leaves every vertex among its neighbours.
      const factor = pass > 2 ? SOR.factor : 1;
      average(shares, flat, free, factor);
      for (const { x, y, vertices } of rails) {
        average(shares, flat, vertices, factor);
        for (const vertex of vertices) {
          const along = Math.max(
            straight ? -Infinity : 1e-3,
            x * flat[2 * vertex] + y * flat[2 * vertex + 1],
          );
          flat.set([along * x, along * y], 2 * vertex);
        }
      }
    }
    for (const moved of [free, ...rails.map(({ vertices }) => vertices)]) {
      for (const vertex of moved) {
        fromChart(chart, flat[2 * vertex], flat[2 * vertex + 1], site);
        writeSite(sites, vertex, site);
      }
    }
    for (const vertex of inside) members[patches[vertex]].push(vertex);
  });
}

/** Successive over-relaxation: the factor, and the passes for each square root of the number of vertices. */
const SOR = { factor: 1.5, passes: 0.6 };

/** The slackened weights, with rows that add up to 1. */
function sharesOf({ starts, columns, values }: SparseMatrix, slack: Float64Array): SparseMatrix {
  const shares = new Float64Array(values.length);
  for (let vertex = 0; vertex < slack.length; vertex++) {
    let total = 0;
    for (let at = starts[vertex]; at < starts[vertex + 1]; at++)
      total += shares[at] = values[at] * slack[columns[at]];
    for (let at = starts[vertex]; at < starts[vertex + 1]; at++) shares[at] /= total;
  }
  return { starts, columns, values: shares };
}

/** Moves each vertex in turn by `factor` times the way to the mean of its neighbours. */
function average(
  { starts, columns, values }: SparseMatrix,
  flat: Float64Array,
  vertices: Int32Array,
  factor: number,
): void {
  for (let i = 0; i < vertices.length; i++) {
    const vertex = vertices[i];
    let x = -flat[2 * vertex];
    let y = -flat[2 * vertex + 1];
    for (let at = starts[vertex], end = starts[vertex + 1]; at < end; at++) {
      const other = 2 * columns[at];
      x += values[at] * flat[other];
      y += values[at] * flat[other + 1];
    }
    flat[2 * vertex] += factor * x;
    flat[2 * vertex + 1] += factor * y;
  }
}

/** A vertex moves in a chart within the first distance of its corner. Every site is within the second of some corner. */
const REACH = { moving: 0.95, nearest: 0.72 };

/** Whether a vertex is well inside a chart, with a place there for each of its neighbours. */
function mayMove(
  { weights: { starts, columns }, freedom }: Membrane,
  map: Relaxed,
  opened: Opened,
  vertex: number,
): boolean {
  const { index, chart, flat, chartAt } = opened;
  const x = flat[2 * vertex];
  const y = flat[2 * vertex + 1];
  if (x * x + y * y > REACH.moving ** (2 * chart.power)) return false;
  for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
    const other = columns[at];
    if (chartAt[other] === index) {
      const p = flat[2 * other];
      const q = flat[2 * other + 1];
      // On a thin tube, a far neighbour may really be joined the other way round.
      if (p * x + q * y < 0 && p * p + q * q > REACH.moving ** 2 && (p - x) ** 2 + (q - y) ** 2 > 1)
        return false;
    } else if (freedom[other] !== SLIDING || !acrossCrease(map, opened, other)) {
      // An edge that reaches from near the corner right out of the chart would be held in every other one too.
      if (x * x + y * y > REACH.nearest ** (2 * chart.power) || !standIn(map, opened, other, [x, y]))
        return false;
    }
  }
  return true;
}

/**
 * The two directions in which a rim leaves a chart's corner, with the vertices that slide along each. On a crease they
 * stay spaced by length: the short edges across a thin strip would draw them all to wherever a chart is narrowest.
 */
function railsOf(
  membrane: Membrane,
  map: Relaxed,
  opened: Opened,
  inside: number[],
): { x: number; y: number; vertices: Int32Array }[] {
  const { chart, flat } = opened;
  if (map.layout.twins[chart.fan[0]] >= 0) return [];
  const sliding = inside.filter(
    (vertex) => membrane.freedom[vertex] === SLIDING && mayMove(membrane, map, opened, vertex),
  );
  return [0, chart.angles[chart.fan.length]].map((angle) => {
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    const isOnRail = (vertex: number): boolean =>
      Math.hypot(flat[2 * vertex], flat[2 * vertex + 1]) - x * flat[2 * vertex] - y * flat[2 * vertex + 1] <
      1e-7;
    return { x, y, vertices: Int32Array.from(sliding.filter(isOnRail)) };
  });
}

/** Writes a vertex on the border of a chart, whose site is in the patch behind a crease. False if it is no such one. */
function acrossCrease(
  { layout: { twins, sharp }, atlas, sites: { patches, uv } }: Relaxed,
  { index, chart, flat }: Opened,
  vertex: number,
): boolean {
  const [u, v] = [uv[2 * vertex], uv[2 * vertex + 1]];
  for (let h = 4 * patches[vertex]; h < 4 * patches[vertex] + 4; h++) {
    const wedge =
      sharp[h] && twins[h] >= 0 && fromSide(h, u, v) < 1e-6 ? wedgeIn(atlas, index, twins[h] >> 2) : -1;
    if (wedge < 0) continue;
    const site = { patch: 0, u, v };
    placeBySide(site, twins[h], 1 - alongSide(h, u, v), 0);
    toChart(chart, wedge, site.u, site.v, flat, 2 * vertex);
    return true;
  }
  return false;
}

/** Writes for a vertex outside a chart the corner on its border by which the way from a point is shortest, if any. */
function standIn(
  { atlas, sites: { patches, uv } }: Relaxed,
  { chart, flat }: Opened,
  vertex: number,
  [x, y]: Pair,
): boolean {
  const corner = new Float64Array(2);
  const site: Site = { patch: 0, u: 0, v: 0 };
  let shortest = Infinity;
  chart.fan.forEach((h, k) => {
    for (let g = nextSide(h); g !== h; g = nextSide(g)) {
      const wedge = wedgeIn(atlas, atlas.chartOf[g], patches[vertex]);
      if (wedge < 0) continue;
      const side = atlas.charts[atlas.chartOf[g]].fan[wedge];
      placeBySide(site, g, 0, 0);
      toChart(chart, k, site.u, site.v, corner, 0);
      const [u, v] = uv.subarray(2 * vertex);
      const way =
        Math.hypot(corner[0] - x, corner[1] - y) + Math.hypot(alongSide(side, u, v), fromSide(side, u, v));
      if (way >= shortest) continue;
      shortest = way;
      flat.set(corner, 2 * vertex);
    }
  });
  return shortest < Infinity;
}

/** In place of a chart, for a triangle that lies in one patch; and for one that no chart holds. */
export const [ONE_PATCH, NO_CHART] = [-1, -2];

/**
 * Writes the corners of a triangle of the scaffold in the plane, and returns the chart that they are in: of those
 * that hold all three, the one whose centre is nearest.
 */
export function layTriangle(
  { triangles }: Scaffold,
  { sites, atlas }: Relaxed,
  t: number,
  out: Float64Array,
): number {
  const { patches, uv } = sites;
  const patch = patches[triangles[3 * t]];
  if (patches[triangles[3 * t + 1]] === patch && patches[triangles[3 * t + 2]] === patch) {
    for (let k = 0; k < 6; k++) out[k] = uv[2 * triangles[3 * t + (k >> 1)] + (k & 1)];
    return ONE_PATCH;
  }
  const write = (chart: number): number => {
    let farthest = 0;
    for (let k = 0; k < 3; k++) {
      const vertex = triangles[3 * t + k];
      const wedge = wedgeIn(atlas, chart, patches[vertex]);
      if (wedge < 0) return Infinity;
      toChart(atlas.charts[chart], wedge, uv[2 * vertex], uv[2 * vertex + 1], out, 2 * k);
      farthest = Math.max(farthest, out[2 * k] ** 2 + out[2 * k + 1] ** 2);
    }
    return farthest;
  };
  let [best, nearest] = [NO_CHART, Infinity];
  for (let h = 4 * patch; h < 4 * patch + 4; h++) {
    const reach = write(atlas.chartOf[h]);
    if (reach < 0.3) return atlas.chartOf[h];
    if (reach < nearest) [best, nearest] = [atlas.chartOf[h], reach];
  }
  if (best !== NO_CHART) write(best);
  return best;
}

/** The signed area in the domain of a triangle that `layTriangle` has written. */
export function domainArea({ charts }: Atlas, chart: number, flat: Float64Array): number {
  if (chart === NO_CHART) return 0;
  const area = ((flat[2] - flat[0]) * (flat[5] - flat[1]) - (flat[3] - flat[1]) * (flat[4] - flat[0])) / 2;
  if (chart === ONE_PATCH) return area;
  const { power, fan, angles } = charts[chart];
  const squared = flat.reduce((total, x) => total + x * x, 1e-9) / 3;
  return (area * squared ** (1 / power - 1) * fan.length * (Math.PI / 2)) / (power * angles[fan.length]);
}

function crushOf({ scaffold, weights, areas }: Membrane, map: Relaxed): Float64Array {
  const { starts, columns } = weights;
  let sums = new Float64Array(2 * map.slack.length);
  const flat = new Float64Array(6);
  let total = 0;
  for (let t = 0; t < areas.length; t++) {
    const area = domainArea(map.atlas, layTriangle(scaffold, map, t, flat), flat);
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      sums[2 * scaffold.triangles[h]] += areas[t];
      sums[2 * scaffold.triangles[h] + 1] += area;
    }
    total += areas[t];
  }
  for (let pass = 0; pass < 2; pass++) {
    const wider = sums.slice();
    for (let vertex = 0; vertex < map.slack.length; vertex++) {
      for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
        wider[2 * vertex] += sums[2 * columns[at]];
        wider[2 * vertex + 1] += sums[2 * columns[at] + 1];
      }
    }
    sums = wider;
  }
  const usual = total / patchCount(map.layout);
  return map.slack.map((_, v) => sums[2 * v] / Math.max(usual * sums[2 * v + 1], sums[2 * v] / 1000));
}
