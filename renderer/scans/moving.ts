// Moving, turning, aligning and mirroring the selection. Each is one edit of the document.
import { batch, computed, signal } from '@preact/signals';
import { boundsOf, centreOf, type Bounds } from '../../shared/core/bounds';
import {
  compose,
  IDENTITY,
  inverseOf,
  mapPoint,
  poseOf,
  reflection,
  scaleFactor,
  scaling,
  transformOf,
  translation,
  type Transform,
} from '../../shared/core/transform';
import { MILLIMETRES, type Units } from '../../shared/core/units';
import { scale, type Vec3 } from '../../shared/core/vector';
import { curveTrack, isCurve, isSurface } from '../../shared/document/build';
import type {
  Anchor,
  DocumentObject,
  KnotDocument,
  ObjectId,
  ScanObject,
} from '../../shared/document/document';
import { duplicateObjects, keepObjects, renameObject, updateObject } from '../../shared/document/edit';
import { convertUnits, moveObjects, movingWith, scaleObjects } from '../../shared/document/move';
import { alignmentByPoints } from '../../shared/fit/align';
import type { CuttingPlane } from '../../shared/mesh/section';
import { runJob } from '../app/jobs';
import { doc, edit, select, selection } from '../app/store';
import { memoized } from '../inspect/derived';
import { forgetPlaces } from '../inspect/settings';
import { cachedBounds, outlinePoints } from '../viewport/extent';
import { frameIn, panes, resetCameras } from '../viewport/views';
import { builtOf, tryBuilding } from '../workspaces/model/geometry';

/** The selection and what goes with it. With no selection, everything. */
export const moving = computed(() => {
  const document = doc.value;
  return movingWith(document, selection.value.length > 0 ? selection.value : idsOf(document.objects));
});

const idsOf = (objects: readonly DocumentObject[]): ObjectId[] => objects.map(({ id }) => id);

/** The result of a fit or a solid may arrive at any time, which does not move anything. */
const leaders = computed(() => moving.value.filter(({ kind }) => kind !== 'fit' && kind !== 'solid'));

/** Points that span an object. What is drawn will not do: after a move, a surface is meshed again in the background. */
function pointsOf(object: DocumentObject): Float64Array[] {
  if (object.kind === 'scan') return [object.mesh.positions];
  if (object.kind === 'spline' && object.face)
    return [object.face, ...(object.joined ?? [])].map(({ surface }) => surface.points);
  const built = isSurface(object) && builtOf(object);
  const points = built
    ? !built.stale && built.result?.mesh.positions
    : isCurve(object) && tryBuilding(() => curveTrack(doc.value, object.id)).result?.curve.points;
  return points ? [points] : [];
}

export const extent = computed((): Bounds | undefined => {
  const boxes = leaders.value
    .flatMap(pointsOf)
    .filter(({ length }) => length > 0)
    .map(cachedBounds);
  return boxes.length > 0 ? boundsOf(boxes.flatMap(({ min, max }) => [...min, ...max])) : undefined;
});

/** The point that turns are about, and the turns so far, in degrees about x, then y, then z. */
export interface Stance {
  centre: Vec3;
  angles: Vec3;
}

/** By the objects as they stood, so that undo brings the numbers back, and the centre holds still during turns. */
const stances = memoized((..._objects: DocumentObject[]) => signal<Stance | undefined>(undefined));

export const stance = computed(
  (): Stance | undefined =>
    extent.value &&
    (stances(...leaders.value).value ?? { centre: centreOf(extent.value), angles: [0, 0, 0] }),
);

const placed = ({ centre, angles }: Stance): Transform =>
  transformOf({ position: centre, angles, factors: [1, 1, 1], shear: IDENTITY });

/** The same transform, acting about a point. */
export const about = (point: Vec3, transform: Transform): Transform =>
  compose(translation(point), transform, translation(scale(point, -1)));

function move(label: string, transform: Transform, next?: Stance): void {
  batch(() => {
    edit(label, (document) => moveObjects(document, idsOf(moving.peek()), transform));
    stances(...leaders.peek()).value = next;
  });
}

export function takeStance(label: string, changes: Partial<Stance>): void {
  const now = stance.peek();
  if (!now) return;
  const next = { ...now, ...changes };
  move(label, compose(placed(next), inverseOf(placed(now))), next);
}

/** For a rigid transform. */
export function moveBy(label: string, transform: Transform): void {
  const now = stance.peek();
  if (now)
    move(label, transform, {
      centre: mapPoint(transform, now.centre),
      angles: poseOf(compose(transform, placed(now))).angles,
    });
}

/** Brings these objects into every viewport. */
function frameObjects(objects: readonly DocumentObject[]): void {
  const points = outlinePoints(
    objects.flatMap(pointsOf).map((positions) => ({ kind: 'points', id: '', positions })),
  );
  if (points.length === 0) return;
  for (const pane of panes.peek()) frameIn(pane, points);
}

/** A move that may take the selection anywhere, and after which z is up. */
function stand(label: string, transform: Transform): void {
  const isAll = moving.peek().length === movingWith(doc.peek(), idsOf(doc.peek().objects)).length;
  batch(() => {
    edit(label, (document) => {
      const moved = moveObjects(document, idsOf(moving.peek()), transform);
      return isAll ? { ...moved, view: { up: 'z' } } : moved;
    });
    frameObjects(moving.peek());
  });
}

/** Applies what a job finds, unless the selection has changed or moved meanwhile. */
async function standAs(label: string, found: Promise<Transform | undefined>): Promise<void> {
  const before = stances(...leaders.peek());
  const transform = await found;
  if (transform && before === stances(...leaders.peek())) stand(label, transform);
}

const ALIGNING = { title: 'Aligning', lane: 'align' };

export function alignAutomatically(): Promise<void> {
  // A comparison would bring in its reference, which stays where it is.
  const shapes = moving.peek().filter(({ kind }) => kind !== 'comparison');
  return standAs('Align', runJob('align', keepObjects(doc.peek(), idsOf(shapes)), ALIGNING));
}

export type Datum = 'points' | 'face' | 'axis';

export async function alignBy(by: Datum, picked: readonly Anchor[]): Promise<void> {
  const [{ object, point }] = picked;
  if (!moving.peek().some(({ id }) => id === object)) select([object]);
  if (by === 'points')
    return stand('Align by three points', alignmentByPoints(picked.map((each) => each.point)));
  const input = { document: keepObjects(doc.peek(), [object]), id: object, point, by };
  await standAs(
    `Align by ${by === 'face' ? 'a face' : 'an axis'}`,
    runJob('alignByFeature', input, ALIGNING),
  );
}

export function mirror(plane: CuttingPlane, copies: boolean): void {
  if (!copies) return move('Mirror', reflection(plane));
  const originals = moving.peek();
  const { document, ids } = duplicateObjects(doc.peek(), idsOf(originals));
  const named = ids.reduce(
    (renamed, id, i) => renameObject(renamed, id, `${originals[i].name} mirrored`),
    document,
  );
  batch(() => {
    edit('Mirror a copy', () => moveObjects(named, ids, reflection(plane)));
    select(ids);
  });
}

export function scaleBy(factor: number): void {
  const now = stance.peek();
  if (now) move('Scale', about(now.centre, scaling([factor, factor, factor])), now);
}

/** The scans among what moves that are no longer where their files had them. */
export const displaced = computed(() =>
  moving.value.filter(
    (object): object is ScanObject => object.kind === 'scan' && !isOnlyScaled(object.placement ?? IDENTITY),
  ),
);

const isOnlyScaled = ({ x, y, z, origin }: Transform): boolean =>
  x[0] > 0 && x[0] === y[1] && x[0] === z[2] && [...x, ...y, ...z, ...origin].filter(Boolean).length === 3;

/** Takes back every move, turn and mirroring of the scans. Their scale stays, since it may be that of their unit. */
export function putBack(): void {
  const back = (document: KnotDocument, { id, placement = IDENTITY }: ScanObject): KnotDocument => {
    const factor = scaleFactor(placement);
    const scaled = scaling([factor, factor, factor]);
    const moved = moveObjects(document, [id], compose(scaled, inverseOf(placement)));
    return updateObject<ScanObject>(moved, id, { placement: factor === 1 ? undefined : scaled });
  };
  batch(() => {
    edit('Put back', (document) => displaced.peek().reduce(back, document));
    frameObjects(moving.peek());
  });
}

/** An edit after which everything has another size. */
function rescale(label: string, change: (document: KnotDocument) => KnotDocument): void {
  batch(() => {
    edit(label, change);
    forgetPlaces();
    resetCameras(['fit', 'model']);
    frameObjects(doc.peek().objects.filter(({ visible }) => visible));
  });
}

/** Takes the document's numbers to be in one unit, and scales them to another. */
export const changeUnits = (from: Units, to: Units): void =>
  rescale('Convert units', (document) => convertUnits({ ...document, units: from }, to));

/** Scales objects whose numbers are in another unit to that of the document. */
export function adoptUnit(ids: readonly ObjectId[], theirs: Units): void {
  const factor = MILLIMETRES[theirs] / MILLIMETRES[doc.peek().units];
  rescale('Convert units', (document) => scaleObjects(document, ids, factor));
}
