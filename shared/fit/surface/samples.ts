// What a surface is fitted to: points drawn from a scan, with first parameters and weights.
import { BATCH } from '../../core/kernels';
import { seededRandom } from '../../core/random';
import { countUpTo, sum } from '../../core/statistics';
import { areaVector, gather, triangleCount, vertexCount } from '../../mesh/mesh';
import type { AffineMap } from './affine';
import { wrapsAround } from './net';
import type { Parameterization } from './parameterization';

export interface SampleSet {
  /** Flat xyz, measured from the first vertex of the scan, so that its place in the world costs no digits. */
  points: Float64Array;
  uv: Float64Array;
  /** Those of all kinds together sum to about one. */
  weights: Float64Array;
  /** Those of the parameterization, if it has any, at each sample. */
  protrusions?: Float64Array;
}

/** What least squares takes. */
export interface FittedSet extends Pick<SampleSet, 'points' | 'weights'> {
  /** What the points are still to be measured from. */
  origin?: Float64Array;
  uv: Float64Array | AffineMap;
}

export interface Samples {
  /** Of an uneven cloud, the first `sparse` are from its sparse stratum. */
  vertices: SampleSet & { sparse?: number };
  /** Points inside the triangles, spread by area. */
  interior: SampleSet;
  /** Points along the rims. Rim r is those from starts[r] to starts[r + 1]. */
  rims: SampleSet & { starts: number[] };
  /**
   * The interior points again, or the vertices of a cloud, which keep their first parameters. Without them, correction
   * can drain a part of the square of its samples, and the surface there is free to fold or bulge. `facings` are the
   * scan's unit normals on the side of du × dv; a cloud has none.
   */
  anchors: SampleSet & { facings: Float64Array };
}

export const KINDS = ['vertices', 'interior', 'rims', 'anchors'] as const;
export type SampleKind = (typeof KINDS)[number];

export const setsOf = (samples: Samples): SampleSet[] => KINDS.map((kind) => samples[kind]);

export function eachKind<T>(make: (kind: SampleKind) => T): Record<SampleKind, T> {
  return {
    vertices: make('vertices'),
    interior: make('interior'),
    rims: make('rims'),
    anchors: make('anchors'),
  };
}

export interface SampleCounts {
  /** At most. */
  vertices: number;
  interior: number;
  /** Of the net. */
  controlPoints: number;
  /** From 0 to 1: a factor on the pull of the points that are not vertices. */
  support: number;
}

/** The weight of all points inside triangles, of all anchors and of all along rims, beside that of all vertices. */
const INTERIOR_WEIGHT = 0.15;
const ANCHOR_WEIGHT = 1e-3;
const RIM_WEIGHT = 0.01;
/** A vertex weighs at most as much as the data of so many cells. */
const HEAVIEST = 8;
/** Rim edges are cut to this length in (u, v), so that the trim follows them over the curved surface. */
const RIM_STEP = 0.004;

export type Sampler = (counts: SampleCounts) => Samples;

/** Most nets of a fit ask for as many points as the one before, and get the same ones again. */
export function sampler(parameterization: Parameterization): Sampler {
  const { mesh, strata, shape } = parameterization;
  const isCloud = triangleCount(mesh) === 0;
  const verticesFor = keepingLast((count) => (strata ? drawStrata : drawVertices)(parameterization, count));
  const interiorFor = keepingLast((count) => drawInterior(parameterization, count));
  const allRims = drawRims(parameterization);
  return ({ support, controlPoints, ...counts }) => {
    const drawn = Math.min(counts.vertices, vertexCount(mesh));
    const supported = support > 0 && !isCloud;
    // The few corners of a CAD mesh must not outweigh the faces between them.
    const pull = supported ? Math.min(1, (HEAVIEST * drawn) / controlPoints) : 1;
    const vertices = weighed(verticesFor(drawn), pull);
    const { facings, ...interior } = weighed(
      interiorFor(supported ? counts.interior : 0),
      support * INTERIOR_WEIGHT + 1 - pull,
    );
    // The rims of a projection may be a silhouette, whose edges do not lie on the scan.
    const rims = weighed(allRims, supported && shape !== 'plane' ? support * RIM_WEIGHT : 0);
    const { points, uv, weights } =
      support > 0 ? (isCloud ? vertices : interior) : atVertices(parameterization, new Uint32Array(), 0);
    const anchors = {
      points,
      uv,
      facings,
      weights: new Float64Array(weights.length).fill((support * ANCHOR_WEIGHT) / weights.length),
    };
    return { vertices, interior, rims, anchors };
  };
}

function keepingLast<T>(draw: (count: number) => T): (count: number) => T {
  let last: { count: number; drawn: T } | undefined;
  return (count) => (last?.count === count ? last : (last = { count, drawn: draw(count) })).drawn;
}

function weighed<T extends SampleSet>(set: T, factor: number): T {
  return { ...set, weights: set.weights.map((weight) => factor * weight) };
}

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

/** All the vertices, which weigh one together. They come a few at a time. */
export function* everyVertex({ mesh, locate, affine }: Parameterization): Generator<FittedSet> {
  const total = vertexCount(mesh);
  const [origin, weights] = [mesh.positions.subarray(0, 3), new Float64Array(BATCH).fill(1 / total)];
  for (let first = 0; first < total; first += BATCH) {
    const count = Math.min(BATCH, total - first);
    const points = mesh.positions.subarray(3 * first, 3 * (first + count));
    const uv =
      affine ??
      locate(
        points,
        new Uint32Array(count).map((_, i) => first + i),
      );
    yield { points, origin, uv, weights: weights.subarray(0, count) };
  }
}

/** So many of the vertices, which weigh one together. */
export function drawVertices(parameterization: Parameterization, count: number): SampleSet {
  return atVertices(parameterization, spreadIndices(vertexCount(parameterization.mesh), count), 1);
}

/** So many of the vertices, with half of the weight for each stratum, and as near half of the count as it can give. */
function drawStrata(parameterization: Parameterization, count: number): Samples['vertices'] {
  const [few, many] = parameterization.strata!;
  const sparse = Math.min(few.length, Math.floor(count / 2));
  const drawn = (stratum: Uint32Array, share: number): Uint32Array =>
    spreadIndices(stratum.length, share).map((i) => stratum[i]);
  const vertices = new Uint32Array(count);
  vertices.set(drawn(few, sparse));
  vertices.set(drawn(many, count - sparse), sparse);
  const set = atVertices(parameterization, vertices, 1);
  set.weights.fill(0.5 / sparse, 0, sparse).fill(0.5 / (count - sparse), sparse);
  return { ...set, sparse };
}

/** One point for each equal share of the area, placed in its triangle by the R2 low-discrepancy sequence. */
export function drawInterior(
  parameterization: Parameterization,
  count: number,
): SampleSet & { facings: Float64Array } {
  const { mesh, swept, reversed } = parameterization;
  const { triangles } = mesh;
  const { add, finish } = collector(parameterization, count);
  const facings = new Float64Array(3 * count);
  const normal = new Float64Array(3);
  for (let k = 0; k < count; k++) {
    const t = countUpTo(swept, ((k + 0.5) * swept[swept.length - 1]) / count);
    const s = fractionOf(0.5 + 0.7548776662466927 * k);
    const r = fractionOf(0.5 + 0.5698402909980532 * k);
    const outside = s + r > 1;
    add(
      triangles[3 * t],
      triangles[3 * t + 1],
      triangles[3 * t + 2],
      outside ? 1 - s : s,
      outside ? 1 - r : r,
    );
    const size = (reversed ? -1 : 1) * (areaVector(mesh, t, normal) || 1);
    for (let c = 0; c < 3; c++) facings[3 * k + c] = normal[c] / size;
  }
  return { ...finish(1), facings };
}

const fractionOf = (x: number): number => x - Math.floor(x);

function drawRims(parameterization: Parameterization): Samples['rims'] {
  const { rims } = parameterization;
  const steps = rims.map((rim) => rimSteps(parameterization, rim));
  const starts = [0];
  for (const cuts of steps) starts.push(starts.at(-1)! + sum(cuts));
  const count = starts.at(-1)!;
  const { add, finish } = collector(parameterization, count);
  rims.forEach((rim, r) => {
    rim.forEach((a, i) => {
      for (let k = 0; k < steps[r][i]; k++) add(a, rim[(i + 1) % rim.length], a, k / steps[r][i], 0);
    });
  });
  // Rims shorter than the four sides of the square weigh less.
  const sides = (count * RIM_STEP) / 4;
  const set = finish(Math.min(1, sides));
  if (sides > 2) poolWeights(set);
  return { ...set, starts };
}

/**
 * The trim needs every point of a dense rim, but the fit only one to a step. So each hands its weight to the last that
 * kept any, if that is so near.
 */
function poolWeights({ uv, weights }: SampleSet): void {
  for (let i = 1, kept = 0; i < weights.length; i++) {
    if (Math.hypot(uv[2 * i] - uv[2 * kept], uv[2 * i + 1] - uv[2 * kept + 1]) >= RIM_STEP) kept = i;
    else [weights[kept], weights[i]] = [weights[kept] + weights[i], 0];
  }
}

/** Into how many parts each edge of a rim is cut. */
function rimSteps({ mesh, locate, shape }: Parameterization, rim: Uint32Array): Uint32Array {
  const uv = locate(gather(mesh.positions, rim, 3), rim);
  return rim.map((_, i) => {
    const next = (i + 1) % rim.length;
    let du = uv[2 * next] - uv[2 * i];
    if (wrapsAround(shape)) du -= Math.round(du);
    return Math.max(1, Math.ceil(Math.hypot(du, uv[2 * next + 1] - uv[2 * i + 1]) / RIM_STEP));
  });
}

function atVertices(parameterization: Parameterization, vertices: Uint32Array, weight: number): SampleSet {
  const { mesh, protrusions } = parameterization;
  const set = located(parameterization, gather(mesh.positions, vertices, 3), vertices, weight);
  return { ...set, protrusions: protrusions && gather(protrusions, vertices, 1) };
}

/** Collects so many points, each a + s (b − a) + t (c − a) for three vertices, into a set of some weight. */
function collector(
  parameterization: Parameterization,
  count: number,
): {
  add: (a: number, b: number, c: number, s: number, t: number) => void;
  finish: (weight: number) => SampleSet;
} {
  const {
    mesh: { positions },
    protrusions: known,
  } = parameterization;
  const [points, vertices] = [new Float64Array(3 * count), new Uint32Array(count)];
  const protrusions = known && new Float64Array(count);
  let i = 0;
  return {
    add(a, b, c, s, t) {
      for (let k = 0; k < 3; k++) {
        const from = positions[3 * a + k];
        points[3 * i + k] = from + s * (positions[3 * b + k] - from) + t * (positions[3 * c + k] - from);
      }
      if (known && protrusions) protrusions[i] = (1 - s - t) * known[a] + s * known[b] + t * known[c];
      vertices[i++] = s > 0.5 ? b : t > 0.5 ? c : a;
    },
    finish: (weight) => ({ ...located(parameterization, points, vertices, weight), protrusions }),
  };
}

/** Points of the scan beside some vertices, as samples. The array becomes the set's own. */
function located(
  { mesh, locate }: Parameterization,
  points: Float64Array,
  vertices: Uint32Array,
  weight: number,
): SampleSet {
  const uv = locate(points, vertices);
  subtractFromAll(points, mesh.positions[0], mesh.positions[1], mesh.positions[2]);
  return { points, uv, weights: new Float64Array(vertices.length).fill(weight / vertices.length) };
}

function subtractFromAll(points: Float64Array, x: number, y: number, z: number): void {
  for (let at = 0; at < points.length; at += 3) {
    points[at] -= x;
    points[at + 1] -= y;
    points[at + 2] -= z;
  }
}
