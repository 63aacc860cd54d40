// The tool that draws a curve, a point for each click or typed entry.
import { batch, computed } from '@preact/signals';
import { KnotworkError } from '../../../shared/core/errors';
import {
  AXES,
  cross,
  distance,
  normalize,
  subtract,
  type Pair,
  type Vec3,
} from '../../../shared/core/vector';
import { circleAxes } from '../../../shared/construct/circle';
import { COINCIDENT } from '../../../shared/construct/track';
import type { CurveObject } from '../../../shared/document/document';
import { removeObjects } from '../../../shared/document/edit';
import { pointsOf } from '../../../shared/document/grips';
import {
  bendOnward,
  bendThrough,
  bendToRadius,
  isRectangle,
  rectangleOutline,
} from '../../../shared/document/outline';
import { appendPoint, removePoints, setClosed, shapeOn } from '../../../shared/document/reshape';
import { DEFAULT_STEPS, type PointShape, type Shape } from '../../../shared/document/shape';
import { doc, edit } from '../../app/store';
import { projectionOf } from '../../viewport/camera';
import type { Drag, Pointer, Tool } from '../../viewport/tool';
import { frameAll, holdCameras, panes } from '../../viewport/views';
import { forgetPresses } from './editing';
import { readEntry } from './entry';
import { tryBuilding } from './geometry';
import {
  axesOf,
  flatAcross,
  meetPlane,
  pixelsFrom,
  planeFor,
  REACH,
  snap,
  withCoordinate,
  type Place,
  type Plane,
} from './snapping';
import {
  chosenAxis,
  create,
  curveBeingDrawn,
  cursor,
  drawingAxis,
  drawingLevel,
  drawingType,
  editShape,
  pen,
  typed,
  unpick,
  type Pen,
} from './state';

/** Between lines and arcs, the outline that is under way carries on. */
export function startDrawing(next: Pen): void {
  const { type, mode, id } = pen.peek() ?? {};
  const carriesOn = type === 'outline' && next.type === type && ![mode, next.mode].includes('rectangle');
  batch(() => {
    if (!carriesOn) finishDrawing();
    unpick();
    pen.value = carriesOn ? { ...next, id } : next;
  });
}

/** Puts the tool down. A curve that is still a single point goes with it. */
export function finishDrawing(): void {
  const curve = curveBeingDrawn.peek();
  batch(() => {
    if (curve && isDot(curve.shape)) edit('Cancel curve', (document) => removeObjects(document, [curve.id]));
    pen.value = undefined;
    cursor.value = undefined;
    typed.value = '';
  });
  forgetPresses();
}

export function takeBack(): void {
  const { id, shape } = curveBeingDrawn.peek()!;
  const rest = shape.type !== 'circle' && removePoints(shape, [shape.points.length - 1]);
  if (rest) editShape('Delete point', id, rest);
  else edit('Cancel curve', (document) => removeObjects(document, [id]));
}

const isDot = (shape: Shape): boolean =>
  shape.type === 'circle' ? shape.radius === 0 : shape.points.length === 1;

/** Two points will do where an arc is between them. */
export function canClose(shape?: Shape): shape is PointShape {
  if (!shape || shape.type === 'circle') return false;
  const bends = shape.type === 'outline' && (pen.value?.mode === 'arc' || shape.bulges[0] !== 0);
  return shape.points.length > (bends ? 1 : 2);
}

/** The shape that a click at this place would leave. With a `radius`, an outline gets there by that arc. */
export function extended(shape: Shape, point: Vec3, radius?: number): Shape {
  if (shape.type === 'circle') return { ...shape, radius: distance(shape.centre, point) };
  const [longer, side, mode] = [appendPoint(shape, point), shape.points.length - 1, pen.value?.mode];
  if (longer.type !== 'outline') return longer;
  if (mode === 'rectangle')
    return rectangleOutline(shape.points[0], point, circleAxes(longer)[0], longer.normal);
  if (radius !== undefined) return bendToRadius(longer, side, radius);
  return mode === 'arc' ? bendOnward(longer, side) : longer;
}

/** The shape that a click on its first point would leave. */
export const closedUp = (shape: PointShape, radius?: number): Shape =>
  setClosed(
    shape.type === 'outline' ? (extended(shape, shape.points[0], radius) as PointShape) : shape,
    true,
  );

export function closeDrawing(): void {
  const { id, shape } = curveBeingDrawn.peek()!;
  if (canClose(shape)) editShape('Close curve', id, closedUp(shape));
  finishDrawing();
}

function drawingPlane(): Plane {
  const across = drawingAxis.value;
  return { across, through: withCoordinate([0, 0, 0], across, drawingLevel.value) };
}

/** A curve begins on the drawing plane, unless that is seen edge-on. */
function planeUnder(pointer: Pointer): Plane {
  const shape = curveBeingDrawn.peek()?.shape;
  return planeFor(pointer, shape ? pointsOf(shape).at(-1)! : drawingPlane().through, shape);
}

function placeUnder(pointer: Pointer, plane = planeUnder(pointer), ignored?: Vec3[]): Place | undefined {
  const [point, shape, type] = [meetPlane(pointer, plane), curveBeingDrawn.peek()?.shape, drawingType.peek()];
  const ends = shape?.type === 'outline' && pen.peek()?.mode !== 'rectangle' ? shape.points : [];
  const anchors = ends.filter((end, k) => (k === 0 || k === ends.length - 1) && !ignored?.includes(end));
  const roams = !pointer.flat && type !== 'outline' && type !== 'circle';
  return point && snap(pointer, point, axesOf(plane), { ignored, anchors: anchors.reverse(), roams });
}

/** What a click means on the first or the last point of a curve. */
function endingAt(pointer: Pointer, place: Vec3, shape?: Shape): 'close' | 'finish' | undefined {
  if (!shape || shape.type === 'circle') return undefined;
  const isOn = (point: Vec3): boolean => pixelsFrom(pointer, point) <= REACH || distance(point, place) === 0;
  if (canClose(shape) && isOn(shape.points[0])) return 'close';
  return isOn(pointsOf(shape).at(-1)!) ? 'finish' : undefined;
}

function planeAxes(plane: Plane): Pair<Vec3> {
  const [x, y] = axesOf(plane);
  return [AXES[x], AXES[y]];
}

/** An outline's normal is that about which angles are typed. */
function firstShape(type: Shape['type'], point: Vec3, plane: Plane): Shape {
  if (type === 'circle') return { type, centre: point, normal: AXES[plane.across], radius: 0 };
  const shape = shapeOn(type, [point]);
  return shape.type === 'outline' ? { ...shape, normal: cross(...planeAxes(plane)) } : shape;
}

/** Puts the shape in the document, as a new curve if none is under way. */
function draw(shape: Shape): void {
  const [before, { type }, mode] = [curveBeingDrawn.peek(), shape, pen.peek()?.mode];
  if (before) return editShape('Draw', before.id, shape);
  const name = mode === 'rectangle' ? mode : type === 'circle' || type === 'outline' ? type : 'curve';
  batch(() => {
    // The flat viewport must not turn to the new curve while it is drawn.
    chosenAxis.value = drawingAxis.peek();
    pen.value = {
      type,
      mode,
      id: create('Draw', { kind: 'curve', name, shape, steps: DEFAULT_STEPS[type] }),
    };
  });
}

/** A circle or a rectangle is whole once it has a size. */
const isSized = (shape: Shape): boolean =>
  shape.type === 'circle' ? shape.radius > 0 : shape.type === 'outline' && isRectangle(shape);

const takesSize = (): boolean => pen.value?.type === 'circle' || pen.value?.mode === 'rectangle';

/**
 * Adds a point. Dragging on from it sizes a circle or a rectangle, bends an arc, pulls out a joint's handles, or else
 * moves it.
 */
function put(pointer: Pointer): Drag | undefined {
  const [type, before, plane] = [drawingType.peek(), curveBeingDrawn.peek()?.shape, planeUnder(pointer)];
  const point = placeUnder(pointer, plane)?.position;
  if (!type || !point) return undefined;
  typed.value = '';
  const ending = endingAt(pointer, point, before);
  if (before && ending) {
    if (ending === 'close') closeDrawing();
    else if (!isDot(before)) finishDrawing();
    return { move() {} };
  }
  const start = before ?? firstShape(type, point, plane);
  const reach = (to: Vec3): void => {
    const sized = extended(start, to);
    draw(isSized(sized) ? sized : start);
  };
  if (takesSize()) reach(point);
  else draw(before ? extended(before, point) : start);
  cursor.value = undefined;

  const { shape } = curveBeingDrawn.peek() as CurveObject;
  return {
    move(moved) {
      const own = curveBeingDrawn.peek();
      const ignored = own && pointsOf(own.shape).slice(takesSize() ? 0 : -1);
      const to = own && placeUnder(moved, plane, ignored)?.position;
      if (!to) return;
      if (takesSize() || shape.type === 'circle') reach(to);
      else draw(draggedOn(shape, to));
    },
    end() {
      const drawn = curveBeingDrawn.peek()?.shape;
      if (drawn && takesSize() && isSized(drawn)) finishDrawing();
    },
  };
}

function draggedOn(shape: PointShape, to: Vec3): PointShape {
  if (shape.type === 'outline' && pen.peek()?.mode === 'arc' && shape.points.length > 1)
    return bendThrough(shape, shape.points.length - 2, to);
  if (shape.type !== 'cubics') return { ...shape, points: shape.points.with(-1, to) };
  const joint = shape.points.at(-1)!;
  return {
    ...shape,
    handles: shape.handles.with(-1, {
      before: subtract(joint, to),
      after: subtract(to, joint),
      smooth: true,
    }),
  };
}

export const drawingTool: Tool = {
  cursor: 'crosshair',
  hover(pointer) {
    // In the free viewport the button turns the view, until a curve is under way or a tool was asked for.
    const place = pointer && (pointer.flat || pen.peek()) ? placeUnder(pointer) : undefined;
    const ending = pointer && place && endingAt(pointer, place.position, curveBeingDrawn.peek()?.shape);
    cursor.value = place && ending ? { ...place, snap: ending } : place;
  },
  press: (pointer) => (pointer.flat ? put(pointer) : undefined),
  click: (pointer) => pen.peek() && put(pointer)?.end?.(pointer, false),
};

/** The point that a text stands for, and the shape that it would leave. */
function stepFor(text: string, type: Shape['type'], before?: Shape): { point: Vec3; shape: Shape } {
  const refuse = (sentence: string): never => {
    throw new KnotworkError('usage', sentence);
  };
  const last = before && pointsOf(before).at(-1)!;
  const flat = before ? flatAcross(before) : [];
  const across = flat.includes(drawingAxis.value) ? drawingAxis.value : (flat[0] ?? drawingAxis.value);
  const plane = last ? { across, through: withCoordinate([0, 0, 0], across, last[across]) } : drawingPlane();
  const [axes, aim] = [planeAxes(plane), cursor.value?.position];
  const heading = last && aim && distance(aim, last) > 0 ? normalize(subtract(aim, last)) : axes[0];
  const bearings = { units: doc.value.units, axes, origin: plane.through, last, heading };
  const { point, reach, radius } = readEntry(text, bearings);
  if (radius !== undefined && (before?.type !== 'outline' || takesSize()))
    refuse('Only a side of lines and arcs takes a radius after its point.');
  if (!before || !last) return { point, shape: firstShape(type, point, plane) };

  if (takesSize()) {
    const shape = before.type === 'circle' && reach ? { ...before, radius: reach } : extended(before, point);
    if (isSized(shape)) return { point, shape };
    refuse(
      type === 'circle' ? 'The radius must be more than 0.' : 'Type a width and a height, such as 40x25.',
    );
  }
  if (distance(point, last) === 0) refuse('The curve is there already.');
  // Sums of typed lengths and angles come back to the start only to within rounding.
  const closes = canClose(before) && distance(point, before.points[0]) <= COINCIDENT * distance(point, last);
  return { point, shape: closes ? closedUp(before, radius) : extended(before, point, radius) };
}

/** What entering the typed text would do, or why it cannot be entered. */
export const typedStep = computed(() => {
  const [text, type, before] = [typed.value.trim(), drawingType.value, curveBeingDrawn.value?.shape];
  return text && type ? tryBuilding(() => stepFor(text, type, before)) : undefined;
});

/** A text that is not understood stays, to be put right. */
export function enterTyped(): void {
  const step = typedStep.peek()?.result;
  if (!step) return;
  const { point, shape } = step;
  holdCameras();
  batch(() => {
    draw(shape);
    typed.value = '';
    if (shape.type === 'circle' ? isSized(shape) : shape.closed) finishDrawing();
  });
  const [{ camera, area }] = panes.peek();
  const [x, y] = projectionOf(camera, area).project(point);
  if (x < area.x || x > area.x + area.width || y < area.y || y > area.y + area.height) frameAll();
}
