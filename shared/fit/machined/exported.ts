// Segments a mesh that CAD exported. Its vertices lie on the true surfaces, so any few triangles of a face tell the
// whole of it. The trouble is that a few vertices also lie on many surfaces that were never meant.
import FlatQueue from 'flatqueue';
import { distanceField, type Primitive } from '../../brep/primitive';
import { isRuled } from '../../brep/primitive-form';
import { quantile, sum } from '../../core/statistics';
import {
  across,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  lerp,
  listPoints,
  normalize,
  pointAt,
  subtract,
  type Pair,
  type Vec3,
} from '../../core/vector';
import { headOf, triangleOf } from '../../mesh/halfedges';
import { meanOf } from './least-squares';
import {
  areaOf,
  bendAt,
  borderOf,
  cosineOf,
  FREE,
  freeTriangles,
  gaugeOf,
  grow,
  hasNormal,
  joinAlike,
  labelsOf,
  normalAt,
  patchesOf,
  positionsIn,
  primitivesBeside,
  relabelled,
  sampleOf,
  spread,
  thinned,
  verticesOf,
  type Growth,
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
import { cornersOf, lengthOfSide, sidesOf, type Survey } from './survey';

/** Multiples of the rounding: for binary files, for text with six digits, and for meshes that were made over. */
const TOLERANCES = [1, 10, 100];
/** Facets that meet at more than this are faces of their own: an octagon is no cylinder. */
export const SMOOTH = cosineOf(37);
/** The sizes of a seed, in triangles, and the kinds that each can tell. */
const SEEDS: [number, PrimitiveKind[]][] = [
  [6, ['cylinder', 'cone']],
  [13, ['cylinder', 'cone', 'sphere', 'torus']],
  [30, ['cylinder', 'cone', 'sphere', 'torus']],
];
const WIDE_SEED = 300;
/** So many facets that meet smoothly, and lie on no primitive, are a free-form face. */
const FREE_FORM_FACETS = 9;
/** Of the whole area. A larger region is worth its primitive, even if that only comes close. */
const SMALL = 0.015;

/** One pass over the triangles that are still free. */
interface Pass extends Growth {
  survey: Survey;
  labels: Int32Array;
  regions: PrimitiveRegion[];
}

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

/** Parts triangles into flat patches, beginning with the largest triangles, whose planes are the surest. */
function facetsOf(survey: Survey, triangles: readonly number[], tolerance: number): PrimitiveRegion[] {
  const left = new Set(triangles.toSorted((a, b) => survey.areas[b] - survey.areas[a]));
  const growth: Growth = { tolerance, facing: cosineOf(2), admits: (t) => left.has(t) };
  const facets: PrimitiveRegion[] = [];
  for (const t of left) {
    const [a, b, c] = cornersOf(survey.mesh, t);
    const normal = cross(subtract(b, a), subtract(c, a));
    const size = length(normal);
    const axis: Vec3 = size > 0 ? [normal[0] / size, normal[1] / size, normal[2] / size] : [0, 0, 1];
    const seed: PrimitiveRegion = {
      triangles: [t],
      primitive: { kind: 'plane', origin: meanOf([a, b, c]), axis },
    };
    const grown = hasNormal(survey, t) ? grow(survey, seed, growth) : seed;
    facets.push(grown.triangles.includes(t) ? grown : seed);
    for (const each of facets.at(-1)!.triangles) left.delete(each);
  }
  return facets;
}

/** The flat patches that cannot be facets of anything curved, since those have three or four corners. */
function findPolygons(pass: Pass): PrimitiveRegion[] {
  const { survey, labels, tolerance } = pass;
  const { mesh } = survey;
  return facetsOf(survey, freeTriangles(labels), tolerance).filter((facet) => {
    if (facet.triangles.length < 3) return false;
    const border = borderOf(survey, facet.triangles);
    const after = new Map(border.map((h) => [mesh.triangles[h], headOf(mesh, h)]));
    const corners = border.filter((h) => {
      const [a, b, c] = [mesh.triangles[h], headOf(mesh, h), after.get(headOf(mesh, h))!].map((vertex) =>
        pointAt(mesh.positions, vertex),
      );
      return length(cross(subtract(b, a), subtract(c, a))) > 10 * tolerance * distance(a, c);
    });
    return corners.length > 4 && endsClearly(pass, facet);
  });
}

/** Grows curved regions from all over the free triangles, and lets the largest claim them first. */
function findCurved(pass: Pass, seeds: number[]): PrimitiveRegion[] {
  const { survey, labels, regions, tolerance } = pass;
  const candidates: PrimitiveRegion[] = [];
  const surfaces = Array.from(labels, (label): Primitive | undefined => regions[label]?.primitive);
  const passed = new Uint8Array(labels.length);
  const attempt = (triangles: number[], primitive: Primitive | undefined): void => {
    if (!primitive || rmsFrom(primitive, positionsIn(survey, triangles)) > tolerance / 2) return;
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
    for (const { axis } of primitivesBeside(survey, around, (each) => surfaces[each]).slice(0, 3)) {
      const strip = surfaces[t] ? [] : stripAround(pass, t, axis);
      if (strip.length >= 8)
        attempt(
          strip,
          fitPrimitive('cone', sampleOf(survey, strip), [{ kind: 'plane', origin: [0, 0, 0], axis }]),
        );
    }
    for (const [size, kinds] of near.length < 4 ? [] : SEEDS) {
      const seed = near.slice(0, size);
      const sample = sampleOf(survey, seed);
      const beside = [seed, around].flatMap((some) =>
        primitivesBeside(survey, some, (each) => surfaces[each]).slice(0, 3),
      );
      for (const kind of size < near.length ? kinds : SEEDS.at(-1)![1]) {
        const covered = seed.every((each) => surfaces[each] && surfaces[each] === surfaces[t]);
        if (!covered && sample.points.length / 3 > freedomOf(kind))
          attempt(seed, fitPrimitive(kind, sample, beside));
      }
      if (size >= near.length) break;
    }
    for (const region of candidates.slice(found))
      for (const seed of toriBeside(pass, region)) attempt(...seed);
    if (candidates.length > found) continue;

    for (const each of around) failures[each] = Math.min(255, failures[each] + 1);
    for (const each of (around.length < WIDE_SEED ? near : around).slice(
      0,
      around.length < WIDE_SEED ? 2 + (failures[t] >> 2) : 12 * failures[t],
    ))
      passed[each] = 1;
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

/** The parts of a curved candidate that are no accident. */
function soundPatches(pass: Pass, { triangles, primitive }: PrimitiveRegion): PrimitiveRegion[] {
  const { survey } = pass;
  if (triangles.length < 4 || (primitive.kind !== 'plane' && primitive.radius > 50 * survey.size)) return [];
  return patchesOf(survey, withoutFlats(survey, { triangles: wholeFacets(survey, triangles), primitive }))
    .map((patch) => ({ triangles: patch, primitive }))
    .filter((region) => {
      const count = verticesOf(survey, region.triangles).length;

      // The wider the tolerance, the more easily a few vertices meet it by chance.
      const spare = pass.tolerance > TOLERANCES[1] * survey.rounding ? 6 : isRuled(primitive) ? 2 : 3;
      if (count < freedomOf(primitive.kind) + spare) return false;
      return (
        hasThreeFacets(survey, region.triangles) && hasEvenRings(pass, region) && endsClearly(pass, region)
      );
    });
}

/** Without the triangles that are only part of a flat patch. A corner of a plane can lie on the surface beside it. */
function wholeFacets(survey: Survey, triangles: number[]): number[] {
  const { twins } = survey.mesh;
  const isLevel = (h: number): boolean =>
    twins[h] >= 0 &&
    bendAt(survey, h) > cosineOf(0.01) &&
    hasNormal(survey, triangleOf(h)) &&
    hasNormal(survey, triangleOf(twins[h]));
  const parts = new Set(borderOf(survey, triangles).filter(isLevel).map(triangleOf));
  return triangles.filter((t) => !parts.has(t));
}

/** Two facets tell a cylinder only if they are equal, and it runs on into a neighbour without a kink. */
function shortFillet(survey: Survey, triangles: number[]): PrimitiveRegion | undefined {
  const { mesh, normals, rounding } = survey;
  const sample = sampleOf(survey, triangles);
  const primitive = sample.points.length === 18 ? fitPrimitive('cylinder', sample) : undefined;
  if (!primitive || rmsFrom(primitive, sample.points) > rounding) return undefined;
  const sags = triangles.map(sagMeter(survey, primitive));
  if (Math.min(...sags) < Math.max(3 * rounding, 0.98 * Math.max(...sags))) return undefined;
  const field = distanceField(primitive);
  const runsOn = borderOf(survey, triangles).some((h) => {
    const beyond = triangleOf(mesh.twins[h]);
    if (mesh.twins[h] < 0 || !hasNormal(survey, beyond)) return false;
    const own = normalAt(field, pointAt(mesh.positions, mesh.triangles[h]));
    return length(cross(own, pointAt(normals, beyond))) < 1e-3;
  });
  return runsOn ? { triangles, primitive } : undefined;
}

/** The facets, with each two that make a short fillet joined. */
function withShortFillets(survey: Survey, facets: PrimitiveRegion[]): PrimitiveRegion[] {
  const left = new Set(facets);
  const regions: PrimitiveRegion[] = [];
  for (const facet of left) {
    left.delete(facet);
    const pairs = [...left].map((other) => ({
      other,
      fillet: shortFillet(survey, [...facet.triangles, ...other.triangles]),
    }));
    const pair = pairs.find(({ fillet }) => fillet);
    if (pair) left.delete(pair.other);
    regions.push(pair?.fillet ?? facet);
  }
  return regions;
}

/** Any two facets lie on some cylinder. */
function hasThreeFacets(survey: Survey, triangles: number[]): boolean {
  const distinct: Vec3[] = [];
  for (const t of triangles) {
    const normal = pointAt(survey.normals, t);
    if (!hasNormal(survey, t) || distinct.some((other) => angleBetween(normal, other) < 2e-3)) continue;
    if (distinct.push(normal) === 3) return true;
  }
  return false;
}

/** How far the middles of a triangle's sides hang from a surface. */
function sagMeter(survey: Survey, primitive: Primitive): (t: number) => number {
  const field = distanceField(primitive);
  return (t) => {
    const corners = cornersOf(survey.mesh, t);
    return Math.max(...corners.map((corner, k) => Math.abs(field(...lerp(corner, corners.at(k - 1)!, 0.5)))));
  };
}

/** A flat on a shaft has its corners on the shaft. It is a lone facet that sags much more than all the others. */
function withoutFlats(survey: Survey, { triangles, primitive }: PrimitiveRegion): number[] {
  const sagOf = sagMeter(survey, primitive);
  const ranked = triangles.map((t) => ({ t, sag: sagOf(t) })).sort((a, b) => b.sag - a.sag);
  const gap = ranked.findIndex(({ sag }, i) => i > 0 && i <= 16 && ranked[i - 1].sag > 3 * sag);
  if (gap < 0) return triangles;
  const isFlat = (patch: number[]): boolean => {
    const normal = pointAt(survey.normals, patch[0]);
    return patch.length > 1 && patch.every((t) => angleBetween(normal, pointAt(survey.normals, t)) < 2e-3);
  };
  const deepest = ranked.slice(0, gap).map(({ t }) => t);
  const flats = new Set(patchesOf(survey, deepest).filter(isFlat).flat());
  return triangles.filter((t) => !flats.has(t));
}

/**
 * Any three coaxial circles lie on a torus, and so do the four of a cylinder between equal chamfers, which lie on a
 * sphere as well. A true one has more, or has them in equal steps.
 */
function hasEvenRings({ survey, tolerance }: Pass, { triangles, primitive }: PrimitiveRegion): boolean {
  if (primitive.kind !== 'sphere' && primitive.kind !== 'torus') return true;
  // Two neighbouring meridians of a torus lie on a sphere. What is doubly curved has vertices inside it, or is tiny.
  const inner = verticesOf(survey, triangles).length - borderOf(survey, triangles).length;
  if (inner <= 0 && (primitive.kind === 'torus' || triangles.every((t) => hasFlatNeighbour(survey, t))))
    return false;
  const points = listPoints(positionsIn(survey, triangles));
  const axes = primitive.kind === 'torus' ? [primitive.axis] : ringAxes(survey, triangles);
  return axes.every((axis) => {
    const rings: Pair[] = [];
    const apart = (a: Pair, b: Pair): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
    for (const point of points) {
      const offset = subtract(point, primitive.origin);
      const ring: Pair = [length(across(offset, axis)), dot(offset, axis)];
      if (rings.every((other) => apart(ring, other) > 10 * tolerance) && rings.push(ring) > 4) return true;
    }
    const steps = rings.flatMap((a, i) => rings.slice(0, i).map((b) => apart(a, b))).sort((a, b) => a - b);
    return rings.length === 4 ? steps[2] < 1.3 * steps[0] : rings.length === 3 && steps[1] < 1.002 * steps[0];
  });
}

const hasFlatNeighbour = (survey: Survey, t: number): boolean =>
  [0, 1, 2].some((k) => survey.mesh.twins[3 * t + k] >= 0 && bendAt(survey, 3 * t + k) > cosineOf(0.1));

/** The normals of the planes in which the border of some triangles bends, at a few places. */
function ringAxes(survey: Survey, triangles: number[]): Vec3[] {
  const { mesh } = survey;
  const border = borderOf(survey, triangles);
  const after = new Map(border.map((h) => [mesh.triangles[h], headOf(mesh, h)]));
  return thinned(border, 4).flatMap((h) => {
    const [a, b, c] = [mesh.triangles[h], headOf(mesh, h), after.get(headOf(mesh, h))!].map((vertex) =>
      pointAt(mesh.positions, vertex),
    );
    const normal = cross(subtract(b, a), subtract(c, a));
    return length(normal) > 0 ? [normalize(normal)] : [];
  });
}

/**
 * On a free-form surface a primitive holds for a while and then fades: it uses up its tolerance, and just misses the
 * triangles beyond. A true face fits far better than it has to, or the mesh leaves it at once.
 */
function endsClearly({ survey, tolerance }: Pass, region: PrimitiveRegion): boolean {
  const { twins } = survey.mesh;
  const points = positionsIn(survey, region.triangles);
  const spare = 1 - (3 * freedomOf(region.primitive.kind)) / points.length;
  const error = rmsFrom(region.primitive, points) / Math.sqrt(spare);
  if (error < survey.rounding / 12) return true;
  const { gap } = gaugeOf(survey, region);
  const border = borderOf(survey, region.triangles).filter((h) => twins[h] >= 0);
  const missed = border.filter(
    (h) => bendAt(survey, h) > SMOOTH && gap(triangleOf(twins[h])) < 5 * tolerance,
  );
  if (points.length / 3 < 3 * freedomOf(region.primitive.kind) && error > tolerance / 8) return false;
  return missed.length <= border.length / 5 || error < tolerance / 12;
}

/**
 * Gives a region the free facets that lie on its surface and sag no more than its own: slivers whose normals mean
 * nothing, and faces too small to tell their surface by themselves.
 */
function absorbFacets({ survey, labels, regions, tolerance }: Pass): PrimitiveRegion[] {
  if (regions.length === 0) return regions;
  const { twins } = survey.mesh;
  const hosts = regions.map((region) => {
    const sagOf = sagMeter(survey, region.primitive);
    const deepest = thinned(region.triangles, 200).reduce((most, t) => Math.max(most, sagOf(t)), 0);
    return { ...region, triangles: [...region.triangles], ...gaugeOf(survey, region), sagOf, deepest };
  });
  const curved = hosts.flatMap(({ primitive }, label) => (primitive.kind === 'plane' ? [] : [label]));
  const missOf = (label: number, facet: number[], touches: boolean): number => {
    const { gap, facing, sagOf, deepest, primitive } = hosts[label];
    // A mesher now and then leaves one skew triangle in the midst of a face.
    const [first] = facet;
    const sides = [0, 1, 2].filter(
      (k) => twins[3 * first + k] >= 0 && labels[triangleOf(twins[3 * first + k])] === label,
    );
    if (
      facet.length === 1 &&
      sides.length >= 2 &&
      gap(first) <= tolerance &&
      facing(first) > 0.3 &&
      sagOf(first) < 4 * deepest
    )
      return 0;
    if (!facet.every((t) => gap(t) <= tolerance && sagOf(t) <= 2 * deepest + tolerance)) return Infinity;
    const isSliver = (t: number): boolean =>
      2 * survey.areas[t] < (5 * deepest + 5 * survey.rounding) * Math.max(...sidesOf(survey.mesh, t));
    const limit = primitive.kind === 'plane' ? cosineOf(3) : touches ? SMOOTH : cosineOf(10);
    const runsOn = (t: number): boolean =>
      [3 * t, 3 * t + 1, 3 * t + 2].every(
        (h) => twins[h] < 0 || labels[triangleOf(twins[h])] !== label || bendAt(survey, h) > cosineOf(50),
      );
    const fits = facet.every(
      (t) => (facing(t) > limit && runsOn(t)) || (touches && isSliver(t) && facing(t) > 0.2),
    );
    return fits ? 1 - facing(facet[0]) : Infinity;
  };
  let waiting = facetsOf(survey, freeTriangles(labels), survey.rounding).map((facet) => facet.triangles);
  for (let round = 0, before = Infinity; waiting.length < before && round < 50; round++) {
    before = waiting.length;
    waiting = waiting.filter((facet) => {
      const beside = borderOf(survey, facet).map((h) => (twins[h] < 0 ? FREE : labels[triangleOf(twins[h])]));
      let [best, least] = [FREE, Infinity];
      for (const label of new Set(
        round === 0 && tolerance === survey.rounding ? [...beside, ...curved] : beside,
      )) {
        const miss = label === FREE ? Infinity : missOf(label, facet, beside.includes(label));
        if (miss < least) [best, least] = [label, miss];
      }
      if (best === FREE) return true;
      for (const t of facet) hosts[(labels[t] = best)].triangles.push(t);
      return false;
    });
  }
  return hosts.map(({ triangles, primitive }) => ({ triangles, primitive }));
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

/** Where two rings of a torus lie at one height, the strip between them is flat. It goes back to the torus. */
function withCrests(survey: Survey, regions: PrimitiveRegion[]): PrimitiveRegion[] {
  const labels = labelsOf(survey, regions);
  const { twins } = survey.mesh;
  for (const patch of regions.flatMap(({ primitive, triangles }) =>
    primitive.kind === 'plane' ? patchesOf(survey, triangles) : [],
  )) {
    const beside = borderOf(survey, patch).filter((h) => twins[h] >= 0 && bendAt(survey, h) > SMOOTH);
    const host = [...new Set(beside.map((h) => labels[triangleOf(twins[h])]))].find((label) => {
      if (regions[label]?.primitive.kind !== 'torus') return false;
      const { primitive, triangles } = regions[label];
      const points = positionsIn(survey, patch);
      if (rmsFrom(primitive, points) > 10 * survey.rounding) return false;
      const reaches = listPoints(points).map((point) =>
        length(across(subtract(point, primitive.origin), primitive.axis)),
      );
      const sagOf = sagMeter(survey, primitive);
      const deepest = Math.max(...thinned(triangles, 200).map(sagOf));
      return (
        Math.max(...reaches) - Math.min(...reaches) > 100 * survey.rounding &&
        patch.every((t) => sagOf(t) < 1.5 * deepest)
      );
    });
    if (host !== undefined) for (const t of patch) labels[t] = host;
  }
  return relabelled(regions, labels).filter(({ triangles }) => triangles.length > 0);
}

/**
 * What no primitive took is free-form where many facets meet smoothly, and is otherwise the planes that it shows.
 * Small regions among such facets go with them, unless they fit as well as the true faces do.
 */
function withLeftovers(survey: Survey, regions: PrimitiveRegion[]): MeshRegion[] {
  const labels = labelsOf(survey, regions);
  const errors = regions.map(({ primitive, triangles }) =>
    rmsFrom(primitive, positionsIn(survey, triangles)),
  );
  const areas = regions.map(({ triangles }) => areaOf(survey, triangles));
  const whole = sum(survey.areas);
  const large = errors.filter((_, label) => areas[label] > SMALL * whole);
  const usual = Math.max(
    survey.rounding / 10,
    large.length > 0 ? 4 * quantile(Float64Array.from(large), 0.5) : 0,
  );
  const { twins } = survey.mesh;
  const isSmooth = (_: number, h: number): boolean => bendAt(survey, h) > SMOOTH;
  const bent = new Set(
    patchesOf(survey, freeTriangles(labels), isSmooth)
      .filter((patch) => patch.length > 6 && hasThreeFacets(survey, patch))
      .flat(),
  );
  const isAdrift = ({ primitive, triangles }: PrimitiveRegion, area: number): boolean => {
    if (primitive.kind === 'plane' ? area > SMALL * whole : triangles.length > 12) return false;
    const border = borderOf(survey, triangles);
    const smooth = border.filter((h) => twins[h] >= 0 && bendAt(survey, h) > cosineOf(10));
    const loose = smooth.filter((h) => bent.has(triangleOf(twins[h]))).length;
    return primitive.kind === 'plane'
      ? 2 * smooth.length > border.length && 5 * loose > border.length
      : loose >= 2;
  };
  // Any two rings of a turned face lie on a cone, so a run of such bands is the mesh of a free profile.
  const isBand = ({ primitive, triangles }: PrimitiveRegion): boolean =>
    isRuled(primitive) && verticesOf(survey, triangles).length <= borderOf(survey, triangles).length;
  const bands = regions.map(isBand);
  const isInRun = ({ primitive, triangles }: PrimitiveRegion, label: number): boolean =>
    bands[label] &&
    primitive.kind === 'cone' &&
    borderOf(survey, triangles).some((h) => {
      const beyond = labels[triangleOf(twins[h])];
      return (
        twins[h] >= 0 && bendAt(survey, h) > cosineOf(25) && (bands[beyond] || bent.has(triangleOf(twins[h])))
      );
    });
  const doubtful = regions.map(
    (region, label) =>
      isInRun(region, label) ||
      isAdrift(region, areas[label]) ||
      ((areas[label] < SMALL * whole ||
        (region.triangles.length < 60 && region.primitive.kind !== 'plane')) &&
        errors[label] > Math.min(usual, 3 * survey.rounding)),
  );
  const unsure = [...labels.keys()].filter((t) => labels[t] === FREE || doubtful[labels[t]]);
  const leftovers = patchesOf(survey, unsure, isSmooth).flatMap((triangles): MeshRegion[] => {
    const free = triangles.filter((t) => labels[t] === FREE);
    const facets = facetsOf(survey, free, TOLERANCES[1] * survey.rounding);
    const pieces = new Set(triangles.map((t) => labels[t]).filter((label) => label !== FREE)).size;
    if (facets.length + 2 * pieces < FREE_FORM_FACETS) return withShortFillets(survey, facets);
    // A flat far larger than the facets around it is a face.
    const sizes = facets.map((facet) => areaOf(survey, facet.triangles));
    const least = Math.max((SMALL / 8) * whole, 10 * quantile(Float64Array.from(sizes), 0.75));
    const flats = facets.filter((_, k) => sizes[k] > least);
    const flat = new Set(flats.flatMap((facet) => facet.triangles));
    for (const t of triangles) labels[t] = FREE;
    const rest = patchesOf(
      survey,
      triangles.filter((t) => !flat.has(t)),
    );
    return [
      ...flats,
      ...rest.flatMap((part): MeshRegion[] =>
        part.length < FREE_FORM_FACETS
          ? facetsOf(survey, part, TOLERANCES[1] * survey.rounding)
          : [{ triangles: part }],
      ),
    ];
  });
  return [...relabelled(regions, labels).filter(({ triangles }) => triangles.length > 0), ...leftovers];
}
