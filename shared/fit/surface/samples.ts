import { seededRandom } from '../../core/random';
import { countUpTo } from '../../core/statistics';
import { areaVector, vertexCount } from '../../mesh/mesh';
import type { Parameterization } from './parameterization';
import { wrapsAround } from './net';

/**
 * What a surface is fitted to: vertices of the scan, points inside its triangles, points along its rims, and anchors.
 * Anchors repeat the points inside, or the vertices of a cloud, but keep their first parameters. Without them,
 * correction can drain a part of the square of its samples, and the surface there is free to fold or bulge.
 */
export interface Samples {
  /** Flat xyz, measured from the first vertex of the scan, so that its place in the world costs no digits. */
  points: Float64Array;
  /** The (u, v) of each, which parameter correction moves. */
  uv: Float64Array;
  /** They sum to about one. */
  weights: Float64Array;
  /** The number of vertices. */
  vertices: number;
  /** The scan's unit normal, on the side of du × dv, at each of the points inside triangles. */
  facings: Float64Array;
  /** The first sample of each rim, and at the end the first anchor. */
  rimStarts: number[];
  /** The sample that the first anchor repeats. */
  firstAnchored: number;
}

export const firstAnchor = ({ rimStarts }: Samples): number => rimStarts[rimStarts.length - 1];

export interface SampleCounts {
  /** At most. */
  vertices: number;
  inside: number;
  /** Of the net. */
  controlPoints: number;
  /** From 0 to 1: a factor on the pull of the points that are not vertices. */
  support: number;
}

/** The weight of all points inside triangles, of all anchors and of all along rims, beside that of all vertices. */
const INSIDE_WEIGHT = 0.15;
const ANCHOR_WEIGHT = 1e-3;
const RIM_WEIGHT = 0.01;
/** A vertex weighs at most as much as the data of so many cells. */
const HEAVIEST = 8;
/** Rim edges are cut to this length in (u, v), so that the trim follows them over the curved surface. */
const RIM_STEP = 0.004;

/** Up to `most` of the numbers below `count`: one at random from each of as many equal runs. */
export function spreadIndices(count: number, most: number): Uint32Array {
  const indices = new Uint32Array(Math.min(count, most));
  const random = seededRandom(1);
  for (let i = 0; i < indices.length; i++) {
    const low = Math.floor((i * count) / indices.length);
    indices[i] = low + random() * (Math.floor(((i + 1) * count) / indices.length) - low);
  }
  return indices;
}

/** What a plain least-squares solve needs of the samples. */
export type Data = Pick<Samples, 'points' | 'uv' | 'weights'>;

export function allVertices({ mesh, locate }: Parameterization): Data {
  const { positions } = mesh;
  const count = vertexCount(mesh);
  const points = new Float64Array(3 * count);
  const uv = new Float64Array(2 * count);
  const point = new Float64Array(3);
  for (let vertex = 0; vertex < count; vertex++) {
    for (let c = 0; c < 3; c++)
      points[3 * vertex + c] = (point[c] = positions[3 * vertex + c]) - positions[c];
    locate(point, vertex, uv, 2 * vertex);
  }
  return { points, uv, weights: new Float64Array(count).fill(1 / count) };
}

export function drawSamples(parameterization: Parameterization, counts: SampleCounts): Samples {
  const { mesh, swept, locate } = parameterization;
  const { positions, triangles } = mesh;
  const vertices = spreadIndices(vertexCount(mesh), counts.vertices);
  const inside = triangles.length > 0 ? counts.inside : 0;
  const steps = parameterization.rims.map((rim) => rimSteps(parameterization, rim));
  const rimStarts = [vertices.length + inside];
  for (const cuts of steps) rimStarts.push(cuts.reduce((sum, each) => sum + each, rimStarts.at(-1)!));
  const moving = rimStarts.at(-1)!;
  const firstAnchored = inside > 0 ? vertices.length : 0;
  const total = moving + (counts.support > 0 ? rimStarts[0] - firstAnchored : 0);

  const points = new Float64Array(3 * total);
  const uv = new Float64Array(2 * total);
  const point = new Float64Array(3);
  let count = 0;
  /** Adds a + s (b − a) + t (c − a). */
  const add = (a: number, b: number, s: number, c: number, t: number): void => {
    for (let k = 0; k < 3; k++) {
      const from = positions[3 * a + k];
      point[k] = from + s * (positions[3 * b + k] - from) + t * (positions[3 * c + k] - from);
      points[3 * count + k] = point[k] - positions[k];
    }
    locate(point, s > 0.5 ? b : t > 0.5 ? c : a, uv, 2 * count++);
  };

  for (let i = 0; i < vertices.length; i++) add(vertices[i], vertices[i], 0, vertices[i], 0);

  // One point for each equal share of the area, placed in its triangle by the R2 low-discrepancy sequence.
  const facings = new Float64Array(3 * inside);
  const normal = new Float64Array(3);
  for (let k = 0; k < inside; k++) {
    const t = countUpTo(swept, ((k + 0.5) * swept[swept.length - 1]) / inside);
    const [s, r] = [(0.5 + 0.7548776662466927 * k) % 1, (0.5 + 0.5698402909980532 * k) % 1];
    const folded = s + r > 1;
    add(triangles[3 * t], triangles[3 * t + 1], folded ? 1 - s : s, triangles[3 * t + 2], folded ? 1 - r : r);
    const size = (parameterization.reversed ? -1 : 1) * (areaVector(mesh, t, normal) || 1);
    for (let c = 0; c < 3; c++) facings[3 * k + c] = normal[c] / size;
  }

  parameterization.rims.forEach((rim, r) => {
    rim.forEach((a, i) => {
      for (let k = 0; k < steps[r][i]; k++) add(a, rim[(i + 1) % rim.length], k / steps[r][i], a, 0);
    });
  });

  points.copyWithin(3 * moving, 3 * firstAnchored, 3 * rimStarts[0]);
  uv.copyWithin(2 * moving, 2 * firstAnchored, 2 * rimStarts[0]);

  // The few corners of a CAD mesh must not outweigh the faces between them.
  const pull =
    counts.support > 0 && inside > 0 ? Math.min(1, (HEAVIEST * vertices.length) / counts.controlPoints) : 1;
  const weights = new Float64Array(total).fill(pull / vertices.length, 0, vertices.length);
  if (counts.support > 0 && inside > 0) {
    weights.fill((counts.support * INSIDE_WEIGHT + 1 - pull) / inside, vertices.length, rimStarts[0]);
    // The rims of a projection may be a silhouette, whose edges do not lie on the scan.
    if (parameterization.shape !== 'plane')
      weights.fill((counts.support * RIM_WEIGHT) / Math.max(moving - rimStarts[0], 1000), rimStarts[0]);
  }
  weights.fill((counts.support * ANCHOR_WEIGHT) / (total - moving), moving);
  return { points, uv, weights, vertices: vertices.length, facings, rimStarts, firstAnchored };
}

/** Into how many parts each edge of a rim is cut. */
function rimSteps({ mesh, locate, shape }: Parameterization, rim: Uint32Array): Uint32Array {
  const uv = new Float64Array(2 * rim.length);
  rim.forEach((vertex, i) => locate(mesh.positions.subarray(3 * vertex, 3 * vertex + 3), vertex, uv, 2 * i));
  return rim.map((_, i) => {
    const next = (i + 1) % rim.length;
    let du = uv[2 * next] - uv[2 * i];
    if (wrapsAround(shape)) du -= Math.round(du);
    return Math.max(1, Math.ceil(Math.hypot(du, uv[2 * next + 1] - uv[2 * i + 1]) / RIM_STEP));
  });
}
