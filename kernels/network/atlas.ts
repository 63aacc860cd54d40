// The charts of a layout, and the scaffold's triangles in them. A chart has the patches around a vertex opened into the
// plane: each becomes a wedge, by a power of the complex variable. A wedge has the number of the side that begins it.
// shared/fit/network/layout.ts documents the arrays.
import { Bytes, Doubles, doubles, Ints } from '../heap';
import { square } from '../memory';
import { alongSide, fromSide, Layout, Site } from './layout';

const QUARTER = Math.PI / 2;

/** In place of a chart, for a triangle that lies in one patch; and for one that no chart holds. */
const ONE_PATCH = -1;
const NO_CHART = -2;

export function openAtlas(
  layout: Layout,
  fanStarts: Ints,
  fans: Ints,
  powers: Doubles,
  chartOf: Ints,
  angles: Doubles,
  widths: Doubles,
): Atlas {
  const directions = doubles(2 * angles.length);
  for (let h = 0; h < angles.length; h++) {
    directions[2 * h] = Math.cos(angles[h]);
    directions[2 * h + 1] = Math.sin(angles[h]);
  }
  return new Atlas(layout, fanStarts, fans, powers, chartOf, angles, widths, directions);
}

export class Atlas {
  constructor(
    readonly layout: Layout,
    readonly fanStarts: Ints,
    readonly fans: Ints,
    readonly powers: Doubles,
    readonly chartOf: Ints,
    private angles: Doubles,
    private widths: Doubles,
    private directions: Doubles,
  ) {}

  /** The angle at which the last wedge of a chart ends. */
  endOf(chart: i32): f64 {
    const last = this.fans[this.fanStarts[chart + 1] - 1];
    return this.angles[last] + this.widths[last];
  }

  /** The wedge of a patch in a chart, or −1. */
  wedgeIn(chart: i32, patch: i32): i32 {
    for (let h = 4 * patch; h < 4 * patch + 4; h++) if (this.chartOf[h] === chart) return h;
    return -1;
  }

  /** Whether a wedge is its patch, only turned. About half are, and they need no trigonometry. */
  private isSquare(wedge: i32): bool {
    return this.widths[wedge] === QUARTER && this.powers[this.chartOf[wedge]] === 1;
  }

  /** Writes as point i of `out` where a point of a wedge's patch lies in its chart. */
  toChart(wedge: i32, u: f64, v: f64, out: Doubles, i: i32): void {
    const s = alongSide(wedge, u, v);
    const t = fromSide(wedge, u, v);
    if (this.isSquare(wedge)) {
      out[2 * i] = s * this.directions[2 * wedge] - t * this.directions[2 * wedge + 1];
      out[2 * i + 1] = s * this.directions[2 * wedge + 1] + t * this.directions[2 * wedge];
      return;
    }
    const radius = Math.pow(s * s + t * t, this.powers[this.chartOf[wedge]] / 2);
    const angle = this.angles[wedge] + (Math.atan2(t, s) / QUARTER) * this.widths[wedge];
    out[2 * i] = radius * Math.cos(angle);
    out[2 * i + 1] = radius * Math.sin(angle);
  }

  /** Places a site at a point of a chart, or at the nearest that the chart covers. */
  fromChart(chart: i32, x: f64, y: f64, site: Site): void {
    const fans = this.fans;
    const last = this.fanStarts[chart + 1] - 1;
    for (let k = this.fanStarts[chart]; k <= last && this.isSquare(fans[k]); k++) {
      const s = x * this.directions[2 * fans[k]] + y * this.directions[2 * fans[k] + 1];
      const t = y * this.directions[2 * fans[k]] - x * this.directions[2 * fans[k] + 1];
      if (s >= 0 && t >= 0) return site.placeBySide(fans[k], min(1, s), min(1, t));
    }
    const end = this.endOf(chart);
    let angle = Math.atan2(y, x);
    if (angle < 0) angle += 2 * Math.PI;
    if (angle > end) angle = angle - end < 2 * Math.PI - angle ? end : 0;
    let k = this.fanStarts[chart];
    while (k < last && angle > this.angles[fans[k + 1]]) k++;
    const radius = Math.pow(x * x + y * y, 0.5 / this.powers[chart]);
    const turn = (QUARTER * (angle - this.angles[fans[k]])) / this.widths[fans[k]];
    site.placeBySide(fans[k], min(1, radius * Math.cos(turn)), min(1, radius * Math.sin(turn)));
  }
}

/** How a vertex of the scaffold may move: anywhere, along a rim or a crease, or not at all. */
export const FREE = 0;
export const SLIDING = 1;
export const PINNED = 2;

export function openMapping(
  atlas: Atlas,
  triangles: Ints,
  freedom: Bytes,
  patches: Ints,
  uv: Doubles,
): Mapping {
  return new Mapping(atlas, triangles, freedom, patches, uv);
}

/** A scaffold with a site for each vertex. It lays one triangle at a time in the plane. */
export class Mapping {
  /** The corners of that triangle, and the chart that they are in. */
  readonly corners: Doubles = doubles(6);
  private chart: i32 = NO_CHART;
  private patch: i32 = 0;

  constructor(
    readonly atlas: Atlas,
    readonly triangles: Ints,
    readonly freedom: Bytes,
    readonly patches: Ints,
    readonly uv: Doubles,
  ) {}

  /** Of the charts that hold all three corners it takes the one whose centre is nearest. False if there is none. */
  lay(t: i32): bool {
    const triangles = this.triangles;
    const patch = (this.patch = this.patches[triangles[3 * t]]);
    if (this.patches[triangles[3 * t + 1]] === patch && this.patches[triangles[3 * t + 2]] === patch) {
      for (let k = 0; k < 3; k++) {
        this.corners[2 * k] = this.uv[2 * triangles[3 * t + k]];
        this.corners[2 * k + 1] = this.uv[2 * triangles[3 * t + k] + 1];
      }
      this.chart = ONE_PATCH;
      return true;
    }
    this.chart = NO_CHART;
    for (let h = 4 * patch, nearest = Infinity; h < 4 * patch + 4; h++) {
      const reach = this.layIn(this.atlas.chartOf[h], t);
      if (!(reach < nearest)) continue;
      this.chart = this.atlas.chartOf[h];
      nearest = reach;
      if (reach < 0.3) return true;
    }
    if (this.chart !== NO_CHART) this.layIn(this.chart, t);
    return this.chart !== NO_CHART;
  }

  /** Returns the squared distance of the farthest corner from the chart's centre; infinite if one is outside it. */
  private layIn(chart: i32, t: i32): f64 {
    for (let h = 3 * t; h < 3 * t + 3; h++)
      if (this.atlas.wedgeIn(chart, this.patches[this.triangles[h]]) < 0) return Infinity;
    let farthest = 0.0;
    for (let k = 0; k < 3; k++) {
      const vertex = this.triangles[3 * t + k];
      const wedge = this.atlas.wedgeIn(chart, this.patches[vertex]);
      this.atlas.toChart(wedge, this.uv[2 * vertex], this.uv[2 * vertex + 1], this.corners, k);
      farthest = max(farthest, square(this.corners[2 * k]) + square(this.corners[2 * k + 1]));
    }
    return farthest;
  }

  /** The signed area of the triangle in the domain. */
  area(): f64 {
    if (this.chart === NO_CHART) return 0;
    const p = this.corners;
    const area = ((p[2] - p[0]) * (p[5] - p[1]) - (p[3] - p[1]) * (p[4] - p[0])) / 2;
    if (this.chart === ONE_PATCH) return area;
    const power = this.atlas.powers[this.chart];
    const wedges = this.atlas.fanStarts[this.chart + 1] - this.atlas.fanStarts[this.chart];
    let squared = 1e-9;
    for (let k = 0; k < 6; k++) squared += square(p[k]);
    return (
      (area * Math.pow(squared / 3, 1 / power - 1) * wedges * QUARTER) /
      (power * this.atlas.endOf(this.chart))
    );
  }

  /** Places a site in the triangle, with these weights of its second and third corner. */
  place(b: f64, c: f64, site: Site): void {
    const p = this.corners;
    const a = 1 - b - c;
    site.set(this.patch, a * p[0] + b * p[2] + c * p[4], a * p[1] + b * p[3] + c * p[5]);
    if (this.chart === ONE_PATCH) this.atlas.layout.crossSeams(site);
    else this.atlas.fromChart(this.chart, site.u, site.v, site);
  }
}
