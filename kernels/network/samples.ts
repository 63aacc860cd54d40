// The points that a network is fitted to, and their distances from it. shared/fit/network/samples.ts documents the arrays.
import { nextHalfedge, triangleOf } from '../editable-mesh';
import { Doubles, doubles, Ints } from '../heap';
import { FREE, Mapping, SLIDING } from './atlas';
import { Cells } from './cells';
import { Layout, Site } from './layout';

/** In place of the side that a sample lies on. */
export const INLAND = -1;
export const CORNER = -2;

/** The steps of a sequence that covers the unit square evenly (Roberts 2018). */
const FIRST_STEP = 0.7548776662466927;
const SECOND_STEP = 0.5698402909980532;
/** Samples inside triangles for each cell, and on rims and creases for each span. */
const FOR_CELL = 6.0;
const FOR_SPAN = 4.0;

/**
 * Writes the arrays from `points` on, as far as they have room: the guests, the scaffold's vertices, and enough points
 * in its triangles and on its `sharpEdges` to leave no cell without. Returns how many samples there are.
 */
export function placeSamples(
  mapping: Mapping,
  cells: Cells,
  positions: Doubles,
  sharpEdges: Ints,
  guests: Doubles,
  hosts: Ints,
  weights: Doubles,
  points: Doubles,
  patches: Ints,
  uv: Doubles,
  sides: Ints,
): i32 {
  const sampler = new Sampler(mapping, positions, points, patches, uv, sides);
  for (let i = 0; i < hosts.length; i++) sampler.addGuest(guests, hosts, weights, i);
  for (let vertex = 0; vertex < mapping.patches.length; vertex++) sampler.addVertex(cells, vertex);
  for (let t = 0; t < mapping.triangles.length / 3; t++) sampler.fillTriangle(t);
  for (let i = 0; i < sharpEdges.length; i++) sampler.fillEdge(sharpEdges[i]);
  return sampler.count;
}

class Sampler {
  count: i32 = 0;
  /** For each vertex, one over the lengths of its two spans. */
  private rates: Doubles;
  /** The part of a sample that the triangles so far have not had, and how many they have. */
  private owed: f64 = 0;
  private made: f64 = 0;
  private site: Site = new Site();
  private point: Doubles = doubles(3);

  constructor(
    private mapping: Mapping,
    private positions: Doubles,
    private points: Doubles,
    private patches: Ints,
    private uv: Doubles,
    private sides: Ints,
  ) {
    this.rates = doubles(mapping.uv.length);
  }

  addGuest(guests: Doubles, hosts: Ints, weights: Doubles, i: i32): void {
    const mapping = this.mapping;
    if (mapping.lay(hosts[i])) mapping.place(weights[2 * i], weights[2 * i + 1], this.site);
    else this.site.read(mapping.patches, mapping.uv, mapping.triangles[3 * hosts[i]]);
    this.add(guests, i, INLAND);
  }

  addVertex(cells: Cells, vertex: i32): void {
    const mapping = this.mapping;
    const site = this.site;
    site.read(mapping.patches, mapping.uv, vertex);
    this.rates[2 * vertex] = 1 / cells.lengths[cells.spanOf(site.patch, 0, site.u)];
    this.rates[2 * vertex + 1] = 1 / cells.lengths[cells.spanOf(site.patch, 1, site.v)];
    const freedom = mapping.freedom[vertex];
    const side = freedom === FREE ? INLAND : freedom === SLIDING ? mapping.atlas.layout.snap(site) : CORNER;
    this.add(this.positions, vertex, side);
  }

  fillTriangle(t: i32): void {
    const triangles = this.mapping.triangles;
    if (!this.mapping.lay(t)) return;
    let density = 0.0;
    for (let h = 3 * t; h < 3 * t + 3; h++)
      density += this.rates[2 * triangles[h]] * this.rates[2 * triangles[h] + 1];
    this.owed += (FOR_CELL * abs(this.mapping.area()) * density) / 3;
    for (; this.owed >= 1; this.owed--, this.made++) {
      const b = this.made * FIRST_STEP - floor(this.made * FIRST_STEP);
      const c = this.made * SECOND_STEP - floor(this.made * SECOND_STEP);
      this.place(t, b + c > 1 ? 1 - b : b, b + c > 1 ? 1 - c : c);
      this.add(this.point, 0, INLAND);
    }
  }

  fillEdge(h: i32): void {
    const t = triangleOf(h);
    if (!this.mapping.lay(t)) return;
    const flat = this.mapping.corners;
    const tail = h - 3 * t;
    const head = nextHalfedge(h) - 3 * t;
    const vertex = this.mapping.triangles[h];
    const length = Math.hypot(flat[2 * tail] - flat[2 * head], flat[2 * tail + 1] - flat[2 * head + 1]);
    const count = Math.round(FOR_SPAN * length * max(this.rates[2 * vertex], this.rates[2 * vertex + 1]));
    for (let along = 0.5; along < count; along++) {
      const b = head === 1 ? along : tail === 1 ? count - along : 0;
      const c = head === 2 ? along : tail === 2 ? count - along : 0;
      this.place(t, b / count, c / count);
      this.add(this.point, 0, this.mapping.atlas.layout.snap(this.site));
    }
  }

  /** Sets the site and the point to one of the triangle that is laid. */
  private place(t: i32, b: f64, c: f64): void {
    const p = this.positions;
    const triangles = this.mapping.triangles;
    this.mapping.place(b, c, this.site);
    for (let k = 0; k < 3; k++) {
      this.point[k] =
        (1 - b - c) * p[3 * triangles[3 * t] + k] +
        b * p[3 * triangles[3 * t + 1] + k] +
        c * p[3 * triangles[3 * t + 2] + k];
    }
  }

  private add(from: Doubles, i: i32, side: i32): void {
    const sample = this.count++;
    if (sample >= this.sides.length) return;
    for (let c = 0; c < 3; c++) this.points[3 * sample + c] = from[3 * i + c];
    this.site.write(this.patches, this.uv, sample);
    this.sides[sample] = side;
  }
}

/** Gauss–Newton steps from a sample's site, and the longest of them in (u, v). */
const DESCENT_STEPS = 5;
const LONGEST_STEP = 0.08;

/**
 * Writes how far each sample is from the surface, or some bound on that if it is under `enough`. The walk from its site
 * is too short to end on the far side of a thin wall. A sample of a rim or a crease is measured to that.
 */
export function measureSamples(
  layout: Layout,
  cells: Cells,
  control: Doubles,
  points: Doubles,
  patches: Ints,
  uv: Doubles,
  sides: Ints,
  enough: f64,
  distances: Doubles,
): void {
  const site = new Site();
  for (let i = 0; i < sides.length; i++) {
    site.read(patches, uv, i);
    // The best site so far, and the step that is being tried from there.
    let patch = 0, u = 0.0, v = 0.0, du = 0.0, dv = 0.0; // prettier-ignore
    let least = Infinity;
    for (let step = 0, side = sides[i], bestSide = side; step <= DESCENT_STEPS; step++) {
      const d = cells.evaluate(control, site);
      const x = points[3 * i] - d[0], y = points[3 * i + 1] - d[1], z = points[3 * i + 2] - d[2]; // prettier-ignore
      if (x * x + y * y + z * z < least) {
        least = x * x + y * y + z * z;
        if (least < enough * enough || side === CORNER) break;
        patch = site.patch;
        u = site.u;
        v = site.v;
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
      } else {
        if (step === 0) break;
        du /= 2;
        dv /= 2;
      }
      const shrink = min(1, LONGEST_STEP / max(abs(du), abs(dv)));
      site.set(patch, u + (du *= shrink), v + (dv *= shrink));
      if (side < 0) layout.crossSeams(site);
      else side = layout.slideOn(bestSide, site);
    }
    distances[i] = sqrt(least);
  }
}
