// Segments a scan. Its vertices scatter about the surfaces and none lies on an edge, so the broad faces are grown
// first and drawn out until they meet. A narrow face must then prove itself, by points that they do not explain.
import { distanceField, type Primitive } from '../../brep/primitive';
import { sum } from '../../core/statistics';
import { pointAt } from '../../core/vector';
import { fanOf, triangleOf } from '../../mesh/halfedges';
import {
  areaOf,
  bendAt,
  borderOf,
  cosineOf,
  flood,
  FREE,
  freeTriangles,
  gaugeOf,
  grow,
  joinAlike,
  labelsOf,
  patchesOf,
  primitivesBeside,
  relabelled,
  sampleOf,
  spread,
  steadyPoints,
  verticesOf,
  type Growth,
  type PrimitiveRegion,
  type MeshRegion,
} from './regions';
import { fitPrimitive, PRIMITIVE_KINDS, refinePrimitive, rmsFrom } from './regression';
import { centroidOf, type Survey } from './survey';

/** In spacings of the points, as measured on imitated scans of 230 cells to the diagonal. */
const WIDTHS = {
  /** A strip narrower than this may be only a sharp edge that the scan has rounded. */
  broad: 2.5,
  /** How far the points of such an edge stray from the two faces that make it. */
  rounding: 0.3,
};
/** In triangles. */
const SIZES = { broadSeed: 80, narrowSeed: 160, speck: 24, freeForm: 150 };

export function segmentScan(survey: Survey): MeshRegion[] {
  const { noise, spacing } = survey;
  const join = (regions: PrimitiveRegion[]): PrimitiveRegion[] =>
    joinAlike(survey, regions, spacing, (rms) => Math.max(1.2 * noise, 1.35 * rms)).map((each) =>
      steadied(survey, each),
    );
  let regions = join(findBroad(survey));
  for (let round = 0; round < 2; round++) regions = join([...regions, ...findNarrow(survey, regions)]);
  return withFreeForms(survey, regions);
}

export function steadied(survey: Survey, region: PrimitiveRegion): PrimitiveRegion {
  return { ...region, primitive: refinePrimitive(region.primitive, steadyPoints(survey, region, 600)) };
}

const widthOf = (survey: Survey, triangles: number[]): number =>
  (2 * areaOf(survey, triangles)) / (borderOf(survey, triangles).length * survey.spacing ** 2);

/** Seeds are taken where the mesh bends least, so a face claims its ground before the fillets beside it do. */
function findBroad(survey: Survey): PrimitiveRegion[] {
  const { twins } = survey.mesh;
  const labels = labelsOf(survey, []);
  const growth: Growth = {
    tolerance: 3.8 * survey.noise,
    facing: cosineOf(25),
    admits: (t) => labels[t] === FREE,
  };
  const calmOf = (t: number): number =>
    Math.min(...[0, 1, 2].map((k) => (twins[3 * t + k] < 0 ? 0 : bendAt(survey, 3 * t + k))));
  const seeds = Array.from({ length: Math.ceil(labels.length / 7) }, (_, i) => ({
    t: 7 * i,
    calm: calmOf(7 * i),
  }));
  const tried = new Uint8Array(labels.length);
  const regions: PrimitiveRegion[] = [];
  for (const { t, calm } of seeds.sort((a, b) => b.calm - a.calm)) {
    if (labels[t] !== FREE || tried[t] || calm < cosineOf(20)) continue;
    const seed = spread(survey, [t], growth.admits, SIZES.broadSeed);
    for (const each of seed.slice(0, SIZES.broadSeed / 2)) tried[each] = 1;
    if (seed.length < SIZES.broadSeed || widthOf(survey, seed) < 0.6 * WIDTHS.broad) continue;
    const region = growBest(survey, seed, growth, (each) => regions[labels[each]]?.primitive, 1.25);
    if (!region) continue;
    for (const each of region.triangles) tried[each] = 1;
    if (region.triangles.length < SIZES.broadSeed || widthOf(survey, region.triangles) < WIDTHS.broad)
      continue;
    for (const each of region.triangles) labels[each] = regions.length;
    regions.push(region);
  }
  return regions;
}

function findNarrow(survey: Survey, broad: PrimitiveRegion[]): PrimitiveRegion[] {
  const labels = labelsOf(survey, broad);
  const { drawnOut, unexplained } = explain(survey, broad);
  const left = new Set(unexplained);
  const tolerance = Math.max(5 * survey.noise, (WIDTHS.rounding / 2.5) * survey.spacing);
  const growth: Growth = { tolerance, facing: cosineOf(35), admits: (t) => labels[t] === FREE };
  const tried = new Set<number>();
  const regions: PrimitiveRegion[] = [];
  for (const t of left) {
    if (tried.has(t)) continue;
    const near = spread(survey, [t], (each) => left.has(each), SIZES.narrowSeed);
    for (const each of near.slice(0, SIZES.speck)) tried.add(each);
    if (near.length < SIZES.speck / 2) continue;
    for (const seed of near.length > 2 * SIZES.speck ? [near, near.slice(0, SIZES.speck)] : [near]) {
      const region = growBest(survey, seed, growth, (each) => broad[drawnOut[each]]?.primitive, 1.7);
      const gained = region?.triangles.filter((each) => left.has(each)) ?? [];
      if (!region || region.triangles.length < SIZES.speck || gained.length < seed.length / 3) continue;
      for (const each of region.triangles) labels[each] = broad.length;
      for (const each of gained) left.delete(each);
      regions.push(region);
      break;
    }
  }
  return regions;
}

/**
 * Grows the simplest surface that a seed lies on. It gives way to a simpler one that does as well, and to a more
 * complex one that reaches much further, or that fits `better` by that factor.
 */
function growBest(
  survey: Survey,
  seed: number[],
  growth: Growth,
  surfaceAt: (t: number) => Primitive | undefined,
  better: number,
): PrimitiveRegion | undefined {
  const isSized = (primitive: Primitive | undefined): primitive is Primitive =>
    primitive !== undefined &&
    (primitive.kind === 'plane' || primitive.radius < 20 * survey.size) &&
    (primitive.kind === 'plane' || primitive.kind === 'cone' || sizeOf(primitive) > 1.2 * survey.spacing);
  const first = sampleOf(survey, seed);
  let beside = primitivesBeside(survey, seed, surfaceAt);
  let best: PrimitiveRegion | undefined;
  for (const kind of PRIMITIVE_KINDS) {
    const primitive = fitPrimitive(kind, first, beside);
    if (!isSized(primitive) || rmsFrom(primitive, first.points) > 0.45 * growth.tolerance) continue;
    best = grow(survey, { triangles: seed, primitive }, growth);
    break;
  }
  for (let round = 0; best && best.triangles.length >= 8 && round < 4; round++) {
    const now: PrimitiveRegion = best;
    const sample = sampleOf(survey, now.triangles);
    const floor = survey.noise / 2;
    const rms = Math.max(floor, rmsFrom(refinePrimitive(now.primitive, sample.points), sample.points));
    beside = [now.primitive, ...primitivesBeside(survey, now.triangles, surfaceAt)];
    for (const kind of PRIMITIVE_KINDS.filter((each) => each !== now.primitive.kind)) {
      const primitive = fitPrimitive(kind, sample, beside);
      const simpler = PRIMITIVE_KINDS.indexOf(kind) < PRIMITIVE_KINDS.indexOf(now.primitive.kind);
      if (
        !isSized(primitive) ||
        rmsFrom(primitive, sample.points) > (simpler ? Math.sqrt(better) : 1.1) * rms
      )
        continue;
      const grown = grow(survey, { triangles: now.triangles, primitive }, growth);
      const reach = grown.triangles.length / now.triangles.length;
      const worse = Math.max(floor, rmsFrom(grown.primitive, sample.points)) / rms;
      if (simpler ? reach < 0.9 : !((reach > 1.3 && worse < 1.2) || (reach > 0.95 && worse < 1 / better)))
        continue;
      best = grown;
      break;
    }
    if (best === now) break;
  }
  return best && isSized(best.primitive) ? best : undefined;
}

const sizeOf = (primitive: Exclude<Primitive, { kind: 'plane' }>): number =>
  primitive.kind === 'torus' ? primitive.minorRadius : primitive.radius;

/** Draws the regions out over the free triangles, each where its surface is the nearest. */
export function drawOut(survey: Survey, regions: readonly MeshRegion[], labels: Int32Array): void {
  const meters = regions.map(({ triangles, primitive }) =>
    primitive && triangles.length > 0
      ? { field: distanceField(primitive), facing: gaugeOf(survey, { triangles, primitive }).facing }
      : undefined,
  );
  flood(survey, labels, (label, t) => {
    const meter = meters[label];
    if (!meter) return WIDTHS.rounding * survey.spacing;
    return (
      Math.abs(meter.field(...centroidOf(survey.mesh, t))) + 0.5 * survey.spacing * (1 - meter.facing(t))
    );
  });
}

/** The labels once the regions are drawn out, and the triangles that lie off all the surfaces near them even then. */
function explain(
  survey: Survey,
  regions: PrimitiveRegion[],
): { drawnOut: Int32Array; unexplained: number[] } {
  const { mesh } = survey;
  const drawnOut = labelsOf(survey, regions);
  const free = freeTriangles(drawnOut);
  drawOut(survey, regions, drawnOut);
  const fields = regions.map(({ primitive }) => distanceField(primitive));
  const slack = Math.max(WIDTHS.rounding * survey.spacing, 4 * survey.noise);
  const strays = new Set(
    verticesOf(survey, free).filter((vertex) =>
      fanOf(mesh, vertex).every((h) => {
        const label = drawnOut[triangleOf(h)];
        return label === FREE || Math.abs(fields[label](...pointAt(mesh.positions, vertex))) > slack;
      }),
    ),
  );
  const unexplained = free.filter(
    (t) => [0, 1, 2].filter((k) => strays.has(mesh.triangles[3 * t + k])).length >= 2,
  );
  return { drawnOut, unexplained };
}

/**
 * Primitives also cover a free-form surface, as a mosaic of small ones that each use up their tolerance. Such a mosaic
 * becomes one region, and so does whatever is still unexplained. Then every triangle is given a label.
 */
function withFreeForms(survey: Survey, found: PrimitiveRegion[]): MeshRegion[] {
  const { drawnOut, unexplained } = explain(survey, found);
  const whole = sum(survey.areas);
  const doubtful = found.map(
    (region) =>
      areaOf(survey, region.triangles) < 0.03 * whole &&
      rmsFrom(region.primitive, steadyPoints(survey, region, 300)) > 1.2 * survey.noise,
  );
  const strays = new Set(unexplained);
  const unsure = [...drawnOut.keys()].filter((t) => strays.has(t) || doubtful[drawnOut[t]]);
  const labels = labelsOf(survey, found);
  const regions: MeshRegion[] = [...found];
  for (const triangles of patchesOf(survey, unsure, (_, h) => bendAt(survey, h) > cosineOf(20))) {
    const tiles = new Set(triangles.map((t) => labels[t]).filter((label) => label !== FREE));
    const patches =
      tiles.size >= 5
        ? [triangles]
        : patchesOf(
            survey,
            triangles.filter((t) => strays.has(t)),
          );
    for (const patch of patches) {
      if (patch.length < Math.min(SIZES.freeForm, labels.length) || widthOf(survey, patch) < WIDTHS.broad)
        continue;
      for (const t of patch) labels[t] = regions.length;
      regions.push({ triangles: patch });
    }
  }
  if (regions.length === 0) return [{ triangles: [...labels.keys()] }];
  drawOut(survey, regions, labels);
  return withoutSpecks(survey, regions, labels);
}

/** Straightens the borders, and gives the smallest patches to their neighbours. */
export function withoutSpecks(survey: Survey, regions: MeshRegion[], labels: Int32Array): MeshRegion[] {
  const { twins } = survey.mesh;
  const across = (h: number): number => (twins[h] < 0 ? FREE : labels[triangleOf(twins[h])]);
  for (let round = 0; round < 3; round++) {
    for (let t = 0; t < labels.length; t++) {
      const a = across(3 * t);
      const b = across(3 * t + 1);
      const c = across(3 * t + 2);
      const most = a === b || a === c ? a : b === c ? b : FREE;
      if (most !== FREE) labels[t] = most;
    }
  }
  const patches = relabelled(regions, labels).flatMap(({ triangles }) => patchesOf(survey, triangles));
  const specks = patches.filter((patch) => patch.length < SIZES.speck);
  if (specks.length < patches.length) for (const t of specks.flat()) labels[t] = FREE;
  drawOut(survey, regions, labels);
  return relabelled(regions, labels).filter(({ triangles }) => triangles.length > 0);
}
