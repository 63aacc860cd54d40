// The tool that selects objects, and picks and moves the points of curves.
import { signal } from '@preact/signals';
import { add, distance, dot, subtract, type Vec3 } from '../../../shared/core/vector';
import { curveTrack, isCurve } from '../../../shared/document/build';
import type { CurveObject, DocumentObject } from '../../../shared/document/document';
import { findObject } from '../../../shared/document/edit';
import { moveGrips, pointsOf, sameGrip, type Grip, type PlacedGrip } from '../../../shared/document/grips';
import { insertPoint } from '../../../shared/document/reshape';
import { crossingOf, raycastOnce } from '../../../shared/mesh/raycast';
import { liesIn, planeThrough } from '../../../shared/construct/figure';
import { nearestPlace } from '../../../shared/construct/track';
import { doc, select, selection, toggleSelected } from '../../app/store';
import type { Rectangle } from '../../viewport/camera';
import type { Drag, Pointer, Tool } from '../../viewport/tool';
import { layers } from '../../viewport/views';
import { meshOfObject, tryBuilding } from './geometry';
import { arrowUnder, gizmo } from './gizmo';
import {
  axesOf,
  FACING,
  flatAcross,
  meetLine,
  meetPlane,
  onScan,
  pixelsFrom,
  planeFor,
  REACH,
  snap,
  type Place,
} from './snapping';
import {
  activeIds,
  cursor,
  editShape,
  grippableCurves,
  gripsOfCurve,
  pick,
  picked,
  showsInSpace,
  unpick,
} from './state';

/** The box that is being dragged around points, in pixels. */
export const marquee = signal<Rectangle | undefined>(undefined);

/** The double click that ends a drawing must not also insert a point. */
let presses = 0;

export function forgetPresses(): void {
  presses = 0;
}

export const everyPoint = ({ shape }: CurveObject): Grip[] =>
  pointsOf(shape).map((_, index) => ({ index, part: 'point' }));

const adds = ({ shift, control }: Pointer): boolean => shift || control;

/** The item that is nearest on screen, if any is within reach. */
function nearest<T>(items: T[], pixels: (item: T) => number): T | undefined {
  const gaps = items.map(pixels);
  return items[gaps.indexOf(gaps.reduce((least, gap) => Math.min(least, gap), REACH))];
}

/** The curves whose points are shown, with those that are being worked on first. */
function curvesAt({ flat }: Pointer): CurveObject[] {
  const rank = ({ id }: CurveObject): number => Number(activeIds.peek().has(id));
  return layers.peek().control ? grippableCurves(flat).sort((a, b) => rank(b) - rank(a)) : [];
}

function gripUnder(pointer: Pointer): { curve: CurveObject; grip: PlacedGrip } | undefined {
  const all = curvesAt(pointer).flatMap((curve) => gripsOfCurve(curve).map((grip) => ({ curve, grip })));
  const pixels = ({ grip }: (typeof all)[number]): number => pixelsFrom(pointer, grip.position);
  // Sections lie behind each other, and the selected one is meant.
  return (
    nearest(
      all.filter(({ curve }) => selection.peek().includes(curve.id)),
      pixels,
    ) ?? nearest(all, pixels)
  );
}

function curveUnder(pointer: Pointer): { curve: DocumentObject; place: number; point: Vec3 } | undefined {
  const shown = doc
    .peek()
    .objects.filter((object) => object.visible && isCurve(object) && (pointer.flat || showsInSpace(object)));
  const all = shown.flatMap((curve) => {
    const track = tryBuilding(() => curveTrack(doc.peek(), curve.id)).result;
    if (!track) return [];
    const place = nearestPlace(track, (point) => pixelsFrom(pointer, point));
    return [{ curve, place, point: track.at(place).point }];
  });
  return nearest(all, ({ point }) => pixelsFrom(pointer, point));
}

function surfaceUnder({ ray }: Pointer): DocumentObject | undefined {
  const hits = doc.peek().objects.flatMap((object) => {
    const mesh = object.visible ? meshOfObject(object) : undefined;
    const hit = mesh && raycastOnce(mesh, ray);
    return hit ? [{ object, distance: hit.distance }] : [];
  });
  return hits.sort((a, b) => a.distance - b.distance).at(0)?.object;
}

/** The normal of a flat curve's plane. Three points always have one, which their author did not mean. */
function ownPlane({ id, shape }: CurveObject): Vec3 | undefined {
  const track = curveTrack(doc.peek(), id);
  const plane = planeThrough(track);
  const isMeant = 'normal' in shape || shape.points.length > 3;
  return plane && isMeant && liesIn(plane, track, track.size) ? plane.axis : undefined;
}

/** Moves grips as `handle`, a point that goes with them, follows the pointer: along an axis, or else in a plane. */
function dragGrips(
  start: Pointer,
  curve: CurveObject,
  grips: readonly Grip[],
  handle: Vec3,
  axis?: number,
): Drag {
  const { id, shape } = curve;
  const [plane, normal] = [planeFor(start, handle, shape), ownPlane(curve)];
  const isAslant =
    normal && flatAcross(shape).length === 0 && Math.abs(dot(normal, start.view.forward)) > FACING;
  const slanted = isAslant && axis === undefined ? { point: handle, normal } : undefined;
  const meet = (pointer: Pointer): Vec3 | undefined => {
    if (slanted) return crossingOf(pointer.ray, slanted);
    return axis === undefined ? meetPlane(pointer, plane) : meetLine(pointer, handle, axis);
  };
  const from = meet(start);
  const lone = grips.length === 1 && grips[0].part === 'point' ? grips[0].index : undefined;
  const anchors =
    shape.type === 'outline' && lone !== undefined
      ? [lone - 1, lone + 1].map((index) => shape.points.at(index % shape.points.length)!)
      : [];
  // A flat curve stays flat. One that was drawn on a scan stays on it.
  const roams = !start.flat && lone !== undefined && !normal && flatAcross(shape).length === 0;
  const placeOf = (pointer: Pointer, point: Vec3, ignored: Vec3[]): Place => {
    if (!slanted)
      return snap(pointer, point, axis === undefined ? axesOf(plane) : [axis], { ignored, anchors, roams });
    const scanned = onScan(pointer, { ...slanted, point });
    return scanned ? { position: scanned, snap: 'scan' } : { position: point };
  };
  return {
    move(pointer) {
      const [to, now] = [meet(pointer), findObject(doc.peek(), id, 'curve')];
      if (!from || !to || !now) return;
      const own = grips.map(({ index }) => pointsOf(now.shape)[index]);
      const place = placeOf(pointer, add(handle, subtract(to, from)), own);
      const offset = subtract(place.position, handle);
      // What is held lands exactly on what it snapped to, which a sum might not.
      const moved = moveGrips(shape, grips, (position) =>
        distance(position, handle) === 0 ? place.position : add(position, offset),
      );
      editShape(grips.length > 1 ? 'Move points' : 'Move point', id, moved);
      cursor.value = place;
    },
    end: () => (cursor.value = undefined),
    cancel: () => (cursor.value = undefined),
  };
}

const pickedOn = ({ id }: CurveObject): Grip[] =>
  picked.peek()?.curve.id === id ? picked.peek()!.grips : [];

function pressGrip(pointer: Pointer, curve: CurveObject, grip: PlacedGrip): Drag {
  const before = pickedOn(curve);
  const wasPicked = before.some((other) => sameGrip(other, grip));
  const grips = wasPicked ? before : adds(pointer) ? [...before, grip] : [grip];
  pick(curve.id, grips);
  const drag = dragGrips(pointer, curve, grips, grip.position);
  return {
    ...drag,
    end(last, moved) {
      drag.end?.(last, moved);
      if (!moved && wasPicked)
        pick(curve.id, adds(pointer) ? before.filter((other) => !sameGrip(other, grip)) : [grip]);
    },
  };
}

function dragMarquee(start: Pointer): Drag {
  return {
    move({ x, y }) {
      marquee.value = {
        x: Math.min(x, start.x),
        y: Math.min(y, start.y),
        width: Math.abs(x - start.x),
        height: Math.abs(y - start.y),
      };
    },
    end(pointer) {
      const box = marquee.peek();
      marquee.value = undefined;
      if (!box) return click(pointer);
      const isInside = ([x, y]: Vec3): boolean =>
        x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
      for (const curve of curvesAt(pointer)) {
        const grips = everyPoint(curve).filter(({ index }) =>
          isInside(pointer.view.project(pointsOf(curve.shape)[index])),
        );
        if (grips.length > 0) return pick(curve.id, adds(pointer) ? [...pickedOn(curve), ...grips] : grips);
      }
      if (!adds(pointer)) unpick();
    },
    cancel: () => (marquee.value = undefined),
  };
}

function click(pointer: Pointer): void {
  const object = layers.peek().geometry ? (curveUnder(pointer)?.curve ?? surfaceUnder(pointer)) : undefined;
  unpick();
  if (!adds(pointer)) select(object ? [object.id] : []);
  else if (object) toggleSelected(object.id);
}

export const editingTool: Tool = {
  hover(pointer) {
    const position = pointer && gripUnder(pointer)?.grip.position;
    const old = cursor.peek()?.position;
    if (String(position) !== String(old)) cursor.value = position && { position };
  },
  press(pointer) {
    presses++;
    const [axis, held] = [arrowUnder(pointer), picked.peek()];
    if (axis !== undefined && held)
      return dragGrips(pointer, held.curve, held.grips, gizmo.peek()!.centre, axis);
    const under = gripUnder(pointer);
    if (under) return pressGrip(pointer, under.curve, under.grip);
    if (!pointer.flat) return undefined;

    const curve = layers.peek().geometry ? curveUnder(pointer)?.curve : undefined;
    if (curve?.kind !== 'curve' || adds(pointer)) return dragMarquee(pointer);
    click(pointer);
    return dragGrips(pointer, curve, everyPoint(curve), pointsOf(curve.shape)[0]);
  },
  click,
  choose(pointer) {
    const under = gripUnder(pointer);
    const object = under?.curve ?? curveUnder(pointer)?.curve ?? surfaceUnder(pointer);
    if (under && !pickedOn(under.curve).some((grip) => sameGrip(grip, under.grip)))
      pick(under.curve.id, [under.grip]);
    else if (object && !selection.peek().includes(object.id)) click(pointer);
  },
  doubleClick(pointer) {
    const grip = gripUnder(pointer);
    const { curve, place = 0 } = (presses >= 2 && !grip && curveUnder(pointer)) || {};
    if (curve?.kind === 'curve') insertAt(curve, place);
  },
};

export function insertAt({ id, shape }: CurveObject, place: number): void {
  if (shape.type === 'circle' || curveTrack(doc.peek(), id).pieces === 0) return;
  const inserted = insertPoint(shape, place);
  editShape('Insert point', id, inserted.shape);
  pick(id, [{ index: inserted.index, part: 'point' }]);
}
