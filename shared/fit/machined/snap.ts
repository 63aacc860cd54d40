// Makes exact what was meant to be parallel, perpendicular, coaxial, tangent or equal (after Benkő, Kós, Várady, Andor
// and Martin 2002). The surest surfaces are settled first. Each later one takes a value from them only if its own
// points then lie hardly further off, so a draft of half a degree survives.
import { distanceField, type Primitive } from '../../brep/primitive';
import {
  across,
  addScaled,
  cross,
  dot,
  flattenPoints,
  length,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../core/vector';
import { contactField, probesOf, reachOf, settle, touchAlong } from './meeting';
import { areaOf, steadyPoints, type PrimitiveRegion, type MeshRegion } from './regions';
import { refinePrimitive, rmsFrom, tubeOf, type Unknown } from './regression';
import type { Survey } from './survey';
import { traceBorders } from './topology';

/** A settled surface that another touches, and points near the line on which it does. */
interface Tangency {
  primitive: Primitive;
  near: Vec3[];
}

/** The sine of the widest angle over which a direction is tried. It only saves work: the residual decides. */
const NEARLY = 0.06;
/** In multiples of the noise: how far off an axis is still tried. It too only saves work. */
const FARTHEST = 50;
const WORLD: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function snapRegions(survey: Survey, regions: readonly MeshRegion[]): MeshRegion[] {
  const snapped = [...regions];
  const fields = regions.map(({ primitive }) => primitive && distanceField(primitive));
  const touching = traceBorders(survey, regions).chains.filter(({ left, right, vertices }) => {
    const [a, b] = [fields[left], fields[right ?? -1]];
    return a && b && touchAlong(survey, a, b, vertices);
  });
  const areas = regions.map(({ triangles }) => areaOf(survey, triangles));
  const rankOf = (k: number): number =>
    ['plane', 'cylinder', 'cone', 'torus', 'sphere'].indexOf(regions[k].primitive!.kind);
  const order = [...regions.keys()]
    .filter((k) => regions[k].primitive)
    .sort((a, b) => rankOf(a) - rankOf(b) || areas[b] - areas[a]);
  const settled = new Map<number, Primitive>();
  for (const k of order) {
    const tangencies = touching.flatMap(({ left, right, vertices }): Tangency[] => {
      const primitive = settled.get(left === k ? right! : right === k ? left : -1);
      return primitive
        ? [{ primitive, near: probesOf(vertices).map((v) => pointAt(survey.mesh.positions, v)) }]
        : [];
    });
    const primitive = snap(survey, regions[k] as PrimitiveRegion, [...settled.values()], tangencies);
    settled.set(k, primitive);
    snapped[k] = { ...regions[k], primitive };
  }
  return snapped;
}

function snap(
  survey: Survey,
  region: PrimitiveRegion,
  settled: Primitive[],
  tangencies: Tangency[],
): Primitive {
  const points = steadyPoints(survey, region, 1500);
  let best = refinePrimitive(region.primitive, points);
  const fixed: Unknown[] = [];
  let held: Tangency[] = [];
  const scatter = Math.max(rmsFrom(best, points), survey.noise / (survey.exported ? 4 : 2));
  // A few points are swayed by their own scatter: this is a χ² of 16. Many are swayed by the scanner's bias.
  const leeway = scatter ** 2 * Math.max(0.1, 48 / points.length);

  const accepts = (start: Primitive, unknowns: Unknown[], touching = held, room = leeway): boolean => {
    let moved = start;
    for (let round = 0; round < (touching.length > 0 ? 3 : 1); round++) {
      moved = refinePrimitive(moved, points, {
        fixed: [...fixed, ...unknowns],
        pins: pinsOf(survey, moved, touching),
      });
    }
    if (rmsFrom(moved, points) ** 2 > rmsFrom(best, points) ** 2 + room) return false;
    if (touching.length > 0 && rmsFrom(moved, pinsOf(survey, moved, touching)) > survey.rounding / 10)
      return false;
    [best, held] = [moved, touching];
    fixed.push(...unknowns);
    return true;
  };

  if (best.kind !== 'sphere') {
    const known = [...tangencies.map(({ primitive }) => primitive), ...settled].filter(
      ({ kind }) => kind !== 'sphere',
    );
    directionsNear(
      best.axis,
      known.map(({ axis }) => axis),
    ).some((axis) => accepts({ ...best, axis }, ['axis']));
  }
  if (best.kind === 'plane') return best;
  // A sphere takes the axis that it lies on. One that touches other surfaces is placed by them.
  if (best.kind === 'sphere' && tangencies.length === 0) {
    const sphere = best;
    settled
      .filter(({ kind }) => kind !== 'plane' && kind !== 'sphere')
      .some(({ origin, axis }) => {
        const shift = across(subtract(origin, sphere.origin), axis);
        const centred = { ...sphere, axis, origin: addScaled(sphere.origin, shift, 1) };
        return length(shift) < FARTHEST * survey.noise && accepts(centred, ['centre']);
      });
  }
  if (fixed.includes('axis'))
    axesNear(survey, best, settled).some((origin) => accepts({ ...best, origin }, ['centre']));
  if (fixed.includes('axis') && !fixed.includes('centre') && tangencies.length === 0) {
    axesCrossing(survey, best, settled).some((origin) => accepts({ ...best, origin }, ['centre']));
  }
  if (tangencies.length > 0 && !accepts(best, [], tangencies, Math.max(leeway, scatter ** 2))) {
    for (const tangency of tangencies.slice(0, 6))
      accepts(best, [], [...held, tangency], Math.max(leeway, scatter ** 2));
  }

  const sizes = settled.flatMap((other) =>
    other.kind === 'plane' || other.kind === 'cone' ? [] : [tubeOf(other)],
  );
  if (best.kind === 'cone') {
    const cone = best;
    const degrees = settled.flatMap((other) =>
      other.kind === 'cone' ? [(other.angle * 180) / Math.PI] : [],
    );
    valuesNear((cone.angle * 180) / Math.PI, degrees).some(
      (value) => value < 90 && accepts({ ...cone, angle: (value * Math.PI) / 180 }, ['angle']),
    );
  } else {
    const [round, name] = [best, best.kind === 'torus' ? 'minorRadius' : 'radius'] as const;
    valuesNear(tubeOf(round), sizes).some((value) => accepts({ ...round, [name]: value }, [name]));
  }
  if (best.kind === 'torus') {
    const torus = best;
    const rings = settled.flatMap((other) => (other.kind === 'torus' ? [other.radius] : []));
    valuesNear(torus.radius, rings).some((radius) => accepts({ ...torus, radius }, ['radius']));
  }
  return best;
}

/** The points of the settled surfaces at which a primitive faces as they do. To pass through these is to touch them. */
function pinsOf(survey: Survey, primitive: Primitive, tangencies: Tangency[]): Float64Array {
  const pins = tangencies.flatMap(({ primitive: other, near }) => {
    const field = distanceField(other);
    const contact = contactField(field, distanceField(primitive), survey.size);
    return near.map((point) => settle([field, contact], point, reachOf(survey)));
  });
  return flattenPoints(pins);
}

/** Directions that an axis may have been meant to have: a known one, or at right angles to two of them, or to one. */
function directionsNear(axis: Vec3, known: Vec3[]): Vec3[] {
  const distinct = (directions: Vec3[], most: number): Vec3[] =>
    directions.reduce<Vec3[]>(
      (kept, next) =>
        kept.length < most && kept.every((each) => length(cross(each, next)) > 1e-12)
          ? [...kept, next]
          : kept,
      [],
    );
  const all = [...known, ...WORLD];
  const square = distinct(
    all.filter((other) => Math.abs(dot(other, axis)) < NEARLY),
    4,
  );
  const common = square
    .flatMap((a, i) => square.slice(i + 1).map((b) => cross(a, b)))
    .filter((both) => length(both) > 0.1);
  const candidates = [
    ...known,
    ...common.map(normalize),
    ...WORLD,
    ...square.map((other) => normalize(across(axis, other))),
  ];
  return distinct(
    candidates.filter((other) => length(cross(other, axis)) < NEARLY),
    8,
  ).map((other) => scale(other, Math.sign(dot(other, axis))));
}

/** Where a primitive's origin would lie on each settled axis that runs beside its own. */
function axesNear({ noise }: Survey, { origin, axis }: Primitive, settled: Primitive[]): Vec3[] {
  const world = WORLD.map((each): Primitive => ({
    kind: 'cylinder',
    origin: [0, 0, 0],
    axis: each,
    radius: 1,
  }));
  return [...settled, ...world]
    .filter(
      (other) => other.kind !== 'plane' && other.kind !== 'sphere' && length(cross(other.axis, axis)) < 1e-12,
    )
    .map((other) => across(subtract(other.origin, origin), axis))
    .filter((shift) => length(shift) < FARTHEST * noise)
    .slice(0, 3)
    .map((shift) => addScaled(origin, shift, 1));
}

/** Where a primitive's origin would lie if its axis met each settled one that it passes closely, as a cross hole's does. */
function axesCrossing({ noise }: Survey, { origin, axis }: Primitive, settled: Primitive[]): Vec3[] {
  return settled
    .filter((other) => other.kind === 'cylinder' && length(cross(other.axis, axis)) > NEARLY)
    .map((other) => {
      const between = normalize(cross(other.axis, axis));
      return scale(between, dot(subtract(other.origin, origin), between));
    })
    .filter((shift) => length(shift) < 3 * noise)
    .slice(0, 2)
    .map((shift) => addScaled(origin, shift, 1));
}

/** The nearest known value, and then round numbers with ever more digits. */
function valuesNear(value: number, known: number[]): number[] {
  const nearest = known.toSorted((a, b) => Math.abs(a - value) - Math.abs(b - value)).slice(0, 1);
  const round = [2, 3, 4, 5].map((digits) => Number(value.toPrecision(digits)));
  return [...new Set([...nearest, ...round])].filter((other) => Math.abs(other - value) < 0.05 * value);
}
