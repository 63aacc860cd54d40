// Smooths the map from a scaffold to its layout. In the chart of each layout vertex in turn, the scaffold's vertices
// move to the mean of their neighbours (Floater 2003), so that the seams and corners slide over the scan. Where too much
// of the scan is crushed into a patch, the weights there are slackened (Yoshizawa, Belyaev and Seidel 2004).
// shared/fit/network/map.ts documents the arrays.
import { Doubles, doubles, Ints, ints } from '../heap';
import { clamp, pair, plus2, setPair, square } from '../memory';
import { Atlas, FREE, Mapping, SLIDING } from './atlas';
import { alongSide, fromSide, nextSide, Site, STRAIGHT } from './layout';

/**
 * The slack falls while the crush is over the first, by the square root of the excess in each sweep, but not under the
 * second. Holding the crush to 1.5 sheared the map of an occipital bone so that it folded far more often.
 */
const MOST_CRUSH = 4.0;
const LEAST_SLACK = 0.03;
/** Successive over-relaxation: the factor, and the passes for each square root of the number of vertices. */
const OVER_RELAXATION = 1.5;
const PASSES = 0.6;
/** A vertex moves in a chart within the first distance of its corner. Every site is within the second of some corner. */
const MOVING_REACH = 0.95;
const NEAREST_REACH = 0.72;

export function openRelaxer(
  mapping: Mapping,
  areas: Doubles,
  starts: Ints,
  columns: Ints,
  values: Doubles,
  slack: Doubles,
  crush: Doubles,
): Relaxer {
  return new Relaxer(mapping, mapping.atlas, areas, starts, columns, values, slack, crush);
}

/** Moves the sites in every chart once, and then measures the crush and sets the slack. */
export function relaxOnce(relaxer: Relaxer): void {
  relaxer.prepareSweep();
  for (let chart = 0; chart < relaxer.atlas.powers.length; chart++) relaxer.relaxChart(chart);
  relaxer.slacken();
}

/** A list of vertices. */
class Group {
  count: i32 = 0;

  constructor(readonly vertices: Ints) {}

  add(vertex: i32): void {
    this.vertices[this.count++] = vertex;
  }
}

class Relaxer {
  /** The slackened weights, with rows that add up to 1. */
  private shares: Doubles;
  /** The vertices in each patch, as linked lists. */
  private firstMember: Ints;
  private lastMember: Ints;
  private nextMember: Ints;
  /** The chart that is open, where the vertices that it holds lie in it, and for each vertex the last that held it. */
  private chart: i32 = 0;
  private flat: Doubles;
  private chartAt: Ints;
  /** The reaches in it, squared. */
  private moving: f64 = 0;
  private nearest: f64 = 0;
  /** All its vertices, those that move freely, and those that slide along each way in which a rim leaves its corner. */
  private inside: Group;
  private free: Group;
  private firstRail: Group;
  private lastRail: Group;
  /** For each vertex, the areas of the scan and of the domain around it; and the same over a wider ring. */
  private sums: Doubles;
  private wider: Doubles;
  private site: Site = new Site();
  private corner: Doubles = doubles(2);

  constructor(
    private mapping: Mapping,
    readonly atlas: Atlas,
    private areas: Doubles,
    private starts: Ints,
    private columns: Ints,
    private values: Doubles,
    private slack: Doubles,
    private crush: Doubles,
  ) {
    const count = slack.length;
    this.shares = doubles(values.length);
    this.firstMember = ints(atlas.chartOf.length / 4);
    this.lastMember = ints(atlas.chartOf.length / 4);
    this.nextMember = ints(count);
    this.flat = doubles(2 * count);
    this.chartAt = ints(count);
    this.inside = new Group(ints(count));
    this.free = new Group(ints(count));
    this.firstRail = new Group(ints(count));
    this.lastRail = new Group(ints(count));
    this.sums = doubles(2 * count);
    this.wider = doubles(2 * count);
  }

  prepareSweep(): void {
    const starts = this.starts;
    const shares = this.shares;
    this.firstMember.fill(-1);
    this.chartAt.fill(-1);
    for (let vertex = 0; vertex < this.slack.length; vertex++) {
      this.enrol(vertex);
      let total = 0.0;
      for (let at = starts[vertex]; at < starts[vertex + 1]; at++)
        total += shares[at] = this.values[at] * this.slack[this.columns[at]];
      for (let at = starts[vertex]; at < starts[vertex + 1]; at++) shares[at] /= total;
    }
  }

  private enrol(vertex: i32): void {
    const patch = this.mapping.patches[vertex];
    if (this.firstMember[patch] < 0) this.firstMember[patch] = vertex;
    else this.nextMember[this.lastMember[patch]] = vertex;
    this.lastMember[patch] = vertex;
    this.nextMember[vertex] = -1;
  }

  relaxChart(chart: i32): void {
    const atlas = this.atlas;
    this.open(chart);
    const end = atlas.endOf(chart);
    this.sortByFreedom(end);
    // A rim that bends at the corner keeps its vertices on their own side of that.
    let least = -Infinity;
    for (let k = atlas.fanStarts[chart]; k < atlas.fanStarts[chart + 1]; k++)
      if (atlas.layout.sectors[atlas.fans[k]] !== STRAIGHT) least = 1e-3;

    for (let pass = 3 + PASSES * sqrt(<f64>this.free.count); pass > 0; pass--) {
      // The last passes are plain, which leaves every vertex among its neighbours.
      const factor = pass > 2 ? OVER_RELAXATION : 1;
      this.average(this.free, factor);
      this.slide(this.firstRail, factor, 0, least);
      this.slide(this.lastRail, factor, end, least);
    }
    this.settle(this.free);
    this.settle(this.firstRail);
    this.settle(this.lastRail);
    for (let i = 0; i < this.inside.count; i++) this.enrol(this.inside.vertices[i]);
  }

  /** Takes the vertices of a chart's patches off their lists, and lays them in it. */
  private open(chart: i32): void {
    const atlas = this.atlas;
    const uv = this.mapping.uv;
    this.chart = chart;
    this.moving = Math.pow(MOVING_REACH, 2 * atlas.powers[chart]);
    this.nearest = Math.pow(NEAREST_REACH, 2 * atlas.powers[chart]);
    this.inside.count = 0;
    for (let k = atlas.fanStarts[chart]; k < atlas.fanStarts[chart + 1]; k++) {
      const wedge = atlas.fans[k];
      for (let vertex = this.firstMember[wedge >> 2]; vertex >= 0; vertex = this.nextMember[vertex]) {
        atlas.toChart(wedge, uv[2 * vertex], uv[2 * vertex + 1], this.flat, vertex);
        this.chartAt[vertex] = chart;
        this.inside.add(vertex);
      }
      this.firstMember[wedge >> 2] = -1;
    }
  }

  /**
   * On a crease the vertices do not slide, and so stay spaced by length: the short edges across a thin strip would draw
   * them all to wherever a chart is narrowest.
   */
  private sortByFreedom(end: f64): void {
    const inside = this.inside;
    const freedom = this.mapping.freedom;
    this.free.count = this.firstRail.count = this.lastRail.count = 0;
    for (let i = 0; i < inside.count; i++)
      if (freedom[inside.vertices[i]] === FREE && this.mayMove(inside.vertices[i]))
        this.free.add(inside.vertices[i]);
    if (this.atlas.layout.twins[this.atlas.fans[this.atlas.fanStarts[this.chart]]] >= 0) return;
    for (let i = 0; i < inside.count; i++) {
      const vertex = inside.vertices[i];
      if (freedom[vertex] !== SLIDING || !this.mayMove(vertex)) continue;
      const x = this.flat[2 * vertex];
      const y = this.flat[2 * vertex + 1];
      const radius = sqrt(x * x + y * y);
      if (radius - x < 1e-7) this.firstRail.add(vertex);
      if (radius - Math.cos(end) * x - Math.sin(end) * y < 1e-7) this.lastRail.add(vertex);
    }
  }

  /** Moves each vertex in turn by `factor` times the way to the mean of its neighbours. */
  private average(group: Group, factor: f64): void {
    const vertices = group.vertices;
    const starts = this.starts;
    const columns = this.columns;
    const shares = this.shares;
    const flat = this.flat;
    for (let i = 0, count = group.count; i < count; i++) {
      const vertex = vertices[i];
      let way = f64x2.neg(pair(flat, vertex));
      for (let at = starts[vertex], end = starts[vertex + 1]; at < end; at++)
        way = plus2(way, f64x2.splat(shares[at]), pair(flat, columns[at]));
      setPair(flat, vertex, plus2(pair(flat, vertex), f64x2.splat(factor), way));
    }
  }

  /** The same for those on a rail, which leaves the corner at an angle. They stay at least so far along it. */
  private slide(rail: Group, factor: f64, angle: f64, least: f64): void {
    if (rail.count === 0) return;
    this.average(rail, factor);
    const x = Math.cos(angle);
    const y = Math.sin(angle);
    for (let i = 0; i < rail.count; i++) {
      const vertex = rail.vertices[i];
      const along = max(least, x * this.flat[2 * vertex] + y * this.flat[2 * vertex + 1]);
      setPair(this.flat, vertex, f64x2(along * x, along * y));
    }
  }

  private settle(group: Group): void {
    for (let i = 0; i < group.count; i++) {
      const vertex = group.vertices[i];
      this.atlas.fromChart(this.chart, this.flat[2 * vertex], this.flat[2 * vertex + 1], this.site);
      this.site.write(this.mapping.patches, this.mapping.uv, vertex);
    }
  }

  /** Whether a vertex is well inside the chart, with a place there for each of its neighbours. */
  private mayMove(vertex: i32): bool {
    const flat = this.flat;
    const x = flat[2 * vertex];
    const y = flat[2 * vertex + 1];
    if (x * x + y * y > this.moving) return false;
    for (let at = this.starts[vertex], end = this.starts[vertex + 1]; at < end; at++) {
      const other = this.columns[at];
      if (this.chartAt[other] === this.chart) {
        const p = flat[2 * other];
        const q = flat[2 * other + 1];
        // On a thin tube, a far neighbour may really be joined the other way round.
        if (p * x + q * y < 0 && p * p + q * q > square(MOVING_REACH) && square(p - x) + square(q - y) > 1)
          return false;
      } else if (this.mapping.freedom[other] !== SLIDING || !this.acrossCrease(other)) {
        // An edge that reaches from near the corner right out of the chart would be held in every other one too.
        if (x * x + y * y > this.nearest || !this.standIn(other, x, y)) return false;
      }
    }
    return true;
  }

  /** Lays a vertex on the border of the chart, whose site is in the patch behind a crease. False if it is no such one. */
  private acrossCrease(vertex: i32): bool {
    const layout = this.atlas.layout;
    const patch = this.mapping.patches[vertex];
    const u = this.mapping.uv[2 * vertex];
    const v = this.mapping.uv[2 * vertex + 1];
    for (let h = 4 * patch; h < 4 * patch + 4; h++) {
      if (!layout.sharp[h] || layout.twins[h] < 0 || !(fromSide(h, u, v) < 1e-6)) continue;
      const wedge = this.atlas.wedgeIn(this.chart, layout.twins[h] >> 2);
      if (wedge < 0) continue;
      this.site.placeBySide(layout.twins[h], 1 - alongSide(h, u, v), 0);
      this.atlas.toChart(wedge, this.site.u, this.site.v, this.flat, vertex);
      return true;
    }
    return false;
  }

  /** Lays a vertex outside the chart at the corner on its border by which the way from a point is shortest, if any. */
  private standIn(vertex: i32, x: f64, y: f64): bool {
    const atlas = this.atlas;
    const corner = this.corner;
    const u = this.mapping.uv[2 * vertex];
    const v = this.mapping.uv[2 * vertex + 1];
    let shortest = Infinity;
    for (let k = atlas.fanStarts[this.chart]; k < atlas.fanStarts[this.chart + 1]; k++) {
      const wedge = atlas.fans[k];
      for (let g = nextSide(wedge); g !== wedge; g = nextSide(g)) {
        const side = atlas.wedgeIn(atlas.chartOf[g], this.mapping.patches[vertex]);
        if (side < 0) continue;
        this.site.placeBySide(g, 0, 0);
        atlas.toChart(wedge, this.site.u, this.site.v, corner, 0);
        const way =
          Math.hypot(corner[0] - x, corner[1] - y) + Math.hypot(alongSide(side, u, v), fromSide(side, u, v));
        if (way >= shortest) continue;
        shortest = way;
        setPair(this.flat, vertex, pair(corner, 0));
      }
    }
    return shortest < Infinity;
  }

  slacken(): void {
    const mapping = this.mapping;
    const sums = this.sums.fill(0);
    let total = 0.0;
    for (let t = 0; t < this.areas.length; t++) {
      mapping.lay(t);
      const areas = f64x2(this.areas[t], mapping.area());
      for (let h = 3 * t; h < 3 * t + 3; h++)
        setPair(sums, mapping.triangles[h], f64x2.add(pair(sums, mapping.triangles[h]), areas));
      total += this.areas[t];
    }
    this.widen(sums, this.wider);
    this.widen(this.wider, sums);
    const usual = total / this.firstMember.length;
    for (let v = 0; v < this.slack.length; v++) {
      const crush = (this.crush[v] = sums[2 * v] / max(usual * sums[2 * v + 1], sums[2 * v] / 1000));
      this.slack[v] = clamp(this.slack[v] / sqrt(clamp(crush / MOST_CRUSH, 0.3, 10)), LEAST_SLACK, 1);
    }
  }

  /** Adds to each vertex's pair those of its neighbours. */
  private widen(from: Doubles, into: Doubles): void {
    for (let vertex = 0; vertex < this.slack.length; vertex++) {
      let sum = pair(from, vertex);
      for (let at = this.starts[vertex], end = this.starts[vertex + 1]; at < end; at++)
        sum = f64x2.add(sum, pair(from, this.columns[at]));
      setPair(into, vertex, sum);
    }
  }
}
