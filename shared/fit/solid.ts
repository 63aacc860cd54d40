// A surface made solid, by caps or a wall or both, with the verdict on what comes of it.
import type { Body, BodyFace, Draft } from '../brep/body';
import { polygonalFace } from '../brep/loops';
import { lumpsOf, measureBody, sizeOfBody } from '../brep/measure';
import type { Primitive } from '../brep/primitive';
import { validateBody } from '../brep/validate';
import { assemble } from '../construct/assemble';
import { CAP_STYLES, capperOf, type CapStyle } from '../construct/cap';
import type { WallReading } from '../construct/offset';
import { thicken } from '../construct/thicken';
import { KnotworkError, unlessRefused } from '../core/errors';
import type { Progress } from '../core/progress';
import { distance, type Vec3 } from '../core/vector';
import { formatNumber, formatPoint, plural } from '../core/words';
import { buildBvh } from '../mesh/bvh';
import { surfaceDomain, type Face } from '../spline/surface';
import { tessellateAffordably } from '../tessellate/body';
import { freeWall } from './free-wall';
import { FAULT_KINDS, type BodySummary, type Fault, type Verdict } from './result';
import { findCrossings } from './verify/crossings';
import { findFolds } from './verify/folds';
import { findOverlaps } from './verify/overlaps';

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

/** A wall is at least this share of its body's size, below which its two sides could not be told apart. */
const THINNEST = 1e-5;

/** A wall is thinned at its faults so many times at most, or once if another will do, unless so many of its triangles have one. */
const MENDING = { rounds: 2, spots: 1000 };

/** A film with more control points follows a ragged or steep rim, along which no copy of it can be mitred. */
const SMOOTH_FILM = 1000;

/** `source` is that of its face, as the draft had it. */
type FaultySpot = Fault & { point: Vec3; source: number };

/** A solid with what was found of it. */
interface Attempt {
  model: BoundedModel;
  /** Its body as it was drafted, with no shell turned over to face outward. */
  drafted: Body;
  misses: WallReading[];
  spots: FaultySpot[];
  /** The rules of a body that it breaks. */
  broken: string[];
  notes: string[];
  /** Its wall closes an opening, a neck or a bore. */
  shuts?: boolean;
}

function attemptOf(draft: Draft, before: BoundedModel, misses: WallReading[] = []): Attempt {
  const body = assemble(draft);
  return {
    ...modelOf(draft, body, before),
    misses,
    spots: spotsOf(body),
    broken: brokenRules(body),
    notes: [],
  };
}

/** No form of cap or wall is to blame for rules that the body under it breaks too. */
const isSoundOn = ({ spots, broken }: Attempt, before: Body): boolean =>
  spots.length === 0 && (broken.length === 0 || brokenRules(before).length > 0);

const CAP_WORDS: Record<Exclude<CapStyle, 'plain'>, string> = {
  bevel: 'has a bevel',
  'low dome': 'is domed',
  'high dome': 'is domed',
  plinth: 'is a plinth with a flat floor',
};

/** Each cap that cuts the surface is tried in the next style. If none will do, all stay plain. */
function capped(given: BoundedModel, slack: number): Attempt & { isRagged: boolean } {
  const { openings, draftOf } = capperOf(given.body, slack, given.faces.length);
  const attemptIn = (styles: CapStyle[]): Attempt & { isRagged: boolean; blamed: number[] } => {
    const { draft, owners } = draftOf(styles);
    const attempt = attemptOf(draft, given);
    const isRagged =
      styles.includes('bevel') ||
      draft.faces.some(
        ({ source, surface }) => owners.has(source) && surface.points.length > 3 * SMOOTH_FILM,
      );
    return { ...attempt, isRagged, blamed: attempt.spots.flatMap(({ source }) => owners.get(source) ?? []) };
  };
  let styles = Array.from({ length: openings }, (): CapStyle => 'plain');
  const plain = attemptIn(styles);
  const { area, volume } = measureBody(plain.model.body);
  if (Math.abs(volume) < FLAT * area * sizeOfBody(given.body))
    throw new KnotworkError(
      'geometry',
      'The surface is flat, so a cap encloses nothing. Thicken it instead.',
    );
  if (isSoundOn(plain, given.body) || isTangled(given.body)) return plain;

  let blamed = plain.blamed;
  for (let round = 1; round < CAP_STYLES.length; round++) {
    const changes = (k: number): boolean => blamed.length === 0 || blamed.includes(k);
    const next = styles.map((style, k) => (changes(k) ? CAP_STYLES[CAP_STYLES.indexOf(style) + 1] : style));
    const tried = unlessRefused(() => attemptIn(next));
    if (tried && isSoundOn(tried, given.body)) {
      const words = new Set(next.flatMap((style) => (style === 'plain' ? [] : CAP_WORDS[style])));
      const harm = plain.spots[0]
        ? `cut the surface at ${formatPoint(plain.spots[0].point)}`
        : 'not meet the rim';
      const note = `The cap ${[...words].join(' or ')}, since it would otherwise ${harm}.`;
      return { ...tried, notes: [note] };
    }
    [styles, blamed] = [next, tried?.blamed ?? blamed];
  }
  return plain;
}

/** Whether a surface folds or passes through itself as it is, which no cap or wall can mend. */
const isTangled = (body: Body): boolean => spotsOf(body).length > 0;

/** A free wall that is not sound is tried again on coarser lattices, which round more off and fill more. */
const GRAINS = [1, 1.3, 1.7];
const FREE_WALL =
  'The wall cannot copy every face of the surface, so its far side is fitted afresh. It fills whatever is too narrow for it.';
const FILLED = 'The wall leaves no room for a hollow, so the solid is filled.';

/** What a wall is put on. */
interface Backing extends Pick<Attempt, 'model' | 'drafted'> {
  isRagged: boolean;
  /** The same with its caps, if it came open. */
  closed?: () => Attempt;
}

/** The first sound one, or else the one with the fewest faults. */
function fittedWall(backing: Backing, thickness: number): Attempt | undefined {
  const { model, drafted } = backing;
  let best: Attempt | undefined;
  let hasRoom = true;
  for (let k = 0; k < GRAINS.length && hasRoom; k++) {
    const tried = unlessRefused(() => {
      const made = freeWall(drafted, thickness, model.faces.length, GRAINS[k]);
      hasRoom = made !== undefined;
      if (!made) return filled(backing, thickness);
      const { draft, misses, shut } = made;
      const notes = shut ? [FREE_WALL, `The wall shuts a passage near ${formatPoint(shut)}.`] : [FREE_WALL];
      return { ...attemptOf(draft, model, misses), notes, shuts: shut !== undefined };
    });
    if (tried && isSoundOn(tried, drafted)) return tried;
    if (tried && (!best || tried.spots.length < best.spots.length)) best = tried;
  }
  return best;
}

/** Caps in place of a wall, if what they enclose is on the wall's side, and on average no thinner than it. */
function filled({ closed }: Backing, thickness: number): Attempt | undefined {
  const solid = closed?.();
  if (!solid) return undefined;
  const { area, volume } = measureBody(solid.drafted);
  const walls = (-2 * volume) / (area * thickness);
  return walls >= 1 ? { ...solid, notes: [...solid.notes, FILLED], shuts: true } : undefined;
}

/**
 * The first of these that is sound: a wall that copies the faces of its surface, a free one that leaves every passage
 * open, a copy that is thinner where it must be, and a free one that shuts a passage.
 */
function walled(backing: Backing, thickness: number, progress?: Progress): Attempt {
  const { model, drafted, isRagged } = backing;
  const isSound = (attempt: Attempt): boolean => isSoundOn(attempt, drafted);
  let refusal: KnotworkError | undefined;
  /** Undefined if it is pinched, and for good once it has been refused. */
  const copy = (cramped?: Vec3[]): Attempt | undefined => {
    try {
      const made = refusal ? undefined : thicken(drafted, thickness, model.faces.length, cramped);
      return made && attemptOf(made.draft, model, made.misses);
    } catch (error) {
      if (!(error instanceof KnotworkError)) throw error;
      refusal = error;
      return undefined;
    }
  };
  let copied = isRagged ? undefined : copy();
  if (copied && isSound(copied)) return copied;
  if (!isRagged && !refusal && isTangled(drafted)) {
    copied ??= copy([]);
    if (copied) return copied;
  }

  progress?.('Fitting the wall', 0.4);
  const free = fittedWall(backing, thickness);
  const sound = free && isSound(free) ? free : undefined;
  if (free && (isRagged || (sound && !sound.shuts))) return free;

  copied ??= copy([]);
  const cramped: Vec3[] = [];
  for (let [round, last] = [0, copied]; last; round++) {
    if (isSound(last)) return last;
    const { length } = last.spots;
    if (round === (sound ? 1 : MENDING.rounds) || length === 0 || length > MENDING.spots) break;
    progress?.('Mending the wall', 0.8 + 0.1 * round);
    cramped.push(...last.spots.map(({ point }) => point));
    last = copy(cramped);
  }
  const made = sound ?? copied ?? free;
  if (!made) throw refusal;
  return made;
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
  if (thickness !== undefined && !(Math.abs(thickness) >= THINNEST * size))
    throw new KnotworkError('geometry', 'The wall is too thin to tell its sides apart. Make it thicker.');
  const isOpen = given.body.shells.some(({ closed }) => !closed);
  const caps = options.cap && isOpen;
  if (caps) progress?.('Capping', 0);
  const surface = caps
    ? capped(given, slack)
    : {
        model: given,
        drafted: given.body,
        misses: [],
        spots: thickness === undefined ? spotsOf(given.body) : [],
        broken: thickness === undefined ? brokenRules(given.body) : [],
        notes: options.cap ? ['There is no opening to cap.'] : [],
        isRagged: false,
      };
  if (thickness !== undefined) progress?.('Thickening', 0.2);
  const closed = isOpen ? () => (caps ? surface : capped(given, slack)) : undefined;
  const made = thickness === undefined ? surface : walled({ ...surface, closed }, thickness, progress);
  const notes = new Set([...surface.notes, ...made.notes]);

  const { model, misses } = made;
  const { body } = model;
  const faults = faultsOf(made, size);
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
function modelOf(draft: Draft, body: Body, before: BoundedModel): Pick<Attempt, 'model' | 'drafted'> {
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
  const folds = findFolds(body.faces, mesh, FOLD_WIDTH);
  return [...folds, ...crossings].map(({ point, face }, k) => ({
    kind: k < folds.length ? 'fold' : 'crossing',
    point,
    source: body.faces[face].source,
  }));
}

function brokenRules(body: Body): string[] {
  const isCracked = body.tolerance > WIDEST_GAP * sizeOfBody(body);
  return [...validateBody(body), ...(isCracked ? ['Its faces do not meet along their edges.'] : [])];
}

function faultsOf({ spots, broken }: Attempt, size: number): Fault[] {
  return [
    ...FAULT_KINDS.flatMap((kind) =>
      distinctPlaces(
        spots.filter((spot) => spot.kind === kind),
        size,
      ).map(({ point }) => ({ kind, point })),
    ),
    ...broken.slice(0, 1).map((detail): Fault => ({ kind: 'invalid', detail })),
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
