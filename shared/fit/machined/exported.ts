// Segments a mesh that CAD exported. Its vertices lie on the true surfaces, so any few triangles of a face tell the
// whole of it. The trouble is that a few vertices also lie on many surfaces that were never meant.
import FlatQueue from 'flatqueue';
import type { Primitive } from '../../brep/primitive';
import { dot, type Vec3 } from '../../core/vector';
import { triangleOf } from '../../mesh/halfedges';
import { hasThreeFacets, soundPatches, TOLERANCES, type Pass } from './accidents';
import { absorbFacets, findPolygons, withCrests } from './facets';
import { withLeftovers } from './leftovers';
import {
  bendAt,
  borderOf,
  cosineOf,
  FREE,
  freeTriangles,
  grow,
  hasNormal,
  joinAlike,
  labelsOf,
  positionsIn,
  primitivesBeside,
  relabelled,
  sampleOf,
  SMOOTH,
  spread,
  thinned,
  type PrimitiveRegion,
  type MeshRegion,
} from './regions';
import {
  fitAlong,
  fitPrimitive,
  freedomOf,
  PRIMITIVE_KINDS,
  refinePrimitive,
  rmsFrom,
  type PrimitiveKind,
} from './regression';
import { cornersOf, lengthOfSide, type Survey } from './survey';

/**
 * The sizes of a seed, in triangles, and the kinds that each can tell. Six are the three facets that tell a cylinder.
 * Thirteen have at least eleven vertices, for the seven unknowns of a torus.
 */
const SEEDS: [number, PrimitiveKind[]][] = [
  [6, ['cylinder', 'cone']],
  [13, ['cylinder', 'cone', 'sphere', 'torus']],
  [30, ['cylinder', 'cone', 'sphere', 'torus']],
];
/** Ten times the largest seed spans three times its angle, and sags ten times as far out of the rounding. */
const WIDE_SEED = 10 * SEEDS.at(-1)![0];

export function segmentExport(survey: Survey): MeshRegion[] {
  let regions: PrimitiveRegion[] = [];
  const passAt = (factor: number): Pass => {
    const labels = labelsOf(survey, regions);
    const admits = (t: number, h: number): boolean => labels[t] === FREE && bendAt(survey, h) > SMOOTH;
    return { survey, labels, regions, tolerance: factor * survey.rounding, facing: cosineOf(20), admits };
  };
  for (const factor of TOLERANCES) {
    regions = absorbFacets(passAt(factor));
    regions = regions.concat(findPolygons(passAt(factor)));
    // A narrow face gives a clean seed only once its neighbours are taken.
    for (
      let round = 0, seeds = freeTriangles(passAt(factor).labels);
      round < 4 && seeds.length > 0;
      round++
    ) {
      const found = findCurved(passAt(factor), seeds);
      regions = regions.concat(found);
      const { labels, admits } = passAt(factor);
      const taken = found.flatMap((region) => region.triangles);
      seeds = spread(survey, taken, admits, taken.length + 200 * found.length).filter(
        (t) => labels[t] === FREE,
      );
    }
    regions = joinAlike(survey, regions, 20 * factor * survey.rounding, (rms) =>
      Math.max(survey.rounding / 3, 2 * rms),
    );
    regions = absorbFacets(passAt(factor));
  }
  return withLeftovers(survey, withCrests(survey, withRingsJoined(passAt(TOLERANCES[1]))));
}

/** Grows curved regions from all over the free triangles, and lets the largest claim them first. */
function findCurved(pass: Pass, seeds: number[]): PrimitiveRegion[] {
  const { survey, labels, regions, tolerance } = pass;
  const candidates: PrimitiveRegion[] = [];
  const surfaces: (Primitive | undefined)[] = Array(labels.length).fill(undefined);
  for (const { triangles, primitive } of regions) for (const t of triangles) surfaces[t] = primitive;
  const surfaceAt = (t: number): Primitive | undefined => surfaces[t];
  const passed = new Uint8Array(labels.length);
  const attempt = (triangles: number[], primitive: Primitive | undefined): void => {
    const points = positionsIn(survey, triangles);
    const fits = (each: Primitive): boolean => rmsFrom(each, points) <= tolerance / 2;
    if (!primitive || !fits(primitive)) return;
    // Every seed at the border of a large face would grow the whole of it again.
    const known = triangles.flatMap((t) => (surfaces[t]?.kind === primitive.kind ? surfaces[t] : []));
    if (2 * known.length > triangles.length && known.every((each) => each === known[0]) && fits(known[0]))
      return;
    const grown = grow(survey, { triangles, primitive }, pass);
    if (grown.triangles.length < 4) return;
    if (grown.triangles.length > 12 && !hasThreeFacets(survey, grown.triangles)) {
      for (const t of grown.triangles) passed[t] = 1;
      return;
    }
    for (const region of soundPatches(pass, simplest(pass, grown))) {
      candidates.push(region);
      for (const t of region.triangles) surfaces[t] = region.primitive;
    }
  };
  // Where seed after seed fails the surface is free-form, and they are sown ever more thinly.
  const failures = new Uint8Array(labels.length);

  for (const t of seeds) {
    if (surfaces[t] || passed[t] || !hasNormal(survey, t)) continue;
    const near = seedAround(pass, t);
    const found = candidates.length;
    // On a fine mesh a small seed lies on too many surfaces.
    const around = spread(survey, [t], pass.admits, WIDE_SEED);
    if (around.length >= WIDE_SEED) {
      const sample = sampleOf(survey, around, 40);
      for (const kind of SEEDS.at(-1)![1]) if (!surfaces[t]) attempt(around, fitPrimitive(kind, sample));
    }
    const border = borderOf(survey, around);
    const besideAround = (): Primitive[] => primitivesBeside(survey, around, surfaceAt, border).slice(0, 3);
    for (const { axis } of besideAround()) {
      const strip = surfaces[t] ? [] : stripAround(pass, t, axis);
      if (strip.length >= 8)
        attempt(
          strip,
          fitPrimitive('cone', sampleOf(survey, strip), [{ kind: 'plane', origin: [0, 0, 0], axis }]),
        );
    }
    for (const [size, kinds] of near.length < 4 ? [] : SEEDS) {
      const seed = near.slice(0, size);
      const isCovered = (): boolean => seed.every((each) => surfaces[each] && surfaces[each] === surfaces[t]);
      if (isCovered()) continue;
      const sample = sampleOf(survey, seed);
      const beside = [...primitivesBeside(survey, seed, surfaceAt).slice(0, 3), ...besideAround()];
      for (const kind of size < near.length ? kinds : SEEDS.at(-1)![1]) {
        if (!isCovered() && sample.points.length / 3 > freedomOf(kind))
          attempt(seed, fitPrimitive(kind, sample, beside));
      }
      if (size >= near.length) break;
    }
    for (const region of candidates.slice(found))
      for (const seed of toriBeside(pass, region)) attempt(...seed);
    if (candidates.length > found) continue;

    for (const each of around) failures[each] = Math.min(255, failures[each] + 1);
    const spared =
      around.length < WIDE_SEED ? near.slice(0, 2 + (failures[t] >> 2)) : around.slice(0, 12 * failures[t]);
    for (const each of spared) passed[each] = 1;
  }
  return claim(pass, candidates);
}

/** A torus or a cone can mimic a simpler surface. */
function simplest({ survey, tolerance }: Pass, region: PrimitiveRegion): PrimitiveRegion {
  const sample = sampleOf(survey, region.triangles);
  const enough = Math.max(tolerance / 3, 1.3 * rmsFrom(region.primitive, sample.points));
  for (const kind of PRIMITIVE_KINDS.slice(1, PRIMITIVE_KINDS.indexOf(region.primitive.kind))) {
    const { primitive: found } = region;
    const isUpright = kind === 'cylinder' && found.kind === 'cone';
    const primitive = isUpright
      ? refinePrimitive({ kind, origin: found.origin, axis: found.axis, radius: found.radius }, sample.points)
      : fitPrimitive(kind, sample, [found]);
    if (primitive && rmsFrom(primitive, sample.points) <= enough) return { ...region, primitive };
  }
  return region;
}

/** The triangles around one that most likely share its face: those of its size, and across long edges. */
function seedAround({ survey, admits }: Pass, first: number): number[] {
  const { mesh, areas } = survey;
  const queue = new FlatQueue<number>();
  const seed: number[] = [];
  for (
    let t: number | undefined = first;
    t !== undefined && seed.length < SEEDS.at(-1)![0];
    t = queue.pop()
  ) {
    if (seed.includes(t)) continue;
    seed.push(t);
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const next = triangleOf(mesh.twins[h]);
      if (mesh.twins[h] < 0 || !admits(next, h)) continue;
      const unlike = Math.abs(Math.log((areas[next] || areas[first]) / areas[first]));
      queue.push(next, unlike - Math.log(lengthOfSide(mesh, h)) + seed.length / 8);
    }
  }
  return seed;
}

/** The triangles that lie between the same two heights along an axis as one does. On a turned face they are a ring. */
function stripAround({ survey, admits, tolerance }: Pass, first: number, axis: Vec3): number[] {
  const heightsOf = (t: number): number[] => cornersOf(survey.mesh, t).map((corner) => dot(corner, axis));
  const [low, high] = [Math.min(...heightsOf(first)), Math.max(...heightsOf(first))];
  const isBetween = (t: number): boolean =>
    heightsOf(t).every((height) => height > low - tolerance && height < high + tolerance);
  return spread(survey, [first], (t, h) => admits(t, h) && isBetween(t), 40);
}

/** Each ring of facets of a torus is a true cone. With one more vertex on either side, it tells the torus. */
function toriBeside(
  { survey, admits }: Pass,
  { triangles, primitive }: PrimitiveRegion,
): [number[], Primitive | undefined][] {
  if (primitive.kind !== 'cone' && primitive.kind !== 'cylinder') return [];
  const { twins } = survey.mesh;
  const exits = borderOf(survey, triangles).filter((h) => twins[h] >= 0 && admits(triangleOf(twins[h]), h));
  return thinned(exits, 4).map((h) => {
    const seed = [triangleOf(twins[h]), ...thinned(triangles, 12)];
    return [seed, fitAlong('torus', sampleOf(survey, seed), primitive)];
  });
}

/** Of two candidates of about one size, the simpler comes first: two coaxial circles also lie on a sphere. */
function claim(pass: Pass, candidates: PrimitiveRegion[]): PrimitiveRegion[] {
  const queue = new FlatQueue<PrimitiveRegion>();
  const offer = (region: PrimitiveRegion): void =>
    queue.push(
      region,
      -region.triangles.length * (1 - 0.03 * PRIMITIVE_KINDS.indexOf(region.primitive.kind)),
    );
  candidates.forEach(offer);
  const taken = new Uint8Array(pass.labels.length);
  const claimed: PrimitiveRegion[] = [];
  for (let region = queue.pop(); region; region = queue.pop()) {
    const triangles = region.triangles.filter((t) => !taken[t]);
    if (triangles.length < region.triangles.length) {
      soundPatches(pass, { ...region, triangles }).forEach(offer);
    } else {
      claimed.push(region);
      for (const t of triangles) taken[t] = 1;
    }
  }
  return claimed;
}

/** On a mesh with few digits the rings of a torus can pass for cones at a tolerance that the whole of it misses. */
function withRingsJoined(pass: Pass): PrimitiveRegion[] {
  const { survey, labels, regions } = pass;
  const { twins } = survey.mesh;
  const admits = (t: number, h: number): boolean =>
    regions[labels[t]]?.primitive.kind === 'cone' && bendAt(survey, h) > SMOOTH;
  const candidates = regions.flatMap(({ triangles, primitive }) => {
    const exits =
      primitive.kind === 'cone'
        ? borderOf(survey, triangles).filter((h) => twins[h] >= 0 && admits(triangleOf(twins[h]), h))
        : [];
    const beside = [...new Set(exits.map((h) => labels[triangleOf(twins[h])]))];
    const seed = [triangles, ...beside.map((label) => regions[label].triangles)].flat();
    const torus = beside.length === 2 && fitPrimitive('torus', sampleOf(survey, seed), [primitive]);
    return torus
      ? soundPatches(pass, grow(survey, { triangles: seed, primitive: torus }, { ...pass, admits }))
      : [];
  });
  const all = [...regions, ...claim(pass, candidates)];
  return relabelled(all, labelsOf(survey, all)).filter(({ triangles }) => triangles.length > 0);
}
