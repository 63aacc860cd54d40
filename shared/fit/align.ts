// Standing a model on the axes: by its flat faces where it has them, and otherwise by its principal axes.
import { neighbourhoodFinder } from '../cloud/neighbours';
import { boundsOf, centreOf } from '../core/bounds';
import { KnotworkError } from '../core/errors';
import { seededRandom } from '../core/random';
import { countUpTo, quantile } from '../core/statistics';
import {
  compose,
  IDENTITY,
  inverseOf,
  mapPoint,
  mapPoints,
  rotation,
  translation,
  type Transform,
} from '../core/transform';
import {
  across,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  lerp,
  listPoints,
  meanOf,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../core/vector';
import { leastDirections } from '../linalg/eigen';
import { buildBvh } from '../mesh/bvh';
import { sweptAreas, triangleCount, triangleNormal, type Mesh } from '../mesh/mesh';
import { principalFrame } from '../mesh/moments';
import type { CuttingPlane } from '../mesh/section';
import { clusterVertices } from '../mesh/vertex-clustering';
import { cosineOf } from './machined/regions';
import { cornersOf } from './machined/survey';

/** A flat face with this share of the area is the model's base. Flat faces that have it together give the axes. */
const BASE_SHARE = 0.15;
/** Smaller faces are not looked for. */
const LEAST_SHARE = 0.004;
const SAMPLES = 12_000;
/** Half the thickness of a flat face, in diagonals: that of a CAD export, of a good scan, and of a phone's. */
const BANDS = [3e-4, 1e-3, 3e-3];
/**
 * A flat face has this share of what lies within three times its band. The top of a cylinder has 1/√3 of that, and
 * of a dome 1/3.
 */
const FLATNESS = 0.85;
/** How well the normals of a rough face agree, and those of faces that count as parallel or square. */
const [FACING, PARALLEL, SQUARE] = [cosineOf(30), cosineOf(3), cosineOf(87)];

/** A point of the surface. All stand for the same area. The normal of a cloud faces either way. */
interface Sample {
  point: Vec3;
  normal: Vec3;
}

interface Surveyed {
  samples: Sample[];
  centre: Vec3;
  /** About the diagonal, but the same in any position. */
  size: number;
}

/** All that lies in one plane. Its normal points to the side on which most of the model is. */
export interface FlatFace extends CuttingPlane {
  share: number;
  /** How far its points stray from the plane. */
  roughness: number;
}

function survey(mesh: Mesh): Surveyed {
  const samples = triangleCount(mesh) > 0 ? sampleTriangles(mesh) : sampleCloud(mesh);
  const centre = meanOf(samples.map(({ point }) => point));
  const spread = samples.reduce((sum, { point }) => sum + distance(point, centre) ** 2, 0) / samples.length;
  return { samples, centre, size: 3.5 * Math.sqrt(spread) };
}

function sampleTriangles(mesh: Mesh): Sample[] {
  const swept = sweptAreas(mesh);
  const random = seededRandom(1);
  return Array.from({ length: SAMPLES }, (_, k) => {
    const t = Math.min(swept.length - 1, countUpTo(swept, (swept.at(-1)! * (k + random())) / SAMPLES));
    const [a, b, c] = cornersOf(mesh, t);
    return { point: lerp(a, lerp(b, c, random()), Math.sqrt(random())), normal: triangleNormal(mesh, t) };
  });
}

function sampleCloud(cloud: Mesh): Sample[] {
  const few = cloud.positions.length > 3 * SAMPLES ? clusterVertices(cloud, SAMPLES) : cloud;
  const around = neighbourhoodFinder(few.positions, buildBvh(few));
  return listPoints(few.positions).map((point, i) => ({
    point,
    normal: around(i, { fewest: 12, horizon: 12 }).normal,
  }));
}

const heightOf = ({ point }: Sample, plane: CuttingPlane): number =>
  dot(subtract(point, plane.point), plane.normal);

const within = (samples: readonly Sample[], plane: CuttingPlane, band: number): Sample[] =>
  samples.filter(
    (each) => Math.abs(dot(each.normal, plane.normal)) > FACING && Math.abs(heightOf(each, plane)) <= band,
  );

function planeThrough(samples: readonly Sample[]): CuttingPlane {
  const point = meanOf(samples.map((each) => each.point));
  return { point, normal: leastDirections(samples.map((each) => subtract(each.point, point)))[0] };
}

/** The plane near a sample. Its band narrows to the scatter of its points, which sheds fillets and nearby steps. */
function settle(
  samples: readonly Sample[],
  seed: Sample,
  size: number,
): CuttingPlane & { roughness: number } {
  let plane: CuttingPlane = seed;
  let band = BANDS[BANDS.length - 1] * size;
  for (let round = 0; round < 10; round++) {
    const near = within(samples, plane, band);
    if (near.length < 3) break;
    const fitted = (plane = planeThrough(near));
    const scatter = quantile(
      Float64Array.from(near, (each) => Math.abs(heightOf(each, fitted))),
      0.5,
    );
    if (round >= 2) band = Math.min(band, Math.max(4 * scatter, 1e-9 * size));
  }
  return { ...plane, roughness: band };
}

/** The flat faces among some of the samples, largest first: each time, the best of a few seeds (RANSAC). */
function flatFaces({ samples, centre, size }: Surveyed, among = samples): FlatFace[] {
  const random = seededRandom(2);
  const least = Math.max(3, LEAST_SHARE * samples.length);
  const found: FlatFace[] = [];
  let rest = among;
  for (let round = 0; round < 16 && rest.length >= least; round++) {
    const pick = (count: number): Sample[] =>
      Array.from({ length: count }, () => rest[Math.floor(random() * rest.length)]);
    const jury = pick(1000);
    const votes = pick(64).map((seed) => ({ seed, count: within(jury, seed, BANDS[1] * size).length }));
    const plane = settle(rest, votes.reduce((a, b) => (b.count > a.count ? b : a)).seed, size);
    const countWithin = (band: number): number => within(samples, plane, band * size).length;
    const band = BANDS.find((each) => countWithin(each) >= Math.max(least, FLATNESS * countWithin(3 * each)));
    const taken = new Set(within(rest, plane, Math.max((band ?? BANDS[2]) * size, plane.roughness)));
    rest = rest.filter((each) => !taken.has(each));
    if (band === undefined || taken.size < least) continue;
    // A model that is all flat keeps its front up.
    const above = dot(subtract(centre, plane.point), plane.normal);
    const side =
      Math.abs(above) > band * size
        ? above
        : dot(meanOf([...taken].map(({ normal }) => normal)), plane.normal);
    found.push({
      ...plane,
      normal: scale(plane.normal, side < 0 ? -1 : 1),
      share: taken.size / samples.length,
    });
  }
  return found.sort((a, b) => b.share - a.share);
}

/** The largest face that is large enough to be a base, and if possible one with nothing under it. */
function baseAmong(
  faces: readonly FlatFace[],
  { samples, size }: Surveyed,
  share: number,
): FlatFace | undefined {
  const large = faces.filter((face) => face.share >= share);
  const bears = (face: FlatFace): boolean => {
    const depth = Math.max(3 * face.roughness, BANDS[1] * size);
    return samples.filter((each) => heightOf(each, face) < -depth).length <= LEAST_SHARE * samples.length;
  };
  return large.find(bears) ?? large.at(0);
}

/** What a scanned thing stands on, such as a table: a flat face with a third of the share that a base needs. */
export function findGround(mesh: Mesh): FlatFace | undefined {
  const surveyed = survey(mesh);
  return baseAmong(flatFaces(surveyed), surveyed, BASE_SHARE / 3);
}

/** The normal to which the most area is parallel or square. */
function mainNormal(faces: readonly FlatFace[]): Vec3 | undefined {
  const weight = ({ normal }: FlatFace): number =>
    faces.reduce((sum, other) => {
      const agreement = Math.abs(dot(normal, other.normal));
      return sum + other.share * (agreement > PARALLEL ? 1 : agreement < SQUARE ? 0.5 : 0);
    }, 0);
  return faces.toSorted((a, b) => weight(b) - weight(a)).at(0)?.normal;
}

/** The rigid move that takes a frame, of two unit vectors at right angles, onto the axes. */
const ontoAxes = (x: Vec3, z: Vec3, origin: Vec3): Transform => inverseOf({ x, y: cross(z, x), z, origin });

/**
 * Moves the middle of a model's box to the origin, and turns its main planes or axes onto x, y and z. The longest
 * side is z, unless the model has a base, which then lies on z = 0. Of the ways to do that, it turns the least.
 */
export function alignment(mesh: Mesh): Transform {
  const surveyed = survey(mesh);
  if (!(surveyed.size > 0)) return translation(scale(centreOf(boundsOf(mesh.positions)), -1));
  const principal = principalFrame(mesh);
  // A straight line lies in any number of planes, and has no face.
  const isLine = surveyed.samples.every(
    ({ point }) => length(across(subtract(point, surveyed.centre), principal.x)) <= 1e-9 * surveyed.size,
  );
  const faces = isLine ? [] : flatFaces(surveyed);
  const base = baseAmong(faces, surveyed, BASE_SHARE);
  const isBlocky = faces.reduce((sum, { share }) => sum + share, 0) >= BASE_SHARE;
  const first = base?.normal ?? (isBlocky ? mainNormal(faces)! : axisOf(principal.x, faces));
  const upright = surveyed.samples.filter(({ normal }) => Math.abs(dot(normal, first)) < 0.3);
  const walls = flatFaces(surveyed, upright).filter(({ normal }) => Math.abs(dot(normal, first)) < SQUARE);
  const widest = Math.abs(dot(principal.x, first)) < Math.SQRT1_2 ? principal.x : principal.y;
  const second = normalize(across(mainNormal(walls) ?? widest, first));

  const boundsUnder = (transform: Transform): ReturnType<typeof boundsOf> =>
    boundsOf(mapPoints(transform, mesh.positions));
  const { min, max } = boundsUnder(ontoAxes(second, first, surveyed.centre));
  const ranked = [second, cross(first, second), first]
    .map((axis, c) => ({ axis, extent: base && c === 2 ? Infinity : max[c] - min[c] }))
    .sort((a, b) => b.extent - a.extent);
  const [z, x] = ranked.map(({ axis }) => axis);
  const turns = (base ? [z] : [z, scale(z, -1)]).flatMap((up) =>
    [x, scale(x, -1)].map((ahead) => ontoAxes(ahead, up, surveyed.centre)),
  );
  // A model that is about upright is not turned over.
  const likeness = (turn: Transform): number => turn.x[0] + turn.y[1] + 4 * turn.z[2];
  const turn = turns.reduce((a, b) => (likeness(b) > likeness(a) ? b : a));
  const middle = centreOf(boundsUnder(turn));
  return compose(
    translation([-middle[0], -middle[1], -(base ? mapPoint(turn, base.point) : middle)[2]]),
    turn,
  );
}

/** The end of a shaft tells its axis better than the moments do, which a keyway or a boss will tilt. */
function axisOf(longest: Vec3, faces: readonly FlatFace[]): Vec3 {
  return faces.find(({ normal }) => Math.abs(dot(normal, longest)) > PARALLEL)?.normal ?? longest;
}

/** The first point goes to the origin, the second onto the positive x axis, and the third to z = 0 with y above 0. */
export function alignmentByPoints([origin, onX, inPlane]: readonly Vec3[]): Transform {
  const [toX, toY] = [subtract(onX, origin), subtract(inPlane, origin)];
  const z = cross(toX, toY);
  if (!(length(z) > 1e-6 * length(toX) * length(toY)))
    throw new KnotworkError(
      'geometry',
      'The three points lie in a line. Pick the third farther to the side.',
    );
  return ontoAxes(normalize(toX), normalize(z), origin);
}

/** The least turn that takes a unit direction onto z, and the move that takes a point to the origin. */
export function alignmentOnto(point: Vec3, direction: Vec3): Transform {
  const hinge = cross(direction, IDENTITY.z);
  const degrees = (angleBetween(direction, IDENTITY.z) * 180) / Math.PI;
  return compose(rotation(length(hinge) > 0 ? hinge : IDENTITY.x, degrees), translation(scale(point, -1)));
}
