// Segments a scan. Its vertices scatter about the surfaces and none lies on an edge, so the broad faces are grown
// first and drawn out until they meet. A narrow face must then prove itself, by points that they do not explain.
import { distanceField, type Primitive } from '../../brep/primitive';
import { isRuled } from '../../brep/primitive-form';
import { quantile, sum } from '../../core/statistics';
import { cross, distance, dot, length, pointAt, subtract } from '../../core/vector';
import { DisjointSets } from '../../mesh/disjoint-sets';
import { fanOf, nextInFan, triangleOf } from '../../mesh/halfedges';
import { contactField, gapAt, reachOf, settle, touchAlong } from './meeting';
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
  largestFirst,
  mayGrow,
  normalAt,
  patchesOf,
  positionsIn,
  primitivesBeside,
  relabelled,
  sampleOf,
  spread,
  steadyPoints,
  thinned,
  verticesOf,
  type Growth,
  type PrimitiveRegion,
  type MeshRegion,
} from './regions';
import {
  fitAlong,
  fitPrimitive,
  gapsOf,
  pointsNear,
  PRIMITIVE_KINDS,
  refinePrimitive,
  rmsFrom,
  tubeOf,
} from './regression';
import { centroidOf, type Survey } from './survey';
import { traceBorders } from './topology';

/** In spacings of the points, as measured on imitated scans of 230 cells to the diagonal. */
const WIDTHS = {
  /** A strip narrower than this may be only a sharp edge that the scan has rounded. */
  broad: 2.5,
  /** A face that ends up narrower is none. */
  least: 1.1,
  /** How far the points of such an edge stray from the two faces that make it. */
  rounding: 0.3,
  /** How far the crest of a true narrow face stands off its neighbours. */
  standing: 0.6,
  /** A chamfer up to this wide can pass for a sphere. One of 7.3 did, and none of 8.5. */
  chamfer: 10,
};
/** In triangles, of which a square spacing has about two: patches of 6, 12, 3.5 and 9 spacings across. */
const SIZES = { broadSeed: 80, narrowSeed: 300, speck: 24, freeForm: 150 };

export function segmentScan(survey: Survey): MeshRegion[] {
  const { noise, spacing } = survey;
  const join = (regions: PrimitiveRegion[]): PrimitiveRegion[] =>
    joinAlike(survey, regions, spacing, (rms) => Math.max(1.2 * noise, 1.35 * rms)).map((each) =>
      steadied(survey, each),
    );
  let regions = join(aligned(survey, withChamfers(survey, join(findBroad(survey)))));
  for (let round = 0; round < 2; round++)
    regions = join(aligned(survey, [...regions, ...withChamfers(survey, findNarrow(survey, regions))]));
  const labelled = alongContacts(survey, withFreeForms(survey, regions));
  // Opening one neck can bare the next.
  const opened = withNecksOpened(survey, labelled);
  return opened ? (withNecksOpened(survey, opened) ?? opened) : labelled;
}

/**
 * A short piece of a cone or a torus passes for a slanting cylinder. Of two surfaces that fit alike, the one about
 * the direction of a main face is the likelier.
 */
function aligned(survey: Survey, regions: PrimitiveRegion[]): PrimitiveRegion[] {
  const main = largestFirst(regions)
    .slice(0, 8)
    .map(({ primitive }) => primitive)
    .filter(({ kind }) => kind !== 'sphere');
  return regions.map((region) => {
    const { primitive, triangles } = region;
    const isAlong = (other: Primitive): boolean =>
      other !== primitive && length(cross(other.axis, primitive.axis)) < 0.02;
    if (
      primitive.kind === 'plane' ||
      primitive.kind === 'sphere' ||
      main.includes(primitive) ||
      main.some(isAlong)
    )
      return region;
    const sample = { ...sampleOf(survey, triangles), points: steadyPoints(survey, region, 200) };
    const enough = 1.1 * rmsFrom(primitive, sample.points);
    for (const kind of ['cone', 'torus'] as const) {
      for (const other of main) {
        const start = fitAlong(kind, sample, other);
        const turned = start && refinePrimitive(start, sample.points, { fixed: ['axis'] });
        if (turned && isSized(survey, turned, 1) && rmsFrom(turned, sample.points) <= enough)
          return { triangles, primitive: turned };
      }
    }
    return region;
  });
}

/** No radius under a spacing can show in a scan, and one of so many diagonals is a plane's. */
const isSized = ({ size, spacing }: Survey, primitive: Primitive, diagonals = 20): boolean =>
  primitive.kind === 'plane' ||
  (primitive.radius < diagonals * size && (primitive.kind === 'cone' || tubeOf(primitive) > 1.2 * spacing));

function steadied(survey: Survey, region: PrimitiveRegion): PrimitiveRegion {
  return { ...region, primitive: refinePrimitive(region.primitive, steadyPoints(survey, region, 600)) };
}

/** In spacings: that of a strip with this area, and with so many edges around it. */
const stripWidth = ({ spacing }: Survey, area: number, edges: number): number =>
  (2 * area) / (edges * spacing ** 2);

const widthOf = (survey: Survey, triangles: number[]): number =>
  stripWidth(survey, areaOf(survey, triangles), borderOf(survey, triangles).length);

/** Seeds are taken where the mesh bends least, so a face claims its ground before the fillets beside it do. */
function findBroad(survey: Survey): PrimitiveRegion[] {
  const { twins } = survey.mesh;
  const labels = labelsOf(survey, []);
  const growth: Growth = {
    tolerance: 3.8 * survey.noise,
    facing: cosineOf(25),
    admits: (t) => labels[t] === FREE,
  };
  const bendOrRim = (h: number): number => (twins[h] < 0 ? 0 : bendAt(survey, h));
  const calmOf = (t: number): number =>
    Math.min(bendOrRim(3 * t), bendOrRim(3 * t + 1), bendOrRim(3 * t + 2));
  const seeds: { t: number; calm: number }[] = [];
  for (let t = 0; t < labels.length; t += 7) seeds.push({ t, calm: calmOf(t) });
  const tried = new Uint8Array(labels.length);
  const regions: PrimitiveRegion[] = [];
  for (const { t, calm } of seeds.sort((a, b) => b.calm - a.calm)) {
    if (labels[t] !== FREE || tried[t] || calm < cosineOf(20)) continue;
    const seed = spread(survey, [t], growth.admits, SIZES.broadSeed);
    for (const each of seed.slice(0, SIZES.broadSeed / 2)) tried[each] = 1;
    if (seed.length < SIZES.broadSeed || widthOf(survey, seed) < 0.6 * WIDTHS.broad) continue;
    const region = growBest(survey, seed, growth, (each) => regions[labels[each]]?.primitive);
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
  const { drawnOut, unexplained, depths } = explain(survey, broad);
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
    for (const size of new Set([
      near.length,
      Math.min(near.length, 4 * SIZES.speck),
      Math.min(near.length, SIZES.speck),
    ])) {
      const seed = near.slice(0, size);
      const region = growNarrow(
        survey,
        seed,
        growth,
        primitivesBeside(survey, seed, (each) => broad[drawnOut[each]]?.primitive),
      );
      const gained = region?.triangles.filter((each) => left.has(each)) ?? [];
      if (!region || region.triangles.length < SIZES.speck || gained.length < seed.length / 2) continue;
      const standing = Float64Array.from(verticesOf(survey, gained), (vertex) => depths[vertex]);
      if (quantile(standing, 0.9) < WIDTHS.standing * survey.spacing) continue;
      for (const each of region.triangles) labels[each] = broad.length;
      for (const each of gained) left.delete(each);
      regions.push(region);
      break;
    }
  }
  return regions;
}

/**
 * Half the points of a narrow face lie on its rounded edges. So each kind is fitted to the nearer half, and the
 * simplest is taken that has most of the exact points of any: a chamfer is no fillet.
 */
function growNarrow(
  survey: Survey,
  seed: number[],
  growth: Growth,
  beside: Primitive[],
): PrimitiveRegion | undefined {
  const sample = sampleOf(survey, seed, SIZES.narrowSeed);
  const trimmed = (start: Primitive, points: Float64Array): Primitive => fitNearerHalf(survey, start, points);
  const candidates = PRIMITIVE_KINDS.flatMap((kind) => {
    const rough = fitPrimitive(kind, sample, beside);
    if (!rough || rmsFrom(rough, sample.points) > survey.spacing / 2) return [];
    const grown = grow(
      survey,
      { triangles: seed, primitive: trimmed(rough, sample.points) },
      growth,
      trimmed,
    );
    if (grown.triangles.length === 0 || !isSized(survey, grown.primitive)) return [];
    return [
      { grown, exact: countExact(survey, grown.primitive, positionsIn(survey, grown.triangles, Infinity)) },
    ];
  });
  const most = Math.max(...candidates.map(({ exact }) => exact));
  return candidates.find(({ exact }) => exact >= 0.7 * most)?.grown;
}

/** A chamfer with its two rounded edges bulges as a sphere or a torus does, but more of its points lie exactly on a cone. */
function withChamfers(survey: Survey, regions: PrimitiveRegion[]): PrimitiveRegion[] {
  return regions.map((region) => {
    const { primitive, triangles } = region;
    if (primitive.kind === 'plane' || isRuled(primitive) || widthOf(survey, triangles) > WIDTHS.chamfer)
      return region;
    const sample = sampleOf(survey, triangles, SIZES.narrowSeed);
    const rough = fitPrimitive('cone', sample, [primitive]);
    if (!rough) return region;
    const [cone, round] = [rough, primitive].map((start) => fitNearerHalf(survey, start, sample.points));
    const isChamfer = countExact(survey, cone, sample.points) >= countExact(survey, round, sample.points);
    return isChamfer && isSized(survey, cone) ? { triangles, primitive: cone } : region;
  });
}

/** Least trimmed squares (Rousseeuw 1984), by a few steps that each keep the nearer half of the points. */
function fitNearerHalf({ noise }: Survey, start: Primitive, points: Float64Array): Primitive {
  let primitive = start;
  for (let round = 0; round < 4; round++)
    primitive = refinePrimitive(
      primitive,
      pointsNear(primitive, points, (median) => Math.max(2 * noise, median)),
    );
  return primitive;
}

/** How many points lie as near as 97% of those on a true face do. */
const countExact = ({ noise }: Survey, primitive: Primitive, points: Float64Array): number =>
  gapsOf(primitive, points).filter((gap) => gap < 2.2 * noise).length;

/**
 * Grows the simplest surface that a seed lies on. It gives way to a simpler one that does as well, and to a more
 * complex one that reaches much further or fits clearly better.
 */
function growBest(
  survey: Survey,
  seed: number[],
  growth: Growth,
  surfaceAt: (t: number) => Primitive | undefined,
): PrimitiveRegion | undefined {
  const first = sampleOf(survey, seed);
  let beside = primitivesBeside(survey, seed, surfaceAt);
  let best: PrimitiveRegion | undefined;
  for (const kind of PRIMITIVE_KINDS) {
    const primitive = fitPrimitive(kind, first, beside);
    if (
      !primitive ||
      !isSized(survey, primitive) ||
      rmsFrom(primitive, first.points) > 0.45 * growth.tolerance
    )
      continue;
    best = grow(survey, { triangles: seed, primitive }, growth);
    break;
  }
  for (let round = 0; best && best.triangles.length >= 8 && round < 4; round++) {
    const now: PrimitiveRegion = best;
    const sample = sampleOf(survey, now.triangles);
    const floor = survey.noise / 2;
    const rms = Math.max(floor, rmsFrom(refinePrimitive(now.primitive, sample.points), sample.points));
    const border = borderOf(survey, now.triangles);
    beside = [now.primitive, ...primitivesBeside(survey, now.triangles, surfaceAt, border)];
    for (const kind of PRIMITIVE_KINDS.filter((each) => each !== now.primitive.kind)) {
      const primitive = fitPrimitive(kind, sample, beside);
      const simpler = PRIMITIVE_KINDS.indexOf(kind) < PRIMITIVE_KINDS.indexOf(now.primitive.kind);
      if (
        !primitive ||
        !isSized(survey, primitive) ||
        rmsFrom(primitive, sample.points) > (simpler ? 1.12 : 1.1) * rms
      )
        continue;
      const worseOf = (other: Primitive): number => Math.max(floor, rmsFrom(other, sample.points)) / rms;
      const rival = { triangles: now.triangles, primitive };
      if (!simpler && worseOf(primitive) >= 0.8 && !mayGrow(survey, rival, border, growth)) continue;
      const grown = grow(survey, rival, growth);
      const reach = grown.triangles.length / now.triangles.length;
      const worse = worseOf(grown.primitive);
      if (simpler ? reach < 0.9 : !((reach > 1.3 && worse < 1.2) || (reach > 0.95 && worse < 0.8))) continue;
      best = grown;
      break;
    }
    if (best === now) break;
  }
  return best && isSized(survey, best.primitive) ? best : undefined;
}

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
    const centre = centroidOf(survey.mesh, t);
    return (
      Math.abs(meter.field(centre[0], centre[1], centre[2])) + 0.5 * survey.spacing * (1 - meter.facing(t))
    );
  });
}

interface Explanation {
  /** The labels once the regions are drawn out. */
  drawnOut: Int32Array;
  /** For each vertex of a free triangle, its distance from the nearest surface around it. */
  depths: Float64Array;
  /** The triangles that lie off all those surfaces. */
  unexplained: number[];
}

function explain(survey: Survey, regions: PrimitiveRegion[]): Explanation {
  const { mesh } = survey;
  const drawnOut = labelsOf(survey, regions);
  const free = freeTriangles(drawnOut);
  drawOut(survey, regions, drawnOut);
  const fields = regions.map(({ primitive }) => distanceField(primitive));
  const slack = Math.max(WIDTHS.rounding * survey.spacing, 4 * survey.noise);
  const depthOf = (vertex: number): number => {
    const [x, y, z] = pointAt(mesh.positions, vertex);
    let depth = Infinity;
    for (let h = mesh.leaving[vertex]; h >= 0; h = nextInFan(mesh, h))
      depth = Math.min(depth, Math.abs(fields[drawnOut[triangleOf(h)]]?.(x, y, z) ?? Infinity));
    return depth;
  };
  const depths = new Float64Array(mesh.leaving.length);
  for (const vertex of verticesOf(survey, free)) depths[vertex] = depthOf(vertex);
  const isOff = (h: number): number => Number(depths[mesh.triangles[h]] > slack);
  const unexplained = free.filter((t) => isOff(3 * t) + isOff(3 * t + 1) + isOff(3 * t + 2) >= 2);
  return { drawnOut, depths, unexplained };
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
  const strays = new Uint8Array(drawnOut.length);
  for (const t of unexplained) strays[t] = 1;
  const unsure: number[] = [];
  for (let t = 0; t < strays.length; t++) if (strays[t] || doubtful[drawnOut[t]]) unsure.push(t);
  const labels = labelsOf(survey, found);
  const regions: MeshRegion[] = [...found];
  for (const triangles of patchesOf(survey, unsure, (_, h) => bendAt(survey, h) > cosineOf(20))) {
    const tiles = new Set(triangles.map((t) => labels[t]).filter((label) => label !== FREE));
    const patches =
      tiles.size >= 5
        ? [triangles]
        : patchesOf(
            survey,
            triangles.filter((t) => strays[t]),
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

/** Where two surfaces touch, a wide band of points fits both. This moves their border to the line of contact. */
function alongContacts(survey: Survey, regions: MeshRegion[]): MeshRegion[] {
  const { mesh, size, spacing } = survey;
  const labels = labelsOf(survey, regions);
  const fields = regions.map(({ primitive }) => primitive && distanceField(primitive));
  for (const { vertices, left, right = FREE } of traceBorders(survey, regions).chains) {
    const [a, b] = [fields[left], fields[right]];
    if (!a || !b || vertices.length < 12 || !touchAlong(survey, a, b, vertices)) continue;
    const contact = contactField(a, b, size);
    const points = vertices.map((vertex) => pointAt(mesh.positions, vertex));
    const rails = thinned([...points.keys()].slice(5, -5), 60).map((i) => ({
      point: points[i],
      leftward: cross(
        pointAt(survey.normals, triangleOf(mesh.leaving[vertices[i]])),
        subtract(points[i + 5], points[i - 5]),
      ),
    }));
    const isAstray = (t: number): boolean => {
      if (labels[t] !== left && labels[t] !== right) return false;
      const centre = centroidOf(mesh, t);
      const { leftward } = rails.reduce((one, other) =>
        distance(other.point, centre) < distance(one.point, centre) ? other : one,
      );
      const aside = contact(...centre) * dot(normalAt(contact, centre), leftward);
      return aside > 0 !== (labels[t] === left) && gapAt([a, b], centre) < WIDTHS.rounding * spacing;
    };
    const beside = vertices.flatMap((vertex) => fanOf(mesh, vertex).map(triangleOf)).filter(isAstray);
    for (const t of spread(survey, beside, isAstray, 30 * vertices.length))
      labels[t] = left + right - labels[t];
  }
  return withoutSpecks(survey, regions, labels);
}

/**
 * A face that narrows to less than a spacing is lost there, and its two neighbours seem to meet. Where it lies at
 * both ends of their border, and the three surfaces have no point in common, it is given a way through. Without
 * such a neck there is no result.
 */
function withNecksOpened(survey: Survey, regions: MeshRegion[]): MeshRegion[] | undefined {
  const { mesh, noise, spacing } = survey;
  const labels = labelsOf(survey, regions);
  const fields = regions.map(({ primitive }) => primitive && distanceField(primitive));
  const around = (vertex: number): number[] => fanOf(mesh, vertex).map(triangleOf);
  const labelsAround = (vertex: number): number[] => around(vertex).map((t) => labels[t]);
  let opened = false;
  const open = (vertices: number[], neck: number, sides: number[]): void => {
    const three = [neck, ...sides].flatMap((label) => fields[label] ?? []);
    const points = vertices.map((vertex) => pointAt(mesh.positions, vertex));
    if (three.length !== 3 || points.some((point) => Math.abs(three[0](...point)) > spacing)) return;
    if (gapAt(three, settle(three, points[0], reachOf(survey))) < 2 * noise) return;
    for (const t of vertices.flatMap(around)) labels[t] = neck;
    opened = true;
  };
  for (const { vertices, left, right = FREE } of traceBorders(survey, regions).chains) {
    const [first, last] = [labelsAround(vertices[0]), labelsAround(vertices.at(-1)!)];
    const third = first.find((label) => label !== left && label !== right && last.includes(label));
    if (third !== undefined && right !== FREE) open(vertices, third, [left, right]);
    // The border may be a single point.
    const runs = first.filter((label, k) => label !== first.at(k - 1));
    const twice = runs.find((label, k) => runs.indexOf(label) < k);
    if (twice !== undefined)
      open(
        [vertices[0]],
        twice,
        runs.filter((label) => label !== twice),
      );
  }
  return opened ? withoutSpecks(survey, regions, labels, 0) : undefined;
}

/** Straightens the borders, and gives the smallest patches to their neighbours. */
function withoutSpecks(survey: Survey, regions: MeshRegion[], labels: Int32Array, rounds = 3): MeshRegion[] {
  const { twins } = survey.mesh;
  const across = (h: number): number => (twins[h] < 0 ? FREE : labels[triangleOf(twins[h])]);
  for (let round = 0; round < rounds; round++) {
    for (let t = 0; t < labels.length; t++) {
      const a = across(3 * t);
      const b = across(3 * t + 1);
      const c = across(3 * t + 2);
      const most = a === b || a === c ? a : b === c ? b : FREE;
      if (most !== FREE) labels[t] = most;
    }
  }
  freeSpecks(survey, labels);
  drawOut(survey, regions, labels);
  return relabelled(regions, labels).filter(({ triangles }) => triangles.length > 0);
}

/** Frees the patches that are too small or too narrow for a face, unless all are. It reads the mesh in order, for speed. */
function freeSpecks(survey: Survey, labels: Int32Array): void {
  const { twins } = survey.mesh;
  const sets = new DisjointSets(labels.length);
  const outerSides = new Uint8Array(labels.length);
  for (let h = 0; h < twins.length; h++) {
    const t = triangleOf(h);
    if (twins[h] < 0 || labels[triangleOf(twins[h])] !== labels[t]) outerSides[t]++;
    else if (twins[h] < h) sets.union(t, triangleOf(twins[h]));
  }
  const patchOf = new Uint32Array(labels.length);
  const patches: { count: number; area: number; edges: number }[] = [];
  for (let t = 0; t < labels.length; t++) {
    const first = sets.find(t);
    patchOf[t] = first < t ? patchOf[first] : patches.push({ count: 0, area: 0, edges: 0 }) - 1;
    if (labels[t] === FREE) continue;
    const patch = patches[patchOf[t]];
    patch.count++;
    patch.area += survey.areas[t];
    patch.edges += outerSides[t];
  }
  const specks = patches.map(
    ({ count, area, edges }) => count < SIZES.speck || stripWidth(survey, area, edges) < WIDTHS.least,
  );
  if (specks.includes(false))
    for (let t = 0; t < labels.length; t++) if (specks[patchOf[t]]) labels[t] = FREE;
}
