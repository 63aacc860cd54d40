// A surface made solid, by caps or a wall or both, with the verdict on what comes of it.
import type { Body, BodyFace, Draft } from '../brep/body';
import { polygonalFace } from '../brep/loops';
import { lumpsOf, measureBody, sizeOfBody } from '../brep/measure';
import type { Primitive } from '../brep/primitive';
import { validateBody } from '../brep/validate';
import { assemble } from '../construct/assemble';
import { cap } from '../construct/cap';
import type { WallReading } from '../construct/offset';
import { thicken } from '../construct/thicken';
import { KnotworkError } from '../core/errors';
import type { Progress } from '../core/progress';
import { distance, type Vec3 } from '../core/vector';
import { formatNumber, formatPoint, plural } from '../core/words';
import { buildBvh } from '../mesh/bvh';
import { surfaceDomain, type Face } from '../spline/surface';
import { tessellateAffordably } from '../tessellate/body';
import { FAULT_KINDS, type BodySummary, type Fault, type Verdict } from './result';
import { findCrossings, findOverlaps } from './verify/crossings';
import { findFolds } from './verify/folds';

export interface SolidOptions {
  /** Close every opening. With a wall too, that comes first, and the solid is hollow. */
  cap: boolean;
  /** A wall towards the side that the surface faces, or if negative away from it. */
  thickness?: number;
}

export interface SolidFace extends Face {
  primitive?: Primitive;
}

/** Faces as users see them, and a body whose `source`s index those. */
export interface BoundedModel {
  faces: SolidFace[];
  body: Body;
}

export interface Solid extends BoundedModel {
  /** There are no faults. */
  sound: boolean;
  faults: Fault[];
  /** The places at which there was no room for the whole wall, thinnest first. */
  thin: WallReading[];
  /** The places at which a hollow was too tight for the wall and was rounded off, thickest first. */
  thick: WallReading[];
  bodies: BodySummary[];
  warnings: string[];
}

/** Places within this share of the body's size are one. Nobody visits more than so many of one kind. */
const PLACES = { radius: 0.08, most: 8 };
/** Of the body's size. A wider gap between faces is a crack. */
const WIDEST_GAP = 1e-3;
/** Of the body's size. A wall has narrow ridges by right, at a notch of a rim or in a fork, so only a narrower one is a fold. */
const FOLD_WIDTH = 2e-5;
const MOST_TRIANGLES = 400_000;
/** A solid with less volume than its area times this share of its size has none. */
const FLAT = 1e-6;

/** The slopes at which a cap that cuts its surface is tried as a dome. */
const SWELLS = [0.25, 0.8];
/** A wall is thinned at its faults so many times at most, unless so many of its triangles have one. */
const MENDING = { rounds: 2, spots: 1000 };

type FaultySpot = Fault & { point: Vec3 };

/** A solid with what was found of it. */
interface Attempt {
  model: BoundedModel;
  /** Its body as it was drafted, with no shell turned over to face outward. */
  drafted: Body;
  misses: WallReading[];
  spots: FaultySpot[];
}

function attemptOf(draft: Draft, before: BoundedModel): Attempt {
  const { model, drafted } = modelOf(draft, before);
  return { model, drafted, misses: [], spots: spotsOf(model.body) };
}

/** `slack` is how well the model is known: a rim that is so near to a plane is taken to lie in it. */
export function makeSolid(
  given: BoundedModel,
  options: SolidOptions,
  slack: number,
  progress?: Progress,
): Solid {
  const { thickness } = options;
  const size = sizeOfBody(given.body);
  const isClosed = given.body.shells.every(({ closed }) => closed);
  const notes = options.cap && isClosed ? ['There is no opening to cap.'] : [];
  let made: Attempt = { model: given, drafted: given.body, misses: [], spots: [] };
  if (options.cap && !isClosed) {
    progress?.('Capping', 0);
    const capped = (swell: number): Attempt =>
      attemptOf(cap(given.body, slack, given.faces.length, swell), given);
    made = capped(0);
    const { area, volume } = measureBody(made.model.body);
    if (Math.abs(volume) < FLAT * area * size)
      throw new KnotworkError(
        'geometry',
        'The surface is flat, so a cap encloses nothing. Thicken it instead.',
      );
    for (const swell of SWELLS) {
      const domed = made.spots.length > 0 ? capped(swell) : undefined;
      if (domed?.spots.length !== 0) continue;
      notes.push(
        `The cap is domed, since it would otherwise cut the surface at ${formatPoint(made.spots[0].point)}.`,
      );
      made = domed;
    }
  } else if (thickness === undefined) made = { ...made, spots: spotsOf(given.body) };
  if (thickness !== undefined) {
    const { model, drafted } = made;
    const walled = (cramped: Vec3[]): Attempt => {
      const { draft, misses } = thicken(drafted, thickness, model.faces.length, cramped);
      return { ...attemptOf(draft, model), misses };
    };
    progress?.('Thickening', 0.2);
    made = walled([]);
    const cramped: Vec3[] = [];
    for (let [round, last] = [0, made]; round < MENDING.rounds && made.spots.length > 0; round++) {
      if (last.spots.length > MENDING.spots) break;
      progress?.('Mending the wall', 0.6 + 0.2 * round);
      cramped.push(...last.spots.map(({ point }) => point));
      last = walled(cramped);
      if (last.spots.length === 0) made = last;
    }
  }

  const { model, misses, spots } = made;
  const { body } = model;
  const faults = faultsOf(body, spots, size);
  const wall = Math.abs(thickness ?? 0);
  const thinnestFirst = misses.toSorted((a, b) => a.thickness - b.thickness);
  const thin = distinctPlaces(
    thinnestFirst.filter((each) => each.thickness < wall),
    size,
  );
  const thick = distinctPlaces(thinnestFirst.filter((each) => each.thickness > wall).reverse(), size);
  const bodies = lumpsOf(body).map((lump): BodySummary => {
    const { area, volume } = measureBody(body, lump);
    const surfaces = [...new Set(lump.faces.map((face) => body.faces[face].source))];
    return { surfaces, area, volume: lump.closed ? volume : null };
  });
  const warnings = [...notes, ...describeFaults(faults, options), ...describeWall(thin, thick, wall)];
  return { ...model, sound: faults.length === 0, faults, thin, thick, bodies, warnings };
}

/** A solid still strays from the scan wherever the fit does that it is made of. */
export function verdictOfSolid(
  solid: Solid,
  fit?: Pick<Verdict, 'faults'>,
): Pick<Verdict, 'sound' | 'faults'> {
  const inherited = fit?.faults.filter(({ kind }) => !solid.faults.some((fault) => fault.kind === kind));
  const faults = [...solid.faults, ...(inherited ?? [])];
  return { sound: faults.length === 0, faults };
}

/** The body of a draft, with the faces that it has kept of a model, and those that are new. */
function modelOf(draft: Draft, before: BoundedModel): Pick<Attempt, 'model' | 'drafted'> {
  const body = assemble(draft);
  const [stated, final] = [draft, body].map(({ faces }) => new Map(faces.map((face) => [face.source, face])));
  const sources = [...final.keys()].sort((a, b) => a - b);
  const faces = sources.map((source): SolidFace => {
    const { reversed, primitive } = final.get(source)!;
    const { surface, trim } = before.faces[source] ?? looseFace(stated.get(source) ?? final.get(source)!);
    return { surface, ...(trim && { trim }), ...(reversed && { reversed }), ...(primitive && { primitive }) };
  });
  const numbers = new Map(sources.map((source, k) => [source, k]));
  const renumbered = body.faces.map((face) => ({ ...face, source: numbers.get(face.source)! }));
  const unturned = body.faces.map((face, k) => ({
    ...renumbered[k],
    reversed: (stated.get(face.source) ?? face).reversed,
  }));
  return { model: { faces, body: { ...body, faces: renumbered } }, drafted: { ...body, faces: unturned } };
}

/** A face that is the whole of its surface needs no trim. */
function looseFace(face: BodyFace): Face {
  const { surface, trim = [] } = polygonalFace(face, 64);
  const domain = surfaceDomain(surface);
  const isWhole =
    trim.length === 1 && trim[0].length === 8 && trim[0].every((x, k) => domain[k % 2].includes(x));
  return isWhole ? { surface } : { surface, trim };
}

/** Everywhere that a body folds or passes through itself. */
function spotsOf(body: Body): FaultySpot[] {
  const mesh = tessellateAffordably(body, MOST_TRIANGLES);
  const bvh = buildBvh(mesh);
  const crossings = [...findCrossings(body.faces, mesh, bvh), ...findOverlaps(body.shells, mesh, bvh)];
  return [
    ...findFolds(body.faces, mesh, FOLD_WIDTH).map(({ point }) => ({ kind: 'fold', point }) as const),
    ...crossings.map(({ point }) => ({ kind: 'crossing', point }) as const),
  ];
}

function faultsOf(body: Body, spots: FaultySpot[], size: number): Fault[] {
  const invalid = [
    ...validateBody(body),
    ...(body.tolerance > WIDEST_GAP * size ? ['Its faces do not meet along their edges.'] : []),
  ];
  return [
    ...FAULT_KINDS.flatMap((kind) =>
      distinctPlaces(
        spots.filter((spot) => spot.kind === kind),
        size,
      ),
    ),
    ...invalid.slice(0, 1).map((detail): Fault => ({ kind: 'invalid', detail })),
  ];
}

function distinctPlaces<T extends { point: Vec3 }>(found: T[], size: number): T[] {
  const places: T[] = [];
  for (const each of found) {
    if (places.length === PLACES.most) break;
    if (places.every(({ point }) => distance(point, each.point) >= PLACES.radius * size)) places.push(each);
  }
  return places;
}

const andMore = ({ length }: unknown[]): string =>
  length > 1 ? `, and in ${plural(length - 1, 'more place')}` : '';

function describeFaults(faults: Fault[], { thickness }: SolidOptions): string[] {
  const advice =
    thickness === undefined
      ? 'Crop the scan so that its rim is flat, or thicken it instead.'
      : 'Try a thinner wall, the other side, or a smoother surface.';
  const says = {
    fold: 'folds',
    crossing: 'passes through itself',
    invalid: 'may be refused by CAD programs',
  };
  return Object.entries(says).flatMap(([kind, words]) => {
    const own = faults.filter((fault) => fault.kind === kind);
    if (own.length === 0) return [];
    const [{ point, detail }] = own;
    return `The solid ${words}${point ? ` at ${formatPoint(point)}${andMore(own)}.` : `. ${detail}`} ${advice}`;
  });
}

function describeWall(thin: WallReading[], thick: WallReading[], wall: number): string[] {
  const where = (places: WallReading[]): string =>
    `${formatNumber(places[0].thickness)} at ${formatPoint(places[0].point)}${andMore(places)}`;
  return [
    ...(thin.length > 0
      ? [`The wall is thinner than ${formatNumber(wall)} where there is no room for it: ${where(thin)}.`]
      : []),
    ...(thick.length > 0
      ? [`The wall is rounded off where the surface bends too tightly for it, and thicker: ${where(thick)}.`]
      : []),
  ];
}
